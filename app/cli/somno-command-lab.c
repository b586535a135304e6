#include "app/cli/somno-cli.h"

#include <glib/gi18n.h>
#include <stdio.h>
#include <string.h>

#include "core/base/somno-json.h"
#include "core/base/somno-parse.h"
#include "core/base/somno-warning.h"
#include "core/library/somno-accounts.h"
#include "core/library/somno-audit.h"
#include "core/library/somno-lab.h"
#include "core/library/somno-roots.h"
#include "core/library/somno-study.h"
#include "core/study/somno-folder-watch.h"

typedef struct
{
  char *new_password_file;
  char *search;
  char *out;
  gint64 study_id;
  gboolean once;
  SomnoCliAccount account;
  const SomnoCall *call;
  char **arguments; /* those after the action's name; not owned */
  SomnoLibrary *library;
  JsonBuilder *result;
} Job;

static void
job_clear (Job *job)
{
  g_free (job->new_password_file);
  g_free (job->search);
  g_free (job->out);
  somno_cli_account_clear (&job->account);
  g_clear_object (&job->library);
  g_clear_object (&job->result);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Job, job_clear)

static void
add_account (JsonBuilder *result, const char *name, SomnoAccountRoles roles)
{
  g_autofree char *text = somno_account_roles_to_string (roles);

  json_builder_begin_object (result);
  somno_json_add_string (result, "name", name);
  somno_json_add_string (result, "roles", text);
  json_builder_end_object (result);
}

static gboolean
run_accounts (gpointer data, GError **error)
{
  Job *job = data;
  g_autoptr (GArray) accounts = somno_library_list_accounts (job->library, error);

  json_builder_begin_array (job->result);
  for (guint i = 0; accounts != NULL && i < accounts->len; i++)
    add_account (job->result, g_array_index (accounts, SomnoUser, i).name,
                 g_array_index (accounts, SomnoUser, i).roles);
  json_builder_end_array (job->result);
  return accounts != NULL;
}

static gboolean
read_roles (Job *job, SomnoAccountRoles *roles, GError **error)
{
  if (!somno_account_roles_from_string (job->arguments[1], roles))
    return somno_cli_wrong_call (error, _ ("The roles are technologist, clinician, trainee and "
                                           "administrator, with commas between, or none"));

  add_account (job->result, job->arguments[0], *roles);
  return TRUE;
}

static gboolean
run_add_account (gpointer data, GError **error)
{
  Job *job = data;
  g_autofree char *password = NULL;
  SomnoAccountRoles roles;

  return read_roles (job, &roles, error)
         && somno_library_require (job->library, SOMNO_RIGHT_ADMINISTER, error)
         && (password = somno_cli_read_new_password (job->new_password_file, error)) != NULL
         && somno_library_add_account (job->library, job->arguments[0], roles, password, error);
}

static gboolean
run_roles (gpointer data, GError **error)
{
  Job *job = data;
  SomnoAccountRoles roles;

  return read_roles (job, &roles, error)
         && somno_library_set_roles (job->library, job->arguments[0], roles, error);
}

static gboolean
run_password (gpointer data, GError **error)
{
  Job *job = data;
  const char *name = job->arguments[0] ?: somno_cli_account_get_actor (&job->account).name;
  g_autofree char *password = somno_cli_read_new_password (job->new_password_file, error);

  json_builder_begin_object (job->result);
  somno_json_add_string (job->result, "name", name);
  json_builder_end_object (job->result);
  return password != NULL && somno_cli_account_confirm (&job->account, job->library, error)
         && somno_library_set_password (job->library, name, password, error);
}

static gboolean
run_end_accounts (gpointer data, GError **error)
{
  return somno_library_end_accounts (((Job *) data)->library, error) && run_accounts (data, error);
}

