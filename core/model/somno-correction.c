#include "core/model/somno-correction.h"

#include <glib/gi18n.h>

#include "core/signal/somno-stats.h"

#define TRANSITIONS_KEY "transitions"
#define MAX_COUNT 1e15

/* Added to every probability, so that the neighbours can overrule a stager that is certain. */
#define PROBABILITY_FLOOR 0.01

static const char *const NAMES[SOMNO_N_CORRECTIONS] = { "none", "hmm", "rules", "both" };

/* An epoch of @from between @before and @after becomes @to. */
typedef struct
{
  SomnoStage before, from, after, to;
} SmoothingRule;

/* No rule takes away an awakening, or R at sleep onset: both are findings. */
static const SmoothingRule RULES[] = {
  { SOMNO_STAGE_W, SOMNO_STAGE_R, SOMNO_STAGE_N2, SOMNO_STAGE_N1 },
  { SOMNO_STAGE_N1, SOMNO_STAGE_R, SOMNO_STAGE_N2, SOMNO_STAGE_N1 },
  { SOMNO_STAGE_N2, SOMNO_STAGE_N1, SOMNO_STAGE_N2, SOMNO_STAGE_N2 },
  { SOMNO_STAGE_N2, SOMNO_STAGE_N3, SOMNO_STAGE_N2, SOMNO_STAGE_N2 },
  { SOMNO_STAGE_N2, SOMNO_STAGE_R, SOMNO_STAGE_N2, SOMNO_STAGE_N2 },
  { SOMNO_STAGE_N3, SOMNO_STAGE_N2, SOMNO_STAGE_N3, SOMNO_STAGE_N3 },
  { SOMNO_STAGE_R, SOMNO_STAGE_N1, SOMNO_STAGE_R, SOMNO_STAGE_R },
  { SOMNO_STAGE_R, SOMNO_STAGE_N2, SOMNO_STAGE_R, SOMNO_STAGE_R },
};

/* The hidden Markov model, in natural logarithms. */
typedef struct
{
  guint n_classes;
  double prior[SOMNO_MAX_CLASSES];
  double transition[SOMNO_MAX_CLASSES][SOMNO_MAX_CLASSES];
} Chain;

const char *
somno_correction_to_string (SomnoCorrection correction)
{
  g_return_val_if_fail (correction < SOMNO_N_CORRECTIONS, NULL);

  return NAMES[correction];
}

gboolean
somno_correction_from_string (const char *text, SomnoCorrection *correction, GError **error)
{
  for (SomnoCorrection i = 0; i < SOMNO_N_CORRECTIONS; i++)
    if (g_str_equal (text, NAMES[i]))
      {
        *correction = i;
        return TRUE;
      }

  g_set_error (error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
               _ ("There is no correction called “%s”. Choose none, hmm, rules or both."), text);
  return FALSE;
}

void
somno_transitions_add (SomnoTransitions *self, const gint8 *stages, gsize n_epochs)
{
  for (gsize i = 1; i < n_epochs; i++)
    if (stages[i - 1] != SOMNO_STAGE_UNSCORED && stages[i] != SOMNO_STAGE_UNSCORED)
      self->counts[stages[i - 1]][stages[i]]++;
}

void
somno_transitions_save (const SomnoTransitions *self, SomnoSafetensors *file)
{
  const gsize dims[] = { SOMNO_N_STAGES, SOMNO_N_STAGES };

  somno_safetensors_add (file, TRANSITIONS_KEY, SOMNO_ARRAY_F64, 2, dims, self->counts);
}

gboolean
somno_transitions_load (SomnoTransitions *self, const SomnoSafetensors *file, GError **error)
{
  const SomnoArray *array =
      somno_safetensors_require (file, TRANSITIONS_KEY, SOMNO_ARRAY_F64, 2, error);
  const double *counts;
  gboolean sound;

  if (array == NULL)
    return FALSE;

  counts = array->data;
  sound = array->dims[0] == SOMNO_N_STAGES && array->dims[1] == SOMNO_N_STAGES;
  for (gsize i = 0; sound && i < array->n_values; i++)
    sound = counts[i] >= 0 && counts[i] <= MAX_COUNT;

  if (!sound)
    {
      g_set_error (error, SOMNO_SAFETENSORS_ERROR, SOMNO_SAFETENSORS_ERROR_DAMAGED,
                   _ ("The stage transitions in “%s” are damaged."),
                   somno_safetensors_get_name (file));
      return FALSE;
    }

  memcpy (self->counts, counts, sizeof self->counts);
  return TRUE;
}

/* Every transition is counted once more than it was seen, so that none is impossible. */
static Chain
chain_make (const SomnoTransitions *transitions, guint n_classes)
{
  Chain chain = { .n_classes = n_classes };
  double counts[SOMNO_MAX_CLASSES][SOMNO_MAX_CLASSES] = { 0 };

  for (SomnoStage before = 0; before < SOMNO_N_STAGES; before++)
    for (SomnoStage after = 0; after < SOMNO_N_STAGES; after++)
      counts[somno_class_of_stage (before, n_classes)][somno_class_of_stage (after, n_classes)] +=
          transitions->counts[before][after];

  for (guint before = 0; before < n_classes; before++)
    {
      double total = n_classes;

      for (guint after = 0; after < n_classes; after++)
        total += counts[before][after];
      for (guint after = 0; after < n_classes; after++)
        chain.transition[before][after] = log ((counts[before][after] + 1) / total);
      chain.prior[before] = log (total);
    }

  return chain;
}

