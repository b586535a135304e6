#include "tests/support/somno-test-library.h"
#include "tests/ui/somno-test-dialog.h"
#include "tests/ui/somno-window-test.h"
#include "ui/report/somno-report-page-private.h"

static guint
count_versions (const SomnoReportPage *page)
{
  return page->report != NULL ? page->report->signatures->len : 0;
}

static void
type_into (GtkTextView *view, const char *text)
{
  g_assert_true (gtk_text_view_get_editable (view));
  gtk_text_buffer_insert_at_cursor (gtk_text_view_get_buffer (view), text, -1);
}

/* Fills in the first field of the form that @action brings up. */
static void
answer (SomnoWindow *window, SomnoReportPage *page, const char *action, const char *text)
{
  g_assert_true (gtk_widget_activate_action (GTK_WIDGET (page), action, NULL));
  SOMNO_WAIT_UNTIL (somno_test_find_dialog (window) != NULL);
  somno_window_test_paint (somno_test_find_dialog (window));
  gtk_editable_set_text (
      somno_window_test_find (somno_test_find_dialog (window), ADW_TYPE_ENTRY_ROW), text);

  /* A night this short is inadequate. */
  if (g_str_equal (action, "report.sign"))
    {
      g_assert_false (
          adw_message_dialog_get_response_enabled (somno_test_find_dialog (window), "confirm"));
      gtk_check_button_set_active (
          somno_window_test_find (somno_test_find_dialog (window), GTK_TYPE_CHECK_BUTTON), TRUE);
    }
  adw_message_dialog_response (ADW_MESSAGE_DIALOG (somno_test_find_dialog (window)), "confirm");
  gtk_window_destroy (somno_test_find_dialog (window));
}

static void
amend (SomnoWindow *window, SomnoReportPage *page)
{
  answer (window, page, "report.amend", "Position was missed");
  SOMNO_WAIT_UNTIL (somno_report_get_signature (page->report) == NULL);
}

static void
sign (SomnoWindow *window, SomnoReportPage *page)
{
  guint n_before = count_versions (page);

  answer (window, page, "report.sign", "Physician A");
  SOMNO_WAIT_UNTIL (count_versions (page) == n_before + 1);
}

static SomnoReportPage *
open_page (SomnoWindow *window)
{
  g_autofree char *path = somno_window_test_write_demo (5);
  SomnoReportPage *page;

  somno_window_test_open (window, path);
  gtk_widget_activate_action (GTK_WIDGET (window), "win.page", "s", "report");
  SOMNO_WAIT_UNTIL ((page = somno_window_test_find (window, SOMNO_TYPE_REPORT_PAGE)) != NULL
                    && page->report != NULL);
  somno_window_test_paint (GTK_WIDGET (page));
  return page;
}

static void
test_signing (void)
{
  SomnoWindow *window = somno_window_test_new ();
  SomnoReportPage *page = open_page (window);
  SomnoDocument *document = page->document;

  g_assert_true (somno_window_test_shows (page, "have not been reviewed"));

  /* Signing straight after typing must include what was typed. */
  type_into (page->interpretation, "Mild.");
  sign (window, page);
  g_assert_nonnull (somno_report_get_signature (page->report));
  g_assert_cmpstr (page->report->study->interpretation, ==, "Mild.");
  g_assert_false (gtk_text_view_get_editable (page->interpretation));

  somno_document_commit (
      document, somno_edit_set_stage (somno_document_get_draft (document), 0, SOMNO_STAGE_N3));
  SOMNO_WAIT_UNTIL (somno_window_test_shows (window, "signed and locked"));
  g_assert_cmpint (somno_document_get_study (document)->status, ==, SOMNO_STUDY_SIGNED);

  amend (window, page);
  type_into (page->interpretation, " Supine.");
  sign (window, page);
  g_assert_true (somno_window_test_shows (page, "Version 2"));

  /* Leaving the page saves too. */
  amend (window, page);
  type_into (page->notes, "Left early.");
  gtk_widget_activate_action (GTK_WIDGET (window), "win.page", "s", "score");
  SOMNO_WAIT_UNTIL (g_str_equal (somno_document_get_study (document)->notes, "Left early."));
  somno_window_test_close (window);
}

