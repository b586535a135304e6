/* Signing, printing and saving. Each first brings the pages up to date with what was typed. */

#include "ui/report/somno-report-page-private.h"

#include <glib/gi18n.h>

#include "core/base/somno-task.h"
#include "core/library/somno-library-async.h"
#include "core/scoring/somno-review.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-saving.h"
#include "ui/common/somno-user-settings.h"
#include "ui/library/somno-patient-dialog.h"
#include "ui/report/somno-letterhead-dialog.h"
#include "ui/report/somno-print.h"

static SomnoLibrary *
get_library (SomnoReportPage *self)
{
  return somno_document_get_library (self->document);
}

static char *
describe_signer (const SomnoSignature *signature)
{
  g_autofree char *when = somno_signature_format_time (signature);

  return g_strdup_printf ("%s, %s", signature->signer, when);
}

static void
add_version_row (SomnoReportPage *self, const SomnoSignature *signature)
{
  g_autofree char *title = g_strdup_printf (_ ("Version %u"), signature->version);
  g_autofree char *purpose = g_strdup_printf (_ ("Save the PDF of Version %u"), signature->version);
  g_autofree char *signer = describe_signer (signature);
  g_autofree char *markup = g_markup_escape_text (signer, -1);
  GtkWidget *row = g_object_new (ADW_TYPE_ACTION_ROW, "title", title, "subtitle", markup,
                                 "subtitle-lines", 2, NULL);
  GtkWidget *button =
      g_object_new (GTK_TYPE_BUTTON, "icon-name", "document-save-symbolic", "valign",
                    GTK_ALIGN_CENTER, "has-frame", FALSE, "tooltip-text", purpose, NULL);

  gtk_accessible_update_property (GTK_ACCESSIBLE (button), GTK_ACCESSIBLE_PROPERTY_LABEL, purpose,
                                  -1);
  gtk_actionable_set_action_target (GTK_ACTIONABLE (button), "u", signature->version);
  gtk_actionable_set_action_name (GTK_ACTIONABLE (button), "report.save-version");
  adw_action_row_add_suffix (ADW_ACTION_ROW (row), button);
  gtk_list_box_append (self->versions, row);
}

static void
show_versions (SomnoReportPage *self)
{
  GPtrArray *signatures = self->report->signatures;
  GtkListBoxRow *row;

  while ((row = gtk_list_box_get_row_at_index (self->versions, 0)) != NULL)
    gtk_list_box_remove (self->versions, GTK_WIDGET (row));
  for (guint i = 0; i < signatures->len; i++)
    add_version_row (self, signatures->pdata[i]);
  gtk_widget_set_visible (self->versions_section, signatures->len > 0);
}

static char *
describe_draft (const SomnoScoring *scoring)
{
  guint n_left = somno_review_tally_epochs (scoring).n_undecided
                 + somno_review_tally_events (scoring).n_undecided;

  if (n_left == 0)
    return g_strdup (_ ("No proposal is waiting for review."));
  return g_strdup_printf (ngettext ("%u proposal has not been reviewed.",
                                    "%u proposals have not been reviewed.", n_left),
                          n_left);
}

void
somno_report_page_show_state (SomnoReportPage *self)
{
  GtkWidget *widget = GTK_WIDGET (self);
  gboolean is_signed = somno_document_get_study (self->document)->status == SOMNO_STUDY_SIGNED;
  gboolean is_editable = !is_signed || self->amending;
  g_autofree char *detail =
      is_signed ? g_strdup (_ ("Any change makes a new draft. This version is kept."))
                : describe_draft (somno_document_get_scoring (self->document));

  gtk_label_set_text (self->state, is_signed ? _ ("Signed") : _ ("Draft"));
  gtk_label_set_text (self->state_detail, detail);
  gtk_widget_set_visible (self->sign_button, !is_signed);
  gtk_widget_set_visible (self->amend_button, is_signed);
  gtk_text_view_set_editable (self->notes, is_editable && !self->signing);
  gtk_text_view_set_editable (self->interpretation, is_editable && !self->signing);

  gtk_widget_action_set_enabled (widget, "report.sign",
                                 self->report != NULL && !is_signed && !self->signing);
  gtk_widget_action_set_enabled (widget, "report.amend", !is_editable);
  gtk_widget_action_set_enabled (widget, "report.print", self->report != NULL);
  gtk_widget_action_set_enabled (widget, "report.save", self->report != NULL);
  if (self->report != NULL)
    show_versions (self);
}

