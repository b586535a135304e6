/* What a titration or a split night found: the best setting, every setting, and the criteria. */

#include "core/report/somno-report-private.h"

#include <glib/gi18n.h>

#include "core/base/somno-warning.h"
#include "core/library/somno-study-protocol.h"

#define SPO2_GOAL_PCT 90

SomnoTitration *
somno_report_compute_titration (const SomnoReport *self, const SomnoNightIndices *indices)
{
  return somno_titration_compute (indices, self->scoring, self->signals->recording,
                                  &self->signals->trends, self->signals->leak_l_min,
                                  somno_related_get_baseline (self->related, NULL));
}

static void
add_sentences (SomnoReportLayout *self, SomnoPrintStyle style, GPtrArray *sentences)
{
  g_autofree char *text = sentences->len > 0 ? g_strjoinv (" ", (char **) sentences->pdata) : NULL;

  if (text != NULL)
    somno_pages_add_paragraph (self->pages, style, text);
}

static void
describe_best (const SomnoTitrationRow *best, GPtrArray *sentences)
{
  g_autofree char *pressure = somno_treatment_format_pressure (&best->setting);
  g_autofree char *supine = somno_number_format (SOMNO_NUMBER_MINUTES, best->supine_rem_min);

  somno_warn (sentences, _ ("Titration: %s, at %s cmH2O (RDI %.1f/h over %.0f min; supine R %s)."),
              somno_titration_grade_get_title (best->grade), pressure, best->rdi,
              best->breathing_min, supine);
  if (best->setting.oxygen_l_min > 0)
    somno_warn (sentences, _ ("With %g L/min of oxygen."), best->setting.oxygen_l_min);
  if (round (best->spo2_lowest_pct) <= SPO2_GOAL_PCT)
    somno_warn (sentences, _ ("SpO2 still fell to %.0f%% there."), best->spo2_lowest_pct);
}

void
somno_report_add_best_setting (SomnoReportLayout *self)
{
  g_autoptr (SomnoTitration) titration =
      somno_report_compute_titration (self->report, self->indices);
  g_autoptr (GPtrArray) sentences = somno_warnings_new ();
  const SomnoTitrationRow *best = somno_titration_get_best (titration);
  guint n_unreadable = somno_treatment_count_unreadable (self->scoring);
  SomnoSplitCriteria split;

  if (!self->protocol->type->treats)
    return;

  if (best != NULL)
    describe_best (best, sentences);
  else
    somno_warn (sentences, "%s",
                titration->rows->len > 0
                    ? _ ("Titration: no setting could be graded.")
                    : _ ("Titration: no pressures were recorded or typed in."));
  if (somno_split_check (self->indices, &split))
    somno_warn (sentences, _ ("Split-night criteria: %s."),
                somno_split_verdict_get_title (split.verdict));
  if (n_unreadable > 0)
    somno_warn (sentences,
                ngettext ("%u mark of a setting cannot be read, and its time is in no row.",
                          "%u marks of settings cannot be read, and their time is in no row.",
                          n_unreadable),
                n_unreadable);

  add_sentences (self, SOMNO_PRINT_STYLE_STRONG, sentences);
  somno_pages_skip (self->pages, 4);
}

static void
start_row (const SomnoReportLayout *self, SomnoPrintTable *table, const SomnoTitrationRow *row,
           gboolean is_stressed, gboolean is_listed)
{
  g_autofree char *name = row->setting.pressure_cmh2o + row->setting.oxygen_l_min > 0
                              ? somno_titration_name_setting (&row->setting)
                              : g_strdup (_ ("Untreated"));
  g_autofree char *place = g_strdup_printf (_ ("Events at %s"), name);

  somno_print_table_add_text (table, name);
  if (is_stressed)
    somno_print_table_stress_row (table);
  somno_print_table_link_row (
      table,
      somno_report_link_first_event (self, somno_event_types_with (SOMNO_TRAIT_IN_RDI),
                                     row->first_visit),
      is_listed ? place : NULL);
}

static void
add_row (const SomnoReportLayout *self, SomnoPrintTable *results, SomnoPrintTable *counts,
         const SomnoTitrationRow *row, gboolean is_best)
{
  const double tenths[] = { row->tst_min, row->supine_rem_min, row->ahi, row->rdi };
  const double wholes[] = { row->obstructive_apneas, row->central_apneas, row->mixed_apneas,
                            row->hypopneas, row->reras };

  start_row (self, results, row, is_best, TRUE);
  for (guint i = 0; i < G_N_ELEMENTS (tenths); i++)
    somno_print_table_add_figure (results, SOMNO_NUMBER_TENTHS, tenths[i]);
  somno_print_table_add_figure (results, SOMNO_NUMBER_WHOLE_PERCENT, row->spo2_lowest_pct);
  somno_print_table_add_text (results, row->grade != SOMNO_TITRATION_UNGRADED
                                           ? somno_titration_grade_get_title (row->grade)
                                           : "–");

  start_row (self, counts, row, is_best, FALSE);
  somno_print_table_add_figure (counts, SOMNO_NUMBER_TENTHS, row->minutes);
  somno_print_table_add_figure (counts, SOMNO_NUMBER_TENTHS, row->rem_min);
  for (guint i = 0; i < G_N_ELEMENTS (wholes); i++)
    somno_print_table_add_figure (counts, SOMNO_NUMBER_WHOLE, wholes[i]);
  somno_print_table_add_figure (counts, SOMNO_NUMBER_TENTHS, row->arousal_index);
  somno_print_table_add_figure (counts, SOMNO_NUMBER_PERCENT, row->spo2_mean_pct);
  somno_print_table_add_figure (counts, SOMNO_NUMBER_WHOLE, row->leak_l_min);
}

