#include "core/scoring/somno-review.h"
#include "tests/support/somno-test-scoring.h"
#include "tests/support/somno-test.h"

#define SURE 0.95F
#define UNSURE 0.5F

static void
propose (SomnoScoring *scoring, guint epoch, SomnoStage stage, float confidence)
{
  float probability[SOMNO_N_STAGES] = { 0 };

  probability[stage] = confidence;
  somno_scoring_propose_stage (scoring, epoch, probability);
}

/* A night of sure proposals. */
static SomnoScoring *
propose_night (const char *stages)
{
  SomnoScoring *scoring = somno_test_scoring_new (stages);

  for (guint i = 0; i < scoring->epochs->len; i++)
    if (somno_scoring_get_stage (scoring, i) != SOMNO_STAGE_UNSCORED)
      propose (scoring, i, somno_scoring_get_stage (scoring, i), SURE);

  return scoring;
}

static gint64
propose_event (SomnoScoring *scoring, SomnoEventType type, int start_s, int end_s,
               double confidence)
{
  SomnoSpan span = { start_s * SOMNO_SECOND, end_s * SOMNO_SECOND };
  SomnoEvent event = somno_event_make_proposal (type, span, confidence);

  return somno_scoring_add_event (scoring, &event);
}

static SomnoReview *
review_of (const SomnoScoring *scoring)
{
  return somno_review_new (scoring, NULL, 0, SOMNO_REVIEW_DEFAULT_CONFIDENCE);
}

static SomnoReviewReasons
reasons_of_epoch (const char *stages, guint epoch)
{
  g_autoptr (SomnoScoring) scoring = propose_night (stages);
  g_autoptr (SomnoReview) review = review_of (scoring);

  return somno_review_get_reasons (review, epoch * SOMNO_EPOCH, 0);
}

static void
test_each_reason_flags_its_epoch (void)
{
  g_autoptr (SomnoScoring) scoring = propose_night ("WWWW1111");
  const SomnoReviewReasons doubts[] = {
    [2] = SOMNO_REVIEW_POOR_SIGNAL, [4] = SOMNO_REVIEW_POOR_SIGNAL
  };
  g_autoptr (SomnoReview) review = NULL;
  g_autofree char *text = NULL;

  propose (scoring, 1, SOMNO_STAGE_W, 0.74F);
  propose (scoring, 6, SOMNO_STAGE_N1, 0.75F);
  review = somno_review_new (scoring, doubts, G_N_ELEMENTS (doubts), 0.75);

  g_assert_cmpuint (review->n_epochs, ==, 3);
  g_assert_cmpint (somno_review_get_reasons (review, SOMNO_EPOCH, 0), ==,
                   SOMNO_REVIEW_LOW_CONFIDENCE);
  g_assert_cmpint (somno_review_get_reasons (review, 2 * SOMNO_EPOCH, 0), ==,
                   SOMNO_REVIEW_POOR_SIGNAL);
  text = somno_review_reasons_describe (somno_review_get_reasons (review, 4 * SOMNO_EPOCH, 0));
  g_assert_cmpstr (text, ==, "Poor signal · Stage change");
}

static void
test_unlikely_sequences (void)
{
#define HALF_HOUR "222222222222222222222222222222222222222222222222222222222222"
  const SomnoReviewReasons unlikely = SOMNO_REVIEW_UNLIKELY_SEQUENCE;
  const SomnoReviewReasons ordinary = SOMNO_REVIEW_STAGE_CHANGE;

  g_assert_cmpint (reasons_of_epoch ("WW33", 2), ==, unlikely);
  g_assert_cmpint (reasons_of_epoch ("2233", 2), ==, ordinary);
  g_assert_cmpint (reasons_of_epoch ("W12RR", 3), ==, unlikely);
  g_assert_cmpint (reasons_of_epoch (HALF_HOUR "RR", 60), ==, ordinary);
  g_assert_cmpint (reasons_of_epoch (HALF_HOUR "R2", 60), ==, unlikely);
  g_assert_cmpint (reasons_of_epoch (HALF_HOUR "3RR", 61), ==, unlikely);
  g_assert_cmpint (reasons_of_epoch (HALF_HOUR "WRR", 61), ==, unlikely);
  g_assert_cmpint (reasons_of_epoch (HALF_HOUR "RRWRR", 63), ==, ordinary);
}

