/* Analysing the open study in two passes, so that the stages show while the events are sought. */

#include "core/study/somno-open-study-private.h"

#include <string.h>

#include "core/base/somno-task.h"
#include "core/measure/somno-spectrogram.h"

typedef struct
{
  SomnoOpenStudy *study; /* kept by the task */
  GTask *task;
  GCancellable *cancellable;
  SomnoAnalysisParts left;
  GString *notes;

  /* The pass under way. */
  SomnoAnalysisParts parts;
  SomnoRecording *recording;
  SomnoScoring *existing;
  SomnoProtocolChoices choices;
  SomnoAnalysis *analysis;
} Run;

static void
clear_pass (Run *run)
{
  g_clear_object (&run->recording);
  g_clear_pointer (&run->existing, somno_scoring_free);
  g_clear_pointer (&run->analysis, somno_analysis_free);
}

static void
show_progress (double fraction, gpointer user_data)
{
  SomnoOpenStudy *self = ((Run *) user_data)->study;

  self->progress = CLAMP (fraction, 0, 1);
  g_object_notify (G_OBJECT (self), "progress");
}

static void
set_analysing (SomnoOpenStudy *self, SomnoAnalysisParts parts)
{
  if (self->analysing == parts)
    return;

  self->analysing = parts;
  g_object_notify (G_OBJECT (self), "analysing");
}

void
somno_open_study_stop_analysing (SomnoOpenStudy *self)
{
  somno_cancellable_clear (&self->analysis);
  set_analysing (self, 0);
}

static void
end (Run *run, const GError *error)
{
  if (run->study->analysis == run->cancellable)
    somno_open_study_stop_analysing (run->study);
  somno_open_study_return (run->task, error);

  clear_pass (run);
  g_string_free (run->notes, TRUE);
  g_object_unref (run->cancellable);
  g_object_unref (run->task);
  g_free (run);
}

/* Returns whether to keep the pass: a model that cannot read the study must not take an earlier
 * model's proposals away. */
static gboolean
follow_up_stages (Run *run)
{
  SomnoOpenStudy *self = run->study;
  gboolean staged = run->analysis->scoring->proposed_by != NULL;
  gboolean was_staged = self->scoring->proposed_by != NULL;
  SomnoDerivation eeg;

  /* Stages that come at a second try, from another model, put the first try's notes and events out
   * of date. */
  if (staged && !was_staged && run->notes->len > 0)
    {
      g_string_truncate (run->notes, 0);
      run->left = SOMNO_ANALYSIS_EVENTS | SOMNO_ANALYSIS_MINUTES;
    }

  g_free (self->unstaged);
  self->unstaged = staged ? NULL : g_strjoinv (" ", run->analysis->notes);
  g_object_notify (G_OBJECT (self), "unstaged");

  return staged || !was_staged || !somno_spectrogram_choose_eeg (self->recording, &eeg);
}

static gpointer
store (const SomnoStudyAccess *access, gpointer data, GError **error)
{
  const Run *run = data;

  somno_analysis_store (run->analysis, run->parts, run->notes->str, access->library, access->actor,
                        access->clinical, error);
  return NULL;
}

static void start_pass (Run *run);

static void
on_stored (GObject *source, GAsyncResult *result, gpointer user_data)
{
  Run *run = user_data;
  g_autoptr (GError) error = NULL;

  if (!somno_open_study_finish (run->study, result, &error) || run->left == 0
      || g_cancellable_set_error_if_cancelled (run->cancellable, &error))
    end (run, error);
  else
    start_pass (run);
}

