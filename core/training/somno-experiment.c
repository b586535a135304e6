#include "core/training/somno-experiment-private.h"

#include <glib/gi18n.h>

#include "core/base/somno-warning.h"
#include "core/model/toolbox/somno-feature-model.h"
#include "core/signal/somno-stats.h"

#define ZHOU_METHODS "lsnet|mssenet|scnet|scnet-bilstm"
#define SEARCHED_METHODS                                                                                   \
  "boosted|forest|layered-forest|tree|svm|knn|bayes|feature-lstm|fusion-cnn|fusion-cnn-lstm|" ZHOU_METHODS \
  "|branch-cnn|branch-gru|cnn-gru"

static const SomnoVariation AS_GIVEN[] = { { "", N_ ("As given") }, { NULL } };

static const SomnoVariation CONTEXTS[] = {
  { "neighbours=0", N_ ("30 s: the epoch alone") },
  { "neighbours=1", N_ ("90 s: an epoch on each side") },
  { "neighbours=2", N_ ("150 s: two on each side") },
  { NULL },
};

static const SomnoVariation BASELINES[] = {
  { "variant=paper", N_ ("LSNet on the spectrogram") },
  { "variant=time-series", N_ ("The same layers on the signal") },
  { "variant=plain", N_ ("The plain 2D baseline") },
  { NULL },
};

static const SomnoVariation ABLATIONS[] = {
  { "variant=paper", N_ ("The whole network") },
  { "variant=no-excitation", N_ ("Without squeeze and excitation") },
  { "variant=no-scales", N_ ("Without the multi-scale block") },
  { NULL },
};

static const SomnoVariation NOISES[] = {
  { "imbalance=none", N_ ("No noisy copies") },
  { "imbalance=noise-signal noise-snr-db=10", N_ ("On the signal, 10 dB") },
  { "imbalance=noise-signal noise-snr-db=5", N_ ("On the signal, 5 dB") },
  { "imbalance=noise-signal noise-snr-db=1", N_ ("On the signal, 1 dB") },
  { "imbalance=noise-image noise-variance=0.05", N_ ("On the image, variance 0.05") },
  { "imbalance=noise-image noise-variance=0.1", N_ ("On the image, variance 0.1") },
  { "imbalance=noise-image noise-variance=0.2", N_ ("On the image, variance 0.2") },
  { "imbalance=noise-both noise-snr-db=1 noise-variance=0.1", N_ ("On both, 1 dB and 0.1") },
  { NULL },
};

static const SomnoVariation REMEDIES[] = {
  { "imbalance=none", N_ ("No remedy") },
  { "imbalance=weight-ratio", N_ ("Weights by rarity") },
  { "imbalance=weight-log", N_ ("Weights by its logarithm") },
  { "imbalance=weight-n1", N_ ("More weight for N1") },
  { "imbalance=oversample", N_ ("Repeated examples") },
  { "imbalance=noise-signal", N_ ("Noisy copies") },
  { "imbalance=gan", N_ ("Generated examples") },
  { NULL },
};

#define VARYING(rows)                                                                              \
  .uses_method = TRUE, .run = somno_experiment_compare_variations, .variations = (rows)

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
  { "context", N_ ("Length of the input"),
    N_ ("Does a network gain from seeing the epochs before and after?"), VARYING (CONTEXTS),
    .methods = ZHOU_METHODS },
  { "baselines", N_ ("Spectrogram against signal"),
    N_ ("How does LSNet compare with its time-series and plain 2D baselines?"), VARYING (BASELINES),
    .methods = "lsnet" },
  { "ablation", N_ ("MSSENet without each block"),
    N_ ("What does each of the network’s two blocks add?"), VARYING (ABLATIONS),
    .methods = "mssenet" },
  { "noise", N_ ("Strength of the added noise"),
    N_ ("How noisy should the copies of the rare stage be?"), VARYING (NOISES),
    .methods = "lsnet|mssenet" },
  { "imbalance", N_ ("Remedies for rare stages"),
    N_ ("Do weights, copies or generated examples help most?"), VARYING (REMEDIES),
    .methods = ZHOU_METHODS },
  { "search", N_ ("Search over hyperparameters"),
    N_ ("Which settings do best on validation subjects, and how good is that choice on others?"),
    .uses_method = TRUE, .run = somno_experiment_search, .methods = SEARCHED_METHODS },
  { "repeats", N_ ("Repeated runs"),
    N_ ("How much does the accuracy change with the folds and the first weights?"),
    VARYING (AS_GIVEN), .n_runs = 5 },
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
  g_auto (GStrv) names = self->methods != NULL ? g_strsplit (self->methods, "|", -1) : NULL;

  if (names != NULL)
    return g_strv_contains ((const char *const *) names, method->name);

  return method->task == SOMNO_TASK_STAGES && (takes_features (method) || !self->needs_features);
}

