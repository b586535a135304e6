#include "ui/practice/somno-history-view.h"

#include <glib/gi18n.h>

#include "core/indices/somno-number.h"
#include "core/library/somno-practice-night.h"
#include "ui/common/somno-figures.h"
#include "ui/practice/somno-result-view.h"
#include "ui/traces/somno-canvas.h"

/* Lessons and drills beyond so many are charted but not listed; exams always are. */
#define MOST_LISTED 30

#define N_RULES 4
#define MARKER_SIZE 3.5

/* In the order of the drop-down. */
enum
{
  MEASURE_STAGES,
  MEASURE_FIRST_STAGE,
  MEASURE_EVENTS = MEASURE_FIRST_STAGE + SOMNO_N_STAGES,
  MEASURE_SECONDS,
  N_MEASURES
};

typedef struct
{
  double values[N_MEASURES]; /* NaN where the practice does not have one */
  gboolean is_exam;
  char day[16];
} Point;

struct _SomnoHistoryView
{
  GtkBox parent_instance;

  GArray *points;

  GtkDropDown *measure;
  GtkWidget *empty;
  GtkWidget *content;
  GtkDrawingArea *chart;
  GtkBox *stages;
  GtkBox *list;
};

enum
{
  PROP_HISTORY = 1
};

G_DEFINE_FINAL_TYPE (SomnoHistoryView, somno_history_view, GTK_TYPE_BOX)

static void
draw_scale (const SomnoChart *chart, double top, gboolean in_seconds)
{
  for (int rule = 0; rule <= N_RULES; rule++)
    {
      double y = chart->y + chart->height * (N_RULES - rule) / N_RULES;
      g_autofree char *label = somno_number_format (
          in_seconds ? SOMNO_NUMBER_WHOLE : SOMNO_NUMBER_WHOLE_PERCENT, top * rule / N_RULES);

      somno_chart_draw_rule (chart, y);
      somno_chart_draw_label (chart, y, label);
    }

  somno_chart_draw_text (chart, chart->x + chart->width, chart->y - 14, PANGO_ALIGN_RIGHT,
                         chart->palette->dim_text, _ ("● lesson or drill    ◆ exam"));
}

static void
draw_marker (const SomnoChart *chart, double x, double y, gboolean is_exam)
{
  cairo_new_path (chart->cr);
  if (is_exam)
    {
      cairo_move_to (chart->cr, x, y - 2 * MARKER_SIZE);
      cairo_line_to (chart->cr, x + 2 * MARKER_SIZE, y);
      cairo_line_to (chart->cr, x, y + 2 * MARKER_SIZE);
      cairo_line_to (chart->cr, x - 2 * MARKER_SIZE, y);
    }
  else
    cairo_arc (chart->cr, x, y, MARKER_SIZE, 0, 2 * G_PI);

  somno_set_source_color (chart->cr,
                          chart->palette->hues[is_exam ? SOMNO_HUE_ORANGE : SOMNO_HUE_BLUE], 1);
  cairo_fill (chart->cr);
}

/* Practices are evenly spaced, as many fall on one day; each day is named where there is room. */
static void
draw_points (const SomnoChart *chart, const GPtrArray *points, guint measure, double top)
{
  double pitch = chart->width / points->len;
  double free_from = 0;
  const char *named_day = "";

  for (guint i = 0; i < points->len; i++)
    cairo_line_to (chart->cr, chart->x + (i + 0.5) * pitch,
                   chart->y
                       + chart->height * (1 - ((Point *) points->pdata[i])->values[measure] / top));
  somno_set_source_color (chart->cr, chart->palette->hues[SOMNO_HUE_BLUE], 0.5);
  cairo_set_line_width (chart->cr, 1.5);
  cairo_stroke (chart->cr);

  for (guint i = 0; i < points->len; i++)
    {
      const Point *point = points->pdata[i];
      double x = chart->x + (i + 0.5) * pitch;

      draw_marker (chart, x, chart->y + chart->height * (1 - point->values[measure] / top),
                   point->is_exam);
      if (x < free_from || g_str_equal (point->day, named_day))
        continue;

      named_day = point->day;
      free_from =
          x
          + 1.3
                * somno_chart_draw_text (chart, x, chart->y + chart->height + 14,
                                         PANGO_ALIGN_CENTER, chart->palette->dim_text, point->day);
    }
}

