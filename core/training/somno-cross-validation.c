#include "core/training/somno-cross-validation.h"

#include <glib/gi18n.h>

#include "core/training/somno-evaluation-private.h"

static gboolean
run_fold (SomnoEvaluation *self, const SomnoRecipe *recipe, const SomnoDataset *dataset, guint fold,
          const SomnoProgress *progress, GError **error)
{
  static const SomnoModelPerformance unmeasured = { 0 };
  g_autoptr (SomnoDataset) rest = NULL;
  g_autoptr (SomnoDataset) held_out = NULL;
  g_autoptr (SomnoModel) model = NULL;
  SomnoProgress training = somno_progress_part (progress, 0, 0.95);
  SomnoProgress testing = somno_progress_part (progress, 0.95, 1);

  somno_dataset_split (dataset, self->split, fold, self->n_folds, recipe->seed, &rest, &held_out);
  model = somno_recipe_train (recipe, rest, &unmeasured, &training, error);

  return model != NULL && somno_evaluation_run_model (self, model, held_out, fold, &testing, error);
}

SomnoEvaluation *
somno_cross_validate (const SomnoRecipe *recipe, const SomnoDataset *dataset, SomnoSplit split,
                      guint n_folds, const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoEvaluation) self = somno_evaluation_new (dataset->task, recipe->n_classes);
  guint n_subjects = somno_dataset_count_subjects (dataset);

  g_return_val_if_fail (n_folds >= 2, NULL);

  if (split == SOMNO_SPLIT_BY_SUBJECT && n_subjects < n_folds)
    {
      g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_TOO_FEW,
                   ngettext ("%u folds need as many subjects, but the nights are from %u subject",
                             "%u folds need as many subjects, but the nights are from %u subjects",
                             n_subjects),
                   n_folds, n_subjects);
      return NULL;
    }

  self->split = split;
  self->n_folds = n_folds;
  for (guint fold = 0; fold < n_folds; fold++)
    {
      SomnoProgress part =
          somno_progress_part (progress, 1.0 * fold / n_folds, (fold + 1.0) / n_folds);

      if (!run_fold (self, recipe, dataset, fold, &part, error))
        return NULL;
    }

  return somno_evaluation_check_not_empty (self, error) ? g_steal_pointer (&self) : NULL;
}
