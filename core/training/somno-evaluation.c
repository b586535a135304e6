#include "core/training/somno-evaluation-private.h"

#include <glib/gi18n.h>

static void
night_result_clear (gpointer data)
{
  SomnoNightResult *result = data;

  g_free (result->name);
  g_free (result->subject);
  g_free (result->cohort);
  g_array_unref (result->outcomes);
  g_clear_pointer (&result->one_eeg, g_array_unref);
}

SomnoEvaluation *
somno_evaluation_new (SomnoTask task, guint n_classes)
{
  SomnoEvaluation *self = g_new0 (SomnoEvaluation, 1);

  self->task = task;
  self->n_classes = n_classes;
  for (guint i = 0; i < SOMNO_N_CORRECTIONS; i++)
    self->corrected[i] = somno_agreement_make (n_classes);
  self->nights = g_array_new (FALSE, FALSE, sizeof (SomnoNightResult));
  g_array_set_clear_func (self->nights, night_result_clear);
  self->warnings = somno_warnings_new ();

  return self;
}

void
somno_evaluation_free (SomnoEvaluation *self)
{
  g_array_unref (self->nights);
  g_ptr_array_unref (self->warnings);
  g_free (self);
}

static GArray *
list_outcomes (const SomnoNight *night, const SomnoPrediction *prediction)
{
  GArray *outcomes = g_array_new (FALSE, FALSE, sizeof (SomnoOutcome));
  guint n_classes = prediction->n_classes;

  for (guint step = 0; step < night->n_steps; step++)
    {
      const float *row = prediction->probability + (gsize) step * n_classes;
      SomnoOutcome outcome = { .label = somno_night_get_class (night, step, n_classes),
                               .proposed = prediction->classes[step] };

      if (outcome.label >= 0 && outcome.proposed >= 0)
        {
          outcome.confidence = row[outcome.proposed];
          memcpy (outcome.probability, row, n_classes * sizeof *row);
          g_array_append_val (outcomes, outcome);
        }
    }

  return outcomes;
}

static GArray *
list_outcomes_of_one_eeg (SomnoModel *model, const SomnoNight *night)
{
  g_autoptr (SomnoNight) narrowed = somno_night_copy (night);
  g_autoptr (SomnoPrediction) prediction = NULL;

  narrowed->one_eeg = TRUE;
  prediction = somno_model_predict (model, narrowed, NULL, NULL);

  return prediction != NULL ? list_outcomes (night, prediction) : NULL;
}

static void
add_night (SomnoEvaluation *self, SomnoModel *model, const SomnoNight *night,
           const SomnoPrediction *prediction, guint fold)
{
  SomnoNightResult result = { .name = g_strdup (night->name),
                              .subject = g_strdup (night->subject),
                              .cohort = g_strdup (night->cohort),
                              .fold = fold,
                              .outcomes = list_outcomes (night, prediction) };

  result.n_unjudged = somno_night_count_labels (night) - result.outcomes->len;
  if (prediction->has_more_channels)
    result.one_eeg = list_outcomes_of_one_eeg (model, night);
  g_array_append_val (self->nights, result);
}

static void
add_corrected (SomnoEvaluation *self, SomnoModel *model, const SomnoNight *night,
               SomnoPrediction *prediction)
{
  for (guint correction = 0; correction < SOMNO_N_CORRECTIONS; correction++)
    {
      somno_model_correct (model, correction, prediction);
      for (guint step = 0; step < night->n_steps; step++)
        somno_agreement_add (&self->corrected[correction],
                             somno_night_get_class (night, step, self->n_classes),
                             prediction->classes[step]);
    }
}

