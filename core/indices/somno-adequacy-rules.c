/* When a study has a caveat, and when it is inadequate. docs/coverage.md lists these rules. */

#include "core/indices/somno-indices-private.h"

#include <glib/gi18n.h>

#include "core/base/somno-spans.h"
#include "core/indices/somno-number.h"
#include "core/scoring/somno-unknown.h"

#define LEAST_SLEEP_MIN 120
#define LEAST_MONITORING_MIN 240

/* Every real night loses a little. Up to this share of the time, nothing is said. */
#define HARMLESS_LOSS_SHARE 0.05

/* The sensors that only help to score matter when they are lost for longer. */
#define HARMLESS_AID_LOSS_SHARE 0.25

/* Time without a stage that could move a latency or WASO noticeably, or the sleep time. */
#define HARMLESS_UNSTAGED_MIN 5

/* With more of the night than this unstaged, the rest is no fair sample of it. */
#define MOST_UNSTAGED_SHARE 0.5

/* A real oximeter may hold one value for half an hour of quiet breathing, but not through so many
 * reductions, of which an apnea counts as two. Each needs time to show, and at the top of the
 * scale, as on added oxygen, none need. */
#define LEAST_STILL_S (5 * 60)
#define LEAST_UNANSWERED 7
#define ANSWER_TIME (20 * SOMNO_SECOND)
#define SATURATED_PCT 99.5

#define EVENT_SUBJECTS                                                                             \
  (SOMNO_SUBJECT_BREATHING | SOMNO_SUBJECT_OXYGEN | SOMNO_SUBJECT_AROUSALS | SOMNO_SUBJECT_LEGS)

/* Each message takes the usable time and the whole. A loss matters where @family was scored. */
/* clang-format off */
static const struct
{
  SomnoSensorGroup group;
  SomnoEventFamily family;
  SomnoCaveat caveat;
  const char *message;
  double harmless_share;
} LOSSES[] = {
  { SOMNO_SENSORS_FLOW, SOMNO_FAMILY_BREATHING, { "flow_lost", SOMNO_SUBJECT_BREATHING },
    N_ ("Airflow was usable for %s of %s. Breathing could not be scored in the rest."),
    HARMLESS_LOSS_SHARE },
  { SOMNO_SENSORS_OXIMETER, SOMNO_FAMILY_BREATHING | SOMNO_FAMILY_OXYGEN,
    { "oximetry_lost", SOMNO_SUBJECT_BREATHING | SOMNO_SUBJECT_OXYGEN },
    N_ ("Oximetry was usable for %s of %s. Hypopneas could not be scored in the rest."),
    HARMLESS_LOSS_SHARE },
  { SOMNO_SENSORS_EEG, SOMNO_FAMILY_AROUSALS,
    { "eeg_lost", SOMNO_SUBJECT_SLEEP | EVENT_SUBJECTS },
    N_ ("EEG was usable for %s of %s. Sleep and arousals could not be seen in the rest."),
    HARMLESS_LOSS_SHARE },
  { SOMNO_SENSORS_LEGS, SOMNO_FAMILY_LEGS, { "legs_lost", SOMNO_SUBJECT_LEGS },
    N_ ("Leg EMG was usable for %s of %s. Leg movements could not be scored in the rest."),
    HARMLESS_LOSS_SHARE },
  { SOMNO_SENSORS_EFFORT, SOMNO_FAMILY_BREATHING,
    { "effort_lost", 0, "obstructive_ahi central_ahi central_apnea_index cheyne_stokes_min" },
    N_ ("The effort belts were usable for %s of %s. In the rest, central events cannot be told "
        "from obstructive ones."),
    HARMLESS_LOSS_SHARE },
  { SOMNO_SENSORS_EYES, SOMNO_FAMILY_AROUSALS,
    { "eog_lost", 0, "rem_latency_min rem_periods r_min ahi_rem", "stages" },
    N_ ("EOG was usable for %s of %s. R is less certain in the rest."), HARMLESS_AID_LOSS_SHARE },
  { SOMNO_SENSORS_CHIN, SOMNO_FAMILY_AROUSALS,
    { "chin_lost", SOMNO_SUBJECT_AROUSALS, "rem_latency_min rem_periods r_min ahi_rem rwa_pct" },
    N_ ("Chin EMG was usable for %s of %s. R and its arousals are less certain in the rest."),
    HARMLESS_AID_LOSS_SHARE },
  { SOMNO_SENSORS_HEART, SOMNO_ALL_FAMILIES, { "ecg_lost", SOMNO_SUBJECT_HEART },
    N_ ("ECG was usable for %s of %s. The heart’s rhythm is not known in the rest."),
    HARMLESS_AID_LOSS_SHARE },
};
/* clang-format on */

