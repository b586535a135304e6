#include "core/measure/somno-heartbeats.h"

#include "core/measure/somno-measurement.h"
#include "core/measure/somno-r-peaks.h"
#include "core/signal/somno-stats.h"

#define MIN_INTERVAL_S 0.25
#define MAX_INTERVAL_S 2.5

/* A normal interval lies within this share of the median of its neighbours. */
#define NORMAL_TOLERANCE 0.2
#define NEIGHBOURS 3

/* Of that median. The vagus can slow a heart this much at once; a missed beat gives 2. */
#define MAX_SLOWING 1.65

/* Of a lead's beats. Even atrial fibrillation has more; spikes at random times have fewer. */
#define MIN_NORMAL_SHARE 0.35

/* A lead whose normal beats cover this much of the night ends the search for a better one. */
#define GOOD_COVERAGE 0.9

#define STRETCH (10 * SOMNO_MINUTE)

static void
mark_normal_beats (SomnoHeartbeats *self)
{
  g_autofree float *intervals_s = g_new (float, self->n_beats);

  for (guint i = 0; i < self->n_beats; i++)
    intervals_s[i] = self->beats[i].interval_s;

  for (guint i = 0; i < self->n_beats; i++)
    {
      guint first = i > NEIGHBOURS ? i - NEIGHBOURS : 0;
      guint end = MIN (i + NEIGHBOURS + 1, self->n_beats);
      double typical_s = somno_median (intervals_s + first, end - first);
      double shortest_s = (1 - NORMAL_TOLERANCE) * typical_s;
      SomnoBeat *beat = &self->beats[i];

      /* The interval after a premature beat begins at that beat, whatever its length. */
      gboolean follows_premature = i > 0 && intervals_s[i - 1] < shortest_s;

      beat->sinus = !follows_premature && beat->interval_s >= shortest_s
                    && beat->interval_s <= MAX_SLOWING * typical_s;
      beat->normal = beat->sinus && beat->interval_s <= (1 + NORMAL_TOLERANCE) * typical_s;
    }
}

SomnoHeartbeats *
somno_heartbeats_new (const double *times_s, const float *intervals_s, guint n_beats)
{
  SomnoHeartbeats *self = g_atomic_rc_box_new0 (SomnoHeartbeats);

  self->beats = g_new (SomnoBeat, n_beats);
  self->n_beats = n_beats;

  for (guint i = 0; i < n_beats; i++)
    {
      double interval_s = i > 0 ? times_s[i] - times_s[i - 1] : NAN;

      if (intervals_s != NULL)
        interval_s = intervals_s[i];
      if (interval_s < MIN_INTERVAL_S || interval_s > MAX_INTERVAL_S)
        interval_s = NAN;

      self->beats[i] = (SomnoBeat){ .time_s = times_s[i], .interval_s = interval_s, .height = NAN };
    }

  mark_normal_beats (self);
  return self;
}

static SomnoHeartbeats *
detect_in_lead (SomnoRecording *recording, const SomnoDerivation *lead,
                const SomnoProgress *progress, GError **error)
{
  g_autoptr (GArray) times_s = g_array_new (FALSE, FALSE, sizeof (double));
  g_autoptr (GArray) heights = g_array_new (FALSE, FALSE, sizeof (float));
  SomnoTime duration = somno_recording_get_duration (recording);
  SomnoHeartbeats *self;

  for (SomnoTime start = 0; start < duration; start += STRETCH)
    {
      SomnoSpan own = { start, MIN (start + STRETCH, duration) };
      g_auto (SomnoStretch) ecg = { 0 };

      if (!somno_progress_report (progress, (double) start / duration, error)
          || !somno_stretch_read (&ecg, recording, lead, own, SOMNO_R_PEAKS_MARGIN,
                                  SOMNO_R_PEAKS_WORK_RATE_HZ, error))
        return NULL;

      somno_r_peaks_find (&ecg, times_s, heights);
    }

  self = somno_heartbeats_new ((const double *) times_s->data, NULL, times_s->len);
  self->channel = g_strdup (lead->label);
  self->lead = *lead;
  for (guint i = 0; i < self->n_beats; i++)
    self->beats[i].height = g_array_index (heights, float, i);
  return self;
}

