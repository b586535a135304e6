#include "config.h"

#include "core/study/somno-analyser.h"

#include <glib/gi18n.h>

#include "core/base/somno-warning.h"
#include "core/detect/somno-events.h"
#include "core/exchange/somno-exchange.h"
#include "core/library/somno-lab-models.h"
#include "core/library/somno-lab.h"
#include "core/model/beats/somno-beats.h"

/* Of the work on stages and events together. */
#define STAGES_SHARE 0.3

typedef struct
{
  const SomnoAnalyser *analyser;
  SomnoRecording *recording;
  SomnoProtocol protocol;
  SomnoAnalysisParts parts;
  const SomnoScoring *existing;
  SomnoScoring *scoring;
  GPtrArray *notes;
} Run;

/* A setting that is not set leaves @model %NULL. */
static gboolean
open_chosen_model (SomnoLibrary *library, SomnoTask task, SomnoModel **model, GError **error)
{
  g_autofree char *chosen = somno_library_get_default_model (library, task, error);

  if (chosen == NULL || *chosen == '\0')
    return chosen != NULL;

  *model = somno_model_open (chosen, error);
  return *model != NULL;
}

gboolean
somno_analyser_read_lab (SomnoAnalyser *self, SomnoLibrary *library, SomnoAnalysisParts parts,
                         GError **error)
{
  g_autofree char *rule = somno_library_get_setting (library, SOMNO_SETTING_HYPOPNEA_RULE, error);
  g_autofree char *codes =
      rule != NULL ? somno_library_get_setting (library, SOMNO_SETTING_POSITION_CODES, error)
                   : NULL;

  if (codes == NULL)
    return FALSE;

  self->position_codes = *codes != '\0' ? g_steal_pointer (&codes) : NULL;
  self->choices.hypopnea_rule = somno_hypopnea_rule_from_string (rule);
  if (*rule != '\0' && self->choices.hypopnea_rule == SOMNO_HYPOPNEA_RULE_UNKNOWN)
    {
      g_set_error (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_FAILED,
                   _ ("The lab’s hypopnea rule, “%s”, is neither 1A nor 1B."), rule);
      return FALSE;
    }

  return (!(parts & SOMNO_ANALYSIS_STAGES)
          || open_chosen_model (library, SOMNO_TASK_STAGES, &self->stager, error))
         && (!(parts & SOMNO_ANALYSIS_MINUTES)
             || open_chosen_model (library, SOMNO_TASK_APNEA, &self->apnea_model, error));
}

void
somno_analyser_clear (SomnoAnalyser *self)
{
  g_clear_pointer (&self->stager, somno_model_unref);
  g_clear_pointer (&self->apnea_model, somno_model_unref);
  g_clear_pointer (&self->position_codes, g_free);
}

SomnoModel *
somno_analyser_open_stager (const SomnoAnalyser *self, GError **error)
{
  return self->stager != NULL ? somno_model_ref (self->stager)
                              : somno_model_load_shipped (SOMNO_SHIPPED_STAGER, error);
}

char *
somno_analyser_describe (const SomnoAnalyser *self, SomnoAnalysisParts parts, GError **error)
{
  g_autoptr (SomnoModel) stager = somno_analyser_open_stager (self, error);
  g_autofree char *chosen = NULL;

  if (stager == NULL)
    return NULL;

  /* Left out where nothing is chosen, so that the results of earlier runs stay complete. */
  if (self->choices.type != NULL || self->choices.has_age || self->choices.rules != 0)
    chosen = g_strdup_printf (
        "; %s; %d; %d", self->choices.type != NULL ? self->choices.type->name : "",
        self->choices.has_age ? self->choices.age_years : SOMNO_AGE_UNKNOWN, self->choices.rules);

  return g_strdup_printf (
      "%d; %s; %d; %s; %d; %s%s", parts, somno_model_get_info (stager)->label,
      somno_model_get_info (stager)->correction,
      self->apnea_model != NULL ? somno_model_get_info (self->apnea_model)->label : "",
      somno_protocol_infer (NULL, NULL, &self->choices).hypopnea_rule, self->position_codes ?: "",
      chosen ?: "");
}

/* @model is consumed. A recording that lacks its input gets a note instead of proposals. */
static gboolean
propose (Run *run, SomnoModel *model, const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoModel) owned = model;
  g_autoptr (GError) failure = NULL;

  if (model == NULL)
    return FALSE;
  if (somno_model_propose (model, run->recording, run->scoring, run->notes, progress, &failure))
    return TRUE;

  if (!g_error_matches (failure, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_MISSING_INPUT))
    {
      g_propagate_error (error, g_steal_pointer (&failure));
      return FALSE;
    }

  somno_warn (run->notes,
              somno_model_get_info (model)->shape.method->task == SOMNO_TASK_STAGES
                  ? _ ("Sleep stages were not scored: %s")
                  : _ ("Apnea was not estimated from the heartbeat: %s"),
              failure->message);
  return TRUE;
}

