#include "ui/models/somno-epoch-map.h"

#include <glib/gi18n.h>

#include "ui/traces/somno-canvas.h"

#define MARGIN 24
#define LEGEND_HEIGHT 36
#define RADIUS 4.0
#define REACH 12
#define NO_POINT (-1)

struct _SomnoEpochMap
{
  GtkDrawingArea parent_instance;

  GArray *points;
  graphene_rect_t extent;
  int current; /* the point under the pointer, or the one that the keys have reached */
};

G_DEFINE_FINAL_TYPE (SomnoEpochMap, somno_epoch_map, GTK_TYPE_DRAWING_AREA)

static guint activated_signal;

static const SomnoMapPoint *
get_point (SomnoEpochMap *self, guint index)
{
  return &g_array_index (self->points, SomnoMapPoint, index);
}

static graphene_point_t
place_point (SomnoEpochMap *self, const SomnoMapPoint *point)
{
  float width = gtk_widget_get_width (GTK_WIDGET (self)) - 2 * MARGIN;
  float height = gtk_widget_get_height (GTK_WIDGET (self)) - 2 * MARGIN - LEGEND_HEIGHT;
  const graphene_rect_t *extent = &self->extent;

  return GRAPHENE_POINT_INIT (
      MARGIN + width * (point->x - extent->origin.x) / MAX (extent->size.width, FLT_EPSILON),
      MARGIN + LEGEND_HEIGHT
          + height * (point->y - extent->origin.y) / MAX (extent->size.height, FLT_EPSILON));
}

/* Shapes tell the stages apart where colours do not. */
static void
draw_shape (const SomnoChart *chart, SomnoStage stage, graphene_point_t centre, double alpha)
{
  static const struct
  {
    int n_corners;
    double turn;
    double size;
  } shapes[SOMNO_N_STAGES] = {
    { 4, 0.125, 1.15 }, { 3, 0.75, 1.3 }, { 12, 0, 0.95 }, { 3, 0.25, 1.3 }, { 4, 0, 1.25 }
  };
  SomnoStage shape = stage == SOMNO_STAGE_UNSCORED ? SOMNO_STAGE_N2 : stage;

  cairo_new_path (chart->cr);
  for (int i = 0; i < shapes[shape].n_corners; i++)
    {
      double angle = 2 * G_PI * (shapes[shape].turn + 1.0 * i / shapes[shape].n_corners);

      cairo_line_to (chart->cr, centre.x + RADIUS * shapes[shape].size * cos (angle),
                     centre.y + RADIUS * shapes[shape].size * sin (angle));
    }
  somno_set_source_color (chart->cr, somno_palette_get_stage_color (chart->palette, stage), alpha);
  cairo_fill (chart->cr);
}

static char *
describe_point (const SomnoMapPoint *point)
{
  return g_strdup_printf (_ ("Epoch %u · %s"), point->epoch + 1,
                          somno_stage_to_string (point->stage));
}

static void
draw_current (SomnoEpochMap *self, const SomnoChart *chart, int width)
{
  const SomnoMapPoint *point = get_point (self, self->current);
  graphene_point_t centre = place_point (self, point);
  g_autofree char *text = describe_point (point);

  cairo_new_path (chart->cr);
  cairo_arc (chart->cr, centre.x, centre.y, 2 * RADIUS, 0, 2 * G_PI);
  somno_set_source_color (chart->cr, chart->palette->text, 1);
  cairo_set_line_width (chart->cr, 2);
  cairo_stroke (chart->cr);
  somno_chart_draw_text (chart, width - MARGIN, MARGIN, PANGO_ALIGN_RIGHT, chart->palette->text,
                         text);
}

static void
draw (GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer user_data)
{
  SomnoEpochMap *self = SOMNO_EPOCH_MAP (area);
  SomnoChart chart = somno_canvas_get_chart (GTK_WIDGET (area), (SomnoSpan){ 0, 1 });
  float x = MARGIN;

  chart.cr = cr;
  for (SomnoStage stage = SOMNO_STAGE_W; stage < SOMNO_N_STAGES; stage++)
    {
      draw_shape (&chart, stage, GRAPHENE_POINT_INIT (x, MARGIN), 1);
      x += 8 * RADIUS
           + somno_chart_draw_text (&chart, x + 2.5 * RADIUS, MARGIN, PANGO_ALIGN_LEFT,
                                    chart.palette->text, somno_stage_to_string (stage));
    }

  for (guint i = 0; i < self->points->len; i++)
    draw_shape (&chart, get_point (self, i)->stage, place_point (self, get_point (self, i)), 0.8);
  if (self->current != NO_POINT)
    draw_current (self, &chart, width);
}

