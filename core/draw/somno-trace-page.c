#include "core/draw/somno-trace-page.h"

#include <glib/gi18n.h>

#include "core/draw/somno-raster.h"

/* How many rows a large wave may reach into those of its neighbours. */
#define OVERFLOW_ROWS 0.75

/* In a higher row a trace gets no larger, or its waves would lose their familiar shapes. */
#define MOST_RANGE_HEIGHT 170

#define SLOW_WAVE_UV 75
#define SPO2_LABEL_GAP_EM 5

SomnoTracePage *
somno_trace_page_new (SomnoRecording *recording, GArray *montage, SomnoPane pane)
{
  SomnoTracePage *self = g_new0 (SomnoTracePage, 1);

  self->rows = g_new (SomnoTraceRow, montage->len);
  for (guint i = 0; i < montage->len; i++)
    {
      const SomnoTrace *trace = &g_array_index (montage, SomnoTrace, i);

      if (trace->visible && trace->pane == pane)
        self->rows[self->n_rows++] =
            (SomnoTraceRow){ *trace, i, somno_trace_reader_new (recording, trace) };
    }

  return self;
}

void
somno_trace_page_free (SomnoTracePage *self)
{
  for (guint i = 0; i < self->n_rows; i++)
    somno_trace_reader_free (self->rows[i].reader);
  g_free (self->rows);
  g_free (self);
}

double
somno_trace_page_get_row_top (const SomnoTracePage *self, const SomnoChart *chart, guint row)
{
  return chart->y + chart->height * row / MAX (self->n_rows, 1);
}

/* The height that a trace's range is drawn at. */
static double
get_range_height (const SomnoTracePage *self, const SomnoChart *chart)
{
  return MIN (chart->height / self->n_rows, MOST_RANGE_HEIGHT);
}

double
somno_trace_page_y_at (SomnoTracePage *self, const SomnoChart *chart, guint row, double value)
{
  const SomnoTrace *trace = &self->rows[row].trace;
  SomnoTraceScale scale = somno_trace_reader_get_scale (self->rows[row].reader);
  double rows_up = (value - scale.middle) * trace->gain / scale.range;

  if (somno_trace_is_negative_up (trace))
    rows_up = -rows_up;

  return chart->y + chart->height * (row + 0.5) / self->n_rows
         - rows_up * get_range_height (self, chart);
}

static SomnoRasterPlace
place_row (SomnoTracePage *self, const SomnoChart *chart, guint row)
{
  double overflow = OVERFLOW_ROWS * chart->height / self->n_rows;
  double zero_y = somno_trace_page_y_at (self, chart, row, 0);

  return (SomnoRasterPlace){
    .x = (int) chart->x,
    .zero_y = zero_y,
    .y_per_one = somno_trace_page_y_at (self, chart, row, 1) - zero_y,
    .top = MAX (somno_trace_page_get_row_top (self, chart, row) - overflow,
                chart->y - chart->font_size),
    .bottom = MIN (somno_trace_page_get_row_top (self, chart, row + 1) + overflow,
                   chart->y + chart->height),
    .color = somno_palette_get_trace_color (chart->palette, &self->rows[row].trace),
  };
}

/* Scorers read the saturation as numbers. Each is the lowest in its stretch. */
static void
draw_spo2_values (SomnoTracePage *self, const SomnoChart *chart, guint row,
                  const SomnoEnvelope *envelope, SomnoColor color)
{
  guint stretch = (guint) (SPO2_LABEL_GAP_EM * chart->font_size * SOMNO_RASTER_COLUMNS_PER_UNIT);
  double top = somno_trace_page_get_row_top (self, chart, row) + chart->font_size / 2;
  double bottom = somno_trace_page_get_row_top (self, chart, row + 1) - chart->font_size / 2;
  g_autoptr (PangoLayout) layout = somno_chart_lay_out_text (chart, "");

  for (guint first = 0; first + stretch <= envelope->n_columns; first += stretch)
    {
      float lowest = INFINITY;
      char text[16];
      double y;

      for (guint i = first; i < first + stretch; i++)
        lowest = MIN (lowest, envelope->low[i]);
      if (!(lowest >= 0 && lowest < 1000))
        continue;

      y = somno_trace_page_y_at (self, chart, row, lowest);
      y += y < (top + bottom) / 2 ? 0.8 * chart->font_size : -0.8 * chart->font_size;
      g_snprintf (text, sizeof text, "%.0f", lowest);
      if (!g_str_equal (text, pango_layout_get_text (layout)))
        pango_layout_set_text (layout, text, -1);
      somno_chart_draw_layout (chart,
                               chart->x + (first + stretch / 2.0) / SOMNO_RASTER_COLUMNS_PER_UNIT,
                               CLAMP (y, top, bottom), PANGO_ALIGN_CENTER, color, layout);
    }
}

