#include <signal.h>

#include "core/library/somno-library-private.h"
#include "core/library/somno-location.h"
#include "core/scoring/somno-review.h"
#include "tests/support/somno-test-edf.h"
#include "tests/support/somno-test-scoring.h"
#include "tests/ui/somno-window-test.h"
#include "ui/common/somno-user-settings.h"
#include "ui/score/somno-score-page.h"
#include "ui/traces/somno-canvas.h"
#include "ui/traces/somno-panes.h"

typedef struct
{
  SomnoWindow *window;
  SomnoDocument *document;
  SomnoViewState *view_state;
  const SomnoScoring *scoring;
} Fixture;

static void
set_up (Fixture *fixture, gconstpointer data)
{
  g_autofree char *path = somno_window_test_write_demo (15);

  fixture->window = somno_window_test_new ();
  fixture->document = somno_window_test_open (fixture->window, path);
  fixture->view_state = somno_document_get_view_state (fixture->document);
  fixture->scoring = somno_document_get_scoring (fixture->document);
  somno_window_test_xdotool ("mousemove 600 20");
}

static void
tear_down (Fixture *fixture, gconstpointer data)
{
  somno_window_test_close (fixture->window);
}

static SomnoLabelState
get_state (const SomnoScoring *scoring, guint epoch)
{
  return somno_scoring_get_epoch (scoring, epoch)->state;
}

static void
test_view_state_pages (void)
{
  SomnoTime ten_pm = 22 * SOMNO_HOUR;
  g_autoptr (SomnoViewState) view =
      somno_view_state_new ((SomnoSpan){ 0, 8 * SOMNO_HOUR }, 0, ten_pm);

  g_assert_true (somno_view_state_go_to_typed (view, "02:00:10"));
  g_assert_cmpuint (somno_view_state_get_epoch (view), ==, 480);
  g_assert_cmpint (somno_view_state_get_span (view, SOMNO_PANE_LOWER).start, ==,
                   4 * SOMNO_HOUR - 45 * SOMNO_SECOND);
  somno_view_state_turn_page (view, SOMNO_PANE_LOWER, 1);
  g_assert_cmpuint (somno_view_state_get_epoch (view), ==, 484);

  somno_view_state_set_page_length (view, SOMNO_PANE_UPPER, 10 * SOMNO_SECOND);
  somno_view_state_step (view, 2);
  g_assert_cmpuint (somno_view_state_get_epoch (view), ==, 484);
  somno_view_state_step (view, 1);
  g_assert_cmpuint (somno_view_state_get_epoch (view), ==, 485);

  g_assert_false (somno_view_state_go_to_typed (view, "12:00"));
  g_assert_false (somno_view_state_go_to_typed (view, "961"));
  g_assert_false (somno_view_state_go_to_typed (view, ""));
  g_assert_true (somno_view_state_go_to_typed (view, " 960 "));
  somno_view_state_step (view, 9);
  g_assert_cmpuint (somno_view_state_get_epoch (view), ==, 959);
}

static void
test_keys_score_and_move_on (Fixture *fixture, gconstpointer data)
{
  g_autoptr (GSettings) settings = somno_user_settings_new ();
  const SomnoScoring *scoring = fixture->scoring;

  g_assert_cmpint (somno_scoring_get_stage (scoring, 1), !=, SOMNO_STAGE_N3);
  somno_window_test_xdotool ("key Return 3 r Right w");
  SOMNO_WAIT_UNTIL (somno_view_state_get_epoch (fixture->view_state) == 5);
  somno_window_test_wait_for_saving (fixture->document);
  g_assert_cmpint (get_state (scoring, 0), ==, SOMNO_LABEL_ACCEPTED);
  g_assert_cmpint (get_state (scoring, 1), ==, SOMNO_LABEL_OVERRIDDEN);
  g_assert_cmpint (somno_scoring_get_stage (scoring, 1), ==, SOMNO_STAGE_N3);
  g_assert_cmpint (somno_scoring_get_stage (scoring, 2), ==, SOMNO_STAGE_R);
  g_assert_cmpint (get_state (scoring, 3), ==, SOMNO_LABEL_PROPOSED);

  somno_window_test_xdotool ("key ctrl+z ctrl+z");
  SOMNO_WAIT_UNTIL (get_state (scoring, 2) == SOMNO_LABEL_PROPOSED);
  g_assert_cmpuint (somno_view_state_get_epoch (fixture->view_state), ==, 2);

  g_settings_set_strv (settings, "stage-keys", (const char *[]){ "w", "1", "2", "j", "r", NULL });
  somno_window_test_xdotool ("key j End");
  SOMNO_WAIT_UNTIL (somno_view_state_get_epoch (fixture->view_state) == 29);
  somno_window_test_wait_for_saving (fixture->document);
  g_assert_cmpint (somno_scoring_get_stage (scoring, 2), ==, SOMNO_STAGE_N3);
  g_settings_reset (settings, "stage-keys");
}

