/* Signing, printing and saving. Each first brings the pages up to date with what was typed. */

#include "ui/report/somno-report-page-private.h"

#include <glib/gi18n.h>

#include "core/base/somno-task.h"
#include "core/library/somno-accounts.h"
#include "core/library/somno-audit.h"
#include "core/library/somno-library-async.h"
#include "core/report/somno-result.h"
#include "core/scoring/somno-review.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-form.h"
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

  return g_strdup_printf ("%s, %s%s%s", signature->signer, when,
                          *signature->amendment != '\0' ? "\n" : "", signature->amendment);
}

static void
add_version_row (SomnoReportPage *self, const SomnoSignature *signature)
{
  g_autofree char *title = g_strdup_printf (_ ("Version %u"), signature->version);
  g_autofree char *purpose = g_strdup_printf (_ ("Save the PDF of Version %u"), signature->version);
  g_autofree char *signer = describe_signer (signature);
  g_autofree char *markup = g_markup_escape_text (signer, -1);
  GtkWidget *row = g_object_new (ADW_TYPE_ACTION_ROW, "title", title, "subtitle", markup,
                                 "subtitle-lines", 3, NULL);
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
  const SomnoStudy *study = somno_document_get_study (self->document);
  gboolean is_signed = study->status == SOMNO_STUDY_SIGNED;
  gboolean is_editable = !is_signed && !self->signing;
  gboolean may_sign = somno_library_allows (get_library (self), SOMNO_RIGHT_SIGN);
  g_autofree char *review = describe_draft (somno_document_get_scoring (self->document));
  g_autofree char *detail =
      is_signed  ? g_strdup (_ ("The study is locked. This is the PDF as it was signed."))
      : may_sign ? g_strdup (review)
                 : g_strjoin (" ", review, somno_right_get_refusal (SOMNO_RIGHT_SIGN), NULL);

  gtk_label_set_text (self->state, is_signed ? somno_work_state_get_title (study->work_state)
                                   : *study->amendment != '\0' ? _ ("Draft of an Amendment")
                                                               : _ ("Draft"));
  gtk_label_set_text (self->state_detail, detail);
  gtk_widget_set_visible (self->sign_button, !is_signed);
  gtk_widget_set_visible (self->amend_button, is_signed);
  gtk_text_view_set_editable (
      self->notes, is_editable && somno_library_allows (get_library (self), SOMNO_RIGHT_SCORE));
  gtk_text_view_set_editable (self->interpretation, is_editable && may_sign);

  gtk_widget_action_set_enabled (widget, "report.sign",
                                 self->report != NULL && is_editable && may_sign);
  gtk_widget_action_set_enabled (widget, "report.send", is_signed);
  gtk_widget_action_set_enabled (widget, "report.amend", is_signed && may_sign);
  gtk_widget_action_set_enabled (widget, "report.edit-patient", is_editable);
  gtk_widget_action_set_enabled (widget, "report.edit-referral",
                                 self->report != NULL && is_editable);
  gtk_widget_action_set_enabled (widget, "report.unpin", is_editable);
  gtk_widget_action_set_enabled (widget, "report.choose-sections", self->report != NULL);
  gtk_widget_set_sensitive (GTK_WIDGET (self->templates_button),
                            self->report != NULL && is_editable && may_sign);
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
  char *signer;   /* without accounts */
  char *password; /* with them */
  gboolean acknowledges_inadequacy;
} Signing;

static void
free_signing (gpointer data)
{
  Signing *signing = data;

  g_object_unref (signing->library);
  somno_report_signals_unref (signing->signals);
  g_free (signing->signer);
  g_free (signing->password);
  g_free (signing);
}

static gpointer
run_signing (gpointer data, const SomnoProgress *progress, GError **error)
{
  const Signing *signing = data;
  g_autoptr (SomnoReport) report =
      somno_report_load (signing->library, signing->study_id, signing->signals, error);

  /* The library refuses unless the study still is as the signer saw it. */
  if (report != NULL && somno_library_confirm_password (signing->library, signing->password, error))
    {
      report->study->revision = signing->revision;
      report->inadequacy_acknowledged = signing->acknowledges_inadequacy;
      somno_report_sign (report, signing->library, somno_user_settings_get_actor (),
                         signing->signer, error);
    }

  return NULL;
}

