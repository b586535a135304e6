#include <glib/gstdio.h>

#include "core/exchange/somno-exchange.h"
#include "core/model/somno-follower.h"
#include "core/scoring/somno-edit.h"
#include "tests/support/somno-test-staging.h"
#include "tests/support/somno-test.h"

/* The writer's pace in the test with processes: some 4,000 times real time, in uneven pieces. */
#define REPLAY_PIECE ((SomnoTime) (431.3 * SOMNO_SECOND))
#define REPLAY_PAUSE_US 100000
#define REPLAY_LENGTH (7 * SOMNO_HOUR)

typedef struct
{
  char *source;
  char *path;
  SomnoTestReplay *replay;
  SomnoFollower *follower;
} Fixture;

static void
set_up (Fixture *fixture, gconstpointer data)
{
  g_autoptr (SomnoModel) model = somno_test_load_stager ();

  fixture->source = somno_test_write_demo ("demo.edf", 1, 30);
  fixture->path = somno_test_scratch_path ("live.edf");
  fixture->follower = somno_follower_new (fixture->path, model, 0);
  g_assert_cmpint (somno_follower_poll (fixture->follower, NULL), ==, SOMNO_FOLLOW_UNAVAILABLE);
  fixture->replay = somno_test_replay_new (fixture->source, fixture->path);
}

static void
tear_down (Fixture *fixture, gconstpointer data)
{
  g_free (fixture->source);
  g_free (fixture->path);
  somno_test_replay_free (fixture->replay);
  somno_follower_free (fixture->follower);
}

/* Returns how many epochs are staged once the file holds @time_s. */
static guint
grow_to (Fixture *fixture, double time_s)
{
  somno_test_replay_write_until (fixture->replay, somno_time_from_s (time_s));
  g_assert_cmpint (somno_follower_poll (fixture->follower, NULL), ==, SOMNO_FOLLOW_GREW);
  g_assert_no_error (somno_follower_get_problem (fixture->follower));

  return somno_follower_get_scoring (fixture->follower)->epochs->len;
}

static void
test_epoch_is_staged_as_soon_as_it_ends (Fixture *fixture, gconstpointer data)
{
  g_assert_cmpuint (grow_to (fixture, 29.7), ==, 0);
  g_assert_false (somno_follower_has_new_stages (fixture->follower));
  g_assert_cmpuint (grow_to (fixture, 30.2), ==, 1);
  g_assert_true (somno_follower_has_new_stages (fixture->follower));
  g_assert_true (somno_scoring_has_stages (somno_follower_get_scoring (fixture->follower)));

  g_assert_cmpint (somno_follower_poll (fixture->follower, NULL), ==, SOMNO_FOLLOW_WAITING);
  g_assert_cmpuint (grow_to (fixture, 300), ==, 10);

  somno_test_replay_finish (fixture->replay);
  g_assert_cmpint (somno_follower_poll (fixture->follower, NULL), ==, SOMNO_FOLLOW_FINISHED);
}

static void
test_vanished_file_is_waited_for (Fixture *fixture, gconstpointer data)
{
  g_autofree char *away = somno_test_scratch_path ("away.edf");

  grow_to (fixture, 120);
  g_assert_no_errno (g_rename (fixture->path, away));
  g_assert_cmpint (somno_follower_poll (fixture->follower, NULL), ==, SOMNO_FOLLOW_UNAVAILABLE);
  g_assert_nonnull (strstr (somno_follower_get_problem (fixture->follower)->message, "live.edf"));
  g_assert_cmpuint (somno_follower_get_scoring (fixture->follower)->epochs->len, ==, 4);

  g_assert_no_errno (g_rename (away, fixture->path));
  g_assert_cmpuint (grow_to (fixture, 180), ==, 6);
}

static void
test_another_recording_is_not_followed (Fixture *fixture, gconstpointer data)
{
  g_autofree char *other = somno_test_write_demo ("other.edf", 2, 10);

  grow_to (fixture, 120);
  g_assert_no_errno (g_rename (other, fixture->path));
  g_assert_cmpint (somno_follower_poll (fixture->follower, NULL), ==, SOMNO_FOLLOW_UNAVAILABLE);
  g_assert_cmpuint (somno_follower_get_scoring (fixture->follower)->epochs->len, ==, 4);
}

static void
merge_proposals (SomnoScoring *scoring, const SomnoFollower *follower)
{
  g_autoptr (SomnoEdit) edit =
      somno_edit_merge (scoring, somno_follower_get_scoring (follower), SOMNO_EDIT_SCOPE_ALL);

  somno_edit_apply (edit, scoring);
}

