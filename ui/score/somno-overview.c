#include "ui/score/somno-overview.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "core/draw/somno-heatmap.h"
#include "core/draw/somno-loss-chart.h"
#include "core/draw/somno-night-chart.h"
#include "core/draw/somno-pressure-chart.h"
#include "core/scoring/somno-trials.h"
#include "ui/common/somno-user-settings.h"
#include "ui/traces/somno-canvas.h"

#define TOP_HZ 25
#define SPO2_LOW_PCT 75
#define SPO2_RULE_PCT 90
#define MARGIN_TOP 3
#define AXIS_HEIGHT 15
#define LANE_GAP 2

/* The lane of lost sensors grows with its rows, up to this many. */
#define MOST_LOSS_ROWS 4

/* On a low screen the lanes shrink, and neighbours share a label. */
#define LOW_WINDOW_HEIGHT 900

struct _SomnoOverview
{
  GtkWidget parent_instance;

  SomnoDocument *document;
  GSettings *settings;
  GdkTexture *picture;
  graphene_rect_t seen_box; /* its marks change with every page, so they are not in the picture */

  gboolean compact;
};

G_DEFINE_FINAL_TYPE (SomnoOverview, somno_overview, GTK_TYPE_WIDGET)

static const SomnoScoring *
get_scoring (SomnoOverview *self)
{
  return somno_document_get_scoring (self->document);
}

static void
draw_name (const SomnoChart *chart, const char *name)
{
  somno_chart_draw_label (chart, chart->y + chart->height / 2, name);
}

static gboolean
has_eeg (SomnoOverview *self)
{
  SomnoDerivation eeg;

  return somno_spectrogram_choose_eeg (somno_document_get_recording (self->document), &eeg);
}

static SomnoProtocol
get_protocol (SomnoOverview *self)
{
  return somno_open_study_get_protocol (somno_document_get_open_study (self->document));
}

static gboolean
has_pressures (SomnoOverview *self)
{
  return get_protocol (self).type->treats;
}

static gboolean
has_stages (SomnoOverview *self)
{
  return get_protocol (self).type->uses_stages;
}

static gboolean
has_role (SomnoOverview *self, SomnoRole role)
{
  SomnoRecording *recording = somno_document_get_recording (self->document);

  for (guint i = 0; i < somno_recording_get_n_channels (recording); i++)
    if (somno_recording_get_channel (recording, i)->role == role)
      return TRUE;

  return FALSE;
}

static gboolean
has_spo2 (SomnoOverview *self)
{
  return has_role (self, SOMNO_ROLE_SPO2);
}

/* By the channels too, so that the lanes do not jump when the proposals arrive. */
static gboolean
has_breathing (SomnoOverview *self)
{
  gboolean has_flow = FALSE;

  for (SomnoRole role = SOMNO_ROLE_THERMAL_FLOW; role <= SOMNO_ROLE_PAP_FLOW; role++)
    has_flow |= has_role (self, role);

  return (has_flow || (get_scoring (self)->scored_families & SOMNO_FAMILY_BREATHING))
         && !(get_protocol (self).type->left_out & SOMNO_FAMILY_BREATHING);
}

static gboolean
has_movements (SomnoOverview *self)
{
  return (has_eeg (self) && !(get_protocol (self).type->left_out & SOMNO_FAMILY_AROUSALS))
         || has_role (self, SOMNO_ROLE_LEG_EMG)
         || (get_scoring (self)->scored_families & (SOMNO_FAMILY_AROUSALS | SOMNO_FAMILY_LEGS));
}

static gboolean
has_minutes (SomnoOverview *self)
{
  return get_scoring (self)->minutes->len > 0
         && (!has_breathing (self) || g_settings_get_boolean (self->settings, "show-heart"));
}

/* Greys what the figures are not over: around the night, or between the trials. */
static void
shade_lit_time (SomnoOverview *self, const SomnoChart *chart)
{
  SomnoProtocol protocol = get_protocol (self);
  SomnoSpan night = somno_protocol_get_night (&protocol);
  g_autoptr (GArray) dark =
      somno_trials_find (protocol.type->trials != NULL ? get_scoring (self) : NULL, night.end);
  SomnoSpan lit = chart->span;

  if (dark->len == 0 && somno_span_length (night) > 0)
    g_array_append_val (dark, night);
  for (guint i = 0; dark->len > 0 && i <= dark->len; i++)
    {
      lit.end = i < dark->len ? g_array_index (dark, SomnoSpan, i).start : chart->span.end;
      if (somno_span_length (lit) >= SOMNO_EPOCH)
        somno_chart_add_box (chart, lit, chart->y, chart->height);
      lit.start = i < dark->len ? g_array_index (dark, SomnoSpan, i).end : lit.end;
    }

  somno_set_source_color (chart->cr, chart->palette->dim_text, 0.18);
  cairo_fill (chart->cr);
}