static gpointer
run_sending (const SomnoLibraryArguments *with, GError **error)
{
  g_autoptr (SomnoStudy) study = somno_library_get_study (with->library, with->id, NULL);

  /* If signing has failed, that has been told. */
  if (study != NULL && study->work_state == SOMNO_WORK_SIGNED)
    g_free (somno_library_send_result (with->library, with->actor, with->id, error));
  return NULL;
}

static void
on_signed (gpointer owner, gboolean is_signed)
{
  SomnoReportPage *self = owner;

  if (is_signed)
    somno_show_toast (owner, _ ("The report is signed, and its PDF is kept in the library."));

  self->signing = FALSE;
  gtk_widget_grab_focus (owner);
  somno_report_page_reload (self, NULL);
}

static void
on_sign_confirmed (gpointer owner, AdwMessageDialog *form)
{
  SomnoReportPage *self = owner;
  static const SomnoTaskFuncs funcs = { run_signing, free_signing };
  Signing signing = {
    .library = g_object_ref (get_library (self)),
    .signals = somno_report_signals_ref (self->report->signals),
    .study_id = self->report->study->id,
    .revision = self->asked_revision,
    .signer = g_strdup (somno_form_get_text (form, "signer")),
    .password = g_strdup (somno_form_get_text (form, "password")),
    .acknowledges_inadequacy = self->asked_inadequacy,
  };

  self->signing = TRUE;
  somno_task_queue (
      signing.library, &funcs, NULL, g_memdup2 (&signing, sizeof signing), NULL, somno_saving_done,
      somno_saving_new (GTK_WIDGET (self), _ ("The Report Was Not Signed"), on_signed));
  somno_library_call_async (
      run_sending,
      &(SomnoLibraryArguments){ signing.library, somno_user_settings_get_actor (),
                                signing.study_id },
      NULL, NULL, somno_saving_done,
      somno_saving_new (GTK_WIDGET (self), _ ("The Report Is Signed, but Was Not Sent"), NULL));
  somno_report_page_show_state (self);
}

static void
ask_for_signature (SomnoReportPage *self)
{
  g_autofree char *inadequacy = somno_report_get_inadequacy (self->report);
  const char *account = somno_library_get_user (get_library (self)).name;
  g_autofree char *review = describe_draft (self->report->scoring);
  g_autofree char *body = g_strdup_printf (
      _ ("%s Signing locks the study, and keeps its scoring, its indices and the PDF for good as "
         "version %u."),
      review, self->report->signatures->len + 1);
  AdwMessageDialog *form = somno_form_new (GTK_WIDGET (self), _ ("Sign the Report?"), body,
                                           _ ("_Sign"), on_sign_confirmed);

  self->asked_revision = self->report->study->revision;
  self->asked_inadequacy = inadequacy != NULL;
  if (inadequacy != NULL)
    {
      /* Translators: %s is a sentence that says why */
      g_autofree char *title =
          g_strdup_printf (_ ("I acknowledge that this study is inadequate. %s"), inadequacy);

      somno_form_add_check (form, "inadequacy", title, FALSE, TRUE);
    }
  if (account != NULL)
    {
      g_autofree char *title = g_strdup_printf (_ ("Password of %s"), account);

      somno_form_add_entry (form, "password", ADW_TYPE_PASSWORD_ENTRY_ROW, title, TRUE);
    }
  else
    gtk_editable_set_text (
        somno_form_add_entry (form, "signer", ADW_TYPE_ENTRY_ROW, _ ("Name of the signer"), TRUE),
        somno_user_settings_get_actor ().name);
  gtk_window_present (GTK_WINDOW (form));
}

static void
sign (GtkWidget *widget, const char *action, GVariant *parameter)
{
  somno_report_page_reload (SOMNO_REPORT_PAGE (widget), ask_for_signature);
}

static gpointer
run_amend (const SomnoLibraryArguments *with, GError **error)
{
  somno_library_amend (with->library, with->actor, with->id, with->texts[0], error);
  return NULL;
}

static void
on_amended (gpointer owner, gboolean is_saved)
{
  gtk_widget_grab_focus (GTK_WIDGET (SOMNO_REPORT_PAGE (owner)->interpretation));
  somno_report_page_reload (owner, NULL);
}

