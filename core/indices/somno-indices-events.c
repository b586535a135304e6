/* The indices that count events and follow trends. Everything is tallied in a table of stage by
 * position, and each stratum is then a sum of its cells. */

#include "core/indices/somno-indices-private.h"

#include "core/base/somno-ratio.h"
#include "core/base/somno-spans.h"
#include "core/measure/somno-hrv.h"
#include "core/scoring/somno-plm.h"

/* Rounding in a file must not turn a fall of 3 points into one of 2.999. */
#define FALL_TOLERANCE_PCT 0.01

/* The table has a row for each stage, and one for the time of a night without stages. */
#define MONITORING SOMNO_N_STAGES
#define BIT(n) (1u << (n))
#define NREM_ROWS (BIT (SOMNO_STAGE_N1) | BIT (SOMNO_STAGE_N2) | BIT (SOMNO_STAGE_N3))
#define COUNTED_ROWS (NREM_ROWS | BIT (SOMNO_STAGE_R) | BIT (MONITORING))
#define ANY_POSITION (~0u)

typedef struct
{
  guint n;
  double sum;
  double lowest;
  double highest;
} Samples;

typedef struct
{
  SomnoTime time;
  SomnoTime usable[SOMNO_N_SENSOR_GROUPS];
  Samples durations_s[SOMNO_N_EVENT_TYPES];
  Samples spo2;
  Samples heart;
} Cell;

typedef struct
{
  const SomnoScoring *scoring;
  const SomnoTrends *trends;
  SomnoIndices *indices;
  SomnoCounting *counting;
  GArray *const *lost;  /* for each group of sensors */
  SomnoEventTypes seen; /* the types of which the scoring has any, be it rejected */
  GPtrArray *turns;     /* the position events */
  Cell cells[MONITORING + 1][SOMNO_N_POSITIONS];
  guint seconds_under_90;
  guint seconds_under_88;
  double falls_of_4; /* NaN once the depth of a fall is not known */
} Tally;

static void
add_samples (Samples *to, Samples more)
{
  if (more.n == 0)
    return;

  to->lowest = to->n > 0 ? MIN (to->lowest, more.lowest) : more.lowest;
  to->highest = to->n > 0 ? MAX (to->highest, more.highest) : more.highest;
  to->sum += more.sum;
  to->n += more.n;
}

static void
add_sample (Samples *to, double value)
{
  add_samples (to, (Samples){ isnan (value) ? 0 : 1, value, value, value });
}

static gboolean
is_lost (const Tally *tally, SomnoSensorGroup group, SomnoTime time)
{
  return somno_spans_overlap (tally->lost[group], (SomnoSpan){ time, time + 1 }) > 0;
}

static double
trend_at (const Tally *tally, const GArray *trend, SomnoSensorGroup group, gint64 second)
{
  if (trend == NULL || second < 0 || second >= trend->len
      || is_lost (tally, group, second * SOMNO_SECOND))
    return NAN;

  return g_array_index (trend, float, second);
}

/* Returns the position at @time, and in @until when it next changes. */
static SomnoPosition
position_at (const Tally *tally, SomnoTime time, SomnoTime *until)
{
  const SomnoEvent *const *turns = (const SomnoEvent *const *) tally->turns->pdata;
  guint low = 0;
  guint high = tally->turns->len;

  while (low < high)
    if (turns[(low + high) / 2]->span.start <= time)
      low = (low + high) / 2 + 1;
    else
      high = (low + high) / 2;

  if (until != NULL)
    *until = low < tally->turns->len ? turns[low]->span.start : G_MAXINT64;
  return low > 0 ? somno_position_from_string (turns[low - 1]->text) : SOMNO_POSITION_UNKNOWN;
}

