/* What the pointer does in a pane. */

#include "ui/traces/somno-trace-view-private.h"

#include "core/scoring/somno-event-type.h"

#define EDGE_REACH 5
#define DRAG_THRESHOLD 4
#define GAIN_PER_NOTCH 1.25
#define SHORTEST_EVENT (SOMNO_SECOND / 10)

static gboolean
is_in_rows (SomnoTraceView *self, double x)
{
  SomnoChart chart = somno_trace_view_get_chart (self);

  return somno_trace_view_get_n_rows (self) > 0 && x >= chart.x && x < chart.x + chart.width;
}

/* What goes on for long, or fills the pane, has events marked inside it. */
static gboolean
is_backdrop (const SomnoEvent *event)
{
  return !somno_event_counts (event) || somno_event_type_has (event->type, SOMNO_TRAIT_STATE)
         || *somno_event_type_get_roles (event->type) == SOMNO_ROLE_OTHER;
}

static gboolean
is_on_name (SomnoTraceView *self, double x)
{
  return (self->flags & SOMNO_TRACE_VIEW_ARRANGEABLE) && somno_trace_view_get_n_rows (self) > 0
         && !is_in_rows (self, x);
}

static SomnoDragKind
choose_drag (SomnoTraceView *self, const SomnoEvent *event, double x, double y,
             GdkModifierType modifiers)
{
  SomnoChart chart = somno_trace_view_get_chart (self);
  double left, right;

  if ((self->flags & SOMNO_TRACE_VIEW_ARRANGEABLE)
      && ((modifiers & GDK_CONTROL_MASK) || y < chart.y || y > chart.y + chart.height))
    return SOMNO_DRAG_RANGE;
  if ((self->flags & SOMNO_TRACE_VIEW_RULER) || (modifiers & GDK_SHIFT_MASK))
    return SOMNO_DRAG_MEASURE;
  if (!(self->flags & SOMNO_TRACE_VIEW_EDITABLE))
    return SOMNO_DRAG_NONE;
  if (event == NULL)
    return SOMNO_DRAG_MARK;

  left = somno_chart_x_at (&chart, event->span.start);
  right = somno_chart_x_at (&chart, event->span.end);
  if (somno_event_type_has (event->type, SOMNO_TRAIT_INSTANT) || right - left < 3 * EDGE_REACH)
    return SOMNO_DRAG_MOVE;
  if (x < left + EDGE_REACH)
    return SOMNO_DRAG_START;
  if (x > right - EDGE_REACH)
    return SOMNO_DRAG_END;

  return is_backdrop (event) && event->id != somno_view_state_get_selected (self->view_state)
             ? SOMNO_DRAG_MARK
             : SOMNO_DRAG_MOVE;
}

static GdkModifierType
get_modifiers (gpointer controller)
{
  return gtk_event_controller_get_current_event_state (controller);
}

/* Returns whether there is an event. */
static gboolean
select_at (SomnoTraceView *self, double x, double y)
{
  const SomnoEvent *event = somno_trace_view_event_at (self, x, y);

  if (event != NULL)
    somno_view_state_select (self->view_state, event->id, event->span);
  else
    somno_view_state_unselect (self->view_state);

  return event != NULL;
}

static void
on_drag_begin (GtkGestureDrag *gesture, double x, double y, SomnoTraceView *self)
{
  SomnoChart chart = somno_trace_view_get_chart (self);
  SomnoTime time = somno_chart_time_at (&chart, x);
  const SomnoEvent *event;

  gtk_widget_grab_focus (GTK_WIDGET (self));
  self->drag = (SomnoDrag){ .from = { time, time } };
  if (is_on_name (self, x))
    self->drag = (SomnoDrag){ SOMNO_DRAG_TRACE, .row = somno_trace_view_row_at (self, y) };
  if (!is_in_rows (self, x))
    return;

  event = somno_trace_view_event_at (self, x, y);
  self->drag.kind = choose_drag (self, event, x, y, get_modifiers (gesture));
  self->drag.row = somno_trace_view_row_at (self, y);
  if (event != NULL && self->drag.kind >= SOMNO_DRAG_MOVE)
    {
      self->drag.event_id = event->id;
      self->drag.from = event->span;
    }
}

