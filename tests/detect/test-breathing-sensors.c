#include "core/detect/somno-events.h"
#include "tests/support/somno-test-edf.h"
#include "tests/support/somno-test-patient.h"
#include "tests/support/somno-test.h"

#define NIGHT_S 1500
#define N_EVENTS 12
#define FIRST_S 160
#define CYCLE_S 100

/* Obstructive apneas, hypopneas and central apneas by turns, each of 20 s with a desaturation. */
static SomnoTestPatient *
make_night (guint sensors)
{
  SomnoTestPatient *patient = somno_test_patient_new (NIGHT_S, sensors);

  for (guint i = 0; i < N_EVENTS; i++)
    {
      double onset_s = FIRST_S + i * CYCLE_S;

      somno_test_patient_breathe (patient, onset_s, 20, i % 3 == 1 ? 0.45 : 0.01,
                                  i % 3 == 2 ? 0.01 : 0.7);
      somno_test_patient_desaturate (patient, onset_s + 14, onset_s + 35, 5);
    }

  return patient;
}

static void
assert_all_found (SomnoTestPatient *patient)
{
  somno_test_patient_score (patient);
  g_assert_cmpuint (somno_test_patient_count (patient, SOMNO_EVENT_OBSTRUCTIVE_APNEA), ==, 4);
  g_assert_cmpuint (somno_test_patient_count (patient, SOMNO_EVENT_HYPOPNEA), ==, 4);
  g_assert_cmpuint (somno_test_patient_count (patient, SOMNO_EVENT_CENTRAL_APNEA), ==, 4);
  g_assert_cmpuint (somno_test_patient_count_respiratory (patient), ==, N_EVENTS);
}

static void
test_gain_may_drift (void)
{
  g_autoptr (SomnoTestPatient) patient = make_night (SOMNO_TEST_POLYGRAPH);

  for (SomnoTestSensor sensor = 0; sensor <= SOMNO_TEST_ABDOMEN; sensor++)
    for (guint t = 0; t < NIGHT_S; t++)
      somno_test_patient_scale (patient, sensor, t, 1, 2 * pow (0.2, (double) t / NIGHT_S));
  assert_all_found (patient);
}

static void
test_gain_may_jump_as_the_patient_turns (void)
{
  for (guint rises = 0; rises < 2; rises++)
    {
      g_autoptr (SomnoTestPatient) patient = make_night (SOMNO_TEST_POLYGRAPH);

      for (SomnoTestSensor sensor = 0; sensor <= SOMNO_TEST_ABDOMEN; sensor++)
        somno_test_patient_scale (patient, sensor, 700, NIGHT_S, rises ? 2.5 : 0.3);
      assert_all_found (patient);
    }
}

static void
test_sensors_may_hiss (void)
{
  g_autoptr (SomnoTestPatient) patient = make_night (SOMNO_TEST_POLYGRAPH);

  patient->hiss = 0.06 * SOMNO_TEST_SWING;
  assert_all_found (patient);
}

static void
test_sensors_may_wander_and_show_the_heartbeat (void)
{
  g_autoptr (SomnoTestPatient) patient = make_night (SOMNO_TEST_POLYGRAPH);

  for (SomnoTestSensor sensor = 0; sensor <= SOMNO_TEST_ABDOMEN; sensor++)
    {
      somno_test_signal_add_sine (&patient->signals[sensor], 0, NIGHT_S, 0.011,
                                  0.4 * SOMNO_TEST_SWING);
      somno_test_signal_add_sine (&patient->signals[sensor], 0, NIGHT_S, 1.1,
                                  0.06 * SOMNO_TEST_SWING);
    }
  assert_all_found (patient);
}

static void
test_sensors_may_be_inverted (void)
{
  g_autoptr (SomnoTestPatient) patient = make_night (SOMNO_TEST_POLYGRAPH);

  somno_test_patient_scale (patient, SOMNO_TEST_ABDOMEN, 0, NIGHT_S, -1);
  somno_test_patient_scale (patient, SOMNO_TEST_PRESSURE, 0, NIGHT_S, -1);
  assert_all_found (patient);
}