static void
draw_stages (SomnoOverview *self, const SomnoChart *chart)
{
  somno_draw_hypnogram (chart, get_scoring (self), TRUE);
  shade_lit_time (self, chart);
}

static void
draw_pressures (SomnoOverview *self, const SomnoChart *chart)
{
  draw_name (chart, _ ("Pressure"));
  somno_draw_pressures (chart, get_scoring (self));
}

static void
draw_confidence (SomnoOverview *self, const SomnoChart *chart)
{
  draw_name (chart, _ ("Confidence"));
  somno_draw_confidence (chart, get_scoring (self),
                         g_settings_get_double (self->settings, "review-confidence"));
}

static void
draw_decisions (SomnoOverview *self, const SomnoChart *chart)
{
  draw_name (chart, _ ("Reviewed"));
  somno_draw_decisions (chart, get_scoring (self));
}

static gboolean
has_pages_to_see (SomnoOverview *self)
{
  return has_eeg (self) || has_breathing (self);
}

static void
draw_seen (SomnoOverview *self, const SomnoChart *chart)
{
  draw_name (chart, _ ("Seen"));
  somno_chart_draw_rule (chart, chart->y + chart->height / 2);
  self->seen_box = GRAPHENE_RECT_INIT (chart->x, chart->y, chart->width, chart->height);
}

/* The EEG's pages above the line, and those of the breathing below it. */
static void
snapshot_seen (SomnoOverview *self, GtkSnapshot *snapshot, const SomnoChart *chart)
{
  const SomnoSeen *seen =
      somno_review_session_get_seen (somno_document_get_review (self->document));
  double height = floorf (self->seen_box.size.height / 2);

  for (int half = 0; half < 2; half++)
    {
      const GArray *spans = seen->spans[half == 0 ? SOMNO_PASS_STAGES : SOMNO_PASS_BREATHING];

      for (guint i = 0; i < spans->len; i++)
        {
          graphene_rect_t box =
              somno_canvas_get_box (chart, g_array_index (spans, SomnoSpan, i),
                                    self->seen_box.origin.y + half * (height + 1), height);

          somno_snapshot_fill (snapshot, &box,
                               chart->palette->hues[half == 0 ? SOMNO_HUE_GREY : SOMNO_HUE_SKY], 1);
        }
    }
}

static gboolean
has_positions (SomnoOverview *self)
{
  return has_role (self, SOMNO_ROLE_POSITION)
         || (get_scoring (self)->scored_families & SOMNO_FAMILY_POSITION);
}

/* Each is painted to the end of the night, and then covered by the next. */
static void
draw_positions (SomnoOverview *self, const SomnoChart *chart)
{
  const SomnoScoring *scoring = get_scoring (self);

  draw_name (chart, _ ("Position"));
  somno_chart_draw_text (chart, chart->x + chart->width + 5, chart->y + chart->height / 2,
                         PANGO_ALIGN_LEFT,
                         somno_palette_get_position_color (chart->palette, SOMNO_POSITION_SUPINE),
                         somno_position_get_title (SOMNO_POSITION_SUPINE));
  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);
      SomnoPosition position = somno_position_from_string (event->text);
      SomnoSpan rest = { event->span.start, chart->span.end };
      double inset = position == SOMNO_POSITION_SUPINE ? 1 : 3;

      if (event->type != SOMNO_EVENT_POSITION || !somno_event_counts (event))
        continue;
      somno_chart_add_box (chart, rest, chart->y, chart->height);
      somno_set_source_color (chart->cr, chart->palette->background, 1);
      cairo_fill (chart->cr);
      somno_chart_add_box (chart, rest, chart->y + inset, chart->height - 2 * inset);
      somno_set_source_color (chart->cr,
                              somno_palette_get_position_color (chart->palette, position), 0.7);
      cairo_fill (chart->cr);
    }
}

static void
draw_spectrogram (SomnoOverview *self, const SomnoChart *chart)
{
  const SomnoSpectrogram *spectrogram =
      somno_findings_get_spectrogram (somno_document_get_findings (self->document));
  g_autofree char *name = g_strdup_printf (_ ("EEG 0–%d Hz"), TOP_HZ);

  draw_name (chart, name);
  if (spectrogram == NULL)
    return;

  somno_draw_spectrogram (chart, spectrogram, TOP_HZ);
  somno_draw_spectrogram_legend (chart);
}

