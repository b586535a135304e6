#pragma once

#include "core/learn/somno-samples.h"
#include "core/model/somno-dataset.h"
#include "core/model/toolbox/somno-night-features.h"

G_BEGIN_DECLS

/* How each feature is set against the rest of its night, which takes out much of what differs
 * between people and amplifiers. */
typedef enum
{
  /* The 5th percentile becomes 0 and the 95th 1; values stop at -1 and 2. */
  SOMNO_SCALING_PERCENTILES,
  /* As published: a value over three standard deviations from the mean becomes the nearest that is
   * not, and the range becomes 0 to 1. */
  SOMNO_SCALING_RANGE,
} SomnoScaling;

/* Scales one feature of a night in place. What is not finite becomes NaN, and level values a half.
 */
void somno_scale_feature (SomnoScaling scaling, float *values, gsize n_values);

/* The features that a model takes, and what must be measured for them. */
typedef struct
{
  GStrv names;
  guint n_names;
  SomnoModalities measured; /* or %SOMNO_CONTEXT_FEATURES */
  SomnoScaling scaling;
} SomnoFeatureSet;

/* Takes over @names. */
SomnoFeatureSet *somno_feature_set_new (GStrv names, SomnoScaling scaling);
void somno_feature_set_free (SomnoFeatureSet *self);

/* The signals that the features come from. */
SomnoModalities somno_feature_set_get_modalities (const SomnoFeatureSet *self);

/* The features of @wanted that most nights of @dataset have. This measures every night. */
SomnoFeatureSet *somno_feature_set_survey (const SomnoDataset *dataset, SomnoModalities wanted,
                                           SomnoScaling scaling, const SomnoProgress *progress,
                                           GError **error);

/**
 * somno_feature_set_draw_samples:
 * @n_lags: how many earlier epochs come before each one in its row
 *
 * Returns: (transfer full) (nullable): up to @max_rows of the labelled epochs, drawn evenly
 */
SomnoSamples *somno_feature_set_draw_samples (const SomnoFeatureSet *self,
                                              const SomnoDataset *dataset, guint n_classes,
                                              guint n_lags, gsize max_rows, guint32 seed,
                                              GError **error);

/* One night in those columns, as a learner takes it: about 0, with a spread of about 1. A missing
 * value is replaced with its column's usual one. */
typedef struct
{
  guint n_epochs;
  guint n_columns;
  float *values;  /* [n_epochs][n_columns] */
  float *usual;   /* each column's median */
  float *missing; /* the share of each epoch's values that was replaced */
} SomnoFeatureRows;

/* It is %SOMNO_MODEL_ERROR_MISSING_INPUT when @night lacks one of @columns altogether. */
SomnoFeatureRows *somno_feature_rows_new (const SomnoFeatureSet *columns, const SomnoNight *night,
                                          const SomnoProgress *progress, GError **error);
void somno_feature_rows_free (SomnoFeatureRows *self);

/* Whether enough of @epoch was measured to learn from it or to judge it. */
gboolean somno_feature_rows_can_use (const SomnoFeatureRows *self, guint epoch);

/* Writes the @n_lags epochs before @epoch and then itself. The first stands for those before it. */
void somno_feature_rows_write (const SomnoFeatureRows *self, guint epoch, guint n_lags, float *row);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoFeatureSet, somno_feature_set_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoFeatureRows, somno_feature_rows_free)

G_END_DECLS
