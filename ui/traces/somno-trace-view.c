#include "ui/traces/somno-trace-view-private.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "core/base/somno-task.h"

#define MIN_ROW_HEIGHT 16
#define MIN_PLOT_WIDTH 200

G_DEFINE_FINAL_TYPE (SomnoTraceView, somno_trace_view, GTK_TYPE_WIDGET)

SomnoChart
somno_trace_view_get_chart (SomnoTraceView *self)
{
  SomnoChart chart = somno_canvas_get_chart (
      GTK_WIDGET (self), somno_view_state_get_span (self->view_state, self->pane));

  chart.y = SOMNO_ROWS_TOP;
  chart.height = MAX (chart.height - SOMNO_ROWS_TOP - SOMNO_TIME_AXIS_HEIGHT, 1);
  return chart;
}

guint
somno_trace_view_row_at (SomnoTraceView *self, double y)
{
  SomnoChart chart = somno_trace_view_get_chart (self);
  double row = (y - chart.y) / chart.height * self->page->n_rows;

  return (guint) CLAMP (row, 0, self->page->n_rows - 1);
}

guint
somno_trace_view_gap_at (SomnoTraceView *self, double y)
{
  SomnoChart chart = somno_trace_view_get_chart (self);
  double gap = round ((y - chart.y) / chart.height * self->page->n_rows);

  return (guint) CLAMP (gap, 0, self->page->n_rows);
}

graphene_rect_t
somno_trace_view_get_row_box (SomnoTraceView *self, guint row, SomnoSpan span)
{
  SomnoChart chart = somno_trace_view_get_chart (self);

  return somno_canvas_get_box (&chart, span, somno_trace_page_get_row_top (self->page, &chart, row),
                               chart.height / self->page->n_rows);
}

static void
redraw_traces (SomnoTraceView *self)
{
  self->stale = TRUE;
  gtk_widget_queue_draw (GTK_WIDGET (self));
}

static void
redraw_all (GtkWidget *widget)
{
  SomnoTraceView *self = SOMNO_TRACE_VIEW (widget);

  g_clear_pointer (&self->margins, cairo_surface_destroy);
  redraw_traces (self);
}

static void
somno_trace_view_snapshot (GtkWidget *widget, GtkSnapshot *snapshot)
{
  SomnoTraceView *self = SOMNO_TRACE_VIEW (widget);

  if (somno_trace_view_get_n_rows (self) == 0)
    return;

  somno_trace_view_snapshot_picture (self, snapshot);
  somno_trace_view_snapshot_aids (self, snapshot);
  somno_trace_view_snapshot_relations (self, snapshot);
  somno_trace_view_snapshot_events (self, snapshot);
  somno_trace_view_snapshot_pointer (self, snapshot);
  somno_trace_view_snapshot_labels (self, snapshot);
}

static void
somno_trace_view_measure (GtkWidget *widget, GtkOrientation orientation, int for_size, int *minimum,
                          int *natural, int *minimum_baseline, int *natural_baseline)
{
  int n_rows = (int) somno_trace_view_get_n_rows (SOMNO_TRACE_VIEW (widget));

  *minimum = *natural = orientation == GTK_ORIENTATION_HORIZONTAL
                            ? SOMNO_MARGIN_LEFT + MIN_PLOT_WIDTH + SOMNO_MARGIN_RIGHT
                            : SOMNO_ROWS_TOP + n_rows * MIN_ROW_HEIGHT + SOMNO_TIME_AXIS_HEIGHT;
}

static void
on_moved (SomnoTraceView *self)
{
  SomnoSpan span = somno_view_state_get_span (self->view_state, self->pane);

  if (span.start != self->picture_span.start || span.end != self->picture_span.end)
    self->stale = TRUE;
  gtk_widget_queue_draw (GTK_WIDGET (self));
}

static void
forget_relations (SomnoTraceView *self)
{
  g_clear_pointer (&self->links, g_array_unref);
  g_clear_pointer (&self->plms, g_array_unref);
}

static void
on_notify (GtkWidget *widget, GParamSpec *property)
{
  if (g_str_equal (property->name, "flags"))
    redraw_traces (SOMNO_TRACE_VIEW (widget));
  else if (property->owner_type == SOMNO_TYPE_TRACE_VIEW)
    gtk_widget_queue_draw (widget);
}

