#pragma once

#include <gtk/gtk.h>

#include "core/measure/patterns/somno-patterns.h"
#include "core/model/somno-explanation.h"
#include "core/study/somno-practice-session.h"

G_BEGIN_DECLS

/**
 * somno_answer_feedback_fill:
 * @patterns: (nullable): the night's
 * @explanation: (nullable): of the model's own stage for the current epoch
 *
 * Replaces what @box holds with the right answer at the session's place, and the grounds for it;
 * with nothing while the answer is not revealed.
 */
void somno_answer_feedback_fill (GtkBox *box, SomnoPracticeSession *session,
                                 const SomnoPatterns *patterns,
                                 const SomnoExplanation *explanation);

G_END_DECLS
