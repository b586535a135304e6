#include "core/base/somno-output.h"
#include "core/demo/somno-demo.h"
#include "core/library/somno-library-export.h"
#include "core/library/somno-practice-history.h"
#include "core/library/somno-practice-night.h"
#include "core/library/somno-stored-scoring.h"
#include "core/report/somno-reliability-report.h"
#include "tests/support/somno-test-library.h"
#include "tests/support/somno-test-pdf.h"
#include "tests/support/somno-test-scoring.h"
#include "tests/support/somno-test.h"

#include <glib/gstdio.h>

#define TRAINEE "Trainee <A> & 'B'"
#define MID_FEBRUARY_2026_S ((gint64) 1771113600)

/* An exam on 200 epochs of N2 with one hypopnea, all answered, @n_wrong of them as N1. */
static SomnoPractice *
make_exam (const char *trainee, gint64 study_id, guint n_wrong)
{
  g_autofree char *stages = g_strnfill (SOMNO_EXAM_EPOCHS, '2');
  g_autoptr (SomnoScoring) reference = somno_test_scoring_new (stages);
  SomnoPractice *exam = somno_practice_new (SOMNO_PRACTICE_EXAM, trainee, study_id);

  somno_test_scoring_add_event (reference, SOMNO_EVENT_HYPOPNEA, 65, 85);
  for (guint i = 0; i < SOMNO_EXAM_EPOCHS; i++)
    {
      somno_practice_ask (exam, reference, somno_scoring_get_epoch_span (reference, i));
      somno_practice_get_question (exam, i)->given = i < n_wrong ? SOMNO_STAGE_N1 : SOMNO_STAGE_N2;
      somno_practice_get_question (exam, i)->answered = TRUE;
      somno_practice_get_question (exam, i)->spent_ms = 1500;
    }
  somno_practice_ask_events (exam, reference, SOMNO_EXAM_FAMILIES);
  exam->pass_mark_pct = 85;
  exam->started_s = MID_FEBRUARY_2026_S;
  return exam;
}

static void
test_paused_exam_comes_back_whole (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoPractice) exam = make_exam (TRAINEE, 1, 10);
  g_autoptr (GPtrArray) history = NULL;
  const SomnoPractice *paused;
  SomnoGrade grade;

  g_assert_true (somno_library_save_practice (library, SOMNO_TEST_ACTOR, exam, NULL));
  somno_practice_mark (exam, SOMNO_EVENT_CENTRAL_APNEA,
                       (SomnoSpan){ 70 * SOMNO_SECOND, 95 * SOMNO_SECOND }, "Flow");
  exam->position = 57;
  g_assert_true (somno_library_save_practice (library, SOMNO_TEST_ACTOR, exam, NULL));

  history = somno_library_load_history (library, TRAINEE, NULL);
  g_assert_cmpuint (history->len, ==, 1);
  paused = somno_exam_find_paused (history);
  g_assert_cmpuint (paused->position, ==, 57);
  g_assert_cmpstr (somno_scoring_get_event (paused->marks, 0)->channel, ==, "Flow");
  grade = somno_practice_grade (paused);
  g_assert_cmpuint (grade.n_right, ==, 190);
  g_assert_cmpfloat (grade.seconds_per_epoch, ==, 1.5);
  g_assert_cmpuint (grade.events[SOMNO_GROUP_RESPIRATORY].match.n_matched, ==, 1);
  g_assert_cmpuint (grade.events[SOMNO_GROUP_RESPIRATORY].match.n_same_type, ==, 0);
}

