#pragma once

#include <gtk/gtk.h>

#include "core/study/somno-compare-session.h"

G_BEGIN_DECLS

/* The hypnograms of compared scorings on one time axis, each shaded where it leaves the reference,
 * and with its stage for the current epoch at its right. Below them, how divided the votes on each
 * epoch are. A click or a drag goes there. */
#define SOMNO_TYPE_HYPNOGRAM_STACK (somno_hypnogram_stack_get_type ())
G_DECLARE_FINAL_TYPE (SomnoHypnogramStack, somno_hypnogram_stack, SOMNO, HYPNOGRAM_STACK, GtkWidget)

/* A consensus that is being settled comes first, and is the reference. */
GtkWidget *somno_hypnogram_stack_new (SomnoCompareSession *session);

G_END_DECLS
