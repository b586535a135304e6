/* The experiments on whom a model learns from and is tested on. They suit any stager. */

#include "core/training/somno-experiment-private.h"

#include <glib/gi18n.h>

#define MAX_GROUPS 8

/* Of a model's share of the progress; testing takes the rest. */
#define TRAINING_SHARE 0.9

typedef char *(*GroupFunc) (const SomnoNight *night);

SomnoResults *
somno_experiment_compare_validations (const SomnoExperimentPlan *plan, GError **error)
{
  const SomnoSplit splits[] = { SOMNO_SPLIT_BY_SUBJECT, SOMNO_SPLIT_WITHIN_SUBJECTS };
  const char *method = plan->recipe->method->name;
  g_autoptr (SomnoResults) results =
      somno_results_new (SOMNO_RESULTS_COMPARISON, "split", "method", _ ("Tested on"));

  somno_results_add_column (results, g_strdup (method), g_strdup (method));
  somno_results_add_row (results, g_strdup ("by subject"), g_strdup (_ ("Unseen subjects")));
  somno_results_add_row (results, g_strdup ("within subjects (optimistic)"),
                         g_strdup (_ ("Familiar subjects (optimistic)")));

  for (guint row = 0; row < G_N_ELEMENTS (splits); row++)
    {
      SomnoProgress part = somno_progress_part (plan->progress, row / 2.0, (row + 1) / 2.0);
      SomnoEvaluation *evaluation = somno_cross_validate (plan->recipe, plan->dataset, splits[row],
                                                          plan->n_folds, &part, error);

      if (!somno_results_take_evaluation (results, evaluation,
                                          &somno_results_get_cell (results, row, 0)->agreement))
        return NULL;
    }

  return g_steal_pointer (&results);
}

static char *
group_by_cohort (const SomnoNight *night)
{
  return g_strdup (night->cohort);
}

/* "SC" for SC4001. */
static char *
group_by_name (const SomnoNight *night)
{
  return g_strndup (night->name, strcspn (night->name, "0123456789"));
}

/* Returns: (nullable): the groups' names, unless there is only one or are too many */
static GPtrArray *
list_groups (const SomnoDataset *dataset, GroupFunc group_of)
{
  g_autoptr (GPtrArray) groups = g_ptr_array_new_with_free_func (g_free);

  for (guint i = 0; i < dataset->nights->len && groups->len <= MAX_GROUPS; i++)
    {
      g_autofree char *group = group_of (somno_dataset_get_night (dataset, i));

      if (!g_ptr_array_find_with_equal_func (groups, group, g_str_equal, NULL))
        g_ptr_array_add (groups, g_steal_pointer (&group));
    }

  return groups->len > 1 && groups->len <= MAX_GROUPS ? g_steal_pointer (&groups) : NULL;
}

/* The nights of @group, or all when it is NULL. */
static SomnoDataset *
pick_nights (const SomnoDataset *dataset, GroupFunc group_of, const char *group)
{
  SomnoDataset *picked = somno_dataset_new (dataset->task);

  for (guint i = 0; i < dataset->nights->len; i++)
    {
      const SomnoNight *night = somno_dataset_get_night (dataset, i);
      g_autofree char *own = group_of (night);

      if (group == NULL || g_str_equal (own, group))
        g_ptr_array_add (picked->nights, somno_night_copy (night));
    }

  return picked;
}

/* One fold's part in one row. Columns are the groups, and rows the groups and then all of them. */
static gboolean
train_and_test (const SomnoExperimentPlan *plan, GroupFunc group_of, guint fold,
                SomnoResults *results, guint row, const SomnoProgress *progress, GError **error)
{
  const SomnoModelPerformance unmeasured = { 0 };
  SomnoProgress training = somno_progress_part (progress, 0, TRAINING_SHARE);
  SomnoProgress testing = somno_progress_part (progress, TRAINING_SHARE, TRAINING_SHARE);
  g_autoptr (SomnoDataset) rest = NULL;
  g_autoptr (SomnoDataset) held_out = NULL;
  g_autoptr (SomnoDataset) request = NULL;
  g_autoptr (SomnoModel) model = NULL;

  somno_dataset_split (plan->dataset, SOMNO_SPLIT_BY_SUBJECT, fold, plan->n_folds,
                       plan->recipe->seed, &rest, &held_out);
  request =
      pick_nights (rest, group_of,
                   row < results->columns->len ? somno_results_get_row (results, row)->name : NULL);
  if (request->nights->len == 0 || held_out->nights->len == 0)
    return TRUE;

  model = somno_recipe_train (plan->recipe, request, &unmeasured, &training, error);
  for (guint column = 0; column < results->columns->len && model != NULL; column++)
    {
      g_autoptr (SomnoDataset) test =
          pick_nights (held_out, group_of, somno_results_get_column (results, column)->name);

      if (test->nights->len > 0
          && !somno_results_take_evaluation (
              results, somno_evaluate_model (model, test, &testing, error),
              &somno_results_get_cell (results, row, column)->agreement))
        return FALSE;
    }

  return model != NULL;
}

static SomnoResults *
group_results_new (const GPtrArray *groups)
{
  SomnoResults *results =
      somno_results_new (SOMNO_RESULTS_COMPARISON, "trained_on", "tested_on", _ ("Trained on"));

  for (guint i = 0; i < groups->len; i++)
    somno_results_add_column (results, g_strdup (groups->pdata[i]),
                              g_strdup_printf (_ ("Tested on %s"), (char *) groups->pdata[i]));
  for (guint i = 0; i < groups->len; i++)
    somno_results_add_row (results, g_strdup (groups->pdata[i]), g_strdup (groups->pdata[i]));
  somno_results_add_row (results, g_strdup ("all"), g_strdup (_ ("All groups")));

  return results;
}

/* The folds are dealt across the groups, so a person who is in two is still never on both sides. */
SomnoResults *
somno_experiment_compare_groups (const SomnoExperimentPlan *plan, GError **error)
{
  GroupFunc group_of = group_by_cohort;
  g_autoptr (GPtrArray) groups = list_groups (plan->dataset, group_of);
  g_autoptr (SomnoResults) results = NULL;
  guint n_models;

  if (groups == NULL)
    groups = list_groups (plan->dataset, group_of = group_by_name);
  if (groups == NULL)
    {
      g_set_error (
          error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_TOO_FEW,
          _ ("This study needs 2 to %d groups of nights. Put each group in a folder of its own, or start its file names with the same letters"),
          MAX_GROUPS);
      return NULL;
    }

  results = group_results_new (groups);
  n_models = results->rows->len * plan->n_folds;
  for (guint i = 0; i < n_models; i++)
    {
      SomnoProgress part =
          somno_progress_part (plan->progress, 1.0 * i / n_models, (i + 1.0) / n_models);

      if (!train_and_test (plan, group_of, i % plan->n_folds, results, i / plan->n_folds, &part,
                           error))
        return NULL;
    }

  return g_steal_pointer (&results);
}
