#include "core/indices/somno-titration.h"

#include <glib/gi18n.h>

#include "core/base/somno-ratio.h"
#include "core/base/somno-spans.h"

#define LEAST_GRADED_MIN 15
#define OPTIMAL_UNDER_RDI 5
#define GOOD_UP_TO_RDI 10
#define MILD_BASELINE_UNDER_RDI 15
#define ADEQUATE_SHARE_OF_BASELINE 0.25

/* Our reading of "supine R that arousals do not keep breaking". */
#define LEAST_UNBROKEN_REM (2 * SOMNO_MINUTE)

typedef struct
{
  const SomnoProtocol *protocol;
  const SomnoScoring *scoring;
  SomnoRecording *recording;
  const SomnoTrends *trends;
  const GArray *leak_l_min;
  GArray *supine_rem; /* a set of spans; NULL when no position is known */
  GArray *arousals;   /* a set of spans */
} Night;

/* A mean that is gathered in parts, each with its weight. */
typedef struct
{
  double sum;
  double weight;
} Mean;

static void
add_to_mean (Mean *mean, double value, double weight)
{
  if (!isnan (value) && weight > 0)
    *mean = (Mean){ mean->sum + value * weight, mean->weight + weight };
}

/* A total that stays NaN until something is known. */
static void
add_to_total (double *total, double value)
{
  if (!isnan (value))
    *total = isnan (*total) ? value : *total + value;
}

static void
find_supine_rem (Night *night)
{
  const SomnoScoring *scoring = night->scoring;
  g_autoptr (GArray) supine = somno_spans_new ();
  g_autoptr (GArray) rem = somno_spans_new ();
  const SomnoEvent *turn = NULL;
  SomnoTime end = somno_protocol_get_night (night->protocol).end;

  for (guint i = 0; i <= scoring->events->len; i++)
    {
      const SomnoEvent *event =
          i < scoring->events->len ? somno_scoring_get_event (scoring, i) : NULL;
      SomnoTime until = event != NULL ? event->span.start : end;

      if (event != NULL && event->type == SOMNO_EVENT_AROUSAL && somno_event_counts (event))
        somno_spans_add (night->arousals, event->span);
      if (event != NULL && (event->type != SOMNO_EVENT_POSITION || !somno_event_counts (event)))
        continue;

      if (turn != NULL && until > turn->span.start
          && somno_position_from_string (turn->text) == SOMNO_POSITION_SUPINE)
        somno_spans_add (supine, (SomnoSpan){ turn->span.start, until });
      turn = event ?: turn;
    }

  for (guint epoch = 0; epoch < scoring->epochs->len; epoch++)
    if (somno_scoring_get_stage (scoring, epoch) == SOMNO_STAGE_R)
      somno_spans_add (rem, somno_scoring_get_epoch_span (scoring, epoch));

  if (turn != NULL && night->protocol->staged)
    night->supine_rem = somno_spans_intersect (supine, rem);
}

static gboolean
has_unbroken_supine_rem (const Night *night, SomnoSpan visit)
{
  for (guint i = 0; i < night->supine_rem->len; i++)
    {
      SomnoSpan rem = g_array_index (night->supine_rem, SomnoSpan, i);
      SomnoTime start = MAX (rem.start, visit.start);

      for (; start + LEAST_UNBROKEN_REM <= MIN (rem.end, visit.end); start += SOMNO_SECOND)
        if (somno_spans_overlap (night->arousals, (SomnoSpan){ start, start + LEAST_UNBROKEN_REM })
            == 0)
          return TRUE;
    }

  return FALSE;
}

static SomnoIndices
count_visit (const Night *night, SomnoSpan visit)
{
  SomnoProtocol alone = *night->protocol;

  alone.periods[0].span = visit;
  alone.n_periods = 1;
  alone.headline = 0;
  return somno_indices_compute_night (&alone, night->scoring, night->recording, night->trends)
      .periods[0];
}

static void
add_leak (Mean *leak, const GArray *trend, SomnoSpan visit)
{
  for (gint64 second = MAX (0, visit.start / SOMNO_SECOND);
       trend != NULL && second < MIN (visit.end / SOMNO_SECOND, trend->len); second++)
    add_to_mean (leak, g_array_index (trend, float, second), 1);
}

