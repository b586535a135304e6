#include "core/detect/somno-follow.h"
#include "core/measure/somno-reductions.h"
#include "tests/support/somno-test-patient.h"
#include "tests/support/somno-test.h"

#define ONSET_S 200
#define WITH_EEG (SOMNO_TEST_POLYGRAPH | SOMNO_TEST_WITH (EEG))

/* One drop of flow, with effort, and a fall of SpO2 that is lowest 15 s after its end. */
static SomnoTestPatient *
make_drop (guint sensors, double duration_s, double flow, double fall_pct)
{
  SomnoTestPatient *patient = somno_test_patient_new (480, sensors);

  somno_test_patient_breathe (patient, ONSET_S, duration_s, flow, 0.7);
  somno_test_patient_desaturate (patient, ONSET_S + 12, ONSET_S + duration_s + 15, fall_pct);
  return patient;
}

/* Asserts that @patient has one respiratory event, of @type; or none, for a note. */
static void
assert_scored_as (SomnoTestPatient *patient, SomnoEventType type)
{
  somno_test_patient_score (patient);
  g_assert_cmpuint (somno_test_patient_count_respiratory (patient), ==, type != SOMNO_EVENT_NOTE);
  g_assert_cmpuint (somno_test_patient_count (patient, type), ==, type != SOMNO_EVENT_NOTE);
  somno_test_patient_free (patient);
}

static void
assert_nothing_scored (SomnoTestPatient *patient)
{
  assert_scored_as (patient, SOMNO_EVENT_NOTE);
}

static void
test_even_breathing_has_no_events (void)
{
  g_autoptr (SomnoTestPatient) patient = somno_test_patient_new (480, SOMNO_TEST_POLYGRAPH);

  somno_test_patient_score (patient);
  g_assert_cmpuint (patient->scoring->events->len, ==, 0);
  g_assert_true (patient->scoring->scored_families & SOMNO_FAMILY_BREATHING);
}

static void
test_apnea_gives_its_reasons_and_baseline (void)
{
  g_autoptr (SomnoTestPatient) patient = make_drop (SOMNO_TEST_POLYGRAPH, 22, 0.055, 5);
  const SomnoEvent *apnea;

  somno_test_patient_score (patient);
  apnea = somno_test_patient_get (patient, SOMNO_EVENT_OBSTRUCTIVE_APNEA, 0);
  somno_assert_span (apnea, ONSET_S, 22, 0.5);
  g_assert_true (g_pattern_match_simple ("flow down 94% for 2? s, effort present, SpO2 down 5%",
                                         apnea->reasons));
  g_assert_cmpstr (apnea->channel, ==, "Thermistor");
  g_assert_cmpfloat_with_epsilon (apnea->baseline, SOMNO_TEST_SWING, 30);
  g_assert_cmpfloat (apnea->confidence, >=, 0.75);
}

static void
test_apnea_needs_a_fall_of_90_percent (void)
{
  const guint sensors[] = { SOMNO_TEST_POLYGRAPH,
                            SOMNO_TEST_POLYGRAPH & ~SOMNO_TEST_WITH (PRESSURE) };

  for (guint i = 0; i < G_N_ELEMENTS (sensors); i++)
    {
      assert_scored_as (make_drop (sensors[i], 20, 0.09, 5), SOMNO_EVENT_OBSTRUCTIVE_APNEA);
      assert_scored_as (make_drop (sensors[i], 20, 0.12, 5), SOMNO_EVENT_HYPOPNEA);
    }
}

