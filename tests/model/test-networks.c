/* The published networks: their sizes at full width, and narrow ones on nights of tones. */

#include "core/model/networks/somno-example-pool.h"
#include "core/model/networks/somno-feature-maps.h"
#include "core/model/networks/somno-signal-encoder.h"
#include "core/training/somno-experiment.h"
#include "tests/support/somno-test-edf.h"
#include "tests/support/somno-test-signal.h"
#include "tests/support/somno-test.h"

#define N_EPOCHS 12
#define N_WAKE 8 /* with 10 Hz; then N3, with 1 to 4 Hz */
#define WAKE_HZ 10
#define N3_TOP_HZ 4

static SomnoNetworkModel *
build (const char *name, const char *channels)
{
  const SomnoMethod *method = somno_method_find (name, NULL);
  g_autoptr (SomnoSettings) settings = somno_settings_new (method->settings);
  guint n_classes = method->task == SOMNO_TASK_APNEA ? 2 : 5;
  SomnoNetworkModel *model =
      somno_network_model_new (&(SomnoModelShape){ method, settings, n_classes }, channels, NULL);

  somno_network_model_build (model, somno_network_model_get_last_phase (model), 1);
  return model;
}

static void
test_parameter_counts_are_the_papers (void)
{
  const struct
  {
    const char *name;
    const char *channels;
    double stated;
  } counts[] = {
    { "fusion-cnn-lstm", "a,b,c,d,e,f", 1e4 },
    { "scnet", "eeg", 5e5 },
    { "lsnet", "eeg", 0.21e6 },
    { "mssenet", "eeg", 0.34e6 },
    { "branch-cnn", "eeg", 38569 },
  };

  for (guint i = 0; i < G_N_ELEMENTS (counts); i++)
    {
      g_autoptr (SomnoNetworkModel) model = build (counts[i].name, counts[i].channels);

      g_assert_cmpfloat_with_epsilon (somno_network_count_parameters (model->network),
                                      counts[i].stated, counts[i].stated / 10);
    }
}

static void
test_fusion_cnn_is_small_and_its_older_files_load (void)
{
  const SomnoMethod *method = somno_method_find ("fusion-cnn", NULL);
  g_autoptr (SomnoSettings) settings = somno_settings_new (method->settings);
  g_autoptr (SomnoNetworkModel) model = build ("fusion-cnn", "a,b,c,d,e,f");
  g_autoptr (SomnoSafetensors) file = somno_safetensors_new ();
  g_autoptr (SomnoNetworkModel) loaded = NULL;

  g_test_message ("%zu parameters", (gsize) somno_network_count_parameters (model->network));
  g_assert_cmpuint (somno_network_count_parameters (model->network), <=, 10000);

  model->is_unstrided = TRUE;
  somno_network_model_build (model, 0, 1);
  somno_network_model_save (model, file);
  loaded = method->load (&(SomnoModelShape){ method, settings, 5 }, file, NULL);
  g_assert_cmpuint (somno_network_count_parameters (loaded->network), ==, 80213);
}