static char *
format_minutes (double minutes)
{
  if (minutes > 0 && minutes < 1)
    return g_strdup_printf (_ ("%.0f s"), minutes * 60);

  return round (minutes) >= 60 ? somno_number_format (SOMNO_NUMBER_HOURS, minutes)
                               : g_strdup_printf (_ ("%.0f min"), round (minutes));
}

static void
add_with_times (SomnoAdequacy *self, SomnoCaveat caveat, const char *format, double first_min,
                double second_min)
{
  g_autofree char *first = format_minutes (first_min);
  g_autofree char *second = format_minutes (second_min);

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral"
  somno_adequacy_add (self, caveat, format, first, second);
#pragma GCC diagnostic pop
}

static SomnoSubjects
get_subjects (SomnoEventFamily families)
{
  return (families & SOMNO_FAMILY_BREATHING ? SOMNO_SUBJECT_BREATHING : 0)
         | (families & SOMNO_FAMILY_OXYGEN ? SOMNO_SUBJECT_OXYGEN : 0)
         | (families & SOMNO_FAMILY_AROUSALS ? SOMNO_SUBJECT_AROUSALS : 0)
         | (families & SOMNO_FAMILY_LEGS ? SOMNO_SUBJECT_LEGS : 0)
         | (families & SOMNO_FAMILY_HEART ? SOMNO_SUBJECT_HEART : 0);
}

static double
measure_min (const GArray *spans, SomnoSpan span)
{
  return somno_indices_minutes (somno_spans_overlap (spans, span));
}

static double
get_least_min (const SomnoIndices *indices)
{
  return indices->staged ? LEAST_SLEEP_MIN : LEAST_MONITORING_MIN;
}

/* A sensor that was never scored from, because it never worked, is missed all the same. */
static gboolean
is_wanted (const SomnoCounting *counting, SomnoEventFamily family)
{
  return somno_protocol_looks_for (counting->protocol, family)
         && (counting->recording != NULL
             || (counting->scoring->scored_families & (family | SOMNO_FAMILY_ARTIFACTS)));
}

/* Sleep that was missed is not known, so EEG is held against the whole period. Other sensors are
 * missed only in sleep, if there was any. */
static double
measure_lost_share (const SomnoIndices *indices, const SomnoCounting *counting,
                    SomnoSensorGroup group)
{
  const SomnoCoverage *coverage = counting->coverage;
  gboolean is_whole = group == SOMNO_SENSORS_EEG || counting->time->len == 0;
  const SomnoSpan *spans = is_whole ? &indices->span : (const SomnoSpan *) counting->time->data;
  double lost_min = 0, all_min = 0;

  for (guint i = 0; i < (is_whole ? 1 : counting->time->len); i++)
    {
      lost_min += measure_min (coverage->lost[group], spans[i])
                  - measure_min (coverage->unrecorded, spans[i]);
      all_min += somno_indices_minutes (somno_span_length (spans[i]));
    }

  return lost_min / all_min;
}

/* @is_short: the index of breathing has too little time, and a loss that caused this leads. */
static void
judge_losses (SomnoAdequacy *self, const SomnoIndices *indices, const SomnoCounting *counting,
              gboolean is_short)
{
  const SomnoCoverage *coverage = counting->coverage;
  double whole_min = indices->trt_min;
  double unrecorded_min = measure_min (coverage->unrecorded, indices->span);

  for (gsize i = 0; i < G_N_ELEMENTS (LOSSES); i++)
    {
      SomnoCaveat caveat = LOSSES[i].caveat;
      SomnoSensorGroup group = LOSSES[i].group;
      double share = measure_lost_share (indices, counting, group);
      const char *message = _ (LOSSES[i].message);

      if (!(share > LOSSES[i].harmless_share) || !is_wanted (counting, LOSSES[i].family)
          || (group == SOMNO_SENSORS_OXIMETER && coverage->oximeter_failed)
          || (group == SOMNO_SENSORS_FLOW && coverage->belts_stand_in))
        continue;

      if (group == SOMNO_SENSORS_OXIMETER && counting->oximeter_overruled)
        message =
            _ ("Oximetry gave readings for %s of %s. The oxygen figures leave out the rest, "
               "even where the sensor was marked as good, and hypopneas may be missing there.");
      caveat.is_inadequate = (is_short && (caveat.subjects & SOMNO_SUBJECT_BREATHING))
                             || (group == SOMNO_SENSORS_EEG && share > MOST_UNSTAGED_SHARE);
      add_with_times (self, caveat, message,
                      whole_min - measure_min (coverage->lost[group], indices->span), whole_min);
    }

  if (unrecorded_min > HARMLESS_LOSS_SHARE * whole_min && counting->protocol->type->trials == NULL
      && counting->scoring->scored_families != 0)
    add_with_times (
        self, (SomnoCaveat){ "not_recorded", EVENT_SUBJECTS, .is_inadequate = is_short },
        _ ("There is no usable signal at all for %s of %s. Events are counted over the rest."),
        unrecorded_min, whole_min);
}

