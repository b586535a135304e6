#include "ui/score/somno-heart-lane.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "core/draw/somno-night-chart.h"
#include "ui/score/somno-event-text.h"
#include "ui/score/somno-minute-relevance.h"
#include "ui/traces/somno-canvas.h"

#define MIN_HEIGHT 64
#define NATURAL_HEIGHT 104
#define STRIP_TOP 2
#define STRIP_HEIGHT 19
#define GAP 3
#define MIN_PARTED_WIDTH 10
#define MIN_LABELLED_WIDTH 40
#define AXIS_HEIGHT 15

#define PIXELS_PER_RATE 2
#define SCALE_STEP_BPM 10
#define SCALE_MARGIN_BPM 2
#define MIN_SCALE_BPM 30

/* Relevance swings with every breath, so it is summed over about one. */
#define RELEVANCE_REACH 4
#define MAX_TINT 0.6

/* Another model's probability differs by more than this, and is not ours to explain. */
#define SAME_PROBABILITY 0.02

struct _SomnoHeartLane
{
  GtkWidget parent_instance;

  SomnoDocument *document;
  SomnoViewState *view_state;
  SomnoMinuteRelevance *relevance_source;
  GtkWidget *menu;
};

G_DEFINE_FINAL_TYPE (SomnoHeartLane, somno_heart_lane, GTK_TYPE_WIDGET)

static SomnoChart
get_chart (SomnoHeartLane *self)
{
  return somno_canvas_get_chart (GTK_WIDGET (self),
                                 somno_view_state_get_span (self->view_state, SOMNO_PANE_LOWER));
}

static const SomnoHeartbeats *
get_heartbeats (SomnoHeartLane *self)
{
  return somno_findings_get_heartbeats (somno_document_get_findings (self->document));
}

/* Returns: (nullable): the minute, when it has a label */
static const SomnoMinute *
get_minute (SomnoHeartLane *self, gint64 index)
{
  const SomnoScoring *scoring = somno_document_get_scoring (self->document);

  if (index < 0 || index >= scoring->minutes->len
      || somno_scoring_get_minute (scoring, index)->apnea < 0)
    return NULL;

  return somno_scoring_get_minute (scoring, index);
}

guint
somno_heart_lane_get_minute_at (SomnoViewState *view_state)
{
  return (somno_view_state_get_epoch_span (view_state).start + SOMNO_EPOCH / 2) / SOMNO_MINUTE;
}

static const SomnoExplanation *
get_explanation (SomnoHeartLane *self)
{
  guint index = somno_heart_lane_get_minute_at (self->view_state);
  const SomnoMinute *minute = get_minute (self, index);
  const SomnoExplanation *explanation;

  if (minute == NULL || isnan (minute->probability))
    return NULL;

  explanation = somno_minute_relevance_ask (self->relevance_source,
                                            somno_document_get_recording (self->document), index);
  if (explanation == NULL
      || fabs (explanation->probability - minute->probability) > SAME_PROBABILITY)
    return NULL;

  return explanation;
}

static const char *
get_label (const SomnoMinute *minute)
{
  return minute->apnea ? _ ("Apnea") : _ ("No apnea");
}

static char *
describe_minute (const SomnoMinute *minute)
{
  const char *state = somno_label_state_get_title (minute->state);
  double confidence = minute->apnea ? minute->probability : 1 - minute->probability;

  if (minute->state != SOMNO_LABEL_PROPOSED || isnan (confidence))
    return g_strjoin (" · ", get_label (minute), state, NULL);

  /* Translators: such as “No apnea, 93% · Proposed”. */
  return g_strdup_printf (_ ("%s, %d%% · %s"), get_label (minute),
                          somno_confidence_get_percent (confidence), state);
}

