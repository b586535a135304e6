#include "ui/traces/somno-panes.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"

#define DIVIDER_HEIGHT 5

/* The rows of the pane that is being read are higher. */
#define FAVOURED_ROW_WEIGHT 1.45

/* What a pane's axis takes, in rows. */
#define AXIS_WEIGHT 1.2

/* The lanes grow beyond their minimum only while they take less than this share. */
#define LANE_SHARE 0.15

struct _SomnoPanes
{
  GtkWidget parent_instance;

  SomnoTraceView *views[SOMNO_N_PANES];
  GtkWidget *scrollers[SOMNO_N_PANES];
  GtkWidget *lanes[SOMNO_N_PANES];
  GtkWidget *divider;
  guint upper_pct;
  gboolean favours_lower;
  int dragged_from; /* the upper pane's height when the drag began */
};

G_DEFINE_FINAL_TYPE (SomnoPanes, somno_panes, GTK_TYPE_WIDGET)

static GtkRequestedSize
measure_child (GtkWidget *child, GtkOrientation orientation)
{
  GtkRequestedSize size = { 0 };

  if (child != NULL)
    gtk_widget_measure (child, orientation, -1, &size.minimum_size, &size.natural_size, NULL, NULL);

  return size;
}

static void
somno_panes_measure (GtkWidget *widget, GtkOrientation orientation, int for_size, int *minimum,
                     int *natural, int *minimum_baseline, int *natural_baseline)
{
  int total = 0;

  for (GtkWidget *child = gtk_widget_get_first_child (widget); child != NULL;
       child = gtk_widget_get_next_sibling (child))
    {
      int size = measure_child (child, orientation).minimum_size;

      total = orientation == GTK_ORIENTATION_VERTICAL ? total + size : MAX (total, size);
    }

  *minimum = *natural = total;
}

static double
weigh_pane (SomnoPanes *self, SomnoPane pane)
{
  guint n_rows = somno_trace_view_get_n_rows (self->views[pane]);

  return n_rows == 0
             ? 0
             : AXIS_WEIGHT
                   + n_rows
                         * ((pane == SOMNO_PANE_LOWER) == self->favours_lower ? FAVOURED_ROW_WEIGHT
                                                                              : 1);
}

/* The height under which a pane scrolls. */
static int
measure_traces (SomnoPanes *self, SomnoPane pane)
{
  return weigh_pane (self, pane) > 0
             ? measure_child (GTK_WIDGET (self->views[pane]), GTK_ORIENTATION_VERTICAL).minimum_size
             : 0;
}

static int
place (GtkWidget *child, int y, int width, int height)
{
  if (child != NULL && gtk_widget_should_layout (child))
    gtk_widget_size_allocate (child, &(GtkAllocation){ 0, y, width, height }, -1);

  return y + height;
}

static void
somno_panes_size_allocate (GtkWidget *widget, int width, int height, int baseline)
{
  SomnoPanes *self = SOMNO_PANES (widget);
  double upper_weight = weigh_pane (self, SOMNO_PANE_UPPER);
  double total_weight = upper_weight + weigh_pane (self, SOMNO_PANE_LOWER);
  double lane_share = MAX (LANE_SHARE, 1 / MAX (total_weight, 1));
  int lanes[SOMNO_N_PANES], least[SOMNO_N_PANES];
  int divider = gtk_widget_get_visible (self->divider) ? DIVIDER_HEIGHT : 0;
  int left = height - divider, upper, y = 0;

  for (SomnoPane pane = 0; pane < SOMNO_N_PANES; pane++)
    {
      GtkRequestedSize size = measure_child (self->lanes[pane], GTK_ORIENTATION_VERTICAL);

      lanes[pane] = CLAMP ((int) (lane_share * height), size.minimum_size, size.natural_size);
      least[pane] = measure_child (self->scrollers[pane], GTK_ORIENTATION_VERTICAL).minimum_size;
      left -= lanes[pane];
    }

  /* The upper pane gives up its higher rows before the lower one has to scroll. */
  upper = (int) (left * upper_weight / MAX (total_weight, 1));
  upper = MIN (upper, MAX (left - measure_traces (self, SOMNO_PANE_LOWER),
                           measure_traces (self, SOMNO_PANE_UPPER)));
  if (self->upper_pct > 0 && divider > 0)
    {
      int lowest = measure_traces (self, SOMNO_PANE_UPPER);
      int highest = left - measure_traces (self, SOMNO_PANE_LOWER);

      /* Where both panes fit, the divider stops before it hides a trace. */
      upper = left * (int) self->upper_pct / 100;
      if (lowest <= highest)
        upper = CLAMP (upper, lowest, highest);
    }
  if (self->favours_lower && self->upper_pct == 0)
    upper = MAX (upper, measure_traces (self, SOMNO_PANE_UPPER));
  upper = MAX (MIN (upper, left - least[SOMNO_PANE_LOWER]), least[SOMNO_PANE_UPPER]);

  y = place (self->scrollers[SOMNO_PANE_UPPER], y, width, upper);
  y = place (self->lanes[SOMNO_PANE_UPPER], y, width, lanes[SOMNO_PANE_UPPER]);
  y = place (self->divider, y, width, divider);
  y = place (self->scrollers[SOMNO_PANE_LOWER], y, width,
             MAX (left - upper, least[SOMNO_PANE_LOWER]));
  place (self->lanes[SOMNO_PANE_LOWER], y, width, lanes[SOMNO_PANE_LOWER]);
}

