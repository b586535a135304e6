#include "core/measure/somno-hrv.h"
#include "core/measure/somno-r-peaks.h"
#include "tests/support/somno-test-scoring.h"
#include "tests/support/somno-test-signal.h"
#include "tests/support/somno-test.h"

#define TOLERANCE_S 0.15

/* About 67 a minute, swinging with the breath. */
static double
get_beat_time_s (guint beat)
{
  return 0.5 + 0.9 * beat + 0.04 * sin (beat * 1.3);
}

static SomnoTestSignal
make_ecg (const char *label, guint rate_hz, guint duration_s, double height_uv)
{
  SomnoTestSignal ecg = somno_test_signal_make (label, "uV", rate_hz, duration_s, 10);

  for (guint beat = 0; get_beat_time_s (beat) < duration_s; beat++)
    somno_test_signal_add_beat (&ecg, get_beat_time_s (beat), height_uv);

  return ecg;
}

static SomnoHeartbeats *
detect (const SomnoTestSignal *signals, guint n_signals)
{
  g_autoptr (SomnoRecording) recording = somno_test_signals_record (signals, n_signals);

  return somno_heartbeats_detect (recording, NULL, NULL);
}

static SomnoHrv
measure (const SomnoHeartbeats *heartbeats)
{
  g_autoptr (SomnoScoring) unscored = somno_scoring_new (SOMNO_AUTHOR_PERSON, NULL);

  return somno_hrv_measure_night (heartbeats, unscored, (SomnoSpan){ 0, SOMNO_HOUR }).night;
}

static guint
count_between (const SomnoHeartbeats *heartbeats, double start_s, double end_s)
{
  return somno_heartbeats_find (heartbeats, end_s) - somno_heartbeats_find (heartbeats, start_s);
}

/* 630 s hold 700 beats, and cross the border between two stretches. */
static void
test_any_rate_and_polarity (void)
{
  const guint rates_hz[] = { 64, 100, 128, 200, 256, 500, 1024 };

  for (gsize i = 0; i < 2 * G_N_ELEMENTS (rates_hz); i++)
    {
      g_auto (SomnoTestSignal) ecg = make_ecg ("ECG", rates_hz[i / 2], 630, i % 2 ? -900 : 900);
      g_autoptr (SomnoHeartbeats) heartbeats = NULL;

      somno_test_signal_add_sine (&ecg, 0, 630, 0.25, 500);
      heartbeats = detect (&ecg, 1);

      g_assert_cmpuint (heartbeats->n_beats, ==, 700);
      for (guint beat = 0; beat < heartbeats->n_beats; beat++)
        g_assert_cmpfloat_with_epsilon (heartbeats->beats[beat].time_s, get_beat_time_s (beat),
                                        0.005);
    }
}

static void
test_dead_lead_has_no_beats (void)
{
  g_auto (SomnoTestSignal) ecg = make_ecg ("ECG", 256, 360, 900);
  g_auto (SomnoTestSignal) noise = somno_test_signal_make ("ECG", "uV", 256, 60, 300);
  g_autoptr (SomnoHeartbeats) heartbeats = NULL;

  somno_test_signal_fill (&ecg, 90, 210, 40);
  somno_test_signal_add_sine (&ecg, 150, 210, 50, 2000);
  memcpy (ecg.values + 210 * 256, noise.values, 60 * 256 * sizeof (float));
  heartbeats = detect (&ecg, 1);

  g_assert_cmpuint (count_between (heartbeats, 95, 265), ==, 0);
  g_assert_cmpuint (count_between (heartbeats, 0, 81), ==, 90);
  g_assert_cmpuint (count_between (heartbeats, 279, 360), ==, 90);
}

static void
test_random_spikes_are_no_heart (void)
{
  g_auto (SomnoTestSignal) ecg = somno_test_signal_make ("ECG", "uV", 256, 600, 1);
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  g_autoptr (SomnoHeartbeats) heartbeats = NULL;

  for (guint i = 0; i < 600; i++)
    ecg.values[g_rand_int_range (rand, 0, 600 * 256)] += 2000;
  heartbeats = detect (&ecg, 1);

  g_assert_cmpuint (heartbeats->n_beats, ==, 0);
}

static void
test_working_lead_is_chosen (void)
{
  g_auto (SomnoTestSignal) dead = make_ecg ("ECG I", 128, 90, 900);
  g_auto (SomnoTestSignal) good = make_ecg ("ECG II", 128, 90, 900);
  g_autoptr (SomnoHeartbeats) heartbeats = NULL;

  somno_test_signal_fill (&dead, 30, 90, 0);
  heartbeats = detect ((SomnoTestSignal[]){ dead, good }, 2);

  g_assert_cmpstr (heartbeats->channel, ==, "ECG II");
  g_assert_cmpuint (heartbeats->n_beats, ==, 100);
}

