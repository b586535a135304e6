#include "core/library/somno-sqlite.h"

#include <glib/gi18n.h>
#include <sqlite3.h>

#include "core/library/somno-file-locks.h"

/* "Somn", in the file's header. */
#define APPLICATION_ID 0x536f6d6e

/* How long to wait for another process's transaction. */
#define BUSY_TIMEOUT_MS 15000
#define RETRY_MS 10

#define PAGES_PER_STEP 2048
#define INSTRUCTIONS_PER_POLL 100000

typedef struct
{
  sqlite3 *db;
  char *name;
  char *uri;
  SomnoConnectMode mode;
  GHashTable *idle_statements; /* by their SQL */

  GMutex watcher_lock; /* over what follows */
  sqlite3 *watcher;    /* a second connection, which never writes and never waits */
  gint64 stamp;
} Connection;

static const char *const pragmas[] = {
  [SOMNO_CONNECT_TO_READ] = "PRAGMA query_only = ON; PRAGMA temp_store = MEMORY",
  [SOMNO_CONNECT_TO_WRITE] = "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"
                             "PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON;"
                             "PRAGMA temp_store = MEMORY",

  /* Nobody sees a copy before it is whole, so it needs no journal. The copied pages turn the
   * write-ahead log on again, and the lock spares that the shared memory which a share lacks. */
  [SOMNO_CONNECT_TO_FILL] = "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = OFF",
};

#define REFUSE "  BEGIN SELECT RAISE (ABORT, 'append-only'); END;"
#define NEVER_CHANGE "CREATE TRIGGER \\1_never_change BEFORE UPDATE ON \\1" REFUSE
#define STAY "CREATE TRIGGER \\1_stay BEFORE DELETE ON \\1"

static const char *const dialect[][2] = {
  { "UNREPEATED SERIAL KEY", "INTEGER PRIMARY KEY AUTOINCREMENT" },
  { "SERIAL KEY", "INTEGER PRIMARY KEY" },
  { "CLUSTERED", "WITHOUT ROWID" },
  { "APPEND ONLY (\\w+);", NEVER_CHANGE STAY REFUSE },
  { "APPEND ONLY (\\w+) WITH (\\w+) \\((\\w+)\\);",
    NEVER_CHANGE STAY "  WHEN EXISTS (SELECT 1 FROM \\2 WHERE id = OLD.\\3)" REFUSE },
  { NULL },
};

/* Whether @code is a success. */
static gboolean
succeeds (Connection *self, int code, GError **error)
{
  switch (code)
    {
    case SQLITE_OK:
    case SQLITE_ROW:
    case SQLITE_DONE:
      return TRUE;
    case SQLITE_CORRUPT:
    case SQLITE_NOTADB:
      return somno_library_fail (self->name, SOMNO_LIBRARY_ERROR_DAMAGED, NULL, error);
    case SQLITE_READONLY:
    case SQLITE_PERM:
      return somno_library_fail (self->name, SOMNO_LIBRARY_ERROR_READ_ONLY, NULL, error);
    case SQLITE_FULL:
      return somno_library_fail (self->name, SOMNO_LIBRARY_ERROR_FULL, NULL, error);
    case SQLITE_BUSY:
    case SQLITE_LOCKED:
      return somno_library_fail (self->name, SOMNO_LIBRARY_ERROR_BUSY, NULL, error);
    default:
      return somno_library_fail (self->name, SOMNO_LIBRARY_ERROR_FAILED,
                                 code == SQLITE_IOERR
                                     ? _ ("The disk is full, disconnected or failing.")
                                     : sqlite3_errstr (code),
                                 error);
    }
}

static gboolean
execute (Connection *self, const char *sql, GError **error)
{
  return succeeds (self, sqlite3_exec (self->db, sql, NULL, NULL, NULL), error);
}

