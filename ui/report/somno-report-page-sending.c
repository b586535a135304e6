/* The result for the hospital: sending it to the lab's folder, and saving it. */

#include "ui/report/somno-report-page-private.h"

#include <glib/gi18n.h>

#include "core/base/somno-task.h"
#include "core/library/somno-lab.h"
#include "core/library/somno-library-async.h"
#include "core/library/somno-worklist.h"
#include "core/report/somno-result.h"
#include "ui/common/somno-confirm.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-file-dialog.h"
#include "ui/common/somno-saving.h"
#include "ui/common/somno-user-settings.h"

static void
call (SomnoReportPage *self, SomnoLibraryFunc func, const char *path, const char *failure,
      SomnoSavedFunc done)
{
  SomnoLibraryArguments with = { somno_document_get_library (self->document),
                                 somno_user_settings_get_actor (),
                                 somno_document_get_study (self->document)->id, .texts = { path } };

  somno_library_call_async (func, &with, NULL, NULL, somno_saving_done,
                            somno_saving_new (GTK_WIDGET (self), failure, done));
}

static gpointer
run_send (const SomnoLibraryArguments *with, GError **error)
{
  g_free (somno_library_send_result (with->library, with->actor, with->id, error));
  return NULL;
}

static gpointer
run_mark (const SomnoLibraryArguments *with, GError **error)
{
  somno_library_set_work_state (with->library, with->actor, with->id, SOMNO_WORK_SENT, error);
  return NULL;
}

static void
on_sent (gpointer self, gboolean is_saved)
{
  if (is_saved)
    somno_show_toast (self, _ ("The report has been sent."));
  somno_report_page_reload (self, NULL);
}

static void
on_mark_confirmed (SomnoReportPage *self)
{
  call (self, run_mark, NULL, _ ("The Change Was Not Saved"), on_sent);
}

static void
on_folder_read (GObject *source, GAsyncResult *result, gpointer self)
{
  g_autoptr (GError) error = NULL;
  g_autofree char *folder = somno_library_get_setting_finish (result, &error);

  if (somno_task_was_cancelled (result))
    return;

  if (folder == NULL || *folder != '\0')
    call (self, run_send, NULL, _ ("The Report Was Not Sent"), on_sent);
  else
    somno_confirm (self, _ ("Mark the Report as Sent?"),
                   _ ("The lab has no folder for results, so nothing leaves from here. Mark it if "
                      "you have sent it another way."),
                   _ ("_Mark as Sent"), ADW_RESPONSE_SUGGESTED, G_CALLBACK (on_mark_confirmed));
}

static void
send_result (GtkWidget *widget, const char *action, GVariant *parameter)
{
  SomnoReportPage *self = SOMNO_REPORT_PAGE (widget);

  somno_library_get_setting_async (somno_document_get_library (self->document),
                                   SOMNO_SETTING_RESULTS_FOLDER,
                                   somno_cancellable_renew (&self->fetching), on_folder_read, self);
}

static gpointer
run_save (const SomnoLibraryArguments *with, GError **error)
{
  const char *path = with->texts[0];
  g_autoptr (SomnoReport) report = NULL;
  SomnoResultFormat format;

  if (!somno_result_format_from_path (path, &format))
    g_set_error_literal (error, G_IO_ERROR, G_IO_ERROR_INVALID_FILENAME,
                         _ ("The name must end in .hl7 for HL7, or in .json for FHIR."));
  else if ((report = somno_report_read (with->library, with->id, error)) != NULL)
    somno_report_save (report, with->library, with->actor, path, error);
  return NULL;
}

static void
on_saved (gpointer self, gboolean is_saved)
{
  if (is_saved)
    somno_show_toast (self, _ ("The result has been saved."));
}

static void
on_path_chosen (gpointer self, const char *const *paths)
{
  call (self, run_save, paths[0], _ ("The Result Was Not Saved"), on_saved);
}

static void
save_result (GtkWidget *widget, const char *action, GVariant *parameter)
{
  GtkFileChooser *chooser = somno_file_dialog_new (widget, _ ("Save as HL7 (.hl7) or FHIR (.json)"),
                                                   GTK_FILE_CHOOSER_ACTION_SAVE, on_path_chosen);

  somno_report_page_save_texts (SOMNO_REPORT_PAGE (widget));
  gtk_file_chooser_set_current_name (chooser, "result.hl7");
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (chooser));
}

void
somno_report_page_install_sending (GtkWidgetClass *widget_class)
{
  gtk_widget_class_install_action (widget_class, "report.send", NULL, send_result);
  gtk_widget_class_install_action (widget_class, "report.save-result", NULL, save_result);
}
