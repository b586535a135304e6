/* The picture of a pane: its grid, traces and margins. A short page is drawn within the frame that
 * shows it, and a long one on another thread. */

#include "ui/traces/somno-trace-view-private.h"

#include <glib/gi18n.h>

#include "core/base/somno-task.h"

/* About as many as can be read, filtered and drawn in one frame. */
#define MOST_SAMPLES_IN_A_FRAME 1500000

#define GUIDE_UV 37.5

typedef struct
{
  SomnoChart chart;
  int width, height, scale;
  SomnoTime start_clock;
  gboolean guides;
  SomnoRecording *recording;
  SomnoTracePage *page;
  cairo_surface_t *margins;
} Job;

/* Seconds are ruled on pages that stages are scored from. */
static void
draw_grid (const Job *job)
{
  const SomnoChart *chart = &job->chart;
  SomnoTime tick;

  if (somno_chart_get_ticks (chart, job->start_clock, 20, &tick) == SOMNO_SECOND)
    {
      for (; tick < chart->span.end; tick += SOMNO_SECOND)
        cairo_rectangle (chart->cr, floor (somno_chart_x_at (chart, tick)), chart->y, 1,
                         chart->height);
      somno_set_source_color (
          chart->cr, somno_color_mix (chart->palette->background, chart->palette->grid, 0.45), 1);
      cairo_fill (chart->cr);
    }

  somno_draw_time_grid (chart, job->start_clock);
}

static void
draw_guides (const Job *job)
{
  const SomnoChart *chart = &job->chart;

  for (guint row = 0; row < job->page->n_rows; row++)
    if (job->page->rows[row].trace.derivation.role == SOMNO_ROLE_EEG)
      for (int side = -1; side <= 1; side += 2)
        cairo_rectangle (chart->cr, chart->x,
                         floor (somno_trace_page_y_at (job->page, chart, row, side * GUIDE_UV)),
                         chart->width, 1);

  somno_set_source_color (chart->cr, chart->palette->accent, 0.3);
  cairo_fill (chart->cr);
}

static void
draw_gaps (const Job *job)
{
  const SomnoChart *chart = &job->chart;
  guint n_segments;
  const SomnoSpan *segments = somno_recording_get_segments (job->recording, &n_segments);

  for (guint i = 0; i < n_segments; i++)
    {
      SomnoSpan gap = { segments[i].end, i + 1 < n_segments ? segments[i + 1].start : G_MAXINT64 };
      graphene_rect_t box;

      if (somno_span_overlap (gap, chart->span) == 0)
        continue;

      box = somno_canvas_get_box (chart, gap, chart->y, chart->height);
      somno_chart_add_box (chart, gap, chart->y, chart->height);
      somno_set_source_color (chart->cr, chart->palette->grid, 0.5);
      cairo_fill (chart->cr);
      if (box.size.width > 12 * chart->font_size)
        somno_chart_draw_text (chart, box.origin.x + box.size.width / 2,
                               chart->y + chart->height / 2, PANGO_ALIGN_CENTER,
                               chart->palette->dim_text, _ ("Not recorded"));
    }
}

static void
paint_margins (Job *job)
{
  const SomnoChart *chart = &job->chart;

  if (job->margins == NULL)
    {
      SomnoChart margins = *chart;

      /* Both margins side by side, with nothing between them. */
      margins.width = 0;
      somno_canvas_begin (&margins, SOMNO_MARGIN_LEFT + SOMNO_MARGIN_RIGHT, job->height,
                          job->scale);
      somno_trace_page_draw_margins (job->page, &margins, job->recording);
      job->margins = cairo_surface_reference (cairo_get_target (margins.cr));
      cairo_destroy (margins.cr);
    }

  cairo_set_source_surface (chart->cr, job->margins, 0, 0);
  cairo_rectangle (chart->cr, 0, 0, SOMNO_MARGIN_LEFT, job->height);
  cairo_fill (chart->cr);
  cairo_set_source_surface (chart->cr, job->margins, chart->width, 0);
  cairo_rectangle (chart->cr, chart->x + chart->width, 0, SOMNO_MARGIN_RIGHT, job->height);
  cairo_fill (chart->cr);
}

/* The reader's own error is not shown: it names the file, and Practice hides the patient. */
static GdkTexture *
draw_picture (Job *job, GCancellable *cancellable)
{
  SomnoChart *chart = &job->chart;
  g_autoptr (GError) error = NULL;
  SomnoChart axis;

  somno_canvas_begin (chart, job->width, job->height, job->scale);
  paint_margins (job);
  draw_grid (job);
  draw_gaps (job);
  if (job->guides)
    draw_guides (job);

  if (!somno_trace_page_draw (job->page, chart, cancellable, &error))
    somno_chart_draw_text (
        chart, chart->x + chart->width / 2, chart->y + chart->height / 2, PANGO_ALIGN_CENTER,
        chart->palette->hues[SOMNO_HUE_VERMILION],
        g_error_matches (error, G_IO_ERROR, G_IO_ERROR_WRONG_ETAG)
            ? _ ("The recording’s file has been overwritten. Nothing more is read from it.")
            : _ ("The recording cannot be read. Its file may have been overwritten or cut short."));

  axis = *chart;
  axis.y += chart->height;
  axis.height = SOMNO_TIME_AXIS_HEIGHT;
  somno_draw_time_axis (&axis, job->start_clock);
  return somno_canvas_end (chart);
}