static void
test_shapes_are_the_papers (void)
{
  const struct
  {
    const char *name;
    const char *block; /* NULL for the input */
    SomnoShape shape;
  } shapes[] = {
    { "fusion-cnn-lstm", "mixing", { 8, 3750, 1 } },
    { "fusion-cnn-lstm", "integration1", { 8, 234, 8 } },
    { "fusion-cnn-lstm", "integration2", { 8, 14, 8 } },
    { "fusion-cnn-lstm", "lstm", { 1, 1, 16 } },
    { "scnet", "convolution", { 1, 2250, 256 } },
    { "scnet", "scales1", { 1, 1125, 544 } },
    { "scnet", "scales2", { 1, 563, 544 } },
    { "scnet-bilstm", "temporal", { 1, 35, 256 } },
    { "scnet-bilstm", "lstm", { 1, 1, 544 + 128 } },
    { "lsnet", NULL, { 61, 89, 1 } },
    { "mssenet", NULL, { 64, 64, 1 } },
    { "cnn-gru", NULL, { 1, 3000, 6 } },
    { "cnn-gru", "branch1", { 1, 92, 16 } },
    { "cnn-gru", "branch3", { 1, 92, 24 } },
    { "cnn-gru", "decision4", { 1, 1, 4 } },
    { "fused-resnet", NULL, { 128, 128, 3 } },
    { "fused-resnet", "residual4", { 8, 8, 128 } },
  };

  for (guint i = 0; i < G_N_ELEMENTS (shapes); i++)
    {
      g_autoptr (SomnoNetworkModel) model = build (shapes[i].name, "one");
      SomnoShape shape = somno_layer_get_shape (
          shapes[i].block != NULL ? somno_network_find_block (model->network, shapes[i].block)
                                  : somno_network_get_input (model->network, 0));

      g_assert_cmpmem (&shape, sizeof shape, &shapes[i].shape, sizeof shape);
    }
}

/* The label seeds the noise. The EEG is flat from @n_alive epochs on. */
static SomnoNight *
make_night (const char *eeg_label, gboolean with_eog, guint n_alive)
{
  g_auto (SomnoTestSignal) eeg = somno_test_signal_make (eeg_label, "uV", 128, N_EPOCHS * 30, 1);
  g_auto (SomnoTestSignal) eog = somno_test_signal_make ("E1-M2", "uV", 50, N_EPOCHS * 30, 10);
  g_autoptr (SomnoRecording) recording = NULL;
  SomnoNight *night;

  somno_test_signal_add_sine (&eeg, 0, N_WAKE * 30, WAKE_HZ, 50);
  for (guint hz = 1; hz <= N3_TOP_HZ; hz++)
    somno_test_signal_add_sine (&eeg, N_WAKE * 30, N_EPOCHS * 30, hz, 100);
  somno_test_signal_fill (&eeg, n_alive * 30, N_EPOCHS * 30, 7);
  recording = somno_test_signals_record ((SomnoTestSignal[]){ eeg, eog }, with_eog ? 2 : 1);
  night = somno_night_new (recording, SOMNO_TASK_STAGES, NULL);
  for (guint i = 0; i < N_EPOCHS; i++)
    night->labels[i] = i < N_WAKE ? SOMNO_STAGE_W : SOMNO_STAGE_N3;

  return night;
}

static SomnoDataset *
make_dataset (gboolean with_eog)
{
  SomnoDataset *dataset = somno_dataset_new (SOMNO_TASK_STAGES);

  g_ptr_array_add (dataset->nights, make_night ("C4-M1", with_eog, N_EPOCHS));
  return dataset;
}

static void
set (SomnoRecipe *recipe, const char *name, const char *value)
{
  g_assert_true (somno_settings_set (recipe->settings, name, value, NULL));
}

static SomnoRecipe *
make_quick (SomnoRecipe *recipe, const char *rounds)
{
  recipe->validation_share = 0;
  set (recipe, "width", "0.06");
  set (recipe, "rounds", rounds);
  set (recipe, "batch-size", "6");
  set (recipe, "learning-rate", "0.01");
  return recipe;
}

static SomnoRecipe *
make_recipe (const char *name, const char *rounds)
{
  return make_quick (somno_recipe_new (somno_method_find (name, NULL)), rounds);
}

static SomnoModel *
train (const SomnoRecipe *recipe, const SomnoDataset *dataset)
{
  g_autoptr (GError) error = NULL;
  SomnoModel *model = somno_recipe_train (recipe, dataset, NULL, NULL, &error);

  g_assert_no_error (error);
  return model;
}

static double
add_up (const float *values, gsize n)
{
  double sum = 0;

  for (gsize i = 0; i < n; i++)
    sum += values[i];

  return sum;
}

