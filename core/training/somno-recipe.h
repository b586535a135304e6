#pragma once

#include "core/model/somno-model.h"

G_BEGIN_DECLS

/* How to train a model. Any member but the method may be changed after somno_recipe_new(). */
typedef struct
{
  const SomnoMethod *method;
  SomnoSettings *settings;
  SomnoModel *from; /* the model to fine-tune, or NULL */
  guint n_classes;
  SomnoCorrection correction;
  double validation_share; /* of the subjects, kept back to choose and measure by; up to a half */
  guint32 seed;
  guint n_threads;
  const char *name;   /* NULL for the method's */
  const char *credit; /* the source and licence of the data; NULL names the cohorts */
  SomnoRoundFunc round_func;
  gpointer user_data;
} SomnoRecipe;

/* The defaults of @method. */
SomnoRecipe *somno_recipe_new (const SomnoMethod *method);

/* The defaults for fine-tuning @from; an error if its method cannot. */
SomnoRecipe *somno_recipe_new_from_model (SomnoModel *from, GError **error);

void somno_recipe_free (SomnoRecipe *self);

/**
 * somno_recipe_select_nights:
 *
 * Takes the nights that lack the method's inputs out of @dataset, each with a warning there. Do
 * this before training or cross-validating.
 *
 * Returns: %FALSE when none is left
 */
gboolean somno_recipe_select_nights (const SomnoRecipe *self, SomnoDataset *dataset,
                                     GError **error);

/**
 * somno_recipe_train:
 * @performance: (nullable): the agreement to record; %NULL measures it on the validation subjects
 *
 * Returns: (transfer full) (nullable): the model
 */
SomnoModel *somno_recipe_train (const SomnoRecipe *self, const SomnoDataset *dataset,
                                const SomnoModelPerformance *performance,
                                const SomnoProgress *progress, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoRecipe, somno_recipe_free)

G_END_DECLS
