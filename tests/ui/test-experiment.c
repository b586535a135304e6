#include "tests/support/somno-test-tables.h"
#include "tests/ui/somno-window-test.h"
#include "ui/models/somno-experiment-view.h"
#include "ui/models/somno-results-view.h"

static SomnoExperimentView *
show_view (SomnoWindow *window)
{
  GtkWidget *switcher;

  gtk_widget_activate_action (GTK_WIDGET (window), "win.page", "s", "models");
  SOMNO_WAIT_UNTIL ((switcher = somno_window_test_find (window, GTK_TYPE_STACK_SWITCHER)) != NULL);
  gtk_widget_activate_action (switcher, "models.show", "s", "experiments");
  SOMNO_WAIT_UNTIL (somno_window_test_find (window, SOMNO_TYPE_EXPERIMENT_VIEW) != NULL);

  return somno_window_test_find (window, SOMNO_TYPE_EXPERIMENT_VIEW);
}

static void
test_shows_a_chart_and_a_table (void)
{
  g_autofree char *folder = somno_test_write_tables (1);
  SomnoWindow *window = somno_window_test_new ();
  SomnoExperimentView *view = show_view (window);

  g_assert_true (somno_window_test_shows (view, "Review two studies first"));

  g_object_set (view, "folders", (const char *[]){ folder, NULL }, NULL);
  gtk_widget_activate_action (GTK_WIDGET (view), "experiment.start", NULL);
  gtk_widget_activate_action (GTK_WIDGET (view), "experiment.cancel", NULL);
  g_assert_null (somno_window_test_find (view, GTK_TYPE_PROGRESS_BAR));

  gtk_widget_activate_action (GTK_WIDGET (view), "experiment.start", NULL);
  SOMNO_WAIT_UNTIL (somno_window_test_find (view, SOMNO_TYPE_RESULTS_VIEW) != NULL);
  somno_window_test_paint (GTK_WIDGET (view));

  g_assert_true (somno_window_test_shows (view, "subjects: 6"));
  g_assert_true (somno_window_test_shows (view, "EEG + EMG"));
  g_assert_true (somno_window_test_shows (view, "100.0% (1.00)"));
  somno_window_test_close (window);
}

int
main (int argc, char **argv)
{
  somno_window_test_init (&argc, &argv);

  g_test_add_func ("/experiment/shows-a-chart-and-a-table", test_shows_a_chart_and_a_table);

  return g_test_run ();
}
