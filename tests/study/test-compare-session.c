#include "core/base/somno-task.h"
#include "core/study/somno-compare-session.h"
#include "tests/support/somno-test-library.h"
#include "tests/support/somno-test-scoring.h"
#include "tests/support/somno-test.h"

typedef struct
{
  SomnoLibrary *library;
  SomnoOpenStudy *study;
  SomnoCompareSession *session;
  const SomnoCompareState *state;
  gint64 ids[3]; /* of the scorers */
  guint n_failed;
} Fixture;

static void
on_opened (GObject *source, GAsyncResult *result, gpointer fixture)
{
  ((Fixture *) fixture)->study = somno_open_study_new_finish (result, NULL);
}

static void
on_failed (Fixture *fixture)
{
  fixture->n_failed++;
}

/* The model has staged all as W. Three scorers differ on the epochs 2 and 4. */
static void
set_up (Fixture *fixture, gconstpointer data)
{
  static const char *const stages[] = { "WW1222", "WW2222", "WW12R2" };
  g_autoptr (SomnoViewState) view_state =
      somno_view_state_new ((SomnoSpan){ 0, 6 * SOMNO_EPOCH }, 0, SOMNO_CLOCK_UNKNOWN);
  g_autoptr (SomnoStoredScoring) clinical = NULL;

  fixture->library = somno_test_library_open ();
  clinical = somno_test_library_add (fixture->library, "A", "WWWWWW");
  for (gsize i = 0; i < G_N_ELEMENTS (stages); i++)
    {
      g_autoptr (SomnoScoring) scoring = somno_test_scoring_new (stages[i]);

      fixture->ids[i] = somno_library_add_scoring (fixture->library, SOMNO_TEST_ACTOR,
                                                   clinical->study_id, scoring, NULL);
    }

  somno_open_study_new_async (fixture->library, NULL, clinical->study_id, SOMNO_TEST_ACTOR, NULL,
                              on_opened, fixture);
  while (fixture->study == NULL)
    g_main_context_iteration (NULL, TRUE);

  fixture->session = somno_compare_session_new (fixture->study, view_state);
  fixture->state = somno_compare_session_get_state (fixture->session);
  g_signal_connect_swapped (fixture->session, "failed", G_CALLBACK (on_failed), fixture);
  g_signal_connect_object (fixture->study, "changed", G_CALLBACK (somno_compare_session_reload),
                           fixture->session, G_CONNECT_SWAPPED);
  somno_compare_session_reload (fixture->session);
  somno_task_queue_drain (fixture->library);

  /* The model is shown, and votes only when asked to. */
  g_assert_cmpuint (fixture->state->compared->shown->len, ==, 4);
  g_assert_cmpuint (fixture->state->compared->voters->len, ==, 3);
  g_assert_cmpuint (fixture->state->stops->len, ==, 2);
  somno_compare_session_set_model_votes (fixture->session, TRUE);
  g_assert_cmpuint (fixture->state->compared->voters->len, ==, 4);
  g_assert_cmpuint (fixture->state->stops->len, ==, 4);
  somno_compare_session_show (fixture->session, fixture->state->compared->entries->pdata[0], FALSE);
}

static void
tear_down (Fixture *fixture, gconstpointer data)
{
  somno_open_study_close_async (fixture->study, NULL, NULL);
  somno_task_queue_drain (fixture->library);
  g_assert_finalize_object (fixture->session);
  g_object_unref (fixture->study);
  g_object_unref (fixture->library);
}

static void
settle (Fixture *fixture, SomnoSettleAction action)
{
  somno_compare_session_settle (fixture->session, SOMNO_TEST_ACTOR, action, SOMNO_STAGE_UNSCORED);
}

static void
decide (Fixture *fixture, SomnoStage stage)
{
  somno_compare_session_settle (fixture->session, SOMNO_TEST_ACTOR, SOMNO_SETTLE_STAGE, stage);
}

static void
assert_stages (const SomnoScoring *scoring, const char *expected)
{
  g_autofree char *stages = somno_test_scoring_spell (scoring);

  g_assert_cmpstr (stages, ==, expected);
}

