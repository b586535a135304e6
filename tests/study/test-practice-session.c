#include "core/base/somno-task.h"
#include "core/library/somno-assignments.h"
#include "core/library/somno-practice-history.h"
#include "core/practice/somno-exam.h"
#include "core/study/somno-practice-records.h"
#include "tests/support/somno-test-library.h"
#include "tests/support/somno-test-scoring.h"
#include "tests/support/somno-test.h"

#define TRAINEE "Trainee A"
#define ACTOR somno_actor_named (TRAINEE)

/* The reference goes W, N1, N2, N3, R, four epochs each, and has one hypopnea. */
#define TRUE_STAGE(epoch) ((SomnoStage) ((epoch) / 4 % SOMNO_N_STAGES))

typedef struct
{
  SomnoLibrary *library;
  gint64 study_id;
  SomnoPracticeSession *session;
  GError *error;
  guint n_ended;
  guint n_failed;
} Fixture;

static void
set_up (Fixture *fixture, gconstpointer data)
{
  g_autoptr (SomnoRecording) recording =
      somno_test_recording_new ("night.edf", "A", SOMNO_EXAM_EPOCHS);
  g_autoptr (SomnoScoring) reference = somno_test_scoring_new ("");
  g_autoptr (SomnoStudy) study = NULL;

  for (guint epoch = 0; epoch < SOMNO_EXAM_EPOCHS; epoch++)
    somno_scoring_set_stage (reference, epoch, TRUE_STAGE (epoch));
  somno_test_scoring_add_event (reference, SOMNO_EVENT_HYPOPNEA, 6, 27);

  fixture->library = somno_test_library_open ();
  study = somno_library_add_study (fixture->library, ACTOR, recording, NULL, NULL);
  fixture->study_id = study->id;
  g_assert_true (
      somno_library_offer_reference (fixture->library, ACTOR, study->id, reference, NULL));
}

static void
tear_down (Fixture *fixture, gconstpointer data)
{
  g_assert_finalize_object (fixture->session);
  g_clear_error (&fixture->error);
  g_object_unref (fixture->library);
}

static void
count (guint *n)
{
  (*n)++;
}

static void
on_opened (GObject *source, GAsyncResult *result, gpointer user_data)
{
  Fixture *fixture = user_data;
  SomnoPracticeSession *session;

  g_clear_error (&fixture->error);
  session = somno_practice_open_finish (result, &fixture->error);
  if (session == NULL)
    return;

  g_clear_object (&fixture->session);
  fixture->session = session;
  g_signal_connect_swapped (session, "ended", G_CALLBACK (count), &fixture->n_ended);
  g_signal_connect_swapped (session, "failed", G_CALLBACK (count), &fixture->n_failed);
}

static SomnoPracticeSession *
begin (Fixture *fixture, SomnoPracticeMode mode)
{
  somno_practice_begin_async (fixture->library, ACTOR, TRAINEE, mode, fixture->study_id, NULL,
                              on_opened, fixture);
  somno_task_queue_drain (fixture->library);
  return fixture->session;
}

/* The night's first three epochs get a wrong stage. */
static void
answer (SomnoPracticeSession *session, guint first, guint end)
{
  for (guint epoch = first; epoch < end; epoch++)
    somno_practice_session_answer (session, epoch < 3 ? SOMNO_STAGE_N1 : TRUE_STAGE (epoch));
}

static SomnoPractice *
load_only_practice (Fixture *fixture)
{
  g_autoptr (GPtrArray) history = NULL;

  somno_task_queue_drain (fixture->library);
  history = somno_library_load_history (fixture->library, TRAINEE, NULL);
  g_assert_cmpuint (history->len, ==, 1);
  return g_ptr_array_steal_index (history, 0);
}

static guint
get_epoch (Fixture *fixture)
{
  return somno_view_state_get_epoch (somno_practice_session_get_view_state (fixture->session));
}