static void
test_gap_is_asked_about_once (void)
{
  g_autoptr (SomnoScoring) with_gap = propose_night ("22???22");
  g_autoptr (SomnoScoring) without_eeg = propose_night ("?????");
  g_autoptr (SomnoReview) review = review_of (with_gap);
  g_autoptr (SomnoReview) nothing = review_of (without_eeg);

  g_assert_cmpuint (review->n_epochs, ==, 1);
  g_assert_cmpint (somno_review_get_reasons (review, 2 * SOMNO_EPOCH, 0), ==,
                   SOMNO_REVIEW_NO_STAGE);
  g_assert_null (somno_review_next (nothing, 0, 0));
  g_assert_null (somno_review_previous (nothing, 0, 0));
}

static void
test_override_passes_doubt_to_the_next_epoch (void)
{
  g_autoptr (SomnoScoring) scoring = propose_night ("2222");
  g_autoptr (SomnoReview) review = NULL;

  propose (scoring, 1, SOMNO_STAGE_N2, UNSURE);
  somno_scoring_get_epoch (scoring, 1)->stage = SOMNO_STAGE_W;
  somno_scoring_get_epoch (scoring, 1)->state = SOMNO_LABEL_OVERRIDDEN;
  review = review_of (scoring);

  g_assert_cmpuint (review->n_epochs, ==, 1);
  g_assert_cmpint (somno_review_next (review, 0, 0)->span.start, ==, 2 * SOMNO_EPOCH);
}

static void
test_only_doubtful_events_that_count_are_flagged (void)
{
  g_autoptr (SomnoScoring) scoring = propose_night ("WW2222222222");
  gint64 into_sleep = propose_event (scoring, SOMNO_EVENT_HYPOPNEA, 50, 70, UNSURE);
  gint64 too_long = propose_event (scoring, SOMNO_EVENT_CENTRAL_APNEA, 200, 320, SURE);
  g_autoptr (SomnoReview) review = NULL;

  propose_event (scoring, SOMNO_EVENT_HYPOPNEA, 10, 30, UNSURE); /* in wake */
  propose_event (scoring, SOMNO_EVENT_OBSTRUCTIVE_APNEA, 100, 120, SURE);
  propose_event (scoring, SOMNO_EVENT_SPINDLE, 130, 131, UNSURE);
  propose_event (scoring, SOMNO_EVENT_HYPOPNEA, 330, 345, UNSURE);
  somno_scoring_get_event (scoring, scoring->events->len - 1)->near_miss = TRUE;
  review = review_of (scoring);

  g_assert_cmpuint (review->n_events, ==, 2);
  g_assert_cmpint (somno_review_get_reasons (review, 50 * SOMNO_SECOND, into_sleep), ==,
                   SOMNO_REVIEW_LOW_CONFIDENCE);
  g_assert_cmpint (somno_review_get_reasons (review, 200 * SOMNO_SECOND, too_long), ==,
                   SOMNO_REVIEW_LONG_EVENT);
}

static void
test_a_sure_asystole_is_seen (void)
{
  g_autoptr (SomnoScoring) scoring = propose_night ("WW");
  gint64 pause = propose_event (scoring, SOMNO_EVENT_ASYSTOLE, 10, 17, 0.98);
  g_autoptr (SomnoReview) review = review_of (scoring);

  g_assert_cmpint (somno_review_get_reasons (review, 10 * SOMNO_SECOND, pause), ==,
                   SOMNO_REVIEW_FINDING);
}

