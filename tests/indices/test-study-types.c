/* The worked examples of docs/study-types.md, and the edges of their rules. */

#include "core/indices/somno-daytime.h"
#include "core/indices/somno-titration.h"
#include "core/scoring/somno-edit.h"
#include "tests/support/somno-test-scoring.h"
#include "tests/support/somno-test.h"

#define assert_near(value, expected) g_assert_cmpfloat_with_epsilon (value, expected, 1e-6)

/* Appends runs such as "6W 10*1 20R", and returns the second at which they start. */
static int
append (SomnoScoring *scoring, const char *runs)
{
  g_auto (GStrv) each = g_strsplit (runs, " ", -1);
  int start_s = (int) scoring->epochs->len * SOMNO_EPOCH_S;

  for (char **run = each; *run != NULL; run++)
    {
      g_autoptr (SomnoScoring) one = somno_test_scoring_new (*run + strlen (*run) - 1);

      for (guint64 i = g_ascii_strtoull (*run, NULL, 10); i > 0; i--)
        somno_scoring_set_stage (scoring, scoring->epochs->len, somno_scoring_get_stage (one, 0));
    }

  return start_s;
}

static void
mark (SomnoScoring *scoring, SomnoEventType type, int at_s, const char *text)
{
  SomnoEvent event =
      somno_event_make (type, (SomnoSpan){ at_s * SOMNO_SECOND, at_s * SOMNO_SECOND });

  event.text = (char *) text;
  somno_scoring_add_event (scoring, &event);
}

static void
add_step (SomnoScoring *scoring, const char *pressure, const char *runs, int n_events)
{
  int start_s = append (scoring, runs);

  if (pressure != NULL)
    mark (scoring, SOMNO_EVENT_PRESSURE, start_s, pressure);
  for (int i = 0; i < n_events; i++)
    somno_test_scoring_add_event (scoring, SOMNO_EVENT_HYPOPNEA, start_s + 60 * i + 5,
                                  start_s + 60 * i + 20);
}

static SomnoNightIndices
count (const SomnoScoring *scoring)
{
  SomnoProtocol protocol = somno_protocol_infer (NULL, scoring, NULL);

  return somno_indices_compute_night (&protocol, scoring, NULL, NULL);
}

static SomnoTitration *
titrate (const SomnoScoring *scoring, double earlier_rdi)
{
  SomnoNightIndices night = count (scoring);

  return somno_titration_compute (&night, scoring, NULL, NULL, NULL, earlier_rdi);
}

static const SomnoTitrationRow *
get_row (const SomnoTitration *titration, guint index)
{
  g_assert_cmpuint (index, <, titration->rows->len);
  return &g_array_index (titration->rows, SomnoTitrationRow, index);
}

static void
test_worked_split_night (void)
{
  static const struct
  {
    double pressure, tst_min, supine_rem_min, rdi;
    const char *grade;
  } expected[] = {
    { 6, 30, 0, 24, "unacceptable" }, { 8, 45, 10, 8, "good" },     { 9, 10, 0, 0, NULL },
    { 10, 60, 0, 3, "adequate" },     { 11, 40, 12, 3, "optimal" },
  };
  g_autoptr (SomnoScoring) scoring = somno_test_scoring_new ("");
  g_autoptr (SomnoTitration) titration = NULL;
  SomnoNightIndices night;
  SomnoSplitCriteria split;

  mark (scoring, SOMNO_EVENT_POSITION, 0, "supine");
  add_step (scoring, NULL, "240*2", 80);
  add_step (scoring, "6", "60*2", 12);
  add_step (scoring, "8", "70*2 20R", 6);
  add_step (scoring, "9", "20*2", 0);
  add_step (scoring, "10", "120*2", 3);
  add_step (scoring, "11", "56*2 24R", 2);
  night = count (scoring);
  titration = titrate (scoring, NAN);

  g_assert_cmpstr (night.protocol.type->name, ==, "split");
  assert_near (titration->baseline_rdi, 40);
  g_assert_cmpuint (titration->rows->len, ==, G_N_ELEMENTS (expected));
  for (guint i = 0; i < G_N_ELEMENTS (expected); i++)
    {
      const SomnoTitrationRow *row = get_row (titration, i);

      assert_near (row->setting.pressure_cmh2o, expected[i].pressure);
      assert_near (row->tst_min, expected[i].tst_min);
      assert_near (row->supine_rem_min, expected[i].supine_rem_min);
      assert_near (row->rdi, expected[i].rdi);
      g_assert_cmpstr (somno_titration_grade_to_string (row->grade), ==, expected[i].grade);
    }
  g_assert_true (somno_titration_get_best (titration) == get_row (titration, 4));

  /* An AHI of 40 over 120 min, and 185 min left. */
  g_assert_true (somno_split_check (&night, &split));
  assert_near (split.treatment_min, 185);
  g_assert_cmpint (split.verdict, ==, SOMNO_SPLIT_MET);
}

