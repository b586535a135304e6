#include "core/draw/somno-explanation-picture.h"

#include <glib/gi18n.h>

#include "core/draw/somno-heatmap.h"
#include "core/draw/somno-trace-page.h"
#include "core/measure/somno-spectrogram.h"

#define WIDTH 1400
#define MAX_HEIGHT 1200
#define LEFT_MARGIN 100
#define RIGHT_MARGIN 110
#define FONT_SIZE 14
#define LINE 24
#define PANEL 170
#define TOP_HZ 35
#define N_SPECTROGRAM_FRAMES 120
#define N_SHOWN_NEIGHBOURS 20
#define N_SHOWN_FACTORS 8
#define STRONGEST_TINT 0.5

/* Moves the chart down to the next band of the picture. */
static void
advance (SomnoChart *chart, double height)
{
  chart->y += chart->height;
  chart->height = height;
}

static void
write_line (SomnoChart *chart, SomnoColor color, const char *text)
{
  advance (chart, LINE);
  somno_chart_draw_text (chart, chart->x, chart->y + LINE / 2.0, PANGO_ALIGN_LEFT, color, text);
}

static void
begin_panel (SomnoChart *chart, const char *caption, double height)
{
  advance (chart, LINE / 3.0);
  write_line (chart, chart->palette->dim_text, caption);
  advance (chart, height);
}

static double
largest_size (const float *values, guint n_values)
{
  double largest = DBL_MIN;

  for (guint i = 0; i < n_values; i++)
    largest = fmax (largest, fabs (values[i]));

  return largest;
}

static void
fill_by_sign (const SomnoChart *chart, double relevance, double alpha)
{
  somno_set_source_color (chart->cr,
                          somno_palette_get_relevance_color (chart->palette, relevance > 0), alpha);
  cairo_fill (chart->cr);
}

static void
tint (const SomnoChart *chart, const SomnoExplanation *explanation)
{
  double largest = largest_size (explanation->trace, explanation->n_trace);
  SomnoTime length = somno_span_length (explanation->trace_span);

  cairo_save (chart->cr);
  cairo_set_antialias (chart->cr, CAIRO_ANTIALIAS_NONE);
  for (guint i = 0; i < explanation->n_trace; i++)
    {
      SomnoSpan part = { explanation->trace_span.start + length * i / explanation->n_trace,
                         explanation->trace_span.start + length * (i + 1) / explanation->n_trace };

      if (somno_span_overlap (part, chart->span) == 0)
        continue;

      somno_chart_add_box (chart, part, chart->y, chart->height);
      fill_by_sign (chart, explanation->trace[i],
                    STRONGEST_TINT * fabs (explanation->trace[i]) / largest);
    }
  cairo_restore (chart->cr);
}

/* The derivation that was explained; failing that, the best of its kind. */
static gboolean
find_derivation (const SomnoExplanation *explanation, SomnoRecording *recording,
                 SomnoDerivation *derivation)
{
  gboolean is_epoch = somno_span_length (explanation->span) == SOMNO_EPOCH;
  g_autoptr (GArray) found =
      somno_derivations_find (recording, is_epoch ? SOMNO_ROLE_EEG : SOMNO_ROLE_ECG);

  for (guint i = 0; i < found->len; i++)
    if (i == 0
        || !g_strcmp0 (g_array_index (found, SomnoDerivation, i).label, explanation->channel))
      *derivation = g_array_index (found, SomnoDerivation, i);

  return found->len > 0;
}

static gboolean
draw_trace (SomnoChart *chart, const SomnoExplanation *explanation, SomnoRecording *recording,
            const SomnoDerivation *derivation, GError **error)
{
  SomnoTrace trace = somno_trace_make (derivation);
  g_autoptr (GArray) montage = g_array_new (FALSE, FALSE, sizeof (SomnoTrace));
  g_autoptr (SomnoTracePage) page = NULL;

  trace.hue = SOMNO_HUE_INK;
  g_array_append_val (montage, trace);
  page = somno_trace_page_new (recording, montage, trace.pane);

  begin_panel (chart, explanation->trace != NULL ? _ ("Signal, tinted by relevance") : _ ("Signal"),
               PANEL);
  tint (chart, explanation);
  somno_trace_page_draw_margins (page, chart, recording);

  return somno_trace_page_draw (page, chart, NULL, error);
}

static gboolean
draw_maps (SomnoChart *chart, const SomnoExplanation *explanation, SomnoRecording *recording,
           const SomnoDerivation *derivation, GError **error)
{
  g_autoptr (SomnoSpectrogram) spectrogram = somno_spectrogram_measure (
      recording, derivation, chart->span, N_SPECTROGRAM_FRAMES, NULL, error);

  if (spectrogram == NULL)
    return FALSE;

  begin_panel (chart, _ ("Spectrogram"), PANEL);
  somno_draw_spectrogram (chart, spectrogram, TOP_HZ);
  somno_draw_frequency_axis (chart, TOP_HZ);
  somno_draw_spectrogram_legend (chart);

  begin_panel (chart, _ ("Relevance"), PANEL);
  somno_draw_relevance (chart, &explanation->map, TOP_HZ);
  somno_draw_frequency_axis (chart, TOP_HZ);
  somno_draw_relevance_legend (chart);

  return TRUE;
}

