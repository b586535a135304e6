#include "core/report/somno-reliability-report.h"

#include <glib/gi18n.h>

#include "core/library/somno-practice-history.h"
#include "core/library/somno-practice-night.h"
#include "core/report/somno-print-table.h"

#define GAP 6
#define SIGNATURE_HEIGHT 64
#define SIGNATURE_CAPTION_HEIGHT 12

static const SomnoEventGroup columns[] = { SOMNO_GROUP_RESPIRATORY, SOMNO_GROUP_AROUSALS,
                                           SOMNO_GROUP_LEGS };

static void
add_agreement (SomnoPrintTable *table, const SomnoAgreement *agreement)
{
  somno_print_table_add_figure (table, SOMNO_NUMBER_PERCENT,
                                100 * somno_agreement_get_accuracy (agreement));
}

static void
add_summary_row (SomnoPrintTable *table, const char *scorer, const SomnoReliability *summary)
{
  g_autofree char *passed =
      g_strdup_printf (_ ("%u of %u"), summary->n_studies_passed, SOMNO_EXAM_STUDIES_PER_QUARTER);

  somno_print_table_add_text (table, scorer);
  somno_print_table_add_figure (table, SOMNO_NUMBER_WHOLE, summary->n_exams);
  add_agreement (table, &summary->stages);
  for (gsize i = 0; i < G_N_ELEMENTS (columns); i++)
    add_agreement (table, &summary->events[columns[i]].by_epoch);
  somno_print_table_add_text (table, passed);
  somno_print_table_add_text (table, summary->met ? _ ("Met") : _ ("Not met"));
}

static void
add_exam_row (SomnoPrintTable *table, const SomnoPractice *exam)
{
  SomnoGrade grade = somno_practice_grade (exam);
  g_autofree char *day = somno_practice_format_day (exam);
  g_autofree char *night = somno_practice_night_get_title (exam->study_id, exam->synthetic);
  g_autofree char *name = g_strjoin (" · ", day, night, NULL);

  somno_print_table_add_text (table, name);
  if (exam->discarded)
    grade = (SomnoGrade){ 0 };
  add_agreement (table, &grade.stages);
  somno_print_table_add_figure (table, SOMNO_NUMBER_HUNDREDTHS,
                                somno_agreement_get_kappa (&grade.stages));
  for (gsize i = 0; i < G_N_ELEMENTS (columns); i++)
    add_agreement (table, &grade.events[columns[i]].by_epoch);
  somno_print_table_add_figure (table, SOMNO_NUMBER_WHOLE_PERCENT, exam->pass_mark_pct);
  somno_print_table_add_text (table, exam->discarded   ? _ ("Discarded")
                                     : exam->synthetic ? _ ("Not counted")
                                     : grade.passed    ? _ ("Passed")
                                                       : _ ("Failed"));
}

static void
note_reference (GPtrArray *notes, const SomnoPractice *exam)
{
  g_autofree char *night = somno_practice_night_get_title (exam->study_id, exam->synthetic);
  g_autofree char *note =
      g_strdup_printf ("%s: %s", night, exam->reference_scorer ?: _ ("imported scoring"));

  if (!exam->synthetic && !g_ptr_array_find_with_equal_func (notes, note, g_str_equal, NULL))
    g_ptr_array_add (notes, g_steal_pointer (&note));
}

static char *
describe_stages (const SomnoAgreement *stages)
{
  g_autoptr (GString) list = g_string_new (NULL);

  for (SomnoStage stage = SOMNO_STAGE_W; stage <= SOMNO_STAGE_R; stage++)
    {
      g_autofree char *recall = somno_number_format (
          SOMNO_NUMBER_PERCENT, 100 * somno_agreement_get_recall (stages, (guint) stage));

      g_string_append_printf (list, "%s%s %s", list->len > 0 ? " · " : "",
                              somno_stage_to_string (stage), recall);
    }

  return g_strdup_printf (_ ("Agreement by the reference’s stage: %s"), list->str);
}

