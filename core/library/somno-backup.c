#include "core/library/somno-backup.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>

#include "core/base/somno-output.h"
#include "core/library/somno-audit.h"
#include "core/library/somno-lab-models.h"
#include "core/library/somno-library-files.h"
#include "core/library/somno-library-private.h"
#include "core/library/somno-location.h"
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

/* With accounts, all that the library holds leaves it only with an administrator, and on record. */
static gboolean
note_export (SomnoLibrary *self, const char *what, GError **error)
{
  return !somno_library_has_accounts (self)
         || (somno_library_require (self, SOMNO_RIGHT_ADMINISTER, error)
             && somno_library_log_export (self, somno_actor_get_default (), 0, what, error));
}

gboolean
somno_library_back_up (SomnoLibrary *self, const char *path, const SomnoProgress *progress,
                       GError **error)
{
  const char *library_path = somno_library_get_path (self);
  g_autoptr (SomnoDatabase) source = NULL;
  g_autoptr (SomnoOutput) copy = NULL;

  if (!check_differ (library_path, path, error) || !note_export (self, "backup", error))
    return FALSE;
  if (!somno_library_is_on_server (self))
    return somno_backup_write (library_path, path, progress, error);

  return (source = somno_library_connect_to_read (self, error)) != NULL
         && (copy = somno_backup_make (source, NULL, path, progress, error)) != NULL
         && somno_output_commit (copy, error);
}

SomnoLibrary *
somno_library_copy (SomnoLibrary *self, SomnoActor actor, const char *location, gint64 *n_rows,
                    const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoDatabase) source =
      note_export (self, "copy", error) ? somno_library_connect_to_read (self, error) : NULL;
  g_autoptr (SomnoLibrary) copy = source != NULL ? somno_library_open (location, error) : NULL;
  g_autofree char *folder = somno_library_get_models_folder (self);
  g_autoptr (SomnoTransaction) transaction = NULL;

  if (copy == NULL || !somno_database_check (source, progress, error))
    return NULL;

  transaction = somno_transaction_begin_unchecked (copy, SOMNO_WRITING);
  if (!somno_library_fill (copy, source, n_rows, progress, error))
    return NULL;
  if (!somno_library_is_on_server (self))
    somno_lab_models_pack (transaction, folder);
  somno_transaction_log (transaction, actor, "copy", 0, somno_library_get_path (self));
  if (!somno_library_unpack_models (copy, error) || !somno_transaction_end (transaction, error))
    return NULL;

  return g_steal_pointer (&copy);
}

gboolean
somno_library_keep_backup (SomnoLibrary *self, const char *occasion, const SomnoProgress *progress,
                           GError **error)
{
  g_autofree char *path = NULL;

  if (somno_library_is_on_server (self))
    return somno_library_fail (somno_library_get_path (self), SOMNO_LIBRARY_ERROR_FAILED,
                               _ ("A server has no folder of backups. Name the file to write."),
                               error);

  path = somno_backups_make_path (somno_library_get_path (self), occasion, error);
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
  g_autoptr (SomnoDatabase) own = NULL;

  if (somno_library_is_on_server (self))
    return TRUE;

  own = somno_database_connect (path, path, SOMNO_CONNECT_TO_READ, error);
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
      || somno_library_is_on_server (self) || !has_studies (self))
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
  g_autofree char *default_path = somno_location_get_default (NULL);
  g_autoptr (GPtrArray) paths = somno_backups_list (library_path ?: default_path ?: "", ".db");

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
finish_restoring (SomnoLibrary *library, SomnoActor actor, GError **error)
{
  g_autoptr (SomnoTransaction) transaction =
      somno_transaction_begin_unchecked (library, SOMNO_WRITING);

  somno_transaction_log (transaction, actor, "restore", 0, NULL);
  return somno_library_unpack_models (library, error) && somno_transaction_end (transaction, error);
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
  g_autoptr (SomnoDatabase) backup = NULL;
  g_autoptr (SomnoLibrary) library = NULL;
  g_autoptr (GError) failure = NULL;

  if (strstr (path, "://") != NULL || strstr (backup_path, "://") != NULL)
    {
      g_set_error_literal (
          error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_FAILED,
          _ ("Only a file is restored, and only to a file. For a server, restore the "
             "backup to a file, and copy that library into an empty database."));
      return FALSE;
    }

  backup = somno_database_connect (backup_path, backup_path, SOMNO_CONNECT_TO_READ, error);
  if (backup == NULL || !check_differ (path, backup_path, error)
      || somno_schema_read_version (backup, backup_path, error) < 0
      || !somno_database_check (backup, progress, error))
    return FALSE;

  library = opened != NULL ? g_object_ref (opened) : somno_library_open (path, &failure);

  /* Nobody could be sure to sign in to a damaged library. */
  if (library != NULL && somno_library_has_accounts (library)
      && somno_library_check (library, progress, &failure))
    {
      if (!somno_library_require (library, SOMNO_RIGHT_ADMINISTER, error))
        return FALSE;
      actor.name = somno_library_get_user (library).name ?: actor.name;
    }

  if (failure == NULL && somno_library_keep_backup (library, "before-restore", &keeping, &failure))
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
  g_autofree char *path =
      library_path != NULL ? g_strdup (library_path) : somno_location_get_default (error);

  return path != NULL && restore (path, NULL, actor, backup_path, progress, error);
}

gboolean
somno_library_restore_open (SomnoLibrary *self, SomnoActor actor, const char *backup_path,
                            const SomnoProgress *progress, GError **error)
{
  return restore (somno_library_get_path (self), self, actor, backup_path, progress, error);
}
