#include "app/cli/somno-cli-protocol.h"

#include <glib/gi18n.h>

#include "app/cli/somno-cli-read.h"
#include "core/base/somno-json.h"
#include "core/base/somno-warning.h"
#include "core/library/somno-backup.h"
#include "core/library/somno-library-export.h"
#include "core/library/somno-listing.h"
#include "core/library/somno-roots.h"
#include "core/study/somno-intake.h"

typedef struct
{
  char *out;
  char *to;
  SomnoCliReader reader;
  SomnoReadOptions reading;
  char *results;
  char *search;
  char *state;
  gboolean only_mine;
  SomnoCliAccount account;
  SomnoActor actor;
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
  somno_cli_reader_clear (&job->reader);
  g_free (job->results);
  g_free (job->search);
  g_free (job->state);
  somno_cli_account_clear (&job->account);
  g_clear_object (&job->library);
  g_clear_object (&job->result);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Job, job_clear)

static gboolean
add_recording (Job *job, const char *path)
{
  SomnoIntakeOptions options = { job->actor, job->results, job->with_reference, job->choices,
                                 &job->reading };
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
  somno_cli_add_study_members (job->result, study);
  json_builder_end_object (job->result);
  return TRUE;
}

static gboolean
run_add (gpointer data, GError **error)
{
  Job *job = data;
  guint n_failed = 0;

  /* Intake adds the lab's names, as the user who has signed in. */
  job->reader.answers = job->reader.map != NULL ? g_strdupv (job->reader.map) : g_new0 (char *, 1);
  if (!somno_cli_reader_get_options (&job->reader, &job->reading, error))
    return FALSE;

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

/* The oldest come first. */
static gboolean
run_list (gpointer data, GError **error)
{
  Job *job = data;
  SomnoStudyQuery query = { job->search, 0, SOMNO_SEVERITY_NOT_APPLICABLE, job->only_mine,
                            SOMNO_ORDER_ADDED };
  g_autoptr (SomnoListing) listing = NULL;

  for (guint state = 0; state < SOMNO_N_WORK_STATES; state++)
    if (g_strcmp0 (job->state, somno_work_state_to_string (state)) == 0)
      query.states = 1u << state;
  if (job->state != NULL && query.states == 0)
    return somno_cli_wrong_call (error, _ ("--state is new, being_scored, ready, signed or sent"));

  listing = somno_library_list_work (job->library, job->actor, &query, error);
  json_builder_begin_array (job->result);
  for (guint i = 0; listing != NULL && i < listing->studies->len; i++)
    somno_cli_add_study (job->result, listing->studies->pdata[i]);
  json_builder_end_array (job->result);
  return listing != NULL;
}

static gboolean
run_export (gpointer data, GError **error)
{
  Job *job = data;
  g_autoptr (GPtrArray) written = g_ptr_array_new_with_free_func (g_free);

  if (!somno_library_export (job->library, job->actor, job->out, !job->anonymous, written, error))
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
run_backup (gpointer data, GError **error)
{
  Job *job = data;
  const char *path = job->out ?: job->arguments[0];
  g_autofree char *kept = NULL;

  if (path != NULL)
    return somno_library_back_up (job->library, path, NULL, error)
           && tell_path (job, "backup", path);

  if (!somno_library_require (job->library, SOMNO_RIGHT_ADMINISTER, error)
      || !somno_library_keep_backup (job->library, "on-request", NULL, error))
    return FALSE;
  kept = somno_library_find_backup (NULL, NULL);
  return tell_path (job, "backup", kept);
}

static gboolean
run_restore (gpointer data, GError **error)
{
  Job *job = data;
  g_autoptr (SomnoLibrary) library = somno_library_open (NULL, NULL);
  const char *backup = job->arguments[0];

  if (library != NULL && somno_library_has_accounts (library)
      && somno_library_check (library, NULL, NULL))
    return somno_cli_account_sign_in (&job->account, library, error)
           && somno_library_restore_open (library, job->actor, backup, NULL, error)
           && tell_path (job, "restored", backup);

  g_clear_object (&library);
  return somno_library_restore (NULL, job->actor, backup, NULL, error)
         && tell_path (job, "restored", backup);
}

static gboolean
run_copy (gpointer data, GError **error)
{
  Job *job = data;
  gint64 n_rows;
  g_autoptr (SomnoLibrary) copy =
      somno_library_copy (job->library, job->actor, job->to, &n_rows, NULL, error);

  if (copy == NULL)
    return FALSE;

  json_builder_begin_object (job->result);
  somno_json_add_string (job->result, "library", somno_library_get_path (copy));
  somno_json_add_int (job->result, "rows", n_rows);
  json_builder_end_object (job->result);
  return TRUE;
}

static gboolean
run_root (gpointer data, GError **error)
{
  Job *job = data;
  g_auto (GStrv) roots = NULL;

  if ((job->arguments[0] != NULL
       && !somno_library_set_root (job->library, job->actor, job->arguments[0], job->arguments[1],
                                   error))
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
run_remove (gpointer data, GError **error)
{
  Job *job = data;
  gint64 id;

  if (!g_ascii_string_to_signed (job->arguments[0], 10, 1, G_MAXINT64, &id, NULL))
    return somno_cli_wrong_call (error, _ ("“%s” is not the id of a study"), job->arguments[0]);
  if (!somno_library_remove_study (job->library, job->actor, id, error))
    return FALSE;

  json_builder_begin_object (job->result);
  somno_json_add_int (job->result, "removed", id);
  json_builder_end_object (job->result);
  return TRUE;
}

static const SomnoCliAction *
find_action (const SomnoCall *call, const Job *job, GError **error)
{
  static const SomnoCliAction actions[] = {
    { "add", 1, G_MAXUINT, run_add },
    { "list", 0, 0, run_list },
    { "export", 0, 0, run_export },
    { "backup", 0, 1, run_backup },
    { "restore", 1, 1, run_restore },
    { "remove", 1, 1, run_remove },
    { "copy", 0, 0, run_copy },
    { "root", 0, 2, run_root },
    { NULL },
  };
  const SomnoCliAction *action = somno_cli_find_action (call, actions, error);

  if (action == NULL)
    return NULL;

  if (action->run == run_export && job->out == NULL)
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
  const SomnoCliAction *action;
  gboolean done;
  const GOptionEntry entries[] = {
    { "results", 0, 0, G_OPTION_ARG_FILENAME, &job.results,
      N_ ("add: take in what “score” wrote to this folder"), N_ ("DIR") },
    { "with-reference", 0, 0, G_OPTION_ARG_NONE, &job.with_reference,
      N_ ("add: keep the scoring beside each recording as its reference"), NULL },
    { "search", 0, 0, G_OPTION_ARG_STRING, &job.search,
      N_ ("list: only the studies with all of these words"), N_ ("TEXT") },
    { "state", 0, 0, G_OPTION_ARG_STRING, &job.state, N_ ("list: only those in this state"),
      N_ ("STATE") },
    { "mine", 0, 0, G_OPTION_ARG_NONE, &job.only_mine, N_ ("list: only those assigned to you"),
      NULL },
    { "out", 0, 0, G_OPTION_ARG_FILENAME, &job.out, N_ ("export, backup: where to write"),
      N_ ("PATH") },
    { "to", 0, 0, G_OPTION_ARG_FILENAME, &job.to,
      N_ ("copy: a new file, or an empty database as postgresql://…"), N_ ("LIBRARY") },
    { "anonymous", 0, 0, G_OPTION_ARG_NONE, &job.anonymous,
      N_ ("export: leave out names, dates, paths and notes"), NULL },
    SOMNO_CLI_PROTOCOL_ENTRIES (protocol),
    SOMNO_CLI_ACCOUNT_ENTRIES (job.account),
    SOMNO_CLI_READER_ENTRIES (job.reader),
    G_OPTION_ENTRY_NULL,
  };

  if (!somno_cli_parse (call, entries, 1, G_MAXUINT, error)
      || !somno_cli_protocol_read (&protocol, &job.choices, error)
      || (action = find_action (call, &job, error)) == NULL)
    return FALSE;

  /* Restoring is what is left to do when the library cannot be opened. */
  job.actor = somno_cli_account_get_actor (&job.account);
  job.arguments = call->arguments + 1;
  done = (action->run == run_restore
          || (job.library = somno_cli_open_library (&job.account, action->run == run_export, error))
                 != NULL)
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
