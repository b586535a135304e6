/* The lab's models are files beside the library. A backup carries them in a table of its own, so
 * that the one file is enough on another computer. */

#include "core/base/somno-output.h"
#include "core/library/somno-lab.h"
#include "core/library/somno-library-private.h"

void
somno_backup_pack_models (SomnoTransaction *backup, SomnoLibrary *library)
{
  g_autofree char *folder = somno_lab_models_get_folder (library);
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
      somno_sql_run (backup, "REPLACE INTO model_files VALUES (?, ?)", "sb", name, bytes);
    }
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
                     "UPDATE settings SET value = ? WHERE key IN (?, ?) AND value GLOB '*/' || ?",
                     "ssss", path, SOMNO_SETTING_STAGER, SOMNO_SETTING_APNEA_MODEL, name);
    }

  return TRUE;
}

gboolean
somno_backup_unpack_models (SomnoLibrary *library, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (library, SOMNO_WRITING);
  g_autofree char *folder = somno_lab_models_get_folder (library);

  if (somno_sql_get (transaction, "SELECT 1 FROM sqlite_schema WHERE name = 'model_files'", ""))
    {
      if (!somno_output_make_folder (folder, 0700, error)
          || !write_models (transaction, folder, error))
        return FALSE;

      somno_sql_run_script (transaction, "DROP TABLE model_files");
    }

  return somno_transaction_end (transaction, error);
}
