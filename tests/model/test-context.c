#include "core/exchange/somno-beside.h"
#include "core/exchange/somno-edf-writer.h"
#include "core/model/context/somno-context-leads.h"
#include "tests/support/somno-test-staging.h"
#include "tests/support/somno-test.h"

static SomnoScoring *
stage_signals (const SomnoTestSignal *signals, guint n_signals, GPtrArray *warnings)
{
  g_autoptr (SomnoRecording) recording = somno_test_signals_record (signals, n_signals);

  return somno_test_stage (recording, warnings);
}

/* The share of @part's epochs that @whole gives the same stage, @first epochs further on. */
static double
share_alike (const SomnoScoring *part, const SomnoScoring *whole, gint64 first)
{
  double n_alike = 0;

  for (guint i = 0; i < part->epochs->len; i++)
    n_alike += somno_scoring_get_stage (part, i) == somno_scoring_get_stage (whole, first + i);

  g_test_message ("%.4f alike", n_alike / part->epochs->len);
  return n_alike / part->epochs->len;
}

static void
assert_warned (const GPtrArray *warnings, const char *words)
{
  for (guint i = 0; i < warnings->len; i++)
    if (strstr (warnings->pdata[i], words) != NULL)
      return;

  g_test_fail_printf ("No warning says “%s”", words);
}

static SomnoRecording *
open_real_night (void)
{
  g_autofree char *path = somno_test_data_path (SOMNO_TEST_REAL_NIGHT);

  return path != NULL ? somno_test_open_recording (path) : NULL;
}

static SomnoRecording *
open_demo (guint n_epochs)
{
  g_autofree char *path = somno_test_write_demo ("demo.edf", 1, n_epochs);

  return somno_test_open_recording (path);
}

static void
test_features_match_the_published_table (void)
{
  g_autofree char *path = somno_test_data_path ("data/sc4001-first-132-epochs.edf");
  g_autofree char *table_path = somno_test_data_path ("data/sleep-edf-features/SC4001.safetensors");
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (SomnoNight) raw = NULL;
  g_autoptr (SomnoNight) published = NULL;
  g_autoptr (SomnoFeatureTable) ours = NULL;
  g_autoptr (SomnoFeatureTable) theirs = NULL;

  if (path == NULL)
    return;

  recording = somno_test_open_recording (path);
  raw = somno_night_new (recording, SOMNO_TASK_STAGES, NULL);
  ours = somno_context_measure_table (raw, NULL, NULL);
  published = somno_night_new_from_table (table_path, NULL);
  theirs = somno_feature_table_load (published, NULL);

  g_assert_cmpuint (ours->n_epochs, ==, 132);
  g_assert_cmpstrv (ours->names, theirs->names);
  for (guint i = 0; i < 132 * SOMNO_N_FEATURES; i++)
    g_assert_cmpfloat_with_epsilon (ours->values[i] / theirs->values[i], 1, 1e-3);
}

static void
test_real_night_agrees_with_its_expert (void)
{
  g_autoptr (SomnoRecording) recording = open_real_night ();
  g_autoptr (SomnoScoring) expert = NULL;
  g_autoptr (SomnoScoring) proposed = NULL;
  SomnoAgreement all;
  SomnoAgreement confident = somno_agreement_make (SOMNO_N_STAGES);

  if (recording == NULL)
    return;

  expert = somno_test_read_beside (recording);
  proposed = somno_test_stage (recording, NULL);
  all = somno_agreement_of_scorings (expert, proposed, SOMNO_N_STAGES);
  for (guint i = 0; i < proposed->epochs->len; i++)
    if (somno_epoch_get_confidence (somno_scoring_get_epoch (proposed, i)) >= 0.8)
      somno_agreement_add_stages (&confident, somno_scoring_get_stage (expert, i),
                                  somno_scoring_get_stage (proposed, i));

  g_assert_cmpuint (somno_agreement_get_total (&all), ==, 822);
  g_assert_cmpfloat (somno_agreement_get_kappa (&all), >=, 0.78);
  g_assert_cmpfloat (somno_agreement_get_accuracy (&confident), >=, 0.93);
}

