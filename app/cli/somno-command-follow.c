#include "app/cli/somno-cli.h"

#include <glib-unix.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <stdio.h>

#include "core/base/somno-json.h"
#include "core/exchange/somno-exchange.h"
#include "core/library/somno-blinding.h"
#include "core/model/somno-follower.h"

#define POLL_MS 100
#define DEFAULT_TIMEOUT_S 3600

/* Some systems keep the header's count of records up to date, so it alone does not end a night. */
#define FINISHED_AFTER_S 2

typedef struct
{
  char *model;
  char *out;
  double timeout_s;
  double settle_s;
  gboolean revisions;
  gboolean json;

  SomnoFollower *follower;
  GByteArray *printed; /* the stage last printed for each epoch */
  char *last_problem;
  gint64 last_growth; /* on the monotonic clock */
  gboolean stop;
} Following;

static void
following_clear (Following *self)
{
  g_free (self->model);
  g_free (self->out);
  g_clear_pointer (&self->follower, somno_follower_free);
  g_byte_array_unref (self->printed);
  g_free (self->last_problem);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Following, following_clear)

static void
print_json_line (guint index, double onset_s, const SomnoEpoch *epoch, gboolean revised)
{
  g_autoptr (JsonBuilder) line = json_builder_new ();
  g_autoptr (JsonNode) root = NULL;
  g_autofree char *text = NULL;

  json_builder_begin_object (line);
  somno_json_add_int (line, "epoch", index + 1);
  somno_json_add_number (line, "onset_s", onset_s);
  somno_json_add_string (line, "stage", somno_stage_to_string (epoch->stage));
  somno_json_add_number (line, "confidence", somno_epoch_get_confidence (epoch));
  somno_json_add_boolean (line, "revised", revised);
  json_builder_end_object (line);

  root = json_builder_get_root (line);
  text = json_to_string (root, FALSE);
  puts (text);
}

static void
print_epoch (const Following *self, const SomnoScoring *scoring, guint index, gboolean revised)
{
  const SomnoEpoch *epoch = somno_scoring_get_epoch (scoring, index);
  double onset_s = somno_time_to_s (somno_scoring_get_epoch_span (scoring, index).start);
  char confidence[G_ASCII_DTOSTR_BUF_SIZE] = "–";

  if (self->json)
    {
      print_json_line (index, onset_s, epoch, revised);
      return;
    }

  if (epoch->stage != SOMNO_STAGE_UNSCORED)
    g_ascii_formatd (confidence, sizeof confidence, "%.2f", somno_epoch_get_confidence (epoch));
  if (index == 0 && !revised)
    puts ("epoch  onset_s  stage  confidence");
  printf ("%-6u %-8.0f %-6s %s%s\n", index + 1, onset_s, somno_stage_to_string (epoch->stage),
          confidence, revised ? "  revised" : "");
}

static gboolean
report_stages (Following *self, GError **error)
{
  const SomnoScoring *scoring = somno_follower_get_scoring (self->follower);
  guint n_printed = self->printed->len;

  g_byte_array_set_size (self->printed, scoring->epochs->len);
  for (guint i = 0; i < scoring->epochs->len; i++)
    {
      guint8 stage = somno_scoring_get_stage (scoring, i);

      if (i >= n_printed || (self->revisions && self->printed->data[i] != stage))
        print_epoch (self, scoring, i, i < n_printed);
      self->printed->data[i] = stage;
    }
  fflush (stdout);

  return self->out == NULL || somno_scoring_write (scoring, self->out, NULL, NULL, error);
}

static void
report_problem (Following *self, const GError *problem)
{
  const char *message = problem != NULL ? problem->message : NULL;

  if (message != NULL && g_strcmp0 (message, self->last_problem) != 0)
    somno_cli_warn (_ ("Waiting for the recording. %s"), message);
  g_free (self->last_problem);
  self->last_problem = g_strdup (message);
}

static gboolean
fail_with (const GError *problem, GError **error)
{
  g_propagate_error (error, g_error_copy (problem));
  return FALSE;
}

/* A file with less than its header and one record cannot be told from one that is no recording,
 * so it is waited for, unless it is not there at all or has not changed for a while. */
static gboolean
is_hopeless (const Following *self, const char *path)
{
  GStatBuf status;

  return somno_follower_get_recording (self->follower) == NULL
         && (g_stat (path, &status) != 0 || time (NULL) - status.st_mtime > 2 * SOMNO_EPOCH_S);
}

