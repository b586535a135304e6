#include "core/indices/somno-indices.h"
#include "core/practice/somno-consensus.h"
#include "tests/support/somno-test-scoring.h"
#include "tests/support/somno-test.h"

static GPtrArray *
make_scorings (const char *const *stages)
{
  GPtrArray *scorings = g_ptr_array_new_with_free_func ((GDestroyNotify) somno_scoring_free);

  for (; *stages != NULL; stages++)
    g_ptr_array_add (scorings, somno_test_scoring_new (*stages));

  return scorings;
}

#define SCORINGS(...) make_scorings ((const char *const[]){ __VA_ARGS__, NULL })

static void
assert_consensus (const GPtrArray *scorings, guint n_classes, const char *expected)
{
  g_autoptr (SomnoScoring) consensus = somno_consensus_new (somno_panel_of (scorings), n_classes);
  g_autofree char *stages = somno_test_scoring_spell (consensus);

  g_assert_cmpstr (stages, ==, expected);
}

static void
test_tie_goes_to_the_most_reliable (void)
{
  /* The second scorer agrees with each of the others more often than they do with each other. */
  g_autoptr (GPtrArray) scorings = SCORINGS ("W1W2??", "W222R?", "W231??");
  g_autoptr (GPtrArray) pair = SCORINGS ("22WW", "2W21");

  assert_consensus (scorings, 5, "W222R?");
  assert_consensus (pair, 5, "222W");
}

static void
test_classes_are_merged_before_the_vote (void)
{
  g_autoptr (GPtrArray) scorings = SCORINGS ("W", "W", "1", "2", "3");

  assert_consensus (scorings, 5, "W");
  assert_consensus (scorings, 2, "1");
}

static void
test_only_disputed_epochs_stay_open (void)
{
  g_autoptr (GPtrArray) scorings = SCORINGS ("22", "W21", "W222");
  g_autoptr (SomnoScoring) consensus = NULL;
  g_autofree char *text = NULL;
  SomnoVotes votes;

  ((SomnoScoring *) scorings->pdata[0])->origin = SOMNO_EPOCH;
  assert_consensus (scorings, 5, "W222");
  consensus = somno_consensus_new (somno_panel_of (scorings), 5);
  g_assert_cmpint (consensus->origin, ==, 0);
  g_assert_cmpint (somno_scoring_get_epoch (consensus, 1)->state, ==, SOMNO_LABEL_ACCEPTED);
  g_assert_cmpint (somno_scoring_get_epoch (consensus, 2)->state, ==, SOMNO_LABEL_PROPOSED);

  votes = somno_panel_get_votes (somno_panel_of (scorings),
                                 somno_scoring_get_epoch_span (consensus, 2), 5);
  text = somno_votes_describe (&votes, 5);
  g_assert_cmpstr (text, ==, "N2 × 2, N1 × 1");
}

static void
test_fleiss_kappa_by_hand (void)
{
  /* Agreeing pairs: 3, 1 and 3 of 3, so 7/9. By chance: (5/9)² + (4/9)² = 41/81. */
  g_autoptr (GPtrArray) scorings = SCORINGS ("WW2R", "WW2?", "W22R");

  g_assert_cmpfloat_with_epsilon (somno_panel_get_fleiss_kappa (somno_panel_of (scorings), 5),
                                  (63.0 - 41) / (81 - 41), 1e-12);
}

static void
test_events_need_half_of_those_who_looked (void)
{
  g_autoptr (GPtrArray) scorings = SCORINGS ("2", "2", "2", "2");
  g_autoptr (SomnoScoring) consensus = NULL;
  const SomnoEvent *event;

  for (guint i = 0; i < 3; i++)
    somno_test_scoring_add_event (scorings->pdata[i], SOMNO_EVENT_HYPOPNEA, 10 + i, 30 + i);
  somno_test_scoring_add_event (scorings->pdata[0], SOMNO_EVENT_HYPOPNEA, 100, 120);
  somno_test_scoring_add_event (scorings->pdata[1], SOMNO_EVENT_MIXED_APNEA, 100, 120);
  somno_test_scoring_add_event (scorings->pdata[2], SOMNO_EVENT_MIXED_APNEA, 100, 120);
  somno_test_scoring_add_event (scorings->pdata[2], SOMNO_EVENT_HYPOPNEA, 200, 220);
  somno_test_scoring_add_event (scorings->pdata[3], SOMNO_EVENT_LIGHTS_ON, 300, 300);
  consensus = somno_consensus_new (somno_panel_of (scorings), 5);

  g_assert_cmpint (consensus->scored_families, ==, SOMNO_FAMILY_BREATHING);
  g_assert_cmpuint (consensus->events->len, ==, 4);
  g_assert_cmpint (somno_scoring_get_event (consensus, 3)->type, ==, SOMNO_EVENT_LIGHTS_ON);
  event = somno_scoring_get_event (consensus, 0);
  g_assert_cmpint (event->state, ==, SOMNO_LABEL_ACCEPTED);
  g_assert_cmpint (event->span.start, ==, 11 * SOMNO_SECOND);
  event = somno_scoring_get_event (consensus, 1);
  g_assert_cmpint (event->state, ==, SOMNO_LABEL_PROPOSED);
  g_assert_cmpint (event->type, ==, SOMNO_EVENT_MIXED_APNEA);
  event = somno_scoring_get_event (consensus, 2);
  g_assert_false (somno_event_counts (event));
  g_assert_cmpstr (event->reasons, ==, "Marked by 1 of 3 scorers");
}

/* Two minutes of sleep, one of them lost: one hypopnea and one RERA are 60 and 120 an hour. */
static void
test_indices_are_those_of_scorers_who_agree (void)
{
  g_autoptr (GPtrArray) scorings = SCORINGS ("2222", "2222");
  g_autoptr (SomnoScoring) consensus = NULL;
  SomnoIndices indices;

  for (guint i = 0; i < scorings->len; i++)
    {
      somno_test_scoring_add_event (scorings->pdata[i], SOMNO_EVENT_HYPOPNEA, 5, 20);
      somno_test_scoring_add_event (scorings->pdata[i], SOMNO_EVENT_RERA, 30, 45);
      somno_test_scoring_add_event (scorings->pdata[i], SOMNO_EVENT_ARTIFACT, 60, 120);
    }
  consensus = somno_consensus_new (somno_panel_of (scorings), 5);
  indices = somno_indices_compute (consensus, NULL, NULL);

  g_assert_cmpfloat_with_epsilon (indices.ahi, 60, 1e-9);
  g_assert_cmpfloat_with_epsilon (indices.rdi, 120, 1e-9);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/consensus/tie-goes-to-the-most-reliable", test_tie_goes_to_the_most_reliable);
  g_test_add_func ("/consensus/classes-are-merged-before-the-vote",
                   test_classes_are_merged_before_the_vote);
  g_test_add_func ("/consensus/only-disputed-epochs-stay-open",
                   test_only_disputed_epochs_stay_open);
  g_test_add_func ("/consensus/fleiss-kappa-by-hand", test_fleiss_kappa_by_hand);
  g_test_add_func ("/consensus/events-need-half-of-those-who-looked",
                   test_events_need_half_of_those_who_looked);
  g_test_add_func ("/consensus/indices-are-those-of-scorers-who-agree",
                   test_indices_are_those_of_scorers_who_agree);
  return g_test_run ();
}
