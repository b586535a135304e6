#include "core/library/somno-library-private.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <string.h>
#include <unistd.h>

#include "core/library/somno-file-system.h"
#include "core/library/somno-lab.h"
#include "core/library/somno-library-copy.h"
#include "core/library/somno-library-files.h"
#include "core/library/somno-location.h"
#include "core/library/somno-schema.h"

/* A signature must follow its password within this time. */
#define CONFIRMATION_LASTS G_TIME_SPAN_MINUTE

/* A longer value, such as a logo, is logged by its checksum. */
#define LONGEST_LOGGED_SETTING 4096

struct _SomnoLibrary
{
  GObject parent_instance;

  char *location;
  char *path;            /* its name */
  SomnoDatabase *writer; /* NULL when it is read-only */
  SomnoDatabase *reader;
  GThread *barred; /* nullable */
  char *token;

  GMutex lock; /* over what follows */
  SomnoUser user;
  char *password_hash;
  gint64 confirmed_until; /* monotonic */
};

G_DEFINE_FINAL_TYPE (SomnoLibrary, somno_library, G_TYPE_OBJECT)

static void
somno_library_finalize (GObject *object)
{
  SomnoLibrary *self = SOMNO_LIBRARY (object);

  g_clear_pointer (&self->reader, somno_database_free);
  g_clear_pointer (&self->writer, somno_database_free);
  g_free (self->location);
  g_free (self->path);
  g_free (self->token);
  g_free (self->password_hash);
  g_mutex_clear (&self->lock);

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
  self->token = g_uuid_string_random ();
  self->user.roles = SOMNO_ALL_ACCOUNT_ROLES;
  g_mutex_init (&self->lock);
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

/* SQLite takes an empty file for a new database, but a new library has no backups. */
static gboolean
check_not_emptied (const char *path, GError **error)
{
  g_autoptr (GPtrArray) backups = NULL;
  GStatBuf status;

  if (g_stat (path, &status) != 0 || status.st_size > 0)
    return TRUE;

  backups = somno_backups_list (path, ".db");
  return backups->len == 0 || somno_library_fail (path, SOMNO_LIBRARY_ERROR_DAMAGED, NULL, error);
}

static gboolean
is_present_version (int version)
{
  return version == (int) g_strv_length ((char **) somno_library_migrations);
}

static gboolean
upgrade (SomnoLibrary *self, GError **error)
{
  int version = somno_schema_read_version (self->writer, self->path, error);
  g_autofree char *backup = NULL;

  if (version < 0 || is_present_version (version))
    return version >= 0;
  if (version > 0 && !somno_library_is_on_server (self)
      && ((backup = somno_backups_make_path (self->path, "before-upgrade", error)) == NULL
          || !somno_backup_write (self->path, backup, NULL, error)))
    return FALSE;

  return somno_schema_migrate (self->writer, somno_library_migrations, error);
}

SomnoDatabase *
somno_library_connect_to_read (SomnoLibrary *self, GError **error)
{
  const char *path = self->path;
  g_autoptr (SomnoDatabase) file =
      somno_database_connect (self->location, path, SOMNO_CONNECT_TO_READ, error);
  int version = file != NULL ? somno_schema_read_version (file, path, error) : -1;
  g_autoptr (SomnoDatabase) copy = NULL;

  if (version < 0)
    return NULL;
  if (is_present_version (version))
    return g_steal_pointer (&file);

  copy = somno_database_connect (NULL, path, SOMNO_CONNECT_TO_FILL, error);
  if (copy == NULL || !somno_database_copy (file, copy, NULL, error)
      || !somno_schema_migrate (copy, somno_library_migrations, error))
    return NULL;

  somno_database_forbid_writing (copy);
  return g_steal_pointer (&copy);
}

static gboolean
is_writable (const char *path)
{
  g_autofree char *folder = g_path_get_dirname (path);

  return eaccess (path, W_OK) == 0 && eaccess (folder, W_OK) == 0;
}

SomnoLibrary *
somno_library_open (const char *location, GError **error)
{
  g_autoptr (SomnoLibrary) self = g_object_new (SOMNO_TYPE_LIBRARY, NULL);

  self->location = location != NULL ? g_strdup (location) : somno_location_get_default (error);
  if (self->location == NULL
      || (self->path = somno_location_get_name (self->location, error)) == NULL)
    return NULL;

  if (!somno_library_is_on_server (self))
    {
      g_free (self->location);
      self->location = g_strdup (self->path);
      if (g_file_test (self->path, G_FILE_TEST_EXISTS) ? !check_not_emptied (self->path, error)
                                                       : !create_private_file (self->path, error))
        return NULL;
    }

  if (somno_library_is_on_server (self) || is_writable (self->path))
    {
      self->writer =
          somno_database_connect (self->location, self->path, SOMNO_CONNECT_TO_WRITE, error);
      if (self->writer == NULL || !upgrade (self, error))
        return NULL;
    }

  self->reader = somno_library_connect_to_read (self, error);
  if (self->reader == NULL)
    return NULL;

  /* This finds out whether someone must sign in. */
  somno_library_require (self, SOMNO_RIGHT_PRACTISE, NULL);
  return g_steal_pointer (&self);
}

gboolean
somno_library_replace_contents (SomnoLibrary *self, SomnoDatabase *backup,
                                const SomnoProgress *progress, GError **error)
{
  if (self->writer == NULL)
    return somno_library_fail (self->path, SOMNO_LIBRARY_ERROR_READ_ONLY, NULL, error);

  return somno_database_copy (backup, self->writer, progress, error)
         && somno_schema_migrate (self->writer, somno_library_migrations, error);
}

gboolean
somno_library_fill (SomnoLibrary *self, SomnoDatabase *source, gint64 *n_rows,
                    const SomnoProgress *progress, GError **error)
{
  return somno_database_copy_rows (source, self->writer ?: self->reader, n_rows, progress, error);
}

gboolean
somno_library_is_on_server (SomnoLibrary *self)
{
  return somno_location_is_server (self->location);
}

char *
somno_library_get_folder (SomnoLibrary *self)
{
  g_autofree char *digest = g_compute_checksum_for_string (G_CHECKSUM_SHA256, self->path, -1);

  return somno_library_is_on_server (self)
             ? g_build_filename (g_get_user_data_dir (), "somnoscore", "servers", digest + 48, NULL)
             : g_path_get_dirname (self->path);
}

const char *
somno_library_get_path (SomnoLibrary *self)
{
  return self->path;
}

gboolean
somno_library_is_read_only (SomnoLibrary *self)
{
  return self->writer == NULL;
}

char *
somno_library_get_warning (SomnoLibrary *self)
{
  const char *network = somno_file_system_find_network (self->path);
  g_autofree char *name = g_filename_display_name (self->path);

  if (network == NULL || somno_library_is_on_server (self))
    return NULL;

  return g_strdup_printf (_ ("The library “%s” is on a network file system (%s), where it can be "
                             "damaged and lose work. Keep it on a local disk instead: back it up, "
                             "set SOMNOSCORE_LIBRARY to a local file, and restore the backup. "
                             "Recordings can stay on the network. Several computers need a "
                             "PostgreSQL library."),
                          name, network);
}

void
somno_library_bar_thread (SomnoLibrary *self, GThread *thread)
{
  self->barred = thread;
}

static void
check_thread (SomnoLibrary *self)
{
  if (g_thread_self () == self->barred)
    g_critical ("The library was used on a thread that must not wait for it");
}

gint64
somno_library_get_stamp (SomnoLibrary *self)
{
  check_thread (self);
  return somno_database_get_stamp (self->reader);
}

SomnoTransaction *
somno_transaction_begin_unchecked (SomnoLibrary *library, SomnoAccess access)
{
  gboolean writes =
      library->writer != NULL
      && (access == SOMNO_WRITING || somno_database_is_in_transaction (library->writer));
  SomnoTransaction *transaction;

  check_thread (library);
  transaction = somno_database_begin (writes ? library->writer : library->reader, access);
  somno_transaction_get_user (transaction)->roles = SOMNO_ALL_ACCOUNT_ROLES;
  return transaction;
}

static char *
dup_password_hash (SomnoLibrary *self)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  return g_strdup (self->password_hash);
}

