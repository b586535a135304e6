#pragma once

#include "core/scoring/somno-edit.h"
#include "core/scoring/somno-protocol.h"

G_BEGIN_DECLS

/**
 * somno_edit_follow:
 * @edit: a person's, which fits @scoring and has not been applied
 *
 * Adds to @edit what follows from it for the proposals that nobody has decided: hypopneas and RERAs
 * from arousals and desaturations, and leg movements from respiratory events. The first call on a
 * recording may have to measure its breaths, so keep this off the drawing thread.
 *
 * Returns: %FALSE, with @edit as it was, when the recording cannot be read
 */
gboolean somno_edit_follow (SomnoEdit *edit, const SomnoScoring *scoring, SomnoRecording *recording,
                            const SomnoProtocol *protocol, GError **error);

G_END_DECLS
