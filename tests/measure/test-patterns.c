#include "core/exchange/somno-beside.h"
#include "core/measure/patterns/somno-evidence.h"
#include "tests/support/somno-test-signal.h"
#include "tests/support/somno-test.h"

#define RATE_HZ 200

static SomnoSpan
epoch_span (guint epoch)
{
  return (SomnoSpan){ epoch * SOMNO_EPOCH, (epoch + 1) * SOMNO_EPOCH };
}

/* Low, mixed activity. */
static SomnoTestSignal
make_eeg (const char *label, guint duration_s)
{
  SomnoTestSignal eeg = somno_test_signal_make (label, "uV", RATE_HZ, duration_s, 4);

  somno_test_signal_add_sine (&eeg, 0, duration_s, 5.3, 5);
  return eeg;
}

static SomnoPatterns *
detect (const SomnoTestSignal *signals, guint n_signals)
{
  g_autoptr (SomnoRecording) recording = somno_test_signals_record (signals, n_signals);

  return somno_patterns_detect (recording, NULL, NULL);
}

static SomnoEpochPatterns
summarize (const SomnoPatterns *patterns, guint epoch)
{
  return somno_patterns_summarize (patterns, epoch_span (epoch));
}

static void
assert_evidence (const SomnoPatterns *patterns, guint epoch, SomnoStage stage, const char *expected)
{
  g_auto (GStrv) lines = somno_evidence_describe (patterns, epoch_span (epoch), stage);
  g_autofree char *text = g_strjoinv (" | ", lines);

  g_assert_cmpstr (text, ==, expected);
}

static void
test_spindles_by_frequency_and_length (void)
{
  g_auto (SomnoTestSignal) eeg = make_eeg ("C4-M1", 150);
  g_autoptr (SomnoPatterns) patterns = NULL;

  somno_test_signal_add_sine (&eeg, 17, 18, 11.5, 20);
  somno_test_signal_add_sine (&eeg, 22, 22.6, 15.5, 20);
  somno_test_signal_add_sine (&eeg, 40, 41, 10.3, 20);
  somno_test_signal_add_sine (&eeg, 70, 71, 17, 20);
  somno_test_signal_add_sine (&eeg, 100, 100.3, 13, 20);
  patterns = detect (&eeg, 1);

  assert_evidence (patterns, 0, SOMNO_STAGE_N2, "Spindles at 17 s and 22 s");
  for (guint epoch = 1; epoch < 5; epoch++)
    g_assert_cmpint (summarize (patterns, epoch).n_spindles, ==, 0);
  assert_evidence (patterns, 4, SOMNO_STAGE_N2, "No spindle or K-complex found");
}

/* Thinned from 256 to 64 Hz, 50 Hz would come out as 14 Hz. */
static void
test_burst_of_hum_is_no_spindle (void)
{
  g_auto (SomnoTestSignal) eeg = somno_test_signal_make ("C4-M1", "uV", 256, 30, 4);
  g_autoptr (SomnoPatterns) patterns = NULL;

  somno_test_signal_add_sine (&eeg, 5, 6, 50, 50);
  somno_test_signal_add_sine (&eeg, 20, 21, 14, 15);
  patterns = detect (&eeg, 1);

  assert_evidence (patterns, 0, SOMNO_STAGE_N2, "A spindle at 20 s");
}

/* Muscle and arousals raise every fast frequency, those of spindles among them. */
static void
test_broad_burst_is_no_spindle (void)
{
  g_auto (SomnoTestSignal) eeg = make_eeg ("C4-M1", 30);
  g_autoptr (SomnoPatterns) patterns = NULL;

  somno_test_signal_add_sine (&eeg, 5, 6, 14, 20);
  somno_test_signal_add_sine (&eeg, 5, 6, 21, 12);
  somno_test_signal_add_sine (&eeg, 5, 6, 26, 12);
  somno_test_signal_add_sine (&eeg, 20, 21, 14, 20);
  patterns = detect (&eeg, 1);

  assert_evidence (patterns, 0, SOMNO_STAGE_N2, "A spindle at 20 s");
}