static void
test_result_cannot_be_changed_or_discarded (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoPractice) exam = make_exam (TRAINEE, 1, 100);
  g_autoptr (SomnoPractice) second_try = make_exam (TRAINEE, 1, 0);
  g_autoptr (GPtrArray) history = NULL;
  g_autoptr (GError) error = NULL;

  exam->finished_s = exam->started_s + 1;
  g_assert_true (somno_library_save_practice (library, SOMNO_TEST_ACTOR, exam, NULL));
  second_try->id = exam->id;
  g_assert_false (somno_library_save_practice (library, SOMNO_TEST_ACTOR, second_try, &error));
  g_assert_error (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_CONFLICT);
  g_assert_true (somno_library_discard_practice (library, SOMNO_TEST_ACTOR, exam->id, NULL));

  history = somno_library_load_history (library, TRAINEE, NULL);
  g_assert_cmpuint (somno_practice_grade (history->pdata[0]).n_right, ==, 100);
}

static void
test_night_shows_only_decided_labels_and_no_names (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autofree char *path = somno_test_scratch_path ("patient-name.edf");
  g_autoptr (SomnoScoring) truth =
      somno_demo_write (path, &(SomnoDemoOptions){ .duration = 2 * SOMNO_MINUTE }, NULL, NULL);
  g_autoptr (SomnoRecording) recording = somno_recording_open (path, NULL);
  g_autoptr (SomnoStudy) study =
      somno_library_add_study (library, SOMNO_TEST_ACTOR, recording, NULL, NULL);
  g_autoptr (SomnoScoring) scoring = somno_test_scoring_new ("W122RR");
  SomnoEvent proposal = somno_event_make_proposal (SOMNO_EVENT_AROUSAL, (SomnoSpan){ 0, 9 }, 0.9);
  g_autoptr (SomnoPracticeNight) night = NULL;
  g_autoptr (GPtrArray) history =
      g_ptr_array_new_with_free_func ((GDestroyNotify) somno_practice_free);
  g_autofree char *stages = NULL;
  g_autoptr (GError) error = NULL;

  scoring->author_kind = SOMNO_AUTHOR_IMPORT;
  somno_scoring_propose_stage (scoring, 2, (float[]){ 0, 0, 1, 0, 0 });
  somno_test_scoring_add_event (scoring, SOMNO_EVENT_HYPOPNEA, 40, 60);
  somno_test_scoring_add_event (scoring, SOMNO_EVENT_AROUSAL, 60, 65);
  somno_scoring_add_event (scoring, &proposal);
  somno_library_set_reference (
      library, SOMNO_TEST_ACTOR, study->id,
      somno_library_add_scoring (library, SOMNO_TEST_ACTOR, study->id, scoring, NULL), NULL);

  night = somno_practice_night_load (library, study->id, NULL);
  stages = somno_test_scoring_spell (night->reference);
  g_assert_cmpstr (stages, ==, "W1?2");
  g_assert_cmpint (night->reference->scored_families, ==, SOMNO_FAMILY_BREATHING);
  g_assert_null (night->reference_scorer);

  g_ptr_array_add (history, make_exam (TRAINEE, study->id, 0));
  g_assert_null (somno_practice_night_begin (night, SOMNO_PRACTICE_LESSON, TRAINEE, history, 85,
                                             NULL, &error));
  g_assert_error (error, SOMNO_PRACTICE_ERROR, SOMNO_PRACTICE_ERROR_EXAM_PAUSED);
  g_clear_error (&error);

  g_remove (path);
  g_assert_null (somno_practice_night_load (library, study->id, &error));
  g_assert_null (strstr (error->message, "patient-name"));
}

static void
store_exam (SomnoLibrary *library, const char *trainee, gint64 study_id, guint n_wrong)
{
  g_autoptr (SomnoPractice) exam = make_exam (trainee, study_id, n_wrong);

  exam->finished_s = exam->started_s + 1;
  exam->reference_scorer = g_strdup ("Scorer A");
  g_assert_true (somno_library_save_practice (library, SOMNO_TEST_ACTOR, exam, NULL));
}