gboolean
somno_evaluation_run_model (SomnoEvaluation *self, SomnoModel *model, const SomnoDataset *dataset,
                            guint fold, const SomnoProgress *progress, GError **error)
{
  guint n_nights = dataset->nights->len;

  for (guint i = 0; i < n_nights; i++)
    {
      const SomnoNight *night = somno_dataset_get_night (dataset, i);
      SomnoProgress part = somno_progress_part (progress, 1.0 * i / n_nights, (i + 1.0) / n_nights);
      g_autoptr (GError) cause = NULL;
      g_autoptr (SomnoPrediction) prediction = somno_model_predict (model, night, &part, &cause);

      if (!somno_progress_report (&part, 1, error))
        return FALSE;

      if (prediction == NULL)
        somno_dataset_warn_left_out (self->warnings, night->path, cause);
      else
        {
          add_night (self, model, night, prediction, fold);
          add_corrected (self, model, night, prediction);
        }
    }

  return TRUE;
}

gboolean
somno_evaluation_check_not_empty (const SomnoEvaluation *self, GError **error)
{
  if (somno_agreement_get_total (&self->corrected[SOMNO_CORRECTION_NONE]) > 0)
    return TRUE;

  if (self->warnings->len > 0)
    g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_TOO_FEW,
                 _ ("The model could judge no night. %s"), (const char *) self->warnings->pdata[0]);
  else
    g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_TOO_FEW,
                 _ ("The model could judge nothing that has a label"));
  return FALSE;
}

SomnoEvaluation *
somno_evaluate_model (SomnoModel *model, const SomnoDataset *dataset, const SomnoProgress *progress,
                      GError **error)
{
  g_autoptr (SomnoEvaluation) self =
      somno_evaluation_new (dataset->task, somno_model_get_info (model)->shape.n_classes);

  if (!somno_evaluation_run_model (self, model, dataset, 0, progress, error)
      || !somno_evaluation_check_not_empty (self, error))
    return NULL;

  return g_steal_pointer (&self);
}

const SomnoNightResult *
somno_evaluation_get_night (const SomnoEvaluation *self, guint index)
{
  return &g_array_index (self->nights, SomnoNightResult, index);
}

GArray *
somno_evaluation_pool_outcomes (const SomnoEvaluation *self, const char *cohort)
{
  GArray *pooled = g_array_new (FALSE, FALSE, sizeof (SomnoOutcome));

  for (guint i = 0; i < self->nights->len; i++)
    {
      const SomnoNightResult *night = somno_evaluation_get_night (self, i);

      if (cohort == NULL || g_str_equal (night->cohort, cohort))
        g_array_append_vals (pooled, night->outcomes->data, night->outcomes->len);
    }

  return pooled;
}

SomnoAgreement
somno_outcomes_get_agreement (const GArray *outcomes, guint n_classes)
{
  SomnoAgreement agreement = somno_agreement_make (n_classes);

  for (guint i = 0; i < outcomes->len; i++)
    {
      const SomnoOutcome *outcome = &g_array_index (outcomes, SomnoOutcome, i);

      somno_agreement_add (&agreement, outcome->label, outcome->proposed);
    }

  return agreement;
}

SomnoAgreement
somno_evaluation_get_agreement (const SomnoEvaluation *self)
{
  g_autoptr (GArray) outcomes = somno_evaluation_pool_outcomes (self, NULL);

  return somno_outcomes_get_agreement (outcomes, self->n_classes);
}

guint
somno_evaluation_count_subjects (const SomnoEvaluation *self)
{
  g_autoptr (GHashTable) subjects = g_hash_table_new (g_str_hash, g_str_equal);

  for (guint i = 0; i < self->nights->len; i++)
    g_hash_table_add (subjects, somno_evaluation_get_night (self, i)->subject);

  return g_hash_table_size (subjects);
}

SomnoModelPerformance
somno_evaluation_get_performance (const SomnoEvaluation *self)
{
  SomnoAgreement agreement = somno_evaluation_get_agreement (self);

  return (SomnoModelPerformance){
    .n_folds = self->n_folds,
    .n_subjects = somno_evaluation_count_subjects (self),
    .n_steps = somno_agreement_get_total (&agreement),
    .accuracy = somno_agreement_get_accuracy (&agreement),
    .kappa = somno_agreement_get_kappa (&agreement),
    .macro_f1 = somno_agreement_get_macro_f1 (&agreement),
  };
}

const GPtrArray *
somno_evaluation_get_warnings (const SomnoEvaluation *self)
{
  return self->warnings;
}
