#include "ui/score/somno-notes-card.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"

struct _SomnoNotesCard
{
  GtkBox parent_instance;

  SomnoDocument *document;

  GtkLabel *recording_label;
  GtkLabel *analysis_label;
};

G_DEFINE_FINAL_TYPE (SomnoNotesCard, somno_notes_card, GTK_TYPE_BOX)

static void
show_list (GtkLabel *label, const char *first_line, const char *const *lines)
{
  g_autoptr (GString) text = g_string_new (first_line);

  for (gsize i = 0; lines[i] != NULL; i++)
    g_string_append_printf (text, "\n• %s", lines[i]);
  gtk_label_set_text (label, text->str);
}

static void
update (SomnoNotesCard *self)
{
  SomnoRecording *recording = somno_document_get_recording (self->document);
  const char *model = somno_document_get_scoring (self->document)->proposed_by;
  g_auto (GStrv) notes =
      g_strsplit (somno_document_get_study (self->document)->analysis_notes, "\n", -1);
  g_autofree char *name = g_filename_display_basename (somno_recording_get_path (recording));
  g_autofree char *length =
      somno_time_format_clock (SOMNO_CLOCK_UNKNOWN, somno_recording_get_duration (recording), TRUE);
  g_autofree char *file =
      g_strjoin (" · ", name, somno_recording_get_format (recording), length, NULL);
  g_autofree char *author = model != NULL ? g_strdup_printf (_ ("Stages proposed by %s."), model)
                                          : g_strdup (_ ("No stages have been proposed."));

  show_list (self->recording_label, file, somno_recording_get_warnings (recording));
  show_list (self->analysis_label, author, (const char *const *) notes);
}

static void
somno_notes_card_finalize (GObject *object)
{
  SomnoNotesCard *self = SOMNO_NOTES_CARD (object);

  g_clear_object (&self->document);

  G_OBJECT_CLASS (somno_notes_card_parent_class)->finalize (object);
}

static void
somno_notes_card_constructed (GObject *object)
{
  SomnoNotesCard *self = SOMNO_NOTES_CARD (object);

  G_OBJECT_CLASS (somno_notes_card_parent_class)->constructed (object);
  g_signal_connect_object (self->document, "changed", G_CALLBACK (update), self, G_CONNECT_SWAPPED);
  update (self);
}

static void
somno_notes_card_class_init (SomnoNotesCardClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_notes_card_finalize;
  G_OBJECT_CLASS (klass)->constructed = somno_notes_card_constructed;
  SOMNO_FIELD_PROPERTY (klass, SomnoNotesCard, document, SOMNO_TYPE_DOCUMENT,
                        G_PARAM_CONSTRUCT_ONLY);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/score/somno-notes-card.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoNotesCard, recording_label);
  gtk_widget_class_bind_template_child (widget_class, SomnoNotesCard, analysis_label);
}

static void
somno_notes_card_init (SomnoNotesCard *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}

GtkWidget *
somno_notes_card_new (SomnoDocument *document)
{
  return g_object_new (SOMNO_TYPE_NOTES_CARD, "document", document, NULL);
}
