#include "core/exchange/somno-exchange.h"
#include "tests/support/somno-test-edf.h"
#include "tests/support/somno-test-scoring.h"
#include "tests/ui/somno-window-test.h"
#include "ui/exchange/somno-export-dialog.h"
#include "ui/exchange/somno-import-dialog.h"

static GtkWidget *
find_dialog (GType type)
{
  g_autoptr (GList) windows = gtk_window_list_toplevels ();

  for (GList *window = windows; window != NULL; window = window->next)
    if (G_OBJECT_TYPE (window->data) == type)
      return window->data;

  return NULL;
}

static void
choose (GtkWidget *dialog, const char *row, guint position)
{
  adw_combo_row_set_selected (
      ADW_COMBO_ROW (gtk_widget_get_template_child (dialog, G_OBJECT_TYPE (dialog), row)),
      position);
}

static void
assert_stages (const SomnoScoring *scoring, const char *expected)
{
  g_autofree char *stages = somno_test_scoring_spell (scoring);

  g_assert_cmpstr (stages, ==, expected);
}

/* Two minutes of a channel that no analysis has a use for. */
static SomnoDocument *
open_study (SomnoWindow *window)
{
  g_autofree char *path = somno_test_edf_write (
      &(SomnoTestEdf){
          .record_s = "30", .patient = "Patient A", .signals = { { "Aux", .n_samples = "300" } } },
      "night.edf");

  return somno_window_test_open (window, path);
}

static GtkWidget *
preview_numbers (SomnoWindow *window, SomnoDocument *document)
{
  g_autofree char *path = somno_test_write_file ("<b>&.txt", "0\n1\n5\n5\n5\n5\n", -1);
  GtkWidget *dialog;

  somno_import_dialog_present (GTK_WINDOW (window), document, path);
  dialog = find_dialog (SOMNO_TYPE_IMPORT_DIALOG);
  SOMNO_WAIT_UNTIL (somno_window_test_shows (dialog, "stages as numbers"));
  choose (dialog, "codes", 1);
  SOMNO_WAIT_UNTIL (somno_window_test_shows (dialog, "do not explain"));
  choose (dialog, "codes", 3);
  SOMNO_WAIT_UNTIL (somno_window_test_shows (dialog, "Stage R"));
  g_assert_true (somno_window_test_shows (dialog, "which lasts 00:02:00"));
  return dialog;
}

static void
test_import (void)
{
  SomnoWindow *window = somno_window_test_new ();
  SomnoDocument *document = open_study (window);
  GtkWidget *dialog = preview_numbers (window, document);

  gtk_widget_activate_action (dialog, "import.accept", NULL);
  somno_window_test_wait_for_saving (document);
  assert_stages (somno_document_get_scoring (document), "W1RRRR");
  somno_document_step (document, SOMNO_LOG_UNDO);
  somno_window_test_wait_for_saving (document);
  g_assert_false (somno_scoring_has_stages (somno_document_get_scoring (document)));

  dialog = preview_numbers (window, document);
  choose (dialog, "destination", 2);
  gtk_widget_activate_action (dialog, "import.accept", NULL);
  somno_window_test_wait_for_saving (document);
  g_assert_cmpint (somno_document_get_study (document)->reference_id, !=, 0);
  g_assert_false (somno_scoring_has_stages (somno_document_get_scoring (document)));

  somno_window_test_close (window);
}

static void
test_export (void)
{
  SomnoWindow *window = somno_window_test_new ();
  SomnoDocument *document = open_study (window);
  g_autofree char *typed = somno_test_scratch_path ("lesson");
  g_autofree char *path = somno_test_scratch_path ("lesson.edf");
  g_autoptr (SomnoRecording) excerpt = NULL;
  g_autoptr (SomnoScoring) scoring = NULL;
  GtkWidget *dialog;

  somno_window_test_commit (
      document, somno_edit_set_stage (somno_document_get_scoring (document), 2, SOMNO_STAGE_N2));
  somno_export_dialog_present (GTK_WINDOW (window), document,
                               (SomnoSpan){ SOMNO_EPOCH, 3 * SOMNO_EPOCH });
  dialog = find_dialog (SOMNO_TYPE_EXPORT_DIALOG);
  choose (dialog, "format", 5);
  gtk_widget_activate_action (dialog, "export.save", "^ay", typed);
  SOMNO_WAIT_UNTIL (find_dialog (SOMNO_TYPE_EXPORT_DIALOG) == NULL);

  excerpt = somno_recording_open (path, NULL);
  scoring = somno_scoring_read (path, NULL, NULL, NULL);
  g_assert_null (somno_recording_get_patient (excerpt)->name);
  assert_stages (scoring, "?2");

  somno_window_test_close (window);
}

int
main (int argc, char **argv)
{
  somno_window_test_init (&argc, &argv);
  g_test_add_func ("/exchange/import-asks-for-codes-and-can-be-undone", test_import);
  g_test_add_func ("/exchange/export-writes-the-stretch-without-identity", test_export);
  return g_test_run ();
}