/* Agreement by epoch is high even when most events are missed, so the counts stand beside it. */
static void
add_event_counts (SomnoPages *pages, const SomnoReliability *summary)
{
  for (gsize i = 0; i < G_N_ELEMENTS (columns); i++)
    {
      const SomnoEventMatch *match = &summary->events[columns[i]].match;
      g_autofree char *text =
          g_strdup_printf (_ ("%s: %u of the reference’s %u found, and %u more marked"),
                           somno_event_group_get_title (columns[i]), match->n_matched,
                           match->n_reference, match->n_other - match->n_matched);

      if (summary->events[columns[i]].applies)
        somno_pages_add_paragraph (pages, SOMNO_PRINT_STYLE_CAPTION, text);
    }
}

/* The figures by epoch do not show why such an exam failed. */
static void
add_unmatched (SomnoPages *pages, const SomnoPractice *exam)
{
  SomnoGrade grade = somno_practice_grade (exam);
  g_autofree char *day = somno_practice_format_day (exam);
  g_autofree char *night = somno_practice_night_get_title (exam->study_id, exam->synthetic);

  for (gsize i = 0; !exam->discarded && i < G_N_ELEMENTS (columns); i++)
    {
      const SomnoEventAgreement *events = &grade.events[columns[i]];
      g_autofree char *text = g_strdup_printf (
          _ ("%s · %s · %s below the mark: %u of %u found, and %u more marked"), day, night,
          somno_event_group_get_title (columns[i]), events->match.n_matched,
          events->match.n_reference, events->match.n_other - events->match.n_matched);

      if (events->applies && !somno_practice_passes_events (exam, events))
        somno_pages_add_paragraph (pages, SOMNO_PRINT_STYLE_CAPTION, text);
    }
}

static void
add_scorer (SomnoPages *pages, const char *scorer, const GPtrArray *history, SomnoQuarter quarter)
{
  g_autoptr (SomnoPrintTable) table =
      somno_print_table_new (0.28, _ ("Exam"), _ ("Stages"), _ ("Kappa"), _ ("Breathing"),
                             _ ("Arousals"), _ ("Legs"), _ ("Pass mark"), _ ("Result"), NULL);
  g_autoptr (GPtrArray) notes = g_ptr_array_new_null_terminated (1, g_free, TRUE);
  SomnoReliability summary = somno_reliability_summarize (history, quarter);

  if (summary.n_exams + summary.n_synthetic + summary.n_discarded == 0)
    return;

  for (guint i = 0; i < history->len; i++)
    if (somno_quarter_holds_exam (quarter, history->pdata[i]))
      {
        add_exam_row (table, history->pdata[i]);
        note_reference (notes, history->pdata[i]);
      }

  somno_pages_add_table (pages, scorer, table);
  if (summary.n_exams > 0)
    {
      g_autofree char *stages = describe_stages (&summary.stages);
      g_autofree char *list = g_strjoinv (" · ", (char **) notes->pdata);
      g_autofree char *text = g_strdup_printf (_ ("Reference scorers: %s"), list);

      somno_pages_skip (pages, GAP);
      somno_pages_add_paragraph (pages, SOMNO_PRINT_STYLE_CAPTION, stages);
      add_event_counts (pages, &summary);
      somno_pages_add_paragraph (pages, SOMNO_PRINT_STYLE_CAPTION, text);
    }

  for (guint i = 0; i < history->len; i++)
    if (somno_quarter_holds_exam (quarter, history->pdata[i]))
      add_unmatched (pages, history->pdata[i]);
}

