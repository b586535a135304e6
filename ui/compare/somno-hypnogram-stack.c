#include "ui/compare/somno-hypnogram-stack.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "core/draw/somno-night-chart.h"
#include "ui/traces/somno-canvas.h"

#define NAME_WIDTH 170
#define ROW_GAP 5
#define MIN_ROW_HEIGHT 16
#define MAX_ROW_HEIGHT 62
#define MAX_HEIGHT 400
#define VOTES_HEIGHT 16
#define STOPS_HEIGHT 5
#define AXIS_HEIGHT 16
#define FOOT_HEIGHT (VOTES_HEIGHT + STOPS_HEIGHT + AXIS_HEIGHT + ROW_GAP)

/* The rows shrink to fit this share of the window. */
#define WINDOW_SHARE 0.27

/* Stages are named in the margin only at this size of letter or more. */
#define MIN_LABEL_SIZE 7.5

struct _SomnoHypnogramStack
{
  GtkWidget parent_instance;

  SomnoCompareSession *session;
  const SomnoCompareState *state; /* the session's */
  GdkTexture *picture;
};

G_DEFINE_FINAL_TYPE (SomnoHypnogramStack, somno_hypnogram_stack, GTK_TYPE_WIDGET)

static guint
count_rows (SomnoHypnogramStack *self)
{
  return somno_compared_scorings_has_pair (self->state->compared)
             ? self->state->compared->shown->len + (self->state->settling != NULL)
             : 0;
}

static const SomnoScoring *
get_row (SomnoHypnogramStack *self, guint row, const char **title)
{
  const SomnoComparedScoring *entry;

  if (self->state->settling != NULL && row-- == 0)
    {
      *title = _ ("New reference");
      return self->state->settling;
    }

  entry = self->state->compared->shown->pdata[row];
  *title = entry->title;
  return entry->scoring;
}

static const SomnoScoring *
get_base (SomnoHypnogramStack *self)
{
  return self->state->settling ?: somno_compared_scorings_get_base (self->state->compared);
}

/* The chart of a hypnogram; with @row past the last, that of what lies below them. */
static SomnoChart
get_chart (SomnoHypnogramStack *self, guint row)
{
  GtkWidget *widget = GTK_WIDGET (self);
  SomnoChart chart =
      somno_canvas_get_chart (widget, somno_view_state_get_extent (self->state->view_state));
  double pitch = floor ((chart.height - FOOT_HEIGHT) / MAX (count_rows (self), 1));

  chart.width = MAX (chart.width + chart.x - NAME_WIDTH, 1);
  chart.x = NAME_WIDTH;
  chart.y = ROW_GAP + row * pitch;
  chart.height = MAX (pitch - ROW_GAP, 1);
  return chart;
}

static gboolean
differs (SomnoHypnogramStack *self, const SomnoScoring *scoring, gint64 epoch)
{
  const SomnoScoring *base = get_base (self);
  guint n_classes = self->state->compared->n_classes;
  int expected = somno_class_of_stage (somno_scoring_get_stage (base, epoch), n_classes);
  int given = somno_class_of_stage (somno_aligned_stage (base, epoch, scoring), n_classes);

  return expected != SOMNO_NO_CLASS && given != SOMNO_NO_CLASS && given != expected;
}

static void
draw_name (const SomnoChart *chart, const char *title, gboolean bold, double room)
{
  g_autoptr (PangoLayout) layout = pango_cairo_create_layout (chart->cr);
  g_autoptr (PangoFontDescription) font = pango_font_description_from_string ("Sans");
  int height;

  pango_font_description_set_absolute_size (font, chart->font_size * PANGO_SCALE);
  pango_font_description_set_weight (font, bold ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);
  pango_layout_set_font_description (layout, font);
  pango_layout_set_text (layout, title, -1);
  pango_layout_set_width (layout, (int) room * PANGO_SCALE);
  pango_layout_set_height (layout, (int) chart->height * PANGO_SCALE);
  pango_layout_set_wrap (layout, PANGO_WRAP_WORD_CHAR);
  pango_layout_set_ellipsize (layout, PANGO_ELLIPSIZE_MIDDLE);
  pango_layout_get_pixel_size (layout, NULL, &height);

  somno_set_source_color (chart->cr, chart->palette->text, 1);
  cairo_move_to (chart->cr, 12, round (chart->y + (chart->height - height) / 2));
  pango_cairo_show_layout (chart->cr, layout);
  cairo_new_path (chart->cr);
}

