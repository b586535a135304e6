#include "core/library/somno-postgres-link.h"

#include <glib/gi18n.h>

#include "core/library/somno-location.h"

/* Numbers keep every digit, and a writer waits for its turn as long as it does with a file. */
#define SESSION                                                                                    \
  "SET client_encoding = UTF8; SET extra_float_digits = 3; SET client_min_messages = error;"       \
  "SET lock_timeout = '15s'"

void
somno_postgres_link_clear (SomnoPostgresLink *self)
{
  g_clear_pointer (&self->server, PQfinish);
  g_clear_pointer (&self->uri, g_free);
  g_clear_pointer (&self->name, g_free);
}

gboolean
somno_postgres_link_is_up (const SomnoPostgresLink *self)
{
  return PQstatus (self->server) == CONNECTION_OK;
}

static gboolean
fail_lost (SomnoPostgresLink *self, GError **error)
{
  const char *message = PQerrorMessage (self->server);
  g_autofree char *line = g_utf8_make_valid (message, (gssize) strcspn (message, "\n"));
  g_autofree char *cause = g_strdup_printf (_ ("There is no connection to it (%s)."), line);

  return somno_library_fail (self->name, SOMNO_LIBRARY_ERROR_DISCONNECTED, cause, error);
}

/* A server that is shutting down says so, and libpq would print that. */
static void
ignore_notice (void *data, const char *message)
{
}

/* What comes before the URI is only a default. With those, a dead network is noticed in seconds. */
static void
attempt (SomnoPostgresLink *self, const char *password)
{
  const char *keywords[] = {
    "fallback_application_name", "connect_timeout", "keepalives_idle", "keepalives_interval",
    "tcp_user_timeout",          "password",        "dbname",          NULL
  };
  const char *values[] = { "somnoscore", g_getenv ("PGCONNECT_TIMEOUT") ?: "5",
                           "5",          "2",
                           "15000",      password,
                           self->uri,    NULL };

  g_clear_pointer (&self->server, PQfinish);
  self->server = PQconnectdbParams (keywords, values, TRUE);
  PQsetNoticeProcessor (self->server, ignore_notice, NULL);
}

gboolean
somno_postgres_link_connect (SomnoPostgresLink *self, GError **error)
{
  g_autofree char *password = NULL;

  attempt (self, NULL);
  if (PQconnectionNeedsPassword (self->server)
      && (password = somno_location_look_up_password (self->name)) != NULL)
    attempt (self, password);

  return somno_postgres_link_is_up (self) ? somno_postgres_link_run (self, SESSION, NULL, error)
                                          : fail_lost (self, error);
}

PGresult *
somno_postgres_link_check (SomnoPostgresLink *self, PGresult *result, GError **error)
{
  /* By the start of their SQLSTATE. */
  static const struct
  {
    const char *state;
    SomnoLibraryError code;
  } known[] = {
    { "25006", SOMNO_LIBRARY_ERROR_READ_ONLY },  { "53100", SOMNO_LIBRARY_ERROR_FULL },
    { "55P03", SOMNO_LIBRARY_ERROR_BUSY },       { "40P01", SOMNO_LIBRARY_ERROR_BUSY },
    { "57P", SOMNO_LIBRARY_ERROR_DISCONNECTED }, { "08", SOMNO_LIBRARY_ERROR_DISCONNECTED },
  };
  g_autoptr (PGresult) owned = result;
  const char *state = PQresultErrorField (result, PG_DIAG_SQLSTATE);
  SomnoLibraryError code = SOMNO_LIBRARY_ERROR_FAILED;

  if (PQresultStatus (result) == PGRES_COMMAND_OK || PQresultStatus (result) == PGRES_TUPLES_OK)
    return g_steal_pointer (&owned);

  for (guint i = 0; state != NULL && i < G_N_ELEMENTS (known); i++)
    if (g_str_has_prefix (state, known[i].state))
      code = known[i].code;

  /* An error without a state is libpq's own, and not the server's. */
  if (state == NULL || code == SOMNO_LIBRARY_ERROR_DISCONNECTED
      || !somno_postgres_link_is_up (self))
    {
      fail_lost (self, error);
      g_clear_pointer (&self->server, PQfinish);
    }
  else
    somno_library_fail (self->name, code,
                        code == SOMNO_LIBRARY_ERROR_FAILED
                            ? PQresultErrorField (result, PG_DIAG_MESSAGE_PRIMARY)
                            : NULL,
                        error);
  return NULL;
}

gboolean
somno_postgres_link_run (SomnoPostgresLink *self, const char *sql, gint64 *answer, GError **error)
{
  g_autoptr (PGresult) result = somno_postgres_link_check (self, PQexec (self->server, sql), error);

  if (result != NULL && answer != NULL)
    *answer = PQntuples (result) > 0 ? g_ascii_strtoll (PQgetvalue (result, 0, 0), NULL, 10) : 0;
  return result != NULL;
}
