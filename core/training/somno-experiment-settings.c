/* The experiments that vary a recipe's settings. */

#include "core/training/somno-experiment-private.h"

#include <glib/gi18n.h>

#include "core/model/toolbox/somno-feature-model.h"

#define N_CANDIDATES 8
#define MAX_DRAWS 200
#define DRAWING_SEED 1

/* The values that a search tries. Rates and batches are from Yan's search. */
static const struct
{
  const char *setting;
  const char *values;
  gboolean is_tuning; /* only some feature methods heed it */
} GRID[] = {
  { "learning-rate", "0.001 0.002 0.003 0.005 0.01" },
  { "batch-size", "64 128 256" },
  { "width", "0.25 0.5 1" },
  { "lags", "0 1 3 5" },
  { "trees", "40 80 200", TRUE },
  { "leaves", "8 32 128", TRUE },
  { "shrinkage", "0.05 0.1 0.2 0.4", TRUE },
};

static SomnoSettings *
change_settings (const SomnoSettings *given, const char *changes, GError **error)
{
  g_autoptr (SomnoSettings) settings = somno_settings_copy (given);
  g_auto (GStrv) words = g_strsplit_set (changes, "= ", -1);

  for (char **word = words; *word != NULL; word += 2)
    if (!somno_settings_set (settings, word[0], word[1], error))
      return NULL;

  return g_steal_pointer (&settings);
}

SomnoEvaluation *
somno_experiment_cross_validate (const SomnoExperimentPlan *plan, const char *changes,
                                 const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoSettings) settings = change_settings (plan->recipe->settings, changes, error);
  SomnoRecipe recipe = *plan->recipe;

  recipe.settings = settings;
  return settings != NULL ? somno_cross_validate (&recipe, plan->dataset, SOMNO_SPLIT_BY_SUBJECT,
                                                  plan->n_folds, progress, error)
                          : NULL;
}

SomnoResults *
somno_experiment_compare_variations (const SomnoExperimentPlan *plan, GError **error)
{
  const char *method = plan->recipe->method->name;
  g_autoptr (SomnoResults) results =
      somno_results_new (SOMNO_RESULTS_COMPARISON, "settings", "method", _ ("Recipe"));

  somno_results_add_column (results, g_strdup (method), g_strdup (method));
  for (const SomnoVariation *row = plan->variations; row->changes != NULL; row++)
    somno_results_add_row (results, g_strdup (row->changes), g_strdup (_ (row->title)));

  for (guint row = 0, n_rows = results->rows->len; row < n_rows; row++)
    {
      SomnoProgress part =
          somno_progress_part (plan->progress, 1.0 * row / n_rows, (row + 1.0) / n_rows);

      if (!somno_results_take_evaluation (
              results,
              somno_experiment_cross_validate (plan, plan->variations[row].changes, &part, error),
              &results->cells[row].agreement))
        return NULL;
    }

  return g_steal_pointer (&results);
}

/* What the user has set stays as it is. */
static char *
draw_changes (const SomnoRecipe *recipe, GRand *rand)
{
  g_autoptr (SomnoSettings) trial = somno_settings_copy (recipe->settings);
  GString *changes = g_string_new (NULL);

  for (gsize i = 0; i < G_N_ELEMENTS (GRID); i++)
    {
      g_auto (GStrv) values = g_strsplit (GRID[i].values, " ", -1);
      const char *value = values[g_rand_int_range (rand, 0, g_strv_length (values))];

      if (!somno_settings_is_set (trial, GRID[i].setting)
          && somno_settings_set (trial, GRID[i].setting, value, NULL)
          && (!GRID[i].is_tuning
              || strstr (((const SomnoFeatureMethod *) recipe->method->data)->tuning,
                         GRID[i].setting)
                     != NULL))
        g_string_append_printf (changes, "%s%s=%s", changes->len > 0 ? " " : "", GRID[i].setting,
                                value);
    }

  return g_string_free (changes, FALSE);
}

/* The recipe as it is, and then different ones at random. */
static void
add_candidates (SomnoResults *results, const SomnoRecipe *recipe)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (DRAWING_SEED);
  g_autoptr (GHashTable) seen = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);

  for (guint draw = 0; draw < MAX_DRAWS && results->rows->len < N_CANDIDATES; draw++)
    {
      char *changes = draw > 0 ? draw_changes (recipe, rand) : g_strdup ("");

      if (g_hash_table_add (seen, changes))
        somno_results_add_row (results, g_strdup (changes),
                               g_strdup (draw > 0 ? changes : _ ("As given")));
    }
}