static void
draw_breathing (SomnoOverview *self, const SomnoChart *chart)
{
  draw_name (chart, _ ("Breathing"));
  somno_draw_event_ticks (chart, get_scoring (self), somno_event_types_with (SOMNO_TRAIT_IN_RDI));
  if (!has_stages (self))
    shade_lit_time (self, chart);
}

static void
draw_movements (SomnoOverview *self, const SomnoChart *chart)
{
  SomnoChart half = *chart;

  draw_name (chart, _ ("Arousals, legs"));
  half.height = floor (chart->height / 2);
  somno_draw_event_ticks (&half, get_scoring (self), SOMNO_TYPES (SOMNO_EVENT_AROUSAL));
  half.y += half.height;
  somno_draw_event_ticks (&half, get_scoring (self), SOMNO_TYPES (SOMNO_EVENT_LEG_MOVEMENT));
}

static void
draw_minutes (SomnoOverview *self, const SomnoChart *chart)
{
  draw_name (chart, _ ("Apnea by ECG"));
  somno_draw_apnea_minutes (chart, get_scoring (self));
}

static void
draw_spo2 (SomnoOverview *self, const SomnoChart *chart)
{
  const GArray *spo2 = somno_findings_get_spo2 (somno_document_get_findings (self->document));
  double rule_y = chart->y + chart->height * (100 - SPO2_RULE_PCT) / (100 - SPO2_LOW_PCT);
  g_autofree char *rule = g_strdup_printf (_ ("%d%%"), SPO2_RULE_PCT);
  SomnoChart ticks = *chart;

  draw_name (chart, _ ("SpO₂"));
  somno_chart_draw_rule (chart, rule_y);
  somno_chart_draw_text (chart, chart->x + chart->width + 5, rule_y, PANGO_ALIGN_LEFT,
                         chart->palette->dim_text, rule);
  if (spo2 != NULL)
    somno_draw_trend (chart, (const float *) spo2->data, spo2->len, 1, SPO2_LOW_PCT, 100,
                      chart->palette->hues[SOMNO_HUE_BLUE]);

  ticks.height = LANE_GAP;
  ticks.y += chart->height - ticks.height;
  somno_draw_event_ticks (&ticks, get_scoring (self), SOMNO_TYPES (SOMNO_EVENT_DESATURATION));
}

static SomnoCoverage *
make_coverage (SomnoOverview *self)
{
  return somno_coverage_new (
      get_scoring (self), somno_document_get_recording (self->document),
      somno_findings_get_sensors (somno_document_get_findings (self->document)));
}

static int
count_loss_rows (SomnoOverview *self)
{
  g_autoptr (SomnoCoverage) coverage = make_coverage (self);
  guint n_rows = somno_losses_count_rows (
      coverage, somno_view_state_get_extent (somno_document_get_view_state (self->document)));

  return (int) MIN (n_rows, MOST_LOSS_ROWS);
}

static void
draw_losses (SomnoOverview *self, const SomnoChart *chart)
{
  g_autoptr (SomnoCoverage) coverage = make_coverage (self);

  somno_draw_losses (chart, coverage);
}

static const struct
{
  int (*count_rows) (SomnoOverview *self); /* of the height below; for most lanes, yes or no */
  void (*draw) (SomnoOverview *self, const SomnoChart *chart);
  int height;
  int compact_height;
} lanes[] = {
  { has_stages, draw_stages, 70, 52 },      { has_stages, draw_confidence, 16, 10 },
  { has_stages, draw_decisions, 9, 9 },     { has_pages_to_see, draw_seen, 9, 7 },
  { has_eeg, draw_spectrogram, 40, 24 },    { has_pressures, draw_pressures, 26, 18 },
  { has_breathing, draw_breathing, 10, 9 }, { has_movements, draw_movements, 12, 10 },
  { has_positions, draw_positions, 9, 8 },  { has_minutes, draw_minutes, 10, 9 },
  { has_spo2, draw_spo2, 28, 18 },          { count_loss_rows, draw_losses, 13, 11 },
};

static int
get_lane_height (SomnoOverview *self, gsize lane)
{
  int n_rows = lanes[lane].count_rows (self);

  if (lanes[lane].draw != draw_losses)
    n_rows = n_rows != 0;
  return n_rows * (self->compact ? lanes[lane].compact_height : lanes[lane].height);
}

