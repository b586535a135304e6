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

#define STEADY_WINDOW (4 * SOMNO_CLEAN_EEG_RATE_HZ)
#define STEADY_BIN_HZ 0.25
#define N_STEADY_FRAMES (2 * EPOCH_SAMPLES / STEADY_WINDOW - 1)
#define N_STEADY_BINS (STEADY_WINDOW / 2 + 1)

/* The gain of the tables' EOG filter falls from 1 to 0 between these. */
#define EOG_PASS_HZ 15.0
#define EOG_STOP_HZ 18.75

static const double STEADY_EDGES_HZ[SOMNO_N_STEADY_BANDS + 1] = { 0.5, 4, 8, 12, 16, 30 };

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
  SomnoSpectrum *steady_spectrum;
  SomnoWavelet *wavelet;
  float steady_density[N_STEADY_FRAMES][N_STEADY_BINS];
  float power[N_FRAMES][N_BINS];
  float squares[EPOCH_SAMPLES];
};

SomnoEpochMeter *
somno_epoch_meter_new (void)
{
  SomnoEpochMeter *self = g_new0 (SomnoEpochMeter, 1);

  self->spectrum = somno_spectrum_new (&(SomnoSpectrumOptions){
      .rate_hz = SOMNO_CLEAN_EEG_RATE_HZ, .window_length = 2 * (N_BINS - 1), .centred = TRUE });
  self->steady_spectrum =
      somno_spectrum_new (&(SomnoSpectrumOptions){ .rate_hz = SOMNO_CLEAN_EEG_RATE_HZ,
                                                   .window_length = STEADY_WINDOW,
                                                   .taper = SOMNO_TAPER_HAMMING,
                                                   .remove_mean = TRUE });
  self->wavelet = somno_wavelet_new (EPOCH_SAMPLES, SOMNO_N_PARTS - 1);

  return self;
}

void
somno_epoch_meter_free (SomnoEpochMeter *self)
{
  somno_spectrum_free (self->spectrum);
  somno_spectrum_free (self->steady_spectrum);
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

/* Bridges the gaps in @values; when those are over half of it, fills @results with NaN instead. */
static gboolean
make_whole (float *values, float *results, guint n_results)
{
  guint n_missing = 0;

  for (guint i = 0; i < EPOCH_SAMPLES; i++)
    n_missing += !isfinite (values[i]);

  if (n_missing <= EPOCH_SAMPLES / 2)
    return n_missing == 0 || somno_bridge_gaps (values, EPOCH_SAMPLES);

  for (guint i = 0; i < n_results; i++)
    results[i] = NAN;
  return FALSE;
}

void
somno_epoch_meter_measure (SomnoEpochMeter *self, float *values, float *features)
{
  if (!make_whole (values, features, SOMNO_N_FEATURES))
    return;

  measure_wavelets (self, values, features);
  measure_spectrum (self, values, features);
}

/* Sorts all the bins' frames at once, by exchanges that need no branch (odd-even transposition). */
static void
sort_frames (float density[N_STEADY_FRAMES][N_STEADY_BINS], guint n_bins)
{
  for (guint round = 0; round < N_STEADY_FRAMES; round++)
    for (guint frame = round % 2; frame + 1 < N_STEADY_FRAMES; frame += 2)
      for (guint bin = 0; bin < n_bins; bin++)
        {
          float a = density[frame][bin], b = density[frame + 1][bin];

          density[frame][bin] = MIN (a, b);
          density[frame + 1][bin] = MAX (a, b);
        }
}

static double
eog_gain (double hz)
{
  double place = CLAMP ((hz - EOG_PASS_HZ) / (EOG_STOP_HZ - EOG_PASS_HZ), 0, 1);

  return place > 0 && place < 1 ? (1 + cos (G_PI * place)) / 2 : 1 - place;
}

void
somno_epoch_meter_measure_bands (SomnoEpochMeter *self, float *values, SomnoRole role, float *bands)
{
  const float *below = self->steady_density[N_STEADY_FRAMES / 2 - 1];
  const float *above = self->steady_density[N_STEADY_FRAMES / 2];

  if (!make_whole (values, bands, SOMNO_N_STEADY_BANDS))
    return;

  somno_spectrum_stft (self->steady_spectrum, values, EPOCH_SAMPLES, &self->steady_density[0][0]);
  sort_frames (self->steady_density, STEADY_EDGES_HZ[SOMNO_N_STEADY_BANDS] / STEADY_BIN_HZ);
  for (guint band = 0; band < SOMNO_N_STEADY_BANDS; band++)
    {
      double power = 0;

      for (guint bin = STEADY_EDGES_HZ[band] / STEADY_BIN_HZ;
           bin * STEADY_BIN_HZ < STEADY_EDGES_HZ[band + 1]; bin++)
        {
          double gain = role == SOMNO_ROLE_EOG ? eog_gain (bin * STEADY_BIN_HZ) : 1;

          power += gain * gain * (below[bin] + above[bin]) / 2 * STEADY_BIN_HZ;
        }
      bands[band] = power > 0 ? log (power) : NAN;
    }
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