/* Each candidate learns from the same part of @nights and is measured on the others.
 * Returns: (nullable): the model that did best there */
static SomnoModel *
choose_model (const SomnoRecipe *given, const SomnoDataset *nights, SomnoResults *results,
              const SomnoProgress *progress, GError **error)
{
  const SomnoModelPerformance unmeasured = { 0 };
  guint n_candidates = results->rows->len - 1, chosen = 0;
  guint n_parts =
      CLAMP (round (1 / given->validation_share), 2, somno_dataset_count_subjects (nights));
  g_autoptr (SomnoDataset) training = NULL;
  g_autoptr (SomnoDataset) validation = NULL;
  g_autoptr (SomnoModel) best = NULL;
  double best_accuracy = -1;

  somno_dataset_split (nights, SOMNO_SPLIT_BY_SUBJECT, 0, n_parts, given->seed, &training,
                       &validation);
  for (guint row = 0; row < n_candidates; row++)
    {
      SomnoProgress part =
          somno_progress_part (progress, 1.0 * row / n_candidates, (row + 1.0) / n_candidates);
      SomnoProgress done = somno_progress_part (&part, 1, 1);
      g_autoptr (SomnoSettings) settings =
          change_settings (given->settings, somno_results_get_row (results, row)->name, error);
      g_autoptr (SomnoModel) model = NULL;
      SomnoRecipe recipe = *given;
      SomnoEvaluation *evaluation;
      double accuracy;

      recipe.settings = settings;
      if (recipe.method->settings == somno_feature_model_settings)
        recipe.validation_share = 0;
      if (settings == NULL
          || !(model = somno_recipe_train (&recipe, training, &unmeasured, &part, error))
          || !(evaluation = somno_evaluate_model (model, validation, &done, error)))
        return NULL;

      accuracy = somno_evaluation_get_performance (evaluation).accuracy;
      somno_results_take_evaluation (results, evaluation,
                                     &somno_results_get_cell (results, row, 0)->agreement);
      if (accuracy > best_accuracy)
        {
          best_accuracy = accuracy;
          chosen = row;
          g_clear_pointer (&best, somno_model_unref);
          best = g_steal_pointer (&model);
        }
    }

  somno_results_get_cell (results, chosen, 0)->n_chosen++;
  return g_steal_pointer (&best);
}

/* Only each fold's choice meets that fold's test subjects, so the last row is an honest figure. */
SomnoResults *
somno_experiment_search (const SomnoExperimentPlan *plan, GError **error)
{
  g_autoptr (SomnoResults) results =
      somno_results_new (SOMNO_RESULTS_COMPARISON, "settings", "subjects", _ ("Recipe"));

  somno_results_add_column (results, g_strdup ("validation"), g_strdup (_ ("Validation subjects")));
  somno_results_add_column (results, g_strdup ("test"), g_strdup (_ ("Test subjects")));
  add_candidates (results, plan->recipe);
  somno_results_add_row (results, g_strdup ("chosen"), g_strdup (_ ("The best of each fold")));

  for (guint fold = 0; fold < plan->n_folds; fold++)
    {
      SomnoProgress part = somno_progress_part (plan->progress, 1.0 * fold / plan->n_folds,
                                                (fold + 1.0) / plan->n_folds);
      SomnoProgress done = somno_progress_part (&part, 1, 1);
      g_autoptr (SomnoDataset) rest = NULL;
      g_autoptr (SomnoDataset) held_out = NULL;
      g_autoptr (SomnoModel) model = NULL;

      somno_dataset_split (plan->dataset, SOMNO_SPLIT_BY_SUBJECT, fold, plan->n_folds,
                           plan->recipe->seed, &rest, &held_out);
      if (plan->recipe->validation_share == 0 || somno_dataset_count_subjects (rest) < 2
          || somno_dataset_count_subjects (plan->dataset) < plan->n_folds)
        {
          g_set_error (
              error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_TOO_FEW,
              _ ("A search needs subjects to learn from, to validate on and to test on in each fold"));
          return NULL;
        }

      model = choose_model (plan->recipe, rest, results, &part, error);
      if (model == NULL
          || !somno_results_take_evaluation (
              results, somno_evaluate_model (model, held_out, &done, error),
              &somno_results_get_cell (results, results->rows->len - 1, 1)->agreement))
        return NULL;
    }

  return g_steal_pointer (&results);
}