/* Ten waves of a second are a third of an epoch. The later ones are too low, and too fast. */
static void
test_slow_waves_by_height_and_frequency (void)
{
  g_auto (SomnoTestSignal) eeg = somno_test_signal_make ("F4-M1", "uV", RATE_HZ, 90, 2);
  g_autoptr (SomnoPatterns) patterns = NULL;

  somno_test_signal_add_sine (&eeg, 10, 20, 1, -82 / 2.0);
  somno_test_signal_add_sine (&eeg, 40, 50, 1, -66 / 2.0);
  somno_test_signal_add_sine (&eeg, 70, 80, 2.5, -120 / 2.0);
  patterns = detect (&eeg, 1);

  g_assert_cmpfloat_with_epsilon (summarize (patterns, 0).slow_wave_pct, 33.3, 3.5);
  g_assert_cmpint (summarize (patterns, 0).n_k_complexes, ==, 0);
  g_assert_cmpfloat (summarize (patterns, 1).slow_wave_pct, ==, 0);
  g_assert_cmpfloat (summarize (patterns, 2).slow_wave_pct, <, 5);
}

static void
test_k_complex_is_negative_first_and_no_movement (void)
{
  g_auto (SomnoTestSignal) eeg = make_eeg ("F4-M1", 90);
  g_autoptr (SomnoPatterns) patterns = NULL;

  somno_test_signal_add_sine (&eeg, 12, 13, 1, -70);
  somno_test_signal_add_sine (&eeg, 42, 43, 1, 70);
  somno_test_signal_add_sine (&eeg, 72, 73, 1, -70);
  somno_test_signal_add_sine (&eeg, 71, 74, 31, 30);
  patterns = detect (&eeg, 1);

  assert_evidence (patterns, 0, SOMNO_STAGE_N2, "A K-complex at 12 s");
  g_assert_cmpint (summarize (patterns, 1).n_k_complexes, ==, 0);
  g_assert_cmpint (summarize (patterns, 2).n_k_complexes, ==, 0);
}

/* At 11.5 Hz it could be a spindle but for its length, and it crosses two stretches. */
static void
test_alpha_is_occipital_and_no_spindle (void)
{
  g_auto (SomnoTestSignal) central = make_eeg ("C4-M1", 660);
  g_auto (SomnoTestSignal) occipital = make_eeg ("O2-M1", 660);
  g_autoptr (SomnoPatterns) patterns = NULL;
  g_autoptr (GPtrArray) list = NULL;

  somno_test_signal_add_sine (&occipital, 552, 630, 11.5, 25);
  somno_test_signal_add_sine (&central, 560, 561, 11.5, 15);
  patterns = detect ((SomnoTestSignal[]){ central, occipital }, 2);
  list = somno_patterns_list (patterns, epoch_span (18));

  g_assert_cmpfloat_with_epsilon (summarize (patterns, 18).alpha_pct, 60, 2);
  assert_evidence (patterns, 19, SOMNO_STAGE_W, "Alpha fills 100% of the epoch");
  assert_evidence (patterns, 20, SOMNO_STAGE_W, "Alpha fills 100% of the epoch");
  g_assert_cmpuint (list->len, ==, 1);
  g_assert_cmpstr (((SomnoEvent *) list->pdata[0])->channel, ==, "O2-M1");
}

/* A quick step that a 0.3 Hz filter lets sink back. */
static void
add_deflection (SomnoTestSignal *eog, double start_s, double height_uv)
{
  for (guint i = 0; i < 3 * RATE_HZ; i++)
    eog->values[(gsize) (start_s * RATE_HZ) + i] +=
        height_uv * MIN (i / (0.1 * RATE_HZ), 1) * exp (-1.5 * i / RATE_HZ);
}