static gboolean
somno_panes_grab_focus (GtkWidget *widget)
{
  SomnoPanes *self = SOMNO_PANES (widget);
  SomnoPane pane = weigh_pane (self, SOMNO_PANE_UPPER) > 0 ? SOMNO_PANE_UPPER : SOMNO_PANE_LOWER;

  return gtk_widget_grab_focus (GTK_WIDGET (self->views[pane]));
}

static void
somno_panes_dispose (GObject *object)
{
  SomnoPanes *self = SOMNO_PANES (object);

  for (SomnoPane pane = 0; pane < SOMNO_N_PANES; pane++)
    {
      g_clear_pointer (&self->scrollers[pane], gtk_widget_unparent);
      g_clear_pointer (&self->lanes[pane], gtk_widget_unparent);
    }

  g_clear_pointer (&self->divider, gtk_widget_unparent);
  G_OBJECT_CLASS (somno_panes_parent_class)->dispose (object);
}

static void
somno_panes_class_init (SomnoPanesClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = somno_panes_dispose;
  SOMNO_FIELD_PROPERTY (klass, SomnoPanes, upper_pct, G_TYPE_UINT, 0);
  SOMNO_FIELD_PROPERTY (klass, SomnoPanes, favours_lower, G_TYPE_BOOLEAN, 0);
  widget_class->measure = somno_panes_measure;
  widget_class->size_allocate = somno_panes_size_allocate;
  widget_class->grab_focus = somno_panes_grab_focus;
  gtk_widget_class_set_css_name (widget_class, "panes");
  gtk_widget_class_set_accessible_role (widget_class, GTK_ACCESSIBLE_ROLE_GROUP);
}

static void
set_upper_height (SomnoPanes *self, double height)
{
  int both = gtk_widget_get_height (self->scrollers[SOMNO_PANE_UPPER])
             + gtk_widget_get_height (self->scrollers[SOMNO_PANE_LOWER]);

  g_object_set (self, "upper-pct", (guint) CLAMP (round (100 * height / MAX (both, 1)), 10, 90),
                NULL);
}

void
somno_panes_move_divider (SomnoPanes *self, int distance)
{
  set_upper_height (self, gtk_widget_get_height (self->scrollers[SOMNO_PANE_UPPER]) + distance);
}

/* The gestures are the panes' own, since the divider moves under the pointer. */
static gboolean
is_on_divider (SomnoPanes *self, double x, double y)
{
  return gtk_widget_pick (GTK_WIDGET (self), x, y, GTK_PICK_DEFAULT) == self->divider;
}

static void
on_drag_begin (GtkGesture *gesture, double x, double y, SomnoPanes *self)
{
  self->dragged_from = gtk_widget_get_height (self->scrollers[SOMNO_PANE_UPPER]);
  if (!is_on_divider (self, x, y))
    gtk_gesture_set_state (gesture, GTK_EVENT_SEQUENCE_DENIED);
}

static void
on_drag_update (GtkGesture *gesture, double dx, double dy, SomnoPanes *self)
{
  if (dy != 0)
    set_upper_height (self, self->dragged_from + dy);
}

static void
on_released (GtkGesture *gesture, int n_presses, double x, double y, SomnoPanes *self)
{
  if (n_presses == 2 && is_on_divider (self, x, y))
    g_object_set (self, "upper-pct", 0, NULL);
}

static void
add_divider (SomnoPanes *self)
{
  GtkGesture *drag = gtk_gesture_drag_new ();
  GtkGesture *click = gtk_gesture_click_new ();

  self->divider = gtk_separator_new (GTK_ORIENTATION_HORIZONTAL);
  gtk_widget_set_size_request (self->divider, -1, DIVIDER_HEIGHT);
  gtk_widget_set_cursor_from_name (self->divider, "row-resize");
  gtk_widget_set_tooltip_text (self->divider,
                               _ ("Drag to divide the panes; a double click resets"));
  gtk_widget_set_parent (self->divider, GTK_WIDGET (self));

  g_signal_connect (drag, "drag-begin", G_CALLBACK (on_drag_begin), self);
  g_signal_connect (drag, "drag-update", G_CALLBACK (on_drag_update), self);
  g_signal_connect (click, "released", G_CALLBACK (on_released), self);
  gtk_widget_add_controller (GTK_WIDGET (self), GTK_EVENT_CONTROLLER (drag));
  gtk_widget_add_controller (GTK_WIDGET (self), GTK_EVENT_CONTROLLER (click));
}