static SomnoChart
get_chart (SomnoOverview *self)
{
  return somno_canvas_get_chart (
      GTK_WIDGET (self),
      somno_view_state_get_extent (somno_document_get_view_state (self->document)));
}

static GdkTexture *
draw_picture (SomnoOverview *self)
{
  GtkWidget *widget = GTK_WIDGET (self);
  SomnoTime start_clock =
      somno_view_state_get_start_clock (somno_document_get_view_state (self->document));
  SomnoChart chart = get_chart (self);

  somno_canvas_begin (&chart, gtk_widget_get_width (widget), gtk_widget_get_height (widget),
                      gtk_widget_get_scale_factor (widget));
  chart.font_size -= self->compact;
  chart.height -= AXIS_HEIGHT;
  somno_draw_time_grid (&chart, start_clock);

  chart.y = MARGIN_TOP;
  for (gsize i = 0; i < G_N_ELEMENTS (lanes); i++)
    if ((chart.height = get_lane_height (self, i)) > 0)
      {
        lanes[i].draw (self, &chart);
        chart.y += chart.height + LANE_GAP;
      }

  chart.height = AXIS_HEIGHT;
  somno_draw_time_axis (&chart, start_clock);
  return somno_canvas_end (&chart);
}

static void
somno_overview_snapshot (GtkWidget *widget, GtkSnapshot *snapshot)
{
  SomnoOverview *self = SOMNO_OVERVIEW (widget);
  SomnoViewState *view_state = somno_document_get_view_state (self->document);
  SomnoChart chart = get_chart (self);
  graphene_rect_t box;

  if (self->picture == NULL)
    self->picture = draw_picture (self);
  somno_snapshot_cover (snapshot, widget, self->picture);
  if (has_pages_to_see (self))
    snapshot_seen (self, snapshot, &chart);

  box = somno_canvas_get_box (&chart, somno_view_state_get_range (view_state), 0,
                              chart.height - AXIS_HEIGHT);
  if (somno_span_length (somno_view_state_get_range (view_state)) > 0)
    {
      somno_snapshot_fill (snapshot, &box, chart.palette->accent, 0.2);
      somno_snapshot_outline (snapshot, &box, 1, chart.palette->accent, 1);
    }

  box = somno_canvas_get_box (&chart, somno_view_state_get_span (view_state, SOMNO_PANE_LOWER), 0,
                              chart.height - AXIS_HEIGHT);
  somno_snapshot_fill (snapshot, &box, chart.palette->accent, 0.2);
  box = somno_canvas_get_box (&chart, somno_view_state_get_epoch_span (view_state), 0,
                              chart.height - AXIS_HEIGHT);
  box.size.width = MAX (box.size.width, 2);
  somno_snapshot_fill (snapshot, &box, chart.palette->text, box.size.width > 4 ? 0.25 : 0.9);
}

static void
somno_overview_measure (GtkWidget *widget, GtkOrientation orientation, int for_size, int *minimum,
                        int *natural, int *minimum_baseline, int *natural_baseline)
{
  int height = MARGIN_TOP + AXIS_HEIGHT;

  for (gsize i = 0; i < G_N_ELEMENTS (lanes); i++)
    {
      int lane_height = get_lane_height (SOMNO_OVERVIEW (widget), i);

      height += lane_height > 0 ? lane_height + LANE_GAP : 0;
    }

  *minimum = *natural = orientation == GTK_ORIENTATION_VERTICAL ? height : 0;
}

static void
redraw (GtkWidget *widget)
{
  g_clear_object (&SOMNO_OVERVIEW (widget)->picture);
  gtk_widget_queue_resize (widget);
}

static gboolean
fit_to_window (GtkWidget *widget, GdkFrameClock *clock, gpointer user_data)
{
  SomnoOverview *self = SOMNO_OVERVIEW (widget);
  gboolean compact =
      gtk_widget_get_height (GTK_WIDGET (gtk_widget_get_root (widget))) < LOW_WINDOW_HEIGHT;

  if (compact != self->compact)
    redraw (widget);
  self->compact = compact;
  return G_SOURCE_REMOVE;
}

/* A size cannot change during its allocation, so the fit waits for the next frame. */
static void
somno_overview_size_allocate (GtkWidget *widget, int width, int height, int baseline)
{
  SomnoOverview *self = SOMNO_OVERVIEW (widget);
  int scale = gtk_widget_get_scale_factor (widget);

  if (self->picture != NULL
      && (gdk_texture_get_width (self->picture) != width * scale
          || gdk_texture_get_height (self->picture) != height * scale))
    g_clear_object (&self->picture);
  gtk_widget_add_tick_callback (widget, fit_to_window, NULL, NULL);
}

