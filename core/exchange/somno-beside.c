#include "core/exchange/somno-beside.h"

#include "core/base/somno-sort.h"
#include "core/exchange/somno-names.h"
#include "core/exchange/somno-vocabulary.h"

#include <glib/gi18n.h>
#include <string.h>

#define MAX_FOLDER_DEPTH 8
#define SLEEP_EDF_PSG "-PSG"
#define NSRR_RECORDINGS "/edfs/"

/* After the recording's name without its extension, the likeliest first. */
static const char *const endings[] = {
  SOMNO_STAGES_SUFFIX,
  "-hypnogram.edf",
  "_sleepscoring.edf",
  "_sleepscoring.txt",
  "-nsrr.xml",
  "-profusion.xml",
  ".edf.xml",
  ".xml",
  ".rml",
  ".annot",
  ".eannot",
  "_events.tsv",
  ".tsv",
  "_stage.txt",
  "_1.txt",
  "_2.txt",
  ".st",
  ".apn",
  "_hypno.txt",
  "_hypno_30s.txt",
  "_hypnogram.txt",
  "_hypnogram.csv",
  ".allscore.txt",
  ".stg.txt",
  ".arousal",
  ".hyp",
  ".ids",
  ".vis",
  "_scores.xml",
  ".scoring.edf",
  ".csv",
  ".txt",
  ".xlsx",
  SOMNO_EVENTS_SUFFIX,
  SOMNO_MINUTES_SUFFIX,
  "_respevt.txt",
};

/* The recording's name as its scorings have it, in small letters. BIDS and Sleep-EDF end it with
 * the kind of file, and Philips with the number of the part. */
static char *
find_short_stem (const char *stem)
{
  const char *bracket = strrchr (stem, '[');
  char *shorter = somno_name_strip (stem, "_eeg");

  if (shorter == NULL)
    shorter = somno_name_strip (stem, SLEEP_EDF_PSG);
  if (shorter == NULL && bracket != NULL && g_str_has_suffix (stem, "]"))
    shorter = g_strndup (stem, bracket - stem);

  return shorter != NULL ? shorter : g_strdup (stem);
}

static gboolean
has_name (const char *name, const char *stem, const char *ending)
{
  return g_ascii_strncasecmp (name, stem, strlen (stem)) == 0
         && g_ascii_strcasecmp (name + strlen (stem), ending) == 0;
}

/* SC4001E0-PSG.edf goes with SC4001EC-Hypnogram.edf, where C stands for the scorer. */
static gboolean
is_sleep_edf_pair (const char *name, const char *stem, const char *short_stem, const char *ending)
{
  gsize length = strlen (short_stem);

  return g_str_has_suffix (stem, "0" SLEEP_EDF_PSG) && g_str_equal (ending, "-hypnogram.edf")
         && strlen (name) > length && strncmp (name, stem, length - 1) == 0
         && g_ascii_strcasecmp (name + length, ending) == 0;
}

static gboolean
has_scoring_inside (SomnoRecording *recording)
{
  g_autoptr (GArray) annotations = somno_recording_read_annotations (recording, NULL, NULL);
  SomnoMeaning meaning;
  SomnoStage stage;

  for (guint i = 0; annotations != NULL && i < annotations->len; i++)
    {
      char *words = g_array_index (annotations, SomnoAnnotation, i).text;

      if (somno_vocabulary_find_stage (g_strdelimit (words, "@|", '\0'), FALSE, &stage)
              ? stage != SOMNO_STAGE_UNSCORED
              : somno_vocabulary_find_event (words, 0, &meaning)
                    && somno_event_type_has (meaning.type, SOMNO_TRAIT_COUNTED))
        return TRUE;
    }

  return FALSE;
}

/* Lists the names that begin as @stem does, but for its last character. */
static GPtrArray *
list_folder (const char *folder, const char *stem, GError **error)
{
  g_autoptr (GDir) listing = g_dir_open (folder, 0, error);
  GPtrArray *names;

  if (listing == NULL)
    return NULL;

  names = g_ptr_array_new_with_free_func (g_free);
  for (const char *name; (name = g_dir_read_name (listing)) != NULL;)
    if (g_ascii_strncasecmp (name, stem, MAX (strlen (stem), 1) - 1) == 0)
      g_ptr_array_add (names, g_strdup (name));

  g_ptr_array_sort (names, somno_compare_strings);
  return names;
}

/* The tables of events and minutes are read along with the one before them. */
static gboolean
goes_along (const char *ending, GPtrArray *found)
{
  gboolean is_table =
      g_str_equal (ending, SOMNO_EVENTS_SUFFIX) || g_str_equal (ending, SOMNO_MINUTES_SUFFIX);

  for (guint i = 0; is_table && i < found->len; i++)
    if (g_str_has_suffix (found->pdata[i], ".csv"))
      return TRUE;

  return FALSE;
}

static void
find_in_folder (const char *folder, const char *stem, GPtrArray *found)
{
  g_autofree char *short_stem = find_short_stem (stem);
  g_autoptr (GPtrArray) names = list_folder (folder, short_stem, NULL);

  for (guint i = 0; names != NULL && i < G_N_ELEMENTS (endings); i++)
    for (guint j = 0; j < names->len; j++)
      {
        const char *name = names->pdata[j];

        if ((has_name (name, stem, endings[i]) || has_name (name, short_stem, endings[i])
             || is_sleep_edf_pair (name, stem, short_stem, endings[i]))
            && !goes_along (endings[i], found))
          g_ptr_array_add (found, g_build_filename (folder, name, NULL));
      }
}

