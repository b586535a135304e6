#pragma once

#include "core/scoring/somno-review-pass.h"
#include "core/scoring/somno-review.h"

G_BEGIN_DECLS

typedef struct
{
  gboolean applies; /* the study has such labels, or they were looked for */
  guint n_undecided;
  double seen_share; /* of the time between the lights, from 0 to 1 */
} SomnoPassProgress;

/* What is left of a technologist's work on a study. */
typedef struct
{
  gboolean has_lights; /* off and on, and neither is a mere proposal */
  SomnoPassProgress passes[SOMNO_N_PASSES];
  guint n_findings;  /* undecided, and of no pass, such as an asystole */
  guint n_undecided; /* those and the passes' */
} SomnoChecklist;

/* @extent is the recording's, and @seen may be %NULL. */
SomnoChecklist somno_checklist_make (const SomnoScoring *scoring, SomnoSpan extent,
                                     const SomnoSeen *seen);

/* The first pass after @after, going round, in which proposals are left; %SOMNO_N_PASSES when there
 * is none. That value as @after starts from the first. */
SomnoReviewPass somno_checklist_get_next (const SomnoChecklist *self, SomnoReviewPass after);

/* Returns: (transfer full) (nullable): what handing the study over would leave undone, in
 *   translated sentences */
char *somno_checklist_describe_rest (const SomnoChecklist *self);

/* Takes out of @review the items that are not of @passes. */
void somno_review_keep_passes (SomnoReview *review, const SomnoScoring *scoring,
                               SomnoReviewPasses passes);

/**
 * somno_scoring_find_undecided:
 * @after: (nullable): the event to go on from; %NULL begins with the night
 *
 * Goes round at the end of the night, and passes over near misses.
 *
 * Returns: (nullable): the next proposed event of @families other than @after
 */
const SomnoEvent *somno_scoring_find_undecided (const SomnoScoring *self, SomnoEventFamily families,
                                                const SomnoEvent *after);

G_END_DECLS
