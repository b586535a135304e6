#include "core/model/toolbox/somno-feature-catalog.h"
#include "core/model/toolbox/somno-feature-rows.h"
#include "core/model/toolbox/somno-toolbox-features.h"
#include "core/signal/somno-stats.h"
#include "tests/support/somno-test-signal.h"
#include "tests/support/somno-test.h"

#define N_BEATS 400
#define RELATIVE_TOLERANCE 1e-4

/* This and the next two make up what toolbox_reference.py does. */
static double
next_noise (guint32 *state)
{
  *state = *state * 1664525 + 1013904223;
  return *state / 2147483648.0 - 1;
}

static float *
make_up_epoch (guint index, guint rate_hz)
{
  float *values = g_new (float, (SOMNO_EPOCH_S * rate_hz));
  guint32 state = index + 1;
  double wander = 0;

  for (guint i = 0; i < SOMNO_EPOCH_S * rate_hz; i++)
    {
      double turn = 2 * G_PI * i / rate_hz;

      wander = 8 * next_noise (&state) + (0.9 - 0.2 * index) * wander;
      values[i] = wander + 9 * sin (11 * turn + index) + 6 * pow (sin (1.3 * turn), 3)
                  + 0.1 * wander * wander - 4;
    }

  return values;
}

static void
measure_made_up_beats (SomnoBeatFeatures *measures)
{
  SomnoBeat list[N_BEATS];
  SomnoHeartbeats beats = { list, N_BEATS };
  float amplitudes_uv[N_BEATS];
  guint32 state = 9;
  double time_s = 0;

  for (guint i = 0; i < N_BEATS; i++)
    {
      double interval_s = 0.8 + 0.0005 * i + 0.04 * sin (1.1 * i) + 0.01 * next_noise (&state);

      time_s += interval_s;
      list[i] = (SomnoBeat){ .time_s = time_s, .interval_s = interval_s, .normal = TRUE };
      amplitudes_uv[i] = 900 + 50 * sin (i);
    }

  somno_beats_measure (&beats, amplitudes_uv, (SomnoSpan){ 5 * SOMNO_EPOCH, 6 * SOMNO_EPOCH },
                       measures);
}

static void
measure_made_up_epoch (SomnoEpochFeatures *measures)
{
  g_autoptr (SomnoToolboxMeter) meter = somno_toolbox_meter_new ();
  g_autoptr (GPtrArray) signals = g_ptr_array_new_with_free_func (g_free);
  g_autofree float *other_eye = make_up_epoch (SOMNO_N_MODALITIES, SOMNO_TOOLBOX_RATE_HZ);

  for (SomnoModality modality = 0; modality < SOMNO_N_MODALITIES; modality++)
    g_ptr_array_add (signals, make_up_epoch (modality, somno_modality_get_rate_hz (modality)));

  somno_toolbox_meter_measure (meter, (const float *const *) signals->pdata, other_eye, measures);
  measure_made_up_beats (&measures->beats);
}

static void
test_every_feature_matches_its_reference (void)
{
  g_autofree char *path = somno_test_source_path ("tests/model/toolbox-reference.tsv");
  g_autoptr (GArray) catalog = somno_feature_catalog_new (SOMNO_ALL_MODALITIES);
  g_autofree char *text = NULL;
  g_auto (GStrv) cells = NULL;
  SomnoEpochFeatures measures;

  g_assert_true (g_file_get_contents (path, &text, NULL, NULL));
  cells = g_strsplit_set (g_strstrip (text), "\t\n", -1);
  g_assert_cmpuint (g_strv_length (cells), ==, 2 * catalog->len);

  measure_made_up_epoch (&measures);
  for (char **cell = cells; *cell != NULL; cell += 2)
    {
      const SomnoFeature *feature = somno_feature_catalog_find (catalog, cell[0]);
      double expected = g_ascii_strtod (cell[1], NULL);
      double value = feature != NULL ? somno_feature_read (feature, &measures) : NAN;

      if (!(fabs (value - expected) <= RELATIVE_TOLERANCE * fabs (expected) + 1e-6))
        g_test_fail_printf ("%s is %.8g, not %.8g", cell[0], value, expected);
    }
}

/* The paper numbers them: EEG to 63, EOG to 87, EMG to 111, ECG to 148, and pairs to 232. */
static void
test_the_published_232_come_first (void)
{
  const guint ends[SOMNO_N_MODALITIES] = { 63, 87, 111, 148 };
  g_autoptr (GArray) catalog = somno_feature_catalog_new (SOMNO_ALL_MODALITIES);
  guint i = 0;

  for (SomnoModality modality = 0; modality < SOMNO_N_MODALITIES; modality++)
    for (; i < ends[modality]; i++)
      g_assert_cmpuint (g_array_index (catalog, SomnoFeature, i).needs, ==, SOMNO_ONLY (modality));
  for (; i < 232; i++)
    g_assert_cmpint (__builtin_popcount (g_array_index (catalog, SomnoFeature, i).needs), ==, 2);

  g_assert_cmpstr (g_array_index (catalog, SomnoFeature, 232).name, ==, "eeg_rms");
}

