/* The open study, driven as the window drives it, but without a display. */

#include <sqlite3.h>
#include <stdio.h>
#include <unistd.h>

#include "core/demo/somno-demo.h"
#include "core/indices/somno-figure.h"
#include "core/library/somno-lab.h"
#include "core/scoring/somno-review.h"
#include "core/study/somno-open-study.h"
#include "tests/support/somno-test-library.h"
#include "tests/support/somno-test-patient.h"
#include "tests/support/somno-test-scoring.h"
#include "tests/support/somno-test.h"

#define HOLD_OPTION "--hold-library"

static void
iterate (void)
{
  if (!g_main_context_iteration (NULL, FALSE))
    g_usleep (G_TIME_SPAN_MILLISECOND);
}

#define WAIT_UNTIL(condition)                                                                      \
  for (gint64 deadline = g_get_monotonic_time () + G_TIME_SPAN_MINUTE; !(condition); iterate ())   \
  g_assert_cmpint (g_get_monotonic_time (), <, deadline)

static void
keep_result (GObject *source, GAsyncResult *result, gpointer slot)
{
  *(GAsyncResult **) slot = g_object_ref (result);
}

static void
fail (SomnoOpenStudy *study, const GError *error)
{
  g_assert_no_error (error);
}

static SomnoOpenStudy *
open_study (SomnoLibrary *library, const char *path, gint64 study_id)
{
  g_autoptr (GAsyncResult) result = NULL;
  g_autoptr (GError) error = NULL;
  SomnoOpenStudy *study;

  somno_open_study_new_async (library, path, study_id, SOMNO_TEST_ACTOR, NULL, keep_result,
                              &result);
  WAIT_UNTIL (result != NULL);
  study = somno_open_study_new_finish (result, &error);
  g_assert_no_error (error);
  g_signal_connect (study, "failed", G_CALLBACK (fail), NULL);
  return study;
}

static void
close_study (SomnoOpenStudy *study)
{
  g_object_add_weak_pointer (G_OBJECT (study), (gpointer *) &study);
  somno_open_study_close_async (study, NULL, NULL);
  g_object_unref (study);
  WAIT_UNTIL (study == NULL);
}

static void
wait_for_saving (SomnoOpenStudy *study)
{
  WAIT_UNTIL (!somno_open_study_is_saving (study));
}

static void
analyse (SomnoOpenStudy *study)
{
  g_autoptr (GAsyncResult) result = NULL;
  g_autoptr (GError) error = NULL;

  somno_open_study_analyse_async (study, somno_open_study_get_missing_parts (study), keep_result,
                                  &result);
  WAIT_UNTIL (result != NULL);
  somno_open_study_finish (study, result, &error);
  g_assert_no_error (error);
}

static void
set_stage (SomnoOpenStudy *study, guint epoch, SomnoStage stage)
{
  somno_open_study_commit_async (
      study, somno_edit_set_stage (somno_open_study_get_draft (study), epoch, stage), NULL, NULL);
}

static void
assert_stages (const SomnoScoring *scoring, const char *expected)
{
  g_autofree char *stages = somno_test_scoring_spell (scoring);

  g_assert_cmpstr (stages, ==, expected);
}

static char *
write_demo (void)
{
  SomnoDemoOptions options = SOMNO_DEMO_OPTIONS_DEFAULT;
  char *path = somno_test_scratch_path ("night.edf");

  options.duration = 40 * SOMNO_MINUTE;
  somno_scoring_free (somno_demo_write (path, &options, NULL, NULL));
  return path;
}

/* In a process of its own, until its input ends. */
static int
hold_library (const char *path)
{
  sqlite3 *db;

  sqlite3_open (path, &db);
  sqlite3_busy_timeout (db, 10000);
  g_assert_cmpint (sqlite3_exec (db, "BEGIN IMMEDIATE", NULL, NULL, NULL), ==, SQLITE_OK);
  g_assert_cmpint (write (STDOUT_FILENO, "", 1), ==, 1);
  getchar ();
  return sqlite3_close (db);
}

