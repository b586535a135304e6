#include "core/model/beats/somno-beats-inputs.h"

#include <glib/gi18n.h>

#include "core/measure/somno-heartbeats.h"
#include "core/measure/somno-trends.h"

/* Sinus beats are joined by a line across a hole of up to this long. */
#define MAX_HOLE_S 8
#define MIN_KNOWN_S 15 /* of a minute */

#define MEAN_REACH (150 * SOMNO_BEATS_RATE_HZ)
#define SLOPE_LAG (4 * SOMNO_BEATS_RATE_HZ)

/* The sizes that count as 1. Larger values are compressed. */
#define INTERVAL_UNIT 0.06f
#define VARIABILITY_UNIT 0.035f
#define VARIABILITY_FLOOR 0.01f /* the timing error of an ECG at 100 Hz */
#define SPO2_UNIT_PCT 1.5f
#define SPO2_SLOPE_UNIT_PCT 1.0f

#define MIN_SPO2_PCT 50
#define MAX_SPO2_PCT 100.5

/* A night as it was read. */
typedef struct
{
  SomnoHeartbeats *heartbeats;
  GArray *spo2_pct; /* a float for each second, or NULL */
} Signals;

static void
signals_clear (Signals *self)
{
  g_clear_pointer (&self->heartbeats, somno_heartbeats_unref);
  g_clear_pointer (&self->spo2_pct, g_array_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Signals, signals_clear)

static gboolean
are_beats_in_order (const SomnoArray *times, const SomnoArray *intervals)
{
  const double *times_s = times->data;

  for (gsize i = 0; i < times->n_values; i++)
    if (!isfinite (times_s[i]) || (i > 0 && times_s[i] < times_s[i - 1]))
      return FALSE;

  return times->n_values == intervals->n_values;
}

static gboolean
read_table (Signals *self, const SomnoNight *night, GError **error)
{
  g_autoptr (SomnoSafetensors) table = somno_night_open_table (night, error);
  const SomnoArray *times, *intervals, *spo2;

  if (table == NULL
      || !(times = somno_safetensors_require (table, "beat_time", SOMNO_ARRAY_F64, 1, error))
      || !(intervals = somno_safetensors_require (table, "rr", SOMNO_ARRAY_F32, 1, error)))
    return FALSE;

  if (!are_beats_in_order (times, intervals))
    {
      g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_DAMAGED,
                   _ ("The beats in “%s” are not in order, each with its interval."), night->path);
      return FALSE;
    }

  self->heartbeats = somno_heartbeats_new (times->data, intervals->data, times->n_values);
  if (somno_safetensors_lookup (table, "spo2") == NULL)
    return TRUE;

  spo2 = somno_safetensors_require (table, "spo2", SOMNO_ARRAY_F32, 1, error);
  if (spo2 == NULL)
    return FALSE;

  self->spo2_pct = g_array_new (FALSE, FALSE, sizeof (float));
  g_array_append_vals (self->spo2_pct, spo2->data, spo2->n_values);
  return TRUE;
}

static gboolean
read_recording (Signals *self, const SomnoNight *night, gboolean with_spo2,
                const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoRecording) recording = somno_night_open_recording (night, error);

  return recording != NULL
         && (self->heartbeats = somno_heartbeats_detect (recording, progress, error))
         && (!with_spo2 || (self->spo2_pct = somno_trends_read_spo2 (recording, error)));
}

/* Samples the log interval, and the size of its steps, between each two sinus beats. */
static void
sample_beats (const SomnoHeartbeats *heartbeats, double origin_s, gsize n_samples, float *level,
              float *step)
{
  const SomnoBeat *last = NULL;
  float last_level = 0, last_step = 0;

  for (gsize i = 0; i < n_samples; i++)
    level[i] = step[i] = NAN;

  for (guint b = 0; b < heartbeats->n_beats; b++)
    {
      const SomnoBeat *beat = &heartbeats->beats[b];
      gboolean is_joined = last != NULL && beat->time_s - last->time_s <= MAX_HOLE_S;
      float beat_level, beat_step;

      if (!beat->sinus)
        continue;

      beat_level = logf (beat->interval_s);
      beat_step = is_joined ? fabsf (beat_level - last_level) : last_step;
      if (is_joined)
        {
          double from = (last->time_s - origin_s) * SOMNO_BEATS_RATE_HZ - 0.5;
          double to = (beat->time_s - origin_s) * SOMNO_BEATS_RATE_HZ - 0.5;

          for (gsize i = CLAMP (ceil (from), 0, n_samples); i < n_samples && i < to; i++)
            {
              float share = (i - from) / (to - from);

              level[i] = last_level + share * (beat_level - last_level);
              step[i] = last_step + share * (beat_step - last_step);
            }
        }

      last = beat;
      last_level = beat_level;
      last_step = beat_step;
    }
}

/* Writes each known value's distance from the mean around it to every @stride-th of @inputs. */
static void
write_deviations (const float *values, gsize n_values, float unit, float *inputs, guint stride)
{
  double sum = 0;
  gsize count = 0;

  for (gsize ahead = 0; ahead < n_values + MEAN_REACH; ahead++)
    {
      gsize centre = ahead - MEAN_REACH;

      if (ahead < n_values && isfinite (values[ahead]))
        {
          sum += values[ahead];
          count++;
        }

      if (ahead >= MEAN_REACH && isfinite (values[centre]))
        inputs[centre * stride] = asinhf ((values[centre] - sum / count) / unit);

      if (ahead >= 2 * MEAN_REACH && isfinite (values[centre - MEAN_REACH]))
        {
          sum -= values[centre - MEAN_REACH];
          count--;
        }
    }
}