static SomnoSpan
dragged_span (const SomnoDrag *drag, SomnoTime distance, SomnoSpan limits)
{
  SomnoSpan span = drag->from;
  SomnoTime end = CLAMP (span.end + distance, limits.start, limits.end);
  SomnoTime start = CLAMP (span.start + distance, limits.start, limits.end);

  switch (drag->kind)
    {
    case SOMNO_DRAG_MOVE:
      return (SomnoSpan){ start, start + somno_span_length (span) };
    case SOMNO_DRAG_START:
      return (SomnoSpan){ MIN (start, span.end - SHORTEST_EVENT), span.end };
    case SOMNO_DRAG_END:
      return (SomnoSpan){ span.start, MAX (end, span.start + SHORTEST_EVENT) };
    default:
      return (SomnoSpan){ MIN (span.start, end), MAX (span.start, end) };
    }
}

static void
on_drag_update (GtkGestureDrag *gesture, double dx, double dy, SomnoTraceView *self)
{
  SomnoChart chart = somno_trace_view_get_chart (self);
  SomnoTime distance = somno_chart_time_at (&chart, chart.x + dx) - chart.span.start;

  if (self->drag.kind == SOMNO_DRAG_NONE)
    return;

  self->drag.under_way |= fabs (self->drag.kind == SOMNO_DRAG_TRACE ? dy : dx) > DRAG_THRESHOLD;
  self->drag.span =
      dragged_span (&self->drag, distance, somno_view_state_get_extent (self->view_state));
  if (self->drag.under_way && self->drag.kind == SOMNO_DRAG_RANGE)
    somno_view_state_set_range (self->view_state, self->drag.span);
  gtk_widget_queue_draw (GTK_WIDGET (self));
}

static void
finish_drag (SomnoTraceView *self, const SomnoDrag *drag)
{
  SomnoTraceRow row = self->page->rows[drag->row];

  if (drag->kind >= SOMNO_DRAG_MOVE)
    g_signal_emit_by_name (self, "event-moved", drag->event_id, &drag->span);
  else if (somno_span_length (drag->span) <= 0 || drag->kind == SOMNO_DRAG_RANGE)
    return;
  else if (drag->kind == SOMNO_DRAG_MEASURE)
    g_signal_emit_by_name (self, "measured", row.index, &drag->span);
  else
    {
      SomnoEvent event =
          somno_event_make (somno_event_type_for_role (row.trace.derivation.role), drag->span);

      event.channel = row.trace.derivation.label;
      g_signal_emit_by_name (self, "event-marked", &event);
    }
}

static void
on_drag_end (GtkGestureDrag *gesture, double dx, double dy, SomnoTraceView *self)
{
  SomnoDrag drag = self->drag;
  double x, y;

  self->drag = (SomnoDrag){ 0 };
  gtk_widget_queue_draw (GTK_WIDGET (self));
  if (!gtk_gesture_drag_get_start_point (gesture, &x, &y))
    return;

  if (drag.under_way && drag.kind == SOMNO_DRAG_TRACE)
    g_signal_emit_by_name (self, "trace-dropped", self->page->rows[drag.row].index, y + dy);
  else if (!is_in_rows (self, x))
    return;
  else if (drag.under_way && drag.kind != SOMNO_DRAG_NONE)
    finish_drag (self, &drag);
  else if (!select_at (self, x, y))
    {
      somno_view_state_set_range (self->view_state, (SomnoSpan){ 0 });
      g_signal_emit_by_name (self, "clicked", self->page->rows[drag.row].index, drag.from.start);
    }
}

