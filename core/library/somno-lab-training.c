#include "core/library/somno-lab-training.h"

#include <glib/gi18n.h>
#include <string.h>

#include "core/library/somno-lab-models.h"
#include "core/library/somno-search.h"
#include "core/library/somno-stored-scoring.h"
#include "core/training/somno-overlap.h"

/* A patient is known by the id of their first study, and held out when it is a multiple of this. */
#define HELD_OUT_EVERY 4

#define SHIPPED_APNEA_MODEL "beats"

/* Of the progress. */
#define COLLECTED 0.03
#define TRAINED 0.92
#define NEW_MEASURED 0.96

static gboolean
can_teach (const SomnoStudy *study, SomnoTask task)
{
  return study->status >= SOMNO_STUDY_SCORED && !study->synthetic
         && (task == SOMNO_TASK_APNEA || study->tst_min > 0);
}

/* Wider than the library's own rule: in doubt, two nights must not be on both sides of a split. */
static gboolean
may_be_one_patient (const SomnoStudy *a, const SomnoStudy *b)
{
  return somno_study_is_of_same_patient (a, b)
         || ((*a->patient.code == '\0' || *b->patient.code == '\0') && *a->patient.name != '\0'
             && g_ascii_strcasecmp (a->patient.name, b->patient.name) == 0
             && g_str_equal (a->patient.birth_date, b->patient.birth_date));
}

/* A report can be signed with proposals left. */
static void
drop_proposed_stages (SomnoNight *night, const SomnoScoring *scoring)
{
  for (guint epoch = 0; epoch < MIN (night->n_steps, scoring->epochs->len); epoch++)
    if (somno_scoring_get_epoch (scoring, epoch)->state == SOMNO_LABEL_PROPOSED)
      night->labels[epoch] = SOMNO_STAGE_UNSCORED;
}

/* A minute has apnea when an apnea or a hypopnea touches it. Short of that, a proposal or an
 * artifact leaves it unknown. */
static void
label_minutes_by_events (SomnoNight *night, const SomnoScoring *scoring)
{
  memset (night->labels, 0, night->n_steps);
  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);
      gboolean is_apnea = somno_event_type_has (event->type, SOMNO_TRAIT_IN_AHI);
      gint8 label = is_apnea && event->state != SOMNO_LABEL_PROPOSED ? 1 : -1;

      if (!somno_event_counts (event) || (!is_apnea && event->type != SOMNO_EVENT_ARTIFACT))
        continue;

      for (gint64 minute = MAX (event->span.start, 0) / SOMNO_MINUTE;
           minute < night->n_steps && minute * SOMNO_MINUTE < event->span.end; minute++)
        if (night->labels[minute] != 1)
          night->labels[minute] = label;
    }
}

/* Scored breathing comes first, as it owes nothing to a model of the heartbeat. */
static void
label_minutes (SomnoNight *night, const SomnoScoring *scoring)
{
  if (scoring->scored_families & SOMNO_FAMILY_BREATHING)
    label_minutes_by_events (night, scoring);
  else
    for (guint minute = 0; minute < MIN (night->n_steps, scoring->minutes->len); minute++)
      if (somno_scoring_get_minute (scoring, minute)->state == SOMNO_LABEL_PROPOSED)
        night->labels[minute] = -1;
}

static SomnoNight *
read_night (SomnoLibrary *self, const SomnoStudy *study, SomnoTask task, GError **error)
{
  g_autoptr (SomnoRecording) recording = somno_library_open_recording (self, study, error);
  g_autoptr (SomnoStoredScoring) stored =
      recording != NULL ? somno_library_load_scoring (self, study->clinical_id, recording, error)
                        : NULL;
  g_autoptr (GArray) overrides =
      stored != NULL ? somno_library_get_overrides (self, study->id, error) : NULL;
  SomnoNight *night;

  if (overrides == NULL)
    return NULL;

  night = somno_night_new (recording, task, stored->scoring);
  somno_night_close (night, (const SomnoChannelOverride *) overrides->data, overrides->len);

  if (task == SOMNO_TASK_STAGES)
    drop_proposed_stages (night, stored->scoring);
  else
    label_minutes (night, stored->scoring);

  return night;
}

static void
add_study (SomnoLibrary *self, const SomnoStudy *study, gint64 patient, SomnoDataset *dataset)
{
  g_autoptr (GError) cause = NULL;
  g_autoptr (SomnoNight) night = read_night (self, study, dataset->task, &cause);

  if (night != NULL && somno_night_count_labels (night) == 0)
    g_set_error (&cause, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_TOO_FEW,
                 dataset->task == SOMNO_TASK_STAGES ? _ ("Nobody has reviewed its stages")
                                                    : _ ("It has no reviewed breathing"));

  if (night == NULL || cause != NULL)
    somno_dataset_warn_left_out (dataset->warnings, study->path, cause);
  else
    {
      g_free (night->subject);
      night->subject = g_strdup_printf ("%" G_GINT64_FORMAT, patient);
      g_free (night->cohort);
      night->cohort = g_strdup (_ ("Reviewed studies"));
      g_ptr_array_add (dataset->nights, g_steal_pointer (&night));
    }
}

