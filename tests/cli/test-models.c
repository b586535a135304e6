/* The commands `methods`, `features`, `train`, `evaluate` and `explain`. */

#include <cairo.h>

#include "tests/support/somno-test-staging.h"
#include "tests/support/somno-test.h"

#define N_EPOCHS 40
#define QUICKLY "--method", "context", "--members", "1", "--width", "0.17", "--rounds", "1"

static double
number_in (JsonObject *object, const char *key)
{
  return json_object_get_double_member (object, key);
}

static JsonObject *
row_in (JsonObject *object, const char *key, guint index)
{
  return json_array_get_object_element (json_object_get_array_member (object, key), index);
}

static void
test_methods_lists_the_shipped_one (void)
{
  g_autoptr (JsonNode) root = somno_test_cli_json ("methods", NULL);
  JsonArray *methods = json_node_get_array (root);
  guint n_found = 0;

  for (guint i = 0; i < json_array_get_length (methods); i++)
    n_found += g_str_equal (
        json_object_get_string_member (json_array_get_object_element (methods, i), "name"),
        "context");

  g_assert_cmpuint (n_found, ==, 1);
}

static void
test_tables_train_a_model_that_recordings_measure (void)
{
  g_autofree char *first = somno_test_write_demo ("nights/a.edf", 1, N_EPOCHS);
  g_autofree char *second = somno_test_write_demo ("nights/b.edf", 2, N_EPOCHS);
  g_autofree char *nights = somno_test_scratch_path ("nights");
  g_autofree char *tables = somno_test_scratch_path ("tables");
  g_autofree char *model = somno_test_scratch_path ("nights/lab.safetensors");
  g_autoptr (JsonNode) written =
      somno_test_cli_json ("features", first, second, "--out", tables, NULL);
  g_autoptr (JsonNode) trained =
      somno_test_cli_json ("train", tables, QUICKLY, "--folds", "2", "--out", model, NULL);
  g_autoptr (JsonNode) measured = somno_test_cli_json ("evaluate", nights, "--model", model, NULL);
  JsonObject *folds =
      json_object_get_object_member (json_node_get_object (trained), "cross_validation");

  g_assert_cmpuint (json_array_get_length (json_node_get_array (written)), ==, 2);
  g_assert_cmpfloat (number_in (folds, "epochs"), ==, 2 * N_EPOCHS);
  g_assert_cmpfloat (number_in (row_in (folds, "nights", 0), "fold"), !=,
                     number_in (row_in (folds, "nights", 1), "fold"));
  g_assert_cmpfloat_with_epsilon (number_in (json_node_get_object (trained), "kappa"),
                                  number_in (folds, "kappa"), 1e-3);
  g_assert_cmpfloat (number_in (row_in (json_node_get_object (measured), "nights", 1), "epochs"),
                     ==, N_EPOCHS);
}

static void
test_train_never_replaces_a_recording (void)
{
  g_autofree char *night = somno_test_write_demo ("a.edf", 1, N_EPOCHS);
  g_auto (SomnoTestRun) run = somno_test_cli ("train", night, QUICKLY, "--out", night, NULL);
  g_autoptr (SomnoRecording) recording = somno_test_open_recording (night);

  g_assert_cmpint (run.status, ==, 1);
  g_assert_cmpint (somno_recording_get_duration (recording), ==, N_EPOCHS * SOMNO_EPOCH);
}

/* Ranks each wrong epoch among all by its confidence, where `evaluate` sorts them. */
static double
accuracy_after_review (const SomnoScoring *proposed, const SomnoScoring *expert, guint pct)
{
  guint n_epochs = proposed->epochs->len;
  double n_wrong = 0;

  for (guint i = 0; i < n_epochs; i++)
    {
      double confidence = somno_epoch_get_confidence (somno_scoring_get_epoch (proposed, i));
      guint rank = 0;

      for (guint j = 0; j < n_epochs; j++)
        rank += somno_epoch_get_confidence (somno_scoring_get_epoch (proposed, j)) < confidence;
      n_wrong += rank >= n_epochs * pct / 100
                 && somno_scoring_get_stage (proposed, i) != somno_scoring_get_stage (expert, i);
    }

  return 1 - n_wrong / n_epochs;
}