static GSubprocess *
start_writer (SomnoLibrary *library)
{
  GSubprocess *writer =
      g_subprocess_new (G_SUBPROCESS_FLAGS_STDIN_PIPE | G_SUBPROCESS_FLAGS_STDOUT_PIPE, NULL,
                        "/proc/self/exe", HOLD_OPTION, somno_library_get_path (library), NULL);
  char ready;

  g_assert_cmpint (
      g_input_stream_read (g_subprocess_get_stdout_pipe (writer), &ready, 1, NULL, NULL), ==, 1);
  return writer;
}

static void
stop_writer (GSubprocess *writer)
{
  g_assert_true (g_output_stream_close (g_subprocess_get_stdin_pipe (writer), NULL, NULL));
  g_assert_true (g_subprocess_wait_check (writer, NULL, NULL));
}

static gboolean
is_waiting (SomnoOpenStudy *study)
{
  gboolean waiting;

  g_object_get (study, "waiting", &waiting, NULL);
  return waiting;
}

/* "waiting" is set by a timer of the main context, a second on and after a poll. */
static void
test_edits_wait_for_another_writer (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoStoredScoring) stored = somno_test_library_add (library, "Patient A", "WWWW");
  SomnoOpenStudy *study = open_study (library, NULL, stored->study_id);
  g_autoptr (GSubprocess) writer = start_writer (library);

  somno_open_study_set_position (study, 2 * SOMNO_EPOCH);
  set_stage (study, 0, SOMNO_STAGE_N1);
  set_stage (study, 1, SOMNO_STAGE_N2);
  set_stage (study, 1, SOMNO_STAGE_N3);
  set_stage (study, 2, SOMNO_STAGE_R);
  somno_open_study_step_async (study, SOMNO_LOG_UNDO, NULL, NULL);
  set_stage (study, 3, SOMNO_STAGE_N2);
  WAIT_UNTIL (is_waiting (study));
  assert_stages (somno_open_study_get_scoring (study), "WWWW");

  stop_writer (writer);
  close_study (study);

  study = open_study (library, NULL, stored->study_id);
  assert_stages (somno_open_study_get_scoring (study), "13W2");
  g_assert_cmpint (somno_open_study_get_details (study)->position, ==, 2 * SOMNO_EPOCH);
  close_study (study);
}

/* The arousal takes the id that the proposed hypopnea will have got by then. */
static void
test_queued_edits_follow_their_event (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoStoredScoring) stored = somno_test_library_add (library, "Patient A", "2222");
  SomnoOpenStudy *study = open_study (library, NULL, stored->study_id);
  const SomnoScoring *scoring = somno_open_study_get_scoring (study);
  g_autoptr (SomnoScoring) proposal = somno_test_proposal_new ("2222");
  SomnoSpan span = { 10 * SOMNO_SECOND, 15 * SOMNO_SECOND };
  SomnoEvent arousal = somno_event_make (SOMNO_EVENT_AROUSAL, span);
  SomnoEdit *edit = somno_edit_add_event (scoring, &arousal);
  gint64 id = somno_edit_get_event_id (edit);

  somno_test_scoring_add_event (proposal, SOMNO_EVENT_HYPOPNEA, 60, 80);
  somno_scoring_get_event (proposal, 0)->state = SOMNO_LABEL_PROPOSED;
  somno_open_study_merge_async (study, proposal, SOMNO_EDIT_SCOPE_ALL, NULL, NULL);
  somno_open_study_commit_async (study, edit, NULL, NULL);
  for (int i = 0; i < 3; i++)
    {
      const SomnoScoring *draft = somno_open_study_get_draft (study);

      span = somno_scoring_find_event (draft, id)->span;
      span.end += SOMNO_SECOND;
      somno_open_study_commit_async (study, somno_edit_move_event (draft, id, span), NULL, NULL);
    }

  wait_for_saving (study);
  g_assert_cmpuint (scoring->events->len, ==, 2);
  g_assert_cmpint (somno_scoring_get_event (scoring, 0)->type, ==, SOMNO_EVENT_AROUSAL);
  g_assert_cmpint (somno_scoring_get_event (scoring, 0)->span.end, ==, 18 * SOMNO_SECOND);
  g_assert_cmpint (somno_scoring_get_event (scoring, 1)->id, ==, id);
  g_assert_cmpint (somno_scoring_get_event (scoring, 1)->span.end, ==, 80 * SOMNO_SECOND);
  close_study (study);
}

