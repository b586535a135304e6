#pragma once

#include "core/recording/somno-derivation.h"
#include "core/signal/somno-filter.h"

G_BEGIN_DECLS

#define SOMNO_CLEAN_EEG_RATE_HZ 100
#define SOMNO_CLEAN_EEG_EPOCH_SAMPLES (SOMNO_EPOCH_S * SOMNO_CLEAN_EEG_RATE_HZ)

/* An EEG as the training nights had it: at 100 Hz, without an offset, drift or interference lines.
 * Only the faults that a signal has are treated, so a sound one at 100 Hz passes unchanged. */
typedef struct
{
  SomnoDerivation derivation;
  float offset_uv;
  SomnoFilter filter;
} SomnoCleanEeg;

/* Looks for those faults in a sample of the @n_epochs from @origin on. */
gboolean somno_clean_eeg_survey (SomnoCleanEeg *self, SomnoRecording *recording,
                                 const SomnoDerivation *derivation, SomnoTime origin,
                                 guint n_epochs, GError **error);

/**
 * somno_clean_eeg_read:
 *
 * Returns: (transfer full) (nullable): @n_epochs from @start on; NaN where missing or flat
 */
float *somno_clean_eeg_read (const SomnoCleanEeg *self, SomnoRecording *recording, SomnoTime start,
                             guint n_epochs, GError **error);

G_END_DECLS
