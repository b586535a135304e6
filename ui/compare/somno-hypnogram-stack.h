#pragma once

#include <gtk/gtk.h>

#include "core/study/somno-view-state.h"
#include "ui/compare/somno-compared-scorings.h"

G_BEGIN_DECLS

/* The hypnograms of compared scorings on one time axis, each shaded where it leaves the reference,
 * and with its stage for the current epoch at its right. Below them, how divided the votes on each
 * epoch are. A click or a drag goes there. */
#define SOMNO_TYPE_HYPNOGRAM_STACK (somno_hypnogram_stack_get_type ())
G_DECLARE_FINAL_TYPE (SomnoHypnogramStack, somno_hypnogram_stack, SOMNO, HYPNOGRAM_STACK, GtkWidget)

SomnoHypnogramStack *somno_hypnogram_stack_new (SomnoViewState *view_state);

/**
 * somno_hypnogram_stack_set:
 * @compared: (nullable): has a pair
 * @settling: (nullable): a consensus being settled, which comes first and is the reference
 * @stops: (element-type SomnoDispute) (nullable): marked along the time axis
 *
 * Borrows all three until the next call.
 */
void somno_hypnogram_stack_set (SomnoHypnogramStack *self, const SomnoComparedScorings *compared,
                                const SomnoScoring *settling, const GArray *stops);

G_END_DECLS
