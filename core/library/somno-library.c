#include "core/library/somno-library-private.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <unistd.h>

#include "core/library/somno-backup.h"

/* How long to wait for another process's transaction. */
#define BUSY_TIMEOUT_MS 15000
#define RETRY_MS 10

G_DEFINE_FINAL_TYPE (SomnoLibrary, somno_library, G_TYPE_OBJECT)

GQuark
somno_library_error_quark (void)
{
  return g_quark_from_static_string ("somno-library-error");
}

static void
finalize_statement (gpointer statement)
{
  sqlite3_finalize (statement);
}

static void
somno_library_finalize (GObject *object)
{
  SomnoLibrary *self = SOMNO_LIBRARY (object);

  g_hash_table_unref (self->statements);
  sqlite3_close (self->db);
  g_rec_mutex_clear (&self->lock);
  g_free (self->path);

  G_OBJECT_CLASS (somno_library_parent_class)->finalize (object);
}

static void
somno_library_class_init (SomnoLibraryClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = somno_library_finalize;
}

static void
somno_library_init (SomnoLibrary *self)
{
  g_rec_mutex_init (&self->lock);
  self->statements = g_hash_table_new_full (g_str_hash, g_str_equal, NULL, finalize_statement);
}

char *
somno_library_get_default_path (void)
{
  const char *chosen = g_getenv ("SOMNOSCORE_LIBRARY");

  if (chosen != NULL && *chosen != '\0')
    return g_canonicalize_filename (chosen, NULL);
  return g_build_filename (g_get_user_data_dir (), "somnoscore", "library.db", NULL);
}

static gboolean
check_format (SomnoLibrary *self, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);
  g_autofree char *name = g_filename_display_name (self->path);
  gint64 application = somno_sql_get (transaction, "PRAGMA application_id", "");
  gint64 version = somno_sql_get (transaction, "PRAGMA user_version", "");
  gint64 n_tables = somno_sql_get (transaction, "SELECT count (*) FROM sqlite_schema", "");

  if (!somno_transaction_end (transaction, error))
    return FALSE;

  if (version < 0 || (application != SOMNO_LIBRARY_APPLICATION_ID && n_tables > 0))
    g_set_error (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_FAILED,
                 _ ("“%s” is not a Somnoscore library."), name);
  else if (version > g_strv_length ((char **) somno_library_migrations))
    g_set_error (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_TOO_NEW,
                 _ ("The library “%s” was written by a newer version of Somnoscore. It has been "
                    "left as it is; update Somnoscore to open it."),
                 name);
  else
    return TRUE;

  return FALSE;
}

/* Reading a file that has a write-ahead log takes files beside it, which a read-only folder cannot
 * hold. When there is no log, nobody is writing and it can be read as it stands. */
static char *
make_uri (const char *path, gboolean read_only)
{
  g_autofree char *escaped = g_uri_escape_string (path, "/", FALSE);
  g_autofree char *log = g_strconcat (path, "-wal", NULL);

  if (!read_only)
    return g_strconcat ("file://", escaped, "?mode=rw", NULL);
  return g_strconcat ("file://", escaped,
                      g_file_test (log, G_FILE_TEST_EXISTS) ? "?mode=ro" : "?immutable=1", NULL);
}

SomnoLibrary *
somno_library_connect (const char *path, gboolean read_only, GError **error)
{
  g_autoptr (SomnoLibrary) self = g_object_new (SOMNO_TYPE_LIBRARY, NULL);
  g_autofree char *uri = NULL;
  int code;

  self->path = g_canonicalize_filename (path, NULL);
  uri = make_uri (self->path, read_only);
  code = sqlite3_open_v2 (
      uri, &self->db, SQLITE_OPEN_URI | (read_only ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE),
      NULL);
  if (code != SQLITE_OK)
    {
      somno_library_fail (self->path, code, error);
      return NULL;
    }

  sqlite3_busy_timeout (self->db, BUSY_TIMEOUT_MS);
  return check_format (self, error) ? g_steal_pointer (&self) : NULL;
}

/* SQLite gives its other files the permissions of this one. */
static gboolean
create_private_file (const char *path, GError **error)
{
  g_autofree char *folder = g_path_get_dirname (path);
  g_autofree char *name = g_filename_display_name (path);
  int cause;

  if (g_mkdir_with_parents (folder, 0700) == 0)
    {
      int fd = g_open (path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);

      if (fd >= 0)
        return g_close (fd, error);
      if (errno == EEXIST)
        return TRUE;
    }

  cause = errno;
  g_set_error (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_FAILED,
               _ ("Cannot create the library “%s”: %s"), name, g_strerror (cause));
  return FALSE;
}

gboolean
somno_library_set_pragmas (SomnoLibrary *self, const char *pragmas, GError **error)
{
  int code = sqlite3_exec (self->db, pragmas, NULL, NULL, NULL);

  /* SQLite does not wait when two processes turn on the log of a new file at once. */
  for (int waited_ms = 0; code == SQLITE_BUSY && waited_ms < BUSY_TIMEOUT_MS; waited_ms += RETRY_MS)
    {
      sqlite3_sleep (RETRY_MS);
      code = sqlite3_exec (self->db, pragmas, NULL, NULL, NULL);
    }

  return code == SQLITE_OK || somno_library_fail (self->path, code, error);
}

