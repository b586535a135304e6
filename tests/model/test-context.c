#include "core/exchange/somno-beside.h"
#include "core/exchange/somno-edf-writer.h"
#include "core/model/context/somno-context-leads.h"
#include "core/signal/somno-stats.h"
#include "core/study/somno-doubts.h"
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
  float gaps[132 * 5];

  if (path == NULL)
    return;

  recording = somno_test_open_recording (path);
  raw = somno_night_new (recording, SOMNO_TASK_STAGES, NULL);
  ours = somno_context_measure_table (raw, FALSE, NULL, NULL);
  published = somno_night_new_from_table (table_path, NULL);
  theirs = somno_feature_table_load (published, NULL);

  g_assert_cmpuint (ours->n_epochs, ==, 132);
  g_assert_cmpstrv (ours->names, theirs->names);
  for (guint i = 0; i < 132 * SOMNO_N_FEATURES; i++)
    g_assert_cmpfloat_with_epsilon (ours->values[i] / theirs->values[i], 1, 1e-3);

  /* The published bands have an unknown gain, and came through another filter. */
  for (guint i = 0; i < 132 * 5; i++)
    gaps[i] = ours->bands[i / 5 * 15 + i % 5] - theirs->bands[i / 5 * 15 + i % 5];
  g_assert_cmpfloat (sqrt (somno_variance (gaps, G_N_ELEMENTS (gaps))), <, 0.08);
  g_assert_true (isnan (ours->bands[5]) && isnan (ours->bands[10]));
}

/* A sine of amplitude 20 has the power 200. The eyes move against each other, so between them it is
 * four times that. */
