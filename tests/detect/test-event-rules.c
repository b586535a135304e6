#include "core/detect/somno-events.h"
#include "core/measure/somno-trends.h"
#include "tests/support/somno-test-patient.h"
#include "tests/support/somno-test.h"

static guint
count_and_free (SomnoTestPatient *patient, SomnoEventType type)
{
  guint n_events;

  somno_test_patient_score (patient);
  n_events = somno_test_patient_count (patient, type);
  somno_test_patient_free (patient);
  return n_events;
}

static guint
count_desaturations (double fall_pct, double fall_s)
{
  SomnoTestPatient *patient = somno_test_patient_new (900, SOMNO_TEST_WITH (SPO2));

  somno_test_patient_desaturate (patient, 100, 100 + fall_s, fall_pct);
  return count_and_free (patient, SOMNO_EVENT_DESATURATION);
}

static void
test_desaturation_is_a_fall_of_3_percent (void)
{
  g_assert_cmpuint (count_desaturations (3, 20), ==, 1);
  g_assert_cmpuint (count_desaturations (2.8, 20), ==, 0);
  g_assert_cmpuint (count_desaturations (30, 60), ==, 1);
  g_assert_cmpuint (count_desaturations (5, 600), ==, 0);
}

static void
test_desaturation_holds_its_fall (void)
{
  g_autoptr (SomnoTestPatient) patient = somno_test_patient_new (300, SOMNO_TEST_WITH (SPO2));
  const SomnoEvent *event;

  somno_test_patient_desaturate (patient, 100, 120, 5);
  somno_test_patient_score (patient);
  event = somno_test_patient_get (patient, SOMNO_EVENT_DESATURATION, 0);
  somno_assert_span (event, 100, 21, 0.1);
  g_assert_cmpfloat (event->value, ==, 5);
  g_assert_cmpfloat (event->baseline, ==, 96);
}

static void
test_probe_that_slips_is_artifact (void)
{
  g_autoptr (SomnoTestPatient) patient = somno_test_patient_new (600, SOMNO_TEST_WITH (SPO2));
  SomnoTestSignal *spo2 = &patient->signals[SOMNO_TEST_SPO2];
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (GArray) trend = NULL;
  const float slide[] = { 93, 88, 82, 75 };

  memcpy (spo2->values + 100, slide, sizeof slide);
  somno_test_signal_fill (spo2, 104, 160, 0);
  somno_test_signal_fill (spo2, 160, 161, 85);
  somno_test_signal_fill (spo2, 300, 302, 90);
  somno_test_signal_fill (spo2, 400, 420, 70);
  somno_test_signal_fill (spo2, 500, 510, 127);
  somno_test_patient_score (patient);
  g_assert_cmpuint (somno_test_patient_count (patient, SOMNO_EVENT_DESATURATION), ==, 0);
  somno_assert_span (somno_test_patient_get (patient, SOMNO_EVENT_ARTIFACT, 0), 100, 61, 0.1);

  recording = somno_test_signals_record (spo2, 1);
  trend = somno_trends_read_spo2 (recording, NULL);
  g_assert_cmpuint (trend->len, ==, 600);
  for (guint t = 0; t < trend->len; t++)
    g_assert_false (fabsf (g_array_index (trend, float, t) - 96) > 0.01);
}

static void
test_heart_rate_comes_from_the_ecg_or_else_the_pulse (void)
{
  SomnoTestSignal signals[] = {
    somno_test_signal_make ("Pulse", "bpm", 3, 120, 0),
    somno_test_signal_make ("ECG", "uV", 200, 120, 5),
  };

  somno_test_signal_fill (&signals[0], 10, 120, 58);
  for (guint beat = 0; beat < 150; beat++)
    somno_test_signal_add_beat (&signals[1], 0.4 + 0.8 * beat, 1000);

  for (guint n_signals = 1; n_signals <= 2; n_signals++)
    {
      g_autoptr (SomnoRecording) recording = somno_test_signals_record (signals, n_signals);
      g_autoptr (GArray) trend = somno_trends_read_heart_rate (recording, NULL, NULL);

      g_assert_cmpuint (trend->len, ==, 120);
      g_assert_cmpfloat_with_epsilon (g_array_index (trend, float, 60), n_signals == 1 ? 58 : 75,
                                      0.5);
      g_assert_true (n_signals == 2 || isnan (g_array_index (trend, float, 5)));
    }

  somno_test_signal_clear (&signals[0]);
  somno_test_signal_clear (&signals[1]);
}

