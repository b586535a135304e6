#pragma once

#include "core/base/somno-progress.h"
#include "core/measure/somno-epoch-meter.h"

G_BEGIN_DECLS

typedef struct
{
  float features[SOMNO_N_FEATURES]; /* an EOG has none */
  float bands[SOMNO_N_STEADY_BANDS];

  /* Seconds with a fault (somno-fault.h) other than hum, by what is left of the signal. */
  guint8 n_faint;     /* flat, or no more than hiss or the mains */
  guint8 n_dead;      /* missing, railed or a calibration */
  guint8 n_disturbed; /* noisy or clipped, as also when the patient moves */
} SomnoEpochRow;

/* What is measured of each epoch of one EEG or EOG derivation. */
typedef struct
{
  SomnoCleanEeg eeg; /* how the signal was cleaned */
  guint n_epochs;
  guint n_surveyed; /* the night's length when that was decided */
  SomnoEpochRow rows[];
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