static void
assert_explains (SomnoModel *model, const SomnoNight *night, guint step)
{
  g_autoptr (SomnoExplainer) explainer = somno_explainer_new (model, night, NULL);

  for (guint rule = SOMNO_RELEVANCE_EPSILON; rule <= SOMNO_RELEVANCE_POSITIVE; rule++)
    {
      g_autoptr (SomnoExplanation) why =
          somno_explainer_explain (explainer, step, SOMNO_PROPOSED_CLASS, rule, NULL);
      double own = why->neighbours[step - why->first_neighbour];

      g_assert_cmpfloat_with_epsilon (why->relevance_total, why->score, why->score / 100);
      g_assert_cmpfloat_with_epsilon (add_up (why->neighbours, why->n_neighbours)
                                          + why->relevance_bias,
                                      why->score, why->score / 100);
      /* An image's columns do not end exactly where the epoch does. */
      g_assert_cmpfloat_with_epsilon (add_up (why->trace, why->n_trace), own,
                                      fabs (own) / 5 + 0.02);
    }
}

static void
test_learns_and_explains (gconstpointer name)
{
  g_autoptr (SomnoDataset) dataset = make_dataset (FALSE);
  g_autoptr (SomnoNight) unseen = make_night ("C3-M2", TRUE, N_EPOCHS);
  g_autoptr (SomnoRecipe) recipe = make_recipe (name, "20");
  g_autoptr (SomnoModel) model = NULL;
  g_autoptr (SomnoPrediction) prediction = NULL;
  SomnoLayerOutput output;

  recipe->n_classes = 2;
  if (((const SomnoArchitecture *) recipe->method->data)->phases != NULL)
    {
      set (recipe, "rounds", "10");
      set (recipe, "width", "0.25");
    }
  model = train (recipe, dataset);
  prediction = somno_model_predict (model, unseen, NULL, NULL);
  g_assert_cmpint (prediction->classes[3], ==, 0);
  g_assert_cmpint (prediction->classes[N_EPOCHS - 2], ==, 1);
  assert_explains (model, unseen, 3);

  g_assert_true (somno_model_read_layer (model, unseen, somno_model_list_layers (model)[1], &output,
                                         NULL, NULL));
  g_assert_true (isfinite (add_up (output.values, (gsize) N_EPOCHS * output.n_dims)));
  g_free (output.values);
}

/* Each row is another network, and its relevance still adds up. */
static void
test_study_varies_the_network (gconstpointer name)
{
  const SomnoExperiment *experiment = somno_experiment_find (name, NULL);
  g_autofree char *method = somno_experiment_get_method (experiment);
  g_autoptr (SomnoDataset) dataset = make_dataset (FALSE);
  const SomnoNight *night = somno_dataset_get_night (dataset, 0);
  gsize last_size = 0;

  for (const SomnoVariation *row = experiment->variations; row->changes != NULL; row++)
    {
      g_auto (GStrv) change = g_strsplit (row->changes, "=", 2);
      g_autoptr (SomnoRecipe) recipe = make_recipe (method, "3");
      g_autoptr (SomnoModel) model = NULL;
      g_autoptr (GArray) maps = NULL;
      g_autoptr (SomnoExplainer) explainer = NULL;
      g_autoptr (SomnoExplanation) why = NULL;
      gsize size = 0;

      set (recipe, change[0], change[1]);
      model = train (recipe, dataset);
      explainer = somno_explainer_new (model, night, NULL);
      why = somno_explainer_explain (explainer, 3, SOMNO_PROPOSED_CLASS, SOMNO_RELEVANCE_EPSILON,
                                     NULL);
      g_assert_cmpfloat_with_epsilon (why->relevance_total, why->score, 0.01 + why->score / 100);

      maps = somno_feature_maps_read (model, night, 3, NULL);
      for (guint i = 0; i < maps->len; i++)
        size += somno_shape_size (g_array_index (maps, SomnoFeatureMaps, i).shape);
      g_assert_cmpuint (size, !=, last_size);
      last_size = size;
    }
}

