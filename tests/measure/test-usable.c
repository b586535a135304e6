#include "core/measure/somno-oximetry.h"
#include "core/measure/somno-sensors.h"
#include "tests/support/somno-test-signal.h"
#include "tests/support/somno-test.h"

#include "core/learn/somno-safetensors.h"

/* Such as "30-60 Flat". */
static void
assert_lost (const SomnoTestSignal *signal, const char *expected)
{
  g_autoptr (SomnoRecording) recording = somno_test_signals_record (signal, 1);
  g_autoptr (SomnoSensors) sensors = somno_sensors_measure (recording, NULL, NULL);
  g_autoptr (GString) text = g_string_new (NULL);
  const SomnoUsable *usable = sensors->all->pdata[0];

  for (guint i = 0; i < usable->lost->len; i++)
    {
      SomnoSpan span = g_array_index (usable->lost, SomnoSpan, i);

      g_string_append_printf (text, "%s%.0f-%.0f %s", i > 0 ? ", " : "",
                              somno_time_to_s (span.start), somno_time_to_s (span.end),
                              somno_fault_get_title (somno_usable_get_fault (usable, span, NULL)));
    }

  g_assert_cmpstr (text->str, ==, expected);
}

/* Of 50 µV, behind a high-pass filter with the time constant @sag_s. */
static void
set_square (SomnoTestSignal *signal, guint start_s, guint end_s, double period_s, double sag_s)
{
  for (guint i = start_s * signal->rate_hz; i < end_s * signal->rate_hz; i++)
    {
      double phase_s = fmod ((i + 0.5) / signal->rate_hz + 0.1, period_s);

      signal->values[i] =
          signal->values[i] / 16
          + (phase_s < period_s / 2 ? 50 : -50) * exp (-fmod (phase_s, period_s / 2) / sag_s);
    }
}

static void
test_eeg (void)
{
  g_auto (SomnoTestSignal) eeg = somno_test_signal_make ("C4-M1", "uV", 200, 400, 8);

  somno_test_signal_fill (&eeg, 10, 15, 0);
  somno_test_signal_fill (&eeg, 30, 50, 0);
  somno_test_signal_fill (&eeg, 60, 80, 1e5);
  set_square (&eeg, 90, 110, 1, INFINITY);
  set_square (&eeg, 120, 140, 0.1, INFINITY);
  set_square (&eeg, 150, 170, 1, 0.5);
  somno_test_signal_add_sine (&eeg, 180, 200, 50, 40);
  somno_test_signal_add_sine (&eeg, 210, 230, 60, 300);
  for (guint i = 240 * 200; i < 260 * 200; i++)
    eeg.values[i] /= 16;
  somno_test_signal_add_sine (&eeg, 300, 400, 0.8, 150);

  assert_lost (&eeg, "30-50 Flat, 60-80 Railed, 90-110 Calibration, 120-140 Calibration, "
                     "150-170 Calibration, 210-230 Disconnected, 240-260 Disconnected");
}

static void
test_slow_square (void)
{
  g_auto (SomnoTestSignal) eeg = somno_test_signal_make ("C4-M1", "uV", 200, 100, 8);
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (SomnoSensors) sensors = NULL;

  set_square (&eeg, 0, 100, 4, 0.5);
  recording = somno_test_signals_record (&eeg, 1);
  sensors = somno_sensors_measure (recording, NULL, NULL);
  g_assert_cmpfloat (
      somno_usable_get_share (sensors->all->pdata[0], (SomnoSpan){ 0, 100 * SOMNO_SECOND }), <,
      0.05);
}

/* In an apnea the flow rests at one end of its range, and a square wave spends time at both. */
static void
test_lone_breath_is_no_square (void)
{
  g_auto (SomnoTestSignal) flow = somno_test_signal_make ("Nasal pressure", "uV", 25, 100, 0.2);
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (GArray) sources = NULL;
  guint8 faults[100];

  for (guint second = 4; second < 50; second += 10)
    for (guint i = 0; i < 15; i++)
      flow.values[second * 25 + i] += (float) (60 * sin (G_PI * i / 15));
  set_square (&flow, 50, 100, 2, INFINITY);
  recording = somno_test_signals_record (&flow, 1);
  sources = somno_derivations_find (recording, SOMNO_ROLE_NASAL_PRESSURE);
  g_assert_true (somno_faults_find (recording, &g_array_index (sources, SomnoDerivation, 0), faults,
                                    G_N_ELEMENTS (faults), NULL, NULL));

  g_assert_cmpint (faults[24], ==, SOMNO_FAULT_NONE);
  g_assert_cmpint (faults[74], ==, SOMNO_FAULT_CALIBRATION);
}

