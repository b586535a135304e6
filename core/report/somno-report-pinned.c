/* Pages of signal that a clinician has pinned. They are drawn from the recording, under the events
 * and stages of the scoring that is reported. */

#include "core/report/somno-report-private.h"

#include <glib/gi18n.h>

#include "core/draw/somno-trace-page.h"

/* In points. */
#define LABELS_WIDTH 58
#define SCALES_WIDTH 52
#define HEAD_HEIGHT 11
#define AXIS_HEIGHT 13
#define ROW_HEIGHT 24
#define TALLEST_PANE 290

/* Traces are pictures with lines one pixel wide. */
#define PIXELS_PER_POINT 2.5

static double
measure_pane (const SomnoTracePage *traces, SomnoSpan span)
{
  if (traces->n_rows == 0 || somno_span_length (span) <= 0)
    return 0;
  return HEAD_HEIGHT + MIN (ROW_HEIGHT * MAX (traces->n_rows, 2), TALLEST_PANE) + AXIS_HEIGHT;
}

static gboolean
draw_traces (SomnoTracePage *traces, const SomnoChart *chart, SomnoRecording *recording,
             SomnoTime start_clock, GError **error)
{
  SomnoChart picture = {
    .palette = chart->palette,
    .x = round (LABELS_WIDTH * PIXELS_PER_POINT),
    .width = round (chart->width * PIXELS_PER_POINT),
    .height = round (chart->height * PIXELS_PER_POINT),
    .span = chart->span,
    .font_size = chart->font_size * PIXELS_PER_POINT,
  };
  cairo_surface_t *surface = cairo_image_surface_create (
      CAIRO_FORMAT_RGB24, (int) (picture.x + picture.width + SCALES_WIDTH * PIXELS_PER_POINT),
      (int) picture.height);
  gboolean is_drawn;

  picture.cr = cairo_create (surface);
  cairo_set_source_rgb (picture.cr, 1, 1, 1);
  cairo_paint (picture.cr);
  somno_draw_time_grid (&picture, start_clock);
  somno_trace_page_draw_margins (traces, &picture, recording);
  is_drawn = somno_trace_page_draw (traces, &picture, NULL, error);
  cairo_destroy (picture.cr);

  cairo_save (chart->cr);
  cairo_translate (chart->cr, chart->x - LABELS_WIDTH, chart->y);
  cairo_scale (chart->cr, 1 / PIXELS_PER_POINT, 1 / PIXELS_PER_POINT);
  cairo_set_source_surface (chart->cr, surface, 0, 0);
  cairo_paint (chart->cr);
  cairo_restore (chart->cr);
  cairo_surface_destroy (surface);
  return is_drawn;
}

/* The row of the event's own channel, or else of the best role for its type; -1 without one. */
static int
find_row (const SomnoTracePage *traces, const SomnoEvent *event)
{
  for (guint row = 0; row < traces->n_rows; row++)
    if (g_strcmp0 (traces->rows[row].trace.derivation.label, event->channel) == 0)
      return (int) row;

  for (const SomnoRole *role = somno_event_type_get_roles (event->type); *role != SOMNO_ROLE_OTHER;
       role++)
    for (guint row = 0; row < traces->n_rows; row++)
      if (traces->rows[row].trace.derivation.role == *role)
        return (int) row;

  return -1;
}

static const char *
name_event (const SomnoEvent *event)
{
  if (event->type == SOMNO_EVENT_POSITION)
    return somno_position_get_title (somno_position_from_string (event->text));
  return somno_event_get_title (event);
}

static void
draw_events (const SomnoTracePage *traces, const SomnoChart *chart, const SomnoScoring *scoring)
{
  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);
      SomnoTime shown = somno_span_overlap (event->span, chart->span);
      int row = shown > 0 && somno_event_counts (event) ? find_row (traces, event) : -1;
      SomnoColor color = chart->palette->hues[somno_event_type_get_info (event->type)->hue];
      double top = somno_trace_page_get_row_top (traces, chart, (guint) MAX (row, 0));
      double left = somno_chart_x_at (chart, MAX (event->span.start, chart->span.start));

      if (row < 0 || somno_event_type_get_family (event->type) == SOMNO_FAMILY_PATTERNS)
        continue;

      cairo_save (chart->cr);
      somno_chart_add_box (chart, event->span, top, chart->height / traces->n_rows);
      cairo_clip (chart->cr);
      somno_set_source_color (chart->cr, color, 0.16);
      cairo_paint (chart->cr);
      if (chart->width * (double) shown / (double) somno_span_length (chart->span) > 30)
        somno_chart_draw_text (chart, left + 1.5, top + chart->font_size * 0.6, PANGO_ALIGN_LEFT,
                               chart->palette->text, name_event (event));
      cairo_restore (chart->cr);
    }
}

