#pragma once

#include "core/recording/somno-derivation.h"

G_BEGIN_DECLS

/**
 * somno_derivation_find_named:
 * @name: a label or an electrode, in any letter case
 *
 * A signal with that very label comes first, and then any between the same electrodes: "C4-M1"
 * finds "EEG C4-A1", and the "EEG" of the SHHS.
 *
 * Returns: whether @recording has one
 */
gboolean somno_derivation_find_named (SomnoRecording *recording, const char *name,
                                      SomnoDerivation *derivation);

G_END_DECLS
