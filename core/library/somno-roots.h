/* A root is a name for a folder, such as a share of recordings, that each computer mounts in a
 * place of its own. The library holds a path under one as `@name/rest`. */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

/* Returns: (transfer full) (nullable): this computer's roots, each name followed by its folder */
GStrv somno_roots_list (GError **error);

/* Sets where the root @name is on this computer. A %NULL @folder forgets it. */
gboolean somno_roots_set (const char *name, const char *folder, GError **error);

/* Each returns (transfer full) the other form of a path, or the same where no root applies. */
char *somno_roots_shorten (const char *path);
char *somno_roots_resolve (const char *stored);

/* Fails for a path that somno_roots_resolve() could not place, saying how to set its root. */
gboolean somno_roots_check_resolved (const char *path, GError **error);

G_END_DECLS