static void
test_voters_are_the_shown_opinions (Fixture *fixture, gconstpointer data)
{
  g_assert_cmpuint (fixture->state->stops->len, ==, 2);
  assert_stages (fixture->state->compared->consensus, "WW1222");

  /* Typed ahead of the library, with a decision that is taken back. */
  settle (fixture, SOMNO_SETTLE_TOGGLE);
  decide (fixture, SOMNO_STAGE_N3);
  settle (fixture, SOMNO_SETTLE_UNDO);
  decide (fixture, SOMNO_STAGE_N2);
  decide (fixture, SOMNO_STAGE_R);
  settle (fixture, SOMNO_SETTLE_FINISH);
  somno_task_queue_drain (fixture->library);

  /* The reference is shown, but has no vote; the model stays hidden. */
  g_assert_cmpuint (fixture->n_failed, ==, 0);
  g_assert_true (fixture->state->compared->reference->is_reference);
  assert_stages (fixture->state->compared->reference->scoring, "WW22R2");
  g_assert_cmpuint (fixture->state->compared->shown->len, ==, 4);
  g_assert_cmpuint (fixture->state->compared->voters->len, ==, 3);

  somno_compare_session_remove (fixture->session, fixture->ids[1]);
  somno_task_queue_drain (fixture->library);
  g_assert_cmpuint (fixture->state->compared->voters->len, ==, 2);
}

static void
test_scorer_has_no_vote_on_themselves (Fixture *fixture, gconstpointer data)
{
  somno_compare_session_choose (fixture->session, FALSE, 1);
  somno_compare_session_choose (fixture->session, TRUE, 3);
  g_assert_null (fixture->state->compared->reference);
  g_assert_cmpint (fixture->state->compared->other->id, ==, fixture->ids[1]);

  /* With the second scorer, epoch 2 has one vote for N2; the others agree on N1. */
  g_assert_cmpint (somno_scoring_get_stage (fixture->state->compared->of_others, 2), ==,
                   SOMNO_STAGE_N1);
}

static void
test_waiting_decision_keeps_its_epoch (Fixture *fixture, gconstpointer data)
{
  settle (fixture, SOMNO_SETTLE_TOGGLE);
  somno_task_queue_drain (fixture->library);
  decide (fixture, SOMNO_STAGE_N3);
  assert_stages (fixture->state->settling, "WW1222");
  somno_view_state_go_to_epoch (fixture->state->view_state, 0);
  decide (fixture, SOMNO_STAGE_N1);

  /* Settling is left and taken up again. */
  settle (fixture, SOMNO_SETTLE_TOGGLE);
  settle (fixture, SOMNO_SETTLE_TOGGLE);
  somno_task_queue_drain (fixture->library);
  assert_stages (fixture->state->settling, "1W3222");
  g_assert_cmpuint (somno_compare_session_count_unsettled (fixture->session), ==, 1);
}

static void
test_bad_file_is_told_of (Fixture *fixture, gconstpointer data)
{
  g_autofree char *path = somno_test_scratch_path ("missing.csv");

  somno_compare_session_add_files (fixture->session, (const char *[]){ path, NULL });
  somno_task_queue_drain (fixture->library);
  g_assert_cmpuint (fixture->n_failed, ==, 1);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add ("/compare-session/voters-are-the-shown-opinions", Fixture, NULL, set_up,
              test_voters_are_the_shown_opinions, tear_down);
  g_test_add ("/compare-session/scorer-has-no-vote-on-themselves", Fixture, NULL, set_up,
              test_scorer_has_no_vote_on_themselves, tear_down);
  g_test_add ("/compare-session/waiting-decision-keeps-its-epoch", Fixture, NULL, set_up,
              test_waiting_decision_keeps_its_epoch, tear_down);
  g_test_add ("/compare-session/bad-file-is-told-of", Fixture, NULL, set_up,
              test_bad_file_is_told_of, tear_down);
  return g_test_run ();
}