static SomnoTestPatient *
make_shift (double frequency_hz, double duration_s, SomnoStage stage)
{
  SomnoTestPatient *patient =
      somno_test_patient_new (180, SOMNO_TEST_WITH (EEG) | SOMNO_TEST_WITH (CHIN));

  somno_test_signal_add_sine (&patient->signals[SOMNO_TEST_EEG], 100, 100 + duration_s,
                              frequency_hz, 25);
  for (guint epoch = 0; epoch < 6; epoch++)
    somno_scoring_set_stage (patient->staged, epoch, stage);
  return patient;
}

static guint
count_arousals (double frequency_hz, double duration_s, SomnoStage stage)
{
  return count_and_free (make_shift (frequency_hz, duration_s, stage), SOMNO_EVENT_AROUSAL);
}

static void
test_arousal_needs_3_s (void)
{
  g_assert_cmpuint (count_arousals (10, 3.3, SOMNO_STAGE_N2), ==, 1);
  g_assert_cmpuint (count_arousals (10, 2.5, SOMNO_STAGE_N2), ==, 0);
}

static void
test_arousal_is_alpha_theta_or_fast_and_no_spindle (void)
{
  g_assert_cmpuint (count_arousals (6, 5, SOMNO_STAGE_N2), ==, 1);
  g_assert_cmpuint (count_arousals (22, 5, SOMNO_STAGE_N2), ==, 1);
  g_assert_cmpuint (count_arousals (1.5, 5, SOMNO_STAGE_N2), ==, 0);
  for (guint hz = 12; hz <= 15; hz++)
    g_assert_cmpuint (count_arousals (hz, 5, SOMNO_STAGE_N2), ==, 0);
}

static void
test_arousal_needs_10_s_of_sleep_before (void)
{
  g_assert_cmpuint (count_arousals (10, 5, SOMNO_STAGE_W), ==, 0);
  for (guint gap_s = 9; gap_s <= 11; gap_s += 2)
    {
      SomnoTestPatient *patient = make_shift (10, 5, SOMNO_STAGE_N2);

      somno_test_patient_arouse (patient, 105 + gap_s, 5);
      g_assert_cmpuint (count_and_free (patient, SOMNO_EVENT_AROUSAL), ==, gap_s < 10 ? 1 : 2);
    }
}

static void
test_arousal_in_r_needs_a_second_of_chin_tone (void)
{
  const double chin_s[] = { 0, 0.6, 1.2 };

  for (guint i = 0; i < G_N_ELEMENTS (chin_s); i++)
    {
      SomnoTestPatient *patient = make_shift (10, 5, SOMNO_STAGE_R);

      somno_test_patient_scale (patient, SOMNO_TEST_CHIN, 101, chin_s[i], 4);
      g_assert_cmpuint (count_and_free (patient, SOMNO_EVENT_AROUSAL), ==, chin_s[i] > 1);
    }
}

/* Real slow waves have sharp edges, which lend power to every faster band. */
static void
test_burst_of_slow_waves_is_no_arousal (void)
{
  SomnoTestPatient *patient = make_shift (22, 5, SOMNO_STAGE_N2);

  somno_test_signal_add_sine (&patient->signals[SOMNO_TEST_EEG], 100, 105, 2, 100);
  g_assert_cmpuint (count_and_free (patient, SOMNO_EVENT_AROUSAL), ==, 0);
}

/* The slow waves fill more than half of it. */
static void
test_arousal_may_begin_with_slow_waves (void)
{
  SomnoTestPatient *patient = make_shift (22, 9, SOMNO_STAGE_N2);

  somno_test_signal_add_sine (&patient->signals[SOMNO_TEST_EEG], 100, 105, 2, 100);
  g_assert_cmpuint (count_and_free (patient, SOMNO_EVENT_AROUSAL), ==, 1);
}

static void
test_brief_alpha_in_r_needs_a_chin (void)
{
  const struct
  {
    double frequency_hz, duration_s;
    guint n_arousals;
  } cases[] = { { 10, 5, 0 }, { 10, 7, 1 }, { 22, 5, 1 } };

  for (guint c = 0; c < G_N_ELEMENTS (cases); c++)
    {
      SomnoTestPatient *patient =
          make_shift (cases[c].frequency_hz, cases[c].duration_s, SOMNO_STAGE_R);

      somno_test_signal_clear (&patient->signals[SOMNO_TEST_CHIN]);
      g_assert_cmpuint (count_and_free (patient, SOMNO_EVENT_AROUSAL), ==, cases[c].n_arousals);
    }
}

static void
test_eeg_that_comes_back_is_no_arousal (void)
{
  g_autoptr (SomnoTestPatient) patient = somno_test_patient_new (300, SOMNO_TEST_WITH (EEG));

  somno_test_patient_scale (patient, SOMNO_TEST_EEG, 100, 60, 0);
  somno_test_patient_score (patient);
  g_assert_cmpuint (somno_test_patient_count (patient, SOMNO_EVENT_AROUSAL), ==, 0);
  somno_assert_span (somno_test_patient_get (patient, SOMNO_EVENT_ARTIFACT, 0), 100, 60, 1);
}