static SomnoScoring *
stage_in_millivolts (SomnoTestSignal *signal)
{
  g_autofree char *path = somno_test_scratch_path ("millivolts.edf");
  SomnoEdfChannel channel = { "EEG", "mV", signal->rate_hz, -1, 1 };
  SomnoEdfPlan plan = { &channel, 1, .n_records = signal->duration_s };
  g_autoptr (SomnoEdfWriter) writer = somno_edf_writer_new (path, &plan, NULL);
  g_autoptr (SomnoRecording) recording = NULL;

  for (guint i = 0; i < signal->rate_hz * signal->duration_s; i++)
    signal->values[i] /= 1000;
  g_assert_true (somno_edf_writer_write (writer, (const float *const *) &signal->values,
                                         plan.n_records, NULL));
  g_assert_true (somno_edf_writer_finish (writer, NULL));
  recording = somno_test_open_recording (path);

  return somno_test_stage (recording, NULL);
}

typedef struct
{
  const char *name;
  guint rate_hz;
  double gain;
  double offset_uv;
  double hum_hz;
  double drift_uv;
  gboolean in_millivolts;
} Variant;

static const Variant VARIANTS[] = {
  { "in-millivolts", 128, 1, .in_millivolts = TRUE },
  { "inverted", 128, -1 },
  { "at-100-hz", 100, 1 },
  { "at-250-hz", 250, 1 },
  { "with-an-offset", 128, 1, .offset_uv = 1500 },
  { "with-drift", 128, 1, .drift_uv = 500 },
  { "with-50-hz-hum", 128, 1, .hum_hz = 49.95 },
  { "with-60-hz-hum", 128, 1, .hum_hz = 60 },
  { "at-100-hz-with-50-hz-hum", 100, 1, .hum_hz = 49.98 },
  { "at-100-hz-with-60-hz-hum", 100, 1, .hum_hz = 60.03 },
};

static void
test_stages_stay_the_same (gconstpointer data)
{
  const Variant *variant = data;
  g_autoptr (SomnoRecording) recording = open_real_night ();
  g_autoptr (SomnoScoring) plain = NULL;
  g_autoptr (SomnoScoring) varied = NULL;
  g_auto (SomnoTestSignal) eeg = { 0 };

  if (recording == NULL)
    return;

  plain = somno_test_stage (recording, NULL);
  eeg = somno_test_copy_eeg (recording, "EEG", variant->rate_hz, 0, plain->epochs->len);
  for (guint i = 0; i < eeg.rate_hz * eeg.duration_s; i++)
    eeg.values[i] = variant->gain * eeg.values[i] + variant->offset_uv;
  if (variant->hum_hz > 0)
    somno_test_signal_add_sine (&eeg, 0, eeg.duration_s, variant->hum_hz, 50);
  if (variant->drift_uv > 0)
    somno_test_signal_add_sine (&eeg, 0, eeg.duration_s, 0.002, variant->drift_uv);

  varied = variant->in_millivolts ? stage_in_millivolts (&eeg) : stage_signals (&eeg, 1, NULL);
  g_assert_cmpfloat (share_alike (varied, plain, 0), >=, 0.98);
}

static void
test_naps_agree_with_the_expert (void)
{
  g_autoptr (SomnoRecording) recording = open_real_night ();
  g_autoptr (SomnoScoring) expert = NULL;
  double mean = 0;

  if (recording == NULL)
    return;

  expert = somno_test_read_beside (recording);
  for (guint first = 0; first < 810; first += 90)
    {
      g_auto (SomnoTestSignal) eeg = somno_test_copy_eeg (recording, "EEG", 128, first, 90);
      g_autoptr (SomnoScoring) nap = stage_signals (&eeg, 1, NULL);

      mean += share_alike (nap, expert, first) / 9;
    }

  g_test_message ("%.4f in all", mean);
  g_assert_cmpfloat (mean, >=, 0.7);
}

