#include "core/draw/somno-explanation-picture.h"

#include <glib/gi18n.h>

#include "core/draw/somno-heatmap.h"
#include "core/draw/somno-trace-page.h"
#include "core/measure/somno-spectrogram.h"
#include "core/scoring/somno-event-type.h"

#define WIDTH 1400
#define MAX_HEIGHT 2000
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
#define UNDERLINE 3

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
tint_part (SomnoSpan span, double strength, gpointer user_data)
{
  const SomnoChart *chart = user_data;

  if (somno_span_overlap (span, chart->span) == 0)
    return;

  somno_chart_add_box (chart, span, chart->y, chart->height);
  fill_by_sign (chart, strength, STRONGEST_TINT * fabs (strength));
}

/* Each pattern of @channel, named once for each run of its type. */
static void
underline_patterns (const SomnoChart *chart, const SomnoExplanation *explanation,
                    const char *channel)
{
  int named = -1;

  for (guint i = 0; i < explanation->patterns->len; i++)
    {
      const SomnoWeighedPattern *pattern =
          &g_array_index (explanation->patterns, SomnoWeighedPattern, i);
      SomnoColor color = somno_palette_get_event_color (chart->palette, pattern->type);
      double y = chart->y + chart->height - UNDERLINE;

      if (!g_str_equal (pattern->channel, channel))
        continue;

      somno_chart_add_box (chart, pattern->span, y, UNDERLINE);
      somno_set_source_color (chart->cr, color, 1);
      cairo_fill (chart->cr);
      if (named != (int) pattern->type)
        somno_chart_draw_text (chart, somno_chart_x_at (chart, pattern->span.start), y - LINE / 2.0,
                               PANGO_ALIGN_LEFT, chart->palette->text,
                               somno_event_type_get_title (pattern->type));
      named = pattern->type;
    }
}

static gboolean
has_pattern (const SomnoExplanation *explanation, const char *channel)
{
  for (guint i = 0; i < explanation->patterns->len; i++)
    if (g_str_equal (g_array_index (explanation->patterns, SomnoWeighedPattern, i).channel,
                     channel))
      return TRUE;

  return FALSE;
}

/* The derivation that was explained, and then those that show a pattern. Without its name, the best
 * of its kind stands for the first. */
static GArray *
list_derivations (const SomnoExplanation *explanation, SomnoRecording *recording)
{
  static const SomnoRole roles[] = { SOMNO_ROLE_EEG, SOMNO_ROLE_EOG, SOMNO_ROLE_CHIN_EMG,
                                     SOMNO_ROLE_ECG };
  gboolean is_epoch = somno_span_length (explanation->span) == SOMNO_EPOCH;
  GArray *shown = g_array_new (FALSE, FALSE, sizeof (SomnoDerivation));
  g_autoptr (GArray) usual =
      somno_derivations_find (recording, is_epoch ? SOMNO_ROLE_EEG : SOMNO_ROLE_ECG);
  gboolean is_found = FALSE;

  for (guint role = 0; role < G_N_ELEMENTS (roles); role++)
    {
      g_autoptr (GArray) found = somno_derivations_find (recording, roles[role]);

      for (guint i = 0; i < found->len; i++)
        {
          const SomnoDerivation *one = &g_array_index (found, SomnoDerivation, i);

          if (!is_found && g_strcmp0 (one->label, explanation->channel) == 0)
            {
              g_array_prepend_vals (shown, one, 1);
              is_found = TRUE;
            }
          else if (has_pattern (explanation, one->label))
            g_array_append_vals (shown, one, 1);
        }
    }

  if (!is_found && usual->len > 0)
    g_array_prepend_vals (shown, usual->data, 1);
  return shown;
}

static gboolean
draw_trace (SomnoChart *chart, const SomnoExplanation *explanation, SomnoRecording *recording,
            const SomnoDerivation *derivation, gboolean is_first, GError **error)
{
  SomnoTrace trace = somno_trace_make (derivation);
  g_autoptr (GArray) montage = g_array_new (FALSE, FALSE, sizeof (SomnoTrace));
  g_autoptr (SomnoTracePage) page = NULL;

  trace.hue = SOMNO_HUE_INK;
  g_array_append_val (montage, trace);
  page = somno_trace_page_new (recording, montage, trace.pane);

  if (is_first)
    begin_panel (chart,
                 explanation->trace != NULL ? _ ("Signal, tinted by relevance") : _ ("Signal"), 0);
  advance (chart, is_first ? PANEL : PANEL * 2 / 3.0);
  cairo_save (chart->cr);
  cairo_set_antialias (chart->cr, CAIRO_ANTIALIAS_NONE);
  somno_explanation_tint (explanation, is_first ? explanation->channel : derivation->label,
                          tint_part, chart);
  cairo_restore (chart->cr);
  underline_patterns (chart, explanation, derivation->label);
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

  begin_panel (chart, _ ("Relevance of the epoch itself, in all channels together"), PANEL);
  somno_draw_relevance (chart, &explanation->map, TOP_HZ);
  somno_draw_frequency_axis (chart, TOP_HZ);
  somno_draw_relevance_legend (chart);

  return TRUE;
}

static void
draw_neighbours (SomnoChart *chart, const SomnoExplanation *explanation)
{
  g_autofree char *caption =
      g_strdup_printf (_ ("Relevance before and after. Own evidence %+.1f, context %+.1f"),
                       explanation->own_evidence, explanation->context_evidence);
  g_autofree float *bars =
      g_memdup2 (explanation->neighbours, explanation->n_neighbours * sizeof (float));
  double pitch = chart->width / (2 * N_SHOWN_NEIGHBOURS + 1);
  double middle, largest;

  bars[explanation->step - explanation->first_neighbour] = explanation->own_evidence;
  largest = largest_size (bars, explanation->n_neighbours);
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
                       -bars[i] / largest * chart->height / 2);
      fill_by_sign (chart, bars[i], distance == 0 ? 1 : 0.55);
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

  begin_panel (chart, _ ("The weightiest reasons, against on the left and for on the right"), 0);
  for (guint i = 0; i < MIN (factors->len, N_SHOWN_FACTORS); i++)
    {
      const SomnoFactor *factor = &g_array_index (factors, SomnoFactor, i);
      g_autofree char *title = somno_factor_describe (factor);

      write_line (chart, chart->palette->text, title);
      cairo_rectangle (chart->cr, middle, chart->y + LINE / 6.0,
                       factor->relevance / largest * chart->width / 3, LINE * 2 / 3.0);
      fill_by_sign (chart, factor->relevance, 1);
    }
}

static gboolean
draw_panels (SomnoChart *chart, const SomnoExplanation *explanation, SomnoRecording *recording,
             GError **error)
{
  g_autoptr (GArray) shown = list_derivations (explanation, recording);
  const SomnoDerivation *derivations = (const SomnoDerivation *) shown->data;

  for (guint i = 0; i < shown->len; i++)
    if (!draw_trace (chart, explanation, recording, &derivations[i], i == 0, error))
      return FALSE;

  if (shown->len > 0)
    {
      if (explanation->map.values != NULL
          && !draw_maps (chart, explanation, recording, derivations, error))
        return FALSE;

      advance (chart, LINE);
      somno_draw_time_axis (chart, somno_recording_get_start_clock (recording));
    }

  if (explanation->factors->len > 0)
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
