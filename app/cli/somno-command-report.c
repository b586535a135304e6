#include "app/cli/somno-cli-protocol.h"
#include "app/cli/somno-cli-read.h"

#include <glib/gi18n.h>

#include "core/base/somno-json.h"
#include "core/library/somno-blinding.h"
#include "core/library/somno-location.h"
#include "core/report/somno-result.h"
#include "core/study/somno-analyser.h"

typedef struct
{
  char *out;
  char *scoring;
  char *paper;
  SomnoCliReader reader;
  SomnoCliAccount account;
  SomnoCliProtocol protocol;
  SomnoLibrary *library; /* NULL when the user has none */
  SomnoStudy *study;
} Job;

static void
job_clear (Job *job)
{
  g_free (job->out);
  g_free (job->scoring);
  g_free (job->paper);
  somno_cli_account_clear (&job->account);
  somno_cli_reader_clear (&job->reader);
  somno_cli_protocol_clear (&job->protocol);
  g_clear_object (&job->library);
  g_clear_pointer (&job->study, somno_study_free);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Job, job_clear)

/* A recording that the library knows brings its patient, its notes and its channels' roles. */
static gboolean
open_study (Job *job, const char *path, GError **error)
{
  g_autofree char *location = somno_location_get_default (NULL);
  g_autoptr (SomnoRecording) file = somno_recording_open (path, error);
  g_autoptr (GArray) overrides = NULL;
  gint64 id;

  if (file == NULL)
    return FALSE;
  for (const char *const *warning = somno_recording_get_warnings (file); *warning != NULL;
       warning++)
    somno_cli_warn ("%s: %s", path, *warning);

  if ((location == NULL || strstr (location, "://") != NULL
       || g_file_test (location, G_FILE_TEST_EXISTS))
      && (job->library = somno_cli_open_library (&job->account, FALSE, error)) == NULL)
    return FALSE;

  id = job->library != NULL ? somno_library_find_study (job->library, file, error) : 0;
  if (id < 0 || !somno_library_allows_recording (job->library, file, error))
    return FALSE;
  if (id == 0)
    {
      job->study = somno_study_new (file);
      job->reader.recording = g_steal_pointer (&file);
      return TRUE;
    }

  if ((job->study = somno_library_get_study (job->library, id, error)) == NULL
      || (overrides = somno_library_get_overrides (job->library, id, error)) == NULL)
    return FALSE;

  job->reader.recording = somno_recording_with_overrides (
      file, (SomnoChannelOverride *) overrides->data, overrides->len);
  return TRUE;
}

static void
replace_text (char **text, char *replacement)
{
  g_free (*text);
  *text = replacement;
}

/* What people wrote in the library was about another scoring, so it stays out of this report. */
static SomnoScoring *
get_other_scoring (Job *job, GError **error)
{
  g_autoptr (SomnoImport) import = NULL;
  g_auto (SomnoAnalyser) analyser = { 0 };
  g_autoptr (SomnoAnalysis) analysis = NULL;

  replace_text (&job->study->reviewer, g_strdup (""));
  replace_text (&job->study->interpretation, g_strdup (""));
  replace_text (&job->study->analysis_notes, g_strdup (""));

  if (job->scoring != NULL)
    {
      import = somno_cli_reader_read (&job->reader, job->scoring, error);
      return import != NULL ? somno_scoring_copy (import->scoring) : NULL;
    }

  analyser.choices = somno_study_get_choices (job->study);
  if (job->library == NULL
      || somno_analyser_read_lab (&analyser, job->library, SOMNO_ANALYSIS_ALL, error))
    analysis = somno_analyser_run (&analyser, job->reader.recording, SOMNO_ANALYSIS_ALL, NULL, NULL,
                                   error);
  if (analysis == NULL)
    return NULL;

  replace_text (&job->study->analysis_notes, g_strjoinv ("\n", analysis->notes));
  return somno_scoring_copy (analysis->scoring);
}