static void
test_no_ecg_is_no_error (void)
{
  g_auto (SomnoTestSignal) eeg = somno_test_signal_make ("C4-M1", "uV", 128, 60, 20);
  g_autoptr (SomnoHeartbeats) heartbeats = detect (&eeg, 1);

  g_assert_cmpuint (heartbeats->n_beats, ==, 0);
  g_assert_true (isnan (measure (heartbeats).mean_bpm));
}

static void
test_no_interval_spans_a_gap (void)
{
  g_auto (SomnoTestSignal) ecg = make_ecg ("ECG", 128, 90, 900);
  SomnoStretch stretch = { ecg.values, 90 * 128, 128, 0, { 0, 90 * SOMNO_SECOND } };
  g_autoptr (GArray) times_s = g_array_new (FALSE, FALSE, sizeof (double));
  g_autoptr (SomnoHeartbeats) heartbeats = NULL;
  float rate_bpm[3];

  somno_test_signal_fill (&ecg, 27, 63, NAN);
  somno_r_peaks_find (&stretch, times_s, NULL);
  heartbeats = somno_heartbeats_new ((double *) times_s->data, NULL, times_s->len);
  somno_heartbeats_get_rate (heartbeats, stretch.own, 3, rate_bpm);

  g_assert_cmpuint (heartbeats->n_beats, ==, 60);
  g_assert_true (isnan (heartbeats->beats[30].interval_s));
  g_assert_cmpfloat_with_epsilon (rate_bpm[0], 60 / 0.9, 0.3);
  g_assert_true (isnan (rate_bpm[1]));
}

/* Matches one to one, in order. */
static guint
count_matches (const SomnoHeartbeats *heartbeats, char **reference_lines, guint *n_reference)
{
  guint n_matches = 0, next = 0;

  for (char **line = reference_lines; *line != NULL && **line != '\0'; line++)
    {
      double time_s = g_ascii_strtod (*line, NULL);

      ++*n_reference;
      next = MAX (next, somno_heartbeats_find (heartbeats, time_s - TOLERANCE_S));
      if (next < heartbeats->n_beats && heartbeats->beats[next].time_s <= time_s + TOLERANCE_S)
        {
          n_matches++;
          next++;
        }
    }

  return n_matches;
}

static void
test_mit_bih (void)
{
  const int records[] = { 100, 102, 104, 105, 106, 108, 116, 119 };
  g_autofree char *folder = somno_test_data_path ("data/ecg");
  guint n_reference = 0, n_found = 0, n_matches = 0;

  if (folder == NULL)
    return;

  for (gsize i = 0; i < G_N_ELEMENTS (records); i++)
    {
      g_autofree char *path = g_strdup_printf ("%s/mitdb%d.edf", folder, records[i]);
      g_autofree char *beats_path = g_strdup_printf ("%s/mitdb%d.beats.txt", folder, records[i]);
      g_autoptr (SomnoRecording) recording = somno_recording_open (path, NULL);
      g_autoptr (SomnoHeartbeats) heartbeats = somno_heartbeats_detect (recording, NULL, NULL);
      g_autofree char *text = NULL;
      g_auto (GStrv) lines = NULL;

      g_assert_true (g_file_get_contents (beats_path, &text, NULL, NULL));
      lines = g_strsplit (text, "\n", -1);
      n_matches += count_matches (heartbeats, lines, &n_reference);
      n_found += heartbeats->n_beats;
    }

  g_test_message ("%u reference beats, %u found, %u matched", n_reference, n_found, n_matches);
  g_assert_cmpfloat ((double) n_matches / n_reference, >=, 0.995);
  g_assert_cmpfloat ((double) n_matches / n_found, >=, 0.995);
}

/* A first beat at 0.1 s, then one after each interval. */
static SomnoHeartbeats *
make_heartbeats (const double *intervals_s, guint n_intervals)
{
  g_autofree double *times_s = g_new (double, n_intervals + 1);

  times_s[0] = 0.1;
  for (guint i = 0; i < n_intervals; i++)
    times_s[i + 1] = times_s[i] + intervals_s[i];

  return somno_heartbeats_new (times_s, NULL, n_intervals + 1);
}

