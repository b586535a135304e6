/* The lab's templates for the interpretation, and the fields that may stand in it. */

#include "ui/report/somno-report-page-private.h"

#include <glib/gi18n.h>

#include "core/library/somno-library-async.h"
#include "core/report/somno-template.h"
#include "ui/common/somno-form.h"
#include "ui/common/somno-saving.h"
#include "ui/common/somno-user-settings.h"

#define CHOICES_KEY "somno-choices"

static void
insert (SomnoReportPage *self, const char *text)
{
  GtkTextBuffer *buffer = gtk_text_view_get_buffer (self->interpretation);

  gtk_text_buffer_insert_interactive_at_cursor (buffer, text, -1,
                                                gtk_text_view_get_editable (self->interpretation));
  gtk_text_view_scroll_to_mark (self->interpretation, gtk_text_buffer_get_insert (buffer), 0, FALSE,
                                0, 0);
  gtk_widget_grab_focus (GTK_WIDGET (self->interpretation));
}

static void
use_template (GtkWidget *widget, const char *action, GVariant *parameter)
{
  insert (SOMNO_REPORT_PAGE (widget), g_variant_get_string (parameter, NULL));
}

static void
on_field_confirmed (gpointer self, AdwMessageDialog *form)
{
  const GArray *fields = g_object_get_data (G_OBJECT (form), CHOICES_KEY);
  guint index =
      gtk_drop_down_get_selected (GTK_DROP_DOWN (adw_message_dialog_get_extra_child (form)));
  g_autofree char *text =
      index < fields->len ? g_strdup_printf ("{%s}", g_array_index (fields, SomnoField, index).key)
                          : g_strdup ("");

  insert (self, text);
}

static void
insert_field (GtkWidget *widget, const char *action, GVariant *parameter)
{
  GArray *fields = SOMNO_REPORT_PAGE (widget)->fields;
  AdwMessageDialog *form = somno_form_new (
      widget, _ ("Insert a Field"), _ ("A field follows its figure until the report is signed."),
      _ ("_Insert"), on_field_confirmed);
  GtkStringList *titles = gtk_string_list_new (NULL);
  GtkWidget *choice;

  for (guint i = 0; i < fields->len; i++)
    {
      const SomnoField *field = &g_array_index (fields, SomnoField, i);

      gtk_string_list_take (titles, g_strdup_printf ("%s  {%s}", field->title, field->key));
    }

  choice = gtk_drop_down_new (G_LIST_MODEL (titles),
                              gtk_property_expression_new (GTK_TYPE_STRING_OBJECT, NULL, "string"));
  gtk_drop_down_set_enable_search (GTK_DROP_DOWN (choice), TRUE);
  gtk_accessible_update_property (GTK_ACCESSIBLE (choice), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                  _ ("Field"), -1);
  g_object_set_data_full (G_OBJECT (form), CHOICES_KEY, g_array_ref (fields),
                          (GDestroyNotify) g_array_unref);
  adw_message_dialog_set_extra_child (form, choice);
  gtk_window_present (GTK_WINDOW (form));
}

/* A %NULL @text removes it. */
static void
set_template (SomnoReportPage *self, const char *name, const char *text)
{
  somno_library_set_text_async (
      somno_document_get_library (self->document), somno_user_settings_get_actor (),
      SOMNO_TEMPLATE_TEXT_KIND, name, text, somno_saving_done,
      somno_saving_new (GTK_WIDGET (self), _ ("The Templates Were Not Changed"),
                        somno_report_page_on_saved));
}

static void
on_save_confirmed (gpointer owner, AdwMessageDialog *form)
{
  SomnoReportPage *self = owner;
  g_autofree char *text = NULL;

  g_object_get (gtk_text_view_get_buffer (self->interpretation), "text", &text, NULL);
  set_template (self, somno_form_get_text (form, "name"), text);
}

static void
save_template (GtkWidget *widget, const char *action, GVariant *parameter)
{
  AdwMessageDialog *form = somno_form_new (
      widget, _ ("Save as a Template"),
      _ ("The whole lab can then use this text, so it should name no patient. It takes the place "
         "of a template of the same name."),
      _ ("_Save"), on_save_confirmed);

  somno_form_add_entry (form, "name", ADW_TYPE_ENTRY_ROW, _ ("Name of the template"), TRUE);
  gtk_window_present (GTK_WINDOW (form));
}

static void
on_removal_confirmed (gpointer self, AdwMessageDialog *form)
{
  set_template (self, somno_form_get_text (form, "name"), NULL);
}

static void
remove_template (GtkWidget *widget, const char *action, GVariant *parameter)
{
  const GArray *templates = SOMNO_REPORT_PAGE (widget)->templates;
  g_autofree const char **names = g_new0 (const char *, templates->len + 1);
  AdwMessageDialog *form = somno_form_new (widget, _ ("Remove a Template"),
                                           _ ("Reports that were written from it stay."),
                                           _ ("_Remove"), on_removal_confirmed);

  for (guint i = 0; i < templates->len; i++)
    names[i] = g_array_index (templates, SomnoTemplate, i).name;
  somno_form_add_choice (form, "name", _ ("Template"), names, 0);
  adw_message_dialog_set_response_appearance (form, "confirm", ADW_RESPONSE_DESTRUCTIVE);
  gtk_window_present (GTK_WINDOW (form));
}

void
somno_report_page_show_templates (SomnoReportPage *self)
{
  g_autoptr (GMenu) menu = g_menu_new ();
  g_autoptr (GMenu) texts = g_menu_new ();
  g_autoptr (GMenu) commands = g_menu_new ();

  for (guint i = 0; i < self->templates->len; i++)
    {
      const SomnoTemplate *template = &g_array_index (self->templates, SomnoTemplate, i);

      somno_menu_append (texts, template->name, "report.use-template",
                         g_variant_new_take_string (g_utf8_make_valid (template->text, -1)));
    }
  if (self->templates->len == 0)
    somno_menu_append (texts, _ ("An Example"), "report.use-template",
                       g_variant_new_string (somno_template_get_example ()));

  g_menu_append (commands, _ ("Insert a _Field…"), "report.insert-field");
  g_menu_append (commands, _ ("_Save as a Template…"), "report.save-template");
  if (self->templates->len > 0)
    g_menu_append (commands, _ ("_Remove a Template…"), "report.remove-template");
  g_menu_append_section (menu, NULL, G_MENU_MODEL (texts));
  g_menu_append_section (menu, NULL, G_MENU_MODEL (commands));
  gtk_menu_button_set_menu_model (self->templates_button, G_MENU_MODEL (menu));
}

void
somno_report_page_install_templates (GtkWidgetClass *widget_class)
{
  gtk_widget_class_install_action (widget_class, "report.use-template", "s", use_template);
  gtk_widget_class_install_action (widget_class, "report.insert-field", NULL, insert_field);
  gtk_widget_class_install_action (widget_class, "report.save-template", NULL, save_template);
  gtk_widget_class_install_action (widget_class, "report.remove-template", NULL, remove_template);
}
