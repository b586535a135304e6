#include "tests/support/somno-test-library.h"
#include "tests/support/somno-test-scoring.h"
#include "tests/ui/somno-window-test.h"
#include "ui/compare/somno-compare-page.h"

static void
add_scorer (SomnoDocument *document, const char *stages, gboolean marks_arousal)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoScoring) scoring = somno_test_scoring_new (stages);

  somno_test_scoring_add_event (scoring, SOMNO_EVENT_AROUSAL, 40, 45);
  if (marks_arousal)
    somno_test_scoring_add_event (scoring, SOMNO_EVENT_AROUSAL, 100, 105);
  somno_library_add_scoring (library, SOMNO_TEST_ACTOR, somno_document_get_study (document)->id,
                             scoring, NULL);
}

static void
press_and_await (SomnoWindow *window, const char *keys, const char *text)
{
  somno_window_test_xdotool ("key %s", keys);
  SOMNO_WAIT_UNTIL (somno_window_test_shows (window, text));
}

/* The first of the list is the automatic scoring. */
static void
hide_automatic_scoring (GtkWidget *page)
{
  GtkMenuButton *button = somno_window_test_find (page, GTK_TYPE_MENU_BUTTON);

  gtk_menu_button_popup (button);
  gtk_check_button_set_active (somno_window_test_find (button, GTK_TYPE_CHECK_BUTTON), FALSE);
  gtk_menu_button_popdown (button);
  gtk_widget_grab_focus (page);
}

static void
test_disagreements_are_settled_into_a_reference (void)
{
  g_autofree char *path = somno_window_test_write_demo (3);
  SomnoWindow *window = somno_window_test_new ();
  SomnoDocument *document = somno_window_test_open (window, path);
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoStoredScoring) reference = NULL;
  g_autofree char *stages = NULL;
  GtkWidget *page;

  add_scorer (document, "WW1222", FALSE);
  add_scorer (document, "WW2222", TRUE);
  add_scorer (document, "WW12R2", FALSE);
  press_and_await (window, "alt+3", "Automatic scoring");
  page = somno_window_test_find (window, SOMNO_TYPE_COMPARE_PAGE);
  hide_automatic_scoring (page);
  g_assert_true (somno_window_test_shows (window, "83.3%"));

  press_and_await (window, "n", "N1 × 2, N2 × 1");
  press_and_await (window, "n", "N2 × 2, R × 1");
  press_and_await (window, "e n", "Marked by 1 of 3 scorers");
  gtk_widget_activate_action (page, "compare.show-cell", "(uu)", SOMNO_STAGE_N1, SOMNO_STAGE_N2);
  g_assert_true (somno_window_test_shows (window, "Epoch 3"));

  press_and_await (window, "Home alt+t", "3 left");
  press_and_await (window, "3 ctrl+z 2 Return Return", "Everything is settled");
  press_and_await (window, "alt+m", "Settled by");

  reference = somno_library_load_scoring (
      library, somno_document_get_study (document)->reference_id, NULL, NULL);
  stages = somno_test_scoring_spell (reference->scoring);
  g_assert_cmpstr (stages, ==, "WW2222");
  g_assert_true (somno_event_counts (somno_scoring_get_event (reference->scoring, 1)));
  g_assert_cmpint (somno_document_get_study (document)->status, ==, SOMNO_STUDY_NEW);
  somno_window_test_close (window);
}

int
main (int argc, char **argv)
{
  somno_window_test_init (&argc, &argv);
  g_test_add_func ("/compare/disagreements-are-settled-into-a-reference",
                   test_disagreements_are_settled_into_a_reference);
  return g_test_run ();
}
