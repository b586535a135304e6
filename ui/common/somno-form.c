#include "ui/common/somno-form.h"

#include <glib/gi18n.h>

#define FIELDS_WIDTH 340
#define NEEDED_KEY "somno-is-needed"

static GtkWidget *
get_first_row (AdwMessageDialog *form)
{
  return gtk_widget_get_first_child (adw_message_dialog_get_extra_child (form));
}

static gpointer
find_row (AdwMessageDialog *form, const char *name)
{
  GtkWidget *row = get_first_row (form);

  while (row != NULL && !g_str_equal (gtk_widget_get_name (row), name))
    row = gtk_widget_get_next_sibling (row);
  return row;
}

const char *
somno_form_get_text (AdwMessageDialog *form, const char *name)
{
  gpointer row = find_row (form, name);

  if (ADW_IS_COMBO_ROW (row))
    return gtk_string_object_get_string (adw_combo_row_get_selected_item (row));
  return row != NULL ? gtk_editable_get_text (row) : NULL;
}

gboolean
somno_form_is_checked (AdwMessageDialog *form, const char *name)
{
  AdwActionRow *row = find_row (form, name);

  return row != NULL
         && gtk_check_button_get_active (
             GTK_CHECK_BUTTON (adw_action_row_get_activatable_widget (row)));
}

guint
somno_form_get_selected (AdwMessageDialog *form, const char *name)
{
  AdwComboRow *row = find_row (form, name);

  return row != NULL ? adw_combo_row_get_selected (row) : 0;
}

static void
update (AdwMessageDialog *form)
{
  gboolean is_complete = g_strcmp0 (somno_form_get_text (form, "new-password"),
                                    somno_form_get_text (form, "new-password-again"))
                         == 0;

  for (GtkWidget *row = get_first_row (form); row != NULL; row = gtk_widget_get_next_sibling (row))
    if (g_object_get_data (G_OBJECT (row), NEEDED_KEY) != NULL)
      is_complete &= GTK_IS_EDITABLE (row)
                         ? *gtk_editable_get_text (GTK_EDITABLE (row)) != '\0'
                         : somno_form_is_checked (form, gtk_widget_get_name (row));

  adw_message_dialog_set_response_enabled (form, "confirm", is_complete);
}

static void
on_confirmed (GtkWidget *widget, const char *response, AdwMessageDialog *form)
{
  SomnoFormFunc confirmed = (SomnoFormFunc) g_object_get_data (G_OBJECT (form), "confirmed");

  confirmed (widget, form);
}

/* libadwaita 1.2 frees the rows before the window lets go of its focus, and a password row then
 * hears of it. */
static void
drop_focus (GtkRoot *form)
{
  gtk_root_set_focus (form, NULL);
}

AdwMessageDialog *
somno_form_new (GtkWidget *widget, const char *heading, const char *body, const char *verb,
                SomnoFormFunc confirmed)
{
  AdwMessageDialog *form = ADW_MESSAGE_DIALOG (
      adw_message_dialog_new (GTK_WINDOW (gtk_widget_get_root (widget)), heading, body));
  GtkWidget *rows = g_object_new (GTK_TYPE_LIST_BOX, "selection-mode", GTK_SELECTION_NONE,
                                  "width-request", FIELDS_WIDTH, "visible", FALSE, NULL);

  gtk_widget_add_css_class (rows, "boxed-list");
  adw_message_dialog_set_extra_child (form, rows);
  adw_message_dialog_add_responses (form, "close", _ ("_Cancel"), "confirm", verb, NULL);
  adw_message_dialog_set_response_appearance (form, "confirm", ADW_RESPONSE_SUGGESTED);
  adw_message_dialog_set_default_response (form, "confirm");
  g_object_set_data (G_OBJECT (form), "confirmed", (gpointer) confirmed);
  g_signal_connect_object (form, "response::confirm", G_CALLBACK (on_confirmed), widget,
                           G_CONNECT_SWAPPED);
  g_signal_connect (form, "unmap", G_CALLBACK (drop_focus), NULL);
  return form;
}

static gpointer
add_row (AdwMessageDialog *form, const char *name, GType type, const char *title,
         gboolean is_needed)
{
  GtkWidget *rows = adw_message_dialog_get_extra_child (form);
  GtkWidget *row = g_object_new (type, "name", name, "use-markup", FALSE, "title", title, NULL);

  g_object_set_data (G_OBJECT (row), NEEDED_KEY, GINT_TO_POINTER (is_needed));
  gtk_list_box_append (GTK_LIST_BOX (rows), row);
  gtk_widget_show (rows);
  return row;
}

/* Enter goes on to the next field until the form is complete. */
static void
on_entered (AdwMessageDialog *form, GtkWidget *row)
{
  if (adw_message_dialog_get_response_enabled (form, "confirm"))
    gtk_widget_activate_default (row);
  else if (gtk_widget_get_next_sibling (row) != NULL)
    gtk_widget_grab_focus (gtk_widget_get_next_sibling (row));
}

static void
focus_row (AdwMessageDialog *form, GtkWidget *row)
{
  gtk_widget_grab_focus (row);
}

GtkEditable *
somno_form_add_entry (AdwMessageDialog *form, const char *name, GType type, const char *title,
                      gboolean is_needed)
{
  GtkWidget *row = add_row (form, name, type, title, is_needed);

  g_signal_connect_object (row, "changed", G_CALLBACK (update), form, G_CONNECT_SWAPPED);
  g_signal_connect_swapped (row, "entry-activated", G_CALLBACK (on_entered), form);
  if (!GTK_IS_EDITABLE (gtk_widget_get_prev_sibling (row)))
    g_signal_connect_after (form, "map", G_CALLBACK (focus_row), row);
  update (form);
  return GTK_EDITABLE (row);
}

void
somno_form_add_new_password (AdwMessageDialog *form)
{
  somno_form_add_entry (form, "new-password", ADW_TYPE_PASSWORD_ENTRY_ROW,
                        _ ("New password (8 or more characters)"), TRUE);
  somno_form_add_entry (form, "new-password-again", ADW_TYPE_PASSWORD_ENTRY_ROW,
                        _ ("The same again"), TRUE);
}

void
somno_form_add_check (AdwMessageDialog *form, const char *name, const char *title,
                      gboolean is_checked, gboolean is_needed)
{
  AdwActionRow *row = add_row (form, name, ADW_TYPE_ACTION_ROW, title, is_needed);
  GtkWidget *check =
      g_object_new (GTK_TYPE_CHECK_BUTTON, "active", is_checked, "valign", GTK_ALIGN_CENTER, NULL);

  gtk_accessible_update_property (GTK_ACCESSIBLE (check), GTK_ACCESSIBLE_PROPERTY_LABEL, title, -1);
  adw_action_row_add_prefix (row, check);
  adw_action_row_set_activatable_widget (row, check);
  g_signal_connect_swapped (check, "toggled", G_CALLBACK (update), form);
  update (form);
}

void
somno_form_add_choice (AdwMessageDialog *form, const char *name, const char *title,
                       const char *const *titles, guint selected)
{
  AdwComboRow *row = add_row (form, name, ADW_TYPE_COMBO_ROW, title, FALSE);
  g_autoptr (GtkStringList) list = gtk_string_list_new (titles);

  adw_combo_row_set_model (row, G_LIST_MODEL (list));
  adw_combo_row_set_selected (row, selected);
}