/* The NSRR keeps edfs/VISIT/X.edf beside annotations-events-nsrr/VISIT/X-nsrr.xml. */
static void
find_in_nsrr_folders (const char *folder, const char *stem, GPtrArray *found)
{
  static const char *const siblings[] = { "annotations-events-nsrr",
                                          "annotations-events-profusion" };
  g_autofree char *absolute = g_canonicalize_filename (folder, NULL);
  g_autofree char *closed = g_strconcat (absolute, "/", NULL);
  char *edfs = g_strrstr (closed, NSRR_RECORDINGS);

  if (edfs == NULL)
    return;

  *edfs = '\0';
  for (guint i = 0; i < G_N_ELEMENTS (siblings); i++)
    {
      g_autofree char *sibling =
          g_build_filename ("/", closed, siblings[i], edfs + strlen (NSRR_RECORDINGS), NULL);

      find_in_folder (sibling, stem, found);
    }
}

GStrv
somno_scorings_find_beside (SomnoRecording *recording)
{
  const char *path = somno_recording_get_path (recording);
  g_autofree char *folder = g_path_get_dirname (path);
  g_autofree char *base = g_path_get_basename (path);
  g_autofree char *stem = somno_name_replace_extension (base, "");
  GPtrArray *found = g_ptr_array_new ();

  find_in_folder (folder, stem, found);
  find_in_nsrr_folders (folder, stem, found);
  if (has_scoring_inside (recording))
    g_ptr_array_add (found, g_strdup (path));

  g_ptr_array_add (found, NULL);
  return (GStrv) g_ptr_array_free (found, FALSE);
}

const char *
somno_scoring_codes_beside (SomnoRecording *recording, const char *scoring_path)
{
  g_autofree char *signals = g_path_get_basename (somno_recording_get_path (recording));
  g_autofree char *stages = g_path_get_basename (scoring_path);
  g_autofree char *pair = g_strconcat (signals, "/", stages, NULL);

  if (g_regex_match_simple ("^(\\d+)\\.rec/\\1_[12]\\.txt$", pair, G_REGEX_RAW, 0))
    return "isruc";
  if (g_regex_match_simple ("^(ucddb\\d{3})\\.(rec|edf)/\\1_stage\\.txt$", pair, G_REGEX_RAW, 0))
    return "ucddb";

  return NULL;
}

SomnoScoring *
somno_scoring_read_beside (SomnoRecording *recording, const SomnoReadOptions *given,
                           GPtrArray *warnings, GError **error)
{
  g_auto (GStrv) paths = somno_scorings_find_beside (recording);
  SomnoReadOptions options = given != NULL ? *given : (SomnoReadOptions){ 0 };
  const char *codes = options.codes;

  options.recording = recording;
  if (paths[0] == NULL)
    {
      g_set_error (error, SOMNO_EXCHANGE_ERROR, SOMNO_EXCHANGE_ERROR_NOT_FOUND,
                   _ ("There is no scoring beside “%s”"), somno_recording_get_path (recording));
      return NULL;
    }

  if (codes == NULL)
    options.codes = somno_scoring_codes_beside (recording, paths[0]);
  if (codes == NULL && options.codes != NULL)
    somno_warn (warnings,
                _ ("The files are named as in the %s data set, whose stage codes were used."),
                options.codes);

  return somno_scoring_read (paths[0], &options, warnings, error);
}

static gboolean
is_recording (const char *path)
{
  g_autoptr (SomnoRecording) recording = NULL;

  if (!g_regex_match_simple ("\\.(edf|bdf|rec|hea|mat)$", path, G_REGEX_CASELESS | G_REGEX_RAW, 0))
    return FALSE;

  recording = somno_recording_open_any (path, NULL);
  return recording == NULL
         || (somno_recording_get_n_channels (recording) > 0
             && g_str_equal (somno_recording_get_path (recording), path));
}

static gboolean
collect (const char *folder, guint depth, GStrvBuilder *paths, GError **error)
{
  g_autoptr (GPtrArray) names = list_folder (folder, "", error);

  for (guint i = 0; names != NULL && i < names->len; i++)
    {
      const char *name = names->pdata[i];
      g_autofree char *path = g_build_filename (folder, name, NULL);

      if (name[0] == '.')
        continue;

      if (!g_file_test (path, G_FILE_TEST_IS_DIR))
        {
          if (is_recording (path))
            g_strv_builder_add (paths, path);
        }
      else if (depth < MAX_FOLDER_DEPTH && !g_file_test (path, G_FILE_TEST_IS_SYMLINK))
        collect (path, depth + 1, paths, NULL);
    }

  return names != NULL;
}

GStrv
somno_recordings_find_in (const char *folder, GError **error)
{
  g_autoptr (GStrvBuilder) paths = g_strv_builder_new ();

  return collect (folder, 0, paths, error) ? g_strv_builder_end (paths) : NULL;
}
