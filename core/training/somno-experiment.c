#include "core/training/somno-experiment-private.h"

#include <glib/gi18n.h>

#include "core/base/somno-warning.h"
#include "core/model/toolbox/somno-feature-model.h"

const SomnoExperiment somno_experiments[] = {
  { "signals", N_ ("Agreement by signals"),
    N_ ("Which combination of EEG, EOG, EMG and ECG is enough, for 2 to 5 classes?"),
    .needs_features = TRUE, .uses_method = TRUE, .run = somno_experiment_compare_signals },
  { "pairs", N_ ("Top features for each pair of stages"),
    N_ ("Which features does a forest rely on to tell two stages apart?"), .needs_features = TRUE,
    .run = somno_experiment_rank_pairs },
  { "selection", N_ ("Accuracy by number of features"),
    N_ ("How few features will do, and which selector finds them?"), .needs_features = TRUE,
    .uses_method = TRUE, .run = somno_experiment_compare_selections },
  { "validation", N_ ("Unseen against familiar subjects"),
    N_ ("How much better does a model seem when it has met the people that it is tested on?"),
    .uses_method = TRUE, .run = somno_experiment_compare_validations },
  { "groups", N_ ("Training on one group, testing on another"),
    N_ ("Does a model carry over between groups of nights, such as those in different folders?"),
    .uses_method = TRUE, .run = somno_experiment_compare_groups },
  { NULL },
};

const SomnoExperiment *
somno_experiment_find (const char *name, GError **error)
{
  g_autoptr (GString) names = g_string_new (NULL);

  for (const SomnoExperiment *experiment = somno_experiments; experiment->name; experiment++)
    {
      if (g_str_equal (experiment->name, name))
        return experiment;
      g_string_append_printf (names, "%s%s", names->len > 0 ? ", " : "", experiment->name);
    }

  g_set_error (error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
               _ ("There is no study “%s”; the studies are %s"), name, names->str);
  return NULL;
}

static gboolean
takes_features (const SomnoMethod *method)
{
  return method->settings == somno_feature_model_settings;
}

gboolean
somno_experiment_suits (const SomnoExperiment *self, const SomnoMethod *method)
{
  return method->task == SOMNO_TASK_STAGES && (takes_features (method) || !self->needs_features);
}

static char *
describe (const SomnoExperiment *self, const SomnoExperimentPlan *plan)
{
  guint n_nights = plan->dataset->nights->len;
  guint n_subjects = somno_dataset_count_subjects (plan->dataset);

  if (!self->uses_method)
    return g_strdup_printf (_ ("Share of a forest’s gain · nights: %u · subjects: %u"), n_nights,
                            n_subjects);

  return g_strdup_printf (_ ("Method: %s · correction: %s · nights: %u · subjects: %u · folds: %u"),
                          plan->recipe->method->name,
                          somno_correction_to_string (plan->recipe->correction), n_nights,
                          n_subjects, plan->n_folds);
}

SomnoResults *
somno_experiment_run (const SomnoExperiment *self, const SomnoExperimentPlan *plan, GError **error)
{
  SomnoRecipe recipe = *plan->recipe;
  SomnoExperimentPlan own = *plan;
  SomnoResults *results;

  g_return_val_if_fail (somno_experiment_suits (self, recipe.method), NULL);

  /* These methods choose nothing by validation, so keeping subjects back would only waste them. */
  if (takes_features (recipe.method))
    recipe.validation_share = 0;

  own.recipe = &recipe;
  results = self->run (&own, error);
  if (results == NULL)
    return NULL;

  results->title = g_strdup (_ (self->title));
  results->note = describe (self, plan);
  return results;
}

gboolean
somno_results_take_evaluation (SomnoResults *results, SomnoEvaluation *evaluation,
                               SomnoAgreement *agreement)
{
  g_autoptr (SomnoEvaluation) taken = evaluation;
  const GPtrArray *warnings;
  SomnoAgreement found;

  if (taken == NULL)
    return FALSE;

  found = somno_evaluation_get_agreement (taken);
  agreement->n_classes = found.n_classes;
  somno_agreement_merge (agreement, &found);

  warnings = somno_evaluation_get_warnings (taken);
  for (guint i = 0; i < warnings->len; i++)
    somno_warn (results->warnings, "%s", (const char *) warnings->pdata[i]);

  return TRUE;
}
