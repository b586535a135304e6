#include "core/indices/somno-indices.h"

#include "tests/support/somno-test-scoring.h"
#include "tests/support/somno-test.h"

#define add somno_test_scoring_add_event
#define assert_near(value, expected) g_assert_cmpfloat_with_epsilon (value, expected, 0.005)

/* So many epochs of one stage, after those of @before. */
static SomnoScoring *
make_night (const char *before, char stage, guint n_epochs)
{
  g_autofree char *rest = g_strnfill (n_epochs, stage);
  g_autofree char *stages = g_strconcat (before, rest, NULL);

  return somno_test_scoring_new (stages);
}

static SomnoEvent *
add_event (SomnoScoring *scoring, SomnoEventType type, double start_s, double end_s)
{
  return (SomnoEvent *) somno_scoring_find_event (scoring, add (scoring, type, start_s, end_s));
}

/* Sets the seconds from @first to @last, both included. A %NULL @trend starts a new one. */
static GArray *
fill (GArray *trend, guint first, guint last, float value)
{
  if (trend == NULL)
    trend = g_array_set_size (g_array_new (FALSE, FALSE, sizeof (float)), last + 1);
  for (guint t = first; t <= last; t++)
    g_array_index (trend, float, t) = value;
  return trend;
}

static SomnoIndices
compute (const SomnoScoring *scoring, GArray *spo2)
{
  return somno_indices_compute (scoring, NULL, &(SomnoTrends){ .spo2_pct = spo2 });
}

/* An hour of sleep with an apnea and three hypopneas: at 600 s with 4%, at 900 s with 3%, and at
 * 1200 s with an arousal. */
static SomnoScoring *
make_hypopneas (SomnoHypopneaRule rule, gboolean with_desaturations)
{
  SomnoScoring *scoring = make_night ("", '2', 120);

  scoring->hypopnea_rule = rule;
  add (scoring, SOMNO_EVENT_OBSTRUCTIVE_APNEA, 300, 320);
  for (int start = 600; start <= 1200; start += 300)
    add (scoring, SOMNO_EVENT_HYPOPNEA, start, start + 20);
  add (scoring, SOMNO_EVENT_AROUSAL, 1220, 1226);
  for (int i = 0; with_desaturations && i < 2; i++)
    add_event (scoring, SOMNO_EVENT_DESATURATION, 615 + 300 * i, 640 + 300 * i)->value = 4 - i;
  return scoring;
}

static void
test_both_rules (void)
{
  for (SomnoHypopneaRule rule = 0; rule <= SOMNO_HYPOPNEA_RULE_1A; rule++)
    {
      g_autoptr (SomnoScoring) scoring = make_hypopneas (rule, TRUE);
      SomnoIndices night = compute (scoring, NULL);

      assert_near (night.ahi_1a, 4);
      assert_near (night.ahi_1b, 2);
    }
}

static void
test_rules_from_the_oximeter (void)
{
  g_autoptr (SomnoScoring) scoring = make_hypopneas (SOMNO_HYPOPNEA_RULE_UNKNOWN, FALSE);
  g_autoptr (GArray) spo2 = fill (NULL, 0, 3599, 96);

  g_assert_true (isnan (compute (scoring, NULL).ahi_1a));
  g_assert_true (isnan (compute (scoring, NULL).ahi_1b));

  fill (spo2, 630, 640, 92);
  fill (spo2, 930, 940, 93);
  assert_near (compute (scoring, spo2).ahi_1a, 4);
  assert_near (compute (scoring, spo2).ahi_1b, 2);
}

static void
test_scored_by_1b (void)
{
  g_autoptr (SomnoScoring) scoring = make_hypopneas (SOMNO_HYPOPNEA_RULE_1B, TRUE);
  SomnoEvent *bare = add_event (scoring, SOMNO_EVENT_HYPOPNEA, 2000, 2020);

  bare->near_miss = bare->unconfirmed = TRUE;
  for (guint i = 0; i < scoring->events->len; i++)
    {
      SomnoEvent *event = somno_scoring_get_event (scoring, i);

      if (event->type == SOMNO_EVENT_HYPOPNEA && event->span.start > 700 * SOMNO_SECOND)
        event->near_miss = event->unconfirmed = TRUE;
    }

  /* A person who scores by 1B marks nothing else. */
  assert_near (compute (scoring, NULL).ahi_1b, 2);
  g_assert_true (isnan (compute (scoring, NULL).ahi_1a));

  somno_scoring_get_event (scoring, 0)->was_proposed = TRUE;
  assert_near (compute (scoring, NULL).ahi_1a, 4);
}