static void
test_other_sensor_takes_over_from_a_dead_one (void)
{
  for (SomnoTestSensor sensor = 0; sensor <= SOMNO_TEST_ABDOMEN; sensor++)
    {
      g_autoptr (SomnoTestPatient) patient = make_night (SOMNO_TEST_POLYGRAPH);
      const SomnoEvent *artifact;

      somno_test_patient_scale (patient, sensor, 600, NIGHT_S, 0);
      assert_all_found (patient);

      artifact = somno_test_patient_get (patient, SOMNO_EVENT_ARTIFACT, 0);
      somno_assert_span (artifact, 600, NIGHT_S - 600, 3);
      g_assert_cmpstr (artifact->channel, ==, patient->signals[sensor].label);
      somno_assert_says (patient->notes, "no usable signal for 15 minutes");
      if (sensor == SOMNO_TEST_THERMAL)
        somno_assert_says (patient->notes, "Where “Thermistor” failed, “Nasal Pressure” was used");
    }
}

typedef enum
{
  HISSES,
  STICKS,
  DRIFTS,
} Death;

static void
kill_sensor (SomnoTestSignal *signal, double from_s, double to_s, Death death)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  double level = 0;

  somno_test_signal_fill (signal, from_s, to_s, death == STICKS ? 2000 : 0);
  for (guint i = (guint) from_s * signal->rate_hz; i < to_s * signal->rate_hz; i++)
    {
      level = 0.97 * level + g_rand_double_range (rand, -30, 30);
      signal->values[i] += death == DRIFTS   ? level
                           : death == HISSES ? g_rand_double_range (rand, -300, 300)
                                             : 0;
    }
}

static void
test_dead_sensor_is_artifact_and_no_apnea (void)
{
  for (Death death = HISSES; death <= DRIFTS; death++)
    {
      g_autoptr (SomnoTestPatient) patient =
          somno_test_patient_new (2400, SOMNO_TEST_WITH (THERMAL) | SOMNO_TEST_BELTS);

      kill_sensor (&patient->signals[SOMNO_TEST_THERMAL], 600, 1800, death);
      somno_test_patient_score (patient);
      g_assert_cmpuint (somno_test_patient_count_respiratory (patient), ==, 0);
      somno_assert_span (somno_test_patient_get (patient, SOMNO_EVENT_ARTIFACT, 0), 600, 1200,
                         death == DRIFTS ? 125 : 3);
    }
}

/* Each breath differs from the mean by up to 35% in length and 45% in size, as in restless R. */
static void
test_irregular_breathing_is_no_dead_sensor (void)
{
  g_autoptr (SomnoTestPatient) patient = somno_test_patient_new (7200, SOMNO_TEST_WITH (THERMAL));
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  SomnoTestSignal *flow = &patient->signals[SOMNO_TEST_THERMAL];

  somno_test_signal_fill (flow, 0, 7200, 0);
  for (double t = 0, length_s; t < 7200; t += length_s)
    {
      length_s = 4 * g_rand_double_range (rand, 0.65, 1.35);
      somno_test_signal_add_sine (flow, t, t + length_s, 1 / length_s,
                                  500 * g_rand_double_range (rand, 0.55, 1.45));
    }

  somno_test_patient_score (patient);
  g_assert_cmpuint (somno_test_patient_count (patient, SOMNO_EVENT_ARTIFACT), ==, 0);
  g_assert_cmpuint (somno_test_patient_count_respiratory (patient), ==, 0);
}

static void
test_sensor_that_never_works_gives_no_index (void)
{
  for (Death death = HISSES; death <= DRIFTS; death++)
    {
      g_autoptr (SomnoTestPatient) patient =
          somno_test_patient_new (1000, SOMNO_TEST_WITH (THERMAL));

      kill_sensor (&patient->signals[SOMNO_TEST_THERMAL], 0, 1000, death);
      somno_test_patient_score (patient);
      g_assert_false (patient->scoring->scored_families & SOMNO_FAMILY_BREATHING);
      somno_assert_says (patient->notes, "apneas and hypopneas were not scored");
    }
}

