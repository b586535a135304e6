#include "core/library/somno-lab-models.h"

#include <errno.h>
#include <glib/gstdio.h>

#include "core/base/somno-output.h"
#include "core/library/somno-lab.h"
#include "core/library/somno-library-files.h"
#include "core/library/somno-library-private.h"
#include "core/training/somno-dataset-files.h"

static const char *const SETTINGS[] = {
  [SOMNO_TASK_STAGES] = SOMNO_SETTING_STAGER,
  [SOMNO_TASK_APNEA] = SOMNO_SETTING_APNEA_MODEL,
};

static void
lab_model_free (gpointer data)
{
  SomnoLabModel *entry = data;

  g_free (entry->id);
  g_clear_pointer (&entry->model, somno_model_unref);
  g_free (entry->problem);
  g_free (entry);
}

char *
somno_library_get_models_folder (SomnoLibrary *self)
{
  g_autofree char *folder = somno_library_get_folder (self);

  return g_build_filename (folder, SOMNO_LAB_MODELS_FOLDER, NULL);
}

static gboolean
write_model (SomnoTransaction *transaction, const char *folder, const char *name, GError **error)
{
  g_autofree char *path = g_build_filename (folder, name, NULL);
  g_autoptr (SomnoRows) rows =
      somno_sql_query (transaction, "SELECT bytes FROM model_files WHERE name = ?", "s", name);
  g_autoptr (GBytes) bytes = NULL;

  if (g_file_test (path, G_FILE_TEST_EXISTS) || !somno_rows_next (rows))
    return TRUE;

  bytes = somno_rows_bytes (rows);
  return somno_output_make_folder (folder, 0700, error)
         && somno_output_save (path, g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes),
                               error);
}

gboolean
somno_library_unpack_models (SomnoLibrary *self, GError **error)
{
  gboolean is_shared = somno_library_is_on_server (self);
  g_autoptr (SomnoTransaction) transaction =
      somno_transaction_begin_unchecked (self, is_shared ? SOMNO_READING : SOMNO_WRITING);
  g_autoptr (GPtrArray) names = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (SomnoRows) rows = somno_sql_query (transaction, "SELECT name FROM model_files", "");
  g_autofree char *folder = somno_library_get_models_folder (self);
  g_auto (GStrv) paths = somno_tables_find_in (folder);

  while (somno_rows_next (rows))
    g_ptr_array_add (names, g_strdup (somno_rows_text (rows) ?: ""));
  for (guint i = 0; i < names->len; i++)
    if (somno_lab_models_owns_name (names->pdata[i])
        && !write_model (transaction, folder, names->pdata[i], error))
      return FALSE;

  if (!is_shared)
    somno_sql_run (transaction, "DELETE FROM model_files", "");
  if (!somno_transaction_end (transaction, error))
    return FALSE;

  /* Somebody removed these on another computer. */
  for (char **path = paths; is_shared && *path != NULL; path++)
    {
      g_autofree char *name = g_path_get_basename (*path);

      if (somno_lab_models_owns_name (name)
          && !g_ptr_array_find_with_equal_func (names, name, g_str_equal, NULL))
        g_remove (*path);
    }

  return TRUE;
}

/* The setting is a path on the computer where it was chosen, and the library may have moved. */
char *
somno_library_get_default_model (SomnoLibrary *self, SomnoTask task, GError **error)
{
  g_autofree char *id = somno_library_get_setting (self, SETTINGS[task], error);
  g_autofree char *name = id != NULL ? g_path_get_basename (id) : NULL;
  g_autofree char *folder = somno_library_get_models_folder (self);
  g_autofree char *here = NULL;

  if (id == NULL || !somno_lab_models_owns_name (name))
    return g_steal_pointer (&id);
  if (somno_library_is_on_server (self) && !somno_library_unpack_models (self, error))
    return NULL;

  here = g_build_filename (folder, name, NULL);
  return g_file_test (here, G_FILE_TEST_EXISTS) ? g_steal_pointer (&here) : g_steal_pointer (&id);
}

/* Returns: (nullable): the id of each task's default, which is empty for the shipped one */
static GStrv
read_defaults (SomnoLibrary *self, GError **error)
{
  g_auto (GStrv) ids = g_new0 (char *, G_N_ELEMENTS (SETTINGS) + 1);

  for (guint task = 0; task < G_N_ELEMENTS (SETTINGS); task++)
    if ((ids[task] = somno_library_get_default_model (self, task, error)) == NULL)
      return NULL;

  return g_steal_pointer (&ids);
}

static SomnoLabModel *
lab_model_new (GStrv defaults, const char *id, gboolean is_shipped)
{
  SomnoLabModel *entry = g_new0 (SomnoLabModel, 1);
  g_autoptr (GError) error = NULL;

  entry->id = g_strdup (id);
  entry->is_shipped = is_shipped;
  entry->model = is_shipped ? somno_model_load_shipped (id, &error) : somno_model_load (id, &error);
  if (entry->model == NULL)
    entry->problem = g_strdup (error->message);

  entry->is_default =
      g_strv_contains ((const char *const *) defaults, id)
      || (is_shipped && entry->model != NULL
          && *defaults[somno_model_get_info (entry->model)->shape.method->task] == '\0');

  return entry;
}

static int
rank_of (const SomnoLabModel *entry)
{
  return entry->model != NULL ? (int) somno_model_get_info (entry->model)->shape.method->task
                              : G_MAXSHORT;
}