static SomnoSplitVerdict
judge_split (const char *before, int n_events, const char *after)
{
  g_autoptr (SomnoScoring) scoring = somno_test_scoring_new ("");
  SomnoNightIndices night;
  SomnoSplitCriteria split;

  add_step (scoring, NULL, before, n_events);
  add_step (scoring, "8", after, 0);
  night = count (scoring);
  g_assert_true (somno_split_check (&night, &split));
  return split.verdict;
}

static void
test_split_criteria (void)
{
  g_assert_cmpint (judge_split ("240*2", 79, "360*2"), ==, SOMNO_SPLIT_BY_JUDGMENT);
  g_assert_cmpint (judge_split ("240*2", 29, "360*2"), ==, SOMNO_SPLIT_NOT_MET);
  g_assert_cmpint (judge_split ("239*2", 100, "360*2"), ==, SOMNO_SPLIT_NOT_MET);
  g_assert_cmpint (judge_split ("240*2", 100, "359*2"), ==, SOMNO_SPLIT_NOT_MET);
}

/* At 8: 10 + 20 min, of which 25 asleep, and 3 + 2 events. The leak is 10 and then 40 L/min. */
static void
test_visits_are_pooled (void)
{
  g_autoptr (SomnoScoring) scoring = somno_test_scoring_new ("");
  g_autoptr (GArray) leak = g_array_new (FALSE, FALSE, sizeof (float));
  g_autoptr (GArray) spo2 = g_array_new (FALSE, FALSE, sizeof (float));
  g_autoptr (SomnoTitration) titration = NULL;
  SomnoNightIndices night;

  add_step (scoring, "8", "20*2", 3);
  add_step (scoring, "12/8", "20*2", 1);
  add_step (scoring, "8.0", "30*2 10W", 2);
  add_step (scoring, "high", "20*2", 4);
  add_step (scoring, "12/8", "20*2", 0);
  mark (scoring, SOMNO_EVENT_ADDED_OXYGEN, 55 * 60, "2");
  for (int second = 0; second < 3600; second++)
    {
      g_array_append_val (leak, (float){ second < 600 ? 10 : 40 });
      g_array_append_val (spo2, (float){ second < 600 ? 90 : 95 });
    }

  night = count (scoring);
  titration = somno_titration_compute (&night, scoring, NULL, &(SomnoTrends){ spo2 }, leak, NAN);
  g_assert_cmpstr (night.protocol.type->name, ==, "titration");
  g_assert_cmpuint (titration->rows->len, ==, 3);
  assert_near (get_row (titration, 0)->minutes, 30);
  assert_near (get_row (titration, 0)->tst_min, 25);
  assert_near (get_row (titration, 0)->ahi, 12);
  assert_near (get_row (titration, 0)->leak_l_min, 30);
  assert_near (get_row (titration, 0)->spo2_mean_pct, 93);
  assert_near (get_row (titration, 0)->spo2_lowest_pct, 90);
  g_assert_true (isnan (get_row (titration, 0)->supine_rem_min));
  assert_near (get_row (titration, 1)->setting.ipap_cmh2o, 12);
  assert_near (get_row (titration, 1)->minutes, 15);
  assert_near (get_row (titration, 2)->setting.oxygen_l_min, 2);
  assert_near (get_row (titration, 2)->minutes, 5);
  g_assert_cmpuint (somno_treatment_count_unreadable (scoring), ==, 1);
}