static void
test_dropout_that_the_other_sensor_belies_is_no_apnea (void)
{
  g_autoptr (SomnoTestPatient) patient = somno_test_patient_new (480, SOMNO_TEST_POLYGRAPH);

  somno_test_patient_scale (patient, SOMNO_TEST_THERMAL, 200, 40, 0);
  somno_test_patient_score (patient);
  g_assert_cmpuint (somno_test_patient_count_respiratory (patient), ==, 0);
}

static void
test_events_may_last_over_a_minute (void)
{
  g_autoptr (SomnoTestPatient) patient = somno_test_patient_new (900, SOMNO_TEST_POLYGRAPH);

  somno_test_patient_breathe (patient, 200, 140, 0, 0.8);
  somno_test_patient_desaturate (patient, 215, 355, 25);
  somno_test_patient_breathe (patient, 600, 100, 0.5, 0.8);
  somno_test_patient_desaturate (patient, 615, 715, 6);
  somno_test_patient_score (patient);
  somno_assert_span (somno_test_patient_get (patient, SOMNO_EVENT_OBSTRUCTIVE_APNEA, 0), 200, 140,
                     1);
  somno_assert_span (somno_test_patient_get (patient, SOMNO_EVENT_HYPOPNEA, 0), 600, 100, 1);
  g_assert_cmpuint (somno_test_patient_count_respiratory (patient), ==, 2);
}

static void
test_apneas_may_come_back_to_back (void)
{
  const struct
  {
    double apnea_s, gap_s, gap_flow;
  } cases[] = { { 28, 12, 1.8 }, { 32, 4, 1 }, { 24, 8, 0.5 }, { 68, 8, 1.5 } };

  for (guint c = 0; c < G_N_ELEMENTS (cases); c++)
    {
      g_autoptr (SomnoTestPatient) patient = somno_test_patient_new (NIGHT_S, SOMNO_TEST_POLYGRAPH);
      double cycle_s = cases[c].apnea_s + cases[c].gap_s;

      for (guint i = 0; i < 15; i++)
        {
          double end_s = FIRST_S + i * cycle_s + cases[c].apnea_s;

          somno_test_patient_breathe (patient, end_s - cases[c].apnea_s, cases[c].apnea_s, 0.02,
                                      0.7);
          somno_test_patient_breathe (patient, end_s, cases[c].gap_s, cases[c].gap_flow, 1.3);
          somno_test_patient_desaturate (patient, end_s - 5, end_s + 15, 8);
        }

      somno_test_patient_score (patient);
      g_assert_cmpuint (somno_test_patient_count (patient, SOMNO_EVENT_OBSTRUCTIVE_APNEA), ==, 15);
      g_assert_cmpuint (somno_test_patient_count_respiratory (patient), ==, 15);
      g_assert_cmpuint (somno_test_patient_count (patient, SOMNO_EVENT_ARTIFACT), ==, 0);
    }
}

/* With no stable breathing the baseline is the largest breaths, and these are 45% below them. */
static void
test_hypopneas_may_come_back_to_back (void)
{
  g_autoptr (SomnoTestPatient) patient = somno_test_patient_new (840, SOMNO_TEST_POLYGRAPH);

  for (guint i = 0; i < 20; i++)
    {
      somno_test_patient_breathe (patient, 12 + 40 * i, 28, 0.55, 0.8);
      somno_test_patient_desaturate (patient, 30 + 40 * i, 55 + 40 * i, 4);
    }

  somno_test_patient_score (patient);
  g_assert_cmpuint (somno_test_patient_count (patient, SOMNO_EVENT_HYPOPNEA), ==, 20);
}

