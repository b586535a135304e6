#include "core/draw/somno-results-chart.h"

#include <glib/gi18n.h>

/* Lengths are in units of the font size. */
#define LINE 1.5
#define GAP 0.6
#define MARK 0.8
#define BAR 1.25
#define THIN_BAR 0.5 /* too thin for its figure, which the table gives */
#define FIGURE_WIDTH 4
#define SERIES_HEIGHT 22
#define PANEL_WIDTH 27
#define PANEL_GAP 2

#define MAX_THICK_BARS 24
#define MAX_LABEL_SHARE 0.35
#define PANEL_LABEL_SHARE 0.66
#define GRID_STEP_PCT 10

#define PICTURE_WIDTH 1200
#define PICTURE_MARGIN 24
#define PICTURE_FONT_SIZE 13
#define PICTURE_HEAD 56

SomnoColor
somno_chart_get_series_color (const SomnoChart *chart, guint index)
{
  const SomnoHue hues[] = { SOMNO_HUE_BLUE, SOMNO_HUE_ORANGE,    SOMNO_HUE_GREEN,  SOMNO_HUE_PURPLE,
                            SOMNO_HUE_SKY,  SOMNO_HUE_VERMILION, SOMNO_HUE_INDIGO, SOMNO_HUE_GREY };

  return chart->palette->hues[hues[index % G_N_ELEMENTS (hues)]];
}

static double
accuracy_pct (const SomnoResults *results, guint row, guint column)
{
  return 100
         * somno_agreement_get_accuracy (&somno_results_get_cell (results, row, column)->agreement);
}

static void
fill_box (const SomnoChart *chart, double x, double y, double width, double height,
          SomnoColor color)
{
  somno_set_source_color (chart->cr, color, 1);
  cairo_rectangle (chart->cr, round (x), round (y), round (width), round (height));
  cairo_fill (chart->cr);
}

/* A line with two caps, from (@x, @y) by (@dx, @dy) in both directions. One of those is 0. */
static void
draw_deviation (const SomnoChart *chart, double x, double y, double dx, double dy)
{
  double cap = MARK * chart->font_size / 2;
  SomnoColor color = chart->palette->text;

  if (!(dx + dy > 0))
    return;

  fill_box (chart, x - dx, y - dy, MAX (2 * dx, 1), MAX (2 * dy, 1), color);
  for (int side = -1; side <= 1; side += 2)
    if (dx > 0)
      fill_box (chart, x + side * dx, y - cap / 2, 1, cap, color);
    else
      fill_box (chart, x - cap / 2, y + side * dy, cap, 1, color);
}

/* Writes @text from @x with its middle at @y, cut to @room, and returns its width. */
static double
draw_within (const SomnoChart *chart, double x, double y, double room, PangoAlignment alignment,
             const char *text)
{
  g_autoptr (PangoLayout) layout = somno_chart_lay_out_text (chart, text);
  int width, height;

  pango_layout_set_single_paragraph_mode (layout, TRUE);
  pango_layout_set_width (layout, pango_units_from_double (MAX (room, 1)));
  pango_layout_set_ellipsize (layout, PANGO_ELLIPSIZE_END);
  pango_layout_set_alignment (layout, alignment);
  pango_layout_get_pixel_size (layout, &width, &height);

  somno_set_source_color (chart->cr, chart->palette->text, 1);
  cairo_move_to (chart->cr, x, y - height / 2.0);
  pango_cairo_show_layout (chart->cr, layout);
  cairo_new_path (chart->cr);
  return width;
}

static void
draw_percentage (const SomnoChart *chart, double x, double y, PangoAlignment alignment,
                 int decimals, double value_pct)
{
  /* Translators: a percentage. */
  g_autofree char *text = g_strdup_printf (_ ("%.*f%%"), decimals, value_pct);

  somno_chart_draw_text (chart, x, y, alignment, chart->palette->dim_text,
                         isnan (value_pct) ? "–" : text);
}

