#pragma once

#include "core/training/somno-cross-validation.h"
#include "core/training/somno-experiment.h"

G_BEGIN_DECLS

SomnoResults *somno_experiment_compare_signals (const SomnoExperimentPlan *plan, GError **error);
SomnoResults *somno_experiment_rank_pairs (const SomnoExperimentPlan *plan, GError **error);
SomnoResults *somno_experiment_compare_selections (const SomnoExperimentPlan *plan, GError **error);
SomnoResults *somno_experiment_compare_validations (const SomnoExperimentPlan *plan,
                                                    GError **error);
SomnoResults *somno_experiment_compare_groups (const SomnoExperimentPlan *plan, GError **error);
SomnoResults *somno_experiment_compare_variations (const SomnoExperimentPlan *plan, GError **error);
SomnoResults *somno_experiment_search (const SomnoExperimentPlan *plan, GError **error);

/* Cross-validates the plan's recipe with @changes, which are as in a SomnoVariation. */
SomnoEvaluation *somno_experiment_cross_validate (const SomnoExperimentPlan *plan,
                                                  const char *changes,
                                                  const SomnoProgress *progress, GError **error);

/* The standard deviation of a sample; 0 of one value. */
double somno_deviation_of_runs (const float *values, guint n_runs);

/* Pools @evaluation, which is %NULL if it failed, into @agreement, and its warnings into @results.
 * It takes @evaluation over, and returns whether there was one. */
gboolean somno_results_take_evaluation (SomnoResults *results, SomnoEvaluation *evaluation,
                                        SomnoAgreement *agreement);

G_END_DECLS
