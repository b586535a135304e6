#include <glib/gstdio.h>
#include <math.h>

#include "core/library/somno-backup.h"
#include "core/library/somno-lab-models.h"
#include "core/library/somno-lab-training.h"
#include "core/training/somno-recipe-options.h"
#include "tests/support/somno-test-library.h"
#include "tests/support/somno-test-server.h"
#include "tests/support/somno-test-staging.h"
#include "tests/support/somno-test.h"

static char *
add_own_model (SomnoLibrary *library)
{
  g_autofree char *path = somno_test_source_path ("tests/model/model-format-1.safetensors");
  g_autoptr (SomnoModel) model = somno_model_load (path, NULL);
  g_autoptr (GError) error = NULL;
  char *id = somno_library_add_model (library, SOMNO_TEST_ACTOR, model, &error);

  g_assert_no_error (error);
  return id;
}

static void
assert_stager (SomnoLibrary *library, const char *name)
{
  g_autoptr (SomnoModel) model = somno_library_open_stager (library, NULL);

  g_assert_cmpstr (somno_model_get_info (model)->name, ==, name);
}

static void
test_own_model_can_be_chosen_and_removed (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autofree char *id = add_own_model (library);
  g_autofree char *again = add_own_model (library);
  g_autoptr (GPtrArray) entries = NULL;

  g_assert_cmpstr (again, ==, id);
  assert_stager (library, "context");
  g_assert_true (
      somno_library_set_default_model (library, SOMNO_TEST_ACTOR, SOMNO_TASK_STAGES, id, NULL));
  assert_stager (library, "Format 1");

  entries = somno_library_list_models (library, NULL);
  g_assert_cmpstr (((SomnoLabModel *) entries->pdata[0])->id, ==, "context");
  g_assert_false (((SomnoLabModel *) entries->pdata[0])->is_default);
  g_assert_true (((SomnoLabModel *) entries->pdata[1])->is_default);

  g_assert_true (somno_library_remove_model (library, SOMNO_TEST_ACTOR, id, NULL));
  g_assert_false (g_file_test (id, G_FILE_TEST_EXISTS));
  assert_stager (library, "context");
}

static void
assert_last_is_unusable (SomnoLibrary *library, const char *id)
{
  g_autoptr (GPtrArray) entries = somno_library_list_models (library, NULL);
  const SomnoLabModel *last = entries->pdata[entries->len - 1];

  g_assert_null (last->model);
  g_assert_true (last->is_default);
  g_assert_nonnull (strstr (last->problem, id));
}

static void
test_damaged_or_lost_default_is_listed_with_the_cause (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autofree char *id = add_own_model (library);

  g_assert_true (
      somno_library_set_default_model (library, SOMNO_TEST_ACTOR, SOMNO_TASK_STAGES, id, NULL));
  g_assert_true (g_file_set_contents (id, "nonsense", 8, NULL));
  assert_last_is_unusable (library, id);
  g_assert_no_errno (g_remove (id));

  /* A server has the model still, and gives it again. */
  if (!somno_test_is_on_server ())
    assert_last_is_unusable (library, id);
}

static void
test_only_reviewed_studies_teach (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoModel) shipped = somno_test_load_stager ();
  g_autoptr (SomnoRecipe) recipe = somno_recipe_new_from_model (shipped, NULL);
  g_autoptr (SomnoDataset) dataset = NULL;
  g_autoptr (GError) error = NULL;

  somno_test_add_staged_study (library, 1, "A", TRUE);
  somno_test_add_staged_study (library, 2, "B", TRUE);
  somno_test_add_staged_study (library, 3, "A", TRUE);
  somno_test_add_staged_study (library, 4, "C", FALSE);

  dataset = somno_library_collect_nights (library, SOMNO_TASK_STAGES, NULL, NULL);
  g_assert_cmpuint (dataset->nights->len, ==, 3);
  g_assert_cmpuint (somno_dataset_count_subjects (dataset), ==, 2);
  g_assert_null (somno_library_learn (library, recipe, shipped, NULL, &error));
  g_assert_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_TOO_FEW);
}