/* The key after the undo is meant for the epoch that the undo goes back to. */
static void
test_keys_wait_for_another_writer (Fixture *fixture, gconstpointer data)
{
  g_autoptr (SomnoLibrary) other = somno_library_open (NULL, NULL);
  g_autoptr (SomnoTransaction) writing = somno_transaction_begin (other, SOMNO_WRITING);

  somno_window_test_xdotool ("key 3 r 1 ctrl+z 2 3");
  SOMNO_WAIT_UNTIL (somno_window_test_shows (fixture->window, "Waiting for the library"));
  g_assert_cmpuint (somno_view_state_get_epoch (fixture->view_state), ==, 3);
  g_assert_cmpint (get_state (fixture->scoring, 0), ==, SOMNO_LABEL_PROPOSED);

  g_assert_true (somno_transaction_end (writing, NULL));
  SOMNO_WAIT_UNTIL (get_state (fixture->scoring, 3) != SOMNO_LABEL_PROPOSED);
  g_assert_cmpint (somno_scoring_get_stage (fixture->scoring, 0), ==, SOMNO_STAGE_N3);
  g_assert_cmpint (somno_scoring_get_stage (fixture->scoring, 1), ==, SOMNO_STAGE_R);
  g_assert_cmpint (somno_scoring_get_stage (fixture->scoring, 2), ==, SOMNO_STAGE_N2);
  g_assert_cmpint (somno_scoring_get_stage (fixture->scoring, 3), ==, SOMNO_STAGE_N3);
}

static void
test_directed_review_comes_to_an_end (Fixture *fixture, gconstpointer data)
{
  GtkWidget *page = somno_window_test_find (fixture->window, SOMNO_TYPE_SCORE_PAGE);
  guint n_decisions = 0;

  gtk_widget_activate_action (page, "score.review", "i", 1);
  for (; !somno_window_test_shows (page, "To review: 0"); n_decisions++)
    {
      g_assert_cmpuint (n_decisions, <, 30 + fixture->scoring->events->len);
      gtk_widget_activate_action (page, "score.accept", NULL);
      somno_window_test_wait_for_saving (fixture->document);
    }
  g_assert_cmpuint (n_decisions, >, 0);

  gtk_widget_activate_action (page, "score.accept-rest", NULL);
  somno_window_test_wait_for_saving (fixture->document);
  g_assert_cmpuint (somno_review_tally_epochs (fixture->scoring).n_undecided, ==, 0);
  g_assert_cmpuint (somno_review_tally_epochs (fixture->scoring).n_in_bulk, >, 0);
  gtk_widget_activate_action (page, "win.undo", NULL);
  somno_window_test_wait_for_saving (fixture->document);
  g_assert_cmpuint (somno_review_tally_epochs (fixture->scoring).n_in_bulk, ==, 0);
}

