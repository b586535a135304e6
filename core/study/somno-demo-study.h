#pragma once

#include "core/base/somno-progress.h"
#include "core/library/somno-library.h"
#include "core/scoring/somno-protocol.h"

G_BEGIN_DECLS

/**
 * somno_library_add_demo:
 * @type: (nullable): of the study; %NULL for the diagnostic night
 *
 * Makes sure that the library has the demo night, with its true scoring as the reference. The
 * recording is written beside the library the first time, which takes a few seconds.
 *
 * Returns: the study's id, or 0 on failure
 */
gint64 somno_library_add_demo (SomnoLibrary *self, SomnoActor actor, const SomnoStudyType *type,
                               const SomnoProgress *progress, GError **error);

G_END_DECLS
