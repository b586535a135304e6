#include "core/detect/somno-events.h"

#include "core/base/somno-warning.h"
#include "core/indices/somno-indices.h"
#include "tests/support/somno-test-patient.h"
#include "tests/support/somno-test-scoring.h"
#include "tests/support/somno-test.h"

#define ADULT 50
#define ECG_S 300

/* @stages has a character an epoch, and its last goes on to the end. */
static SomnoScoring *
detect_in (SomnoRecording *recording, const char *stages, int age_years)
{
  g_autoptr (SomnoScoring) staged = somno_test_scoring_new (stages);
  g_autoptr (GPtrArray) notes = somno_warnings_new ();
  SomnoScoring *found = somno_scoring_new (SOMNO_AUTHOR_MODEL, NULL);
  SomnoEventOptions options = {
    .staged = staged,
    .rules = age_years < 18 ? SOMNO_RULES_CHILD : SOMNO_RULES_ADULT,
    .age_years = age_years,
  };

  for (guint i = staged->epochs->len; i * SOMNO_EPOCH < somno_recording_get_duration (recording);
       i++)
    somno_scoring_set_stage (staged, i, somno_scoring_get_stage (staged, i - 1));
  g_assert_true (somno_events_detect (recording, &options, found, notes, NULL, NULL));
  return found;
}

/* Asserts that @type was scored and found @count times, and returns the span of the first. */
static SomnoEvent
expect (const SomnoTestSignal *signals, guint n_signals, const char *stages, int age_years,
        SomnoEventType type, guint count)
{
  g_autoptr (SomnoRecording) recording = somno_test_signals_record (signals, n_signals);
  g_autoptr (SomnoScoring) found = detect_in (recording, stages, age_years);
  SomnoEvent first = { 0 };
  guint n = 0;

  for (guint i = 0; i < found->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (found, i);

      if (event->type == type && somno_event_counts (event) && n++ == 0)
        first.span = event->span;
    }

  g_assert_true (found->scored_families & somno_event_type_get_family (type));
  g_assert_cmpuint (n, ==, count);
  return first;
}

/* A beat a second, but from 100 s to @until_s one each @interval_s. */
static SomnoTestSignal
make_ecg (double until_s, double interval_s)
{
  SomnoTestSignal ecg = somno_test_signal_make ("ECG", "uV", 200, ECG_S, 8);

  for (int beat = 1; beat < 100; beat++)
    somno_test_signal_add_beat (&ecg, beat, 1000);
  for (int beat = 0; 100 + beat * interval_s < until_s - 0.4; beat++)
    somno_test_signal_add_beat (&ecg, 100 + beat * interval_s, 1000);
  for (int beat = 0; until_s + beat < ECG_S - 1; beat++)
    somno_test_signal_add_beat (&ecg, until_s + beat, 1000);
  return ecg;
}

static void
test_pauses (void)
{
  static const double lengths_s[] = { 2.8, 3.3, 7, 25 };

  for (guint i = 0; i < G_N_ELEMENTS (lengths_s); i++)
    {
      g_auto (SomnoTestSignal) ecg = make_ecg (100 + lengths_s[i], 100);
      SomnoEvent pause = expect (&ecg, 1, "W", ADULT, SOMNO_EVENT_ASYSTOLE, lengths_s[i] > 3);

      if (lengths_s[i] > 3)
        somno_assert_span (&pause, 100, lengths_s[i], 0.05);
      expect (&ecg, 1, "2", 5, SOMNO_EVENT_ASYSTOLE, 0);
    }
}

static void
test_p_waves_are_no_beats (void)
{
  g_auto (SomnoTestSignal) ecg = make_ecg (120, 100);
  SomnoEvent pause;

  for (int second = 101; second < 120; second++)
    for (int i = -20; i <= 20; i++)
      ecg.values[200 * second + i] += 200 * expf (-(float) (i * i) / 32);
  pause = expect (&ecg, 1, "2", ADULT, SOMNO_EVENT_ASYSTOLE, 1);
  somno_assert_span (&pause, 100, 20, 0.05);
}

static void
test_lost_leads (void)
{
  for (guint fault = 0; fault < 5; fault++)
    {
      g_auto (SomnoTestSignal) ecg = make_ecg (108, 100);

      if (fault <= 1)
        somno_test_signal_fill (&ecg, 100.5, 107.6, fault == 0 ? 0 : 2900);
      else if (fault <= 3)
        somno_test_signal_add_sine (&ecg, 100.5, 107.6, fault == 2 ? 50 : 60, 300);
      for (int second = 101; fault == 4 && second < 108; second++)
        somno_test_signal_add_beat (&ecg, second, 120);
      expect (&ecg, 1, "2", ADULT, SOMNO_EVENT_ASYSTOLE, 0);
    }
}