static void
test_fall_to_40_is_believed (void)
{
  float spo2[200];
  guint8 faults[G_N_ELEMENTS (spo2)];

  /* Down 1.4 a second, and up 4. */
  for (guint t = 0; t < G_N_ELEMENTS (spo2); t++)
    spo2[t] = roundf (fminf (96, t < 100 ? 40 + 1.4f * (100 - t) : 40 + 4.0f * (t - 100)));
  somno_oximetry_clean (spo2, faults, G_N_ELEMENTS (spo2));

  g_assert_cmpfloat (spo2[100], ==, 40);
  for (guint t = 0; t < G_N_ELEMENTS (spo2); t++)
    g_assert_cmpint (faults[t], ==, SOMNO_FAULT_NONE);
}

static void
test_dips_and_dropouts_are_not (void)
{
  static const float dips[][6] = {
    { 91 },         { 70 },         { 30 },     { 88, 80, 84, 90 },
    { 93, 88, 93 }, { 94, 85, 94 }, { 87, 92 }, { 80, 89, 93 },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (dips); i++)
    {
      float spo2[300];
      guint8 faults[G_N_ELEMENTS (spo2)];

      for (guint t = 0; t < G_N_ELEMENTS (spo2); t++)
        spo2[t] = t >= 50 && t < 56 && dips[i][t - 50] > 0 ? dips[i][t - 50]
                  : t >= 100 && t < 250                    ? 40
                                                           : 96;
      somno_oximetry_clean (spo2, faults, G_N_ELEMENTS (spo2));
      for (guint t = 0; t < G_N_ELEMENTS (spo2); t++)
        if (spo2[t] < 93.5)
          g_test_fail_printf ("dip %zu leaves %.0f at %u s", i, spo2[t], t);
    }
}

static void
test_frozen (void)
{
  g_auto (SomnoTestSignal) spo2 = somno_test_signal_make ("SpO2", "%", 1, 3600, 0);

  for (guint t = 0; t < spo2.duration_s; t++)
    spo2.values[t] = t / 10 % 2 ? 95 : 96;
  somno_test_signal_fill (&spo2, 600, 900, 94);
  somno_test_signal_fill (&spo2, 1200, 2200, 94);
  assert_lost (&spo2, "1200-2200 Frozen");

  somno_test_signal_fill (&spo2, 0, 3600, 97);
  assert_lost (&spo2, "0-3600 Frozen");
}

static void
test_real_oximeters (void)
{
  g_autofree char *folder = somno_test_data_path ("data/apnea-minutes/hugcdn");
  g_autoptr (GDir) dir = folder != NULL ? g_dir_open (folder, 0, NULL) : NULL;

  for (const char *name; dir != NULL && (name = g_dir_read_name (dir)) != NULL;)
    {
      g_autofree char *path = g_build_filename (folder, name, NULL);
      g_autoptr (SomnoSafetensors) table = somno_safetensors_load (path, NULL);
      const SomnoArray *readings = somno_safetensors_lookup (table, "spo2");
      g_autofree float *spo2 = g_new (float, readings->n_values);
      g_autofree guint8 *faults = g_new (guint8, readings->n_values);
      guint counts[SOMNO_N_FAULTS] = { 0 }, n_dropped = 0;

      /* Whole percents hold for longer than this set's own steps do. */
      for (gsize t = 0; t < readings->n_values; t++)
        spo2[t] = roundf (((const float *) readings->data)[t]);
      somno_oximetry_clean (spo2, faults, readings->n_values);
      for (gsize t = 0; t < readings->n_values; t++)
        {
          counts[faults[t]]++;
          n_dropped += faults[t] != SOMNO_FAULT_NONE && ((const float *) readings->data)[t] > 50;
        }

      if (counts[SOMNO_FAULT_FROZEN] > 0 || n_dropped > readings->n_values / 20)
        {
          g_test_message ("%s: %u s frozen, %u s dropped", name, counts[SOMNO_FAULT_FROZEN],
                          n_dropped);
          g_test_fail ();
        }
    }
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/usable/each-way-to-lose-an-eeg", test_eeg);
  g_test_add_func ("/usable/a-slow-square-wave-is-no-eeg", test_slow_square);
  g_test_add_func ("/usable/a-lone-breath-is-no-square-wave", test_lone_breath_is_no_square);
  g_test_add_func ("/usable/a-fall-to-40-is-believed", test_fall_to_40_is_believed);
  g_test_add_func ("/usable/dips-and-dropouts-are-not", test_dips_and_dropouts_are_not);
  g_test_add_func ("/usable/a-frozen-oximeter-is-lost", test_frozen);
  g_test_add_func ("/usable/real-oximeters-keep-their-readings", test_real_oximeters);
  return g_test_run ();
}
