/* What a model does with a night: predicting, proposing and showing a layer. */

#include "core/measure/somno-measurement.h"
#include "core/model/somno-model-private.h"

#include <glib/gi18n.h>

static SomnoPrediction *
prediction_new (guint n_steps, guint n_classes)
{
  SomnoPrediction *self = g_atomic_rc_box_new0 (SomnoPrediction);
  gsize n_values = (gsize) n_steps * n_classes;

  self->n_steps = n_steps;
  self->n_classes = n_classes;
  self->probability = g_new (float, n_values);
  for (gsize i = 0; i < n_values; i++)
    self->probability[i] = NAN;
  self->classes = g_new (gint8, n_steps);
  self->warnings = somno_warnings_new ();

  return self;
}

static void
prediction_clear (gpointer data)
{
  SomnoPrediction *self = data;

  g_free (self->probability);
  g_free (self->classes);
  g_free (self->dissent);
  g_ptr_array_unref (self->warnings);
}

void
somno_prediction_unref (SomnoPrediction *self)
{
  g_atomic_rc_box_release_full (self, prediction_clear);
}

/* Weights that are finite can still overflow, and a step with such a row has not been judged. */
static void
drop_impossible_rows (SomnoPrediction *self)
{
  for (guint step = 0; step < self->n_steps; step++)
    {
      float *row = self->probability + (gsize) step * self->n_classes;
      gboolean possible = TRUE;

      for (guint i = 0; i < self->n_classes; i++)
        possible = possible && isfinite (row[i]);
      for (guint i = 0; i < self->n_classes && !possible; i++)
        row[i] = NAN;
    }
}

SomnoPrediction *
somno_model_predict (SomnoModel *self, const SomnoNight *night, const SomnoProgress *progress,
                     GError **error)
{
  const SomnoModelInfo *info = somno_model_get_info (self);
  const SomnoMethod *method = info->shape.method;
  g_autoptr (SomnoPrediction) prediction = prediction_new (night->n_steps, info->shape.n_classes);

  g_return_val_if_fail (night->task == method->task, NULL);

  if (method->check != NULL && !method->check (&info->shape, night, error))
    return NULL;

  if (night->n_steps > 0
      && !method->predict (somno_model_get_state (self), night, prediction, progress, error))
    return NULL;

  drop_impossible_rows (prediction);
  somno_model_correct (self, info->correction, prediction);

  return g_steal_pointer (&prediction);
}

typedef struct
{
  SomnoModel *model;
  const SomnoNight *night;
} Question;

static gpointer
predict_night (SomnoRecording *recording, gconstpointer arguments, const SomnoProgress *progress,
               GError **error)
{
  const Question *question = arguments;

  return somno_model_predict (question->model, question->night, progress, error);
}

SomnoPrediction *
somno_model_share_prediction (SomnoModel *self, const SomnoNight *night,
                              const SomnoProgress *progress, GError **error)
{
  static const SomnoMeasurement kind = { "prediction", predict_night, prediction_clear };
  const SomnoModelInfo *info = somno_model_get_info (self);
  g_autofree char *variant = NULL;

  if (night->recording == NULL)
    return somno_model_predict (self, night, progress, error);

  variant = g_strdup_printf ("%s/%d/%" G_GINT64_FORMAT "/%u", info->label, info->correction,
                             night->origin, night->n_steps);
  return somno_measurement_obtain (&kind, night->recording, variant, &(Question){ self, night },
                                   progress, error);
}

/* The stage that stands for a class: the commonest of those in it. */
static SomnoStage
stage_of_class (int klass, guint n_classes)
{
  SomnoStage stage = SOMNO_STAGE_W;

  if (somno_class_of_stage (SOMNO_STAGE_N2, n_classes) == klass)
    return SOMNO_STAGE_N2;
  if (n_classes > SOMNO_N_STAGES && klass == SOMNO_CLASS_S4)
    return SOMNO_STAGE_N3;

  while (stage < SOMNO_STAGE_R && somno_class_of_stage (stage, n_classes) != klass)
    stage++;

  return stage;
}