static void
add_counts (SomnoTitrationRow *row, const SomnoIndices *part)
{
  add_to_total (&row->obstructive_apneas, part->events[SOMNO_EVENT_OBSTRUCTIVE_APNEA].count);
  add_to_total (&row->obstructive_apneas, part->events[SOMNO_EVENT_APNEA].count);
  add_to_total (&row->central_apneas, part->events[SOMNO_EVENT_CENTRAL_APNEA].count);
  add_to_total (&row->mixed_apneas, part->events[SOMNO_EVENT_MIXED_APNEA].count);
  add_to_total (&row->hypopneas, part->all.hypopneas);
  add_to_total (&row->reras, part->events[SOMNO_EVENT_RERA].count);
}

/* @visits are all at one setting. */
static SomnoTitrationRow
pool (const Night *night, const SomnoTreatmentStep *visits, guint n_visits)
{
  SomnoTitrationRow row = {
    .setting = visits->setting,
    .first_visit = visits->span,
    .tst_min = NAN,
    .rem_min = NAN,
    .supine_rem_min = NAN,
    .obstructive_apneas = NAN,
    .central_apneas = NAN,
    .mixed_apneas = NAN,
    .hypopneas = NAN,
    .reras = NAN,
    .spo2_lowest_pct = NAN,
  };
  Mean ahi = { 0 }, rdi = { 0 }, arousals = { 0 }, spo2 = { 0 }, leak = { 0 };

  for (guint i = 0; i < n_visits; i++)
    {
      SomnoSpan visit = visits[i].span;
      SomnoIndices part = count_visit (night, visit);

      row.minutes += (double) somno_span_length (visit) / SOMNO_MINUTE;
      if (part.staged)
        {
          add_to_total (&row.tst_min, part.all.minutes);
          add_to_total (&row.rem_min, part.stages[SOMNO_STAGE_R].minutes);
        }
      if (night->supine_rem != NULL)
        {
          add_to_total (&row.supine_rem_min,
                        (double) somno_spans_overlap (night->supine_rem, visit) / SOMNO_MINUTE);
          row.has_unbroken_supine_rem |= has_unbroken_supine_rem (night, visit);
        }

      add_counts (&row, &part);
      add_to_mean (&ahi, part.all.ahi, part.all.breathing_min);
      add_to_mean (&rdi, fmax (part.rdi, part.all.ahi), part.all.breathing_min);
      add_to_mean (&arousals, part.all.arousal_index, part.arousal_min);
      add_to_mean (&spo2, part.all.spo2_mean_pct, part.all.spo2_min);
      row.spo2_lowest_pct = fmin (row.spo2_lowest_pct, part.all.spo2_lowest_pct);
      if (row.setting.pressure_cmh2o > 0)
        add_leak (&leak, night->leak_l_min, visit);
    }

  row.breathing_min = ahi.weight;
  row.ahi = somno_ratio (ahi.sum, ahi.weight);
  row.rdi = somno_ratio (rdi.sum, rdi.weight);
  row.arousal_index = somno_ratio (arousals.sum, arousals.weight);
  row.spo2_mean_pct = somno_ratio (spo2.sum, spo2.weight);
  row.leak_l_min = somno_ratio (leak.sum, leak.weight);
  return row;
}

/* Limits are held against a figure as it is printed. */
static double
as_printed (double value)
{
  return round (value * 10) / 10;
}