static void
test_anothers_decision_stands (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoLibrary) other = somno_test_library_open ();
  g_autoptr (SomnoStoredScoring) stored = somno_test_library_add (other, "Patient A", "WWWW");
  SomnoOpenStudy *study = open_study (library, NULL, stored->study_id);
  const SomnoScoring *scoring = somno_open_study_get_scoring (study);
  g_autoptr (GAsyncResult) result = NULL;
  g_autoptr (GError) error = NULL;

  somno_test_library_commit (other, stored,
                             somno_edit_set_stage (stored->scoring, 1, SOMNO_STAGE_R));
  set_stage (study, 0, SOMNO_STAGE_N1);
  somno_open_study_commit_async (
      study, somno_edit_set_stage (somno_open_study_get_draft (study), 1, SOMNO_STAGE_N2),
      keep_result, &result);
  set_stage (study, 2, SOMNO_STAGE_N3);
  wait_for_saving (study);
  g_assert_false (somno_open_study_finish (study, result, &error));
  g_assert_error (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_CONFLICT);
  g_assert_nonnull (strstr (error->message, "Epoch 2"));
  g_clear_object (&result);
  assert_stages (scoring, "1R3W");

  somno_test_library_commit (other, stored,
                             somno_edit_set_stage (stored->scoring, 3, SOMNO_STAGE_R));
  WAIT_UNTIL (somno_scoring_get_stage (scoring, 3) == SOMNO_STAGE_R);
  close_study (study);
}

/* Returns how many items were accepted. None of them waits for the one before. */
static guint
accept_each_doubt (SomnoOpenStudy *study)
{
  for (guint n_accepted = 0;; n_accepted++)
    {
      const SomnoScoring *draft = somno_open_study_get_draft (study);
      g_autoptr (SomnoReview) review =
          somno_review_new (draft, NULL, 0, SOMNO_REVIEW_DEFAULT_CONFIDENCE);
      const SomnoReviewItem *item = somno_review_next (review, 0, 0);

      if (item == NULL)
        return n_accepted;

      g_assert_cmpuint (n_accepted, <, draft->epochs->len + draft->events->len);
      somno_open_study_commit_async (
          study,
          item->event_id != 0
              ? somno_edit_accept_event (draft, item->event_id)
              : somno_edit_accept_stage (draft, somno_scoring_epoch_at (draft, item->span.start)),
          NULL, NULL);
    }
}

static double
get_tst_min (SomnoOpenStudy *study)
{
  wait_for_saving (study);
  return somno_open_study_compute_indices (study, NULL).periods[0].tst_min;
}