static void
test_exam_is_paused_resumed_and_reviewed (Fixture *fixture, gconstpointer data)
{
  SomnoPracticeSession *session = begin (fixture, SOMNO_PRACTICE_EXAM);
  g_autoptr (SomnoPractice) exam = NULL;
  guint index, n_misses;

  somno_practice_session_mark_here (session, SOMNO_EVENT_CENTRAL_APNEA);
  somno_practice_session_reshape (session, SOMNO_SECOND, 2 * SOMNO_SECOND);
  somno_practice_session_mark_here (session, SOMNO_EVENT_HYPOPNEA);
  answer (session, 0, 50);
  somno_practice_session_hand_in (session);
  somno_practice_session_leave (session);
  g_assert_cmpuint (fixture->n_ended, ==, 1);

  /* Nothing has been waited for, and yet every answer is there. */
  somno_practice_resume_async (fixture->library, ACTOR, TRAINEE, NULL, on_opened, fixture);
  somno_task_queue_drain (fixture->library);
  g_assert_no_error (fixture->error);
  g_assert_cmpuint (get_epoch (fixture), ==, 50);

  session = begin (fixture, SOMNO_PRACTICE_LESSON);
  g_assert_error (fixture->error, SOMNO_PRACTICE_ERROR, SOMNO_PRACTICE_ERROR_EXAM_PAUSED);
  g_assert_false (somno_practice_session_is_revealed (session));

  answer (session, 50, SOMNO_EXAM_EPOCHS);
  somno_practice_session_hand_in (session);
  somno_practice_session_answer (session, SOMNO_STAGE_W);
  exam = load_only_practice (fixture);
  g_assert_cmpuint (fixture->n_ended, ==, 2);
  g_assert_cmpuint (fixture->n_failed, ==, 0);
  g_assert_cmpuint (somno_practice_grade (exam).n_right, ==, 197);
  g_assert_true (somno_practice_grade (exam).passed);
  g_assert_cmpint (somno_scoring_get_event (exam->marks, 0)->span.end, ==, 27 * SOMNO_SECOND);

  somno_practice_review_async (fixture->library, TRAINEE, exam->id, 2, NULL, on_opened, fixture);
  somno_task_queue_drain (fixture->library);
  g_assert_nonnull (somno_practice_session_get_miss (fixture->session, &index, &n_misses));
  g_assert_cmpuint (n_misses, ==, 3);
  g_assert_cmpuint (get_epoch (fixture), ==, 2);
  g_assert_true (somno_practice_session_is_revealed (fixture->session));
}

static void
test_exam_stays_open_unless_stored (Fixture *fixture, gconstpointer data)
{
  SomnoPracticeSession *session = begin (fixture, SOMNO_PRACTICE_EXAM);

  answer (session, 0, SOMNO_EXAM_EPOCHS);
  somno_practice_discard_exam_async (fixture->library, ACTOR, TRAINEE, NULL, NULL, NULL);
  somno_practice_session_hand_in (session);
  somno_task_queue_drain (fixture->library);
  g_assert_cmpuint (fixture->n_failed, ==, 1);
  g_assert_cmpuint (fixture->n_ended, ==, 0);
  g_assert_cmpint (somno_practice_session_get_practice (session)->finished_s, ==, 0);

  somno_practice_session_leave (session);
  g_assert_cmpuint (fixture->n_ended, ==, 1);
  somno_task_queue_drain (fixture->library);
}

