/* Finding a data set's nights on disk. */

#include "core/training/somno-dataset-files.h"

#include <glib/gi18n.h>

#include "core/base/somno-input.h"
#include "core/base/somno-sort.h"
#include "core/exchange/somno-beside.h"
#include "core/exchange/somno-decode.h"
#include "core/exchange/somno-row-reader.h"
#include "core/training/somno-overlap.h"

#define TABLE_SUFFIX ".safetensors"
#define SUBJECTS_FILE "subjects.csv"

GStrv
somno_tables_find_in (const char *path)
{
  g_autoptr (GDir) folder = g_dir_open (path, 0, NULL);
  GPtrArray *paths = g_ptr_array_new ();
  const char *name;

  if (folder == NULL && g_str_has_suffix (path, TABLE_SUFFIX))
    g_ptr_array_add (paths, g_strdup (path));

  while (folder != NULL && (name = g_dir_read_name (folder)) != NULL)
    if (name[0] != '.' && g_str_has_suffix (name, TABLE_SUFFIX))
      g_ptr_array_add (paths, g_build_filename (path, name, NULL));

  g_ptr_array_sort (paths, somno_compare_strings);
  g_ptr_array_add (paths, NULL);

  return (GStrv) g_ptr_array_free (paths, FALSE);
}

static SomnoNight *
read_recording (const char *path, SomnoTask task, const SomnoReadOptions *options, GError **error)
{
  g_autoptr (SomnoRecording) recording = somno_recording_open (path, error);
  g_autoptr (SomnoScoring) scoring =
      recording != NULL ? somno_scoring_read_beside (recording, options, NULL, error) : NULL;
  SomnoNight *night;

  if (scoring == NULL)
    return NULL;

  night = somno_night_new (recording, task, scoring);
  somno_night_close (night, NULL, 0);

  return night;
}

static gboolean
add_file (SomnoDataset *self, const char *path, const SomnoReadOptions *options, GError **error)
{
  g_autoptr (SomnoNight) night = g_str_has_suffix (path, TABLE_SUFFIX)
                                     ? somno_night_new_from_table (path, error)
                                     : read_recording (path, self->task, options, error);

  if (night == NULL)
    return FALSE;

  if (night->task != self->task || somno_night_count_labels (night) == 0)
    {
      g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_TOO_FEW,
                   self->task == SOMNO_TASK_STAGES ? _ ("No epoch of “%s” has a stage")
                                                   : _ ("No minute of “%s” has an apnea label"),
                   path);
      return FALSE;
    }

  g_ptr_array_add (self->nights, g_steal_pointer (&night));
  return TRUE;
}

static guint
name_subjects (SomnoDataset *self, guint first_night, const char *text, char delimiter)
{
  g_auto (SomnoRowReader) reader = somno_row_reader_make (text, delimiter);
  guint n_named = 0;

  while (somno_row_reader_next (&reader))
    for (guint i = first_night; i < self->nights->len && reader.cells->len >= 2; i++)
      {
        SomnoNight *night = somno_dataset_get_night (self, i);

        if (g_str_equal (somno_row_reader_get (&reader, 0), night->name))
          {
            g_free (night->subject);
            night->subject = g_strdup (somno_row_reader_get (&reader, 1));
            n_named++;
          }
      }

  return n_named;
}

/* A list that is passed over would put one person on both sides of a split, so it is an error. */
static gboolean
apply_subjects_file (SomnoDataset *self, const char *folder, guint first_night, GError **error)
{
  g_autofree char *path = g_build_filename (folder, SUBJECTS_FILE, NULL);
  g_autofree char *bytes = NULL;
  g_autofree char *text = NULL;
  gboolean guessed;
  gsize size;

  if (first_night == self->nights->len || !g_file_test (path, G_FILE_TEST_IS_REGULAR))
    return TRUE;
  if (!g_file_get_contents (path, &bytes, &size, error))
    return FALSE;

  somno_inputs_remember (path);
  text = somno_decode (bytes, size, NULL, &guessed);
  for (const char *delimiter = SOMNO_ROW_READER_DELIMITERS; text != NULL && *delimiter != '\0';
       delimiter++)
    if (name_subjects (self, first_night, text, *delimiter) > 0)
      return TRUE;

  g_set_error (error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
               _ ("“%s” names none of the nights beside it. Each line should give a file’s name "
                  "without its suffix, and then its subject."),
               path);
  return FALSE;
}

/* A folder with tables stands for those, even if the recordings that they came from are there. A
 * model's file has the same suffix, and is no table. */
static GStrv
list_folder (const char *folder, GError **error)
{
  g_auto (GStrv) tables = somno_tables_find_in (folder);

  for (char **path = tables; *path != NULL; path++)
    {
      g_autoptr (SomnoNight) night = somno_night_new_from_table (*path, NULL);

      if (night != NULL)
        return g_steal_pointer (&tables);
    }

  return somno_recordings_find_in (folder, error);
}

static gboolean
add_folder (SomnoDataset *self, const char *folder, const SomnoReadOptions *options,
            const SomnoProgress *progress, GError **error)
{
  g_auto (GStrv) paths = list_folder (folder, error);
  g_autofree char *first_cause = NULL;
  guint first_night = self->nights->len;

  if (paths == NULL)
    return FALSE;

  for (guint i = 0, n_paths = g_strv_length (paths); i < n_paths; i++)
    {
      g_autoptr (GError) cause = NULL;

      if (!somno_progress_report (progress, 1.0 * i / n_paths, error))
        return FALSE;
      if (add_file (self, paths[i], options, &cause))
        continue;

      somno_dataset_warn_left_out (self->warnings, paths[i], cause);
      if (first_cause == NULL)
        first_cause = g_strdup (cause->message);
    }

  if (self->nights->len == first_night)
    {
      g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_TOO_FEW,
                   _ ("“%s” holds no night that can be used: %s"), folder,
                   first_cause != NULL ? first_cause : _ ("It has neither recordings nor tables"));
      return FALSE;
    }

  return apply_subjects_file (self, folder, first_night, error);
}

gboolean
somno_dataset_add_path (SomnoDataset *self, const char *path, const SomnoReadOptions *options,
                        const SomnoProgress *progress, GError **error)
{
  if (!(g_file_test (path, G_FILE_TEST_IS_DIR) ? add_folder (self, path, options, progress, error)
                                               : add_file (self, path, options, error)))
    return FALSE;

  somno_overlap_drop_copies (self);
  return TRUE;
}
