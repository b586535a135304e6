/* The experiments on signals and features. */

#include "core/training/somno-experiment-private.h"

#include <glib/gi18n.h>

#include "core/learn/somno-selection.h"
#include "core/model/toolbox/somno-feature-catalog.h"
#include "core/model/toolbox/somno-feature-model.h"
#include "core/signal/somno-stats.h"

/* Of the progress: measuring the nights, which then keep their features. */
#define MEASURING_SHARE 0.2

#define N_TOP_FEATURES 15
#define RANKING_EXAMPLES 30000

static const guint FEATURE_COUNTS[] = { 2, 5, 10, 20, 40, 80, 160 };

static SomnoFeatureSet *
survey (const SomnoExperimentPlan *plan, GError **error)
{
  const SomnoSettings *settings = plan->recipe->settings;
  SomnoProgress part = somno_progress_part (plan->progress, 0, MEASURING_SHARE);
  SomnoModalities wanted;

  if (!somno_feature_model_get_signals (settings, &wanted, error))
    return NULL;

  return somno_feature_set_survey (plan->dataset, wanted,
                                   somno_feature_model_get_scaling (settings), &part, error);
}

/* The progress of one of the equal steps that follow the survey. */
static SomnoProgress
progress_of_step (const SomnoExperimentPlan *plan, guint step, guint n_steps)
{
  double share = (1 - MEASURING_SHARE) / n_steps;

  return somno_progress_part (plan->progress, MEASURING_SHARE + step * share,
                              MEASURING_SHARE + (step + 1) * share);
}

/* Single kinds of signal first, then pairs, and so on. Each comes with all its channels. */
static void
add_combinations (SomnoResults *results, SomnoModalities available)
{
  for (int size = 1; size <= SOMNO_N_MODALITIES; size++)
    for (SomnoModalities kinds = 1; kinds <= SOMNO_ALL_MODALITIES; kinds++)
      {
        SomnoModalities signals = 0;
        int n_kinds = 0;

        for (SomnoModality kind = 0; kind < SOMNO_N_MODALITIES; kind++)
          if ((kinds & SOMNO_ONLY (kind)) && (available & SOMNO_CHANNELS_OF (kind)))
            {
              signals |= available & SOMNO_CHANNELS_OF (kind);
              n_kinds++;
            }

        if (n_kinds == size && __builtin_popcount (kinds) == size)
          somno_results_add_row (results, somno_modalities_to_string (signals),
                                 somno_modalities_get_title (signals));
      }
}

/* One model of five stages serves every number of classes: its proposals are merged. */
SomnoResults *
somno_experiment_compare_signals (const SomnoExperimentPlan *plan, GError **error)
{
  g_autoptr (SomnoResults) results =
      somno_results_new (SOMNO_RESULTS_COMPARISON, "signals", "classes", _ ("Signals"));
  g_autoptr (SomnoFeatureSet) columns = survey (plan, error);
  SomnoRecipe recipe = *plan->recipe;
  SomnoExperimentPlan in_stages = { &recipe, plan->dataset, plan->n_folds };

  if (columns == NULL)
    return NULL;

  recipe.n_classes = SOMNO_N_STAGES;
  for (guint n = SOMNO_MIN_CLASSES; n <= SOMNO_N_STAGES; n++)
    somno_results_add_column (results, g_strdup_printf ("%u", n),
                              g_strdup_printf (ngettext ("%u class", "%u classes", n), n));
  add_combinations (results, somno_feature_set_get_modalities (columns));

  for (guint row = 0; row < results->rows->len; row++)
    {
      g_autofree char *changes =
          g_strconcat ("signals=", somno_results_get_row (results, row)->name, NULL);
      SomnoProgress part = progress_of_step (plan, row, results->rows->len);
      SomnoAgreement stages = somno_agreement_make (SOMNO_N_STAGES);

      if (!somno_results_take_evaluation (
              results, somno_experiment_cross_validate (&in_stages, changes, &part, error),
              &stages))
        return NULL;

      for (guint column = 0; column < results->columns->len; column++)
        somno_results_get_cell (results, row, column)->agreement =
            somno_agreement_reduce (&stages, SOMNO_MIN_CLASSES + column);
    }

  return g_steal_pointer (&results);
}

static void
add_selectors (SomnoResults *results, const char *only)
{
  const char *const titles[SOMNO_N_SELECTORS] = { _ ("ReliefF"), _ ("Distance-based"),
                                                  _ ("Genetic search"), _ ("Forward selection") };
  g_auto (GStrv) names = g_strsplit (SOMNO_SELECTOR_CHOICES, "|", -1);

  for (SomnoSelector selector = 0; selector < SOMNO_N_SELECTORS; selector++)
    if (only == NULL || g_str_equal (only, names[selector]))
      somno_results_add_column (results, g_strdup (names[selector]), g_strdup (titles[selector]));
}

static void
add_count (SomnoResults *results, guint count)
{
  somno_results_add_row (results, g_strdup_printf ("%u", count), g_strdup_printf ("%u", count));
}

