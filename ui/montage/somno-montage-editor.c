#include "ui/montage/somno-montage-editor.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "core/base/somno-task.h"
#include "core/library/somno-library-async.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-saving.h"
#include "ui/common/somno-user-settings.h"
#include "ui/montage/somno-trace-form.h"

struct _SomnoMontageEditor
{
  AdwWindow parent_instance;

  SomnoDocument *document;
  GSettings *settings;
  GCancellable *looking_up;

  GtkListBox *list; /* a row for each trace, holding a check box, its label and its role */
  SomnoTraceForm *form;
  GtkEditable *name_entry;
  GtkWidget *save_button;
  GtkWidget *delete_button;
};

G_DEFINE_FINAL_TYPE (SomnoMontageEditor, somno_montage_editor, ADW_TYPE_WINDOW)

static GArray *
get_montage (SomnoMontageEditor *self)
{
  return somno_document_get_montage (self->document);
}

static void
on_toggled (SomnoMontageEditor *self, GtkCheckButton *check)
{
  GtkWidget *row = gtk_widget_get_ancestor (GTK_WIDGET (check), GTK_TYPE_LIST_BOX_ROW);
  SomnoTrace *trace = &g_array_index (get_montage (self), SomnoTrace,
                                      gtk_list_box_row_get_index (GTK_LIST_BOX_ROW (row)));

  if (trace->visible == gtk_check_button_get_active (check))
    return;

  trace->visible = !trace->visible;
  somno_document_set_montage (self->document, get_montage (self));
}

static GtkListBoxRow *
append_row (SomnoMontageEditor *self)
{
  GtkBox *box = GTK_BOX (gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 6));
  GtkWidget *check = gtk_check_button_new ();
  GtkListBoxRow *row = g_object_new (GTK_TYPE_LIST_BOX_ROW, "child", box, NULL);

  g_signal_connect_swapped (check, "toggled", G_CALLBACK (on_toggled), self);
  gtk_box_append (box, check);
  gtk_box_append (box, g_object_new (GTK_TYPE_LABEL, "xalign", 0.0f, "hexpand", TRUE, "ellipsize",
                                     PANGO_ELLIPSIZE_END, NULL));
  gtk_box_append (box,
                  g_object_new (GTK_TYPE_LABEL, "ellipsize", PANGO_ELLIPSIZE_END, "css-classes",
                                (const char *[]){ "caption", "dim-label", NULL }, NULL));
  gtk_list_box_append (self->list, GTK_WIDGET (row));
  return row;
}

static void
show_traces (SomnoMontageEditor *self)
{
  for (guint i = 0; i < get_montage (self)->len; i++)
    {
      const SomnoTrace *trace = &g_array_index (get_montage (self), SomnoTrace, i);
      GtkListBoxRow *row = gtk_list_box_get_row_at_index (self->list, (int) i);
      GtkWidget *box = gtk_list_box_row_get_child (row != NULL ? row : append_row (self));
      GtkWidget *check = gtk_widget_get_first_child (box);
      g_autofree char *name = g_strdup_printf (_ ("Show %s"), trace->derivation.label);

      gtk_check_button_set_active (GTK_CHECK_BUTTON (check), trace->visible);
      gtk_accessible_update_property (GTK_ACCESSIBLE (check), GTK_ACCESSIBLE_PROPERTY_LABEL, name,
                                      -1);
      gtk_label_set_text (GTK_LABEL (gtk_widget_get_next_sibling (check)), trace->derivation.label);
      gtk_label_set_text (GTK_LABEL (gtk_widget_get_last_child (box)),
                          somno_role_get_title (trace->derivation.role));
    }
}

static void
on_row_selected (SomnoMontageEditor *self, GtkListBoxRow *row)
{
  if (row != NULL)
    somno_trace_form_show (self->form, self->document, gtk_list_box_row_get_index (row));
}

static int
get_selected (SomnoMontageEditor *self)
{
  return gtk_list_box_row_get_index (gtk_list_box_get_selected_row (self->list));
}

/* Puts a copy of the selected trace at @index, and selects that. */
static void
place_selected (SomnoMontageEditor *self, int index, gboolean keep_original)
{
  SomnoTrace trace = g_array_index (get_montage (self), SomnoTrace, get_selected (self));

  if (!keep_original)
    g_array_remove_index (get_montage (self), get_selected (self));
  g_array_insert_val (get_montage (self), index, trace);
  somno_document_set_montage (self->document, get_montage (self));
  gtk_list_box_select_row (self->list, gtk_list_box_get_row_at_index (self->list, index));
}

static void
on_move (GtkWidget *widget, const char *action, GVariant *parameter)
{
  SomnoMontageEditor *self = SOMNO_MONTAGE_EDITOR (widget);
  int index = get_selected (self) + g_variant_get_int32 (parameter);

  if (index >= 0 && index < (int) get_montage (self)->len)
    place_selected (self, index, FALSE);
}