typedef struct
{
  SomnoLibrary *library;
  SomnoReportSignals *signals;
  gint64 study_id;
  gint64 revision;
  char *signer;
} Signing;

static void
free_signing (gpointer data)
{
  Signing *signing = data;

  g_object_unref (signing->library);
  somno_report_signals_unref (signing->signals);
  g_free (signing->signer);
  g_free (signing);
}

static gpointer
run_signing (gpointer data, const SomnoProgress *progress, GError **error)
{
  const Signing *signing = data;
  g_autoptr (SomnoReport) report =
      somno_report_load (signing->library, signing->study_id, signing->signals, error);

  /* The library refuses unless the study still is as the signer saw it. */
  if (report != NULL)
    {
      report->study->revision = signing->revision;
      somno_report_sign (report, signing->library, somno_user_settings_get_actor (),
                         signing->signer, error);
    }

  return NULL;
}

static void
on_signed (gpointer owner, gboolean is_signed)
{
  SomnoReportPage *self = owner;

  if (is_signed)
    somno_show_toast (owner, _ ("The report is signed, and its PDF is kept in the library."));

  self->signing = self->amending = FALSE;
  gtk_widget_grab_focus (owner);
  somno_report_page_reload (self, NULL);
}

static void
on_sign_confirmed (SomnoReportPage *self, const char *response, AdwMessageDialog *dialog)
{
  static const SomnoTaskFuncs funcs = { run_signing, free_signing };
  Signing signing = {
    .library = g_object_ref (get_library (self)),
    .signals = somno_report_signals_ref (self->report->signals),
    .study_id = self->report->study->id,
    .revision = self->asked_revision,
    .signer = g_strdup (
        gtk_editable_get_text (GTK_EDITABLE (adw_message_dialog_get_extra_child (dialog)))),
  };

  self->signing = TRUE;
  somno_task_queue (
      signing.library, &funcs, NULL, g_memdup2 (&signing, sizeof signing), NULL, somno_saving_done,
      somno_saving_new (GTK_WIDGET (self), _ ("The Report Was Not Signed"), on_signed));
  somno_report_page_show_state (self);
}

static void
ask_for_signature (SomnoReportPage *self)
{
  g_autoptr (GSettings) settings = somno_user_settings_new ();
  g_autofree char *user = somno_user_settings_get_name (settings);
  g_autofree char *review = describe_draft (self->report->scoring);
  g_autofree char *body =
      g_strdup_printf (_ ("%s Signing keeps this scoring, its indices and the PDF for good as "
                          "version %u, under the name below."),
                       review, self->report->signatures->len + 1);
  AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG (adw_message_dialog_new (
      GTK_WINDOW (gtk_widget_get_root (GTK_WIDGET (self))), _ ("Sign the Report?"), body));
  GtkWidget *name = g_object_new (GTK_TYPE_ENTRY, "text", user, "activates-default", TRUE, NULL);

  self->asked_revision = self->report->study->revision;
  gtk_accessible_update_property (GTK_ACCESSIBLE (name), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                  _ ("Name of the Signer"), -1);
  adw_message_dialog_set_extra_child (dialog, name);
  adw_message_dialog_add_responses (dialog, "close", _ ("_Cancel"), "sign", _ ("_Sign"), NULL);
  adw_message_dialog_set_response_appearance (dialog, "sign", ADW_RESPONSE_SUGGESTED);
  adw_message_dialog_set_default_response (dialog, "sign");
  g_signal_connect_object (dialog, "response::sign", G_CALLBACK (on_sign_confirmed), self,
                           G_CONNECT_SWAPPED);
  gtk_window_present (GTK_WINDOW (dialog));
  gtk_widget_grab_focus (name);
}

static void
sign (GtkWidget *widget, const char *action, GVariant *parameter)
{
  somno_report_page_reload (SOMNO_REPORT_PAGE (widget), ask_for_signature);
}

static void
amend (GtkWidget *widget, const char *action, GVariant *parameter)
{
  SomnoReportPage *self = SOMNO_REPORT_PAGE (widget);

  self->amending = TRUE;
  gtk_widget_grab_focus (GTK_WIDGET (self->interpretation));
  somno_report_page_show_state (self);
}