SomnoResults *
somno_experiment_compare_selections (const SomnoExperimentPlan *plan, GError **error)
{
  g_autoptr (SomnoResults) results =
      somno_results_new (SOMNO_RESULTS_SERIES, "features", "selector", _ ("Features"));
  g_autoptr (SomnoFeatureSet) columns = survey (plan, error);
  guint n_selectors, n_runs;

  if (columns == NULL)
    return NULL;

  add_selectors (results, somno_settings_get_text (plan->recipe->settings, "selector"));
  for (gsize i = 0; i < G_N_ELEMENTS (FEATURE_COUNTS) && FEATURE_COUNTS[i] < columns->n_names; i++)
    add_count (results, FEATURE_COUNTS[i]);
  add_count (results, columns->n_names);

  /* With all the features there is nothing to select, so the last row takes one run. */
  n_selectors = results->columns->len;
  n_runs = (results->rows->len - 1) * n_selectors + 1;
  for (guint run = 0; run < n_runs; run++)
    {
      g_autofree char *changes = g_strconcat (
          "features=", somno_results_get_row (results, run / n_selectors)->name,
          " selector=", somno_results_get_column (results, run % n_selectors)->name, NULL);
      SomnoProgress part = progress_of_step (plan, run, n_runs);

      if (!somno_results_take_evaluation (
              results, somno_experiment_cross_validate (plan, changes, &part, error),
              &results->cells[run].agreement))
        return NULL;
    }

  for (guint cell = n_runs; cell < results->rows->len * n_selectors; cell++)
    results->cells[cell] = results->cells[n_runs - 1];

  return g_steal_pointer (&results);
}

/* Returns: (nullable): [n_columns][n_runs], from a forest with each next seed */
static float *
weigh_repeatedly (const SomnoSamples *pair, const SomnoFitting *fitting, guint n_runs,
                  GError **error)
{
  g_autofree double *importances = g_new (double, pair->n_columns);
  g_autofree float *runs = g_new (float, ((gsize) pair->n_columns * n_runs));

  for (guint run = 0; run < n_runs; run++)
    {
      SomnoProgress part =
          somno_progress_part (fitting->progress, 1.0 * run / n_runs, (run + 1.0) / n_runs);
      SomnoFitting own = *fitting;

      own.seed += run;
      own.progress = &part;
      if (!somno_forest_weigh_columns (pair, &own, importances, error))
        return NULL;
      for (gsize column = 0; column < pair->n_columns; column++)
        runs[column * n_runs + run] = importances[column];
    }

  return g_steal_pointer (&runs);
}

/* Adds a row for two classes, unless one of them never occurs. */
static gboolean
rank_pair (SomnoResults *results, const SomnoFeatureSet *columns, const SomnoSamples *samples,
           guint first, guint second, const SomnoFitting *fitting, GError **error)
{
  g_autoptr (GArray) catalog = somno_feature_catalog_new (SOMNO_ALL_CHANNELS);
  g_autofree double *importances = g_new (double, columns->n_names);
  g_autoptr (SomnoSamples) pair = NULL;
  g_autofree guint *ranking = NULL;
  g_autofree float *runs = NULL;
  gsize n_runs = results->n_runs;
  guint n_classes = samples->n_classes;
  gint8 sides[SOMNO_MAX_CLASSES];
  gsize counts[2];

  memset (sides, -1, sizeof sides);
  sides[first] = 0;
  sides[second] = 1;
  pair = somno_samples_regroup (samples, sides, 2);
  somno_samples_count_classes (pair, counts);
  if (counts[0] == 0 || counts[1] == 0)
    return TRUE;

  runs = weigh_repeatedly (pair, fitting, n_runs, error);
  if (runs == NULL)
    return FALSE;
  for (guint column = 0; column < columns->n_names; column++)
    importances[column] = somno_mean (runs + column * n_runs, n_runs);

  somno_results_add_row (results,
                         g_strdup_printf ("%s-%s", somno_class_to_string (first, n_classes),
                                          somno_class_to_string (second, n_classes)),
                         /* Translators: two stages, such as “N2 against R”. */
                         g_strdup_printf (_ ("%s against %s"),
                                          somno_class_get_title (first, n_classes),
                                          somno_class_get_title (second, n_classes)));

  ranking = somno_rank_columns (importances, columns->n_names);
  for (guint rank = 0; rank < results->columns->len; rank++)
    {
      SomnoResult *cell = somno_results_get_cell (results, results->rows->len - 1, rank);

      cell->feature.name = g_strdup (columns->names[ranking[rank]]);
      cell->feature.title = somno_night_features_get_title (catalog, cell->feature.name);
      cell->importance = importances[ranking[rank]];
      cell->deviation = somno_deviation_of_runs (runs + ranking[rank] * n_runs, n_runs);
    }

  return TRUE;
}

SomnoResults *
somno_experiment_rank_pairs (const SomnoExperimentPlan *plan, GError **error)
{
  const SomnoRecipe *recipe = plan->recipe;
  guint n_classes = recipe->n_classes;
  g_autoptr (SomnoResults) results =
      somno_results_new (SOMNO_RESULTS_RANKINGS, "pair", "rank", _ ("Stages"));
  g_autoptr (SomnoFeatureSet) columns = survey (plan, error);
  g_autoptr (SomnoSamples) samples = NULL;
  guint step = 0;

  if (columns == NULL
      || !(samples = somno_feature_set_draw_samples (columns, plan->dataset, n_classes, 0,
                                                     RANKING_EXAMPLES, recipe->seed, error)))
    return NULL;

  results->n_runs = plan->n_runs;
  for (guint rank = 1; rank <= MIN (N_TOP_FEATURES, columns->n_names); rank++)
    somno_results_add_column (results, g_strdup_printf ("%u", rank), g_strdup_printf ("%u", rank));

  for (guint first = 0; first < n_classes; first++)
    for (guint second = first + 1; second < n_classes; second++)
      {
        SomnoProgress part = progress_of_step (plan, step++, n_classes * (n_classes - 1) / 2);
        SomnoFitting fitting = { .seed = recipe->seed,
                                 .n_threads = recipe->n_threads,
                                 .progress = &part };

        if (!rank_pair (results, columns, samples, first, second, &fitting, error))
          return NULL;
      }

  if (results->rows->len > 0)
    return g_steal_pointer (&results);

  g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_TOO_FEW,
               _ ("There is no pair of stages to compare: the nights hold only one"));
  return NULL;
}