static SomnoTitrationGrade
grade (const SomnoTitrationRow *row, double baseline_rdi)
{
  double rdi = as_printed (row->rdi);
  gboolean is_good =
      rdi <= GOOD_UP_TO_RDI && !(baseline_rdi < MILD_BASELINE_UNDER_RDI && rdi > baseline_rdi / 2);

  if (isnan (row->tst_min) || as_printed (row->breathing_min) < LEAST_GRADED_MIN
      || row->setting.pressure_cmh2o == 0)
    return SOMNO_TITRATION_UNGRADED;

  if (rdi < OPTIMAL_UNDER_RDI)
    return row->has_unbroken_supine_rem ? SOMNO_TITRATION_OPTIMAL : SOMNO_TITRATION_ADEQUATE;
  if (is_good)
    return row->has_unbroken_supine_rem ? SOMNO_TITRATION_GOOD : SOMNO_TITRATION_ADEQUATE;
  if (isnan (baseline_rdi))
    return SOMNO_TITRATION_UNGRADED;

  return rdi <= ADEQUATE_SHARE_OF_BASELINE * baseline_rdi ? SOMNO_TITRATION_ADEQUATE
                                                          : SOMNO_TITRATION_UNACCEPTABLE;
}

static int
compare_steps (gconstpointer first, gconstpointer second)
{
  return somno_treatment_compare (&((const SomnoTreatmentStep *) first)->setting,
                                  &((const SomnoTreatmentStep *) second)->setting);
}

static const SomnoIndices *
find_period (const SomnoNightIndices *night, SomnoPeriodKind kind)
{
  for (guint i = 0; i < night->protocol.n_periods; i++)
    if (night->periods[i].period == kind)
      return &night->periods[i];

  return NULL;
}

SomnoTitration *
somno_titration_compute (const SomnoNightIndices *night, const SomnoScoring *scoring,
                         SomnoRecording *recording, const SomnoTrends *trends,
                         const GArray *leak_l_min, double earlier_rdi)
{
  const SomnoIndices *diagnostic = find_period (night, SOMNO_PERIOD_DIAGNOSTIC);
  const SomnoIndices *treated = find_period (night, SOMNO_PERIOD_TREATMENT) ?: &night->periods[0];
  Night source = { &night->protocol, scoring, recording, trends, leak_l_min };
  SomnoTitration *self = g_new0 (SomnoTitration, 1);
  g_autoptr (GArray) steps = NULL;

  self->rows = g_array_new (FALSE, FALSE, sizeof (SomnoTitrationRow));
  self->baseline_rdi = earlier_rdi;
  if (!night->protocol.type->treats)
    return self;

  source.arousals = somno_spans_new ();
  find_supine_rem (&source);
  if (diagnostic != NULL)
    {
      self->is_split = TRUE;
      self->baseline = pool (&source, &(SomnoTreatmentStep){ diagnostic->span }, 1);
      self->baseline_rdi = self->baseline.rdi;
    }

  /* The sort is stable, so each setting's visits stay in the order of time. */
  steps = somno_treatment_find_steps (scoring, treated->span);
  g_array_sort (steps, compare_steps);
  for (guint first = 0, after = 0; first < steps->len; first = after)
    {
      const SomnoTreatmentStep *visits = &g_array_index (steps, SomnoTreatmentStep, first);
      SomnoTitrationRow row;

      while (after < steps->len && compare_steps (visits, visits + (after - first)) == 0)
        after++;

      row = pool (&source, visits, after - first);
      row.grade = grade (&row, self->baseline_rdi);
      g_array_append_val (self->rows, row);
    }

  g_clear_pointer (&source.supine_rem, g_array_unref);
  g_array_unref (source.arousals);
  return self;
}

void
somno_titration_free (SomnoTitration *self)
{
  g_array_unref (self->rows);
  g_free (self);
}

const SomnoTitrationRow *
somno_titration_get_best (const SomnoTitration *self)
{
  const SomnoTitrationRow *best = NULL;

  for (guint i = 0; i < self->rows->len; i++)
    {
      const SomnoTitrationRow *row = &g_array_index (self->rows, SomnoTitrationRow, i);

      if (row->grade > (best != NULL ? best->grade : SOMNO_TITRATION_UNGRADED))
        best = row;
    }

  return best;
}

