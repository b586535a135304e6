#include "ui/shell/somno-window-private.h"

#include <glib/gi18n.h>

#include "core/library/somno-worklist.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-file-dialog.h"
#include "ui/common/somno-saving.h"
#include "ui/exchange/somno-export-dialog.h"
#include "ui/exchange/somno-import-dialog.h"
#include "ui/exchange/somno-lab-names-window.h"
#include "ui/report/somno-pin-form.h"
#include "ui/shell/somno-account-forms.h"
#include "ui/shell/somno-audit-window.h"
#include "ui/shell/somno-help.h"
#include "ui/shell/somno-preferences.h"
#include "ui/shell/somno-shortcuts-window.h"
#include "ui/study/somno-log-window.h"

typedef enum
{
  NEEDS_NOTHING,
  NEEDS_TROUBLE, /* a library that failed to open */
  NEEDS_LIBRARY, /* and no exam under way */
  NEEDS_READER,  /* that, and a user who may see studies */
  NEEDS_ADMINISTRATOR,
  NEEDS_ACCOUNT,
  NEEDS_STUDY, /* on screen */
  NEEDS_UNDO,
  NEEDS_REDO,
} Need;

static void
on_recording_chosen (gpointer self, const char *const *paths)
{
  g_autoptr (GFile) file = g_file_new_for_path (paths[0]);

  somno_window_open_file (self, file);
}

static void
on_open (GtkWidget *widget, const char *name, GVariant *parameter)
{
  GtkFileChooser *chooser = somno_file_dialog_new (
      widget, _ ("Open a Recording"), GTK_FILE_CHOOSER_ACTION_OPEN, on_recording_chosen);

  somno_file_dialog_add_recording_filters (chooser);
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (chooser));
}

static void
on_open_study (GtkWidget *widget, const char *name, GVariant *parameter)
{
  somno_window_open_study (SOMNO_WINDOW (widget), g_variant_get_int64 (parameter));
}

static void
on_demo (GtkWidget *widget, const char *name, GVariant *parameter)
{
  somno_window_open_demo (
      SOMNO_WINDOW (widget),
      parameter != NULL ? somno_study_type_find (g_variant_get_string (parameter, NULL)) : NULL);
}

static void
on_cancel_opening (GtkWidget *widget, const char *name, GVariant *parameter)
{
  somno_window_cancel_opening (SOMNO_WINDOW (widget));
}

static void
on_library (GtkWidget *widget, const char *name, GVariant *parameter)
{
  somno_window_set_document (SOMNO_WINDOW (widget), NULL);
}

static void
on_page (GtkWidget *widget, const char *name, GVariant *parameter)
{
  somno_window_show_page (SOMNO_WINDOW (widget), g_variant_get_string (parameter, NULL));
}

static void
on_preferences (GtkWidget *widget, const char *name, GVariant *parameter)
{
  gtk_window_present (somno_preferences_new (GTK_WINDOW (widget), SOMNO_WINDOW (widget)->library));
}

static void
on_audit (GtkWidget *widget, const char *name, GVariant *parameter)
{
  gtk_window_present (somno_audit_window_new (GTK_WINDOW (widget), SOMNO_WINDOW (widget)->library));
}

/* Whoever walks away leaves no other window open behind this one. */
static void
on_lock (GtkWidget *widget, const char *name, GVariant *parameter)
{
  GtkApplication *application = gtk_window_get_application (GTK_WINDOW (widget));

  for (GList *item = gtk_application_get_windows (application); item != NULL; item = item->next)
    if (SOMNO_IS_WINDOW (item->data))
      somno_window_lock (item->data);

  if (g_str_equal (name, "win.change-user"))
    {
      gtk_editable_set_text (SOMNO_WINDOW (widget)->sign_in_name, "");
      gtk_widget_grab_focus (GTK_WIDGET (SOMNO_WINDOW (widget)->sign_in_name));
    }
}

static void
on_password (GtkWidget *widget, const char *name, GVariant *parameter)
{
  somno_ask_for_new_password (widget, SOMNO_WINDOW (widget)->library,
                              SOMNO_WINDOW (widget)->user.name);
}

static void
on_shortcuts (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoKeys keys = SOMNO_KEYS_WINDOW | somno_window_get_page_keys (SOMNO_WINDOW (widget));

  gtk_window_present (somno_shortcuts_window_new (GTK_WINDOW (widget), keys));
}

static void
on_help (GtkWidget *widget, const char *name, GVariant *parameter)
{
  somno_help_show (widget);
}

static void
on_open_library (GtkWidget *widget, const char *name, GVariant *parameter)
{
  somno_window_open_library (SOMNO_WINDOW (widget));
}

static void
on_restore_library (GtkWidget *widget, const char *name, GVariant *parameter)
{
  somno_window_restore_library (SOMNO_WINDOW (widget));
}

static void
on_undo (GtkWidget *widget, const char *name, GVariant *parameter)
{
  somno_document_step (SOMNO_WINDOW (widget)->document, SOMNO_LOG_UNDO);
}

static void
on_redo (GtkWidget *widget, const char *name, GVariant *parameter)
{
  somno_document_step (SOMNO_WINDOW (widget)->document, SOMNO_LOG_REDO);
}

static void
on_log (GtkWidget *widget, const char *name, GVariant *parameter)
{
  gtk_window_present (somno_log_window_new (GTK_WINDOW (widget), SOMNO_WINDOW (widget)->document));
}

static void
on_pin (GtkWidget *widget, const char *name, GVariant *parameter)
{
  somno_pin_form_show (widget, SOMNO_WINDOW (widget)->document);
}

