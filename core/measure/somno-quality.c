/* Each second of a signal is judged by itself, and an epoch has a fault when a third of its seconds
 * do. A movement of a few seconds is therefore none. */

#include "core/measure/somno-quality.h"

#include <glib/gi18n.h>

#include "core/measure/somno-measurement.h"
#include "core/measure/somno-trends.h"
#include "core/recording/somno-derivation.h"

#define MIN_FAULTY_S 10

/* Slower electrical signals are an amplifier's summaries, and are judged like other sensors. */
#define MIN_ELECTRICAL_RATE_HZ 32

#define FLAT_UV 0.5

/* A clipped second has this share of its samples at its highest or lowest value. The range keeps
 * a quiet signal of a few steps from counting. */
#define CLIPPED_SHARE 0.2
#define MIN_CLIPPED_RANGE_UV 100

/* Hum must also be this share of the power, or any strong noise would pass as hum. */
#define MIN_HUM_SHARE 0.15

/* Fast activity is what a straight line over this time each way fails to follow. */
#define FAST_LAG_S 0.01

/* A signal with a fault in more of its epochs than this never worked. */
#define BROKEN_PCT 80

/* RMS limits. Muscle and heart signals are fast and large when all is well. */
typedef struct
{
  SomnoRole role;
  double max_hum_uv;
  double max_uv;
  double max_fast_uv;
} Limits;

static const Limits LIMITS[] = {
  { SOMNO_ROLE_EEG, 15, 150, 35 },
  { SOMNO_ROLE_EOG, 15, 250, 50 },
  { SOMNO_ROLE_CHIN_EMG, 15, 500, INFINITY },
  { SOMNO_ROLE_LEG_EMG, 15, 500, INFINITY },
  { SOMNO_ROLE_ECG, 150, 2500, INFINITY },
  { SOMNO_ROLE_THERMAL_FLOW },
  { SOMNO_ROLE_NASAL_PRESSURE },
  { SOMNO_ROLE_FLOW },
  { SOMNO_ROLE_PAP_FLOW },
  { SOMNO_ROLE_THORAX },
  { SOMNO_ROLE_ABDOMEN },
  { SOMNO_ROLE_SPO2 },
};

static const double MAINS_HZ[] = { 50, 60 };

