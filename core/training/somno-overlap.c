#include "core/training/somno-overlap.h"

#include <glib/gi18n.h>
#include <string.h>

#include "core/base/somno-sort.h"
#include "core/model/somno-subject.h"

/* Models' files hold digests, so how they are made must not change. */
#define DIGEST_DIGITS 16
#define WINDOW_SAMPLES 256
#define FIRST_WINDOW_S 600 /* after the calibration, which many nights have alike */
#define WINDOW_HOP_S 30
#define MAX_WINDOWS 20
#define MIN_LEVELS 20 /* fewer are a flat line or a test wave */

#define CACHE_KEY "digests"
#define MET_KEY "met"               /* digests and public subjects, with spaces between */
#define UNLISTED_KEY "met_unlisted" /* the credit of a parent that listed none */

static void
add_digest (GString *digests, gconstpointer data, gsize size)
{
  g_autofree char *digest = g_compute_checksum_for_data (G_CHECKSUM_SHA256, data, size);

  g_string_append_printf (digests, "%s%.*s", digests->len > 0 ? " " : "", DIGEST_DIGITS, digest);
}

/* The order of the samples outlasts a change of unit, gain or format. Returns how many differ. */
static guint
rank_samples (const float *values, guint8 *ranks)
{
  gboolean is_taken[WINDOW_SAMPLES] = { FALSE };
  guint n_levels = 0;

  for (guint i = 0; i < WINDOW_SAMPLES; i++)
    {
      ranks[i] = 0;
      for (guint j = 0; j < WINDOW_SAMPLES; j++)
        ranks[i] += values[j] < values[i];
      n_levels += !is_taken[ranks[i]];
      is_taken[ranks[i]] = TRUE;
    }

  return n_levels;
}

static void
digest_channel (SomnoRecording *recording, guint index, GString *digests)
{
  const SomnoChannel *channel = somno_recording_get_channel (recording, index);
  double start_s =
      MIN (FIRST_WINDOW_S, somno_time_to_s (somno_recording_get_duration (recording)) / 2);
  float values[WINDOW_SAMPLES];
  guint8 ranks[WINDOW_SAMPLES];

  if (!channel->usable || (channel->role != SOMNO_ROLE_EEG && channel->role != SOMNO_ROLE_ECG))
    return;

  for (guint i = 0; i < MAX_WINDOWS; i++)
    if (somno_recording_read (recording, index,
                              (gint64) ((start_s + i * WINDOW_HOP_S) * channel->rate_hz),
                              WINDOW_SAMPLES, values, NULL)
        && rank_samples (values, ranks) >= MIN_LEVELS)
      {
        add_digest (digests, ranks, sizeof ranks);
        return;
      }
}

static void
digest_recording (const SomnoNight *night, GString *digests)
{
  g_autoptr (SomnoRecording) recording = somno_night_open_recording (night, NULL);

  for (guint i = 0; recording != NULL && i < somno_recording_get_n_channels (recording); i++)
    digest_channel (recording, i, digests);
}

static void
digest_table (const SomnoNight *night, GString *digests)
{
  g_autoptr (SomnoSafetensors) table = somno_night_open_table (night, NULL);
  const char *name = night->task == SOMNO_TASK_STAGES ? "features" : "rr";
  const SomnoArray *array = table != NULL ? somno_safetensors_lookup (table, name) : NULL;

  if (array != NULL && array->type == SOMNO_ARRAY_F32)
    add_digest (digests, array->data, array->n_values * sizeof (float));
}

/* Returns: (transfer full): one for each EEG and ECG channel, or one for a table */
static GStrv
list_digests (const SomnoNight *night)
{
  if (somno_night_look_up (night, CACHE_KEY) == NULL)
    {
      g_autoptr (GString) digests = g_string_new (NULL);

      (night->is_table ? digest_table : digest_recording) (night, digests);
      somno_night_keep (night, CACHE_KEY, g_bytes_new (digests->str, digests->len + 1));
    }

  return g_strsplit (g_bytes_get_data (somno_night_look_up (night, CACHE_KEY), NULL), " ", -1);
}

static GHashTable *
index_new (void)
{
  return g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
}

static void
index_add (GHashTable *index, const SomnoNight *night)
{
  g_auto (GStrv) digests = list_digests (night);

  for (char **digest = digests; *digest != NULL; digest++)
    g_hash_table_insert (index, g_strdup (*digest), (gpointer) night);
}

static gpointer
index_find (GHashTable *index, const SomnoNight *night)
{
  g_auto (GStrv) digests = list_digests (night);
  gpointer found = NULL;

  for (char **digest = digests; *digest != NULL && found == NULL; digest++)
    found = g_hash_table_lookup (index, *digest);

  return found;
}

static guint
count_channels (const SomnoNight *night)
{
  g_autoptr (SomnoRecording) recording = somno_night_open_recording (night, NULL);

  return recording != NULL ? somno_recording_get_n_channels (recording) : 0;
}