/* A double click opens the event under it, or else goes to the epoch there. */
static void
on_pressed (GtkGestureClick *gesture, int n_presses, double x, double y, SomnoTraceView *self)
{
  guint button = gtk_gesture_single_get_current_button (GTK_GESTURE_SINGLE (gesture));
  SomnoChart chart = somno_trace_view_get_chart (self);

  if (button == GDK_BUTTON_SECONDARY && is_on_name (self, x))
    g_signal_emit_by_name (self, "trace-menu-requested", x, y,
                           self->page->rows[somno_trace_view_row_at (self, y)].index);
  if (!is_in_rows (self, x))
    return;

  if (button == GDK_BUTTON_SECONDARY)
    {
      if (!somno_span_contains (somno_view_state_get_range (self->view_state),
                                somno_chart_time_at (&chart, x)))
        {
          somno_view_state_set_range (self->view_state, (SomnoSpan){ 0 });
          select_at (self, x, y);
        }
      g_signal_emit_by_name (self, "menu-requested", x, y, somno_chart_time_at (&chart, x));
    }
  else if (button == GDK_BUTTON_PRIMARY && n_presses == 2)
    {
      if (somno_trace_view_event_at (self, x, y) != NULL)
        g_signal_emit_by_name (self, "event-activated");
      else
        somno_view_state_go_to_time (self->view_state, somno_chart_time_at (&chart, x));
    }
}

static void
on_motion (GtkEventControllerMotion *motion, double x, double y, SomnoTraceView *self)
{
  static const char *const cursors[] = {
    [SOMNO_DRAG_MEASURE] = "crosshair", [SOMNO_DRAG_RANGE] = "text",
    [SOMNO_DRAG_TRACE] = "grab",        [SOMNO_DRAG_MOVE] = "grab",
    [SOMNO_DRAG_START] = "col-resize",  [SOMNO_DRAG_END] = "col-resize",
  };
  SomnoDragKind kind = self->drag.kind;

  if (kind == SOMNO_DRAG_NONE && is_in_rows (self, x))
    kind = choose_drag (self, somno_trace_view_event_at (self, x, y), x, y, get_modifiers (motion));
  else if (kind == SOMNO_DRAG_NONE && is_on_name (self, x))
    kind = SOMNO_DRAG_TRACE;

  self->hovered = TRUE;
  self->pointer_x = x;
  self->pointer_y = y;
  gtk_widget_set_cursor_from_name (GTK_WIDGET (self), cursors[kind]);
  gtk_widget_queue_draw (GTK_WIDGET (self));
}

static void
on_leave (GtkEventControllerMotion *motion, SomnoTraceView *self)
{
  self->hovered = FALSE;
  gtk_widget_queue_draw (GTK_WIDGET (self));
}

static gboolean
on_scroll (GtkEventControllerScroll *scroll, double dx, double dy, SomnoTraceView *self)
{
  if (!(get_modifiers (scroll) & GDK_CONTROL_MASK) || somno_trace_view_get_n_rows (self) == 0)
    return GDK_EVENT_PROPAGATE;

  g_signal_emit_by_name (self, "gain-changed",
                         self->page->rows[somno_trace_view_row_at (self, self->pointer_y)].index,
                         pow (GAIN_PER_NOTCH, -dy));
  return GDK_EVENT_STOP;
}

void
somno_trace_view_add_gestures (SomnoTraceView *self)
{
  GtkWidget *widget = GTK_WIDGET (self);
  GtkGesture *drag = gtk_gesture_drag_new ();
  GtkGesture *click = gtk_gesture_click_new ();
  GtkEventController *motion = gtk_event_controller_motion_new ();
  GtkEventController *scroll = gtk_event_controller_scroll_new (
      GTK_EVENT_CONTROLLER_SCROLL_VERTICAL | GTK_EVENT_CONTROLLER_SCROLL_DISCRETE);

  g_signal_connect (drag, "drag-begin", G_CALLBACK (on_drag_begin), self);
  g_signal_connect (drag, "drag-update", G_CALLBACK (on_drag_update), self);
  g_signal_connect (drag, "drag-end", G_CALLBACK (on_drag_end), self);
  gtk_widget_add_controller (widget, GTK_EVENT_CONTROLLER (drag));

  gtk_gesture_single_set_button (GTK_GESTURE_SINGLE (click), 0);
  g_signal_connect (click, "pressed", G_CALLBACK (on_pressed), self);
  gtk_widget_add_controller (widget, GTK_EVENT_CONTROLLER (click));

  g_signal_connect (motion, "motion", G_CALLBACK (on_motion), self);
  g_signal_connect (motion, "leave", G_CALLBACK (on_leave), self);
  gtk_widget_add_controller (widget, motion);

  g_signal_connect (scroll, "scroll", G_CALLBACK (on_scroll), self);
  gtk_widget_add_controller (widget, scroll);
}