/* The roles are read anew each time, so a closed account loses them at once. A hash is salted, and
 * so stands for one account. */
SomnoTransaction *
somno_transaction_begin (SomnoLibrary *library, SomnoAccess access)
{
  SomnoTransaction *transaction = somno_transaction_begin_unchecked (library, access);
  SomnoUser *user = somno_transaction_get_user (transaction);
  g_autofree char *hash = dup_password_hash (library);
  g_autoptr (SomnoRows) rows = somno_sql_query (
      transaction, "SELECT name, roles FROM accounts WHERE password_hash = ?", "s", hash);

  if (somno_rows_next (rows))
    {
      user->name = g_intern_string (somno_rows_text (rows));
      user->roles = somno_rows_ranged (rows, 0, SOMNO_ALL_ACCOUNT_ROLES);
    }
  else if (somno_sql_get (transaction, "SELECT 1 FROM accounts LIMIT 1", ""))
    user->roles = 0;

  g_mutex_lock (&library->lock);
  if (!somno_transaction_has_failed (transaction) && g_strcmp0 (hash, library->password_hash) == 0)
    library->user = *user;
  g_mutex_unlock (&library->lock);

  somno_transaction_require (transaction, SOMNO_RIGHT_PRACTISE);
  return transaction;
}

void
somno_library_set_user (SomnoLibrary *self, SomnoUser user, const char *password_hash,
                        gboolean is_confirmed)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  g_free (self->password_hash);
  self->password_hash = g_strdup (password_hash);
  self->user = user;
  self->confirmed_until = is_confirmed ? g_get_monotonic_time () + CONFIRMATION_LASTS : 0;
}

