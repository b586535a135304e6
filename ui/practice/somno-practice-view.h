#pragma once

#include <gtk/gtk.h>

#include "core/study/somno-practice-session.h"

G_BEGIN_DECLS

/* Where a session is worked: the traces, the keys and buttons to answer with, and the feedback.
 * For an exam under way it makes none of the parts that could give an answer away. */
#define SOMNO_TYPE_PRACTICE_VIEW (somno_practice_view_get_type ())
G_DECLARE_FINAL_TYPE (SomnoPracticeView, somno_practice_view, SOMNO, PRACTICE_VIEW, GtkBox)

GtkWidget *somno_practice_view_new (SomnoPracticeSession *session);

SomnoPracticeSession *somno_practice_view_get_session (SomnoPracticeView *self);

G_END_DECLS