static void
test_rates (void)
{
  g_auto (SomnoTestSignal) fast = make_ecg (160, 0.6);
  g_auto (SomnoTestSignal) brief = make_ecg (127, 0.6);
  g_auto (SomnoTestSignal) slow = make_ecg (164, 1.6);
  SomnoEvent run = expect (&fast, 1, "2", ADULT, SOMNO_EVENT_TACHYCARDIA, 1);

  somno_assert_span (&run, 100, 60, 1);
  expect (&fast, 1, "W", ADULT, SOMNO_EVENT_TACHYCARDIA, 0);
  expect (&fast, 1, "2", 10, SOMNO_EVENT_TACHYCARDIA, 0);
  expect (&brief, 1, "2", ADULT, SOMNO_EVENT_TACHYCARDIA, 0);
  run = expect (&slow, 1, "2", 10, SOMNO_EVENT_BRADYCARDIA, 1);
  somno_assert_span (&run, 100, 64, 1);
}

/* By their reference beats, none of these has a pause of over 3 s or a rate under 40. */
static void
test_real_ecgs (void)
{
  static const char *const records[] = { "100", "102", "104", "105", "106", "108", "116", "119" };

  for (guint i = 0; i < G_N_ELEMENTS (records); i++)
    {
      g_autofree char *name = g_strdup_printf ("data/ecg/mitdb%s.edf", records[i]);
      g_autofree char *path = somno_test_data_path (name);
      g_autoptr (SomnoRecording) recording =
          path != NULL ? somno_recording_open (path, NULL) : NULL;
      g_autoptr (SomnoScoring) found = recording != NULL ? detect_in (recording, "2", ADULT) : NULL;

      for (guint j = 0; found != NULL && j < found->events->len; j++)
        {
          const SomnoEvent *event = somno_scoring_get_event (found, j);

          g_assert_false (
              somno_event_counts (event)
              && (event->type == SOMNO_EVENT_ASYSTOLE || event->type == SOMNO_EVENT_BRADYCARDIA));
        }
    }
}

static void
test_hypoventilation (void)
{
  static const struct
  {
    float awake, raised;
    double minutes;
    int age_years;
    guint count;
  } cases[] = {
    { 48, 56, 10, ADULT, 1 }, { 48, 56, 9.5, ADULT, 0 }, { 42, 52, 10, ADULT, 1 },
    { 43, 52, 10, ADULT, 0 }, { 38, 50, 15, ADULT, 0 },  { 48, 52, 5.5, 8, 1 },
    { 48, 52, 5, 8, 0 },
  };

  /* Two minutes awake, and twenty asleep. */
  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_auto (SomnoTestSignal) co2 = somno_test_signal_make ("TcCO2", "mmHg", 1, 1320, 0);

      somno_test_signal_fill (&co2, 0, 1320, cases[i].awake);
      somno_test_signal_fill (&co2, 300, 300 + 60 * cases[i].minutes, cases[i].raised);
      expect (&co2, 1, "WWWW2", cases[i].age_years, SOMNO_EVENT_HYPOVENTILATION, cases[i].count);
    }
}

/* 5.3 kPa is 40 mmHg, and 7.7 kPa is 58. */
static void
test_capnogram (void)
{
  g_auto (SomnoTestSignal) co2 = somno_test_signal_make ("EtCO2", "kPa", 20, 1320, 0);
  SomnoEvent run;

  for (int t = 0; t < 1320; t += 4)
    somno_test_signal_fill (&co2, t, t + 1.5, t >= 300 && t < 1020 ? 7.7f : 5.3f);
  run = expect (&co2, 1, "WWWW2", ADULT, SOMNO_EVENT_HYPOVENTILATION, 1);
  somno_assert_span (&run, 300, 720, 1);
}

static void
add_bursts (SomnoTestSignal *emg, double epoch_start_s, int first, int after)
{
  for (int mini = first; mini < after; mini++)
    somno_test_signal_add_sine (emg, epoch_start_s + 3 * mini + 1.3, epoch_start_s + 3 * mini + 1.7,
                                37, 15);
}

