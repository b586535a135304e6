/* The time-domain measures of the Task Force of the ESC and NASPE (1996). */

#include "core/measure/somno-hrv.h"

#define MIN_INTERVALS 20
#define RUN_BEATS 10
#define NN50_S 0.05

typedef struct
{
  guint n_intervals;
  double covered_s;
  guint n_normal;
  double normal_sum_s;
  double normal_squares;
  guint n_differences;
  guint n_large_differences;
  double difference_squares;
  double lowest_bpm; /* 0 before the first run */
  double highest_bpm;
  guint last_index;
  guint run_length; /* of the normal beats in a row that end at the last one added */
} Sums;

static void
add_run (Sums *sums, const SomnoBeat *first)
{
  double run_s = 0;
  double rate_bpm;

  for (guint i = 0; i < RUN_BEATS; i++)
    run_s += first[i].interval_s;

  rate_bpm = 60 * RUN_BEATS / run_s;
  sums->lowest_bpm = sums->lowest_bpm > 0 ? MIN (sums->lowest_bpm, rate_bpm) : rate_bpm;
  sums->highest_bpm = MAX (sums->highest_bpm, rate_bpm);
}

static void
add_beat (Sums *sums, const SomnoBeat *beats, guint index)
{
  double interval_s = beats[index].interval_s;

  if (isnan (interval_s))
    return;

  sums->n_intervals++;
  sums->covered_s += interval_s;
  if (!beats[index].normal)
    return;

  sums->run_length = index == sums->last_index + 1 ? sums->run_length + 1 : 1;
  sums->last_index = index;
  sums->n_normal++;
  sums->normal_sum_s += interval_s;
  sums->normal_squares += interval_s * interval_s;

  if (sums->run_length >= 2)
    {
      double difference_s = interval_s - beats[index - 1].interval_s;

      sums->n_differences++;
      sums->n_large_differences += fabs (difference_s) > NN50_S;
      sums->difference_squares += difference_s * difference_s;
    }

  if (sums->run_length >= RUN_BEATS)
    add_run (sums, &beats[index + 1 - RUN_BEATS]);
}

static SomnoHrv
finish (const Sums *sums)
{
  SomnoHrv hrv = { sums->covered_s / 60, NAN, NAN, NAN, NAN, NAN, NAN };

  if (sums->n_intervals >= MIN_INTERVALS)
    hrv.mean_bpm = 60 * sums->n_intervals / sums->covered_s;

  if (sums->n_intervals >= MIN_INTERVALS && sums->lowest_bpm > 0)
    {
      hrv.lowest_bpm = sums->lowest_bpm;
      hrv.highest_bpm = sums->highest_bpm;
    }

  if (sums->n_differences >= MIN_INTERVALS)
    {
      double spread =
          sums->normal_squares - sums->normal_sum_s * sums->normal_sum_s / sums->n_normal;

      hrv.sdnn_ms = 1000 * sqrt (MAX (spread, 0) / (sums->n_normal - 1));
      hrv.rmssd_ms = 1000 * sqrt (sums->difference_squares / sums->n_differences);
      hrv.pnn50_pct = 100.0 * sums->n_large_differences / sums->n_differences;
    }

  return hrv;
}

static guint
find_beat (const SomnoHeartbeats *heartbeats, SomnoTime time)
{
  return somno_heartbeats_find (heartbeats, somno_time_to_s (time));
}

/* Returns: for each beat, whether it lies in an artifact of its lead or of all channels */
static guint8 *
mark_artifacts (const SomnoHeartbeats *heartbeats, const SomnoScoring *scoring)
{
  guint8 *in_artifact = g_new0 (guint8, heartbeats->n_beats);

  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);
      guint end;

      if (event->type != SOMNO_EVENT_ARTIFACT || !somno_event_counts (event)
          || (event->channel != NULL && g_strcmp0 (event->channel, heartbeats->channel) != 0))
        continue;

      end = find_beat (heartbeats, event->span.end);
      for (guint beat = find_beat (heartbeats, event->span.start); beat < end; beat++)
        in_artifact[beat] = TRUE;
    }

  return in_artifact;
}

SomnoNightHrv
somno_hrv_measure_night (const SomnoHeartbeats *heartbeats, const SomnoScoring *scoring,
                         SomnoSpan in_bed)
{
  g_autofree guint8 *in_artifact = mark_artifacts (heartbeats, scoring);
  guint end = find_beat (heartbeats, in_bed.end);
  Sums night = { 0 }, sleep = { 0 }, stages[SOMNO_N_STAGES] = { 0 };
  SomnoNightHrv hrv;

  for (guint i = find_beat (heartbeats, in_bed.start); i < end; i++)
    {
      SomnoTime time = somno_time_from_s (heartbeats->beats[i].time_s);
      SomnoStage stage = somno_scoring_get_stage_at (scoring, time);

      if (in_artifact[i])
        continue;

      add_beat (&night, heartbeats->beats, i);
      if (somno_stage_is_sleep (stage))
        add_beat (&sleep, heartbeats->beats, i);
      if (stage != SOMNO_STAGE_UNSCORED)
        add_beat (&stages[stage], heartbeats->beats, i);
    }

  hrv.night = finish (&night);
  hrv.sleep = finish (&sleep);
  for (guint stage = 0; stage < SOMNO_N_STAGES; stage++)
    hrv.stages[stage] = finish (&stages[stage]);

  return hrv;
}
