#pragma once

#include "core/recording/somno-montage.h"

G_BEGIN_DECLS

/* As a page length: everything there is. */
#define SOMNO_WHOLE_NIGHT ((SomnoTime) 0)

#define SOMNO_NO_CURSOR G_MININT64

/* Where in the night the user is: the time that each pane shows, the epoch being scored and the
 * selected event. Every chart observes it.
 *
 * Properties: "epoch", "upper-page-length", "lower-page-length", and read-only "selected", "cursor"
 * and "has-range", which is notified for any change of the range. The
 * signal "moved" comes once for any change of the spans or the epoch. */
#define SOMNO_TYPE_VIEW_STATE (somno_view_state_get_type ())
G_DECLARE_FINAL_TYPE (SomnoViewState, somno_view_state, SOMNO, VIEW_STATE, GObject)

/**
 * somno_view_state_new:
 * @extent: the time that can be visited
 * @origin: the onset of epoch 0
 * @start_clock: the time of day at time 0, or %SOMNO_CLOCK_UNKNOWN to show elapsed time
 */
SomnoViewState *somno_view_state_new (SomnoSpan extent, SomnoTime origin, SomnoTime start_clock);

void somno_view_state_set_extent (SomnoViewState *self, SomnoSpan extent, SomnoTime origin);
SomnoSpan somno_view_state_get_extent (SomnoViewState *self);
SomnoTime somno_view_state_get_start_clock (SomnoViewState *self);

/* The lower pane keeps what the upper one is about in its middle. */
SomnoSpan somno_view_state_get_span (SomnoViewState *self, SomnoPane pane);
void somno_view_state_set_page_length (SomnoViewState *self, SomnoPane pane, SomnoTime length);

/* Epochs count from 0. */
guint somno_view_state_get_epoch (SomnoViewState *self);
guint somno_view_state_get_last_epoch (SomnoViewState *self);
SomnoSpan somno_view_state_get_epoch_span (SomnoViewState *self);

/* Each stops at the ends of the extent. */
void somno_view_state_go_to_epoch (SomnoViewState *self, gint64 epoch);
void somno_view_state_go_to_time (SomnoViewState *self, SomnoTime time);
void somno_view_state_scroll_by (SomnoViewState *self, SomnoTime distance);

/* Goes to the epoch of @time, with that time in the middle of @pane. */
void somno_view_state_centre (SomnoViewState *self, SomnoPane pane, SomnoTime time);

/**
 * somno_view_state_go_to_typed:
 * @text: an epoch's number from 1, such as "412", or a clock time, such as "2:41" or "02:41:30"
 *
 * Returns: %FALSE, without moving, when @text is neither or lies outside the night
 */
gboolean somno_view_state_go_to_typed (SomnoViewState *self, const char *text);

/* Moves by epochs, or by pages where those are shorter. */
void somno_view_state_step (SomnoViewState *self, int n_steps);

/* Moves by pages of @pane. */
void somno_view_state_turn_page (SomnoViewState *self, SomnoPane pane, int n_pages);

/* The id of the selected event, or 0. Moving until it is off both pages lets go of it. */
gint64 somno_view_state_get_selected (SomnoViewState *self);
void somno_view_state_select (SomnoViewState *self, gint64 event_id, SomnoSpan span);
void somno_view_state_unselect (SomnoViewState *self);

/* The selected stretch of time; empty when there is none. Selecting a range lets go of the event,
 * and the other way round. Its ends may be given in either order. */
SomnoSpan somno_view_state_get_range (SomnoViewState *self);
void somno_view_state_set_range (SomnoViewState *self, SomnoSpan range);

/* Moves by @n_epochs, and takes the nearer end of the range along, or begins one. */
void somno_view_state_extend_range (SomnoViewState *self, int n_epochs);

/* The moment that the video shows, or %SOMNO_NO_CURSOR. */
SomnoTime somno_view_state_get_cursor (SomnoViewState *self);
void somno_view_state_set_cursor (SomnoViewState *self, SomnoTime time);

G_END_DECLS
