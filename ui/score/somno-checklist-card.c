#include "ui/score/somno-checklist-card.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"

#define N_COLUMNS 2

/* The passes lie between these. */
enum
{
  ITEM_LIGHTS,
  ITEM_NOTES = SOMNO_N_PASSES + 1,
  N_ITEMS
};

typedef struct
{
  const char *title;
  GtkWidget *button;
  GtkImage *icon;
  GtkLabel *count;
} Item;

struct _SomnoChecklistCard
{
  GtkBox parent_instance;

  SomnoDocument *document;
  Item items[N_ITEMS];

  GtkGrid *grid;
  GtkWidget *ready_button;
};

G_DEFINE_FINAL_TYPE (SomnoChecklistCard, somno_checklist_card, GTK_TYPE_BOX)

static void
set_class (GtkWidget *widget, const char *name, gboolean has)
{
  (has ? gtk_widget_add_css_class : gtk_widget_remove_css_class) (widget, name);
}

static void
show_item (const Item *item, gboolean is_done, const char *count, const char *state)
{
  g_autofree char *name = g_strdup_printf (_ ("%s: %s"), item->title, state);

  if (g_strcmp0 (name, gtk_widget_get_tooltip_text (item->button)) == 0)
    return;

  gtk_image_set_from_icon_name (item->icon, is_done ? "object-select-symbolic" : "radio-symbolic");
  set_class (GTK_WIDGET (item->icon), "success", is_done);
  gtk_label_set_text (item->count, count);
  gtk_widget_set_tooltip_text (item->button, name);
  gtk_accessible_update_property (GTK_ACCESSIBLE (item->button), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                  name, -1);
}

static void
show_pass (const Item *item, const SomnoPassProgress *progress)
{
  guint n_left = progress->n_undecided;
  g_autofree char *count = n_left > 0 ? g_strdup_printf ("%u", n_left) : g_strdup ("");
  g_autofree char *state =
      g_strdup_printf (ngettext ("%u proposal left, %.0f%% of the night seen",
                                 "%u proposals left, %.0f%% of the night seen", n_left),
                       n_left, floor (100 * progress->seen_share));

  show_item (item, progress->applies && n_left == 0, progress->applies ? count : "–",
             progress->applies ? state : _ ("not scored"));
}

static void
update (SomnoChecklistCard *self)
{
  SomnoReviewSession *review = somno_document_get_review (self->document);
  SomnoChecklist list = somno_review_session_get_checklist (review);
  const SomnoStudy *study = somno_document_get_study (self->document);
  gboolean has_notes = *study->notes != '\0';
  gboolean is_handed_over = study->work_state >= SOMNO_WORK_READY;

  show_item (&self->items[ITEM_LIGHTS], list.has_lights, "",
             list.has_lights ? _ ("set") : _ ("set them with B and Shift+B"));
  show_item (&self->items[ITEM_NOTES], has_notes, "", has_notes ? _ ("written") : _ ("none yet"));
  for (SomnoReviewPass pass = 0; pass < SOMNO_N_PASSES; pass++)
    {
      show_pass (&self->items[pass + 1], &list.passes[pass]);
      set_class (self->items[pass + 1].button, "chosen",
                 pass == somno_review_session_get_pass (review));
    }

  gtk_button_set_label (GTK_BUTTON (self->ready_button), is_handed_over
                                                             ? _ ("Handed to the Clinician")
                                                             : _ ("Ready for the Clinician"));
  set_class (self->ready_button, "suggested-action",
             !is_handed_over && list.has_lights && list.n_undecided == 0);
}

/* To the mark that is missing, or else to lights off. */
static void
go_to_lights (SomnoChecklistCard *self)
{
  const SomnoScoring *scoring = somno_document_get_scoring (self->document);
  SomnoViewState *view_state = somno_document_get_view_state (self->document);
  const SomnoEvent *off = NULL;

  for (guint i = scoring->events->len; i-- > 0;)
    if (somno_scoring_get_event (scoring, i)->type == SOMNO_EVENT_LIGHTS_OFF
        && somno_event_counts (somno_scoring_get_event (scoring, i)))
      off = somno_scoring_get_event (scoring, i);

  if (off == NULL)
    somno_view_state_go_to_epoch (view_state, 0);
  else if (off->state != SOMNO_LABEL_PROPOSED
           && !somno_review_session_get_checklist (somno_document_get_review (self->document))
                   .has_lights)
    somno_view_state_go_to_epoch (view_state, somno_view_state_get_last_epoch (view_state));
  else
    somno_document_show_event (self->document, off->id);
}

static void
save_notes (SomnoChecklistCard *self, const char *response, AdwMessageDialog *dialog)
{
  GtkWidget *view = gtk_scrolled_window_get_child (
      GTK_SCROLLED_WINDOW (adw_message_dialog_get_extra_child (dialog)));
  g_autofree char *text = NULL;

  g_object_get (gtk_text_view_get_buffer (GTK_TEXT_VIEW (view)), "text", &text, NULL);
  somno_open_study_set_text_async (somno_document_get_open_study (self->document),
                                   SOMNO_STUDY_TEXT_NOTES, text, NULL, NULL);
}

