#pragma once

#include "core/base/somno-progress.h"
#include "core/measure/somno-epoch-meter.h"

G_BEGIN_DECLS

/* The spectral and wavelet features of each epoch of one EEG derivation. */
typedef struct
{
  SomnoCleanEeg eeg; /* how the signal was cleaned */
  guint n_epochs;
  guint n_surveyed; /* the night's length when that was decided */
  float rows[][SOMNO_N_FEATURES];
} SomnoEegFeatures;

/**
 * somno_eeg_features_measure:
 * @earlier: (nullable): what this gave before, maybe when the recording was shorter
 *
 * A measurement, for each derivation and run of epochs. With @earlier only the new epochs are
 * measured, until the night has doubled in length. That result depends on how the night grew, so
 * the recording does not keep it.
 *
 * Returns: (transfer full) (nullable): the features, for g_atomic_rc_box_release()
 */
SomnoEegFeatures *somno_eeg_features_measure (SomnoRecording *recording,
                                              const SomnoDerivation *derivation, SomnoTime origin,
                                              guint n_epochs, const SomnoEegFeatures *earlier,
                                              const SomnoProgress *progress, GError **error);

G_END_DECLS