static void
test_quarterly_report_states_each_result (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoPages) pages = NULL;
  g_autofree char *path = somno_test_scratch_path ("quarter.pdf");
  g_autoptr (GBytes) pdf = NULL;
  g_autofree char *text = NULL;

  store_exam (library, TRAINEE, 1, 10);
  store_exam (library, TRAINEE, 2, 20);
  store_exam (library, TRAINEE, 3, 30);
  store_exam (library, "Trainee C", 1, 31);
  pages = somno_reliability_report_new (library, (SomnoQuarter){ 2026, 1 }, NULL);
  pdf = somno_pages_to_pdf (pages, NULL);
  g_assert_true (
      somno_output_save (path, g_bytes_get_data (pdf, NULL), g_bytes_get_size (pdf), NULL));
  text = somno_test_pdf_read_text (path);
  if (text == NULL)
    return;

  g_assert_true (
      g_regex_match_simple (TRAINEE " +3 +90.0% +99.5% +n/a +n/a +3 of 3 +Met", text, 0, 0));
  g_assert_true (g_regex_match_simple ("Trainee C +1 +84.5% .* 0 of 3 +Not met", text, 0, 0));
  g_assert_true (g_regex_match_simple ("Night 1 +84.5% .* 85% +Failed", text, 0, 0));
}

static void
assert_closed (gconstpointer result, GError **error)
{
  g_assert_null (result);
  g_assert_error (*error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_FORBIDDEN);
  g_clear_error (error);
}

static void
test_night_is_closed_until_the_exam_ends (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoStoredScoring) clinical = somno_test_library_add (library, "A", "W122");
  g_autoptr (SomnoStoredScoring) other = somno_test_library_add (library, "B", "W122");
  g_autoptr (SomnoPractice) exam = make_exam (TRAINEE, clinical->study_id, 0);
  g_autoptr (GPtrArray) written = g_ptr_array_new_with_free_func (g_free);
  g_autofree char *folder = somno_test_scratch_path ("export");
  g_autoptr (SomnoStudy) study = NULL;
  g_autoptr (GPtrArray) history = NULL;
  g_autoptr (GError) error = NULL;
  SomnoReliability summary;

  g_assert_true (somno_library_save_practice (library, SOMNO_TEST_ACTOR, exam, NULL));
  assert_closed (somno_library_load_scoring (library, clinical->id, NULL, &error), &error);
  assert_closed (somno_library_read_log (library, clinical->id, 0, 10, &error), &error);
  g_assert_false (somno_library_refresh (library, clinical, NULL, NULL));
  g_assert_false (somno_library_export (library, SOMNO_TEST_ACTOR, folder, FALSE, written, NULL));
  g_assert_false (g_file_test (folder, G_FILE_TEST_EXISTS));
  study = somno_library_get_study (library, clinical->study_id, NULL);
  g_assert_true (isnan (study->tst_min));
  g_assert_true (somno_library_refresh (library, other, NULL, NULL));

  g_assert_true (somno_library_discard_practice (library, SOMNO_TEST_ACTOR, exam->id, NULL));
  g_assert_true (somno_library_refresh (library, clinical, NULL, NULL));
  history = somno_library_load_history (library, TRAINEE, NULL);
  summary = somno_reliability_summarize (
      history, somno_quarter_at (((SomnoPractice *) history->pdata[0])->finished_s));
  g_assert_cmpuint (summary.n_discarded, ==, 1);
  g_assert_cmpuint (summary.n_exams, ==, 0);
  g_assert_null (somno_exam_find_paused (history));
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/practice/paused-exam-comes-back-whole", test_paused_exam_comes_back_whole);
  g_test_add_func ("/practice/result-cannot-be-changed-or-discarded",
                   test_result_cannot_be_changed_or_discarded);
  g_test_add_func ("/practice/night-shows-only-decided-labels-and-no-names",
                   test_night_shows_only_decided_labels_and_no_names);
  g_test_add_func ("/practice/quarterly-report-states-each-result",
                   test_quarterly_report_states_each_result);
  g_test_add_func ("/practice/night-is-closed-until-the-exam-ends",
                   test_night_is_closed_until_the_exam_ends);
  return g_test_run ();
}
