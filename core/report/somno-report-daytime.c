/* An MSLT or an MWT: the result, each trial with its hypnogram, and the night before. */

#include "core/report/somno-report-private.h"

#include <glib/gi18n.h>

#include "core/draw/somno-night-chart.h"
#include "core/library/somno-study-protocol.h"
#include "core/scoring/somno-review.h"

#define CARD_HEIGHT 62
#define CARD_GAP 6
#define LABELS_WIDTH 68
#define HYPNOGRAM_HEIGHT 42
#define HYPNOGRAM_GAP 9
#define AXIS_HEIGHT 13
#define TICK_MIN 5

static SomnoDaytimeTest *
compute (const SomnoReportLayout *self)
{
  return somno_related_compute_daytime (self->report->related, self->protocol, self->scoring);
}

static const SomnoTrial *
get_trial (const SomnoDaytimeTest *test, guint index)
{
  return &g_array_index (test->trials, SomnoTrial, index);
}

void
somno_report_add_daytime_caveats (SomnoReportLayout *self)
{
  g_autoptr (SomnoDaytimeTest) test = compute (self);
  g_auto (GStrv) caveats = somno_daytime_test_list_caveats (test, TRUE);
  g_autofree char *text = g_strjoinv (" ", caveats);

  if (*text == '\0')
    return;

  somno_pages_add_paragraph (self->pages, SOMNO_PRINT_STYLE_STRONG, text);
  somno_pages_skip (self->pages, 4);
}

static const char *
describe_finding (const SomnoDaytimeTest *test)
{
  gboolean is_mslt = test->rules->nap_min > 0;

  switch (somno_daytime_test_get_finding (test))
    {
    case SOMNO_DAYTIME_NORMAL:
      return is_mslt ? _ ("The mean latency is over 8 min.")
                     : _ ("The mean latency is 8 min or more.");
    case SOMNO_DAYTIME_SHORT:
      return is_mslt ? _ ("The mean latency is abnormal, at 8 min or less, with fewer than two "
                          "SOREMPs.")
                     : _ ("The mean latency is abnormal, at under 8 min.");
    case SOMNO_DAYTIME_SHORT_WITH_SOREMPS:
      return _ ("The mean latency is 8 min or less, with two or more SOREMPs: this meets the "
                "test’s criteria for narcolepsy.");
    default:
      return _ (
          "The trials are too few, incomplete or not reviewed, so the result is not classed.");
    }
}

static void
add_cards (SomnoReportLayout *self, const SomnoDaytimeTest *test)
{
  gboolean is_mslt = test->rules->nap_min > 0;
  SomnoBox card = somno_pages_take (self->pages, CARD_HEIGHT);
  g_autofree char *mean = somno_number_format (SOMNO_NUMBER_MINUTES, test->mean_sleep_latency_min);
  g_autofree char *soremps = somno_number_format (SOMNO_NUMBER_WHOLE, test->soremps);
  g_autofree char *limit =
      g_strdup_printf (_ ("A trial without sleep counts as %.0f min"), test->rules->limit_min);
  g_autofree char *slept = NULL;
  guint n_cards = is_mslt ? 3 : 2;
  guint n_slept = 0;

  for (guint i = 0; i < test->trials->len; i++)
    n_slept += get_trial (test, i)->has_slept;
  slept = g_strdup_printf (_ ("%u of %u"), n_slept, test->trials->len);

  card.width = (card.width + CARD_GAP) / n_cards - CARD_GAP;
  somno_report_draw_card (self->pages, card, _ ("Mean sleep latency"), mean, limit);
  card.x += card.width + CARD_GAP;
  somno_report_draw_card (self->pages, card, _ ("Trials with sleep"), slept, "");
  card.x += card.width + CARD_GAP;
  if (is_mslt)
    somno_report_draw_card (self->pages, card, _ ("SOREMPs in the naps"), soremps,
                            somno_daytime_test_night_has_soremp (test)
                                ? _ ("And one in the night before")
                                : _ ("R within 15 min of sleep onset"));

  somno_pages_skip (self->pages, CARD_GAP);
  somno_pages_add_paragraph (self->pages, SOMNO_PRINT_STYLE_STRONG, describe_finding (test));
}

static void
add_clock (const SomnoReportLayout *self, SomnoPrintTable *table, SomnoTime time)
{
  SomnoTime start_clock = self->report->study->start_clock;
  g_autofree char *text = somno_time_format_clock (
      start_clock, time < 0 && start_clock != SOMNO_CLOCK_UNKNOWN ? time + SOMNO_DAY : time, FALSE);

  somno_print_table_add_text (table, text);
}

static void
add_trial_row (const SomnoReportLayout *self, SomnoPrintTable *table, const SomnoDaytimeTest *test,
               guint index)
{
  const SomnoTrial *trial = get_trial (test, index);
  g_autofree char *name = g_strdup_printf (_ ("Trial %u"), index + 1);
  SomnoTime onset = trial->has_slept ? somno_time_from_s (60 * trial->sleep_latency_min) : 0;

  somno_print_table_add_text (table, name);
  add_clock (self, table, trial->offset + trial->span.start);
  add_clock (self, table, trial->offset + trial->span.end);
  somno_print_table_add_text (table, trial->has_slept ? _ ("Yes") : _ ("No"));
  somno_print_table_add_figure (table, SOMNO_NUMBER_MINUTES, trial->sleep_latency_min);
  if (isnan (trial->rem_latency_min))
    somno_print_table_add_text (table, "–");
  else
    somno_print_table_add_figure (table, SOMNO_NUMBER_MINUTES, trial->rem_latency_min);
  if (test->rules->nap_min > 0)
    somno_print_table_add_text (table, trial->is_soremp ? _ ("Yes") : _ ("No"));
  if (trial->scoring == self->scoring)
    somno_print_table_link_row (table, (SomnoSignalLink){ TRUE, trial->span.start + onset }, name);
}

