#include "core/measure/somno-trends.h"

#include "core/measure/somno-frames.h"
#include "core/measure/somno-heartbeats.h"
#include "core/measure/somno-measurement.h"
#include "core/signal/somno-stats.h"

#define LOWEST_PULSE_BPM 25
#define HIGHEST_PULSE_BPM 240

/* Blood does not lose this much in a second, nor lose the smaller amount and regain it at once. */
#define IMPOSSIBLE_FALL_PCT 10
#define IMPOSSIBLE_FALL_LASTS_S 60
#define SPIKE_PCT 3
#define SPIKE_LASTS_S 3

/* Beside a dropout, a reading that changes this much a second is the probe's doing. */
#define SLIDE_PCT 1.5
#define MIN_READING_S 10

typedef struct
{
  GArray *values;
  SomnoDerivation source; /* all zero unless the values were read from a channel */
} Trend;

static void
forget (float *values, gsize first, gsize after)
{
  for (gsize i = first; i < after; i++)
    values[i] = NAN;
}

static void
forget_outside (GArray *trend, double lowest, double highest)
{
  float *values = (float *) trend->data;

  for (guint i = 0; i < trend->len; i++)
    if (values[i] < lowest || values[i] > highest)
      values[i] = NAN;
}

static void
forget_jumps (float *spo2, gsize n_seconds)
{
  for (gsize t = 1; t < n_seconds; t++)
    {
      float before = spo2[t - 1];
      float fall = before - spo2[t];
      gsize after = t + 1;

      if (fall >= IMPOSSIBLE_FALL_PCT)
        {
          while (after < MIN (t + IMPOSSIBLE_FALL_LASTS_S, n_seconds)
                 && !(spo2[after] > before - fall / 2))
            after++;
          forget (spo2, t, after);
        }
      else if (fall >= SPIKE_PCT - 0.1)
        {
          while (after < MIN (t + SPIKE_LASTS_S, n_seconds) && spo2[after] < before - fall / 2)
            after++;
          if (after < n_seconds && spo2[after] - spo2[after - 1] >= SPIKE_PCT - 0.1)
            forget (spo2, t, after);
        }
    }
}

static void
forget_slides (float *spo2, gsize n_seconds)
{
  for (gsize start = 0, end; start < n_seconds; start = end + 1)
    {
      gsize first = start;
      gsize after;

      for (end = start; end < n_seconds && !isnan (spo2[end]);)
        end++;

      after = end;
      while (start > 0 && first + 1 < after && spo2[first + 1] - spo2[first] >= SLIDE_PCT)
        first++;
      while (end < n_seconds && first + 1 < after && spo2[after - 2] - spo2[after - 1] >= SLIDE_PCT)
        after--;
      if (after - first < MIN (MIN_READING_S, n_seconds))
        first = after;

      forget (spo2, start, first);
      forget (spo2, after, end);
    }
}

static void
clean_spo2 (GArray *trend)
{
  float *spo2 = (float *) trend->data;

  /* Some systems store a fraction. */
  if (somno_quantile (spo2, trend->len, 0.99) < 1.01)
    for (guint i = 0; i < trend->len; i++)
      spo2[i] *= 100;

  forget_outside (trend, SOMNO_LOWEST_SPO2_PCT, SOMNO_HIGHEST_SPO2_PCT);
  forget_jumps (spo2, trend->len);
  forget_slides (spo2, trend->len);
}

static void
clean_pulse (GArray *trend)
{
  forget_outside (trend, LOWEST_PULSE_BPM, HIGHEST_PULSE_BPM);
}

static gboolean
has_values (const GArray *trend)
{
  return !isnan (somno_mean ((const float *) trend->data, trend->len));
}

static void
clear_trend (gpointer trend)
{
  g_array_unref (((Trend *) trend)->values);
}

/* Takes the first channel of @role that has any reading; failing that, the last. */
static Trend *
read_trend (SomnoRecording *recording, SomnoRole role, void (*clean) (GArray *trend),
            GError **error)
{
  const SomnoFraming framing = { .rate_hz = 1, .func = somno_frame_median };
  g_autoptr (GArray) derivations = somno_derivations_find (recording, role);
  Trend trend = { g_array_new (FALSE, FALSE, sizeof (float)) };

  for (guint i = 0; i < derivations->len && !has_values (trend.values); i++)
    {
      g_array_unref (trend.values);
      trend.source = g_array_index (derivations, SomnoDerivation, i);
      trend.values = somno_frames_read (&trend.source, recording, &framing, NULL, error);
      if (trend.values == NULL)
        return NULL;

      clean (trend.values);
    }

  return g_atomic_rc_box_dup (sizeof trend, &trend);
}

static gpointer
measure_spo2 (SomnoRecording *recording, gconstpointer arguments, const SomnoProgress *progress,
              GError **error)
{
  return read_trend (recording, SOMNO_ROLE_SPO2, clean_spo2, error);
}

static gpointer
measure_heart_rate (SomnoRecording *recording, gconstpointer arguments,
                    const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoHeartbeats) heartbeats = somno_heartbeats_detect (recording, progress, error);
  guint n_seconds = (guint) (somno_recording_get_duration (recording) / SOMNO_SECOND);
  Trend *trend;

  if (heartbeats == NULL)
    return NULL;
  if (heartbeats->n_beats == 0 || n_seconds == 0)
    return read_trend (recording, SOMNO_ROLE_PULSE, clean_pulse, error);

  trend = g_atomic_rc_box_new0 (Trend);
  trend->values = g_array_set_size (g_array_new (FALSE, FALSE, sizeof (float)), n_seconds);
  somno_heartbeats_get_rate (heartbeats, (SomnoSpan){ 0, n_seconds * SOMNO_SECOND }, n_seconds,
                             (float *) trend->values->data);
  return trend;
}

static GArray *
obtain_values (const SomnoMeasurement *kind, SomnoRecording *recording, SomnoDerivation *source,
               const SomnoProgress *progress, GError **error)
{
  Trend *trend = somno_measurement_obtain (kind, recording, NULL, NULL, progress, error);
  GArray *values;

  if (trend == NULL)
    return NULL;

  if (source != NULL)
    *source = trend->source;
  values = g_array_ref (trend->values);
  g_atomic_rc_box_release_full (trend, clear_trend);
  return values;
}

GArray *
somno_trends_read_spo2 (SomnoRecording *recording, GError **error)
{
  return somno_trends_read_spo2_with_source (recording, NULL, error);
}

GArray *
somno_trends_read_spo2_with_source (SomnoRecording *recording, SomnoDerivation *source,
                                    GError **error)
{
  static const SomnoMeasurement kind = { "spo2", measure_spo2, clear_trend };

  return obtain_values (&kind, recording, source, NULL, error);
}

GArray *
somno_trends_read_heart_rate (SomnoRecording *recording, const SomnoProgress *progress,
                              GError **error)
{
  static const SomnoMeasurement kind = { "heart-rate", measure_heart_rate, clear_trend };

  return obtain_values (&kind, recording, NULL, progress, error);
}
