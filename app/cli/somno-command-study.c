#include "app/cli/somno-cli.h"

#include <glib/gi18n.h>

#include "core/library/somno-worklist.h"
#include "core/report/somno-result.h"

typedef struct
{
  char *reason;
  gboolean acknowledges;
  SomnoCliAccount account;
  SomnoActor actor;
  gint64 id;
  const char *argument; /* after the id */
  SomnoLibrary *library;
} Job;

static void
job_clear (Job *job)
{
  g_free (job->reason);
  somno_cli_account_clear (&job->account);
  g_clear_object (&job->library);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Job, job_clear)

static gboolean
run_assign (gpointer data, GError **error)
{
  Job *job = data;

  return somno_library_assign (job->library, job->actor, job->id, job->argument ?: "", error);
}

static gboolean
run_ready (gpointer data, GError **error)
{
  Job *job = data;

  return somno_library_set_work_state (job->library, job->actor, job->id, SOMNO_WORK_READY, error);
}

static gboolean
run_take_back (gpointer data, GError **error)
{
  Job *job = data;

  return somno_library_set_work_state (job->library, job->actor, job->id, SOMNO_WORK_SCORING,
                                       error);
}

static gboolean
run_interpret (gpointer data, GError **error)
{
  Job *job = data;
  g_autofree char *text = NULL;
  gsize size;

  if (!g_file_get_contents (job->argument, &text, &size, error))
    return FALSE;
  if (g_utf8_validate_len (text, size, NULL))
    return somno_library_set_study_text (job->library, job->actor, job->id,
                                         SOMNO_STUDY_TEXT_INTERPRETATION, g_strchomp (text), error);

  g_set_error (error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA, _ ("“%s” is not text in UTF-8."),
               job->argument);
  return FALSE;
}

static gboolean
run_sign (gpointer data, GError **error)
{
  Job *job = data;
  g_autoptr (SomnoReport) report = NULL;
  g_autoptr (GError) failure = NULL;

  if (!somno_library_require (job->library, SOMNO_RIGHT_SIGN, error)
      || (report = somno_report_read (job->library, job->id, error)) == NULL)
    return FALSE;

  report->inadequacy_acknowledged = job->acknowledges;
  if (!somno_cli_account_confirm (&job->account, job->library, error)
      || !somno_report_sign (report, job->library, job->actor, job->actor.name, error))
    return FALSE;

  g_free (somno_library_send_result (job->library, job->actor, job->id, &failure));
  if (failure != NULL)
    g_set_error (error, failure->domain, failure->code,
                 _ ("The report is signed, but it was not sent: %s"), failure->message);
  return failure == NULL;
}

static gboolean
run_amend (gpointer data, GError **error)
{
  Job *job = data;

  if (job->reason == NULL)
    return somno_cli_wrong_call (error, _ ("--reason is missing"));
  return somno_library_amend (job->library, job->actor, job->id, job->reason, error);
}

static gboolean
run_send (gpointer data, GError **error)
{
  Job *job = data;
  g_autofree char *path = somno_library_send_result (job->library, job->actor, job->id, error);

  if (path == NULL && *error == NULL)
    g_set_error_literal (error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND,
                         _ ("The lab has no folder for results. Set one with “lab set "
                            "results-folder DIR”, or use “study mark-sent”."));
  return path != NULL;
}

static gboolean
run_mark_sent (gpointer data, GError **error)
{
  Job *job = data;

  return somno_library_set_work_state (job->library, job->actor, job->id, SOMNO_WORK_SENT, error);
}

static gboolean
run (SomnoCall *call, GError **error)
{
  static const SomnoCliAction actions[] = {
    { "assign", 1, 2, run_assign },
    { "ready", 1, 1, run_ready },
    { "take-back", 1, 1, run_take_back },
    { "interpret", 2, 2, run_interpret },
    { "sign", 1, 1, run_sign },
    { "amend", 1, 1, run_amend },
    { "send", 1, 1, run_send },
    { "mark-sent", 1, 1, run_mark_sent },
    { NULL },
  };
  g_auto (Job) job = { 0 };
  g_autoptr (JsonBuilder) result = json_builder_new ();
  g_autoptr (SomnoStudy) study = NULL;
  const SomnoCliAction *action;
  const GOptionEntry entries[] = {
    { "reason", 0, 0, G_OPTION_ARG_STRING, &job.reason, N_ ("amend: why"), N_ ("TEXT") },
    { "acknowledge", 0, 0, G_OPTION_ARG_NONE, &job.acknowledges,
      N_ ("sign: although the study is inadequate"), NULL },
    SOMNO_CLI_ACCOUNT_ENTRIES (job.account),
    G_OPTION_ENTRY_NULL,
  };

  if (!somno_cli_parse (call, entries, 1, G_MAXUINT, error)
      || (action = somno_cli_find_action (call, actions, error)) == NULL)
    return FALSE;
  if (!g_ascii_string_to_signed (call->arguments[1], 10, 1, G_MAXINT64, &job.id, NULL))
    return somno_cli_wrong_call (error, _ ("“%s” is not the id of a study"), call->arguments[1]);

  job.argument = call->arguments[2];
  job.actor = somno_cli_account_get_actor (&job.account);
  if ((job.library = somno_cli_open_library (&job.account, FALSE, error)) == NULL
      || !action->run (&job, error)
      || (study = somno_library_get_study (job.library, job.id, error)) == NULL)
    return FALSE;

  somno_cli_add_study (result, study);
  somno_cli_print (call, result);
  return TRUE;
}

const SomnoCommand somno_command_study = {
  .name = "study",
  .usage = "assign ID [NAME] | ready ID | take-back ID | interpret ID FILE | sign ID"
           " | amend ID --reason TEXT | send ID | mark-sent ID",
  .summary = N_ ("Assign, sign, amend or send a study of the library"),
  .run = run,
};
