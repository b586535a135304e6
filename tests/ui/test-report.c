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

static void
sign (SomnoWindow *window, SomnoReportPage *page)
{
  guint n_before = count_versions (page);

  g_assert_true (gtk_widget_activate_action (GTK_WIDGET (page), "report.sign", NULL));
  SOMNO_WAIT_UNTIL (somno_test_find_dialog (window) != NULL);
  adw_message_dialog_response (ADW_MESSAGE_DIALOG (somno_test_find_dialog (window)), "sign");
  gtk_window_destroy (somno_test_find_dialog (window));
  SOMNO_WAIT_UNTIL (count_versions (page) == n_before + 1);
}

static void
test_signing (void)
{
  g_autofree char *path = somno_window_test_write_demo (5);
  SomnoWindow *window = somno_window_test_new ();
  SomnoDocument *document = somno_window_test_open (window, path);
  SomnoReportPage *page;

  gtk_widget_activate_action (GTK_WIDGET (window), "win.page", "s", "report");
  SOMNO_WAIT_UNTIL ((page = somno_window_test_find (window, SOMNO_TYPE_REPORT_PAGE)) != NULL
                    && page->report != NULL);
  somno_window_test_paint (GTK_WIDGET (page));
  g_assert_true (somno_window_test_shows (page, "have not been reviewed"));

  /* Signing straight after typing must include what was typed. */
  type_into (page->interpretation, "Mild.");
  sign (window, page);
  g_assert_nonnull (somno_report_get_signature (page->report));
  g_assert_cmpstr (page->report->study->interpretation, ==, "Mild.");
  g_assert_false (gtk_text_view_get_editable (page->interpretation));

  gtk_widget_activate_action (GTK_WIDGET (page), "report.amend", NULL);
  type_into (page->interpretation, " Supine.");
  SOMNO_WAIT_UNTIL (somno_report_get_signature (page->report) == NULL);
  SOMNO_WAIT_UNTIL (somno_window_test_shows (window, "a draft again"));
  sign (window, page);
  g_assert_true (somno_window_test_shows (page, "Version 2"));

  /* Leaving the page saves too. */
  gtk_widget_activate_action (GTK_WIDGET (page), "report.amend", NULL);
  type_into (page->notes, "Left early.");
  gtk_widget_activate_action (GTK_WIDGET (window), "win.page", "s", "score");
  SOMNO_WAIT_UNTIL (g_str_equal (somno_document_get_study (document)->notes, "Left early."));
  somno_window_test_close (window);
}

int
main (int argc, char **argv)
{
  somno_window_test_init (&argc, &argv);
  g_test_add_func ("/report-page/signs-what-was-typed-and-amends-it", test_signing);
  return g_test_run ();
}
