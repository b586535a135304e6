#include "ui/score/somno-custom-types-dialog.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "core/scoring/somno-custom-type.h"
#include "ui/common/somno-shortcuts.h"
#include "ui/common/somno-user-settings.h"
#include "ui/traces/somno-canvas.h"

struct _SomnoCustomTypesDialog
{
  AdwWindow parent_instance;

  SomnoDocument *document;

  GtkListBox *list;
  GtkEditable *name_entry;
  GtkDropDown *hue_drop_down;
  GtkEditable *key_entry;
  GtkLabel *fault_label;
};

G_DEFINE_FINAL_TYPE (SomnoCustomTypesDialog, somno_custom_types_dialog, ADW_TYPE_WINDOW)

static void show_types (SomnoCustomTypesDialog *self);

static void
save (SomnoCustomTypesDialog *self)
{
  somno_document_set_custom_types (self->document,
                                   somno_document_get_custom_types (self->document));
  show_types (self);
  gtk_widget_grab_focus (GTK_WIDGET (self->name_entry));
}

static void
remove_type (SomnoCustomTypesDialog *self, GtkWidget *button)
{
  GtkWidget *row = gtk_widget_get_ancestor (button, GTK_TYPE_LIST_BOX_ROW);

  g_array_remove_index (somno_document_get_custom_types (self->document),
                        gtk_list_box_row_get_index (GTK_LIST_BOX_ROW (row)));
  save (self);
}

static GtkWidget *
make_row (SomnoCustomTypesDialog *self, const SomnoCustomType *type)
{
  g_autofree char *title = g_markup_printf_escaped (
      "<span color='#%06x'>■</span> %s", somno_canvas_get_palette ()->hues[type->hue], type->name);
  g_autofree char *name = g_strdup_printf (_ ("Remove %s"), type->name);
  AdwActionRow *row = g_object_new (ADW_TYPE_ACTION_ROW, "title", title, NULL);
  GtkWidget *button =
      g_object_new (GTK_TYPE_BUTTON, "icon-name", "user-trash-symbolic", "has-frame", FALSE,
                    "valign", GTK_ALIGN_CENTER, "tooltip-text", name, NULL);
  char key[8] = "";

  g_unichar_to_utf8 (g_unichar_toupper (type->key), key);
  gtk_accessible_update_property (GTK_ACCESSIBLE (button), GTK_ACCESSIBLE_PROPERTY_LABEL, name, -1);
  g_signal_connect_swapped (button, "clicked", G_CALLBACK (remove_type), self);
  adw_action_row_add_suffix (row, gtk_label_new (key));
  adw_action_row_add_suffix (row, button);
  return GTK_WIDGET (row);
}

static void
show_types (SomnoCustomTypesDialog *self)
{
  const GArray *types = somno_document_get_custom_types (self->document);

  for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index (self->list, 0)) != NULL;)
    gtk_list_box_remove (self->list, GTK_WIDGET (row));
  for (guint i = 0; i < types->len; i++)
    gtk_list_box_append (self->list, make_row (self, &g_array_index (types, SomnoCustomType, i)));
  gtk_widget_set_visible (GTK_WIDGET (self->list), types->len > 0);
}

static gboolean
check_key (gunichar key, GError **error)
{
  g_autoptr (GSettings) settings = somno_user_settings_new ();
  const char *use = key != 0 ? somno_shortcuts_find_title (key) : NULL;

  if (key != 0
      && somno_user_settings_look_up_stage_key (settings, gdk_unicode_to_keyval (key))
             != SOMNO_STAGE_UNSCORED)
    use = _ ("A stage");
  if (use != NULL)
    g_set_error (error, G_IO_ERROR, G_IO_ERROR_EXISTS,
                 _ ("That key is in use: %s. Try Q, Z or 6 to 9."), use);

  return use == NULL;
}

static void
add (SomnoCustomTypesDialog *self)
{
  SomnoCustomType type = { (char *) gtk_editable_get_text (self->name_entry),
                           gtk_drop_down_get_selected (self->hue_drop_down),
                           g_utf8_get_char (gtk_editable_get_text (self->key_entry)) };
  g_autoptr (GError) error = NULL;

  if (check_key (type.key, &error)
      && somno_custom_types_add (somno_document_get_custom_types (self->document), &type, &error))
    {
      gtk_editable_set_text (self->name_entry, "");
      gtk_editable_set_text (self->key_entry, "");
      save (self);
    }
  gtk_label_set_text (self->fault_label, error != NULL ? error->message : "");
}

static void
somno_custom_types_dialog_constructed (GObject *object)
{
  SomnoCustomTypesDialog *self = SOMNO_CUSTOM_TYPES_DIALOG (object);

  G_OBJECT_CLASS (somno_custom_types_dialog_parent_class)->constructed (object);
  show_types (self);
}

static void
somno_custom_types_dialog_finalize (GObject *object)
{
  SomnoCustomTypesDialog *self = SOMNO_CUSTOM_TYPES_DIALOG (object);

  g_clear_object (&self->document);
  G_OBJECT_CLASS (somno_custom_types_dialog_parent_class)->finalize (object);
}

static void
somno_custom_types_dialog_class_init (SomnoCustomTypesDialogClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_custom_types_dialog_finalize;
  G_OBJECT_CLASS (klass)->constructed = somno_custom_types_dialog_constructed;
  SOMNO_FIELD_PROPERTY (klass, SomnoCustomTypesDialog, document, SOMNO_TYPE_DOCUMENT,
                        G_PARAM_CONSTRUCT_ONLY);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/score/somno-custom-types-dialog.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoCustomTypesDialog, list);
  gtk_widget_class_bind_template_child (widget_class, SomnoCustomTypesDialog, name_entry);
  gtk_widget_class_bind_template_child (widget_class, SomnoCustomTypesDialog, hue_drop_down);
  gtk_widget_class_bind_template_child (widget_class, SomnoCustomTypesDialog, key_entry);
  gtk_widget_class_bind_template_child (widget_class, SomnoCustomTypesDialog, fault_label);
  gtk_widget_class_bind_template_callback (widget_class, add);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void
somno_custom_types_dialog_init (SomnoCustomTypesDialog *self)
{
  g_autoptr (GtkStringList) hues = gtk_string_list_new (NULL);

  gtk_widget_init_template (GTK_WIDGET (self));
  for (SomnoHue hue = 0; hue < SOMNO_N_HUES; hue++)
    gtk_string_list_append (hues, somno_hue_get_title (hue));
  gtk_drop_down_set_model (self->hue_drop_down, G_LIST_MODEL (hues));
  gtk_drop_down_set_selected (self->hue_drop_down, SOMNO_HUE_PURPLE);
}

void
somno_custom_types_dialog_present (GtkWidget *parent, SomnoDocument *document)
{
  SomnoCustomTypesDialog *self =
      g_object_new (SOMNO_TYPE_CUSTOM_TYPES_DIALOG, "transient-for", gtk_widget_get_root (parent),
                    "document", document, NULL);

  gtk_window_present (GTK_WINDOW (self));
  gtk_widget_grab_focus (GTK_WIDGET (self->name_entry));
}
