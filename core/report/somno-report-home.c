/* A home test's findings, short enough for the whole report to fit on one page. */

#include "core/report/somno-report-private.h"

#include <glib/gi18n.h>

#define CARD_HEIGHT 130
#define CARD_SHARE 0.38
#define COLUMN_GAP 12
#define LINE_HEIGHT 11
#define VALUE_WIDTH 52

#define SIGNATURE_HEIGHT 64
#define HEADING_HEIGHT 33
#define LEAST_CHART_HEIGHT 135

typedef struct
{
  const char *title;
  SomnoNumberFormat format;
  double value;
  SomnoSignalLink link;
} Line;

static void
draw_lines (SomnoPages *pages, SomnoBox box, const Line *lines, guint n_lines)
{
  for (guint i = 0; i < n_lines; i++)
    {
      g_autofree char *value = somno_number_format (lines[i].format, lines[i].value);
      SomnoBox row = { box.x, box.y + i * LINE_HEIGHT, box.width, LINE_HEIGHT };

      somno_pages_add_link (pages, row, lines[i].link, NULL);
      somno_pages_draw_text (pages, SOMNO_PRINT_STYLE_STRONG, row, PANGO_ALIGN_RIGHT, value);
      somno_pages_fill (pages, (SomnoBox){ row.x, row.y + LINE_HEIGHT - 1, row.width, 0.3 }, 0,
                        SOMNO_PRINT_RULE);
      row.width -= VALUE_WIDTH;
      somno_pages_draw_text (pages, SOMNO_PRINT_STYLE_BODY, row, PANGO_ALIGN_LEFT, lines[i].title);
    }
}

static Line
count_of (const SomnoReportLayout *self, const char *title, SomnoEventTypes types)
{
  Line line = { title, SOMNO_NUMBER_WHOLE, 0, somno_report_link_longest_event (self, types) };

  for (SomnoEventType type = 0; type < SOMNO_N_EVENT_TYPES; type++)
    if (types & SOMNO_TYPES (type))
      line.value += self->night->events[type].count;
  return line;
}

static void
draw_figures (SomnoReportLayout *self, SomnoBox box)
{
  const SomnoIndices *night = self->night;
  const GArray *spo2 = self->report->signals->trends.spo2_pct;
  const SomnoEventTotal *snoring = &night->events[SOMNO_EVENT_SNORE];
  const Line breathing[] = {
    { _ ("Recording time"), SOMNO_NUMBER_SHORT_HOURS,
      (double) somno_recording_get_duration (self->report->signals->recording) / SOMNO_MINUTE },
    { _ ("Monitoring time"), SOMNO_NUMBER_SHORT_HOURS, night->monitoring_min },
    count_of (self, _ ("All apneas"), somno_event_types_with (SOMNO_TRAIT_IN_AI)),
    count_of (self, _ ("  obstructive"), SOMNO_TYPES (SOMNO_EVENT_OBSTRUCTIVE_APNEA)),
    count_of (self, _ ("  central"), SOMNO_TYPES (SOMNO_EVENT_CENTRAL_APNEA)),
    count_of (self, _ ("  mixed"), SOMNO_TYPES (SOMNO_EVENT_MIXED_APNEA)),
    count_of (self, _ ("Hypopneas"), SOMNO_TYPES (SOMNO_EVENT_HYPOPNEA)),
    { _ ("Time supine"), SOMNO_NUMBER_SHORT_HOURS,
      night->not_supine.minutes + night->positions[SOMNO_POSITION_SUPINE].minutes > 0
          ? night->positions[SOMNO_POSITION_SUPINE].minutes
          : NAN },
    { _ ("REI supine"), SOMNO_NUMBER_PER_HOUR, night->positions[SOMNO_POSITION_SUPINE].ahi },
    { _ ("REI not supine"), SOMNO_NUMBER_PER_HOUR, night->not_supine.ahi },
    { _ ("REI by rule 1A"), SOMNO_NUMBER_PER_HOUR, night->ahi_1a },
    { _ ("REI by rule 1B"), SOMNO_NUMBER_PER_HOUR, night->ahi_1b },
  };
  const Line oxygen[] = {
    { _ ("ODI 3%"), SOMNO_NUMBER_PER_HOUR, night->all.odi_3 },
    { _ ("ODI 4%"), SOMNO_NUMBER_PER_HOUR, night->odi_4 },
    { _ ("Mean SpO2"), SOMNO_NUMBER_PERCENT, night->all.spo2_mean_pct },
    { _ ("Lowest SpO2"), SOMNO_NUMBER_WHOLE_PERCENT, night->all.spo2_lowest_pct,
      somno_report_link_value (self, spo2, night->span, night->all.spo2_lowest_pct) },
    { _ ("Time under 90%"), SOMNO_NUMBER_MINUTES, night->spo2_under_90_min },
    { _ ("At or below 88%"), SOMNO_NUMBER_MINUTES, night->spo2_at_or_below_88_min },
    { _ ("Burden (%·min/h)"), SOMNO_NUMBER_TENTHS, night->hypoxic_burden },
    { _ ("Mean heart rate"), SOMNO_NUMBER_BPM, night->all.heart_mean_bpm },
    { _ ("Lowest heart rate"), SOMNO_NUMBER_BPM, night->heart_lowest_bpm },
    { _ ("Highest heart rate"), SOMNO_NUMBER_BPM, night->heart_highest_bpm },
    { _ ("Cheyne-Stokes"), SOMNO_NUMBER_MINUTES, night->cheyne_stokes_min },
    { _ ("Snoring"), SOMNO_NUMBER_MINUTES,
      snoring->count > 0 ? snoring->count * snoring->mean_s / 60 : snoring->count },
  };

  box.width = (box.width - COLUMN_GAP) / 2;
  draw_lines (self->pages, box, breathing, G_N_ELEMENTS (breathing));
  box.x += box.width + COLUMN_GAP;
  draw_lines (self->pages, box, oxygen, G_N_ELEMENTS (oxygen));
}