static gboolean
run_log (gpointer data, GError **error)
{
  Job *job = data;
  SomnoAuditQuery query = { job->search, job->study_id };
  g_autoptr (GPtrArray) entries = NULL;

  if (job->out != NULL)
    {
      int count = somno_library_export_audit (
          job->library, somno_cli_account_get_actor (&job->account), &query, job->out, error);

      json_builder_begin_object (job->result);
      somno_json_add_string (job->result, "log", job->out);
      somno_json_add_int (job->result, "entries", count);
      json_builder_end_object (job->result);
      return count >= 0;
    }

  entries = somno_library_search_audit (job->library, &query, error);
  json_builder_begin_array (job->result);
  for (guint i = 0; entries != NULL && i < entries->len; i++)
    {
      const SomnoAuditEntry *entry = entries->pdata[i];
      g_autofree char *time = somno_audit_entry_format_time (entry);

      json_builder_begin_object (job->result);
      somno_json_add_string (job->result, "time", time);
      somno_json_add_string (job->result, "who", entry->who);
      somno_json_add_string (job->result, "action", entry->action);
      somno_json_add_number (job->result, "study",
                             entry->study_id != 0 ? (double) entry->study_id : NAN);
      somno_json_add_string (job->result, "patient", entry->patient);
      somno_json_add_string (job->result, "detail", entry->detail);
      json_builder_end_object (job->result);
    }
  json_builder_end_array (job->result);
  return entries != NULL;
}

static const char *const settings[] = {
  SOMNO_SETTING_IDLE_LOCK_MIN,  SOMNO_SETTING_WATCHED_FOLDER,    SOMNO_SETTING_RESULTS_FOLDER,
  SOMNO_SETTING_RESULTS_FORMAT, SOMNO_SETTING_PATIENT_ID_SYSTEM, NULL
};

/* Returns: (transfer full) (nullable): @typed as the library holds it */
static char *
read_value (const char *key, const char *typed, GError **error)
{
  g_autofree char *path = g_canonicalize_filename (typed, NULL);
  gint64 minutes;

  if (!g_strv_contains (settings, key))
    somno_cli_wrong_call (error, _ ("There is no such setting; “lab set” lists them"));
  else if (*typed == '\0')
    return g_strdup (typed);
  else if (g_str_has_suffix (key, "-folder") && !g_file_test (path, G_FILE_TEST_IS_DIR))
    g_set_error (error, G_IO_ERROR, G_IO_ERROR_NOT_DIRECTORY, _ ("“%s” is not a folder."), typed);
  else if (g_str_equal (key, SOMNO_SETTING_IDLE_LOCK_MIN)
           && !somno_parse_integer (typed, 0, SOMNO_LONGEST_IDLE_LOCK_MIN, &minutes))
    somno_cli_wrong_call (error, _ ("The minutes are from 0 to %d"), SOMNO_LONGEST_IDLE_LOCK_MIN);
  else if (g_str_equal (key, SOMNO_SETTING_RESULTS_FORMAT) && !g_str_equal (typed, "hl7")
           && !g_str_equal (typed, "fhir"))
    somno_cli_wrong_call (error, _ ("The format is hl7 or fhir"));
  else
    return g_str_has_suffix (key, "-folder") ? somno_roots_shorten (path) : g_strdup (typed);

  return NULL;
}

static gboolean
run_set (gpointer data, GError **error)
{
  Job *job = data;

  if (job->arguments[0] != NULL)
    {
      g_autofree char *key = g_strconcat (SOMNO_SETTINGS_OF_ADMINISTRATOR, job->arguments[0], NULL);
      g_autofree char *value = NULL;

      if (job->arguments[1] == NULL)
        return somno_cli_wrong_call (error, _ ("An argument is missing"));
      if ((value = read_value (key, job->arguments[1], error)) == NULL
          || !somno_library_set_setting (job->library, somno_cli_account_get_actor (&job->account),
                                         key, *value != '\0' ? value : NULL, error))
        return FALSE;
    }

  json_builder_begin_object (job->result);
  for (const char *const *key = settings; *key != NULL; key++)
    {
      g_autofree char *value = somno_library_get_setting (job->library, *key, error);

      if (value == NULL)
        return FALSE;
      somno_json_add_string (job->result, *key + strlen (SOMNO_SETTINGS_OF_ADMINISTRATOR),
                             *value != '\0' ? value : NULL);
    }
  json_builder_end_object (job->result);
  return TRUE;
}