/* The belts show less than a flow sensor does, so their time does not go toward a severity. */
static void
judge_belts_as_flow (SomnoAdequacy *self, const SomnoIndices *indices,
                     const SomnoCounting *counting)
{
  const SomnoCoverage *coverage = counting->coverage;
  g_autoptr (GArray) covered = somno_counting_list_covered (counting, SOMNO_SENSORS_BREATHING);
  gboolean has_flow = coverage->n_sensors[SOMNO_SENSORS_FLOW] > 0;
  SomnoCaveat caveat = { "flow_lost", SOMNO_SUBJECT_BREATHING };
  double by_belts_min = has_flow ? 0 : indices->all.breathing_min;

  for (guint i = 0; i < covered->len && has_flow; i++)
    by_belts_min +=
        measure_min (coverage->lost[SOMNO_SENSORS_FLOW], g_array_index (covered, SomnoSpan, i));

  caveat.is_inadequate = indices->all.breathing_min - by_belts_min < get_least_min (indices);
  if (by_belts_min > HARMLESS_LOSS_SHARE * indices->all.breathing_min
      || measure_lost_share (indices, counting, SOMNO_SENSORS_FLOW) > HARMLESS_LOSS_SHARE)
    add_with_times (
        self, caveat,
        _ ("Airflow was usable for %s of %s. In the rest, breathing could be scored only from the effort belts, which is less certain."),
        has_flow
            ? indices->trt_min - measure_min (coverage->lost[SOMNO_SENSORS_FLOW], indices->span)
            : 0,
        indices->trt_min);
}

/* Each leg has movements of its own, so the other one does not stand in for it. */
static void
judge_single_legs (SomnoAdequacy *self, const SomnoIndices *indices, const SomnoCoverage *coverage)
{
  double both_min = measure_min (coverage->lost[SOMNO_SENSORS_LEGS], indices->span);

  for (guint i = 0; i < coverage->sensors->len && !isnan (indices->plmi); i++)
    {
      const SomnoSensorCoverage *leg = &g_array_index (coverage->sensors, SomnoSensorCoverage, i);
      double alone_min = measure_min (leg->lost, indices->span) - both_min;

      if (leg->group == SOMNO_SENSORS_LEGS && alone_min > HARMLESS_LOSS_SHARE * indices->trt_min)
        {
          add_with_times (
              self, (SomnoCaveat){ "one_leg_lost", SOMNO_SUBJECT_LEGS },
              _ ("One leg’s EMG was lost for %s of %s, so leg movements may be too few."),
              alone_min, indices->trt_min);
          return;
        }
    }
}

/* Stages and arousals are told best from a central EEG, and the others stand in for it less well.
 */
static void
judge_central_eeg (SomnoAdequacy *self, const SomnoIndices *indices, const SomnoCoverage *coverage)
{
  double all_min = measure_min (coverage->lost[SOMNO_SENSORS_EEG], indices->span);

  for (guint i = 0; i < coverage->sensors->len && indices->staged; i++)
    {
      const SomnoSensorCoverage *eeg = &g_array_index (coverage->sensors, SomnoSensorCoverage, i);
      double alone_min = measure_min (eeg->lost, indices->span) - all_min;

      if (eeg->group == SOMNO_SENSORS_EEG && alone_min > HARMLESS_LOSS_SHARE * indices->trt_min
          && g_regex_match_simple ("(?<![a-z])C[34z]", eeg->label, G_REGEX_CASELESS, 0))
        {
          add_with_times (
              self, (SomnoCaveat){ "central_eeg_lost", SOMNO_SUBJECT_SLEEP | EVENT_SUBJECTS },
              _ ("A central EEG was lost for %s of %s. Stages and arousals are less certain there."),
              alone_min, indices->trt_min);
          return;
        }
    }
}

