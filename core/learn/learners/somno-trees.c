#include <math.h>

#include "core/learn/learners/somno-xgboost.h"
#include "core/learn/somno-pass.h"

#define NODES_NAME "nodes"
#define NODE_WIDTH (sizeof (SomnoTreeNode) / sizeof (float))

typedef struct
{
  SomnoLearnerShape shape;
  const SomnoTreeNode *nodes;
  gsize n_trees;
  gsize roots[];
} Trees;

static SomnoGrowth
forest_growth (const SomnoSamples *samples)
{
  /* XGBoost rounds the number of columns down. */
  double n_candidates = MIN (ceil (sqrt (samples->n_columns)) + 0.5, samples->n_columns);

  return (SomnoGrowth){ .n_trees = 200,
                        .max_leaves = 400,
                        .min_weight = 3,
                        .column_share = n_candidates / samples->n_columns,
                        .bootstrap = TRUE };
}

static gboolean
fit (const SomnoSamples *samples, SomnoGrowth growth, const SomnoFitting *fitting,
     SomnoSafetensors *file, GError **error)
{
  g_autoptr (GArray) nodes = NULL;

  if (fitting->n_trees > 0)
    growth.n_trees = fitting->n_trees * (growth.boosting_rate > 0 ? samples->n_classes : 1);
  if (fitting->max_leaves > 0)
    growth.max_leaves = fitting->max_leaves;
  if (fitting->shrinkage > 0)
    growth.boosting_rate = fitting->shrinkage;

  nodes = somno_xgboost_grow (samples, &growth, fitting, NULL, error);
  if (nodes == NULL)
    return FALSE;

  somno_learner_store (file, fitting->shape.prefix, NODES_NAME,
                       &g_array_index (nodes, SomnoTreeNode, 0).column, nodes->len, NODE_WIDTH);
  return TRUE;
}

static gboolean
fit_tree (const SomnoSamples *samples, const SomnoFitting *fitting, SomnoSafetensors *file,
          GError **error)
{
  SomnoGrowth growth = { .max_leaves = 100, .min_weight = 10, .column_share = 1 };

  return fit (samples, growth, fitting, file, error);
}

static gboolean
fit_forest (const SomnoSamples *samples, const SomnoFitting *fitting, SomnoSafetensors *file,
            GError **error)
{
  return fit (samples, forest_growth (samples), fitting, file, error);
}

static gboolean
fit_boosted (const SomnoSamples *samples, const SomnoFitting *fitting, SomnoSafetensors *file,
             GError **error)
{
  SomnoGrowth growth = { .n_trees = 80 * samples->n_classes,
                         .max_leaves = 32,
                         .min_weight = CLAMP (samples->n_rows / 2000.0, 1, 50),
                         .column_share = MIN (fmax (0.25, 8.0 / samples->n_columns), 1),
                         .boosting_rate = 0.2 };

  return fit (samples, growth, fitting, file, error);
}

gboolean
somno_forest_weigh_columns (const SomnoSamples *samples, const SomnoFitting *fitting,
                            double *importances, GError **error)
{
  SomnoGrowth growth = forest_growth (samples);
  g_autoptr (GArray) nodes = NULL;
  double total = 0;

  memset (importances, 0, samples->n_columns * sizeof *importances);
  nodes = somno_xgboost_grow (samples, &growth, fitting, importances, error);

  for (guint column = 0; column < samples->n_columns; column++)
    total += importances[column];
  for (guint column = 0; column < samples->n_columns && total > 0; column++)
    importances[column] /= total;

  return nodes != NULL;
}

/* Every branch leads forward and stays in the array, so every walk ends in a leaf. */
static gboolean
nodes_are_sound (const SomnoTreeNode *nodes, gsize n_nodes, guint n_columns)
{
  for (gsize i = 0; i < n_nodes; i++)
    if (nodes[i].column >= 0
        && (nodes[i].column >= n_columns || nodes[i].right < 2
            || (gsize) nodes[i].right >= n_nodes - i))
      return FALSE;

  return TRUE;
}

