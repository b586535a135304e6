#include "core/study/somno-doubts.h"

#include "core/measure/patterns/somno-evidence.h"

static SomnoReviewReasons
find_dissent (const SomnoPrediction *prediction, guint epoch)
{
  SomnoDissent dissent =
      prediction != NULL && prediction->dissent != NULL && epoch < prediction->n_steps
          ? prediction->dissent[epoch]
          : 0;

  return (dissent & SOMNO_DISSENT_CHANNEL ? SOMNO_REVIEW_CHANNELS_DISAGREE : 0)
         | (dissent & SOMNO_DISSENT_MEMBER ? SOMNO_REVIEW_NETWORKS_DISAGREE : 0);
}

SomnoReviewReasons *
somno_doubts_find (const SomnoScoring *scoring, const SomnoQuality *quality,
                   const SomnoPatterns *patterns, SomnoExplainer *explainer)
{
  const SomnoPrediction *prediction =
      explainer != NULL ? somno_explainer_get_prediction (explainer) : NULL;
  SomnoReviewReasons *doubts = g_new0 (SomnoReviewReasons, scoring->epochs->len);

  for (guint i = 0; i < scoring->epochs->len; i++)
    {
      const SomnoEpoch *epoch = somno_scoring_get_epoch (scoring, i);

      if (quality != NULL && somno_quality_is_poor (quality, i))
        doubts[i] |= SOMNO_REVIEW_POOR_SIGNAL;
      if (epoch->state != SOMNO_LABEL_PROPOSED || epoch->proposed == SOMNO_STAGE_UNSCORED)
        continue;

      doubts[i] |= find_dissent (prediction, i);
      if (patterns != NULL
          && somno_evidence_chin_contradicts (patterns, somno_scoring_get_epoch_span (scoring, i),
                                              epoch->stage))
        doubts[i] |= SOMNO_REVIEW_CHIN_TONE;
    }

  return doubts;
}
