/* What someone without a mouse, or with a screen reader, depends on. */

#include "tests/support/somno-test-edf.h"
#include "tests/support/somno-test-library.h"
#include "tests/ui/somno-test-dialog.h"
#include "tests/ui/somno-window-test.h"
#include "ui/common/somno-shortcuts.h"
#include "ui/exchange/somno-import-dialog.h"
#include "ui/library/somno-library-page-private.h"
#include "ui/models/somno-models-page.h"
#include "ui/score/somno-score-page.h"

static void
assert_keys_differ (SomnoKeys places)
{
  g_autoptr (GHashTable) taken = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr (GArray) rows = somno_shortcuts_list (places | SOMNO_KEYS_WINDOW);

  for (guint i = 0; i < rows->len; i++)
    {
      const SomnoShortcut *row = &g_array_index (rows, SomnoShortcut, i);
      g_auto (GStrv) keys = g_strsplit (row->keys, " ", -1);

      for (char **key = keys; *key != NULL; key++)
        {
          g_assert_true (gtk_accelerator_parse (*key, NULL, NULL));
          g_assert_cmpstr (g_hash_table_lookup (taken, *key), ==, NULL);
          g_hash_table_insert (taken, g_strdup (*key), (gpointer) row->action);
        }
    }
}

static void
test_no_key_has_two_meanings_on_a_page (void)
{
  assert_keys_differ (SOMNO_KEYS_LIBRARY);
  assert_keys_differ (SOMNO_KEYS_SCORE | SOMNO_KEYS_EVENTS);
  assert_keys_differ (SOMNO_KEYS_REPORT);
  assert_keys_differ (SOMNO_KEYS_COMPARE | SOMNO_KEYS_SETTLING | SOMNO_KEYS_PAGING);
  assert_keys_differ (SOMNO_KEYS_PRACTICE | SOMNO_KEYS_EVENTS | SOMNO_KEYS_PAGING);
}

static SomnoDocument *
open_demo (SomnoWindow *window)
{
  g_autofree char *path = somno_window_test_write_demo (5);

  return somno_window_test_open (window, path);
}

static void
show_page (SomnoWindow *window, const char *name)
{
  gtk_widget_activate_action (GTK_WIDGET (window), "win.page", "s", name);
  somno_window_test_paint (GTK_WIDGET (window));
}

static GtkWindow *
await_dialog (SomnoWindow *window)
{
  SOMNO_WAIT_UNTIL (somno_test_find_dialog (window) != NULL);
  somno_window_test_paint (somno_test_find_dialog (window));
  return somno_test_find_dialog (window);
}

static void
test_undo_works_only_where_it_can_be_seen (void)
{
  SomnoWindow *window = somno_window_test_new ();
  SomnoDocument *document = open_demo (window);
  const SomnoScoring *scoring = somno_document_get_scoring (document);

  somno_window_test_commit (document, somno_edit_set_stage (scoring, 0, SOMNO_STAGE_N3));
  show_page (window, "compare");
  somno_window_test_xdotool ("mousemove 600 20 key ctrl+z alt+1");
  SOMNO_WAIT_UNTIL (somno_window_test_find (window, SOMNO_TYPE_SCORE_PAGE) != NULL);
  g_assert_cmpint (somno_scoring_get_stage (scoring, 0), ==, SOMNO_STAGE_N3);

  somno_window_test_xdotool ("key ctrl+z");
  SOMNO_WAIT_UNTIL (somno_scoring_get_stage (scoring, 0) != SOMNO_STAGE_N3);

  somno_window_test_xdotool ("key alt+5");
  SOMNO_WAIT_UNTIL (somno_window_test_find (window, SOMNO_TYPE_MODELS_PAGE) != NULL);
  somno_window_test_close (window);
}