static void
draw_stages (const SomnoChart *chart, const SomnoScoring *scoring)
{
  gboolean has_room = somno_span_length (chart->span) <= 20 * SOMNO_EPOCH;

  for (gint64 epoch = somno_scoring_epoch_at (scoring, chart->span.start);
       has_room && epoch <= somno_scoring_epoch_at (scoring, chart->span.end - 1); epoch++)
    {
      SomnoStage stage = somno_scoring_get_stage (scoring, epoch);
      SomnoTime start = somno_scoring_get_epoch_span (scoring, epoch).start;

      if (stage != SOMNO_STAGE_UNSCORED)
        somno_chart_draw_text (chart, somno_chart_x_at (chart, MAX (start, chart->span.start)) + 1,
                               chart->y - HEAD_HEIGHT / 2.0, PANGO_ALIGN_LEFT, SOMNO_PRINT_BRAND,
                               somno_stage_to_string (stage));
    }
}

static void
add_pane (SomnoReportLayout *self, SomnoTracePage *traces, SomnoSpan span)
{
  SomnoTime start_clock = self->report->study->start_clock;
  SomnoBox box = somno_pages_take (self->pages, measure_pane (traces, span));
  g_autoptr (GError) error = NULL;
  SomnoChart chart;

  box =
      (SomnoBox){ box.x + LABELS_WIDTH, box.y + HEAD_HEIGHT,
                  box.width - LABELS_WIDTH - SCALES_WIDTH, box.height - HEAD_HEIGHT - AXIS_HEIGHT };
  chart = somno_pages_get_chart (self->pages, box, span);
  draw_traces (traces, &chart, self->report->signals->recording, start_clock, &error);
  draw_events (traces, &chart, self->scoring);
  draw_stages (&chart, self->scoring);
  somno_chart_draw_rule (&chart, chart.y);
  somno_pages_add_timeline (self->pages, box, span);

  chart.y += chart.height;
  chart.height = AXIS_HEIGHT;
  somno_chart_draw_rule (&chart, chart.y);
  somno_draw_time_axis (&chart, start_clock);
  if (error != NULL)
    somno_pages_add_paragraph (self->pages, SOMNO_PRINT_STYLE_STRONG, error->message);
}

static void
add_pinned_page (SomnoReportLayout *self, const SomnoPinnedPage *page)
{
  SomnoRecording *recording = self->report->signals->recording;
  g_autoptr (GArray) montage = somno_montage_load (page->montage, recording)
                                   ?: somno_montage_new (recording, SOMNO_MONTAGE_AASM);
  g_autofree char *clock = somno_time_format_clock (self->report->study->start_clock,
                                                    page->spans[SOMNO_PANE_UPPER].start, TRUE);
  g_autofree char *heading = g_strdup_printf (_ ("Signal at %s"), clock);
  SomnoTracePage *panes[SOMNO_N_PANES];
  double height = HEAD_HEIGHT;

  for (SomnoPane pane = 0; pane < SOMNO_N_PANES; pane++)
    {
      panes[pane] = somno_trace_page_new (recording, montage, pane);
      height += measure_pane (panes[pane], page->spans[pane]);
    }

  somno_pages_add_heading (self->pages, heading, height);
  if (*page->caption != '\0')
    somno_pages_add_paragraph (self->pages, SOMNO_PRINT_STYLE_BODY, page->caption);
  for (SomnoPane pane = 0; pane < SOMNO_N_PANES; pane++)
    {
      if (measure_pane (panes[pane], page->spans[pane]) > 0)
        add_pane (self, panes[pane], page->spans[pane]);
      somno_trace_page_free (panes[pane]);
    }
}

void
somno_report_add_pinned_pages (SomnoReportLayout *self)
{
  for (guint i = 0; i < self->report->pinned_pages->len; i++)
    add_pinned_page (self, self->report->pinned_pages->pdata[i]);
}