static void
draw_legend (const SomnoChart *chart, const SomnoResults *results)
{
  double em = chart->font_size;
  double y = chart->y + LINE * em / 2;
  double x = chart->x + LINE * em
             + somno_chart_draw_text (chart, chart->x, y, PANGO_ALIGN_LEFT,
                                      chart->palette->dim_text, _ ("Accuracy"));
  double room = (chart->x + chart->width - x) / results->columns->len - (MARK + GAP + LINE) * em;

  for (guint column = 0; column < results->columns->len; column++)
    {
      fill_box (chart, x, y - MARK * em / 2, MARK * em, MARK * em,
                somno_chart_get_series_color (chart, column));
      x += (MARK + GAP) * em;
      x += LINE * em
           + draw_within (chart, x, y, room, PANGO_ALIGN_LEFT,
                          somno_results_get_column (results, column)->title);
    }
}

static double
bar_thickness (const SomnoChart *chart, const SomnoResults *results)
{
  return round (chart->font_size
                * (results->rows->len * results->columns->len > MAX_THICK_BARS ? THIN_BAR : BAR));
}

static double
group_height (const SomnoChart *chart, const SomnoResults *results)
{
  return results->columns->len * bar_thickness (chart, results) + round (chart->font_size);
}

static double
widest_row_title (const SomnoChart *chart, const SomnoResults *results)
{
  int widest = 0;

  for (guint row = 0; row <= results->rows->len; row++)
    {
      g_autoptr (PangoLayout) layout = somno_chart_lay_out_text (
          chart, row == 0 ? results->row_title : somno_results_get_row (results, row - 1)->title);
      int width;

      pango_layout_get_pixel_size (layout, &width, NULL);
      widest = MAX (widest, width + 1);
    }

  return MIN (widest, MAX_LABEL_SHARE * chart->width);
}

static void
draw_bars (const SomnoChart *chart, const SomnoResults *results)
{
  double em = chart->font_size;
  double thickness = bar_thickness (chart, results);
  double height = group_height (chart, results);
  double label_width = widest_row_title (chart, results);
  double left = chart->x + label_width + GAP * em;
  double per_pct = (chart->x + chart->width - FIGURE_WIDTH * em - left) / 100;
  double top = round (chart->y + 2 * LINE * em);

  somno_chart_draw_text (chart, chart->x + label_width, top - LINE * em / 2, PANGO_ALIGN_RIGHT,
                         chart->palette->dim_text, results->row_title);
  for (int pct = 0; pct <= 100; pct += 2 * GRID_STEP_PCT)
    {
      double x = left + pct * per_pct;

      fill_box (chart, x, top, 1, results->rows->len * height, chart->palette->grid);
      draw_percentage (chart, x, top + results->rows->len * height + LINE * em / 2,
                       PANGO_ALIGN_CENTER, 0, pct);
    }

  for (guint row = 0; row < results->rows->len; row++, top += height)
    {
      draw_within (chart, chart->x, top + height / 2, label_width, PANGO_ALIGN_RIGHT,
                   somno_results_get_row (results, row)->title);
      for (guint column = 0; column < results->columns->len; column++)
        {
          double pct = accuracy_pct (results, row, column);
          double length = isnan (pct) ? 0 : pct * per_pct;
          double reach =
              isnan (pct)
                  ? 0
                  : 100 * per_pct * somno_results_get_cell (results, row, column)->deviation;
          double y = top + em / 2 + column * thickness;

          fill_box (chart, left, y, length, thickness - 1,
                    somno_chart_get_series_color (chart, column));
          draw_deviation (chart, left + length, y + thickness / 2 - 1, reach, 0);
          if (thickness > em)
            draw_percentage (chart, left + length + reach + GAP * em, y + thickness / 2,
                             PANGO_ALIGN_LEFT, 1, pct);
        }
    }
}

