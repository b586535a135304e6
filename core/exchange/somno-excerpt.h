#pragma once

#include "core/base/somno-progress.h"
#include "core/exchange/somno-exchange.h"

G_BEGIN_DECLS

/**
 * somno_excerpt_write:
 * @scoring: (nullable): goes into the file as annotations
 * @stretch: is cut to the recording, and begins with the epoch that its start lies in
 *
 * Writes a de-identified EDF+ for teaching. It has the signals, the time of day, and of all texts
 * only what somno-anonymous.h lets leave: nothing about the patient, no date, and none of the
 * recording's own annotations.
 */
gboolean somno_excerpt_write (SomnoRecording *recording, const SomnoScoring *scoring,
                              SomnoSpan stretch, const char *path, const SomnoProgress *progress,
                              GError **error);

G_END_DECLS