/* Wherever in a breath the drop begins. */
static void
test_events_need_10_s (void)
{
  for (guint shift = 0; shift < 16; shift++)
    {
      gboolean is_apnea = shift < 8;
      double onset_s = ONSET_S + shift / 2.0;

      for (guint is_long = 0; is_long < 2; is_long++)
        {
          SomnoTestPatient *patient = somno_test_patient_new (360, SOMNO_TEST_POLYGRAPH);
          double duration_s = is_long ? 11 : is_apnea ? 9 : 8.5;

          somno_test_patient_breathe (patient, onset_s, duration_s, is_apnea ? 0.02 : 0.5, 1);
          somno_test_patient_desaturate (patient, onset_s + 12, onset_s + 25, 4);
          assert_scored_as (patient, !is_long   ? SOMNO_EVENT_NOTE
                                     : is_apnea ? SOMNO_EVENT_OBSTRUCTIVE_APNEA
                                                : SOMNO_EVENT_HYPOPNEA);
        }
    }
}

static SomnoTestPatient *
make_apnea (double first_effort, double later_effort)
{
  SomnoTestPatient *patient = somno_test_patient_new (360, SOMNO_TEST_POLYGRAPH);

  somno_test_patient_breathe (patient, ONSET_S, 12, 0, first_effort);
  somno_test_patient_breathe (patient, ONSET_S + 12, 12, 0, later_effort);
  return patient;
}

static void
test_effort_gives_the_type_of_apnea (void)
{
  assert_scored_as (make_apnea (0.2, 0.2), SOMNO_EVENT_OBSTRUCTIVE_APNEA);
  assert_scored_as (make_apnea (0.06, 0.06), SOMNO_EVENT_CENTRAL_APNEA);
  assert_scored_as (make_apnea (0.02, 0.6), SOMNO_EVENT_MIXED_APNEA);
  assert_scored_as (make_apnea (0.6, 0.02), SOMNO_EVENT_OBSTRUCTIVE_APNEA);
}

static void
test_hypopnea_needs_a_fall_of_30_percent (void)
{
  const guint sensors[] = { SOMNO_TEST_POLYGRAPH,
                            SOMNO_TEST_POLYGRAPH & ~SOMNO_TEST_WITH (PRESSURE) };

  for (guint i = 0; i < G_N_ELEMENTS (sensors); i++)
    {
      assert_scored_as (make_drop (sensors[i], 20, 0.68, 4), SOMNO_EVENT_HYPOPNEA);
      assert_nothing_scored (make_drop (sensors[i], 20, 0.72, 4));
    }
}

/* A fifth of the flow is a twenty-fifth of the pressure, and still no apnea. */
static void
test_nasal_pressure_goes_as_flow_squared (void)
{
  const guint sensors = SOMNO_TEST_POLYGRAPH & ~SOMNO_TEST_WITH (THERMAL);
  g_autoptr (SomnoTestPatient) patient = make_drop (sensors, 20, 0.495, 4);
  const SomnoEvent *hypopnea;

  assert_scored_as (make_drop (sensors, 20, 0.2, 4), SOMNO_EVENT_HYPOPNEA);
  assert_scored_as (make_drop (sensors, 20, 0.08, 4), SOMNO_EVENT_OBSTRUCTIVE_APNEA);

  somno_test_patient_score (patient);
  hypopnea = somno_test_patient_get (patient, SOMNO_EVENT_HYPOPNEA, 0);
  somno_assert_says (hypopnea->reasons, "flow down 50%");
  somno_assert_span (hypopnea, ONSET_S, 20, 1);
  g_assert_cmpfloat_with_epsilon (hypopnea->baseline, SOMNO_TEST_SWING, 30);
}

static SomnoTestPatient *
make_hypopnea (SomnoHypopneaRule rule, double fall_pct, double arousal_after_s)
{
  SomnoTestPatient *patient = make_drop (WITH_EEG, 20, 0.5, fall_pct);

  patient->rule = rule;
  if (arousal_after_s >= 0)
    somno_test_patient_arouse (patient, ONSET_S + 20 + arousal_after_s, 5);
  return patient;
}

