#include "core/library/somno-backup.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>

#include "core/base/somno-output.h"
#include "core/base/somno-sort.h"
#include "core/library/somno-library-private.h"

#define DAILY_SUFFIX "-daily.db"
#define N_DAILY_KEPT 5
#define PAGES_PER_STEP 2048

/* Also fails for an empty file, which SQLite takes for an empty database. */
static gboolean
check_sound (SomnoLibrary *library, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (library, SOMNO_READING);
  gboolean is_sound =
      somno_sql_get (transaction, "SELECT * FROM pragma_user_version", "") > 0
      && somno_sql_get (transaction, "SELECT integrity_check = 'ok' FROM pragma_integrity_check",
                        "");

  return somno_transaction_end (transaction, error)
         && (is_sound || somno_library_fail (library->path, SQLITE_CORRUPT, error));
}

/* Copies one moment of @source, once it has passed its check. */
static gboolean
copy_pages (SomnoLibrary *source, SomnoLibrary *target, const SomnoProgress *progress,
            GError **error)
{
  g_autoptr (SomnoTransaction) snapshot = somno_transaction_begin (source, SOMNO_READING);
  sqlite3_backup *backup;
  int code = SQLITE_OK;

  if (!check_sound (source, error))
    return FALSE;

  backup = sqlite3_backup_init (target->db, "main", source->db, "main");
  if (backup == NULL)
    return somno_library_fail (target->path, sqlite3_errcode (target->db), error);

  while (code == SQLITE_OK)
    {
      double left =
          sqlite3_backup_pagecount (backup) > 0
              ? (double) sqlite3_backup_remaining (backup) / sqlite3_backup_pagecount (backup)
              : 1;

      if (!somno_progress_report (progress, 1 - left, error))
        break;
      code = sqlite3_backup_step (backup, PAGES_PER_STEP);
    }

  sqlite3_backup_finish (backup);
  return code == SQLITE_DONE
         || (code != SQLITE_OK && somno_library_fail (target->path, code, error));
}

static gboolean
fill_copy (SomnoLibrary *source, SomnoLibrary *copy, gboolean with_models,
           const SomnoProgress *progress, GError **error)
{
  /* Nobody sees the file before it is whole, so it needs no journal. The copied pages turn the
   * write-ahead log on again, and the lock spares that the shared memory which a share lacks. */
  static const char no_journal[] = "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = OFF";
  g_autoptr (SomnoTransaction) transaction = NULL;

  if (!somno_library_set_pragmas (copy, no_journal, error)
      || !copy_pages (source, copy, progress, error)
      || !somno_library_set_pragmas (copy, no_journal, error))
    return FALSE;

  transaction = somno_transaction_begin (copy, SOMNO_WRITING);
  if (with_models)
    somno_backup_pack_models (transaction, source);
  return somno_transaction_end (transaction, error);
}

/* Returns: (nullable): a private copy of @source, which is still to be committed to @path */
static SomnoOutput *
make_copy (SomnoLibrary *source, const char *path, gboolean with_models,
           const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoOutput) output = somno_output_new_named (path, error);
  g_autoptr (SomnoLibrary) copy = NULL;

  if (output == NULL)
    return NULL;
  if (g_chmod (somno_output_get_temporary_path (output), 0600) != 0)
    {
      somno_output_fail (path, error);
      return NULL;
    }

  copy = somno_library_connect (somno_output_get_temporary_path (output), FALSE, error);
  if (copy == NULL)
    return NULL;

  /* Errors name the file that was asked for. */
  g_free (copy->path);
  copy->path = g_strdup (path);

  return fill_copy (source, copy, with_models, progress, error) ? g_steal_pointer (&output) : NULL;
}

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
  g_autoptr (SomnoLibrary) source = NULL;
  g_autoptr (SomnoOutput) copy = NULL;

  if (!check_differ (self->path, path, error))
    return FALSE;

  /* A connection of its own leaves @self free for edits. */
  source = somno_library_connect (self->path, TRUE, error);
  copy = source != NULL ? make_copy (source, path, TRUE, progress, error) : NULL;
  return copy != NULL && somno_output_commit (copy, error);
}

static char *
get_folder (const char *library_path)
{
  return g_strconcat (library_path, ".backups", NULL);
}