/* Returns: whether any minute is known */
static gboolean
write_heart (SomnoBeatsInputs *self, const SomnoHeartbeats *heartbeats, double origin_s,
             guint8 *is_known)
{
  gsize n_samples = (gsize) self->n_minutes * SOMNO_BEATS_PER_MINUTE;
  g_autofree float *level = g_new (float, n_samples);
  g_autofree float *step = g_new (float, n_samples);
  gboolean any_known = FALSE;

  sample_beats (heartbeats, origin_s, n_samples, level, step);
  write_deviations (level, n_samples, INTERVAL_UNIT, self->values + SOMNO_BEATS_INTERVAL,
                    self->n_inputs);

  for (gsize minute = 0; minute < self->n_minutes; minute++)
    {
      guint n_known = 0;

      for (gsize i = minute * SOMNO_BEATS_PER_MINUTE; i < (minute + 1) * SOMNO_BEATS_PER_MINUTE;
           i++)
        if (isfinite (step[i]))
          {
            self->values[i * self->n_inputs + SOMNO_BEATS_VARIABILITY] =
                logf ((step[i] + VARIABILITY_FLOOR) / VARIABILITY_UNIT);
            n_known++;
          }

      is_known[minute] = n_known >= MIN_KNOWN_S * SOMNO_BEATS_RATE_HZ;
      any_known |= is_known[minute];
    }

  return any_known;
}

static float
get_spo2_pct (const GArray *spo2_pct, double time_s)
{
  float value;

  if (spo2_pct == NULL || time_s < 0 || time_s >= spo2_pct->len)
    return NAN;

  value = g_array_index (spo2_pct, float, (gsize) time_s);
  return value >= MIN_SPO2_PCT && value <= MAX_SPO2_PCT ? value : NAN;
}

static void
write_spo2 (SomnoBeatsInputs *self, const GArray *spo2_pct, double origin_s)
{
  gsize n_samples = (gsize) self->n_minutes * SOMNO_BEATS_PER_MINUTE;
  g_autofree float *sampled = g_new (float, n_samples);

  for (gsize i = 0; i < n_samples; i++)
    {
      float *inputs = self->values + i * self->n_inputs;

      sampled[i] = get_spo2_pct (spo2_pct, origin_s + (i + 0.5) / SOMNO_BEATS_RATE_HZ);
      inputs[SOMNO_BEATS_SPO2_MISSING] = isnan (sampled[i]);
      self->has_spo2 |= isfinite (sampled[i]);

      if (i >= SLOPE_LAG && isfinite (sampled[i] - sampled[i - SLOPE_LAG]))
        inputs[SOMNO_BEATS_SPO2_SLOPE] =
            asinhf ((sampled[i] - sampled[i - SLOPE_LAG]) / SPO2_SLOPE_UNIT_PCT);
    }

  write_deviations (sampled, n_samples, SPO2_UNIT_PCT, self->values + SOMNO_BEATS_SPO2,
                    self->n_inputs);
}

static GBytes *
make_inputs (const SomnoNight *night, const Signals *signals, guint n_inputs, GError **error)
{
  gsize n_values = (gsize) night->n_steps * SOMNO_BEATS_PER_MINUTE * n_inputs;
  gsize size = sizeof (SomnoBeatsInputs) + n_values * sizeof (float) + night->n_steps;
  g_autofree SomnoBeatsInputs *self = g_malloc0 (size);
  guint8 *is_known = (guint8 *) (self->values + n_values);
  double origin_s = somno_time_to_s (night->origin);

  self->n_minutes = night->n_steps;
  self->n_inputs = n_inputs;
  self->is_known = is_known;

  if (!write_heart (self, signals->heartbeats, origin_s, is_known))
    {
      g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_MISSING_INPUT,
                   _ ("“%s” has no ECG with a minute of readable heartbeats."), night->name);
      return NULL;
    }

  if (n_inputs == SOMNO_BEATS_N_INPUTS)
    write_spo2 (self, signals->spo2_pct, origin_s);

  return g_bytes_new_take (g_steal_pointer (&self), size);
}

const SomnoBeatsInputs *
somno_beats_inputs_get (const SomnoNight *night, guint n_inputs, const SomnoProgress *progress,
                        GError **error)
{
  gboolean with_spo2 = n_inputs == SOMNO_BEATS_N_INPUTS;
  const char *key = with_spo2 ? "beats-spo2" : "beats";
  GBytes *bytes = somno_night_look_up (night, key);

  if (bytes == NULL)
    {
      g_auto (Signals) signals = { 0 };

      if (night->is_table ? !read_table (&signals, night, error)
                          : !read_recording (&signals, night, with_spo2, progress, error))
        return NULL;

      bytes = make_inputs (night, &signals, n_inputs, error);
      if (bytes == NULL)
        return NULL;

      somno_night_keep (night, key, bytes);
    }

  return g_bytes_get_data (bytes, NULL);
}
