/* Every expected value here was worked out by hand. */

#include <string.h>

#include "core/indices/somno-figure.h"
#include "core/scoring/somno-unknown.h"
#include "core/scoring/somno-validity.h"
#include "tests/support/somno-test-scoring.h"
#include "tests/support/somno-test-signal.h"
#include "tests/support/somno-test.h"

#define assert_is(value, expected) g_assert_cmpfloat_with_epsilon (value, expected, 1e-9)
#define add_event somno_test_scoring_add_event
#define HOUR_S 3600

static SomnoScoring *
sleep_for (guint n_epochs)
{
  g_autofree char *stages = g_strnfill (n_epochs, '2');
  SomnoScoring *scoring = somno_test_scoring_new (stages);

  scoring->scored_families = SOMNO_FAMILY_BREATHING;
  return scoring;
}

static SomnoEvent *
add_editable (SomnoScoring *scoring, SomnoEventType type, double start_s, double end_s)
{
  return (SomnoEvent *) somno_scoring_find_event (scoring,
                                                  add_event (scoring, type, start_s, end_s));
}

static SomnoNightIndices
compute (const SomnoScoring *scoring, SomnoRecording *recording)
{
  SomnoProtocol protocol = somno_protocol_infer (recording, scoring, NULL);
  g_autoptr (SomnoSensors) sensors =
      recording != NULL ? somno_sensors_measure (recording, NULL, NULL) : NULL;

  return somno_indices_compute_night (&protocol, scoring, recording,
                                      &(SomnoTrends){ .sensors = sensors });
}

static void
assert_codes (const SomnoNightIndices *night, const char *expected)
{
  g_autoptr (GString) codes = g_string_new (NULL);

  for (guint i = 0; i < night->adequacy.n_caveats; i++)
    g_string_append_printf (codes, "%s%s", i > 0 ? " " : "", night->adequacy.caveats[i].code);
  g_assert_cmpstr (codes->str, ==, expected);
}

/* Five hours of flow, with an oximeter that reads 0 from @off_s on. */
static SomnoRecording *
record_home_test (guint off_s)
{
  g_auto (SomnoTestSignal) flow = somno_test_signal_make ("Thermistor", "uV", 8, 5 * HOUR_S, 1);
  g_auto (SomnoTestSignal) spo2 = somno_test_signal_make ("SpO2", "%", 1, 5 * HOUR_S, 0);

  somno_test_signal_add_sine (&flow, 0, 5 * HOUR_S, 0.25, 300);
  for (guint t = 0; t < off_s; t++)
    spo2.values[t] = t / 60 % 2 ? 95 : 96;
  return somno_test_signals_record ((SomnoTestSignal[]){ flow, spo2 }, 2);
}

/* Nine apneas, of which six lie in the first hour. */
static SomnoScoring *
score_home_test (void)
{
  SomnoScoring *scoring = sleep_for (0);

  for (guint i = 0; i < 9; i++)
    add_event (scoring, SOMNO_EVENT_APNEA, 100 + 600 * i, 120 + 600 * i);
  return scoring;
}

static void
test_oximeter_off_after_an_hour (void)
{
  g_autoptr (SomnoRecording) recording = record_home_test (HOUR_S);
  g_autoptr (SomnoScoring) scoring = score_home_test ();
  SomnoNightIndices night = compute (scoring, recording);

  assert_is (night.periods[0].rei, 6);
  assert_is (night.periods[0].monitoring_min, 60);
  assert_codes (&night, "oximetry_lost short_monitoring");
  g_assert_cmpstr (
      somno_adequacy_get_inadequacy (&night.adequacy), ==,
      "Oximetry was usable for 1 h 00 min of 5 h 00 min. Hypopneas could not be scored in the rest.");
  g_assert_cmpint (night.periods[0].severity, ==, SOMNO_SEVERITY_NOT_APPLICABLE);
}

