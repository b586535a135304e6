#include "core/model/toolbox/somno-layered-forest.h"

#include "core/scoring/somno-agreement.h"

#define MAX_LAYERS 3

/* The class was settled by an earlier layer. */
#define OUT (-1)

typedef struct
{
  const char *prefix;
  guint n_branches; /* 0 after the last layer */
  gint8 branch_of_class[SOMNO_MAX_CLASSES];
} Layer;

/* By the number of classes. */
static const Layer LAYERS[SOMNO_MAX_CLASSES + 1][MAX_LAYERS + 1] = {
  [2] = { { "wake.", 2, { 0, 1 } } },
  [3] = { { "nrem.", 2, { 0, 1, 0 } }, { "rem.", 2, { 0, OUT, 1 } } },
  [4] = { { "nrem.", 3, { 0, 1, 2, 0 } }, { "rem.", 2, { 0, OUT, OUT, 1 } } },
  [5] = { { "nrem.", 3, { 0, 0, 1, 2, 0 } },
          { "rem.", 2, { 0, 0, OUT, OUT, 1 } },
          { "wake.", 2, { 0, 1, OUT, OUT, OUT } } },
  [6] = { { "nrem.", 4, { 0, 0, 1, 2, 3, 0 } },
          { "rem.", 2, { 0, 0, OUT, OUT, OUT, 1 } },
          { "wake.", 2, { 0, 1, OUT, OUT, OUT, OUT } } },
};

typedef struct
{
  guint n_classes;
  const Layer *layers;
  gpointer forests[MAX_LAYERS];
} Layered;

static gboolean
fit (const SomnoSamples *samples, const SomnoFitting *fitting, SomnoSafetensors *file,
     GError **error)
{
  const Layer *layers = LAYERS[samples->n_classes];

  for (guint i = 0; layers[i].n_branches > 0; i++)
    {
      g_autofree char *prefix = g_strconcat (fitting->shape.prefix, layers[i].prefix, NULL);
      g_autoptr (SomnoSamples) reached =
          somno_samples_regroup (samples, layers[i].branch_of_class, layers[i].n_branches);
      SomnoProgress part =
          somno_progress_part (fitting->progress, 1.0 * i / MAX_LAYERS, (i + 1.0) / MAX_LAYERS);
      SomnoFitting layer_fitting = *fitting;

      /* A layer that no row reaches is given one; no way to it has any probability. */
      if (reached->n_rows == 0)
        reached->n_rows = 1;

      layer_fitting.shape.prefix = prefix;
      layer_fitting.shape.n_classes = layers[i].n_branches;
      layer_fitting.progress = &part;
      if (!somno_learner_forest.fit (reached, &layer_fitting, file, error))
        return FALSE;
    }

  return TRUE;
}

static void
layered_free (gpointer classifier)
{
  Layered *self = classifier;

  for (guint i = 0; i < MAX_LAYERS; i++)
    g_clear_pointer (&self->forests[i], somno_learner_forest.free);
  g_free (self);
}

static gpointer
load (const SomnoSafetensors *file, const SomnoLearnerShape *shape, GError **error)
{
  Layered *self = g_new0 (Layered, 1);

  self->n_classes = shape->n_classes;
  self->layers = LAYERS[shape->n_classes];
  for (guint i = 0; self->layers[i].n_branches > 0; i++)
    {
      g_autofree char *prefix = g_strconcat (shape->prefix, self->layers[i].prefix, NULL);
      SomnoLearnerShape layer_shape = { prefix, shape->n_columns, shape->n_steps,
                                        self->layers[i].n_branches };

      self->forests[i] = somno_learner_forest.load (file, &layer_shape, error);
      if (self->forests[i] == NULL)
        {
          layered_free (self);
          return NULL;
        }
    }

  return self;
}

static void
predict (gconstpointer classifier, const float *rows, gsize n_rows, float *probabilities)
{
  const Layered *self = classifier;
  g_autofree float *branches = g_new (float, (n_rows * SOMNO_MAX_CLASSES));

  for (gsize i = 0; i < n_rows * self->n_classes; i++)
    probabilities[i] = 1;

  for (guint i = 0; self->layers[i].n_branches > 0; i++)
    {
      const Layer *layer = &self->layers[i];

      somno_learner_forest.predict (self->forests[i], rows, n_rows, branches);
      for (gsize row = 0; row < n_rows; row++)
        for (guint klass = 0; klass < self->n_classes; klass++)
          if (layer->branch_of_class[klass] != OUT)
            probabilities[row * self->n_classes + klass] *=
                branches[row * layer->n_branches + layer->branch_of_class[klass]];
    }
}

/* A class's score is the sum of those of its branches. */
static double
contribute (gconstpointer classifier, const float *row, const float *class_weights,
            double *contributions)
{
  const Layered *self = classifier;
  double rest = 0;

  for (guint i = 0; self->layers[i].n_branches > 0; i++)
    {
      float branch_weights[SOMNO_MAX_CLASSES] = { 0 };

      for (guint klass = 0; klass < self->n_classes; klass++)
        if (self->layers[i].branch_of_class[klass] != OUT)
          branch_weights[self->layers[i].branch_of_class[klass]] += class_weights[klass];

      rest +=
          somno_learner_forest.contribute (self->forests[i], row, branch_weights, contributions);
    }

  return rest;
}

const SomnoLearner somno_learner_layered_forest = { fit, load, layered_free, predict, contribute };
