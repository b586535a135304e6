#include "core/scoring/somno-protocol.h"

#include "tests/support/somno-test-scoring.h"
#include "tests/support/somno-test.h"

static void
assert_period (const SomnoPeriod *period, SomnoPeriodKind kind, int start_s, int end_s)
{
  g_assert_cmpint (period->kind, ==, kind);
  g_assert_cmpint (period->span.start, ==, start_s * SOMNO_SECOND);
  g_assert_cmpint (period->span.end, ==, end_s * SOMNO_SECOND);
}

static void
test_type_follows_stages (void)
{
  g_autoptr (SomnoScoring) scoring = somno_scoring_new (SOMNO_AUTHOR_PERSON, "");
  SomnoProtocol protocol = somno_protocol_infer (NULL, scoring, NULL);

  g_assert_cmpstr (protocol.type->name, ==, "hsat");
  g_assert_false (protocol.staged);

  somno_scoring_set_stage (scoring, 3, SOMNO_STAGE_N2);
  protocol = somno_protocol_infer (NULL, scoring, NULL);
  g_assert_cmpstr (protocol.type->name, ==, "psg");
  g_assert_true (protocol.staged);
  g_assert_cmpuint (protocol.n_periods, ==, 1);
  assert_period (&protocol.periods[protocol.headline], SOMNO_PERIOD_NIGHT, 0, 120);
}

static void
test_treatment_divides_the_night (void)
{
  g_autoptr (SomnoScoring) scoring = somno_test_scoring_new ("WW22222222");
  SomnoProtocol protocol;

  somno_test_scoring_add_event (scoring, SOMNO_EVENT_LIGHTS_OFF, 20, 20);
  somno_test_scoring_add_event (scoring, SOMNO_EVENT_TREATMENT_START, 100, 100);
  protocol = somno_protocol_infer (NULL, scoring, NULL);
  g_assert_cmpstr (protocol.type->name, ==, "split");
  g_assert_cmpuint (protocol.n_periods, ==, 3);
  g_assert_cmpuint (protocol.headline, ==, 1);
  assert_period (&protocol.periods[0], SOMNO_PERIOD_NIGHT, 20, 300);
  assert_period (&protocol.periods[1], SOMNO_PERIOD_DIAGNOSTIC, 20, 100);
  assert_period (&protocol.periods[2], SOMNO_PERIOD_TREATMENT, 100, 300);

  /* With the lights on by then, treatment starts after the night. */
  somno_test_scoring_add_event (scoring, SOMNO_EVENT_LIGHTS_ON, 100, 100);
  g_assert_cmpstr (somno_protocol_infer (NULL, scoring, NULL).type->name, ==, "psg");
}

static SomnoProtocol
infer_as (const SomnoScoring *scoring, const char *type)
{
  return somno_protocol_infer (NULL, scoring,
                               &(SomnoProtocolChoices){ .type = somno_study_type_find (type) });
}

static void
test_chosen_type_holds (void)
{
  g_autoptr (SomnoScoring) scoring = somno_test_scoring_new ("WW22222222");

  g_assert_null (somno_study_type_find ("nap"));
  g_assert_false (infer_as (scoring, "hsat").staged);
  g_assert_cmpuint (infer_as (scoring, "split").n_periods, ==, 1);

  somno_test_scoring_add_event (scoring, SOMNO_EVENT_TREATMENT_START, 100, 100);
  g_assert_cmpuint (infer_as (scoring, "psg").n_periods, ==, 1);
}

static SomnoRules
rules_at (int age_years, SomnoRules chosen)
{
  SomnoProtocolChoices choices = { .has_age = TRUE, .age_years = age_years, .rules = chosen };

  return somno_protocol_infer (NULL, NULL, &choices).rules;
}

static void
test_rules_follow_age (void)
{
  g_autoptr (GDate) birth = g_date_new_dmy (15, G_DATE_JUNE, 2006);
  g_autoptr (GDate) eve = g_date_new_dmy (14, G_DATE_JUNE, 2024);
  g_autoptr (GDate) birthday = g_date_new_dmy (15, G_DATE_JUNE, 2024);

  g_assert_cmpint (somno_age_on (birth, eve), ==, 17);
  g_assert_cmpint (somno_age_on (birth, birthday), ==, 18);
  g_assert_cmpint (somno_age_on (birthday, eve), ==, SOMNO_AGE_UNKNOWN);

  g_assert_cmpint (rules_at (0, SOMNO_RULES_BY_AGE), ==, SOMNO_RULES_CHILD);
  g_assert_cmpint (rules_at (17, SOMNO_RULES_BY_AGE), ==, SOMNO_RULES_CHILD);
  g_assert_cmpint (rules_at (18, SOMNO_RULES_BY_AGE), ==, SOMNO_RULES_ADULT);
  g_assert_cmpint (rules_at (SOMNO_AGE_UNKNOWN, SOMNO_RULES_BY_AGE), ==, SOMNO_RULES_ADULT);
  g_assert_cmpint (rules_at (15, SOMNO_RULES_ADULT), ==, SOMNO_RULES_ADULT);
}

static void
test_scoring_keeps_its_hypopnea_rule (void)
{
  g_autoptr (SomnoScoring) scoring = somno_test_scoring_new ("22");
  SomnoProtocolChoices lab = { .hypopnea_rule = somno_hypopnea_rule_from_string ("1B") };

  scoring->hypopnea_rule = SOMNO_HYPOPNEA_RULE_1A;
  g_assert_cmpint (somno_protocol_infer (NULL, NULL, NULL).hypopnea_rule, ==,
                   SOMNO_HYPOPNEA_RULE_1A);
  g_assert_cmpint (somno_protocol_infer (NULL, NULL, &lab).hypopnea_rule, ==,
                   SOMNO_HYPOPNEA_RULE_1B);
  g_assert_cmpint (somno_protocol_infer (NULL, scoring, &lab).hypopnea_rule, ==,
                   SOMNO_HYPOPNEA_RULE_1A);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/protocol/type-follows-stages", test_type_follows_stages);
  g_test_add_func ("/protocol/treatment-divides-the-night", test_treatment_divides_the_night);
  g_test_add_func ("/protocol/chosen-type-holds", test_chosen_type_holds);
  g_test_add_func ("/protocol/rules-follow-age", test_rules_follow_age);
  g_test_add_func ("/protocol/scoring-keeps-its-hypopnea-rule",
                   test_scoring_keeps_its_hypopnea_rule);
  return g_test_run ();
}
