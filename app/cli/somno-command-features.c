#include "app/cli/somno-cli-read.h"

#include <glib/gi18n.h>

#include "core/base/somno-json.h"
#include "core/base/somno-output.h"
#include "core/exchange/somno-beside.h"
#include "core/model/context/somno-context-leads.h"
#include "core/model/toolbox/somno-toolbox-features.h"

typedef struct
{
  char *folder;
  char *format;
  SomnoCliReader reader;
  SomnoReadOptions reading;
  char *set;
  char *signals;
  SomnoModalities modalities; /* none for the set of `context` */
  GHashTable *written;        /* the paths so far */
} Options;

static void
options_clear (Options *options)
{
  g_free (options->folder);
  g_free (options->format);
  somno_cli_reader_clear (&options->reader);
  g_free (options->set);
  g_free (options->signals);
  g_hash_table_unref (options->written);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Options, options_clear)

/* A recording without a scoring beside it gives a table of unscored epochs. */
static SomnoNight *
open_night (const char *path, const SomnoReadOptions *reading, GError **error)
{
  g_autoptr (SomnoRecording) recording = somno_recording_open (path, error);
  g_autoptr (SomnoScoring) scoring = NULL;
  g_autoptr (GError) cause = NULL;

  if (recording == NULL)
    return NULL;

  scoring = somno_scoring_read_beside (recording, reading, NULL, &cause);
  if (scoring == NULL
      && !g_error_matches (cause, SOMNO_EXCHANGE_ERROR, SOMNO_EXCHANGE_ERROR_NOT_FOUND))
    somno_cli_warn (_ ("The table of “%s” gets no stages: %s"), path, cause->message);

  return somno_night_new (recording, SOMNO_TASK_STAGES, scoring);
}

static gboolean
save_table (const Options *options, const SomnoFeatureTable *table, const SomnoNight *night,
            JsonBuilder *result, GError **error)
{
  gboolean as_csv = g_strcmp0 (options->format, "csv") == 0;
  g_autofree char *name =
      g_strconcat (night->name, as_csv ? ".features.csv" : ".safetensors", NULL);
  g_autofree char *path = g_build_filename (options->folder, name, NULL);
  g_autofree char *shown_path = g_filename_display_name (path);

  if (!g_hash_table_add (options->written, g_strdup (path)))
    {
      g_set_error (error, G_IO_ERROR, G_IO_ERROR_EXISTS,
                   _ ("An earlier recording of the same name has taken “%s”"), shown_path);
      return FALSE;
    }

  if (!(as_csv ? somno_feature_table_save_csv : somno_feature_table_save) (table, night, path,
                                                                           error))
    return FALSE;

  json_builder_begin_object (result);
  somno_json_add_string (result, "table", shown_path);
  somno_json_add_string (result, "channel", table->channel);
  somno_json_add_int (result, "epochs", table->n_epochs);
  somno_json_add_int (result, "scored_epochs", somno_night_count_labels (night));
  somno_json_add_int (result, "features", table->n_columns);
  json_builder_end_object (result);

  return TRUE;
}

static gboolean
write_table (const Options *options, const char *path, JsonBuilder *result, GError **error)
{
  g_autoptr (SomnoNight) night = open_night (path, &options->reading, error);
  g_autoptr (SomnoFeatureTable) table = NULL;

  if (night == NULL)
    return FALSE;

  table = options->modalities != 0
              ? somno_toolbox_features_measure (night, options->modalities, NULL, error)
              : somno_context_measure_table (night, FALSE, NULL, error);
  if (table == NULL)
    {
      if (options->modalities == 0)
        g_prefix_error (error, "%s: ", path);
      return FALSE;
    }

  return save_table (options, table, night, result, error);
}

static gboolean
parse_set (Options *options, GError **error)
{
  g_autoptr (GError) cause = NULL;

  if (options->set == NULL || g_str_equal (options->set, "context"))
    return options->signals == NULL
           || somno_cli_wrong_call (error, _ ("--signals needs --set toolbox"));
  if (!g_str_equal (options->set, "toolbox"))
    return somno_cli_wrong_call (error, _ ("--set takes context or toolbox"));

  options->modalities = SOMNO_ALL_MODALITIES;
  return options->signals == NULL
         || somno_modalities_from_string (options->signals, &options->modalities, &cause)
         || somno_cli_wrong_call (error, "%s", cause->message);
}

static gboolean
parse (Options *options, SomnoCall *call, GError **error)
{
  const GOptionEntry entries[] = {
    { "out", 0, 0, G_OPTION_ARG_FILENAME, &options->folder, N_ ("The folder for the tables"),
      N_ ("DIR") },
    { "format", 0, 0, G_OPTION_ARG_STRING, &options->format,
      N_ ("safetensors, which “train” reads, or csv"), N_ ("NAME") },
    SOMNO_CLI_READER_ENTRIES (options->reader),
    { "set", 0, 0, G_OPTION_ARG_STRING, &options->set,
      N_ ("context, the 20 features of one EEG and the bands of three channels, or toolbox, those of every modality"),
      N_ ("NAME") },
    { "signals", 0, 0, G_OPTION_ARG_STRING, &options->signals,
      N_ ("Use only these of eeg, eog, emg and ecg, with commas between"), N_ ("LIST") },
    G_OPTION_ENTRY_NULL,
  };

  if (!somno_cli_parse (call, entries, 1, G_MAXUINT, error))
    return FALSE;
  if (options->folder == NULL)
    return somno_cli_wrong_call (error, _ ("--out must name a folder for the tables"));
  if (options->format != NULL && !g_str_equal (options->format, "csv")
      && !g_str_equal (options->format, "safetensors"))
    return somno_cli_wrong_call (error, _ ("--format takes safetensors or csv"));

  return parse_set (options, error)
         && somno_cli_reader_get_options (&options->reader, &options->reading, error);
}

static gboolean
run (SomnoCall *call, GError **error)
{
  g_auto (Options) options = { .written =
                                   g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL) };
  g_autoptr (JsonBuilder) result = json_builder_new ();
  guint n_failed = 0;

  if (!parse (&options, call, error))
    return FALSE;

  if (!somno_output_make_folder (options.folder, 0777, error))
    return FALSE;

  json_builder_begin_array (result);
  for (char **path = call->arguments; *path != NULL; path++)
    {
      g_autoptr (GError) cause = NULL;

      if (!write_table (&options, *path, result, &cause))
        {
          somno_cli_warn ("%s", cause->message);
          n_failed++;
        }
    }
  json_builder_end_array (result);
  somno_cli_print (call, result);

  if (n_failed > 0)
    g_set_error (error, G_IO_ERROR, G_IO_ERROR_FAILED,
                 ngettext ("%u recording has no table", "%u recordings have no table", n_failed),
                 n_failed);

  return n_failed == 0;
}

const SomnoCommand somno_command_features = {
  .name = "features",
  .usage = "FILE… --out DIR",
  .summary = N_ ("Write a table of each epoch's features, with the stages beside the recording"),
  .run = run,
};
