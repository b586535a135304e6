#include "config.h"

#include "core/learn/learners/somno-xgboost.h"

#include <glib/gi18n.h>
#include <math.h>
#include <xgboost/c_api.h>

/* Columns are cut at this many quantiles. More cost time and memory, and gain next to nothing. */
#define N_BINS 32

typedef struct
{
  const SomnoSamples *samples;
  const SomnoGrowth *growth;
  guint n_rounds; /* a round grows a tree for each class */
  DMatrixHandle matrix;
  BoosterHandle booster;
} Grower;

static void
grower_clear (Grower *self)
{
  g_clear_pointer (&self->booster, XGBoosterFree);
  g_clear_pointer (&self->matrix, XGDMatrixFree);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Grower, grower_clear)

static gboolean
check (int status, GError **error)
{
  if (status != 0)
    g_set_error (error, G_IO_ERROR, G_IO_ERROR_FAILED, _ ("XGBoost could not grow the trees: %s"),
                 XGBGetLastError ());

  return status == 0;
}

static gboolean
set_text (Grower *self, const char *name, const char *value, GError **error)
{
  return check (XGBoosterSetParam (self->booster, name, value), error);
}

static gboolean
set_number (Grower *self, const char *name, double value, GError **error)
{
  char text[G_ASCII_DTOSTR_BUF_SIZE];

  return set_text (self, name, g_ascii_formatd (text, sizeof text, "%.10g", value), error);
}

static gboolean
set_up (Grower *self, const SomnoFitting *fitting, GError **error)
{
  const SomnoSamples *samples = self->samples;
  const SomnoGrowth *growth = self->growth;
  g_autofree float *labels = g_new (float, samples->n_rows);

  for (gsize row = 0; row < samples->n_rows; row++)
    labels[row] = samples->labels[row];

  if (!check (XGDMatrixCreateFromMat (samples->values, samples->n_rows, samples->n_columns, NAN,
                                      &self->matrix),
              error)
      || !check (XGDMatrixSetFloatInfo (self->matrix, "label", labels, samples->n_rows), error)
      || !check (XGBoosterCreate (&self->matrix, 1, &self->booster), error)
      || !set_number (self, "verbosity", 0, error) || !set_text (self, "tree_method", "hist", error)
      || !set_text (self, "grow_policy", "lossguide", error)
      || !set_number (self, "max_depth", 0, error) || !set_number (self, "max_bin", N_BINS, error)
      || !set_number (self, "max_leaves", growth->max_leaves, error)
      || !set_number (self, "min_child_weight", growth->min_weight, error)
      || !set_number (self, "colsample_bynode", growth->column_share, error)
      || !set_number (self, "nthread", MAX (fitting->n_threads, 1), error)
      || !set_number (self, "seed", fitting->seed, error))
    return FALSE;

  if (growth->boosting_rate == 0)
    return set_number (self, "eta", 1.0 / self->n_rounds, error)
           && set_number (self, "lambda", 0, error);

  /* Newer versions would estimate a starting score for each class, which the trees do not hold. */
  return set_number (self, "eta", growth->boosting_rate, error)
         && set_number (self, "base_score", 0.5, error)
         && set_text (self, "objective", "multi:softprob", error)
         && set_number (self, "num_class", samples->n_classes, error);
}

#ifdef HAVE_XGBOOSTER_TRAIN_ONE_ITER
/* A column of floats in NumPy's array interface, in which XGBoost 2.1 and later take gradients. */
static char *
describe_column (const float *values, gsize n_rows)
{
  return g_strdup_printf ("{\"data\": [%" G_GUINTPTR_FORMAT ", true], \"shape\": [%zu, 1], "
                          "\"typestr\": \"%cf4\", \"version\": 3}",
                          (guintptr) values, n_rows, G_BYTE_ORDER == G_BIG_ENDIAN ? '>' : '<');
}
#endif

