#pragma once

#include "core/measure/somno-heartbeats.h"
#include "core/model/toolbox/somno-modality.h"
#include "core/signal/somno-coherence.h"
#include "core/signal/somno-entropies.h"
#include "core/signal/somno-spectral-shape.h"
#include "core/signal/somno-waveform.h"

G_BEGIN_DECLS

typedef struct
{
  const char *name;
  const char *title; /* marked with N_() */
  double low_hz, high_hz;
} SomnoToolboxBand;

/* The rhythms are delta, theta, alpha and beta. They are the first of the bands, and also the
 * octaves of the wavelet transform. */
#define SOMNO_N_RHYTHMS 4
#define SOMNO_N_TOOLBOX_BANDS 8
#define SOMNO_N_PAIR_BANDS 9
#define SOMNO_N_RATIOS 9

extern const SomnoToolboxBand somno_toolbox_bands[SOMNO_N_TOOLBOX_BANDS];

/* Where each band in which two signals are compared begins, and where the last one ends. */
extern const double somno_pair_band_edges_hz[SOMNO_N_PAIR_BANDS + 1];

/* One rhythm's power over that of one or two others; without a second, @and_under is -1. */
typedef struct
{
  int over, under, and_under;
} SomnoRhythmRatio;

extern const SomnoRhythmRatio somno_rhythm_ratios[SOMNO_N_RATIOS];

typedef struct
{
  double power;
  double share;
  double entropy;
} SomnoBandFeatures;

typedef struct
{
  double power;
  double share;
  double energy;
  double autoregression[SOMNO_AUTOREGRESSION_ORDER];
} SomnoOctaveFeatures;

typedef struct
{
  SomnoWaveform waveform;
  double median;
  double percentile_5, percentile_25, percentile_75, percentile_90, percentile_95;
  double autoregression[SOMNO_AUTOREGRESSION_ORDER];
  double approximate_entropy;
  double permutation_entropy;
  double log_energy_entropy;
  SomnoHistogramEntropies histogram;

  /* Of the spectrum, from the low edge of the signal's band to 30 Hz. */
  double power;
  double mean_density;
  double median_density;
  double spectral_entropy;
  double edge_50_hz, edge_90_hz, edge_gap_hz;
  double mean_hz;
  double instantaneous_hz; /* the mean over the frames of each one's mean frequency */
  SomnoSpectralShape shape;

  /* Of the EEG and the EOG. */
  SomnoBandFeatures bands[SOMNO_N_TOOLBOX_BANDS];
  double ratios[SOMNO_N_RATIOS];
  double brain_rate_hz;

  /* Of the EEG. */
  SomnoOctaveFeatures octaves[SOMNO_N_RHYTHMS];
  double octave_ratios[SOMNO_N_RATIOS];
} SomnoSignalFeatures;

typedef struct
{
  SomnoCoherence bands[SOMNO_N_PAIR_BANDS];
  double mutual_information;
  double correlation;
} SomnoPairFeatures;

/* Of the normal beats. A change is the difference of two successive values. Detrended values are
 * taken from the straight line through the five minutes around the epoch. */
typedef struct
{
  double amplitude_mean_uv, amplitude_deviation_uv;
  double rate_bpm, rate_change_bpm, detrended_rate_change_bpm;
  double mean_s, median_s, detrended_mean_s, deviation_s, range_s, quartile_range_s;
  double absolute_deviation_s;
  double change_rms_s, change_mean_s, change_deviation_s;
  double change_absolute_deviation_s, detrended_change_absolute_deviation_s;
  double spectral_entropy;
} SomnoBeatFeatures;

/* All that is measured in an epoch. It holds nothing but doubles, NaN for what is missing. */
typedef struct
{
  SomnoSignalFeatures signals[SOMNO_N_MODALITIES];
  SomnoPairFeatures pairs[SOMNO_N_MODALITIES][SOMNO_N_MODALITIES]; /* the earlier modality first */
  double eye_correlation;
  SomnoBeatFeatures beats;
} SomnoEpochFeatures;

/* The plans and buffers for measuring epochs, on one thread at a time. */
typedef struct _SomnoToolboxMeter SomnoToolboxMeter;

SomnoToolboxMeter *somno_toolbox_meter_new (void);
void somno_toolbox_meter_free (SomnoToolboxMeter *self);

/**
 * somno_toolbox_meter_measure:
 * @signals: a conditioned epoch of each modality, or %NULL
 * @other_eye: (nullable): one of a second EOG
 * @measures: (out caller-allocates): with NaN for the beats
 */
void somno_toolbox_meter_measure (SomnoToolboxMeter *self, const float *const *signals,
                                  const float *other_eye, SomnoEpochFeatures *measures);

/* Measures the beats in @span, unless they are too few. @amplitudes_uv has one for each beat. */
void somno_beats_measure (const SomnoHeartbeats *beats, const float *amplitudes_uv, SomnoSpan span,
                          SomnoBeatFeatures *measures);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoToolboxMeter, somno_toolbox_meter_free)

G_END_DECLS