static void
on_import (GtkWidget *widget, const char *name, GVariant *parameter)
{
  somno_import_dialog_present (GTK_WINDOW (widget), SOMNO_WINDOW (widget)->document, NULL);
}

static void
on_names (GtkWidget *widget, const char *name, GVariant *parameter)
{
  somno_lab_names_window_present (GTK_WINDOW (widget), SOMNO_WINDOW (widget)->library);
}

static void
on_import_file (GtkWidget *widget, const char *name, GVariant *parameter)
{
  somno_import_dialog_present (GTK_WINDOW (widget), SOMNO_WINDOW (widget)->document,
                               g_variant_get_bytestring (parameter));
}

static void
on_export (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoDocument *document = SOMNO_WINDOW (widget)->document;

  somno_export_dialog_present (
      GTK_WINDOW (widget), document,
      somno_view_state_get_span (somno_document_get_view_state (document), SOMNO_PANE_LOWER));
}

static gpointer
set_ready (const SomnoStudyAccess *access, gpointer data, GError **error)
{
  somno_library_set_work_state (access->library, access->actor, access->study_id, SOMNO_WORK_READY,
                                error);
  return NULL;
}

static void
on_ready_saved (gpointer self, gboolean is_saved)
{
  if (is_saved)
    somno_show_toast (self, _ ("The study is ready for the clinician."));
}

static void
on_ready (GtkWidget *widget, const char *name, GVariant *parameter)
{
  static const SomnoStudyCall call = { set_ready, .is_atomic = TRUE };

  somno_open_study_call_async (
      somno_document_get_open_study (SOMNO_WINDOW (widget)->document), &call, NULL,
      somno_saving_done, somno_saving_new (widget, _ ("The Change Was Not Saved"), on_ready_saved));
}

static const struct
{
  const char *name;
  const char *parameter_type;
  GtkWidgetActionActivateFunc activate;
  Need need;
} actions[] = {
  { "win.open", NULL, on_open, NEEDS_READER },
  { "win.open-study", "x", on_open_study, NEEDS_READER },
  { "win.demo", NULL, on_demo, NEEDS_READER },
  { "win.demo-of-type", "s", on_demo, NEEDS_READER },
  { "win.cancel-opening", NULL, on_cancel_opening, NEEDS_LIBRARY },
  { "win.library", NULL, on_library, NEEDS_LIBRARY },
  { "win.page", "s", on_page, NEEDS_LIBRARY },
  { "win.preferences", NULL, on_preferences, NEEDS_LIBRARY },
  { "win.audit", NULL, on_audit, NEEDS_ADMINISTRATOR },
  { "win.lock", NULL, on_lock, NEEDS_ACCOUNT },
  { "win.change-user", NULL, on_lock, NEEDS_ACCOUNT },
  { "win.password", NULL, on_password, NEEDS_ACCOUNT },
  { "win.shortcuts", NULL, on_shortcuts, NEEDS_NOTHING },
  { "win.help", NULL, on_help, NEEDS_NOTHING },
  { "win.choose-library", NULL, on_preferences, NEEDS_TROUBLE },
  { "win.open-library", NULL, on_open_library, NEEDS_TROUBLE },
  { "win.restore-library", NULL, on_restore_library, NEEDS_TROUBLE },
  { "win.undo", NULL, on_undo, NEEDS_UNDO },
  { "win.redo", NULL, on_redo, NEEDS_REDO },
  { "win.ready", NULL, on_ready, NEEDS_STUDY },
  { "win.pin", NULL, on_pin, NEEDS_STUDY },
  { "win.log", NULL, on_log, NEEDS_STUDY },
  { "win.import", NULL, on_import, NEEDS_STUDY },
  { "win.names", NULL, on_names, NEEDS_READER },
  { "win.import-file", "ay", on_import_file, NEEDS_STUDY },
  { "win.export", NULL, on_export, NEEDS_STUDY },
};

void
somno_window_install_actions (GtkWidgetClass *widget_class)
{
  for (gsize i = 0; i < G_N_ELEMENTS (actions); i++)
    gtk_widget_class_install_action (widget_class, actions[i].name, actions[i].parameter_type,
                                     actions[i].activate);
}

static gboolean
is_met (SomnoWindow *self, Need need)
{
  switch (need)
    {
    case NEEDS_TROUBLE:
      return self->library == NULL && self->maintaining == NULL;
    case NEEDS_LIBRARY:
      return self->library != NULL && !self->locked && !self->is_signed_out;
    case NEEDS_READER:
    case NEEDS_ADMINISTRATOR:
      return is_met (self, NEEDS_LIBRARY)
             && somno_account_roles_allow (self->user.roles, need == NEEDS_READER
                                                                 ? SOMNO_RIGHT_READ
                                                                 : SOMNO_RIGHT_ADMINISTER);
    case NEEDS_ACCOUNT:
      return self->library != NULL && self->user.name != NULL && !self->is_signed_out;
    case NEEDS_STUDY:
      return somno_window_shows_study (self);
    case NEEDS_UNDO:
    case NEEDS_REDO:
      return somno_window_shows_edits (self)
             && somno_open_study_can_step (somno_document_get_open_study (self->document),
                                           need == NEEDS_UNDO ? SOMNO_LOG_UNDO : SOMNO_LOG_REDO);
    default:
      return TRUE;
    }
}

void
somno_window_update_actions (SomnoWindow *self)
{
  for (gsize i = 0; i < G_N_ELEMENTS (actions); i++)
    gtk_widget_action_set_enabled (GTK_WIDGET (self), actions[i].name,
                                   is_met (self, actions[i].need));
}
