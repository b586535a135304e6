#pragma once

#include "core/measure/patterns/somno-patterns.h"
#include "core/scoring/somno-scoring.h"

G_BEGIN_DECLS

/**
 * somno_evidence_describe:
 * @stage: the stage in question, whose own patterns come first; may be unscored
 *
 * Says what @epoch holds in a scorer's terms, whether or not it speaks for @stage.
 *
 * Returns: (transfer full): translated lines, such as "Spindles at 17 s and 22 s"; possibly none
 */
GStrv somno_evidence_describe (const SomnoPatterns *patterns, SomnoSpan epoch, SomnoStage stage);

typedef enum
{
  SOMNO_EVIDENCE_SHOWS,  /* what the stage is scored by is there */
  SOMNO_EVIDENCE_ALLOWS, /* the stage goes on from the epoch before, or a signal is missing */
  SOMNO_EVIDENCE_CONTRADICTS,
} SomnoEvidenceVerdict;

/**
 * somno_evidence_judge:
 * @before: the stage of the epoch before
 * @objection: (out) (optional) (transfer none): a translated sentence, or %NULL unless it
 * contradicts
 *
 * Sets what an epoch holds against the rule for @stage.
 */
SomnoEvidenceVerdict somno_evidence_judge (const SomnoEpochPatterns *found, SomnoStage stage,
                                           SomnoStage before, const char **objection);

/* Whether @stage is R with twice the night's lowest chin tone or more, or W or N1 with rapid eye
 * movements and the lowest tone. */
gboolean somno_evidence_chin_contradicts (const SomnoPatterns *patterns, SomnoSpan epoch,
                                          SomnoStage stage);

/* The translated rule by which @stage is scored. */
const char *somno_evidence_get_rule (SomnoStage stage);

/* Likewise for an apnea, a hypopnea by @rule, an arousal or a leg movement. */
const char *somno_evidence_get_event_rule (SomnoEventType type, SomnoHypopneaRule rule);

G_END_DECLS