static void
on_analysed (GObject *source, GAsyncResult *result, gpointer user_data)
{
  static const SomnoStudyCall call = { store, .is_atomic = TRUE };
  Run *run = user_data;
  g_autoptr (GError) error = NULL;

  run->analysis = somno_task_finish (result, &error);
  if (run->analysis == NULL || (run->parts == SOMNO_ANALYSIS_STAGES && !follow_up_stages (run)))
    {
      end (run, error);
      return;
    }

  for (char **note = run->analysis->notes; *note != NULL; note++)
    if (strstr (run->notes->str, *note) == NULL)
      g_string_append_printf (run->notes, "%s%s", run->notes->len > 0 ? "\n" : "", *note);
  somno_open_study_call_async (run->study, &call, run, on_stored, run);
}

static gpointer
analyse (gpointer data, const SomnoProgress *progress, GError **error)
{
  const Run *run = data;
  g_auto (SomnoAnalyser) analyser = { .choices = run->choices };

  if (!somno_analyser_read_lab (&analyser, run->study->library, run->parts, error))
    return NULL;

  return somno_analyser_run (&analyser, run->recording, run->parts, run->existing, progress, error);
}

static void
start_pass (Run *run)
{
  static const SomnoTaskFuncs funcs = { analyse, NULL, (GDestroyNotify) somno_analysis_free };

  clear_pass (run);
  run->parts = (run->left & SOMNO_ANALYSIS_STAGES) ? SOMNO_ANALYSIS_STAGES : run->left;
  run->left &= ~run->parts;
  run->recording = g_object_ref (run->study->recording);
  run->existing = somno_scoring_copy (somno_open_study_get_draft (run->study));
  run->choices = somno_study_get_choices (run->study->details);

  somno_task_run_with_progress (&funcs, NULL, run, run->cancellable, show_progress, on_analysed,
                                run);
  show_progress (0, run);
  set_analysing (run->study, run->parts);
}

static void
announce_failure (GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autoptr (GError) error = NULL;

  if (!somno_open_study_finish (SOMNO_OPEN_STUDY (source), result, &error)
      && !g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    g_signal_emit_by_name (source, "analysis-failed", error);
}

void
somno_open_study_analyse_async (SomnoOpenStudy *self, SomnoAnalysisParts parts,
                                GAsyncReadyCallback callback, gpointer user_data)
{
  Run *run = g_new (Run, 1);

  *run = (Run){
    .study = self,
    .task = g_task_new (self, NULL, callback != NULL ? callback : announce_failure, user_data),
    .cancellable = g_object_ref (somno_cancellable_renew (&self->analysis)),
    .left = parts,
    .notes = g_string_new (parts == SOMNO_ANALYSIS_ALL ? "" : self->details->analysis_notes),
  };

  if (parts != 0 && self->poll_timer != 0)
    start_pass (run);
  else
    end (run, NULL);
}

SomnoAnalysisParts
somno_open_study_get_missing_parts (SomnoOpenStudy *self)
{
  const SomnoScoring *scoring = self->scoring;
  SomnoEventFamily detected =
      SOMNO_FAMILY_BREATHING | SOMNO_FAMILY_OXYGEN | SOMNO_FAMILY_AROUSALS | SOMNO_FAMILY_LEGS;
  SomnoTime duration = somno_recording_get_duration (self->recording);
  SomnoProtocol protocol = somno_open_study_get_protocol (self);
  SomnoAnalysisParts parts = 0;

  if (scoring->author_kind == SOMNO_AUTHOR_IMPORT || self->details->status == SOMNO_STUDY_SIGNED)
    return 0;
  if (somno_scoring_epoch_at (scoring, duration) > scoring->epochs->len)
    return SOMNO_ANALYSIS_ALL;
  if (self->details->status == SOMNO_STUDY_SCORED)
    return 0;

  if (scoring->proposed_by == NULL
      && (protocol.type->uses_stages || self->details->choices.type == NULL))
    parts |= SOMNO_ANALYSIS_STAGES;
  if (somno_protocol_looks_for (&protocol, detected) ? !(scoring->scored_families & detected)
                                                     : parts != 0)
    parts |= SOMNO_ANALYSIS_EVENTS | SOMNO_ANALYSIS_MINUTES;
  return parts;
}
