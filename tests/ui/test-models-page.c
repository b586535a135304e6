#include "core/library/somno-lab-models.h"
#include "core/measure/somno-measurement.h"
#include "core/training/somno-dataset-files.h"
#include "core/training/somno-recipe.h"
#include "tests/support/somno-test-library.h"
#include "tests/support/somno-test-signal.h"
#include "tests/support/somno-test-staging.h"
#include "tests/ui/somno-window-test.h"
#include "ui/models/somno-epoch-map.h"
#include "ui/models/somno-learn-view.h"
#include "ui/models/somno-learning-curve.h"
#include "ui/models/somno-model-list.h"
#include "ui/models/somno-models-page.h"
#include "ui/models/somno-recipe-row.h"
#include "ui/score/somno-score-page.h"

/* A window on one view of the Models page. */
static SomnoWindow *
show_view (const char *name)
{
  SomnoWindow *window = somno_window_test_new ();

  gtk_widget_activate_action (GTK_WIDGET (window), "win.page", "s", "models");
  SOMNO_WAIT_UNTIL (somno_window_test_shows (window, "comes with Somnoscore"));
  gtk_widget_activate_action (somno_window_test_find (window, SOMNO_TYPE_MODELS_PAGE),
                              "models.show", "s", name);

  return window;
}

static void
assert_stager (SomnoLibrary *library, const char *name)
{
  g_autoptr (SomnoModel) model = somno_library_open_stager (library, NULL);

  g_assert_cmpstr (somno_model_get_info (model)->name, ==, name);
}

static void
test_imported_model_can_be_made_the_default (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autofree char *path = somno_test_source_path ("tests/model/model-format-1.safetensors");
  SomnoWindow *window = show_view ("list");
  GtkWidget *list = somno_window_test_find (window, SOMNO_TYPE_MODEL_LIST);

  g_assert_true (somno_window_test_shows (window, "cross-validated on 88 subjects"));
  somno_model_list_import (SOMNO_MODEL_LIST (list), path);
  SOMNO_WAIT_UNTIL (somno_window_test_shows (window, "Format 1"));
  assert_stager (library, "context");

  gtk_widget_activate_action (list, "list.choose", "u", 1);
  SOMNO_WAIT_UNTIL (somno_window_test_shows (window, "From now on"));
  assert_stager (library, "Format 1");
  somno_window_test_close (window);
}

static void
test_nothing_switches_until_the_user_says_so (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autofree char *path = somno_test_source_path ("tests/model/model-format-1.safetensors");
  g_autoptr (SomnoModel) small = somno_model_load (path, NULL);
  g_autofree char *id = somno_library_add_model (library, SOMNO_TEST_ACTOR, small, NULL);
  SomnoWindow *window;
  GtkWidget *view;

  g_assert_true (
      somno_library_set_default_model (library, SOMNO_TEST_ACTOR, SOMNO_TASK_STAGES, id, NULL));
  for (guint seed = 1; seed <= 3; seed++)
    somno_test_add_staged_study (library, seed, "", TRUE);
  window = show_view ("learn");
  SOMNO_WAIT_UNTIL (somno_window_test_shows (window, "3 reviewed studies"));
  view = somno_window_test_find (window, SOMNO_TYPE_LEARN_VIEW);
  g_assert_true (somno_window_test_shows (window, "2 to learn from, and 1 held out"));
  g_assert_true (somno_window_test_shows (window, "MB of memory"));

  gtk_widget_activate_action (view, "learn.start", NULL);
  g_assert_false (somno_window_test_shows (window, "3 reviewed studies"));
  gtk_widget_activate_action (view, "learn.discard", NULL);
  g_assert_true (somno_window_test_shows (window, "3 reviewed studies"));

  gtk_widget_activate_action (view, "learn.start", NULL);
  SOMNO_WAIT_UNTIL (somno_window_test_shows (window, "Measured on 1 patient"));
  somno_window_test_paint (somno_window_test_find (window, SOMNO_TYPE_LEARNING_CURVE));
  assert_stager (library, "Format 1");

  gtk_widget_activate_action (view, "learn.keep", "b", TRUE);
  SOMNO_WAIT_UNTIL (somno_window_test_shows (window, "Fine-tuned from"));
  assert_stager (library, "Our lab");
  somno_window_test_close (window);
}

