#include "core/library/somno-backup.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>

#include "core/base/somno-output.h"
#include "core/library/somno-audit.h"
#include "core/library/somno-lab.h"
#include "core/library/somno-library-files.h"
#include "core/library/somno-library-private.h"
#include "core/library/somno-schema.h"

#define DAILY_SUFFIX "-daily.db"
#define N_DAILY_KEPT 5

/* Checking this much takes a few tenths of a second. */
#define MOST_BYTES_CHECKED_AT_ONCE (32 << 20)

static gboolean
is_same_file (const char *first, const char *second)
{
  GStatBuf a, b;

  return g_stat (first, &a) == 0 && g_stat (second, &b) == 0 && a.st_dev == b.st_dev
         && a.st_ino == b.st_ino;
}

static gboolean
check_differ (const char *library_path, const char *backup_path, GError **error)
{
  if (!is_same_file (library_path, backup_path))
    return TRUE;

  g_set_error_literal (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_FAILED,
                       _ ("The backup must be another file than the library itself."));
  return FALSE;
}

gboolean
somno_library_back_up (SomnoLibrary *self, const char *path, const SomnoProgress *progress,
                       GError **error)
{
  const char *library_path = somno_library_get_path (self);

  return check_differ (library_path, path, error)
         && (!somno_library_has_accounts (self)
             || (somno_library_require (self, SOMNO_RIGHT_ADMINISTER, error)
                 && somno_library_log_export (self, somno_actor_get_default (), 0, "backup",
                                              error)))
         && somno_backup_write (library_path, path, progress, error);
}

gboolean
somno_library_keep_backup (SomnoLibrary *self, const char *occasion, const SomnoProgress *progress,
                           GError **error)
{
  g_autofree char *path = somno_backups_make_path (somno_library_get_path (self), occasion, error);

  return path != NULL && somno_backup_write (somno_library_get_path (self), path, progress, error);
}

static gint64
get_modified_s (const char *path)
{
  GStatBuf status;

  return g_stat (path, &status) == 0 ? status.st_mtime : 0;
}

static gboolean
has_studies (SomnoLibrary *self)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);

  return somno_sql_get (transaction, "SELECT 1 FROM studies LIMIT 1", "") != 0
         || somno_transaction_has_failed (transaction);
}

gboolean
somno_library_check (SomnoLibrary *self, const SomnoProgress *progress, GError **error)
{
  const char *path = somno_library_get_path (self);
  g_autoptr (SomnoDatabase) own = somno_database_connect (path, path, SOMNO_CONNECT_TO_READ, error);

  return own != NULL && somno_database_check (own, progress, error);
}

gboolean
somno_library_check_if_small (SomnoLibrary *self, GError **error)
{
  GStatBuf status;

  return (g_stat (somno_library_get_path (self), &status) == 0
          && status.st_size > MOST_BYTES_CHECKED_AT_ONCE)
         || somno_library_check (self, NULL, error);
}

gboolean
somno_library_back_up_daily (SomnoLibrary *self, const SomnoProgress *progress, GError **error)
{
  g_autoptr (GPtrArray) earlier = somno_backups_list (somno_library_get_path (self), DAILY_SUFFIX);
  gint64 age_s = g_get_real_time () / G_USEC_PER_SEC
                 - (earlier->len > 0 ? get_modified_s (earlier->pdata[earlier->len - 1]) : 0);

  if (ABS (age_s) < G_TIME_SPAN_DAY / G_USEC_PER_SEC || somno_library_is_read_only (self)
      || !has_studies (self))
    return TRUE;
  if (!somno_library_keep_backup (self, "daily", progress, error))
    return FALSE;

  for (guint i = 0; i + N_DAILY_KEPT <= earlier->len; i++)
    g_unlink (earlier->pdata[i]);
  return TRUE;
}

char *
somno_library_find_backup (const char *library_path, gint64 *made_s)
{
  g_autofree char *default_path = somno_library_get_default_path ();
  g_autoptr (GPtrArray) paths = somno_backups_list (library_path ?: default_path, ".db");

  if (paths->len == 0)
    return NULL;

  if (made_s != NULL)
    *made_s = get_modified_s (paths->pdata[paths->len - 1]);
  return g_ptr_array_steal_index (paths, paths->len - 1);
}

/* The write-ahead log goes along: it may hold the last edits, and must not meet the new file. */
static gboolean
set_aside (const char *library_path, GError **error)
{
  static const char *const suffixes[] = { "-wal", "-shm", "" };
  g_autofree char *aside = somno_backups_make_path (library_path, "damaged", error);

  for (guint i = 0; aside != NULL && i < G_N_ELEMENTS (suffixes); i++)
    {
      g_autofree char *from = g_strconcat (library_path, suffixes[i], NULL);
      g_autofree char *to = g_strconcat (aside, suffixes[i], NULL);

      if (g_rename (from, to) != 0 && errno != ENOENT)
        return somno_output_fail (to, error);
    }

  return aside != NULL;
}

