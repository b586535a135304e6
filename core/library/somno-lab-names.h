/* What the lab has said that names in its files mean. */

#pragma once

#include "core/library/somno-library.h"

G_BEGIN_DECLS

/* Returns: (transfer full) (nullable): each as NAME=TYPE, for #SomnoReadOptions */
GStrv somno_library_list_answers (SomnoLibrary *self, GError **error);

/* Remembers that @name means @type, in place of any earlier answer. A %NULL @type forgets it. */
gboolean somno_library_set_answer (SomnoLibrary *self, SomnoActor actor, const char *name,
                                   const char *type, GError **error);

G_END_DECLS