static void
test_rapid_eye_movements_are_sharp_and_opposed (void)
{
  g_auto (SomnoTestSignal) left = make_eeg ("E1-M2", 90);
  g_auto (SomnoTestSignal) right = make_eeg ("E2-M2", 90);
  g_autoptr (SomnoPatterns) patterns = NULL;

  for (guint i = 0; i < 3; i++)
    {
      double height_uv = i % 2 ? 100 : -100;

      add_deflection (&left, 5 + 7 * i, height_uv);
      add_deflection (&right, 5 + 7 * i, -height_uv);
      add_deflection (&left, 35 + 7 * i, 2 * height_uv);
      add_deflection (&right, 35 + 7 * i, height_uv);
    }
  somno_test_signal_add_sine (&left, 64, 84, 0.25, 80);
  somno_test_signal_add_sine (&right, 64, 84, 0.25, -80);
  patterns = detect ((SomnoTestSignal[]){ left, right }, 2);

  assert_evidence (patterns, 0, SOMNO_STAGE_R, "3 rapid eye movements");
  g_assert_cmpint (summarize (patterns, 1).n_rapid_eye_movements, ==, 0);
  g_assert_cmpint (summarize (patterns, 2).n_rapid_eye_movements, ==, 0);
}

static void
test_chin_tone_ignores_twitches_and_hum (void)
{
  g_auto (SomnoTestSignal) chin = somno_test_signal_make ("Chin", "uV", RATE_HZ, 120, 0.1);
  g_autoptr (SomnoPatterns) patterns = NULL;

  somno_test_signal_add_sine (&chin, 0, 30, 33, 10);
  somno_test_signal_add_sine (&chin, 30, 120, 33, 2);
  somno_test_signal_add_sine (&chin, 70, 74, 41, 80);
  somno_test_signal_add_sine (&chin, 0, 120, 50, 20);
  patterns = detect (&chin, 1);

  g_assert_cmpfloat_with_epsilon (summarize (patterns, 1).chin_tone_uv, 2 / G_SQRT2, 0.05);
  assert_evidence (patterns, 0, SOMNO_STAGE_W, "Chin tone is high, 5 times the night’s lowest");
  assert_evidence (patterns, 2, SOMNO_STAGE_R, "Chin tone is at the night’s lowest");
}

/* Wake, quiet sleep and R at 12, 4 and 1. */
static void
test_chin_tone_of_quiet_sleep_is_not_high (void)
{
  g_auto (SomnoTestSignal) chin = somno_test_signal_make ("Chin", "uV", RATE_HZ, 210, 0.01);
  g_autoptr (SomnoPatterns) patterns = NULL;

  somno_test_signal_add_sine (&chin, 0, 30, 33, 12);
  somno_test_signal_add_sine (&chin, 30, 150, 33, 4);
  somno_test_signal_add_sine (&chin, 150, 210, 33, 1);
  patterns = detect (&chin, 1);

  assert_evidence (patterns, 0, SOMNO_STAGE_W, "Chin tone is high, 12 times the night’s lowest");
  assert_evidence (patterns, 2, SOMNO_STAGE_N2, "Chin tone is 4.0 times the night’s lowest");
  g_assert_true (somno_evidence_chin_contradicts (patterns, epoch_span (2), SOMNO_STAGE_R));
  g_assert_false (somno_evidence_chin_contradicts (patterns, epoch_span (6), SOMNO_STAGE_R));
  g_assert_false (somno_evidence_chin_contradicts (patterns, epoch_span (6), SOMNO_STAGE_W));
}

static void
test_nothing_is_said_of_a_dead_signal (void)
{
  g_auto (SomnoTestSignal) eeg = make_eeg ("C4-M1", 60);
  g_autoptr (SomnoPatterns) patterns = NULL;

  somno_test_signal_fill (&eeg, 30, 60, 0);
  patterns = detect (&eeg, 1);

  assert_evidence (patterns, 0, SOMNO_STAGE_N3, "No slow waves over 75 µV found");
  assert_evidence (patterns, 1, SOMNO_STAGE_N3, "");
  g_assert_cmpint (summarize (patterns, 0).n_rapid_eye_movements, ==, -1);
}

static void
test_backup_takes_over (void)
{
  g_auto (SomnoTestSignal) dead = somno_test_signal_make ("C4-M1", "uV", RATE_HZ, 30, 0);
  g_auto (SomnoTestSignal) backup = make_eeg ("C3-M2", 30);
  g_autoptr (SomnoPatterns) patterns = NULL;
  g_autoptr (GPtrArray) list = NULL;

  somno_test_signal_add_sine (&backup, 17, 18, 13.5, 20);
  patterns = detect ((SomnoTestSignal[]){ dead, backup }, 2);
  list = somno_patterns_list (patterns, epoch_span (0));

  g_assert_cmpuint (list->len, ==, 1);
  g_assert_cmpstr (((SomnoEvent *) list->pdata[0])->channel, ==, "C3-M2");
}