static void
test_options_are_those_of_the_method (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  SomnoWindow *window;
  GtkWidget *view, *options;
  AdwComboRow *start;
  guint index = 0;

  for (guint seed = 1; seed <= 3; seed++)
    somno_test_add_staged_study (library, seed, "", TRUE);
  window = show_view ("learn");
  view = somno_window_test_find (window, SOMNO_TYPE_LEARN_VIEW);
  start = somno_window_test_find (view, ADW_TYPE_COMBO_ROW);
  options = somno_window_test_find (view, SOMNO_TYPE_RECIPE_ROW);
  while (!strstr (
      gtk_string_list_get_string (GTK_STRING_LIST (adw_combo_row_get_model (start)), index),
      "“fusion-cnn”"))
    index++;

  adw_combo_row_set_selected (start, index);
  SOMNO_WAIT_UNTIL (somno_window_test_shows (window, "width 0.25"));
  adw_expander_row_set_expanded (ADW_EXPANDER_ROW (options), TRUE);
  SOMNO_WAIT_UNTIL (somno_window_test_shows (window, "What to do for rare classes"));

  /* The first entry is for the channels. */
  gtk_editable_set_text (somno_window_test_find (options, GTK_TYPE_ENTRY), "ecg");
  SOMNO_WAIT_UNTIL (somno_window_test_shows (window, "needs the channel “ECG”"));
  somno_window_test_close (window);
}

static void
test_mark_on_the_map_opens_its_epoch (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  gint64 study_id = somno_test_add_staged_study (library, 1, "A", TRUE);
  SomnoWindow *window = show_view ("layers");
  SomnoDocument *document;
  GtkWidget *map;

  SOMNO_WAIT_UNTIL ((map = somno_window_test_find (window, SOMNO_TYPE_EPOCH_MAP)) != NULL);
  somno_window_test_paint (map);
  gtk_widget_grab_focus (map);
  somno_window_test_xdotool ("mousemove 5 5 key Right Next Next Right Return");

  SOMNO_WAIT_UNTIL ((document = somno_window_get_document (window)) != NULL);
  g_assert_cmpint (somno_document_get_study (document)->id, ==, study_id);
  g_assert_cmpint (somno_view_state_get_epoch (somno_document_get_view_state (document)), ==, 21);
  somno_window_test_close (window);
}

static void
choose_model_of_eeg_and_eog (SomnoLibrary *library)
{
  g_autofree char *path = somno_test_write_demo ("lesson.edf", 1, SOMNO_TEST_STUDY_EPOCHS);
  g_autoptr (SomnoDataset) dataset = somno_dataset_new (SOMNO_TASK_STAGES);
  g_autoptr (SomnoRecipe) recipe = somno_recipe_new (somno_method_find ("bayes", NULL));
  g_autoptr (SomnoModel) model = NULL;
  g_autoptr (GError) error = NULL;
  g_autofree char *id = NULL;

  g_assert_true (somno_dataset_add_path (dataset, path, NULL, NULL, NULL));
  g_assert_true (somno_settings_set (recipe->settings, "signals", "eeg,eog", NULL));
  model = somno_recipe_train (recipe, dataset, NULL, NULL, &error);
  g_assert_no_error (error);
  id = somno_library_add_model (library, SOMNO_TEST_ACTOR, model, NULL);
  g_assert_true (
      somno_library_set_default_model (library, SOMNO_TEST_ACTOR, SOMNO_TASK_STAGES, id, NULL));
}

