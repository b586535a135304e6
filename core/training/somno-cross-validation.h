#pragma once

#include "core/training/somno-evaluation.h"
#include "core/training/somno-recipe.h"

G_BEGIN_DECLS

/* Trains @n_folds models, and runs each over the fold that it did not learn from. */
SomnoEvaluation *somno_cross_validate (const SomnoRecipe *recipe, const SomnoDataset *dataset,
                                       SomnoSplit split, guint n_folds,
                                       const SomnoProgress *progress, GError **error);

G_END_DECLS