/* The row for @time, or %SOMNO_STAGE_UNSCORED. */
static int
row_at (const Tally *tally, SomnoTime time)
{
  if (!somno_span_contains (tally->indices->span, time))
    return SOMNO_STAGE_UNSCORED;

  /* Somebody who is upright is probably awake. */
  if (!tally->indices->staged)
    return position_at (tally, time, NULL) == SOMNO_POSITION_UPRIGHT ? SOMNO_STAGE_UNSCORED
                                                                     : MONITORING;

  return somno_scoring_get_stage_at (tally->scoring, time);
}

static void
tally_slice (Tally *tally, SomnoSpan slice, int row, SomnoPosition position)
{
  Cell *cell = &tally->cells[row][position];
  gboolean has_trends = tally->trends->spo2_pct != NULL || tally->trends->heart_bpm != NULL;

  cell->time += somno_span_length (slice);
  if (row != SOMNO_STAGE_W)
    somno_spans_add (tally->counting->time, slice);
  for (guint group = 0; group < SOMNO_N_SENSOR_GROUPS; group++)
    cell->usable[group] +=
        somno_span_length (slice) - somno_spans_overlap (tally->lost[group], slice);

  for (gint64 second = (MAX (slice.start, 0) + SOMNO_SECOND - 1) / SOMNO_SECOND;
       has_trends && second * SOMNO_SECOND < slice.end; second++)
    {
      double spo2 = trend_at (tally, tally->trends->spo2_pct, SOMNO_SENSORS_OXIMETER, second);

      add_sample (&cell->spo2, spo2);
      add_sample (&cell->heart,
                  trend_at (tally, tally->trends->heart_bpm, SOMNO_SENSORS_HEART, second));

      /* Oximeters give whole percents, which a file's scaling turns into such as 89.998. */
      tally->seconds_under_90 += row != SOMNO_STAGE_W && round (spo2 * 10) < 900;
      tally->seconds_under_88 += row != SOMNO_STAGE_W && round (spo2 * 10) < 880;
    }
}

static void
tally_time (Tally *tally)
{
  const SomnoScoring *scoring = tally->scoring;
  SomnoSpan night = tally->indices->span;

  if (tally->indices->staged)
    {
      night.start = MAX (night.start, scoring->origin);
      night.end = MIN (night.end, scoring->origin + scoring->epochs->len * SOMNO_EPOCH);
    }

  for (SomnoSpan slice = { night.start }; slice.start < night.end; slice.start = slice.end)
    {
      SomnoPosition position = position_at (tally, slice.start, &slice.end);
      gint64 epoch = somno_scoring_epoch_at (scoring, slice.start);
      int row = row_at (tally, slice.start);

      slice.end = MIN (slice.end, night.end);
      if (tally->indices->staged)
        slice.end = MIN (slice.end, somno_scoring_get_epoch_span (scoring, epoch).end);
      if (row != SOMNO_STAGE_UNSCORED)
        tally_slice (tally, slice, row, position);
    }
}

/* An event counts when it starts or ends in sleep, unless its middle lies in time that has left
 * the denominator. It belongs to the part of the night in which it starts. */
static Cell *
find_cell (Tally *tally, SomnoSpan span, SomnoSensorGroup group)
{
  const SomnoTime moments[] = { span.start, MAX (span.start, span.end - 1),
                                span.start
                                    - (group == SOMNO_SENSORS_EEG ? SOMNO_AROUSAL_INTO_WAKE : 0) };

  if (!somno_span_contains (tally->indices->span, span.start)
      || is_lost (tally, group, span.start + somno_span_length (span) / 2))
    return NULL;

  for (guint i = 0; i < G_N_ELEMENTS (moments); i++)
    if (row_at (tally, moments[i]) > SOMNO_STAGE_W)
      return &tally->cells[row_at (tally, moments[i])][position_at (tally, moments[i], NULL)];

  return NULL;
}

static SomnoSensorGroup
sensors_of (SomnoEventType type)
{
  switch (somno_event_type_get_family (type))
    {
    case SOMNO_FAMILY_OXYGEN:
      return SOMNO_SENSORS_OXIMETER;
    case SOMNO_FAMILY_AROUSALS:
      return SOMNO_SENSORS_EEG;
    case SOMNO_FAMILY_LEGS:
      return SOMNO_SENSORS_LEGS;
    case SOMNO_FAMILY_HEART:
      return SOMNO_SENSORS_HEART;
    default:
      return SOMNO_SENSORS_BREATHING;
    }
}

