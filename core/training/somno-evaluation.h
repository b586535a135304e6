#pragma once

#include "core/model/somno-model.h"

G_BEGIN_DECLS

/* Predictions set beside the labels of the nights that they were made for. */
typedef struct _SomnoEvaluation SomnoEvaluation;

/* Runs @model over @dataset. A night that it cannot judge is a warning, unless all are. */
SomnoEvaluation *somno_evaluate_model (SomnoModel *model, const SomnoDataset *dataset,
                                       const SomnoProgress *progress, GError **error);

void somno_evaluation_free (SomnoEvaluation *self);

/* Both are over all nights. */
SomnoAgreement somno_evaluation_get_agreement (const SomnoEvaluation *self);
SomnoModelPerformance somno_evaluation_get_performance (const SomnoEvaluation *self);

/* Translated sentences. */
const GPtrArray *somno_evaluation_get_warnings (const SomnoEvaluation *self);

/* Adds the figures for all nights, each cohort and each night to the object that @builder is in. */
void somno_evaluation_add_to_json (const SomnoEvaluation *self, JsonBuilder *builder);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoEvaluation, somno_evaluation_free)

G_END_DECLS
