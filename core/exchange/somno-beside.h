/* Pairing recordings with their scorings, the way that labs and public data sets name them. */

#pragma once

#include "core/exchange/somno-exchange.h"

G_BEGIN_DECLS

/**
 * somno_scorings_find_beside:
 *
 * Goes by file names. The recording's own path comes last, when its annotations hold stages or
 * events.
 *
 * Returns: (transfer full): the paths, the likeliest first; possibly none
 */
GStrv somno_scorings_find_beside (SomnoRecording *recording);

/* The codes of the data set whose download has @scoring_path beside @recording, or NULL. */
const char *somno_scoring_codes_beside (SomnoRecording *recording, const char *scoring_path);

/**
 * somno_scoring_read_beside:
 * @given: (nullable): the options, whose recording need not be set
 *
 * Reads the first of somno_scorings_find_beside(); %SOMNO_EXCHANGE_ERROR_NOT_FOUND without one.
 *
 * Returns: (transfer full) (nullable): the scoring
 */
SomnoScoring *somno_scoring_read_beside (SomnoRecording *recording, const SomnoReadOptions *given,
                                         GPtrArray *warnings, GError **error);

/**
 * somno_recordings_find_in:
 *
 * Lists the recordings in @folder and the folders below it. EDF+ files that hold only a scoring
 * are left out, as are the later parts of a split night. Damaged recordings are listed.
 *
 * Returns: (transfer full) (nullable): the paths, sorted
 */
GStrv somno_recordings_find_in (const char *folder, GError **error);

G_END_DECLS