static void
set_current (SomnoEpochMap *self, int index)
{
  g_autofree char *text = NULL;

  if (self->current == index)
    return;

  self->current = index;
  text = index != NO_POINT ? describe_point (get_point (self, index)) : g_strdup ("");
  gtk_accessible_update_property (GTK_ACCESSIBLE (self), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, text,
                                  -1);
  gtk_widget_set_cursor_from_name (GTK_WIDGET (self), index != NO_POINT ? "pointer" : NULL);
  gtk_widget_queue_draw (GTK_WIDGET (self));
}

static void
on_motion (SomnoEpochMap *self, double x, double y)
{
  double least = REACH;
  int nearest = NO_POINT;

  for (guint i = 0; i < self->points->len; i++)
    {
      graphene_point_t centre = place_point (self, get_point (self, i));
      double distance = hypot (centre.x - x, centre.y - y);

      if (distance < least)
        {
          least = distance;
          nearest = i;
        }
    }

  set_current (self, nearest);
}

static void
activate_current (SomnoEpochMap *self)
{
  if (self->current != NO_POINT)
    g_signal_emit (self, activated_signal, 0, get_point (self, self->current)->epoch);
}

static void
on_released (SomnoEpochMap *self, int n_presses, double x, double y)
{
  on_motion (self, x, y);
  activate_current (self);
}

static gboolean
on_key (SomnoEpochMap *self, guint keyval)
{
  int step = (keyval == GDK_KEY_Right) - (keyval == GDK_KEY_Left)
             + 10 * ((keyval == GDK_KEY_Page_Down) - (keyval == GDK_KEY_Page_Up));

  if (step != 0 && self->points->len > 0)
    set_current (self, CLAMP (self->current + step, 0, (int) self->points->len - 1));
  else if (keyval == GDK_KEY_Return || keyval == GDK_KEY_KP_Enter)
    activate_current (self);
  else
    return GDK_EVENT_PROPAGATE;

  return GDK_EVENT_STOP;
}

void
somno_epoch_map_set_points (SomnoEpochMap *self, GArray *points)
{
  set_current (self, NO_POINT);
  g_array_unref (self->points);
  self->points = g_array_ref (points);
  for (guint i = 0; i < points->len; i++)
    {
      graphene_rect_t point =
          GRAPHENE_RECT_INIT (get_point (self, i)->x, get_point (self, i)->y, 0, 0);

      graphene_rect_union (i == 0 ? &point : &self->extent, &point, &self->extent);
    }

  gtk_widget_queue_draw (GTK_WIDGET (self));
}

static void
somno_epoch_map_finalize (GObject *object)
{
  g_array_unref (SOMNO_EPOCH_MAP (object)->points);

  G_OBJECT_CLASS (somno_epoch_map_parent_class)->finalize (object);
}

static void
somno_epoch_map_class_init (SomnoEpochMapClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = somno_epoch_map_finalize;
  gtk_widget_class_set_accessible_role (GTK_WIDGET_CLASS (klass), GTK_ACCESSIBLE_ROLE_IMG);
  activated_signal = g_signal_new ("activated", G_TYPE_FROM_CLASS (klass), G_SIGNAL_RUN_LAST, 0,
                                   NULL, NULL, NULL, G_TYPE_NONE, 1, G_TYPE_UINT);
}

static void
add_controller (SomnoEpochMap *self, gpointer controller, const char *signal, GCallback callback)
{
  g_signal_connect_swapped (controller, signal, callback, self);
  gtk_widget_add_controller (GTK_WIDGET (self), controller);
}

static void
somno_epoch_map_init (SomnoEpochMap *self)
{
  self->points = g_array_new (FALSE, FALSE, sizeof (SomnoMapPoint));
  self->current = NO_POINT;
  gtk_widget_set_focusable (GTK_WIDGET (self), TRUE);
  gtk_drawing_area_set_draw_func (GTK_DRAWING_AREA (self), draw, NULL, NULL);
  somno_canvas_watch_style (GTK_WIDGET (self), gtk_widget_queue_draw);
  add_controller (self, gtk_event_controller_motion_new (), "motion", G_CALLBACK (on_motion));
  add_controller (self, gtk_gesture_click_new (), "released", G_CALLBACK (on_released));
  add_controller (self, gtk_event_controller_key_new (), "key-pressed", G_CALLBACK (on_key));
}
