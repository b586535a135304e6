#include <glib/gstdio.h>

#include "core/demo/somno-demo.h"
#include "core/model/somno-model.h"
#include "tests/support/somno-test-signal.h"
#include "tests/support/somno-test-tables.h"
#include "tests/support/somno-test.h"

static const char *const METHODS[] = { "forest", "layered-forest", "tree",        "boosted", "svm",
                                       "knn",    "bayes",          "feature-lstm" };

static double
number_in (JsonNode *node, const char *key)
{
  return json_object_get_double_member (json_node_get_object (node), key);
}

static const char *
text_in (JsonNode *node, const char *key)
{
  return json_object_get_string_member (json_node_get_object (node), key);
}

static JsonNode *
record_in (JsonNode *node, const char *key, guint index)
{
  return json_array_get_element (json_object_get_array_member (json_node_get_object (node), key),
                                 index);
}

static void
test_method_learns (gconstpointer method)
{
  g_autofree char *folder = somno_test_write_tables (1);

  for (const char *const *classes = (const char *const[]){ "3", "5", NULL }; *classes; classes++)
    {
      g_autoptr (JsonNode) result = somno_test_cli_json (
          "evaluate", folder, "--method", method, "--folds", "2", "--classes", *classes, NULL);

      g_assert_cmpfloat (number_in (result, "epochs"), ==, 6 * SOMNO_TEST_TABLE_EPOCHS);
      g_assert_cmpfloat (number_in (result, "accuracy"), >, 0.95);
    }
}

static SomnoModel *
train (const char *folder, const char *method, const char *option, const char *value)
{
  g_autofree char *path = somno_test_scratch_path ("model.safetensors");
  g_autoptr (JsonNode) result =
      somno_test_cli_json ("train", folder, "--method", method, "--out", path, option, value, NULL);

  return somno_model_load (path, NULL);
}

static void
test_selection_keeps_the_telling_features (void)
{
  g_autofree char *folder = somno_test_write_tables (1);
  g_autoptr (SomnoModel) model = train (folder, "bayes", "--features", "2");
  g_auto (GStrv) names = g_strsplit (
      somno_safetensors_get_metadata (somno_model_get_file (model), "feature_names"), ",", -1);

  g_assert_cmpuint (g_strv_length (names), ==, 2);
  g_assert_true (g_strv_contains ((const char *const *) names, "eeg_skewness"));
  g_assert_true (g_strv_contains ((const char *const *) names, "emg_mean"));
}

static void
test_evidence_names_the_deciding_feature (gconstpointer method)
{
  g_autofree char *folder = somno_test_write_tables (1);
  g_autofree char *path = g_build_filename (folder, "A0.safetensors", NULL);
  g_autoptr (SomnoModel) model = train (folder, method, "--validation", "0");
  g_autoptr (SomnoNight) night = somno_night_new_from_table (path, NULL);
  g_autoptr (SomnoExplainer) explainer = somno_explainer_new (model, night, NULL);
  g_autoptr (SomnoExplanation) why_not_r =
      somno_explainer_explain (explainer, 2, SOMNO_STAGE_R, SOMNO_RELEVANCE_EPSILON, NULL);
  const SomnoFactor *first = &g_array_index (why_not_r->factors, SomnoFactor, 0);

  g_assert_cmpuint (why_not_r->proposed, ==, SOMNO_STAGE_W);
  g_assert_cmpstr (first->name, ==, "emg_mean");
  g_assert_cmpfloat (first->relevance, <, 0);
  g_assert_true (g_str_has_prefix (why_not_r->sentence, "W rather than R: high EMG mean"));
}

static void
test_signals_study_finds_what_each_adds (void)
{
  g_autofree char *folder = somno_test_write_tables (1);
  g_autofree char *chart = somno_test_scratch_path ("chart.png");
  g_autoptr (JsonNode) result =
      somno_test_cli_json ("evaluate", folder, "--study", "signals", "--method", "tree", "--folds",
                           "2", "--chart", chart, NULL);
  g_autofree char *png = NULL;

  /* Without the EMG half of W and R is wrong; it alone tells only wake from sleep. */
  g_assert_cmpstr (text_in (record_in (result, "results", 3), "signals"), ==, "eeg");
  g_assert_cmpfloat_with_epsilon (number_in (record_in (result, "results", 3), "accuracy"), 0.8,
                                  0.04);
  g_assert_cmpfloat (number_in (record_in (result, "results", 4), "classes"), ==, 2);
  g_assert_cmpfloat (number_in (record_in (result, "results", 4), "accuracy"), >, 0.97);
  g_assert_cmpfloat_with_epsilon (number_in (record_in (result, "results", 7), "accuracy"), 0.4,
                                  0.05);
  g_assert_cmpfloat (number_in (record_in (result, "results", 11), "accuracy"), >, 0.95);

  g_assert_true (g_file_get_contents (chart, &png, NULL, NULL));
  g_assert_true (g_str_has_prefix (png, "\x89PNG"));
}

