#include <glib/gstdio.h>

#include "core/base/somno-output.h"
#include "core/model/context/somno-context-leads.h"
#include "core/training/somno-cross-validation.h"
#include "core/training/somno-dataset-files.h"
#include "tests/support/somno-test-staging.h"
#include "tests/support/somno-test.h"

#define N_EPOCHS 120

static SomnoStage
stage_at (guint epoch)
{
  return epoch / 12 % SOMNO_N_STAGES;
}

/* A table in which each stage has a band of its own that is twenty times stronger. */
static void
write_table (const char *name, const char *subject)
{
  g_autofree char *path = somno_test_scratch_path (name);
  g_autoptr (SomnoFeatureTable) table =
      somno_feature_table_new (somno_epoch_feature_names, N_EPOCHS);
  g_autoptr (GRand) rand = g_rand_new_with_seed (g_str_hash (name));
  gint8 stages[N_EPOCHS];
  SomnoNight night = { .subject = (char *) subject, .n_steps = N_EPOCHS, .labels = stages };

  for (guint epoch = 0; epoch < N_EPOCHS; epoch++)
    {
      float *row = somno_feature_table_get_row (table, epoch);

      stages[epoch] = stage_at (epoch);
      for (guint i = 0; i < SOMNO_N_FEATURES; i++)
        row[i] = g_rand_double_range (rand, 3, 5);
      row[SOMNO_FEATURE_POWER + stages[epoch]] *= 20;
    }

  g_assert_true (somno_feature_table_save (table, &night, path, NULL));
}

static SomnoDataset *
read_scratch_folder (void)
{
  g_autofree char *folder = somno_test_scratch_path ("");
  SomnoDataset *dataset = somno_dataset_new (SOMNO_TASK_STAGES);
  g_autoptr (GError) error = NULL;

  somno_dataset_add_path (dataset, folder, NULL, NULL, &error);
  g_assert_no_error (error);

  return dataset;
}

/* Two nights of each subject. */
static SomnoDataset *
dataset_new (guint n_subjects)
{
  for (guint i = 0; i < 2 * n_subjects; i++)
    {
      g_autofree char *name = g_strdup_printf ("night%u.safetensors", i);
      g_autofree char *subject = g_strdup_printf ("subject%u", i % n_subjects);

      write_table (name, subject);
    }

  return read_scratch_folder ();
}

static SomnoRecipe *
quick_recipe_new (const char *rounds)
{
  SomnoRecipe *recipe = somno_recipe_new (somno_method_find ("context", NULL));

  g_assert_true (somno_settings_set (recipe->settings, "members", "1", NULL));
  g_assert_true (somno_settings_set (recipe->settings, "width", "0.34", NULL));
  g_assert_true (somno_settings_set (recipe->settings, "learning-rate", "0.02", NULL));
  g_assert_true (somno_settings_set (recipe->settings, "rounds", rounds, NULL));

  return recipe;
}

static SomnoModel *
train (const SomnoRecipe *recipe, const SomnoDataset *dataset)
{
  g_autoptr (GError) error = NULL;
  SomnoModel *model = somno_recipe_train (recipe, dataset, NULL, NULL, &error);

  g_assert_no_error (error);
  return model;
}

static void
test_folds_never_share_a_subject (void)
{
  g_autoptr (SomnoDataset) dataset = dataset_new (7);
  g_autoptr (GHashTable) tested = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);

  for (guint fold = 0; fold < 3; fold++)
    {
      g_autoptr (SomnoDataset) rest = NULL;
      g_autoptr (SomnoDataset) held_out = NULL;

      somno_dataset_split (dataset, SOMNO_SPLIT_BY_SUBJECT, fold, 3, 5, &rest, &held_out);
      g_assert_cmpuint (somno_dataset_count_subjects (held_out), ==, fold == 0 ? 3 : 2);
      g_assert_cmpuint (somno_dataset_count_subjects (rest), ==, fold == 0 ? 4 : 5);
      for (guint i = 0; i < held_out->nights->len; i++)
        g_assert_true (
            g_hash_table_add (tested, g_strdup (somno_dataset_get_night (held_out, i)->name)));
    }

  g_assert_cmpuint (g_hash_table_size (tested), ==, 14);
}

static void
test_folds_within_subjects_never_share_a_label (void)
{
  g_autoptr (SomnoDataset) dataset = dataset_new (1);
  g_autoptr (SomnoDataset) rest = NULL;
  g_autoptr (SomnoDataset) held_out = NULL;

  somno_dataset_split (dataset, SOMNO_SPLIT_WITHIN_SUBJECTS, 1, 3, 5, &rest, &held_out);
  for (guint epoch = 0; epoch < N_EPOCHS; epoch++)
    g_assert_cmpint (somno_dataset_get_night (rest, 0)->labels[epoch] < 0, !=,
                     somno_dataset_get_night (held_out, 0)->labels[epoch] < 0);
}