void
somno_overlap_drop_copies (SomnoDataset *dataset)
{
  g_autoptr (GHashTable) index = index_new ();
  g_autoptr (GHashTable) copies = g_hash_table_new (NULL, NULL);

  for (guint i = 0; i < dataset->nights->len; i++)
    {
      SomnoNight *night = somno_dataset_get_night (dataset, i);
      SomnoNight *earlier = index_find (index, night);
      gboolean is_kept = earlier == NULL || count_channels (night) > count_channels (earlier);
      SomnoNight *copy = is_kept ? earlier : night;

      if (is_kept)
        index_add (index, night);
      if (copy != NULL && g_hash_table_add (copies, copy))
        {
          g_autofree char *kept = g_filename_display_name ((is_kept ? night : earlier)->path);
          g_autoptr (GError) cause = g_error_new (SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_BAD_SETTING,
                                                  _ ("It is the same recording as “%s”"), kept);

          somno_dataset_warn_left_out (dataset->warnings, copy->path, cause);
        }
    }

  for (guint i = dataset->nights->len; i-- > 0;)
    if (g_hash_table_contains (copies, dataset->nights->pdata[i]))
      g_ptr_array_remove_index (dataset->nights, i);
}

gboolean
somno_overlap_check_apart (const SomnoDataset *training, const SomnoDataset *test, GError **error)
{
  g_autoptr (GHashTable) index = index_new ();

  for (guint i = 0; i < training->nights->len; i++)
    index_add (index, somno_dataset_get_night (training, i));

  for (guint i = 0; i < test->nights->len; i++)
    {
      const SomnoNight *night = somno_dataset_get_night (test, i);
      const SomnoNight *twin = index_find (index, night);

      if (twin != NULL)
        {
          g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_BAD_SETTING,
                       _ ("“%s” is the same recording as “%s”, so it cannot test a model that "
                          "learns from that"),
                       night->path, twin->path);
          return FALSE;
        }
    }

  return TRUE;
}

static GHashTable *
read_met (SomnoModel *model)
{
  const char *text =
      model != NULL ? somno_safetensors_get_metadata (somno_model_get_file (model), MET_KEY) : NULL;
  g_autofree char **words = g_strsplit (text ?: "", " ", -1);
  GHashTable *met = index_new ();

  for (char **word = words; *word != NULL; word++)
    g_hash_table_add (met, *word);

  return met;
}

/* Returns: (nullable): the credit for the data that @model has met but does not list */
static const char *
get_unlisted (SomnoModel *model)
{
  const SomnoSafetensors *file = somno_model_get_file (model);

  return somno_safetensors_get_metadata (file, MET_KEY) != NULL
             ? somno_safetensors_get_metadata (file, UNLISTED_KEY)
             : somno_model_get_info (model)->data;
}

void
somno_overlap_record (const SomnoDataset *dataset, SomnoModel *parent, SomnoSafetensors *file)
{
  g_autoptr (GHashTable) met = read_met (parent);
  g_autofree char **words = NULL;
  g_autofree char *text = NULL;
  guint n_words;

  for (guint i = 0; i < dataset->nights->len; i++)
    {
      const SomnoNight *night = somno_dataset_get_night (dataset, i);

      index_add (met, night);
      if (somno_subject_get_source (night->subject) != NULL)
        g_hash_table_add (met, g_strdup (night->subject));
    }

  words = (char **) g_hash_table_get_keys_as_array (met, &n_words);
  qsort (words, n_words, sizeof *words, somno_compare_strings);
  text = g_strjoinv (" ", words);
  somno_safetensors_set_metadata (file, MET_KEY, text);
  somno_safetensors_set_metadata (file, UNLISTED_KEY,
                                  parent != NULL ? get_unlisted (parent) : NULL);
}

void
somno_overlap_warn (SomnoModel *model, const SomnoDataset *dataset, GPtrArray *warnings)
{
  g_autoptr (GHashTable) met = read_met (model);
  const char *unlisted = get_unlisted (model);
  guint n_learned = 0, n_of_subjects = 0;

  for (guint i = 0; i < dataset->nights->len; i++)
    {
      const SomnoNight *night = somno_dataset_get_night (dataset, i);
      const char *source = somno_subject_get_source (night->subject);

      if (index_find (met, night) != NULL)
        n_learned++;
      else if (source != NULL && g_hash_table_contains (met, night->subject))
        n_of_subjects++;
      else if (source != NULL && unlisted != NULL && strstr (unlisted, source) != NULL)
        somno_warn (warnings,
                    /* Translators: %s is a data set, such as “Sleep-EDF”. */
                    _ ("The model learned from nights of %s, and does not list which. If these are "
                       "among them, the figures are optimistic."),
                    source);
    }

  if (n_learned > 0)
    somno_warn (warnings,
                _ ("The model learned from %u of these nights, so the figures are optimistic."),
                n_learned);
  if (n_of_subjects > 0)
    somno_warn (warnings,
                _ ("The model learned from the subjects of %u of these nights, so the figures are "
                   "optimistic."),
                n_of_subjects);
}