static gboolean
poll_once (Following *self, const char *path, GError **error)
{
  SomnoFollowState state = somno_follower_poll (self->follower, NULL);
  const GError *problem = somno_follower_get_problem (self->follower);
  double idle_s;

  if (state == SOMNO_FOLLOW_GREW)
    self->last_growth = g_get_monotonic_time ();
  idle_s = somno_time_to_s (g_get_monotonic_time () - self->last_growth);

  if (problem != NULL
      && (g_error_matches (problem, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_MISSING_INPUT)
          || is_hopeless (self, path) || idle_s >= self->timeout_s))
    return fail_with (problem, error);

  report_problem (self, problem);
  if (state != SOMNO_FOLLOW_GREW
      && idle_s
             >= MIN (self->timeout_s, state == SOMNO_FOLLOW_FINISHED ? self->settle_s : INFINITY))
    self->stop = TRUE;

  return !somno_follower_has_new_stages (self->follower) || report_stages (self, error);
}

static gboolean
on_signal (gpointer data)
{
  ((Following *) data)->stop = TRUE;

  return G_SOURCE_CONTINUE;
}

static gboolean
follow (Following *self, const char *path, GError **error)
{
  guint interrupt = g_unix_signal_add (SIGINT, on_signal, self);
  guint terminate = g_unix_signal_add (SIGTERM, on_signal, self);
  gboolean well;

  self->last_growth = g_get_monotonic_time ();
  while ((well = poll_once (self, path, error)) && !self->stop)
    {
      g_usleep (POLL_MS * G_TIME_SPAN_MILLISECOND);
      g_main_context_iteration (NULL, FALSE);
    }

  g_source_remove (interrupt);
  g_source_remove (terminate);

  return well;
}

/* A file that cannot be read yet is no night of an exam. */
static gboolean
check_no_exam (const char *path, GError **error)
{
  g_autoptr (SomnoRecording) recording = somno_recording_open (path, NULL);
  g_autoptr (SomnoLibrary) library = recording != NULL ? somno_cli_find_library (NULL) : NULL;

  return recording == NULL || somno_library_allows_recording (library, recording, error);
}

static gboolean
run (SomnoCall *call, GError **error)
{
  g_auto (Following) self = { .timeout_s = DEFAULT_TIMEOUT_S,
                              .settle_s = FINISHED_AFTER_S,
                              .printed = g_byte_array_new () };
  g_autoptr (SomnoModel) model = NULL;
  const GOptionEntry entries[] = {
    { "model", 0, 0, G_OPTION_ARG_FILENAME, &self.model,
      N_ ("The stager: a file, or the name of a shipped one"), N_ ("MODEL") },
    { "out", 0, 0, G_OPTION_ARG_FILENAME, &self.out,
      N_ ("Keep the latest stages in this file, such as night.stages.csv"), N_ ("FILE") },
    { "revisions", 0, 0, G_OPTION_ARG_NONE, &self.revisions,
      N_ ("Print an epoch again when later signal changes its stage"), NULL },
    { "timeout", 0, 0, G_OPTION_ARG_DOUBLE, &self.timeout_s,
      N_ ("Stop when nothing has been added for this long; an hour by default"), N_ ("SECONDS") },
    { "settle", 0, 0, G_OPTION_ARG_DOUBLE, &self.settle_s,
      N_ ("Likewise when the header says that the file is complete; 2 by default"),
      N_ ("SECONDS") },
    G_OPTION_ENTRY_NULL,
  };

  if (!somno_cli_parse (call, entries, 1, 1, error))
    return FALSE;
  if (!(self.timeout_s >= 0 && self.settle_s >= 0))
    return somno_cli_wrong_call (error, _ ("--timeout and --settle take a number of seconds"));

  model = somno_model_open (self.model, error);
  if (model == NULL)
    return FALSE;
  if (somno_model_get_info (model)->shape.method->task != SOMNO_TASK_STAGES)
    return somno_cli_wrong_call (error, _ ("“%s” is not a model of stages"), self.model);

  if (!check_no_exam (call->arguments[0], error))
    return FALSE;

  self.json = call->json;
  self.follower = somno_follower_new (call->arguments[0], model, 0);

  return follow (&self, call->arguments[0], error);
}

const SomnoCommand somno_command_follow = {
  .name = "follow",
  .usage = "FILE",
  .summary = N_ ("Print a stage for each epoch of a recording while it is being written"),
  .run = run,
};