static void
test_subjects_come_from_names_and_a_list (void)
{
  const char *list = "night;subject\r\nSC4012E0-PSG ; SC400\r\n";
  g_autofree char *path = somno_test_scratch_path ("subjects.csv");
  g_autoptr (SomnoDataset) dataset = NULL;

  write_table ("SC4001E0-PSG.safetensors", NULL);
  write_table ("SC4002E0-PSG.safetensors", NULL);
  write_table ("SC4012E0-PSG.safetensors", NULL);
  write_table ("sub-07_ses-1_eeg.safetensors", NULL);
  write_table ("sub-07_ses-2_eeg.safetensors", NULL);
  g_assert_true (somno_output_save (path, list, strlen (list), NULL));

  dataset = read_scratch_folder ();
  g_assert_cmpuint (dataset->nights->len, ==, 5);
  g_assert_cmpuint (somno_dataset_count_subjects (dataset), ==, 2);
}

/* As a spreadsheet saves “Unicode text”; and then with the suffixes left on the names. */
static void
test_list_of_subjects_is_never_passed_over (void)
{
  const char *list = "\xef\xbb\xbf"
                     "a\t\"Patient 1, left\"\r\nb\t\"Patient 1, left\"\r\n";
  g_autofree char *path = somno_test_scratch_path ("subjects.csv");
  g_autofree char *folder = g_path_get_dirname (path);
  g_autoptr (SomnoDataset) dataset = NULL;
  g_autoptr (GError) error = NULL;
  gsize size;
  g_autofree char *wide = g_convert (list, -1, "UTF-16LE", "UTF-8", NULL, &size, NULL);

  write_table ("a.safetensors", NULL);
  write_table ("b.safetensors", NULL);
  g_assert_true (somno_output_save (path, wide, size, NULL));
  dataset = read_scratch_folder ();
  g_assert_cmpuint (somno_dataset_count_subjects (dataset), ==, 1);
  g_assert_cmpstr (somno_dataset_get_night (dataset, 1)->subject, ==, "Patient 1, left");

  g_assert_true (somno_output_save (path, "a.edf,1\n", 8, NULL));
  g_assert_false (somno_dataset_add_path (dataset, folder, NULL, NULL, &error));
  g_assert_nonnull (strstr (error->message, "subjects.csv"));
}

static void
test_bad_table_is_left_out_with_a_warning (void)
{
  g_autofree char *path = somno_test_scratch_path ("broken.safetensors");
  g_autoptr (SomnoDataset) dataset = NULL;

  g_assert_true (somno_output_save (path, "nonsense", 8, NULL));
  dataset = dataset_new (1);
  g_assert_cmpuint (dataset->nights->len, ==, 2);
  g_assert_cmpuint (dataset->warnings->len, ==, 1);
  g_assert_nonnull (strstr (dataset->warnings->pdata[0], "broken.safetensors"));
}

static void
test_distant_wake_is_trimmed (void)
{
  g_autoptr (SomnoDataset) dataset = dataset_new (1);

  /* Each night begins with 12 epochs of wake, and ends asleep. */
  somno_dataset_trim_wake (dataset, 2 * SOMNO_MINUTE);
  g_assert_cmpuint (somno_night_count_labels (somno_dataset_get_night (dataset, 0)), ==,
                    N_EPOCHS - 8);
}

static void
test_trained_model_survives_its_file (void)
{
  g_autoptr (SomnoDataset) dataset = dataset_new (3);
  g_autoptr (SomnoRecipe) recipe = quick_recipe_new ("4");
  g_autofree char *path = somno_test_scratch_path ("lab.model");
  g_autoptr (SomnoModel) model = NULL;
  g_autoptr (SomnoModel) loaded = NULL;
  g_autoptr (SomnoPrediction) before = NULL;
  g_autoptr (SomnoPrediction) after = NULL;
  const SomnoModelInfo *info;

  recipe->credit = "Made-up nights";
  model = train (recipe, dataset);
  g_assert_true (somno_model_save (model, path, NULL));
  loaded = somno_model_open (path, NULL);

  info = somno_model_get_info (loaded);
  g_assert_cmpstr (info->data, ==, "Made-up nights");
  g_assert_cmpuint (info->n_subjects, ==, 2);
  g_assert_cmpuint (info->performance.n_subjects, ==, 1);
  g_assert_cmpuint (info->performance.n_steps, ==, 2 * N_EPOCHS);
  g_assert_cmpfloat (info->performance.accuracy, >, 0.9);

  before = somno_model_predict (model, somno_dataset_get_night (dataset, 0), NULL, NULL);
  after = somno_model_predict (loaded, somno_dataset_get_night (dataset, 0), NULL, NULL);
  g_assert_cmpmem (before->probability, N_EPOCHS * 5 * sizeof (float), after->probability,
                   N_EPOCHS * 5 * sizeof (float));
}

