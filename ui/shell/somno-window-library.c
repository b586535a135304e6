/* Opening the window's library, backing it up, what to offer when it is damaged, and closing. */

#include "ui/shell/somno-window-private.h"

#include <glib/gi18n.h>

#include "core/base/somno-task.h"
#include "core/library/somno-backup.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-user-settings.h"

static void
show_trouble (SomnoWindow *self, const GError *error)
{
  g_autofree char *message = g_utf8_make_valid (error->message, -1);
  g_autofree char *markup = g_markup_escape_text (message, -1);
  gint64 made_s = 0;

  g_clear_pointer (&self->backup_path, g_free);
  if (g_error_matches (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_DAMAGED))
    self->backup_path = somno_library_find_backup (NULL, &made_s);

  if (self->backup_path != NULL)
    {
      g_autoptr (GDateTime) made = g_date_time_new_from_unix_local (made_s);
      g_autofree char *when = g_date_time_format (made, "%F %R");
      g_autofree char *label = g_strdup_printf (_ ("Restore the Backup of %s"), when);

      gtk_button_set_label (self->restore_button, label);
    }

  gtk_widget_set_visible (GTK_WIDGET (self->restore_button), self->backup_path != NULL);
  adw_status_page_set_description (self->trouble_status, markup);
  gtk_stack_set_visible_child_name (self->screens, "trouble");
  somno_window_update (self);
}

static gpointer
back_up (gpointer library, const SomnoProgress *progress, GError **error)
{
  if (somno_library_check (library, progress, error))
    somno_library_back_up_daily (library, progress, error);
  return NULL;
}

/* The check reads every page, so it is what finds damage that opening did not. */
static void
on_backed_up (GObject *source, GAsyncResult *result, gpointer user_data)
{
  SomnoWindow *self = user_data;
  g_autoptr (GError) error = NULL;

  if (somno_task_was_cancelled (result))
    return;

  g_clear_object (&self->maintaining);
  if (somno_task_finish_boolean (result, &error))
    return;

  if (g_error_matches (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_DAMAGED))
    {
      somno_cancellable_clear (&self->opening);
      somno_window_close_library (self);
      show_trouble (self, error);
    }
  else
    somno_show_toast (user_data, _ ("Today’s backup of the library could not be made"));
}

static gpointer
open_library (gpointer data, const SomnoProgress *progress, GError **error)
{
  return somno_library_open (NULL, error);
}

static void
on_library_opened (GObject *source, GAsyncResult *result, gpointer user_data)
{
  SomnoWindow *self = user_data;
  g_autoptr (GError) error = NULL;
  g_autofree char *warning = NULL;

  if (somno_task_was_cancelled (result))
    return;

  g_clear_object (&self->maintaining);
  self->library = somno_task_finish (result, &error);
  if (self->library == NULL)
    {
      g_clear_object (&self->first_file);
      show_trouble (self, error);
      return;
    }

  warning = somno_library_get_warning (self->library);
  gtk_label_set_text (self->library_warning, warning ?: "");
  gtk_widget_set_visible (self->library_warning_bar, warning != NULL);

  somno_library_bar_thread (self->library, g_thread_self ());
  somno_window_watch_connection (self);
  somno_window_begin_session (self);
  somno_task_run (&(SomnoTaskFuncs){ back_up, g_object_unref }, NULL, g_object_ref (self->library),
                  somno_cancellable_renew (&self->maintaining), on_backed_up, self);
}

void
somno_window_open_library (SomnoWindow *self)
{
  somno_task_run (&(SomnoTaskFuncs){ open_library, NULL, g_object_unref }, NULL, NULL,
                  somno_cancellable_renew (&self->maintaining), on_library_opened, self);
  gtk_stack_set_visible_child_name (self->screens, "starting");
  somno_window_update (self);
}

static gpointer
restore (gpointer backup_path, const SomnoProgress *progress, GError **error)
{
  somno_library_restore (NULL, somno_user_settings_get_actor (), backup_path, progress, error);
  return NULL;
}

static void
on_restored (GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autoptr (GError) error = NULL;

  if (somno_task_was_cancelled (result))
    return;

  if (!somno_task_finish_boolean (result, &error))
    somno_show_error (user_data, _ ("The Backup Was Not Restored"), error);
  somno_window_open_library (user_data);
}

void
somno_window_restore_library (SomnoWindow *self)
{
  somno_task_run (&(SomnoTaskFuncs){ restore, g_free }, NULL, g_steal_pointer (&self->backup_path),
                  somno_cancellable_renew (&self->maintaining), on_restored, self);
  somno_window_update (self);
}

static gboolean
shows_message (SomnoWindow *self)
{
  g_autoptr (GList) windows = gtk_window_list_toplevels ();

  for (GList *item = windows; item != NULL; item = item->next)
    if (ADW_IS_MESSAGE_DIALOG (item->data)
        && gtk_window_get_transient_for (item->data) == GTK_WINDOW (self))
      return TRUE;

  return FALSE;
}

/* After a failure the window stays, with what was typed. It closes when it is asked again. */
static void
close_unless_failed (GObject *library, GAsyncResult *result, gpointer user_data)
{
  SomnoWindow *self = user_data;

  if (somno_task_was_cancelled (result))
    return;

  if (somno_task_queue_is_busy (library))
    {
      somno_task_queue_flush (library, self->closing, close_unless_failed, self);
      return;
    }

  g_clear_object (&self->closing);
  self->may_close = TRUE;
  if (!shows_message (self))
    gtk_window_close (GTK_WINDOW (self));
}

static void
release_when_idle (GObject *library, GAsyncResult *result, gpointer application)
{
  if (somno_task_queue_is_busy (library))
    somno_task_queue_flush (library, NULL, release_when_idle, application);
  else
    g_application_release (application);
}

gboolean
somno_window_wait_for_writes (SomnoWindow *self)
{
  GApplication *application = g_application_get_default ();

  if (self->library == NULL)
    return FALSE;

  somno_window_save_typing (self);
  if (self->may_close || !somno_task_queue_is_busy (self->library))
    {
      /* A study writes where it was left as it is closed. */
      g_application_hold (application);
      somno_task_queue_flush (self->library, NULL, release_when_idle, application);
      return FALSE;
    }

  somno_show_toast (GTK_WIDGET (self), _ ("The window will close when everything is saved"));
  somno_task_queue_flush (self->library, somno_cancellable_renew (&self->closing),
                          close_unless_failed, self);
  return TRUE;
}