/* Names start with the time in UTC, so that they sort by age. */
static char *
make_backup_path (const char *library_path, const char *occasion, GError **error)
{
  g_autoptr (GDateTime) now = g_date_time_new_now_utc ();
  g_autofree char *time = g_date_time_format (now, "%Y%m%dT%H%M%S.%fZ");
  g_autofree char *folder = get_folder (library_path);

  if (!somno_output_make_folder (folder, 0700, error))
    return NULL;

  return g_strdup_printf ("%s/%s-%s.db", folder, time, occasion);
}

gboolean
somno_library_keep_backup (SomnoLibrary *self, const char *occasion, const SomnoProgress *progress,
                           GError **error)
{
  g_autofree char *path = make_backup_path (self->path, occasion, error);

  return path != NULL && somno_library_back_up (self, path, progress, error);
}

/* Returns: their paths, the oldest first */
static GPtrArray *
list_backups (const char *library_path, const char *suffix)
{
  g_autofree char *folder = get_folder (library_path);
  g_autoptr (GDir) dir = g_dir_open (folder, 0, NULL);
  GPtrArray *paths = g_ptr_array_new_with_free_func (g_free);
  const char *name;

  while (dir != NULL && (name = g_dir_read_name (dir)) != NULL)
    if (g_str_has_suffix (name, suffix) && !g_str_has_suffix (name, "-damaged.db"))
      g_ptr_array_add (paths, g_build_filename (folder, name, NULL));

  g_ptr_array_sort (paths, somno_compare_strings);
  return paths;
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
somno_library_back_up_daily (SomnoLibrary *self, const SomnoProgress *progress, GError **error)
{
  g_autoptr (GPtrArray) earlier = list_backups (self->path, DAILY_SUFFIX);
  gint64 age_s = g_get_real_time () / G_USEC_PER_SEC
                 - (earlier->len > 0 ? get_modified_s (earlier->pdata[earlier->len - 1]) : 0);

  if (ABS (age_s) < G_TIME_SPAN_DAY / G_USEC_PER_SEC || sqlite3_db_readonly (self->db, "main")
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
  g_autoptr (GPtrArray) paths = list_backups (library_path ?: default_path, ".db");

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
  g_autofree char *aside = make_backup_path (library_path, "damaged", error);

  for (guint i = 0; aside != NULL && i < G_N_ELEMENTS (suffixes); i++)
    {
      g_autofree char *from = g_strconcat (library_path, suffixes[i], NULL);
      g_autofree char *to = g_strconcat (aside, suffixes[i], NULL);

      if (g_rename (from, to) != 0 && errno != ENOENT)
        return somno_output_fail (to, error);
    }

  return aside != NULL;
}

/* The damaged file stays in its place until the copy is whole. */
static gboolean
replace_damaged (const char *path, SomnoLibrary *backup, const SomnoProgress *progress,
                 GError **error)
{
  g_autoptr (SomnoOutput) copy = make_copy (backup, path, FALSE, progress, error);
  g_autoptr (SomnoLibrary) library = NULL;

  if (copy == NULL || !set_aside (path, error) || !somno_output_commit (copy, error))
    return FALSE;

  library = somno_library_open (path, error);
  return library != NULL && somno_backup_unpack_models (library, error);
}

gboolean
somno_library_restore (const char *library_path, SomnoActor actor, const char *backup_path,
                       const SomnoProgress *progress, GError **error)
{
  g_autofree char *default_path = somno_library_get_default_path ();
  const char *path = library_path ?: default_path;
  SomnoProgress keeping = somno_progress_part (progress, 0, 0.5);
  SomnoProgress copying = somno_progress_part (progress, 0.5, 1);
  g_autoptr (SomnoLibrary) backup = somno_library_connect (backup_path, TRUE, error);
  g_autoptr (SomnoLibrary) library = NULL;
  g_autoptr (GError) failure = NULL;

  if (backup == NULL || !check_differ (path, backup_path, error) || !check_sound (backup, error))
    return FALSE;

  library = somno_library_open (path, &failure);
  if (library != NULL && somno_library_keep_backup (library, "before-restore", &keeping, &failure))
    return copy_pages (backup, library, &copying, error)
           && somno_library_migrate (library, somno_library_migrations, error)
           && somno_backup_unpack_models (library, error);

  if (!g_error_matches (failure, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_DAMAGED))
    {
      g_propagate_error (error, g_steal_pointer (&failure));
      return FALSE;
    }

  g_clear_object (&library);
  return replace_damaged (path, backup, &copying, error);
}