static void
test_rule_1a_takes_3_percent_or_an_arousal (void)
{
  assert_scored_as (make_hypopnea (SOMNO_HYPOPNEA_RULE_1A, 3, -1), SOMNO_EVENT_HYPOPNEA);
  assert_nothing_scored (make_hypopnea (SOMNO_HYPOPNEA_RULE_1A, 2.8, -1));
  assert_scored_as (make_hypopnea (SOMNO_HYPOPNEA_RULE_1A, 0, 4), SOMNO_EVENT_HYPOPNEA);
  assert_nothing_scored (make_hypopnea (SOMNO_HYPOPNEA_RULE_1A, 0, 7));
}

static void
test_rule_1b_takes_only_4_percent (void)
{
  assert_scored_as (make_hypopnea (SOMNO_HYPOPNEA_RULE_1B, 4, -1), SOMNO_EVENT_HYPOPNEA);
  assert_nothing_scored (make_hypopnea (SOMNO_HYPOPNEA_RULE_1B, 3.8, 0));
}

static void
test_nadir_must_follow_within_40_s (void)
{
  for (guint lag_s = 37; lag_s <= 43; lag_s += 6)
    {
      SomnoTestPatient *patient = make_drop (SOMNO_TEST_POLYGRAPH, 20, 0.5, 0);

      somno_test_patient_desaturate (patient, ONSET_S + lag_s, ONSET_S + 20 + lag_s, 4);
      assert_scored_as (patient, lag_s < 40 ? SOMNO_EVENT_HYPOPNEA : SOMNO_EVENT_NOTE);
    }
}

static void
test_one_desaturation_serves_one_event (void)
{
  SomnoTestPatient *patient = make_drop (SOMNO_TEST_POLYGRAPH, 20, 0, 9);

  somno_test_patient_breathe (patient, ONSET_S + 28, 12, 0.5, 1);
  assert_scored_as (patient, SOMNO_EVENT_OBSTRUCTIVE_APNEA);
}

static void
test_drop_with_an_apnea_in_it_is_one_apnea (void)
{
  g_autoptr (SomnoTestPatient) patient = make_drop (SOMNO_TEST_POLYGRAPH, 40, 0.5, 6);

  somno_test_patient_breathe (patient, ONSET_S + 16, 12, 0, 1);
  somno_test_patient_score (patient);
  g_assert_cmpuint (somno_test_patient_count_respiratory (patient), ==, 1);
  somno_assert_span (somno_test_patient_get (patient, SOMNO_EVENT_OBSTRUCTIVE_APNEA, 0), ONSET_S,
                     40, 1);
}

static void
assert_near_miss (SomnoTestPatient *patient, SomnoEventType type, const char *why)
{
  somno_test_patient_score (patient);
  g_assert_cmpuint (somno_test_patient_count_respiratory (patient), ==, 0);
  g_assert_cmpuint (somno_test_patient_count_near_misses (patient, type), ==, 1);
  somno_assert_says (somno_test_patient_get (patient, type, 0)->reasons, why);
  somno_test_patient_free (patient);
}

static void
test_near_misses_say_why_they_failed (void)
{
  assert_near_miss (make_drop (SOMNO_TEST_POLYGRAPH, 20, 0.5, 2), SOMNO_EVENT_HYPOPNEA,
                    "SpO2 down 2%; rule 1A needs a 3% desaturation or an arousal");
  assert_near_miss (make_drop (SOMNO_TEST_POLYGRAPH, 20, 0.75, 4), SOMNO_EVENT_HYPOPNEA,
                    "a hypopnea needs a fall of 30%");
  assert_near_miss (make_drop (SOMNO_TEST_POLYGRAPH, 9, 0, 0), SOMNO_EVENT_APNEA,
                    "an event must last 10 s");
}

static SomnoTestPatient *
make_flattening (double duration_s, double sign, gboolean with_arousal)
{
  SomnoTestPatient *patient = somno_test_patient_new (360, WITH_EEG);
  SomnoTestSignal *pressure = &patient->signals[SOMNO_TEST_PRESSURE];

  for (guint i = ONSET_S * pressure->rate_hz; i < (ONSET_S + duration_s) * pressure->rate_hz; i++)
    pressure->values[i] = fminf (pressure->values[i], 0.25f * SOMNO_TEST_SWING);
  somno_test_patient_scale (patient, SOMNO_TEST_PRESSURE, 0, 360, sign);
  if (with_arousal)
    somno_test_patient_arouse (patient, ONSET_S + duration_s, 5);
  return patient;
}

