#include "app/cli/somno-cli-protocol.h"

#include <glib/gi18n.h>

#include "core/base/somno-json.h"
#include "core/base/somno-warning.h"
#include "core/library/somno-backup.h"
#include "core/library/somno-library-export.h"
#include "core/library/somno-roots.h"
#include "core/library/somno-search.h"
#include "core/study/somno-intake.h"

typedef struct
{
  char *out;
  char *to;
  char *results;
  char *search;
  gboolean with_reference;
  gboolean anonymous;
  SomnoProtocolChoices choices;
  char **arguments; /* those after the action's name; not owned */
  SomnoLibrary *library;
  JsonBuilder *result;
} Job;

static void
job_clear (Job *job)
{
  g_free (job->out);
  g_free (job->to);
  g_free (job->results);
  g_free (job->search);
  g_clear_object (&job->library);
  g_clear_object (&job->result);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Job, job_clear)

static void
add_if_known (JsonBuilder *result, const char *key, const char *text)
{
  somno_json_add_string (result, key, *text != '\0' ? text : NULL);
}

static void
add_study (JsonBuilder *result, const SomnoStudy *study)
{
  somno_json_add_int (result, "id", study->id);
  add_if_known (result, "patient", study->patient.name);
  add_if_known (result, "patient_id", study->patient.code);
  add_if_known (result, "date", study->date);
  somno_json_add_string (result, "status", somno_study_status_to_string (study->status));
  add_if_known (result, "reviewer", study->reviewer);
  somno_json_add_number (result, "ahi", study->ahi);
  somno_json_add_number (result, "tst_min", study->tst_min);
  somno_json_add_number (result, "sleep_efficiency_pct", study->sleep_efficiency_pct);
  somno_json_add_number (result, "quality_index", study->quality_index);
  add_if_known (result, "inadequacy", study->inadequacy);
  somno_json_add_string (result, "path", study->path);
}

static gboolean
add_recording (Job *job, const char *path)
{
  SomnoIntakeOptions options = { somno_actor_get_default (), job->results, job->with_reference,
                                 job->choices };
  g_autoptr (GPtrArray) warnings = somno_warnings_new ();
  g_autoptr (GError) error = NULL;
  gboolean is_new = FALSE;
  g_autoptr (SomnoStudy) study =
      somno_library_take_in (job->library, path, &options, &is_new, warnings, NULL, &error);

  somno_cli_warn_all (path, warnings);
  if (study == NULL)
    {
      somno_cli_warn ("%s", error->message);
      return FALSE;
    }

  json_builder_begin_object (job->result);
  somno_json_add_boolean (job->result, "added", is_new);
  add_study (job->result, study);
  json_builder_end_object (job->result);
  return TRUE;
}

static gboolean
run_add (Job *job, GError **error)
{
  guint n_failed = 0;

  json_builder_begin_array (job->result);
  for (char **argument = job->arguments; *argument != NULL; argument++)
    {
      g_autoptr (GError) failure = NULL;
      g_auto (GStrv) paths = somno_intake_expand (*argument, &failure);

      if (paths == NULL)
        {
          somno_cli_warn ("%s", failure->message);
          n_failed++;
        }
      for (char **path = paths; path != NULL && *path != NULL; path++)
        n_failed += !add_recording (job, *path);
    }
  json_builder_end_array (job->result);

  if (!somno_library_back_up_daily (job->library, NULL, error))
    return FALSE;
  if (n_failed == 0)
    return TRUE;

  g_set_error (error, G_IO_ERROR, G_IO_ERROR_FAILED,
               ngettext ("%u file could not be added", "%u files could not be added", n_failed),
               n_failed);
  return FALSE;
}

static gboolean
run_list (Job *job, GError **error)
{
  g_autoptr (GPtrArray) studies = somno_library_list_studies (job->library, error);
  g_auto (GStrv) words = somno_search_split (job->search ?: "");

  if (studies == NULL)
    return FALSE;

  json_builder_begin_array (job->result);
  for (guint i = studies->len; i-- > 0;)
    {
      g_autofree char *text =
          *words != NULL ? somno_study_get_search_text (studies->pdata[i]) : NULL;

      if (!somno_search_matches (words, text))
        continue;
      json_builder_begin_object (job->result);
      add_study (job->result, studies->pdata[i]);
      json_builder_end_object (job->result);
    }
  json_builder_end_array (job->result);
  return TRUE;
}

