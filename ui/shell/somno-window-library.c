/* Opening the window's library, backing it up, and what to offer when it is damaged. */

#include "ui/shell/somno-window-private.h"

#include <glib/gi18n.h>

#include "core/library/somno-backup.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-user-settings.h"
#include "ui/common/somno-work.h"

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
  somno_library_back_up_daily (library, progress, error);
  return NULL;
}

/* The backup reads every page, so it is what finds damage that opening did not. */
static void
on_backed_up (gpointer owner, gpointer result, const GError *error)
{
  SomnoWindow *self = owner;

  if (g_error_matches (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_DAMAGED))
    {
      somno_work_cancel (&self->opening);
      somno_window_close_library (self);
      show_trouble (self, error);
    }
  else if (error != NULL)
    somno_show_toast (owner, _ ("Today’s backup of the library could not be made"));
}

void
somno_window_open_library (SomnoWindow *self)
{
  static const SomnoWork work = { back_up, g_object_unref, NULL, on_backed_up };
  g_autoptr (GError) error = NULL;

  self->library = somno_library_open (NULL, &error);
  if (self->library == NULL)
    {
      show_trouble (self, error);
      return;
    }

  somno_window_set_document (self, NULL);
  somno_work_start (&work, self, g_object_ref (self->library), &self->maintaining);
}

static gpointer
restore (gpointer backup_path, const SomnoProgress *progress, GError **error)
{
  somno_library_restore (NULL, somno_user_settings_get_actor (), backup_path, progress, error);
  return NULL;
}

static void
on_restored (gpointer owner, gpointer result, const GError *error)
{
  if (error != NULL)
    somno_show_error (owner, _ ("The Backup Was Not Restored"), error);
  somno_window_open_library (owner);
}

void
somno_window_restore_library (SomnoWindow *self)
{
  static const SomnoWork work = { restore, g_free, NULL, on_restored };

  somno_work_start (&work, self, g_steal_pointer (&self->backup_path), &self->maintaining);
  somno_window_update (self);
}