static void
test_whole_review (void)
{
  g_autofree char *path = write_demo ();
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  SomnoOpenStudy *study = open_study (library, path, 0);
  const SomnoScoring *scoring = somno_open_study_get_scoring (study);
  SomnoPatient patient = { (char *) "Patient A", (char *) "", (char *) "", (char *) "", NAN, NAN };
  guint n_accepted, n_asleep = 0, last_asleep = 0;
  g_autofree char *stages = NULL;

  analyse (study);
  g_assert_cmpuint (somno_open_study_get_missing_parts (study), ==, 0);
  g_assert_false (somno_open_study_can_step (study, SOMNO_LOG_UNDO));

  n_accepted = accept_each_doubt (study);
  wait_for_saving (study);
  g_assert_cmpuint (n_accepted, >, 0);
  g_assert_cmpuint (somno_review_tally_epochs (scoring).n_one_by_one
                        + somno_review_tally_events (scoring).n_one_by_one,
                    ==, n_accepted);
  g_assert_cmpint (somno_open_study_get_details (study)->status, ==, SOMNO_STUDY_IN_REVIEW);

  for (guint i = 0; i < scoring->epochs->len; i++)
    if (somno_scoring_get_stage (scoring, i) != SOMNO_STAGE_W)
      {
        n_asleep++;
        last_asleep = i;
      }
  set_stage (study, last_asleep, SOMNO_STAGE_W);
  g_assert_cmpfloat (get_tst_min (study), ==, (n_asleep - 1) * 0.5);
  somno_open_study_step_async (study, SOMNO_LOG_UNDO, NULL, NULL);
  g_assert_cmpfloat (get_tst_min (study), ==, n_asleep * 0.5);
  somno_open_study_step_async (study, SOMNO_LOG_REDO, NULL, NULL);
  g_assert_cmpfloat (get_tst_min (study), ==, (n_asleep - 1) * 0.5);
  stages = somno_test_scoring_spell (scoring);

  somno_open_study_commit_async (
      study, somno_edit_accept_rest (scoring, SOMNO_EDIT_SCOPE_ALL, NULL), NULL, NULL);
  somno_open_study_set_patient_async (study, &patient, NULL, NULL);
  somno_open_study_set_text_async (study, SOMNO_STUDY_TEXT_NOTES, "Snored", NULL, NULL);
  close_study (study);

  study = open_study (library, path, 0);
  assert_stages (somno_open_study_get_scoring (study), stages);
  g_assert_cmpint (somno_open_study_get_details (study)->status, ==, SOMNO_STUDY_SCORED);
  g_assert_cmpfloat (somno_open_study_get_details (study)->tst_min, ==, (n_asleep - 1) * 0.5);
  g_assert_cmpstr (somno_open_study_get_details (study)->patient.name, ==, "Patient A");
  g_assert_cmpstr (somno_open_study_get_details (study)->notes, ==, "Snored");
  g_assert_true (somno_open_study_can_step (study, SOMNO_LOG_UNDO));
  close_study (study);
}

/* The stages and events of study 1, and its figures. */
static char *
describe_study (SomnoLibrary *library, double *ahi)
{
  SomnoOpenStudy *study = open_study (library, NULL, 1);
  const SomnoScoring *scoring = somno_open_study_get_scoring (study);
  SomnoNightIndices night = somno_open_study_compute_indices (study, NULL);
  g_autofree char *stages = somno_test_scoring_spell (scoring);
  GString *text = g_string_new (stages);
  g_autoptr (JsonBuilder) builder = json_builder_new ();
  g_autoptr (JsonNode) root = NULL;
  g_autofree char *figures = NULL;

  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);

      if (somno_event_counts (event))
        g_string_append_printf (text, "\n%s %.1f %.1f", somno_event_type_to_string (event->type),
                                somno_time_to_s (event->span.start),
                                somno_time_to_s (event->span.end));
    }

  json_builder_begin_object (builder);
  somno_figures_add_to_json (builder, &night);
  json_builder_end_object (builder);
  root = json_builder_get_root (builder);
  figures = json_to_string (root, TRUE);
  g_string_append (text, figures);

  *ahi = night.periods[0].ahi;
  close_study (study);
  return g_string_free (text, FALSE);
}