static void
test_obstructive_and_central (void)
{
  g_autoptr (SomnoScoring) scoring = make_night ("", '2', 60);
  SomnoIndices night;

  add (scoring, SOMNO_EVENT_OBSTRUCTIVE_APNEA, 100, 120);
  add (scoring, SOMNO_EVENT_MIXED_APNEA, 200, 245);
  add (scoring, SOMNO_EVENT_CENTRAL_APNEA, 300, 320);
  add (scoring, SOMNO_EVENT_HYPOPNEA, 400, 460);
  add_event (scoring, SOMNO_EVENT_HYPOPNEA, 500, 520)->hypopnea_kind = SOMNO_HYPOPNEA_OBSTRUCTIVE;
  add_event (scoring, SOMNO_EVENT_HYPOPNEA, 600, 620)->hypopnea_kind = SOMNO_HYPOPNEA_CENTRAL;
  night = compute (scoring, NULL);

  assert_near (night.obstructive_ahi, 8);
  assert_near (night.central_ahi, 4);
  assert_near (night.longest_apnea_s, 45);
}

static void
test_supine_rem (void)
{
  g_autoptr (SomnoScoring) scoring = make_night ("2222222222", 'R', 30);

  add (scoring, SOMNO_EVENT_OBSTRUCTIVE_APNEA, 100, 120);
  add (scoring, SOMNO_EVENT_OBSTRUCTIVE_APNEA, 400, 420);
  add (scoring, SOMNO_EVENT_OBSTRUCTIVE_APNEA, 1000, 1020);
  g_assert_true (isnan (compute (scoring, NULL).supine_rem.minutes));

  add_event (scoring, SOMNO_EVENT_POSITION, 0, 0)->text = g_strdup ("supine");
  add_event (scoring, SOMNO_EVENT_POSITION, 900, 900)->text = g_strdup ("left");
  assert_near (compute (scoring, NULL).supine_rem.minutes, 10);
  assert_near (compute (scoring, NULL).supine_rem.ahi, 6);
}

static void
test_persistent_sleep (void)
{
  /* Nineteen epochs of sleep are one too few. */
  g_autoptr (SomnoScoring) persists = make_night ("WW1112222222222222222W1", '2', 19);
  g_autoptr (SomnoScoring) broken = make_night ("WW1112222222222222222W1", '2', 18);

  assert_near (compute (persists, NULL).persistent_sleep_latency_min, 11);
  g_assert_true (isnan (compute (broken, NULL).persistent_sleep_latency_min));
}

static void
test_at_or_below_88 (void)
{
  g_autoptr (SomnoScoring) scoring = make_night ("WW", '2', 18);
  g_autoptr (GArray) spo2 = fill (NULL, 0, 599, 89);

  fill (spo2, 0, 89, 87);
  fill (spo2, 200, 289, 88.002f);
  assert_near (compute (scoring, spo2).spo2_at_or_below_88_min, 2);
  assert_near (compute (scoring, spo2).spo2_under_88_min, 0.5);
}

/* 20 × 4 + 6 × 6 and 24 × 6 %·s in half an hour. Counting the overlap twice gives 9.87. */
static void
test_burden_counts_no_second_twice (void)
{
  g_autoptr (SomnoScoring) scoring = make_night ("", '2', 60);
  g_autoptr (GArray) spo2 = fill (NULL, 0, 1799, 96);

  fill (spo2, 305, 324, 92);
  fill (spo2, 340, 369, 90);
  g_assert_true (isnan (compute (scoring, spo2).hypoxic_burden));

  add (scoring, SOMNO_EVENT_OBSTRUCTIVE_APNEA, 285, 300);
  add (scoring, SOMNO_EVENT_HYPOPNEA, 320, 335);
  assert_near (compute (scoring, spo2).hypoxic_burden, 8.67);
}