static SomnoReport *
make_report (Job *job, GError **error)
{
  gboolean from_library = job->scoring == NULL && job->study->clinical_id != 0;
  g_autoptr (SomnoScoring) scoring = NULL;
  g_autoptr (SomnoReportSignals) signals = NULL;

  if (!somno_cli_protocol_read (&job->protocol, &job->study->choices, error))
    return NULL;
  if (from_library && (job->protocol.type ?: job->protocol.age ?: job->protocol.rules) != NULL)
    {
      /* Under another protocol the library's scoring gives a draft, and nothing is stored. */
      g_autoptr (SomnoStoredScoring) stored =
          somno_library_load_scoring (job->library, job->study->clinical_id, NULL, error);

      if (stored == NULL)
        return NULL;
      scoring = somno_scoring_copy (stored->scoring);
      from_library = FALSE;
    }

  if ((!from_library && scoring == NULL && (scoring = get_other_scoring (job, error)) == NULL)
      || (signals = somno_report_signals_new (job->reader.recording, NULL, error)) == NULL)
    return NULL;

  if (from_library)
    return somno_report_load (job->library, job->study->id, signals, error);
  return somno_report_new (job->library, g_steal_pointer (&job->study), g_steal_pointer (&scoring),
                           signals, error);
}

static void
print_result (const SomnoCall *call, const Job *job, const SomnoReport *report)
{
  const SomnoSignature *signature = somno_report_get_signature (report);
  g_autoptr (JsonBuilder) result = json_builder_new ();

  json_builder_begin_object (result);
  somno_json_add_string (result, "report", job->out);
  somno_json_add_boolean (result, "draft", signature == NULL);
  somno_json_add_string (result, "signed_by", signature != NULL ? signature->signer : NULL);
  json_builder_end_object (result);
  somno_cli_print (call, result);
}

static gboolean
run (SomnoCall *call, GError **error)
{
  g_auto (Job) job = { 0 };
  g_autoptr (SomnoReport) report = NULL;
  SomnoPaper paper = SOMNO_PAPER_A4;
  const GOptionEntry entries[] = {
    { "out", 0, 0, G_OPTION_ARG_FILENAME, &job.out,
      N_ ("The PDF to write; FHIR if it ends in .json, and HL7 in .hl7"), N_ ("FILE") },
    { "scoring", 0, 0, G_OPTION_ARG_FILENAME, &job.scoring,
      N_ ("The scoring to report, instead of the library’s or a new analysis"), N_ ("FILE") },
    { "paper", 0, 0, G_OPTION_ARG_STRING, &job.paper, N_ ("The paper of a draft"), "a4|letter" },
    SOMNO_CLI_READER_ENTRIES (job.reader),
    SOMNO_CLI_PROTOCOL_ENTRIES (job.protocol),
    SOMNO_CLI_ACCOUNT_ENTRIES (job.account),
    G_OPTION_ENTRY_NULL,
  };

  if (!somno_cli_parse (call, entries, 1, 1, error))
    return FALSE;
  if (job.out == NULL)
    return somno_cli_wrong_call (error, _ ("--out is missing"));
  if (job.paper != NULL && !somno_paper_from_string (job.paper, &paper))
    return somno_cli_wrong_call (error, _ ("--paper is a4 or letter"));

  if (!open_study (&job, call->arguments[0], error) || (report = make_report (&job, error)) == NULL)
    return FALSE;

  if (job.paper != NULL)
    report->letterhead.paper = paper;
  if (!somno_report_save (report, job.library, somno_cli_account_get_actor (&job.account), job.out,
                          error))
    return FALSE;

  print_result (call, &job, report);
  return TRUE;
}

const SomnoCommand somno_command_report = {
  .name = "report",
  .usage = "FILE [--scoring SCORING] --out REPORT.pdf",
  .summary = N_ ("Write the clinical report of a recording"),
  .run = run,
};