char *
somno_experiment_get_method (const SomnoExperiment *self)
{
  const char *names = self->methods != NULL ? self->methods : SOMNO_EXPERIMENT_METHOD;

  return g_strndup (names, strcspn (names, "|"));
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

double
somno_deviation_of_runs (const float *values, guint n_runs)
{
  return n_runs > 1 ? sqrt (somno_variance (values, n_runs) * n_runs / (n_runs - 1)) : 0;
}

/* Pools the tables of all runs, whose rows and columns do not depend on the seed. */
static SomnoResults *
repeat (const SomnoExperiment *self, const SomnoExperimentPlan *plan, GError **error)
{
  g_autoptr (SomnoResults) pooled = NULL;
  g_autofree float *accuracies = NULL; /* [cells][runs] */
  gsize n_runs = plan->n_runs;

  for (guint run = 0; run < n_runs; run++)
    {
      SomnoProgress part =
          somno_progress_part (plan->progress, 1.0 * run / n_runs, (run + 1.0) / n_runs);
      SomnoRecipe recipe = *plan->recipe;
      SomnoExperimentPlan one = {
        &recipe, plan->dataset, plan->n_folds, &part, 1, plan->variations
      };
      g_autoptr (SomnoResults) results = NULL;
      gsize n_cells;

      recipe.seed += run;
      results = self->run (&one, error);
      if (results == NULL)
        return NULL;

      n_cells = (gsize) results->rows->len * results->columns->len;
      accuracies = g_renew (float, accuracies, (n_cells * n_runs));
      for (gsize i = 0; i < n_cells; i++)
        {
          const SomnoResult *cell = &results->cells[i];

          accuracies[i * n_runs + run] = somno_agreement_get_accuracy (&cell->agreement);
          if (pooled == NULL)
            continue;

          if (pooled->cells[i].agreement.n_classes == cell->agreement.n_classes)
            somno_agreement_merge (&pooled->cells[i].agreement, &cell->agreement);
          pooled->cells[i].n_chosen += cell->n_chosen;
          pooled->cells[i].deviation = somno_deviation_of_runs (accuracies + i * n_runs, run + 1);
        }
      if (pooled == NULL)
        pooled = g_steal_pointer (&results);
      pooled->n_runs = run + 1;
    }

  return g_steal_pointer (&pooled);
}

SomnoResults *
somno_experiment_run (const SomnoExperiment *self, const SomnoExperimentPlan *plan, GError **error)
{
  SomnoRecipe recipe = *plan->recipe;
  SomnoExperimentPlan own = *plan;
  g_autofree char *note = NULL;
  SomnoResults *results;

  g_return_val_if_fail (somno_experiment_suits (self, recipe.method), NULL);

  /* These methods choose nothing by validation, so keeping subjects back would only waste them. */
  if (takes_features (recipe.method) && self->run != somno_experiment_search)
    recipe.validation_share = 0;

  own.recipe = &recipe;
  own.variations = self->variations;
  own.n_runs = plan->n_runs > 0 ? plan->n_runs : MAX (self->n_runs, 1);
  /* Rankings are averaged before they are cut short, so that study repeats itself. */
  results = self->uses_method ? repeat (self, &own, error) : self->run (&own, error);
  if (results == NULL)
    return NULL;

  results->title = g_strdup (_ (self->title));
  note = describe (self, plan);
  results->note =
      own.n_runs > 1
          ? g_strdup_printf (_ ("%s · runs: %u, with their standard deviation"), note, own.n_runs)
          : g_steal_pointer (&note);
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