static SomnoLibraryArguments
make_arguments (SomnoReportPage *self, guint version, const char *text)
{
  return (SomnoLibraryArguments){ get_library (self),
                                  somno_user_settings_get_actor (),
                                  somno_document_get_study (self->document)->id,
                                  version,
                                  { text } };
}

static void
on_amend_confirmed (gpointer self, AdwMessageDialog *form)
{
  SomnoLibraryArguments with = make_arguments (self, 0, somno_form_get_text (form, "reason"));

  somno_library_call_async (run_amend, &with, NULL, NULL, somno_saving_done,
                            somno_saving_new (self, _ ("The Study Stays Locked"), on_amended));
}

static void
amend (GtkWidget *widget, const char *action, GVariant *parameter)
{
  AdwMessageDialog *form = somno_form_new (
      widget, _ ("Amend the Report?"),
      _ ("This unlocks the study for a new version, which must be signed and will give the reason. "
         "The signed version is kept."),
      _ ("_Amend"), on_amend_confirmed);

  somno_form_add_entry (form, "reason", ADW_TYPE_ENTRY_ROW, _ ("Reason"), TRUE);
  gtk_window_present (GTK_WINDOW (form));
}

/* Returns: (nullable): the PDF of a version; %NULL without an error for the draft */
static gpointer
run_fetch (const SomnoLibraryArguments *with, GError **error)
{
  if (!somno_library_log_export (with->library, with->actor, with->id, with->texts[0], error)
      || with->number == 0)
    return NULL;

  return somno_library_get_signed_pdf (with->library, with->id, (guint) with->number, error);
}

/* @version is 0 for the draft. */
static void
fetch (SomnoReportPage *self, guint version, const char *kind, GAsyncReadyCallback fetched)
{
  SomnoLibraryArguments with = make_arguments (self, version, kind);

  self->fetched_version = version;
  somno_library_call_async (run_fetch, &with, (GDestroyNotify) g_bytes_unref,
                            somno_cancellable_renew (&self->fetching), fetched, self);
}

static guint
get_shown_version (SomnoReportPage *self)
{
  const SomnoSignature *signature = somno_report_get_signature (self->report);

  return signature != NULL ? signature->version : 0;
}

/* The job's name shows in the printer's queue, so it names no patient. */
static void
on_fetched_to_print (GObject *source, GAsyncResult *result, gpointer owner)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GBytes) pdf = somno_task_finish (result, &error);
  g_autoptr (SomnoPages) pages = NULL;

  if (somno_task_was_cancelled (result))
    return;

  if (error == NULL)
    pages = pdf != NULL ? somno_pages_new_from_pdf (pdf, &error)
                        : somno_report_lay_out (SOMNO_REPORT_PAGE (owner)->report);
  if (pages != NULL)
    somno_print_pages (owner, pages, _ ("Sleep study report"));
  else
    somno_show_error (owner, _ ("Nothing Was Printed"), error);
}

static void
print_now (SomnoReportPage *self)
{
  fetch (self, get_shown_version (self), "report-printed", on_fetched_to_print);
}

static void
print (GtkWidget *widget, const char *action, GVariant *parameter)
{
  somno_report_page_reload (SOMNO_REPORT_PAGE (widget), print_now);
}

static char *
suggest_name (const SomnoStudy *study, guint version)
{
  g_autofree char *title = somno_study_get_title (study);

  return g_strchug (version > 0 ? g_strdup_printf (_ ("%s v%u %s"), study->date, version, title)
                                : g_strdup_printf (_ ("%s draft %s"), study->date, title));
}

static void
on_fetched_to_save (GObject *source, GAsyncResult *result, gpointer owner)
{
  SomnoReportPage *self = owner;
  g_autoptr (GError) error = NULL;
  g_autoptr (GBytes) pdf = somno_task_finish (result, &error);
  g_autofree char *name = NULL;

  if (somno_task_was_cancelled (result))
    return;

  if (pdf == NULL && error == NULL)
    pdf = somno_pages_to_pdf (self->pages, &error);
  name = suggest_name (self->report->study, self->fetched_version);
  if (pdf != NULL)
    somno_save_pdf (owner, pdf, name);
  else
    somno_show_error (owner, _ ("The PDF Was Not Saved"), error);
}

static void
save_version (SomnoReportPage *self, guint version)
{
  fetch (self, version, "report-pdf", on_fetched_to_save);
}

static void
save_now (SomnoReportPage *self)
{
  save_version (self, get_shown_version (self));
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
