#pragma once

#include "core/library/somno-sql.h"

G_BEGIN_DECLS

/* The scripts that lead from each format version to the next, from an empty database on;
 * NULL-terminated. The present version is their number. */
extern const char *const somno_library_migrations[];

/* Returns: the format version of the library called @name; -1 on failure, also if it is too new */
int somno_schema_read_version (SomnoDatabase *database, const char *name, GError **error);

/* Runs those of @migrations that @database has not had, in one transaction. */
gboolean somno_schema_migrate (SomnoDatabase *database, const char *const *migrations,
                               GError **error);

G_END_DECLS
