/* Every expected value here was worked out by hand, as the comments show. */

#include "core/indices/somno-indices.h"

#include "core/indices/somno-number.h"
#include "tests/support/somno-test-library.h"
#include "tests/support/somno-test-scoring.h"
#include "tests/support/somno-test-signal.h"
#include "tests/support/somno-test.h"

#define assert_is(value, expected) g_assert_cmpfloat_with_epsilon (value, expected, 1e-9)
#define assert_not_applicable(value) g_assert_true (isnan (value))
#define add_event somno_test_scoring_add_event

/* From runs such as "10W 120*2": a count of epochs and a stage, with a star before a digit. */
static SomnoScoring *
night_of (const char *runs)
{
  g_auto (GStrv) words = g_strsplit (runs, " ", -1);
  g_autoptr (GString) stages = g_string_new (NULL);

  for (char **word = words; *word != NULL; word++)
    for (gint64 i = g_ascii_strtoll (*word, NULL, 10); i > 0; i--)
      g_string_append_c (stages, (*word)[strlen (*word) - 1]);
  return somno_test_scoring_new (stages->str);
}

static SomnoEvent *
add_editable (SomnoScoring *scoring, SomnoEventType type, double start_s, double end_s)
{
  return (SomnoEvent *) somno_scoring_find_event (scoring,
                                                  add_event (scoring, type, start_s, end_s));
}

static SomnoIndices
indices_of (const SomnoScoring *scoring)
{
  return somno_indices_compute (scoring, NULL, NULL);
}

static void
test_waso_includes_final_wake (void)
{
  g_autoptr (SomnoScoring) scoring = somno_test_scoring_new ("WW111222333233RRRRWW");
  SomnoIndices night = indices_of (scoring);

  assert_is (night.trt_min, 10);
  assert_is (night.tst_min, 8);
  assert_is (night.sleep_latency_min, 1);
  assert_is (night.rem_latency_min, 6);
  assert_is (night.waso_min, 1);
  assert_is (night.sleep_efficiency_pct, 80);
  assert_is (night.stage_pct[SOMNO_STAGE_N3], 100.0 * 5 / 16);
  assert_is (night.sleep_period_min, 8);
  assert_is (night.awakenings, 0);
  assert_is (night.stage_shifts_per_h, 5 / (8 / 60.0));
}

static void
test_continuity (void)
{
  /* R at 10-15 min, at 30-35 (a break of just 15 min) and at 51-56. */
  g_autoptr (SomnoScoring) scoring = night_of ("20*2 10R 26*2 4W 10R 2W 30*2 10R 8W");
  SomnoIndices night = indices_of (scoring);

  assert_is (night.rem_periods, 2);
  assert_is (night.awakenings, 2);
  assert_is (night.awakenings_per_h, 2 / (53 / 60.0));
  assert_is (night.stage_shifts_per_h, 7 / (53 / 60.0));
  assert_is (night.wake_in_period_pct, 100.0 * 3 / 56);
  assert_is (night.waso_min, 7);
}

static void
test_no_sleep (void)
{
  g_autoptr (SomnoScoring) scoring = night_of ("20W");
  SomnoIndices night;

  add_event (scoring, SOMNO_EVENT_APNEA, 60, 80);
  night = indices_of (scoring);
  assert_is (night.tst_min, 0);
  assert_is (night.sleep_efficiency_pct, 0);
  assert_not_applicable (night.sleep_latency_min);
  assert_not_applicable (night.waso_min);
  assert_not_applicable (night.ahi);
  assert_not_applicable (night.rei);
  assert_not_applicable (night.quality_index);
}

static void
test_not_looked_for (void)
{
  g_autoptr (SomnoScoring) scoring = night_of ("120*2");
  SomnoIndices night = indices_of (scoring);

  assert_not_applicable (night.ahi);
  assert_not_applicable (night.all.odi_3);
  assert_not_applicable (night.all.arousal_index);
  assert_not_applicable (night.plmi);
  assert_not_applicable (night.all.spo2_mean_pct);
  assert_not_applicable (night.rem_latency_min);

  scoring->scored_families = SOMNO_FAMILY_BREATHING;
  night = indices_of (scoring);
  assert_is (night.ahi, 0);
  assert_not_applicable (night.rdi);
  assert_not_applicable (night.stages[SOMNO_STAGE_R].ahi);
  assert_not_applicable (night.positions[SOMNO_POSITION_SUPINE].ahi);
}