static void
test_rera_is_10_s_of_flattening_and_an_arousal (void)
{
  assert_scored_as (make_flattening (12, 1, TRUE), SOMNO_EVENT_RERA);
  assert_scored_as (make_flattening (16, -1, TRUE), SOMNO_EVENT_RERA);
  assert_nothing_scored (make_flattening (8, 1, TRUE));
  assert_nothing_scored (make_flattening (16, 1, FALSE));
}

static void
test_rera_may_be_rising_effort (void)
{
  for (guint rises = 0; rises < 2; rises++)
    {
      SomnoTestPatient *patient = somno_test_patient_new (360, WITH_EEG);

      for (guint breath = 0; breath < 5; breath++)
        somno_test_patient_breathe (patient, ONSET_S + 4 * breath, 4, 1,
                                    1 + (rises ? 0.15 : 0.03) * (breath + 1));
      somno_test_patient_arouse (patient, ONSET_S + 20, 5);
      assert_scored_as (patient, rises ? SOMNO_EVENT_RERA : SOMNO_EVENT_NOTE);
    }
}

/* Central apneas of 16 s, between which the breathing swells like half a sine, or is level. */
static SomnoTestPatient *
breathe_in_cycles (guint duration_s, guint n_cycles, guint cycle_s, gboolean waxes)
{
  SomnoTestPatient *patient = somno_test_patient_new (duration_s, SOMNO_TEST_POLYGRAPH);

  for (guint t = 0; t < n_cycles * cycle_s; t++)
    {
      double since_s = t % cycle_s + 0.5 - 16;
      double size = since_s < 0 ? 0 : waxes ? 1.4 * sin (G_PI * since_s / (cycle_s - 16)) : 1.2;

      somno_test_patient_breathe (patient, ONSET_S + t, 1, size, size);
    }

  return patient;
}

static guint
count_cheyne_stokes (guint duration_s, guint n_cycles, guint cycle_s, gboolean waxes)
{
  g_autoptr (SomnoTestPatient) patient = breathe_in_cycles (duration_s, n_cycles, cycle_s, waxes);

  somno_test_patient_score (patient);
  g_assert_cmpuint (somno_test_patient_count (patient, SOMNO_EVENT_CENTRAL_APNEA), ==, n_cycles);
  return somno_test_patient_count (patient, SOMNO_EVENT_CHEYNE_STOKES);
}

static void
test_cheyne_stokes_is_three_slow_waxing_cycles (void)
{
  g_assert_cmpuint (count_cheyne_stokes (600, 3, 60, TRUE), ==, 1);
  g_assert_cmpuint (count_cheyne_stokes (600, 2, 60, TRUE), ==, 0);
  g_assert_cmpuint (count_cheyne_stokes (600, 5, 42, TRUE), ==, 1);
  g_assert_cmpuint (count_cheyne_stokes (600, 5, 38, TRUE), ==, 0);
  g_assert_cmpuint (count_cheyne_stokes (600, 5, 60, FALSE), ==, 0);
}

static void
test_cheyne_stokes_needs_five_central_events_an_hour (void)
{
  g_assert_cmpuint (count_cheyne_stokes (2100, 3, 60, TRUE), ==, 1);
  g_assert_cmpuint (count_cheyne_stokes (2220, 3, 60, TRUE), ==, 0);
}

static void
test_cheyne_stokes_rate_leaves_out_events_in_wake (void)
{
  g_autoptr (SomnoTestPatient) patient = breathe_in_cycles (900, 3, 60, TRUE);

  for (guint epoch = 0; epoch <= (ONSET_S + 180) / SOMNO_EPOCH_S; epoch++)
    somno_scoring_set_stage (patient->staged, epoch, SOMNO_STAGE_W);
  somno_test_patient_score (patient);

  g_assert_cmpuint (somno_test_patient_count (patient, SOMNO_EVENT_CHEYNE_STOKES), ==, 0);
}

