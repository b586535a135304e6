#include "core/draw/somno-pressure-chart.h"

#include "core/indices/somno-titration.h"

#define OXYGEN_LINE 2

static void
fill_step (const SomnoChart *chart, SomnoSpan span, double height, SomnoHue hue, double opacity)
{
  somno_chart_add_box (chart, span, chart->y + chart->height - height, height);
  somno_set_source_color (chart->cr, chart->palette->hues[hue], opacity);
  cairo_fill (chart->cr);
}

static void
name_step (const SomnoChart *chart, const SomnoTreatmentStep *step)
{
  g_autofree char *name = somno_titration_name_setting (&step->setting);
  g_autoptr (PangoLayout) layout = somno_chart_lay_out_text (chart, name);
  double left = somno_chart_x_at (chart, step->span.start) + 3;
  int width, height;

  pango_layout_get_pixel_size (layout, &width, &height);
  if (left + width < somno_chart_x_at (chart, step->span.end))
    somno_chart_draw_layout (chart, left, chart->y + chart->height - OXYGEN_LINE - height / 2.0,
                             PANGO_ALIGN_LEFT, chart->palette->text, layout);
}

void
somno_draw_pressures (const SomnoChart *chart, const SomnoScoring *scoring)
{
  g_autoptr (GArray) steps = somno_treatment_find_steps (scoring, chart->span);
  double top_cmh2o = 1;

  for (guint i = 0; i < steps->len; i++)
    {
      const SomnoTreatmentSetting *setting = &g_array_index (steps, SomnoTreatmentStep, i).setting;

      top_cmh2o = fmax (top_cmh2o, fmax (setting->pressure_cmh2o, setting->ipap_cmh2o));
    }

  somno_chart_draw_rule (chart, chart->y + chart->height);
  for (guint i = 0; i < steps->len; i++)
    {
      const SomnoTreatmentStep *step = &g_array_index (steps, SomnoTreatmentStep, i);
      double scale = chart->height / top_cmh2o;

      fill_step (chart, step->span, scale * step->setting.ipap_cmh2o, SOMNO_HUE_SKY, 0.2);
      fill_step (chart, step->span, scale * step->setting.pressure_cmh2o, SOMNO_HUE_SKY, 0.4);
      if (step->setting.oxygen_l_min > 0)
        fill_step (chart, step->span, OXYGEN_LINE, SOMNO_HUE_GREEN, 1);
      name_step (chart, step);
    }
}