static void
add_method (SomnoPages *pages)
{
  g_autofree char *text = g_strdup_printf (
      _ ("In each exam a scorer, blind to every other scoring, scores %d consecutive epochs of a "
         "study. A figure is the share of those epochs in which the scorer and the reference give "
         "the same stage, or agree on whether an event of that kind occurs. An exam is passed when "
         "every figure reaches the pass mark that held when it was begun, and the events of each kind, matched one to one with the reference’s, reach an F1 of %d%% or differ in no more than %d. The requirement is met "
         "by passing on %d different studies within the quarter. The summary pools all of a "
         "scorer’s exams, failed ones too; discarded exams and those on a synthetic night are listed and not counted."),
      SOMNO_EXAM_EPOCHS, SOMNO_MATCH_MARK_PCT, SOMNO_FORGIVEN_EVENTS,
      SOMNO_EXAM_STUDIES_PER_QUARTER);

  somno_pages_add_heading (pages, _ ("Method"), 2 * SIGNATURE_HEIGHT);
  somno_pages_add_paragraph (pages, SOMNO_PRINT_STYLE_BODY, text);
}

static void
add_signature (SomnoPages *pages)
{
  const char *const captions[] = { _ ("Reviewed by"), _ ("Signature"), _ ("Date") };
  SomnoBox box = somno_pages_take (pages, SIGNATURE_HEIGHT);
  double pitch = (box.width + 2 * GAP) / 3;

  for (int i = 0; i < 3; i++)
    {
      SomnoBox line = { box.x + i * pitch, box.y + box.height - SIGNATURE_CAPTION_HEIGHT,
                        pitch - 2 * GAP, 0.6 };

      somno_pages_fill (pages, line, 0, SOMNO_PRINT_BRAND);
      somno_pages_draw_text (pages, SOMNO_PRINT_STYLE_CAPTION,
                             (SomnoBox){ line.x, line.y + 3, line.width, 0 }, PANGO_ALIGN_LEFT,
                             captions[i]);
    }
}

static void
add_summary (SomnoPages *pages, char **scorers, const GPtrArray *histories, SomnoQuarter quarter)
{
  g_autoptr (SomnoPrintTable) table =
      somno_print_table_new (0.28, _ ("Scorer"), _ ("Exams"), _ ("Stages"), _ ("Breathing"),
                             _ ("Arousals"), _ ("Legs"), _ ("Passed"), _ ("Status"), NULL);
  g_autofree char *title = somno_quarter_get_title (quarter);
  g_autofree char *heading = g_strdup_printf (_ ("Summary for %s"), title);
  guint n_listed = 0;

  /* Someone who began to practise only after the quarter has no place in it. */
  for (guint i = 0; i < histories->len; i++)
    if (somno_quarter_has_trainee (quarter, histories->pdata[i]))
      {
        SomnoReliability summary = somno_reliability_summarize (histories->pdata[i], quarter);

        add_summary_row (table, scorers[i], &summary);
        n_listed++;
      }

  if (n_listed > 0)
    somno_pages_add_table (pages, heading, table);
  else
    {
      somno_pages_add_heading (pages, heading, 0);
      somno_pages_add_paragraph (pages, SOMNO_PRINT_STYLE_BODY,
                                 _ ("Nobody had begun to practise by the end of this quarter."));
    }
}

SomnoPages *
somno_reliability_report_new (SomnoLibrary *library, SomnoQuarter quarter, GError **error)
{
  g_auto (GStrv) scorers = NULL;
  g_autoptr (GPtrArray) histories = somno_library_load_histories (library, &scorers, error);
  g_auto (SomnoLetterhead) letterhead = { 0 };
  g_autofree char *subject = somno_quarter_get_title (quarter);
  SomnoPages *pages;

  if (histories == NULL || !somno_letterhead_load (&letterhead, library, error))
    return NULL;

  pages = somno_pages_new (&letterhead, _ ("Inter-scorer reliability"), subject,
                           _ ("Somnoscore is not a certified medical device."));
  add_summary (pages, scorers, histories, quarter);
  for (guint i = 0; i < histories->len; i++)
    add_scorer (pages, scorers[i], histories->pdata[i], quarter);
  add_method (pages);
  add_signature (pages);
  somno_pages_finish (pages);
  return pages;
}
