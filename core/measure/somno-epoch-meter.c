#include "core/measure/somno-epoch-meter.h"

#include "core/signal/somno-spectrum.h"
#include "core/signal/somno-stats.h"

#define EPOCH_SAMPLES SOMNO_CLEAN_EEG_EPOCH_SAMPLES
#define N_FRAMES SOMNO_METER_N_FRAMES
#define N_BINS SOMNO_METER_N_BINS
#define EDGE_SHARE 0.95

/* The tables hold |X / Σw|², not doubled. That is half the density times the width of a bin for
 * noise, which under a Hann window is one and a half bins. */
#define POWER_PER_DENSITY (0.5f * 1.5f * (float) SOMNO_METER_BIN_HZ)

/* clang-format off */
const char *const somno_epoch_feature_names[] = {
  "wavelet_variance_a5", "wavelet_variance_d5", "wavelet_variance_d4",
  "wavelet_variance_d3", "wavelet_variance_d2", "wavelet_variance_d1",
  "wavelet_entropy_a5", "wavelet_entropy_d5", "wavelet_entropy_d4",
  "wavelet_entropy_d3", "wavelet_entropy_d2", "wavelet_entropy_d1",
  "power_delta", "power_theta", "power_alpha", "power_beta", "power_gamma", "power_total",
  "spectral_entropy", "spectral_edge_95", NULL,
};
/* clang-format on */

struct _SomnoEpochMeter
{
  SomnoSpectrum *spectrum;
  SomnoWavelet *wavelet;
  float power[N_FRAMES][N_BINS];
  float squares[EPOCH_SAMPLES];
};

SomnoEpochMeter *
somno_epoch_meter_new (void)
{
  SomnoEpochMeter *self = g_new0 (SomnoEpochMeter, 1);

  self->spectrum = somno_spectrum_new (&(SomnoSpectrumOptions){
      .rate_hz = SOMNO_CLEAN_EEG_RATE_HZ, .window_length = 2 * (N_BINS - 1), .centred = TRUE });
  self->wavelet = somno_wavelet_new (EPOCH_SAMPLES, SOMNO_N_PARTS - 1);

  return self;
}

void
somno_epoch_meter_free (SomnoEpochMeter *self)
{
  somno_spectrum_free (self->spectrum);
  somno_wavelet_free (self->wavelet);
  g_free (self);
}

static void
measure_wavelets (SomnoEpochMeter *self, const float *values, float *features)
{
  somno_wavelet_decompose (self->wavelet, values);
  for (guint part = 0; part < SOMNO_N_PARTS; part++)
    {
      gsize n;
      const float *coefficients = somno_wavelet_get_part (self->wavelet, part, &n);

      for (gsize i = 0; i < n; i++)
        self->squares[i] = coefficients[i] * coefficients[i];
      features[SOMNO_FEATURE_VARIANCE + part] = somno_variance (coefficients, n);
      features[SOMNO_FEATURE_ENTROPY + part] = somno_entropy (self->squares, n);
    }
}

guint
somno_epoch_meter_get_edge_bin (guint edge)
{
  return somno_band_get_edge_hz (edge) / SOMNO_METER_BIN_HZ;
}

static double
sum_bins (const float *power, guint first, guint last)
{
  double sum = 0;

  for (guint bin = first; bin <= last; bin++)
    sum += power[bin];

  return sum;
}

static double
find_edge_hz (const float *power, double total)
{
  double sum = power[0];
  guint bin = 0;

  while (sum < EDGE_SHARE * total && bin + 1 < N_BINS)
    sum += power[++bin];

  return bin * SOMNO_METER_BIN_HZ;
}

static void
measure_spectrum (SomnoEpochMeter *self, const float *values, float *features)
{
  float mean[N_BINS] = { 0 };
  double total;

  somno_spectrum_stft (self->spectrum, values, EPOCH_SAMPLES, &self->power[0][0]);
  for (guint frame = 0; frame < N_FRAMES; frame++)
    {
      float *power = self->power[frame];

      power[0] *= 2;
      power[N_BINS - 1] *= 2;
      for (guint bin = 0; bin < N_BINS; bin++)
        {
          power[bin] *= POWER_PER_DENSITY;
          mean[bin] += power[bin] * (1.0f / N_FRAMES);
        }
    }

  total = sum_bins (mean, 0, N_BINS - 1);
  for (guint band = 0; band < SOMNO_N_BANDS; band++)
    features[SOMNO_FEATURE_POWER + band] = sum_bins (mean, somno_epoch_meter_get_edge_bin (band),
                                                     somno_epoch_meter_get_edge_bin (band + 1));
  features[SOMNO_FEATURE_TOTAL_POWER] = total;
  features[SOMNO_FEATURE_SPECTRAL_ENTROPY] = somno_entropy (mean, N_BINS);
  features[SOMNO_FEATURE_SPECTRAL_EDGE] = find_edge_hz (mean, total);
}

void
somno_epoch_meter_measure (SomnoEpochMeter *self, float *values, float *features)
{
  guint n_missing = 0;

  for (guint i = 0; i < EPOCH_SAMPLES; i++)
    n_missing += !isfinite (values[i]);

  if (n_missing > EPOCH_SAMPLES / 2)
    {
      for (guint i = 0; i < SOMNO_N_FEATURES; i++)
        features[i] = NAN;
      return;
    }

  if (n_missing > 0)
    somno_bridge_gaps (values, EPOCH_SAMPLES);
  measure_wavelets (self, values, features);
  measure_spectrum (self, values, features);
}

const float *
somno_epoch_meter_get_power (const SomnoEpochMeter *self)
{
  return &self->power[0][0];
}

SomnoWavelet *
somno_epoch_meter_get_wavelet (const SomnoEpochMeter *self)
{
  return self->wavelet;
}