void
somno_library_require_confirmation (SomnoLibrary *self, SomnoTransaction *transaction)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  if (somno_transaction_get_user (transaction)->name != NULL
      && g_get_monotonic_time () >= self->confirmed_until)
    somno_transaction_fail (transaction, SOMNO_LIBRARY_ERROR_FORBIDDEN,
                            _ ("This needs your password again."));
  self->confirmed_until = 0;
}

SomnoUser
somno_library_get_user (SomnoLibrary *self)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  return self->user;
}

gboolean
somno_library_has_accounts (SomnoLibrary *self)
{
  SomnoUser user = somno_library_get_user (self);

  return user.name != NULL || user.roles == 0;
}

gboolean
somno_library_allows (SomnoLibrary *self, SomnoRight right)
{
  return somno_account_roles_allow (somno_library_get_user (self).roles, right);
}

gboolean
somno_library_require (SomnoLibrary *self, SomnoRight right, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);

  somno_transaction_require (transaction, right);
  return somno_transaction_end (transaction, error);
}

const char *
somno_library_get_token (SomnoLibrary *self)
{
  return self->token;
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

static char *
abridge (const char *value)
{
  return value != NULL && strlen (value) > LONGEST_LOGGED_SETTING
             ? g_compute_checksum_for_string (G_CHECKSUM_SHA256, value, -1)
             : g_strdup (value);
}

gboolean
somno_library_set_setting (SomnoLibrary *self, SomnoActor actor, const char *key, const char *value,
                           GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);
  g_autofree char *before = somno_library_get_setting (self, key, NULL);
  g_autofree char *old_value = abridge (before);
  g_autofree char *new_value = abridge (value);

  if (g_str_has_prefix (key, SOMNO_SETTINGS_OF_ADMINISTRATOR))
    somno_transaction_require (transaction, SOMNO_RIGHT_ADMINISTER);
  if (value != NULL)
    somno_sql_run (transaction,
                   "INSERT INTO settings (key, value) VALUES (?, ?)"
                   " ON CONFLICT (key) DO UPDATE SET value = excluded.value",
                   "ss", key, value);
  else
    somno_sql_run (transaction, "DELETE FROM settings WHERE key = ?", "s", key);
  somno_transaction_log (transaction, actor, "set-setting", 0, key);
  somno_transaction_log_value (transaction, key, old_value, new_value);
  return somno_transaction_end (transaction, error);
}

GStrv
somno_library_list_texts (SomnoLibrary *self, const char *kind, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);
  g_autoptr (SomnoRows) rows = somno_sql_query (
      transaction, "SELECT name FROM texts WHERE kind = ? ORDER BY lower (name)", "s", kind);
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
    somno_sql_run (transaction,
                   "INSERT INTO texts (kind, name, text) VALUES (?, ?, ?)"
                   " ON CONFLICT (kind, name) DO UPDATE SET text = excluded.text",
                   "sss", kind, name, text);
  else
    somno_sql_run (transaction, "DELETE FROM texts WHERE kind = ? AND name = ?", "ss", kind, name);
  somno_transaction_log (transaction, actor, text != NULL ? "save-text" : "remove-text", 0, name);
  return somno_transaction_end (transaction, error);
}