static gboolean
propose_minutes (Run *run, const SomnoProgress *progress, GError **error)
{
  SomnoModel *chosen = run->analyser->apnea_model;

  return propose (run,
                  chosen != NULL ? somno_model_ref (chosen)
                                 : somno_beats_load_shipped (run->recording, error),
                  progress, error);
}

/* The existing scoring's stages, with the new proposals wherever nobody has decided on one. */
static SomnoScoring *
merge_stages (const SomnoScoring *existing, const SomnoScoring *proposed)
{
  SomnoScoring *merged = somno_scoring_new (SOMNO_AUTHOR_MODEL, proposed->author);
  guint n_epochs = MAX (existing != NULL ? existing->epochs->len : 0, proposed->epochs->len);

  merged->origin = proposed->origin;
  for (guint epoch = 0; epoch < n_epochs; epoch++)
    {
      SomnoStage stage = somno_scoring_get_stage (proposed, epoch);

      if (existing != NULL && somno_scoring_get_stage (existing, epoch) != SOMNO_STAGE_UNSCORED
          && (stage == SOMNO_STAGE_UNSCORED
              || somno_scoring_get_epoch (existing, epoch)->state != SOMNO_LABEL_PROPOSED))
        stage = somno_scoring_get_stage (existing, epoch);
      somno_scoring_set_stage (merged, epoch, stage);
    }

  return merged;
}

static gboolean
propose_events (Run *run, const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoScoring) staged =
      merge_stages (run->protocol.type->uses_stages ? run->existing : NULL, run->scoring);
  SomnoEventOptions options = {
    .staged = staged,
    .hypopnea_rule = run->protocol.hypopnea_rule,
    .position_codes = run->analyser->position_codes,
    .left_out = run->protocol.type->left_out,
    .rules = run->protocol.rules,
    .age_years = run->protocol.age_years,
    .decided = run->existing,
  };

  return somno_events_detect (run->recording, &options, run->scoring, run->notes, progress, error);
}

/* The minutes need nothing of the rest, so they are worked out beside it. */
typedef struct
{
  Run run;
  SomnoProgress progress;
  GError *error;
} Sideline;

static gpointer
run_sideline (gpointer data)
{
  Sideline *sideline = data;

  propose_minutes (&sideline->run, &sideline->progress, &sideline->error);
  return NULL;
}

/* Events come after the stages that they go by. */
static gboolean
propose_stages_and_events (Run *run, const SomnoProgress *progress, GError **error)
{
  gboolean stages = (run->parts & SOMNO_ANALYSIS_STAGES) != 0;
  gboolean events = (run->parts & SOMNO_ANALYSIS_EVENTS) != 0;
  double share = !events ? 1 : stages ? STAGES_SHARE : 0;
  SomnoProgress first = somno_progress_part (progress, 0, share);
  SomnoProgress second = somno_progress_part (progress, share, 1);

  return (!stages
          || propose (run, somno_analyser_open_stager (run->analyser, error), &first, error))
         && (!events || propose_events (run, &second, error));
}

static gboolean
propose_side_by_side (Run *run, const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoScoring) screened = somno_scoring_new (SOMNO_AUTHOR_MODEL, NULL);
  g_autoptr (GPtrArray) notes = somno_warnings_new ();
  Sideline sideline = {
    .run = { run->analyser, run->recording, run->protocol, run->parts, run->existing, screened,
             notes },
    .progress.cancellable = progress != NULL ? progress->cancellable : NULL,
  };
  GThread *thread = g_thread_new ("apnea-minutes", run_sideline, &sideline);
  gboolean ok = propose_stages_and_events (run, progress, error);

  g_thread_join (thread);
  if (sideline.error != NULL)
    {
      g_propagate_error (ok ? error : NULL, sideline.error);
      return FALSE;
    }

  g_array_append_vals (run->scoring->minutes, screened->minutes->data, screened->minutes->len);
  somno_warn_all (run->notes, notes->pdata);
  return ok;
}

static gboolean
propose_parts (Run *run, const SomnoProgress *progress, GError **error)
{
  if (run->parts == SOMNO_ANALYSIS_MINUTES)
    return propose_minutes (run, progress, error);
  if (run->parts & SOMNO_ANALYSIS_MINUTES)
    return propose_side_by_side (run, progress, error);

  return propose_stages_and_events (run, progress, error);
}

/* The marks of @existing tell the type, but new events are scored by the lab's hypopnea rule. */
static SomnoProtocol
settle_protocol (const SomnoAnalyser *self, SomnoRecording *recording, const SomnoScoring *existing)
{
  SomnoProtocolChoices choices = self->choices;

  choices.type = somno_protocol_infer (recording, existing, &choices).type;
  return somno_protocol_infer (recording, NULL, &choices);
}

