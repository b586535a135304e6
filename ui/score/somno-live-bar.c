#include "ui/score/somno-live-bar.h"

#include "core/base/somno-property.h"
#include "core/study/somno-live-scoring.h"

struct _SomnoLiveBar
{
  GtkBox parent_instance;

  SomnoDocument *document;
  SomnoLiveScoring *scoring;
  GtkLabel *status_label;
};

G_DEFINE_FINAL_TYPE (SomnoLiveBar, somno_live_bar, GTK_TYPE_BOX)

static void
somno_live_bar_finalize (GObject *object)
{
  SomnoLiveBar *self = SOMNO_LIVE_BAR (object);

  g_clear_object (&self->scoring);
  g_clear_object (&self->document);

  G_OBJECT_CLASS (somno_live_bar_parent_class)->finalize (object);
}

static void
somno_live_bar_constructed (GObject *object)
{
  SomnoLiveBar *self = SOMNO_LIVE_BAR (object);

  G_OBJECT_CLASS (somno_live_bar_parent_class)->constructed (object);
  self->scoring = somno_live_scoring_new (somno_document_get_open_study (self->document));
  gtk_widget_set_visible (GTK_WIDGET (self), self->scoring != NULL);
  if (self->scoring != NULL)
    g_object_bind_property (self->scoring, "status", self->status_label, "label",
                            G_BINDING_DEFAULT);
}

static void
somno_live_bar_class_init (SomnoLiveBarClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_live_bar_finalize;
  G_OBJECT_CLASS (klass)->constructed = somno_live_bar_constructed;
  SOMNO_FIELD_PROPERTY (klass, SomnoLiveBar, document, SOMNO_TYPE_DOCUMENT, G_PARAM_CONSTRUCT_ONLY);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/score/somno-live-bar.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoLiveBar, status_label);
}

static void
somno_live_bar_init (SomnoLiveBar *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}

GtkWidget *
somno_live_bar_new (SomnoDocument *document)
{
  return g_object_new (SOMNO_TYPE_LIVE_BAR, "document", document, NULL);
}