static const struct
{
  const char *name;
  const char *title;
} grades[] = {
  [SOMNO_TITRATION_UNGRADED] = { NULL, NC_ ("titration", "Not graded") },
  [SOMNO_TITRATION_UNACCEPTABLE] = { "unacceptable", NC_ ("titration", "Unacceptable") },
  [SOMNO_TITRATION_ADEQUATE] = { "adequate", NC_ ("titration", "Adequate") },
  [SOMNO_TITRATION_GOOD] = { "good", NC_ ("titration", "Good") },
  [SOMNO_TITRATION_OPTIMAL] = { "optimal", NC_ ("titration", "Optimal") },
}, verdicts[] = {
  [SOMNO_SPLIT_NOT_MET] = { "not_met", NC_ ("titration", "Not met") },
  [SOMNO_SPLIT_BY_JUDGMENT] = { "by_judgment", NC_ ("titration", "By judgment") },
  [SOMNO_SPLIT_MET] = { "met", NC_ ("titration", "Met") },
};

const char *
somno_titration_grade_to_string (SomnoTitrationGrade grade)
{
  return grades[grade].name;
}

const char *
somno_titration_grade_get_title (SomnoTitrationGrade grade)
{
  return g_dpgettext2 (NULL, "titration", grades[grade].title);
}

/* Kushida 2008: CPAP up to 20 and IPAP up to 30; under 12 years 15 and 20. */
gboolean
somno_titration_is_within_limits (const SomnoTreatmentSetting *setting, int age_years)
{
  gboolean is_young = age_years >= 0 && age_years < 12;
  double gap = setting->ipap_cmh2o - setting->pressure_cmh2o;

  if (setting->pressure_cmh2o < 4)
    return setting->pressure_cmh2o == 0;
  if (setting->ipap_cmh2o == 0)
    return setting->pressure_cmh2o <= (is_young ? 15 : 20);

  return setting->ipap_cmh2o <= (is_young ? 20 : 30) && gap >= 4 && gap <= 10;
}

char *
somno_titration_name_setting (const SomnoTreatmentSetting *setting)
{
  g_autofree char *pressure = somno_treatment_format_pressure (setting);

  if (setting->oxygen_l_min == 0)
    return g_steal_pointer (&pressure);

  /* Translators: a pressure in cmH2O, and a flow of oxygen in L/min */
  return g_strdup_printf (_ ("%s + O2 %g"), pressure, setting->oxygen_l_min);
}

static SomnoSplitVerdict
met_if (gboolean is_met)
{
  return is_met ? SOMNO_SPLIT_MET : SOMNO_SPLIT_NOT_MET;
}

gboolean
somno_split_check (const SomnoNightIndices *night, SomnoSplitCriteria *criteria)
{
  const SomnoIndices *diagnostic = find_period (night, SOMNO_PERIOD_DIAGNOSTIC);
  const SomnoIndices *treatment = find_period (night, SOMNO_PERIOD_TREATMENT);

  if (diagnostic == NULL || treatment == NULL)
    return FALSE;

  *criteria = (SomnoSplitCriteria){
    .ahi = diagnostic->all.ahi,
    .diagnostic_min = (double) somno_span_length (diagnostic->span) / SOMNO_MINUTE,
    .treatment_min = (double) somno_span_length (treatment->span) / SOMNO_MINUTE,
  };
  criteria->of_ahi = met_if (as_printed (criteria->ahi) >= SOMNO_SPLIT_CLEAR_AHI);
  if (criteria->of_ahi != SOMNO_SPLIT_MET && as_printed (criteria->ahi) >= SOMNO_SPLIT_LEAST_AHI)
    criteria->of_ahi = SOMNO_SPLIT_BY_JUDGMENT;
  criteria->of_diagnostic_time =
      met_if (as_printed (criteria->diagnostic_min) >= SOMNO_SPLIT_LEAST_DIAGNOSTIC_MIN);
  criteria->of_treatment_time =
      met_if (as_printed (criteria->treatment_min) >= SOMNO_SPLIT_LEAST_TREATMENT_MIN);
  criteria->verdict = MIN (criteria->of_diagnostic_time, criteria->of_treatment_time);
  criteria->verdict = MIN (criteria->verdict, criteria->of_ahi);
  return TRUE;
}

const char *
somno_split_verdict_to_string (SomnoSplitVerdict verdict)
{
  return verdicts[verdict].name;
}

const char *
somno_split_verdict_get_title (SomnoSplitVerdict verdict)
{
  return g_dpgettext2 (NULL, "titration", verdicts[verdict].title);
}