/* Leaves @answer as it is on failure. */
static int
ask (sqlite3 *db, const char *sql, gint64 *answer)
{
  sqlite3_stmt *statement;
  int code = sqlite3_prepare_v2 (db, sql, -1, &statement, NULL);

  if (code == SQLITE_OK && (code = sqlite3_step (statement)) == SQLITE_ROW)
    *answer = sqlite3_column_int64 (statement, 0);
  sqlite3_finalize (statement);
  return code;
}

static void
finalize_statement (gpointer statement)
{
  sqlite3_finalize (statement);
}

static void
disconnect (Connection *self)
{
  g_hash_table_unref (self->idle_statements);

  /* The last to close empties the write-ahead log, and has to be able to write. */
  sqlite3_close (self->watcher);
  sqlite3_close (self->db);
  g_mutex_clear (&self->watcher_lock);
  g_free (self->name);
  g_free (self->uri);
  g_free (self);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Connection, disconnect)

static gpointer
replace_locks (gpointer unused)
{
  sqlite3_vfs *vfs = sqlite3_vfs_find ("unix");

  if (vfs->xSetSystemCall (vfs, "close", (sqlite3_syscall_ptr) somno_file_locks_close) != SQLITE_OK
      || vfs->xSetSystemCall (vfs, "fcntl", (sqlite3_syscall_ptr) somno_file_locks_fcntl)
             != SQLITE_OK)
    g_warning (
        "This SQLite does not let its locks be replaced. Browsing the library's folder can damage it.");
  return NULL;
}

/* Reading a file that has a write-ahead log takes files beside it, which a read-only folder cannot
 * hold. When there is no log, nobody is writing and it can be read as it stands. */
static char *
make_uri (const char *path, SomnoConnectMode mode)
{
  g_autofree char *absolute = g_canonicalize_filename (path, NULL);
  g_autofree char *escaped = g_uri_escape_string (absolute, "/", FALSE);
  g_autofree char *target = realpath (path, NULL);
  g_autofree char *log = g_strconcat (target ?: path, "-wal", NULL);

  if (mode != SOMNO_CONNECT_TO_READ)
    return g_strconcat ("file://", escaped, "?mode=rw", NULL);
  return g_strconcat ("file://", escaped,
                      g_file_test (log, G_FILE_TEST_EXISTS) ? "?mode=ro" : "?immutable=1", NULL);
}

static gboolean
check_is_ours (Connection *self, GError **error)
{
  g_autofree char *name = g_filename_display_name (self->name);
  gint64 is_ours = FALSE;

  if (!succeeds (self,
                 ask (self->db,
                      "SELECT user_version >= 0 AND (application_id = " G_STRINGIFY (
                          APPLICATION_ID) " OR NOT EXISTS (SELECT 1 FROM sqlite_schema))"
                                          " FROM pragma_user_version, pragma_application_id",
                      &is_ours),
                 error))
    return FALSE;

  if (!is_ours)
    g_set_error (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_FAILED,
                 _ ("“%s” is not a Somnoscore library."), name);
  return is_ours != 0;
}

static gboolean
set_pragmas (Connection *self, GError **error)
{
  gint64 deadline = g_get_monotonic_time () + BUSY_TIMEOUT_MS * G_TIME_SPAN_MILLISECOND;
  int code;

  /* SQLite does not wait when two processes turn on the log of a new file at once. */
  while ((code = sqlite3_exec (self->db, pragmas[self->mode], NULL, NULL, NULL)) == SQLITE_BUSY
         && g_get_monotonic_time () < deadline)
    sqlite3_sleep (RETRY_MS);

  return succeeds (self, code, error);
}

static gpointer
connect_to (const char *location, const char *name, SomnoConnectMode mode, GError **error)
{
  static GOnce once = G_ONCE_INIT;
  g_autoptr (Connection) self = g_new0 (Connection, 1);
  gint64 version;

  g_once (&once, replace_locks, NULL);
  self->name = g_strdup (name);
  self->uri = location != NULL ? make_uri (location, mode) : g_strdup ("");
  self->mode = mode;
  self->idle_statements = g_hash_table_new_full (g_str_hash, g_str_equal, NULL, finalize_statement);
  g_mutex_init (&self->watcher_lock);
  if (!succeeds (
          self,
          sqlite3_open_v2 (self->uri, &self->db, SQLITE_OPEN_URI | SQLITE_OPEN_READWRITE, NULL),
          error))
    return NULL;

  /* Reading after the pragmas opens the log, so that those who connect to read find it. */
  sqlite3_busy_timeout (self->db, BUSY_TIMEOUT_MS);
  if (!check_is_ours (self, error) || !set_pragmas (self, error)
      || !succeeds (self, ask (self->db, "PRAGMA user_version", &version), error))
    return NULL;

  return g_steal_pointer (&self);
}