/* Near misses count: they are what a hypopnea becomes without its desaturation. */
static guint
weigh_reductions (const SomnoCounting *counting, SomnoSpan span)
{
  guint weight = 0;

  for (guint i = 0; i < counting->scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (counting->scoring, i);

      if (event->span.start >= span.start && event->span.end + ANSWER_TIME <= span.end
          && somno_event_type_has (event->type, SOMNO_TRAIT_IN_AHI)
          && event->state != SOMNO_LABEL_REJECTED
          && somno_spans_overlap (counting->time, event->span) > 0)
        weight +=
            !event->near_miss && somno_event_type_has (event->type, SOMNO_TRAIT_IN_AI) ? 2 : 1;
    }

  return weight;
}

static void
judge_still_oximeter (SomnoAdequacy *self, const SomnoIndices *indices,
                      const SomnoCounting *counting)
{
  const GArray *trend = counting->trends->spo2_pct;
  double still_min = 0;

  for (guint first = 0, after; trend != NULL && first < trend->len; first = after)
    {
      float value = g_array_index (trend, float, first);
      SomnoSpan hold;

      for (after = first + 1; after < trend->len && g_array_index (trend, float, after) == value;)
        after++;

      hold = (SomnoSpan){ first * SOMNO_SECOND, after * SOMNO_SECOND };
      if (after - first >= LEAST_STILL_S && value < SATURATED_PCT
          && somno_span_length (hold)
                     - somno_spans_overlap (counting->coverage->lost[SOMNO_SENSORS_OXIMETER], hold)
                 >= LEAST_STILL_S * SOMNO_SECOND
          && weigh_reductions (counting, hold) >= LEAST_UNANSWERED)
        still_min += somno_indices_minutes (somno_span_overlap (hold, indices->span));
    }

  if (still_min > 0)
    add_with_times (
        self, (SomnoCaveat){ "oximetry_still", SOMNO_SUBJECT_BREATHING | SOMNO_SUBJECT_OXYGEN },
        _ ("SpO2 did not move for %s of %s, through repeated apneas or reductions in flow. If the "
           "oximeter was frozen, desaturations and hypopneas are missing there."),
        still_min, indices->trt_min);
}

/* The detectors name their rule. A file that does not was scored from signals that are not here. */
static gboolean
lacks_oximetry (const SomnoCounting *counting)
{
  const SomnoScoring *scoring = counting->scoring;

  if (counting->coverage->oximeter_failed)
    return TRUE;
  if (counting->coverage->n_sensors[SOMNO_SENSORS_OXIMETER] > 0
      || (scoring->scored_families & SOMNO_FAMILY_OXYGEN))
    return FALSE;

  return scoring->hypopnea_rule != SOMNO_HYPOPNEA_RULE_UNKNOWN
         && ((scoring->scored_families & SOMNO_FAMILY_ARTIFACTS)
             || counting->coverage->n_sensors[SOMNO_SENSORS_FLOW] > 0);
}

static void
judge_time (SomnoAdequacy *self, const SomnoIndices *indices)
{
  SomnoCaveat caveat = { indices->staged ? "short_sleep" : "short_monitoring",
                         SOMNO_SUBJECT_BREATHING, .is_inadequate = TRUE };

  add_with_times (self, caveat,
                  indices->staged ? _ ("The AHI rests on %s of sleep. A severity needs %s.")
                                  : _ ("The REI rests on %s of monitoring. A severity needs %s."),
                  fmax (indices->all.breathing_min, 0), get_least_min (indices));
}

static void
judge_strata (SomnoAdequacy *self, const SomnoIndices *indices)
{
  const struct
  {
    const SomnoStratum *stratum;
    SomnoCaveat caveat;
    const char *message;
  } strata[] = {
    { &indices->stages[SOMNO_STAGE_R],
      { "short_rem", 0, "ahi_rem" },
      _ ("The AHI in R rests on only %s; under %s it is uncertain.") },
    { &indices->positions[SOMNO_POSITION_SUPINE],
      { "short_supine", 0, "ahi_supine rei_supine", "positions" },
      _ ("The supine index rests on only %s; under %s it is uncertain.") },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (strata); i++)
    if (round (strata[i].stratum->breathing_min) < SOMNO_THIN_STRATUM_MIN)
      add_with_times (self, strata[i].caveat, strata[i].message, strata[i].stratum->breathing_min,
                      SOMNO_THIN_STRATUM_MIN);
}