static void
draw_neighbours (SomnoChart *chart, const SomnoExplanation *explanation)
{
  g_autofree char *caption = g_strdup_printf (
      _ ("Relevance before and after: %.0f%% of it lies outside the signal shown here"),
      100 * explanation->neighbour_share);
  double largest = largest_size (explanation->neighbours, explanation->n_neighbours);
  double pitch = chart->width / (2 * N_SHOWN_NEIGHBOURS + 1);
  double middle;

  begin_panel (chart, caption, PANEL * 2 / 3.0);
  middle = chart->y + chart->height / 2;
  somno_chart_draw_rule (chart, middle);
  somno_chart_draw_label (chart, middle - LINE, _ ("For"));
  somno_chart_draw_label (chart, middle + LINE, _ ("Against"));
  for (guint i = 0; i < explanation->n_neighbours; i++)
    {
      int distance = (int) (explanation->first_neighbour + i) - (int) explanation->step;
      double x = chart->x + (distance + N_SHOWN_NEIGHBOURS + 0.5) * pitch;
      g_autofree char *number = g_strdup_printf ("%u", explanation->first_neighbour + i + 1);

      if (ABS (distance) > N_SHOWN_NEIGHBOURS)
        continue;

      cairo_rectangle (chart->cr, x - 0.4 * pitch, middle, 0.8 * pitch,
                       -explanation->neighbours[i] / largest * chart->height / 2);
      fill_by_sign (chart, explanation->neighbours[i], distance == 0 ? 1 : 0.55);
      if (distance % 5 == 0)
        somno_chart_draw_text (chart, x, chart->y + chart->height + LINE / 2.0, PANGO_ALIGN_CENTER,
                               distance == 0 ? chart->palette->text : chart->palette->dim_text,
                               number);
    }
  advance (chart, LINE);
}

static void
draw_factors (SomnoChart *chart, const GArray *factors)
{
  double largest = fmax (fabs (g_array_index (factors, SomnoFactor, 0).relevance), DBL_MIN);
  double middle = chart->x + chart->width * 2 / 3;

  begin_panel (chart, _ ("The weightiest features, against on the left and for on the right"), 0);
  for (guint i = 0; i < MIN (factors->len, N_SHOWN_FACTORS); i++)
    {
      const SomnoFactor *factor = &g_array_index (factors, SomnoFactor, i);

      write_line (chart, chart->palette->text, factor->title);
      cairo_rectangle (chart->cr, middle, chart->y + LINE / 6.0,
                       factor->relevance / largest * chart->width / 3, LINE * 2 / 3.0);
      fill_by_sign (chart, factor->relevance, 1);
    }
}

static gboolean
draw_panels (SomnoChart *chart, const SomnoExplanation *explanation, SomnoRecording *recording,
             GError **error)
{
  SomnoDerivation derivation;

  if (find_derivation (explanation, recording, &derivation))
    {
      if (!draw_trace (chart, explanation, recording, &derivation, error)
          || (explanation->map.values != NULL
              && !draw_maps (chart, explanation, recording, &derivation, error)))
        return FALSE;

      advance (chart, LINE);
      somno_draw_time_axis (chart, somno_recording_get_start_clock (recording));
    }

  if (explanation->map.values == NULL && explanation->factors->len > 0)
    draw_factors (chart, explanation->factors);
  if (explanation->n_neighbours > 1)
    draw_neighbours (chart, explanation);

  return TRUE;
}

static gboolean
save_top (cairo_surface_t *surface, int height, const char *path, GError **error)
{
  cairo_surface_t *top;
  gboolean saved;

  cairo_surface_flush (surface);
  top = cairo_image_surface_create_for_data (cairo_image_surface_get_data (surface),
                                             CAIRO_FORMAT_RGB24, WIDTH, MIN (height, MAX_HEIGHT),
                                             cairo_image_surface_get_stride (surface));
  saved = somno_picture_save (top, path, error);
  cairo_surface_destroy (top);

  return saved;
}

gboolean
somno_explanation_save_picture (const SomnoExplanation *explanation, SomnoRecording *recording,
                                const char *title, const char *path, GError **error)
{
  cairo_surface_t *surface = cairo_image_surface_create (CAIRO_FORMAT_RGB24, WIDTH, MAX_HEIGHT);
  SomnoChart chart = { .cr = cairo_create (surface),
                       .palette = somno_palette_get (FALSE),
                       .x = LEFT_MARGIN,
                       .width = WIDTH - LEFT_MARGIN - RIGHT_MARGIN,
                       .height = LINE / 2.0,
                       .span = explanation->span,
                       .font_size = 1.3 * FONT_SIZE };
  gboolean saved;

  somno_set_source_color (chart.cr, chart.palette->background, 1);
  cairo_paint (chart.cr);
  write_line (&chart, chart.palette->text, title);
  chart.font_size = FONT_SIZE;
  write_line (&chart, chart.palette->text, explanation->sentence);

  saved = draw_panels (&chart, explanation, recording, error)
          && save_top (surface, chart.y + chart.height + LINE / 2.0, path, error);
  cairo_destroy (chart.cr);
  cairo_surface_destroy (surface);

  return saved;
}
