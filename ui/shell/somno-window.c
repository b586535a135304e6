#include "ui/shell/somno-window-private.h"

#include <glib/gi18n.h>

#include "core/base/somno-task.h"
#include "ui/common/somno-user-settings.h"
#include "ui/study/somno-protocol-button.h"

G_DEFINE_FINAL_TYPE (SomnoWindow, somno_window, ADW_TYPE_APPLICATION_WINDOW)

static void
update_heading (SomnoWindow *self)
{
  const SomnoStudy *study = somno_document_get_study (self->document);
  g_autofree char *title = somno_study_get_title (study);
  g_autofree char *window_title = g_strdup_printf ("%s – Somnoscore", title);
  g_autofree char *visitors = g_strdup_printf (_ ("Also open: %s"), study->visitors);
  g_autoptr (GString) subtitle = g_string_new (somno_work_state_get_title (study->work_state));

  if (study->synthetic)
    g_string_append_printf (subtitle, " · %s", _ ("Synthetic, not a patient"));
  else if (*study->date != '\0')
    g_string_append_printf (subtitle, " · %s", study->date);

  if (*study->visitors != '\0')
    {
      g_string_prepend (subtitle, " · ");
      g_string_prepend (subtitle, visitors);
    }

  gtk_label_set_text (self->study_title, title);
  gtk_label_set_text (self->study_subtitle, subtitle->str);
  gtk_window_set_title (GTK_WINDOW (self), window_title);
}

void
somno_window_update (SomnoWindow *self)
{
  gboolean shows_pages = g_str_equal (gtk_stack_get_visible_child_name (self->screens), "pages");
  gboolean shows_study = somno_window_shows_study (self);
  gboolean can_leave = shows_pages && !self->locked && !self->is_signed_out;
  gboolean may_read = somno_account_roles_allow (self->user.roles, SOMNO_RIGHT_READ);

  gtk_widget_set_visible (self->switcher, can_leave);
  gtk_widget_set_visible (self->back_button, can_leave && self->document != NULL);
  gtk_widget_set_visible (self->open_button, can_leave && may_read && self->document == NULL);
  gtk_widget_set_visible (GTK_WIDGET (self->user_button),
                          self->user.name != NULL && !self->is_signed_out);
  gtk_widget_set_visible (
      self->watch_bar, can_leave && may_read && *gtk_label_get_text (self->watch_problem) != '\0');
  gtk_widget_set_visible (self->undo_buttons, somno_window_shows_edits (self));
  gtk_widget_set_visible (self->study_heading, shows_study);
  somno_protocol_button_show (SOMNO_PROTOCOL_BUTTON (self->protocol_button),
                              shows_study ? self->document : NULL);
  if (shows_study)
    update_heading (self);
  else
    gtk_window_set_title (GTK_WINDOW (self), "Somnoscore");

  somno_window_update_actions (self);
}

static gboolean
somno_window_close_request (GtkWindow *window)
{
  SomnoWindow *self = SOMNO_WINDOW (window);
  int width, height;

  if (somno_window_wait_for_writes (self))
    return GDK_EVENT_STOP;

  gtk_window_get_default_size (window, &width, &height);
  g_settings_set_int (self->settings, "window-width", width);
  g_settings_set_int (self->settings, "window-height", height);
  g_settings_set_boolean (self->settings, "window-maximized", gtk_window_is_maximized (window));

  return GTK_WINDOW_CLASS (somno_window_parent_class)->close_request (window);
}

static void
somno_window_dispose (GObject *object)
{
  SomnoWindow *self = SOMNO_WINDOW (object);

  somno_window_end_session (self);
  somno_cancellable_clear (&self->opening);
  somno_cancellable_clear (&self->maintaining);
  somno_cancellable_clear (&self->closing);
  somno_cancellable_clear (&self->connecting);
  g_clear_handle_id (&self->connection_timer, g_source_remove);
  g_clear_object (&self->first_file);
  if (self->settings != NULL)
    g_signal_handlers_disconnect_by_data (self->pages, self);
  if (self->document != NULL)
    g_signal_handlers_disconnect_by_data (self->document, self);
  g_clear_object (&self->document);
  g_clear_object (&self->library);
  g_clear_object (&self->settings);
  g_clear_pointer (&self->backup_path, g_free);

  G_OBJECT_CLASS (somno_window_parent_class)->dispose (object);
}

