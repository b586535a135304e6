/* What is computed from a recording's signals is computed once, and kept for as long as the
 * SomnoRecording lives. A recording with other overrides, one that was opened again after it grew,
 * and an excerpt are other objects, and start with nothing. */

#pragma once

#include "core/base/somno-progress.h"
#include "core/recording/somno-recording.h"

G_BEGIN_DECLS

/* A kind of measurement. Its file defines one of these, and a typed function that hands it to
 * somno_measurement_obtain(). A result is shared between threads, so nobody may change it. */
typedef struct
{
  const char *name; /* of this kind alone */

  /* Returns a block from g_atomic_rc_box_alloc() that holds no reference to @recording, or %NULL
   * with an error. It may obtain other kinds, but none that obtains this one. */
  gpointer (*compute) (SomnoRecording *recording, gconstpointer arguments,
                       const SomnoProgress *progress, GError **error);

  /* Frees what the block points to, or is %NULL. */
  GDestroyNotify clear;
} SomnoMeasurement;

/**
 * somno_measurement_obtain:
 * @variant: (nullable): spells out whatever in @arguments the result depends on
 *
 * Computes the result on this thread, unless it is known or another thread is at it. Then this
 * waits, with that thread's progress, and takes over if that thread fails or is cancelled. Once the
 * file has been overwritten this fails as a read does, also for a known result.
 *
 * Returns: (transfer full) (nullable): for g_atomic_rc_box_release_full() with @kind's clear
 */
gpointer somno_measurement_obtain (const SomnoMeasurement *kind, SomnoRecording *recording,
                                   const char *variant, gconstpointer arguments,
                                   const SomnoProgress *progress, GError **error);

/* How often a computation of the kind called @name was begun on @recording, in any variant. */
guint somno_measurement_count_runs (SomnoRecording *recording, const char *name);

G_END_DECLS
