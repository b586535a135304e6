#include "ui/score/somno-analysis-bar.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "ui/common/somno-feedback.h"

/* At a low priority, this lets the first page be drawn before the cores get busy. */
#define START_DELAY_MS 40

struct _SomnoAnalysisBar
{
  AdwBin parent_instance;

  SomnoDocument *document;
  guint start_timer;
  GtkProgressBar *progress;
  GtkWidget *stop_button;
};

G_DEFINE_FINAL_TYPE (SomnoAnalysisBar, somno_analysis_bar, ADW_TYPE_BIN)

static void
update (SomnoAnalysisBar *self)
{
  SomnoAnalysisParts parts;
  gboolean waiting;

  g_object_get (somno_document_get_open_study (self->document), "analysing", &parts, "waiting",
                &waiting, NULL);
  gtk_widget_set_visible (GTK_WIDGET (self), parts != 0 || waiting || self->start_timer != 0);
  gtk_widget_set_visible (self->stop_button, !waiting);
  if (waiting)
    gtk_progress_bar_set_text (self->progress, _ ("Waiting for the library to save…"));
  else if (parts != 0)
    gtk_progress_bar_set_text (self->progress, parts == SOMNO_ANALYSIS_STAGES
                                                   ? _ ("Proposing stages…")
                                                   : _ ("Looking for events…"));
}

static void
stop (SomnoAnalysisBar *self)
{
  g_clear_handle_id (&self->start_timer, g_source_remove);
  somno_open_study_stop_analysing (somno_document_get_open_study (self->document));
  update (self);
}

static gboolean
start (gpointer user_data)
{
  SomnoAnalysisBar *self = user_data;
  SomnoOpenStudy *study = somno_document_get_open_study (self->document);

  self->start_timer = 0;
  somno_open_study_analyse_async (study, somno_open_study_get_missing_parts (study), NULL, NULL);
  update (self);
  return G_SOURCE_REMOVE;
}

static void
on_failed (SomnoAnalysisBar *self, const GError *error)
{
  somno_show_error (GTK_WIDGET (self), _ ("The Study Was Not Scored"), error);
}

static void
somno_analysis_bar_finalize (GObject *object)
{
  SomnoAnalysisBar *self = SOMNO_ANALYSIS_BAR (object);

  g_clear_handle_id (&self->start_timer, g_source_remove);
  g_clear_object (&self->document);

  G_OBJECT_CLASS (somno_analysis_bar_parent_class)->finalize (object);
}

static void
somno_analysis_bar_constructed (GObject *object)
{
  SomnoAnalysisBar *self = SOMNO_ANALYSIS_BAR (object);
  SomnoOpenStudy *study = somno_document_get_open_study (self->document);

  G_OBJECT_CLASS (somno_analysis_bar_parent_class)->constructed (object);
  g_object_bind_property (study, "progress", self->progress, "fraction", G_BINDING_DEFAULT);
  g_signal_connect_object (study, "notify::analysing", G_CALLBACK (update), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (study, "notify::waiting", G_CALLBACK (update), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (study, "analysis-failed", G_CALLBACK (on_failed), self,
                           G_CONNECT_SWAPPED);
  if (somno_open_study_get_missing_parts (study) != 0)
    self->start_timer = g_timeout_add_full (G_PRIORITY_LOW, START_DELAY_MS, start, self, NULL);
  update (self);
}

static void
somno_analysis_bar_class_init (SomnoAnalysisBarClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_analysis_bar_finalize;
  G_OBJECT_CLASS (klass)->constructed = somno_analysis_bar_constructed;
  SOMNO_FIELD_PROPERTY (klass, SomnoAnalysisBar, document, SOMNO_TYPE_DOCUMENT,
                        G_PARAM_CONSTRUCT_ONLY);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/score/somno-analysis-bar.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoAnalysisBar, progress);
  gtk_widget_class_bind_template_child (widget_class, SomnoAnalysisBar, stop_button);
  gtk_widget_class_bind_template_callback (widget_class, stop);
}

static void
somno_analysis_bar_init (SomnoAnalysisBar *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}

GtkWidget *
somno_analysis_bar_new (SomnoDocument *document)
{
  return g_object_new (SOMNO_TYPE_ANALYSIS_BAR, "document", document, NULL);
}
