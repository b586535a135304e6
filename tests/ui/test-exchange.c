#include "core/exchange/somno-exchange.h"
#include "tests/support/somno-test-edf.h"
#include "tests/support/somno-test-scoring.h"
#include "tests/ui/somno-window-test.h"
#include "ui/exchange/somno-export-dialog.h"
#include "ui/exchange/somno-import-dialog.h"
#include "ui/exchange/somno-lab-names-window.h"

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

static AdwComboRow *
find_row (GtkWidget *widget, const char *name)
{
  AdwComboRow *found = NULL;

  if (ADW_IS_COMBO_ROW (widget)
      && g_strcmp0 (adw_preferences_row_get_title (ADW_PREFERENCES_ROW (widget)), name) == 0)
    return ADW_COMBO_ROW (widget);

  for (GtkWidget *child = gtk_widget_get_first_child (widget); child != NULL && found == NULL;
       child = gtk_widget_get_next_sibling (child))
    found = find_row (child, name);

  return found;
}

static void
answer (AdwComboRow *row, const char *title)
{
  guint position = 0;

  while (!g_str_equal (
      gtk_string_list_get_string (GTK_STRING_LIST (adw_combo_row_get_model (row)), position),
      title))
    position++;
  adw_combo_row_set_selected (row, position);
}

static void
test_names (void)
{
  g_autofree char *path =
      somno_test_write_file ("events.csv", "onset,duration,event\n0,120,N2\n20,15,<Unsure>\n", -1);
  SomnoWindow *window = somno_window_test_new ();
  SomnoDocument *document = open_study (window);
  GtkWidget *dialog;

  somno_import_dialog_present (GTK_WINDOW (window), document, path);
  dialog = find_dialog (SOMNO_TYPE_IMPORT_DIALOG);
  SOMNO_WAIT_UNTIL (somno_window_test_shows (dialog, "The indices may be too low"));
  answer (find_row (dialog, "<Unsure>"), "Mixed apnea");
  SOMNO_WAIT_UNTIL (!somno_window_test_shows (dialog, "The indices may be too low"));
  gtk_widget_activate_action (dialog, "import.accept", NULL);
  SOMNO_WAIT_UNTIL (find_dialog (SOMNO_TYPE_IMPORT_DIALOG) == NULL);

  /* It follows the note that names the file. */
  g_assert_cmpint (somno_scoring_get_event (somno_document_get_scoring (document), 1)->type, ==,
                   SOMNO_EVENT_MIXED_APNEA);

  /* The lab remembers. */
  somno_lab_names_window_present (
      GTK_WINDOW (window), somno_open_study_get_library (somno_document_get_open_study (document)));
  dialog = find_dialog (ADW_TYPE_PREFERENCES_WINDOW);
  SOMNO_WAIT_UNTIL (find_row (dialog, "<Unsure>") != NULL);
  g_assert_cmpstr (gtk_string_object_get_string (
                       adw_combo_row_get_selected_item (find_row (dialog, "<Unsure>"))),
                   ==, "Mixed apnea");
  gtk_window_destroy (GTK_WINDOW (dialog));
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
  g_test_add_func ("/exchange/an-answer-is-used-and-remembered", test_names);
  g_test_add_func ("/exchange/import-asks-for-codes-and-can-be-undone", test_import);
  g_test_add_func ("/exchange/export-writes-the-stretch-without-identity", test_export);
  return g_test_run ();
}
