/* Each second of an electrical signal is judged by itself. Other sensors are slow and of unknown
 * gain, and are judged by ten seconds at a time. */

#include "core/measure/somno-fault.h"

#include <glib/gi18n.h>

#include "core/base/somno-parallel.h"
#include "core/measure/somno-frames.h"

#define MIN_ELECTRICAL_RATE_HZ 32
#define SENSOR_WINDOW_S 10

#define FLAT_UV 0.5

/* Stored in larger steps than this, a muscle at rest is flat or flips between a few values. */
#define COARSE_STEP_UV 1
#define COARSE_N_STEPS 4

/* A value this near to the end of the channel's range, as a share of the range, is at the rail. */
#define RAIL_MARGIN 0.002

/* A clipped second has this share of its samples at its highest or lowest value. The range keeps
 * a quiet signal of a few steps from counting. */
#define CLIPPED_SHARE 0.2
#define MIN_CLIPPED_RANGE_UV 100

/* Hum must also be this share of the power, or any strong noise would pass as hum. */
#define MIN_HUM_SHARE 0.15

/* With hum this many times its limit, or this share of the power, the electrode is off the skin. */
#define LOOSE_HUM_FACTOR 5
#define LOOSE_HUM_SHARE 0.98

/* At a lower rate, hum folds down among the rhythms of sleep. */
#define MIN_HUM_RATE_HZ 100

/* Fast activity is what a straight line over this time each way fails to follow. */
#define FAST_LAG_S 0.01

/* The mean distance from the middle of the range, over half the range, is 1 for a square wave and
 * 0.64 for a sine. */
#define MIN_SQUARENESS 0.8
#define MIN_SENSOR_SQUARENESS 0.9
#define MIN_SQUARE_UV 10

/* A square wave spends at least this share of its time at each level. A lone breath in an apnea
 * also leaves nearly every sample at one end of the range. */
#define MIN_SHARE_AT_EACH_LEVEL 0.15

/* Behind an amplifier's filters a square wave sags. It still jumps by a good part of its range
 * within two lags, hardly moves otherwise, and unlike a train of spikes is slow to return. */
#define MIN_JUMP_SHARE 0.45
#define STILL_SHARE 0.07
#define MIN_STILL_TIME_SHARE 0.8
#define MIN_SAGGING_RMS_SHARE 0.2

/* RMS limits. Muscle and heart signals are fast and large when all is well. */
typedef struct
{
  SomnoRole role;
  double min_uv;
  double max_hum_uv;
  double max_uv;
  double max_fast_uv;
} Limits;

static const Limits LIMITS[] = {
  { SOMNO_ROLE_EEG, 1.2, 15, 150, 35 },          { SOMNO_ROLE_EOG, 0.6, 15, 250, 50 },
  { SOMNO_ROLE_CHIN_EMG, 0, 15, 500, INFINITY }, { SOMNO_ROLE_LEG_EMG, 0, 15, 500, INFINITY },
  { SOMNO_ROLE_ECG, 0, 150, 2500, INFINITY },
};

static const double MAINS_HZ[] = { 50, 60 };

typedef struct
{
  const Limits *limits;
  const SomnoChannel *channel;
  gsize second; /* in samples */
  gsize lag;
  float *waves;   /* a second of the sine and the cosine of each mains frequency */
  double step_uv; /* between two stored values, at least */
} Judge;

typedef struct
{
  float low, high;
  float mean; /* NaN with a gap */
} Range;

static Range
measure_range (const float *values, gsize n_values)
{
  float low = INFINITY, high = -INFINITY, sum = 0;

#pragma omp simd reduction(min : low) reduction(max : high) reduction(+ : sum)
  for (gsize i = 0; i < n_values; i++)
    {
      low = values[i] < low ? values[i] : low;
      high = values[i] > high ? values[i] : high;
      sum += values[i];
    }

  return (Range){ low, high, sum / n_values };
}