static gboolean
begin (gpointer connection, SomnoAccess access, GError **error)
{
  return execute (connection, access == SOMNO_WRITING ? "BEGIN IMMEDIATE" : "BEGIN", error);
}

static gboolean
commit (gpointer connection, GError **error)
{
  return execute (connection, "COMMIT", error);
}

static void
roll_back (gpointer connection)
{
  Connection *self = connection;

  if (!sqlite3_get_autocommit (self->db))
    execute (self, "ROLLBACK", NULL);
}

static gpointer
prepare (gpointer connection, const char *sql, GError **error)
{
  Connection *self = connection;
  sqlite3_stmt *statement = NULL;

  if (!g_hash_table_steal_extended (self->idle_statements, sql, NULL, (gpointer *) &statement))
    succeeds (self, sqlite3_prepare_v2 (self->db, sql, -1, &statement, NULL), error);
  return statement;
}

static gboolean
bind_value (gpointer connection, gpointer statement, int number, const SomnoValue *value,
            GError **error)
{
  int code;

  if (value->is_null)
    code = sqlite3_bind_null (statement, number);
  else if (value->type == SOMNO_VALUE_INTEGER)
    code = sqlite3_bind_int64 (statement, number, value->integer);
  else if (value->type == SOMNO_VALUE_REAL)
    code = sqlite3_bind_double (statement, number, value->real);
  else if (value->type == SOMNO_VALUE_TEXT)
    code = sqlite3_bind_text (statement, number, value->data, -1, SQLITE_TRANSIENT);
  else
    code =
        sqlite3_bind_blob64 (statement, number, value->data ?: "", value->size, SQLITE_TRANSIENT);

  return succeeds (connection, code, error);
}

static gboolean
step (gpointer connection, gpointer statement, GError **error)
{
  int code = sqlite3_step (statement);

  return succeeds (connection, code, error) && code == SQLITE_ROW;
}

static void
read_column (gpointer statement, int column, SomnoValue *value)
{
  value->is_null = sqlite3_column_type (statement, column) == SQLITE_NULL;
  if (value->is_null)
    return;

  if (value->type == SOMNO_VALUE_INTEGER)
    value->integer = sqlite3_column_int64 (statement, column);
  else if (value->type == SOMNO_VALUE_REAL)
    value->real = sqlite3_column_double (statement, column);
  else if (value->type == SOMNO_VALUE_TEXT)
    value->data = sqlite3_column_text (statement, column);
  else
    {
      value->data = sqlite3_column_blob (statement, column);
      value->size = (gsize) sqlite3_column_bytes (statement, column);
    }
}

static int
count_changed_rows (gpointer connection)
{
  return sqlite3_changes (((Connection *) connection)->db);
}

static gboolean
finish (gpointer connection, gpointer statement, GError **error)
{
  Connection *self = connection;
  int code = sqlite3_reset (statement);

  sqlite3_clear_bindings (statement);
  g_hash_table_replace (self->idle_statements, (gpointer) sqlite3_sql (statement), statement);
  return succeeds (self, code, error);
}

static gboolean
run_script (gpointer connection, const char *script, GError **error)
{
  return execute (connection, script, error);
}

static int
get_version (gpointer connection, GError **error)
{
  Connection *self = connection;
  gint64 version = -1;

  succeeds (self, ask (self->db, "PRAGMA user_version", &version), error);
  return (int) version;
}

