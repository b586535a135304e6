#include "core/model/somno-model-private.h"

#include <glib/gi18n.h>

struct _SomnoExplainer
{
  SomnoModel *model;
  const SomnoMethod *method;
  SomnoNight *night;
  SomnoPrediction *prediction;
  GMutex turn;
  gpointer explaining;
};

SomnoExplainer *
somno_explainer_new (SomnoModel *model, const SomnoNight *night, GError **error)
{
  g_autoptr (SomnoExplainer) self = g_atomic_rc_box_new0 (SomnoExplainer);

  g_mutex_init (&self->turn);
  self->model = somno_model_ref (model);
  self->method = somno_model_get_info (model)->shape.method;
  self->night = somno_night_copy (night);
  if (self->method->explain == NULL)
    {
      g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_UNSUPPORTED,
                   _ ("Models of the method “%s” cannot explain their proposals"),
                   self->method->name);
      return NULL;
    }

  self->prediction = somno_model_share_prediction (model, self->night, NULL, error);
  if (self->prediction == NULL)
    return NULL;

  self->explaining =
      self->method->begin_explaining (somno_model_get_state (model), self->night, error);

  return self->explaining != NULL ? g_steal_pointer (&self) : NULL;
}

SomnoExplainer *
somno_explainer_ref (SomnoExplainer *self)
{
  return g_atomic_rc_box_acquire (self);
}

static void
explainer_clear (gpointer data)
{
  SomnoExplainer *self = data;

  g_clear_pointer (&self->explaining, self->method->end_explaining);
  g_clear_pointer (&self->prediction, somno_prediction_unref);
  somno_night_free (self->night);
  somno_model_unref (self->model);
  g_mutex_clear (&self->turn);
}

void
somno_explainer_unref (SomnoExplainer *self)
{
  g_atomic_rc_box_release_full (self, explainer_clear);
}

static gboolean
check_question (const SomnoExplainer *self, guint step, int klass, GError **error)
{
  if (step >= self->prediction->n_steps || self->prediction->classes[step] == SOMNO_NO_CLASS)
    {
      g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_MISSING_INPUT,
                   self->night->task == SOMNO_TASK_STAGES
                       ? _ ("Epoch %u has no signal that the model can use")
                       : _ ("Minute %u has no signal that the model can use"),
                   step + 1);
      return FALSE;
    }

  if (klass >= (int) self->prediction->n_classes)
    {
      g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_UNSUPPORTED,
                   _ ("This model does not tell all five stages apart"));
      return FALSE;
    }

  return TRUE;
}

static void
weigh_classes (const SomnoExplanation *question, float *weights)
{
  for (guint i = 0; i < question->n_classes; i++)
    if (question->klass == question->proposed)
      weights[i] = -1.0f / (question->n_classes - 1);
    else
      weights[i] = i == question->proposed ? -1 : 0;

  weights[question->klass] = 1;
}

static const char *
class_title (SomnoTask task, guint klass, guint n_classes)
{
  if (task == SOMNO_TASK_STAGES)
    return somno_class_get_title (klass, n_classes);

  return klass == 1 ? _ ("apnea") : _ ("normal breathing");
}

SomnoExplanation *
somno_explainer_explain (SomnoExplainer *self, guint step, int klass, SomnoRelevanceRule rule,
                         GError **error)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->turn);
  g_autoptr (SomnoExplanation) explanation = NULL;
  const SomnoPrediction *prediction = self->prediction;
  SomnoTime length = somno_task_get_step (self->night->task);
  SomnoTime start = self->night->origin + step * length;
  float weights[SOMNO_MAX_CLASSES];

  if (!check_question (self, step, klass, error))
    return NULL;

  explanation = somno_explanation_new (step, (SomnoSpan){ start, start + length });
  explanation->n_classes = prediction->n_classes;
  explanation->proposed = prediction->classes[step];
  explanation->klass = klass < 0 ? explanation->proposed : (guint) klass;
  explanation->probability =
      prediction->probability[step * prediction->n_classes + explanation->klass];

  weigh_classes (explanation, weights);
  if (!self->method->explain (self->explaining, weights, rule, explanation, error))
    return NULL;

  somno_explanation_finish (
      explanation, class_title (self->night->task, explanation->klass, prediction->n_classes));

  return g_steal_pointer (&explanation);
}
