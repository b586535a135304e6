#include "core/library/somno-accounts.h"
#include "core/library/somno-audit.h"
#include "tests/support/somno-test-library.h"
#include "tests/ui/somno-test-dialog.h"
#include "tests/ui/somno-window-test.h"
#include "ui/report/somno-report-page-private.h"
#include "ui/shell/somno-window-private.h"

#define PASSWORD "correct horse"

static void
sign_in (SomnoWindow *window, const char *name, const char *password)
{
  SOMNO_WAIT_UNTIL (gtk_widget_get_mapped (window->sign_in));
  gtk_editable_set_text (window->sign_in_name, name);
  gtk_editable_set_text (window->sign_in_password, password);
  g_signal_emit_by_name (window->sign_in_password, "entry-activated");
  SOMNO_WAIT_UNTIL (gtk_widget_get_sensitive (window->sign_in));
}

static SomnoLibrary *
make_lab (void)
{
  SomnoLibrary *library = somno_test_library_open ();

  g_assert_true (somno_library_add_account (library, "Clinician A",
                                            SOMNO_ACCOUNT_CLINICIAN | SOMNO_ACCOUNT_ADMINISTRATOR,
                                            PASSWORD, NULL));
  g_assert_true (
      somno_library_add_account (library, "Trainee A", SOMNO_ACCOUNT_TRAINEE, PASSWORD, NULL));
  return library;
}

static void
test_locking (void)
{
  g_autoptr (SomnoLibrary) library = make_lab ();
  g_autofree char *path = somno_window_test_write_demo (5);
  SomnoWindow *window = somno_window_test_new ();
  g_autoptr (GPtrArray) openings = NULL;
  SomnoDocument *document;

  sign_in (window, "Clinician A", "wrong");
  g_assert_true (somno_window_test_shows (window, "password is wrong"));
  sign_in (window, "Clinician A", PASSWORD);
  document = somno_window_test_open (window, path);
  gtk_widget_activate_action (GTK_WIDGET (window), "win.log", NULL);

  window->last_active -= G_TIME_SPAN_HOUR;
  SOMNO_WAIT_UNTIL (window->is_signed_out);
  g_assert_false (somno_window_test_shows (window, "Synthetic"));
  g_assert_cmpstr (gtk_window_get_title (GTK_WINDOW (window)), ==, "Somnoscore");
  g_assert_false (gtk_widget_get_visible (somno_test_find_dialog (window)));
  sign_in (window, "Clinician A", PASSWORD);
  g_assert_true (somno_window_get_document (window) == document);
  g_assert_true (gtk_widget_get_visible (somno_test_find_dialog (window)));

  gtk_widget_activate_action (GTK_WIDGET (window), "win.change-user", NULL);
  sign_in (window, "Trainee A", PASSWORD);
  g_assert_null (somno_window_get_document (window));
  g_assert_null (somno_test_find_dialog (window));
  gtk_widget_activate_action (GTK_WIDGET (window), "win.page", "s", "library");
  g_assert_cmpstr (adw_view_stack_get_visible_child_name (window->pages), ==, "practice");

  openings = somno_library_search_audit (library, &(SomnoAuditQuery){ "open clinician" }, NULL);
  g_assert_cmpuint (openings->len, ==, 1);
  somno_window_test_close (window);
}

static void
test_signing (void)
{
  g_autoptr (SomnoLibrary) library = make_lab ();
  g_autofree char *path = somno_window_test_write_demo (5);
  SomnoWindow *window = somno_window_test_new ();
  SomnoReportPage *page;
  GtkWindow *form;

  sign_in (window, "Clinician A", PASSWORD);
  somno_window_test_open (window, path);
  gtk_widget_activate_action (GTK_WIDGET (window), "win.page", "s", "report");
  SOMNO_WAIT_UNTIL ((page = somno_window_test_find (window, SOMNO_TYPE_REPORT_PAGE)) != NULL
                    && page->report != NULL);
  gtk_widget_activate_action (GTK_WIDGET (page), "report.sign", NULL);
  SOMNO_WAIT_UNTIL ((form = somno_test_find_dialog (window)) != NULL);
  somno_window_test_paint (GTK_WIDGET (form));

  /* By Enter, with the focus in the password. */
  gtk_editable_set_text (somno_window_test_find (form, ADW_TYPE_PASSWORD_ENTRY_ROW), PASSWORD);
  gtk_check_button_set_active (somno_window_test_find (form, GTK_TYPE_CHECK_BUTTON), TRUE);
  somno_window_test_xdotool ("mousemove 100 60 key Return");
  SOMNO_WAIT_UNTIL (somno_report_get_signature (page->report) != NULL);
  g_assert_cmpstr (somno_report_get_signature (page->report)->signer, ==, "Clinician A");
  SOMNO_WAIT_UNTIL (somno_test_find_dialog (window) == NULL);
  somno_window_test_close (window);
}

static void
test_name (void)
{
  g_autofree char *path = somno_window_test_write_demo (5);
  SomnoWindow *window = somno_window_test_new ();
  SomnoDocument *document = somno_window_test_open (window, path);

  g_assert_false (somno_window_test_shows (window, "What is your name?"));
  somno_window_test_commit (
      document, somno_edit_set_stage (somno_document_get_draft (document), 0, SOMNO_STAGE_R));
  SOMNO_WAIT_UNTIL (somno_window_test_shows (window, "What is your name?"));
  gtk_editable_set_text (window->name_entry, "Scorer B");
  g_signal_emit_by_name (window->name_entry, "activate");
  somno_window_test_paint (GTK_WIDGET (window));
  somno_window_test_commit (
      document, somno_edit_set_stage (somno_document_get_draft (document), 1, SOMNO_STAGE_R));
  g_assert_cmpstr (somno_document_get_study (document)->reviewer, ==, "Scorer B");
  somno_window_test_close (window);
}

int
main (int argc, char **argv)
{
  somno_window_test_init (&argc, &argv);
  g_test_add_func ("/accounts/idle-window-locks-and-another-user-starts-anew", test_locking);
  g_test_add_func ("/accounts/clinician-signs-with-their-password", test_signing);
  g_test_add_func ("/accounts/name-is-asked-for-at-the-first-edit", test_name);
  return g_test_run ();
}