SomnoDataset *
somno_library_collect_nights (SomnoLibrary *self, SomnoTask task, const SomnoProgress *progress,
                              GError **error)
{
  g_autoptr (GPtrArray) studies = somno_library_list_studies (self, error);
  g_autoptr (SomnoDataset) dataset = somno_dataset_new (task);
  g_autofree gint64 *patients = NULL;

  if (studies == NULL)
    return NULL;

  /* The list ends with the earliest study. */
  patients = g_new (gint64, studies->len);
  for (guint i = studies->len; i-- > 0;)
    {
      const SomnoStudy *study = studies->pdata[i];
      guint first = studies->len - 1;

      if (!somno_progress_report (progress, 1 - (i + 1.0) / studies->len, error))
        return NULL;

      while (first > i && !may_be_one_patient (studies->pdata[first], study))
        first--;
      patients[i] = first > i ? patients[first] : study->id;

      if (can_teach (study, task))
        add_study (self, study, patients[i], dataset);
    }

  somno_overlap_drop_copies (dataset);
  return g_steal_pointer (&dataset);
}

static gboolean
is_held_out (const SomnoNight *night)
{
  return g_ascii_strtoll (night->subject, NULL, 10) % HELD_OUT_EVERY == 0;
}

/* In a small library the rule may hold out nobody or everybody, and then the earliest
 * patient is taken instead. */
static SomnoDataset *
hold_out (SomnoDataset *dataset)
{
  SomnoDataset *held_out = somno_dataset_new (dataset->task);
  g_autofree char *earliest = g_strdup (somno_dataset_get_night (dataset, 0)->subject);
  guint n_by_rule = 0;
  gboolean by_rule;

  for (guint i = 0; i < dataset->nights->len; i++)
    n_by_rule += is_held_out (somno_dataset_get_night (dataset, i));
  by_rule = n_by_rule > 0 && n_by_rule < dataset->nights->len;

  for (guint i = dataset->nights->len; i-- > 0;)
    {
      const SomnoNight *night = somno_dataset_get_night (dataset, i);

      if (by_rule ? is_held_out (night) : g_str_equal (night->subject, earliest))
        g_ptr_array_add (held_out->nights, g_ptr_array_steal_index (dataset->nights, i));
    }

  return held_out;
}

static gboolean
check_patients (const SomnoDataset *dataset, GError **error)
{
  guint n_patients = somno_dataset_count_subjects (dataset);

  if (n_patients >= SOMNO_MIN_PATIENTS_TO_LEARN)
    return TRUE;

  g_set_error (
      error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_TOO_FEW,
      _ ("Learning needs reviewed studies of at least %d patients, and those that can be used are of %u. %s"),
      SOMNO_MIN_PATIENTS_TO_LEARN, n_patients,
      dataset->warnings->len > 0 ? (const char *) dataset->warnings->pdata[0] : "");
  return FALSE;
}

/* Returns: (transfer full) (nullable): the nights to learn from */
static SomnoDataset *
choose_nights (SomnoLibrary *self, const SomnoRecipe *recipe, SomnoDataset **held_out,
               const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoDataset) dataset =
      somno_library_collect_nights (self, recipe->method->task, progress, error);

  if (dataset == NULL || !check_patients (dataset, error)
      || !somno_recipe_select_nights (recipe, dataset, error) || !check_patients (dataset, error))
    return NULL;

  *held_out = hold_out (dataset);
  return g_steal_pointer (&dataset);
}

SomnoTrainingPreview *
somno_library_preview_learning (SomnoLibrary *self, SomnoRecipe *recipe,
                                const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoDataset) held_out = NULL;
  g_autoptr (SomnoDataset) dataset = choose_nights (self, recipe, &held_out, progress, error);
  g_autoptr (SomnoTrainingPreview) preview = NULL;

  if (dataset == NULL || !somno_progress_report (progress, 1, error))
    return NULL;

  preview = g_new0 (SomnoTrainingPreview, 1);
  preview->n_held_out = held_out->nights->len;
  preview->n_nights = dataset->nights->len + preview->n_held_out;
  preview->defaults = somno_budget_suit_data (recipe, dataset);
  preview->warnings = g_ptr_array_ref (dataset->warnings);

  return somno_budget_estimate (recipe, dataset, &preview->budget, error)
             ? g_steal_pointer (&preview)
             : NULL;
}

