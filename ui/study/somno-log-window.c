#include "ui/study/somno-log-window.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "ui/common/somno-feedback.h"

#define ENTRIES_AT_A_TIME 100

struct _SomnoLogWindow
{
  AdwWindow parent_instance;

  SomnoDocument *document;
  GPtrArray *entries; /* SomnoLogEntry, one for each row */
  gboolean is_reading;
  GtkListBox *list;
};

G_DEFINE_FINAL_TYPE (SomnoLogWindow, somno_log_window, ADW_TYPE_WINDOW)

static GtkWidget *
make_row (const SomnoLogEntry *entry)
{
  g_autoptr (GDateTime) time = g_date_time_new_from_unix_local (entry->time_s);
  g_autofree char *when = g_date_time_format (time, "%F %T");
  g_autofree char *title = g_markup_escape_text (entry->text, -1);
  g_autofree char *subtitle = g_markup_printf_escaped ("%s · %s", when, entry->who);

  return g_object_new (ADW_TYPE_ACTION_ROW, "title", title, "subtitle", subtitle, "activatable",
                       entry->has_span, NULL);
}

static gpointer
read_entries (const SomnoStudyAccess *access, gpointer before_id, GError **error)
{
  return somno_library_read_log (access->library, access->clinical->id, *(gint64 *) before_id,
                                 ENTRIES_AT_A_TIME, error);
}

static void
on_read (GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autoptr (SomnoLogWindow) self = user_data;
  g_autoptr (GError) error = NULL;
  g_autoptr (GPtrArray) more =
      somno_open_study_call_finish (SOMNO_OPEN_STUDY (source), result, &error);

  self->is_reading = FALSE;
  if (!gtk_widget_get_visible (GTK_WIDGET (self)))
    return;

  if (more == NULL)
    {
      somno_show_error (GTK_WIDGET (self), _ ("The Log Cannot Be Read"), error);
      return;
    }

  for (guint i = 0; i < more->len; i++)
    gtk_list_box_append (self->list, make_row (more->pdata[i]));

  if (self->entries == NULL)
    self->entries = g_steal_pointer (&more);
  else
    g_ptr_array_extend_and_steal (self->entries, g_steal_pointer (&more));
}

static void
read_more (SomnoLogWindow *self)
{
  static const SomnoStudyCall call = { read_entries, g_free, (GDestroyNotify) g_ptr_array_unref };
  gint64 before_id = 0;

  if (self->is_reading)
    return;

  if (self->entries != NULL && self->entries->len > 0)
    before_id = ((SomnoLogEntry *) self->entries->pdata[self->entries->len - 1])->id;
  self->is_reading = TRUE;
  somno_open_study_call_async (somno_document_get_open_study (self->document), &call,
                               g_memdup2 (&before_id, sizeof before_id), on_read,
                               g_object_ref (self));
}

static void
on_edge_reached (SomnoLogWindow *self, GtkPositionType edge)
{
  if (edge == GTK_POS_BOTTOM)
    read_more (self);
}

static void
on_row_activated (SomnoLogWindow *self, GtkListBoxRow *row)
{
  const SomnoLogEntry *entry = self->entries->pdata[gtk_list_box_row_get_index (row)];

  somno_view_state_go_to_time (somno_document_get_view_state (self->document), entry->span.start);
  gtk_window_close (GTK_WINDOW (self));
}

static void
somno_log_window_finalize (GObject *object)
{
  SomnoLogWindow *self = SOMNO_LOG_WINDOW (object);

  g_clear_pointer (&self->entries, g_ptr_array_unref);
  g_object_unref (self->document);

  G_OBJECT_CLASS (somno_log_window_parent_class)->finalize (object);
}

static void
somno_log_window_constructed (GObject *object)
{
  SomnoLogWindow *self = SOMNO_LOG_WINDOW (object);

  G_OBJECT_CLASS (somno_log_window_parent_class)->constructed (object);
  read_more (self);
}

static void
somno_log_window_class_init (SomnoLogWindowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_log_window_finalize;
  G_OBJECT_CLASS (klass)->constructed = somno_log_window_constructed;
  SOMNO_FIELD_PROPERTY (klass, SomnoLogWindow, document, SOMNO_TYPE_DOCUMENT,
                        G_PARAM_CONSTRUCT_ONLY);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/study/somno-log-window.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoLogWindow, list);
  gtk_widget_class_bind_template_callback (widget_class, on_edge_reached);
  gtk_widget_class_bind_template_callback (widget_class, on_row_activated);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void
somno_log_window_init (SomnoLogWindow *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}

GtkWindow *
somno_log_window_new (GtkWindow *parent, SomnoDocument *document)
{
  return g_object_new (SOMNO_TYPE_LOG_WINDOW, "transient-for", parent, "document", document, NULL);
}
