#pragma once

#include "core/model/networks/somno-network-model.h"

G_BEGIN_DECLS

/* The examples that a network learns from and is validated on, with the remedy for rare classes
 * that the setting "imbalance" names. */
typedef struct _SomnoExamplePool SomnoExamplePool;

/* @model and @request outlive the pool. */
SomnoExamplePool *somno_example_pool_new (const SomnoNetworkModel *model,
                                          const SomnoTrainingRequest *request,
                                          const SomnoProgress *progress, GError **error);
void somno_example_pool_free (SomnoExamplePool *self);

/* Labels follow the heads of whichever network the model has at the time. */
SomnoExamples somno_example_pool_get_training (SomnoExamplePool *self);
SomnoExamples somno_example_pool_get_validation (SomnoExamplePool *self);

/* Returns: (transfer none) (nullable): the class weights for that network's @head */
const float *somno_example_pool_weigh_classes (SomnoExamplePool *self, guint head);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoExamplePool, somno_example_pool_free)

G_END_DECLS