/* The grade is withheld when it would be another if they all were apneas. */
static void
judge_unknown_names (SomnoAdequacy *self, const SomnoIndices *indices,
                     const SomnoCounting *counting)
{
  SomnoCaveat caveat = { "unknown_names" };
  const char *example = NULL;
  guint n_unknown = 0, n_breathing = 0;

  for (guint i = 0; i < counting->scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (counting->scoring, i);
      SomnoEventFamily families =
          somno_event_counts (event) ? somno_unknown_get_families (event) : 0;

      if (get_subjects (families) == 0)
        continue;

      example = example ?: event->text;
      caveat.subjects |= get_subjects (families);
      n_unknown++;
      n_breathing += (families & SOMNO_FAMILY_BREATHING)
                     && somno_span_contains (indices->span, event->span.start);
    }

  if (n_unknown == 0)
    return;

  caveat.is_inadequate = somno_indices_grade (indices, counting->protocol,
                                              60 * n_breathing / indices->all.breathing_min)
                         != somno_indices_grade (indices, counting->protocol, 0);
  somno_adequacy_add (
      self, caveat,
      ngettext (
          "An index may be too low: %u imported event has a name that is not known, “%s”.",
          "Indices may be too low: %u imported events have names that are not known, such as “%s”.",
          n_unknown),
      n_unknown, example ?: "");
}

void
somno_adequacy_judge_events (SomnoAdequacy *self, const SomnoIndices *indices,
                             const SomnoCounting *counting)
{
  gboolean wants_breathing = counting->protocol->type->trials == NULL;
  gboolean has_breathing =
      wants_breathing && (counting->scoring->scored_families & SOMNO_FAMILY_BREATHING);
  gboolean has_flow = wants_breathing && counting->coverage->n_sensors[SOMNO_SENSORS_FLOW] > 0;
  gboolean is_short = !(indices->all.breathing_min >= get_least_min (indices));
  gboolean flow_failed =
      has_flow && measure_lost_share (indices, counting, SOMNO_SENSORS_FLOW) > MOST_UNSTAGED_SHARE;
  g_autofree char *invalid = somno_valid_events_describe (counting->valid);

  if (has_breathing && lacks_oximetry (counting))
    somno_adequacy_add (
        self,
        (SomnoCaveat){ "no_oximetry", SOMNO_SUBJECT_BREATHING | SOMNO_SUBJECT_OXYGEN,
                       .is_inadequate = TRUE },
        "%s",
        counting->protocol->hypopnea_rule == SOMNO_HYPOPNEA_RULE_FLOW_ONLY
            ? somno_hypopnea_rule_describe (SOMNO_HYPOPNEA_RULE_FLOW_ONLY)
            : _ (
                "There was no usable oximetry. Hypopneas could not be scored by their desaturations."));

  if (has_breathing && counting->coverage->belts_stand_in)
    judge_belts_as_flow (self, indices, counting);
  judge_losses (self, indices, counting, is_short && (has_breathing || flow_failed));
  if (has_breathing && is_short && !isnan (indices->trt_min))
    judge_time (self, indices);
  if (has_breathing)
    judge_still_oximeter (self, indices, counting);
  judge_central_eeg (self, indices, counting->coverage);
  judge_single_legs (self, indices, counting->coverage);
  judge_unknown_names (self, indices, counting);
  if (has_breathing)
    judge_strata (self, indices);

  if (counting->valid->n_too_short > 0)
    somno_adequacy_add (
        self, (SomnoCaveat){ "invalid_events", get_subjects (counting->valid->too_short_families) },
        "%s", invalid);
}

void
somno_adequacy_judge_sleep (SomnoAdequacy *self, const SomnoIndices *night,
                            const SomnoCounting *counting)
{
  SomnoCaveat caveat = { "unstaged", SOMNO_SUBJECT_SLEEP };

  if (counting->protocol->type->trials != NULL
      || !(night->unscored_min > MIN (HARMLESS_UNSTAGED_MIN, HARMLESS_LOSS_SHARE * night->trt_min)))
    return;

  if (night->unscored_min > HARMLESS_LOSS_SHARE * night->trt_min)
    caveat.subjects |= EVENT_SUBJECTS;
  caveat.is_inadequate = night->unscored_min > MOST_UNSTAGED_SHARE * night->trt_min;
  add_with_times (self, caveat,
                  _ ("%s of %s have no stage and count as neither wake nor sleep. Sleep time and "
                     "WASO may be longer, and latencies shorter."),
                  night->unscored_min, night->trt_min);
}
