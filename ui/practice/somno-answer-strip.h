#pragma once

#include <gtk/gtk.h>

#include "core/study/somno-practice-session.h"

G_BEGIN_DECLS

/* The trainee's own stages and events so far, as a hypnogram; a click goes there. Wrong stages are
 * marked, but never in an exam that is under way. */
GtkWidget *somno_answer_strip_new (SomnoPracticeSession *session);

G_END_DECLS