static SomnoLibrary *
open_lab (const char *rule, const char *way)
{
  g_autofree char *name = g_strconcat (rule, way, ".db", NULL);
  g_autofree char *path = somno_test_scratch_path (name);
  SomnoLibrary *library = somno_library_open (path, NULL);

  g_setenv ("SOMNOSCORE_LIBRARY", path, TRUE);
  g_assert_true (somno_library_set_setting (library, SOMNO_TEST_ACTOR, SOMNO_SETTING_HYPOPNEA_RULE,
                                            rule, NULL));
  return library;
}

/* @results is what `score` wrote, or NULL. */
static void
assert_intake_gives (const char *expected, const char *path, const char *rule, const char *results,
                     gboolean takes_results)
{
  g_autoptr (SomnoLibrary) library = open_lab (rule, results == NULL ? "intake"
                                                     : takes_results ? "own"
                                                                     : "other");
  g_auto (SomnoTestRun) run =
      somno_test_cli ("library", "add", path, results != NULL ? "--results" : NULL, results, NULL);
  double ahi;
  g_autofree char *text = describe_study (library, &ahi);

  g_assert_cmpstr (text, ==, expected);
  g_assert_cmpint (strstr (run.err, "scored now") != NULL, ==, results != NULL && !takes_results);
}

/* An unknown figure is null at the top of the JSON, and left out within. */
static char *
forget_ahi_1a (const char *description)
{
  g_autoptr (GRegex) figure = g_regex_new ("(\"ahi_1a\" : )[0-9.]+", 0, 0, NULL);
  g_autofree char *unknown = g_regex_replace (figure, description, -1, 0, "\\1null", 0, NULL);
  GString *text = g_string_new (unknown);

  g_string_replace (text, "\n    \"ahi_1a\" : null,", "", 0);
  return g_string_free (text, FALSE);
}

static void
test_three_ways_agree (void)
{
  static const char *const rules[] = { "1A", "1B" };
  g_autofree char *path = write_demo ();
  g_autofree char *results_1a = somno_test_scratch_path ("1A");
  double ahi[2];

  for (guint i = 0; i < G_N_ELEMENTS (rules); i++)
    {
      g_autoptr (SomnoLibrary) library = open_lab (rules[i], "window");
      SomnoOpenStudy *study = open_study (library, path, 0);
      g_autofree char *results = somno_test_scratch_path (rules[i]);
      g_autofree char *stages = g_build_filename (results, "night.stages.csv", NULL);
      g_autofree char *expected = NULL;
      g_autofree char *from_file = NULL;
      g_autoptr (JsonNode) indices = NULL;

      analyse (study);
      close_study (study);
      expected = describe_study (library, &ahi[i]);

      json_node_unref (
          somno_test_cli_json ("score", path, "--out", results, "--hypopnea-rule", rules[i], NULL));
      indices = somno_test_cli_json ("indices", stages, "--recording", path, NULL);
      g_assert_cmpfloat_with_epsilon (
          json_object_get_double_member (json_node_get_object (indices), "ahi"), ahi[i], 0.001);

      assert_intake_gives (expected, path, rules[i], NULL, FALSE);

      /* A file by rule 1B does not hold the hypopneas that only 1A would count. */
      from_file = i == 0 ? g_strdup (expected) : forget_ahi_1a (expected);
      assert_intake_gives (from_file, path, rules[i], results, TRUE);
      if (i > 0)
        assert_intake_gives (expected, path, rules[i], results_1a, FALSE);
    }

  g_unsetenv ("SOMNOSCORE_LIBRARY");
  g_assert_cmpfloat (ahi[1], <, ahi[0]);
}

static gpointer
add_with_reference (gpointer path)
{
  g_auto (SomnoTestRun) run = somno_test_cli ("library", "add", path, "--with-reference", NULL);

  g_assert_cmpint (run.status, ==, 0);
  return NULL;
}

static void
test_two_intakes_store_one_reference (void)
{
  g_autofree char *path = write_demo ();
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  GThread *other = g_thread_new ("intake", add_with_reference, path);
  g_autoptr (GPtrArray) scorings = NULL;

  add_with_reference (path);
  g_thread_join (other);
  scorings = somno_library_list_scorings (library, 1, NULL);
  g_assert_cmpuint (scorings->len, ==, 2);
}