static void
test_evaluate_measures_directed_review (void)
{
  g_autofree char *path = somno_test_data_path (SOMNO_TEST_REAL_NIGHT);
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (SomnoScoring) expert = NULL;
  g_autoptr (SomnoScoring) proposed = NULL;
  g_autoptr (JsonNode) root = NULL;

  if (path == NULL)
    return;

  recording = somno_test_open_recording (path);
  expert = somno_test_read_beside (recording);
  proposed = somno_test_stage (recording, NULL);
  root = somno_test_cli_json ("evaluate", path, NULL);

  g_assert_cmpfloat_with_epsilon (number_in (json_node_get_object (root), "accuracy"),
                                  accuracy_after_review (proposed, expert, 0), 1e-5);
  for (guint i = 0; i < 5; i++)
    {
      JsonObject *row = row_in (json_node_get_object (root), "directed_review", i);

      g_assert_cmpfloat_with_epsilon (
          number_in (row, "accuracy"),
          accuracy_after_review (proposed, expert, number_in (row, "reviewed_pct")), 1e-5);
    }
}

static void
test_explain_prints_and_draws (void)
{
  g_autofree char *path = somno_test_write_demo ("demo.edf", 1, N_EPOCHS);
  g_autofree char *png = somno_test_scratch_path ("why.png");
  g_autoptr (JsonNode) root =
      somno_test_cli_json ("explain", path, "--epoch", "20", "--stage", "n1", "--out", png, NULL);
  JsonObject *result = json_node_get_object (root);
  cairo_surface_t *picture = cairo_image_surface_create_from_png (png);

  g_assert_cmpstr (json_object_get_string_member (result, "stage"), ==, "N1");
  g_assert_cmpfloat_with_epsilon (
      number_in (result, "relevance_total") / number_in (result, "score"), 1, 0.01);
  g_assert_cmpfloat_with_epsilon (number_in (result, "own_evidence")
                                      + number_in (result, "context_evidence"),
                                  number_in (result, "score"), 1e-4);
  g_assert_cmpstr (json_object_get_string_member (result, "rival"), ==,
                   json_object_get_string_member (result, "proposed"));
  g_assert_nonnull (json_object_get_array_member (result, "patterns"));
  g_assert_cmpuint (json_object_get_size (json_object_get_object_member (result, "bands")), ==, 5);
  g_assert_cmpint (cairo_image_surface_get_height (picture), >, 600);
  cairo_surface_destroy (picture);
}

static void
assert_refused (SomnoTestRun run, int status, const char *words)
{
  g_assert_cmpint (run.status, ==, status);
  if (strstr (run.err, words) == NULL)
    g_test_fail_printf ("“%s” lacks “%s”", run.err, words);
  somno_test_run_clear (&run);
}

static void
test_mistakes_are_named (void)
{
  g_autofree char *path = somno_test_write_demo ("demo.edf", 1, 4);
  g_autofree char *out = somno_test_scratch_path ("lab.safetensors");

  assert_refused (somno_test_cli ("train", path, "--method", "context", NULL), 2, "--out");
  assert_refused (somno_test_cli ("train", path, "--method", "tea", "--out", out, NULL), 2,
                  "context");
  assert_refused (somno_test_cli ("train", path, QUICKLY, "--classes", "7", "--out", out, NULL), 2,
                  "2 to 6");
  assert_refused (somno_test_cli ("evaluate", path, "--method", "context", "--rounds", "x", NULL),
                  2, "whole number");
  assert_refused (somno_test_cli ("evaluate", path, "--folds", "3", NULL), 2, "--method");
  assert_refused (somno_test_cli ("evaluate", path, QUICKLY, NULL), 1, "from 1 subject");
  assert_refused (somno_test_cli ("evaluate", path, "--model", path, NULL), 1, "demo.edf");
  assert_refused (somno_test_cli ("explain", path, "--epoch", "5", NULL), 1, "its last is 4");
  assert_refused (somno_test_cli ("follow", out, NULL), 1, "lab.safetensors");
  g_assert_false (g_file_test (out, G_FILE_TEST_EXISTS));
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);

  g_test_add_func ("/cli/methods-lists-the-shipped-one", test_methods_lists_the_shipped_one);
  g_test_add_func ("/cli/tables-train-a-model-that-recordings-measure",
                   test_tables_train_a_model_that_recordings_measure);
  g_test_add_func ("/cli/train-never-replaces-a-recording", test_train_never_replaces_a_recording);
  g_test_add_func ("/cli/evaluate-measures-directed-review",
                   test_evaluate_measures_directed_review);
  g_test_add_func ("/cli/explain-prints-and-draws", test_explain_prints_and_draws);
  g_test_add_func ("/cli/model-mistakes-are-named", test_mistakes_are_named);

  return g_test_run ();
}