/* Two breaths are 8 s. */
static void
test_child_needs_two_breaths (void)
{
  const struct
  {
    double duration_s, effort, fall_pct;
    SomnoEventType type;
  } cases[] = {
    { 8, 1, 0, SOMNO_EVENT_OBSTRUCTIVE_APNEA },
    { 4, 1, 0, SOMNO_EVENT_NOTE },
    { 12, 0, 0, SOMNO_EVENT_NOTE },
    { 12, 0, 3, SOMNO_EVENT_CENTRAL_APNEA },
    { 24, 0, 0, SOMNO_EVENT_CENTRAL_APNEA },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      SomnoTestPatient *patient =
          make_drop (SOMNO_TEST_POLYGRAPH, cases[i].duration_s, 1, cases[i].fall_pct);

      patient->rules = SOMNO_RULES_CHILD;
      somno_test_patient_breathe (patient, ONSET_S, cases[i].duration_s, 0, cases[i].effort);
      assert_scored_as (patient, cases[i].type);
    }
}

static void
assert_kind (SomnoTestPatient *patient, SomnoHypopneaKind kind, guint n_snores)
{
  somno_test_patient_score (patient);
  g_assert_cmpint (somno_test_patient_get (patient, SOMNO_EVENT_HYPOPNEA, 0)->hypopnea_kind, ==,
                   kind);
  g_assert_cmpuint (somno_test_patient_count (patient, SOMNO_EVENT_SNORE), ==, n_snores);
  somno_test_patient_free (patient);
}

static void
test_hypopnea_is_obstructive_by_any_sign (void)
{
  const guint sensors = SOMNO_TEST_POLYGRAPH | SOMNO_TEST_WITH (SNORE);
  SomnoTestPatient *paradoxical = make_drop (sensors, 20, 0.5, 4);
  SomnoTestPatient *snoring = make_drop (sensors, 20, 0.5, 4);
  SomnoTestPatient *flattened = make_drop (sensors, 20, 0.6, 4);
  SomnoTestSignal *pressure = &flattened->signals[SOMNO_TEST_PRESSURE];

  somno_test_patient_scale (paradoxical, SOMNO_TEST_THORAX, ONSET_S, 20, -1);
  for (guint t = ONSET_S; t < ONSET_S + 20; t += SOMNO_TEST_BREATH_S)
    somno_test_signal_add_sine (&snoring->signals[SOMNO_TEST_SNORE], t, t + 1, 35, 60);
  for (guint i = ONSET_S * pressure->rate_hz; i < (ONSET_S + 20) * pressure->rate_hz; i++)
    pressure->values[i] = fminf (pressure->values[i], 0.08f * SOMNO_TEST_SWING);

  assert_kind (paradoxical, SOMNO_HYPOPNEA_OBSTRUCTIVE, 0);
  assert_kind (snoring, SOMNO_HYPOPNEA_OBSTRUCTIVE, 1);
  assert_kind (flattened, SOMNO_HYPOPNEA_OBSTRUCTIVE, 0);
  assert_kind (make_drop (sensors, 20, 0.5, 4), SOMNO_HYPOPNEA_CENTRAL, 0);
  assert_kind (make_drop (sensors & ~SOMNO_TEST_WITH (PRESSURE), 20, 0.5, 4),
               SOMNO_HYPOPNEA_UNTYPED, 0);
}

static void
test_pap_flow_alone_gives_a_flow_only_index (void)
{
  g_autoptr (SomnoTestPatient) patient = make_drop (SOMNO_TEST_WITH (THERMAL), 20, 0.4, 0);

  patient->signals[SOMNO_TEST_THERMAL].label = "PAP Flow";
  somno_test_patient_breathe (patient, 360, 20, 0.6, 1);
  somno_test_patient_score (patient);
  g_assert_cmpuint (somno_test_patient_count (patient, SOMNO_EVENT_HYPOPNEA), ==, 1);
  g_assert_cmpint (patient->scoring->hypopnea_rule, ==, SOMNO_HYPOPNEA_RULE_FLOW_ONLY);
}

