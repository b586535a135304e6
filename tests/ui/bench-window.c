/* The real window at 1920x1080, on the benchmark study and on one ten times as long. */

#include <stdio.h>
#include <sys/resource.h>

#include "core/signal/somno-stats.h"
#include "tests/support/somno-bench-study.h"
#include "tests/support/somno-bench.h"
#include "tests/ui/somno-window-test.h"
#include "ui/score/somno-score-page.h"

#define N_PAGES 41

/* A frame's own work ends when the widgets have been drawn into render nodes. What follows is the
 * renderer's, which here is software and an X server without a GPU. */
typedef struct
{
  GtkWidget *page;
  SomnoViewState *view_state;
  int n_epochs;
} Paging;

static void
turn_page (gpointer data)
{
  Paging *paging = data;

  somno_view_state_step (paging->view_state, paging->n_epochs);
  somno_window_test_snapshot (paging->page);
}

static double
time_paging_ms (Paging *paging)
{
  float times_ms[N_PAGES];

  somno_view_state_go_to_epoch (paging->view_state, 200);
  for (int i = 0; i < N_PAGES; i++)
    {
      somno_window_test_paint (paging->page);
      while (g_main_context_iteration (NULL, FALSE))
        continue;
      times_ms[i] = (float) (1000 * somno_bench_time_s (turn_page, paging, 1));
    }

  return somno_median (times_ms, N_PAGES);
}

static void
report (int hours, const char *what, double value, const char *unit, const char *target)
{
  g_autofree char *row = g_strdup_printf ("Window, %d h: %s", hours, what);

  somno_bench_row (row, value, unit, hours == 8 ? target : NULL);
}

static void
measure (SomnoWindow *window, const char *path, int hours)
{
  g_autoptr (GFile) file = g_file_new_for_path (path);
  gint64 start = g_get_monotonic_time ();
  SomnoDocument *document;
  GdkFrameClock *clock;
  gint64 frame;
  struct rusage usage;
  Paging paging;

  somno_window_open_file (window, file);
  SOMNO_WAIT_UNTIL ((document = somno_window_get_document (window)) != NULL);
  clock = gtk_widget_get_frame_clock (GTK_WIDGET (window));
  frame = gdk_frame_clock_get_frame_counter (clock);
  SOMNO_WAIT_UNTIL (gdk_frame_clock_get_frame_counter (clock) > frame);
  report (hours, "from opening to the first page on screen",
          (double) (g_get_monotonic_time () - start) / 1000, "ms", "≤ 300 ms");
  SOMNO_WAIT_UNTIL (somno_scoring_has_stages (somno_document_get_scoring (document)));
  report (hours, "from opening to the proposed stages",
          (double) (g_get_monotonic_time () - start) / 1000, "ms", NULL);
  somno_window_test_wait_for_analysis (window);

  paging = (Paging){ somno_window_test_find (window, SOMNO_TYPE_SCORE_PAGE),
                     somno_document_get_view_state (document), 1 };
  report (hours, "turn a page, 30 s over 2 min with the heatmap", time_paging_ms (&paging), "ms",
          "≤ 16 ms");
  somno_view_state_set_page_length (paging.view_state, SOMNO_PANE_LOWER, 5 * SOMNO_MINUTE);
  report (hours, "turn a page, 30 s over 5 min", time_paging_ms (&paging), "ms", "≤ 16 ms");
  paging.n_epochs = 10;
  report (hours, "turn a whole 5 min page", time_paging_ms (&paging), "ms", "≤ 16 ms");

  paging.n_epochs = 15;
  report (hours, "jump to a 5 min page that was not read ahead", time_paging_ms (&paging), "ms",
          NULL);

  getrusage (RUSAGE_SELF, &usage);
  report (hours, "peak memory, through the whole analysis", (double) usage.ru_maxrss / 1024, "MB",
          "≤ 300 MB");
  gtk_widget_activate_action (GTK_WIDGET (window), "win.library", NULL);
}

int
main (void)
{
  g_autofree char *night = somno_bench_study_path (8);
  g_autofree char *long_study =
      g_getenv ("SOMNOSCORE_BENCH_LONG") != NULL ? somno_bench_study_path (80) : NULL;
  g_autofree char *library = somno_bench_cache_path ("window-library.db");
  SomnoWindow *window;

  remove (library);
  g_setenv ("SOMNOSCORE_LIBRARY", library, TRUE);
  somno_window_test_start_application ("1920x1080x24");
  window = somno_window_test_new ();
  measure (window, night, 8);
  if (long_study != NULL)
    measure (window, long_study, 80);
  somno_window_test_close (window);
  return 0;
}