static void
test_atonia (void)
{
  SomnoTestSignal signals[] = {
    somno_test_signal_make ("Chin", "uV", 200, ECG_S, 2),
    somno_test_signal_make ("FDS L", "uV", 200, ECG_S, 2),
    make_ecg (100, 1),
  };
  SomnoEvent run;

  /* Neither the ECG in the chin, nor four mini-epochs, nor activity in N2 is enough. */
  for (guint i = 0; i < 200 * ECG_S; i++)
    signals[0].values[i] += signals[2].values[i] / 20;
  add_bursts (&signals[0], 30, 0, 10);
  add_bursts (&signals[0], 120, 0, 4);
  expect (signals, 3, "22R", ADULT, SOMNO_EVENT_REM_WITHOUT_ATONIA, 0);

  add_bursts (&signals[1], 120, 3, 5);
  somno_test_signal_add_sine (&signals[0], 150, 170, 37, 10);
  run = expect (signals, 3, "22R", ADULT, SOMNO_EVENT_REM_WITHOUT_ATONIA, 1);
  somno_assert_span (&run, 120, 60, 0.01);

  for (guint i = 0; i < G_N_ELEMENTS (signals); i++)
    somno_test_signal_clear (&signals[i]);
}

static void
test_periodic_breathing (void)
{
  g_autoptr (SomnoTestPatient) patient = somno_test_patient_new (900, SOMNO_TEST_POLYGRAPH);
  guint n_signals = SOMNO_TEST_SPO2 + 1;
  SomnoEvent run;

  /* Three pauses 16 s apart, then two, then three that are 28 s apart. */
  for (int i = 0; i < 3; i++)
    {
      somno_test_patient_breathe (patient, 200 + 24 * i, 8, 0, 0);
      somno_test_patient_breathe (patient, 400 + 24 * MIN (i, 1), 8, 0, 0);
      somno_test_patient_breathe (patient, 600 + 36 * i, 8, 0, 0);
    }

  run = expect (patient->signals, n_signals, "2", 3, SOMNO_EVENT_PERIODIC_BREATHING, 1);
  somno_assert_span (&run, 200, 56, 1);
  expect (patient->signals, n_signals, "2", ADULT, SOMNO_EVENT_PERIODIC_BREATHING, 0);
}

/* In a quarter of an hour, drops in flow with 4%, with 3%, with an arousal and with nothing. */
static void
test_both_rules (void)
{
  for (SomnoHypopneaRule rule = SOMNO_HYPOPNEA_RULE_1A; rule <= SOMNO_HYPOPNEA_RULE_1B; rule++)
    {
      g_autoptr (SomnoTestPatient) patient = somno_test_patient_new (
          900, SOMNO_TEST_POLYGRAPH | SOMNO_TEST_WITH (EEG) | SOMNO_TEST_WITH (CHIN));
      SomnoIndices night;

      for (int onset = 200; onset <= 740; onset += 180)
        somno_test_patient_breathe (patient, onset, 20, 0.5, 0.7);
      somno_test_patient_desaturate (patient, 215, 240, 4);
      somno_test_patient_desaturate (patient, 395, 420, 3);
      somno_test_patient_arouse (patient, 579, 6);
      patient->rule = rule;
      somno_test_patient_score (patient);
      for (guint epoch = 0; epoch < 30; epoch++)
        somno_scoring_set_stage (patient->scoring, epoch, SOMNO_STAGE_N2);

      night = somno_indices_compute (patient->scoring, NULL, NULL);
      g_assert_cmpfloat_with_epsilon (night.ahi_1a, 12, 0.01);
      g_assert_cmpfloat_with_epsilon (night.ahi_1b, 4, 0.01);
    }
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);

  g_test_add_func ("/heart/a-pause-is-over-3-s", test_pauses);
  g_test_add_func ("/heart/p-waves-are-no-beats", test_p_waves_are_no_beats);
  g_test_add_func ("/heart/a-lost-lead-is-no-pause", test_lost_leads);
  g_test_add_func ("/heart/rates-are-sustained-in-sleep", test_rates);
  g_test_add_func ("/heart/real-ecgs-raise-no-alarm", test_real_ecgs);
  g_test_add_func ("/co2/hypoventilation-by-each-rule", test_hypoventilation);
  g_test_add_func ("/co2/a-capnogram-gives-its-plateaus", test_capnogram);
  g_test_add_func ("/atonia/half-of-the-mini-epochs", test_atonia);
  g_test_add_func ("/breathing/periodic-in-a-child", test_periodic_breathing);
  g_test_add_func ("/breathing/either-rule-gives-both-indices", test_both_rules);
  return g_test_run ();
}
