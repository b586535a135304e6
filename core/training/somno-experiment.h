#pragma once

#include "core/training/somno-recipe.h"
#include "core/training/somno-results.h"

G_BEGIN_DECLS

/* The method for an experiment when none is named. */
#define SOMNO_EXPERIMENT_METHOD "forest"

/* A row of a comparison: the recipe with some settings changed. */
typedef struct
{
  const char *changes; /* such as "imbalance=noise-signal noise-snr-db=5"; NULL after the last */
  const char *title;   /* marked with N_() */
} SomnoVariation;

/* What to run an experiment on. */
typedef struct
{
  const SomnoRecipe *recipe;
  const SomnoDataset *dataset; /* after somno_recipe_select_nights() */
  guint n_folds;
  const SomnoProgress *progress;
  guint n_runs;                     /* each with the next seed; 0 leaves it to the experiment */
  const SomnoVariation *variations; /* the experiment's; somno_experiment_run() sets it */
} SomnoExperimentPlan;

/* A question about staging that is answered by training many models. The user knows it as a study,
 * but in the code a study is a patient's night. */
typedef struct
{
  const char *name;
  const char *title; /* these two are marked with N_() */
  const char *summary;
  gboolean needs_features; /* it works only with a method that takes features */
  gboolean uses_method;    /* otherwise only the recipe's settings and seed count */
  SomnoResults *(*run) (const SomnoExperimentPlan *plan, GError **error);
  const char *methods; /* the only ones that it suits, as "lsnet|mssenet"; or NULL */
  const SomnoVariation *variations;
  guint n_runs; /* unless the plan says; 0 for one */
} SomnoExperiment;

/* Every experiment; the last has a NULL name. */
extern const SomnoExperiment somno_experiments[];

/* The experiment called @name; the error, a %G_OPTION_ERROR, lists the names. */
const SomnoExperiment *somno_experiment_find (const char *name, GError **error);

gboolean somno_experiment_suits (const SomnoExperiment *self, const SomnoMethod *method);

/* Returns: (transfer full): the name of the method for @self when none is named */
char *somno_experiment_get_method (const SomnoExperiment *self);

/* The recipe's method must suit it.
 * Returns: (transfer full) (nullable): the results, with their title and note */
SomnoResults *somno_experiment_run (const SomnoExperiment *self, const SomnoExperimentPlan *plan,
                                    GError **error);

G_END_DECLS