static void
test_oximeter_that_never_worked (void)
{
  g_autoptr (SomnoRecording) recording = record_home_test (0);
  g_autoptr (SomnoScoring) scoring = score_home_test ();
  SomnoNightIndices night = compute (scoring, recording);

  assert_is (night.periods[0].rei, 9 / 5.0);
  assert_codes (&night, "no_oximetry");
  g_assert_cmpint (night.periods[0].severity, ==, SOMNO_SEVERITY_NOT_APPLICABLE);
}

static void
test_upright_time_is_not_monitoring (void)
{
  g_autoptr (SomnoRecording) recording = record_home_test (5 * HOUR_S);
  g_autoptr (SomnoScoring) scoring = score_home_test ();
  SomnoNightIndices night;

  add_editable (scoring, SOMNO_EVENT_POSITION, 0, 0)->text = g_strdup ("upright");
  add_editable (scoring, SOMNO_EVENT_POSITION, HOUR_S, HOUR_S)->text = g_strdup ("left");
  night = compute (scoring, recording);
  assert_is (night.periods[0].rei, 3 / 4.0);
  assert_codes (&night, "");
  g_assert_cmpint (night.periods[0].severity, ==, SOMNO_SEVERITY_NORMAL);
}

static void
test_one_stage_in_a_home_test (void)
{
  g_autoptr (SomnoRecording) recording = record_home_test (5 * HOUR_S);
  g_autoptr (SomnoScoring) scoring = score_home_test ();

  somno_scoring_set_stage (scoring, 0, SOMNO_STAGE_N2);
  assert_is (compute (scoring, recording).periods[0].rei, 9 / 5.0);
  g_assert_cmpint (compute (scoring, NULL).periods[0].severity, ==, SOMNO_SEVERITY_NOT_APPLICABLE);
}

static void
judge (SomnoScoring *scoring, SomnoRecording *recording, const char *channel, double start_h,
       double end_h, gboolean is_usable)
{
  SomnoSpan span = { somno_time_from_s (start_h * HOUR_S), somno_time_from_s (end_h * HOUR_S) };
  g_autoptr (SomnoEdit) edit =
      somno_edit_judge_sensor (scoring, recording, channel, span, is_usable);

  somno_edit_apply (edit, scoring);
}

static void
test_a_person_overrules_either_way (void)
{
  g_autoptr (SomnoRecording) recording = record_home_test (HOUR_S);
  g_autoptr (SomnoScoring) scoring = score_home_test ();

  judge (scoring, recording, "SpO2", 2, 5, TRUE);
  assert_is (compute (scoring, recording).periods[0].monitoring_min, 240);
  judge (scoring, recording, "Thermistor", 3, 5, FALSE);
  assert_is (compute (scoring, recording).periods[0].monitoring_min, 120);
  judge (scoring, recording, "Thermistor", 4, 4.5, TRUE);
  assert_is (compute (scoring, recording).periods[0].monitoring_min, 150);
  judge (scoring, recording, "SpO2", 0, 0.5, FALSE);
  assert_is (compute (scoring, recording).periods[0].monitoring_min, 120);
}

/* Of the three hours that count for breathing, one has readings, and two desaturations. */
static void
test_a_word_brings_back_no_readings (void)
{
  g_autoptr (SomnoRecording) recording = record_home_test (HOUR_S);
  g_autoptr (SomnoScoring) scoring = score_home_test ();
  SomnoNightIndices night;

  scoring->scored_families |= SOMNO_FAMILY_OXYGEN;
  add_editable (scoring, SOMNO_EVENT_DESATURATION, 110, 140)->value = 4;
  add_editable (scoring, SOMNO_EVENT_DESATURATION, 710, 740)->value = 4;
  judge (scoring, recording, "SpO2", 1, 3, TRUE);
  night = compute (scoring, recording);
  assert_is (night.periods[0].monitoring_min, 180);
  assert_is (night.periods[0].all.odi_3, 2);
  g_assert_nonnull (strstr (night.adequacy.caveats[0].message, "marked as good"));
}

