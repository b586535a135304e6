/* Curves, six classes, the search and repeated runs, on tables whose answers are known. */

#include <glib/gstdio.h>

#include "core/exchange/somno-exchange.h"
#include "core/model/somno-feature-table.h"
#include "core/training/somno-evaluation-curves.h"
#include "tests/support/somno-test-tables.h"
#include "tests/support/somno-test.h"

#define N_EPOCHS 240

static double
number_in (JsonNode *node, const char *key)
{
  return json_object_get_double_member (json_node_get_object (node), key);
}

static JsonNode *
record_in (JsonNode *node, const char *key, guint index)
{
  return json_array_get_element (json_object_get_array_member (json_node_get_object (node), key),
                                 index);
}

static void
test_roc_follows_the_ranks (void)
{
  const gint8 labels[] = { 1, 0, 1, 0 };
  SomnoRoc ranked = somno_roc_make ((const float[]){ 0.9f, 0.8f, 0.7f, 0.6f }, labels, 4);
  SomnoRoc tied = somno_roc_make ((const float[]){ 1, 1, 1, 1 }, labels, 4);
  SomnoRoc one_sided = somno_roc_make ((const float[]){ 1 }, labels, 1);

  g_assert_cmpfloat (ranked.auc, ==, 0.75);
  g_assert_cmpfloat (ranked.sensitivity[0], ==, 0.5);
  g_assert_cmpfloat (ranked.sensitivity[49], ==, 0.5);
  g_assert_cmpfloat (ranked.sensitivity[50], ==, 1);
  g_assert_cmpfloat_with_epsilon (tied.sensitivity[30], 0.3, 1e-9);
  g_assert_true (isnan (one_sided.auc) && isnan (one_sided.sensitivity[0]));
}

/* The model learns from group A. In B the EEG runs the other way, but W still has its EMG. */
static void
test_spread_shows_who_is_staged_badly (void)
{
  g_autofree char *folder = somno_test_write_tables (-1);
  g_autofree char *first = g_build_filename (folder, "A0.safetensors", NULL);
  g_autofree char *model = somno_test_scratch_path ("model.safetensors");
  g_autofree char *chart = somno_test_scratch_path ("curves.png");
  g_autoptr (JsonNode) trained =
      somno_test_cli_json ("train", first, "--method", "bayes", "--out", model, NULL);
  g_autoptr (JsonNode) result =
      somno_test_cli_json ("evaluate", folder, "--model", model, "--chart", chart, NULL);
  JsonNode *accuracy = record_in (result, "subject_spread", 0);

  g_assert_cmpfloat (number_in (accuracy, "subjects"), ==, 6);
  g_assert_cmpfloat (number_in (accuracy, "q1"), <, 0.5);
  g_assert_cmpfloat (number_in (accuracy, "q3"), >, 0.99);
  g_assert_cmpfloat_with_epsilon (number_in (accuracy, "mean"), number_in (result, "accuracy"),
                                  1e-3);
  g_assert_cmpfloat (number_in (record_in (result, "nights", 1), "auc"), >, 0.99);
  g_assert_cmpfloat (number_in (record_in (result, "nights", 4), "auc"), <, 0.8);
  g_assert_true (g_file_test (chart, G_FILE_TEST_IS_REGULAR));
}

static void
test_stage_4_is_known_by_name_and_code (void)
{
  const struct
  {
    const char *text, *codes;
  } files[] = {
    { "W\nS2\nS3\nS4\n", NULL },
    { "Sleep stage W\nSleep stage 2\nSleep stage 3\nSleep stage 4\n", NULL },
    { "0\n2\n3\n4\n", "nsrr" },
    { "0\n3\n4\n5\n", "ucddb" },
    { "5\n2\n1\n0\n", "5=W,2=S2,1=S3,0=S4" },
  };
  g_autofree char *path = somno_test_scratch_path ("stages.txt");

  for (guint i = 0; i < G_N_ELEMENTS (files); i++)
    {
      g_autoptr (SomnoScoring) scoring = NULL;
      g_autoptr (GError) error = NULL;

      g_assert_true (g_file_set_contents (path, files[i].text, -1, NULL));
      scoring =
          somno_scoring_read (path, &(SomnoReadOptions){ .codes = files[i].codes }, NULL, &error);
      g_assert_no_error (error);
      g_assert_cmpint (somno_scoring_get_stage (scoring, 3), ==, SOMNO_STAGE_N3);
      for (guint epoch = 0; epoch < 4; epoch++)
        g_assert_cmpint (somno_scoring_get_epoch (scoring, epoch)->is_stage_4, ==, epoch == 3);
    }
}

