#include "core/model/toolbox/somno-toolbox-meter.h"

#include <glib/gi18n.h>

#include "core/signal/somno-spectrum.h"
#include "core/signal/somno-stats.h"
#include "core/signal/somno-wavelet.h"

#define EPOCH_LENGTH (SOMNO_TOOLBOX_RATE_HZ * SOMNO_EPOCH_S)
#define TOP_HZ 30

#define WINDOW_S 3
#define HOP_S 1
#define PADDED_S 5
#define PAIR_WINDOW_S 2

/* Patterns match within this share of the epoch's standard deviation. */
#define ENTROPY_TOLERANCE 0.2

/* The parts of a wavelet transform this deep begin with the four rhythms. */
#define OCTAVE_DEPTH 4

enum
{
  DELTA,
  THETA,
  ALPHA,
  BETA,
  NONE = -1
};

const SomnoToolboxBand somno_toolbox_bands[SOMNO_N_TOOLBOX_BANDS] = {
  { "delta", N_ ("delta"), 0.3, 4 },          { "theta", N_ ("theta"), 4, 8 },
  { "alpha", N_ ("alpha"), 8, 13 },           { "beta", N_ ("beta"), 13, TOP_HZ },
  { "slow_wave", N_ ("slow-wave"), 0.5, 2 },  { "k_complex", N_ ("K-complex band"), 0.5, 1.5 },
  { "sawtooth", N_ ("sawtooth band"), 2, 6 }, { "spindle", N_ ("spindle band"), 12, 14 },
};

const double somno_pair_band_edges_hz[SOMNO_N_PAIR_BANDS + 1] = { 0.3, 2,  4,  6,  8,
                                                                  10,  12, 14, 16, TOP_HZ };

static const double OCTAVE_EDGES_HZ[SOMNO_N_RHYTHMS + 1] = { 0.3, 4, 8, 16, TOP_HZ };

const SomnoRhythmRatio somno_rhythm_ratios[SOMNO_N_RATIOS] = {
  { DELTA, THETA, NONE },  { DELTA, ALPHA, NONE },  { DELTA, BETA, NONE },
  { THETA, ALPHA, NONE },  { THETA, BETA, NONE },   { ALPHA, BETA, NONE },
  { ALPHA, THETA, DELTA }, { DELTA, THETA, ALPHA }, { THETA, BETA, DELTA },
};

/* What one modality is measured with. The last three are at the common rate, for pairs. */
typedef struct
{
  SomnoSpectrum *spectrum;
  float *density;
  float *frame_densities;
  SomnoSegments *frames;
  float values[EPOCH_LENGTH];
  guint8 bins[EPOCH_LENGTH];
} Bench;

struct _SomnoToolboxMeter
{
  Bench benches[SOMNO_N_MODALITIES];
  float octaves[OCTAVE_DEPTH + 1][EPOCH_LENGTH];
};

SomnoToolboxMeter *
somno_toolbox_meter_new (void)
{
  SomnoToolboxMeter *self = g_new0 (SomnoToolboxMeter, 1);

  for (SomnoModality modality = 0; modality < SOMNO_N_MODALITIES; modality++)
    {
      Bench *bench = &self->benches[modality];
      guint rate_hz = somno_modality_get_rate_hz (modality);
      SomnoSpectrumOptions options = { .rate_hz = rate_hz,
                                       .window_length = WINDOW_S * rate_hz,
                                       .hop = HOP_S * rate_hz,
                                       .fft_length = PADDED_S * rate_hz,
                                       .taper = SOMNO_TAPER_HAMMING };
      gsize n_bins, n_frames;

      bench->spectrum = somno_spectrum_new (&options);
      n_bins = somno_spectrum_get_n_bins (bench->spectrum);
      n_frames = somno_spectrum_count_frames (bench->spectrum, rate_hz * SOMNO_EPOCH_S);
      bench->density = g_new (float, n_bins);
      bench->frame_densities = g_new (float, (n_frames * n_bins));
      bench->frames =
          somno_segments_new (SOMNO_EPOCH_S / PAIR_WINDOW_S, PAIR_WINDOW_S * SOMNO_TOOLBOX_RATE_HZ,
                              SOMNO_TOOLBOX_RATE_HZ);
    }

  return self;
}