static double
entropy_by_definition (const float *values, guint n_values, double tolerance)
{
  double phi[2] = { 0 };

  for (guint length = 2; length <= 3; length++)
    for (guint i = 0, n_patterns = n_values - length + 1; i < n_patterns; i++)
      {
        double n_matches = 0;

        for (guint j = 0; j < n_patterns; j++)
          {
            gboolean matches = TRUE;

            for (guint k = 0; k < length; k++)
              matches = matches && fabsf (values[i + k] - values[j + k]) <= tolerance;
            n_matches += matches;
          }
        phi[length - 2] += log (n_matches / n_patterns) / n_patterns;
      }

  return phi[0] - phi[1];
}

static void
test_approximate_entropy_is_exact_with_ties (void)
{
  const guint lengths[] = { 3, 4, 64, 511, 512, 513, 1100 };
  guint32 state = 1;
  float values[1100];

  for (gsize i = 0; i < G_N_ELEMENTS (values); i++)
    values[i] = round (4 * next_noise (&state));

  for (gsize i = 0; i < G_N_ELEMENTS (lengths); i++)
    {
      g_autoptr (SomnoOrder) order = somno_order_new (values, lengths[i]);

      for (int tolerance = 0; tolerance <= 9; tolerance += 3)
        g_assert_cmpfloat_with_epsilon (somno_approximate_entropy (order, tolerance),
                                        entropy_by_definition (values, lengths[i], tolerance),
                                        1e-9);
    }
}

/* Five deviations of the whole night become 100. */
static void
test_conditioning_cuts_scales_and_drops (void)
{
  gsize length = somno_modality_get_epoch_length (SOMNO_MODALITY_EEG);
  g_autofree float *values = g_new (float, 4 * length);
  double deviation;

  for (gsize i = 0; i < 4 * length; i++)
    values[i] = i < 3 * length ? 10 * sin (G_PI * i / 2) : 0;
  values[0] = 200;
  values[2 * length + 4] = NAN;
  deviation = sqrt ((3 * length * 50 + 200 * 200) / (4.0 * length - 1));

  g_assert_true (somno_modality_condition (SOMNO_MODALITY_EEG, values, 4));
  g_assert_cmpfloat_with_epsilon (values[0], 100, 1e-3);
  g_assert_cmpfloat_with_epsilon (values[length + 1], 10 * 100 / (5 * deviation), 0.02);
  g_assert_true (isnan (somno_mean (values + 2 * length, 2 * length)));
}

static void
test_scaling_replaces_outliers_with_their_nearest (void)
{
  float values[] = { 1, 2, 3, 4, 5, 1, 2, 3, 4, 5, 1, 2, NAN, 90, INFINITY };
  float level[] = { 7, 7 };

  somno_scale_feature (SOMNO_SCALING_RANGE, values, G_N_ELEMENTS (values));
  somno_scale_feature (SOMNO_SCALING_RANGE, level, G_N_ELEMENTS (level));

  for (guint i = 0; i < 5; i++)
    g_assert_cmpfloat (values[i], ==, i / 4.0);
  g_assert_cmpfloat (values[13], ==, 1);
  g_assert_true (isnan (values[12]) && isnan (values[14]));
  g_assert_cmpfloat (level[0], ==, 0.5);
}

static void
test_scaling_spans_the_percentiles (void)
{
  float values[101];

  for (guint i = 0; i < G_N_ELEMENTS (values); i++)
    values[i] = i < 100 ? i : 1000;
  somno_scale_feature (SOMNO_SCALING_PERCENTILES, values, G_N_ELEMENTS (values));

  g_assert_cmpfloat_with_epsilon (values[0], -5.0 / 90, 1e-6);
  g_assert_cmpfloat_with_epsilon (values[50], 0.5, 1e-6);
  g_assert_cmpfloat_with_epsilon (values[95], 1, 1e-6);
  g_assert_cmpfloat (values[100], ==, 2);
}

static double
look_up (const SomnoFeatureTable *table, guint epoch, const char *name)
{
  guint column = 0;

  while (g_strcmp0 (table->names[column], name) != 0)
    g_assert_cmpuint (++column, <, table->n_columns);

  return somno_feature_table_get_row (table, epoch)[column];
}