static void
test_real_night_has_them_in_their_stages (void)
{
  g_autofree char *path = somno_test_data_path ("data/ucddb-night/ucddb018.edf");
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (SomnoScoring) expert = NULL;
  g_autoptr (SomnoPatterns) patterns = NULL;
  struct
  {
    double n_epochs, spindles, k_complexes, slow_pct, alpha_pct;
  } sums[SOMNO_N_STAGES] = { 0 }, *n2 = &sums[SOMNO_STAGE_N2], *n3 = &sums[SOMNO_STAGE_N3];

  if (path == NULL)
    return;

  recording = somno_recording_open (path, NULL);
  expert = somno_scoring_read_beside (recording, NULL, NULL, NULL);
  patterns = somno_patterns_detect (recording, NULL, NULL);

  for (guint epoch = 0; epoch < expert->epochs->len; epoch++)
    {
      SomnoEpochPatterns found =
          somno_patterns_summarize (patterns, somno_scoring_get_epoch_span (expert, epoch));
      SomnoStage stage = somno_scoring_get_stage (expert, epoch);

      if (stage == SOMNO_STAGE_UNSCORED || found.n_spindles < 0)
        continue;

      sums[stage].n_epochs++;
      sums[stage].spindles += found.n_spindles;
      sums[stage].k_complexes += found.n_k_complexes;
      sums[stage].slow_pct += found.slow_wave_pct;
      sums[stage].alpha_pct += found.alpha_pct;
    }

  for (SomnoStage stage = 0; stage < SOMNO_N_STAGES; stage++)
    {
      double n = sums[stage].n_epochs;

      g_test_message ("%s: %.2f spindles and %.2f K-complexes a minute, %.1f%% slow, %.1f%% alpha",
                      somno_stage_to_string (stage), 2 * sums[stage].spindles / n,
                      2 * sums[stage].k_complexes / n, sums[stage].slow_pct / n,
                      sums[stage].alpha_pct / n);
      if (stage != SOMNO_STAGE_N2)
        g_assert_cmpfloat (sums[stage].spindles / n, <, n2->spindles / n2->n_epochs);
      if (stage == SOMNO_STAGE_R)
        g_assert_cmpfloat (2 * sums[stage].spindles / n, <, 1);
      if (stage != SOMNO_STAGE_N3)
        g_assert_cmpfloat (sums[stage].slow_pct / n, <, n3->slow_pct / n3->n_epochs);
    }
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/patterns/spindles-by-frequency-and-length",
                   test_spindles_by_frequency_and_length);
  g_test_add_func ("/patterns/burst-of-hum-is-no-spindle", test_burst_of_hum_is_no_spindle);
  g_test_add_func ("/patterns/broad-burst-is-no-spindle", test_broad_burst_is_no_spindle);
  g_test_add_func ("/patterns/slow-waves-by-height-and-frequency",
                   test_slow_waves_by_height_and_frequency);
  g_test_add_func ("/patterns/k-complex-is-negative-first-and-no-movement",
                   test_k_complex_is_negative_first_and_no_movement);
  g_test_add_func ("/patterns/alpha-is-occipital-and-no-spindle",
                   test_alpha_is_occipital_and_no_spindle);
  g_test_add_func ("/patterns/rapid-eye-movements-are-sharp-and-opposed",
                   test_rapid_eye_movements_are_sharp_and_opposed);
  g_test_add_func ("/patterns/chin-tone-ignores-twitches-and-hum",
                   test_chin_tone_ignores_twitches_and_hum);
  g_test_add_func ("/patterns/nothing-is-said-of-a-dead-signal",
                   test_nothing_is_said_of_a_dead_signal);
  g_test_add_func ("/patterns/chin-tone-of-quiet-sleep-is-not-high",
                   test_chin_tone_of_quiet_sleep_is_not_high);
  g_test_add_func ("/patterns/backup-takes-over", test_backup_takes_over);
  g_test_add_func ("/patterns/real-night-has-them-in-their-stages",
                   test_real_night_has_them_in_their_stages);
  return g_test_run ();
}