/* A second thread reads most rows while the caller's draws them, and reads the rest. */
typedef struct
{
  SomnoTracePage *page;
  SomnoSpan span;
  guint n_columns;
  GCancellable *cancellable;
  GAsyncQueue *read_ahead; /* Reading, in the order of the rows */
} Supply;

typedef struct
{
  SomnoEnvelope *envelope;
  GError *error;
} Reading;

/* On an epoch's page, drawing a row takes about half as long as reading it; on a longer one, far
 * less. */
static gboolean
is_read_ahead (const Supply *supply, guint row)
{
  return row % (somno_span_length (supply->span) > SOMNO_EPOCH ? 2 : 4) != 0;
}

static Reading *
read_row (const Supply *supply, guint row)
{
  Reading *reading = g_new0 (Reading, 1);

  reading->envelope =
      somno_trace_reader_read_envelope (supply->page->rows[row].reader, supply->span,
                                        supply->n_columns, supply->cancellable, &reading->error);
  return reading;
}

static gpointer
read_ahead (gpointer data)
{
  const Supply *supply = data;

  for (guint row = 0; row < supply->page->n_rows; row++)
    if (is_read_ahead (supply, row))
      g_async_queue_push (supply->read_ahead, read_row (supply, row));

  return NULL;
}

static void
draw_row (SomnoTracePage *self, const SomnoChart *chart, guint row, const SomnoEnvelope *envelope)
{
  SomnoRasterPlace place = place_row (self, chart, row);

  somno_raster_draw_trace (cairo_get_target (chart->cr), envelope, &place);
  if (self->rows[row].trace.derivation.role == SOMNO_ROLE_SPO2)
    draw_spo2_values (self, chart, row, envelope, place.color);
}

gboolean
somno_trace_page_draw (SomnoTracePage *self, const SomnoChart *chart, GCancellable *cancellable,
                       GError **error)
{
  guint n_columns = (guint) MAX (chart->width, 1) * SOMNO_RASTER_COLUMNS_PER_UNIT;
  g_autoptr (GAsyncQueue) queue = g_async_queue_new ();
  Supply supply = { self, chart->span, n_columns, cancellable, queue };
  GThread *thread = g_thread_new ("traces", read_ahead, &supply);
  gboolean complete = TRUE;

  for (guint row = 0; row < self->n_rows; row++)
    {
      g_autofree Reading *reading =
          is_read_ahead (&supply, row) ? g_async_queue_pop (queue) : read_row (&supply, row);
      g_autoptr (SomnoEnvelope) envelope = reading->envelope;

      if (envelope != NULL)
        draw_row (self, chart, row, envelope);
      else
        g_propagate_error (complete ? error : NULL, reading->error);
      complete &= envelope != NULL;
    }

  g_thread_join (thread);
  return complete;
}

/* NaN for a unit that is no voltage. An EDF header has only ASCII. */
static double
get_microvolts (const char *unit)
{
  if (g_str_equal (unit, "uV") || g_str_equal (unit, "µV"))
    return 1;

  return g_str_equal (unit, "mV") ? 1e3 : g_str_equal (unit, "V") ? 1e6 : NAN;
}

char *
somno_amount_format (double value, int n_digits, const char *unit)
{
  double microvolts = value * get_microvolts (unit);
  int n_decimals;

  if (!isnan (microvolts))
    {
      int prefix = (fabs (microvolts) >= 999.5) + (fabs (microvolts) >= 999.5e3);

      value = microvolts / pow (1000, prefix);
      unit = (const char *[]){ "µV", "mV", "V" }[prefix];
    }

  /* No zero trails, and no number takes an exponent. */
  n_decimals = value != 0 && isfinite (value)
                   ? CLAMP (n_digits - 1 - (int) floor (log10 (fabs (value))), 0, 12)
                   : 0;
  while (n_decimals > 0 && fmod (round (value * pow (10, n_decimals)), 10) == 0)
    n_decimals--;

  return g_strchomp (g_strdup_printf ("%.*f %s", n_decimals, value, unit));
}

