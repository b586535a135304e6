/* The indices that follow from the stages alone. Time without a stage is neither wake nor sleep. */

#include "core/base/somno-ratio.h"
#include "core/indices/somno-indices-private.h"

/* R that resumes within this time continues the same R period. */
#define REM_PERIOD_LONGEST_BREAK (15 * SOMNO_MINUTE)

#define BEST_QUALITY_INDEX 9.0
#define WORST_POINTS_PER_PART 3

typedef struct
{
  SomnoTime in_stage[SOMNO_N_STAGES];
  SomnoTime asleep;
  SomnoSpan period; /* from the first sleep to the end of the last */
  SomnoTime awake_in_period;
  SomnoTime awake_at_end;
  SomnoSpan rem; /* from the first R to the end of the last */
  guint n_shifts;
  guint n_awakenings;
  guint n_rem_periods;
} Sleep;

static void
add_rem (Sleep *sleep, SomnoSpan span)
{
  if (sleep->n_rem_periods == 0)
    sleep->rem.start = span.start;
  if (sleep->n_rem_periods == 0 || span.start - sleep->rem.end > REM_PERIOD_LONGEST_BREAK)
    sleep->n_rem_periods++;
  sleep->rem.end = span.end;
}

/* Epochs that the lights divide count with the part that lies within @night. */
static Sleep
follow_stages (const SomnoScoring *scoring, SomnoSpan night)
{
  Sleep sleep = { 0 };
  SomnoStage previous = SOMNO_STAGE_UNSCORED;
  SomnoTime awake_since_sleep = 0;

  for (guint i = 0; i < scoring->epochs->len; i++)
    {
      SomnoStage stage = somno_scoring_get_stage (scoring, i);
      SomnoSpan span = somno_scoring_get_epoch_span (scoring, i);

      span = (SomnoSpan){ MAX (span.start, night.start), MIN (span.end, night.end) };
      if (span.end <= span.start || stage == SOMNO_STAGE_UNSCORED)
        continue;

      sleep.in_stage[stage] += somno_span_length (span);
      if (stage == SOMNO_STAGE_W)
        {
          awake_since_sleep += somno_span_length (span);
          continue;
        }

      /* Wake counts as an awakening, and as two shifts, only once sleep has followed it. */
      if (sleep.asleep == 0)
        sleep.period.start = span.start;
      else if (awake_since_sleep > 0)
        {
          sleep.awake_in_period += awake_since_sleep;
          sleep.n_awakenings++;
          sleep.n_shifts += 2;
        }
      else if (stage != previous)
        sleep.n_shifts++;

      if (stage == SOMNO_STAGE_R)
        add_rem (&sleep, span);
      sleep.asleep += somno_span_length (span);
      sleep.period.end = span.end;
      awake_since_sleep = 0;
      previous = stage;
    }

  sleep.awake_at_end = awake_since_sleep;
  return sleep;
}

static void
rate_quality (SomnoIndices *self)
{
  double latency_min = self->sleep_latency_min;
  double tst_h = self->tst_min / 60;
  double efficiency_pct = self->sleep_efficiency_pct;
  double waso_min = self->waso_min;
  const struct
  {
    double value;
    int points;
  } parts[SOMNO_N_QUALITY_PARTS] = {
    { latency_min, (latency_min > 15) + (latency_min > 30) + (latency_min > 60) },
    { tst_h, (tst_h <= 7) + (tst_h < 6) + (tst_h < 5) },
    { efficiency_pct, (efficiency_pct < 85) + (efficiency_pct < 75) + (efficiency_pct < 65) },
    { waso_min, (waso_min > 20) + (waso_min > 40) + (waso_min > 60) },
  };
  double total = 0;

  for (guint i = 0; i < SOMNO_N_QUALITY_PARTS; i++)
    {
      self->quality_points[i] = isnan (parts[i].value) ? NAN : parts[i].points;
      total += self->quality_points[i];
    }

  self->quality_index =
      BEST_QUALITY_INDEX * (1 - total / (SOMNO_N_QUALITY_PARTS * WORST_POINTS_PER_PART));
}

void
somno_indices_measure_sleep (SomnoIndices *self, const SomnoScoring *scoring)
{
  Sleep sleep = self->staged ? follow_stages (scoring, self->span) : (Sleep){ 0 };
  SomnoTime in_bed = somno_span_length (self->span);
  SomnoTime scored = sleep.asleep + sleep.in_stage[SOMNO_STAGE_W];
  double period = (double) (sleep.asleep + sleep.awake_in_period);
  double sleep_h = (double) sleep.asleep / SOMNO_HOUR;

  /* Multiplying by one of these leaves a value alone where it applies. */
  double if_staged = scored > 0 ? 1 : NAN;
  double if_slept = sleep.asleep > 0 ? 1 : NAN;
  double if_rem = sleep.n_rem_periods > 0 ? 1 : NAN;

  self->trt_min = in_bed > 0 ? somno_indices_minutes (in_bed) : NAN;
  self->tst_min = if_staged * somno_indices_minutes (sleep.asleep);
  self->staged_min = if_staged * somno_indices_minutes (scored);
  self->unscored_min = if_staged * somno_indices_minutes (in_bed - scored);
  self->sleep_efficiency_pct =
      if_staged * somno_ratio (100.0 * (double) sleep.asleep, (double) scored);
  self->sleep_latency_min =
      if_slept * somno_indices_minutes (sleep.period.start - self->span.start);
  self->rem_latency_min = if_rem * somno_indices_minutes (sleep.rem.start - sleep.period.start);
  self->waso_min = if_slept * somno_indices_minutes (sleep.awake_in_period + sleep.awake_at_end);

  self->sleep_period_min = if_slept * somno_indices_minutes (somno_span_length (sleep.period));
  self->wake_in_period_pct = somno_ratio (100.0 * (double) sleep.awake_in_period, period);
  self->stage_shifts_per_h = somno_ratio (sleep.n_shifts, sleep_h);
  self->awakenings = if_slept * sleep.n_awakenings;
  self->awakenings_per_h = somno_ratio (sleep.n_awakenings, sleep_h);
  self->rem_periods = if_slept * sleep.n_rem_periods;

  for (SomnoStage stage = SOMNO_STAGE_W; stage <= SOMNO_STAGE_R; stage++)
    {
      double hundredfold = 100.0 * (double) sleep.in_stage[stage];

      self->stage_min[stage] = if_staged * somno_indices_minutes (sleep.in_stage[stage]);
      self->stage_pct[stage] = somno_ratio (hundredfold, (double) sleep.asleep);
      self->stage_period_pct[stage] = somno_ratio (hundredfold, period);
    }
  self->stage_pct[SOMNO_STAGE_W] = NAN;
  self->stage_period_pct[SOMNO_STAGE_W] = self->wake_in_period_pct;

  rate_quality (self);
}