static double
measure_share_at_ends (const float *values, gsize n_values, Range range)
{
  int count = 0;

#pragma omp simd reduction(+ : count)
  for (gsize i = 0; i < n_values; i++)
    count += (values[i] == range.low) | (values[i] == range.high);

  /* Any signal has one sample at each end. */
  return (count - 2.0) / n_values;
}

static float *
make_waves (gsize second, double rate_hz)
{
  float *waves = g_new0 (float, 2 * G_N_ELEMENTS (MAINS_HZ) * second);

  for (gsize mains = 0; mains < G_N_ELEMENTS (MAINS_HZ); mains++)
    for (gsize i = 0; i < second && rate_hz >= MIN_HUM_RATE_HZ; i++)
      {
        /* A line at half the sampling rate would come out with twice its power. */
        double size = 2 * MAINS_HZ[mains] == rate_hz ? 1 / G_SQRT2 : 1;

        waves[2 * mains * second + i] = sin (2 * G_PI * MAINS_HZ[mains] * i / rate_hz);
        waves[(2 * mains + 1) * second + i] = size * cos (2 * G_PI * MAINS_HZ[mains] * i / rate_hz);
      }

  return waves;
}

/* The mean square of all of a second, and of its stronger mains line. */
static void
measure_power (const Judge *judge, const float *values, float mean, double *power, double *hum)
{
  gsize n = judge->second;
  const float *waves = judge->waves;
  float squares = 0, sin_50 = 0, cos_50 = 0, sin_60 = 0, cos_60 = 0;

#pragma omp simd reduction(+ : squares, sin_50, cos_50, sin_60, cos_60)
  for (gsize i = 0; i < n; i++)
    {
      float value = values[i] - mean;

      squares += value * value;
      sin_50 += value * waves[i];
      cos_50 += value * waves[n + i];
      sin_60 += value * waves[2 * n + i];
      cos_60 += value * waves[3 * n + i];
    }

  *power = squares / n;
  *hum = 2.0 * MAX (sin_50 * sin_50 + cos_50 * cos_50, sin_60 * sin_60 + cos_60 * cos_60) / n / n;

  *hum = MIN (*hum, *power);
}

static double
measure_fast_power (const Judge *judge, const float *values)
{
  gsize lag = judge->lag;
  gsize n_bends = judge->second - 2 * lag;
  float squares = 0;

#pragma omp simd reduction(+ : squares)
  for (gsize i = 0; i < n_bends; i++)
    {
      float bend = values[i + lag] - (values[i] + values[i + 2 * lag]) / 2;

      squares += bend * bend;
    }

  return squares / n_bends;
}

/* Whether a signal takes few enough values for its ends to be common by chance. */
static gboolean
is_coarse (const float *values, gsize n_values, Range range)
{
  const float min_steps = 16;

  for (gsize i = 1; i < n_values; i++)
    if (values[i] != values[i - 1]
        && fabsf (values[i] - values[i - 1]) * min_steps < range.high - range.low)
      return FALSE;

  return TRUE;
}

static double
measure_squareness (const float *values, gsize n_values, Range range)
{
  float middle = (range.low + range.high) / 2, sum = 0;

#pragma omp simd reduction(+ : sum)
  for (gsize i = 0; i < n_values; i++)
    sum += fabsf (values[i] - middle);

  return sum / n_values / (range.high - middle);
}

static gboolean
is_sagging_square (const Judge *judge, const float *values, Range range, double power)
{
  gsize lag = 2 * judge->lag;
  float size = range.high - range.low, still = STILL_SHARE * size, jump = 0;
  int n_still = 0;

  if (sqrt (power) < MIN_SAGGING_RMS_SHARE * size)
    return FALSE;

#pragma omp simd reduction(max : jump) reduction(+ : n_still)
  for (gsize i = lag; i < judge->second; i++)
    {
      float step = fabsf (values[i] - values[i - lag]);

      jump = step > jump ? step : jump;
      n_still += step < still;
    }

  return jump > MIN_JUMP_SHARE * size && n_still > MIN_STILL_TIME_SHARE * (judge->second - lag);
}

