/* Rounds of epochs for a beginner, in steps from the clearest to those on which experts differ. */

#pragma once

#include "core/measure/patterns/somno-patterns.h"
#include "core/practice/somno-consensus.h"
#include "core/practice/somno-practice.h"

G_BEGIN_DECLS

#define SOMNO_COURSE_EPOCHS 15

/* The right answers in a round that lead to the next step. */
#define SOMNO_COURSE_PASS_PCT 80

typedef enum
{
  SOMNO_COURSE_LANDMARKS, /* W, N2 and N3, each with what it is scored by */
  SOMNO_COURSE_ALL_STAGES,
  SOMNO_COURSE_CONTINUATION,
  SOMNO_COURSE_CHANGES,
  SOMNO_COURSE_BORDERLINE,
  SOMNO_N_COURSE_STEPS
} SomnoCourseStep;

/* The step that a trainee's @history leads to; %SOMNO_N_COURSE_STEPS once all are passed. */
SomnoCourseStep somno_course_get_step (const GPtrArray *history);

/* Returns: (transfer full): such as "Step 2 of 5: all five stages, clear" */
char *somno_course_step_describe (SomnoCourseStep step);

/**
 * somno_course_draw:
 * @round: a practice with no questions yet
 * @patterns: (nullable): the night's
 * @experts: everyone who scored the night
 *
 * Takes the epochs of @step from each stage alike. Where the night has too few, those of the
 * nearest steps fill the round. The easier ones come first.
 */
gboolean somno_course_draw (SomnoPractice *round, SomnoCourseStep step,
                            const SomnoScoring *reference, const SomnoPatterns *patterns,
                            SomnoPanel experts, GRand *rand, GError **error);

G_END_DECLS
