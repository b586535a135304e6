/* The trials of a daytime test, as a scoring's lights marks give them. */

#pragma once

#include "core/scoring/somno-scoring.h"

G_BEGIN_DECLS

/* The longest trial lasts 40 min, and the lights may go on late. */
#define SOMNO_LONGEST_TRIAL SOMNO_HOUR

/* Whether two marks of a single kind stand for the same moment, so that one replaces the other.
 * Lights that are switched the other way between them make them marks of different trials. */
gboolean somno_marks_are_rivals (const SomnoScoring *scoring, const SomnoEvent *first,
                                 const SomnoEvent *second);

/* Returns: (transfer full) (element-type SomnoSpan): each stretch from lights off to lights on. One
 *   whose lights are not marked on runs to the next lights off, or to @end. */
GArray *somno_trials_find (const SomnoScoring *scoring, SomnoTime end);

/* The onset of the first epoch of @trial that is one of @stages, a bit for each; or -1. An epoch is
 * part of a trial when its middle is, and one that began before lights off starts with them. */
SomnoTime somno_trial_find_stage (const SomnoScoring *scoring, SomnoSpan trial, guint stages);

#define SOMNO_STAGES_OF_SLEEP                                                                      \
  (1u << SOMNO_STAGE_N1 | 1u << SOMNO_STAGE_N2 | 1u << SOMNO_STAGE_N3 | 1u << SOMNO_STAGE_R)

G_END_DECLS