static SomnoTitrationGrade
grade_hour_of_rem (int n_events, int s_between_arousals, double baseline_rdi)
{
  g_autoptr (SomnoScoring) scoring = somno_test_scoring_new ("");
  g_autoptr (SomnoTitration) titration = NULL;

  mark (scoring, SOMNO_EVENT_POSITION, 0, "supine");
  add_step (scoring, "9", "120R", n_events);
  for (int s = 0; s < 3600; s += s_between_arousals)
    somno_test_scoring_add_event (scoring, SOMNO_EVENT_AROUSAL, s, s + 5);
  titration = titrate (scoring, baseline_rdi);
  return get_row (titration, 0)->grade;
}

static void
test_grades_at_their_limits (void)
{
  g_assert_cmpint (grade_hour_of_rem (4, 600, 40), ==, SOMNO_TITRATION_OPTIMAL);
  g_assert_cmpint (grade_hour_of_rem (4, 90, 40), ==, SOMNO_TITRATION_ADEQUATE);
  g_assert_cmpint (grade_hour_of_rem (5, 600, 40), ==, SOMNO_TITRATION_GOOD);
  g_assert_cmpint (grade_hour_of_rem (10, 600, 40), ==, SOMNO_TITRATION_GOOD);
  g_assert_cmpint (grade_hour_of_rem (7, 600, 14), ==, SOMNO_TITRATION_GOOD);
  g_assert_cmpint (grade_hour_of_rem (8, 600, 14), ==, SOMNO_TITRATION_UNACCEPTABLE);
  g_assert_cmpint (grade_hour_of_rem (15, 600, 60), ==, SOMNO_TITRATION_ADEQUATE);
  g_assert_cmpint (grade_hour_of_rem (16, 600, 60), ==, SOMNO_TITRATION_UNACCEPTABLE);
  g_assert_cmpint (grade_hour_of_rem (16, 600, NAN), ==, SOMNO_TITRATION_UNGRADED);
}

static void
test_pressure_texts (void)
{
  static const char *const bad[] = { "", "high", "8/12", "-1", "51", "12/", "12/8/x", "nan" };
  SomnoTreatmentSetting setting = { 0 };

  for (guint i = 0; i < G_N_ELEMENTS (bad); i++)
    g_assert_false (somno_treatment_parse_pressure (bad[i], &setting));
  g_assert_true (somno_treatment_parse_pressure ("21,5/12/14", &setting));
  assert_near (setting.ipap_cmh2o, 21.5);
  assert_near (setting.backup_per_min, 14);
  g_assert_true (somno_titration_is_within_limits (&setting, 12));
  g_assert_false (somno_titration_is_within_limits (&setting, 11));
}

static void
add_trial (SomnoScoring *scoring, const char *runs)
{
  mark (scoring, SOMNO_EVENT_LIGHTS_OFF, append (scoring, runs), NULL);
  mark (scoring, SOMNO_EVENT_LIGHTS_ON, append (scoring, "100W"), NULL);
}

static const char *const naps[] = { "6W 10*1 20R", "40W", "10W 1*1 3W 26*2", "4W 31*2 1R",
                                    "16W 30*1" };

static void
assert_worked_mslt (SomnoDaytimeTest *test)
{
  static const double latencies_min[] = { 3, 20, 5, 2, 8 };
  g_autoptr (SomnoScoring) night = somno_test_scoring_new ("");
  g_auto (GStrv) caveats = NULL;
  SomnoProtocol protocol;

  g_assert_cmpuint (test->trials->len, ==, 5);
  for (guint i = 0; i < test->trials->len; i++)
    {
      const SomnoTrial *trial = &g_array_index (test->trials, SomnoTrial, i);

      assert_near (trial->sleep_latency_min, latencies_min[i]);
      g_assert_true (i == 0 ? trial->rem_latency_min == 5 : isnan (trial->rem_latency_min));
    }
  assert_near (test->mean_sleep_latency_min, 7.6);
  assert_near (test->soremps, 1);
  g_assert_cmpint (somno_daytime_test_get_finding (test), ==, SOMNO_DAYTIME_SHORT);

  append (night, "20W 24*2 40R 780*2");
  protocol = somno_protocol_infer (NULL, night, NULL);
  g_assert_false (somno_daytime_test_join (test, &protocol, night, -23 * SOMNO_HOUR, FALSE, 2));
  g_assert_true (somno_daytime_test_join (test, &protocol, night, -14 * SOMNO_HOUR, FALSE, 2));
  assert_near (test->night_rem_latency_min, 12);
  assert_near (test->soremps, 1);
  g_assert_cmpint (somno_daytime_test_get_finding (test), ==, SOMNO_DAYTIME_SHORT_WITH_SOREMPS);
  caveats = somno_daytime_test_list_caveats (test, TRUE);
  g_assert_null (caveats[0]);
}