static void
test_lights_and_unscored (void)
{
  g_autoptr (SomnoScoring) scoring = somno_test_scoring_new ("2WW22??22W2");
  SomnoIndices night;

  add_event (scoring, SOMNO_EVENT_LIGHTS_OFF, 45, 45);
  add_event (scoring, SOMNO_EVENT_LIGHTS_ON, 255, 255);
  night = indices_of (scoring);

  /* Sleep is 90-150 s and 210-255 s. */
  assert_is (night.trt_min, 3.5);
  assert_is (night.tst_min, 1.75);
  assert_is (night.sleep_latency_min, 0.75);
  assert_is (night.unscored_min, 1);
  assert_is (night.waso_min, 0);
  assert_is (night.sleep_efficiency_pct, 100 * 1.75 / 2.5);
}

static void
test_ahi (void)
{
  /* W until 600 s, an hour of N2 until 4200 s, half an hour of R until 6000 s. */
  g_autoptr (SomnoScoring) scoring = night_of ("20W 120*2 60R 20W");
  SomnoIndices night;

  add_event (scoring, SOMNO_EVENT_HYPOPNEA, 100, 120);
  add_event (scoring, SOMNO_EVENT_HYPOPNEA, 580, 600);
  add_event (scoring, SOMNO_EVENT_OBSTRUCTIVE_APNEA, 590, 610);
  add_event (scoring, SOMNO_EVENT_CENTRAL_APNEA, 1000, 1040);
  add_editable (scoring, SOMNO_EVENT_APNEA, 2000, 2020)->state = SOMNO_LABEL_REJECTED;
  add_editable (scoring, SOMNO_EVENT_HYPOPNEA, 2100, 2120)->near_miss = TRUE;
  add_event (scoring, SOMNO_EVENT_RERA, 3000, 3015);
  add_event (scoring, SOMNO_EVENT_CHEYNE_STOKES, 3100, 3400);
  add_event (scoring, SOMNO_EVENT_HYPOPNEA, 5990, 6010);
  add_editable (scoring, SOMNO_EVENT_POSITION, 0, 0)->text = g_strdup ("supine");
  add_editable (scoring, SOMNO_EVENT_POSITION, 1500, 1500)->text = g_strdup ("left");
  night = indices_of (scoring);

  assert_is (night.ahi, 3 / 1.5);
  assert_is (night.all.ai, 2 / 1.5);
  assert_is (night.rdi, 4 / 1.5);
  assert_is (night.nrem.ahi, 2);
  assert_is (night.stages[SOMNO_STAGE_R].ahi, 1 / 0.5);
  assert_is (night.positions[SOMNO_POSITION_SUPINE].ahi, 2 / 0.25);
  assert_is (night.not_supine.ahi, 1 / 1.25);
  assert_is (night.events[SOMNO_EVENT_CENTRAL_APNEA].longest_s, 40);
  assert_is (night.cheyne_stokes_min, 5);

  somno_scoring_set_stage (scoring, 3, SOMNO_STAGE_N1);
  assert_is (indices_of (scoring).ahi, 4 / (90.5 / 60));
}

static void
add_artifact (SomnoScoring *scoring, const char *channel, double start_s, double end_s)
{
  add_editable (scoring, SOMNO_EVENT_ARTIFACT, start_s, end_s)->channel = g_strdup (channel);
}

