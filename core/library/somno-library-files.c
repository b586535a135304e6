#include "core/library/somno-library-files.h"

#include <glib/gstdio.h>

#include "core/base/somno-sort.h"
#include "core/library/somno-library-copy.h"

#define MODEL_SUFFIX ".safetensors"
#define MODEL_NAME_DIGITS 16

/* By its content, so that the same model is never there twice. */
char *
somno_lab_models_make_name (GBytes *bytes)
{
  g_autofree char *digest = g_compute_checksum_for_bytes (G_CHECKSUM_SHA256, bytes);

  return g_strdup_printf ("%.*s" MODEL_SUFFIX, MODEL_NAME_DIGITS, digest);
}

gboolean
somno_lab_models_owns_name (const char *name)
{
  return strspn (name, "0123456789abcdef") == MODEL_NAME_DIGITS
         && g_str_equal (name + MODEL_NAME_DIGITS, MODEL_SUFFIX);
}

static char *
get_folder (const char *library_path)
{
  return g_strconcat (library_path, ".backups", NULL);
}

/* Names start with the time in UTC, so that they sort by age. */
char *
somno_backups_make_path (const char *library_path, const char *occasion, GError **error)
{
  g_autoptr (GDateTime) now = g_date_time_new_now_utc ();
  g_autofree char *time = g_date_time_format (now, "%Y%m%dT%H%M%S.%fZ");
  g_autofree char *folder = get_folder (library_path);

  if (!somno_output_make_folder (folder, 0700, error))
    return NULL;

  return g_strdup_printf ("%s/%s-%s.db", folder, time, occasion);
}

GPtrArray *
somno_backups_list (const char *library_path, const char *suffix)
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

void
somno_lab_models_pack (SomnoTransaction *backup, const char *folder)
{
  g_autoptr (GDir) listing = g_dir_open (folder, 0, NULL);

  for (const char *name; listing != NULL && (name = g_dir_read_name (listing)) != NULL;)
    {
      g_autoptr (GFile) file = g_file_new_build_filename (folder, name, NULL);
      g_autoptr (GBytes) bytes =
          somno_lab_models_owns_name (name) ? g_file_load_bytes (file, NULL, NULL, NULL) : NULL;

      /* A model that cannot be read is no reason to leave the studies without a backup. */
      if (bytes == NULL || g_bytes_get_size (bytes) == 0)
        continue;

      somno_sql_run_script (backup, "CREATE TABLE IF NOT EXISTS model_files"
                                    " (name TEXT PRIMARY KEY, bytes BLOB NOT NULL)");
      somno_sql_run (backup, "INSERT INTO model_files VALUES (?, ?) ON CONFLICT DO NOTHING", "sb",
                     name, bytes);
    }
}

SomnoOutput *
somno_backup_make (SomnoDatabase *source, const char *models_folder, const char *path,
                   const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoOutput) output = somno_output_new_named (path, error);
  g_autoptr (SomnoDatabase) copy = NULL;
  g_autoptr (SomnoTransaction) transaction = NULL;

  if (output == NULL
      || (g_chmod (somno_output_get_temporary_path (output), 0600) != 0
          && !somno_output_fail (path, error)))
    return NULL;

  copy = somno_database_connect (somno_output_get_temporary_path (output), path,
                                 SOMNO_CONNECT_TO_FILL, error);
  if (copy == NULL
      || !(somno_database_is_file (source)
               ? somno_database_copy (source, copy, progress, error)
               : somno_database_copy_rows (source, copy, NULL, progress, error)))
    return NULL;

  transaction = somno_database_begin (copy, SOMNO_WRITING);
  if (models_folder != NULL)
    somno_lab_models_pack (transaction, models_folder);
  return somno_transaction_end (transaction, error) ? g_steal_pointer (&output) : NULL;
}

gboolean
somno_backup_write (const char *library_path, const char *path, const SomnoProgress *progress,
                    GError **error)
{
  g_autofree char *folder = g_path_get_dirname (library_path);
  g_autofree char *models_folder = g_build_filename (folder, SOMNO_LAB_MODELS_FOLDER, NULL);
  g_autoptr (SomnoDatabase) source =
      somno_database_connect (library_path, library_path, SOMNO_CONNECT_TO_READ, error);
  g_autoptr (SomnoOutput) copy =
      source != NULL ? somno_backup_make (source, models_folder, path, progress, error) : NULL;

  return copy != NULL && somno_output_commit (copy, error);
}
