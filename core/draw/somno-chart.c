#include "core/draw/somno-chart.h"
#include "core/base/somno-output.h"

#define LABEL_GAP_EM 0.6
#define TICK_GAP_EM 8

void
somno_chart_add_box (const SomnoChart *self, SomnoSpan span, double y, double height)
{
  double left = somno_chart_x_at (self, MAX (span.start, self->span.start));
  double right = somno_chart_x_at (self, MIN (span.end, self->span.end));

  if (span.end >= self->span.start && span.start < self->span.end)
    cairo_rectangle (self->cr, left, y, MAX (right - left, self->font_size / 11), height);
}

/* A Pango context finds its fonts once, so each Cairo context keeps one. */
static PangoContext *
get_text_context (cairo_t *cr)
{
  static const cairo_user_data_key_t key;
  PangoContext *context = cairo_get_user_data (cr, &key);

  if (context == NULL)
    {
      context = pango_cairo_create_context (cr);
      cairo_set_user_data (cr, &key, context, g_object_unref);
    }

  pango_cairo_update_context (cr, context);
  return context;
}

PangoLayout *
somno_chart_lay_out_text (const SomnoChart *self, const char *text)
{
  PangoLayout *layout = pango_layout_new (get_text_context (self->cr));
  g_autoptr (PangoFontDescription) font = pango_font_description_from_string ("Cantarell, Sans");

  pango_font_description_set_absolute_size (font, self->font_size * PANGO_SCALE);
  pango_layout_set_font_description (layout, font);
  pango_layout_set_text (layout, text, -1);
  return layout;
}

double
somno_chart_draw_layout (const SomnoChart *self, double x, double y, PangoAlignment alignment,
                         SomnoColor color, PangoLayout *layout)
{
  PangoRectangle extents;
  double width;

  pango_layout_get_extents (layout, NULL, &extents);
  width = pango_units_to_double (extents.width);

  if (alignment != PANGO_ALIGN_LEFT)
    x -= alignment == PANGO_ALIGN_RIGHT ? width : width / 2;

  somno_set_source_color (self->cr, color, 1);
  cairo_move_to (self->cr, x, y - pango_units_to_double (extents.height) / 2);
  pango_cairo_show_layout (self->cr, layout);
  cairo_new_path (self->cr);
  return width;
}

double
somno_chart_draw_text (const SomnoChart *self, double x, double y, PangoAlignment alignment,
                       SomnoColor color, const char *text)
{
  g_autoptr (PangoLayout) layout = somno_chart_lay_out_text (self, text);

  return somno_chart_draw_layout (self, x, y, alignment, color, layout);
}

void
somno_chart_draw_label (const SomnoChart *self, double y, const char *text)
{
  somno_chart_draw_text (self, self->x - LABEL_GAP_EM * self->font_size, y, PANGO_ALIGN_RIGHT,
                         self->palette->dim_text, text);
}

/* One pixel on a screen, and finer on paper, where the type is smaller. */
static double
hairline (const SomnoChart *self)
{
  return self->font_size >= 10 ? 1 : 0.4;
}

void
somno_chart_draw_rule (const SomnoChart *self, double y)
{
  somno_set_source_color (self->cr, self->palette->grid, 1);
  cairo_rectangle (self->cr, self->x, hairline (self) == 1 ? floor (y) : y, self->width,
                   hairline (self));
  cairo_fill (self->cr);
}

SomnoTime
somno_chart_get_ticks (const SomnoChart *self, SomnoTime start_clock, double min_gap,
                       SomnoTime *first)
{
  static const int steps_s[] = { 1,   2,    5,    10,   30,    60,    120,  300,
                                 600, 1800, 3600, 7200, 14400, 43200, 86400 };
  double least_step = (double) somno_span_length (self->span) * min_gap / MAX (self->width, 1);
  SomnoTime clock = self->span.start + MAX (start_clock, 0);
  SomnoTime step = 0;

  for (gsize i = 0; i < G_N_ELEMENTS (steps_s) && (double) step < least_step; i++)
    step = steps_s[i] * SOMNO_SECOND;
  step = MAX (step, SOMNO_SECOND);

  *first = self->span.start + (step - clock % step) % step;
  return step;
}

void
somno_draw_time_grid (const SomnoChart *chart, SomnoTime start_clock)
{
  SomnoTime tick;
  SomnoTime step =
      somno_chart_get_ticks (chart, start_clock, TICK_GAP_EM * chart->font_size, &tick);

  for (; tick <= chart->span.end; tick += step)
    {
      double x = somno_chart_x_at (chart, tick);

      cairo_rectangle (chart->cr, hairline (chart) == 1 ? floor (x) : x, chart->y, hairline (chart),
                       chart->height);
    }

  somno_set_source_color (chart->cr, chart->palette->grid, 1);
  cairo_fill (chart->cr);
}

void
somno_draw_time_axis (const SomnoChart *chart, SomnoTime start_clock)
{
  SomnoTime tick;
  SomnoTime step =
      somno_chart_get_ticks (chart, start_clock, TICK_GAP_EM * chart->font_size, &tick);

  for (; tick <= chart->span.end; tick += step)
    {
      g_autofree char *label = somno_time_format_clock (start_clock, tick, step < SOMNO_MINUTE);

      somno_chart_draw_text (chart, somno_chart_x_at (chart, tick), chart->y + chart->height / 2,
                             PANGO_ALIGN_CENTER, chart->palette->dim_text, label);
    }
}

gboolean
somno_picture_save (cairo_surface_t *surface, const char *path, GError **error)
{
  g_autoptr (SomnoOutput) output = somno_output_new (path, error);

  if (output == NULL)
    return FALSE;
  if (cairo_surface_write_to_png (surface, somno_output_get_temporary_path (output))
      != CAIRO_STATUS_SUCCESS)
    return somno_output_fail (path, error);

  return somno_output_commit (output, error);
}
