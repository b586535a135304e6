/* When a file's labels take the place of a scoring's own, a note says so. It goes wherever the
 * scoring goes, and is undone with the import. */

#pragma once

#include "core/scoring/somno-scoring.h"

G_BEGIN_DECLS

/* Returns: that note for @imported; release it with somno_event_clear() */
SomnoEvent somno_origin_make_note (const SomnoScoring *imported);

/* Returns: (nullable): the name of the last file that gave @scoring its stages or, without
 * @of_stages, events */
const char *somno_origin_find (const SomnoScoring *scoring, gboolean of_stages);

G_END_DECLS