/* Most of the signal is the one tone, so that is where most of its relevance has to lie. */
static void
test_signal_relevance_lies_at_its_frequency (void)
{
  g_autoptr (SomnoDataset) dataset = make_dataset (FALSE);
  g_autoptr (SomnoRecipe) recipe = make_recipe ("fusion-cnn", "5");
  g_autoptr (SomnoModel) model = train (recipe, dataset);
  g_autoptr (SomnoExplainer) explainer =
      somno_explainer_new (model, somno_dataset_get_night (dataset, 0), NULL);
  g_autoptr (SomnoExplanation) why =
      somno_explainer_explain (explainer, 3, SOMNO_PROPOSED_CLASS, SOMNO_RELEVANCE_EPSILON, NULL);
  double own = why->score - why->relevance_bias;

  g_assert_cmpstr (why->channel, ==, "C4-M1");
  g_assert_cmpfloat_with_epsilon (add_up (why->trace, why->n_trace), own, fabs (own) / 100);
  g_assert_cmpfloat (why->bands[SOMNO_BAND_ALPHA] / own, >, 0.5);
}

/* In a night of one steady tone, no cell departs from the night's usual spectrum. */
static void
test_spectrogram_relevance_lies_in_what_changes (void)
{
  g_auto (SomnoTestSignal) eeg = somno_test_signal_make ("C4-M1", "uV", 100, 3600, 0);
  g_autoptr (SomnoDataset) dataset = make_dataset (FALSE);
  g_autoptr (SomnoRecipe) recipe = make_recipe ("mssenet", "3");
  g_autoptr (SomnoModel) model = train (recipe, dataset);
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (SomnoNight) steady = NULL;
  double magnitudes[2] = { 0 };

  somno_test_signal_add_sine (&eeg, 0, 3600, WAKE_HZ, 50);
  recording = somno_test_signals_record (&eeg, 1);
  steady = somno_night_new (recording, SOMNO_TASK_STAGES, NULL);
  for (guint i = 0; i < G_N_ELEMENTS (magnitudes); i++)
    {
      g_autoptr (SomnoExplainer) explainer =
          somno_explainer_new (model, i == 0 ? steady : somno_dataset_get_night (dataset, 0), NULL);
      g_autoptr (SomnoExplanation) why =
          somno_explainer_explain (explainer, 3, SOMNO_STAGE_W, SOMNO_RELEVANCE_EPSILON, NULL);

      magnitudes[i] = fabs (why->neighbours[3 - why->first_neighbour]);
    }

  g_assert_cmpfloat (magnitudes[0], <, magnitudes[1] / 100);
}

static void
test_spectrogram_has_the_tone_in_its_row (void)
{
  g_autoptr (SomnoNetworkModel) model = build ("lsnet", "eeg");
  g_autoptr (SomnoSignalEncoder) encoder = somno_signal_encoder_new (&model->encoding);
  g_autofree float *window = g_new0 (float, model->encoding.window_length);
  float image[61][89];

  /* Bin 20 of 256, from 30 to 60 s. Under a Hamming window of 2 s, with its noise bandwidth of
   * 1.363 bins, a sine of 1 has a density of 0.5 / (1.363 × 0.5 Hz). */
  for (guint i = 3750; i < 7500; i++)
    window[i] = sin (2 * G_PI * 20 * i / 256);
  somno_signal_encoder_encode (encoder, window, (float *) image);
  g_assert_cmpfloat_with_epsilon (image[19][44], log10 (1 / 1.363 / 1e-3) / 6, 1e-3);
  g_assert_cmpfloat (image[19][28], <, -0.5);
  g_assert_cmpfloat (image[40][44], <, 0);
}