/* The night begins with wake. Eight hours more of that must not shift the sleep. */
static void
test_long_wake_leaves_the_night_alone (void)
{
  const guint n_before = 960;
  const guint n_awake = 20;
  const gsize per_epoch = 128 * SOMNO_EPOCH_S;
  g_autoptr (SomnoRecording) recording = open_real_night ();
  g_autoptr (SomnoScoring) plain = NULL;
  g_autoptr (SomnoScoring) longer = NULL;
  g_auto (SomnoTestSignal) eeg = { 0 };

  if (recording == NULL)
    return;

  plain = somno_test_stage (recording, NULL);
  eeg = somno_test_copy_eeg (recording, "EEG", 128, 0, plain->epochs->len);
  eeg.values = g_renew (float, eeg.values, (n_before + plain->epochs->len) * per_epoch);
  eeg.duration_s += n_before * SOMNO_EPOCH_S;
  memmove (eeg.values + n_before * per_epoch, eeg.values,
           plain->epochs->len * per_epoch * sizeof (float));
  for (guint i = n_awake; i < n_before; i++)
    memcpy (eeg.values + i * per_epoch, eeg.values + i % n_awake * per_epoch,
            per_epoch * sizeof (float));

  longer = stage_signals (&eeg, 1, NULL);
  g_assert_cmpfloat (share_alike (plain, longer, n_before), >=, 0.95);
}

static void
test_demo_night_is_staged_as_it_was_made (void)
{
  g_autoptr (SomnoRecording) recording = open_demo (360);
  g_autoptr (SomnoScoring) truth = somno_test_read_beside (recording);
  g_autoptr (SomnoScoring) proposed = somno_test_stage (recording, NULL);

  g_assert_cmpfloat (share_alike (proposed, truth, 0), >=, 0.8);
  g_assert_true (g_str_has_prefix (proposed->proposed_by, "context "));
}

static void
test_flat_stretch_is_left_unscored (void)
{
  g_autoptr (SomnoRecording) recording = open_demo (60);
  g_autoptr (GPtrArray) warnings = somno_warnings_new ();
  g_auto (SomnoTestSignal) eeg = somno_test_copy_eeg (recording, "C4-M1", 200, 0, 60);
  g_autoptr (SomnoScoring) proposed = NULL;

  somno_test_signal_fill (&eeg, 20 * 30, 30 * 30 + 10, 37);
  proposed = stage_signals (&eeg, 1, warnings);

  for (guint i = 0; i < 60; i++)
    g_assert_cmpint (somno_scoring_get_stage (proposed, i) == SOMNO_STAGE_UNSCORED, ==,
                     i >= 20 && i < 30);
  assert_warned (warnings, "10 epochs are left unscored");
}

static void
test_other_leads_stand_in_for_bad_ones (void)
{
  g_autoptr (SomnoRecording) recording = open_demo (60);
  SomnoTestSignal signals[] = { somno_test_signal_make ("F4-M1", "uV", 200, 60 * 30, 20),
                                somno_test_copy_eeg (recording, "C4-M1", 200, 0, 60),
                                somno_test_copy_eeg (recording, "O2-M1", 200, 0, 60) };
  g_autoptr (SomnoScoring) alone = stage_signals (&signals[1], 1, NULL);
  g_autoptr (SomnoScoring) beside_noise = stage_signals (signals, 3, NULL);
  g_autoptr (SomnoScoring) filled_in = NULL;

  g_assert_cmpfloat (share_alike (beside_noise, alone, 0), ==, 1);

  somno_test_signal_fill (&signals[1], 0, 30 * 30, 0);
  filled_in = stage_signals (signals, 3, NULL);
  for (guint i = 0; i < 30; i++)
    g_assert_cmpint (somno_scoring_get_stage (filled_in, i), ==,
                     somno_scoring_get_stage (alone, i));

  for (guint i = 0; i < G_N_ELEMENTS (signals); i++)
    somno_test_signal_clear (&signals[i]);
}

