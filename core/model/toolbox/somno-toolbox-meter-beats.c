#include <complex.h>

#include "core/model/toolbox/somno-toolbox-meter.h"
#include "core/signal/somno-stats.h"

#define MIN_BEATS 8
#define MAX_BEATS 256 /* more than any heart gives in an epoch */
#define TREND_S 300

/* The least-squares line through the normal intervals around a moment. */
typedef struct
{
  double at_s;
  double interval_s;
  double slope;
} Trend;

static Trend
find_trend (const SomnoHeartbeats *beats, double at_s)
{
  guint end = somno_heartbeats_find (beats, at_s + TREND_S / 2.0);
  double n = 0, x = 0, y = 0, xx = 0, xy = 0;
  double slope;

  for (guint i = somno_heartbeats_find (beats, at_s - TREND_S / 2.0); i < end; i++)
    if (beats->beats[i].normal)
      {
        double offset_s = beats->beats[i].time_s - at_s;

        n++;
        x += offset_s;
        y += beats->beats[i].interval_s;
        xx += offset_s * offset_s;
        xy += offset_s * beats->beats[i].interval_s;
      }

  slope = (n * xy - x * y) / (n * xx - x * x);
  return (Trend){ at_s, (y - slope * x) / n, slope };
}

static double
mean_distance (const float *values, gsize n_values, double centre)
{
  double sum = 0;

  for (gsize i = 0; i < n_values; i++)
    sum += fabs (values[i] - centre);

  return sum / n_values;
}

static double
absolute_deviation (const float *values, gsize n_values)
{
  return mean_distance (values, n_values, somno_mean (values, n_values));
}

/* Replaces each value but the last with its change to the next. */
static const float *
take_changes (float *values, gsize n_values)
{
  for (gsize i = 0; i + 1 < n_values; i++)
    values[i] = values[i + 1] - values[i];

  return values;
}

/* Of the one-sided periodogram, beat by beat. So few values of any count need no planned FFT. */
static double
spectral_entropy (const float *values, guint n_values)
{
  double mean = somno_mean (values, n_values);
  float density[MAX_BEATS / 2 + 1];
  SomnoBins bins = { density, n_values / 2 + 1, 0, 1 };

  for (guint bin = 0; bin < bins.n_bins; bin++)
    {
      double complex turn = cexp (-2 * G_PI * I * bin / n_values);
      double complex sum = 0;

      for (guint i = 0; i < n_values; i++)
        sum = sum * turn + (values[i] - mean);
      density[bin] = creal (sum * conj (sum)) * (2 * bin == n_values ? 1 : 2);
    }

  return somno_bins_get_entropy (bins);
}

static void
measure_intervals (float *intervals_s, guint n, SomnoBeatFeatures *measures)
{
  const float *changes_s;

  measures->mean_s = somno_mean (intervals_s, n);
  measures->median_s = somno_median (intervals_s, n);
  measures->deviation_s = sqrt (somno_variance (intervals_s, n));
  measures->range_s = somno_quantile (intervals_s, n, 1) - somno_quantile (intervals_s, n, 0);
  measures->quartile_range_s =
      somno_quantile (intervals_s, n, 0.75) - somno_quantile (intervals_s, n, 0.25);
  measures->absolute_deviation_s = absolute_deviation (intervals_s, n);
  measures->spectral_entropy = spectral_entropy (intervals_s, n);

  changes_s = take_changes (intervals_s, n);
  measures->change_mean_s = mean_distance (changes_s, n - 1, 0);
  measures->change_deviation_s = sqrt (somno_variance (changes_s, n - 1));
  measures->change_rms_s = hypot (measures->change_deviation_s, somno_mean (changes_s, n - 1));
  measures->change_absolute_deviation_s = absolute_deviation (changes_s, n - 1);
}

void
somno_beats_measure (const SomnoHeartbeats *beats, const float *amplitudes_uv, SomnoSpan span,
                     SomnoBeatFeatures *measures)
{
  guint first = somno_heartbeats_find (beats, somno_time_to_s (span.start));
  guint end = somno_heartbeats_find (beats, somno_time_to_s (span.end));
  Trend trend = find_trend (beats, somno_time_to_s (span.start + span.end) / 2);
  float intervals_s[MAX_BEATS], detrended_s[MAX_BEATS];
  float rates_bpm[MAX_BEATS], detrended_bpm[MAX_BEATS];
  float heights_uv[MAX_BEATS];
  guint n = 0;

  for (guint i = first; i < end && n < MAX_BEATS; i++)
    if (beats->beats[i].normal)
      {
        double trend_s = trend.interval_s + trend.slope * (beats->beats[i].time_s - trend.at_s);

        intervals_s[n] = beats->beats[i].interval_s;
        detrended_s[n] = intervals_s[n] - trend_s;
        rates_bpm[n] = 60 / intervals_s[n];
        detrended_bpm[n] = rates_bpm[n] - 60 / trend_s;
        heights_uv[n++] = amplitudes_uv[i];
      }

  if (n < MIN_BEATS)
    return;

  measures->amplitude_mean_uv = somno_mean (heights_uv, n);
  measures->amplitude_deviation_uv = sqrt (somno_variance (heights_uv, n));
  measures->rate_bpm = somno_mean (rates_bpm, n);
  measures->rate_change_bpm = mean_distance (take_changes (rates_bpm, n), n - 1, 0);
  measures->detrended_rate_change_bpm = mean_distance (take_changes (detrended_bpm, n), n - 1, 0);
  measures->detrended_mean_s = somno_mean (detrended_s, n);
  measures->detrended_change_absolute_deviation_s =
      absolute_deviation (take_changes (detrended_s, n), n - 1);
  measure_intervals (intervals_s, n, measures);
}