static void
test_gasps_do_not_make_normal_breathing_a_hypopnea (void)
{
  g_autoptr (SomnoTestPatient) patient = make_night (SOMNO_TEST_POLYGRAPH);

  for (guint i = 0; i < N_EVENTS; i++)
    somno_test_patient_breathe (patient, FIRST_S + i * CYCLE_S + 20, 16, 1.7, 1.7);
  assert_all_found (patient);
  somno_assert_span (somno_test_patient_get (patient, SOMNO_EVENT_HYPOPNEA, 2),
                     FIRST_S + 7 * CYCLE_S, 20, 2);
}

static void
test_breathing_may_be_fast_or_slow (void)
{
  const double periods_s[] = { 2, 7 };

  for (guint p = 0; p < G_N_ELEMENTS (periods_s); p++)
    {
      g_autoptr (SomnoTestPatient) patient =
          somno_test_patient_new (600, SOMNO_TEST_WITH (THERMAL) | SOMNO_TEST_WITH (SPO2));
      SomnoTestSignal *flow = &patient->signals[SOMNO_TEST_THERMAL];

      somno_test_signal_fill (flow, 0, 600, 0);
      somno_test_signal_add_sine (flow, 0, 600, 1 / periods_s[p], 500);
      somno_test_patient_breathe (patient, 210, 14, 0, 1);
      somno_test_patient_breathe (patient, 420, 14, 0.5, 1);
      somno_test_patient_desaturate (patient, 430, 450, 4);
      somno_test_patient_score (patient);
      somno_assert_span (somno_test_patient_get (patient, SOMNO_EVENT_APNEA, 0), 210, 14, 1);
      somno_assert_span (somno_test_patient_get (patient, SOMNO_EVENT_HYPOPNEA, 0), 420, 14, 1.5);
    }
}

static void
test_missing_channels_are_named (void)
{
  g_autoptr (SomnoTestPatient) patient = make_night (SOMNO_TEST_WITH (THERMAL));

  somno_test_patient_score (patient);
  g_assert_cmpuint (somno_test_patient_count (patient, SOMNO_EVENT_APNEA), ==, 8);
  g_assert_cmpuint (somno_test_patient_count_near_misses (patient, SOMNO_EVENT_HYPOPNEA), ==, 4);
  g_assert_cmpint (patient->scoring->scored_families, ==,
                   SOMNO_FAMILY_BREATHING | SOMNO_FAMILY_ARTIFACTS);
  somno_assert_says (patient->notes, "no effort belt");
  somno_assert_says (patient->notes, "hypopneas could not be scored");
  somno_assert_says (patient->notes, "arousals and RERAs were not scored");
  somno_assert_says (patient->notes, "leg movements were not scored");
}

static void
test_study_without_stages_gets_its_events (void)
{
  g_autoptr (SomnoTestPatient) patient = make_night (SOMNO_TEST_POLYGRAPH);

  somno_scoring_set_n_epochs (patient->staged, 0);
  assert_all_found (patient);
}

/* The device idles until 700 s, when the cannula comes off. */
static void
test_split_night_goes_over_to_the_pap_flow (void)
{
  g_autoptr (SomnoTestPatient) patient = make_night (SOMNO_TEST_POLYGRAPH);

  patient->signals[SOMNO_TEST_THERMAL].label = "CPAP Flow";
  somno_test_patient_scale (patient, SOMNO_TEST_THERMAL, 0, 700, 0);
  somno_test_patient_scale (patient, SOMNO_TEST_PRESSURE, 700, NIGHT_S, 0);
  assert_all_found (patient);
  g_assert_cmpstr (somno_test_patient_get (patient, SOMNO_EVENT_HYPOPNEA, 1)->channel, ==,
                   "Nasal Pressure");
  g_assert_cmpstr (somno_test_patient_get (patient, SOMNO_EVENT_HYPOPNEA, 2)->channel, ==,
                   "CPAP Flow");
  g_assert_cmpuint (somno_test_patient_count (patient, SOMNO_EVENT_ARTIFACT), ==, 2);
}

