#pragma once

#include "core/model/somno-night.h"
#include "core/recording/somno-derivation.h"

G_BEGIN_DECLS

#define SOMNO_MAX_NETWORK_CHANNELS 32

/* A network's channels are named in a list with commas. A name is a role ("eeg" for the best
 * derivation, "eeg:2" for the next), a derivation ("C4-M1"), its electrode ("C4") or a channel's
 * label, in any letter case. */

/* Returns: (transfer full) (nullable): the names in @text, repeated until there are @n_least */
GStrv somno_channel_list_parse (const char *text, guint n_least, GError **error);

/* Returns: (transfer full): the distinct @names for a reader, such as "EEG, EEG 2, E1" */
char *somno_channel_list_describe (const char *const *names);

/* Finds the signal called @name. The error is %SOMNO_MODEL_ERROR_MISSING_INPUT. */
gboolean somno_channel_list_find (SomnoRecording *recording, const char *name,
                                  SomnoDerivation *derivation, GError **error);

G_END_DECLS
