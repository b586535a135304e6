#include "config.h"

#include "core/study/somno-analysis.h"

#include <glib/gi18n.h>

#include "core/base/somno-warning.h"
#include "core/detect/somno-events.h"
#include "core/model/beats/somno-beats.h"

/* Of the work on stages and events together. */
#define STAGES_SHARE 0.3

typedef struct
{
  SomnoRecording *recording;
  const SomnoAnalysisOptions *options;
  SomnoScoring *scoring;
  GPtrArray *notes;
} Run;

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
propose_stages (Run *run, const SomnoProgress *progress, GError **error)
{
  SomnoModel *chosen = run->options->stager;

  return propose (run,
                  chosen != NULL ? somno_model_ref (chosen)
                                 : somno_model_load_shipped (SOMNO_SHIPPED_STAGER, error),
                  progress, error);
}

static gboolean
propose_minutes (Run *run, const SomnoProgress *progress, GError **error)
{
  SomnoModel *chosen = run->options->apnea_model;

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
  g_autoptr (SomnoScoring) staged = merge_stages (run->options->existing, run->scoring);
  SomnoEventOptions options = {
    .staged = staged,
    .hypopnea_rule = run->options->hypopnea_rule == SOMNO_HYPOPNEA_RULE_1B ? SOMNO_HYPOPNEA_RULE_1B
                                                                           : SOMNO_HYPOPNEA_RULE_1A,
    .position_codes = run->options->position_codes,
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
  gboolean stages = (run->options->parts & SOMNO_ANALYSIS_STAGES) != 0;
  gboolean events = (run->options->parts & SOMNO_ANALYSIS_EVENTS) != 0;
  double share = !events ? 1 : stages ? STAGES_SHARE : 0;
  SomnoProgress first = somno_progress_part (progress, 0, share);
  SomnoProgress second = somno_progress_part (progress, share, 1);

  return (!stages || propose_stages (run, &first, error))
         && (!events || propose_events (run, &second, error));
}

static gboolean
propose_side_by_side (Run *run, const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoScoring) screened = somno_scoring_new (SOMNO_AUTHOR_MODEL, NULL);
  g_autoptr (GPtrArray) notes = somno_warnings_new ();
  Sideline sideline = {
    .run = { run->recording, run->options, screened, notes },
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
  if (run->options->parts == SOMNO_ANALYSIS_MINUTES)
    return propose_minutes (run, progress, error);
  if (run->options->parts & SOMNO_ANALYSIS_MINUTES)
    return propose_side_by_side (run, progress, error);

  return propose_stages_and_events (run, progress, error);
}

SomnoAnalysis *
somno_analysis_run (SomnoRecording *recording, const SomnoAnalysisOptions *options,
                    const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoScoring) scoring =
      somno_scoring_new (SOMNO_AUTHOR_MODEL, "Somnoscore " SOMNO_VERSION);
  g_autoptr (GPtrArray) notes = somno_warnings_new ();
  Run run = { recording, options, scoring, notes };
  SomnoAnalysis *self;

  if (options->existing != NULL)
    scoring->origin = options->existing->origin;
  if (!propose_parts (&run, progress, error) || !somno_progress_report (progress, 1, error))
    return NULL;

  if (scoring->proposed_by != NULL)
    {
      g_free (scoring->author);
      scoring->author = g_strdup (scoring->proposed_by);
    }

  self = g_new0 (SomnoAnalysis, 1);
  self->scoring = g_steal_pointer (&scoring);
  self->notes = notes->len > 0 ? g_strdupv ((char **) notes->pdata) : g_new0 (char *, 1);
  return self;
}

void
somno_analysis_free (SomnoAnalysis *self)
{
  somno_scoring_free (self->scoring);
  g_strfreev (self->notes);
  g_free (self);
}