static void
test_table_keeps_the_bands_of_three_channels (void)
{
  g_autoptr (SomnoRecording) demo = open_demo (4);
  SomnoTestSignal signals[] = { somno_test_copy_eeg (demo, "C4-M1", 200, 0, 4),
                                somno_test_copy_eeg (demo, "O2-M1", 200, 0, 4),
                                somno_test_signal_make ("E1-M2", "uV", 200, 120, 2),
                                somno_test_signal_make ("E2-M2", "uV", 200, 120, 2) };
  g_autofree char *path = somno_test_scratch_path ("table.safetensors");
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (SomnoNight) night = NULL;
  g_autoptr (SomnoNight) saved = NULL;
  g_autoptr (SomnoFeatureTable) written = NULL;
  g_autoptr (SomnoFeatureTable) read = NULL;

  somno_test_signal_add_sine (&signals[1], 0, 120, 14, 80);
  somno_test_signal_add_sine (&signals[2], 0, 120, 2, 20);
  somno_test_signal_add_sine (&signals[3], 0, 120, 2, -20);
  recording = somno_test_signals_record (signals, 4);
  night = somno_night_new (recording, SOMNO_TASK_STAGES, NULL);
  written = somno_context_measure_table (night, FALSE, NULL, NULL);
  g_assert_true (somno_feature_table_save (written, night, path, NULL));
  saved = somno_night_new_from_table (path, NULL);
  read = somno_feature_table_load (saved, NULL);

  g_assert_cmpfloat_with_epsilon (read->bands[15 + 5 + SOMNO_STEADY_SIGMA], log (3200), 0.05);
  g_assert_cmpfloat_with_epsilon (read->bands[15 + 10 + SOMNO_STEADY_DELTA], log (800), 0.05);
  for (guint i = 0; i < G_N_ELEMENTS (signals); i++)
    somno_test_signal_clear (&signals[i]);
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
  g_test_message ("kappa %.3f", somno_agreement_get_kappa (&all));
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
test_half_hours_agree_with_the_expert (void)
{
  g_autoptr (SomnoRecording) recording = open_real_night ();
  g_autoptr (SomnoScoring) expert = NULL;
  SomnoAgreement agreement = somno_agreement_make (SOMNO_N_STAGES);

  if (recording == NULL)
    return;

  expert = somno_test_read_beside (recording);
  for (guint first = 0; first < expert->epochs->len; first += 60)
    {
      guint n_epochs = MIN (60, expert->epochs->len - first);
      g_auto (SomnoTestSignal) eeg = somno_test_copy_eeg (recording, "EEG", 128, first, n_epochs);
      g_autoptr (SomnoScoring) nap = stage_signals (&eeg, 1, NULL);

      for (guint i = 0; i < n_epochs; i++)
        somno_agreement_add_stages (&agreement, somno_scoring_get_stage (expert, first + i),
                                    somno_scoring_get_stage (nap, i));
    }

  g_test_message ("kappa %.3f", somno_agreement_get_kappa (&agreement));
  g_assert_cmpfloat (somno_agreement_get_kappa (&agreement), >=, 0.72);
}

static void
test_wake_alone_is_called_wake (void)
{
  const gsize per_epoch = 128 * SOMNO_EPOCH_S;
  g_autoptr (SomnoRecording) recording = open_real_night ();
  g_autoptr (SomnoScoring) expert = NULL;
  g_autoptr (SomnoScoring) proposed = NULL;
  g_auto (SomnoTestSignal) eeg = { 0 };
  guint n_awake = 0, n_right = 0;

  if (recording == NULL)
    return;

  expert = somno_test_read_beside (recording);
  eeg = somno_test_copy_eeg (recording, "EEG", 128, 0, expert->epochs->len);
  for (gsize i = 0; i < expert->epochs->len; i++)
    if (somno_scoring_get_stage (expert, i) == SOMNO_STAGE_W)
      memmove (eeg.values + n_awake++ * per_epoch, eeg.values + i * per_epoch,
               per_epoch * sizeof (float));
  eeg.duration_s = n_awake * SOMNO_EPOCH_S;

  proposed = stage_signals (&eeg, 1, NULL);
  for (guint i = 0; i < n_awake; i++)
    n_right += somno_scoring_get_stage (proposed, i) == SOMNO_STAGE_W;
  g_test_message ("%u of %u", n_right, n_awake);
  g_assert_cmpfloat (n_right, >=, 0.85 * n_awake);
}

/* The digits are the stages that release 0.1.0 proposed with its own model, from W as 0. */
static void
test_model_of_format_1_gives_the_same_stages (void)
{
  static const char released[] =
      "000000000000000000000000000000000000000000000000000000000000000000000000000000000100000000"
      "000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000"
      "000000000000011000000000000000000000000000001011111111122222222222222222222222222332333323"
      "333332333333233333333333333333333333323333333333333333333333333333333333333333333333333333"
      "333333333333333333333233332333333333320000000111111112222222222222222222222122222222222222"
      "222222222222222222222222222201101222222222222222222222222222222222222222222222222222222222"
      "222010222221101200000000101111111122222222222222222222222222222222222221120122000000000000"
      "011111222122222222222222222222222222222122222222222222222222000000000111122222222222224444"
      "444444444111122222222200112222222211222222222400000000000000000000000000000000000000000000"
      "000000000000";
  g_autofree char *path = somno_test_source_path ("tests/model/context-format-1.safetensors");
  g_autoptr (SomnoModel) model = somno_model_load (path, NULL);
  g_autoptr (SomnoRecording) recording = open_real_night ();
  g_autoptr (SomnoScoring) scoring = somno_scoring_new (SOMNO_AUTHOR_MODEL, "Model");

  if (recording == NULL)
    return;

  g_assert_true (somno_model_propose (model, recording, scoring, NULL, NULL, NULL));
  g_assert_cmpuint (scoring->epochs->len, ==, strlen (released));
  for (guint i = 0; i < scoring->epochs->len; i++)
    g_assert_cmpint (somno_scoring_get_stage (scoring, i), ==, released[i] - '0');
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
  g_autoptr (SomnoScoring) beside_noise = stage_signals (signals, 2, NULL);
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

/* The three leads hold the same signal, so any two of them give the same stages. */
static void
test_loose_electrode_changes_nothing (void)
{
  g_autoptr (SomnoRecording) recording = open_demo (60);
  g_autoptr (GPtrArray) warnings = somno_warnings_new ();
  SomnoTestSignal signals[] = { somno_test_copy_eeg (recording, "F4-M1", 200, 0, 60),
                                somno_test_copy_eeg (recording, "C4-M1", 200, 0, 60),
                                somno_test_copy_eeg (recording, "C3-M2", 200, 0, 60) };
  g_autoptr (SomnoScoring) sound = stage_signals (signals, 3, NULL);
  g_autoptr (SomnoScoring) loose = NULL;

  somno_test_signal_add_sine (&signals[0], 15 * 30, 60 * 30, 1.3, 400);
  loose = stage_signals (signals, 3, warnings);

  g_assert_cmpfloat (share_alike (loose, sound, 0), ==, 1);
  assert_warned (warnings, "from “F4-M1” (25% of the epochs), “C4-M1” and “C3-M2”");
  for (guint i = 0; i < G_N_ELEMENTS (signals); i++)
    somno_test_signal_clear (&signals[i]);
}

static void
test_calibration_gets_no_stage (void)
{
  g_autoptr (SomnoRecording) recording = open_demo (20);
  g_auto (SomnoTestSignal) eeg = somno_test_copy_eeg (recording, "C4-M1", 200, 0, 20);
  g_autoptr (SomnoScoring) proposed = NULL;

  for (guint i = 0; i < 5 * 30 * 200; i++)
    eeg.values[i] = 0.02f * eeg.values[i] + (i % 200 < 100 ? 50 : -50);
  proposed = stage_signals (&eeg, 1, NULL);

  for (guint i = 0; i < 20; i++)
    g_assert_cmpint (somno_scoring_get_stage (proposed, i) == SOMNO_STAGE_UNSCORED, ==, i < 5);
}

/* One lead shows the wake of the night's start throughout, and has no fault that could be found. */
static void
test_lead_that_disagrees_is_outvoted_and_reviewed (void)
{
  g_autoptr (SomnoRecording) demo = open_demo (60);
  g_autoptr (SomnoScoring) truth = somno_test_read_beside (demo);
  g_autoptr (SomnoModel) model = somno_test_load_stager ();
  SomnoTestSignal signals[] = { somno_test_copy_eeg (demo, "F4-M1", 200, 0, 60),
                                somno_test_copy_eeg (demo, "C4-M1", 200, 0, 60),
                                somno_test_copy_eeg (demo, "C3-M2", 200, 0, 60) };
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (SomnoScoring) proposed = NULL;
  g_autoptr (SomnoNight) night = NULL;
  g_autoptr (SomnoExplainer) explainer = NULL;
  g_autofree SomnoReviewReasons *doubts = NULL;
  guint epoch = 0;

  for (guint i = 30 * 200; i < 60 * 30 * 200; i++)
    signals[0].values[i] = signals[0].values[i % (30 * 200)];
  recording = somno_test_signals_record (signals, 3);
  proposed = somno_test_stage (recording, NULL);
  night = somno_night_new (recording, SOMNO_TASK_STAGES, NULL);
  explainer = somno_explainer_new (model, night, NULL);
  doubts = somno_doubts_find (proposed, NULL, NULL, explainer);

  while (somno_scoring_get_stage (truth, epoch) != SOMNO_STAGE_N2)
    epoch++;
  g_assert_cmpint (somno_scoring_get_stage (proposed, epoch + 3), ==, SOMNO_STAGE_N2);
  g_assert_true (doubts[epoch + 3] & SOMNO_REVIEW_CHANNELS_DISAGREE);
  g_assert_false (doubts[0] & SOMNO_REVIEW_CHANNELS_DISAGREE);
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
  g_test_add_func ("/context/half-hours-agree-with-the-expert",
                   test_half_hours_agree_with_the_expert);
  g_test_add_func ("/context/wake-alone-is-called-wake", test_wake_alone_is_called_wake);
  g_test_add_func ("/context/model-of-format-1-gives-the-same-stages",
                   test_model_of_format_1_gives_the_same_stages);
  g_test_add_func ("/context/table-keeps-the-bands-of-three-channels",
                   test_table_keeps_the_bands_of_three_channels);
  g_test_add_func ("/context/loose-electrode-changes-nothing",
                   test_loose_electrode_changes_nothing);
  g_test_add_func ("/context/calibration-gets-no-stage", test_calibration_gets_no_stage);
  g_test_add_func ("/context/lead-that-disagrees-is-outvoted-and-reviewed",
                   test_lead_that_disagrees_is_outvoted_and_reviewed);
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
