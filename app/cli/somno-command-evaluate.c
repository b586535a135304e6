#include "app/cli/somno-cli-recipe.h"

#include <glib/gi18n.h>

#include "core/base/somno-json.h"
#include "core/draw/somno-curves-picture.h"
#include "core/draw/somno-results-chart.h"
#include "core/training/somno-dataset-files.h"
#include "core/training/somno-experiment.h"
#include "core/training/somno-overlap.h"

#define DEFAULT_FOLDS 5
#define MAX_RUNS 100

typedef struct
{
  SomnoCliRecipe recipe;
  char *model;
  char **test_paths;
  gboolean within_subjects;
  char *study;
  char *chart_path;
  int n_runs;
} Options;

static void
options_clear (Options *options)
{
  somno_cli_recipe_clear (&options->recipe);
  g_free (options->model);
  g_strfreev (options->test_paths);
  g_free (options->study);
  g_free (options->chart_path);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Options, options_clear)

/* Tables of heartbeats call for an apnea model, and anything else for the stager. */
static const char *
choose_shipped_model (const char *path)
{
  g_auto (GStrv) tables = somno_tables_find_in (path);
  g_autoptr (SomnoSafetensors) table =
      tables[0] != NULL ? somno_safetensors_load (tables[0], NULL) : NULL;

  if (table == NULL || somno_safetensors_lookup (table, "apnea") == NULL)
    return SOMNO_SHIPPED_STAGER;

  return somno_safetensors_lookup (table, "spo2") != NULL ? "beats-spo2" : "beats";
}

static SomnoEvaluation *
evaluate_on (SomnoModel *model, const SomnoDataset *dataset, JsonBuilder *result, GError **error)
{
  const SomnoModelInfo *info = somno_model_get_info (model);
  g_autoptr (GPtrArray) overlaps = somno_warnings_new ();

  somno_overlap_warn (model, dataset, overlaps);
  somno_cli_warn_all (NULL, overlaps);
  somno_json_add_string (result, "model", info->label);
  somno_json_add_string (result, "method", info->shape.method->name);
  somno_json_add_string (result, "trained_on", info->data);

  return somno_dataset_check_classes (dataset, info->shape.n_classes, error)
             ? somno_evaluate_model (model, dataset, NULL, error)
             : NULL;
}

static SomnoEvaluation *
evaluate_model (const Options *options, char **paths, JsonBuilder *result, GError **error)
{
  g_autoptr (SomnoModel) model = NULL;
  g_autoptr (SomnoDataset) dataset = NULL;

  if (!somno_cli_recipe_check_unused (&options->recipe, error))
    return NULL;

  model = somno_cli_open_model (options->model != NULL ? options->model
                                                       : choose_shipped_model (paths[0]),
                                options->recipe.correction, error);
  if (model != NULL)
    dataset = somno_cli_recipe_read_nights (
        &options->recipe, paths, somno_model_get_info (model)->shape.method->task, NULL, error);

  return dataset != NULL ? evaluate_on (model, dataset, result, error) : NULL;
}

static SomnoEvaluation *
train_and_test (const Options *options, const SomnoRecipe *recipe, const SomnoDataset *training,
                JsonBuilder *result, GError **error)
{
  g_autoptr (SomnoDataset) test = somno_cli_recipe_read_nights (
      &options->recipe, options->test_paths, training->task, NULL, error);
  g_autoptr (SomnoModel) model = NULL;
  SomnoCliCountdown countdown;

  if (test != NULL && somno_overlap_check_apart (training, test, error)
      && somno_cli_countdown_start (&countdown, recipe, training, 1, error))
    model = somno_recipe_train (recipe, training, NULL, &countdown.progress, error);

  return model != NULL ? evaluate_on (model, test, result, error) : NULL;
}

static SomnoEvaluation *
evaluate_method (const Options *options, char **paths, JsonBuilder *result, GError **error)
{
  g_autoptr (SomnoRecipe) recipe = somno_cli_recipe_build (&options->recipe, error);
  g_autoptr (SomnoDataset) dataset = NULL;
  guint n_folds = options->recipe.n_folds > 0 ? options->recipe.n_folds : DEFAULT_FOLDS;
  SomnoCliCountdown countdown;

  if (recipe == NULL)
    return NULL;

  dataset =
      somno_cli_recipe_read_nights (&options->recipe, paths, recipe->method->task, recipe, error);
  if (dataset == NULL)
    return NULL;

  if (options->test_paths != NULL)
    return train_and_test (options, recipe, dataset, result, error);

  if (!somno_cli_countdown_start (&countdown, recipe, dataset, n_folds - 1, error))
    return NULL;

  if (options->within_subjects)
    somno_cli_warn (_ ("Folds within subjects are optimistic: the model has met each person."));
  somno_json_add_string (result, "method", recipe->method->name);
  somno_json_add_number (result, "imbalance_factor",
                         somno_dataset_measure_imbalance (dataset, recipe->n_classes));

  return somno_cross_validate (recipe, dataset,
                               options->within_subjects ? SOMNO_SPLIT_WITHIN_SUBJECTS
                                                        : SOMNO_SPLIT_BY_SUBJECT,
                               n_folds, &countdown.progress, error);
}