static void
test_a_still_oximeter (void)
{
  g_autoptr (SomnoScoring) scoring = sleep_for (240);
  g_autoptr (GArray) spo2 = g_array_new (FALSE, FALSE, sizeof (float));
  SomnoProtocol protocol = somno_protocol_infer (NULL, scoring, NULL);

  for (guint t = 0; t < 2 * HOUR_S; t++)
    g_array_append_vals (spo2, &(float){ t < 600 ? 94 : t / 60 % 2 ? 95 : 96 }, 1);

  for (guint n = 1; n <= 4; n++)
    {
      SomnoNightIndices night;

      add_event (scoring, SOMNO_EVENT_APNEA, 100 * n, 100 * n + 20);
      night = somno_indices_compute_night (&protocol, scoring, NULL,
                                           &(SomnoTrends){ .spo2_pct = spo2 });
      assert_codes (&night, n < 4 ? "" : "oximetry_still");
    }
}

static void
test_a_titration_has_no_severity (void)
{
  g_autoptr (SomnoScoring) scoring = sleep_for (240);
  SomnoProtocol protocol = somno_protocol_infer (
      NULL, scoring, &(SomnoProtocolChoices){ .type = somno_study_type_find ("titration") });
  SomnoNightIndices night = somno_indices_compute_night (&protocol, scoring, NULL, NULL);

  assert_is (night.periods[0].all.ahi, 0);
  assert_codes (&night, "");
  g_assert_cmpint (night.periods[0].severity, ==, SOMNO_SEVERITY_NOT_APPLICABLE);
}

static void
test_two_hours_of_sleep_give_a_severity (void)
{
  g_autoptr (SomnoScoring) enough = sleep_for (240);
  g_autoptr (SomnoScoring) less = sleep_for (238);
  SomnoNightIndices night = compute (less, NULL);

  g_assert_cmpint (compute (enough, NULL).periods[0].severity, ==, SOMNO_SEVERITY_NORMAL);
  g_assert_cmpint (night.periods[0].severity, ==, SOMNO_SEVERITY_NOT_APPLICABLE);
  assert_is (night.periods[0].ahi, 0);
  assert_codes (&night, "short_sleep");
}

static void
test_unstaged_time_is_not_wake (void)
{
  g_autoptr (SomnoScoring) scoring = sleep_for (300);
  SomnoNightIndices night;

  somno_scoring_set_stage (scoring, 899, SOMNO_STAGE_W);
  night = compute (scoring, NULL);
  assert_is (night.periods[0].waso_min, 0.5);
  assert_is (night.periods[0].sleep_efficiency_pct, 100.0 * 300 / 301);
  assert_codes (&night, "unstaged");
  g_assert_cmpint (night.periods[0].severity, ==, SOMNO_SEVERITY_NOT_APPLICABLE);
}

static char *
show_in_strip (const SomnoScoring *scoring, const char *key)
{
  SomnoNightIndices night = compute (scoring, NULL);
  g_autoptr (GArray) figures = somno_figures_list (SOMNO_FIGURES_STRIP, &night);

  for (guint i = 0; i < figures->len; i++)
    if (g_str_equal (g_array_index (figures, SomnoFigure, i).key, key))
      return somno_figure_to_text (&g_array_index (figures, SomnoFigure, i));
  return NULL;
}

static void
test_few_minutes_of_r_are_marked (void)
{
  static const struct
  {
    guint n_epochs;
    const char *text;
  } cases[] = { { 19, NULL }, { 24, "5.0/h (12 min)" }, { 60, "2.0/h" } };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (SomnoScoring) scoring = sleep_for (300);
      g_autofree char *text = NULL;

      for (guint epoch = 0; epoch < cases[i].n_epochs; epoch++)
        somno_scoring_set_stage (scoring, epoch, SOMNO_STAGE_R);
      add_event (scoring, SOMNO_EVENT_APNEA, 100, 120);
      text = show_in_strip (scoring, "ahi_rem");
      g_assert_cmpstr (text, ==, cases[i].text);
    }
}