void
somno_training_preview_free (SomnoTrainingPreview *self)
{
  g_free (self->defaults);
  g_ptr_array_unref (self->warnings);
  g_free (self);
}

SomnoModel *
somno_library_open_current_model (SomnoLibrary *self, SomnoTask task, GError **error)
{
  g_autofree char *id = somno_library_get_default_model (self, task, error);
  const char *shipped = task == SOMNO_TASK_STAGES ? SOMNO_SHIPPED_STAGER : SHIPPED_APNEA_MODEL;

  return id != NULL ? somno_model_open (*id != '\0' ? id : shipped, error) : NULL;
}

/* The current model may need channels that these nights lack, which is no reason to lose the new.
 */
static void
measure_current (SomnoTrainingOutcome *self, SomnoModel *current, const SomnoDataset *held_out,
                 const SomnoProgress *progress)
{
  g_autoptr (GError) cause = NULL;
  g_autoptr (SomnoEvaluation) evaluation =
      somno_evaluate_model (current, held_out, progress, &cause);

  if (evaluation != NULL)
    self->of_current = somno_evaluation_get_agreement (evaluation);
  else
    g_ptr_array_add (self->warnings, g_strdup (cause->message));
}

static gboolean
measure_new (SomnoTrainingOutcome *self, SomnoModel *model, const SomnoDataset *held_out,
             const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoEvaluation) evaluation = somno_evaluate_model (model, held_out, progress, error);
  SomnoModelPerformance performance;

  if (evaluation == NULL)
    return FALSE;

  performance = somno_evaluation_get_performance (evaluation);
  self->of_new = somno_evaluation_get_agreement (evaluation);
  self->n_held_out_patients = performance.n_subjects;
  self->model = somno_model_with_performance (model, &performance, error);

  return self->model != NULL;
}

SomnoTrainingOutcome *
somno_library_learn (SomnoLibrary *self, SomnoRecipe *recipe, SomnoModel *current,
                     const SomnoProgress *progress, GError **error)
{
  static const SomnoModelPerformance later = { 0 };
  SomnoProgress parts[] = { somno_progress_part (progress, 0, COLLECTED),
                            somno_progress_part (progress, COLLECTED, TRAINED),
                            somno_progress_part (progress, TRAINED, NEW_MEASURED),
                            somno_progress_part (progress, NEW_MEASURED, 1) };
  g_autoptr (SomnoDataset) held_out = NULL;
  g_autoptr (SomnoDataset) dataset = choose_nights (self, recipe, &held_out, &parts[0], error);
  g_autoptr (SomnoModel) model = NULL;
  g_autoptr (SomnoTrainingOutcome) outcome = NULL;

  if (dataset == NULL)
    return NULL;

  g_free (somno_budget_suit_data (recipe, dataset));
  model = somno_recipe_train (recipe, dataset, &later, &parts[1], error);
  if (model == NULL)
    return NULL;

  outcome = g_new0 (SomnoTrainingOutcome, 1);
  outcome->warnings = g_ptr_array_ref (dataset->warnings);
  outcome->of_current = somno_agreement_make (recipe->n_classes);
  outcome->imbalance_factor = somno_dataset_measure_imbalance (dataset, recipe->n_classes);
  if (!measure_new (outcome, model, held_out, &parts[2], error))
    return NULL;
  measure_current (outcome, current, held_out, &parts[3]);

  return somno_progress_report (progress, 1, error) ? g_steal_pointer (&outcome) : NULL;
}

void
somno_training_outcome_free (SomnoTrainingOutcome *self)
{
  g_clear_pointer (&self->model, somno_model_unref);
  g_ptr_array_unref (self->warnings);
  g_free (self);
}

double
somno_training_outcome_get_gain (const SomnoTrainingOutcome *self)
{
  SomnoAgreement of_new = self->of_new;
  SomnoAgreement of_current = self->of_current;

  if (of_new.n_classes == SOMNO_N_STAGES)
    of_new = somno_agreement_reduce (&of_new, of_current.n_classes);
  else if (of_current.n_classes == SOMNO_N_STAGES)
    of_current = somno_agreement_reduce (&of_current, of_new.n_classes);

  return of_new.n_classes == of_current.n_classes
             ? somno_agreement_get_kappa (&of_new) - somno_agreement_get_kappa (&of_current)
             : NAN;
}

int
somno_library_count_teachers (SomnoLibrary *self, GError **error)
{
  g_autoptr (GPtrArray) studies = somno_library_list_studies (self, error);
  int n_teachers = 0;

  for (guint i = 0; studies != NULL && i < studies->len; i++)
    n_teachers += can_teach (studies->pdata[i], SOMNO_TASK_STAGES);

  return studies != NULL ? n_teachers : -1;
}