static gboolean
set_version (gpointer connection, int version, GError **error)
{
  g_autofree char *sql = g_strdup_printf ("PRAGMA application_id = %d; PRAGMA user_version = %d",
                                          APPLICATION_ID, version);

  return execute (connection, sql, error);
}

/* When the file cannot be read at once, the number stays as it was until it can. */
static gint64
get_stamp (gpointer connection)
{
  Connection *self = connection;
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->watcher_lock);

  if (self->watcher == NULL
      && sqlite3_open_v2 (self->uri, &self->watcher, SQLITE_OPEN_URI | SQLITE_OPEN_READWRITE, NULL)
             != SQLITE_OK)
    sqlite3_close (g_steal_pointer (&self->watcher));
  if (self->watcher != NULL)
    ask (self->watcher, "PRAGMA data_version", &self->stamp);
  return self->stamp;
}

static int
is_cancelled (void *cancellable)
{
  return g_cancellable_is_cancelled (cancellable);
}

/* SQLite takes an empty file for a sound database, so the version is looked at too. */
static gboolean
check (gpointer connection, const SomnoProgress *progress, GError **error)
{
  Connection *self = connection;
  GCancellable *cancellable = progress != NULL ? progress->cancellable : NULL;
  gint64 is_sound = FALSE;
  int code;

  sqlite3_progress_handler (self->db, INSTRUCTIONS_PER_POLL, is_cancelled, cancellable);
  code = ask (self->db,
              "SELECT integrity_check = 'ok' AND user_version > 0"
              " FROM pragma_user_version, pragma_integrity_check",
              &is_sound);
  sqlite3_progress_handler (self->db, 0, NULL, NULL);

  return !g_cancellable_set_error_if_cancelled (cancellable, error) && succeeds (self, code, error)
         && (is_sound || succeeds (self, SQLITE_CORRUPT, error));
}

static gboolean
copy (gpointer source, gpointer target, const SomnoProgress *progress, GError **error)
{
  Connection *from = source;
  Connection *to = target;
  sqlite3_backup *backup = sqlite3_backup_init (to->db, "main", from->db, "main");
  int code = SQLITE_OK;

  if (backup == NULL)
    return succeeds (to, sqlite3_errcode (to->db), error);

  while (code == SQLITE_OK)
    {
      int n_pages = sqlite3_backup_pagecount (backup);
      double left = n_pages > 0 ? (double) sqlite3_backup_remaining (backup) / n_pages : 1;

      if (!somno_progress_report (progress, 1 - left, error))
        break;
      code = sqlite3_backup_step (backup, PAGES_PER_STEP);
    }

  sqlite3_backup_finish (backup);
  return code != SQLITE_OK && succeeds (to, code, error) && set_pragmas (to, error);
}

const SomnoBackend somno_sqlite_backend = {
  .connect = connect_to,
  .disconnect = (GDestroyNotify) disconnect,
  .begin = begin,
  .commit = commit,
  .roll_back = roll_back,
  .prepare = prepare,
  .bind = bind_value,
  .step = step,
  .read_column = read_column,
  .count_changed_rows = count_changed_rows,
  .finish = finish,
  .run_script = run_script,
  .get_version = get_version,
  .set_version = set_version,
  .get_stamp = get_stamp,
  .check = check,
  .copy = copy,
  .dialect = dialect,

  .list_columns = "SELECT t.name, c.name, CASE c.type WHEN 'INTEGER' THEN 'l' WHEN 'REAL' THEN 'd'"
                  " WHEN 'TEXT' THEN 's' ELSE 'b' END, t.sql LIKE '%AUTOINCREMENT%'"
                  " FROM sqlite_schema AS t, pragma_table_info (t.name) AS c"
                  " WHERE t.type = 'table' AND t.name NOT LIKE 'sqlite%' ORDER BY t.rowid, c.cid",
  .get_last_key = "SELECT seq FROM sqlite_sequence WHERE name = ?",
  .set_last_key = { "DELETE FROM sqlite_sequence WHERE name = ?1 AND seq <= ?2",
                    "INSERT INTO sqlite_sequence VALUES (?1, ?2)" },
};