static void
test_only_valid_events_count (void)
{
  g_autoptr (SomnoScoring) scoring = sleep_for (240);
  g_autoptr (SomnoValidEvents) valid = NULL;
  g_autoptr (SomnoValidEvents) of_child = NULL;
  SomnoNightIndices night;

  add_event (scoring, SOMNO_EVENT_HYPOPNEA, 100, 120);
  add_event (scoring, SOMNO_EVENT_CENTRAL_APNEA, 110, 130);
  add_event (scoring, SOMNO_EVENT_HYPOPNEA, 130, 145);
  add_event (scoring, SOMNO_EVENT_HYPOPNEA, 130, 145);
  add_event (scoring, SOMNO_EVENT_APNEA, 300, 309);
  add_event (scoring, SOMNO_EVENT_APNEA, 400, 408.9);
  add_event (scoring, SOMNO_EVENT_HYPOPNEA, 500, 500);
  add_event (scoring, SOMNO_EVENT_HYPOPNEA, 500, 500);
  add_event (scoring, SOMNO_EVENT_LEG_MOVEMENT, 600, 602);
  add_event (scoring, SOMNO_EVENT_LEG_MOVEMENT, 603, 604);
  night = compute (scoring, NULL);
  valid = somno_valid_events_new (scoring, SOMNO_RULES_ADULT);
  of_child = somno_valid_events_new (scoring, SOMNO_RULES_CHILD);

  assert_is (night.periods[0].all.apneas, 2);
  assert_is (night.periods[0].all.hypopneas, 2);
  assert_is (night.periods[0].events[SOMNO_EVENT_CENTRAL_APNEA].longest_s, 30);
  assert_is (night.periods[0].events[SOMNO_EVENT_LEG_MOVEMENT].count, 1);
  g_assert_cmpuint (valid->n_too_short, ==, 1);
  g_assert_cmpuint (valid->n_repeated, ==, 3);
  g_assert_cmpuint (of_child->n_too_short, ==, 0);
  assert_codes (&night, "invalid_events");
}

static void
test_reras_that_nobody_looked_for (void)
{
  g_autoptr (SomnoScoring) scoring = sleep_for (240);

  add_event (scoring, SOMNO_EVENT_AROUSAL, 100, 105);
  g_assert_true (isnan (compute (scoring, NULL).periods[0].events[SOMNO_EVENT_RERA].count));
  g_assert_true (isnan (compute (scoring, NULL).periods[0].cheyne_stokes_min));

  scoring->hypopnea_rule = SOMNO_HYPOPNEA_RULE_1A;
  assert_is (compute (scoring, NULL).periods[0].rdi, 0);
  assert_is (compute (scoring, NULL).periods[0].cheyne_stokes_min, 0);
}

/* The window shows a figure's caveat beside it. */
static void
test_flow_only_index_says_so (void)
{
  g_autoptr (SomnoScoring) scoring = sleep_for (240);
  SomnoNightIndices night;

  scoring->scored_families = SOMNO_FAMILY_BREATHING | SOMNO_FAMILY_ARTIFACTS;
  scoring->hypopnea_rule = SOMNO_HYPOPNEA_RULE_FLOW_ONLY;
  night = compute (scoring, NULL);
  assert_codes (&night, "no_oximetry");
  g_assert_true (g_str_has_prefix (night.adequacy.caveats[0].message, "Flow-only index"));
}