static void
test_both_nights_of_a_patient_are_held_out (void)
{
  static const char *const codes[] = { "A", "B", "A", "C", "C" };
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoModel) shipped = somno_test_load_stager ();
  g_autoptr (SomnoRecipe) recipe = somno_recipe_new_from_model (shipped, NULL);
  g_autoptr (SomnoTrainingOutcome) trial = NULL;
  g_autoptr (GError) error = NULL;

  for (guint i = 0; i < G_N_ELEMENTS (codes); i++)
    somno_test_add_staged_study (library, i + 1, codes[i], TRUE);
  somno_settings_set (recipe->settings, "members", "1", NULL);
  somno_settings_set (recipe->settings, "rounds", "1", NULL);
  trial = somno_library_learn (library, recipe, shipped, NULL, &error);
  g_assert_no_error (error);

  g_assert_cmpuint (trial->n_held_out_patients, ==, 1);
  g_assert_cmpuint (somno_agreement_get_total (&trial->of_new), ==, 2 * SOMNO_TEST_STUDY_EPOCHS);
  g_assert_cmpuint (somno_agreement_get_total (&trial->of_current), ==,
                    2 * SOMNO_TEST_STUDY_EPOCHS);
  g_assert_cmpuint (somno_model_get_info (trial->model)->n_nights, ==, 3);
  g_assert_cmpfloat_with_epsilon (somno_model_get_info (trial->model)->performance.kappa,
                                  somno_agreement_get_kappa (&trial->of_new), 1e-3);
  assert_stager (library, "context");
}

static void
test_default_comes_back_with_a_backup (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoLibrary) moved = NULL;
  g_autofree char *id = add_own_model (library);
  g_autofree char *backup = somno_test_scratch_path ("backup.db");
  g_autofree char *elsewhere = somno_test_scratch_path ("another-computer/library.db");

  g_assert_true (
      somno_library_set_default_model (library, SOMNO_TEST_ACTOR, SOMNO_TASK_STAGES, id, NULL));
  g_assert_true (somno_library_back_up (library, backup, NULL, NULL));
  g_assert_true (somno_library_remove_model (library, SOMNO_TEST_ACTOR, id, NULL));

  g_assert_true (somno_library_restore (elsewhere, SOMNO_TEST_ACTOR, backup, NULL, NULL));
  moved = somno_library_open (elsewhere, NULL);
  assert_stager (moved, "Format 1");

  g_assert_true (somno_library_restore (NULL, SOMNO_TEST_ACTOR, backup, NULL, NULL));
  assert_stager (library, "Format 1");
}

static void
test_night_without_a_code_joins_its_patient (void)
{
  const SomnoPatient patients[] = { { "Patient A", "A", "1970-01-02" },
                                    { "Patient A", "", "1970-01-02" },
                                    { "Patient A", "", "1980-03-04" } };
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoDataset) dataset = NULL;

  for (guint i = 0; i < G_N_ELEMENTS (patients); i++)
    {
      somno_test_add_staged_study (library, i + 1, "A", TRUE);
      g_assert_true (
          somno_library_set_patient (library, SOMNO_TEST_ACTOR, i + 1, &patients[i], NULL));
    }

  dataset = somno_library_collect_nights (library, SOMNO_TASK_STAGES, NULL, NULL);
  g_assert_cmpuint (somno_dataset_count_subjects (dataset), ==, 2);
}

static void
test_preview_counts_the_nights_that_suit (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoRecipe) recipe = somno_recipe_new (somno_method_find ("fusion-cnn", NULL));
  g_autoptr (SomnoTrainingPreview) preview = NULL;
  g_autoptr (GError) error = NULL;

  for (guint seed = 1; seed <= 3; seed++)
    somno_test_add_staged_study (library, seed, "", TRUE);
  g_assert_true (somno_recipe_options_apply (
      recipe, (const char *[]){ "classes", "3", "rounds", "2", NULL }, NULL));
  preview = somno_library_preview_learning (library, recipe, NULL, &error);
  g_assert_no_error (error);

  g_assert_cmpuint (recipe->n_classes, ==, 3);
  g_assert_cmpuint (preview->n_nights, ==, 3);
  g_assert_cmpuint (preview->n_held_out, ==, 1);
  g_assert_true (
      g_str_has_suffix (preview->defaults, ": learning-rate 0.003, width 0.25, batch-size 16"));
  g_assert_cmpfloat (preview->budget.time_s, >, 0);

  g_assert_true (somno_settings_set (recipe->settings, "channels", "ecg", NULL));
  g_assert_null (somno_library_preview_learning (library, recipe, NULL, &error));
  g_assert_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_TOO_FEW);
}

static void
test_time_left_follows_the_pace (void)
{
  SomnoBudget budget = { .time_s = 600, .n_bytes = 123000000 };
  g_autofree char *before = somno_budget_describe (&budget);
  g_autofree char *halfway = somno_budget_describe_left (&budget, 120, 0.5);

  g_assert_cmpstr (before, ==, "About 10 minutes and 130 MB of memory");
  g_assert_cmpfloat (somno_budget_get_left_s (&budget, 0, 0), ==, 600);
  g_assert_cmpstr (halfway, ==, "About 2 minutes left");
}

