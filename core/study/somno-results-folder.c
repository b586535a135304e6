#include "config.h"

#include "core/study/somno-results-folder.h"

#include <glib/gi18n.h>
#include <glib/gstdio.h>

#include "core/base/somno-input.h"
#include "core/base/somno-output.h"
#include "core/base/somno-warning.h"
#include "core/exchange/somno-exchange.h"
#include "core/exchange/somno-names.h"

#define GROUP "Results"
#define VERSION_END "; "
#define DIGEST_LENGTH 8
#define N_STEMS 2

/* How long to wait for another process that has made its mark, and not yet written in it. */
#define EMPTY_MARK_TRIES 20
#define EMPTY_MARK_WAIT_US 50000

static const char *const endings[] = { SOMNO_STAGES_SUFFIX, SOMNO_EVENTS_SUFFIX,
                                       SOMNO_MINUTES_SUFFIX };

typedef enum
{
  STEM_FREE,
  STEM_OWN,
  STEM_TAKEN,
} Owner;

/* The mark holds digests, so that no patient's name gets into it by way of a path. */
static char *
digest_path (SomnoRecording *recording)
{
  g_autofree char *path = g_canonicalize_filename (somno_recording_get_path (recording), NULL);

  return g_compute_checksum_for_string (G_CHECKSUM_SHA256, path, -1);
}

static char *
make_stem (const char *folder, SomnoRecording *recording, guint choice)
{
  g_autofree char *name = g_path_get_basename (somno_recording_get_path (recording));
  g_autofree char *digest = g_compute_checksum_for_string (
      G_CHECKSUM_SHA256, somno_recording_get_fingerprint (recording), -1);
  g_autofree char *stem = NULL;
  char *dot = strrchr (name, '.');

  if (dot != NULL && dot > name)
    *dot = '\0';

  stem = choice == 0 ? g_strdup (name) : g_strdup_printf ("%s-%.*s", name, DIGEST_LENGTH, digest);
  return g_build_filename (folder, stem, NULL);
}

static char *
make_mark_path (const char *stem)
{
  g_autofree char *folder = g_path_get_dirname (stem);
  g_autofree char *name = g_path_get_basename (stem);

  return g_strconcat (folder, G_DIR_SEPARATOR_S ".", name, ".scored", NULL);
}

static GKeyFile *
make_mark (SomnoRecording *recording)
{
  g_autofree char *path_digest = digest_path (recording);
  GKeyFile *mark = g_key_file_new ();

  g_key_file_set_string (mark, GROUP, "Path", path_digest);
  g_key_file_set_string (mark, GROUP, "Fingerprint", somno_recording_get_fingerprint (recording));
  return mark;
}

/* Returns: (nullable): the mark, which is empty when it cannot be read */
static GKeyFile *
read_mark (const char *stem)
{
  g_autofree char *path = make_mark_path (stem);
  GKeyFile *mark;

  if (!g_file_test (path, G_FILE_TEST_EXISTS))
    return NULL;

  mark = g_key_file_new ();
  for (guint i = 0; i < EMPTY_MARK_TRIES; i++)
    {
      if (g_key_file_load_from_file (mark, path, G_KEY_FILE_NONE, NULL)
          && g_key_file_has_group (mark, GROUP))
        break;
      g_usleep (EMPTY_MARK_WAIT_US);
    }

  return mark;
}

static gboolean
mark_says (GKeyFile *mark, const char *key, const char *value)
{
  g_autofree char *text = g_key_file_get_string (mark, GROUP, key, NULL);

  return g_strcmp0 (text, value) == 0;
}

/* Returns: (nullable): the first table under @stem, which is read along with the others */
static char *
find_table (const char *stem)
{
  for (guint i = 0; i < G_N_ELEMENTS (endings); i++)
    {
      g_autofree char *path = g_strconcat (stem, endings[i], NULL);

      if (g_file_test (path, G_FILE_TEST_EXISTS))
        return g_steal_pointer (&path);
    }

  return NULL;
}

static gboolean
has_decisions (const SomnoScoring *scoring)
{
  gboolean found = FALSE;

  for (guint i = 0; i < scoring->epochs->len; i++)
    found |= somno_scoring_get_epoch (scoring, i)->state != SOMNO_LABEL_PROPOSED;
  for (guint i = 0; i < scoring->events->len; i++)
    found |= somno_scoring_get_event (scoring, i)->state != SOMNO_LABEL_PROPOSED;
  for (guint i = 0; i < scoring->minutes->len; i++)
    found |= somno_scoring_get_minute (scoring, i)->state != SOMNO_LABEL_PROPOSED;

  return found;
}

