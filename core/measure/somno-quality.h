#pragma once

#include "core/measure/somno-fault.h"

G_BEGIN_DECLS

typedef struct
{
  char *label; /* of the derivation */
  SomnoRole role;
  guint8 *faults;                   /* a SomnoFault for each epoch */
  double share_pct[SOMNO_N_FAULTS]; /* of the epochs; that of %SOMNO_FAULT_NONE is the good share */
} SomnoSignalQuality;

/* The technical quality of each signal that is scored from, epoch by epoch. */
typedef struct
{
  SomnoTime origin; /* the onset of the first epoch */
  guint n_epochs;
  SomnoSignalQuality *signals;
  guint n_signals;
} SomnoQuality;

/**
 * somno_quality_assess:
 * @origin: the onset of the first epoch, as in the scoring
 *
 * A measurement, for each @origin.
 *
 * Returns: (transfer full) (nullable): the quality of every whole epoch up to the recording's end
 */
SomnoQuality *somno_quality_assess (SomnoRecording *recording, SomnoTime origin,
                                    const SomnoProgress *progress, GError **error);

void somno_quality_unref (SomnoQuality *self);

/**
 * somno_quality_is_poor:
 *
 * Whether a person should look at @epoch because of its signal: half or more of the EEG that works
 * in this night has a fault other than hum in it. %FALSE without EEG, and past the last epoch.
 */
gboolean somno_quality_is_poor (const SomnoQuality *self, guint epoch);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoQuality, somno_quality_unref)

G_END_DECLS