/* An ECG with a hypopnea over minutes 1 and 2, and an artifact in minute 4. */
static void
add_breathing_study (SomnoLibrary *library, guint seed)
{
  g_autofree char *path = somno_test_write_demo ("source.edf", seed, SOMNO_TEST_STUDY_EPOCHS);
  g_autoptr (SomnoRecording) demo = somno_test_open_recording (path);
  g_autoptr (SomnoScoring) scoring = somno_test_read_beside (demo);
  g_auto (SomnoTestSignal) ecg =
      somno_test_signal_make ("ECG", "uV", 100, 30 * SOMNO_TEST_STUDY_EPOCHS, 10);
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (SomnoStudy) study = NULL;
  g_autoptr (SomnoStoredScoring) stored = NULL;
  SomnoEvent events[] = {
    somno_event_make (SOMNO_EVENT_HYPOPNEA, (SomnoSpan){ 110 * SOMNO_SECOND, 3 * SOMNO_MINUTE }),
    somno_event_make (SOMNO_EVENT_ARTIFACT, (SomnoSpan){ 250 * SOMNO_SECOND, 260 * SOMNO_SECOND }),
  };

  for (guint beat = 1; beat < ecg.duration_s - 1; beat++)
    somno_test_signal_add_beat (&ecg, beat + 0.1 * sin (0.3 * seed * beat), 1000);
  recording = somno_test_signals_record (&ecg, 1);
  study = somno_library_add_study (library, SOMNO_TEST_ACTOR, recording, NULL, NULL);
  stored = somno_library_load_clinical (library, SOMNO_TEST_ACTOR, study->id, recording, NULL);

  g_array_set_size (scoring->events, 0);
  for (guint i = 0; i < G_N_ELEMENTS (events); i++)
    somno_scoring_add_event (scoring, &events[i]);
  somno_test_library_commit (library, stored, somno_edit_replace (stored->scoring, scoring));
}

static void
test_reviewed_breathing_labels_the_minutes (void)
{
  static const gint8 expected[] = { 0, 1, 1, 0, -1, 0 };
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoModel) current =
      somno_library_open_current_model (library, SOMNO_TASK_APNEA, NULL);
  g_autoptr (SomnoRecipe) recipe = somno_recipe_new_from_model (current, NULL);
  g_autoptr (SomnoTrainingOutcome) outcome = NULL;
  g_autoptr (SomnoDataset) dataset = NULL;
  g_autoptr (GError) error = NULL;

  for (guint seed = 1; seed <= 3; seed++)
    add_breathing_study (library, seed);
  dataset = somno_library_collect_nights (library, SOMNO_TASK_APNEA, NULL, NULL);
  g_assert_cmpuint (dataset->nights->len, ==, 3);
  g_assert_cmpmem (somno_dataset_get_night (dataset, 0)->labels, sizeof expected, expected,
                   sizeof expected);

  somno_settings_set (recipe->settings, "rounds", "1", NULL);
  outcome = somno_library_learn (library, recipe, current, NULL, &error);
  g_assert_no_error (error);
  g_assert_cmpuint (somno_agreement_get_total (&outcome->of_new), ==, 19);
  g_assert_cmpuint (somno_agreement_get_total (&outcome->of_current), ==, 19);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);

  g_test_add_func ("/lab-models/own-model-can-be-chosen-and-removed",
                   test_own_model_can_be_chosen_and_removed);
  g_test_add_func ("/lab-models/damaged-or-lost-default-is-listed-with-the-cause",
                   test_damaged_or_lost_default_is_listed_with_the_cause);
  g_test_add_func ("/lab-models/only-reviewed-studies-teach", test_only_reviewed_studies_teach);
  g_test_add_func ("/lab-models/both-nights-of-a-patient-are-held-out",
                   test_both_nights_of_a_patient_are_held_out);
  if (!somno_test_is_on_server ())
    g_test_add_func ("/lab-models/default-comes-back-with-a-backup",
                     test_default_comes_back_with_a_backup);
  g_test_add_func ("/lab-models/night-without-a-code-joins-its-patient",
                   test_night_without_a_code_joins_its_patient);
  g_test_add_func ("/lab-models/preview-counts-the-nights-that-suit",
                   test_preview_counts_the_nights_that_suit);
  g_test_add_func ("/lab-models/time-left-follows-the-pace", test_time_left_follows_the_pace);
  g_test_add_func ("/lab-models/reviewed-breathing-labels-the-minutes",
                   test_reviewed_breathing_labels_the_minutes);

  return g_test_run ();
}
