#include "ui/shell/somno-audit-window.h"

#include <glib/gi18n.h>

#include "core/base/somno-task.h"
#include "core/library/somno-audit.h"
#include "core/library/somno-library-async.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-file-dialog.h"
#include "ui/common/somno-saving.h"
#include "ui/common/somno-user-settings.h"

#define MOST_SHOWN 200

struct _SomnoAuditWindow
{
  AdwWindow parent_instance;

  AdwWindowTitle *heading;
  GtkEditable *search;
  GtkListBox *rows;

  SomnoLibrary *library;
  GCancellable *searching;
};

G_DEFINE_FINAL_TYPE (SomnoAuditWindow, somno_audit_window, ADW_TYPE_WINDOW)

typedef struct
{
  SomnoLibrary *library; /* the task's source */
  char *words;
} Search;

static void
free_search (gpointer data)
{
  g_free (((Search *) data)->words);
  g_free (data);
}

static gpointer
run_search (gpointer data, const SomnoProgress *progress, GError **error)
{
  const Search *search = data;

  return somno_library_search_audit (
      search->library, &(SomnoAuditQuery){ search->words, .limit = MOST_SHOWN }, error);
}

static GtkWidget *
make_row (const SomnoAuditEntry *entry)
{
  g_autofree char *time = somno_audit_entry_format_time (entry);
  g_autofree char *study = g_strdup_printf (_ ("Study %ld"), (long) entry->study_id);
  g_autofree char *title = g_markup_printf_escaped ("<b>%s</b>  %s", entry->action, entry->detail);
  g_autofree char *subtitle = g_markup_printf_escaped (
      "%s · %s%s%s %s", time, *entry->who != '\0' ? entry->who : _ ("An unknown name"),
      entry->study_id != 0 ? " · " : "", entry->study_id != 0 ? study : "", entry->patient);

  return g_object_new (ADW_TYPE_ACTION_ROW, "title", title, "title-lines", 4, "subtitle", subtitle,
                       NULL);
}

static void
on_searched (GObject *source, GAsyncResult *result, gpointer user_data)
{
  SomnoAuditWindow *self = user_data;
  g_autoptr (GError) error = NULL;
  g_autoptr (GPtrArray) entries = somno_task_finish (result, &error);
  guint count = entries != NULL ? entries->len : 0;
  g_autofree char *subtitle =
      count < MOST_SHOWN
          ? g_strdup_printf (ngettext ("%u entry", "%u entries", count), count)
          : g_strdup_printf (_ ("The latest %u entries; an export has all that match"), count);
  GtkListBoxRow *old;

  if (somno_task_was_cancelled (result))
    return;

  while ((old = gtk_list_box_get_row_at_index (self->rows, 0)) != NULL)
    gtk_list_box_remove (self->rows, GTK_WIDGET (old));
  for (guint i = 0; i < count; i++)
    gtk_list_box_append (self->rows, make_row (entries->pdata[i]));
  adw_window_title_set_subtitle (self->heading, error != NULL ? error->message : subtitle);
}

static void
on_search_changed (SomnoAuditWindow *self)
{
  static const SomnoTaskFuncs funcs = { run_search, free_search,
                                        (GDestroyNotify) g_ptr_array_unref };
  Search search = { self->library, g_strdup (gtk_editable_get_text (self->search)) };

  somno_task_run (&funcs, self->library, g_memdup2 (&search, sizeof search),
                  somno_cancellable_renew (&self->searching), on_searched, self);
}

static gpointer
run_export (const SomnoLibraryArguments *with, GError **error)
{
  somno_library_export_audit (with->library, with->actor, &(SomnoAuditQuery){ with->texts[0] },
                              with->texts[1], error);
  return NULL;
}

static void
on_exported (gpointer self, gboolean is_saved)
{
  if (is_saved)
    somno_show_toast (self, _ ("The log has been exported."));
  on_search_changed (self);
}

static void
on_path_chosen (gpointer widget, const char *const *paths)
{
  SomnoAuditWindow *self = widget;
  SomnoLibraryArguments with = { self->library, somno_user_settings_get_actor (),
                                 .texts = { gtk_editable_get_text (self->search), paths[0] } };

  somno_library_call_async (run_export, &with, NULL, NULL, somno_saving_done,
                            somno_saving_new (widget, _ ("Nothing Was Exported"), on_exported));
}

static void
on_export_clicked (GtkWidget *self)
{
  GtkFileChooser *chooser = somno_file_dialog_new (self, _ ("Export the Log"),
                                                   GTK_FILE_CHOOSER_ACTION_SAVE, on_path_chosen);

  gtk_file_chooser_set_current_name (chooser, "log.csv");
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (chooser));
}

static void
somno_audit_window_dispose (GObject *object)
{
  somno_cancellable_clear (&SOMNO_AUDIT_WINDOW (object)->searching);
  G_OBJECT_CLASS (somno_audit_window_parent_class)->dispose (object);
  g_clear_object (&SOMNO_AUDIT_WINDOW (object)->library);
}

static void
somno_audit_window_class_init (SomnoAuditWindowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = somno_audit_window_dispose;
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/shell/somno-audit-window.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoAuditWindow, heading);
  gtk_widget_class_bind_template_child (widget_class, SomnoAuditWindow, search);
  gtk_widget_class_bind_template_child (widget_class, SomnoAuditWindow, rows);
  gtk_widget_class_bind_template_callback (widget_class, on_search_changed);
  gtk_widget_class_bind_template_callback (widget_class, on_export_clicked);
  gtk_widget_class_bind_template_callback (widget_class, gtk_window_close);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void
somno_audit_window_init (SomnoAuditWindow *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}

GtkWindow *
somno_audit_window_new (GtkWindow *parent, SomnoLibrary *library)
{
  SomnoAuditWindow *self = g_object_new (SOMNO_TYPE_AUDIT_WINDOW, "transient-for", parent, NULL);

  self->library = g_object_ref (library);
  on_search_changed (self);
  return GTK_WINDOW (self);
}
