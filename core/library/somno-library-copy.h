#pragma once

#include "core/library/somno-sql.h"

G_BEGIN_DECLS

/**
 * somno_database_copy_rows:
 * @source: of the present format
 * @target: of any backend; it has no tables yet, or no rows in them
 * @n_rows: (out) (optional): how many were copied
 *
 * Copies one moment of @source in one transaction, and commits only when every table reads back
 * from @target as it was read from @source.
 */
gboolean somno_database_copy_rows (SomnoDatabase *source, SomnoDatabase *target, gint64 *n_rows,
                                   const SomnoProgress *progress, GError **error);

G_END_DECLS