/* Returns: how many problems it has told of */
static guint
look (Job *job, SomnoFolderWatch *watch)
{
  g_autoptr (GPtrArray) problems = somno_warnings_new ();
  g_autoptr (GPtrArray) added =
      somno_folder_watch_look (watch, somno_cli_account_get_actor (&job->account), problems, NULL);

  somno_cli_warn_all (NULL, problems);
  for (guint i = 0; i < added->len; i++)
    if (job->once)
      somno_cli_add_study (job->result, added->pdata[i]);
    else
      {
        g_autoptr (JsonBuilder) one = json_builder_new ();

        somno_cli_add_study (one, added->pdata[i]);
        somno_cli_print (job->call, one);
        fflush (stdout);
      }

  return problems->len;
}

/* It ends when its account loses the right, and not when a share is away for a while. */
static gboolean
run_watch (gpointer data, GError **error)
{
  Job *job = data;
  g_autoptr (SomnoFolderWatch) watch = somno_folder_watch_new (job->library, job->arguments[0]);
  g_autofree char *folder =
      somno_library_get_setting (job->library, SOMNO_SETTING_WATCHED_FOLDER, NULL);
  guint n_problems;

  if (!somno_library_require (job->library, SOMNO_RIGHT_SCORE, error))
    return FALSE;
  if (job->arguments[0] == NULL && g_strcmp0 (folder, "") == 0)
    return somno_cli_wrong_call (error, _ ("The lab has no watched folder, so name one"));

  json_builder_begin_array (job->result);
  n_problems = look (job, watch);
  do
    {
      g_usleep ((job->once ? 2 : SOMNO_FOLDER_WATCH_INTERVAL_S) * (gulong) G_USEC_PER_SEC);
      n_problems += look (job, watch);
    }
  while (!job->once && somno_library_allows (job->library, SOMNO_RIGHT_SCORE));
  json_builder_end_array (job->result);

  if (job->once && n_problems == 0)
    return TRUE;

  somno_cli_print (job->call, job->result);
  g_set_error_literal (error, G_IO_ERROR, G_IO_ERROR_FAILED,
                       job->once ? _ ("Not everything could be taken in")
                                 : somno_right_get_refusal (SOMNO_RIGHT_SCORE));
  return FALSE;
}

static gboolean
run (SomnoCall *call, GError **error)
{
  static const SomnoCliAction actions[] = {
    { "accounts", 0, 0, run_accounts },
    { "add-account", 2, 2, run_add_account },
    { "roles", 2, 2, run_roles },
    { "password", 0, 1, run_password },
    { "end-accounts", 0, 0, run_end_accounts },
    { "log", 0, 0, run_log },
    { "set", 0, 2, run_set },
    { "watch", 0, 1, run_watch },
    { NULL },
  };
  g_auto (Job) job = { .call = call, .result = json_builder_new () };
  const SomnoCliAction *action;
  const GOptionEntry entries[] = {
    { "new-password-file", 0, 0, G_OPTION_ARG_FILENAME, &job.new_password_file,
      N_ ("add-account, password: read the new password from this file"), N_ ("FILE") },
    { "search", 0, 0, G_OPTION_ARG_STRING, &job.search,
      N_ ("log: only the entries with all of these words"), N_ ("TEXT") },
    { "study", 0, 0, G_OPTION_ARG_INT64, &job.study_id, N_ ("log: only those of this study"),
      N_ ("ID") },
    { "out", 0, 0, G_OPTION_ARG_FILENAME, &job.out, N_ ("log: write them as CSV"), N_ ("FILE") },
    { "once", 0, 0, G_OPTION_ARG_NONE, &job.once, N_ ("watch: take in what is there, and end"),
      NULL },
    SOMNO_CLI_ACCOUNT_ENTRIES (job.account),
    G_OPTION_ENTRY_NULL,
  };

  if (!somno_cli_parse (call, entries, 1, G_MAXUINT, error)
      || (action = somno_cli_find_action (call, actions, error)) == NULL)
    return FALSE;

  job.arguments = call->arguments + 1;
  if ((job.library = somno_cli_open_library (&job.account, FALSE, error)) == NULL
      || !action->run (&job, error))
    return FALSE;

  somno_cli_print (call, job.result);
  return TRUE;
}

const SomnoCommand somno_command_lab = {
  .name = "lab",
  .usage = "accounts | add-account NAME ROLES | roles NAME ROLES | password [NAME] | end-accounts"
           " | log | set [KEY VALUE] | watch [DIR]",
  .summary = N_ ("Look after a lab’s accounts, log and folders"),
  .run = run,
};