/* An analysis writes nothing but proposals, and nothing that cannot be read. */
static gboolean
holds_persons_work (const char *stem)
{
  g_autofree char *path = find_table (stem);
  g_autoptr (SomnoScoring) scoring =
      path != NULL ? somno_scoring_read (path, NULL, NULL, NULL) : NULL;

  return path != NULL && (scoring == NULL || has_decisions (scoring));
}

static Owner
find_owner (const char *stem, SomnoRecording *recording)
{
  g_autoptr (GKeyFile) mark = read_mark (stem);
  g_autofree char *path_digest = digest_path (recording);

  if (mark == NULL)
    return STEM_FREE;

  return mark_says (mark, "Path", path_digest)
                 || mark_says (mark, "Fingerprint", somno_recording_get_fingerprint (recording))
             ? STEM_OWN
             : STEM_TAKEN;
}

/* Of several processes that try at once, one succeeds, and the others find the file there. */
static gboolean
create_mark (const char *stem, SomnoRecording *recording, GError **error)
{
  g_autofree char *path = make_mark_path (stem);
  g_autoptr (GFile) file = g_file_new_for_path (path);
  g_autoptr (GKeyFile) mark = make_mark (recording);
  g_autofree char *text = g_key_file_to_data (mark, NULL, NULL);
  g_autoptr (GError) failure = NULL;
  g_autoptr (GOutputStream) stream = G_OUTPUT_STREAM (g_file_create (file, 0, NULL, &failure));

  if (g_error_matches (failure, G_IO_ERROR, G_IO_ERROR_EXISTS))
    return TRUE;
  if (stream != NULL
      && g_output_stream_write_all (stream, text, strlen (text), NULL, NULL, &failure)
      && g_output_stream_close (stream, NULL, &failure))
    return TRUE;

  if (stream != NULL)
    g_unlink (path);
  g_propagate_error (error, g_steal_pointer (&failure));
  return FALSE;
}

char *
somno_results_folder_claim (const char *folder, SomnoRecording *recording, GError **error)
{
  g_autofree char *longer = make_stem (folder, recording, 1);

  if (find_owner (longer, recording) == STEM_OWN && !holds_persons_work (longer))
    return g_steal_pointer (&longer);

  for (guint choice = 0; choice < N_STEMS; choice++)
    {
      g_autofree char *stem = make_stem (folder, recording, choice);

      if (find_owner (stem, recording) == STEM_TAKEN || holds_persons_work (stem))
        continue;
      if (!create_mark (stem, recording, error))
        return NULL;
      if (find_owner (stem, recording) == STEM_OWN)
        return g_steal_pointer (&stem);
    }

  g_set_error (error, G_IO_ERROR, G_IO_ERROR_EXISTS,
               _ ("“%s” holds other scorings under the names that those of “%s” would take."),
               folder, somno_recording_get_path (recording));
  return NULL;
}

static gboolean
save_mark (const char *stem, GKeyFile *mark, GError **error)
{
  g_autofree char *path = make_mark_path (stem);
  g_autofree char *text = g_key_file_to_data (mark, NULL, NULL);

  return somno_output_save (path, text, strlen (text), error);
}

