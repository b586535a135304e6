/* Where a signal can be scored from, by its samples alone. What a person says of it is in the
 * scoring, and somno-coverage.h puts the two together. */

#pragma once

#include "core/base/somno-progress.h"
#include "core/measure/somno-fault.h"
#include "core/recording/somno-derivation.h"

G_BEGIN_DECLS

/* A gap no longer than this loses no time, and ends neither an event nor a baseline. */
#define SOMNO_LONGEST_BRIDGED_GAP (2 * SOMNO_SECOND)

typedef struct
{
  SomnoDerivation source;
  guint n_seconds;
  guint8 *faults; /* a SomnoFault for each second, the brief and the harmless ones too */

  /* The set of spans (somno-spans.h) in which a fault hides the signal for long enough to matter,
   * with the recording's longer gaps. The rest of the recording is usable. */
  GArray *lost;
} SomnoUsable;

/**
 * somno_usable_measure:
 * @source: judged as its role asks
 *
 * A measurement, for each derivation.
 *
 * Returns: (transfer full) (nullable): what is wrong with @source, and where
 */
SomnoUsable *somno_usable_measure (SomnoRecording *recording, const SomnoDerivation *source,
                                   const SomnoProgress *progress, GError **error);

void somno_usable_unref (SomnoUsable *self);

/* The share of @span that is not lost, from 0 to 1. */
double somno_usable_get_share (const SomnoUsable *self, SomnoSpan span);

/* The commonest fault of the seconds in @span, and in @n_faulty, if given, how many have any. */
SomnoFault somno_usable_get_fault (const SomnoUsable *self, SomnoSpan span, guint *n_faulty);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoUsable, somno_usable_unref)

G_END_DECLS
