#pragma once

#include "core/base/somno-progress.h"
#include "core/learn/somno-safetensors.h"
#include "core/learn/somno-samples.h"

G_BEGIN_DECLS

/* Where a classifier's arrays lie, and the rows that it takes. */
typedef struct
{
  const char *prefix; /* of the arrays' names, so that a file can hold several classifiers */
  guint n_columns;
  guint n_steps; /* a row is this many equal parts, a time step each, the latest last */
  guint n_classes;
} SomnoLearnerShape;

typedef struct
{
  SomnoLearnerShape shape;
  guint32 seed;
  guint n_threads;
  const SomnoProgress *progress;

  /* For trees; 0 leaves each to the learner. */
  guint n_trees; /* of a forest, or the rounds of boosting */
  guint max_leaves;
  double shrinkage;
} SomnoFitting;

/* A way to classify rows. Libraries only fit: what they find is stored as plain arrays, which
 * load() checks and our own code runs. So no file from outside reaches a library's parser. */
typedef struct
{
  /* Learns from at least one row, and adds the result to @file. */
  gboolean (*fit) (const SomnoSamples *samples, const SomnoFitting *fitting, SomnoSafetensors *file,
                   GError **error);

  /* @file outlives the classifier, which never changes. */
  gpointer (*load) (const SomnoSafetensors *file, const SomnoLearnerShape *shape, GError **error);
  GDestroyNotify free;

  /* @probabilities is [n_rows][n_classes]. */
  void (*predict) (gconstpointer classifier, const float *rows, gsize n_rows, float *probabilities);

  /* Optional. Takes the sum of the classes' scores times @class_weights, adds each column's part
   * in it to @contributions, and returns the rest, which no column accounts for. */
  double (*contribute) (gconstpointer classifier, const float *row, const float *class_weights,
                        double *contributions);
} SomnoLearner;

/* Each tree tells one class from the rest, as XGBoost grows no others. */
extern const SomnoLearner somno_learner_tree;    /* one tree for each class */
extern const SomnoLearner somno_learner_forest;  /* 200 trees on bootstrap samples */
extern const SomnoLearner somno_learner_boosted; /* gradient boosting */

extern const SomnoLearner somno_learner_svm;   /* support vectors with a Gaussian kernel */
extern const SomnoLearner somno_learner_knn;   /* the five nearest rows vote */
extern const SomnoLearner somno_learner_bayes; /* Gaussian naive Bayes */
extern const SomnoLearner somno_learner_lstm;  /* 50 units over the steps of a row */

/**
 * somno_forest_weigh_columns:
 * @importances: (out caller-allocates): each column's share of the impurity that a forest removes
 */
gboolean somno_forest_weigh_columns (const SomnoSamples *samples, const SomnoFitting *fitting,
                                     double *importances, GError **error);

/* Adds a matrix called @prefix and @name to @file. */
void somno_learner_store (SomnoSafetensors *file, const char *prefix, const char *name,
                          const float *values, gsize n_rows, gsize n_columns);

/**
 * somno_learner_fetch:
 * @n_rows: (inout): how many it must have, or 0 for any number but none
 *
 * Returns: (transfer none) (nullable): the values, all finite and of a sane size
 */
const float *somno_learner_fetch (const SomnoSafetensors *file, const char *prefix,
                                  const char *name, gsize *n_rows, gsize n_columns, GError **error);

/* Sets the error for a matrix whose contents make no sense, and returns %NULL. */
gpointer somno_learner_refuse (const SomnoSafetensors *file, const char *name, GError **error);

/* Scales @n_classes scores to add up to 1. What is not positive counts as next to nothing. */
void somno_share_out (float *scores, guint n_classes);

G_END_DECLS
