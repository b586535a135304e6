#include <glib/gstdio.h>

#include "core/demo/somno-demo.h"
#include "core/study/somno-results-folder.h"
#include "tests/support/somno-test-signal.h"
#include "tests/support/somno-test.h"

static SomnoAnalysis *
read_results (const char *folder, SomnoRecording *recording)
{
  g_autofree char *settings =
      somno_analyser_describe (&(SomnoAnalyser){ 0 }, SOMNO_ANALYSIS_ALL, NULL);

  return somno_results_folder_read (folder, recording, settings, NULL, NULL);
}

static char *
make_night (const char *name, guint32 seed)
{
  SomnoDemoOptions options = { .seed = seed, .duration = 10 * SOMNO_MINUTE };
  char *path = somno_test_scratch_path (name);
  g_autofree char *folder = g_path_get_dirname (path);
  g_autoptr (SomnoScoring) truth = NULL;

  g_assert_no_errno (g_mkdir_with_parents (folder, 0700));
  truth = somno_demo_write (path, &options, NULL, NULL);
  g_assert_nonnull (truth);
  return path;
}

static const char *
get_member (JsonNode *result, guint index, const char *key)
{
  JsonArray *recordings =
      json_object_get_array_member (json_node_get_object (result), "recordings");

  return json_object_get_string_member (json_array_get_object_element (recordings, index), key);
}

/* Returns: (nullable): the contents */
static char *
read_scratch (const char *name)
{
  g_autofree char *path = somno_test_scratch_path (name);
  char *text = NULL;

  g_file_get_contents (path, &text, NULL, NULL);
  return text;
}

static void
assert_starts (const char *name, const char *header)
{
  g_autofree char *text = read_scratch (name);

  g_assert_true (header == NULL ? text == NULL : text != NULL && g_str_has_prefix (text, header));
}

static void
test_goes_on_past_a_bad_file (void)
{
  g_autofree char *good = make_night ("good.edf", 1);
  g_autofree char *bad = somno_test_scratch_path ("bad.edf");
  g_autofree char *out = somno_test_scratch_path ("out");
  g_auto (SomnoTestRun) run = { 0 };

  g_assert_true (g_file_set_contents (bad, "not a recording", -1, NULL));
  run = somno_test_cli ("score", bad, good, "--out", out, "--jobs", "2", NULL);
  g_assert_cmpint (run.status, ==, 1);
  g_assert_nonnull (strstr (run.err, bad));
  assert_starts ("out/good.stages.csv", "epoch,onset_s,stage,p_w,p_n1,p_n2,p_n3,p_r");
  assert_starts ("out/good.events.csv", "onset_s,duration_s,type,channel,confidence");
  assert_starts ("out/good.minutes.csv", "minute,onset_s,apnea,p_apnea");
}

static void
assert_status (const char *path, const char *rule, const char *expected)
{
  g_autofree char *out = somno_test_scratch_path ("out");
  g_autoptr (JsonNode) result = somno_test_cli_json ("score", path, "--out", out, "--skip-done",
                                                     "--hypopnea-rule", rule, NULL);

  g_assert_cmpstr (get_member (result, 0, "status"), ==, expected);
}

static void
test_skips_only_work_that_is_finished (void)
{
  g_autofree char *path = make_night ("night.edf", 1);
  g_autofree char *events = somno_test_scratch_path ("out/night.events.csv");

  assert_status (path, "1A", "scored");
  assert_status (path, "1A", "skipped");
  assert_status (path, "1B", "scored");
  g_assert_no_errno (g_unlink (events));
  assert_status (path, "1B", "scored");
  g_free (make_night ("night.edf", 2));
  assert_status (path, "1B", "scored");
}

static void
test_equal_stems_do_not_clash_across_calls (void)
{
  g_autofree char *first = make_night ("a/night.edf", 1);
  g_autofree char *second = make_night ("b/night.edf", 2);
  g_autofree char *out = somno_test_scratch_path ("out");
  g_autoptr (JsonNode) alone = somno_test_cli_json ("score", first, "--out", out, NULL);
  g_autoptr (JsonNode) both = somno_test_cli_json ("score", second, first, "--out", out, NULL);
  g_autoptr (SomnoRecording) recording = somno_recording_open (second, NULL);
  g_autoptr (SomnoAnalysis) found = read_results (out, recording);

  g_assert_true (g_str_has_suffix (get_member (alone, 0, "stem"), "out/night"));
  g_assert_cmpstr (get_member (both, 1, "stem"), ==, get_member (alone, 0, "stem"));
  g_assert_true (g_pattern_match_simple ("*/out/night-????????", get_member (both, 0, "stem")));
  g_assert_true (g_pattern_match_simple ("night-????????.stages.csv", found->scoring->author));
}

static void
test_persons_scoring_is_never_overwritten (void)
{
  g_autofree char *path = make_night ("lab/night.edf", 1);
  g_autofree char *folder = g_path_get_dirname (path);
  g_autofree char *before = read_scratch ("lab/night.stages.csv");
  g_autoptr (JsonNode) result = somno_test_cli_json ("score", folder, "--out", folder, NULL);
  g_autofree char *after = read_scratch ("lab/night.stages.csv");

  g_assert_cmpstr (get_member (result, 0, "status"), ==, "scored");
  g_assert_cmpstr (before, ==, after);
}

