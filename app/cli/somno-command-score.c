#include <glib/gi18n.h>

#include "app/cli/somno-cli-protocol.h"
#include "app/cli/somno-cli-recipe.h"
#include "app/cli/somno-cli.h"
#include "core/base/somno-json.h"
#include "core/base/somno-output.h"
#include "core/base/somno-warning.h"
#include "core/detect/somno-events.h"
#include "core/library/somno-blinding.h"
#include "core/model/somno-model.h"
#include "core/study/somno-analyser.h"
#include "core/study/somno-intake.h"
#include "core/study/somno-results-folder.h"

#define MAX_JOBS 256

/* The work on one recording. */
typedef struct
{
  char *path;
  char *stem;
  GStrv written;
  GPtrArray *notes;
  gboolean skipped;
  GError *error;
} Job;

typedef struct
{
  char *folder;
  GStrv model_names;
  char *correction;
  char *rule;
  char *only;
  int n_threads;
  gboolean skip_done;

  SomnoAnalysisParts wanted;
  SomnoAnalyser analyser;
  char *settings;
  GPtrArray *jobs;
} Batch;

static void
job_free (Job *job)
{
  g_free (job->path);
  g_free (job->stem);
  g_strfreev (job->written);
  g_ptr_array_unref (job->notes);
  g_clear_error (&job->error);
  g_free (job);
}