/* Runs of ten epochs go through the six classes, and the one feature is the class. */
static void
write_six_classes (const char *folder, const char *name)
{
  static const gint8 stages_of_classes[] = { 0, 1, 2, 3, 3, 4 };
  g_autoptr (SomnoFeatureTable) table =
      somno_feature_table_new ((const char *const[]){ "eeg_mean", NULL }, N_EPOCHS);
  g_autofree char *path = g_strdup_printf ("%s/%s.safetensors", folder, name);
  gint8 stages[N_EPOCHS], flags[N_EPOCHS];
  g_autoptr (GBytes) stage_4 = g_bytes_new_static (flags, N_EPOCHS);
  SomnoNight night = {
    .subject = (char *) name, .n_steps = N_EPOCHS, .labels = stages, .stage_4 = stage_4
  };

  for (guint epoch = 0; epoch < N_EPOCHS; epoch++)
    {
      guint klass = epoch / 10 % 6;

      stages[epoch] = stages_of_classes[klass];
      flags[epoch] = klass == 4;
      table->values[epoch] = klass + (epoch + name[0]) % 10 / 100.0;
    }
  g_assert_true (somno_feature_table_save (table, &night, path, NULL));
}

static void
test_six_classes_need_stage_4 (void)
{
  g_autofree char *five = somno_test_write_tables (1);
  g_autofree char *six = somno_test_scratch_path ("six");
  g_auto (SomnoTestRun) refused =
      somno_test_cli ("evaluate", five, "--method", "bayes", "--classes", "6", NULL);

  g_assert_nonnull (strstr (refused.err, "has a stage 4"));
  g_mkdir (six, 0700);
  write_six_classes (six, "a");
  write_six_classes (six, "b");
  for (const char *const *method = (const char *const[]){ "bayes", "layered-forest", NULL };
       *method; method++)
    {
      g_autoptr (JsonNode) result = somno_test_cli_json ("evaluate", six, "--method", *method,
                                                         "--classes", "6", "--folds", "2", NULL);

      g_assert_cmpfloat (number_in (result, "accuracy"), >, 0.95);
      for (guint klass = 0; klass < 6; klass++)
        g_assert_cmpfloat (number_in (record_in (result, "classes", klass), "epochs"), ==, 80);
    }
}

static void
test_search_tests_only_its_choice (void)
{
  g_autofree char *folder = somno_test_write_tables (1);
  g_autoptr (JsonNode) result = somno_test_cli_json ("evaluate", folder, "--study", "search",
                                                     "--method", "bayes", "--folds", "2", NULL);
  guint n_cells = json_array_get_length (
      json_object_get_array_member (json_node_get_object (result), "results"));
  guint n_chosen = 0;

  /* As given, four numbers of lags, and the choice. Each fold validates on one of its three. */
  g_assert_cmpuint (n_cells, ==, 6 * 2);
  for (guint i = 0; i < n_cells - 2; i++)
    {
      JsonNode *cell = record_in (result, "results", i);

      g_assert_cmpfloat (number_in (cell, "epochs"), ==,
                         i % 2 == 0 ? 2 * SOMNO_TEST_TABLE_EPOCHS : 0);
      n_chosen +=
          json_object_get_int_member_with_default (json_node_get_object (cell), "chosen", 0);
    }
  g_assert_cmpuint (n_chosen, ==, 2);
  g_assert_cmpfloat (number_in (record_in (result, "results", n_cells - 1), "epochs"), ==,
                     6 * SOMNO_TEST_TABLE_EPOCHS);
  g_assert_cmpfloat (number_in (record_in (result, "results", n_cells - 1), "accuracy"), >, 0.99);
}

/* The sample deviation of two values is their distance over the root of 2. */
static void
test_runs_give_mean_and_deviation (void)
{
  g_autofree char *folder = somno_test_write_tables (-1);
  g_autoptr (JsonNode) both =
      somno_test_cli_json ("evaluate", folder, "--study", "repeats", "--method", "knn",
                           "--examples", "50", "--folds", "2", "--runs", "2", NULL);
  double accuracies[2];

  for (guint i = 0; i < 2; i++)
    {
      g_autoptr (JsonNode) one =
          somno_test_cli_json ("evaluate", folder, "--method", "knn", "--examples", "50", "--folds",
                               "2", "--validation", "0", "--seed", i == 0 ? "1" : "2", NULL);

      accuracies[i] = number_in (one, "accuracy");
    }

  g_assert_cmpfloat (accuracies[0], !=, accuracies[1]);
  g_assert_cmpfloat_with_epsilon (number_in (record_in (both, "results", 0), "accuracy"),
                                  (accuracies[0] + accuracies[1]) / 2, 1e-3);
  g_assert_cmpfloat_with_epsilon (number_in (record_in (both, "results", 0), "deviation"),
                                  fabs (accuracies[0] - accuracies[1]) / G_SQRT2, 1e-3);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);

  g_test_add_func ("/experiments/roc-follows-the-ranks", test_roc_follows_the_ranks);
  g_test_add_func ("/experiments/spread-shows-who-is-staged-badly",
                   test_spread_shows_who_is_staged_badly);
  g_test_add_func ("/experiments/stage-4-is-known-by-name-and-code",
                   test_stage_4_is_known_by_name_and_code);
  g_test_add_func ("/experiments/six-classes-need-stage-4", test_six_classes_need_stage_4);
  g_test_add_func ("/experiments/search-tests-only-its-choice", test_search_tests_only_its_choice);
  g_test_add_func ("/experiments/runs-give-mean-and-deviation", test_runs_give_mean_and_deviation);

  return g_test_run ();
}