static void
test_worked_mslt (void)
{
  g_autoptr (SomnoScoring) scoring = somno_test_scoring_new ("WW");
  g_autoptr (SomnoDaytimeTest) test = NULL;
  SomnoProtocol protocol;

  for (guint i = 0; i < G_N_ELEMENTS (naps); i++)
    add_trial (scoring, naps[i]);
  protocol = somno_protocol_infer (NULL, scoring, NULL);
  g_assert_cmpstr (protocol.type->name, ==, "mslt");
  test = somno_daytime_test_new (&protocol, scoring);
  assert_worked_mslt (test);

  somno_scoring_get_epoch (scoring, 8)->state = SOMNO_LABEL_PROPOSED;
  g_assert_cmpint (somno_daytime_test_get_finding (test), ==, SOMNO_DAYTIME_UNDECIDED);
}

static void
test_trials_in_one_file_each (void)
{
  g_autoptr (GPtrArray) files =
      g_ptr_array_new_with_free_func ((GDestroyNotify) somno_scoring_free);
  g_autoptr (SomnoDaytimeTest) test = NULL;
  SomnoProtocol protocol;

  for (guint i = 0; i < G_N_ELEMENTS (naps); i++)
    {
      g_ptr_array_add (files, somno_test_scoring_new (""));
      append (files->pdata[i], naps[i]);
    }

  protocol = somno_protocol_infer (
      NULL, files->pdata[2], &(SomnoProtocolChoices){ .type = somno_study_type_find ("mslt") });
  test = somno_daytime_test_new (&protocol, files->pdata[2]);
  g_assert_cmpint (somno_daytime_test_get_finding (test), ==, SOMNO_DAYTIME_UNDECIDED);
  for (int i = 0; i < (int) files->len; i++)
    {
      protocol = somno_protocol_infer (NULL, files->pdata[i], NULL);
      g_assert_cmpint (somno_daytime_test_join (test, &protocol, files->pdata[i],
                                                (i - 2) * 2 * SOMNO_HOUR, FALSE, NAN),
                       ==, i != 2);
    }
  assert_worked_mslt (test);
}

/* (40 + 26 + 4 + 40) / 4 */
static void
test_mwt (void)
{
  g_autoptr (SomnoScoring) scoring = somno_test_scoring_new ("");
  g_autoptr (SomnoDaytimeTest) test = NULL;
  SomnoProtocol protocol;

  add_trial (scoring, "80W");
  add_trial (scoring, "52W 3*1");
  add_trial (scoring, "8W 1*2");
  add_trial (scoring, "80W");
  protocol = somno_protocol_infer (NULL, scoring, NULL);
  g_assert_cmpstr (protocol.type->name, ==, "mwt");
  test = somno_daytime_test_new (&protocol, scoring);
  assert_near (test->mean_sleep_latency_min, 27.5);
  g_assert_true (isnan (test->soremps));
  g_assert_cmpint (somno_daytime_test_get_finding (test), ==, SOMNO_DAYTIME_NORMAL);
}

static void
test_edges_of_a_nap (void)
{
  g_autoptr (SomnoScoring) scoring = somno_test_scoring_new ("");
  g_autoptr (SomnoDaytimeTest) test = NULL;
  const SomnoTrial *trials;
  SomnoProtocol protocol;

  add_trial (scoring, "2W 30*2 1R");
  add_trial (scoring, "40W 30R");
  add_trial (scoring, "20W");
  add_trial (scoring, "40?");
  protocol = somno_protocol_infer (NULL, scoring, NULL);
  test = somno_daytime_test_new (&protocol, scoring);
  trials = (const SomnoTrial *) test->trials->data;

  g_assert_true (trials[0].is_soremp);
  g_assert_false (trials[1].has_slept || trials[1].is_soremp || trials[1].is_incomplete);
  g_assert_true (trials[2].is_incomplete);
  g_assert_true (isnan (trials[3].sleep_latency_min) && isnan (test->mean_sleep_latency_min));
  g_assert_cmpint (somno_daytime_test_get_finding (test), ==, SOMNO_DAYTIME_UNDECIDED);
}