void
somno_toolbox_meter_free (SomnoToolboxMeter *self)
{
  for (Bench *bench = self->benches; bench < self->benches + SOMNO_N_MODALITIES; bench++)
    {
      somno_spectrum_free (bench->spectrum);
      somno_segments_free (bench->frames);
      g_free (bench->density);
      g_free (bench->frame_densities);
    }
  g_free (self);
}

static void
measure_in_time (const float *values, gsize n_values, SomnoSignalFeatures *measures)
{
  g_autoptr (SomnoOrder) order = somno_order_new (values, n_values);
  g_autofree guint8 *bins = g_new (guint8, n_values);

  measures->waveform = somno_waveform_measure (values, n_values);
  measures->median = somno_order_get_quantile (order, 0.5);
  measures->percentile_5 = somno_order_get_quantile (order, 0.05);
  measures->percentile_25 = somno_order_get_quantile (order, 0.25);
  measures->percentile_75 = somno_order_get_quantile (order, 0.75);
  measures->percentile_90 = somno_order_get_quantile (order, 0.90);
  measures->percentile_95 = somno_order_get_quantile (order, 0.95);
  somno_autoregress (values, n_values, measures->autoregression);

  measures->approximate_entropy =
      somno_approximate_entropy (order, ENTROPY_TOLERANCE * measures->waveform.deviation);
  measures->permutation_entropy = somno_permutation_entropy (values, n_values);
  measures->log_energy_entropy = somno_log_energy_entropy (values, n_values);
  somno_histogram_assign (values, n_values, bins);
  measures->histogram = somno_histogram_measure (bins, n_values);
}

static SomnoBins
cut (const Bench *bench, const float *density, double low_hz, double high_hz)
{
  SomnoBins all = { density, somno_spectrum_get_n_bins (bench->spectrum), 0,
                    somno_spectrum_get_bin_hz (bench->spectrum) };

  return somno_bins_cut (all, low_hz, high_hz);
}

/* Leaves the mean of the frames in the bench's density. */
static void
measure_spectrum (Bench *bench, const float *values, gsize n_values, double low_hz,
                  SomnoSignalFeatures *measures)
{
  gsize n_frames = somno_spectrum_count_frames (bench->spectrum, n_values);
  guint n_bins = somno_spectrum_get_n_bins (bench->spectrum);
  SomnoBins bins = cut (bench, bench->density, low_hz, TOP_HZ);

  somno_spectrum_stft (bench->spectrum, values, n_values, bench->frame_densities);
  memset (bench->density, 0, n_bins * sizeof (float));
  measures->instantaneous_hz = 0;
  for (gsize frame = 0; frame < n_frames; frame++)
    {
      const float *density = bench->frame_densities + frame * n_bins;

      for (guint bin = 0; bin < n_bins; bin++)
        bench->density[bin] += density[bin] / n_frames;
      measures->instantaneous_hz +=
          somno_bins_get_mean_hz (cut (bench, density, low_hz, TOP_HZ)) / n_frames;
    }

  measures->power = somno_bins_get_power (bins);
  measures->mean_density = somno_mean (bins.density, bins.n_bins);
  measures->median_density = somno_median (bins.density, bins.n_bins);
  measures->spectral_entropy = somno_bins_get_entropy (bins);
  measures->edge_50_hz = somno_bins_get_edge_hz (bins, 0.5);
  measures->edge_90_hz = somno_bins_get_edge_hz (bins, 0.9);
  measures->edge_gap_hz = measures->edge_90_hz - measures->edge_50_hz;
  measures->mean_hz = somno_bins_get_mean_hz (bins);
  measures->shape = somno_bins_get_shape (bins);
}

static void
take_ratios (const double *powers, double *ratios)
{
  for (guint i = 0; i < SOMNO_N_RATIOS; i++)
    {
      SomnoRhythmRatio ratio = somno_rhythm_ratios[i];

      ratios[i] = powers[ratio.over]
                  / (powers[ratio.under] + (ratio.and_under != NONE ? powers[ratio.and_under] : 0));
    }
}