static char *
describe_method (const SomnoReportLayout *self)
{
  const SomnoQuality *quality = self->report->signals->quality;
  g_autofree char *review = somno_report_describe_review (self);
  GString *text = g_string_new (_ ("Sensors, and how much of each was good:"));

  for (guint i = 0; i < quality->n_signals; i++)
    g_string_append_printf (text, " %s %.0f%%%s", quality->signals[i].label,
                            floor (quality->signals[i].share_pct[SOMNO_FAULT_NONE] + 1e-3),
                            i + 1 < quality->n_signals ? "," : ".");

  g_string_append_printf (
      text, " %s %s %s",
      _ ("Monitoring time runs from start to end, less the time upright, left out by a person or "
         "without usable airflow. Without EEG the REI runs below the AHI, and a negative or "
         "inadequate test calls for a polysomnogram."),
      review, self->report->study->analysis_notes);
  return g_strchomp (g_strdelimit (g_string_free (text, FALSE), "\n", ' '));
}

void
somno_report_add_home_test (SomnoReportLayout *self)
{
  SomnoBox area = somno_pages_take (self->pages, CARD_HEIGHT);
  double card_width = CARD_SHARE * area.width;
  g_autofree char *method = describe_method (self);
  const char *notes = self->report->study->notes;
  double below =
      SIGNATURE_HEIGHT
      + somno_pages_measure_text (self->pages, SOMNO_PRINT_STYLE_CAPTION, area.width, method);

  if (*notes != '\0')
    below += HEADING_HEIGHT
             + somno_pages_measure_text (self->pages, SOMNO_PRINT_STYLE_BODY, area.width, notes);

  somno_report_draw_index_card (self, (SomnoBox){ area.x, area.y, card_width, area.height });
  draw_figures (self, (SomnoBox){ area.x + card_width + COLUMN_GAP, area.y,
                                  area.width - card_width - COLUMN_GAP });

  somno_pages_skip (self->pages, 6);
  somno_report_draw_night (
      self, fmax (somno_pages_get_room (self->pages).height - below, LEAST_CHART_HEIGHT));
  somno_pages_skip (self->pages, 4);
  somno_pages_add_paragraph (self->pages, SOMNO_PRINT_STYLE_CAPTION, method);
}
