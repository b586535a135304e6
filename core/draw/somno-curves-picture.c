#include "core/draw/somno-curves-picture.h"

#include <glib/gi18n.h>

#include "core/draw/somno-results-chart.h"
#include "core/training/somno-evaluation-curves.h"

/* In units of the font size. */
#define LINE 1.5
#define SIDE 34
#define AXIS_ROOM 3
#define LABEL_ROOM 12

#define N_TICKS 5
#define BOX_SHARE 0.6

static void
stroke (const SomnoChart *plot, SomnoColor color, double width)
{
  somno_set_source_color (plot->cr, color, 1);
  cairo_set_line_width (plot->cr, width);
  cairo_stroke (plot->cr);
}

static void
add_segment (const SomnoChart *plot, double x, double y, double dx, double dy)
{
  cairo_move_to (plot->cr, x, y);
  cairo_rel_line_to (plot->cr, dx, dy);
}

/* Axes run from 0 to 1. */
static void
draw_frame (const SomnoChart *plot, const char *above, const char *below, gboolean has_y_axis)
{
  double line = LINE * plot->font_size;
  SomnoColor dim = plot->palette->dim_text;

  somno_chart_draw_text (plot, plot->x, plot->y - line, PANGO_ALIGN_LEFT, plot->palette->text,
                         above);
  somno_chart_draw_text (plot, plot->x + plot->width / 2, plot->y + plot->height + 2 * line,
                         PANGO_ALIGN_CENTER, dim, below);
  for (guint tick = 0; tick <= N_TICKS; tick++)
    {
      g_autofree char *text = g_strdup_printf ("%.1f", 1.0 * tick / N_TICKS);
      double x = round (plot->x + plot->width * tick / N_TICKS) + 0.5;
      double y = plot->y + plot->height * (N_TICKS - tick) / N_TICKS;

      add_segment (plot, x, plot->y, 0, plot->height);
      stroke (plot, plot->palette->grid, 1);
      somno_chart_draw_text (plot, x, plot->y + plot->height + line * 0.7, PANGO_ALIGN_CENTER, dim,
                             text);
      if (has_y_axis)
        {
          somno_chart_draw_rule (plot, y);
          somno_chart_draw_text (plot, plot->x - line / 2, y, PANGO_ALIGN_RIGHT, dim, text);
        }
    }
}

static void
draw_rocs (const SomnoChart *plot, const SomnoCurves *curves)
{
  double line = LINE * plot->font_size, bottom = plot->y + plot->height;

  draw_frame (plot, _ ("Sensitivity, each class against the rest"), _ ("False positive rate"),
              TRUE);
  add_segment (plot, plot->x, bottom, plot->width, -plot->height);
  stroke (plot, plot->palette->grid, 1);
  for (guint klass = 0; klass < curves->n_classes; klass++)
    {
      const SomnoRoc *roc = &curves->rocs[klass];
      double x = plot->x + plot->width - LABEL_ROOM * plot->font_size;
      double y = bottom - (curves->n_classes - klass) * line;
      g_autofree char *text = g_strdup_printf (_ ("%s, AUC %.3f"), curves->titles[klass], roc->auc);

      if (isnan (roc->auc))
        continue;

      add_segment (plot, x - line, y, line * BOX_SHARE, 0);
      cairo_move_to (plot->cr, plot->x, bottom);
      for (guint step = 0; step <= SOMNO_ROC_STEPS; step++)
        cairo_line_to (plot->cr, plot->x + plot->width * step / SOMNO_ROC_STEPS,
                       bottom - plot->height * roc->sensitivity[step]);
      stroke (plot, somno_chart_get_series_color (plot, klass), 2);
      somno_chart_draw_text (plot, x, y, PANGO_ALIGN_LEFT, plot->palette->text, text);
    }
}

/* @row is as high as one box with its gap. */
static void
draw_box (SomnoChart *row, const SomnoSpread *spread, const char *title, SomnoColor color)
{
  double middle = row->y + row->height / 2;
  double thickness = BOX_SHARE * MIN (row->height, 2 * row->font_size);
  double x[G_N_ELEMENTS (spread->quartiles)];

  row->y += row->height;
  somno_chart_draw_text (row, row->x - row->font_size, middle, PANGO_ALIGN_RIGHT,
                         row->palette->text, title);
  if (spread->n_subjects == 0)
    return;

  for (guint i = 0; i < G_N_ELEMENTS (x); i++)
    x[i] = row->x + row->width * spread->quartiles[i];
  add_segment (row, x[0], middle, x[4] - x[0], 0);
  stroke (row, color, 1.5);
  add_segment (row, x[1], middle, x[3] - x[1], 0);
  stroke (row, color, thickness);
  add_segment (row, x[2], middle - thickness / 2, 0, thickness);
  stroke (row, row->palette->text, 2);
}

static void
draw_spreads (const SomnoChart *plot, const SomnoCurves *curves)
{
  const char *const measures[SOMNO_N_CLASS_MEASURES] = { _ ("precision"), _ ("recall"), _ ("F1") };
  SomnoChart row = *plot;

  draw_frame (plot, _ ("Spread over the subjects"), _ ("Range, quartiles and median"), FALSE);
  row.height /= 1 + curves->n_classes * SOMNO_N_CLASS_MEASURES;
  draw_box (&row, &curves->accuracy, _ ("Accuracy"), plot->palette->dim_text);
  for (guint klass = 0; klass < curves->n_classes; klass++)
    for (guint measure = 0; measure < SOMNO_N_CLASS_MEASURES; measure++)
      {
        g_autofree char *title =
            g_strdup_printf ("%s · %s", curves->titles[klass], measures[measure]);

        draw_box (&row, &curves->classes[klass][measure], title,
                  somno_chart_get_series_color (plot, klass));
      }
}

static double
draw (const SomnoChart *chart, gconstpointer curves)
{
  double em = chart->font_size;
  SomnoChart plot = *chart;

  plot.x += AXIS_ROOM * em;
  plot.y += 2 * LINE * em;
  plot.width = plot.height = SIDE * em;
  draw_rocs (&plot, curves);

  plot.x += plot.width + LABEL_ROOM * em;
  plot.width = chart->x + chart->width - em - plot.x;
  draw_spreads (&plot, curves);

  return plot.height + 5 * LINE * em;
}

gboolean
somno_curves_save_picture (const SomnoEvaluation *evaluation, const char *path, GError **error)
{
  SomnoModelPerformance performance = somno_evaluation_get_performance (evaluation);
  g_autofree char *note =
      g_strdup_printf (_ ("Subjects: %u · accuracy: %.1f%% · kappa: %.3f"), performance.n_subjects,
                       100 * performance.accuracy, performance.kappa);
  SomnoCurves curves;

  somno_evaluation_get_curves (evaluation, &curves);
  return somno_titled_picture_save (_ ("Agreement with the labels"), note, draw, &curves, path,
                                    error);
}
