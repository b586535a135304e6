#include "core/draw/somno-loss-chart.h"

#include <glib/gi18n.h>

#include "core/base/somno-spans.h"

/* Less could hardly be seen in a chart of the night. */
#define LEAST_LOSS SOMNO_MINUTE

static const char *const TITLES[SOMNO_N_SENSOR_GROUPS] = {
  [SOMNO_SENSORS_FLOW] = N_ ("Flow lost"),     [SOMNO_SENSORS_EFFORT] = N_ ("Belt lost"),
  [SOMNO_SENSORS_OXIMETER] = N_ ("SpO₂ lost"), [SOMNO_SENSORS_EEG] = N_ ("EEG lost"),
  [SOMNO_SENSORS_EYES] = N_ ("EOG lost"),      [SOMNO_SENSORS_CHIN] = N_ ("Chin lost"),
  [SOMNO_SENSORS_LEGS] = N_ ("Leg lost"),      [SOMNO_SENSORS_HEART] = N_ ("ECG lost"),
};

static const SomnoSensorCoverage *
get_sensor (const SomnoCoverage *coverage, guint index)
{
  return &g_array_index (coverage->sensors, SomnoSensorCoverage, index);
}

/* A gap in the recording is no sensor's fault. */
static gboolean
is_shown (const SomnoCoverage *coverage, const SomnoSensorCoverage *sensor, SomnoSpan span)
{
  g_autoptr (GArray) gaps = somno_spans_intersect (sensor->lost, coverage->unrecorded);

  return somno_spans_overlap (sensor->lost, span) - somno_spans_overlap (gaps, span) >= LEAST_LOSS;
}

static guint
count_shown (const SomnoCoverage *coverage, SomnoSensorGroup group, SomnoSpan span)
{
  guint count = 0;

  for (guint i = 0; i < coverage->sensors->len; i++)
    count += get_sensor (coverage, i)->group == group
             && is_shown (coverage, get_sensor (coverage, i), span);
  return count;
}

guint
somno_losses_count_rows (const SomnoCoverage *coverage, SomnoSpan span)
{
  guint n_rows = 0;

  for (SomnoSensorGroup group = 0; group < SOMNO_N_SENSOR_GROUPS; group++)
    n_rows += count_shown (coverage, group, span) > 0;
  return n_rows;
}

static void
fill_spans (const SomnoChart *chart, const GArray *spans, double y, double height, double alpha)
{
  for (guint i = 0; i < spans->len; i++)
    if (somno_span_overlap (g_array_index (spans, SomnoSpan, i), chart->span) > 0)
      somno_chart_add_box (chart, g_array_index (spans, SomnoSpan, i), y, height);

  somno_set_source_color (chart->cr, chart->palette->hues[SOMNO_HUE_ORANGE], alpha);
  cairo_fill (chart->cr);
}

/* Names @sensor in its longest loss, if there is room. */
static void
name_sensor (const SomnoChart *row, const SomnoSensorCoverage *sensor, double *free_from)
{
  g_autoptr (PangoLayout) name = somno_chart_lay_out_text (row, sensor->label);
  SomnoSpan longest = { 0 };
  double x;
  int width;

  for (guint i = 0; i < sensor->lost->len; i++)
    if (somno_span_overlap (g_array_index (sensor->lost, SomnoSpan, i), row->span)
        > somno_span_overlap (longest, row->span))
      longest = g_array_index (sensor->lost, SomnoSpan, i);

  pango_layout_get_pixel_size (name, &width, NULL);
  x = MAX (somno_chart_x_at (row, MAX (longest.start, row->span.start)), *free_from) + 4;
  if (x < somno_chart_x_at (row, longest.end) + 4 && x + width < row->x + row->width)
    *free_from = x
                 + somno_chart_draw_layout (row, x, row->y + row->height / 2, PANGO_ALIGN_LEFT,
                                            row->palette->text, name);
}

/* Pale where another sensor of the group stands in, and strong where none does. */
static void
draw_row (const SomnoChart *row, const SomnoCoverage *coverage, SomnoSensorGroup group,
          gboolean has_room)
{
  double free_from = row->x;

  for (guint i = 0; i < coverage->sensors->len; i++)
    if (get_sensor (coverage, i)->group == group)
      fill_spans (row, get_sensor (coverage, i)->lost, row->y, row->height - 1, 0.25);
  fill_spans (row, coverage->lost[group], row->y, row->height - 1, 0.45);

  if (!has_room)
    return;

  somno_chart_draw_label (row, row->y + row->height / 2, _ (TITLES[group]));
  for (guint i = 0; i < coverage->sensors->len; i++)
    if (get_sensor (coverage, i)->group == group
        && is_shown (coverage, get_sensor (coverage, i), row->span))
      name_sensor (row, get_sensor (coverage, i), &free_from);
}

void
somno_draw_losses (const SomnoChart *chart, const SomnoCoverage *coverage)
{
  SomnoChart row = *chart;

  row.height /= MAX (somno_losses_count_rows (coverage, chart->span), 1);
  if (row.height < chart->font_size)
    somno_chart_draw_label (chart, chart->y + chart->height / 2, _ ("Sensors lost"));

  for (SomnoSensorGroup group = 0; group < SOMNO_N_SENSOR_GROUPS; group++)
    if (count_shown (coverage, group, chart->span) > 0)
      {
        draw_row (&row, coverage, group, row.height >= chart->font_size);
        row.y += row.height;
      }
}