static void
test_pairs_study_ranks_the_telling_feature_first (void)
{
  g_autofree char *folder = somno_test_write_tables (1);
  g_autofree char *chart = somno_test_scratch_path ("chart.png");
  g_autoptr (JsonNode) result =
      somno_test_cli_json ("evaluate", folder, "--study", "pairs", "--chart", chart, NULL);
  JsonNode *w_and_r = record_in (result, "results", 3 * 4);
  JsonNode *n1_and_n2 = record_in (result, "results", 4 * 4);

  g_assert_cmpstr (text_in (w_and_r, "pair"), ==, "W-R");
  g_assert_cmpstr (text_in (w_and_r, "feature"), ==, "emg_mean");
  g_assert_cmpstr (text_in (n1_and_n2, "pair"), ==, "N1-N2");
  g_assert_cmpstr (text_in (n1_and_n2, "feature"), ==, "eeg_skewness");
}

static void
test_selection_study_needs_only_two_features (void)
{
  g_autofree char *folder = somno_test_write_tables (1);
  g_autofree char *chart = somno_test_scratch_path ("chart.png");
  g_autoptr (JsonNode) result =
      somno_test_cli_json ("evaluate", folder, "--study", "selection", "--method", "bayes",
                           "--folds", "2", "--chart", chart, NULL);

  for (guint i = 0; i < 8; i++)
    {
      g_assert_cmpfloat (number_in (record_in (result, "results", i), "features"), ==,
                         i < 4 ? 2 : 4);
      g_assert_cmpfloat (number_in (record_in (result, "results", i), "accuracy"), >, 0.99);
    }
}

static void
test_groups_study_shows_what_does_not_carry_over (void)
{
  g_autofree char *folder = somno_test_write_tables (-1);
  g_autoptr (JsonNode) result = somno_test_cli_json ("evaluate", folder, "--study", "groups",
                                                     "--method", "bayes", "--folds", "6", NULL);

  for (guint i = 0; i < 4; i++)
    {
      JsonNode *record = record_in (result, "results", i);
      gboolean is_own = g_str_equal (text_in (record, "trained_on"), text_in (record, "tested_on"));

      g_assert_cmpfloat (number_in (record, "epochs"), ==, 3 * SOMNO_TEST_TABLE_EPOCHS);
      g_assert_true (is_own ? number_in (record, "accuracy") > 0.99
                            : number_in (record, "accuracy") < 0.5);
    }
  g_assert_cmpstr (text_in (record_in (result, "results", 4), "trained_on"), ==, "all");
}

/* Of two people who are each other's opposite, a model knows only the one that it has met. */
static void
test_validation_study_shows_the_optimism (void)
{
  g_autofree char *folder = somno_test_scratch_path ("tables");
  g_autoptr (JsonNode) result = NULL;

  g_mkdir (folder, 0700);
  somno_test_write_table (folder, "A", 1);
  somno_test_write_table (folder, "B", -1);
  result = somno_test_cli_json ("evaluate", folder, "--study", "validation", "--method", "tree",
                                "--folds", "2", NULL);

  g_assert_cmpstr (text_in (record_in (result, "results", 0), "split"), ==, "by subject");
  g_assert_cmpfloat (number_in (record_in (result, "results", 0), "accuracy") + 0.2, <,
                     number_in (record_in (result, "results", 1), "accuracy"));
}