/* Along the first row, between two times on the page. */
static void
drag (Fixture *fixture, int from_s, int to_s)
{
  SomnoPanes *panes = somno_window_test_find (fixture->window, SOMNO_TYPE_PANES);
  GtkWidget *view = GTK_WIDGET (somno_panes_get_view (panes, SOMNO_PANE_UPPER));
  SomnoChart chart = somno_canvas_get_chart (view, (SomnoSpan){ 0, SOMNO_EPOCH });
  double x, y, shadow_x, shadow_y;

  gtk_widget_translate_coordinates (view, GTK_WIDGET (fixture->window), 0, 34, &x, &y);
  gtk_native_get_surface_transform (GTK_NATIVE (fixture->window), &shadow_x, &shadow_y);
  somno_window_test_xdotool ("mousemove %.0f %.0f mousedown 1",
                             x + shadow_x + somno_chart_x_at (&chart, from_s * SOMNO_SECOND),
                             y + shadow_y);
  somno_window_test_paint (view);
  somno_window_test_xdotool ("mousemove %.0f %.0f mouseup 1",
                             x + shadow_x + somno_chart_x_at (&chart, to_s * SOMNO_SECOND),
                             y + shadow_y);
}

static void
test_dragging_marks_and_resizes (Fixture *fixture, gconstpointer data)
{
  const SomnoEvent *event;
  gint64 id;

  drag (fixture, 10, 16);
  SOMNO_WAIT_UNTIL ((event = somno_document_get_selected (fixture->document)) != NULL);
  id = event->id;
  g_assert_cmpint (event->type, ==, SOMNO_EVENT_AROUSAL);
  g_assert_cmpstr (event->channel, ==, "F4-M1");
  g_assert_cmpfloat_with_epsilon (somno_time_to_s (event->span.start), 10, 0.1);

  drag (fixture, 16, 22);
  SOMNO_WAIT_UNTIL (somno_scoring_find_event (fixture->scoring, id)->span.end > 21 * SOMNO_SECOND);
  g_assert_cmpfloat_with_epsilon (
      somno_time_to_s (somno_scoring_find_event (fixture->scoring, id)->span.start), 10, 0.1);

  somno_window_test_xdotool ("key Delete");
  SOMNO_WAIT_UNTIL (somno_scoring_find_event (fixture->scoring, id) == NULL);
}

static void
test_explains_any_stage (Fixture *fixture, gconstpointer data)
{
  SomnoStage proposed = somno_scoring_get_stage (fixture->scoring, 0);
  g_autofree char *why = g_strdup_printf ("Why %s?", somno_stage_to_string (proposed));
  g_autofree char *why_not =
      g_strdup_printf ("Why not %s?", somno_stage_to_string ((proposed + 1) % SOMNO_N_STAGES));

  SOMNO_WAIT_UNTIL (somno_window_test_shows (fixture->window, why));
  g_assert_true (somno_window_test_shows (fixture->window, "own evidence"));
  somno_window_test_xdotool ("key y");
  SOMNO_WAIT_UNTIL (somno_window_test_shows (fixture->window, why_not));
}

static void
test_corrected_role_is_remembered (Fixture *fixture, gconstpointer data)
{
  g_autofree char *path = g_strdup (somno_document_get_study (fixture->document)->path);
  SomnoDocument *reopened;

  somno_document_override_channel (fixture->document, &(SomnoChannelOverride){ 0, SOMNO_ROLE_EOG });
  reopened = somno_window_test_open (fixture->window, path);
  g_assert_cmpint (somno_recording_get_channel (somno_document_get_recording (reopened), 0)->role,
                   ==, SOMNO_ROLE_EOG);
}

static gboolean
is_staged_and_at (SomnoLibrary *library, SomnoTime position)
{
  g_autoptr (SomnoStudy) study = somno_library_get_study (library, 1, NULL);
  g_autoptr (SomnoStoredScoring) stored =
      study != NULL ? somno_library_load_scoring (library, study->clinical_id, NULL, NULL) : NULL;

  return stored != NULL && somno_scoring_has_stages (stored->scoring)
         && study->position == position;
}