static gboolean
have_same_array (SomnoModel *a, SomnoModel *b, const char *name)
{
  const SomnoArray *first = somno_safetensors_lookup (somno_model_get_file (a), name);
  const SomnoArray *second = somno_safetensors_lookup (somno_model_get_file (b), name);

  return first->n_values == second->n_values
         && memcmp (first->data, second->data, first->n_values * sizeof (float)) == 0;
}

static void
test_fine_tunes_onto_other_channels (void)
{
  g_autoptr (SomnoDataset) rich = make_dataset (TRUE);
  g_autoptr (SomnoDataset) poor = make_dataset (FALSE);
  g_autoptr (SomnoRecipe) recipe = make_recipe ("fusion-cnn-lstm", "1");
  g_autoptr (SomnoModel) first = train (recipe, rich);
  g_autoptr (SomnoRecipe) tuning = make_quick (somno_recipe_new_from_model (first, NULL), "1");
  g_autoptr (SomnoModel) tuned = NULL;
  g_autoptr (GError) error = NULL;

  g_assert_cmpstr (somno_model_get_info (first)->inputs, ==, "EEG, EOG");
  g_assert_cmpstr (somno_safetensors_get_metadata (somno_model_get_file (first), "inputs"), ==,
                   somno_model_get_info (first)->shape.method->inputs);
  g_assert_null (somno_model_predict (first, somno_dataset_get_night (poor, 0), NULL, &error));
  g_assert_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_MISSING_INPUT);
  g_assert_nonnull (strstr (error->message, "EOG"));
  g_clear_error (&error);

  set (tuning, "channels", "c4");
  set (tuning, "freeze", "integration");
  tuned = train (tuning, poor);
  g_assert_true (have_same_array (first, tuned, "integration2.conv2.kernel"));
  g_assert_false (have_same_array (first, tuned, "decision.dense1.kernel"));

  set (tuning, "freeze", "branch");
  g_assert_null (somno_recipe_train (tuning, poor, NULL, NULL, &error));
  g_assert_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_BAD_SETTING);
}

static void
cancel_in_third_round (const SomnoRound *round, gpointer cancellable)
{
  if (round->round == 3)
    g_cancellable_cancel (cancellable);
}

static void
test_phases_resume_from_checkpoints (void)
{
  g_autofree char *path = somno_test_scratch_path ("checkpoint");
  g_autoptr (GCancellable) cancellable = g_cancellable_new ();
  g_autoptr (SomnoDataset) dataset = make_dataset (FALSE);
  g_autoptr (SomnoRecipe) recipe = make_recipe ("branch-gru", "2");
  g_autoptr (SomnoModel) straight = train (recipe, dataset);
  g_autoptr (SomnoModel) resumed = NULL;

  set (recipe, "checkpoint", path);
  recipe->round_func = cancel_in_third_round;
  recipe->user_data = cancellable;
  g_assert_null (somno_recipe_train (recipe, dataset, NULL, &(SomnoProgress){ cancellable }, NULL));
  g_assert_true (g_file_test (path, G_FILE_TEST_EXISTS));

  resumed = train (recipe, dataset);
  g_assert_true (have_same_array (straight, resumed, "decision.dense2.kernel"));
  g_assert_false (g_file_test (path, G_FILE_TEST_EXISTS));
}

static void
test_flat_epochs_are_left_unscored (void)
{
  g_autoptr (SomnoDataset) dataset = make_dataset (FALSE);
  g_autoptr (SomnoNight) night = make_night ("C3-M2", FALSE, N_EPOCHS - 3);
  g_autoptr (SomnoRecipe) recipe = make_recipe ("lsnet", "1");
  g_autoptr (SomnoModel) model = train (recipe, dataset);
  g_autoptr (SomnoPrediction) prediction = somno_model_predict (model, night, NULL, NULL);

  for (guint i = 0; i < N_EPOCHS; i++)
    g_assert_cmpint (prediction->classes[i] < 0, ==, i >= N_EPOCHS - 3);
  g_assert_nonnull (strstr (prediction->warnings->pdata[0], "3 epochs"));
}

