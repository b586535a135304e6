#include "ui/library/somno-nights-window.h"

#include <glib/gi18n.h>

#include "core/base/somno-task.h"
#include "core/draw/somno-night-chart.h"
#include "core/indices/somno-figure.h"
#include "core/library/somno-library-async.h"
#include "core/library/somno-stored-scoring.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-figures.h"
#include "ui/traces/somno-canvas.h"

/* The latest so many are shown: an anonymised cohort can share one code. */
#define MOST_NIGHTS 12

#define FONT_SIZE 11
#define TREND_HEIGHT 130
#define TREND_MARGIN 22
#define DOT_RADIUS 3.5
#define HYPNOGRAM_HEIGHT 70
#define STAGE_LABELS_WIDTH 26

typedef struct
{
  const char *key;  /* of a figure that the library keeps */
  double least_top; /* of the chart, whose bottom is 0 */
} Measure;

static const Measure measures[] = {
  { "ahi", 15 },
  { "tst_min", 480 },
  { "sleep_efficiency_pct", 100 },
  { "quality_index", 9 },
};

struct _SomnoNightsWindow
{
  AdwWindow parent_instance;

  AdwWindowTitle *heading;
  GtkBox *trends;
  GtkBox *nights;
  GtkWidget *hint;

  GPtrArray *items; /* SomnoStudyItem, by date */
  SomnoTime longest;
  GCancellable *loading;
};

G_DEFINE_FINAL_TYPE (SomnoNightsWindow, somno_nights_window, ADW_TYPE_WINDOW)

static const SomnoStudy *
get_study (const SomnoNightsWindow *self, guint night)
{
  return ((SomnoStudyItem *) self->items->pdata[night])->study;
}

static double
get_value (const SomnoNightsWindow *self, guint night, const Measure *measure)
{
  return somno_study_get_figure (get_study (self, night), measure->key);
}

static const char *
get_title (const Measure *measure)
{
  return somno_figure_from_value (SOMNO_FIGURES_LIBRARY, measure->key, NAN).title;
}

static char *
format_value (const SomnoNightsWindow *self, guint night, const Measure *measure)
{
  SomnoFigure figure = somno_figure_from_value (SOMNO_FIGURES_LIBRARY, measure->key,
                                                get_value (self, night, measure));

  return somno_figure_to_text (&figure);
}

static SomnoChart
make_chart (cairo_t *cr, double x, double y, double width, double height)
{
  return (
      SomnoChart){ cr, somno_canvas_get_palette (), x, y, width, height, .font_size = FONT_SIZE };
}

static void
draw_trend (GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
  const SomnoNightsWindow *self = SOMNO_NIGHTS_WINDOW (gtk_widget_get_root (GTK_WIDGET (area)));
  const Measure *measure = data;
  SomnoChart chart = make_chart (cr, 0, TREND_MARGIN, width, height - 2 * TREND_MARGIN);
  double step = chart.width / self->items->len;
  double top = measure->least_top;
  double previous_y = NAN;

  for (guint i = 0; i < self->items->len; i++)
    top = fmax (top, get_value (self, i, measure));
  somno_chart_draw_rule (&chart, chart.y + chart.height);

  for (guint i = 0; i < self->items->len; i++)
    {
      g_autofree char *number = g_strdup_printf ("%u", i + 1);
      g_autofree char *text = format_value (self, i, measure);
      double x = (i + 0.5) * step;
      double y = chart.y + chart.height * (1 - get_value (self, i, measure) / top);

      somno_chart_draw_text (&chart, x, height - TREND_MARGIN / 2.0, PANGO_ALIGN_CENTER,
                             chart.palette->dim_text, number);
      if (!isnan (y) && step > FONT_SIZE * 0.55 * (double) strlen (text))
        somno_chart_draw_text (&chart, x, y - FONT_SIZE - 2, PANGO_ALIGN_CENTER,
                               chart.palette->text, text);

      somno_set_source_color (cr, chart.palette->hues[SOMNO_HUE_BLUE], 1);
      if (!isnan (y) && !isnan (previous_y))
        {
          cairo_move_to (cr, x - step, previous_y);
          cairo_line_to (cr, x, y);
          cairo_stroke (cr);
        }
      if (!isnan (y))
        cairo_arc (cr, x, y, DOT_RADIUS, 0, 2 * G_PI);
      cairo_fill (cr);
      previous_y = y;
    }
}

/* Every night is on the scale of the longest. */
static void
draw_hypnogram (GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
  const SomnoNightsWindow *self = SOMNO_NIGHTS_WINDOW (gtk_widget_get_root (GTK_WIDGET (area)));
  const SomnoStoredScoring *stored = data;
  SomnoChart chart = make_chart (cr, STAGE_LABELS_WIDTH, 0, width - STAGE_LABELS_WIDTH, height);

  chart.span = (SomnoSpan){ 0, self->longest };
  for (guint night = 0; night < self->items->len; night++)
    if (get_study (self, night)->id == stored->study_id
        && somno_study_get_protocol (get_study (self, night), NULL, stored->scoring).staged)
      somno_draw_hypnogram (&chart, stored->scoring, FALSE);
}

static void
on_scoring_loaded (GObject *source, GAsyncResult *result, gpointer area)
{
  g_autoptr (GError) error = NULL;
  SomnoStoredScoring *stored = somno_library_load_scoring_finish (result, &error);

  if (stored != NULL)
    gtk_drawing_area_set_draw_func (area, draw_hypnogram, stored,
                                    (GDestroyNotify) somno_stored_scoring_free);
  else if (!somno_task_was_cancelled (result))
    somno_show_toast (area, error->message);
}

