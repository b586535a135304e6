#include <glib/gstdio.h>

#include "core/library/somno-library-private.h"
#include "tests/support/somno-test-library.h"
#include "tests/ui/somno-test-dialog.h"
#include "tests/ui/somno-window-test.h"
#include "ui/library/somno-library-page-private.h"

static SomnoLibraryPage *
find_page (SomnoWindow *window)
{
  SOMNO_WAIT_UNTIL (somno_window_test_find (window, SOMNO_TYPE_LIBRARY_PAGE) != NULL);
  return somno_window_test_find (window, SOMNO_TYPE_LIBRARY_PAGE);
}

static void
activate (gpointer widget, const char *action)
{
  g_assert_true (gtk_widget_activate_action (widget, action, NULL));
}

static void
add_study (SomnoLibrary *library, const char *patient)
{
  somno_stored_scoring_free (somno_test_library_add (library, patient, "W222"));
}

static void
test_adding (void)
{
  g_autoptr (SomnoRecording) first = somno_test_recording_new ("a.edf", "Patient A", 4);
  g_autoptr (SomnoRecording) last = somno_test_recording_new ("c.edf", "Patient C", 4);
  g_autofree char *bad = somno_test_scratch_path ("b.edf");
  g_autofree char *folder = g_path_get_dirname (bad);
  SomnoWindow *window = somno_window_test_new ();
  SomnoLibraryPage *page = find_page (window);

  SOMNO_WAIT_UNTIL (somno_window_test_shows (page, "Try the Demo Night"));
  g_assert_true (g_file_set_contents (bad, "not a recording", -1, NULL));
  somno_intake_bar_add (page->intake,
                        (const char *[]){ somno_recording_get_path (last), folder, NULL });

  SOMNO_WAIT_UNTIL (somno_test_find_dialog (window) != NULL
                    && somno_window_test_shows (page, "2 studies"));
  SOMNO_WAIT_UNTIL (somno_window_test_shows (somno_test_find_dialog (window), "b.edf"));
  g_assert_true (
      somno_window_test_shows (somno_test_find_dialog (window), "1 recording was in the library"));
  gtk_window_destroy (somno_test_find_dialog (window));
  somno_window_test_close (window);
}

static void
test_finding_and_removing (void)
{
  g_autoptr (SomnoLibrary) other_program = somno_test_library_open ();
  SomnoWindow *window = somno_window_test_new ();
  SomnoLibraryPage *page = find_page (window);
  g_autofree char *path = NULL;

  add_study (other_program, "Patient Alpha");
  add_study (other_program, "Patient Beta");
  SOMNO_WAIT_UNTIL (somno_window_test_shows (page, "2 studies"));

  gtk_editable_set_text (GTK_EDITABLE (page->search), "ALPH");
  SOMNO_WAIT_UNTIL (somno_window_test_shows (page, "1 of 2 studies"));
  path = g_strdup (somno_study_table_get_selected (page->table)->study->path);

  activate (page, "library.nights");
  SOMNO_WAIT_UNTIL (somno_test_find_dialog (window) != NULL
                    && somno_window_test_shows (somno_test_find_dialog (window), "75.0%"));
  gtk_window_destroy (somno_test_find_dialog (window));

  activate (page, "library.remove");
  adw_message_dialog_response (ADW_MESSAGE_DIALOG (somno_test_find_dialog (window)), "confirm");
  SOMNO_WAIT_UNTIL (somno_window_test_shows (page, "0 of 1 study"));
  g_assert_true (g_file_test (path, G_FILE_TEST_EXISTS));
  somno_window_test_close (window);
}