static void
test_damaged_model_is_refused (void)
{
  g_autoptr (SomnoDataset) dataset = make_dataset (FALSE);
  g_autoptr (SomnoRecipe) recipe = make_recipe ("branch-gru", "1");
  g_autoptr (SomnoModel) model = train (recipe, dataset);
  g_autoptr (GBytes) bytes = somno_safetensors_to_bytes (somno_model_get_file (model));
  const char *const faults[][2] = {
    { "network.channels", NULL },
    { "network.channels", "a,b,c,d,e,f,g" },
    { "setting.width", "1" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (faults); i++)
    {
      SomnoSafetensors *file = somno_safetensors_new_from_bytes (bytes, "odd.safetensors", NULL);
      g_autoptr (GError) error = NULL;

      somno_safetensors_set_metadata (file, faults[i][0], faults[i][1]);
      g_assert_null (somno_model_new (file, &error));
      g_assert_nonnull (strstr (error->message, "odd.safetensors"));
    }
}

/* Eight epochs of W and four of N3: each of these remedies adds four of N3. */
static void
test_remedy_adds_rare_examples (gconstpointer remedy)
{
  g_autoptr (SomnoDataset) dataset = make_dataset (FALSE);
  g_autoptr (SomnoRecipe) recipe = make_recipe ("mssenet", "1");
  g_autoptr (SomnoNetworkModel) model = build ("mssenet", "eeg");
  g_autoptr (SomnoExamplePool) pool = NULL;
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  SomnoTrainingRequest request = { { recipe->method, recipe->settings, 5 }, dataset };
  float original[64 * 64], copy[64 * 64];
  SomnoExamples examples;
  gint8 label;

  set (recipe, "imbalance", remedy);
  set (recipe, "gan-steps", "2");
  pool = somno_example_pool_new (model, &request, NULL, NULL);
  examples = somno_example_pool_get_training (pool);
  g_assert_cmpuint (examples.n_examples, ==, 2 * (gsize) N_WAKE);

  examples.fill (N_WAKE, &(SomnoExample){ { original }, { &label } }, rand, pool, NULL);
  examples.fill (N_EPOCHS, &(SomnoExample){ { copy }, { &label } }, rand, pool, NULL);
  g_assert_cmpint (label, ==, SOMNO_STAGE_N3);
  g_assert_true (isfinite (add_up (copy, G_N_ELEMENTS (copy))));
  g_assert_cmpint (memcmp (original, copy, sizeof copy) == 0, ==,
                   g_str_equal (remedy, "oversample"));
}

/* Three minutes at 60 beats a minute, then three of apnea at 100. */
static SomnoNight *
make_beat_table (void)
{
  g_autofree char *path = somno_test_scratch_path ("beats.safetensors");
  g_autoptr (SomnoSafetensors) table = somno_safetensors_new ();
  double times_s[480];

  for (guint i = 0; i < G_N_ELEMENTS (times_s); i++)
    times_s[i] = i < 180 ? i : 180 + (i - 180) * 0.6;
  somno_safetensors_add (table, "beat_time", SOMNO_ARRAY_F64, 1, (gsize[]){ 480 }, times_s);
  somno_safetensors_add (table, "apnea", SOMNO_ARRAY_I8, 1, (gsize[]){ 6 }, "\0\0\0\1\1\1");
  g_assert_true (somno_safetensors_save (table, path, NULL));
  return somno_night_new_from_table (path, NULL);
}

static void
test_fused_resnet_learns_heart_rates (gconstpointer image)
{
  g_autoptr (SomnoDataset) dataset = somno_dataset_new (SOMNO_TASK_APNEA);
  g_autoptr (SomnoRecipe) recipe = make_recipe ("fused-resnet", "12");
  g_auto (SomnoTestSignal) ecg = somno_test_signal_make ("ECG", "uV", 200, 120, 10);
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (SomnoNight) night = NULL;
  g_autoptr (SomnoModel) model = NULL;
  g_autoptr (SomnoPrediction) drawn = NULL;
  g_autoptr (SomnoPrediction) recorded = NULL;

  g_ptr_array_add (dataset->nights, make_beat_table ());
  recipe->correction = (SomnoCorrection){ 0 };
  set (recipe, "image", image);
  set (recipe, "augment", "no");
  set (recipe, "learning-rate", "0.003");
  model = train (recipe, dataset);
  drawn = somno_model_predict (model, somno_dataset_get_night (dataset, 0), NULL, NULL);
  g_assert_cmpmem (drawn->classes, 6, "\0\0\0\1\1\1", 6);

  for (guint beat = 1; beat < 119; beat++)
    somno_test_signal_add_beat (&ecg, beat, 1000);
  recording = somno_test_signals_record (&ecg, 1);
  night = somno_night_new (recording, SOMNO_TASK_APNEA, NULL);
  recorded = somno_model_predict (model, night, NULL, NULL);
  g_assert_nonnull (strstr (recorded->warnings->pdata[0], "never seen a real ECG"));
  assert_explains (model, night, 1);
}

static void
add_for_each (const char *folder, const char *const *names, GTestDataFunc test)
{
  for (; *names != NULL; names++)
    {
      g_autofree char *path = g_strdup_printf ("/networks/%s/%s", folder, *names);

      g_test_add_data_func (path, *names, test);
    }
}

int
main (int argc, char **argv)
{
  static const char *const stagers[] = {
    "fusion-cnn", "fusion-cnn-lstm", "scnet",      "scnet-bilstm", "lsnet",
    "mssenet",    "branch-cnn",      "branch-gru", "cnn-gru",      NULL,
  };
  static const char *const remedies[] = { "oversample", "noise-signal", "noise-image", "gan",
                                          NULL };
  static const char *const images[] = { "fused", "wigner-ville", NULL };

  somno_test_init (&argc, &argv);

  g_test_add_func ("/networks/parameter-counts-are-the-papers",
                   test_parameter_counts_are_the_papers);
  g_test_add_func ("/networks/shapes-are-the-papers", test_shapes_are_the_papers);
  g_test_add_func ("/networks/spectrogram-has-the-tone-in-its-row",
                   test_spectrogram_has_the_tone_in_its_row);
  g_test_add_func ("/networks/signal-relevance-lies-at-its-frequency",
                   test_signal_relevance_lies_at_its_frequency);
  g_test_add_func ("/networks/spectrogram-relevance-lies-in-what-changes",
                   test_spectrogram_relevance_lies_in_what_changes);
  g_test_add_func ("/networks/fine-tunes-onto-other-channels", test_fine_tunes_onto_other_channels);
  g_test_add_func ("/networks/phases-resume-from-checkpoints", test_phases_resume_from_checkpoints);
  g_test_add_func ("/networks/flat-epochs-are-left-unscored", test_flat_epochs_are_left_unscored);
  g_test_add_func ("/networks/damaged-model-is-refused", test_damaged_model_is_refused);
  g_test_add_func ("/networks/fusion-cnn-is-small-and-its-older-files-load",
                   test_fusion_cnn_is_small_and_its_older_files_load);
  add_for_each ("study-varies-the-network",
                (const char *const[]){ "context", "baselines", "ablation", NULL },
                test_study_varies_the_network);
  add_for_each ("remedy-adds-rare-examples", remedies, test_remedy_adds_rare_examples);
  add_for_each ("learns-and-explains", stagers, test_learns_and_explains);
  add_for_each ("fused-resnet-learns-heart-rates", images, test_fused_resnet_learns_heart_rates);

  return g_test_run ();
}
