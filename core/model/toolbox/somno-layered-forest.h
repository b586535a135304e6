#pragma once

#include "core/learn/somno-learner.h"

G_BEGIN_DECLS

/* Forests in turn, over the 2 to 5 classes of stages: N3, N2 or the rest; of the rest, R or not;
 * and then N1 or W. A class's probability is the product of those of the branches that lead to it.
 */
extern const SomnoLearner somno_learner_layered_forest;

G_END_DECLS