GStrv
somno_results_folder_save (const char *stem, SomnoRecording *recording,
                           const SomnoAnalysis *analysis, SomnoAnalysisParts parts,
                           const char *settings, GError **error)
{
  g_autoptr (GPtrArray) written = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GKeyFile) earlier = read_mark (stem);
  g_autoptr (GKeyFile) mark = make_mark (recording);
  g_autofree char *versioned = g_strconcat (SOMNO_VERSION VERSION_END, settings, NULL);

  /* Until all is written the mark has no settings, so that work that was cut short is done again.
   */
  if (earlier != NULL && g_key_file_remove_key (earlier, GROUP, "Settings", NULL)
      && !save_mark (stem, earlier, error))
    return NULL;

  /* The stem has been claimed, so the tables that were read there are earlier results. */
  for (guint i = 0; i < G_N_ELEMENTS (endings); i++)
    {
      g_autofree char *path = g_strconcat (stem, endings[i], NULL);

      somno_inputs_forget (path);
    }
  if (!somno_scoring_write_csv (analysis->scoring, stem, written, error))
    return NULL;

  for (guint i = 0; i < G_N_ELEMENTS (endings); i++)
    {
      g_autofree char *path = g_strconcat (stem, endings[i], NULL);

      if (g_ptr_array_find_with_equal_func (written, path, g_str_equal, NULL))
        g_key_file_set_boolean (mark, GROUP, endings[i], TRUE);
      else if (earlier != NULL && g_key_file_get_boolean (earlier, GROUP, endings[i], NULL))
        g_unlink (path);
    }

  g_key_file_set_string (mark, GROUP, "Model",
                         analysis->scoring->proposed_by ?: analysis->scoring->author);
  g_key_file_set_string_list (mark, GROUP, "Notes", (const char *const *) analysis->notes,
                              g_strv_length (analysis->notes));
  g_key_file_set_boolean (mark, GROUP, "Partial", parts != SOMNO_ANALYSIS_ALL);
  g_key_file_set_string (mark, GROUP, "Settings", versioned);
  if (!save_mark (stem, mark, error))
    return NULL;

  g_ptr_array_add (written, NULL);
  return (GStrv) g_ptr_array_steal (written, NULL);
}

/* Returns: (nullable): the paths that @mark lists, if it is finished and they are still there */
static GStrv
list_finished (const char *stem, GKeyFile *mark, SomnoRecording *recording)
{
  g_autoptr (GStrvBuilder) paths = g_strv_builder_new ();

  if (mark == NULL || !g_key_file_has_key (mark, GROUP, "Settings", NULL)
      || !mark_says (mark, "Fingerprint", somno_recording_get_fingerprint (recording)))
    return NULL;

  for (guint i = 0; i < G_N_ELEMENTS (endings); i++)
    {
      g_autofree char *path = g_strconcat (stem, endings[i], NULL);

      if (!g_key_file_get_boolean (mark, GROUP, endings[i], NULL))
        continue;
      if (!g_file_test (path, G_FILE_TEST_IS_REGULAR))
        return NULL;
      g_strv_builder_add (paths, path);
    }

  return g_strv_builder_end (paths);
}

GStrv
somno_results_folder_get_finished (const char *stem, SomnoRecording *recording,
                                   const char *settings)
{
  g_autoptr (GKeyFile) mark = read_mark (stem);
  g_autofree char *versioned = g_strconcat (SOMNO_VERSION VERSION_END, settings, NULL);

  return mark != NULL && mark_says (mark, "Settings", versioned)
             ? list_finished (stem, mark, recording)
             : NULL;
}

static gboolean
was_made_with (GKeyFile *mark, const char *settings)
{
  g_autofree char *versioned = g_key_file_get_string (mark, GROUP, "Settings", NULL);
  const char *end = strstr (versioned ?: "", VERSION_END);

  return end != NULL && g_str_equal (end + strlen (VERSION_END), settings);
}

SomnoAnalysis *
somno_results_folder_read (const char *folder, SomnoRecording *recording, const char *settings,
                           GPtrArray *warnings, GError **error)
{
  for (guint choice = N_STEMS; choice-- > 0;)
    {
      g_autofree char *stem = make_stem (folder, recording, choice);
      g_autoptr (GKeyFile) mark = read_mark (stem);
      g_auto (GStrv) paths = list_finished (stem, mark, recording);
      SomnoReadOptions options = { .recording = recording };
      SomnoAnalysis analysis;

      if (paths == NULL || paths[0] == NULL
          || g_key_file_get_boolean (mark, GROUP, "Partial", NULL))
        continue;

      if (!was_made_with (mark, settings))
        {
          somno_warn (
              warnings,
              _ ("The results were made with another hypopnea rule, other models or other position codes than the lab’s, so the recording was scored now."));
          return NULL;
        }

      analysis.scoring = somno_scoring_read (paths[0], &options, warnings, error);
      if (analysis.scoring == NULL)
        return NULL;

      analysis.scoring->proposed_by = g_key_file_get_string (mark, GROUP, "Model", NULL);
      analysis.notes =
          g_key_file_get_string_list (mark, GROUP, "Notes", NULL, NULL) ?: g_new0 (char *, 1);
      return g_memdup2 (&analysis, sizeof analysis);
    }

  somno_warn (warnings, _ ("There are no results for this recording, so it was scored now."));
  return NULL;
}