static void
test_belts_stand_in_for_a_dead_sensor (void)
{
  g_autoptr (SomnoTestPatient) patient =
      somno_test_patient_new (900, SOMNO_TEST_WITH (THERMAL) | SOMNO_TEST_BELTS);
  const SomnoEvent *apnea;

  somno_test_patient_scale (patient, SOMNO_TEST_THERMAL, 300, 600, 0);
  somno_test_patient_scale (patient, SOMNO_TEST_THORAX, 600, 20, -1);
  somno_test_patient_score (patient);
  apnea = somno_test_patient_get (patient, SOMNO_EVENT_OBSTRUCTIVE_APNEA, 0);
  somno_assert_span (apnea, 600, 20, 2);
  g_assert_cmpstr (apnea->channel, ==, "Thorax+Abdomen");
}

static void
test_marks_snap_to_breaths_and_reductions (void)
{
  g_autoptr (SomnoTestPatient) patient = make_drop (SOMNO_TEST_POLYGRAPH, 20, 0.5, 0);
  g_autoptr (SomnoBreathing) breathing = NULL;
  SomnoEvent mark = { .span = { 101 * SOMNO_SECOND, 119 * SOMNO_SECOND } };

  somno_test_patient_score (patient);
  breathing = somno_breathing_measure (patient->recording, NULL, NULL);
  mark.span = somno_breathing_snap (breathing, mark.span);
  somno_assert_span (&mark, 100, 20, 0.5);
  g_assert_true (
      somno_reductions_find_at (breathing, SOMNO_RULES_ADULT, 210 * SOMNO_SECOND, &mark.span));
  somno_assert_span (&mark, ONSET_S, 20, 1);
  g_assert_false (
      somno_reductions_find_at (breathing, SOMNO_RULES_ADULT, SOMNO_MINUTE, &mark.span));
}

/* Makes @edit, and undoes it: the count of @type and of leg movements swap both times. */
static void
assert_follows (SomnoTestPatient *patient, SomnoEdit *edit, SomnoEventType type, guint n_after)
{
  SomnoProtocol protocol = somno_protocol_infer (patient->recording, patient->scoring, NULL);

  g_assert_true (somno_edit_follow (edit, patient->scoring, patient->recording, &protocol, NULL));
  for (guint undone = 0; undone < 2; undone++)
    {
      somno_edit_apply (edit, patient->scoring);
      g_assert_cmpuint (somno_test_patient_count (patient, type), ==, n_after != undone);
      if (patient->signals[SOMNO_TEST_LEG].values != NULL)
        g_assert_cmpuint (somno_test_patient_count (patient, SOMNO_EVENT_LEG_MOVEMENT), ==,
                          n_after == undone);
      somno_edit_invert (edit);
    }

  somno_edit_free (edit);
}

