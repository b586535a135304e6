#include "tests/support/somno-test-signal.h"
#include "tests/ui/somno-window-test.h"
#include "ui/score/somno-heart-lane.h"
#include "ui/score/somno-heart-summary.h"
#include "ui/traces/somno-canvas.h"

/* Ten minutes of ECG alone, at 75 beats a minute. */
static SomnoDocument *
open_ecg (SomnoWindow *window)
{
  g_auto (SomnoTestSignal) ecg = somno_test_signal_make ("ECG", "uV", 128, 600, 5);
  g_autoptr (SomnoRecording) recording = NULL;

  for (guint beat = 0; beat < 750; beat++)
    somno_test_signal_add_beat (&ecg, 0.4 + 0.8 * beat, 900);

  recording = somno_test_signals_record (&ecg, 1);
  return somno_window_test_open (window, somno_recording_get_path (recording));
}

static const SomnoMinute *
get_minute (SomnoDocument *document, guint index)
{
  return somno_scoring_get_minute (somno_document_get_scoring (document), index);
}

static void
click_minute (SomnoWindow *window, SomnoDocument *document, guint index)
{
  GtkWidget *lane = somno_window_test_find (window, SOMNO_TYPE_HEART_LANE);
  SomnoChart chart = somno_canvas_get_chart (
      lane, somno_view_state_get_span (somno_document_get_view_state (document), SOMNO_PANE_LOWER));
  double x = somno_chart_x_at (&chart, index * SOMNO_MINUTE + 10 * SOMNO_SECOND), y = 10;
  double left, top;

  gtk_widget_translate_coordinates (lane, GTK_WIDGET (window), x, y, &x, &y);
  gtk_native_get_surface_transform (GTK_NATIVE (window), &left, &top);
  somno_window_test_xdotool ("mousemove %.0f %.0f click 1", left + x, top + y);
}

static void
test_click_offers_to_change_that_minute (void)
{
  SomnoWindow *window = somno_window_test_new ();
  SomnoDocument *document = open_ecg (window);
  GtkWidget *menu;

  somno_window_test_paint (GTK_WIDGET (window));
  click_minute (window, document, 1);
  SOMNO_WAIT_UNTIL ((menu = somno_window_test_find (window, GTK_TYPE_POPOVER_MENU)) != NULL);
  g_assert_true (somno_window_test_shows (menu, "Change to Apnea"));
  gtk_widget_activate_action (menu, "score.minute", "b", TRUE);
  somno_window_test_wait_for_saving (document);

  g_assert_cmpint (get_minute (document, 1)->apnea, ==, 1);
  g_assert_cmpint (get_minute (document, 1)->state, ==, SOMNO_LABEL_OVERRIDDEN);
  g_assert_cmpint (get_minute (document, 0)->state, ==, SOMNO_LABEL_PROPOSED);
  somno_window_test_close (window);
}

static void
test_keys_accept_and_override_minutes (void)
{
  SomnoWindow *window = somno_window_test_new ();
  SomnoDocument *document = open_ecg (window);

  somno_window_test_paint (GTK_WIDGET (window));
  somno_window_test_xdotool ("mousemove 600 20 key j shift+j");
  SOMNO_WAIT_UNTIL (get_minute (document, 1)->state == SOMNO_LABEL_OVERRIDDEN);

  g_assert_cmpint (get_minute (document, 0)->state, ==, SOMNO_LABEL_ACCEPTED);
  g_assert_cmpint (get_minute (document, 0)->apnea, ==, 0);
  g_assert_cmpint (get_minute (document, 1)->apnea, ==, 1);
  somno_window_test_close (window);
}

static void
test_summary_shows_the_rate (void)
{
  SomnoWindow *window = somno_window_test_new ();
  GtkWidget *summary = somno_heart_summary_new (open_ecg (window));
  GtkWindow *holder = g_object_new (GTK_TYPE_WINDOW, "child", summary, NULL);

  gtk_window_present (holder);
  SOMNO_WAIT_UNTIL (somno_window_test_shows (summary, "75–75"));
  g_assert_true (somno_window_test_shows (summary, "From ECG, readable for 100% of the night"));

  gtk_window_destroy (holder);
  somno_window_test_close (window);
}

int
main (int argc, char **argv)
{
  somno_window_test_init (&argc, &argv);
  g_test_add_func ("/heart/keys-accept-and-override-minutes",
                   test_keys_accept_and_override_minutes);
  g_test_add_func ("/heart/summary-shows-the-rate", test_summary_shows_the_rate);

  /* Last: without a window manager, the keyboard does not come back from a menu. */
  g_test_add_func ("/heart/click-offers-to-change-that-minute",
                   test_click_offers_to_change_that_minute);
  return g_test_run ();
}