static void
test_decisions_survive_sigkill (void)
{
  g_autofree char *path = somno_window_test_write_demo (15);
  g_autofree char *program = somno_test_build_path ("app/somnoscore");
  g_autoptr (SomnoLibrary) library = somno_library_open (NULL, NULL);
  g_autoptr (GSubprocessLauncher) launcher = g_subprocess_launcher_new (G_SUBPROCESS_FLAGS_NONE);
  g_autoptr (GSubprocess) process = NULL;
  const SomnoScoring *scoring;
  SomnoDocument *document;
  SomnoWindow *window;

  g_subprocess_launcher_setenv (launcher, "SOMNOSCORE_LIBRARY", somno_library_get_path (library),
                                TRUE);
  g_subprocess_launcher_setenv (launcher, "XDG_CACHE_HOME", g_get_user_cache_dir (), TRUE);
  g_subprocess_launcher_unsetenv (launcher, "XDG_DATA_DIRS");
  process = g_subprocess_launcher_spawn (launcher, NULL, program, path, NULL);
  SOMNO_WAIT_UNTIL (is_staged_and_at (library, 0));
  somno_window_test_xdotool (
      "search --sync --onlyvisible --name Somnoscore mousemove 600 20 sleep 0.5 key 3 5 2");
  SOMNO_WAIT_UNTIL (is_staged_and_at (library, 3 * SOMNO_EPOCH));
  g_subprocess_send_signal (process, SIGKILL);
  g_assert_true (g_subprocess_wait (process, NULL, NULL));

  window = somno_window_test_new ();
  document = somno_window_test_open (window, path);
  scoring = somno_document_get_scoring (document);
  g_assert_cmpint (somno_scoring_get_stage (scoring, 0), ==, SOMNO_STAGE_N3);
  g_assert_cmpint (somno_scoring_get_stage (scoring, 1), ==, SOMNO_STAGE_R);
  g_assert_cmpint (somno_scoring_get_stage (scoring, 2), ==, SOMNO_STAGE_N2);
  g_assert_cmpuint (somno_view_state_get_epoch (somno_document_get_view_state (document)), ==, 3);

  gtk_widget_activate_action (GTK_WIDGET (window), "win.undo", NULL);
  somno_window_test_wait_for_saving (document);
  g_assert_cmpint (get_state (scoring, 2), ==, SOMNO_LABEL_PROPOSED);
  somno_window_test_close (window);
}

/* The first half of a night, with the record count that a recorder leaves while it runs. */
static void
test_follows_a_growing_recording (void)
{
  g_autofree char *whole_path = somno_window_test_write_demo (6);
  g_autofree char *path = somno_test_scratch_path ("growing.edf");
  SomnoWindow *window = somno_window_test_new ();
  g_autofree char *contents = NULL;
  SomnoDocument *document;
  gsize size;
  FILE *file;

  g_assert_true (g_file_get_contents (whole_path, &contents, &size, NULL));
  memcpy (contents + 236, "-1      ", 8);
  g_assert_true (g_file_set_contents (path, contents, (gssize) size / 2, NULL));
  document = somno_window_test_open (window, path);
  somno_window_test_commit (
      document, somno_edit_set_stage (somno_document_get_scoring (document), 1, SOMNO_STAGE_N3));

  file = fopen (path, "ab");
  g_assert_cmpuint (fwrite (contents + size / 2, size - size / 2, 1, file), ==, 1);
  g_assert_no_errno (fclose (file));
  SOMNO_WAIT_UNTIL (somno_scoring_get_stage (somno_document_get_scoring (document), 11)
                    != SOMNO_STAGE_UNSCORED);
  g_assert_cmpint (somno_scoring_get_stage (somno_document_get_scoring (document), 1), ==,
                   SOMNO_STAGE_N3);

  g_assert_no_errno (remove (path));
  SOMNO_WAIT_UNTIL (somno_window_test_shows (window, "No such file"));
  somno_view_state_go_to_epoch (somno_document_get_view_state (document), 8);
  somno_window_test_paint (GTK_WIDGET (window));
  somno_window_test_close (window);
}

