/* The second pass on the Score page, by real keys and a real pointer. */

#include "core/recording/somno-video.h"
#include "core/scoring/somno-custom-type.h"
#include "tests/ui/somno-test-dialog.h"
#include "tests/ui/somno-window-test.h"
#include "ui/score/somno-video-view.h"
#include "ui/traces/somno-canvas.h"
#include "ui/traces/somno-panes.h"

#define S SOMNO_SECOND

typedef struct
{
  char *path;
  SomnoWindow *window;
  SomnoDocument *document;
  SomnoViewState *view_state;
  const SomnoScoring *scoring;
} Fixture;

static void
open_night (Fixture *fixture)
{
  fixture->document = somno_window_test_open (fixture->window, fixture->path);
  fixture->view_state = somno_document_get_view_state (fixture->document);
  fixture->scoring = somno_document_get_scoring (fixture->document);
  somno_window_test_xdotool ("mousemove 600 20");
}

static void
set_up (Fixture *fixture, gconstpointer data)
{
  fixture->path = somno_window_test_write_demo (15);
  fixture->window = somno_window_test_new ();
  open_night (fixture);
}

static void
tear_down (Fixture *fixture, gconstpointer data)
{
  somno_window_test_close (fixture->window);
  g_free (fixture->path);
}

/* To @time on @pane, or with a negative one to the names; @share of the way down. */
static void
point (Fixture *fixture, SomnoPane pane, SomnoTime time, double share, const char *then)
{
  GtkWidget *view = GTK_WIDGET (
      somno_panes_get_view (somno_window_test_find (fixture->window, SOMNO_TYPE_PANES), pane));
  SomnoChart chart =
      somno_canvas_get_chart (view, somno_view_state_get_span (fixture->view_state, pane));
  double x, y, shadow_x, shadow_y;

  gtk_widget_translate_coordinates (view, GTK_WIDGET (fixture->window),
                                    time < 0 ? 60 : somno_chart_x_at (&chart, time),
                                    share * chart.height, &x, &y);
  gtk_native_get_surface_transform (GTK_NATIVE (fixture->window), &shadow_x, &shadow_y);
  somno_window_test_xdotool ("mousemove %.0f %.0f %s", x + shadow_x, y + shadow_y, then);
  somno_window_test_paint (view);
}

static void
test_key_marks_and_drag_moves_unselected (Fixture *fixture, gconstpointer data)
{
  guint n_events = fixture->scoring->events->len;
  const SomnoEvent *event;
  gint64 id;

  somno_window_test_xdotool ("key a");
  SOMNO_WAIT_UNTIL ((event = somno_document_get_selected (fixture->document)) != NULL);
  id = event->id;
  g_assert_cmpint (event->type, ==, SOMNO_EVENT_AROUSAL);
  g_assert_cmpint (event->span.start, ==, 12 * S);

  somno_view_state_unselect (fixture->view_state);
  somno_window_test_paint (GTK_WIDGET (fixture->window));
  point (fixture, SOMNO_PANE_UPPER, 15 * S, 0.15, "mousedown 1");
  point (fixture, SOMNO_PANE_UPPER, 20 * S, 0.15, "mouseup 1");
  SOMNO_WAIT_UNTIL (somno_scoring_find_event (fixture->scoring, id)->span.start > 16 * S);
  g_assert_cmpuint (fixture->scoring->events->len, ==, n_events + 1);
}

static void
test_range_and_ruler_by_keys (Fixture *fixture, gconstpointer data)
{
  somno_window_test_xdotool ("key shift+Down shift+Down 3");
  SOMNO_WAIT_UNTIL (somno_scoring_get_stage (fixture->scoring, 2) == SOMNO_STAGE_N3);
  g_assert_cmpint (somno_scoring_get_stage (fixture->scoring, 0), ==, SOMNO_STAGE_N3);
  g_assert_cmpint (somno_scoring_get_epoch (fixture->scoring, 3)->state, ==, SOMNO_LABEL_PROPOSED);

  /* One second, two steps longer, and a second stretch as long after it. */
  somno_window_test_xdotool ("key alt+Down shift+Right shift+Right i alt+Right");
  SOMNO_WAIT_UNTIL (somno_window_test_shows (fixture->window, "Measured in this epoch: 3.0 s"));
  g_assert_true (somno_window_test_shows (fixture->window, "Ruler on F4-M1"));
}