static void
measure_bands (const Bench *bench, SomnoSignalFeatures *measures)
{
  double powers[SOMNO_N_TOOLBOX_BANDS];

  measures->brain_rate_hz = 0;
  for (guint i = 0; i < SOMNO_N_TOOLBOX_BANDS; i++)
    {
      const SomnoToolboxBand *band = &somno_toolbox_bands[i];
      SomnoBins bins = cut (bench, bench->density, band->low_hz, band->high_hz);

      powers[i] = somno_bins_get_power (bins);
      measures->bands[i] = (SomnoBandFeatures){ powers[i], powers[i] / measures->power,
                                                somno_bins_get_entropy (bins) };
      if (i < SOMNO_N_RHYTHMS)
        measures->brain_rate_hz += measures->bands[i].share * (band->low_hz + band->high_hz) / 2;
    }

  take_ratios (powers, measures->ratios);
}

static void
measure_octaves (SomnoToolboxMeter *self, const float *values, SomnoSignalFeatures *measures)
{
  Bench *bench = &self->benches[SOMNO_MODALITY_EEG];
  double powers[SOMNO_N_RHYTHMS];

  somno_wavelet_split_octaves (values, EPOCH_LENGTH, OCTAVE_DEPTH, self->octaves[0]);
  for (guint i = 0; i < SOMNO_N_RHYTHMS; i++)
    {
      SomnoOctaveFeatures *octave = &measures->octaves[i];
      const float *wave = self->octaves[i];

      somno_spectrum_welch (bench->spectrum, wave, EPOCH_LENGTH, bench->density);
      octave->power = powers[i] = somno_bins_get_power (
          cut (bench, bench->density, OCTAVE_EDGES_HZ[i], OCTAVE_EDGES_HZ[i + 1]));
      octave->share = octave->power / measures->power;
      octave->energy =
          (somno_variance (wave, EPOCH_LENGTH) + pow (somno_mean (wave, EPOCH_LENGTH), 2))
          * EPOCH_LENGTH;
      somno_autoregress (wave, EPOCH_LENGTH, octave->autoregression);
    }

  take_ratios (powers, measures->octave_ratios);
}

static void
measure_signal (SomnoToolboxMeter *self, SomnoModality modality, const float *values,
                SomnoSignalFeatures *measures)
{
  Bench *bench = &self->benches[modality];
  gsize n_values = somno_modality_get_epoch_length (modality);

  measure_in_time (values, n_values, measures);
  measure_spectrum (bench, values, n_values, somno_modality_get_low_hz (modality), measures);
  if (modality == SOMNO_MODALITY_EEG || modality == SOMNO_MODALITY_EOG)
    measure_bands (bench, measures);
  if (modality == SOMNO_MODALITY_EEG)
    measure_octaves (self, values, measures);

  /* What skipping every other value of the EMG folds over stays above the bands of the pairs. */
  for (gsize i = 0; i < EPOCH_LENGTH; i++)
    bench->values[i] = values[i * (n_values / EPOCH_LENGTH)];
  somno_segments_fill (bench->frames, bench->values);
  somno_histogram_assign (bench->values, EPOCH_LENGTH, bench->bins);
}

static void
measure_pair (const Bench *first, const Bench *second, SomnoPairFeatures *measures)
{
  for (guint band = 0; band < SOMNO_N_PAIR_BANDS; band++)
    measures->bands[band] =
        somno_segments_compare (first->frames, second->frames, somno_pair_band_edges_hz[band],
                                somno_pair_band_edges_hz[band + 1]);

  measures->mutual_information = somno_mutual_information (first->bins, second->bins, EPOCH_LENGTH);
  measures->correlation = somno_correlate (first->values, second->values, EPOCH_LENGTH);
}

void
somno_toolbox_meter_measure (SomnoToolboxMeter *self, const float *const *signals,
                             const float *other_eye, SomnoEpochFeatures *measures)
{
  /* A double with every bit set is a NaN. */
  memset (measures, 0xff, sizeof *measures);

  for (SomnoModality modality = 0; modality < SOMNO_N_MODALITIES; modality++)
    {
      if (signals[modality] == NULL)
        continue;

      measure_signal (self, modality, signals[modality], &measures->signals[modality]);
      for (SomnoModality earlier = 0; earlier < modality; earlier++)
        if (signals[earlier] != NULL)
          measure_pair (&self->benches[earlier], &self->benches[modality],
                        &measures->pairs[earlier][modality]);
    }

  if (signals[SOMNO_MODALITY_EOG] != NULL && other_eye != NULL)
    measures->eye_correlation =
        somno_correlate (signals[SOMNO_MODALITY_EOG], other_eye, EPOCH_LENGTH);
}
