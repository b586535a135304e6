#include "core/model/somno-model-private.h"

#include <glib/gi18n.h>

#include "core/measure/patterns/somno-patterns.h"

/* A step counts toward the typical one of a class by this power of its probability, so that a few
 * clear ones outweigh many that only resemble it. */
#define TYPICALITY_POWER 4

/* A stage is not said to continue from a pattern that lies further back. */
#define MAX_CONTINUED_EPOCHS 20

struct _SomnoExplainer
{
  SomnoModel *model;
  const SomnoMethod *method;
  SomnoNight *night;
  SomnoPrediction *prediction;
  SomnoPatterns *patterns; /* NULL unless the method weighs them and the night has a signal */
  GMutex turn;
  gpointer explaining;
};

static gboolean
find_patterns (SomnoExplainer *self, GError **error)
{
  g_autoptr (SomnoRecording) recording = somno_night_open_recording (self->night, error);

  self->patterns = recording != NULL ? somno_patterns_detect (recording, NULL, error) : NULL;
  return self->patterns != NULL;
}

SomnoExplainer *
somno_explainer_new (SomnoModel *model, const SomnoNight *night, GError **error)
{
  g_autoptr (SomnoExplainer) self = g_atomic_rc_box_new0 (SomnoExplainer);

  g_mutex_init (&self->turn);
  self->model = somno_model_ref (model);
  self->method = somno_model_get_info (model)->shape.method;
  self->night = somno_night_copy (night);
  self->prediction = somno_model_share_prediction (model, self->night, NULL, error);
  if (self->prediction == NULL
      || (self->method->weighs_patterns && !night->is_table && !find_patterns (self, error)))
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
  g_clear_pointer (&self->patterns, somno_patterns_unref);
  somno_night_free (self->night);
  somno_model_unref (self->model);
  g_mutex_clear (&self->turn);
}

void
somno_explainer_unref (SomnoExplainer *self)
{
  g_atomic_rc_box_release_full (self, explainer_clear);
}

const SomnoPrediction *
somno_explainer_get_prediction (SomnoExplainer *self)
{
  return self->prediction;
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
choose_rival (const SomnoPrediction *prediction, SomnoExplanation *question)
{
  const float *probability = prediction->probability;
  gsize n_classes = prediction->n_classes;
  const float *row = probability + question->step * n_classes;
  double sum = 0;
  guint loser;

  question->rival =
      question->klass == question->proposed ? question->klass == 0 : question->proposed;
  for (guint i = 0; i < n_classes && question->klass == question->proposed; i++)
    if (i != question->klass && row[i] > row[question->rival])
      question->rival = i;

  loser = question->klass == question->proposed ? question->rival : question->klass;
  question->typicality = g_new0 (float, prediction->n_steps);
  for (guint pass = 0; pass < 2; pass++)
    for (guint step = 0; step < prediction->n_steps; step++)
      if (step != question->step && prediction->classes[step] != SOMNO_NO_CLASS)
        {
          double weight = pow (probability[step * n_classes + loser], TYPICALITY_POWER);

          if (pass == 0)
            sum += weight;
          else if (sum > 0)
            question->typicality[step] = weight / sum;
        }
}

static gboolean
is_k_complex_too (const GPtrArray *list, const SomnoEvent *slow_wave)
{
  for (guint i = 0; i < list->len; i++)
    {
      const SomnoEvent *other = list->pdata[i];

      if (other->type == SOMNO_EVENT_K_COMPLEX
          && 2 * somno_span_overlap (other->span, slow_wave->span)
                 > somno_span_length (slow_wave->span))
        return TRUE;
    }

  return FALSE;
}

/* A short pattern belongs to the epoch that holds its middle, as in the lines of evidence. */
static void
list_patterns (const SomnoPatterns *patterns, SomnoExplanation *question)
{
  g_autoptr (GPtrArray) list = somno_patterns_list (patterns, question->span);

  for (guint i = 0; i < list->len; i++)
    {
      const SomnoEvent *event = list->pdata[i];
      SomnoWeighedPattern pattern = { event->type,
                                      { MAX (event->span.start, question->span.start),
                                        MIN (event->span.end, question->span.end) } };

      if ((event->type != SOMNO_EVENT_ALPHA
           && !somno_span_contains (question->span, (event->span.start + event->span.end) / 2))
          || (event->type == SOMNO_EVENT_SLOW_WAVE && is_k_complex_too (list, event)))
        continue;

      g_strlcpy (pattern.channel, event->channel, sizeof pattern.channel);
      g_array_append_val (question->patterns, pattern);
    }
}

/* How many patterns that mark @stage the epoch has; -1 when that cannot be told. */
static int
count_marks (const SomnoExplainer *self, gint64 epoch, SomnoStage stage)
{
  SomnoTime start = self->night->origin + epoch * SOMNO_EPOCH;
  SomnoEpochPatterns found;

  if (self->patterns == NULL || self->prediction->n_classes != SOMNO_N_STAGES)
    return -1;

  found = somno_patterns_summarize (self->patterns, (SomnoSpan){ start, start + SOMNO_EPOCH });
  if (stage == SOMNO_STAGE_N2 && found.n_spindles >= 0)
    return found.n_spindles + MAX (found.n_k_complexes, 0);

  return stage == SOMNO_STAGE_R ? found.n_rapid_eye_movements : -1;
}

static void
trace_stage_back (const SomnoExplainer *self, SomnoExplanation *question)
{
  gint64 step = question->step;
  int stage = question->proposed;

  for (gint64 epoch = step - 1;
       epoch >= MAX (step - MAX_CONTINUED_EPOCHS, 0) && self->prediction->classes[epoch] == stage;
       epoch--)
    {
      question->continues_from = step - 1;
      if (count_marks (self, step, stage) != 0)
        return;
      if (count_marks (self, epoch, stage) > 0)
        {
          question->continues_from = epoch;
          question->lacks_mark = TRUE;
          return;
        }
    }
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
  float weights[SOMNO_MAX_CLASSES] = { 0 };

  if (!check_question (self, step, klass, error))
    return NULL;

  explanation = somno_explanation_new (step, (SomnoSpan){ start, start + length });
  explanation->n_classes = prediction->n_classes;
  explanation->proposed = prediction->classes[step];
  explanation->klass = klass < 0 ? explanation->proposed : (guint) klass;
  explanation->probability =
      prediction->probability[step * prediction->n_classes + explanation->klass];

  choose_rival (prediction, explanation);
  trace_stage_back (self, explanation);
  if (self->patterns != NULL)
    list_patterns (self->patterns, explanation);

  weights[explanation->klass] = 1;
  weights[explanation->rival] = -1;
  if (!self->method->explain (self->explaining, weights, rule, explanation, error))
    return NULL;

  somno_explanation_finish (
      explanation, class_title (self->night->task, explanation->klass, prediction->n_classes),
      class_title (self->night->task, explanation->rival, prediction->n_classes));

  return g_steal_pointer (&explanation);
}