static void
test_montage_and_types_stay (Fixture *fixture, gconstpointer data)
{
  GArray *types = somno_document_get_custom_types (fixture->document);
  const SomnoTrace *last_upper = NULL;
  const SomnoEvent *event;
  GArray *montage;

  somno_custom_types_add (types, &(SomnoCustomType){ "Bruxism", SOMNO_HUE_GREEN, 'z' }, NULL);
  somno_document_set_custom_types (fixture->document, types);
  point (fixture, SOMNO_PANE_UPPER, -1, 0.15, "mousedown 1");
  point (fixture, SOMNO_PANE_UPPER, -1, 0.95, "mouseup 1");
  SOMNO_WAIT_UNTIL (
      g_str_equal (g_array_index (somno_document_get_montage (fixture->document), SomnoTrace, 0)
                       .derivation.label,
                   "C4-M1"));

  open_night (fixture);
  montage = somno_document_get_montage (fixture->document);
  for (guint i = 0; i < montage->len; i++)
    if (g_array_index (montage, SomnoTrace, i).visible
        && g_array_index (montage, SomnoTrace, i).pane == SOMNO_PANE_UPPER)
      last_upper = &g_array_index (montage, SomnoTrace, i);
  g_assert_nonnull (last_upper);
  g_assert_cmpstr (last_upper->derivation.label, ==, "F4-M1");

  somno_window_test_xdotool ("key z");
  SOMNO_WAIT_UNTIL ((event = somno_document_get_selected (fixture->document)) != NULL);
  g_assert_cmpstr (somno_event_get_title (event), ==, "Bruxism");
}

static void
test_finishing_hands_the_study_over (Fixture *fixture, gconstpointer data)
{
  somno_window_test_xdotool ("key b End shift+b ctrl+Return");
  SOMNO_WAIT_UNTIL (
      somno_review_session_get_checklist (somno_document_get_review (fixture->document)).n_undecided
      == 0);
  somno_window_test_xdotool ("key ctrl+shift+Return");
  SOMNO_WAIT_UNTIL (somno_window_test_shows (fixture->window, "Handed to the Clinician"));
}

/* A clip of 20 s that starts 28 s into the night. */
static void
test_video_plays_in_step (Fixture *fixture, gconstpointer data)
{
  g_autofree char *clip = somno_test_scratch_path ("night.ogv");
  g_autofree char *sink = g_strconcat ("location=", clip, NULL);
  const char *command[] = { "gst-launch-1.0",
                            "-q",
                            "videotestsrc",
                            "num-buffers=100",
                            "!",
                            "video/x-raw,width=64,height=48,framerate=5/1",
                            "!",
                            "theoraenc",
                            "!",
                            "oggmux",
                            "!",
                            "filesink",
                            sink,
                            NULL };
  GtkMediaStream *stream;
  SomnoVideoView *view;

  g_assert_true (g_spawn_sync (NULL, (char **) command, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, NULL,
                               NULL, NULL, NULL));
  open_night (fixture);
  somno_window_test_xdotool ("key shift+v");
  SOMNO_WAIT_UNTIL (somno_window_test_shows (fixture->window, "Found beside the recording"));
  view = somno_window_test_find (fixture->window, SOMNO_TYPE_VIDEO_VIEW);
  gtk_spin_button_set_value (somno_window_test_find (view, GTK_TYPE_SPIN_BUTTON), 28);
  g_assert_true (somno_window_test_shows (view, "No video covers this time"));

  somno_video_view_go_to (view, 29 * S);
  stream = GTK_MEDIA_STREAM (
      gtk_picture_get_paintable (somno_window_test_find (view, GTK_TYPE_PICTURE)));
  SOMNO_WAIT_UNTIL (gtk_media_stream_is_prepared (stream) && !gtk_media_stream_is_seeking (stream));
  somno_video_view_toggle_playing (view);
  SOMNO_WAIT_UNTIL (somno_view_state_get_epoch (fixture->view_state) == 1);
  g_assert_cmpint (somno_view_state_get_cursor (fixture->view_state), ==,
                   28 * S + gtk_media_stream_get_timestamp (stream));

  /* The button after the list of files moves the picture to a window, which goes with the study. */
  g_signal_emit_by_name (
      gtk_widget_get_next_sibling (somno_window_test_find (view, GTK_TYPE_DROP_DOWN)), "clicked");
  SOMNO_WAIT_UNTIL (somno_test_find_dialog (fixture->window) != NULL);
  g_assert_true (gtk_picture_get_paintable (
                     GTK_PICTURE (gtk_window_get_child (somno_test_find_dialog (fixture->window))))
                 == GDK_PAINTABLE (stream));

  open_night (fixture);
  g_assert_null (somno_test_find_dialog (fixture->window));
  g_assert_cmpint (
      g_array_index (somno_document_get_videos (fixture->document, NULL), SomnoVideo, 0).offset, ==,
      28 * S);
}

#define ADD(name, test) g_test_add ("/review/" name, Fixture, NULL, set_up, test, tear_down)

int
main (int argc, char **argv)
{
  somno_window_test_init (&argc, &argv);
  ADD ("key-marks-and-drag-moves-unselected", test_key_marks_and_drag_moves_unselected);
  ADD ("range-and-ruler-by-keys", test_range_and_ruler_by_keys);
  ADD ("montage-and-types-stay", test_montage_and_types_stay);
  ADD ("finishing-hands-the-study-over", test_finishing_hands_the_study_over);
  ADD ("video-plays-in-step", test_video_plays_in_step);
  return g_test_run ();
}