static guint
best_predecessor (const Chain *chain, const double *scores, guint klass)
{
  guint best = 0;

  for (guint before = 1; before < chain->n_classes; before++)
    if (scores[before] + chain->transition[before][klass]
        > scores[best] + chain->transition[best][klass])
      best = before;

  return best;
}

/* Viterbi's algorithm. By Bayes' rule, a class emits an epoch in proportion to the stager's
 * probability over the class's prior. */
static void
find_likeliest_path (const Chain *chain, const float *probabilities, gsize n_epochs, gint8 *classes)
{
  guint n_classes = chain->n_classes;
  g_autofree guint8 *came_from = g_new0 (guint8, n_epochs * n_classes);
  double scores[SOMNO_MAX_CLASSES] = { 0 };
  guint last = 0;

  for (gsize epoch = 0; epoch < n_epochs; epoch++)
    {
      double next[SOMNO_MAX_CLASSES] = { 0 };

      for (guint klass = 0; klass < n_classes; klass++)
        {
          guint before = best_predecessor (chain, scores, klass);

          next[klass] = log (probabilities[epoch * n_classes + klass] + PROBABILITY_FLOOR);
          if (epoch > 0)
            next[klass] += scores[before] + chain->transition[before][klass] - chain->prior[klass];
          came_from[epoch * n_classes + klass] = before;
        }
      memcpy (scores, next, sizeof scores);
    }

  for (guint klass = 1; klass < n_classes; klass++)
    if (scores[klass] > scores[last])
      last = klass;

  for (gsize epoch = n_epochs; epoch-- > 0;)
    {
      classes[epoch] = last;
      last = came_from[epoch * n_classes + last];
    }
}

static void
apply_rules (gint8 *classes, gsize n_epochs, guint n_classes)
{
  for (gsize i = 1; i + 1 < n_epochs; i++)
    for (gsize r = 0; r < G_N_ELEMENTS (RULES); r++)
      if (classes[i - 1] == somno_class_of_stage (RULES[r].before, n_classes)
          && classes[i] == somno_class_of_stage (RULES[r].from, n_classes)
          && classes[i + 1] == somno_class_of_stage (RULES[r].after, n_classes))
        classes[i] = somno_class_of_stage (RULES[r].to, n_classes);
}

/* Transitions and rules know N3 alone, so the likelier of S3 and S4 is chosen after them. */
static void
correct_six (SomnoCorrection correction, const SomnoTransitions *transitions,
             const float *probabilities, gsize n_epochs, gint8 *classes)
{
  g_autofree float *merged = g_new (float, (n_epochs * SOMNO_N_STAGES));

  for (gsize i = 0; i < n_epochs; i++)
    {
      const float *row = probabilities + i * SOMNO_MAX_CLASSES;

      for (SomnoStage stage = 0; stage < SOMNO_N_STAGES; stage++)
        merged[i * SOMNO_N_STAGES + stage] = row[somno_class_of_stage (stage, SOMNO_MAX_CLASSES)];
      merged[i * SOMNO_N_STAGES + SOMNO_STAGE_N3] += row[SOMNO_CLASS_S4];
    }

  somno_correct (correction, transitions, merged, n_epochs, SOMNO_N_STAGES, classes);
  for (gsize i = 0; i < n_epochs; i++)
    {
      const float *row = probabilities + i * SOMNO_MAX_CLASSES;

      classes[i] = classes[i] == SOMNO_STAGE_N3 && row[SOMNO_CLASS_S4] > row[SOMNO_STAGE_N3]
                       ? SOMNO_CLASS_S4
                       : somno_class_of_stage (classes[i], SOMNO_MAX_CLASSES);
    }
}

void
somno_correct (SomnoCorrection correction, const SomnoTransitions *transitions,
               const float *probabilities, gsize n_epochs, guint n_classes, gint8 *classes)
{
  g_return_if_fail (n_classes >= SOMNO_MIN_CLASSES && n_classes <= SOMNO_MAX_CLASSES);

  if (n_classes > SOMNO_N_STAGES && correction != SOMNO_CORRECTION_NONE)
    {
      correct_six (correction, transitions, probabilities, n_epochs, classes);
      return;
    }

  for (gsize i = 0; i < n_epochs; i++)
    {
      const float *row = probabilities + i * n_classes;

      classes[i] = isnan (row[0]) ? SOMNO_NO_CLASS : (int) somno_argmax (row, n_classes);
    }

  if (correction == SOMNO_CORRECTION_HMM || correction == SOMNO_CORRECTION_BOTH)
    {
      Chain chain = chain_make (transitions, n_classes);

      for (gsize start = 0, end; start < n_epochs; start = end + 1)
        {
          for (end = start; end < n_epochs && classes[end] != SOMNO_NO_CLASS;)
            end++;
          find_likeliest_path (&chain, probabilities + start * n_classes, end - start,
                               classes + start);
        }
    }

  if (correction == SOMNO_CORRECTION_RULES || correction == SOMNO_CORRECTION_BOTH)
    apply_rules (classes, n_epochs, n_classes);
}