static void
tally_event (Tally *tally, const SomnoEvent *event)
{
  Cell *cell = find_cell (tally, event->span, sensors_of (event->type));

  if (cell == NULL)
    return;

  if (event->type == SOMNO_EVENT_DESATURATION)
    {
      double fall = somno_counting_measure_fall (tally->counting, event);

      if (event->value < 3 - FALL_TOLERANCE_PCT)
        return;
      tally->falls_of_4 += isnan (fall) ? NAN : fall >= 4 - FALL_TOLERANCE_PCT;
    }

  g_ptr_array_add (tally->counting->counted, (gpointer) event);
  add_sample (&cell->durations_s[event->type], somno_time_to_s (somno_span_length (event->span)));
}

static Cell
sum_cells (const Tally *tally, guint rows, guint positions)
{
  Cell sum = { 0 };

  for (guint row = 0; row <= MONITORING; row++)
    for (guint position = 0; position < SOMNO_N_POSITIONS; position++)
      {
        const Cell *cell = &tally->cells[row][position];

        if (!(rows & BIT (row)) || !(positions & BIT (position)))
          continue;

        sum.time += cell->time;
        for (guint group = 0; group < SOMNO_N_SENSOR_GROUPS; group++)
          sum.usable[group] += cell->usable[group];
        for (guint type = 0; type < SOMNO_N_EVENT_TYPES; type++)
          add_samples (&sum.durations_s[type], cell->durations_s[type]);
        add_samples (&sum.spo2, cell->spo2);
        add_samples (&sum.heart, cell->heart);
      }

  return sum;
}

/* The hours in which events of @type could be found; NaN when they were not looked for. */
static double
hours_for (const Tally *tally, const Cell *cell, SomnoEventType type)
{
  SomnoTime usable = cell->usable[sensors_of (type)];
  gboolean needs_sleep = somno_event_type_has (type, SOMNO_TRAIT_NEEDS_STAGES);

  if (!(tally->scoring->scored_families & somno_event_type_get_family (type)) || usable == 0
      || (needs_sleep && !tally->indices->staged))
    return NAN;

  /* Many labs do not score RERAs or Cheyne-Stokes breathing. The detectors, which name their
   * hypopnea rule, do; but a RERA is known by its arousal. */
  if (somno_event_type_has (type, SOMNO_TRAIT_INCIDENTAL) && !(tally->seen & SOMNO_TYPES (type))
      && (tally->scoring->hypopnea_rule == SOMNO_HYPOPNEA_RULE_UNKNOWN
          || (needs_sleep && !(tally->scoring->scored_families & SOMNO_FAMILY_AROUSALS))))
    return NAN;

  return (double) usable / SOMNO_HOUR;
}

static SomnoEventTotal
total_of (const Tally *tally, const Cell *cell, SomnoEventType type)
{
  const Samples *durations = &cell->durations_s[type];
  double hours = hours_for (tally, cell, type);

  if (isnan (hours))
    return (SomnoEventTotal){ NAN, NAN, NAN, NAN };

  return (SomnoEventTotal){
    .count = durations->n,
    .per_h = durations->n / hours,
    .mean_s = somno_ratio (durations->sum, durations->n),
    .longest_s = durations->n > 0 ? durations->highest : NAN,
  };
}

