/* What a training will take: defaults in proportion to the data, time and memory. */

#pragma once

#include "core/training/somno-recipe.h"

G_BEGIN_DECLS

/**
 * somno_budget_suit_data:
 *
 * The papers' networks are sized for hundreds of nights. For fewer, this fills the settings that
 * were left open with a narrower network, smaller batches and fewer rounds.
 *
 * Returns: (transfer full) (nullable): a sentence on what was chosen, if anything
 */
char *somno_budget_suit_data (SomnoRecipe *recipe, const SomnoDataset *dataset);

typedef struct
{
  double time_s;
  guint64 n_bytes;
} SomnoBudget;

/* Estimates one training on all of @dataset, from a trial of a second or two. */
gboolean somno_budget_estimate (const SomnoRecipe *recipe, const SomnoDataset *dataset,
                                SomnoBudget *budget, GError **error);

/* Returns: (transfer full): such as "About 4 minutes and 200 MB of memory" */
char *somno_budget_describe (const SomnoBudget *self);

/* The estimate at first, and more and more the pace so far as @fraction goes from 0 to 1. */
double somno_budget_get_left_s (const SomnoBudget *self, double elapsed_s, double fraction);

/* Returns: (transfer full): that time, such as "About 4 minutes left" */
char *somno_budget_describe_left (const SomnoBudget *self, double elapsed_s, double fraction);

G_END_DECLS