static void
draw_relevance (const SomnoChart *chart, const SomnoExplanation *explanation)
{
  guint n_trace = explanation->n_trace;
  SomnoTime step = somno_span_length (explanation->trace_span) / n_trace;
  g_autofree float *sums = g_new0 (float, n_trace);
  float largest = G_MINFLOAT;

  for (guint i = RELEVANCE_REACH; i + RELEVANCE_REACH < n_trace; i++)
    {
      for (int j = -RELEVANCE_REACH; j <= RELEVANCE_REACH; j++)
        sums[i] += (RELEVANCE_REACH + 1 - ABS (j)) * explanation->trace[i + j];
      largest = MAX (largest, fabsf (sums[i]));
    }

  for (guint i = 0; i < n_trace; i++)
    {
      SomnoTime start = explanation->trace_span.start + i * step;
      double left = round (somno_chart_x_at (chart, MAX (start, chart->span.start)));
      double right = round (somno_chart_x_at (chart, MIN (start + step, chart->span.end)));

      if (right <= left)
        continue;

      somno_set_source_color (chart->cr,
                              somno_palette_get_relevance_color (chart->palette, sums[i] > 0),
                              MAX_TINT * fabsf (sums[i]) / largest);
      cairo_rectangle (chart->cr, left, chart->y, right - left, chart->height);
      cairo_fill (chart->cr);
    }
}

static void
draw_legend (const SomnoChart *chart)
{
  double x = chart->x + chart->width + 5;
  double middle = chart->y + chart->height / 2;
  double half_line = 0.6 * chart->font_size;

  somno_chart_draw_text (chart, x, middle - half_line, PANGO_ALIGN_LEFT,
                         somno_palette_get_relevance_color (chart->palette, TRUE), _ ("■ apnea"));
  somno_chart_draw_text (chart, x, middle + half_line, PANGO_ALIGN_LEFT,
                         somno_palette_get_relevance_color (chart->palette, FALSE),
                         _ ("■ against"));
}

static void
draw_rate (const SomnoChart *chart, const SomnoHeartbeats *heartbeats)
{
  gsize n_rates = MAX (chart->width / PIXELS_PER_RATE, 2);
  SomnoTime length = somno_span_length (chart->span);
  SomnoTime half_step = length / (2 * n_rates);
  g_autofree float *rate_bpm = g_new (float, n_rates);
  g_autofree char *scale = NULL;
  SomnoChart shifted = *chart;
  double low = INFINITY, high = -INFINITY;

  somno_heartbeats_get_rate (heartbeats, chart->span, n_rates, rate_bpm);
  for (gsize i = 0; i < n_rates; i++)
    {
      low = fmin (low, rate_bpm[i]);
      high = fmax (high, rate_bpm[i]);
    }

  if (low > high)
    {
      somno_chart_draw_text (chart, chart->x + chart->width / 2, chart->y + chart->height / 2,
                             PANGO_ALIGN_CENTER, chart->palette->dim_text,
                             _ ("No readable heartbeats"));
      return;
    }

  low = SCALE_STEP_BPM * floor ((low - SCALE_MARGIN_BPM) / SCALE_STEP_BPM);
  high = MAX (SCALE_STEP_BPM * ceil (high / SCALE_STEP_BPM), low + MIN_SCALE_BPM);
  scale = g_strdup_printf (_ ("%.0f–%.0f bpm"), low, high);
  somno_chart_draw_label (chart, chart->y + chart->height / 2 + 0.6 * chart->font_size, scale);

  /* A trend's first value lies at time 0. */
  shifted.span = (SomnoSpan){ -half_step, length - half_step };
  somno_draw_trend (&shifted, rate_bpm, n_rates, n_rates / somno_time_to_s (length), low, high,
                    chart->palette->text);
}

/* Without a lower pane, the nearest time axis would be the upper one's, of another length. */
static int
get_axis_height (SomnoHeartLane *self)
{
  const GArray *montage = somno_document_get_montage (self->document);

  for (guint i = 0; i < montage->len; i++)
    {
      const SomnoTrace *trace = &g_array_index (montage, SomnoTrace, i);

      if (trace->pane == SOMNO_PANE_LOWER && trace->visible)
        return 0;
    }

  return AXIS_HEIGHT;
}