static void
test_missing_channel_is_named_until_another_model_stages (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autofree char *demo_path = somno_window_test_write_demo (10);
  g_autoptr (SomnoRecording) demo = somno_test_open_recording (demo_path);
  g_auto (SomnoTestSignal) eeg = somno_test_copy_eeg (demo, "C4-M1", 100, 0, 20);
  g_autoptr (SomnoRecording) recording = somno_test_signals_record (&eeg, 1);
  SomnoWindow *window = somno_window_test_new ();
  SomnoDocument *document;

  choose_model_of_eeg_and_eog (library);
  somno_window_test_open (window, somno_recording_get_path (recording));
  g_assert_true (somno_window_test_shows (window, "lacks: EOG"));

  g_assert_true (
      somno_library_set_default_model (library, SOMNO_TEST_ACTOR, SOMNO_TASK_STAGES, NULL, NULL));
  document = somno_window_test_open (window, somno_recording_get_path (recording));
  g_assert_true (somno_scoring_has_stages (somno_document_get_scoring (document)));
  g_assert_null (strstr (somno_document_get_study (document)->analysis_notes, "lacks: EOG"));

  choose_model_of_eeg_and_eog (library);
  gtk_widget_activate_action (somno_window_test_find (window, SOMNO_TYPE_SCORE_PAGE),
                              "score.rescore", NULL);
  somno_window_test_wait_for_analysis (window);
  g_assert_true (somno_window_test_shows (window, "lacks: EOG"));
  g_assert_true (somno_scoring_has_stages (somno_document_get_scoring (document)));
  somno_window_test_close (window);
}

static void
test_earlier_study_is_explained_by_its_own_model (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autofree char *path = somno_window_test_write_demo (5);
  SomnoWindow *window = somno_window_test_new ();

  somno_window_test_open (window, path);
  choose_model_of_eeg_and_eog (library);
  g_assert_nonnull (somno_findings_get_explainer (
      somno_document_get_findings (somno_window_test_open (window, path))));
  somno_window_test_close (window);
}

static void
test_night_is_staged_once_to_propose_and_explain (void)
{
  g_autofree char *path = somno_window_test_write_demo (5);
  SomnoWindow *window = somno_window_test_new ();
  SomnoDocument *document = somno_window_test_open (window, path);
  SomnoRecording *recording = somno_document_get_recording (document);

  g_assert_true (somno_scoring_has_stages (somno_document_get_scoring (document)));
  g_assert_nonnull (somno_findings_get_explainer (somno_document_get_findings (document)));

  /* One prediction is of the stages, and the other of the minutes. */
  g_assert_cmpuint (somno_measurement_count_runs (recording, "prediction"), ==, 2);
  g_assert_cmpuint (somno_measurement_count_runs (recording, "heartbeats"), ==, 1);
  g_assert_cmpuint (somno_measurement_count_runs (recording, "spo2"), ==, 1);
  somno_window_test_close (window);
}

int
main (int argc, char **argv)
{
  somno_window_test_init (&argc, &argv);

  g_test_add_func ("/models-page/imported-model-can-be-made-the-default",
                   test_imported_model_can_be_made_the_default);
  g_test_add_func ("/models-page/nothing-switches-until-the-user-says-so",
                   test_nothing_switches_until_the_user_says_so);
  g_test_add_func ("/models-page/options-are-those-of-the-method",
                   test_options_are_those_of_the_method);
  g_test_add_func ("/models-page/mark-on-the-map-opens-its-epoch",
                   test_mark_on_the_map_opens_its_epoch);
  g_test_add_func ("/models-page/missing-channel-is-named-until-another-model-stages",
                   test_missing_channel_is_named_until_another_model_stages);
  g_test_add_func ("/models-page/earlier-study-is-explained-by-its-own-model",
                   test_earlier_study_is_explained_by_its_own_model);

  g_test_add_func ("/models-page/night-is-staged-once-to-propose-and-explain",
                   test_night_is_staged_once_to_propose_and_explain);
  return g_test_run ();
}
