#include "ui/traces/somno-heatmap-view.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "core/draw/somno-heatmap.h"
#include "ui/traces/somno-canvas.h"

#define TOP_HZ 30
#define MIN_HEIGHT 72
#define NATURAL_HEIGHT 260
#define GAP 3

struct _SomnoHeatmapView
{
  GtkWidget parent_instance;

  SomnoViewState *view_state;
  SomnoEpochRelevance *relevance_source;
  GdkTexture *picture;
};

G_DEFINE_FINAL_TYPE (SomnoHeatmapView, somno_heatmap_view, GTK_TYPE_WIDGET)

static void
draw_frame (const SomnoChart *chart, const char *title)
{
  somno_chart_draw_text (chart, 6, chart->y + chart->height / 2, PANGO_ALIGN_LEFT,
                         chart->palette->text, title);
  somno_draw_frequency_axis (chart, TOP_HZ);
}

static void
draw_relevance (const SomnoChart *chart, const SomnoExplanation *explanation)
{
  /* Translators: beside the relevance for a stage against another; there is room for eight letters.
   */
  g_autofree char *title =
      g_strdup_printf (_ ("%s vs %s"), somno_stage_to_string ((SomnoStage) explanation->klass),
                       somno_stage_to_string ((SomnoStage) explanation->rival));

  somno_draw_relevance (chart, &explanation->map, TOP_HZ);
  somno_draw_relevance_legend (chart);
  somno_chart_draw_rule (chart, chart->y + chart->height);
  draw_frame (chart, explanation->n_classes == SOMNO_N_STAGES ? title : "");
}

static GdkTexture *
draw_picture (SomnoHeatmapView *self)
{
  GtkWidget *widget = GTK_WIDGET (self);
  const SomnoSpectrogram *spectrogram =
      somno_epoch_relevance_get_spectrogram (self->relevance_source);
  const SomnoExplanation *explanation =
      somno_epoch_relevance_get_explanation (self->relevance_source);
  SomnoChart chart = somno_canvas_get_chart (
      widget, somno_view_state_get_span (self->view_state, SOMNO_PANE_UPPER));

  somno_canvas_begin (&chart, gtk_widget_get_width (widget), gtk_widget_get_height (widget),
                      gtk_widget_get_scale_factor (widget));
  chart.height = floor (chart.height / 2) - GAP;
  if (spectrogram != NULL)
    {
      somno_draw_spectrogram (&chart, spectrogram, TOP_HZ);
      somno_draw_spectrogram_legend (&chart);
      draw_frame (&chart, _ ("Power"));
    }

  chart.y += chart.height + GAP;
  if (explanation != NULL && explanation->map.values != NULL)
    draw_relevance (&chart, explanation);
  else if (!somno_epoch_relevance_is_busy (self->relevance_source))
    somno_chart_draw_text (&chart, chart.x + chart.width / 2, chart.y + chart.height / 2,
                           PANGO_ALIGN_CENTER, chart.palette->dim_text,
                           _ ("No relevance map for this epoch"));

  return somno_canvas_end (&chart);
}

static void
redraw (GtkWidget *widget)
{
  g_clear_object (&SOMNO_HEATMAP_VIEW (widget)->picture);
  gtk_widget_queue_draw (widget);
}

static void
somno_heatmap_view_snapshot (GtkWidget *widget, GtkSnapshot *snapshot)
{
  SomnoHeatmapView *self = SOMNO_HEATMAP_VIEW (widget);

  if (self->picture == NULL)
    self->picture = draw_picture (self);
  somno_snapshot_cover (snapshot, widget, self->picture);
}

static void
somno_heatmap_view_measure (GtkWidget *widget, GtkOrientation orientation, int for_size,
                            int *minimum, int *natural, int *minimum_baseline,
                            int *natural_baseline)
{
  *minimum = orientation == GTK_ORIENTATION_VERTICAL ? MIN_HEIGHT : 0;
  *natural = orientation == GTK_ORIENTATION_VERTICAL ? NATURAL_HEIGHT : 0;
}

static void
somno_heatmap_view_size_allocate (GtkWidget *widget, int width, int height, int baseline)
{
  redraw (widget);
}

static void
somno_heatmap_view_constructed (GObject *object)
{
  SomnoHeatmapView *self = SOMNO_HEATMAP_VIEW (object);

  G_OBJECT_CLASS (somno_heatmap_view_parent_class)->constructed (object);
  somno_canvas_add_scrolling (GTK_WIDGET (self), self->view_state, SOMNO_PANE_UPPER);

  /* Not on "moved": the relevance arrives within a frame or two, and a blank would flicker. */
  g_signal_connect_object (self->relevance_source, "changed", G_CALLBACK (redraw), self,
                           G_CONNECT_SWAPPED);
}

static void
somno_heatmap_view_dispose (GObject *object)
{
  SomnoHeatmapView *self = SOMNO_HEATMAP_VIEW (object);

  g_clear_object (&self->picture);
  g_clear_object (&self->relevance_source);
  g_clear_object (&self->view_state);

  G_OBJECT_CLASS (somno_heatmap_view_parent_class)->dispose (object);
}

static void
somno_heatmap_view_class_init (SomnoHeatmapViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->constructed = somno_heatmap_view_constructed;
  G_OBJECT_CLASS (klass)->dispose = somno_heatmap_view_dispose;
  widget_class->snapshot = somno_heatmap_view_snapshot;
  widget_class->measure = somno_heatmap_view_measure;
  widget_class->size_allocate = somno_heatmap_view_size_allocate;
  SOMNO_FIELD_PROPERTY (klass, SomnoHeatmapView, view_state, SOMNO_TYPE_VIEW_STATE,
                        G_PARAM_CONSTRUCT_ONLY);
  SOMNO_FIELD_PROPERTY (klass, SomnoHeatmapView, relevance_source, SOMNO_TYPE_EPOCH_RELEVANCE,
                        G_PARAM_CONSTRUCT_ONLY);
  gtk_widget_class_set_accessible_role (widget_class, GTK_ACCESSIBLE_ROLE_IMG);
}

static void
somno_heatmap_view_init (SomnoHeatmapView *self)
{
  gtk_accessible_update_property (GTK_ACCESSIBLE (self), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                  _ ("Spectrogram and relevance heatmap"), -1);
  somno_canvas_watch_style (GTK_WIDGET (self), redraw);
}

GtkWidget *
somno_heatmap_view_new (SomnoViewState *view_state, SomnoEpochRelevance *relevance_source)
{
  return g_object_new (SOMNO_TYPE_HEATMAP_VIEW, "view-state", view_state, "relevance-source",
                       relevance_source, NULL);
}