static void
move_leg (SomnoTestPatient *patient, double onset_s, double duration_s, double size_uv)
{
  somno_test_signal_add_sine (&patient->signals[SOMNO_TEST_LEG], onset_s, onset_s + duration_s, 80,
                              size_uv);
}

static guint
count_leg_movements (double duration_s, double size_uv)
{
  SomnoTestPatient *patient = somno_test_patient_new (120, SOMNO_TEST_WITH (LEG));

  move_leg (patient, 60, duration_s, size_uv);
  return count_and_free (patient, SOMNO_EVENT_LEG_MOVEMENT);
}

/* At rest the amplitude is about 1.3 µV. */
static void
test_leg_movement_starts_8_uv_above_rest (void)
{
  g_assert_cmpuint (count_leg_movements (2, 10.5), ==, 1);
  g_assert_cmpuint (count_leg_movements (2, 8), ==, 0);
}

static void
test_leg_movement_lasts_half_a_second_to_ten (void)
{
  g_assert_cmpuint (count_leg_movements (0.4, 50), ==, 0);
  g_assert_cmpuint (count_leg_movements (0.6, 50), ==, 1);
  g_assert_cmpuint (count_leg_movements (9.8, 50), ==, 1);
  g_assert_cmpuint (count_leg_movements (10.2, 50), ==, 0);
}

static void
test_leg_movement_ends_after_half_a_second_near_rest (void)
{
  const struct
  {
    double gap_s, gap_uv;
    guint n_movements;
  } cases[] = { { 0.4, 0, 1 }, { 0.7, 0, 2 }, { 1, 4.5, 1 }, { 1, 2, 2 } };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      SomnoTestPatient *patient = somno_test_patient_new (120, SOMNO_TEST_WITH (LEG));

      move_leg (patient, 60, 1, 20);
      move_leg (patient, 61, cases[i].gap_s, cases[i].gap_uv);
      move_leg (patient, 61 + cases[i].gap_s, 1, 20);
      g_assert_cmpuint (count_and_free (patient, SOMNO_EVENT_LEG_MOVEMENT), ==,
                        cases[i].n_movements);
    }
}

static void
test_heartbeat_and_hum_are_no_leg_movements (void)
{
  SomnoTestPatient *patient = somno_test_patient_new (120, SOMNO_TEST_WITH (LEG));

  somno_test_signal_add_sine (&patient->signals[SOMNO_TEST_LEG], 0, 120, 60, 60);
  for (guint beat = 0; beat < 150; beat++)
    somno_test_signal_add_beat (&patient->signals[SOMNO_TEST_LEG], 0.8 * beat, 60);
  g_assert_cmpuint (count_and_free (patient, SOMNO_EVENT_LEG_MOVEMENT), ==, 0);
}

static void
test_leg_movement_beside_an_apnea_is_a_near_miss (void)
{
  g_autoptr (SomnoTestPatient) patient =
      somno_test_patient_new (360, SOMNO_TEST_WITH (LEG) | SOMNO_TEST_WITH (THERMAL));

  somno_test_patient_breathe (patient, 140, 20, 0, 1);
  move_leg (patient, 160.2, 2, 40);
  for (guint i = 0; i < 4; i++)
    move_leg (patient, 200 + 30 * i, 2, 40);

  somno_test_patient_score (patient);
  g_assert_cmpuint (somno_test_patient_count (patient, SOMNO_EVENT_LEG_MOVEMENT), ==, 4);
  somno_assert_says (somno_test_patient_get (patient, SOMNO_EVENT_LEG_MOVEMENT, 0)->reasons,
                     "respiratory event");
  somno_assert_says (somno_test_patient_get (patient, SOMNO_EVENT_LEG_MOVEMENT, 1)->reasons,
                     "periodic series");
}

static void
test_position_follows_the_angle (void)
{
  g_autoptr (SomnoTestPatient) patient = somno_test_patient_new (500, SOMNO_TEST_WITH (POSITION));
  SomnoTestSignal *angle = &patient->signals[SOMNO_TEST_POSITION];
  const char *const expected[] = { "supine", "right", "prone", "left" };

  somno_test_signal_fill (angle, 30, 35, 90);
  somno_test_signal_fill (angle, 50, 100, 48);
  somno_test_signal_fill (angle, 100, 200, 80);
  somno_test_signal_fill (angle, 200, 250, 175);
  somno_test_signal_fill (angle, 250, 300, -175);
  somno_test_signal_fill (angle, 300, 500, 270);
  somno_test_patient_score (patient);

  g_assert_cmpuint (somno_test_patient_count (patient, SOMNO_EVENT_POSITION), ==, 4);
  for (guint i = 0; i < 4; i++)
    {
      const SomnoEvent *event = somno_test_patient_get (patient, SOMNO_EVENT_POSITION, i);

      g_assert_cmpstr (event->text, ==, expected[i]);
      somno_assert_span (event, 100 * i, i < 3 ? 100 : 200, 0.1);
    }
}