static gboolean
write_models (SomnoTransaction *transaction, const char *folder, GError **error)
{
  g_autoptr (SomnoRows) rows =
      somno_sql_query (transaction, "SELECT name, bytes FROM model_files", "");

  while (somno_rows_next (rows))
    {
      const char *name = somno_rows_text (rows) ?: "";
      g_autoptr (GBytes) bytes = somno_rows_bytes (rows);
      g_autofree char *path = g_build_filename (folder, name, NULL);

      if (!somno_lab_models_owns_name (name))
        continue;
      if (!g_file_test (path, G_FILE_TEST_EXISTS)
          && !somno_output_save (path, g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes),
                                 error))
        return FALSE;

      /* A default is named by its path, and the library may have moved. */
      somno_sql_run (transaction,
                     "UPDATE settings SET value = ? WHERE key IN (?, ?) AND value LIKE '%/' || ?",
                     "ssss", path, SOMNO_SETTING_STAGER, SOMNO_SETTING_APNEA_MODEL, name);
    }

  return TRUE;
}

/* Takes the lab's models out of a library that has just been restored. */
static gboolean
finish_restoring (SomnoLibrary *library, SomnoActor actor, GError **error)
{
  g_autoptr (SomnoTransaction) transaction =
      somno_transaction_begin_unchecked (library, SOMNO_WRITING);
  g_autofree char *folder = somno_lab_models_get_folder (somno_library_get_path (library));

  if (somno_sql_has_table (transaction, "model_files"))
    {
      if (!somno_output_make_folder (folder, 0700, error)
          || !write_models (transaction, folder, error))
        return FALSE;

      somno_sql_run_script (transaction, "DROP TABLE model_files");
    }

  somno_transaction_log (transaction, actor, "restore", 0, NULL);
  return somno_transaction_end (transaction, error);
}

/* The damaged file stays in its place until the copy is whole. */
static gboolean
replace_damaged (const char *path, SomnoActor actor, SomnoDatabase *backup,
                 const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoOutput) copy = somno_backup_make (backup, NULL, path, progress, error);
  g_autoptr (SomnoLibrary) library = NULL;

  if (copy == NULL || !set_aside (path, error) || !somno_output_commit (copy, error))
    return FALSE;

  library = somno_library_open (path, error);
  return library != NULL && finish_restoring (library, actor, error);
}

/* @opened: (nullable): the library at @path, if it is open */
static gboolean
restore (const char *path, SomnoLibrary *opened, SomnoActor actor, const char *backup_path,
         const SomnoProgress *progress, GError **error)
{
  SomnoProgress keeping = somno_progress_part (progress, 0, 0.5);
  SomnoProgress copying = somno_progress_part (progress, 0.5, 1);
  g_autoptr (SomnoDatabase) backup =
      somno_database_connect (backup_path, backup_path, SOMNO_CONNECT_TO_READ, error);
  g_autoptr (SomnoLibrary) library = NULL;
  g_autoptr (GError) failure = NULL;

  if (backup == NULL || !check_differ (path, backup_path, error)
      || somno_schema_read_version (backup, backup_path, error) < 0
      || !somno_database_check (backup, progress, error))
    return FALSE;

  library = opened != NULL ? g_object_ref (opened) : somno_library_open (path, &failure);
  if (library != NULL && somno_library_has_accounts (library))
    {
      if (!somno_library_require (library, SOMNO_RIGHT_ADMINISTER, error))
        return FALSE;
      actor.name = somno_library_get_user (library).name ?: actor.name;
    }

  if (library != NULL && somno_library_keep_backup (library, "before-restore", &keeping, &failure))
    return somno_library_replace_contents (library, backup, &copying, error)
           && finish_restoring (library, actor, error);

  if (!g_error_matches (failure, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_DAMAGED))
    {
      g_propagate_error (error, g_steal_pointer (&failure));
      return FALSE;
    }

  g_clear_object (&library);
  return replace_damaged (path, actor, backup, &copying, error);
}

gboolean
somno_library_restore (const char *library_path, SomnoActor actor, const char *backup_path,
                       const SomnoProgress *progress, GError **error)
{
  g_autofree char *default_path = somno_library_get_default_path ();

  return restore (library_path ?: default_path, NULL, actor, backup_path, progress, error);
}

gboolean
somno_library_restore_open (SomnoLibrary *self, SomnoActor actor, const char *backup_path,
                            const SomnoProgress *progress, GError **error)
{
  return restore (somno_library_get_path (self), self, actor, backup_path, progress, error);
}