static void
test_wrong_calls_are_explained (void)
{
  g_autofree char *folder = somno_test_write_tables (1);
  const char *const calls[][5] = {
    { "--study", "nonsense", "--folds", "2", "the studies are signals, pairs" },
    { "--study", "signals", "--method", "context", "forest" },
    { "--method", "tree", "--runs", "2", "--runs needs --study" },
    { "--method", "tree", "--signals", "eeg,legs", "eeg, eog, emg and ecg" },
    { "--method", "tree", "--signals", "ecg", "ECG" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (calls); i++)
    {
      g_auto (SomnoTestRun) run = somno_test_cli ("evaluate", folder, calls[i][0], calls[i][1],
                                                  calls[i][2], calls[i][3], NULL);

      g_assert_cmpint (run.status, !=, 0);
      g_assert_nonnull (strstr (run.err, calls[i][4]));
    }
}

static char *
write_demo (const char *name, guint32 seed)
{
  char *path = somno_test_scratch_path (name);
  SomnoDemoOptions options = { .seed = seed, .duration = 30 * SOMNO_MINUTE };
  g_autoptr (SomnoScoring) truth = somno_demo_write (path, &options, NULL, NULL);

  g_assert_nonnull (truth);
  return path;
}

static void
test_exported_features_train_a_model_for_recordings (void)
{
  g_autofree char *first = write_demo ("first.edf", 1);
  g_autofree char *second = write_demo ("second.edf", 2);
  g_autofree char *folder = somno_test_scratch_path ("tables");
  g_autofree char *model_path = somno_test_scratch_path ("model.safetensors");
  g_autoptr (JsonNode) tables =
      somno_test_cli_json ("features", first, "--set", "toolbox", "--out", folder, NULL);
  g_autoptr (SomnoModel) model = train (folder, "forest", "--correction", "none");
  g_autoptr (JsonNode) result =
      somno_test_cli_json ("evaluate", second, "--model", model_path, NULL);
  g_autoptr (JsonNode) why =
      somno_test_cli_json ("explain", second, "--epoch", "9", "--model", model_path, NULL);

  /* The toolbox measures the central EEG, so that is what its picture must show. */
  g_assert_cmpstr (json_object_get_string_member (json_node_get_object (why), "channel"), ==,
                   "C4-M1");
  g_assert_cmpfloat (
      number_in (json_array_get_element (json_node_get_array (tables), 0), "features"), ==, 418);
  g_assert_cmpstr (somno_model_get_info (model)->inputs, ==, "EEG + EOG + EMG + ECG");
  g_assert_cmpfloat (number_in (result, "accuracy"), >, 0.7);
}

/* The model learns from tables of the EEG and the EMG, and the recording has only an EEG. */
static void
test_a_missing_signal_is_named (void)
{
  g_autofree char *folder = somno_test_write_tables (1);
  g_autoptr (SomnoModel) model = train (folder, "bayes", "--validation", "0");
  g_auto (SomnoTestSignal) eeg = somno_test_signal_make ("C4-M1", "uV", 100, 60, 20);
  g_autoptr (SomnoRecording) recording = somno_test_signals_record (&eeg, 1);
  g_autoptr (SomnoNight) night = somno_night_new (recording, SOMNO_TASK_STAGES, NULL);
  g_autoptr (GError) error = NULL;

  g_assert_null (somno_model_predict (model, night, NULL, &error));
  g_assert_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_MISSING_INPUT);
  g_assert_true (g_str_has_suffix (error->message, "lacks: EMG"));
}

static void
test_an_interrupted_epoch_is_left_unscored (void)
{
  g_autofree char *folder = somno_test_write_tables (1);
  g_autoptr (SomnoModel) model = train (folder, "forest", "--signals", "eeg");
  g_auto (SomnoTestSignal) eeg = somno_test_signal_make ("C4-M1", "uV", 100, 150, 20);
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (SomnoNight) night = NULL;
  g_autoptr (SomnoPrediction) prediction = NULL;

  somno_test_signal_fill (&eeg, 40, 110, 0);
  recording = somno_test_signals_record (&eeg, 1);
  night = somno_night_new (recording, SOMNO_TASK_STAGES, NULL);
  prediction = somno_model_predict (model, night, NULL, NULL);

  for (guint epoch = 0; epoch < prediction->n_steps; epoch++)
    g_assert_cmpint (prediction->classes[epoch] == SOMNO_NO_CLASS, ==, epoch == 2);
  g_assert_true (g_str_has_prefix (prediction->warnings->pdata[0], "1 epoch was left unscored"));
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);

  for (gsize i = 0; i < G_N_ELEMENTS (METHODS); i++)
    {
      g_autofree char *learns = g_strdup_printf ("/toolbox/%s/learns", METHODS[i]);
      g_autofree char *explains = g_strdup_printf ("/toolbox/%s/names-its-evidence", METHODS[i]);

      g_test_add_data_func (learns, METHODS[i], test_method_learns);
      g_test_add_data_func (explains, METHODS[i], test_evidence_names_the_deciding_feature);
    }

  g_test_add_func ("/toolbox/selection-keeps-the-telling-features",
                   test_selection_keeps_the_telling_features);
  g_test_add_func ("/toolbox/study/signals-finds-what-each-adds",
                   test_signals_study_finds_what_each_adds);
  g_test_add_func ("/toolbox/study/pairs-ranks-the-telling-feature-first",
                   test_pairs_study_ranks_the_telling_feature_first);
  g_test_add_func ("/toolbox/study/selection-needs-only-two-features",
                   test_selection_study_needs_only_two_features);
  g_test_add_func ("/toolbox/study/groups-shows-what-does-not-carry-over",
                   test_groups_study_shows_what_does_not_carry_over);
  g_test_add_func ("/toolbox/study/validation-shows-the-optimism",
                   test_validation_study_shows_the_optimism);
  g_test_add_func ("/toolbox/wrong-calls-are-explained", test_wrong_calls_are_explained);
  g_test_add_func ("/toolbox/exported-features-train-a-model-for-recordings",
                   test_exported_features_train_a_model_for_recordings);
  g_test_add_func ("/toolbox/a-missing-signal-is-named", test_a_missing_signal_is_named);
  g_test_add_func ("/toolbox/an-interrupted-epoch-is-left-unscored",
                   test_an_interrupted_epoch_is_left_unscored);

  return g_test_run ();
}
