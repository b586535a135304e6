#include "core/study/somno-study-type.h"
#include "tests/ui/somno-window-test.h"
#include "ui/score/somno-proposal-card.h"
#include "ui/score/somno-protocol-card.h"
#include "ui/study/somno-protocol-button.h"

static void
choose (SomnoWindow *window, SomnoDocument *document, const char *type)
{
  gtk_widget_activate_action (somno_window_test_find (window, SOMNO_TYPE_PROTOCOL_BUTTON),
                              "protocol.type", "s", type);
  somno_window_test_wait_for_saving (document);
  somno_window_test_wait_for_analysis (window);
  somno_window_test_paint (GTK_WIDGET (window));
}

static double
get_monitoring_min (SomnoDocument *document)
{
  return somno_open_study_compute_indices (somno_document_get_open_study (document), NULL)
      .periods[0]
      .monitoring_min;
}

static void
test_home_test_is_trimmed_and_not_staged (void)
{
  SomnoWindow *window = somno_window_test_new ();
  g_autofree char *path = somno_window_test_write_demo (10);
  SomnoDocument *document = somno_window_test_open (window, path);
  double before_min;

  choose (window, document, "hsat");
  g_assert_true (somno_window_test_shows (window, "Home test"));
  g_assert_null (somno_window_test_find (window, SOMNO_TYPE_PROPOSAL_CARD));

  before_min = get_monitoring_min (document);
  somno_view_state_go_to_epoch (somno_document_get_view_state (document), 4);
  gtk_widget_activate_action (somno_window_test_find (window, SOMNO_TYPE_PROTOCOL_CARD),
                              "card.mark", "b", TRUE);
  somno_window_test_wait_for_saving (document);
  g_assert_cmpfloat_with_epsilon (get_monitoring_min (document), before_min - 2, 0.01);

  somno_window_test_commit (
      document, somno_edit_leave_out (somno_document_get_draft (document),
                                      (SomnoSpan){ 5 * SOMNO_MINUTE, 8 * SOMNO_MINUTE }));
  g_assert_cmpfloat_with_epsilon (get_monitoring_min (document), before_min - 5, 0.01);

  choose (window, document, "");
  g_assert_nonnull (somno_window_test_find (window, SOMNO_TYPE_PROPOSAL_CARD));
  somno_window_test_commit (document, somno_edit_set_treatment (somno_document_get_draft (document),
                                                                SOMNO_EVENT_PRESSURE, 0, "7,5"));
  g_assert_true (somno_window_test_shows (window, "Titration"));
  somno_window_test_close (window);
}

int
main (int argc, char **argv)
{
  somno_window_test_init (&argc, &argv);
  g_test_add_func ("/study-types/home-test-is-trimmed-and-not-staged",
                   test_home_test_is_trimmed_and_not_staged);
  return g_test_run ();
}