/* The time that the normal beats cover; 0 when the peaks keep no heart's rhythm. */
static double
measure_normal_s (const SomnoHeartbeats *self)
{
  double normal_s = 0;
  guint n_normal = 0;

  for (guint i = 0; i < self->n_beats; i++)
    if (self->beats[i].normal)
      {
        normal_s += self->beats[i].interval_s;
        n_normal++;
      }

  return n_normal >= MIN_NORMAL_SHARE * self->n_beats ? normal_s : 0;
}

static gpointer
detect_in_best_lead (SomnoRecording *recording, gconstpointer arguments,
                     const SomnoProgress *progress, GError **error)
{
  g_autoptr (GArray) leads = somno_derivations_find (recording, SOMNO_ROLE_ECG);
  g_autoptr (SomnoHeartbeats) best = somno_heartbeats_new (NULL, NULL, 0);
  double good_s = GOOD_COVERAGE * somno_time_to_s (somno_recording_get_duration (recording));

  for (guint i = 0; i < leads->len && measure_normal_s (best) < good_s; i++)
    {
      const SomnoDerivation *lead = &g_array_index (leads, SomnoDerivation, i);
      SomnoProgress part =
          somno_progress_part (progress, (double) i / leads->len, (i + 1.0) / leads->len);
      g_autoptr (SomnoHeartbeats) found = NULL;

      if (lead->rate_hz < SOMNO_R_PEAKS_MIN_RATE_HZ)
        continue;

      found = detect_in_lead (recording, lead, &part, error);
      if (found == NULL)
        return NULL;

      if (measure_normal_s (found) > measure_normal_s (best))
        {
          somno_heartbeats_unref (best);
          best = g_steal_pointer (&found);
        }
    }

  return g_steal_pointer (&best);
}

static void
clear (gpointer data)
{
  SomnoHeartbeats *self = data;

  g_free (self->beats);
  g_free (self->channel);
}

void
somno_heartbeats_unref (SomnoHeartbeats *self)
{
  g_atomic_rc_box_release_full (self, clear);
}

SomnoHeartbeats *
somno_heartbeats_detect (SomnoRecording *recording, const SomnoProgress *progress, GError **error)
{
  static const SomnoMeasurement kind = { "heartbeats", detect_in_best_lead, clear };

  return somno_measurement_obtain (&kind, recording, NULL, NULL, progress, error);
}

guint
somno_heartbeats_find (const SomnoHeartbeats *self, double time_s)
{
  guint low = 0;
  guint high = self->n_beats;

  while (low < high)
    {
      guint middle = low + (high - low) / 2;

      if (self->beats[middle].time_s < time_s)
        low = middle + 1;
      else
        high = middle;
    }

  return low;
}

/* Counts each sinus interval by how much of it lies between the two times. */
static float
measure_rate_bpm (const SomnoHeartbeats *self, double start_s, double end_s)
{
  double n_beats = 0;
  double covered_s = 0;

  for (guint i = somno_heartbeats_find (self, start_s);
       i < self->n_beats && self->beats[i].time_s < end_s + MAX_INTERVAL_S; i++)
    {
      const SomnoBeat *beat = &self->beats[i];
      double inside_s = MIN (beat->time_s, end_s) - MAX (beat->time_s - beat->interval_s, start_s);

      if (beat->sinus && inside_s > 0)
        {
          n_beats += inside_s / beat->interval_s;
          covered_s += inside_s;
        }
    }

  return covered_s > (end_s - start_s) / 4 ? 60 * n_beats / covered_s : NAN;
}

void
somno_heartbeats_get_rate (const SomnoHeartbeats *self, SomnoSpan span, gsize n_steps,
                           float *rate_bpm)
{
  double start_s = somno_time_to_s (span.start);
  double step_s = somno_time_to_s (somno_span_length (span)) / n_steps;

  for (gsize i = 0; i < n_steps; i++)
    rate_bpm[i] = measure_rate_bpm (self, start_s + i * step_s, start_s + (i + 1) * step_s);
}
