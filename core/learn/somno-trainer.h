#pragma once

#include "core/base/somno-progress.h"
#include "core/learn/somno-training.h"

G_BEGIN_DECLS

/**
 * somno_network_train:
 * @validation: (nullable): examples of other subjects, for the curve, plateaus and early stopping
 *
 * Trains the blocks that are not frozen, from their present weights, on the sum of the heads'
 * losses.
 *
 * Returns: %FALSE if it failed or was cancelled, which leaves the weights half-trained
 */
gboolean somno_network_train (SomnoNetwork *network, const SomnoTraining *training,
                              const SomnoExamples *examples, const SomnoExamples *validation,
                              const SomnoProgress *progress, GError **error);

G_END_DECLS