static void
draw_row (SomnoHypnogramStack *self, cairo_t *cr, guint row)
{
  SomnoChart chart = get_chart (self, row);
  const SomnoScoring *base = get_base (self);
  const char *title;
  const SomnoScoring *scoring = get_row (self, row, &title);

  chart.cr = cr;
  draw_name (&chart, title, scoring == base, NAME_WIDTH - 40);
  cairo_rectangle (cr, chart.x, chart.y, chart.width, chart.height);
  somno_set_source_color (cr, chart.palette->grid, 0.25);
  cairo_fill (cr);

  for (guint epoch = 0; epoch < base->epochs->len; epoch++)
    if (differs (self, scoring, epoch))
      somno_chart_add_box (&chart, somno_scoring_get_epoch_span (base, epoch), chart.y,
                           chart.height);
  somno_set_source_color (cr, chart.palette->hues[SOMNO_HUE_VERMILION], 0.4);
  cairo_fill (cr);

  cairo_save (cr);
  chart.font_size = MIN (chart.font_size, chart.height / SOMNO_N_STAGES * 0.9);
  if (chart.font_size < MIN_LABEL_SIZE)
    {
      cairo_rectangle (cr, chart.x, chart.y, chart.width, chart.height);
      cairo_clip (cr);
      chart.font_size = MIN_LABEL_SIZE;
    }
  somno_draw_hypnogram (&chart, scoring, scoring == self->state->settling);
  cairo_restore (cr);
}

/* A bar is full when no two scorers agree on its epoch. */
static void
draw_votes (SomnoHypnogramStack *self, const SomnoChart *chart)
{
  SomnoPanel panel = somno_panel_of (self->state->compared->panel);
  SomnoSpan night = somno_panel_get_span (panel);

  draw_name (chart, _ ("Disagreement"), FALSE, NAME_WIDTH - 20);
  somno_chart_draw_rule (chart, chart->y + chart->height);
  for (SomnoTime start = night.start; start < night.end; start += SOMNO_EPOCH)
    {
      SomnoSpan epoch = { start, start + SOMNO_EPOCH };
      SomnoVotes votes = somno_panel_get_votes (panel, epoch, self->state->compared->n_classes);
      double height;

      if (!somno_votes_differ (&votes))
        continue;

      height = ceil (chart->height * (votes.n_votes - votes.n_most) / (votes.n_votes - 1));
      somno_chart_add_box (chart, epoch, chart->y + chart->height - height, height);
    }

  somno_set_source_color (chart->cr, chart->palette->hues[SOMNO_HUE_VERMILION], 1);
  cairo_fill (chart->cr);
}

static GdkTexture *
draw_picture (SomnoHypnogramStack *self)
{
  GtkWidget *widget = GTK_WIDGET (self);
  SomnoChart chart = get_chart (self, count_rows (self));

  somno_canvas_begin (&chart, gtk_widget_get_width (widget), gtk_widget_get_height (widget),
                      gtk_widget_get_scale_factor (widget));
  for (guint row = 0; row < count_rows (self); row++)
    draw_row (self, chart.cr, row);

  chart.height = VOTES_HEIGHT;
  draw_votes (self, &chart);

  chart.y += VOTES_HEIGHT;
  for (guint i = 0; i < self->state->stops->len; i++)
    somno_chart_add_box (&chart, g_array_index (self->state->stops, SomnoDispute, i).span,
                         chart.y + 1, STOPS_HEIGHT - 1);
  somno_set_source_color (chart.cr, chart.palette->accent, 1);
  cairo_fill (chart.cr);

  chart.y += STOPS_HEIGHT;
  chart.height = AXIS_HEIGHT;
  somno_draw_time_axis (&chart, somno_view_state_get_start_clock (self->state->view_state));
  return somno_canvas_end (&chart);
}

static void
snapshot_cursor (SomnoHypnogramStack *self, GtkSnapshot *snapshot)
{
  SomnoSpan span = somno_view_state_get_epoch_span (self->state->view_state);
  gint64 epoch = somno_scoring_epoch_at (get_base (self), span.start + SOMNO_EPOCH / 2);
  SomnoChart foot = get_chart (self, count_rows (self));
  graphene_rect_t cursor = somno_canvas_get_box (&foot, span, 0, foot.y + VOTES_HEIGHT);

  cursor.size.width = MAX (cursor.size.width, 2);
  somno_snapshot_fill (snapshot, &cursor, foot.palette->text, 0.8);

  for (guint row = 0; row < count_rows (self); row++)
    {
      SomnoChart chart = get_chart (self, row);
      const char *title;
      const SomnoScoring *scoring = get_row (self, row, &title);
      gboolean apart = differs (self, scoring, epoch);
      SomnoStage stage = somno_aligned_stage (get_base (self), epoch, scoring);
      g_autofree char *text = g_strconcat (somno_stage_to_string (stage), apart ? " ≠" : "", NULL);

      somno_snapshot_tag (snapshot, GTK_WIDGET (self), chart.x + chart.width + 10,
                          chart.y + chart.height / 2 - 7, SOMNO_MARGIN_RIGHT,
                          apart ? chart.palette->hues[SOMNO_HUE_VERMILION] : chart.palette->text,
                          text);
    }
}

