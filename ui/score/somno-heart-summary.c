#include "ui/score/somno-heart-summary.h"

#include <adwaita.h>
#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "core/indices/somno-number.h"
#include "core/measure/somno-hrv.h"
#include "core/scoring/somno-protocol.h"
#include "ui/common/somno-figures.h"

struct _SomnoHeartSummary
{
  GtkBox parent_instance;

  SomnoDocument *document;

  AdwBin *table_holder;
  GtkLabel *source_label;
};

G_DEFINE_FINAL_TYPE (SomnoHeartSummary, somno_heart_summary, GTK_TYPE_BOX)

static void
add_row (GtkGrid *table, const char *name, const SomnoHrv *hrv)
{
  if (isnan (hrv->mean_bpm))
    return;

  somno_table_add_row (table, name);
  somno_table_add_figure (table, SOMNO_NUMBER_WHOLE, hrv->mean_bpm);
  somno_table_take_cell (table, isnan (hrv->lowest_bpm)
                                    ? somno_number_format (SOMNO_NUMBER_WHOLE, NAN)
                                    : g_strdup_printf ("%.0f–%.0f", round (hrv->lowest_bpm),
                                                       round (hrv->highest_bpm)));
  somno_table_add_figure (table, SOMNO_NUMBER_WHOLE, hrv->sdnn_ms);
  somno_table_add_figure (table, SOMNO_NUMBER_WHOLE, hrv->rmssd_ms);
}

static void
show_figures (SomnoHeartSummary *self, const SomnoHeartbeats *heartbeats)
{
  const SomnoScoring *scoring = somno_document_get_scoring (self->document);
  SomnoProtocol protocol =
      somno_open_study_get_protocol (somno_document_get_open_study (self->document));
  SomnoSpan in_bed = somno_protocol_get_night (&protocol);
  SomnoNightHrv hrv = somno_hrv_measure_night (heartbeats, scoring, in_bed);
  double in_bed_min = somno_time_to_s (somno_span_length (in_bed)) / 60;
  GtkGrid *table = somno_table_new (
      (const char *[]){ "", _ ("Mean"), _ ("Range"), _ ("SDNN"), _ ("RMSSD"), NULL });
  g_autofree char *source = g_strdup_printf (
      _ ("Rate in beats a minute, variability in ms. From %s, readable for %.0f%% of the night."),
      heartbeats->channel,
      in_bed_min > 0 ? MIN (100 * hrv.night.covered_min / in_bed_min, 100) : 0);

  add_row (table, _ ("Night"), &hrv.night);
  add_row (table, _ ("Sleep"), &hrv.sleep);
  for (SomnoStage stage = SOMNO_STAGE_W; stage < SOMNO_N_STAGES; stage++)
    add_row (table, somno_stage_to_string (stage), &hrv.stages[stage]);

  adw_bin_set_child (self->table_holder, GTK_WIDGET (table));
  gtk_label_set_text (self->source_label, source);
}

/* The table is built only while it is on screen, so that it costs scoring nothing. */
static void
update (SomnoHeartSummary *self)
{
  const SomnoHeartbeats *heartbeats =
      somno_findings_get_heartbeats (somno_document_get_findings (self->document));
  gboolean has_beats = heartbeats != NULL && heartbeats->n_beats > 0;

  gtk_widget_set_visible (GTK_WIDGET (self), has_beats);
  if (has_beats && gtk_widget_get_mapped (GTK_WIDGET (self)))
    show_figures (self, heartbeats);
}

static void
somno_heart_summary_finalize (GObject *object)
{
  g_object_unref (SOMNO_HEART_SUMMARY (object)->document);

  G_OBJECT_CLASS (somno_heart_summary_parent_class)->finalize (object);
}

static void
somno_heart_summary_constructed (GObject *object)
{
  SomnoHeartSummary *self = SOMNO_HEART_SUMMARY (object);

  G_OBJECT_CLASS (somno_heart_summary_parent_class)->constructed (object);
  g_signal_connect_after (self, "map", G_CALLBACK (update), NULL);
  g_signal_connect_object (self->document, "changed", G_CALLBACK (update), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (somno_document_get_findings (self->document), "notify::heartbeats",
                           G_CALLBACK (update), self, G_CONNECT_SWAPPED);
  update (self);
}

static void
somno_heart_summary_class_init (SomnoHeartSummaryClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_heart_summary_finalize;
  G_OBJECT_CLASS (klass)->constructed = somno_heart_summary_constructed;
  SOMNO_FIELD_PROPERTY (klass, SomnoHeartSummary, document, SOMNO_TYPE_DOCUMENT,
                        G_PARAM_CONSTRUCT_ONLY);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/score/somno-heart-summary.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoHeartSummary, table_holder);
  gtk_widget_class_bind_template_child (widget_class, SomnoHeartSummary, source_label);
}

static void
somno_heart_summary_init (SomnoHeartSummary *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}

GtkWidget *
somno_heart_summary_new (SomnoDocument *document)
{
  return g_object_new (SOMNO_TYPE_HEART_SUMMARY, "document", document, NULL);
}