typedef struct
{
  const Limits *limits;
  gsize second; /* in samples */
  gsize lag;
  float *waves; /* a second of the sine and the cosine of each mains frequency */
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
    for (gsize i = 0; i < second && 2 * MAINS_HZ[mains] < rate_hz; i++)
      {
        waves[2 * mains * second + i] = sin (2 * G_PI * MAINS_HZ[mains] * i / rate_hz);
        waves[(2 * mains + 1) * second + i] = cos (2 * G_PI * MAINS_HZ[mains] * i / rate_hz);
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

static SomnoFault
judge_electrical_second (const Judge *judge, const float *values)
{
  const Limits *limits = judge->limits;
  Range range = measure_range (values, judge->second);
  double power, hum;

  if (!isfinite (range.mean))
    return SOMNO_FAULT_MISSING;
  if (range.high - range.low < FLAT_UV)
    return SOMNO_FAULT_FLAT;
  if (range.high - range.low > MIN_CLIPPED_RANGE_UV
      && measure_share_at_ends (values, judge->second, range) > CLIPPED_SHARE)
    return SOMNO_FAULT_CLIPPED;

  measure_power (judge, values, range.mean, &power, &hum);
  if (sqrt (power - MIN (hum, power)) > limits->max_uv)
    return SOMNO_FAULT_NOISE;

  if (sqrt (hum) > limits->max_hum_uv && hum > MIN_HUM_SHARE * power)
    return SOMNO_FAULT_MAINS;

  /* A bend is up to twice as large as the hum that makes it. */
  if (isfinite (limits->max_fast_uv)
      && measure_fast_power (judge, values) - 4 * hum > limits->max_fast_uv * limits->max_fast_uv)
    return SOMNO_FAULT_NOISE;

  return SOMNO_FAULT_NONE;
}

/* When the faulty seconds differ, the epoch takes the commonest fault. */
static SomnoFault
judge_electrical_epoch (const Judge *judge, const float *values, gsize n_values)
{
  guint counts[SOMNO_N_FAULTS] = { 0 };
  SomnoFault commonest = SOMNO_FAULT_MISSING;

  for (gsize s = 0; s < SOMNO_EPOCH_S; s++)
    counts[judge_electrical_second (
        judge, values + s * (n_values - judge->second) / (SOMNO_EPOCH_S - 1))]++;

  for (SomnoFault fault = commonest; fault < SOMNO_N_FAULTS; fault++)
    if (counts[fault] > counts[commonest])
      commonest = fault;

  return SOMNO_EPOCH_S - counts[SOMNO_FAULT_NONE] >= MIN_FAULTY_S ? commonest : SOMNO_FAULT_NONE;
}

static gsize
count_known (const float *values, gsize n_values, float low, float high)
{
  int count = 0;

#pragma omp simd reduction(+ : count)
  for (gsize i = 0; i < n_values; i++)
    count += (values[i] >= low) & (values[i] <= high);

  return count;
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

/* A sensor of unknown gain is flat only when it does not move at all: less could be an apnea. */
static SomnoFault
judge_sensor_epoch (SomnoRole role, const float *values, gsize n_values)
{
  gboolean is_oximeter = role == SOMNO_ROLE_SPO2;
  gsize n_known = count_known (values, n_values, is_oximeter ? SOMNO_LOWEST_SPO2_PCT : -G_MAXFLOAT,
                               is_oximeter ? SOMNO_HIGHEST_SPO2_PCT : G_MAXFLOAT);
  Range range;

  if ((n_values - n_known) * SOMNO_EPOCH_S >= MIN_FAULTY_S * n_values)
    return SOMNO_FAULT_MISSING;
  if (is_oximeter || n_known < n_values)
    return SOMNO_FAULT_NONE;

  range = measure_range (values, n_values);
  if (range.low == range.high)
    return SOMNO_FAULT_FLAT;
  if (measure_share_at_ends (values, n_values, range) > CLIPPED_SHARE
      && !is_coarse (values, n_values, range))
    return SOMNO_FAULT_CLIPPED;

  return SOMNO_FAULT_NONE;
}

static gboolean
assess_signal (const SomnoQuality *self, SomnoSignalQuality *signal, SomnoRecording *recording,
               const SomnoDerivation *derivation, const Limits *limits, GError **error)
{
  double rate_hz = derivation->rate_hz;
  gboolean is_electrical = limits->max_uv > 0 && rate_hz >= MIN_ELECTRICAL_RATE_HZ;
  gsize n_values = MAX (floor (SOMNO_EPOCH_S * rate_hz), 1);
  g_autofree float *values = g_new (float, n_values);
  g_autofree float *waves = make_waves (lround (rate_hz), rate_hz);
  Judge judge = { limits, lround (rate_hz), MAX (lround (FAST_LAG_S * rate_hz), 1), waves };

  signal->label = g_strdup (derivation->label);
  signal->role = limits->role;
  signal->faults = g_new (guint8, self->n_epochs);

  for (guint epoch = 0; epoch < self->n_epochs; epoch++)
    {
      gint64 first = llround (somno_time_to_s (self->origin + epoch * SOMNO_EPOCH) * rate_hz);

      if (!somno_derivation_read (derivation, recording, first, n_values, values, error))
        return FALSE;

      signal->faults[epoch] = is_electrical ? judge_electrical_epoch (&judge, values, n_values)
                                            : judge_sensor_epoch (limits->role, values, n_values);
      signal->share_pct[signal->faults[epoch]]++;
    }

  for (SomnoFault fault = 0; fault < SOMNO_N_FAULTS; fault++)
    signal->share_pct[fault] = 100 * signal->share_pct[fault] / self->n_epochs;

  return TRUE;
}

static gpointer
assess_night (SomnoRecording *recording, gconstpointer arguments, const SomnoProgress *progress,
              GError **error)
{
  SomnoTime origin = *(const SomnoTime *) arguments;
  g_autoptr (SomnoQuality) self = g_atomic_rc_box_new0 (SomnoQuality);

  self->origin = origin;
  self->n_epochs = MAX (somno_recording_get_duration (recording) - origin, 0) / SOMNO_EPOCH;

  for (gsize i = 0; i < G_N_ELEMENTS (LIMITS) && self->n_epochs > 0; i++)
    {
      g_autoptr (GArray) derivations = somno_derivations_find (recording, LIMITS[i].role);

      self->signals =
          g_renew (SomnoSignalQuality, self->signals, self->n_signals + derivations->len);
      for (guint j = 0; j < derivations->len; j++)
        {
          double fraction = (i + (double) j / derivations->len) / G_N_ELEMENTS (LIMITS);
          SomnoSignalQuality *signal = &self->signals[self->n_signals++];

          *signal = (SomnoSignalQuality){ 0 };
          if (!somno_progress_report (progress, fraction, error)
              || !assess_signal (self, signal, recording,
                                 &g_array_index (derivations, SomnoDerivation, j), &LIMITS[i],
                                 error))
            return NULL;
        }
    }

  return g_steal_pointer (&self);
}

static void
clear (gpointer data)
{
  SomnoQuality *self = data;

  for (guint i = 0; i < self->n_signals; i++)
    {
      g_free (self->signals[i].label);
      g_free (self->signals[i].faults);
    }

  g_free (self->signals);
}

void
somno_quality_unref (SomnoQuality *self)
{
  g_atomic_rc_box_release_full (self, clear);
}

SomnoQuality *
somno_quality_assess (SomnoRecording *recording, SomnoTime origin, const SomnoProgress *progress,
                      GError **error)
{
  static const SomnoMeasurement kind = { "quality", assess_night, clear };
  g_autofree char *variant = g_strdup_printf ("%" G_GINT64_FORMAT, origin);

  return somno_measurement_obtain (&kind, recording, variant, &origin, progress, error);
}

/* A notch takes hum out, so it hides nothing from a scorer. */
static gboolean
is_readable (SomnoFault fault)
{
  return fault == SOMNO_FAULT_NONE || fault == SOMNO_FAULT_MAINS;
}

gboolean
somno_quality_is_poor (const SomnoQuality *self, guint epoch)
{
  guint n_eeg = 0, n_readable = 0, n_working = 0, n_failing = 0;

  for (guint i = 0; i < self->n_signals && epoch < self->n_epochs; i++)
    {
      const SomnoSignalQuality *signal = &self->signals[i];
      double readable_pct =
          signal->share_pct[SOMNO_FAULT_NONE] + signal->share_pct[SOMNO_FAULT_MAINS];

      if (signal->role != SOMNO_ROLE_EEG)
        continue;

      n_eeg++;
      n_readable += is_readable (signal->faults[epoch]);
      if (readable_pct >= 100 - BROKEN_PCT)
        {
          n_working++;
          n_failing += !is_readable (signal->faults[epoch]);
        }
    }

  return n_working > 0 ? 2 * n_failing >= n_working : n_eeg > 0 && n_readable == 0;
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
  };

  return g_dpgettext2 (NULL, "signal quality", titles[fault]);
}