/* A tree ends with its rightmost leaf. */
static gsize
next_root (const SomnoTreeNode *nodes, gsize node)
{
  while (nodes[node].column >= 0)
    node += (gsize) nodes[node].right;

  return node + 1;
}

static gpointer
load (const SomnoSafetensors *file, const SomnoLearnerShape *shape, GError **error)
{
  gsize n_nodes = 0;
  gsize n_trees = 0;
  const SomnoTreeNode *nodes = (const SomnoTreeNode *) somno_learner_fetch (
      file, shape->prefix, NODES_NAME, &n_nodes, NODE_WIDTH, error);
  Trees *self;

  if (nodes == NULL)
    return NULL;
  if (!nodes_are_sound (nodes, n_nodes, shape->n_columns))
    return somno_learner_refuse (file, NODES_NAME, error);

  for (gsize root = 0; root < n_nodes; root = next_root (nodes, root))
    n_trees++;
  if (n_trees % shape->n_classes != 0)
    return somno_learner_refuse (file, NODES_NAME, error);

  self = g_malloc (sizeof (Trees) + n_trees * sizeof (gsize));
  *self = (Trees){ *shape, nodes, n_trees };
  for (gsize tree = 0, root = 0; tree < n_trees; tree++, root = next_root (nodes, root))
    self->roots[tree] = root;

  return self;
}

static inline const SomnoTreeNode *
descend (const SomnoTreeNode *node, const float *row)
{
  return node + (row[(int) node->column] < node->threshold ? 1 : (int) node->right);
}

static void
add_up_scores (const Trees *self, const float *rows, gsize n_rows, float *scores)
{
  guint n_classes = self->shape.n_classes;

  memset (scores, 0, n_rows * n_classes * sizeof *scores);
  for (gsize tree = 0; tree < self->n_trees; tree++)
    {
      float *score = scores + tree % n_classes;

      for (gsize row = 0; row < n_rows; row++, score += n_classes)
        {
          const SomnoTreeNode *node = self->nodes + self->roots[tree];

          while (node->column >= 0)
            node = descend (node, rows + row * self->shape.n_columns);
          *score += node->score;
        }
    }
}

static void
predict_shares (gconstpointer classifier, const float *rows, gsize n_rows, float *probabilities)
{
  const Trees *self = classifier;

  add_up_scores (self, rows, n_rows, probabilities);
  for (gsize row = 0; row < n_rows; row++)
    somno_share_out (probabilities + row * self->shape.n_classes, self->shape.n_classes);
}

static void
predict_logits (gconstpointer classifier, const float *rows, gsize n_rows, float *probabilities)
{
  const Trees *self = classifier;

  add_up_scores (self, rows, n_rows, probabilities);
  somno_softmax (probabilities, n_rows, self->shape.n_classes);
}

/* Each split on a row's way is credited with the change in the expected score that it brings. */
static double
contribute (gconstpointer classifier, const float *row, const float *class_weights,
            double *contributions)
{
  const Trees *self = classifier;
  double rest = 0;

  for (gsize tree = 0; tree < self->n_trees; tree++)
    {
      const SomnoTreeNode *node = self->nodes + self->roots[tree];
      double weight = class_weights[tree % self->shape.n_classes];

      rest += weight * node->score;
      while (node->column >= 0)
        {
          const SomnoTreeNode *next = descend (node, row);

          contributions[(int) node->column] += weight * (next->score - node->score);
          node = next;
        }
    }

  return rest;
}

const SomnoLearner somno_learner_tree = { fit_tree, load, g_free, predict_shares, contribute };
const SomnoLearner somno_learner_forest = { fit_forest, load, g_free, predict_shares, contribute };
const SomnoLearner somno_learner_boosted = { fit_boosted, load, g_free, predict_logits,
                                             contribute };