/* A flat EOG, an EEG with alpha that dies after a minute, an EMG with hum, and a steady heart. */
static SomnoNight *
record_night (void)
{
  SomnoTestSignal signals[] = {
    somno_test_signal_make ("F4-M1", "uV", 200, 150, 20),
    somno_test_signal_make ("C4-M1", "uV", 200, 150, 1),
    somno_test_signal_make ("E1-M2", "uV", 100, 150, 0),
    somno_test_signal_make ("Chin", "uV", 500, 150, 2),
    somno_test_signal_make ("ECG", "uV", 250, 150, 5),
  };
  g_autoptr (SomnoRecording) recording = NULL;

  somno_test_signal_add_sine (&signals[1], 0, 60, 10, 40);
  somno_test_signal_fill (&signals[1], 70, 150, 300);
  somno_test_signal_add_sine (&signals[3], 0, 150, 20, 30);
  somno_test_signal_add_sine (&signals[3], 0, 150, 50, 100);
  for (guint beat = 1; beat < 200; beat++)
    somno_test_signal_add_beat (&signals[4], 0.75 * beat, -1000);

  recording = somno_test_signals_record (signals, G_N_ELEMENTS (signals));
  for (gsize i = 0; i < G_N_ELEMENTS (signals); i++)
    somno_test_signal_clear (&signals[i]);

  return somno_night_new (recording, SOMNO_TASK_STAGES, NULL);
}

static void
test_measures_the_live_signals_of_a_recording (void)
{
  g_autoptr (SomnoNight) night = record_night ();
  g_autoptr (GError) error = NULL;
  g_autoptr (SomnoFeatureTable) table =
      somno_toolbox_features_measure (night, SOMNO_ALL_MODALITIES, NULL, &error);

  g_assert_no_error (error);
  g_assert_cmpuint (table->n_epochs, ==, 5);
  g_assert_cmpstr (table->channel, ==, "C4-M1, Chin, ECG");
  g_assert_false (g_strv_contains ((const char *const *) table->names, "eog_power"));

  g_assert_cmpfloat (look_up (table, 0, "eeg_alpha_share"), >, 0.99);
  g_assert_cmpfloat_with_epsilon (look_up (table, 1, "emg_zero_crossings"), 2 * 20 * 30, 10);
  g_assert_cmpfloat_with_epsilon (look_up (table, 1, "ecg_heart_rate_bpm"), 80, 0.5);
  g_assert_cmpfloat_with_epsilon (look_up (table, 1, "ecg_r_amplitude_mean_uv"), 800, 200);
  g_assert_true (isnan (look_up (table, 4, "eeg_power")));
  g_assert_true (isnan (look_up (table, 4, "eeg_ecg_correlation")));
  g_assert_false (isnan (look_up (table, 4, "emg_ecg_correlation")));

  g_assert_null (
      somno_toolbox_features_measure (night, SOMNO_ONLY (SOMNO_MODALITY_EOG), NULL, &error));
  g_assert_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_MISSING_INPUT);
}

/* The second EEG is white noise, of whose 0.3 to 30 Hz alpha is a sixth. */
static void
test_measures_a_second_channel_of_a_kind (void)
{
  g_autoptr (SomnoNight) night = record_night ();
  g_autoptr (SomnoFeatureTable) table = NULL;
  SomnoModalities wanted;

  g_assert_true (somno_modalities_from_string ("eeg,eeg:2", &wanted, NULL));
  table = somno_toolbox_features_measure (night, wanted, NULL, NULL);

  g_assert_cmpstr (table->channel, ==, "C4-M1, F4-M1");
  g_assert_cmpfloat (look_up (table, 0, "eeg_alpha_share"), >, 0.99);
  g_assert_cmpfloat_with_epsilon (look_up (table, 0, "eeg2_alpha_share"), 1.0 / 6, 0.07);
  g_assert_false (isnan (look_up (table, 4, "eeg2_power")));
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);

  g_test_add_func ("/toolbox-features/every-feature-matches-its-reference",
                   test_every_feature_matches_its_reference);
  g_test_add_func ("/toolbox-features/the-published-232-come-first",
                   test_the_published_232_come_first);
  g_test_add_func ("/toolbox-features/approximate-entropy-is-exact-with-ties",
                   test_approximate_entropy_is_exact_with_ties);
  g_test_add_func ("/toolbox-features/conditioning-cuts-scales-and-drops",
                   test_conditioning_cuts_scales_and_drops);
  g_test_add_func ("/toolbox-features/scaling-replaces-outliers-with-their-nearest",
                   test_scaling_replaces_outliers_with_their_nearest);
  g_test_add_func ("/toolbox-features/scaling-spans-the-percentiles",
                   test_scaling_spans_the_percentiles);
  g_test_add_func ("/toolbox-features/measures-the-live-signals-of-a-recording",
                   test_measures_the_live_signals_of_a_recording);
  g_test_add_func ("/toolbox-features/measures-a-second-channel-of-a-kind",
                   test_measures_a_second_channel_of_a_kind);

  return g_test_run ();
}