static void
test_overwritten_recording_is_told (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoRecording) own = somno_test_recording_new ("a.edf", "Patient A", 4);
  SomnoOpenStudy *study = open_study (library, somno_recording_get_path (own), 0);
  FILE *file = fopen (somno_recording_get_path (own), "r+b");
  g_autofree char *contents = NULL;
  g_autofree char *why = NULL;
  gsize size;

  g_assert_true (g_file_get_contents (somno_recording_get_path (own), &contents, &size, NULL));
  memset (contents + size / 2, 1, size / 2);
  g_assert_cmpuint (fwrite (contents, size, 1, file), ==, 1);
  g_assert_no_errno (fclose (file));

  WAIT_UNTIL ((g_object_get (study, "unreadable", &why, NULL), why != NULL));
  g_assert_nonnull (strstr (why, "a.edf"));
  close_study (study);
}

static void
assert_counts (SomnoOpenStudy *study, guint n_desaturations, guint n_hypopneas)
{
  SomnoTestPatient counted = { 0 };

  wait_for_saving (study);
  counted.scoring = (SomnoScoring *) somno_open_study_get_scoring (study);
  g_assert_cmpuint (somno_test_patient_count (&counted, SOMNO_EVENT_DESATURATION), ==,
                    n_desaturations);
  g_assert_cmpuint (somno_test_patient_count (&counted, SOMNO_EVENT_HYPOPNEA), ==, n_hypopneas);
}

static void
test_proposals_follow_an_edit_with_one_undo (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoTestPatient) patient = somno_test_patient_new (480, SOMNO_TEST_POLYGRAPH);
  SomnoEvent fall = somno_event_make (SOMNO_EVENT_DESATURATION,
                                      (SomnoSpan){ 212 * SOMNO_SECOND, 235 * SOMNO_SECOND });
  SomnoOpenStudy *study;

  somno_test_patient_breathe (patient, 200, 20, 0.5, 0.7);
  somno_test_patient_score (patient);
  study = open_study (library, somno_recording_get_path (patient->recording), 0);
  analyse (study);
  assert_counts (study, 0, 0);

  somno_open_study_commit_async (
      study, somno_edit_add_event (somno_open_study_get_draft (study), &fall), NULL, NULL);
  assert_counts (study, 1, 1);
  somno_open_study_step_async (study, SOMNO_LOG_UNDO, NULL, NULL);
  assert_counts (study, 0, 0);
  g_assert_false (somno_open_study_can_step (study, SOMNO_LOG_UNDO));
  somno_open_study_step_async (study, SOMNO_LOG_REDO, NULL, NULL);
  assert_counts (study, 1, 1);
  close_study (study);
}

int
main (int argc, char **argv)
{
  if (argc == 3 && g_str_equal (argv[1], HOLD_OPTION))
    return hold_library (argv[2]);

  somno_test_init (&argc, &argv);
  g_test_add_func ("/open-study/edits-wait-for-another-writer", test_edits_wait_for_another_writer);
  g_test_add_func ("/open-study/queued-edits-follow-their-event",
                   test_queued_edits_follow_their_event);
  g_test_add_func ("/open-study/anothers-decision-stands", test_anothers_decision_stands);
  g_test_add_func ("/open-study/overwritten-recording-is-told", test_overwritten_recording_is_told);
  g_test_add_func ("/open-study/whole-review", test_whole_review);
  g_test_add_func ("/open-study/two-intakes-store-one-reference",
                   test_two_intakes_store_one_reference);
  g_test_add_func ("/open-study/three-ways-agree", test_three_ways_agree);
  g_test_add_func ("/open-study/proposals-follow-an-edit-with-one-undo",
                   test_proposals_follow_an_edit_with_one_undo);
  return g_test_run ();
}
