#include "core/measure/somno-quality.h"
#include "tests/support/somno-test-signal.h"
#include "tests/support/somno-test.h"

static SomnoQuality *
assess (const SomnoTestSignal *signals, guint n_signals)
{
  g_autoptr (SomnoRecording) recording = somno_test_signals_record (signals, n_signals);

  return somno_quality_assess (recording, 0, NULL, NULL);
}

/* A character an epoch: good, missing, flat, clipped, hum, noise, railed, frozen (z), disconnected,
 * and square (q). */
static void
assert_faults (const SomnoQuality *quality, guint signal, const char *expected)
{
  g_autofree char *faults = g_malloc0 (quality->n_epochs + 1);

  for (guint epoch = 0; epoch < quality->n_epochs; epoch++)
    faults[epoch] = ".mfchnrzdq"[quality->signals[signal].faults[epoch]];

  g_assert_cmpstr (faults, ==, expected);
}

static void
assert_poor (const SomnoQuality *quality, const char *expected)
{
  for (guint epoch = 0; expected[epoch] != '\0'; epoch++)
    g_assert_cmpint (somno_quality_is_poor (quality, epoch), ==, expected[epoch] == 'x');
}

static void
test_each_fault_of_an_eeg (void)
{
  g_auto (SomnoTestSignal) eeg = somno_test_signal_make ("C4-M1", "uV", 256, 240, 8);
  g_autoptr (SomnoQuality) quality = NULL;

  somno_test_signal_add_sine (&eeg, 0, 30, 1, 100);
  somno_test_signal_fill (&eeg, 30, 41, 12);
  somno_test_signal_add_sine (&eeg, 60, 90, 1.3, 6000);
  somno_test_signal_add_sine (&eeg, 90, 120, 50, 40);
  somno_test_signal_add_sine (&eeg, 120, 150, 60, 40);
  somno_test_signal_add_sine (&eeg, 150, 180, 37, 80);
  somno_test_signal_add_sine (&eeg, 180, 191, 2.3, 600);
  somno_test_signal_add_sine (&eeg, 210, 219, 2.3, 600);
  quality = assess (&eeg, 1);

  assert_faults (quality, 0, ".fchhnn.");
  assert_poor (quality, ".xx..xx..");
  g_assert_cmpfloat (quality->signals[0].share_pct[SOMNO_FAULT_NONE], ==, 25);
  g_assert_cmpfloat (quality->signals[0].share_pct[SOMNO_FAULT_FLAT], ==, 12.5);
}

static void
test_electrode_that_never_worked_flags_nothing (void)
{
  g_auto (SomnoTestSignal) dead = somno_test_signal_make ("F4-M1", "uV", 128, 90, 0);
  g_auto (SomnoTestSignal) good = somno_test_signal_make ("C4-M1", "uV", 128, 90, 8);
  g_autoptr (SomnoQuality) both = NULL;
  g_autoptr (SomnoQuality) alone = NULL;

  somno_test_signal_fill (&good, 60, 90, 0);
  both = assess ((SomnoTestSignal[]){ dead, good }, 2);
  alone = assess (&dead, 1);

  assert_poor (both, "..x");
  assert_poor (alone, "xxx");
}

static void
test_apnea_and_steady_oxygen_are_no_faults (void)
{
  g_auto (SomnoTestSignal) flow = somno_test_signal_make ("Thermistor", "uV", 32, 120, 0.05);
  g_auto (SomnoTestSignal) spo2 = somno_test_signal_make ("SpO2", "%", 1, 120, 0);
  g_autoptr (SomnoQuality) quality = NULL;

  somno_test_signal_add_sine (&flow, 0, 30, 0.25, 500);
  somno_test_signal_fill (&flow, 60, 90, 3);
  somno_test_signal_add_sine (&flow, 90, 120, 0.25, 5000);
  somno_test_signal_fill (&spo2, 0, 105, 96);
  quality = assess ((SomnoTestSignal[]){ flow, spo2 }, 2);

  assert_faults (quality, 0, "..fc");
  assert_faults (quality, 1, "...d");
  assert_poor (quality, "....");
}

/* The file holds 30 s, a gap of two minutes, and 30 s more. */
static void
test_gap_is_missing (void)
{
  g_autofree char *path = somno_test_data_path ("formats/recordings/odd/plusD_gap.edf");
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (SomnoQuality) quality = NULL;

  if (path == NULL)
    return;

  recording = somno_recording_open (path, NULL);
  quality = somno_quality_assess (recording, 0, NULL, NULL);
  assert_faults (quality, 0, ".mmmm.");
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/quality/each-fault-of-an-eeg", test_each_fault_of_an_eeg);
  g_test_add_func ("/quality/electrode-that-never-worked-flags-nothing",
                   test_electrode_that_never_worked_flags_nothing);
  g_test_add_func ("/quality/apnea-and-steady-oxygen-are-no-faults",
                   test_apnea_and_steady_oxygen_are_no_faults);
  g_test_add_func ("/quality/gap-is-missing", test_gap_is_missing);
  return g_test_run ();
}