/* Ten falls of 5% for 30 s, from 40 s after their events: 1500 %·s in an hour. The usual window,
 * which ends at 45 s, would see a fifth of that. */
static void
test_burden_finds_its_window (void)
{
  g_autoptr (SomnoScoring) scoring = make_night ("", '2', 120);
  g_autoptr (GArray) spo2 = fill (NULL, 0, 3599, 96);

  for (guint end = 300; end <= 3000; end += 300)
    {
      add (scoring, SOMNO_EVENT_OBSTRUCTIVE_APNEA, end - 20, end);
      fill (spo2, end + 40, end + 69, 91);
    }
  assert_near (compute (scoring, spo2).hypoxic_burden, 25);
}

static void
test_co2 (void)
{
  g_autoptr (SomnoScoring) scoring = make_night ("WWWW", '2', 40);
  g_autoptr (GArray) co2 = fill (NULL, 0, 1319, 50);
  SomnoIndices night;

  fill (co2, 0, 119, 40);
  fill (co2, 120, 419, 52);
  fill (co2, 420, 539, 58);
  fill (co2, 1020, 1319, NAN);
  add (scoring, SOMNO_EVENT_HYPOVENTILATION, 60, 540);
  night = somno_indices_compute (scoring, NULL, &(SomnoTrends){ .co2 = &(SomnoCo2){ co2 } });

  assert_near (night.co2_awake_mmhg, 40);
  assert_near (night.co2_min, 15);
  assert_near (night.co2_mean_mmhg, (5 * 52 + 2 * 58 + 8 * 50) / 15.0);
  assert_near (night.co2_highest_mmhg, 58);
  assert_near (night.co2_over_50_min, 7);
  assert_near (night.co2_over_50_pct, 46.67);
  assert_near (night.co2_over_55_min, 2);
  assert_near (night.hypoventilation_min, 7);
  g_assert_true (isnan (compute (scoring, NULL).co2_over_50_min));
}

static void
test_states (void)
{
  g_autoptr (SomnoScoring) scoring = make_night ("WW2222222222", 'R', 20);
  SomnoIndices night = compute (scoring, NULL);

  g_assert_true (isnan (night.rwa_pct) && isnan (night.periodic_breathing_pct));

  /* The first minute of this is not R. */
  add (scoring, SOMNO_EVENT_REM_WITHOUT_ATONIA, 300, 510);
  add (scoring, SOMNO_EVENT_PERIODIC_BREATHING, 90, 180);
  add (scoring, SOMNO_EVENT_ASYSTOLE, 10, 17);
  add (scoring, SOMNO_EVENT_ASYSTOLE, 400, 404);
  night = compute (scoring, NULL);

  assert_near (night.rwa_min, 2.5);
  assert_near (night.rwa_pct, 25);
  assert_near (night.periodic_breathing_min, 1.5);
  assert_near (night.periodic_breathing_pct, 10);
  assert_near (night.longest_asystole_s, 7);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);

  g_test_add_func ("/findings/one-scoring-gives-both-rules", test_both_rules);
  g_test_add_func ("/findings/the-oximeter-stands-in-for-a-list", test_rules_from_the_oximeter);
  g_test_add_func ("/findings/1a-from-1b-needs-the-near-misses", test_scored_by_1b);
  g_test_add_func ("/findings/untyped-hypopneas-are-obstructive", test_obstructive_and_central);
  g_test_add_func ("/findings/supine-rem", test_supine_rem);
  g_test_add_func ("/findings/persistent-sleep-is-ten-minutes", test_persistent_sleep);
  g_test_add_func ("/findings/88-is-at-or-below-88", test_at_or_below_88);
  g_test_add_func ("/findings/burden-counts-no-second-twice", test_burden_counts_no_second_twice);
  g_test_add_func ("/findings/burden-finds-its-window", test_burden_finds_its_window);
  g_test_add_func ("/findings/co2-is-over-sleep-with-a-reading", test_co2);
  g_test_add_func ("/findings/states-are-shares-of-their-time", test_states);
  return g_test_run ();
}