double
somno_trace_page_get_sensitivity (SomnoTracePage *self, const SomnoChart *chart, guint row,
                                  SomnoRecording *recording)
{
  const SomnoTrace *trace = &self->rows[row].trace;
  double range = somno_trace_reader_get_scale (self->rows[row].reader).range / trace->gain;

  if (self->units_per_mm <= 0 || trace->derivation.role < SOMNO_ROLE_EEG
      || trace->derivation.role >= SOMNO_ROLE_SNORE)
    return NAN;

  return range
         * get_microvolts (somno_recording_get_channel (recording, trace->derivation.channel)->unit)
         * self->units_per_mm / get_range_height (self, chart);
}

/* The largest round value up to @limit. */
static double
round_down (double limit)
{
  double power = pow (10, floor (log10 (limit)));

  return power * (limit >= 5 * power ? 5 : limit >= 2 * power ? 2 : 1);
}

static void
draw_scale_bar (SomnoTracePage *self, const SomnoChart *chart, guint row, SomnoRecording *recording)
{
  const SomnoTrace *trace = &self->rows[row].trace;
  double row_height = chart->height / self->n_rows;
  double range = somno_trace_reader_get_scale (self->rows[row].reader).range / trace->gain;
  double middle = somno_trace_page_get_row_top (self, chart, row) + row_height / 2;
  double x = chart->x + chart->width + 4;
  double size = round_down (0.8 * range);
  double sensitivity = somno_trace_page_get_sensitivity (self, chart, row, recording);
  gboolean has_two_lines = isfinite (sensitivity) && row_height >= 2.1 * chart->font_size;
  double rise = has_two_lines ? chart->font_size / 2 : 0;
  g_autofree char *text = NULL;
  double height;

  if (trace->derivation.role <= SOMNO_ROLE_EOG && size >= 50 && size <= 100 && range > SLOW_WAVE_UV)
    size = SLOW_WAVE_UV;
  text = somno_amount_format (
      size, 2, somno_recording_get_channel (recording, trace->derivation.channel)->unit);
  height = get_range_height (self, chart) * size / range;

  somno_set_source_color (chart->cr, chart->palette->dim_text, 1);
  cairo_rectangle (chart->cr, x, middle - height / 2, 2, height);
  cairo_fill (chart->cr);
  somno_chart_draw_text (chart, x + 5, middle - rise, PANGO_ALIGN_LEFT, chart->palette->dim_text,
                         text);

  if (has_two_lines)
    {
      g_autofree char *amount = somno_amount_format (sensitivity, 2, "µV");
      g_autofree char *per_mm = g_strdup_printf (_ ("%s/mm"), amount);
      SomnoChart small = *chart;

      small.font_size *= 0.82;
      somno_chart_draw_text (&small, x + 5, middle + rise, PANGO_ALIGN_LEFT,
                             chart->palette->dim_text, per_mm);
    }
}

static void
draw_row_label (SomnoTracePage *self, const SomnoChart *chart, guint row)
{
  const SomnoTrace *trace = &self->rows[row].trace;
  double margin = chart->font_size / 2;
  double middle =
      somno_trace_page_get_row_top (self, chart, row) + chart->height / self->n_rows / 2;
  g_autoptr (PangoLayout) layout = somno_chart_lay_out_text (chart, trace->derivation.label);
  int height;

  pango_layout_set_width (layout, pango_units_from_double (chart->x - 1.5 * margin));
  pango_layout_set_alignment (layout, PANGO_ALIGN_RIGHT);
  pango_layout_set_ellipsize (layout, PANGO_ELLIPSIZE_MIDDLE);
  pango_layout_get_pixel_size (layout, NULL, &height);

  somno_set_source_color (chart->cr, somno_palette_get_trace_color (chart->palette, trace), 1);
  cairo_move_to (chart->cr, margin / 2, middle - height / 2.0);
  pango_cairo_show_layout (chart->cr, layout);
  cairo_new_path (chart->cr);
}

void
somno_trace_page_draw_margins (SomnoTracePage *self, const SomnoChart *chart,
                               SomnoRecording *recording)
{
  for (guint row = 0; row < self->n_rows; row++)
    {
      const SomnoDerivation *derivation = &self->rows[row].trace.derivation;

      draw_row_label (self, chart, row);
      if (derivation->role != SOMNO_ROLE_POSITION)
        draw_scale_bar (self, chart, row, recording);
    }
}