static void
test_search_leads_to_an_event_and_back_to_the_traces (void)
{
  SomnoWindow *window = somno_window_test_new ();
  SomnoDocument *document = open_demo (window);
  const SomnoScoring *scoring = somno_document_get_scoring (document);
  g_auto (SomnoEvent) note =
      somno_event_make (SOMNO_EVENT_NOTE, (SomnoSpan){ 200 * SOMNO_SECOND, 200 * SOMNO_SECOND });

  note.text = g_strdup ("Cough");
  somno_window_test_commit (document, somno_edit_add_event (scoring, &note));
  somno_window_test_xdotool ("mousemove 600 20 key Escape Home ctrl+f c o u Return 3");
  SOMNO_WAIT_UNTIL (somno_scoring_get_stage (scoring, 6) == SOMNO_STAGE_N3);
  g_assert_cmpint (somno_scoring_get_epoch (scoring, 6)->state, ==, SOMNO_LABEL_OVERRIDDEN);
  somno_window_test_close (window);
}

static void
test_library_sorts_from_its_menu (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  SomnoWindow *window;
  SomnoLibraryPage *page;

  somno_stored_scoring_free (somno_test_library_add (library, "Patient A", "W222"));
  somno_stored_scoring_free (somno_test_library_add (library, "Patient B", "2222"));
  somno_stored_scoring_free (somno_test_library_add (library, "Patient C", "WW22"));
  window = somno_window_test_new ();
  SOMNO_WAIT_UNTIL (somno_window_test_shows (window, "3 studies"));
  page = somno_window_test_find (window, SOMNO_TYPE_LIBRARY_PAGE);

  somno_window_test_xdotool ("key Tab Tab Tab Tab Return");
  SOMNO_WAIT_UNTIL (somno_window_test_shows (window, "Sort By"));
  somno_window_test_xdotool ("key Return");
  SOMNO_WAIT_UNTIL (
      somno_window_test_shows (somno_window_test_find (window, GTK_TYPE_POPOVER), "Efficiency"));

  /* The efficiency is the eleventh item. */
  somno_window_test_xdotool ("key Down Down Down Down Down Down Down Down Down Down Down Return");
  SOMNO_WAIT_UNTIL (strstr (somno_study_table_get_selected (page->table)->title, "Patient B")
                    != NULL);
  g_assert_true (gtk_widget_get_mapped (gtk_root_get_focus (GTK_ROOT (window))));
  somno_window_test_close (window);
}

static gboolean
has_name (GtkWidget *widget)
{
  GtkAccessible *accessible = GTK_ACCESSIBLE (widget);

  return gtk_test_accessible_has_property (accessible, GTK_ACCESSIBLE_PROPERTY_LABEL)
         || gtk_test_accessible_has_relation (accessible, GTK_ACCESSIBLE_RELATION_LABELLED_BY)
         || ((GTK_IS_BUTTON (widget) || GTK_IS_MENU_BUTTON (widget))
             && somno_window_test_find (widget, GTK_TYPE_LABEL) != NULL);
}

/* What lies inside a control, or in libadwaita's window buttons and rows, is GTK's to name. */
static void
assert_named (gpointer widget)
{
  gboolean is_control =
      GTK_IS_BUTTON (widget) || GTK_IS_MENU_BUTTON (widget) || GTK_IS_CHECK_BUTTON (widget)
      || ADW_IS_SPLIT_BUTTON (widget) || GTK_IS_DROP_DOWN (widget) || GTK_IS_SWITCH (widget)
      || GTK_IS_EDITABLE (widget) || GTK_IS_TEXT_VIEW (widget) || GTK_IS_DRAWING_AREA (widget);

  if (!gtk_widget_get_mapped (widget) || GTK_IS_WINDOW_CONTROLS (widget)
      || ADW_IS_ENTRY_ROW (widget))
    return;

  if (is_control && !has_name (widget))
    {
      g_test_message ("A %s in a %s has no name", G_OBJECT_TYPE_NAME (widget),
                      G_OBJECT_TYPE_NAME (gtk_widget_get_parent (widget)));
      g_test_fail ();
    }

  for (GtkWidget *child = gtk_widget_get_first_child (widget); child != NULL && !is_control;
       child = gtk_widget_get_next_sibling (child))
    assert_named (child);
}

static void
assert_dialog_named (SomnoWindow *window, const char *action)
{
  GtkWidget *focus = gtk_root_get_focus (GTK_ROOT (window));

  g_assert_true (gtk_widget_activate_action (focus, action, NULL));
  assert_named (await_dialog (window));
  gtk_window_destroy (somno_test_find_dialog (window));
}