static void
batch_clear (Batch *batch)
{
  g_free (batch->folder);
  g_strfreev (batch->model_names);
  g_free (batch->correction);
  g_free (batch->rule);
  g_free (batch->only);
  somno_analyser_clear (&batch->analyser);
  g_free (batch->settings);
  g_clear_pointer (&batch->jobs, g_ptr_array_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Batch, batch_clear)

static gboolean
parse_parts (const char *text, SomnoAnalysisParts *parts)
{
  g_auto (GStrv) names = g_strsplit (text, ",", -1);

  *parts = 0;
  for (char **name = names; *name != NULL; name++)
    if (g_str_equal (*name, "stages"))
      *parts |= SOMNO_ANALYSIS_STAGES;
    else if (g_str_equal (*name, "events"))
      *parts |= SOMNO_ANALYSIS_EVENTS;
    else if (g_str_equal (*name, "minutes"))
      *parts |= SOMNO_ANALYSIS_MINUTES;
    else
      return FALSE;

  return *parts != 0;
}

static gboolean
parse (SomnoCall *call, Batch *batch, GError **error)
{
  g_autoptr (GError) failure = NULL;
  g_autofree char *rule = NULL;
  g_auto (SomnoCliProtocol) protocol = { 0 };
  const GOptionEntry entries[] = {
    { "out", 0, 0, G_OPTION_ARG_FILENAME, &batch->folder, N_ ("The folder for the results"),
      "DIR" },
    { "model", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &batch->model_names,
      N_ ("A model of stages or of apnea minutes, in place of the shipped one"), "M" },
    { "correction", 0, 0, G_OPTION_ARG_STRING, &batch->correction,
      N_ ("How to correct the stages: none, hmm, rules or both"), "NAME" },
    { "jobs", 0, 0, G_OPTION_ARG_INT, &batch->n_threads,
      N_ ("How many recordings to score at once (one for each core by default)"), "N" },
    { "skip-done", 0, 0, G_OPTION_ARG_NONE, &batch->skip_done,
      N_ ("Leave out recordings whose results are complete"), NULL },
    { "only", 0, 0, G_OPTION_ARG_STRING, &batch->only,
      N_ ("Any of stages, events and minutes, with commas between them"), "PARTS" },
    { "hypopnea-rule", 0, 0, G_OPTION_ARG_STRING, &batch->rule, N_ ("1A (the default) or 1B"),
      "RULE" },
    { "position-codes", 0, 0, G_OPTION_ARG_STRING, &batch->analyser.position_codes,
      N_ ("What a position sensor’s codes mean, such as 0=right,1=left,2=supine"), "CODES" },
    SOMNO_CLI_PROTOCOL_ENTRIES (protocol),
    G_OPTION_ENTRY_NULL,
  };

  if (!somno_cli_parse (call, entries, 1, G_MAXUINT, error)
      || !somno_cli_protocol_read (&protocol, &batch->analyser.choices, error))
    return FALSE;
  if (batch->folder == NULL || *batch->folder == '\0')
    return somno_cli_wrong_call (error, _ ("Name a folder for the results with --out"));
  if (batch->n_threads < 0)
    return somno_cli_wrong_call (error, _ ("The number of jobs cannot be negative"));
  if (!somno_position_codes_check (batch->analyser.position_codes, &failure))
    return somno_cli_wrong_call (error, "%s", failure->message);

  if (batch->only != NULL && !parse_parts (batch->only, &batch->wanted))
    return somno_cli_wrong_call (error, _ ("--only takes stages, events or minutes"));

  rule = g_ascii_strup (batch->rule ?: "1A", -1);
  batch->analyser.choices.hypopnea_rule = somno_hypopnea_rule_from_string (rule);
  if (batch->analyser.choices.hypopnea_rule == SOMNO_HYPOPNEA_RULE_UNKNOWN)
    return somno_cli_wrong_call (error, _ ("The hypopnea rule must be 1A or 1B"));

  batch->n_threads =
      MIN (batch->n_threads > 0 ? batch->n_threads : (int) g_get_num_processors (), MAX_JOBS);
  return TRUE;
}

static gboolean
load_models (Batch *batch, GError **error)
{
  SomnoAnalyser *analyser = &batch->analyser;

  for (guint i = 0; batch->model_names != NULL && batch->model_names[i] != NULL; i++)
    {
      g_autoptr (SomnoModel) model =
          somno_cli_open_model (batch->model_names[i], batch->correction, error);
      SomnoModel **place;

      if (model == NULL)
        return FALSE;

      place = somno_model_get_info (model)->shape.method->task == SOMNO_TASK_STAGES
                  ? &analyser->stager
                  : &analyser->apnea_model;
      if (*place != NULL)
        return somno_cli_wrong_call (error, _ ("Give at most one model of each kind"));
      *place = g_steal_pointer (&model);
    }

  if (analyser->stager == NULL)
    analyser->stager = somno_cli_open_model (NULL, batch->correction, error);
  if (analyser->stager == NULL)
    return FALSE;

  batch->settings = somno_analyser_describe (analyser, batch->wanted, error);
  return batch->settings != NULL;
}

static Job *
add_job (Batch *batch, const char *path)
{
  Job *job = g_new0 (Job, 1);

  job->path = g_strdup (path);
  job->notes = somno_warnings_new ();
  g_ptr_array_add (batch->jobs, job);
  return job;
}

static void
add_jobs (Batch *batch, const char *argument)
{
  g_autoptr (GError) error = NULL;
  g_auto (GStrv) paths = somno_intake_expand (argument, &error);

  if (paths == NULL)
    add_job (batch, argument)->error = g_steal_pointer (&error);
  for (guint i = 0; paths != NULL && paths[i] != NULL; i++)
    add_job (batch, paths[i]);
}

/* Stems are given out in the order of the arguments, so that they do not depend on timing. */
static void
claim_stem (const Batch *batch, Job *job, GHashTable *stems, SomnoLibrary *library)
{
  g_autoptr (SomnoRecording) recording = somno_recording_open (job->path, &job->error);

  if (recording != NULL && somno_library_allows_recording (library, recording, &job->error))
    job->stem = somno_results_folder_claim (batch->folder, recording, &job->error);
  if (job->stem == NULL)
    return;

  if (batch->skip_done)
    job->written = somno_results_folder_get_finished (job->stem, recording, batch->settings);
  job->skipped = !g_hash_table_add (stems, job->stem) || job->written != NULL;
}

static gboolean
score (const Batch *batch, Job *job, GError **error)
{
  g_autoptr (SomnoRecording) recording = somno_recording_open (job->path, error);
  g_autoptr (SomnoAnalysis) analysis = NULL;
  SomnoAnalysisParts parts = batch->wanted;
  SomnoScoring *scoring;

  /* Events go by the stages, so those are worked out even when they are not written. */
  if (parts & SOMNO_ANALYSIS_EVENTS)
    parts |= SOMNO_ANALYSIS_STAGES;
  if (recording != NULL)
    analysis = somno_analyser_run (&batch->analyser, recording, parts, NULL, NULL, error);
  if (analysis == NULL)
    return FALSE;

  somno_warn_all (job->notes, somno_recording_get_warnings (recording));
  somno_warn_all (job->notes, analysis->notes);

  scoring = analysis->scoring;
  if (!(batch->wanted & SOMNO_ANALYSIS_STAGES))
    g_array_set_size (scoring->epochs, 0);
  if (!somno_scoring_has_stages (scoring) && scoring->scored_families == 0
      && scoring->minutes->len == 0)
    {
      g_set_error (error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
                   _ ("“%s” has no signal that can be scored."), job->path);
      return FALSE;
    }

  job->written = somno_results_folder_save (job->stem, recording, analysis, batch->wanted,
                                            batch->settings, error);
  return job->written != NULL;
}

static void
run_job (gpointer data, gpointer user_data)
{
  Job *job = data;

  if (job->error == NULL && !job->skipped)
    score (user_data, job, &job->error);

  somno_cli_warn_all (job->path, job->notes);

  if (job->error != NULL && strstr (job->error->message, job->path) == NULL)
    g_prefix_error (&job->error, "%s: ", job->path);
  if (job->error != NULL)
    somno_cli_warn ("%s", job->error->message);
}

static void
run_jobs (Batch *batch)
{
  g_autoptr (GHashTable) stems = g_hash_table_new (g_str_hash, g_str_equal);
  g_autoptr (SomnoLibrary) library = somno_cli_find_library (NULL);
  GThreadPool *pool = g_thread_pool_new (run_job, batch, batch->n_threads, FALSE, NULL);

  for (guint i = 0; i < batch->jobs->len; i++)
    {
      Job *job = g_ptr_array_index (batch->jobs, i);

      if (job->error == NULL)
        claim_stem (batch, job, stems, library);
      g_thread_pool_push (pool, job, NULL);
    }

  g_thread_pool_free (pool, FALSE, TRUE);
}

/* Returns: how many recordings failed */
static guint
print_result (const SomnoCall *call, const Batch *batch)
{
  g_autoptr (JsonBuilder) result = json_builder_new ();
  guint n_failed = 0;

  json_builder_begin_object (result);
  somno_json_begin_array (result, "recordings");
  for (guint i = 0; i < batch->jobs->len; i++)
    {
      const Job *job = g_ptr_array_index (batch->jobs, i);

      n_failed += job->error != NULL;
      json_builder_begin_object (result);
      somno_json_add_string (result, "file", job->path);
      somno_json_add_string (result, "status",
                             job->error != NULL ? "failed"
                             : job->skipped     ? "skipped"
                                                : "scored");
      somno_json_add_string (result, "stem", job->error == NULL ? job->stem : NULL);
      if (call->json)
        {
          somno_json_add_strings (result, "files", (const char *const *) job->written);
          somno_json_add_strings (result, "notes", (const char *const *) job->notes->pdata);
          somno_json_add_string (result, "error", job->error != NULL ? job->error->message : NULL);
        }
      json_builder_end_object (result);
    }
  json_builder_end_array (result);
  json_builder_end_object (result);

  somno_cli_print (call, result);
  return n_failed;
}

static gboolean
run (SomnoCall *call, GError **error)
{
  g_auto (Batch) batch = { .wanted = SOMNO_ANALYSIS_ALL };
  guint n_failed;

  if (!parse (call, &batch, error) || !load_models (&batch, error))
    return FALSE;

  if (!somno_output_make_folder (batch.folder, 0777, error))
    return FALSE;

  batch.jobs = g_ptr_array_new_with_free_func ((GDestroyNotify) job_free);
  for (guint i = 0; i < call->n_arguments; i++)
    add_jobs (&batch, call->arguments[i]);
  run_jobs (&batch);

  n_failed = print_result (call, &batch);
  if (n_failed > 0)
    g_set_error (error, G_IO_ERROR, G_IO_ERROR_FAILED,
                 ngettext ("%u recording could not be scored", "%u recordings could not be scored",
                           n_failed),
                 n_failed);
  return n_failed == 0;
}

const SomnoCommand somno_command_score = {
  .name = "score",
  .usage = "FILE… --out DIR [--model M] [--jobs N]",
  .summary = N_ ("Propose stages, events and apnea minutes for recordings"),
  .run = run,
};