static void
test_each_trial_keeps_its_lights (void)
{
  static const struct
  {
    SomnoEventType type;
    int at_min;
    guint n_marks;
  } presses[] = {
    { SOMNO_EVENT_LIGHTS_OFF, 1, 1 },  { SOMNO_EVENT_LIGHTS_OFF, 2, 1 },
    { SOMNO_EVENT_LIGHTS_ON, 22, 2 },  { SOMNO_EVENT_LIGHTS_OFF, 120, 3 },
    { SOMNO_EVENT_LIGHTS_ON, 140, 4 }, { SOMNO_EVENT_LIGHTS_ON, 141, 4 },
  };
  g_autoptr (SomnoScoring) scoring = somno_test_scoring_new ("W");

  for (guint i = 0; i < G_N_ELEMENTS (presses); i++)
    {
      g_autoptr (SomnoEdit) edit =
          somno_edit_set_mark (scoring, presses[i].type, presses[i].at_min * SOMNO_MINUTE);

      g_assert_true (somno_edit_rebase (edit, scoring, FALSE));
      somno_edit_apply (edit, scoring);
      g_assert_cmpuint (scoring->events->len, ==, presses[i].n_marks);
    }
}

/* Over five hours of sleep, with twenty central apneas besides. */
static SomnoSeverity
grade_child (int n_hypopneas, int age_years, SomnoRules rules)
{
  g_autoptr (SomnoScoring) scoring = somno_test_scoring_new ("");
  SomnoProtocol protocol;

  add_step (scoring, NULL, "600*2", n_hypopneas);
  for (int i = 0; i < 20; i++)
    somno_test_scoring_add_event (scoring, SOMNO_EVENT_CENTRAL_APNEA, 7200 + 60 * i, 7225 + 60 * i);
  protocol =
      somno_protocol_infer (NULL, scoring, &(SomnoProtocolChoices){ NULL, TRUE, age_years, rules });
  return somno_indices_compute_night (&protocol, scoring, NULL, NULL).periods[0].severity;
}

static void
test_child_is_graded_by_obstructive_events (void)
{
  g_assert_cmpint (grade_child (4, 8, SOMNO_RULES_BY_AGE), ==, SOMNO_SEVERITY_NORMAL);
  g_assert_cmpint (grade_child (5, 8, SOMNO_RULES_BY_AGE), ==, SOMNO_SEVERITY_MILD);
  g_assert_cmpint (grade_child (25, 8, SOMNO_RULES_BY_AGE), ==, SOMNO_SEVERITY_MILD);
  g_assert_cmpint (grade_child (26, 8, SOMNO_RULES_BY_AGE), ==, SOMNO_SEVERITY_MODERATE);
  g_assert_cmpint (grade_child (50, 8, SOMNO_RULES_BY_AGE), ==, SOMNO_SEVERITY_MODERATE);
  g_assert_cmpint (grade_child (51, 8, SOMNO_RULES_BY_AGE), ==, SOMNO_SEVERITY_SEVERE);
  g_assert_cmpint (grade_child (51, 12, SOMNO_RULES_ADULT), ==, SOMNO_SEVERITY_SEVERE);
  g_assert_cmpint (grade_child (51, 13, SOMNO_RULES_ADULT), ==, SOMNO_SEVERITY_MILD);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/titration/worked-split-night", test_worked_split_night);
  g_test_add_func ("/titration/split-criteria", test_split_criteria);
  g_test_add_func ("/titration/visits-are-pooled", test_visits_are_pooled);
  g_test_add_func ("/titration/grades-at-their-limits", test_grades_at_their_limits);
  g_test_add_func ("/titration/pressure-texts", test_pressure_texts);
  g_test_add_func ("/daytime/worked-mslt", test_worked_mslt);
  g_test_add_func ("/daytime/trials-in-one-file-each", test_trials_in_one_file_each);
  g_test_add_func ("/daytime/mwt", test_mwt);
  g_test_add_func ("/daytime/edges-of-a-nap", test_edges_of_a_nap);
  g_test_add_func ("/daytime/each-trial-keeps-its-lights", test_each_trial_keeps_its_lights);
  g_test_add_func ("/child/is-graded-by-obstructive-events",
                   test_child_is_graded_by_obstructive_events);
  return g_test_run ();
}
