#pragma once

#include "core/model/context/somno-context-leads.h"
#include "core/model/somno-explanation.h"

G_BEGIN_DECLS

/* The signal of one epoch at one site, from which patterns can be taken out. */
typedef struct _SomnoEpochSignal SomnoEpochSignal;

/* Reads the epoch of @explanation, whose patterns are the ones meant below. */
SomnoEpochSignal *somno_epoch_signal_new (const SomnoCleanEeg *source, SomnoRecording *recording,
                                          const SomnoExplanation *explanation, GError **error);
void somno_epoch_signal_free (SomnoEpochSignal *self);

/* The types of pattern, for the bits of @removed. */
#define SOMNO_N_PATTERN_KINDS 5
guint somno_pattern_kind_of (SomnoEventType type);

/* The frequencies that a pattern of @type has. */
void somno_pattern_get_band (SomnoEventType type, double *low_hz, double *high_hz);

/* Measures the epoch without the kinds in @removed: while each such pattern lasts, its band is
 * turned down to the level that it has in the rest of the epoch. @features may be %NULL. */
void somno_epoch_signal_measure (const SomnoEpochSignal *self, SomnoEpochMeter *meter,
                                 guint removed, float *features, float *bands);

/* How much of the signal's energy goes with pattern @index. */
double somno_epoch_signal_get_energy (const SomnoEpochSignal *self, guint index);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoEpochSignal, somno_epoch_signal_free)

G_END_DECLS