/* An oximeter alone takes the place of a full night, so the earlier stages must go. */
static void
test_writes_only_what_the_channels_allow (void)
{
  g_autofree char *path = make_night ("night.edf", 1);
  g_auto (SomnoTestSignal) spo2 = somno_test_signal_make ("SpO2", "%", 1, 600, 0);
  g_autoptr (SomnoRecording) oximetry = NULL;

  assert_status (path, "1A", "scored");
  somno_test_signal_fill (&spo2, 0, 600, 96);
  oximetry = somno_test_signals_record (&spo2, 1);
  g_assert_no_errno (g_rename (somno_recording_get_path (oximetry), path));

  assert_status (path, "1A", "scored");
  assert_starts ("out/night.events.csv", "onset_s");
  assert_starts ("out/night.stages.csv", NULL);
  assert_starts ("out/night.minutes.csv", NULL);
}

static void
test_wrong_calls_exit_with_2 (void)
{
  const char *const options[][2] = {
    { "--jobs", "-1" },       { "--hypopnea-rule", "2" }, { "--position-codes", "1=back" },
    { "--only", "spindles" }, { "--only", "" },           { "--out", "" }
  };
  g_autofree char *out = somno_test_scratch_path ("out");

  for (guint i = 0; i < G_N_ELEMENTS (options); i++)
    {
      g_auto (SomnoTestRun) run =
          somno_test_cli ("score", "night.edf", "--out", out, options[i][0], options[i][1], NULL);

      g_assert_cmpint (run.status, ==, 2);
    }
}

static void
test_reviewed_proposals_are_never_overwritten (void)
{
  const char *const files[][2] = {
    { "a.stages.csv",
      "epoch,onset_s,stage,p_w,p_n1,p_n2,p_n3,p_r,state\n1,0,R,1,0,0,0,0,overridden\n" },
    { "b.events.csv", "onset_s,duration_s,type\n60,20,hypopnea\n" },
  };
  g_autofree char *a = make_night ("a.edf", 1);
  g_autofree char *b = make_night ("b.edf", 2);
  g_autofree char *out = somno_test_scratch_path ("out");

  g_assert_no_errno (g_mkdir (out, 0700));
  for (guint i = 0; i < G_N_ELEMENTS (files); i++)
    {
      g_autofree char *path = g_build_filename (out, files[i][0], NULL);

      g_assert_true (g_file_set_contents (path, files[i][1], -1, NULL));
    }
  json_node_unref (somno_test_cli_json ("score", a, b, "--out", out, NULL));

  assert_starts ("out/a.stages.csv", files[0][1]);
  assert_starts ("out/b.events.csv", files[1][1]);
}

static void
test_some_parts_do_not_pass_for_all (void)
{
  g_autofree char *path = make_night ("night.edf", 1);
  g_autofree char *out = somno_test_scratch_path ("out");
  g_autoptr (SomnoRecording) recording = somno_recording_open (path, NULL);
  g_autofree char *events = NULL;

  assert_status (path, "1A", "scored");
  events = read_scratch ("out/night.events.csv");

  json_node_unref (somno_test_cli_json ("score", path, "--out", out, "--only", "stages,minutes",
                                        "--skip-done", NULL));
  assert_starts ("out/night.stages.csv", "epoch");
  assert_starts ("out/night.events.csv", NULL);
  assert_starts ("out/night.minutes.csv", "minute");

  json_node_unref (somno_test_cli_json ("score", path, "--out", out, "--only", "events", NULL));
  assert_starts ("out/night.stages.csv", NULL);
  assert_starts ("out/night.events.csv", events);
  assert_starts ("out/night.minutes.csv", NULL);

  g_assert_null (read_results (out, recording));
  assert_status (path, "1A", "scored");
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);

  g_test_add_func ("/score/goes-on-past-a-bad-file", test_goes_on_past_a_bad_file);
  g_test_add_func ("/score/skips-only-work-that-is-finished",
                   test_skips_only_work_that_is_finished);
  g_test_add_func ("/score/equal-stems-do-not-clash-across-calls",
                   test_equal_stems_do_not_clash_across_calls);
  g_test_add_func ("/score/persons-scoring-is-never-overwritten",
                   test_persons_scoring_is_never_overwritten);
  g_test_add_func ("/score/writes-only-what-the-channels-allow",
                   test_writes_only_what_the_channels_allow);
  g_test_add_func ("/score/wrong-calls-exit-with-2", test_wrong_calls_exit_with_2);
  g_test_add_func ("/score/reviewed-proposals-are-never-overwritten",
                   test_reviewed_proposals_are_never_overwritten);
  g_test_add_func ("/score/some-parts-do-not-pass-for-all", test_some_parts_do_not_pass_for_all);

  return g_test_run ();
}