static void
duplicate (SomnoMontageEditor *self)
{
  place_selected (self, get_selected (self) + 1, TRUE);
}

static void
on_looked_up (GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autofree char *saved = somno_library_get_text_finish (result, NULL);

  if (!somno_task_was_cancelled (result))
    gtk_widget_set_visible (SOMNO_MONTAGE_EDITOR (user_data)->delete_button, saved != NULL);
}

static void
on_name_changed (SomnoMontageEditor *self)
{
  const char *name = gtk_editable_get_text (self->name_entry);

  gtk_widget_set_sensitive (self->save_button, *name != '\0');
  gtk_widget_hide (self->delete_button);
  somno_library_get_text_async (somno_document_get_library (self->document),
                                SOMNO_MONTAGE_TEXT_KIND, name,
                                somno_cancellable_renew (&self->looking_up), on_looked_up, self);
}

static void
store (SomnoMontageEditor *self, const char *text, SomnoSavedFunc saved)
{
  somno_library_set_text_async (
      somno_document_get_library (self->document), somno_user_settings_get_actor (),
      SOMNO_MONTAGE_TEXT_KIND, gtk_editable_get_text (self->name_entry), text, somno_saving_done,
      somno_saving_new (GTK_WIDGET (self), _ ("The Change Was Not Saved"), saved));
}

static void
on_saved (gpointer widget, gboolean is_saved)
{
  SomnoMontageEditor *self = widget;

  gtk_editable_set_editable (self->name_entry, TRUE);
  if (!is_saved)
    return;

  g_settings_set_string (self->settings, "montage", gtk_editable_get_text (self->name_entry));
  somno_show_toast (widget, _ ("Studies will open with this montage"));
  gtk_window_close (widget);
}

static void
save (SomnoMontageEditor *self)
{
  g_autofree char *text =
      somno_montage_save (get_montage (self), somno_document_get_recording (self->document));

  if (!gtk_widget_get_sensitive (self->save_button))
    return;

  gtk_editable_set_editable (self->name_entry, FALSE);
  store (self, text, on_saved);
}

static void
delete_saved (SomnoMontageEditor *self)
{
  store (self, NULL, NULL);
  on_name_changed (self);
}

static void
somno_montage_editor_finalize (GObject *object)
{
  SomnoMontageEditor *self = SOMNO_MONTAGE_EDITOR (object);

  somno_cancellable_clear (&self->looking_up);
  g_clear_object (&self->settings);
  g_clear_object (&self->document);

  G_OBJECT_CLASS (somno_montage_editor_parent_class)->finalize (object);
}

static void
somno_montage_editor_class_init (SomnoMontageEditorClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_montage_editor_finalize;
  SOMNO_FIELD_PROPERTY (klass, SomnoMontageEditor, document, SOMNO_TYPE_DOCUMENT,
                        G_PARAM_CONSTRUCT_ONLY);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/montage/somno-montage-editor.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoMontageEditor, list);
  gtk_widget_class_bind_template_child (widget_class, SomnoMontageEditor, form);
  gtk_widget_class_bind_template_child (widget_class, SomnoMontageEditor, name_entry);
  gtk_widget_class_bind_template_child (widget_class, SomnoMontageEditor, save_button);
  gtk_widget_class_bind_template_child (widget_class, SomnoMontageEditor, delete_button);
  gtk_widget_class_bind_template_callback (widget_class, on_row_selected);
  gtk_widget_class_bind_template_callback (widget_class, duplicate);
  gtk_widget_class_bind_template_callback (widget_class, on_name_changed);
  gtk_widget_class_bind_template_callback (widget_class, save);
  gtk_widget_class_bind_template_callback (widget_class, delete_saved);
  gtk_widget_class_install_action (widget_class, "editor.move", "i", on_move);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_Up, GDK_ALT_MASK, "editor.move", "i",
                                       -1);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_Down, GDK_ALT_MASK, "editor.move", "i",
                                       1);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
  g_type_ensure (SOMNO_TYPE_TRACE_FORM);
}

static void
somno_montage_editor_init (SomnoMontageEditor *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  self->settings = somno_user_settings_new ();
}

void
somno_montage_editor_present (GtkWidget *parent, SomnoDocument *document)
{
  SomnoMontageEditor *self =
      g_object_new (SOMNO_TYPE_MONTAGE_EDITOR, "transient-for", gtk_widget_get_root (parent),
                    "document", document, NULL);
  g_autofree char *name = g_settings_get_string (self->settings, "montage");

  g_signal_connect_object (document, "signals-changed", G_CALLBACK (show_traces), self,
                           G_CONNECT_SWAPPED);
  show_traces (self);
  gtk_list_box_select_row (self->list, gtk_list_box_get_row_at_index (self->list, 0));
  gtk_editable_set_text (self->name_entry, name);
  on_name_changed (self);
  gtk_window_present (GTK_WINDOW (self));
}