/* The job's name shows in the printer's queue, so it names no patient. */
static void
print_now (SomnoReportPage *self)
{
  g_autoptr (SomnoPages) pages = somno_report_lay_out (self->report);

  somno_print_pages (GTK_WIDGET (self), pages, _ ("Sleep study report"));
}

static void
print (GtkWidget *widget, const char *action, GVariant *parameter)
{
  somno_report_page_reload (SOMNO_REPORT_PAGE (widget), print_now);
}

/* @version is 0 for the draft. */
static void
save_pdf (SomnoReportPage *self, guint version, GBytes *pdf, const GError *error)
{
  const SomnoStudy *study = self->report->study;
  g_autofree char *title = somno_study_get_title (study);
  g_autofree char *name = version > 0
                              ? g_strdup_printf (_ ("%s v%u %s"), study->date, version, title)
                              : g_strdup_printf (_ ("%s draft %s"), study->date, title);

  if (pdf != NULL)
    somno_save_pdf (GTK_WIDGET (self), pdf, g_strchug (name));
  else
    somno_show_error (GTK_WIDGET (self), _ ("The PDF Was Not Saved"), error);
}

static void
on_pdf_fetched (GObject *source, GAsyncResult *result, gpointer user_data)
{
  SomnoReportPage *self = user_data;
  g_autoptr (GError) error = NULL;
  g_autoptr (GBytes) pdf = somno_library_get_signed_pdf_finish (result, &error);

  if (!somno_task_was_cancelled (result))
    save_pdf (self, self->fetched_version, pdf, error);
}

static void
save_version (SomnoReportPage *self, guint version)
{
  self->fetched_version = version;
  somno_library_get_signed_pdf_async (get_library (self), self->report->study->id, version,
                                      somno_cancellable_renew (&self->fetching), on_pdf_fetched,
                                      self);
}

static void
save_now (SomnoReportPage *self)
{
  const SomnoSignature *signature = somno_report_get_signature (self->report);
  g_autoptr (GError) error = NULL;
  g_autoptr (GBytes) draft = signature == NULL ? somno_pages_to_pdf (self->pages, &error) : NULL;

  if (signature != NULL)
    save_version (self, signature->version);
  else
    save_pdf (self, 0, draft, error);
}

static void
save (GtkWidget *widget, const char *action, GVariant *parameter)
{
  if (parameter != NULL)
    save_version (SOMNO_REPORT_PAGE (widget), g_variant_get_uint32 (parameter));
  else
    somno_report_page_reload (SOMNO_REPORT_PAGE (widget), save_now);
}

static void
reload (GtkWidget *widget, const char *action, GVariant *parameter)
{
  somno_report_page_reload (SOMNO_REPORT_PAGE (widget), NULL);
}

static gboolean
on_dialog_closed (SomnoReportPage *self)
{
  somno_report_page_reload (self, NULL);
  return GDK_EVENT_PROPAGATE;
}

static void
edit_in_dialog (GtkWidget *widget, const char *action, GVariant *parameter)
{
  SomnoReportPage *self = SOMNO_REPORT_PAGE (widget);
  GtkWindow *dialog = g_str_equal (action, "report.edit-patient")
                          ? somno_patient_dialog_show (widget, get_library (self),
                                                       somno_document_get_study (self->document))
                          : somno_letterhead_dialog_show (widget, get_library (self));

  g_signal_connect_object (dialog, "close-request", G_CALLBACK (on_dialog_closed), self,
                           G_CONNECT_SWAPPED);
}

void
somno_report_page_install_actions (GtkWidgetClass *widget_class)
{
  gtk_widget_class_install_action (widget_class, "report.sign", NULL, sign);
  gtk_widget_class_install_action (widget_class, "report.amend", NULL, amend);
  gtk_widget_class_install_action (widget_class, "report.print", NULL, print);
  gtk_widget_class_install_action (widget_class, "report.save", NULL, save);
  gtk_widget_class_install_action (widget_class, "report.save-version", "u", save);
  gtk_widget_class_install_action (widget_class, "report.reload", NULL, reload);
  gtk_widget_class_install_action (widget_class, "report.edit-patient", NULL, edit_in_dialog);
  gtk_widget_class_install_action (widget_class, "report.edit-letterhead", NULL, edit_in_dialog);
}