static void
test_patient_and_missing_recording (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  SomnoWindow *window = somno_window_test_new ();
  SomnoLibraryPage *page = find_page (window);
  GtkWindow *dialog;

  add_study (library, "Patient A");
  SOMNO_WAIT_UNTIL (somno_window_test_shows (page, "1 study"));
  activate (page, "library.edit-patient");
  dialog = somno_test_find_dialog (window);
  SOMNO_WAIT_UNTIL (somno_window_test_find (dialog, ADW_TYPE_ENTRY_ROW) != NULL);
  gtk_editable_set_text (somno_window_test_find (dialog, ADW_TYPE_ENTRY_ROW), " <b>B</b> & C ");
  activate (dialog, "patient.save");
  SOMNO_WAIT_UNTIL (
      g_str_equal (somno_study_table_get_selected (page->table)->title, "<b>B</b> & C"));

  g_assert_no_errno (g_unlink (somno_study_table_get_selected (page->table)->study->path));
  activate (page, "library.open");
  SOMNO_WAIT_UNTIL (somno_window_test_shows (somno_test_find_dialog (window), "has been moved"));
  gtk_window_destroy (somno_test_find_dialog (window));
  somno_window_test_close (window);
}

static void
test_alive_behind_a_lock (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  SomnoWindow *window = somno_window_test_new ();
  SomnoLibraryPage *page = find_page (window);
  GSubprocess *holder;

  add_study (library, "Patient Alpha");
  add_study (library, "Patient Beta");
  SOMNO_WAIT_UNTIL (somno_window_test_shows (page, "2 studies"));

  holder = somno_window_test_lock ();
  activate (page, "library.remove");
  adw_message_dialog_response (ADW_MESSAGE_DIALOG (somno_test_find_dialog (window)), "confirm");
  somno_library_page_refresh (page);
  gtk_editable_set_text (GTK_EDITABLE (page->search), "ALPH");
  SOMNO_WAIT_UNTIL (somno_window_test_shows (page, "1 of 2 studies"));
  somno_window_test_paint (GTK_WIDGET (page));

  somno_window_test_unlock (holder);
  gtk_editable_set_text (GTK_EDITABLE (page->search), "");
  SOMNO_WAIT_UNTIL (somno_window_test_shows (page, "1 study"));
  somno_window_test_close (window);
}

static void
test_drawing_thread_is_barred (void)
{
  SomnoWindow *window = somno_window_test_new ();
  SomnoLibrary *library = find_page (window)->library;

  g_test_expect_message (G_LOG_DOMAIN, G_LOG_LEVEL_CRITICAL, "*must not wait*");
  g_free (somno_library_get_setting (library, "paper", NULL));
  g_test_assert_expected_messages ();
  somno_window_test_close (window);
}

static void
test_unreadable_setting (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  SomnoWindow *window = somno_window_test_new ();
  g_autoptr (SomnoTransaction) transaction = NULL;

  activate (window, "win.preferences");
  SOMNO_WAIT_UNTIL (somno_window_test_shows (somno_test_find_dialog (window), "1A"));
  gtk_window_destroy (somno_test_find_dialog (window));

  transaction = somno_transaction_begin (library, SOMNO_WRITING);
  somno_sql_run_script (transaction, "DROP TABLE settings");
  g_assert_true (somno_transaction_end (transaction, NULL));

  activate (window, "win.preferences");
  SOMNO_WAIT_UNTIL (somno_window_test_shows (somno_test_find_dialog (window), "library.db"));
  g_assert_false (somno_window_test_shows (somno_test_find_dialog (window), "1A"));
  gtk_window_destroy (somno_test_find_dialog (window));
  somno_window_test_close (window);
}

int
main (int argc, char **argv)
{
  somno_window_test_init (&argc, &argv);
  g_test_add_func ("/library-page/adding-goes-past-a-bad-file", test_adding);
  g_test_add_func ("/library-page/follows-others-searches-and-removes", test_finding_and_removing);
  g_test_add_func ("/library-page/edits-a-patient-and-notices-a-missing-recording",
                   test_patient_and_missing_recording);
  g_test_add_func ("/library-page/stays-alive-behind-another-writer", test_alive_behind_a_lock);
  g_test_add_func ("/preferences/unreadable-rule-is-not-shown-as-the-default",
                   test_unreadable_setting);
  g_test_add_func ("/window/store-call-on-the-drawing-thread-is-critical",
                   test_drawing_thread_is_barred);
  return g_test_run ();
}