static gboolean
is_at_rail (const SomnoChannel *channel, float value)
{
  double margin = RAIL_MARGIN * fabs (channel->maximum - channel->minimum);

  return fabs (value - channel->minimum) < margin || fabs (value - channel->maximum) < margin;
}

static SomnoFault
judge_electrical (const Judge *judge, const float *values)
{
  const Limits *limits = judge->limits;
  Range range = measure_range (values, judge->second);
  double size = range.high - range.low;
  double power, hum;

  if (!isfinite (range.mean))
    return SOMNO_FAULT_MISSING;
  if (limits->min_uv == 0 && judge->step_uv > COARSE_STEP_UV
      && size < COARSE_N_STEPS * judge->step_uv && !is_at_rail (judge->channel, range.low))
    return SOMNO_FAULT_NONE;
  if (size < FLAT_UV)
    return is_at_rail (judge->channel, range.low) ? SOMNO_FAULT_RAILED : SOMNO_FAULT_FLAT;

  measure_power (judge, values, range.mean, &power, &hum);
  if (sqrt (hum) > limits->max_hum_uv && hum > LOOSE_HUM_SHARE * power)
    return SOMNO_FAULT_DISCONNECTED;
  if (size > MIN_SQUARE_UV && hum < power / 2 && !is_at_rail (judge->channel, range.high)
      && !is_at_rail (judge->channel, range.low)
      && (measure_squareness (values, judge->second, range) > MIN_SQUARENESS
          || (limits->min_uv > 0 && is_sagging_square (judge, values, range, power))))
    return SOMNO_FAULT_CALIBRATION;
  if (size > MIN_CLIPPED_RANGE_UV
      && measure_share_at_ends (values, judge->second, range) > CLIPPED_SHARE)
    return SOMNO_FAULT_CLIPPED;

  if (sqrt (power - hum) > limits->max_uv)
    return SOMNO_FAULT_NOISE;
  if (sqrt (power - hum) < limits->min_uv || sqrt (hum) > LOOSE_HUM_FACTOR * limits->max_hum_uv)
    return SOMNO_FAULT_DISCONNECTED;
  if (sqrt (hum) > limits->max_hum_uv && hum > MIN_HUM_SHARE * power)
    return SOMNO_FAULT_MAINS;

  /* A bend is up to twice as large as the hum that makes it. */
  if (isfinite (limits->max_fast_uv)
      && measure_fast_power (judge, values) - 4 * hum > limits->max_fast_uv * limits->max_fast_uv)
    return SOMNO_FAULT_NOISE;

  return SOMNO_FAULT_NONE;
}

/* A sensor of unknown gain is flat only when it does not move at all: less could be an apnea. */
static SomnoFault
judge_sensor (const Judge *judge, const float *samples, gsize n_samples)
{
  g_autofree float *values = g_new (float, n_samples + 1);
  gsize n_values = 0;
  Range range;

  for (gsize i = 0; i < n_samples; i++)
    if (!isnan (samples[i]))
      values[n_values++] = samples[i];
  if (n_values == 0)
    return SOMNO_FAULT_MISSING;

  range = measure_range (values, n_values);
  if (range.low == range.high)
    return is_at_rail (judge->channel, range.low) ? SOMNO_FAULT_RAILED : SOMNO_FAULT_FLAT;
  if (measure_squareness (values, n_values, range) > MIN_SENSOR_SQUARENESS)
    {
      if (is_at_rail (judge->channel, range.low) || is_at_rail (judge->channel, range.high))
        return SOMNO_FAULT_CLIPPED;
      if (fmin (range.mean - range.low, range.high - range.mean)
          > MIN_SHARE_AT_EACH_LEVEL * (range.high - range.low))
        return SOMNO_FAULT_CALIBRATION;
    }
  if (measure_share_at_ends (values, n_values, range) > CLIPPED_SHARE
      && !is_coarse (values, n_values, range))
    return SOMNO_FAULT_CLIPPED;

  return SOMNO_FAULT_NONE;
}