/* One apnea in 48 minutes is 1.25 an hour, which the report rounds up. */
static void
test_side_bar_agrees_with_the_report (void)
{
  g_autofree char *path = somno_test_edf_write (
      &(SomnoTestEdf){
          .n_records = 100, .record_s = "30", .signals = { { "Aux", .n_samples = "30" } } },
      "night.edf");
  g_autofree char *stages = g_strnfill (96, '2');
  g_autoptr (SomnoScoring) night = somno_test_scoring_new (stages);
  SomnoWindow *window = somno_window_test_new ();
  SomnoDocument *document = somno_window_test_open (window, path);
  const SomnoScoring *scoring = somno_document_get_scoring (document);

  somno_test_scoring_add_event (night, SOMNO_EVENT_CENTRAL_APNEA, 60, 80);
  somno_window_test_commit (document, somno_edit_replace (scoring, night));
  g_assert_true (somno_window_test_shows (window, "1.3"));

  somno_window_test_commit (document, somno_edit_set_stage (scoring, 96, SOMNO_STAGE_N2));
  g_assert_true (somno_window_test_shows (window, "0:49 h"));

  somno_window_test_commit (
      document, somno_edit_set_mark (scoring, SOMNO_EVENT_TREATMENT_START, 24 * SOMNO_MINUTE));
  g_assert_true (somno_window_test_shows (window, "2.5"));
  g_assert_true (somno_window_test_shows (window, "AHI untreated"));
  somno_window_test_close (window);
}

static void
test_heart_lane_leaves_the_time_axis_in_view (Fixture *fixture, gconstpointer data)
{
  g_autoptr (GSettings) settings = somno_user_settings_new ();
  SomnoPanes *panes = somno_window_test_find (fixture->window, SOMNO_TYPE_PANES);

  g_settings_set_boolean (settings, "show-heart", TRUE);
  somno_window_test_paint (GTK_WIDGET (fixture->window));
  for (SomnoPane pane = 0; pane < SOMNO_N_PANES; pane++)
    {
      GtkWidget *view = GTK_WIDGET (somno_panes_get_view (panes, pane));

      g_assert_cmpint (gtk_widget_get_height (view), <=,
                       gtk_widget_get_height (gtk_widget_get_parent (view)));
    }
  g_settings_reset (settings, "show-heart");
}

static void
test_damaged_library_is_reported (void)
{
  g_autofree char *path = somno_location_get_default (NULL);
  g_autofree char *folder = g_path_get_dirname (path);
  g_autofree char *rubbish = g_strnfill (8192, 'x');
  SomnoWindow *window;

  g_assert_no_errno (g_mkdir_with_parents (folder, 0700));
  g_assert_true (g_file_set_contents (path, rubbish, -1, NULL));
  window = somno_window_test_new ();
  g_assert_true (somno_window_test_shows (window, "The Library Cannot Be Opened"));
  g_assert_true (somno_window_test_shows (window, path));
  somno_window_test_close (window);
}

int
main (int argc, char **argv)
{
  somno_window_test_init (&argc, &argv);
  g_test_add_func ("/view-state/pages", test_view_state_pages);
  g_test_add ("/score/keys-score-and-move-on", Fixture, NULL, set_up, test_keys_score_and_move_on,
              tear_down);
  g_test_add ("/score/keys-wait-for-another-writer", Fixture, NULL, set_up,
              test_keys_wait_for_another_writer, tear_down);
  g_test_add ("/score/directed-review-comes-to-an-end", Fixture, NULL, set_up,
              test_directed_review_comes_to_an_end, tear_down);
  g_test_add ("/score/dragging-marks-and-resizes", Fixture, NULL, set_up,
              test_dragging_marks_and_resizes, tear_down);
  g_test_add ("/score/explains-any-stage", Fixture, NULL, set_up, test_explains_any_stage,
              tear_down);
  g_test_add ("/score/corrected-role-is-remembered", Fixture, NULL, set_up,
              test_corrected_role_is_remembered, tear_down);
  g_test_add ("/score/heart-lane-leaves-the-time-axis-in-view", Fixture, NULL, set_up,
              test_heart_lane_leaves_the_time_axis_in_view, tear_down);
  g_test_add_func ("/score/side-bar-agrees-with-the-report", test_side_bar_agrees_with_the_report);
  g_test_add_func ("/score/decisions-survive-sigkill", test_decisions_survive_sigkill);
  g_test_add_func ("/score/follows-a-growing-recording", test_follows_a_growing_recording);
  g_test_add_func ("/window/damaged-library-is-reported", test_damaged_library_is_reported);
  return g_test_run ();
}
