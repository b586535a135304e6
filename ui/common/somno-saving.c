#include "ui/common/somno-saving.h"

#include "core/library/somno-library-async.h"
#include "ui/common/somno-feedback.h"

struct SomnoSaving
{
  GtkWidget *widget; /* weak */
  const char *heading;
  SomnoSavedFunc saved;
};

SomnoSaving *
somno_saving_new (GtkWidget *widget, const char *heading, SomnoSavedFunc saved)
{
  SomnoSaving *self = g_new (SomnoSaving, 1);

  *self = (SomnoSaving){ NULL, heading, saved };
  g_set_weak_pointer (&self->widget, widget);
  return self;
}

void
somno_saving_done (GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autofree SomnoSaving *self = user_data;
  g_autoptr (GError) error = NULL;
  GtkWidget *widget = self->widget;
  GtkRoot *root = widget != NULL ? gtk_widget_get_root (widget) : NULL;

  g_clear_weak_pointer (&self->widget);
  if (root == NULL || !gtk_widget_get_visible (GTK_WIDGET (root)))
    widget = NULL;

  if (!somno_library_write_finish (result, &error))
    somno_show_error (widget, self->heading, error);
  if (widget != NULL && self->saved != NULL)
    self->saved (widget, error == NULL);
}

/* An entry that turns insensitive with the focus in it never hears that it has lost it. */
void
somno_dialog_set_waiting (AdwWindow *dialog, gboolean is_waiting)
{
  if (is_waiting)
    gtk_root_set_focus (GTK_ROOT (dialog), NULL);
  gtk_widget_set_sensitive (adw_window_get_content (dialog), !is_waiting);
}

static void
close_if_saved (gpointer dialog, gboolean is_saved)
{
  somno_dialog_set_waiting (dialog, FALSE);
  if (is_saved)
    gtk_window_close (dialog);
}

SomnoSaving *
somno_saving_new_for_dialog (AdwWindow *dialog, const char *heading)
{
  somno_dialog_set_waiting (dialog, TRUE);
  return somno_saving_new (GTK_WIDGET (dialog), heading, close_if_saved);
}
