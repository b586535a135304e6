/* The options that `train` and `evaluate` share. */

#pragma once

#include "app/cli/somno-cli-read.h"
#include "app/cli/somno-cli.h"
#include "core/training/somno-budget.h"
#include "core/training/somno-cross-validation.h"

G_BEGIN_DECLS

typedef struct
{
  /* Which nights. */
  SomnoCliReader reader;
  double trim_wake_min;

  /* How to train. Numbers are -1 until they are given. */
  char *method;
  char *from;
  char *correction;
  int n_classes;
  int n_folds;
  int seed;
  int n_threads;
  double validation_share;

  /* The settings of all methods, by name, and the values given for them. */
  GPtrArray *setting_names;
  char **setting_values;
} SomnoCliRecipe;

/* As somno_cli_parse(), with the shared options added to @entries. It starts @self off. */
gboolean somno_cli_recipe_parse (SomnoCliRecipe *self, SomnoCall *call, const GOptionEntry *entries,
                                 GError **error);
void somno_cli_recipe_clear (SomnoCliRecipe *self);

/* Whether a method or a model to fine-tune was named. */
gboolean somno_cli_recipe_is_given (const SomnoCliRecipe *self);

/* Without either, any other option for training is a wrong call. */
gboolean somno_cli_recipe_check_unused (const SomnoCliRecipe *self, GError **error);

/* The recipe that the options describe. It prints its learning curve to standard error. */
SomnoRecipe *somno_cli_recipe_build (const SomnoCliRecipe *self, GError **error);

/**
 * somno_cli_recipe_read_nights:
 * @recipe: (nullable): whose method the nights must suit; it gets the defaults that suit them
 *
 * Reads the nights at @paths, and prints a warning for each that is left out.
 */
SomnoDataset *somno_cli_recipe_read_nights (const SomnoCliRecipe *self, char **paths,
                                            SomnoTask task, SomnoRecipe *recipe, GError **error);

/* Prints the time left to standard error now and then. It must not move once it is started. */
typedef struct
{
  SomnoProgress progress;
  SomnoBudget budget;
  gint64 started_us;
  gint64 printed_us;
} SomnoCliCountdown;

/* Prints the time and memory of @n_trainings on all of @dataset; K folds are as much as K - 1. */
gboolean somno_cli_countdown_start (SomnoCliCountdown *self, const SomnoRecipe *recipe,
                                    const SomnoDataset *dataset, guint n_trainings, GError **error);

/* As somno_model_open(), under the correction that `--correction` names unless that is NULL. */
SomnoModel *somno_cli_open_model (const char *name_or_path, const char *correction, GError **error);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (SomnoCliRecipe, somno_cli_recipe_clear)

G_END_DECLS