static SomnoStratum
stratum_of (const Tally *tally, guint rows, guint positions)
{
  Cell cell = sum_cells (tally, rows, positions);
  SomnoStratum stratum = {
    .minutes = somno_indices_minutes (cell.time),
    .spo2_min = cell.spo2.n / 60.0,
    .spo2_mean_pct = somno_ratio (cell.spo2.sum, cell.spo2.n),
    .spo2_lowest_pct = cell.spo2.n > 0 ? cell.spo2.lowest : NAN,
    .heart_mean_bpm = somno_ratio (cell.heart.sum, cell.heart.n),
  };
  double hours;

  if (!(rows & COUNTED_ROWS))
    cell = (Cell){ 0 };

  hours = hours_for (tally, &cell, SOMNO_EVENT_APNEA);
  stratum.breathing_min = hours * 60;
  for (SomnoEventType type = 0; type < SOMNO_N_EVENT_TYPES; type++)
    if (somno_event_type_has (type, SOMNO_TRAIT_IN_AI))
      stratum.apneas += total_of (tally, &cell, type).count;
  stratum.hypopneas = total_of (tally, &cell, SOMNO_EVENT_HYPOPNEA).count;
  stratum.ai = stratum.apneas / hours;
  stratum.hi = stratum.hypopneas / hours;
  stratum.ahi = (stratum.apneas + stratum.hypopneas) / hours;
  stratum.arousal_index = total_of (tally, &cell, SOMNO_EVENT_AROUSAL).per_h;
  stratum.odi_3 = total_of (tally, &cell, SOMNO_EVENT_DESATURATION).per_h;
  return stratum;
}

static void
fill_strata (const Tally *tally)
{
  SomnoIndices *self = tally->indices;

  self->all = stratum_of (tally, COUNTED_ROWS, ANY_POSITION);
  self->nrem = stratum_of (tally, NREM_ROWS, ANY_POSITION);
  for (guint stage = 0; stage < SOMNO_N_STAGES; stage++)
    self->stages[stage] = stratum_of (tally, BIT (stage), ANY_POSITION);

  for (guint position = 0; position < SOMNO_N_POSITIONS; position++)
    self->positions[position] =
        stratum_of (tally, COUNTED_ROWS, tally->turns->len > 0 ? BIT (position) : 0);
  self->supine_rem = stratum_of (tally, BIT (SOMNO_STAGE_R), BIT (SOMNO_POSITION_SUPINE));
  if (tally->turns->len == 0 || !self->staged)
    self->supine_rem.minutes = NAN;
  self->not_supine = stratum_of (tally, COUNTED_ROWS,
                                 ~(BIT (SOMNO_POSITION_SUPINE) | BIT (SOMNO_POSITION_UNKNOWN)));
}

/* Those of the side bar too: over ten beats, so that one early beat sets no record. */
static void
find_heart_extremes (const Tally *tally, const Cell *all)
{
  const SomnoHeartbeats *heartbeats = tally->trends->heartbeats;
  SomnoIndices *self = tally->indices;

  self->heart_lowest_bpm = all->heart.n > 0 ? all->heart.lowest : NAN;
  self->heart_highest_bpm = all->heart.n > 0 ? all->heart.highest : NAN;
  if (heartbeats != NULL && heartbeats->n_beats > 0)
    {
      SomnoNightHrv hrv = somno_hrv_measure_night (heartbeats, tally->scoring, self->span);

      self->heart_lowest_bpm = (self->staged ? hrv.sleep : hrv.night).lowest_bpm;
      self->heart_highest_bpm = (self->staged ? hrv.sleep : hrv.night).highest_bpm;
    }
}