static void
draw_chart (GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer user_data)
{
  SomnoHistoryView *self = user_data;
  guint measure = gtk_drop_down_get_selected (self->measure);
  SomnoChart chart = {
    cr, somno_canvas_get_palette (), 52, 30, width - 88, height - 60, .font_size = 11
  };
  g_autoptr (GPtrArray) points = g_ptr_array_new ();
  double top = measure == MEASURE_SECONDS ? N_RULES : 100;

  for (guint i = 0; i < self->points->len; i++)
    {
      Point *point = &g_array_index (self->points, Point, i);

      if (isnan (point->values[measure]))
        continue;

      g_ptr_array_add (points, point);
      top = MAX (top, ceil (point->values[measure] / N_RULES) * N_RULES);
    }

  draw_scale (&chart, top, measure == MEASURE_SECONDS);
  cairo_new_path (cr);
  if (points->len > 0)
    draw_points (&chart, points, measure, top);
}

static void
add_point (SomnoHistoryView *self, const SomnoPractice *practice, const SomnoGrade *grade)
{
  g_autofree char *day = somno_practice_format_day (practice);
  Point point = { .is_exam = practice->mode == SOMNO_PRACTICE_EXAM };

  point.values[MEASURE_STAGES] = 100 * somno_agreement_get_accuracy (&grade->stages);
  for (guint stage = 0; stage < SOMNO_N_STAGES; stage++)
    point.values[MEASURE_FIRST_STAGE + stage] =
        100 * somno_agreement_get_recall (&grade->stages, stage);
  point.values[MEASURE_EVENTS] =
      100 * somno_event_match_get_f1 (&grade->events[SOMNO_GROUP_RESPIRATORY].match);
  point.values[MEASURE_SECONDS] = grade->seconds_per_epoch;
  g_strlcpy (point.day, day, sizeof point.day);
  g_array_append_val (self->points, point);
}

static GtkWidget *
make_row (const SomnoPractice *practice, const SomnoGrade *grade)
{
  g_autofree char *night = somno_practice_night_get_title (practice->study_id, practice->synthetic);
  g_autofree char *title =
      g_strjoin (" · ", somno_practice_mode_get_title (practice->mode), night, NULL);
  g_autofree char *outcome = somno_result_summarize (practice, grade);
  g_autofree char *pace = g_strdup_printf (_ ("%.1f s an epoch"), grade->seconds_per_epoch);
  g_autofree char *staged = g_strdup_printf (
      _ ("%u of %u staged"), somno_practice_count_answered (practice), practice->questions->len);
  g_autofree char *day = somno_practice_format_day (practice);
  GtkWidget *row = somno_list_row_new ((const char *[]){
      title, outcome, somno_practice_is_disclosed (practice) ? pace : staged, day, NULL });

  gtk_list_box_row_set_activatable (GTK_LIST_BOX_ROW (row), somno_practice_is_disclosed (practice));
  if (!somno_practice_is_disclosed (practice))
    return row;

  gtk_actionable_set_action_target (GTK_ACTIONABLE (row), "(sx)", practice->trainee, practice->id);
  gtk_actionable_set_action_name (GTK_ACTIONABLE (row), "practice.show-result");
  return row;
}

static void
add_stage_row (GtkGrid *table, const char *name, guint n_epochs, double share, double spent_s)
{
  somno_table_add_row (table, name);
  somno_table_add_figure (table, SOMNO_NUMBER_WHOLE, n_epochs);
  somno_table_add_figure (table, SOMNO_NUMBER_PERCENT, 100 * share);
  somno_table_add_figure (table, SOMNO_NUMBER_TENTHS, n_epochs > 0 ? spent_s / n_epochs : NAN);
}