static void
judge_frame (const float *samples, gsize n_samples, float *frame, gpointer data)
{
  const Judge *judge = data;

  *frame = judge->limits != NULL ? judge_electrical (judge, samples)
                                 : judge_sensor (judge, samples, n_samples);
}

static const Limits *
find_limits (const SomnoDerivation *source)
{
  for (gsize i = 0; i < G_N_ELEMENTS (LIMITS); i++)
    if (LIMITS[i].role == source->role && source->rate_hz >= MIN_ELECTRICAL_RATE_HZ)
      return &LIMITS[i];

  return NULL;
}

gboolean
somno_faults_is_electrical (const SomnoDerivation *source)
{
  return find_limits (source) != NULL;
}

gboolean
somno_faults_find (SomnoRecording *recording, const SomnoDerivation *source, guint8 *faults,
                   guint n_seconds, const SomnoProgress *progress, GError **error)
{
  return somno_faults_find_from (recording, source, 0, faults, n_seconds, progress, error);
}

gboolean
somno_faults_find_from (SomnoRecording *recording, const SomnoDerivation *source,
                        guint first_second, guint8 *faults, guint n_seconds,
                        const SomnoProgress *progress, GError **error)
{
  gsize second = lround (source->rate_hz);
  g_autofree float *waves = make_waves (second, source->rate_hz);
  Judge judge = { find_limits (source), somno_recording_get_channel (recording, source->channel),
                  second, MAX (lround (FAST_LAG_S * source->rate_hz), 1), waves };
  guint frame_s = judge.limits != NULL ? 1 : SENSOR_WINDOW_S;
  gpointer tools[SOMNO_MAX_WORKERS];
  SomnoFraming framing = {
    .rate_hz = 1.0 / frame_s,
    .func = judge_frame,
    .tools = tools,
    .window = judge.limits != NULL ? second : 0,
    .span = { first_second * SOMNO_SECOND, somno_recording_get_duration (recording) },
  };
  g_autoptr (GArray) frames = NULL;

  judge.step_uv =
      fabs (judge.channel->maximum - judge.channel->minimum)
      / (g_str_has_prefix (somno_recording_get_format (recording), "BDF") ? 1 << 24 : 1 << 16);
  for (guint i = 0; i < SOMNO_MAX_WORKERS; i++)
    tools[i] = &judge;
  frames = somno_frames_read (source, recording, &framing, progress, error);
  if (frames == NULL)
    return FALSE;

  for (guint s = 0; s < n_seconds; s++)
    faults[s] = frames->len > 0
                    ? (guint8) g_array_index (frames, float, MIN (s / frame_s, frames->len - 1))
                    : SOMNO_FAULT_NONE;
  return TRUE;
}

const char *
somno_fault_get_title (SomnoFault fault)
{
  static const char *const titles[SOMNO_N_FAULTS] = {
    [SOMNO_FAULT_NONE] = NC_ ("signal quality", "Good"),
    [SOMNO_FAULT_MISSING] = NC_ ("signal quality", "Missing"),
    [SOMNO_FAULT_FLAT] = NC_ ("signal quality", "Flat"),
    [SOMNO_FAULT_CLIPPED] = NC_ ("signal quality", "Clipped"),
    [SOMNO_FAULT_MAINS] = NC_ ("signal quality", "Mains hum"),
    [SOMNO_FAULT_NOISE] = NC_ ("signal quality", "Noisy"),
    [SOMNO_FAULT_RAILED] = NC_ ("signal quality", "Railed"),
    [SOMNO_FAULT_FROZEN] = NC_ ("signal quality", "Frozen"),
    [SOMNO_FAULT_DISCONNECTED] = NC_ ("signal quality", "Disconnected"),
    [SOMNO_FAULT_CALIBRATION] = NC_ ("signal quality", "Calibration"),
  };

  return g_dpgettext2 (NULL, "signal quality", titles[fault]);
}