/* The review of this study is told with the method, and that of the others here. */
static void
name_other_files (SomnoReportLayout *self, const SomnoDaytimeTest *test)
{
  for (guint i = 0; i < self->report->related->len; i++)
    for (guint j = 0; j < test->trials->len; j++)
      {
        const SomnoRelatedStudy *other = self->report->related->pdata[i];
        g_autofree char *file = NULL;
        g_autofree char *text = NULL;

        if (get_trial (test, j)->scoring != other->scoring)
          continue;

        file = g_filename_display_basename (other->study->path);
        text =
            g_strdup_printf (somno_review_tally_epochs (other->scoring).n_undecided > 0
                                 ? _ ("Trial %u is from “%s”, whose stages are not all reviewed.")
                                 : _ ("Trial %u is from “%s”."),
                             j + 1, file);
        somno_pages_add_paragraph (self->pages, SOMNO_PRINT_STYLE_CAPTION, text);
      }
}

static void
add_trials (SomnoReportLayout *self, const SomnoDaytimeTest *test)
{
  g_autoptr (SomnoPrintTable) table =
      somno_print_table_new (0.12, "", _ ("Lights off"), _ ("Lights on"), _ ("Sleep"),
                             _ ("Sleep latency"), _ ("R latency"), NULL);

  if (test->rules->nap_min > 0)
    somno_print_table_add_column (table, _ ("SOREMP"));
  for (guint i = 0; i < test->trials->len; i++)
    add_trial_row (self, table, test, i);
  somno_pages_add_table (self->pages, _ ("Trials"), table);
  name_other_files (self, test);
}

static void
add_night_before (SomnoReportLayout *self, const SomnoDaytimeTest *test)
{
  g_autoptr (SomnoPrintTable) table = somno_print_table_new (
      0.12, "", _ ("In bed"), _ ("Sleep"), _ ("AHI"), _ ("R latency"), _ ("SOREMP"), NULL);

  if (isnan (test->night_tst_min))
    return;

  somno_print_table_add_text (table, _ ("Night"));
  somno_print_table_add_figure (table, SOMNO_NUMBER_HOURS, test->night_trt_min);
  somno_print_table_add_figure (table, SOMNO_NUMBER_HOURS, test->night_tst_min);
  somno_print_table_add_figure (table, SOMNO_NUMBER_PER_HOUR, test->night_ahi);
  somno_print_table_add_figure (table, SOMNO_NUMBER_MINUTES, test->night_rem_latency_min);
  somno_print_table_add_text (table,
                              somno_daytime_test_night_has_soremp (test) ? _ ("Yes") : _ ("No"));
  somno_pages_add_table (self->pages, _ ("The night before"), table);
}

static SomnoBox
take_lane (SomnoPages *pages, double height)
{
  SomnoBox box = somno_pages_take (pages, height);

  return (SomnoBox){ box.x + LABELS_WIDTH, box.y, box.width - LABELS_WIDTH - 8, box.height };
}

static void
add_hypnogram (SomnoReportLayout *self, const SomnoTrial *trial, guint number, SomnoTime shown)
{
  g_autofree char *name = g_strdup_printf (_ ("Trial %u"), number);
  SomnoBox box = take_lane (self->pages, HYPNOGRAM_HEIGHT + HYPNOGRAM_GAP);
  SomnoSpan span = { trial->span.start, MIN (trial->span.end, trial->span.start + shown) };
  SomnoChart chart;

  box.height = HYPNOGRAM_HEIGHT;
  box.width *= (double) somno_span_length (span) / (double) shown;
  somno_pages_fill (self->pages, box, 0, SOMNO_PRINT_TINT);
  chart = somno_pages_get_chart (self->pages, box, span);
  somno_chart_draw_text (&chart, chart.x - LABELS_WIDTH, chart.y + chart.height / 2,
                         PANGO_ALIGN_LEFT, chart.palette->text, name);
  somno_draw_hypnogram (&chart, trial->scoring, FALSE);
  if (trial->scoring == self->scoring)
    somno_pages_add_timeline (self->pages, box, span);
}

/* All on one scale, from lights off. */
static void
add_hypnograms (SomnoReportLayout *self, const SomnoDaytimeTest *test)
{
  int shown_min = (int) (test->rules->limit_min + test->rules->nap_min);
  SomnoSpan shown = { 0, shown_min * SOMNO_MINUTE };
  SomnoChart axis;

  somno_pages_add_heading (self->pages, _ ("Minutes from lights off"),
                           MIN (test->trials->len, 6) * (HYPNOGRAM_HEIGHT + HYPNOGRAM_GAP)
                               + AXIS_HEIGHT);
  for (guint i = 0; i < test->trials->len; i++)
    add_hypnogram (self, get_trial (test, i), i + 1, shown.end);

  axis = somno_pages_get_chart (self->pages, take_lane (self->pages, AXIS_HEIGHT), shown);
  for (int minute = 0; minute <= shown_min; minute += TICK_MIN)
    {
      g_autofree char *label = somno_number_format (SOMNO_NUMBER_WHOLE, minute);

      somno_chart_draw_text (&axis, somno_chart_x_at (&axis, minute * SOMNO_MINUTE), axis.y,
                             PANGO_ALIGN_CENTER, axis.palette->dim_text, label);
    }
}

void
somno_report_add_daytime_test (SomnoReportLayout *self)
{
  g_autoptr (SomnoDaytimeTest) test = compute (self);

  if (test->trials->len == 0)
    return;

  add_cards (self, test);
  add_trials (self, test);
  add_night_before (self, test);
  add_hypnograms (self, test);
}
