#include "core/model/toolbox/somno-night-features.h"
#include "core/training/somno-dataset-files.h"
#include "core/training/somno-recipe.h"
#include "tests/support/somno-bench-study.h"
#include "tests/support/somno-bench.h"

typedef struct
{
  SomnoDataset *dataset;
  SomnoRecipe *recipe;
} Training;

/* The night keeps its features, so this is timed once and training does not repeat it. */
static void
measure (gpointer night)
{
  g_autoptr (GError) error = NULL;

  somno_night_features_get (night, SOMNO_ALL_MODALITIES, NULL, &error);
  g_assert_no_error (error);
}

static void
train (gpointer data)
{
  const Training *training = data;
  g_autoptr (GError) error = NULL;
  g_autoptr (SomnoModel) model =
      somno_recipe_train (training->recipe, training->dataset, NULL, NULL, &error);

  g_assert_no_error (error);
}

int
main (void)
{
  const char *const methods[] = { "forest", "boosted", "svm" };
  g_autofree char *path = somno_bench_study_path (8);
  g_autoptr (SomnoDataset) dataset = somno_dataset_new (SOMNO_TASK_STAGES);
  g_autoptr (GError) error = NULL;

  somno_dataset_add_path (dataset, path, NULL, NULL, &error);
  g_assert_no_error (error);

  somno_bench_row ("Toolbox features of four modalities, 8 h",
                   somno_bench_time_s (measure, somno_dataset_get_night (dataset, 0), 1), "s",
                   "≤ 10 s");

  for (gsize i = 0; i < G_N_ELEMENTS (methods); i++)
    {
      g_autoptr (SomnoRecipe) recipe = somno_recipe_new (somno_method_find (methods[i], NULL));
      g_autofree char *what = g_strdup_printf ("Training %s on those features", methods[i]);
      Training training = { dataset, recipe };

      somno_bench_row (what, somno_bench_time_s (train, &training, 1), "s", NULL);
    }

  return 0;
}