/* With Ctrl or Shift, a drag selects whole epochs. */
static void
on_dragged (GtkGestureDrag *gesture, double dx, double dy, SomnoOverview *self)
{
  SomnoViewState *view_state = somno_document_get_view_state (self->document);
  GdkModifierType modifiers =
      gtk_event_controller_get_current_event_state (GTK_EVENT_CONTROLLER (gesture));
  SomnoChart chart = get_chart (self);
  double from_x, x, y;
  gint64 first, last;

  if (!gtk_gesture_drag_get_start_point (gesture, &from_x, &y)
      || !gtk_gesture_get_point (GTK_GESTURE (gesture), NULL, &x, &y))
    return;

  first = somno_scoring_epoch_at (get_scoring (self), somno_chart_time_at (&chart, from_x));
  last = somno_scoring_epoch_at (get_scoring (self), somno_chart_time_at (&chart, x));
  somno_view_state_go_to_epoch (view_state, last);
  if (modifiers & (GDK_CONTROL_MASK | GDK_SHIFT_MASK))
    somno_view_state_set_range (
        view_state,
        (SomnoSpan){ somno_scoring_get_epoch_span (get_scoring (self), MIN (first, last)).start,
                     somno_scoring_get_epoch_span (get_scoring (self), MAX (first, last)).end });
}

static void
somno_overview_finalize (GObject *object)
{
  SomnoOverview *self = SOMNO_OVERVIEW (object);

  g_clear_object (&self->picture);
  g_object_unref (self->settings);
  g_object_unref (self->document);

  G_OBJECT_CLASS (somno_overview_parent_class)->finalize (object);
}

static void
somno_overview_constructed (GObject *object)
{
  SomnoOverview *self = SOMNO_OVERVIEW (object);
  SomnoViewState *view_state = somno_document_get_view_state (self->document);

  G_OBJECT_CLASS (somno_overview_parent_class)->constructed (object);
  somno_canvas_add_scrolling (GTK_WIDGET (self), view_state, SOMNO_PANE_LOWER);
  g_signal_connect_object (view_state, "moved", G_CALLBACK (gtk_widget_queue_draw), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (view_state, "notify::has-range", G_CALLBACK (gtk_widget_queue_draw),
                           self, G_CONNECT_SWAPPED);
  g_signal_connect_object (somno_document_get_review (self->document), "changed",
                           G_CALLBACK (gtk_widget_queue_draw), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (self->document, "changed", G_CALLBACK (redraw), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (somno_document_get_findings (self->document), "notify",
                           G_CALLBACK (redraw), self, G_CONNECT_SWAPPED);
}

static void
somno_overview_class_init (SomnoOverviewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_overview_finalize;
  G_OBJECT_CLASS (klass)->constructed = somno_overview_constructed;
  SOMNO_FIELD_PROPERTY (klass, SomnoOverview, document, SOMNO_TYPE_DOCUMENT,
                        G_PARAM_CONSTRUCT_ONLY);
  widget_class->snapshot = somno_overview_snapshot;
  widget_class->measure = somno_overview_measure;
  widget_class->size_allocate = somno_overview_size_allocate;
  gtk_widget_class_set_accessible_role (widget_class, GTK_ACCESSIBLE_ROLE_IMG);
}

static void
somno_overview_init (SomnoOverview *self)
{
  GtkGesture *drag = gtk_gesture_drag_new ();

  self->compact = TRUE;
  self->settings = somno_user_settings_new ();
  g_signal_connect_object (self->settings, "changed", G_CALLBACK (redraw), self, G_CONNECT_SWAPPED);
  g_signal_connect (drag, "drag-begin", G_CALLBACK (on_dragged), self);
  g_signal_connect (drag, "drag-update", G_CALLBACK (on_dragged), self);
  gtk_widget_add_controller (GTK_WIDGET (self), GTK_EVENT_CONTROLLER (drag));
  gtk_accessible_update_property (GTK_ACCESSIBLE (self), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                  _ ("The whole night"), -1);
  somno_canvas_watch_style (GTK_WIDGET (self), redraw);
}

GtkWidget *
somno_overview_new (SomnoDocument *document)
{
  return g_object_new (SOMNO_TYPE_OVERVIEW, "document", document, NULL);
}
