#include "ui/score/somno-event-card.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "ui/score/somno-event-text.h"

struct _SomnoEventCard
{
  GtkBox parent_instance;

  SomnoDocument *document;

  GtkLabel *title_label;
  GtkLabel *facts_label;
  GtkLabel *reasons_label;
  GtkButton *accept_button;
  GtkButton *delete_button;
};

G_DEFINE_FINAL_TYPE (SomnoEventCard, somno_event_card, GTK_TYPE_BOX)

static char *
join_words (const SomnoEvent *event)
{
  const char *text =
      event->type != SOMNO_EVENT_POSITION && event->type != SOMNO_EVENT_CUSTOM ? event->text : NULL;

  if (text != NULL && event->reasons != NULL)
    return g_strjoin ("\n", text, event->reasons, NULL);

  return g_strdup (text != NULL ? text : event->reasons);
}

static void
update (SomnoEventCard *self)
{
  const SomnoEvent *event = somno_document_get_selected (self->document);
  g_autofree char *title = NULL;
  g_autofree char *facts = NULL;
  g_autofree char *words = NULL;

  gtk_widget_set_visible (GTK_WIDGET (self), event != NULL);
  if (event == NULL)
    return;

  title = somno_event_format_title (event);
  facts = somno_event_format_facts (
      event, somno_open_study_get_protocol (somno_document_get_open_study (self->document)).rules,
      somno_view_state_get_start_clock (somno_document_get_view_state (self->document)));
  words = join_words (event);
  gtk_label_set_text (self->title_label, title);
  gtk_label_set_text (self->facts_label, facts);
  gtk_label_set_text (self->reasons_label, words != NULL ? words : "");
  gtk_widget_set_visible (GTK_WIDGET (self->reasons_label), words != NULL);

  gtk_button_set_label (self->accept_button,
                        event->near_miss ? _ ("Promote (Enter)") : _ ("Accept (Enter)"));
  gtk_widget_set_visible (GTK_WIDGET (self->accept_button), event->state == SOMNO_LABEL_PROPOSED
                                                                || event->bulk
                                                                || !somno_event_counts (event));
  gtk_button_set_label (self->delete_button,
                        event->was_proposed ? _ ("Reject (X)") : _ ("Delete (X)"));
  gtk_widget_set_visible (GTK_WIDGET (self->delete_button), somno_event_counts (event));
}

static void
somno_event_card_finalize (GObject *object)
{
  SomnoEventCard *self = SOMNO_EVENT_CARD (object);

  g_clear_object (&self->document);

  G_OBJECT_CLASS (somno_event_card_parent_class)->finalize (object);
}

static void
somno_event_card_constructed (GObject *object)
{
  SomnoEventCard *self = SOMNO_EVENT_CARD (object);

  G_OBJECT_CLASS (somno_event_card_parent_class)->constructed (object);
  g_signal_connect_object (self->document, "changed", G_CALLBACK (update), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (somno_document_get_view_state (self->document), "notify::selected",
                           G_CALLBACK (update), self, G_CONNECT_SWAPPED);
  update (self);
}

static void
somno_event_card_class_init (SomnoEventCardClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_event_card_finalize;
  G_OBJECT_CLASS (klass)->constructed = somno_event_card_constructed;
  SOMNO_FIELD_PROPERTY (klass, SomnoEventCard, document, SOMNO_TYPE_DOCUMENT,
                        G_PARAM_CONSTRUCT_ONLY);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/score/somno-event-card.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoEventCard, title_label);
  gtk_widget_class_bind_template_child (widget_class, SomnoEventCard, facts_label);
  gtk_widget_class_bind_template_child (widget_class, SomnoEventCard, reasons_label);
  gtk_widget_class_bind_template_child (widget_class, SomnoEventCard, accept_button);
  gtk_widget_class_bind_template_child (widget_class, SomnoEventCard, delete_button);
}

static void
somno_event_card_init (SomnoEventCard *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}

GtkWidget *
somno_event_card_new (SomnoDocument *document)
{
  return g_object_new (SOMNO_TYPE_EVENT_CARD, "document", document, NULL);
}