static void
test_position_codes_are_never_guessed (void)
{
  for (guint known = 0; known < 2; known++)
    {
      g_autoptr (SomnoTestPatient) patient =
          somno_test_patient_new (200, SOMNO_TEST_WITH (POSITION));

      patient->signals[SOMNO_TEST_POSITION].unit = "";
      patient->position_codes = known ? "0=right, 2 = Supine" : NULL;
      somno_test_signal_fill (&patient->signals[SOMNO_TEST_POSITION], 100, 200, 2);
      somno_test_patient_score (patient);

      g_assert_cmpuint (somno_test_patient_count (patient, SOMNO_EVENT_POSITION), ==, 2 * known);
      if (known)
        g_assert_cmpstr (somno_test_patient_get (patient, SOMNO_EVENT_POSITION, 1)->text, ==,
                         "supine");
      else
        somno_assert_says (patient->notes, "position codes");
    }

  g_assert_false (somno_position_codes_check ("0=back", NULL));
  g_assert_false (somno_position_codes_check ("=left", NULL));
}

static void
test_angle_of_zero_has_no_sign (void)
{
  g_autoptr (SomnoTestPatient) patient = somno_test_patient_new (200, SOMNO_TEST_WITH (POSITION));

  somno_test_signal_fill (&patient->signals[SOMNO_TEST_POSITION], 0, 200, -0.3f);
  somno_test_patient_score (patient);

  g_assert_cmpstr (somno_test_patient_get (patient, SOMNO_EVENT_POSITION, 0)->reasons, ==,
                   "the sensor reads 0°");
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);

  g_test_add_func ("/events/desaturation-is-a-fall-of-3-percent",
                   test_desaturation_is_a_fall_of_3_percent);
  g_test_add_func ("/events/desaturation-holds-its-fall", test_desaturation_holds_its_fall);
  g_test_add_func ("/events/probe-that-slips-is-artifact", test_probe_that_slips_is_artifact);
  g_test_add_func ("/events/heart-rate-comes-from-the-ecg-or-else-the-pulse",
                   test_heart_rate_comes_from_the_ecg_or_else_the_pulse);
  g_test_add_func ("/events/arousal-needs-3-s", test_arousal_needs_3_s);
  g_test_add_func ("/events/arousal-is-alpha-theta-or-fast-and-no-spindle",
                   test_arousal_is_alpha_theta_or_fast_and_no_spindle);
  g_test_add_func ("/events/arousal-needs-10-s-of-sleep-before",
                   test_arousal_needs_10_s_of_sleep_before);
  g_test_add_func ("/events/arousal-in-r-needs-a-second-of-chin-tone",
                   test_arousal_in_r_needs_a_second_of_chin_tone);
  g_test_add_func ("/events/burst-of-slow-waves-is-no-arousal",
                   test_burst_of_slow_waves_is_no_arousal);
  g_test_add_func ("/events/arousal-may-begin-with-slow-waves",
                   test_arousal_may_begin_with_slow_waves);
  g_test_add_func ("/events/brief-alpha-in-r-needs-a-chin", test_brief_alpha_in_r_needs_a_chin);
  g_test_add_func ("/events/eeg-that-comes-back-is-no-arousal",
                   test_eeg_that_comes_back_is_no_arousal);
  g_test_add_func ("/events/leg-movement-starts-8-uv-above-rest",
                   test_leg_movement_starts_8_uv_above_rest);
  g_test_add_func ("/events/leg-movement-lasts-half-a-second-to-ten",
                   test_leg_movement_lasts_half_a_second_to_ten);
  g_test_add_func ("/events/leg-movement-ends-after-half-a-second-near-rest",
                   test_leg_movement_ends_after_half_a_second_near_rest);
  g_test_add_func ("/events/heartbeat-and-hum-are-no-leg-movements",
                   test_heartbeat_and_hum_are_no_leg_movements);
  g_test_add_func ("/events/leg-movement-beside-an-apnea-is-a-near-miss",
                   test_leg_movement_beside_an_apnea_is_a_near_miss);
  g_test_add_func ("/events/position-follows-the-angle", test_position_follows_the_angle);
  g_test_add_func ("/events/position-codes-are-never-guessed",
                   test_position_codes_are_never_guessed);
  g_test_add_func ("/events/angle-of-zero-has-no-sign", test_angle_of_zero_has_no_sign);

  return g_test_run ();
}