static void
test_seed_decides_the_model (void)
{
  g_autoptr (SomnoDataset) dataset = dataset_new (1);
  g_autoptr (SomnoRecipe) recipe = quick_recipe_new ("1");
  g_autoptr (SomnoModel) first = train (recipe, dataset);
  g_autoptr (SomnoModel) again = train (recipe, dataset);
  g_autoptr (SomnoModel) other = NULL;

  recipe->seed++;
  other = train (recipe, dataset);
  g_assert_cmpstr (somno_model_get_info (first)->version, ==,
                   somno_model_get_info (again)->version);
  g_assert_cmpstr (somno_model_get_info (first)->version, !=,
                   somno_model_get_info (other)->version);
}

static double
accuracy_of (SomnoModel *model, const SomnoDataset *dataset)
{
  g_autoptr (SomnoEvaluation) evaluation = somno_evaluate_model (model, dataset, NULL, NULL);

  return somno_evaluation_get_performance (evaluation).accuracy;
}

static void
test_shipped_model_can_be_fine_tuned (void)
{
  g_autoptr (SomnoDataset) dataset = dataset_new (1);
  g_autoptr (SomnoModel) shipped = somno_test_load_stager ();
  g_autoptr (SomnoRecipe) recipe = somno_recipe_new_from_model (shipped, NULL);
  g_autoptr (SomnoModel) tuned = NULL;

  somno_settings_set (recipe->settings, "members", "1", NULL);
  somno_settings_set (recipe->settings, "rounds", "2", NULL);
  somno_settings_set (recipe->settings, "learning-rate", "0.005", NULL);
  tuned = train (recipe, dataset);

  g_assert_cmpfloat (accuracy_of (tuned, dataset), >, accuracy_of (shipped, dataset) + 0.3);
  g_assert_cmpstr (somno_model_get_info (tuned)->parent, ==, somno_model_get_info (shipped)->label);
  g_assert_nonnull (strstr (somno_model_get_info (tuned)->data, "Sleep-EDF"));
}

static void
test_model_of_format_1_can_be_fine_tuned (void)
{
  g_autofree char *path = somno_test_source_path ("tests/model/context-format-1.safetensors");
  g_autoptr (SomnoDataset) dataset = dataset_new (1);
  g_autoptr (SomnoModel) released = somno_model_load (path, NULL);
  g_autoptr (SomnoRecipe) recipe = somno_recipe_new_from_model (released, NULL);
  g_autoptr (SomnoModel) tuned = NULL;

  somno_settings_set (recipe->settings, "members", "1", NULL);
  somno_settings_set (recipe->settings, "rounds", "2", NULL);
  somno_settings_set (recipe->settings, "learning-rate", "0.005", NULL);
  tuned = train (recipe, dataset);

  g_assert_cmpfloat (accuracy_of (tuned, dataset), >, accuracy_of (released, dataset) + 0.3);
}

static void
test_three_classes_propose_n2_with_a_warning (void)
{
  g_autoptr (SomnoDataset) dataset = dataset_new (1);
  g_autoptr (SomnoRecipe) recipe = quick_recipe_new ("1");
  g_autofree char *path = somno_test_write_demo ("demo.edf", 1, 10);
  g_autoptr (SomnoRecording) recording = somno_test_open_recording (path);
  g_autoptr (SomnoScoring) scoring = somno_scoring_new (SOMNO_AUTHOR_MODEL, "Model");
  g_autoptr (GPtrArray) warnings = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (SomnoModel) model = NULL;
  const float *probability;

  recipe->n_classes = 3;
  model = train (recipe, dataset);
  g_assert_true (somno_model_propose (model, recording, scoring, warnings, NULL, NULL));

  probability = somno_scoring_get_epoch (scoring, 4)->probability;
  g_assert_cmpfloat_with_epsilon (probability[SOMNO_STAGE_W] + probability[SOMNO_STAGE_N2]
                                      + probability[SOMNO_STAGE_R],
                                  1, 1e-5);
  g_assert_nonnull (strstr (warnings->pdata[warnings->len - 1], "NREM"));
}