static void
explain_table (SomnoReportLayout *self, const SomnoTitration *titration)
{
  g_autoptr (GPtrArray) sentences = somno_warnings_new ();
  const SomnoStudy *earlier = NULL;

  somno_related_get_baseline (self->report->related, &earlier);
  somno_warn (sentences, "%s",
              _ ("Pressures are in cmH2O (IPAP/EPAP when bilevel, then any backup rate); oxygen "
                 "and the device’s mean leak are in L/min. Visits to one setting are pooled, and "
                 "an event belongs where it starts. OA, CA and MA are obstructive, central and "
                 "mixed apneas. A setting is graded from 15 min of sleep; the best is in bold, and "
                 "the physician chooses."));
  if (isnan (titration->baseline_rdi))
    somno_warn (sentences, "%s",
                _ ("No untreated index is known, so an RDI over 10 has no grade."));
  else if (!titration->is_split && earlier != NULL)
    somno_warn (sentences, _ ("The baseline is the index of %.1f/h from the study of %s."),
                earlier->ahi, earlier->date);

  for (guint i = 0; i < titration->rows->len; i++)
    {
      const SomnoTreatmentSetting *setting =
          &g_array_index (titration->rows, SomnoTitrationRow, i).setting;
      g_autofree char *name = somno_treatment_format_pressure (setting);

      if (!somno_titration_is_within_limits (setting, self->protocol->age_years))
        somno_warn (sentences, _ ("%s cmH2O lies outside the recommended range."), name);
    }

  add_sentences (self, SOMNO_PRINT_STYLE_CAPTION, sentences);
}

void
somno_report_add_pressures (SomnoReportLayout *self)
{
  g_autoptr (SomnoTitration) titration =
      somno_report_compute_titration (self->report, self->indices);
  g_autoptr (SomnoPrintTable) results =
      somno_print_table_new (0.15, _ ("Setting"), _ ("Sleep (min)"), _ ("Supine R (min)"),
                             _ ("AHI"), _ ("RDI"), _ ("Min. SpO2"), _ ("Grade"), NULL);
  g_autoptr (SomnoPrintTable) counts = somno_print_table_new (
      0.15, _ ("Setting"), _ ("Minutes"), _ ("R (min)"), _ ("OA"), _ ("CA"), _ ("MA"), _ ("Hypop."),
      _ ("RERA"), _ ("ArI"), _ ("SpO2"), _ ("Leak"), NULL);

  if (titration->rows->len == 0)
    return;

  if (titration->is_split)
    add_row (self, results, counts, &titration->baseline, FALSE);
  for (guint i = 0; i < titration->rows->len; i++)
    {
      const SomnoTitrationRow *row = &g_array_index (titration->rows, SomnoTitrationRow, i);

      add_row (self, results, counts, row, row == somno_titration_get_best (titration));
    }

  somno_pages_add_table (self->pages, _ ("By pressure"), results);
  somno_pages_add_table (self->pages, NULL, counts);
  explain_table (self, titration);
}

static void
add_criterion (SomnoPrintTable *table, const char *label, SomnoNumberFormat format, double value,
               SomnoSplitVerdict verdict)
{
  somno_print_table_add_text (table, label);
  somno_print_table_add_figure (table, format, value);
  somno_print_table_add_text (table, somno_split_verdict_get_title (verdict));
}

void
somno_report_add_split_criteria (SomnoReportLayout *self)
{
  g_autoptr (SomnoPrintTable) table =
      somno_print_table_new (0.6, _ ("Criterion"), _ ("This night"), "", NULL);
  SomnoSplitCriteria split;

  if (!somno_split_check (self->indices, &split))
    return;

  add_criterion (table, _ ("AHI of 40 or more before treatment (from 15 by judgment)"),
                 SOMNO_NUMBER_PER_HOUR, split.ahi, split.of_ahi);
  add_criterion (table, _ ("At least 2 h of recording before treatment"), SOMNO_NUMBER_HOURS,
                 split.diagnostic_min, split.of_diagnostic_time);
  add_criterion (table, _ ("At least 3 h left for titration"), SOMNO_NUMBER_HOURS,
                 split.treatment_min, split.of_treatment_time);
  somno_pages_add_table (self->pages, _ ("Criteria for a split night"), table);
}
