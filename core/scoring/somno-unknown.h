/* A row of an imported file whose name was not understood is kept as a note, with the name as its
 * text. If it could be an event, its reasons say of which families, so that the doubt goes wherever
 * the scoring goes. */

#pragma once

#include "core/scoring/somno-event.h"

G_BEGIN_DECLS

/* Returns: (transfer full): the reasons of such a note */
char *somno_unknown_make_reasons (SomnoEventFamily families);

/* The families that @event could belong to, if it is such a note; else 0. */
SomnoEventFamily somno_unknown_get_families (const SomnoEvent *event);

G_END_DECLS