static int
compare_entries (gconstpointer a, gconstpointer b)
{
  return rank_of (*(const SomnoLabModel *const *) a) - rank_of (*(const SomnoLabModel *const *) b);
}

static gboolean
has_id (gconstpointer entry, gconstpointer id)
{
  return g_str_equal (((const SomnoLabModel *) entry)->id, id);
}

GPtrArray *
somno_library_list_models (SomnoLibrary *self, GError **error)
{
  g_auto (GStrv) defaults = read_defaults (self, error);
  g_autoptr (GPtrArray) entries = g_ptr_array_new_with_free_func (lab_model_free);
  g_autofree char *folder = somno_library_get_models_folder (self);
  g_auto (GStrv) shipped = somno_model_list_shipped ();
  g_auto (GStrv) paths = NULL;

  if (defaults == NULL
      || (somno_library_is_on_server (self) && !somno_library_unpack_models (self, error)))
    return NULL;

  paths = somno_tables_find_in (folder);
  for (char **name = shipped; *name != NULL; name++)
    g_ptr_array_add (entries, lab_model_new (defaults, *name, TRUE));
  for (char **path = paths; *path != NULL; path++)
    g_ptr_array_add (entries, lab_model_new (defaults, *path, FALSE));

  /* A default whose file has gone must be seen, or nobody would know why scoring fails. */
  for (char **id = defaults; *id != NULL; id++)
    if (**id != '\0' && !g_ptr_array_find_with_equal_func (entries, *id, has_id, NULL))
      g_ptr_array_add (entries, lab_model_new (defaults, *id, FALSE));

  g_ptr_array_sort (entries, compare_entries);

  return g_steal_pointer (&entries);
}

/* A server keeps the model itself, for the other computers. %NULL @bytes remove it. */
static gboolean
record_change (SomnoLibrary *self, SomnoActor actor, const char *id, GBytes *bytes, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);
  g_autofree char *name = g_path_get_basename (id);

  somno_sql_run (transaction, "DELETE FROM model_files WHERE name = ?", "s", name);
  if (bytes != NULL && somno_library_is_on_server (self))
    somno_sql_run (transaction, "INSERT INTO model_files VALUES (?, ?)", "sb", name, bytes);
  somno_transaction_log (transaction, actor, bytes != NULL ? "add-model" : "remove-model", 0, id);
  return somno_transaction_end (transaction, error);
}

char *
somno_library_add_model (SomnoLibrary *self, SomnoActor actor, SomnoModel *model, GError **error)
{
  g_autoptr (GBytes) bytes = somno_safetensors_to_bytes (somno_model_get_file (model));
  g_autofree char *name = somno_lab_models_make_name (bytes);
  g_autofree char *folder = somno_library_get_models_folder (self);
  g_autofree char *path = g_build_filename (folder, name, NULL);

  if (!somno_library_require (self, SOMNO_RIGHT_SUPERVISE, error)
      || !somno_output_make_folder (folder, 0700, error)
      || (!g_file_test (path, G_FILE_TEST_EXISTS) && !somno_model_save (model, path, error)))
    return NULL;

  return record_change (self, actor, path, bytes, error) ? g_steal_pointer (&path) : NULL;
}

gboolean
somno_library_remove_model (SomnoLibrary *self, SomnoActor actor, const char *id, GError **error)
{
  g_autofree char *folder = somno_library_get_models_folder (self);
  g_autofree char *parent = g_path_get_dirname (id);
  g_auto (GStrv) defaults = read_defaults (self, error);

  if (defaults == NULL)
    return FALSE;

  for (guint task = 0; task < G_N_ELEMENTS (SETTINGS); task++)
    if (g_str_equal (defaults[task], id)
        && !somno_library_set_default_model (self, actor, task, NULL, error))
      return FALSE;

  if (!record_change (self, actor, id, NULL, error))
    return FALSE;

  return !g_str_equal (parent, folder) || g_remove (id) == 0 || errno == ENOENT
         || somno_output_fail (id, error);
}

gboolean
somno_library_set_default_model (SomnoLibrary *self, SomnoActor actor, SomnoTask task,
                                 const char *id, GError **error)
{
  return somno_library_set_setting (self, actor, SETTINGS[task], id, error);
}

SomnoModel *
somno_library_open_stager (SomnoLibrary *self, GError **error)
{
  g_autofree char *id = somno_library_get_default_model (self, SOMNO_TASK_STAGES, error);

  return id != NULL ? somno_model_open (*id != '\0' ? id : NULL, error) : NULL;
}

static gboolean
has_label (SomnoModel *model, const char *label)
{
  return model != NULL && g_str_equal (somno_model_get_info (model)->label, label);
}

SomnoModel *
somno_library_find_stager (SomnoLibrary *self, const char *label, GError **error)
{
  g_autoptr (SomnoModel) stager = somno_library_open_stager (self, NULL);
  g_autoptr (GPtrArray) entries = NULL;

  if (has_label (stager, label))
    return g_steal_pointer (&stager);

  entries = somno_library_list_models (self, error);
  for (guint i = 0; entries != NULL && i < entries->len; i++)
    {
      const SomnoLabModel *entry = entries->pdata[i];

      if (has_label (entry->model, label))
        return somno_model_ref (entry->model);
    }

  return NULL;
}