static int
grow_tree (Grower *self, float *gradients, float *curvatures)
{
  gsize n_rows = self->samples->n_rows;
#ifdef HAVE_XGBOOSTER_TRAIN_ONE_ITER
  g_autofree char *gradient_column = describe_column (gradients, n_rows);
  g_autofree char *curvature_column = describe_column (curvatures, n_rows);

  return XGBoosterTrainOneIter (self->booster, self->matrix, 0, gradient_column, curvature_column);
#else
  return XGBoosterBoostOneIter (self->booster, self->matrix, gradients, curvatures, n_rows);
#endif
}

/* A leaf's score is -Σ gradient / Σ curvature. With these it is the share of its rows that are in
 * the class, whatever was grown before. */
static gboolean
grow_independent_round (Grower *self, GRand *rand, GError **error)
{
  gsize n_rows = self->samples->n_rows;
  g_autofree float *gradients = g_new (float, n_rows);
  g_autofree float *draws = g_new (float, n_rows);

  for (guint klass = 0; klass < self->samples->n_classes; klass++)
    {
      memset (draws, 0, n_rows * sizeof *draws);
      for (gsize i = 0; i < n_rows; i++)
        draws[self->growth->bootstrap ? (gsize) g_rand_int_range (rand, 0, n_rows) : i]++;
      for (gsize row = 0; row < n_rows; row++)
        gradients[row] = self->samples->labels[row] == (int) klass ? -draws[row] : 0;

      if (!check (grow_tree (self, gradients, draws), error))
        return FALSE;
    }

  return TRUE;
}

static double
number_after (const char *line, const char *key)
{
  const char *place = strstr (line, key);

  return place != NULL ? g_ascii_strtod (place + strlen (key), NULL) : 0;
}

/* Reads a branch from the lines at *@text, which it moves past them, and returns its weight:
 *
 *   0:[f3<0.25] yes=1,no=2,missing=1,gain=41.5,cover=900
 *       1:leaf=0.125,cover=300
 */
static double
read_branch (const char **text, GArray *nodes, double *gains)
{
  gsize length = strcspn (*text, "\n");
  g_autofree char *line = g_strndup (*text, length);
  SomnoTreeNode node = { .column = -1, .score = number_after (line, "leaf=") };
  guint place = nodes->len;
  double left_weight, right_weight;
  const SomnoTreeNode *left;

  *text += length + ((*text)[length] == '\n');
  g_array_append_val (nodes, node);
  if (strstr (line, ":[f") == NULL)
    return number_after (line, "cover=");

  node.column = number_after (line, ":[f");
  node.threshold = number_after (line, "<");
  if (gains != NULL)
    gains[(guint) node.column] += number_after (line, "gain=");

  left_weight = read_branch (text, nodes, gains);
  node.right = nodes->len - place;
  right_weight = read_branch (text, nodes, gains);

  left = &g_array_index (nodes, SomnoTreeNode, place + 1);
  node.score = (left_weight * left->score + right_weight * left[(guint) node.right - 1].score)
               / (left_weight + right_weight);
  g_array_index (nodes, SomnoTreeNode, place) = node;

  return left_weight + right_weight;
}

GArray *
somno_xgboost_grow (const SomnoSamples *samples, const SomnoGrowth *growth,
                    const SomnoFitting *fitting, double *gains, GError **error)
{
  g_auto (Grower) self = { samples, growth, MAX (growth->n_trees / samples->n_classes, 1) };
  g_autoptr (GRand) rand = g_rand_new_with_seed (fitting->seed);
  const char **trees;
  bst_ulong n_trees;
  GArray *nodes;

  if (!set_up (&self, fitting, error))
    return NULL;

  for (guint round = 0; round < self.n_rounds; round++)
    if (!somno_progress_report (fitting->progress, (double) round / self.n_rounds, error)
        || !(growth->boosting_rate == 0
                 ? grow_independent_round (&self, rand, error)
                 : check (XGBoosterUpdateOneIter (self.booster, round, self.matrix), error)))
      return NULL;

  if (!check (XGBoosterDumpModel (self.booster, "", TRUE, &n_trees, &trees), error))
    return NULL;

  nodes = g_array_new (FALSE, FALSE, sizeof (SomnoTreeNode));
  for (bst_ulong i = 0; i < n_trees; i++)
    {
      const char *text = trees[i];

      read_branch (&text, nodes, gains);
    }

  return nodes;
}
