/* A throw-away PostgreSQL cluster on a Unix socket, which ends with the program. */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

gboolean somno_test_server_is_installed (void);

/* Starts it, unless it is running. @setting is one more, such as "fsync=on", or %NULL. */
void somno_test_server_start (const char *setting);

/* Ends every process of it at once, so that the next start has to recover. */
void somno_test_server_crash (void);

/* Returns: (transfer full): the URI of a new, empty database */
char *somno_test_server_add_database (void);

/* Returns: the first value that @sql gives in the database at @uri, or 0 */
gint64 somno_test_server_ask (const char *uri, const char *sql);

/* Whether this run keeps each test's library on the server, as `SOMNOSCORE_TEST_SERVER` asks. */
gboolean somno_test_is_on_server (void);

/* In such a run, makes a new database the test's library, unless it has one. */
void somno_test_choose_library (void);

G_END_DECLS
