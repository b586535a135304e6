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

/* Pools @evaluation, which is %NULL if it failed, into @agreement, and its warnings into @results.
 * It takes @evaluation over, and returns whether there was one. */
gboolean somno_results_take_evaluation (SomnoResults *results, SomnoEvaluation *evaluation,
                                        SomnoAgreement *agreement);

G_END_DECLS
