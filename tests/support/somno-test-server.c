#include "tests/support/somno-test-server.h"

#include <glob.h>
#include <pwd.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/library/somno-location.h"
#include "core/library/somno-postgres-link.h"

static char folder[] = "/tmp/somnoscore-server-XXXXXX";
static const struct passwd *owner; /* PostgreSQL refuses to run as root */
static gboolean has_cluster;
static GPid server;

/* Debian keeps the server's programs off the PATH. */
static char *
find_program (const char *name)
{
  g_autofree char *pattern = g_strconcat ("/usr/lib/postgresql/*/bin/", name, NULL);
  glob_t found;
  char *path = glob (pattern, 0, NULL, &found) == 0 ? g_strdup (found.gl_pathv[found.gl_pathc - 1])
                                                    : g_find_program_in_path (name);

  globfree (&found);
  return path;
}

gboolean
somno_test_server_is_installed (void)
{
  g_autofree char *path = find_program ("initdb");

  return path != NULL;
}

static void
become_owner (gpointer data)
{
  if (owner != NULL && (setgid (owner->pw_gid) != 0 || setuid (owner->pw_uid) != 0))
    _exit (1);
  prctl (PR_SET_PDEATHSIG, SIGQUIT);
}

static GPid
spawn (const char *name, const char **arguments)
{
  g_autofree char *path = find_program (name);
  g_autoptr (GError) error = NULL;
  GPid child;

  arguments[0] = path;
  g_spawn_async (folder, (char **) arguments, NULL,
                 G_SPAWN_DO_NOT_REAP_CHILD | G_SPAWN_STDOUT_TO_DEV_NULL
                     | G_SPAWN_STDERR_TO_DEV_NULL,
                 become_owner, NULL, &child, &error);
  g_assert_no_error (error);
  return child;
}

static void
run (const char *name, const char **arguments)
{
  int status = -1;

  waitpid (spawn (name, arguments), &status, 0);
  g_assert_cmpint (status, ==, 0);
}

void
somno_test_server_crash (void)
{
  if (server != 0 && kill (server, SIGQUIT) == 0)
    waitpid (server, NULL, 0);
  server = 0;
}

static void
remove_cluster (void)
{
  somno_test_server_crash ();
  owner = NULL;
  run ("rm", (const char *[]){ "", "-r", folder, NULL });
}

static void
make_cluster (void)
{
  g_assert_nonnull (g_mkdtemp (folder));
  owner = geteuid () == 0 ? getpwnam ("nobody") : NULL;
  if (owner != NULL)
    g_assert_no_errno (chown (folder, owner->pw_uid, owner->pw_gid));

  run ("initdb", (const char *[]){ "", "-D", "data", "-U", "lab", "-A", "trust", "-E", "UTF8",
                                   "--no-locale", "--no-sync", NULL });
  atexit (remove_cluster);
  has_cluster = TRUE;
}

static char *
make_uri (const char *database)
{
  return g_strdup_printf ("postgresql://lab@/%s?host=%s&port=5432", database, folder);
}

void
somno_test_server_start (const char *setting)
{
  g_autofree char *uri = NULL;

  if (server != 0)
    return;
  if (!has_cluster)
    make_cluster ();

  server = spawn ("postgres", (const char *[]){ "", "-D", "data", "-k", folder, "-p", "5432", "-c",
                                                "listen_addresses=", "-c", "fsync=off",
                                                setting != NULL ? "-c" : NULL, setting, NULL });
  uri = make_uri ("postgres");
  while (PQping (uri) != PQPING_OK)
    {
      g_assert_cmpint (waitpid (server, NULL, WNOHANG), ==, 0);
      g_usleep (20000);
    }
}

gint64
somno_test_server_ask (const char *uri, const char *sql)
{
  SomnoPostgresLink link = { g_strdup (uri), g_strdup ("test") };
  g_autoptr (GError) error = NULL;
  gint64 answer = 0;

  if (somno_postgres_link_connect (&link, &error))
    somno_postgres_link_run (&link, sql, &answer, &error);
  g_assert_no_error (error);
  somno_postgres_link_clear (&link);
  return answer;
}

char *
somno_test_server_add_database (void)
{
  static guint n_databases;
  g_autofree char *name = g_strdup_printf ("library%u", ++n_databases);
  g_autofree char *sql = g_strconcat ("CREATE DATABASE ", name, NULL);
  g_autofree char *uri = NULL;

  somno_test_server_start (NULL);
  uri = make_uri ("postgres");
  somno_test_server_ask (uri, sql);
  return make_uri (name);
}

gboolean
somno_test_is_on_server (void)
{
  return g_getenv ("SOMNOSCORE_TEST_SERVER") != NULL;
}

void
somno_test_choose_library (void)
{
  g_autofree char *chosen = somno_test_is_on_server () ? somno_location_get_chosen (NULL) : NULL;
  g_autofree char *uri = NULL;

  if (chosen == NULL || *chosen != '\0')
    return;

  uri = somno_test_server_add_database ();
  g_assert_true (somno_location_choose (uri, NULL));
}