static void
test_contents (void)
{
  SomnoWindow *window = somno_window_test_new ();
  SomnoReportPage *page = open_page (window);
  SomnoViewState *view = somno_document_get_view_state (page->document);
  guint n_links = 0;

  answer (window, page, "report.edit-referral", "Clinic A");
  SOMNO_WAIT_UNTIL (g_strcmp0 (page->report->referral.referrer, "Clinic A") == 0);

  type_into (page->interpretation, "AHI {ahi}.");
  answer (window, page, "report.save-template", "Plain_one");
  SOMNO_WAIT_UNTIL (page->templates->len == 1);

  answer (window, page, "win.pin", "A spindle");
  SOMNO_WAIT_UNTIL (somno_window_test_shows (page, "A spindle"));

  sign (window, page);
  somno_pages_get_links (page->pages, &n_links);
  g_assert_cmpuint (n_links, >, 0);

  gtk_widget_activate_action (GTK_WIDGET (page), "report.go-to", "(xx)", 100 * SOMNO_SECOND,
                              (gint64) 0);
  g_assert_cmpuint (somno_view_state_get_epoch (view), ==, 3);
  SOMNO_WAIT_UNTIL (!gtk_widget_get_mapped (GTK_WIDGET (page)));
  somno_window_test_close (window);
}

static void
test_closing_behind_a_lock (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  SomnoWindow *window = somno_window_test_new ();
  SomnoReportPage *page = open_page (window);
  gint64 study_id = page->report->study->id;
  GSubprocess *holder = somno_window_test_lock ();
  g_autoptr (SomnoStudy) study = NULL;

  type_into (page->interpretation, "Mild.");
  gtk_widget_activate_action (GTK_WIDGET (page), "report.reload", NULL);
  somno_window_test_paint (GTK_WIDGET (page));
  type_into (page->interpretation, " Supine.");

  g_object_add_weak_pointer (G_OBJECT (window), (gpointer *) &window);
  gtk_window_close (GTK_WINDOW (window));
  SOMNO_WAIT_UNTIL (somno_window_test_shows (window, "when everything is saved"));
  somno_window_test_paint (GTK_WIDGET (page));

  somno_window_test_unlock (holder);
  SOMNO_WAIT_UNTIL (window == NULL);
  study = somno_library_get_study (library, study_id, NULL);
  g_assert_cmpstr (study->interpretation, ==, "Mild. Supine.");
}

static void
test_failure_at_closing (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  SomnoWindow *window = somno_window_test_new ();
  SomnoReportPage *page = open_page (window);

  type_into (page->notes, "Left early.");
  g_assert_true (
      somno_library_remove_study (library, SOMNO_TEST_ACTOR, page->report->study->id, NULL));
  gtk_window_close (GTK_WINDOW (window));
  SOMNO_WAIT_UNTIL (somno_test_find_dialog (window) != NULL
                    && somno_window_test_shows (somno_test_find_dialog (window), "Was Not Saved"));
  somno_window_test_paint (GTK_WIDGET (page));
  g_assert_cmpint (gtk_text_buffer_get_char_count (gtk_text_view_get_buffer (page->notes)), ==, 11);

  gtk_window_destroy (somno_test_find_dialog (window));
  gtk_text_buffer_set_modified (gtk_text_view_get_buffer (page->notes), FALSE);
  somno_window_test_close (window);
}

int
main (int argc, char **argv)
{
  somno_window_test_init (&argc, &argv);
  g_test_add_func ("/report-page/signs-what-was-typed-and-amends-it", test_signing);
  g_test_add_func ("/report-page/takes-a-referral-a-template-and-a-pinned-page", test_contents);
  g_test_add_func ("/report-page/stays-alive-behind-another-writer-and-saves-before-closing",
                   test_closing_behind_a_lock);
  g_test_add_func ("/report-page/failed-save-keeps-the-window-open", test_failure_at_closing);
  return g_test_run ();
}
