/* One page of the benchmark study, read, filtered and drawn, against stroking it with Cairo. */

#include "core/base/somno-memory.h"
#include "core/draw/somno-trace-page.h"
#include "tests/support/somno-bench-study.h"
#include "tests/support/somno-bench.h"

#define WIDTH 1920
#define HEIGHT 1080

typedef struct
{
  SomnoTracePage *page;
  SomnoChart chart;
} Bench;

/* Far enough each time that nothing read before can be used again. */
static void
turn_page (SomnoChart *chart)
{
  SomnoTime length = somno_span_length (chart->span);

  chart->span.start += length + SOMNO_MINUTE;
  chart->span.end += length + SOMNO_MINUTE;
  somno_set_source_color (chart->cr, chart->palette->background, 1);
  cairo_paint (chart->cr);
}

static void
draw_page (gpointer data)
{
  Bench *bench = data;

  turn_page (&bench->chart);
  g_assert_true (somno_trace_page_draw (bench->page, &bench->chart, NULL, NULL));
}

static void
stroke_page (gpointer data)
{
  Bench *bench = data;
  SomnoChart *chart = &bench->chart;

  turn_page (chart);
  somno_set_source_color (chart->cr, chart->palette->text, 1);
  cairo_set_line_width (chart->cr, 1);
  for (guint row = 0; row < bench->page->n_rows; row++)
    {
      SomnoTraceSamples samples;

      g_assert_true (
          somno_trace_reader_read (bench->page->rows[row].reader, chart->span, &samples, NULL));
      for (gsize i = 0; i < samples.n_values; i++)
        cairo_line_to (chart->cr, chart->width * (double) i / (double) samples.n_values,
                       somno_trace_page_y_at (bench->page, chart, row, samples.values[i]));
      cairo_stroke (chart->cr);
    }
}

int
main (void)
{
  g_autofree char *path = somno_bench_study_path (8);
  g_autoptr (SomnoRecording) recording = somno_recording_open (path, NULL);
  g_autoptr (GArray) montage = somno_montage_new (recording, SOMNO_MONTAGE_ALL_CHANNELS);
  cairo_surface_t *surface = cairo_image_surface_create (CAIRO_FORMAT_ARGB32, WIDTH, HEIGHT);
  Bench bench = { .chart = { cairo_create (surface),
                             somno_palette_get (FALSE),
                             0,
                             0,
                             WIDTH,
                             HEIGHT,
                             { SOMNO_HOUR, SOMNO_HOUR + SOMNO_EPOCH },
                             11 } };
  double drawn_s, stroked_s;

  somno_memory_keep_large_blocks ();
  for (guint i = 0; i < montage->len; i++)
    g_array_index (montage, SomnoTrace, i).pane = SOMNO_PANE_UPPER;
  bench.page = somno_trace_page_new (recording, montage, SOMNO_PANE_UPPER);

  drawn_s = somno_bench_time_s (draw_page, &bench, 51);
  stroked_s = somno_bench_time_s (stroke_page, &bench, 5);
  somno_bench_row ("30 s page, 16 channels: read, filter and draw at 1920x1080", 1000 * drawn_s,
                   "ms", "≤ 8 ms");
  somno_bench_row ("  times faster than stroking it with Cairo", stroked_s / drawn_s, "x", "≥ 20");

  somno_trace_page_free (bench.page);
  cairo_destroy (bench.chart.cr);
  cairo_surface_destroy (surface);
  return 0;
}