static void
test_rip_flow_stands_in (void)
{
  g_autoptr (SomnoTestPatient) patient =
      make_night (SOMNO_TEST_POLYGRAPH & ~SOMNO_TEST_WITH (PRESSURE));
  SomnoTestSignal *thermal = &patient->signals[SOMNO_TEST_THERMAL];
  SomnoTestSignal *rip = &patient->signals[SOMNO_TEST_PRESSURE];

  *rip = *thermal;
  rip->label = "RIP Flow";
  rip->values = g_memdup2 (thermal->values, sizeof (float) * NIGHT_S * thermal->rate_hz);
  somno_test_patient_scale (patient, SOMNO_TEST_THERMAL, 700, NIGHT_S, 0);
  assert_all_found (patient);
  for (guint i = 0; i < 4; i++)
    g_assert_cmpstr (somno_test_patient_get (patient, SOMNO_EVENT_OBSTRUCTIVE_APNEA, i)->channel,
                     ==, i < 2 ? "Thermistor" : "RIP Flow");
}

static void
test_belts_show_a_hypopnea_that_a_thermistor_understates (void)
{
  const struct
  {
    guint sensors;
    double flow, effort;
    guint n_hypopneas;
  } cases[] = {
    { SOMNO_TEST_POLYGRAPH & ~SOMNO_TEST_WITH (PRESSURE), 0.78, 0.55, 1 },
    { SOMNO_TEST_POLYGRAPH & ~SOMNO_TEST_WITH (PRESSURE), 0.78, 0.75, 0 },
    { SOMNO_TEST_POLYGRAPH & ~SOMNO_TEST_WITH (PRESSURE), 0.95, 0.55, 0 },
    { SOMNO_TEST_POLYGRAPH, 0.78, 0.55, 0 },
  };

  for (guint c = 0; c < G_N_ELEMENTS (cases); c++)
    {
      g_autoptr (SomnoTestPatient) patient = somno_test_patient_new (480, cases[c].sensors);

      somno_test_patient_breathe (patient, 200, 20, cases[c].flow, cases[c].effort);
      somno_test_patient_desaturate (patient, 212, 235, 4);
      somno_test_patient_score (patient);
      g_assert_cmpuint (somno_test_patient_count_respiratory (patient), ==, cases[c].n_hypopneas);
      if (cases[c].n_hypopneas > 0)
        somno_assert_span (somno_test_patient_get (patient, SOMNO_EVENT_HYPOPNEA, 0), 200, 20, 2);
    }
}

/* Scores again from a file that lacks @n_lost of the records, of a second each, from @first on. */
static void
score_with_gap (SomnoTestPatient *patient, gsize first, gsize n_lost)
{
  SomnoEventOptions options = { patient->staged, patient->rule };
  gsize n_records = patient->signals[SOMNO_TEST_THERMAL].duration_s;
  g_autofree char *count = g_strdup_printf ("%-8zu", n_records - n_lost);
  g_autofree char *bytes = NULL;
  g_autofree char *path = NULL;
  g_autoptr (SomnoRecording) recording = NULL;
  gsize size, header, record;

  g_assert_true (
      g_file_get_contents (somno_recording_get_path (patient->recording), &bytes, &size, NULL));
  header = g_ascii_strtoull (bytes + 184, NULL, 10);
  record = (size - header) / n_records;
  bytes[196] = 'D'; /* EDF+D */
  memcpy (bytes + 236, count, 8);
  memmove (bytes + header + first * record, bytes + header + (first + n_lost) * record,
           (n_records - first - n_lost) * record);
  path = somno_test_write_file ("gap.edf", bytes, (gssize) (size - n_lost * record));
  recording = somno_recording_open (path, NULL);
  g_assert_cmpint (somno_recording_get_duration (recording), ==,
                   (SomnoTime) n_records * SOMNO_SECOND);

  somno_scoring_free (patient->scoring);
  patient->scoring = somno_scoring_new (SOMNO_AUTHOR_MODEL, "Detectors");
  g_assert_true (somno_events_detect (recording, &options, patient->scoring, NULL, NULL, NULL));
}