static GdkTexture *
draw_picture (SomnoHeartLane *self)
{
  GtkWidget *widget = GTK_WIDGET (self);
  const SomnoHeartbeats *heartbeats = get_heartbeats (self);
  const SomnoExplanation *explanation = get_explanation (self);
  SomnoChart chart = get_chart (self);

  somno_canvas_begin (&chart, gtk_widget_get_width (widget), gtk_widget_get_height (widget),
                      gtk_widget_get_scale_factor (widget));
  somno_chart_draw_rule (&chart, 0);
  somno_chart_draw_label (&chart, STRIP_TOP + STRIP_HEIGHT / 2.0, _ ("Apnea by ECG"));

  chart.y = STRIP_TOP + STRIP_HEIGHT + GAP;
  chart.height -= chart.y + GAP + get_axis_height (self);
  somno_chart_draw_label (&chart, chart.y + chart.height / 2 - 0.6 * chart.font_size,
                          _ ("Heart rate"));

  if (explanation != NULL)
    {
      draw_relevance (&chart, explanation);
      draw_legend (&chart);
    }
  if (heartbeats != NULL)
    draw_rate (&chart, heartbeats);

  chart.y += chart.height;
  chart.height = get_axis_height (self);
  if (chart.height > 0)
    {
      somno_chart_add_box (&chart, somno_view_state_get_span (self->view_state, SOMNO_PANE_UPPER),
                           chart.y, chart.height);
      somno_set_source_color (chart.cr, chart.palette->accent, 0.2);
      cairo_fill (chart.cr);
      somno_draw_time_axis (&chart, somno_view_state_get_start_clock (self->view_state));
    }

  return somno_canvas_end (&chart);
}

/* A proposal is paler than a decision, and a decision is underlined in the colour of its state. */
static void
snapshot_minute (SomnoHeartLane *self, GtkSnapshot *snapshot, const SomnoChart *chart, guint index)
{
  const SomnoPalette *palette = chart->palette;
  const SomnoMinute *minute = get_minute (self, index);
  SomnoSpan span = { index * SOMNO_MINUTE, (index + 1) * SOMNO_MINUTE };
  graphene_rect_t box = somno_canvas_get_box (chart, span, STRIP_TOP, STRIP_HEIGHT);
  gboolean is_proposed = minute->state == SOMNO_LABEL_PROPOSED;

  if (box.size.width > MIN_PARTED_WIDTH)
    box.size.width -= 2;

  if (minute->apnea)
    somno_snapshot_fill (snapshot, &box, palette->hues[SOMNO_HUE_PURPLE],
                         is_proposed ? 0.45 : 0.85);
  else
    somno_snapshot_fill (snapshot, &box, palette->dim_text, is_proposed ? 0.1 : 0.25);

  if (box.size.width > MIN_LABELLED_WIDTH)
    {
      g_autofree char *text = describe_minute (minute);
      double x = box.origin.x + 4, y = STRIP_TOP + 2, room = box.size.width - 6;

      if (!somno_snapshot_tag (snapshot, GTK_WIDGET (self), x, y, room, palette->text, text))
        somno_snapshot_tag (snapshot, GTK_WIDGET (self), x, y, room, palette->text,
                            get_label (minute));
    }

  if (index == somno_heart_lane_get_minute_at (self->view_state))
    somno_snapshot_outline (snapshot, &box, 1, palette->text, 0.9);
  if (!is_proposed)
    somno_snapshot_fill (
        snapshot, &GRAPHENE_RECT_INIT (box.origin.x, STRIP_TOP + STRIP_HEIGHT, box.size.width, 2),
        somno_palette_get_state_color (palette, minute->state), 1);
}

