#pragma once

#include <libpq-fe.h>

#include "core/library/somno-library-error.h"

G_BEGIN_DECLS

/* A connection to a PostgreSQL server that can be made again after it is lost. */
typedef struct
{
  char *uri;
  char *name;     /* for errors */
  PGconn *server; /* NULL before the first attempt */
} SomnoPostgresLink;

void somno_postgres_link_clear (SomnoPostgresLink *self);

gboolean somno_postgres_link_is_up (const SomnoPostgresLink *self);

/* Begins a new session with the server, in place of any earlier one. */
gboolean somno_postgres_link_connect (SomnoPostgresLink *self, GError **error);

/* Returns: (transfer full) (nullable): @result, which it takes over, unless that is a failure */
PGresult *somno_postgres_link_check (SomnoPostgresLink *self, PGresult *result, GError **error);

/* Runs statements without parameters. @answer, if given, gets the first value of the last one's
 * rows, or 0 when there are none. */
gboolean somno_postgres_link_run (SomnoPostgresLink *self, const char *sql, gint64 *answer,
                                  GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (PGresult, PQclear)

G_END_DECLS
