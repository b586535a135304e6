#pragma once

#include "core/measure/patterns/somno-patterns.h"
#include "core/measure/somno-quality.h"
#include "core/model/somno-model.h"
#include "core/scoring/somno-review.h"

G_BEGIN_DECLS

/**
 * somno_doubts_find:
 *
 * What the signals and the model have against each proposed stage, for somno_review_new(). Each of
 * @quality, @patterns and @explainer may be %NULL while it is not known.
 *
 * Returns: (transfer full): the reasons for each epoch of @scoring
 */
SomnoReviewReasons *somno_doubts_find (const SomnoScoring *scoring, const SomnoQuality *quality,
                                       const SomnoPatterns *patterns, SomnoExplainer *explainer);

G_END_DECLS