static gint64
read_version (SomnoLibrary *self)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);

  return somno_sql_get (transaction, "PRAGMA user_version", "");
}

gboolean
somno_library_migrate (SomnoLibrary *self, const char *const *migrations, GError **error)
{
  guint latest = g_strv_length ((char **) migrations);
  gint64 version = read_version (self);
  g_autoptr (SomnoTransaction) transaction = NULL;
  g_autofree char *header = NULL;

  if (version >= latest)
    return TRUE;
  if (version > 0 && !somno_library_keep_backup (self, "before-upgrade", NULL, error))
    return FALSE;

  /* Another process may have got there first. */
  transaction = somno_transaction_begin (self, SOMNO_WRITING);
  for (version = read_version (self); version < latest; version++)
    somno_sql_run_script (transaction, migrations[version]);

  header = g_strdup_printf ("PRAGMA application_id = %d; PRAGMA user_version = %d",
                            SOMNO_LIBRARY_APPLICATION_ID, (int) version);
  somno_sql_run_script (transaction, header);
  return somno_transaction_end (transaction, error);
}

/* SQLite takes an empty file for a new database, but a new library has no backups. */
static gboolean
check_not_emptied (const char *path, GError **error)
{
  g_autofree char *backup = NULL;
  GStatBuf status;

  if (g_stat (path, &status) == 0 && status.st_size == 0)
    backup = somno_library_find_backup (path, NULL);

  return backup == NULL || somno_library_fail (path, SQLITE_CORRUPT, error);
}

SomnoLibrary *
somno_library_open (const char *path, GError **error)
{
  static const char pragmas[] = "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"
                                "PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON;"
                                "PRAGMA temp_store = MEMORY;";
  g_autofree char *file = path != NULL ? g_strdup (path) : somno_library_get_default_path ();
  g_autofree char *folder = g_path_get_dirname (file);
  g_autoptr (SomnoLibrary) self = NULL;
  gboolean read_only;

  if (g_file_test (file, G_FILE_TEST_EXISTS) ? !check_not_emptied (file, error)
                                             : !create_private_file (file, error))
    return NULL;

  read_only = eaccess (file, W_OK) != 0 || eaccess (folder, W_OK) != 0;
  self = somno_library_connect (file, read_only, error);
  if (self == NULL || (!read_only && !somno_library_set_pragmas (self, pragmas, error))
      || !somno_library_migrate (self, somno_library_migrations, error))
    return NULL;

  return g_steal_pointer (&self);
}

const char *
somno_library_get_path (SomnoLibrary *self)
{
  return self->path;
}

gint64
somno_library_get_stamp (SomnoLibrary *self)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);

  return somno_sql_get (transaction, "PRAGMA data_version", "") + self->n_commits;
}

static char *
read_text (SomnoRows *rows)
{
  g_autoptr (SomnoRows) owned = rows;

  return somno_rows_next (owned) ? g_strdup (somno_rows_text (owned)) : NULL;
}

char *
somno_library_get_setting (SomnoLibrary *self, const char *key, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);
  g_autofree char *value = read_text (
      somno_sql_query (transaction, "SELECT value FROM settings WHERE key = ?", "s", key));

  return somno_transaction_end (transaction, error) ? g_strdup (value ?: "") : NULL;
}

gboolean
somno_library_set_setting (SomnoLibrary *self, SomnoActor actor, const char *key, const char *value,
                           GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);

  if (value != NULL)
    somno_sql_run (transaction, "REPLACE INTO settings VALUES (?, ?)", "ss", key, value);
  else
    somno_sql_run (transaction, "DELETE FROM settings WHERE key = ?", "s", key);
  return somno_transaction_end (transaction, error);
}

GStrv
somno_library_list_texts (SomnoLibrary *self, const char *kind, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);
  g_autoptr (SomnoRows) rows = somno_sql_query (
      transaction, "SELECT name FROM texts WHERE kind = ? ORDER BY name COLLATE NOCASE", "s", kind);
  g_autoptr (GStrvBuilder) names = g_strv_builder_new ();

  while (somno_rows_next (rows))
    g_strv_builder_add (names, somno_rows_text (rows));
  return somno_transaction_end (transaction, error) ? g_strv_builder_end (names) : NULL;
}

char *
somno_library_get_text (SomnoLibrary *self, const char *kind, const char *name, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);
  g_autofree char *text = read_text (somno_sql_query (
      transaction, "SELECT text FROM texts WHERE kind = ? AND name = ?", "ss", kind, name));

  if (text == NULL)
    somno_transaction_fail (transaction, SOMNO_LIBRARY_ERROR_NOT_FOUND,
                            _ ("Nothing is saved under that name."));
  return somno_transaction_end (transaction, error) ? g_steal_pointer (&text) : NULL;
}

gboolean
somno_library_set_text (SomnoLibrary *self, SomnoActor actor, const char *kind, const char *name,
                        const char *text, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);

  if (text != NULL)
    somno_sql_run (transaction, "REPLACE INTO texts VALUES (?, ?, ?)", "sss", kind, name, text);
  else
    somno_sql_run (transaction, "DELETE FROM texts WHERE kind = ? AND name = ?", "ss", kind, name);
  return somno_transaction_end (transaction, error);
}