/* 40 intervals, 960 and 1040 ms by turns: SDNN is 40 × √(40 / 39), and every difference is 80. */
static void
test_variability_by_hand (void)
{
  g_autoptr (SomnoHeartbeats) heartbeats = NULL;
  double intervals_s[40];
  SomnoHrv hrv;

  for (guint i = 0; i < 40; i++)
    intervals_s[i] = i % 2 ? 1.04 : 0.96;
  heartbeats = make_heartbeats (intervals_s, 40);
  hrv = measure (heartbeats);

  g_assert_cmpfloat_with_epsilon (hrv.mean_bpm, 60, 1e-3);
  g_assert_cmpfloat_with_epsilon (hrv.sdnn_ms, 40.510, 1e-2);
  g_assert_cmpfloat_with_epsilon (hrv.rmssd_ms, 80, 1e-2);
  g_assert_cmpfloat_with_epsilon (hrv.pnn50_pct, 100, 1e-9);
}

static void
test_premature_beat_is_no_variability (void)
{
  g_autoptr (SomnoHeartbeats) heartbeats = NULL;
  double intervals_s[60];
  SomnoHrv hrv;

  for (guint i = 0; i < 60; i++)
    intervals_s[i] = 1;
  intervals_s[20] = 0.6;
  intervals_s[21] = 1.4;
  heartbeats = make_heartbeats (intervals_s, 60);
  hrv = measure (heartbeats);

  g_assert_cmpfloat_with_epsilon (hrv.mean_bpm, 60, 1e-3);
  g_assert_cmpfloat_with_epsilon (hrv.highest_bpm, 60, 1e-3);
  g_assert_cmpfloat_with_epsilon (hrv.rmssd_ms, 0, 1e-2);
}

/* A minute at 80, then one at 60, then one at 50 that is marked as artifact. */
static void
test_stages_have_their_own_rate (void)
{
  g_autoptr (SomnoScoring) scoring = somno_test_scoring_new ("WW22RR");
  g_autoptr (SomnoHeartbeats) heartbeats = NULL;
  double intervals_s[189];
  SomnoNightHrv hrv;

  for (guint i = 0; i < G_N_ELEMENTS (intervals_s); i++)
    intervals_s[i] = i < 79 ? 0.75 : i < 139 ? 1 : 1.2;
  heartbeats = make_heartbeats (intervals_s, G_N_ELEMENTS (intervals_s));
  somno_test_scoring_add_event (scoring, SOMNO_EVENT_ARTIFACT, 120, 180);
  hrv = somno_hrv_measure_night (heartbeats, scoring, (SomnoSpan){ 0, 3 * SOMNO_MINUTE });

  g_assert_cmpfloat_with_epsilon (hrv.stages[SOMNO_STAGE_W].mean_bpm, 80, 1e-3);
  g_assert_cmpfloat_with_epsilon (hrv.stages[SOMNO_STAGE_N2].mean_bpm, 60, 1e-3);
  g_assert_cmpfloat_with_epsilon (hrv.sleep.mean_bpm, 60, 1e-3);
  g_assert_true (isnan (hrv.stages[SOMNO_STAGE_R].mean_bpm));
  g_assert_cmpfloat_with_epsilon (hrv.night.mean_bpm, 60 * 139 / 119.25, 1e-3);
  g_assert_cmpfloat_with_epsilon (hrv.night.lowest_bpm, 60, 1e-3);
  g_assert_cmpfloat_with_epsilon (hrv.night.highest_bpm, 80, 1e-3);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/heartbeats/any-rate-and-polarity", test_any_rate_and_polarity);
  g_test_add_func ("/heartbeats/dead-lead-has-no-beats", test_dead_lead_has_no_beats);
  g_test_add_func ("/heartbeats/random-spikes-are-no-heart", test_random_spikes_are_no_heart);
  g_test_add_func ("/heartbeats/working-lead-is-chosen", test_working_lead_is_chosen);
  g_test_add_func ("/heartbeats/no-ecg-is-no-error", test_no_ecg_is_no_error);
  g_test_add_func ("/heartbeats/no-interval-spans-a-gap", test_no_interval_spans_a_gap);
  g_test_add_func ("/heartbeats/mit-bih", test_mit_bih);
  g_test_add_func ("/hrv/variability-by-hand", test_variability_by_hand);
  g_test_add_func ("/hrv/premature-beat-is-no-variability", test_premature_beat_is_no_variability);
  g_test_add_func ("/hrv/stages-have-their-own-rate", test_stages_have_their_own_rate);
  return g_test_run ();
}