static void
draw_line (const SomnoChart *plot, const SomnoResults *results, guint column, double low_pct,
           double high_pct)
{
  double radius = plot->font_size * MARK / 3;
  double last_x = NAN;
  double last_y = NAN;

  cairo_set_line_width (plot->cr, radius * GAP);
  for (guint row = 0; row < results->rows->len; row++)
    {
      double x = plot->x + plot->width * (row + 0.5) / results->rows->len;
      double y =
          plot->y
          + plot->height * (high_pct - accuracy_pct (results, row, column)) / (high_pct - low_pct);

      draw_deviation (plot, x, y, 0,
                      plot->height * 100 * somno_results_get_cell (results, row, column)->deviation
                          / (high_pct - low_pct));
      somno_set_source_color (plot->cr, somno_chart_get_series_color (plot, column), 1);
      if (row > 0)
        {
          cairo_move_to (plot->cr, last_x, last_y);
          cairo_line_to (plot->cr, x, y);
          cairo_stroke (plot->cr);
        }
      cairo_arc (plot->cr, x, y, radius, 0, 2 * G_PI);
      cairo_fill (plot->cr);
      last_x = x;
      last_y = y;
    }
}

static void
draw_lines (const SomnoChart *chart, const SomnoResults *results)
{
  double em = chart->font_size;
  SomnoChart plot = *chart;
  int low_pct = 100;
  int high_pct = 0;

  plot.x += FIGURE_WIDTH * em;
  plot.width -= FIGURE_WIDTH * em;
  plot.y += 2 * LINE * em;
  plot.height = SERIES_HEIGHT * em;

  for (guint row = 0; row < results->rows->len; row++)
    {
      for (guint column = 0; column < results->columns->len; column++)
        {
          int under_pct = fmin (accuracy_pct (results, row, column), 99);

          low_pct = MIN (low_pct, under_pct - under_pct % GRID_STEP_PCT);
          high_pct = MAX (high_pct, under_pct - under_pct % GRID_STEP_PCT + GRID_STEP_PCT);
        }
      somno_chart_draw_text (chart, plot.x + plot.width * (row + 0.5) / results->rows->len,
                             plot.y + plot.height + LINE * em / 2, PANGO_ALIGN_CENTER,
                             chart->palette->text, somno_results_get_row (results, row)->title);
    }
  somno_chart_draw_text (chart, plot.x + plot.width / 2, plot.y + plot.height + 1.5 * LINE * em,
                         PANGO_ALIGN_CENTER, chart->palette->dim_text, results->row_title);

  for (int pct = low_pct; pct <= high_pct; pct += GRID_STEP_PCT / 2)
    {
      double y = plot.y + plot.height * (high_pct - pct) / (high_pct - low_pct);

      somno_chart_draw_rule (&plot, y);
      draw_percentage (chart, plot.x - GAP * em, y, PANGO_ALIGN_RIGHT, 0, pct);
    }

  for (guint column = 0; column < results->columns->len; column++)
    draw_line (&plot, results, column, low_pct, high_pct);
}

static guint
count_panels_across (const SomnoChart *chart)
{
  return MAX (chart->width / (PANEL_WIDTH * chart->font_size), 1);
}

static double
panel_height (const SomnoChart *chart, const SomnoResults *results)
{
  return (results->columns->len + 2) * round (LINE * chart->font_size);
}

static void
draw_panel (const SomnoChart *panel, const SomnoResults *results, guint row)
{
  double em = panel->font_size;
  double line = round (LINE * em);
  double label_width = PANEL_LABEL_SHARE * panel->width;
  double room = panel->width - label_width - (GAP + FIGURE_WIDTH) * em;
  double most = fmax (somno_results_get_cell (results, row, 0)->importance, G_MINDOUBLE);

  draw_within (panel, panel->x, panel->y + line / 2, panel->width, PANGO_ALIGN_LEFT,
               somno_results_get_row (results, row)->title);
  somno_chart_draw_rule (panel, panel->y + line);

  for (guint rank = 0; rank < results->columns->len; rank++)
    {
      const SomnoResult *cell = somno_results_get_cell (results, row, rank);
      double y = panel->y + (rank + 1.7) * line;

      draw_within (panel, panel->x, y, label_width, PANGO_ALIGN_LEFT, cell->feature.title);
      fill_box (panel, panel->x + label_width + GAP * em, y - MARK * em / 2,
                room * cell->importance / most, MARK * em, somno_chart_get_series_color (panel, 0));
      draw_deviation (panel, panel->x + label_width + GAP * em + room * cell->importance / most, y,
                      room * cell->deviation / most, 0);
      draw_percentage (panel, panel->x + panel->width, y, PANGO_ALIGN_RIGHT, 1,
                       100 * cell->importance);
    }
}