static Job
describe_job (SomnoTraceView *self)
{
  GtkWidget *widget = GTK_WIDGET (self);

  return (Job){
    .chart = somno_trace_view_get_chart (self),
    .width = gtk_widget_get_width (widget),
    .height = gtk_widget_get_height (widget),
    .scale = gtk_widget_get_scale_factor (widget),
    .start_clock = somno_view_state_get_start_clock (self->view_state),
    .guides = (self->flags & SOMNO_TRACE_VIEW_GUIDES) != 0,
    .recording = self->recording,
    .page = self->page,
  };
}

static void
free_job (gpointer data)
{
  Job *job = data;

  g_object_unref (job->recording);
  somno_trace_page_free (job->page);
  cairo_surface_destroy (job->margins);
  g_free (job);
}

static gpointer
draw_in_thread (gpointer job, const SomnoProgress *progress, GError **error)
{
  return draw_picture (job, progress->cancellable);
}

static void
on_drawn (GObject *source, GAsyncResult *result, gpointer owner)
{
  SomnoTraceView *self = owner;

  if (somno_task_was_cancelled (result))
    return;

  g_clear_object (&self->drawing);
  self->picture = somno_task_finish (result, NULL);
  gtk_widget_queue_draw (owner);
}

static void
start_drawing (SomnoTraceView *self, Job job)
{
  static const SomnoTaskFuncs funcs = { draw_in_thread, free_job, g_object_unref };

  job.recording = g_object_ref (self->recording);
  job.page = somno_trace_page_new (self->recording, self->montage, self->pane);
  job.page->units_per_mm = self->page->units_per_mm;
  somno_task_run (&funcs, NULL, g_memdup2 (&job, sizeof job),
                  somno_cancellable_renew (&self->drawing), on_drawn, self);
}

gboolean
somno_trace_view_page_is_long (SomnoTraceView *self)
{
  SomnoSpan span = somno_view_state_get_span (self->view_state, self->pane);
  double samples_per_s = 0;

  for (guint row = 0; row < self->page->n_rows; row++)
    samples_per_s += self->page->rows[row].trace.derivation.rate_hz;

  return somno_span_length (span) > SOMNO_EPOCH
         && samples_per_s * somno_time_to_s (somno_span_length (span)) > MOST_SAMPLES_IN_A_FRAME;
}

/* One row at a time, so that a key never waits for long. */
static gboolean
read_ahead (gpointer user_data)
{
  SomnoTraceView *self = user_data;
  SomnoTraceSamples unused;

  if (self->next_row >= self->page->n_rows
      || !somno_trace_reader_read (self->page->rows[self->next_row++].reader, self->ahead, &unused,
                                   NULL))
    self->reading_ahead = 0;

  return self->reading_ahead != 0;
}

/* The next move is likely to repeat the last one; after a jump, to go an epoch on. */
static void
start_reading_ahead (SomnoTraceView *self, SomnoTime last_move)
{
  SomnoSpan span = self->picture_span;
  SomnoTime length = somno_span_length (span);
  SomnoTime move =
      last_move != 0 && ABS (last_move) <= MAX (length, SOMNO_EPOCH) ? last_move : SOMNO_EPOCH;

  self->ahead = (SomnoSpan){ span.start + MIN (move, 0), span.end + MAX (move, 0) };
  self->next_row = 0;
  self->reading_ahead = g_idle_add (read_ahead, self);
}

/* As the monitor reports it. One that does not, or is absurd, is taken for 96 dots to the inch. */
static double
get_pixels_per_mm (GtkWidget *widget)
{
  GdkMonitor *monitor = gdk_display_get_monitor_at_surface (
      gtk_widget_get_display (widget), gtk_native_get_surface (gtk_widget_get_native (widget)));
  GdkRectangle geometry;
  double density = 0;

  if (monitor != NULL && gdk_monitor_get_height_mm (monitor) > 0)
    {
      gdk_monitor_get_geometry (monitor, &geometry);
      density = (double) geometry.height / gdk_monitor_get_height_mm (monitor);
    }

  return density > 1.5 && density < 12 ? density : 96 / 25.4;
}

static void
update_picture (SomnoTraceView *self)
{
  Job job = describe_job (self);
  SomnoTime move = job.chart.span.start - self->picture_span.start;
  gboolean resized = self->picture != NULL
                     && (gdk_texture_get_width (self->picture) != job.width * job.scale
                         || gdk_texture_get_height (self->picture) != job.height * job.scale);

  if (!self->stale && !resized && (self->picture != NULL || self->drawing != NULL))
    return;

  self->stale = FALSE;
  if (self->margins == NULL)
    self->page->units_per_mm = get_pixels_per_mm (GTK_WIDGET (self));
  self->picture_span = job.chart.span;
  somno_cancellable_clear (&self->drawing);
  g_clear_handle_id (&self->reading_ahead, g_source_remove);
  g_clear_object (&self->picture);
  if (self->margins != NULL
      && cairo_image_surface_get_height (self->margins) != job.height * job.scale)
    g_clear_pointer (&self->margins, cairo_surface_destroy);

  if (somno_trace_view_page_is_long (self))
    {
      start_drawing (self, job);
      return;
    }

  job.margins = self->margins;
  self->picture = draw_picture (&job, NULL);
  self->margins = job.margins;
  start_reading_ahead (self, move);
}

void
somno_trace_view_snapshot_picture (SomnoTraceView *self, GtkSnapshot *snapshot)
{
  GtkWidget *widget = GTK_WIDGET (self);
  SomnoChart chart = somno_trace_view_get_chart (self);

  update_picture (self);
  if (self->picture != NULL)
    somno_snapshot_cover (snapshot, widget, self->picture);
  else
    somno_snapshot_tag (snapshot, widget, chart.x + chart.width / 2, chart.y + chart.height / 2,
                        chart.width, chart.palette->dim_text, _ ("Reading…"));
}
