#include "ui/models/somno-results-view.h"

#include <glib/gi18n.h>

#include "core/draw/somno-results-chart.h"
#include "ui/common/somno-figures.h"
#include "ui/traces/somno-canvas.h"

#define FONT_SIZE 13
#define MIN_WIDTH 360
#define PADDING 18

struct _SomnoResultsView
{
  GtkWidget parent_instance;

  const SomnoResults *results;
};

G_DEFINE_FINAL_TYPE (SomnoResultsView, somno_results_view, GTK_TYPE_WIDGET)

static SomnoChart
chart_for (int width)
{
  return (SomnoChart){ .palette = somno_canvas_get_palette (),
                       .x = PADDING,
                       .y = PADDING,
                       .width = MAX (width, MIN_WIDTH) - 2 * PADDING,
                       .font_size = FONT_SIZE };
}

static GtkSizeRequestMode
somno_results_view_get_request_mode (GtkWidget *widget)
{
  return GTK_SIZE_REQUEST_HEIGHT_FOR_WIDTH;
}

static void
somno_results_view_measure (GtkWidget *widget, GtkOrientation orientation, int for_size,
                            int *minimum, int *natural, int *minimum_baseline,
                            int *natural_baseline)
{
  /* Without a width, the least height is that at any width. */
  SomnoChart chart = chart_for (for_size < 0 ? G_MAXINT16 : for_size);

  *minimum = *natural =
      orientation == GTK_ORIENTATION_HORIZONTAL
          ? MIN_WIDTH
          : ceil (somno_results_get_height (&chart, SOMNO_RESULTS_VIEW (widget)->results))
                + 2 * PADDING;
}

static void
somno_results_view_snapshot (GtkWidget *widget, GtkSnapshot *snapshot)
{
  SomnoChart chart = chart_for (gtk_widget_get_width (widget));
  g_autoptr (GdkTexture) texture = NULL;

  somno_canvas_begin (&chart, gtk_widget_get_width (widget), gtk_widget_get_height (widget),
                      gtk_widget_get_scale_factor (widget));
  somno_draw_results (&chart, SOMNO_RESULTS_VIEW (widget)->results);
  texture = somno_canvas_end (&chart);
  somno_snapshot_cover (snapshot, widget, texture);
}

static void
somno_results_view_class_init (SomnoResultsViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  widget_class->get_request_mode = somno_results_view_get_request_mode;
  widget_class->measure = somno_results_view_measure;
  widget_class->snapshot = somno_results_view_snapshot;
  gtk_widget_class_set_accessible_role (widget_class, GTK_ACCESSIBLE_ROLE_IMG);
}

static void
somno_results_view_init (SomnoResultsView *self)
{
  gtk_widget_add_css_class (GTK_WIDGET (self), "card");
  gtk_widget_set_overflow (GTK_WIDGET (self), GTK_OVERFLOW_HIDDEN);
  somno_canvas_watch_style (GTK_WIDGET (self), gtk_widget_queue_draw);
}

GtkWidget *
somno_results_view_new (const SomnoResults *results)
{
  SomnoResultsView *self = g_object_new (SOMNO_TYPE_RESULTS_VIEW, NULL);

  self->results = results;
  gtk_accessible_update_property (GTK_ACCESSIBLE (self), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                  results->title, -1);

  return GTK_WIDGET (self);
}

static GtkWidget *
list_rankings (const SomnoResults *results)
{
  GtkWidget *box = gtk_box_new (GTK_ORIENTATION_VERTICAL, 12);

  for (guint row = 0; row < results->rows->len; row++)
    {
      g_autoptr (GString) text = g_string_new (NULL);

      for (guint rank = 0; rank < results->columns->len; rank++)
        g_string_append_printf (text, "%s%s", rank > 0 ? " · " : "",
                                somno_results_get_cell (results, row, rank)->feature.title);
      somno_box_add_section (GTK_BOX (box), somno_results_get_row (results, row)->title,
                             somno_paragraph_new (text->str, NULL));
    }

  return box;
}

static char *
format_result (const SomnoResults *results, const SomnoResult *cell)
{
  const SomnoAgreement *agreement = &cell->agreement;
  double kappa = somno_agreement_get_kappa (agreement);

  if (isnan (kappa))
    return g_strdup ("–");

  if (results->n_runs > 1)
    /* Translators: an accuracy, its standard deviation, and Cohen's kappa in brackets. */
    return g_strdup_printf (_ ("%.1f%% ± %.1f (%.2f)"),
                            100 * somno_agreement_get_accuracy (agreement), 100 * cell->deviation,
                            kappa);

  /* Translators: an accuracy, and Cohen's kappa in brackets. */
  return g_strdup_printf (_ ("%.1f%% (%.2f)"), 100 * somno_agreement_get_accuracy (agreement),
                          kappa);
}

GtkWidget *
somno_results_table_new (const SomnoResults *results)
{
  g_autofree const char **headings = g_new0 (const char *, results->columns->len + 2);
  GtkGrid *table;

  if (results->kind == SOMNO_RESULTS_RANKINGS)
    return list_rankings (results);

  headings[0] = results->row_title;
  for (guint column = 0; column < results->columns->len; column++)
    headings[column + 1] = somno_results_get_column (results, column)->title;

  table = somno_table_new (headings);
  for (guint row = 0; row < results->rows->len; row++)
    {
      somno_table_add_row (table, somno_results_get_row (results, row)->title);
      for (guint column = 0; column < results->columns->len; column++)
        somno_table_take_cell (
            table, format_result (results, somno_results_get_cell (results, row, column)));
    }

  return GTK_WIDGET (table);
}