static void
somno_heart_lane_snapshot (GtkWidget *widget, GtkSnapshot *snapshot)
{
  SomnoHeartLane *self = SOMNO_HEART_LANE (widget);
  g_autoptr (GdkTexture) picture = draw_picture (self);
  SomnoChart chart = get_chart (self);

  somno_snapshot_cover (snapshot, widget, picture);
  for (gint64 i = MAX (chart.span.start, 0) / SOMNO_MINUTE; i * SOMNO_MINUTE < chart.span.end; i++)
    if (get_minute (self, i) != NULL)
      snapshot_minute (self, snapshot, &chart, i);
}

static void
somno_heart_lane_measure (GtkWidget *widget, GtkOrientation orientation, int for_size, int *minimum,
                          int *natural, int *minimum_baseline, int *natural_baseline)
{
  int axis_height = get_axis_height (SOMNO_HEART_LANE (widget));

  *minimum = orientation == GTK_ORIENTATION_VERTICAL ? MIN_HEIGHT + axis_height : 0;
  *natural = orientation == GTK_ORIENTATION_VERTICAL ? NATURAL_HEIGHT + axis_height : 0;
}

static void
somno_heart_lane_size_allocate (GtkWidget *widget, int width, int height, int baseline)
{
  gtk_popover_present (GTK_POPOVER (SOMNO_HEART_LANE (widget)->menu));
}

static void
offer_decisions (SomnoHeartLane *self, const SomnoMinute *minute, double x, double y)
{
  g_autoptr (GMenu) menu = g_menu_new ();

  g_menu_append (menu, minute->apnea ? _ ("_Accept Apnea") : _ ("_Accept No Apnea"),
                 "score.minute(false)");
  g_menu_append (menu, minute->apnea ? _ ("_Change to No Apnea") : _ ("_Change to Apnea"),
                 "score.minute(true)");
  gtk_popover_menu_set_menu_model (GTK_POPOVER_MENU (self->menu), G_MENU_MODEL (menu));
  gtk_popover_set_pointing_to (GTK_POPOVER (self->menu), &(GdkRectangle){ (int) x, (int) y, 1, 1 });
  gtk_popover_popup (GTK_POPOVER (self->menu));
}

static void
on_released (GtkGestureSingle *gesture, int n_presses, double x, double y, SomnoHeartLane *self)
{
  SomnoChart chart = get_chart (self);
  SomnoTime time = somno_chart_time_at (&chart, x);
  gboolean wants_menu = y < STRIP_TOP + STRIP_HEIGHT
                        || gtk_gesture_single_get_current_button (gesture) == GDK_BUTTON_SECONDARY;
  const SomnoMinute *minute;

  if (time < 0 || !somno_span_contains (chart.span, time))
    return;

  /* The epoch around the middle of a minute belongs to that minute, wherever epochs begin. */
  if (time / SOMNO_MINUTE != somno_heart_lane_get_minute_at (self->view_state))
    somno_view_state_go_to_time (self->view_state, time - time % SOMNO_MINUTE + SOMNO_EPOCH / 2);

  minute = get_minute (self, somno_heart_lane_get_minute_at (self->view_state));
  if (wants_menu && minute != NULL)
    offer_decisions (self, minute, x, y);
}

static gboolean
somno_heart_lane_query_tooltip (GtkWidget *widget, int x, int y, gboolean by_keyboard,
                                GtkTooltip *tooltip)
{
  SomnoHeartLane *self = SOMNO_HEART_LANE (widget);
  const SomnoExplanation *explanation = get_explanation (self);
  const char *caution = _ ("A screening estimate that never counts in the AHI.\n"
                           "Click a minute to decide it, or press M or Shift+M.");
  SomnoChart chart = get_chart (self);
  g_autofree char *text = NULL;

  /* Only in the margins, where it hides neither the trace nor the menu. */
  if (x >= chart.x && x < chart.x + chart.width)
    return FALSE;

  if (explanation != NULL)
    text = g_strjoin ("\n\n", explanation->sentence, caution, NULL);
  gtk_tooltip_set_text (tooltip, text != NULL ? text : caution);
  return TRUE;
}