static void
test_one_epoch_is_staged_with_a_warning (void)
{
  g_autoptr (SomnoRecording) recording = open_demo (2);
  g_autoptr (GPtrArray) warnings = somno_warnings_new ();
  g_auto (SomnoTestSignal) eeg = somno_test_copy_eeg (recording, "O1-M2", 64, 0, 1);
  g_autoptr (SomnoScoring) proposed = stage_signals (&eeg, 1, warnings);

  g_assert_cmpuint (proposed->epochs->len, ==, 1);
  g_assert_true (somno_scoring_has_stages (proposed));
  assert_warned (warnings, "under an hour");
  assert_warned (warnings, "no frontal or central EEG");
  assert_warned (warnings, "64 samples a second");
}

static void
test_noise_gets_no_stages (void)
{
  g_auto (SomnoTestSignal) noise = somno_test_signal_make ("C4-M1", "uV", 200, 600, 20);
  g_autoptr (GPtrArray) warnings = somno_warnings_new ();
  g_autoptr (SomnoScoring) proposed = stage_signals (&noise, 1, warnings);

  g_assert_false (somno_scoring_has_stages (proposed));
  assert_warned (warnings, "flat or only noise");
}

static void
test_no_eeg_is_an_error (void)
{
  g_auto (SomnoTestSignal) ecg = somno_test_signal_make ("ECG", "uV", 200, 60, 20);
  g_autoptr (SomnoRecording) recording = somno_test_signals_record (&ecg, 1);
  g_autoptr (SomnoModel) model = somno_test_load_stager ();
  g_autoptr (SomnoScoring) scoring = somno_scoring_new (SOMNO_AUTHOR_MODEL, "Model");
  g_autoptr (GError) error = NULL;

  g_assert_false (somno_model_propose (model, recording, scoring, NULL, NULL, &error));
  g_assert_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_MISSING_INPUT);
  g_assert_nonnull (strstr (error->message, "no EEG"));
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);

  g_test_add_func ("/context/features-match-the-published-table",
                   test_features_match_the_published_table);
  g_test_add_func ("/context/real-night-agrees-with-its-expert",
                   test_real_night_agrees_with_its_expert);
  for (guint i = 0; i < G_N_ELEMENTS (VARIANTS); i++)
    {
      g_autofree char *name =
          g_strconcat ("/context/stages-stay-the-same/", VARIANTS[i].name, NULL);

      g_test_add_data_func (name, &VARIANTS[i], test_stages_stay_the_same);
    }
  g_test_add_func ("/context/naps-agree-with-the-expert", test_naps_agree_with_the_expert);
  g_test_add_func ("/context/long-wake-leaves-the-night-alone",
                   test_long_wake_leaves_the_night_alone);
  g_test_add_func ("/context/demo-night-is-staged-as-it-was-made",
                   test_demo_night_is_staged_as_it_was_made);
  g_test_add_func ("/context/flat-stretch-is-left-unscored", test_flat_stretch_is_left_unscored);
  g_test_add_func ("/context/other-leads-stand-in-for-bad-ones",
                   test_other_leads_stand_in_for_bad_ones);
  g_test_add_func ("/context/one-epoch-is-staged-with-a-warning",
                   test_one_epoch_is_staged_with_a_warning);
  g_test_add_func ("/context/noise-gets-no-stages", test_noise_gets_no_stages);
  g_test_add_func ("/context/no-eeg-is-an-error", test_no_eeg_is_an_error);

  return g_test_run ();
}