static void
somno_trace_view_constructed (GObject *object)
{
  SomnoTraceView *self = SOMNO_TRACE_VIEW (object);

  G_OBJECT_CLASS (somno_trace_view_parent_class)->constructed (object);
  gtk_accessible_update_property (
      GTK_ACCESSIBLE (self), GTK_ACCESSIBLE_PROPERTY_LABEL,
      self->pane == SOMNO_PANE_UPPER ? _ ("Upper traces") : _ ("Lower traces"), -1);
  somno_canvas_add_scrolling (GTK_WIDGET (self), self->view_state, self->pane);
  g_signal_connect (self, "notify", G_CALLBACK (on_notify), NULL);
  g_signal_connect (self, "notify::scoring", G_CALLBACK (forget_relations), NULL);
  g_signal_connect_object (self->view_state, "moved", G_CALLBACK (on_moved), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (self->view_state, "notify", G_CALLBACK (gtk_widget_queue_draw), self,
                           G_CONNECT_SWAPPED);
}

static void
somno_trace_view_dispose (GObject *object)
{
  SomnoTraceView *self = SOMNO_TRACE_VIEW (object);

  somno_cancellable_clear (&self->drawing);
  g_clear_handle_id (&self->reading_ahead, g_source_remove);
  g_clear_pointer (&self->page, somno_trace_page_free);
  g_clear_pointer (&self->montage, g_array_unref);
  g_clear_pointer (&self->margins, cairo_surface_destroy);
  forget_relations (self);
  g_clear_object (&self->picture);
  g_clear_object (&self->recording);
  g_clear_object (&self->view_state);

  G_OBJECT_CLASS (somno_trace_view_parent_class)->dispose (object);
}

static void
somno_trace_view_class_init (SomnoTraceViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);
  GType type = G_TYPE_FROM_CLASS (klass);

  G_OBJECT_CLASS (klass)->constructed = somno_trace_view_constructed;
  G_OBJECT_CLASS (klass)->dispose = somno_trace_view_dispose;
  widget_class->snapshot = somno_trace_view_snapshot;
  widget_class->measure = somno_trace_view_measure;
  SOMNO_FIELD_PROPERTY (klass, SomnoTraceView, view_state, SOMNO_TYPE_VIEW_STATE,
                        G_PARAM_CONSTRUCT_ONLY);
  SOMNO_FIELD_PROPERTY (klass, SomnoTraceView, pane, G_TYPE_UINT, G_PARAM_CONSTRUCT_ONLY);
  SOMNO_FIELD_PROPERTY (klass, SomnoTraceView, flags, G_TYPE_UINT, 0);
  SOMNO_FIELD_PROPERTY (klass, SomnoTraceView, scoring, G_TYPE_POINTER, 0);
  SOMNO_FIELD_PROPERTY (klass, SomnoTraceView, reference, G_TYPE_POINTER, 0);
  SOMNO_FIELD_PROPERTY (klass, SomnoTraceView, patterns, G_TYPE_POINTER, 0);
  SOMNO_FIELD_PROPERTY (klass, SomnoTraceView, tint, G_TYPE_POINTER, 0);
  SOMNO_FIELD_PROPERTY (klass, SomnoTraceView, custom_types, G_TYPE_POINTER, 0);
  gtk_widget_class_set_accessible_role (widget_class, GTK_ACCESSIBLE_ROLE_IMG);

  g_signal_new ("event-marked", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
                G_TYPE_POINTER);
  g_signal_new ("event-moved", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 2,
                G_TYPE_INT64, G_TYPE_POINTER);
  g_signal_new ("event-activated", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  g_signal_new ("measured", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 2,
                G_TYPE_UINT, G_TYPE_POINTER);
  g_signal_new ("gain-changed", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 2,
                G_TYPE_UINT, G_TYPE_DOUBLE);
  g_signal_new ("clicked", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 2,
                G_TYPE_UINT, G_TYPE_INT64);
  g_signal_new ("trace-dropped", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 2,
                G_TYPE_UINT, G_TYPE_DOUBLE);
  g_signal_new ("trace-menu-requested", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
                3, G_TYPE_DOUBLE, G_TYPE_DOUBLE, G_TYPE_UINT);
  g_signal_new ("menu-requested", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 3,
                G_TYPE_DOUBLE, G_TYPE_DOUBLE, G_TYPE_INT64);
}

static void
somno_trace_view_init (SomnoTraceView *self)
{
  gtk_widget_set_focusable (GTK_WIDGET (self), TRUE);
  gtk_widget_set_overflow (GTK_WIDGET (self), GTK_OVERFLOW_HIDDEN);
  somno_canvas_watch_style (GTK_WIDGET (self), redraw_all);
  somno_trace_view_add_gestures (self);
}

static void
describe (SomnoTraceView *self)
{
  g_autoptr (GString) names = g_string_new (NULL);

  for (guint row = 0; row < self->page->n_rows; row++)
    g_string_append_printf (names, "%s%s", row > 0 ? ", " : "",
                            self->page->rows[row].trace.derivation.label);
  gtk_accessible_update_property (GTK_ACCESSIBLE (self), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                  names->str, -1);
}

void
somno_trace_view_set_signals (SomnoTraceView *self, SomnoRecording *recording, GArray *montage)
{
  g_set_object (&self->recording, recording);
  g_clear_pointer (&self->montage, g_array_unref);
  g_clear_pointer (&self->page, somno_trace_page_free);
  self->montage = g_array_copy (montage);
  self->page = somno_trace_page_new (recording, montage, self->pane);
  if (self->drag.row >= self->page->n_rows)
    self->drag = (SomnoDrag){ 0 };

  redraw_all (GTK_WIDGET (self));
  gtk_widget_queue_resize (GTK_WIDGET (self));
  describe (self);
}

guint
somno_trace_view_get_n_rows (SomnoTraceView *self)
{
  return self->page != NULL ? self->page->n_rows : 0;
}

void
somno_trace_view_set_measured (SomnoTraceView *self, guint trace, GArray *spans)
{
  self->measured_trace = trace;
  self->measured = spans;
  gtk_widget_queue_draw (GTK_WIDGET (self));
}

guint
somno_trace_view_get_place_at (SomnoTraceView *self, double y)
{
  guint gap = somno_trace_view_gap_at (self, y);

  return gap < self->page->n_rows ? self->page->rows[gap].index
                                  : self->page->rows[gap - 1].index + 1;
}

double
somno_trace_view_get_sensitivity (SomnoTraceView *self, guint trace)
{
  SomnoChart chart = somno_trace_view_get_chart (self);

  for (guint row = 0; row < somno_trace_view_get_n_rows (self); row++)
    if (self->page->rows[row].index == trace)
      return somno_trace_page_get_sensitivity (self->page, &chart, row, self->recording);

  return NAN;
}
