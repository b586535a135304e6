#pragma once

#include "core/base/somno-progress.h"
#include "core/detect/somno-event-options.h"
#include "core/recording/somno-recording.h"

G_BEGIN_DECLS

/**
 * somno_events_detect:
 * @scoring: gets the proposals, near misses included, and the families that could be scored
 * @notes: gets sentences on the sensors that were used or missed
 *
 * Runs every detector that the recording's channels allow.
 */
gboolean somno_events_detect (SomnoRecording *recording, const SomnoEventOptions *options,
                              SomnoScoring *scoring, GPtrArray *notes,
                              const SomnoProgress *progress, GError **error);

/* Whether @codes reads like "0=right,1=left,2=supine,3=prone"; the error says what does not. */
gboolean somno_position_codes_check (const char *codes, GError **error);

G_END_DECLS
