#include "app/cli/somno-cli-recipe.h"

#include <glib/gi18n.h>

#include "core/base/somno-json.h"
#include "core/base/somno-output.h"

static void
add_model (const SomnoModelInfo *info, const char *path, JsonBuilder *result)
{
  somno_json_add_string (result, "model", path);
  somno_json_add_string (result, "name", info->name);
  somno_json_add_string (result, "version", info->version);
  somno_json_add_string (result, "method", info->shape.method->name);
  somno_json_add_int (result, "classes", info->shape.n_classes);
  somno_json_add_int (result, "nights", info->n_nights);
  somno_json_add_int (result, "subjects", info->n_subjects);
  somno_json_add_int (result, "measured_subjects", info->performance.n_subjects);
  somno_json_add_number (result, "accuracy", info->performance.accuracy);
  somno_json_add_number (result, "kappa", info->performance.kappa);
  somno_json_add_number (result, "macro_f1", info->performance.macro_f1);
}

static void
print_result (const SomnoCall *call, SomnoModel *model, const char *path,
              const SomnoDataset *dataset, const SomnoEvaluation *folds)
{
  const SomnoModelInfo *info = somno_model_get_info (model);
  g_autoptr (JsonBuilder) result = json_builder_new ();

  json_builder_begin_object (result);
  add_model (info, path, result);
  somno_json_add_number (result, "imbalance_factor",
                         somno_dataset_measure_imbalance (dataset, info->shape.n_classes));
  if (folds != NULL)
    {
      somno_json_begin_object (result, "cross_validation");
      somno_evaluation_add_to_json (folds, result);
      json_builder_end_object (result);
    }
  json_builder_end_object (result);
  somno_cli_print (call, result);
}

static gboolean
train (const SomnoCall *call, const SomnoCliRecipe *options, SomnoRecipe *recipe, const char *path,
       GError **error)
{
  g_autoptr (SomnoOutput) trial = NULL;
  g_autoptr (SomnoDataset) dataset = NULL;
  g_autoptr (SomnoEvaluation) folds = NULL;
  g_autoptr (SomnoModel) model = NULL;
  guint n_trainings = MAX (options->n_folds, 1);
  SomnoModelPerformance performance;
  SomnoCliCountdown countdown;
  SomnoProgress folding, last;

  dataset =
      somno_cli_recipe_read_nights (options, call->arguments, recipe->method->task, recipe, error);
  if (dataset == NULL)
    return FALSE;

  /* Better to learn now than after hours that the model cannot be written. */
  trial = somno_output_new (path, error);
  if (trial == NULL)
    return FALSE;
  g_clear_pointer (&trial, somno_output_free);

  if (!somno_cli_countdown_start (&countdown, recipe, dataset, n_trainings, error))
    return FALSE;

  folding = somno_progress_part (&countdown.progress, 0, 1 - 1.0 / n_trainings);
  last = somno_progress_part (&countdown.progress, 1 - 1.0 / n_trainings, 1);
  if (options->n_folds > 0)
    {
      folds = somno_cross_validate (recipe, dataset, SOMNO_SPLIT_BY_SUBJECT, options->n_folds,
                                    &folding, error);
      if (folds == NULL)
        return FALSE;
      somno_cli_warn_all (NULL, somno_evaluation_get_warnings (folds));
      performance = somno_evaluation_get_performance (folds);
    }

  model = somno_recipe_train (recipe, dataset, folds != NULL ? &performance : NULL, &last, error);
  if (model == NULL || !somno_model_save (model, path, error))
    return FALSE;

  print_result (call, model, path, dataset, folds);
  return TRUE;
}

static gboolean
run (SomnoCall *call, GError **error)
{
  g_auto (SomnoCliRecipe) options = { 0 };
  g_autoptr (SomnoRecipe) recipe = NULL;
  g_autofree char *path = NULL;
  g_autofree char *name = NULL;
  g_autofree char *credit = NULL;
  const GOptionEntry entries[] = {
    { "out", 0, 0, G_OPTION_ARG_FILENAME, &path, N_ ("Where to write the model"), N_ ("MODEL") },
    { "name", 0, 0, G_OPTION_ARG_STRING, &name, N_ ("What to call it in reports"), N_ ("TEXT") },
    { "credit", 0, 0, G_OPTION_ARG_STRING, &credit, N_ ("The source and licence of the nights"),
      N_ ("TEXT") },
    G_OPTION_ENTRY_NULL,
  };

  if (!somno_cli_recipe_parse (&options, call, entries, error))
    return FALSE;
  if (path == NULL)
    return somno_cli_wrong_call (error, _ ("--out must say where to write the model"));
  if (!somno_cli_recipe_is_given (&options))
    return somno_cli_wrong_call (error, _ ("--method must name a method, or --from a model"));

  recipe = somno_cli_recipe_build (&options, error);
  if (recipe == NULL)
    return FALSE;

  recipe->name = name;
  recipe->credit = credit;

  return train (call, &options, recipe, path, error);
}

const SomnoCommand somno_command_train = {
  .name = "train",
  .usage = "DIR… --method NAME --out MODEL [--from MODEL]",
  .summary = N_ ("Train a model on scored recordings or on feature tables"),
  .run = run,
};