static void
somno_hypnogram_stack_snapshot (GtkWidget *widget, GtkSnapshot *snapshot)
{
  SomnoHypnogramStack *self = SOMNO_HYPNOGRAM_STACK (widget);

  if (count_rows (self) == 0)
    return;

  if (self->picture == NULL)
    self->picture = draw_picture (self);
  somno_snapshot_cover (snapshot, widget, self->picture);
  snapshot_cursor (self, snapshot);
}

static void
redraw (GtkWidget *widget)
{
  g_clear_object (&SOMNO_HYPNOGRAM_STACK (widget)->picture);
  gtk_widget_queue_draw (widget);
}

static void
somno_hypnogram_stack_measure (GtkWidget *widget, GtkOrientation orientation, int for_size,
                               int *minimum, int *natural, int *minimum_baseline,
                               int *natural_baseline)
{
  int n_rows = (int) MAX (count_rows (SOMNO_HYPNOGRAM_STACK (widget)), 1);
  GtkRoot *root = gtk_widget_get_root (widget);
  int room = root != NULL ? (int) (WINDOW_SHARE * gtk_widget_get_height (GTK_WIDGET (root))) : 0;
  int pitch = CLAMP ((room - FOOT_HEIGHT) / n_rows, MIN_ROW_HEIGHT, MAX_ROW_HEIGHT);
  int height = MIN (n_rows * pitch + FOOT_HEIGHT, MAX_HEIGHT);

  *minimum = *natural = orientation == GTK_ORIENTATION_VERTICAL ? height : 2 * NAME_WIDTH;
}

static void
somno_hypnogram_stack_size_allocate (GtkWidget *widget, int width, int height, int baseline)
{
  redraw (widget);
}

static void
on_dragged (GtkGestureDrag *gesture, double unused_x, double unused_y, SomnoHypnogramStack *self)
{
  SomnoChart chart = get_chart (self, 0);
  double x, y;

  if (gtk_gesture_get_point (GTK_GESTURE (gesture), NULL, &x, &y) && x >= chart.x)
    somno_view_state_go_to_time (self->state->view_state, somno_chart_time_at (&chart, x));
}

static void
on_stops_changed (GtkWidget *widget)
{
  redraw (widget);
  gtk_widget_queue_resize (widget);
}

static void
somno_hypnogram_stack_constructed (GObject *object)
{
  SomnoHypnogramStack *self = SOMNO_HYPNOGRAM_STACK (object);

  G_OBJECT_CLASS (somno_hypnogram_stack_parent_class)->constructed (object);

  self->state = somno_compare_session_get_state (self->session);
  g_signal_connect_object (self->session, "stops-changed", G_CALLBACK (on_stops_changed), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (self->session, "moved", G_CALLBACK (gtk_widget_queue_draw), self,
                           G_CONNECT_SWAPPED);
}

static void
somno_hypnogram_stack_dispose (GObject *object)
{
  SomnoHypnogramStack *self = SOMNO_HYPNOGRAM_STACK (object);

  g_clear_object (&self->picture);
  g_clear_object (&self->session);

  G_OBJECT_CLASS (somno_hypnogram_stack_parent_class)->dispose (object);
}

static void
somno_hypnogram_stack_class_init (SomnoHypnogramStackClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  SOMNO_FIELD_PROPERTY (klass, SomnoHypnogramStack, session, SOMNO_TYPE_COMPARE_SESSION,
                        G_PARAM_CONSTRUCT_ONLY);
  G_OBJECT_CLASS (klass)->constructed = somno_hypnogram_stack_constructed;
  G_OBJECT_CLASS (klass)->dispose = somno_hypnogram_stack_dispose;
  widget_class->snapshot = somno_hypnogram_stack_snapshot;
  widget_class->measure = somno_hypnogram_stack_measure;
  widget_class->size_allocate = somno_hypnogram_stack_size_allocate;
  gtk_widget_class_set_accessible_role (widget_class, GTK_ACCESSIBLE_ROLE_IMG);
}

static void
somno_hypnogram_stack_init (SomnoHypnogramStack *self)
{
  GtkGesture *drag = gtk_gesture_drag_new ();

  g_signal_connect (drag, "drag-begin", G_CALLBACK (on_dragged), self);
  g_signal_connect (drag, "drag-update", G_CALLBACK (on_dragged), self);
  gtk_widget_add_controller (GTK_WIDGET (self), GTK_EVENT_CONTROLLER (drag));
  gtk_accessible_update_property (GTK_ACCESSIBLE (self), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                  _ ("Hypnograms of the compared scorings"), -1);
  somno_canvas_watch_style (GTK_WIDGET (self), redraw);
}

GtkWidget *
somno_hypnogram_stack_new (SomnoCompareSession *session)
{
  return g_object_new (SOMNO_TYPE_HYPNOGRAM_STACK, "session", session, NULL);
}