static gboolean
run_export (Job *job, GError **error)
{
  g_autoptr (GPtrArray) written = g_ptr_array_new_with_free_func (g_free);

  if (!somno_library_export (job->library, somno_actor_get_default (), job->out, !job->anonymous,
                             written, error))
    return FALSE;

  json_builder_begin_object (job->result);
  somno_json_add_string (job->result, "folder", job->out);
  somno_json_add_int (job->result, "files", written->len);
  json_builder_end_object (job->result);
  return TRUE;
}

static gboolean
tell_path (Job *job, const char *key, const char *path)
{
  json_builder_begin_object (job->result);
  somno_json_add_string (job->result, key, path);
  json_builder_end_object (job->result);
  return TRUE;
}

static gboolean
run_backup (Job *job, GError **error)
{
  const char *path = job->out ?: job->arguments[0];
  g_autofree char *kept = NULL;

  if (path != NULL)
    return somno_library_back_up (job->library, path, NULL, error)
           && tell_path (job, "backup", path);

  if (!somno_library_keep_backup (job->library, "on-request", NULL, error))
    return FALSE;
  kept = somno_library_find_backup (NULL, NULL);
  return tell_path (job, "backup", kept);
}

static gboolean
run_restore (Job *job, GError **error)
{
  return somno_library_restore (NULL, somno_actor_get_default (), job->arguments[0], NULL, error)
         && tell_path (job, "restored", job->arguments[0]);
}

static gboolean
run_copy (Job *job, GError **error)
{
  gint64 n_rows;
  g_autoptr (SomnoLibrary) copy =
      somno_library_copy (job->library, somno_actor_get_default (), job->to, &n_rows, NULL, error);

  if (copy == NULL)
    return FALSE;

  json_builder_begin_object (job->result);
  somno_json_add_string (job->result, "library", somno_library_get_path (copy));
  somno_json_add_int (job->result, "rows", n_rows);
  json_builder_end_object (job->result);
  return TRUE;
}

static gboolean
run_root (Job *job, GError **error)
{
  g_auto (GStrv) roots = NULL;

  if ((job->arguments[0] != NULL
       && !somno_library_set_root (job->library, somno_actor_get_default (), job->arguments[0],
                                   job->arguments[1], error))
      || (roots = somno_roots_list (error)) == NULL)
    return FALSE;

  json_builder_begin_array (job->result);
  for (char **root = roots; *root != NULL; root += 2)
    {
      json_builder_begin_object (job->result);
      somno_json_add_string (job->result, "name", root[0]);
      somno_json_add_string (job->result, "folder", root[1]);
      json_builder_end_object (job->result);
    }
  json_builder_end_array (job->result);
  return TRUE;
}

static gboolean
run_remove (Job *job, GError **error)
{
  gint64 id;

  if (!g_ascii_string_to_signed (job->arguments[0], 10, 1, G_MAXINT64, &id, NULL))
    return somno_cli_wrong_call (error, _ ("“%s” is not the id of a study"), job->arguments[0]);
  if (!somno_library_remove_study (job->library, somno_actor_get_default (), id, error))
    return FALSE;

  json_builder_begin_object (job->result);
  somno_json_add_int (job->result, "removed", id);
  json_builder_end_object (job->result);
  return TRUE;
}

typedef struct
{
  const char *name;
  guint min_arguments;
  guint max_arguments;
  gboolean (*run) (Job *job, GError **error);
} Action;

