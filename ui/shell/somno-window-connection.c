/* Saying so while the library's server cannot be reached. The library connects again by itself. */

#include "ui/shell/somno-window-private.h"

#include <glib/gi18n.h>

#include "core/base/somno-task.h"
#include "core/library/somno-lab.h"

#define INTERVAL_S 2

static gpointer
try_reading (gpointer library, const SomnoProgress *progress, GError **error)
{
  return somno_library_get_setting (library, SOMNO_SETTING_PAPER, error);
}

static void
on_tried (GObject *source, GAsyncResult *result, gpointer user_data)
{
  SomnoWindow *self = user_data;
  g_autoptr (GError) error = NULL;
  gboolean is_lost;

  if (somno_task_was_cancelled (result))
    return;

  somno_task_finish_boolean (result, &error);
  is_lost = g_error_matches (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_DISCONNECTED);
  gtk_label_set_text (
      self->library_warning,
      _ ("The library’s server cannot be reached. Keep this window open: your edits wait, and are saved when it is back."));
  gtk_widget_set_tooltip_text (self->library_warning_bar, is_lost ? error->message : NULL);
  gtk_widget_set_visible (self->library_warning_bar, is_lost);
  somno_window_watch_connection (self);
}

static void
try_again (gpointer user_data)
{
  SomnoWindow *self = user_data;

  self->connection_timer = 0;
  if (self->library != NULL)
    somno_task_run (&(SomnoTaskFuncs){ try_reading, g_object_unref, g_free }, NULL,
                    g_object_ref (self->library), somno_cancellable_renew (&self->connecting),
                    on_tried, self);
}

void
somno_window_watch_connection (SomnoWindow *self)
{
  if (self->connection_timer == 0 && self->library != NULL
      && somno_library_is_on_server (self->library))
    self->connection_timer = g_timeout_add_once (1000 * INTERVAL_S, try_again, self);
}