static void
update (SomnoHeartLane *self)
{
  const SomnoHeartbeats *heartbeats = get_heartbeats (self);
  const SomnoMinute *minute = get_minute (self, somno_heart_lane_get_minute_at (self->view_state));
  g_autofree char *description = minute != NULL ? describe_minute (minute) : g_strdup ("");

  gtk_widget_set_visible (GTK_WIDGET (self),
                          (heartbeats != NULL && heartbeats->n_beats > 0)
                              || somno_document_get_scoring (self->document)->minutes->len > 0);
  gtk_accessible_update_property (GTK_ACCESSIBLE (self), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                  description, -1);
  gtk_widget_queue_draw (GTK_WIDGET (self));
}

static void
somno_heart_lane_dispose (GObject *object)
{
  SomnoHeartLane *self = SOMNO_HEART_LANE (object);

  g_clear_pointer (&self->menu, gtk_widget_unparent);
  g_clear_object (&self->relevance_source);
  g_clear_object (&self->document);

  G_OBJECT_CLASS (somno_heart_lane_parent_class)->dispose (object);
}

static void
somno_heart_lane_constructed (GObject *object)
{
  SomnoHeartLane *self = SOMNO_HEART_LANE (object);

  G_OBJECT_CLASS (somno_heart_lane_parent_class)->constructed (object);
  self->view_state = somno_document_get_view_state (self->document);
  somno_canvas_add_scrolling (GTK_WIDGET (self), self->view_state, SOMNO_PANE_LOWER);

  g_signal_connect_object (self->view_state, "moved", G_CALLBACK (update), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (self->document, "changed", G_CALLBACK (update), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (somno_document_get_findings (self->document), "notify::heartbeats",
                           G_CALLBACK (update), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (self->document, "signals-changed", G_CALLBACK (gtk_widget_queue_resize),
                           self, G_CONNECT_SWAPPED);
  update (self);
}

static void
somno_heart_lane_class_init (SomnoHeartLaneClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = somno_heart_lane_dispose;
  G_OBJECT_CLASS (klass)->constructed = somno_heart_lane_constructed;
  SOMNO_FIELD_PROPERTY (klass, SomnoHeartLane, document, SOMNO_TYPE_DOCUMENT,
                        G_PARAM_CONSTRUCT_ONLY);
  widget_class->snapshot = somno_heart_lane_snapshot;
  widget_class->measure = somno_heart_lane_measure;
  widget_class->size_allocate = somno_heart_lane_size_allocate;
  widget_class->query_tooltip = somno_heart_lane_query_tooltip;
  gtk_widget_class_set_accessible_role (widget_class, GTK_ACCESSIBLE_ROLE_IMG);
}

static void
somno_heart_lane_init (SomnoHeartLane *self)
{
  GtkWidget *widget = GTK_WIDGET (self);
  GtkGesture *click = gtk_gesture_click_new ();

  self->relevance_source = somno_minute_relevance_new ();
  g_signal_connect_object (self->relevance_source, "changed", G_CALLBACK (gtk_widget_queue_draw),
                           self, G_CONNECT_SWAPPED);

  self->menu = gtk_popover_menu_new_from_model (NULL);
  gtk_popover_set_position (GTK_POPOVER (self->menu), GTK_POS_TOP);
  gtk_widget_set_parent (self->menu, widget);

  gtk_gesture_single_set_button (GTK_GESTURE_SINGLE (click), 0);
  g_signal_connect (click, "released", G_CALLBACK (on_released), self);
  gtk_widget_add_controller (widget, GTK_EVENT_CONTROLLER (click));

  gtk_widget_set_has_tooltip (widget, TRUE);
  gtk_accessible_update_property (GTK_ACCESSIBLE (self), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                  _ ("Apnea minutes and heart rate"), -1);
  somno_canvas_watch_style (widget, gtk_widget_queue_draw);
}

GtkWidget *
somno_heart_lane_new (SomnoDocument *document)
{
  return g_object_new (SOMNO_TYPE_HEART_LANE, "document", document, NULL);
}
