#include "ui/models/somno-learning-curve.h"

#include <glib/gi18n.h>

#include "ui/traces/somno-canvas.h"

#define HEIGHT 220
#define LEFT_MARGIN 48
#define LINE 24
#define DOT_RADIUS 2.5
#define MIN_ROUNDS_SHOWN 10

struct _SomnoLearningCurve
{
  GtkDrawingArea parent_instance;

  GArray *rounds; /* SomnoRound */
};

G_DEFINE_FINAL_TYPE (SomnoLearningCurve, somno_learning_curve, GTK_TYPE_DRAWING_AREA)

static const SomnoRound *
get_round (SomnoLearningCurve *self, guint index)
{
  return &g_array_index (self->rounds, SomnoRound, index);
}

/* The tenth at or under the lowest accuracy. */
static int
find_bottom_pct (SomnoLearningCurve *self)
{
  double lowest = 0.8;

  for (guint i = 0; i < self->rounds->len; i++)
    lowest = fmin (lowest,
                   fmin (get_round (self, i)->accuracy, get_round (self, i)->validation_accuracy));

  return 10 * (int) (lowest * 10);
}

static double
y_at (const SomnoChart *chart, int bottom_pct, double pct)
{
  return chart->y + chart->height * (100 - pct) / (100 - bottom_pct);
}

static void
draw_series (SomnoLearningCurve *self, const SomnoChart *chart, int bottom_pct,
             gboolean of_validation)
{
  double pitch = chart->width / MAX (self->rounds->len, MIN_ROUNDS_SHOWN);
  double last_y = NAN;

  for (guint i = 0; i < self->rounds->len; i++)
    {
      const SomnoRound *round = get_round (self, i);
      double x = chart->x + (i + 0.5) * pitch;
      double y = y_at (chart, bottom_pct,
                       100 * (of_validation ? round->validation_accuracy : round->accuracy));

      if (isnan (y))
        continue;

      if (round->round > 1 && !isnan (last_y))
        {
          cairo_move_to (chart->cr, x - pitch, last_y);
          cairo_line_to (chart->cr, x, y);
          cairo_stroke (chart->cr);
        }
      cairo_arc (chart->cr, x, y, DOT_RADIUS, 0, 2 * G_PI);
      cairo_fill (chart->cr);
      last_y = y;
    }
}

static char *
describe_series (const SomnoRound *round, gboolean of_validation)
{
  return of_validation
             ? g_strdup_printf (_ ("Validation patients: %.1f%%"), 100 * round->validation_accuracy)
             : g_strdup_printf (_ ("Training patients: %.1f%%"), 100 * round->accuracy);
}

/* The rounds start again with each network of an ensemble. */
static char *
describe_rounds (SomnoLearningCurve *self)
{
  guint round = get_round (self, self->rounds->len - 1)->round;
  guint n_networks = 0;

  for (guint i = 0; i < self->rounds->len; i++)
    n_networks += get_round (self, i)->round == 1;

  return n_networks > 1
             ? g_strdup_printf (_ ("Agreement after each round; this was round %u of network %u"),
                                round, n_networks)
             : g_strdup_printf (_ ("Agreement after each round; this was round %u"), round);
}

static void
draw (GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer user_data)
{
  SomnoLearningCurve *self = SOMNO_LEARNING_CURVE (area);
  SomnoChart chart = somno_canvas_get_chart (GTK_WIDGET (area), (SomnoSpan){ 0, 1 });
  const SomnoRound *last = get_round (self, self->rounds->len - 1);
  g_autofree char *caption = describe_rounds (self);
  int bottom_pct = find_bottom_pct (self);
  double x = LEFT_MARGIN;

  chart = (SomnoChart){ cr,         chart.palette,       LEFT_MARGIN,
                        1.5 * LINE, width - LEFT_MARGIN, height - 2.5 * LINE,
                        chart.span, chart.font_size };
  for (int pct = 100; pct >= bottom_pct; pct -= bottom_pct < 50 ? 20 : 10)
    {
      g_autofree char *label = g_strdup_printf (_ ("%d%%"), pct);

      somno_chart_draw_rule (&chart, y_at (&chart, bottom_pct, pct));
      somno_chart_draw_label (&chart, y_at (&chart, bottom_pct, pct), label);
    }
  somno_chart_draw_text (&chart, chart.x + chart.width / 2, height - LINE / 2.0, PANGO_ALIGN_CENTER,
                         chart.palette->dim_text, caption);

  for (int series = 0; series < (isnan (last->validation_accuracy) ? 1 : 2); series++)
    {
      SomnoColor color = chart.palette->hues[series == 1 ? SOMNO_HUE_VERMILION : SOMNO_HUE_BLUE];
      g_autofree char *legend = describe_series (last, series == 1);

      x += somno_chart_draw_text (&chart, x, LINE / 2.0, PANGO_ALIGN_LEFT, color, legend) + LINE;
      somno_set_source_color (cr, color, 1);
      cairo_set_line_width (cr, 2);
      cairo_new_path (cr);
      draw_series (self, &chart, bottom_pct, series == 1);
    }
}

void
somno_learning_curve_add (SomnoLearningCurve *self, const SomnoRound *round)
{
  g_autofree char *description = describe_series (round, !isnan (round->validation_accuracy));

  g_array_append_val (self->rounds, *round);
  gtk_accessible_update_property (GTK_ACCESSIBLE (self), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                  description, -1);
  gtk_widget_show (GTK_WIDGET (self));
  gtk_widget_queue_draw (GTK_WIDGET (self));
}

void
somno_learning_curve_clear (SomnoLearningCurve *self)
{
  gtk_widget_hide (GTK_WIDGET (self));
  g_array_set_size (self->rounds, 0);
}

static void
somno_learning_curve_finalize (GObject *object)
{
  g_array_unref (SOMNO_LEARNING_CURVE (object)->rounds);

  G_OBJECT_CLASS (somno_learning_curve_parent_class)->finalize (object);
}

static void
somno_learning_curve_class_init (SomnoLearningCurveClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = somno_learning_curve_finalize;
  gtk_widget_class_set_accessible_role (GTK_WIDGET_CLASS (klass), GTK_ACCESSIBLE_ROLE_IMG);
}

static void
somno_learning_curve_init (SomnoLearningCurve *self)
{
  self->rounds = g_array_new (FALSE, FALSE, sizeof (SomnoRound));
  gtk_drawing_area_set_content_height (GTK_DRAWING_AREA (self), HEIGHT);
  gtk_drawing_area_set_draw_func (GTK_DRAWING_AREA (self), draw, NULL, NULL);
  gtk_accessible_update_property (GTK_ACCESSIBLE (self), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                  _ ("Learning curve"), -1);
  somno_canvas_watch_style (GTK_WIDGET (self), gtk_widget_queue_draw);
  somno_learning_curve_clear (self);
}