static gboolean
run_study (const Options *options, SomnoCall *call, GError **error)
{
  const SomnoExperiment *experiment = somno_experiment_find (options->study, error);
  g_autoptr (JsonBuilder) result = json_builder_new ();
  g_autoptr (SomnoRecipe) recipe = NULL;
  g_autoptr (SomnoDataset) dataset = NULL;
  g_autoptr (SomnoResults) results = NULL;
  g_autofree char *suited = experiment != NULL ? somno_experiment_get_method (experiment) : NULL;
  guint n_folds = options->recipe.n_folds > 0 ? options->recipe.n_folds : DEFAULT_FOLDS;
  gboolean drawn;

  if (experiment == NULL || !(recipe = somno_cli_recipe_build (&options->recipe, error)))
    return FALSE;
  if (!somno_experiment_suits (experiment, recipe->method))
    return somno_cli_wrong_call (error,
                                 _ ("The study “%s” does not work with the method “%s”; try “%s”"),
                                 experiment->name, recipe->method->name, suited);

  if (!(dataset = somno_cli_recipe_read_nights (&options->recipe, call->arguments,
                                                recipe->method->task, recipe, error))
      || !(results = somno_experiment_run (
               experiment,
               &(SomnoExperimentPlan){ recipe, dataset, n_folds, .n_runs = options->n_runs },
               error)))
    return FALSE;

  /* The figures are printed even if the chart cannot be written. */
  drawn = options->chart_path == NULL
          || somno_results_save_picture (results, options->chart_path, error);
  somno_cli_warn_all (NULL, results->warnings);
  json_builder_begin_object (result);
  somno_json_add_string (result, "study", experiment->name);
  somno_json_add_string (result, "note", results->note);
  somno_results_add_to_json (results, result);
  json_builder_end_object (result);
  somno_cli_print (call, result);

  return drawn;
}

static gboolean
parse_study (Options *options, GError **error)
{
  const SomnoExperiment *experiment;

  if (options->chart_path != NULL && !g_str_has_suffix (options->chart_path, ".png"))
    return somno_cli_wrong_call (error, _ ("--chart must name a file that ends in .png"));
  if (options->study == NULL)
    return options->n_runs == 0 || somno_cli_wrong_call (error, _ ("--runs needs --study"));

  if (options->model != NULL || options->test_paths != NULL || options->within_subjects)
    return somno_cli_wrong_call (error,
                                 _ ("A study takes no --model, --test or --within-subjects"));
  if (options->n_runs < 0 || options->n_runs > MAX_RUNS)
    return somno_cli_wrong_call (error, _ ("--runs takes a number from 1 to %d"), MAX_RUNS);

  experiment = somno_experiment_find (options->study, error);
  if (experiment != NULL && !somno_cli_recipe_is_given (&options->recipe))
    options->recipe.method = somno_experiment_get_method (experiment);

  return experiment != NULL;
}

static gboolean
parse (Options *options, SomnoCall *call, GError **error)
{
  const GOptionEntry entries[] = {
    { "model", 0, 0, G_OPTION_ARG_FILENAME, &options->model,
      N_ ("The model to measure: a file, or the name of a shipped one"), N_ ("MODEL") },
    { "test", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->test_paths,
      N_ ("Train on all the other nights, and measure on these"), N_ ("DIR") },
    { "within-subjects", 0, 0, G_OPTION_ARG_NONE, &options->within_subjects,
      N_ ("Deal each night's epochs over the folds, which is optimistic"), NULL },
    { "study", 0, 0, G_OPTION_ARG_STRING, &options->study,
      N_ ("Run a study: signals, pairs, selection, validation, groups, context, baselines, ablation, noise, imbalance, search or repeats"),
      N_ ("NAME") },
    { "runs", 0, 0, G_OPTION_ARG_INT, &options->n_runs,
      N_ ("Repeat the study with this many seeds, and give the deviation"), N_ ("N") },
    { "chart", 0, 0, G_OPTION_ARG_FILENAME, &options->chart_path,
      N_ ("Also draw the study's results, or else the ROC curves and the spread over subjects"),
      N_ ("X.png") },
    G_OPTION_ENTRY_NULL,
  };
  gboolean trains;

  if (!somno_cli_recipe_parse (&options->recipe, call, entries, error)
      || !parse_study (options, error))
    return FALSE;

  trains = somno_cli_recipe_is_given (&options->recipe);
  if (trains && options->model != NULL)
    return somno_cli_wrong_call (error, _ ("Give either --model or --method"));
  if (!trains && (options->test_paths != NULL || options->within_subjects))
    return somno_cli_wrong_call (error, _ ("The options for training need --method"));
  if (options->test_paths != NULL && (options->within_subjects || options->recipe.n_folds > 0))
    return somno_cli_wrong_call (error, _ ("With --test there are no folds"));

  return TRUE;
}

static gboolean
run (SomnoCall *call, GError **error)
{
  g_auto (Options) options = { 0 };
  g_autoptr (JsonBuilder) result = json_builder_new ();
  g_autoptr (SomnoEvaluation) evaluation = NULL;

  if (!parse (&options, call, error))
    return FALSE;
  if (options.study != NULL)
    return run_study (&options, call, error);

  json_builder_begin_object (result);
  evaluation = somno_cli_recipe_is_given (&options.recipe)
                   ? evaluate_method (&options, call->arguments, result, error)
                   : evaluate_model (&options, call->arguments, result, error);
  if (evaluation == NULL)
    return FALSE;

  somno_cli_warn_all (NULL, somno_evaluation_get_warnings (evaluation));
  somno_evaluation_add_to_json (evaluation, result);
  json_builder_end_object (result);
  somno_cli_print (call, result);

  return options.chart_path == NULL
         || somno_curves_save_picture (evaluation, options.chart_path, error);
}

const SomnoCommand somno_command_evaluate = {
  .name = "evaluate",
  .usage = "DIR… [--model MODEL | --method NAME --folds K | --study NAME]",
  .summary = N_ ("Measure a model or a method against scored nights"),
  .run = run,
};