/* Where a type without stages is only inferred, the stager is still asked: it says what it lacks.
 */
static SomnoAnalysisParts
choose_parts (const SomnoAnalyser *self, const SomnoProtocol *protocol, SomnoAnalysisParts parts)
{
  if (self->choices.type != NULL && !protocol->type->uses_stages)
    parts &= ~SOMNO_ANALYSIS_STAGES;
  if (!somno_protocol_looks_for (protocol, SOMNO_FAMILY_BREATHING))
    parts &= ~SOMNO_ANALYSIS_MINUTES;
  return parts;
}

/* Annotations that cannot be read are no reason not to score the signals. */
static SomnoScoring *
read_marks (SomnoRecording *recording, GPtrArray *notes)
{
  g_autoptr (GError) error = NULL;
  SomnoScoring *marks = somno_import_read_marks (recording, &error);

  if (marks == NULL)
    somno_warn (notes, _ ("The recording’s own annotations were left out: %s"), error->message);
  return marks ?: somno_scoring_new (SOMNO_AUTHOR_IMPORT, NULL);
}

/* What the technologist noted in the night takes the place of what a channel suggests. */
static void
add_marks (SomnoScoring *scoring, const SomnoScoring *marks)
{
  SomnoEventTypes noted = 0;

  for (guint i = 0; i < marks->events->len; i++)
    noted |= SOMNO_TYPES (somno_scoring_get_event (marks, i)->type);

  noted &= somno_event_types_of (SOMNO_FAMILY_TREATMENT);
  for (guint i = scoring->events->len; noted != 0 && i > 0; i--)
    if ((noted & SOMNO_TYPES (somno_scoring_get_event (scoring, i - 1)->type)) != 0)
      somno_scoring_remove_event (scoring, somno_scoring_get_event (scoring, i - 1)->id);

  for (guint i = 0; i < marks->events->len; i++)
    {
      SomnoEvent mark = *somno_scoring_get_event (marks, i);

      mark.id = 0;
      somno_scoring_add_event (scoring, &mark);
      scoring->scored_families |= somno_event_type_get_family (mark.type);
    }
}

SomnoAnalysis *
somno_analyser_run (const SomnoAnalyser *self, SomnoRecording *recording, SomnoAnalysisParts parts,
                    const SomnoScoring *existing, const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoScoring) scoring =
      somno_scoring_new (SOMNO_AUTHOR_MODEL, "Somnoscore " SOMNO_VERSION);
  g_autoptr (GPtrArray) notes = somno_warnings_new ();
  g_autoptr (SomnoScoring) marks = read_marks (recording, notes);
  SomnoProtocol protocol = settle_protocol (
      self, recording,
      marks->events->len == 0 || (existing != NULL && existing->events->len > 0) ? existing
                                                                                 : marks);
  Run run = { self,     recording, protocol, choose_parts (self, &protocol, parts),
              existing, scoring,   notes };
  SomnoAnalysis *analysis;

  if (existing != NULL)
    scoring->origin = existing->origin;
  if (!propose_parts (&run, progress, error) || !somno_recording_check (recording, error)
      || !somno_progress_report (progress, 1, error))
    return NULL;

  if ((parts & SOMNO_ANALYSIS_EVENTS) != 0)
    add_marks (scoring, marks);

  if (scoring->proposed_by != NULL)
    {
      g_free (scoring->author);
      scoring->author = g_strdup (scoring->proposed_by);
    }

  analysis = g_new0 (SomnoAnalysis, 1);
  analysis->scoring = g_steal_pointer (&scoring);
  analysis->notes = notes->len > 0 ? g_strdupv ((char **) notes->pdata) : g_new0 (char *, 1);
  return analysis;
}

gboolean
somno_analysis_store (const SomnoAnalysis *self, SomnoAnalysisParts parts, const char *notes,
                      SomnoLibrary *library, SomnoActor actor, SomnoStoredScoring *clinical,
                      GError **error)
{
  g_autoptr (SomnoStudy) study = somno_library_get_study (library, clinical->study_id, error);
  SomnoEditScope scope = {
    .stages = (parts & SOMNO_ANALYSIS_STAGES) != 0,
    .minutes = (parts & SOMNO_ANALYSIS_MINUTES) != 0,
    .families = (parts & SOMNO_ANALYSIS_EVENTS) ? SOMNO_EDIT_SCOPE_ALL.families : 0,
  };

  return study != NULL
         && (g_str_equal (study->analysis_notes, notes)
             || somno_library_set_study_text (library, actor, study->id,
                                              SOMNO_STUDY_TEXT_ANALYSIS_NOTES, notes, error))
         && somno_library_merge (library, actor, clinical, self->scoring, scope, error);
}

void
somno_analysis_free (SomnoAnalysis *self)
{
  somno_scoring_free (self->scoring);
  g_strfreev (self->notes);
  g_free (self);
}