static void
draw_panels (const SomnoChart *chart, const SomnoResults *results)
{
  guint n_across = count_panels_across (chart);
  double pitch = (chart->width + PANEL_GAP * chart->font_size) / n_across;
  SomnoChart panel = *chart;

  panel.width = pitch - PANEL_GAP * chart->font_size;
  for (guint row = 0; row < results->rows->len; row++)
    {
      guint down = row / n_across;

      panel.x = chart->x + (row % n_across) * pitch;
      panel.y = chart->y + down * panel_height (chart, results);
      draw_panel (&panel, results, row);
    }
}

double
somno_results_get_height (const SomnoChart *chart, const SomnoResults *results)
{
  double n_rows = results->rows->len;

  if (results->kind == SOMNO_RESULTS_RANKINGS)
    return ceil (n_rows / count_panels_across (chart)) * panel_height (chart, results);
  if (results->kind == SOMNO_RESULTS_SERIES)
    return (SERIES_HEIGHT + 4 * LINE) * chart->font_size;

  return n_rows * group_height (chart, results) + 3 * LINE * chart->font_size;
}

void
somno_draw_results (const SomnoChart *chart, const SomnoResults *results)
{
  if (results->kind == SOMNO_RESULTS_RANKINGS)
    {
      draw_panels (chart, results);
      return;
    }

  draw_legend (chart, results);
  if (results->kind == SOMNO_RESULTS_SERIES)
    draw_lines (chart, results);
  else
    draw_bars (chart, results);
}

gboolean
somno_titled_picture_save (const char *title, const char *note, SomnoPictureFunc draw,
                           gconstpointer data, const char *path, GError **error)
{
  SomnoChart chart = { .palette = somno_palette_get (FALSE),
                       .x = PICTURE_MARGIN,
                       .y = PICTURE_MARGIN + PICTURE_HEAD,
                       .width = PICTURE_WIDTH - 2 * PICTURE_MARGIN,
                       .font_size = PICTURE_FONT_SIZE };
  cairo_surface_t *surface;
  gboolean saved;

  /* It is drawn once only to learn its height. */
  surface = cairo_image_surface_create (CAIRO_FORMAT_RGB24, 1, 1);
  chart.cr = cairo_create (surface);
  chart.height = draw (&chart, data);
  cairo_destroy (chart.cr);
  cairo_surface_destroy (surface);

  surface = cairo_image_surface_create (CAIRO_FORMAT_RGB24, PICTURE_WIDTH,
                                        chart.y + chart.height + PICTURE_MARGIN);
  chart.cr = cairo_create (surface);
  somno_set_source_color (chart.cr, chart.palette->background, 1);
  cairo_paint (chart.cr);
  draw (&chart, data);
  somno_chart_draw_text (&chart, chart.x, chart.y - LINE * chart.font_size, PANGO_ALIGN_LEFT,
                         chart.palette->dim_text, note);
  chart.font_size *= LINE;
  somno_chart_draw_text (&chart, chart.x, PICTURE_MARGIN + chart.font_size / 2, PANGO_ALIGN_LEFT,
                         chart.palette->text, title);

  saved = somno_picture_save (surface, path, error);
  cairo_destroy (chart.cr);
  cairo_surface_destroy (surface);

  return saved;
}

static double
draw_picture (const SomnoChart *chart, gconstpointer results)
{
  somno_draw_results (chart, results);
  return somno_results_get_height (chart, results);
}

gboolean
somno_results_save_picture (const SomnoResults *results, const char *path, GError **error)
{
  return somno_titled_picture_save (results->title, results->note, draw_picture, results, path,
                                    error);
}