static void
somno_window_class_init (SomnoWindowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = somno_window_dispose;
  GTK_WINDOW_CLASS (klass)->close_request = somno_window_close_request;

  g_type_ensure (SOMNO_TYPE_PROTOCOL_BUTTON);
  gtk_widget_class_set_template_from_resource (widget_class,
                                               "/org/somnoscore/Somnoscore/shell/somno-window.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoWindow, screens);
  gtk_widget_class_bind_template_child (widget_class, SomnoWindow, pages);
  gtk_widget_class_bind_template_child (widget_class, SomnoWindow, switcher);
  gtk_widget_class_bind_template_child (widget_class, SomnoWindow, back_button);
  gtk_widget_class_bind_template_child (widget_class, SomnoWindow, open_button);
  gtk_widget_class_bind_template_child (widget_class, SomnoWindow, undo_buttons);
  gtk_widget_class_bind_template_child (widget_class, SomnoWindow, study_heading);
  gtk_widget_class_bind_template_child (widget_class, SomnoWindow, protocol_button);
  gtk_widget_class_bind_template_child (widget_class, SomnoWindow, study_title);
  gtk_widget_class_bind_template_child (widget_class, SomnoWindow, study_subtitle);
  gtk_widget_class_bind_template_child (widget_class, SomnoWindow, opening_status);
  gtk_widget_class_bind_template_child (widget_class, SomnoWindow, opening_progress);
  gtk_widget_class_bind_template_child (widget_class, SomnoWindow, library_warning_bar);
  gtk_widget_class_bind_template_child (widget_class, SomnoWindow, library_warning);
  gtk_widget_class_bind_template_child (widget_class, SomnoWindow, trouble_status);
  gtk_widget_class_bind_template_child (widget_class, SomnoWindow, restore_button);
  somno_window_bind_session (widget_class);
  somno_window_install_actions (widget_class);
}

/* No larger than the screen, which may be a smaller one than last time. */
static void
restore_size (SomnoWindow *self)
{
  GListModel *monitors = gdk_display_get_monitors (gtk_widget_get_display (GTK_WIDGET (self)));
  g_autoptr (GdkMonitor) monitor = g_list_model_get_item (monitors, 0);
  gboolean maximized = g_settings_get_boolean (self->settings, "window-maximized");
  int width = g_settings_get_int (self->settings, "window-width");
  int height = g_settings_get_int (self->settings, "window-height");
  GdkRectangle screen = { .width = width, .height = height };

  if (monitor != NULL)
    gdk_monitor_get_geometry (monitor, &screen);

  gtk_window_set_default_size (GTK_WINDOW (self),
                               maximized ? screen.width : MIN (width, screen.width),
                               maximized ? screen.height : MIN (height, screen.height));
  if (maximized)
    gtk_window_maximize (GTK_WINDOW (self));
}

static void
somno_window_init (SomnoWindow *self)
{
  self->settings = somno_user_settings_new ();
  gtk_widget_init_template (GTK_WIDGET (self));
  gtk_widget_add_controller (GTK_WIDGET (self), somno_shortcuts_new_controller (SOMNO_KEYS_WINDOW));
  restore_size (self);
  somno_window_add_pages (self);
}

SomnoWindow *
somno_window_new (GtkApplication *application)
{
  SomnoWindow *self = g_object_new (SOMNO_TYPE_WINDOW, "application", application, NULL);

  somno_window_open_library (self);
  return self;
}

SomnoDocument *
somno_window_get_document (SomnoWindow *self)
{
  g_return_val_if_fail (SOMNO_IS_WINDOW (self), NULL);

  return self->document;
}