static void
test_proposals_follow_the_person (void)
{
  g_autoptr (SomnoTestPatient) quiet = make_drop (WITH_EEG | SOMNO_TEST_WITH (LEG), 20, 0.5, 0);
  g_autoptr (SomnoTestPatient) desaturated = make_drop (WITH_EEG, 20, 0.5, 4);
  g_autoptr (SomnoTestPatient) flattened = make_flattening (20, 1, FALSE);
  SomnoEvent arousal =
      somno_event_make (SOMNO_EVENT_AROUSAL, (SomnoSpan){ 220 * SOMNO_SECOND, 225 * SOMNO_SECOND });

  somno_test_signal_add_sine (&quiet->signals[SOMNO_TEST_LEG], 218, 220, 35, 40);
  somno_test_patient_score (quiet);
  somno_test_patient_score (desaturated);
  somno_test_patient_score (flattened);
  flattened->scoring->proposed_by = g_strdup ("Stager");

  assert_follows (quiet, somno_edit_add_event (quiet->scoring, &arousal), SOMNO_EVENT_HYPOPNEA, 1);
  assert_follows (flattened, somno_edit_add_event (flattened->scoring, &arousal), SOMNO_EVENT_RERA,
                  1);
  assert_follows (desaturated,
                  somno_edit_reject_event (
                      desaturated->scoring,
                      somno_test_patient_get (desaturated, SOMNO_EVENT_DESATURATION, 0)->id),
                  SOMNO_EVENT_HYPOPNEA, 0);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);

  g_test_add_func ("/breathing/even-breathing-has-no-events", test_even_breathing_has_no_events);
  g_test_add_func ("/breathing/apnea-gives-its-reasons-and-baseline",
                   test_apnea_gives_its_reasons_and_baseline);
  g_test_add_func ("/breathing/apnea-needs-a-fall-of-90-percent",
                   test_apnea_needs_a_fall_of_90_percent);
  g_test_add_func ("/breathing/events-need-10-s", test_events_need_10_s);
  g_test_add_func ("/breathing/effort-gives-the-type-of-apnea",
                   test_effort_gives_the_type_of_apnea);
  g_test_add_func ("/breathing/hypopnea-needs-a-fall-of-30-percent",
                   test_hypopnea_needs_a_fall_of_30_percent);
  g_test_add_func ("/breathing/nasal-pressure-goes-as-flow-squared",
                   test_nasal_pressure_goes_as_flow_squared);
  g_test_add_func ("/breathing/rule-1a-takes-3-percent-or-an-arousal",
                   test_rule_1a_takes_3_percent_or_an_arousal);
  g_test_add_func ("/breathing/rule-1b-takes-only-4-percent", test_rule_1b_takes_only_4_percent);
  g_test_add_func ("/breathing/nadir-must-follow-within-40-s", test_nadir_must_follow_within_40_s);
  g_test_add_func ("/breathing/one-desaturation-serves-one-event",
                   test_one_desaturation_serves_one_event);
  g_test_add_func ("/breathing/drop-with-an-apnea-in-it-is-one-apnea",
                   test_drop_with_an_apnea_in_it_is_one_apnea);
  g_test_add_func ("/breathing/near-misses-say-why-they-failed",
                   test_near_misses_say_why_they_failed);
  g_test_add_func ("/breathing/rera-is-10-s-of-flattening-and-an-arousal",
                   test_rera_is_10_s_of_flattening_and_an_arousal);
  g_test_add_func ("/breathing/rera-may-be-rising-effort", test_rera_may_be_rising_effort);
  g_test_add_func ("/breathing/cheyne-stokes-is-three-slow-waxing-cycles",
                   test_cheyne_stokes_is_three_slow_waxing_cycles);
  g_test_add_func ("/breathing/cheyne-stokes-needs-five-central-events-an-hour",
                   test_cheyne_stokes_needs_five_central_events_an_hour);
  g_test_add_func ("/breathing/cheyne-stokes-rate-leaves-out-events-in-wake",
                   test_cheyne_stokes_rate_leaves_out_events_in_wake);
  g_test_add_func ("/breathing/child-needs-two-breaths", test_child_needs_two_breaths);
  g_test_add_func ("/breathing/hypopnea-is-obstructive-by-any-sign",
                   test_hypopnea_is_obstructive_by_any_sign);
  g_test_add_func ("/breathing/pap-flow-alone-gives-a-flow-only-index",
                   test_pap_flow_alone_gives_a_flow_only_index);
  g_test_add_func ("/breathing/belts-stand-in-for-a-dead-sensor",
                   test_belts_stand_in_for_a_dead_sensor);
  g_test_add_func ("/breathing/marks-snap-to-breaths-and-reductions",
                   test_marks_snap_to_breaths_and_reductions);
  g_test_add_func ("/breathing/proposals-follow-the-person", test_proposals_follow_the_person);

  return g_test_run ();
}
