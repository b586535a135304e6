#pragma once

#include <gtk/gtk.h>

#include "ui/study/somno-document.h"

G_BEGIN_DECLS

/* The apnea minutes over the heart rate, which is tinted by the current minute's relevance, on the
 * lower pane's time axis. A click on a minute offers the "score.minute" actions. It is hidden
 * while there are neither heartbeats nor minutes. */
#define SOMNO_TYPE_HEART_LANE (somno_heart_lane_get_type ())
G_DECLARE_FINAL_TYPE (SomnoHeartLane, somno_heart_lane, SOMNO, HEART_LANE, GtkWidget)

GtkWidget *somno_heart_lane_new (SomnoDocument *document);

/* The minute that the lane frames: the one that holds the middle of the current epoch. */
guint somno_heart_lane_get_minute_at (SomnoViewState *view_state);

G_END_DECLS