static void
test_artifact_time (void)
{
  g_autoptr (SomnoRecording) recording = somno_test_recording_new ("night.edf", "Patient A", 20);
  g_autoptr (SomnoScoring) scoring = night_of ("24*2");
  SomnoIndices night;

  add_event (scoring, SOMNO_EVENT_APNEA, 20, 40);
  add_event (scoring, SOMNO_EVENT_APNEA, 200, 220);
  add_event (scoring, SOMNO_EVENT_AROUSAL, 220, 225);
  add_editable (scoring, SOMNO_EVENT_DESATURATION, 40, 60)->value = 4;
  add_artifact (scoring, "Thermistor", 0, 240);
  add_artifact (scoring, "Nasal pressure", 120, 300);
  add_artifact (scoring, "SpO2", 300, 480);
  add_artifact (scoring, NULL, 540, 600);
  night = somno_indices_compute (scoring, recording, NULL);

  /* Of 12 min, the last 2 were not recorded and 1 is lost on every channel. Both flow sensors fail
   * for 2 more, which hold the second apnea, and the oximeter for 3, which hypopneas need too. */
  assert_is (night.tst_min, 12);
  assert_is (night.ahi, 1 / (4 / 60.0));
  assert_is (night.all.odi_3, 1 / (6 / 60.0));
  assert_is (night.all.arousal_index, 1 / (9 / 60.0));
  assert_is (indices_of (scoring).ahi, 1 / (6 / 60.0));
}

static void
test_without_eeg (void)
{
  g_autoptr (SomnoRecording) recording = somno_test_recording_new ("night.edf", "Patient A", 20);
  g_autoptr (SomnoScoring) scoring = somno_test_scoring_new ("");
  SomnoIndices night;

  add_event (scoring, SOMNO_EVENT_APNEA, 20, 40);
  add_event (scoring, SOMNO_EVENT_HYPOPNEA, 200, 220);
  night = somno_indices_compute (scoring, recording, NULL);

  assert_is (night.rei, 12);
  assert_not_applicable (night.ahi);
  assert_not_applicable (night.tst_min);
  assert_not_applicable (indices_of (scoring).rei);
}

static void
test_oxygen (void)
{
  g_autoptr (SomnoScoring) scoring = somno_test_scoring_new ("W2222");
  g_autoptr (GArray) spo2 = g_array_new (FALSE, FALSE, sizeof (float));
  SomnoIndices night;

  /* 80 in wake; in sleep 60 s at 96, 30 s at 87 and 30 s unknown. */
  for (guint second = 0; second < 150; second++)
    g_array_append_vals (spo2,
                         &(float){ second < 30    ? 80
                                   : second < 90  ? 96
                                   : second < 120 ? 87
                                                  : NAN },
                         1);
  add_editable (scoring, SOMNO_EVENT_DESATURATION, 5, 20)->value = 9;
  add_editable (scoring, SOMNO_EVENT_DESATURATION, 40, 50)->value = 3;
  add_event (scoring, SOMNO_EVENT_DESATURATION, 80, 100);
  night = somno_indices_compute (scoring, NULL, &(SomnoTrends){ spo2, spo2 });

  assert_is (night.all.spo2_mean_pct, 93);
  assert_is (night.all.spo2_lowest_pct, 87);
  assert_is (night.spo2_awake_pct, 80);
  assert_is (night.spo2_under_90_min, 0.5);
  assert_is (night.heart_highest_bpm, 96);
  assert_is (night.all.odi_3, 60);
  assert_is (night.odi_4, 30);
  assert_not_applicable (indices_of (scoring).odi_4);
}

static void
test_legs (void)
{
  g_autoptr (SomnoScoring) scoring = night_of ("60*2");
  SomnoIndices night;

  for (guint i = 0; i < 5; i++)
    add_event (scoring, SOMNO_EVENT_LEG_MOVEMENT, 100 + 30 * i, 102 + 30 * i);
  add_event (scoring, SOMNO_EVENT_LEG_MOVEMENT, 900, 902);
  assert_not_applicable (indices_of (scoring).plm_arousal_index);

  add_event (scoring, SOMNO_EVENT_AROUSAL, 131, 136);
  night = indices_of (scoring);
  assert_is (night.plmi, 10);
  assert_is (night.plm_arousal_index, 2);
  assert_is (night.events[SOMNO_EVENT_LEG_MOVEMENT].count, 6);
}