/* However the dialog is closed, what was typed is kept. */
static void
edit_notes (SomnoChecklistCard *self)
{
  GtkWidget *dialog =
      adw_message_dialog_new (GTK_WINDOW (gtk_widget_get_root (GTK_WIDGET (self))),
                              _ ("Technologist’s Notes"), _ ("They are printed in the report."));
  GtkWidget *view =
      g_object_new (GTK_TYPE_TEXT_VIEW, "wrap-mode", GTK_WRAP_WORD_CHAR, "accepts-tab", FALSE,
                    "left-margin", 6, "right-margin", 6, "top-margin", 6, NULL);

  gtk_text_buffer_set_text (gtk_text_view_get_buffer (GTK_TEXT_VIEW (view)),
                            somno_document_get_study (self->document)->notes, -1);
  gtk_accessible_update_property (GTK_ACCESSIBLE (view), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                  _ ("Technologist’s notes"), -1);
  adw_message_dialog_set_extra_child (ADW_MESSAGE_DIALOG (dialog),
                                      g_object_new (GTK_TYPE_SCROLLED_WINDOW, "child", view,
                                                    "has-frame", TRUE, "width-request", 400,
                                                    "height-request", 160, NULL));
  adw_message_dialog_add_response (ADW_MESSAGE_DIALOG (dialog), "close", _ ("_Done"));
  g_signal_connect_object (dialog, "response", G_CALLBACK (save_notes), self, G_CONNECT_SWAPPED);
  gtk_window_present (GTK_WINDOW (dialog));
  gtk_widget_grab_focus (view);
}

static GtkWidget *
add_item (SomnoChecklistCard *self, int index, const char *title)
{
  GtkBox *box = GTK_BOX (gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 5));
  Item *item = &self->items[index];

  item->title = title;
  item->icon = g_object_new (GTK_TYPE_IMAGE, "pixel-size", 12, "accessible-role",
                             GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL);
  item->count = g_object_new (GTK_TYPE_LABEL, "css-classes",
                              (const char *[]){ "dim-label", "numeric", NULL }, NULL);
  item->button = g_object_new (GTK_TYPE_BUTTON, "child", box, "has-frame", FALSE, "focus-on-click",
                               FALSE, NULL);
  gtk_box_append (box, GTK_WIDGET (item->icon));
  gtk_box_append (box, g_object_new (GTK_TYPE_LABEL, "label", title, "xalign", 0.0F, "hexpand",
                                     TRUE, "ellipsize", PANGO_ELLIPSIZE_END, NULL));
  gtk_box_append (box, GTK_WIDGET (item->count));
  gtk_grid_attach (self->grid, item->button, index / (N_ITEMS / N_COLUMNS),
                   index % (N_ITEMS / N_COLUMNS), 1, 1);
  return item->button;
}

static void
somno_checklist_card_constructed (GObject *object)
{
  SomnoChecklistCard *self = SOMNO_CHECKLIST_CARD (object);

  G_OBJECT_CLASS (somno_checklist_card_parent_class)->constructed (object);
  g_signal_connect_swapped (add_item (self, ITEM_LIGHTS, _ ("Lights")), "clicked",
                            G_CALLBACK (go_to_lights), self);
  for (SomnoReviewPass pass = 0; pass < SOMNO_N_PASSES; pass++)
    g_object_set (add_item (self, (int) pass + 1, somno_review_pass_get_title (pass)),
                  "action-target", g_variant_new_uint32 (pass), "action-name", "score.pass", NULL);
  g_signal_connect_swapped (add_item (self, ITEM_NOTES, _ ("Notes")), "clicked",
                            G_CALLBACK (edit_notes), self);

  g_signal_connect_object (self->document, "changed", G_CALLBACK (update), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (somno_document_get_review (self->document), "changed",
                           G_CALLBACK (update), self, G_CONNECT_SWAPPED);
  update (self);
}

static void
somno_checklist_card_finalize (GObject *object)
{
  SomnoChecklistCard *self = SOMNO_CHECKLIST_CARD (object);

  g_clear_object (&self->document);
  G_OBJECT_CLASS (somno_checklist_card_parent_class)->finalize (object);
}

static void
somno_checklist_card_class_init (SomnoChecklistCardClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_checklist_card_finalize;
  G_OBJECT_CLASS (klass)->constructed = somno_checklist_card_constructed;
  SOMNO_FIELD_PROPERTY (klass, SomnoChecklistCard, document, SOMNO_TYPE_DOCUMENT,
                        G_PARAM_CONSTRUCT_ONLY);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/score/somno-checklist-card.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoChecklistCard, grid);
  gtk_widget_class_bind_template_child (widget_class, SomnoChecklistCard, ready_button);
}

static void
somno_checklist_card_init (SomnoChecklistCard *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}

GtkWidget *
somno_checklist_card_new (SomnoDocument *document)
{
  return g_object_new (SOMNO_TYPE_CHECKLIST_CARD, "document", document, NULL);
}