static GtkWidget *
make_picture (const char *label, int height, GtkDrawingAreaDrawFunc draw, gpointer data)
{
  GtkWidget *area = g_object_new (GTK_TYPE_DRAWING_AREA, "accessible-role", GTK_ACCESSIBLE_ROLE_IMG,
                                  "content-height", height, "hexpand", TRUE, NULL);

  gtk_accessible_update_property (GTK_ACCESSIBLE (area), GTK_ACCESSIBLE_PROPERTY_LABEL, label, -1);
  gtk_drawing_area_set_draw_func (GTK_DRAWING_AREA (area), draw, data, NULL);
  return area;
}

static void
add_trends (SomnoNightsWindow *self)
{
  for (guint i = 0; i < G_N_ELEMENTS (measures); i++)
    {
      GtkBox *card = GTK_BOX (gtk_box_new (GTK_ORIENTATION_VERTICAL, 0));
      const char *title = get_title (&measures[i]);

      gtk_widget_set_css_classes (GTK_WIDGET (card),
                                  (const char *[]){ "card", "night-card", "vertical", NULL });
      gtk_box_append (card, somno_paragraph_new (title, "heading"));
      gtk_box_append (card,
                      make_picture (title, TREND_HEIGHT, draw_trend, (gpointer) &measures[i]));
      gtk_box_append (self->trends, GTK_WIDGET (card));
    }
}

static void
add_nights (SomnoNightsWindow *self, SomnoLibrary *library)
{
  GtkGrid *table = somno_table_new ((const char *[]){
      _ ("Night"), _ ("Status"), get_title (&measures[0]), get_title (&measures[1]),
      get_title (&measures[2]), get_title (&measures[3]), "", NULL });

  for (guint i = 0; i < self->items->len; i++)
    {
      const SomnoStudy *study = get_study (self, i);
      GtkWidget *hypnogram = make_picture (_ ("Hypnogram"), HYPNOGRAM_HEIGHT, NULL, NULL);
      g_autofree char *name =
          g_strdup_printf ("%u%s%s", i + 1, *study->date != '\0' ? " · " : "", study->date);

      somno_table_add_row (table, name);
      somno_table_take_cell (table, g_strdup (somno_work_state_get_title (study->work_state)));
      for (guint column = 0; column < G_N_ELEMENTS (measures); column++)
        somno_table_take_cell (table, format_value (self, i, &measures[column]));
      gtk_grid_attach (table, hypnogram, G_N_ELEMENTS (measures) + 2, (int) i + 1, 1, 1);
      if (study->clinical_id != 0)
        somno_library_load_scoring_async (library, study->clinical_id, self->loading,
                                          on_scoring_loaded, hypnogram);
      self->longest = MAX (self->longest, study->duration);
    }

  /* The hypnograms get all the spare width. */
  for (GtkWidget *cell = gtk_widget_get_first_child (GTK_WIDGET (table)); cell != NULL;
       cell = gtk_widget_get_next_sibling (cell))
    gtk_widget_set_hexpand (cell, GTK_IS_DRAWING_AREA (cell));
  gtk_grid_set_row_spacing (table, FONT_SIZE);
  gtk_box_append (self->nights, GTK_WIDGET (table));
}

static int
compare_dates (gconstpointer first, gconstpointer second)
{
  const SomnoStudy *a = (*(SomnoStudyItem *const *) first)->study;
  const SomnoStudy *b = (*(SomnoStudyItem *const *) second)->study;

  return strcmp (a->date, b->date) ?: (a->id > b->id) - (a->id < b->id);
}

static void
somno_nights_window_finalize (GObject *object)
{
  somno_cancellable_clear (&SOMNO_NIGHTS_WINDOW (object)->loading);
  g_ptr_array_unref (SOMNO_NIGHTS_WINDOW (object)->items);

  G_OBJECT_CLASS (somno_nights_window_parent_class)->finalize (object);
}

static void
somno_nights_window_class_init (SomnoNightsWindowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_nights_window_finalize;
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/library/somno-nights-window.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoNightsWindow, heading);
  gtk_widget_class_bind_template_child (widget_class, SomnoNightsWindow, trends);
  gtk_widget_class_bind_template_child (widget_class, SomnoNightsWindow, nights);
  gtk_widget_class_bind_template_child (widget_class, SomnoNightsWindow, hint);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void
somno_nights_window_init (SomnoNightsWindow *self)
{
  self->items = g_ptr_array_new_with_free_func (g_object_unref);
  self->loading = g_cancellable_new ();
  gtk_widget_init_template (GTK_WIDGET (self));
}

void
somno_nights_window_show (GtkWidget *widget, SomnoLibrary *library, GPtrArray *items)
{
  SomnoNightsWindow *self =
      g_object_new (SOMNO_TYPE_NIGHTS_WINDOW, "transient-for", gtk_widget_get_root (widget), NULL);
  g_autofree char *subtitle = NULL;
  guint n_nights;

  g_ptr_array_extend (self->items, items, (GCopyFunc) (GCallback) g_object_ref, NULL);
  n_nights = self->items->len;
  g_ptr_array_sort (self->items, compare_dates);
  g_ptr_array_remove_range (self->items, 0, n_nights - MIN (n_nights, MOST_NIGHTS));
  subtitle = n_nights > MOST_NIGHTS
                 ? g_strdup_printf (_ ("The latest %u of %u nights"), MOST_NIGHTS, n_nights)
                 : g_strdup_printf (ngettext ("%u night", "%u nights", n_nights), n_nights);

  adw_window_title_set_title (self->heading, ((SomnoStudyItem *) items->pdata[0])->title);
  adw_window_title_set_subtitle (self->heading, subtitle);
  gtk_widget_set_visible (self->hint, n_nights == 1);
  add_trends (self);
  add_nights (self, library);
  gtk_window_present (GTK_WINDOW (self));
}