static void
fill_totals (const Tally *tally, const Cell *all)
{
  SomnoIndices *self = tally->indices;
  double desaturation_h = hours_for (tally, all, SOMNO_EVENT_DESATURATION);
  double if_spo2 = all->spo2.n > 0 ? 1 : NAN;

  for (SomnoEventType type = 0; type < SOMNO_N_EVENT_TYPES; type++)
    self->events[type] = somno_event_type_has (type, SOMNO_TRAIT_COUNTED)
                             ? total_of (tally, all, type)
                             : (SomnoEventTotal){ NAN, NAN, NAN, NAN };

  self->ahi = self->staged ? self->all.ahi : NAN;
  self->rei = self->staged ? NAN : self->all.ahi;
  self->monitoring_min = self->staged ? NAN : self->all.breathing_min;
  self->rdi = self->ahi + self->events[SOMNO_EVENT_RERA].per_h;
  self->cheyne_stokes_min = isnan (self->events[SOMNO_EVENT_CHEYNE_STOKES].count)
                                ? NAN
                                : all->durations_s[SOMNO_EVENT_CHEYNE_STOKES].sum / 60;

  self->desaturation_min = desaturation_h * 60;
  self->arousal_min = hours_for (tally, all, SOMNO_EVENT_AROUSAL) * 60;
  self->legs_min = hours_for (tally, all, SOMNO_EVENT_LEG_MOVEMENT) * 60;
  self->heart_min = all->heart.n / 60.0;

  self->odi_4 = tally->falls_of_4 / desaturation_h;
  self->spo2_awake_pct = self->stages[SOMNO_STAGE_W].spo2_mean_pct;
  self->spo2_under_90_min = if_spo2 * tally->seconds_under_90 / 60;
  self->spo2_under_88_min = if_spo2 * tally->seconds_under_88 / 60;
  self->spo2_under_90_pct = somno_ratio (100.0 * tally->seconds_under_90, all->spo2.n);
  find_heart_extremes (tally, all);
}

static void
count_periodic_movements (Tally *tally, const Cell *all)
{
  SomnoIndices *self = tally->indices;
  g_autoptr (GArray) movements = somno_plm_find (tally->scoring);
  double hours = self->staged ? hours_for (tally, all, SOMNO_EVENT_LEG_MOVEMENT) : NAN;

  self->plms = isnan (hours) ? NAN : 0;
  self->plm_arousals = isnan (self->all.arousal_index) ? NAN : self->plms;
  for (guint i = 0; i < movements->len; i++)
    {
      const SomnoPlm *movement = &g_array_index (movements, SomnoPlm, i);

      if (find_cell (tally, movement->span, SOMNO_SENSORS_LEGS) != NULL)
        {
          self->plms++;
          self->plm_arousals += movement->with_arousal ? 1 : 0;
        }
    }

  self->plmi = self->plms / hours;
  self->plm_arousal_index = self->plm_arousals / hours;
}

static void
screen_minutes (SomnoIndices *self, const SomnoScoring *scoring)
{
  guint n_known = 0;
  guint n_apneic = 0;

  for (guint i = 0; i < scoring->minutes->len; i++)
    if (somno_span_length (self->span) == 0 || somno_span_contains (self->span, i * SOMNO_MINUTE))
      {
        n_known += somno_scoring_get_minute (scoring, i)->apnea >= 0;
        n_apneic += somno_scoring_get_minute (scoring, i)->apnea > 0;
      }

  self->screened_min = n_known;
  self->ecg_apnea_min_per_h = somno_ratio (60.0 * n_apneic, n_known);
}

void
somno_indices_count_events (SomnoIndices *self, SomnoCounting *counting)
{
  const SomnoScoring *scoring = counting->scoring;
  const GArray *valid = counting->valid->events;
  g_autoptr (GPtrArray) turns = g_ptr_array_new ();
  Tally tally = { .scoring = scoring,
                  .trends = counting->trends,
                  .indices = self,
                  .counting = counting,
                  .lost = counting->coverage->lost,
                  .turns = turns };
  Cell all;

  for (guint i = 0; i < scoring->events->len; i++)
    {
      SomnoEvent *event = somno_scoring_get_event (scoring, i);

      tally.seen |= SOMNO_TYPES (event->type);
      if (event->type == SOMNO_EVENT_POSITION && somno_event_counts (event))
        g_ptr_array_add (turns, event);
    }

  tally_time (&tally);
  for (guint i = 0; i < valid->len; i++)
    tally_event (&tally, &g_array_index (valid, SomnoEvent, i));

  all = sum_cells (&tally, COUNTED_ROWS, ANY_POSITION);
  fill_strata (&tally);
  fill_totals (&tally, &all);
  count_periodic_movements (&tally, &all);
  screen_minutes (self, scoring);
}