static const Action *
find_action (const SomnoCall *call, const Job *job, GError **error)
{
  static const Action actions[] = {
    { "add", 1, G_MAXUINT, run_add }, { "list", 0, 0, run_list },
    { "export", 0, 0, run_export },   { "backup", 0, 1, run_backup },
    { "restore", 1, 1, run_restore }, { "remove", 1, 1, run_remove },
    { "copy", 0, 0, run_copy },       { "root", 0, 2, run_root },
  };
  const Action *action = NULL;

  for (guint i = 0; i < G_N_ELEMENTS (actions); i++)
    if (g_str_equal (call->arguments[0], actions[i].name))
      action = &actions[i];

  if (action == NULL)
    somno_cli_wrong_call (error, _ ("The library has no action “%s”"), call->arguments[0]);
  else if (call->n_arguments - 1 < action->min_arguments)
    somno_cli_wrong_call (error, _ ("An argument is missing"));
  else if (call->n_arguments - 1 > action->max_arguments)
    somno_cli_wrong_call (error, _ ("Unexpected argument “%s”"),
                          call->arguments[action->max_arguments + 1]);
  else if (action->run == run_export && job->out == NULL)
    somno_cli_wrong_call (error, _ ("--out is missing"));
  else if (action->run == run_copy && job->to == NULL)
    somno_cli_wrong_call (error, _ ("--to is missing"));
  else if (action->run == run_root && call->n_arguments == 2)
    somno_cli_wrong_call (error, _ ("An argument is missing"));
  else
    return action;

  return NULL;
}

static void
offer_backup (const GError *error)
{
  g_autofree char *backup = somno_library_find_backup (NULL, NULL);
  g_autofree char *quoted = backup != NULL ? g_shell_quote (backup) : NULL;

  if (quoted != NULL && g_error_matches (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_DAMAGED))
    somno_cli_warn (_ ("To go back to the latest backup: somnoscore-cli library restore %s"),
                    quoted);
}

static gboolean
run (SomnoCall *call, GError **error)
{
  g_auto (Job) job = { .result = json_builder_new () };
  g_auto (SomnoCliProtocol) protocol = { 0 };
  const Action *action;
  gboolean done;
  const GOptionEntry entries[] = {
    { "results", 0, 0, G_OPTION_ARG_FILENAME, &job.results,
      N_ ("add: take in what “score” wrote to this folder"), N_ ("DIR") },
    { "with-reference", 0, 0, G_OPTION_ARG_NONE, &job.with_reference,
      N_ ("add: keep the scoring beside each recording as its reference"), NULL },
    { "search", 0, 0, G_OPTION_ARG_STRING, &job.search,
      N_ ("list: only the studies with all of these words"), N_ ("TEXT") },
    { "out", 0, 0, G_OPTION_ARG_FILENAME, &job.out, N_ ("export, backup: where to write"),
      N_ ("PATH") },
    { "to", 0, 0, G_OPTION_ARG_FILENAME, &job.to,
      N_ ("copy: a new file, or an empty database as postgresql://…"), N_ ("LIBRARY") },
    { "anonymous", 0, 0, G_OPTION_ARG_NONE, &job.anonymous,
      N_ ("export: leave out names, dates, paths and notes"), NULL },
    SOMNO_CLI_PROTOCOL_ENTRIES (protocol),
    G_OPTION_ENTRY_NULL,
  };

  if (!somno_cli_parse (call, entries, 1, G_MAXUINT, error)
      || !somno_cli_protocol_read (&protocol, &job.choices, error)
      || (action = find_action (call, &job, error)) == NULL)
    return FALSE;

  /* Restoring is what is left to do when the library cannot be opened. */
  job.arguments = call->arguments + 1;
  done = (action->run == run_restore
          || (job.library = somno_cli_open_library (action->run == run_export, error)) != NULL)
         && action->run (&job, error);

  if (done || (job.library != NULL && action->run == run_add))
    somno_cli_print (call, job.result);
  if (!done && action->run != run_restore)
    offer_backup (*error);
  return done;
}

const SomnoCommand somno_command_library = {
  .name = "library",
  .usage =
      "add FILE… | list | export --out DIR | backup [FILE] | restore FILE | remove ID | copy --to LIBRARY | root [NAME FOLDER]",
  .summary = N_ ("Add to, list, export, back up or restore the study library"),
  .run = run,
};