static void
test_quality_index (void)
{
  static const struct
  {
    const char *runs;
    double index;
  } nights[] = {
    { "30W 841*2 40W", 9 },    /* at the limit of every part */
    { "31W 840*2 41W", 6.75 }, /* just past those of latency, sleep time and WASO */
    { "120W 600*2 120W", 3 },  /* 2 points each, with an efficiency of 71% */
    { "240W 400*2 240W", 0 },
  };

  for (guint i = 0; i < G_N_ELEMENTS (nights); i++)
    {
      g_autoptr (SomnoScoring) scoring = night_of (nights[i].runs);

      assert_is (indices_of (scoring).quality_index, nights[i].index);
    }
}

static void
test_split_night (void)
{
  g_autoptr (SomnoScoring) scoring = night_of ("180*2");
  SomnoProtocol protocol;
  SomnoNightIndices night;

  add_event (scoring, SOMNO_EVENT_APNEA, 100, 120);
  add_event (scoring, SOMNO_EVENT_APNEA, 1790, 1810);
  add_event (scoring, SOMNO_EVENT_APNEA, 3000, 3020);
  add_event (scoring, SOMNO_EVENT_TREATMENT_START, 1800, 1800);
  protocol = somno_protocol_infer (NULL, scoring, NULL);
  night = somno_indices_compute_night (&protocol, scoring, NULL, NULL);
  assert_is (night.periods[0].ahi, 2);
  assert_is (night.periods[1].ahi, 4);
  assert_is (night.periods[2].ahi, 1);
}

static void
test_severity_as_printed (void)
{
  g_autofree char *printed = somno_number_format (SOMNO_NUMBER_TENTHS, 14.96);
  g_autofree char *hours = somno_number_format (SOMNO_NUMBER_HOURS, 419.6);

  g_assert_cmpstr (printed, ==, "15.0");
  g_assert_cmpstr (hours, ==, "7 h 00 min");
  g_assert_cmpint (somno_severity_from_index (14.96), ==, SOMNO_SEVERITY_MODERATE);
  g_assert_cmpint (somno_severity_from_index (4.9), ==, SOMNO_SEVERITY_NORMAL);
  g_assert_cmpint (somno_severity_from_index (5), ==, SOMNO_SEVERITY_MILD);
  g_assert_cmpint (somno_severity_from_index (30), ==, SOMNO_SEVERITY_SEVERE);
  g_assert_cmpint (somno_severity_from_index (NAN), ==, SOMNO_SEVERITY_NOT_APPLICABLE);
}

/* Asleep until 245 s, so the epoch from 240 s is W. One arousal in 4 min of sleep is 15 an hour. */
static void
test_arousal_that_ends_sleep_counts (void)
{
  g_autoptr (SomnoScoring) scoring = night_of ("8*2 4W");
  SomnoIndices night;

  add_event (scoring, SOMNO_EVENT_AROUSAL, 245, 255);
  add_event (scoring, SOMNO_EVENT_AROUSAL, 260, 265);
  add_event (scoring, SOMNO_EVENT_HYPOPNEA, 245, 260);
  night = indices_of (scoring);

  assert_is (night.all.arousal_index, 15);
  assert_is (night.stages[SOMNO_STAGE_N2].arousal_index, 15);
  assert_is (night.ahi, 0);
}

/* Nothing is scored from a flow at 1 Hz, or from a second oximeter. With the others lost for 2 of
 * 4 min, one event is 30 an hour. */