/* Ten more apneas in 2 h would make the night mild. */
static void
test_unknown_names (void)
{
  g_autoptr (SomnoScoring) scoring = sleep_for (240);

  for (guint i = 1; i <= 10; i++)
    {
      SomnoEvent *note = add_editable (scoring, SOMNO_EVENT_NOTE, 100 * i, 100 * i + 20);
      SomnoNightIndices night;

      note->text = g_strdup ("Unsure");
      note->reasons = somno_unknown_make_reasons (SOMNO_FAMILY_BREATHING);
      night = compute (scoring, NULL);
      assert_codes (&night, "unknown_names");
      g_assert_cmpint (night.periods[0].severity, ==,
                       i < 10 ? SOMNO_SEVERITY_NORMAL : SOMNO_SEVERITY_NOT_APPLICABLE);
    }
}

static void
test_spare_sensor_without_the_recording (void)
{
  g_autoptr (SomnoScoring) scoring = sleep_for (240);
  SomnoEvent *lost = add_editable (scoring, SOMNO_EVENT_ARTIFACT, 0, HOUR_S);

  lost->channel = g_strdup ("Thermistor");
  assert_is (compute (scoring, NULL).periods[0].all.breathing_min, 60);
  lost->value = 2;
  assert_is (compute (scoring, NULL).periods[0].all.breathing_min, 120);
}

static void
test_lights_off_after_lights_on (void)
{
  g_autoptr (SomnoScoring) scoring = sleep_for (240);

  add_event (scoring, SOMNO_EVENT_LIGHTS_OFF, 60, 60);
  add_event (scoring, SOMNO_EVENT_LIGHTS_ON, 600, 600);
  for (guint minute = 9; minute <= 11; minute++)
    {
      g_autoptr (SomnoEdit) edit =
          somno_edit_set_mark (scoring, SOMNO_EVENT_LIGHTS_OFF, minute * SOMNO_MINUTE);

      g_assert_cmpint (somno_edit_reverses_lights (edit, scoring), ==, minute >= 10);
    }
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/adequacy/hours-without-oximetry-do-not-count",
                   test_oximeter_off_after_an_hour);
  g_test_add_func ("/adequacy/without-oximetry-the-index-stays", test_oximeter_that_never_worked);
  g_test_add_func ("/adequacy/upright-time-is-not-monitoring", test_upright_time_is_not_monitoring);
  g_test_add_func ("/adequacy/one-stage-does-not-make-a-home-test-normal",
                   test_one_stage_in_a_home_test);
  g_test_add_func ("/adequacy/a-person-overrules-either-way", test_a_person_overrules_either_way);
  g_test_add_func ("/adequacy/two-hours-of-sleep-give-a-severity",
                   test_two_hours_of_sleep_give_a_severity);
  g_test_add_func ("/adequacy/unstaged-time-is-not-wake", test_unstaged_time_is_not_wake);
  g_test_add_func ("/adequacy/few-minutes-of-r-are-marked", test_few_minutes_of_r_are_marked);
  g_test_add_func ("/adequacy/only-valid-events-count", test_only_valid_events_count);
  g_test_add_func ("/adequacy/reras-that-nobody-looked-for-are-not-0",
                   test_reras_that_nobody_looked_for);
  g_test_add_func ("/adequacy/unknown-names-may-withhold-the-grade", test_unknown_names);
  g_test_add_func ("/adequacy/an-artifact-tells-of-a-spare-sensor",
                   test_spare_sensor_without_the_recording);
  g_test_add_func ("/adequacy/lights-off-after-lights-on-is-refused",
                   test_lights_off_after_lights_on);
  g_test_add_func ("/adequacy/a-word-brings-back-no-readings", test_a_word_brings_back_no_readings);
  g_test_add_func ("/adequacy/an-oximeter-that-is-still-through-apneas", test_a_still_oximeter);
  g_test_add_func ("/adequacy/a-titration-has-no-severity", test_a_titration_has_no_severity);
  g_test_add_func ("/adequacy/flow-only-index-says-so", test_flow_only_index_says_so);
  return g_test_run ();
}