static void
test_revision_spares_a_decision (Fixture *fixture, gconstpointer data)
{
  g_autoptr (SomnoScoring) scoring = somno_scoring_new (SOMNO_AUTHOR_PERSON, "Scorer A");
  g_autoptr (SomnoEdit) decision = NULL;
  double provisional;

  grow_to (fixture, 300);
  merge_proposals (scoring, fixture->follower);
  provisional = somno_epoch_get_confidence (somno_scoring_get_epoch (scoring, 9));
  decision = somno_edit_set_stage (scoring, 0, SOMNO_STAGE_N3);
  somno_edit_apply (decision, scoring);

  grow_to (fixture, 600);
  merge_proposals (scoring, fixture->follower);
  g_assert_cmpint (somno_scoring_get_stage (scoring, 0), ==, SOMNO_STAGE_N3);
  g_assert_cmpfloat (somno_epoch_get_confidence (somno_scoring_get_epoch (scoring, 9)), !=,
                     provisional);
}

/* What this program does when it is started as the writer. It prints a line once it has begun. */
static int
replay (const char *source, const char *path)
{
  g_autoptr (SomnoTestReplay) writer = somno_test_replay_new (source, path);

  g_print ("\n");
  for (SomnoTime time = 0; time < REPLAY_LENGTH; time += REPLAY_PIECE)
    {
      somno_test_replay_write_until (writer, time);
      g_usleep (REPLAY_PAUSE_US);
    }
  somno_test_replay_finish (writer);

  return 0;
}

static GSubprocess *
start_writer (const char *source, const char *path)
{
  g_autoptr (GError) error = NULL;
  GSubprocess *writer = g_subprocess_new (G_SUBPROCESS_FLAGS_STDOUT_PIPE, &error, "/proc/self/exe",
                                          "--replay", source, path, NULL);
  char newline;

  g_assert_no_error (error);
  g_assert_cmpint (
      g_input_stream_read (g_subprocess_get_stdout_pipe (writer), &newline, 1, NULL, NULL), ==, 1);

  return writer;
}

static void
test_command_follows_a_replay_of_the_real_night (void)
{
  g_autofree char *source = somno_test_data_path (SOMNO_TEST_REAL_NIGHT);
  g_autofree char *path = somno_test_scratch_path ("live.edf");
  g_autofree char *out = somno_test_scratch_path ("live.stages.csv");
  g_autoptr (GSubprocess) writer = NULL;
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (SomnoScoring) offline = NULL;
  g_autoptr (SomnoScoring) live = NULL;
  g_auto (SomnoTestRun) run = { 0 };
  g_auto (GStrv) lines = NULL;
  SomnoAgreement agreement;

  if (source == NULL)
    return;

  writer = start_writer (source, path);
  run = somno_test_cli ("follow", path, "--out", out, "--json", "--settle", "0", NULL);
  g_assert_true (g_subprocess_wait_check (writer, NULL, NULL));
  g_assert_cmpint (run.status, ==, 0);

  lines = g_strsplit (g_strchomp (run.out), "\n", -1);
  g_assert_cmpuint (g_strv_length (lines), ==, 822);
  g_assert_true (g_str_has_prefix (lines[821], "{\"epoch\":822,\"onset_s\":24630"));

  recording = somno_test_open_recording (source);
  offline = somno_test_stage (recording, NULL);
  live = somno_scoring_read (out, NULL, NULL, NULL);
  agreement = somno_agreement_of_scorings (offline, live, SOMNO_N_STAGES);
  g_assert_cmpuint (somno_agreement_get_total (&agreement), ==, 822);
  g_assert_cmpfloat (somno_agreement_get_accuracy (&agreement), >=, 0.99);
}

int
main (int argc, char **argv)
{
  if (argc == 4 && g_str_equal (argv[1], "--replay"))
    return replay (argv[2], argv[3]);

  somno_test_init (&argc, &argv);

  g_test_add ("/follower/epoch-is-staged-as-soon-as-it-ends", Fixture, NULL, set_up,
              test_epoch_is_staged_as_soon_as_it_ends, tear_down);
  g_test_add ("/follower/vanished-file-is-waited-for", Fixture, NULL, set_up,
              test_vanished_file_is_waited_for, tear_down);
  g_test_add ("/follower/another-recording-is-not-followed", Fixture, NULL, set_up,
              test_another_recording_is_not_followed, tear_down);
  g_test_add ("/follower/revision-spares-a-decision", Fixture, NULL, set_up,
              test_revision_spares_a_decision, tear_down);
  g_test_add_func ("/follower/command-follows-a-replay-of-the-real-night",
                   test_command_follows_a_replay_of_the_real_night);

  return g_test_run ();
}