static void
test_spare_sensor_does_not_hide_a_loss (void)
{
  SomnoTestSignal signals[] = { somno_test_signal_make ("Thermistor", "uV", 25, 240, 1),
                                somno_test_signal_make ("Airflow", "uV", 1, 240, 1),
                                somno_test_signal_make ("SpO2", "%", 1, 240, 1),
                                somno_test_signal_make ("SpO2 B-B", "%", 1, 240, 1) };
  g_autoptr (SomnoRecording) recording = somno_test_signals_record (signals, 4);
  g_autoptr (SomnoScoring) scoring = night_of ("8*2");
  SomnoIndices night;

  add_editable (scoring, SOMNO_EVENT_ARTIFACT, 0, 120)->channel = g_strdup ("Thermistor");
  add_editable (scoring, SOMNO_EVENT_ARTIFACT, 0, 120)->channel = g_strdup ("SpO2");
  add_event (scoring, SOMNO_EVENT_HYPOPNEA, 150, 170);
  add_event (scoring, SOMNO_EVENT_DESATURATION, 160, 185);
  night = somno_indices_compute (scoring, recording, NULL);

  assert_is (night.ahi, 30);
  assert_is (night.all.odi_3, 30);
  for (guint i = 0; i < G_N_ELEMENTS (signals); i++)
    somno_test_signal_clear (&signals[i]);
}

static void
test_slow_eeg_or_leg_does_not_hide_a_loss (void)
{
  SomnoTestSignal signals[] = { somno_test_signal_make ("C4-M1", "uV", 100, 240, 1),
                                somno_test_signal_make ("O2-M1", "uV", 25, 240, 1),
                                somno_test_signal_make ("Left Leg", "uV", 100, 240, 1),
                                somno_test_signal_make ("Right Leg", "uV", 25, 240, 1) };
  g_autoptr (SomnoRecording) recording = somno_test_signals_record (signals, 4);
  g_autoptr (SomnoScoring) scoring = night_of ("8*2");
  SomnoIndices night;

  add_editable (scoring, SOMNO_EVENT_ARTIFACT, 0, 120)->channel = g_strdup ("C4-M1");
  add_editable (scoring, SOMNO_EVENT_ARTIFACT, 0, 120)->channel = g_strdup ("Left Leg");
  add_event (scoring, SOMNO_EVENT_AROUSAL, 200, 205);
  for (guint onset_s = 130; onset_s < 170; onset_s += 10)
    add_event (scoring, SOMNO_EVENT_LEG_MOVEMENT, onset_s, onset_s + 1);
  night = somno_indices_compute (scoring, recording, NULL);

  assert_is (night.all.arousal_index, 30);
  assert_is (night.plmi, 120);
  for (guint i = 0; i < G_N_ELEMENTS (signals); i++)
    somno_test_signal_clear (&signals[i]);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/indices/waso-includes-final-wake", test_waso_includes_final_wake);
  g_test_add_func ("/indices/awakenings-shifts-and-r-periods", test_continuity);
  g_test_add_func ("/indices/a-night-without-sleep-has-no-ahi", test_no_sleep);
  g_test_add_func ("/indices/not-looked-for-is-not-zero", test_not_looked_for);
  g_test_add_func ("/indices/lights-cut-epochs-and-unscored-is-not-sleep",
                   test_lights_and_unscored);
  g_test_add_func ("/indices/ahi-counts-events-that-touch-sleep", test_ahi);
  g_test_add_func ("/indices/artifacts-and-gaps-leave-the-denominator", test_artifact_time);
  g_test_add_func ("/indices/without-eeg-there-is-an-rei", test_without_eeg);
  g_test_add_func ("/indices/oxygen-is-measured-in-sleep", test_oxygen);
  g_test_add_func ("/indices/only-periodic-movements-enter-the-plmi", test_legs);
  g_test_add_func ("/indices/quality-index-at-its-limits", test_quality_index);
  g_test_add_func ("/indices/a-split-night-has-two-parts", test_split_night);
  g_test_add_func ("/indices/severity-follows-the-printed-value", test_severity_as_printed);
  g_test_add_func ("/indices/arousal-that-ends-sleep-counts", test_arousal_that_ends_sleep_counts);
  g_test_add_func ("/indices/spare-sensor-does-not-hide-a-loss",
                   test_spare_sensor_does_not_hide_a_loss);
  g_test_add_func ("/indices/slow-eeg-or-leg-does-not-hide-a-loss",
                   test_slow_eeg_or_leg_does_not_hide_a_loss);
  return g_test_run ();
}
