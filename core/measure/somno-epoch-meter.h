#pragma once

#include "core/measure/somno-band.h"
#include "core/measure/somno-clean-eeg.h"
#include "core/signal/somno-wavelet.h"

G_BEGIN_DECLS

/* The parts of the wavelet transform, and what each roughly covers. */
enum
{
  SOMNO_PART_A5, /* up to 1.6 Hz */
  SOMNO_PART_D5, /* 1.6 to 3.1 Hz */
  SOMNO_PART_D4, /* 3.1 to 6.3 Hz */
  SOMNO_PART_D3, /* 6.3 to 12.5 Hz */
  SOMNO_PART_D2, /* 12.5 to 25 Hz */
  SOMNO_PART_D1, /* 25 to 50 Hz */
  SOMNO_N_PARTS
};

/* The columns of a feature table. */
enum
{
  SOMNO_FEATURE_VARIANCE = 0,                                     /* one for each part */
  SOMNO_FEATURE_ENTROPY = SOMNO_FEATURE_VARIANCE + SOMNO_N_PARTS, /* likewise */
  SOMNO_FEATURE_POWER = SOMNO_FEATURE_ENTROPY + SOMNO_N_PARTS,    /* one for each SomnoBand */
  SOMNO_FEATURE_TOTAL_POWER = SOMNO_FEATURE_POWER + SOMNO_N_BANDS,
  SOMNO_FEATURE_SPECTRAL_ENTROPY,
  SOMNO_FEATURE_SPECTRAL_EDGE,
  SOMNO_N_FEATURES
};

/* The steady bands: 0.5-4, 4-8, 8-12, 12-16 and 16-30 Hz. Each is the natural logarithm of the
 * power in the median of an epoch's spectra, which a blink or a twitch hardly moves. */
enum
{
  SOMNO_STEADY_DELTA,
  SOMNO_STEADY_THETA,
  SOMNO_STEADY_ALPHA,
  SOMNO_STEADY_SIGMA,
  SOMNO_STEADY_BETA,
  SOMNO_N_STEADY_BANDS
};

#define SOMNO_POWER_OF(band) (SOMNO_FEATURE_POWER + SOMNO_BAND_##band)
#define SOMNO_VARIANCE_OF(part) (SOMNO_FEATURE_VARIANCE + SOMNO_PART_##part)

/* The features' names, NULL-terminated. */
extern const char *const somno_epoch_feature_names[];

/* The spectrogram behind the spectral features: a frame each second, with both ends. */
#define SOMNO_METER_N_FRAMES (SOMNO_EPOCH_S + 1)
#define SOMNO_METER_N_BINS 101
#define SOMNO_METER_BIN_HZ 0.5

/* Measures the 20 features of one epoch of EEG after another. */
typedef struct _SomnoEpochMeter SomnoEpochMeter;

SomnoEpochMeter *somno_epoch_meter_new (void);
void somno_epoch_meter_free (SomnoEpochMeter *self);

/**
 * somno_epoch_meter_measure:
 * @values: (inout): an epoch from somno_clean_eeg_read(); its gaps are bridged
 * @features: (out caller-allocates): all NaN when more than half of the epoch is missing
 */
void somno_epoch_meter_measure (SomnoEpochMeter *self, float *values, float *features);

/* Likewise for the steady bands of an EEG, or of an EOG, which is cut off above 15 Hz. */
void somno_epoch_meter_measure_bands (SomnoEpochMeter *self, float *values, SomnoRole role,
                                      float *bands);

/* What the last epoch's features were taken from. The power is [frames][bins]. */
const float *somno_epoch_meter_get_power (const SomnoEpochMeter *self);
SomnoWavelet *somno_epoch_meter_get_wavelet (const SomnoEpochMeter *self);

/* The bin at edge @edge of the bands. A band holds the bins at both of its edges. */
guint somno_epoch_meter_get_edge_bin (guint edge);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoEpochMeter, somno_epoch_meter_free)

G_END_DECLS