void
somno_model_put_stages (SomnoModel *self, const SomnoPrediction *prediction, guint first,
                        guint n_skipped, SomnoScoring *scoring)
{
  guint n_classes = prediction->n_classes;

  g_free (scoring->proposed_by);
  scoring->proposed_by = g_strdup (somno_model_get_info (self)->label);
  somno_scoring_set_n_epochs (scoring, MAX (scoring->epochs->len, first + prediction->n_steps));
  for (guint step = n_skipped; step < prediction->n_steps; step++)
    {
      float probability[SOMNO_N_STAGES] = { 0 };
      SomnoEpoch *epoch = somno_scoring_get_epoch (scoring, first + step);

      *epoch = SOMNO_EPOCH_UNSCORED;
      if (prediction->classes[step] == SOMNO_NO_CLASS)
        continue;

      for (guint i = 0; i < n_classes; i++)
        probability[stage_of_class (i, n_classes)] += prediction->probability[step * n_classes + i];
      somno_scoring_propose_stage (scoring, first + step, probability);

      /* A correction can choose another stage than the likeliest. */
      epoch->stage = epoch->proposed = stage_of_class (prediction->classes[step], n_classes);
    }
}

static void
warn_of_merged_stages (SomnoPrediction *prediction)
{
  guint n_classes = prediction->n_classes;

  somno_warn (prediction->warnings,
              _ ("This model does not tell all five stages apart: its N2 stands for “%s”."),
              somno_class_get_title (somno_class_of_stage (SOMNO_STAGE_N2, n_classes), n_classes));
}

static void
propose_minutes (const SomnoPrediction *prediction, SomnoScoring *scoring)
{
  somno_scoring_set_n_minutes (scoring, MAX (scoring->minutes->len, prediction->n_steps));
  for (guint step = 0; step < prediction->n_steps; step++)
    *somno_scoring_get_minute (scoring, step) = (SomnoMinute){
      .apnea = prediction->classes[step],
      .proposed = prediction->classes[step],
      .state = SOMNO_LABEL_PROPOSED,
      .probability = prediction->probability[2 * step + 1],
    };
}

gboolean
somno_model_propose (SomnoModel *self, SomnoRecording *recording, SomnoScoring *scoring,
                     GPtrArray *warnings, const SomnoProgress *progress, GError **error)
{
  const SomnoModelInfo *info = somno_model_get_info (self);
  g_autoptr (SomnoNight) night = somno_night_new (recording, info->shape.method->task, scoring);
  g_autoptr (SomnoPrediction) prediction =
      somno_model_share_prediction (self, night, progress, error);

  if (prediction == NULL)
    return FALSE;

  if (night->task == SOMNO_TASK_APNEA)
    propose_minutes (prediction, scoring);
  else
    somno_model_put_stages (self, prediction, 0, 0, scoring);

  if (night->task == SOMNO_TASK_STAGES && prediction->n_classes < SOMNO_N_STAGES)
    warn_of_merged_stages (prediction);
  somno_warn_all (warnings, prediction->warnings->pdata);

  return TRUE;
}

const char *const *
somno_model_list_layers (SomnoModel *self)
{
  static const char *const none[] = { NULL };
  const SomnoMethod *method = somno_model_get_info (self)->shape.method;

  return method->list_layers != NULL ? method->list_layers (somno_model_get_state (self)) : none;
}

gboolean
somno_model_read_layer (SomnoModel *self, const SomnoNight *night, const char *layer,
                        SomnoLayerOutput *output, const SomnoProgress *progress, GError **error)
{
  const SomnoModelInfo *info = somno_model_get_info (self);
  const SomnoMethod *method = info->shape.method;

  if (!g_strv_contains (somno_model_list_layers (self), layer))
    {
      g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_UNKNOWN,
                   _ ("The model “%s” has no layer “%s”"), info->name, layer);
      return FALSE;
    }

  if (method->check != NULL && !method->check (&info->shape, night, error))
    return FALSE;

  return method->read_layer (somno_model_get_state (self), night, layer, output, progress, error);
}
