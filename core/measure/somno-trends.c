#include "core/measure/somno-trends.h"

#include "core/measure/somno-frames.h"
#include "core/measure/somno-heartbeats.h"
#include "core/measure/somno-measurement.h"
#include "core/measure/somno-oximetry.h"
#include "core/signal/somno-stats.h"

#define LOWEST_PULSE_BPM 25
#define HIGHEST_PULSE_BPM 240

typedef struct
{
  GArray *values;
  SomnoDerivation source; /* all zero unless the values were read from a channel */
  guint8 *faults;         /* of an oximeter's seconds */
} Trend;

static void
clean_spo2 (Trend *trend)
{
  trend->faults = g_realloc (trend->faults, trend->values->len + 1);
  somno_oximetry_clean ((float *) trend->values->data, trend->faults, trend->values->len);
}

static void
clean_pulse (Trend *trend)
{
  float *values = (float *) trend->values->data;

  for (guint i = 0; i < trend->values->len; i++)
    if (values[i] < LOWEST_PULSE_BPM || values[i] > HIGHEST_PULSE_BPM)
      values[i] = NAN;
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
  g_free (((Trend *) trend)->faults);
}

/* Takes the first channel of @role that has any reading; failing that, the last. */
static Trend *
read_trend (SomnoRecording *recording, SomnoRole role, void (*clean) (Trend *trend), GError **error)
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
        {
          g_free (trend.faults);
          return NULL;
        }

      clean (&trend);
    }

  return g_atomic_rc_box_dup (sizeof trend, &trend);
}

static gpointer
measure_spo2 (SomnoRecording *recording, gconstpointer arguments, const SomnoProgress *progress,
              GError **error)
{
  return read_trend (recording, SOMNO_ROLE_SPO2, clean_spo2, error);
}

static const SomnoMeasurement spo2_kind = { "spo2", measure_spo2, clear_trend };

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
  return obtain_values (&spo2_kind, recording, source, NULL, error);
}

gboolean
somno_trends_read_spo2_faults (SomnoRecording *recording, guint8 *faults, guint n_seconds,
                               GError **error)
{
  Trend *trend = somno_measurement_obtain (&spo2_kind, recording, NULL, NULL, NULL, error);

  if (trend == NULL)
    return FALSE;

  for (guint s = 0; s < n_seconds; s++)
    faults[s] = s < trend->values->len ? trend->faults[s] : SOMNO_FAULT_MISSING;
  g_atomic_rc_box_release_full (trend, clear_trend);
  return TRUE;
}

GArray *
somno_trends_read_heart_rate (SomnoRecording *recording, const SomnoProgress *progress,
                              GError **error)
{
  static const SomnoMeasurement kind = { "heart-rate", measure_heart_rate, clear_trend };

  return obtain_values (&kind, recording, NULL, progress, error);
}