static void
test_cancelling_stops_training (void)
{
  g_autoptr (SomnoDataset) dataset = dataset_new (1);
  g_autoptr (SomnoRecipe) recipe = quick_recipe_new ("1000");
  g_autoptr (GCancellable) cancellable = g_cancellable_new ();
  g_autoptr (GError) error = NULL;

  g_cancellable_cancel (cancellable);
  g_assert_null (
      somno_recipe_train (recipe, dataset, NULL, &(SomnoProgress){ cancellable }, &error));
  g_assert_error (error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

static void
test_damaged_model_is_refused_with_the_cause (void)
{
  static const char *const faults[][3] = {
    { "kind", "stage-features", "not a Somnoscore model" },
    { "format_version", "3", "newer version" },
    { "method", "tea-leaves", "no method “tea-leaves”" },
    { "classes", "9", "number of classes" },
    { "setting.members", "1e9", "whole number" },
    { "setting.width", "2", "member1." },
    { "features", "power_delta", "features" },
  };
  g_autoptr (SomnoModel) shipped = somno_test_load_stager ();
  g_autoptr (GBytes) bytes = somno_safetensors_to_bytes (somno_model_get_file (shipped));

  for (guint i = 0; i < G_N_ELEMENTS (faults); i++)
    {
      SomnoSafetensors *file = somno_safetensors_new_from_bytes (bytes, "lab.safetensors", NULL);
      g_autoptr (GError) error = NULL;

      somno_safetensors_set_metadata (file, faults[i][0], faults[i][1]);
      g_assert_null (somno_model_new (file, &error));
      g_assert_nonnull (strstr (error->message, "lab.safetensors"));
      g_assert_nonnull (strstr (error->message, faults[i][2]));
    }
}

/* The stored model was trained on demo nights. It must keep working in every later version. */
static void
test_model_of_format_1_still_works (void)
{
  g_autofree char *model_path = somno_test_source_path ("tests/model/model-format-1.safetensors");
  g_autofree char *path = somno_test_write_demo ("demo.edf", 9, 120);
  g_autoptr (SomnoModel) model = somno_model_load (model_path, NULL);
  g_autoptr (SomnoDataset) dataset = somno_dataset_new (SOMNO_TASK_STAGES);

  g_assert_true (somno_dataset_add_path (dataset, path, NULL, NULL, NULL));
  g_assert_cmpfloat (accuracy_of (model, dataset), >, 0.8);
}

static void
test_shipped_name_is_never_a_stray_file (void)
{
  g_autofree char *path = somno_test_scratch_path (SOMNO_SHIPPED_STAGER);
  g_autofree char *folder = g_path_get_dirname (path);
  g_autofree char *before = g_get_current_dir ();
  g_autoptr (SomnoModel) model = NULL;

  g_assert_true (g_file_set_contents (path, "not a model", -1, NULL));
  g_assert_no_errno (g_chdir (folder));
  model = somno_model_open (SOMNO_SHIPPED_STAGER, NULL);
  g_assert_no_errno (g_chdir (before));

  g_assert_nonnull (model);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);

  g_test_add_func ("/dataset/folds-never-share-a-subject", test_folds_never_share_a_subject);
  g_test_add_func ("/dataset/folds-within-subjects-never-share-a-label",
                   test_folds_within_subjects_never_share_a_label);
  g_test_add_func ("/dataset/subjects-come-from-names-and-a-list",
                   test_subjects_come_from_names_and_a_list);
  g_test_add_func ("/dataset/bad-table-is-left-out-with-a-warning",
                   test_bad_table_is_left_out_with_a_warning);
  g_test_add_func ("/dataset/distant-wake-is-trimmed", test_distant_wake_is_trimmed);
  g_test_add_func ("/model/trained-model-survives-its-file", test_trained_model_survives_its_file);
  g_test_add_func ("/model/seed-decides-the-model", test_seed_decides_the_model);
  g_test_add_func ("/model/shipped-model-can-be-fine-tuned", test_shipped_model_can_be_fine_tuned);
  g_test_add_func ("/model/three-classes-propose-n2-with-a-warning",
                   test_three_classes_propose_n2_with_a_warning);
  g_test_add_func ("/model/cancelling-stops-training", test_cancelling_stops_training);
  g_test_add_func ("/model/damaged-model-is-refused-with-the-cause",
                   test_damaged_model_is_refused_with_the_cause);
  g_test_add_func ("/model/of-format-1-can-be-fine-tuned",
                   test_model_of_format_1_can_be_fine_tuned);
  g_test_add_func ("/model/of-format-1-still-works", test_model_of_format_1_still_works);
  g_test_add_func ("/model/shipped-name-is-never-a-stray-file",
                   test_shipped_name_is_never_a_stray_file);

  g_test_add_func ("/dataset/list-of-subjects-is-never-passed-over",
                   test_list_of_subjects_is_never_passed_over);
  return g_test_run ();
}