static void
test_steps_visit_everything_and_go_round (void)
{
  g_autoptr (SomnoScoring) scoring = propose_night ("222222");
  gint64 event = propose_event (scoring, SOMNO_EVENT_AROUSAL, 30, 35, UNSURE);
  g_autoptr (SomnoReview) review = NULL;

  propose (scoring, 1, SOMNO_STAGE_N2, UNSURE);
  propose (scoring, 4, SOMNO_STAGE_N2, UNSURE);
  review = review_of (scoring);

  g_assert_cmpint (somno_review_next (review, 0, 0)->event_id, ==, 0);
  g_assert_cmpint (somno_review_next (review, SOMNO_EPOCH, 0)->event_id, ==, event);
  g_assert_cmpint (somno_review_next (review, SOMNO_EPOCH, event)->span.start, ==, 4 * SOMNO_EPOCH);
  g_assert_cmpint (somno_review_next (review, 4 * SOMNO_EPOCH, 0)->span.start, ==, SOMNO_EPOCH);
  g_assert_cmpint (somno_review_previous (review, 4 * SOMNO_EPOCH, 0)->event_id, ==, event);
  g_assert_cmpint (somno_review_previous (review, SOMNO_EPOCH, 0)->span.start, ==, 4 * SOMNO_EPOCH);
}

static void
test_tally_tells_bulk_from_single_decisions (void)
{
  g_autoptr (SomnoScoring) scoring = propose_night ("22222?");
  SomnoReviewTally tally;

  somno_scoring_get_epoch (scoring, 0)->state = SOMNO_LABEL_ACCEPTED;
  somno_scoring_get_epoch (scoring, 1)->state = SOMNO_LABEL_OVERRIDDEN;
  somno_scoring_get_epoch (scoring, 2)->state = SOMNO_LABEL_ACCEPTED;
  somno_scoring_get_epoch (scoring, 2)->bulk = TRUE;
  tally = somno_review_tally_epochs (scoring);
  g_assert_cmpuint (tally.n_total, ==, 5);
  g_assert_cmpuint (tally.n_one_by_one, ==, 2);
  g_assert_cmpuint (tally.n_in_bulk, ==, 1);
  g_assert_cmpuint (tally.n_undecided, ==, 2);
  g_assert_cmpuint (tally.n_changed, ==, 1);

  propose_event (scoring, SOMNO_EVENT_HYPOPNEA, 10, 30, SURE);
  somno_scoring_get_event (scoring, 0)->state = SOMNO_LABEL_REJECTED;
  propose_event (scoring, SOMNO_EVENT_AROUSAL, 30, 35, SURE);
  somno_test_scoring_add_event (scoring, SOMNO_EVENT_NOTE, 40, 40);
  tally = somno_review_tally_events (scoring);
  g_assert_cmpuint (tally.n_total, ==, 2);
  g_assert_cmpuint (tally.n_undecided, ==, 1);
  g_assert_cmpuint (tally.n_changed, ==, 1);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/review/each-reason-flags-its-epoch", test_each_reason_flags_its_epoch);
  g_test_add_func ("/review/unlikely-sequences", test_unlikely_sequences);
  g_test_add_func ("/review/gap-is-asked-about-once", test_gap_is_asked_about_once);
  g_test_add_func ("/review/override-passes-doubt-to-the-next-epoch",
                   test_override_passes_doubt_to_the_next_epoch);
  g_test_add_func ("/review/only-doubtful-events-that-count-are-flagged",
                   test_only_doubtful_events_that_count_are_flagged);
  g_test_add_func ("/review/steps-visit-everything-and-go-round",
                   test_steps_visit_everything_and_go_round);
  g_test_add_func ("/review/tally-tells-bulk-from-single-decisions",
                   test_tally_tells_bulk_from_single_decisions);
  g_test_add_func ("/review/a-sure-asystole-in-wake-is-seen", test_a_sure_asystole_is_seen);
  return g_test_run ();
}