static void
show_stages (SomnoHistoryView *self, const SomnoAgreement *stages, const double *spent_s)
{
  GtkGrid *table =
      somno_table_new ((const char *[]){ "", _ ("Epochs"), _ ("Right"), _ ("Seconds"), NULL });
  double total_s = 0;

  for (guint stage = 0; stage < SOMNO_N_STAGES; stage++)
    {
      add_stage_row (table, somno_stage_to_string ((SomnoStage) stage),
                     somno_agreement_get_support (stages, stage),
                     somno_agreement_get_recall (stages, stage), spent_s[stage]);
      total_s += spent_s[stage];
    }

  add_stage_row (table, _ ("All"), somno_agreement_get_total (stages),
                 somno_agreement_get_accuracy (stages), total_s);
  somno_box_clear (self->stages);
  somno_box_add_section (self->stages, _ ("By the Reference’s Stage"), GTK_WIDGET (table));
}

static void
somno_history_view_set_property (GObject *object, guint id, const GValue *value,
                                 GParamSpec *property)
{
  SomnoHistoryView *self = SOMNO_HISTORY_VIEW (object);
  const GPtrArray *history = g_value_get_boxed (value);
  SomnoAgreement stages = somno_agreement_make (SOMNO_N_STAGES);
  double spent_s[SOMNO_N_STAGES] = { 0 };
  GtkListBox *list = somno_list_new (_ ("Lessons, drills and exams"));

  g_array_set_size (self->points, 0);
  for (guint i = 0; i < history->len; i++)
    {
      const SomnoPractice *practice = history->pdata[i];
      SomnoGrade grade = somno_practice_grade (practice);

      if (practice->mode == SOMNO_PRACTICE_EXAM || history->len - i <= MOST_LISTED)
        gtk_list_box_prepend (list, make_row (practice, &grade));
      if (!somno_practice_is_disclosed (practice))
        continue;

      add_point (self, practice, &grade);
      somno_agreement_merge (&stages, &grade.stages);
      for (guint stage = 0; stage < SOMNO_N_STAGES; stage++)
        spent_s[stage] += grade.seconds_by_stage[stage];
    }

  show_stages (self, &stages, spent_s);
  somno_box_clear (self->list);
  gtk_box_append (self->list, GTK_WIDGET (list));
  gtk_widget_set_visible (self->empty, history->len == 0);
  gtk_widget_set_visible (self->content, history->len > 0);
  gtk_widget_set_visible (GTK_WIDGET (self->measure), self->points->len > 0);
  gtk_widget_queue_draw (GTK_WIDGET (self->chart));
}

static void
somno_history_view_finalize (GObject *object)
{
  g_array_unref (SOMNO_HISTORY_VIEW (object)->points);

  G_OBJECT_CLASS (somno_history_view_parent_class)->finalize (object);
}

static void
somno_history_view_class_init (SomnoHistoryViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->set_property = somno_history_view_set_property;
  G_OBJECT_CLASS (klass)->finalize = somno_history_view_finalize;
  g_object_class_install_property (G_OBJECT_CLASS (klass), PROP_HISTORY,
                                   g_param_spec_boxed ("history", NULL, NULL, G_TYPE_PTR_ARRAY,
                                                       G_PARAM_WRITABLE | G_PARAM_STATIC_STRINGS));

  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/practice/somno-history-view.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoHistoryView, measure);
  gtk_widget_class_bind_template_child (widget_class, SomnoHistoryView, empty);
  gtk_widget_class_bind_template_child (widget_class, SomnoHistoryView, content);
  gtk_widget_class_bind_template_child (widget_class, SomnoHistoryView, chart);
  gtk_widget_class_bind_template_child (widget_class, SomnoHistoryView, stages);
  gtk_widget_class_bind_template_child (widget_class, SomnoHistoryView, list);
}

static void
somno_history_view_init (SomnoHistoryView *self)
{
  self->points = g_array_new (FALSE, FALSE, sizeof (Point));
  gtk_widget_init_template (GTK_WIDGET (self));
  gtk_drawing_area_set_draw_func (self->chart, draw_chart, self, NULL);
  somno_canvas_watch_style (GTK_WIDGET (self->chart), gtk_widget_queue_draw);
  g_signal_connect_object (self->measure, "notify::selected", G_CALLBACK (gtk_widget_queue_draw),
                           self->chart, G_CONNECT_SWAPPED);
}