static void
test_brief_gap_does_not_end_an_event (void)
{
  for (guint i = 0; i < 4; i++)
    {
      g_autoptr (SomnoTestPatient) patient = somno_test_patient_new (480, SOMNO_TEST_POLYGRAPH);
      SomnoEventType type = i < 2 ? SOMNO_EVENT_OBSTRUCTIVE_APNEA : SOMNO_EVENT_HYPOPNEA;

      somno_test_patient_breathe (patient, 200, 16, i < 2 ? 0.01 : 0.5, 0.7);
      somno_test_patient_desaturate (patient, 212, 231, 4);
      somno_test_patient_score (patient);
      score_with_gap (patient, 207, 1 + i % 2);
      g_assert_cmpuint (somno_test_patient_count_respiratory (patient), ==, 1);
      somno_assert_span (somno_test_patient_get (patient, type, 0), 200, 16, 1.5);
    }
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);

  g_test_add_func ("/breathing-sensors/gain-may-drift", test_gain_may_drift);
  g_test_add_func ("/breathing-sensors/gain-may-jump-as-the-patient-turns",
                   test_gain_may_jump_as_the_patient_turns);
  g_test_add_func ("/breathing-sensors/sensors-may-hiss", test_sensors_may_hiss);
  g_test_add_func ("/breathing-sensors/sensors-may-wander-and-show-the-heartbeat",
                   test_sensors_may_wander_and_show_the_heartbeat);
  g_test_add_func ("/breathing-sensors/sensors-may-be-inverted", test_sensors_may_be_inverted);
  g_test_add_func ("/breathing-sensors/other-sensor-takes-over-from-a-dead-one",
                   test_other_sensor_takes_over_from_a_dead_one);
  g_test_add_func ("/breathing-sensors/dead-sensor-is-artifact-and-no-apnea",
                   test_dead_sensor_is_artifact_and_no_apnea);
  g_test_add_func ("/breathing-sensors/irregular-breathing-is-no-dead-sensor",
                   test_irregular_breathing_is_no_dead_sensor);
  g_test_add_func ("/breathing-sensors/sensor-that-never-works-gives-no-index",
                   test_sensor_that_never_works_gives_no_index);
  g_test_add_func ("/breathing-sensors/dropout-that-the-other-sensor-belies-is-no-apnea",
                   test_dropout_that_the_other_sensor_belies_is_no_apnea);
  g_test_add_func ("/breathing-sensors/events-may-last-over-a-minute",
                   test_events_may_last_over_a_minute);
  g_test_add_func ("/breathing-sensors/apneas-may-come-back-to-back",
                   test_apneas_may_come_back_to_back);
  g_test_add_func ("/breathing-sensors/hypopneas-may-come-back-to-back",
                   test_hypopneas_may_come_back_to_back);
  g_test_add_func ("/breathing-sensors/gasps-do-not-make-normal-breathing-a-hypopnea",
                   test_gasps_do_not_make_normal_breathing_a_hypopnea);
  g_test_add_func ("/breathing-sensors/breathing-may-be-fast-or-slow",
                   test_breathing_may_be_fast_or_slow);
  g_test_add_func ("/breathing-sensors/missing-channels-are-named",
                   test_missing_channels_are_named);
  g_test_add_func ("/breathing-sensors/study-without-stages-gets-its-events",
                   test_study_without_stages_gets_its_events);
  g_test_add_func ("/breathing-sensors/split-night-goes-over-to-the-pap-flow",
                   test_split_night_goes_over_to_the_pap_flow);
  g_test_add_func ("/breathing-sensors/rip-flow-stands-in", test_rip_flow_stands_in);
  g_test_add_func ("/breathing-sensors/belts-show-a-hypopnea-that-a-thermistor-understates",
                   test_belts_show_a_hypopnea_that_a_thermistor_understates);
  g_test_add_func ("/breathing-sensors/brief-gap-does-not-end-an-event",
                   test_brief_gap_does_not_end_an_event);

  return g_test_run ();
}
