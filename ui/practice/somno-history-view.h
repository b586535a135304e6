#pragma once

#include <gtk/gtk.h>

G_BEGIN_DECLS

/* One trainee's progress: a chart over time, the figures by stage, and the list of what they did,
 * whose rows activate "practice.show-result". A paused exam is left out of all of it.
 *
 * Its property "history" takes an array of SomnoPractice, the oldest first. */
#define SOMNO_TYPE_HISTORY_VIEW (somno_history_view_get_type ())
G_DECLARE_FINAL_TYPE (SomnoHistoryView, somno_history_view, SOMNO, HISTORY_VIEW, GtkBox)

G_END_DECLS