static void
test_every_control_has_a_name (void)
{
  static const char *const score_dialogs[] = { "score.add-event", "score.edit-montage",
                                               "win.export", "win.preferences" };
  static const char *const model_views[] = { "list", "learn", "layers", "experiments" };
  SomnoWindow *window = somno_window_test_new ();
  SomnoDocument *document = open_demo (window);

  somno_window_test_commit (
      document, somno_edit_set_stage (somno_document_get_scoring (document), 0, SOMNO_STAGE_N3));
  assert_named (window);
  for (guint i = 0; i < G_N_ELEMENTS (score_dialogs); i++)
    assert_dialog_named (window, score_dialogs[i]);

  show_page (window, "report");
  assert_named (window);
  assert_dialog_named (window, "report.edit-patient");
  assert_dialog_named (window, "report.edit-letterhead");
  show_page (window, "compare");
  assert_named (window);
  show_page (window, "practice");
  assert_named (window);
  show_page (window, "library");
  SOMNO_WAIT_UNTIL (somno_window_test_shows (window, "1 study"));
  assert_named (window);

  show_page (window, "models");
  for (guint i = 0; i < G_N_ELEMENTS (model_views); i++)
    {
      gtk_widget_activate_action (somno_window_test_find (window, SOMNO_TYPE_MODELS_PAGE),
                                  "models.show", "s", model_views[i]);
      assert_named (window);
    }
  somno_window_test_close (window);
}

static void
test_help_lists_the_keys_of_the_page (void)
{
  SomnoWindow *window = somno_window_test_new ();
  GtkWindow *help;

  show_page (window, "practice");
  gtk_widget_activate_action (GTK_WIDGET (window), "win.shortcuts", NULL);
  help = await_dialog (window);
  g_assert_true (somno_window_test_shows (help, "Hand in the exam"));
  g_assert_true (somno_window_test_shows (help, "Open a recording"));
  g_assert_false (somno_window_test_shows (help, "Accept the rest"));
  gtk_window_destroy (help);
  somno_window_test_close (window);
}

static void
test_enter_imports_what_is_previewed (void)
{
  g_autofree char *path =
      somno_test_write_file ("other.stages.csv", "epoch,onset_s,stage\n1,0,R\n", -1);
  SomnoWindow *window = somno_window_test_new ();
  SomnoDocument *document = open_demo (window);
  GtkWindow *dialog;

  somno_import_dialog_present (GTK_WINDOW (window), document, path);
  dialog = await_dialog (window);
  SOMNO_WAIT_UNTIL (somno_window_test_shows (dialog, "Stage R"));
  somno_window_test_xdotool ("mousemove 300 20 key Return");
  SOMNO_WAIT_UNTIL (somno_test_find_dialog (window) == NULL);
  somno_window_test_wait_for_saving (document);
  g_assert_cmpint (somno_scoring_get_stage (somno_document_get_scoring (document), 0), ==,
                   SOMNO_STAGE_R);
  somno_window_test_close (window);
}

int
main (int argc, char **argv)
{
  somno_window_test_init (&argc, &argv);
  g_setenv ("GTK_A11Y", "test", TRUE);

  g_test_add_func ("/keyboard/no-key-has-two-meanings-on-a-page",
                   test_no_key_has_two_meanings_on_a_page);
  g_test_add_func ("/keyboard/undo-works-only-where-it-can-be-seen",
                   test_undo_works_only_where_it_can_be_seen);
  g_test_add_func ("/keyboard/search-leads-to-an-event-and-back-to-the-traces",
                   test_search_leads_to_an_event_and_back_to_the_traces);
  g_test_add_func ("/keyboard/enter-imports-what-is-previewed",
                   test_enter_imports_what_is_previewed);
  g_test_add_func ("/keyboard/help-lists-the-keys-of-the-page",
                   test_help_lists_the_keys_of_the_page);
  g_test_add_func ("/keyboard/every-control-has-a-name", test_every_control_has_a_name);

  /* Last: without a window manager, the keyboard does not come back from a menu. */
  g_test_add_func ("/keyboard/library-sorts-from-its-menu", test_library_sorts_from_its_menu);
  return g_test_run ();
}