static void
somno_panes_init (SomnoPanes *self)
{
  gtk_widget_set_hexpand (GTK_WIDGET (self), TRUE);
  gtk_widget_set_vexpand (GTK_WIDGET (self), TRUE);
  g_signal_connect (self, "notify::favours-lower", G_CALLBACK (gtk_widget_queue_allocate), NULL);
  g_signal_connect (self, "notify::upper-pct", G_CALLBACK (gtk_widget_queue_allocate), NULL);
}

SomnoPanes *
somno_panes_new (SomnoViewState *view_state)
{
  SomnoPanes *self = g_object_new (SOMNO_TYPE_PANES, NULL);

  for (SomnoPane pane = 0; pane < SOMNO_N_PANES; pane++)
    {
      self->views[pane] =
          g_object_new (SOMNO_TYPE_TRACE_VIEW, "view-state", view_state, "pane", pane, NULL);
      self->scrollers[pane] =
          g_object_new (GTK_TYPE_SCROLLED_WINDOW, "child", self->views[pane], "hscrollbar-policy",
                        GTK_POLICY_NEVER, "focusable", FALSE, NULL);
      gtk_widget_set_parent (self->scrollers[pane], GTK_WIDGET (self));
      if (pane == SOMNO_PANE_UPPER)
        add_divider (self);
    }

  return self;
}

SomnoTraceView *
somno_panes_get_view (SomnoPanes *self, SomnoPane pane)
{
  return self->views[pane];
}

void
somno_panes_set_lane (SomnoPanes *self, SomnoPane pane, GtkWidget *lane)
{
  g_return_if_fail (self->lanes[pane] == NULL);

  self->lanes[pane] = lane;
  gtk_widget_insert_after (lane, GTK_WIDGET (self), self->scrollers[pane]);
}

void
somno_panes_set_signals (SomnoPanes *self, SomnoRecording *recording, GArray *montage)
{
  for (SomnoPane pane = 0; pane < SOMNO_N_PANES; pane++)
    {
      somno_trace_view_set_signals (self->views[pane], recording, montage);
      gtk_widget_set_visible (self->scrollers[pane], weigh_pane (self, pane) > 0);
    }

  gtk_widget_set_visible (self->divider, weigh_pane (self, SOMNO_PANE_UPPER) > 0
                                             && weigh_pane (self, SOMNO_PANE_LOWER) > 0);
  gtk_widget_queue_allocate (GTK_WIDGET (self));
}

void
somno_panes_set_flags (SomnoPanes *self, SomnoTraceViewFlags flags)
{
  for (SomnoPane pane = 0; pane < SOMNO_N_PANES; pane++)
    g_object_set (self->views[pane], "flags", flags, NULL);
}

void
somno_panes_set_scoring (SomnoPanes *self, const SomnoScoring *scoring)
{
  for (SomnoPane pane = 0; pane < SOMNO_N_PANES; pane++)
    g_object_set (self->views[pane], "scoring", scoring, NULL);
}

void
somno_panes_set_reference (SomnoPanes *self, const SomnoScoring *reference)
{
  for (SomnoPane pane = 0; pane < SOMNO_N_PANES; pane++)
    g_object_set (self->views[pane], "reference", reference, NULL);
}

void
somno_panes_set_patterns (SomnoPanes *self, const SomnoPatterns *patterns)
{
  for (SomnoPane pane = 0; pane < SOMNO_N_PANES; pane++)
    g_object_set (self->views[pane], "patterns", patterns, NULL);
}

void
somno_panes_set_tint (SomnoPanes *self, const SomnoExplanation *explanation)
{
  for (SomnoPane pane = 0; pane < SOMNO_N_PANES; pane++)
    g_object_set (self->views[pane], "tint", explanation, NULL);
}

void
somno_panes_connect (SomnoPanes *self, const char *signal, GCallback callback, gpointer object)
{
  for (SomnoPane pane = 0; pane < SOMNO_N_PANES; pane++)
    g_signal_connect_object (self->views[pane], signal, callback, object, G_CONNECT_SWAPPED);
}

void
somno_panes_set_custom_types (SomnoPanes *self, const GArray *types)
{
  for (SomnoPane pane = 0; pane < SOMNO_N_PANES; pane++)
    g_object_set (self->views[pane], "custom-types", types, NULL);
}

guint
somno_panes_find_place (SomnoPanes *self, GtkWidget *view, double y, SomnoPane *pane)
{
  double x, below;

  gtk_widget_translate_coordinates (view, self->divider, 0, y, &x, &below);
  if (gtk_widget_get_visible (self->divider))
    *pane = below > 0 ? SOMNO_PANE_LOWER : SOMNO_PANE_UPPER;
  else
    g_object_get (view, "pane", pane, NULL);

  gtk_widget_translate_coordinates (view, GTK_WIDGET (self->views[*pane]), 0, y, &x, &y);
  return somno_trace_view_get_place_at (self->views[*pane], y);
}