static void
test_lesson_keeps_first_answers (Fixture *fixture, gconstpointer data)
{
  SomnoPracticeSession *session = begin (fixture, SOMNO_PRACTICE_LESSON);
  g_autoptr (SomnoPractice) lesson = NULL;

  /* Three epochs before sleep. */
  g_assert_cmpuint (get_epoch (fixture), ==, 1);
  g_assert_false (somno_practice_session_is_revealed (session));
  somno_practice_session_answer (session, SOMNO_STAGE_R);
  g_assert_true (somno_practice_session_is_revealed (session));
  somno_practice_session_answer (session, SOMNO_STAGE_W);
  somno_practice_session_advance (session, 1);
  somno_practice_session_answer (session, SOMNO_STAGE_W);

  /* As when the window is closed. */
  g_clear_object (&fixture->session);
  lesson = load_only_practice (fixture);
  g_assert_cmpuint (somno_practice_grade (lesson).n_graded, ==, 2);
  g_assert_cmpuint (somno_practice_grade (lesson).n_right, ==, 1);

  begin (fixture, SOMNO_PRACTICE_LESSON);
  g_assert_cmpuint (get_epoch (fixture), ==, 3);
}

static void
test_drill_ends_after_its_last_question (Fixture *fixture, gconstpointer data)
{
  SomnoPracticeSession *session = begin (fixture, SOMNO_PRACTICE_STAGE_DRILL);
  g_autoptr (SomnoPractice) drill = NULL;

  for (guint i = 0; i < 20; i++)
    {
      somno_practice_session_answer (session, (TRUE_STAGE (get_epoch (fixture)) + (i == 0))
                                                  % SOMNO_N_STAGES);
      somno_practice_session_advance (session, 1);
    }

  drill = load_only_practice (fixture);
  g_assert_cmpuint (fixture->n_ended, ==, 1);
  g_assert_cmpint (drill->id, ==, somno_practice_session_get_practice (session)->id);
  g_assert_cmpuint (somno_practice_grade (drill).n_right, ==, 19);
}

static void
take (Fixture *fixture, gint64 assignment_id)
{
  somno_practice_take_async (fixture->library, ACTOR, TRAINEE, assignment_id, NULL, on_opened,
                             fixture);
  somno_task_queue_drain (fixture->library);
}

static void
test_assignment_has_one_attempt (Fixture *fixture, gconstpointer data)
{
  SomnoLibrary *library = fixture->library;
  g_autoptr (GArray) assignments = NULL;

  g_assert_false (
      somno_library_assign_exam (library, ACTOR, fixture->study_id, 1, "2001-01-01", NULL));
  g_assert_false (
      somno_library_assign_exam (library, ACTOR, fixture->study_id, 2, "2999-01-01", NULL));
  g_assert_true (
      somno_library_assign_exam (library, ACTOR, fixture->study_id, 1, "2999-1-1", NULL));
  assignments = somno_library_list_assignments (library, NULL);
  g_assert_cmpstr (g_array_index (assignments, SomnoAssignment, 0).due_date, ==, "2999-01-01");
  g_assert_null (begin (fixture, SOMNO_PRACTICE_LESSON));

  take (fixture, g_array_index (assignments, SomnoAssignment, 0).id);
  g_assert_no_error (fixture->error);
  g_assert_true (somno_practice_session_is_blind (fixture->session));
  somno_practice_discard_exam_async (library, ACTOR, TRAINEE, NULL, NULL, NULL);
  take (fixture, g_array_index (assignments, SomnoAssignment, 0).id);
  g_assert_error (fixture->error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_NOT_FOUND);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add ("/practice-session/exam-is-paused-resumed-and-reviewed", Fixture, NULL, set_up,
              test_exam_is_paused_resumed_and_reviewed, tear_down);
  g_test_add ("/practice-session/exam-stays-open-unless-stored", Fixture, NULL, set_up,
              test_exam_stays_open_unless_stored, tear_down);
  g_test_add ("/practice-session/lesson-keeps-first-answers", Fixture, NULL, set_up,
              test_lesson_keeps_first_answers, tear_down);
  g_test_add ("/practice-session/drill-ends-after-its-last-question", Fixture, NULL, set_up,
              test_drill_ends_after_its_last_question, tear_down);
  g_test_add ("/practice-session/assignment-has-one-attempt", Fixture, NULL, set_up,
              test_assignment_has_one_attempt, tear_down);
  return g_test_run ();
}
