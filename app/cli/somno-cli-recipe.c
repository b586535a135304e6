#include "app/cli/somno-cli-recipe.h"
#include "core/training/somno-dataset-files.h"

#include <glib/gi18n.h>

#define NOT_GIVEN (-1)
#define MAX_FOLDS 1000
#define COUNTDOWN_INTERVAL_US (30 * G_TIME_SPAN_SECOND)
#define MAX_THREADS 64
#define MAX_VALIDATION_SHARE 0.5

static void
add_entries (GArray *all, const GOptionEntry *entries)
{
  for (; entries->long_name != NULL; entries++)
    g_array_append_val (all, *entries);
}

static void
add_common_entries (SomnoCliRecipe *self, GArray *all)
{
  const GOptionEntry entries[] = {
    { "method", 0, 0, G_OPTION_ARG_STRING, &self->method,
      N_ ("The method to train; “methods” lists them with their options"), N_ ("NAME") },
    { "from", 0, 0, G_OPTION_ARG_FILENAME, &self->from,
      N_ ("Fine-tune this model: a file, or the name of a shipped one"), N_ ("MODEL") },
    { "folds", 0, 0, G_OPTION_ARG_INT, &self->n_folds,
      N_ ("Cross-validate in this many folds of subjects"), "K" },
    { "classes", 0, 0, G_OPTION_ARG_INT, &self->n_classes,
      N_ ("Merge the stages into 2, 3 or 4 classes, or part stages 3 and 4 with 6"), "N" },
    { "correction", 0, 0, G_OPTION_ARG_STRING, &self->correction,
      N_ ("Correct the sequence of stages: none, hmm, rules or both"), N_ ("NAME") },
    { "validation", 0, 0, G_OPTION_ARG_DOUBLE, &self->validation_share,
      N_ ("The share of the subjects to keep back for validation, from 0 to 0.5"), N_ ("SHARE") },
    { "seed", 0, 0, G_OPTION_ARG_INT, &self->seed, N_ ("Decides all that is left to chance"), "N" },
    { "threads", 0, 0, G_OPTION_ARG_INT, &self->n_threads,
      N_ ("Train on this many threads; a seed repeats with the same number"), "N" },
    SOMNO_CLI_READER_ENTRIES (self->reader),
    { "trim-wake", 0, 0, G_OPTION_ARG_DOUBLE, &self->trim_wake_min,
      N_ ("Leave out wake that is further than this before or after sleep"), N_ ("MINUTES") },
    G_OPTION_ENTRY_NULL,
  };

  add_entries (all, entries);
}

/* Methods share the names of settings that mean the same, and the first describes it. */
static void
add_setting_entries (SomnoCliRecipe *self, GArray *all)
{
  guint first = all->len;

  self->setting_names = g_ptr_array_new ();
  for (const SomnoMethod *const *method = somno_methods; *method != NULL; method++)
    for (const SomnoSetting *setting = (*method)->settings; setting && setting->name; setting++)
      if (!g_ptr_array_find_with_equal_func (self->setting_names, setting->name, g_str_equal, NULL))
        {
          GOptionEntry entry = { setting->name, .arg = G_OPTION_ARG_STRING,
                                 .description = setting->description,
                                 .arg_description = N_ ("VALUE") };

          g_ptr_array_add (self->setting_names, (gpointer) setting->name);
          g_array_append_val (all, entry);
        }

  self->setting_values = g_new0 (char *, self->setting_names->len);
  for (guint i = first; i < all->len; i++)
    g_array_index (all, GOptionEntry, i).arg_data = &self->setting_values[i - first];
}

static gboolean
check_range (const char *option, double value, double least, double most, GError **error)
{
  if (value == NOT_GIVEN || (value >= least && value <= most))
    return TRUE;

  return somno_cli_wrong_call (error, _ ("--%s takes a number from %.10g to %.10g"), option, least,
                               most);
}

gboolean
somno_cli_recipe_parse (SomnoCliRecipe *self, SomnoCall *call, const GOptionEntry *entries,
                        GError **error)
{
  g_autoptr (GArray) all = g_array_new (TRUE, TRUE, sizeof (GOptionEntry));

  self->n_classes = self->n_folds = self->seed = self->n_threads = NOT_GIVEN;
  self->trim_wake_min = self->validation_share = NOT_GIVEN;
  add_entries (all, entries);
  add_common_entries (self, all);
  add_setting_entries (self, all);

  return somno_cli_parse (call, &g_array_index (all, GOptionEntry, 0), 1, G_MAXUINT, error)
         && check_range ("folds", self->n_folds, 2, MAX_FOLDS, error)
         && check_range ("classes", self->n_classes, SOMNO_MIN_CLASSES, SOMNO_MAX_CLASSES, error)
         && check_range ("validation", self->validation_share, 0, MAX_VALIDATION_SHARE, error)
         && check_range ("seed", self->seed, 0, G_MAXINT, error)
         && check_range ("threads", self->n_threads, 1, MAX_THREADS, error)
         && check_range ("trim-wake", self->trim_wake_min, 0, 24 * 60, error);
}

void
somno_cli_recipe_clear (SomnoCliRecipe *self)
{
  somno_cli_reader_clear (&self->reader);
  g_free (self->method);
  g_free (self->from);
  g_free (self->correction);
  for (guint i = 0; self->setting_names != NULL && i < self->setting_names->len; i++)
    g_free (self->setting_values[i]);
  g_free (self->setting_values);
  g_clear_pointer (&self->setting_names, g_ptr_array_unref);
}

gboolean
somno_cli_recipe_is_given (const SomnoCliRecipe *self)
{
  return self->method != NULL || self->from != NULL;
}

gboolean
somno_cli_recipe_check_unused (const SomnoCliRecipe *self, GError **error)
{
  gboolean used = self->n_folds != NOT_GIVEN || self->n_classes != NOT_GIVEN
                  || self->validation_share != NOT_GIVEN;

  for (guint i = 0; i < self->setting_names->len; i++)
    used = used || self->setting_values[i] != NULL;

  return !used || somno_cli_wrong_call (error, _ ("The options for training need --method"));
}

/* A mistake that core found in an option is a wrong call. */
static gboolean
blame_call (GError *cause, GError **error)
{
  somno_cli_wrong_call (error, "%s", cause->message);
  g_error_free (cause);

  return FALSE;
}

static SomnoRecipe *
start_recipe (const SomnoCliRecipe *self, GError **error)
{
  g_autoptr (SomnoModel) from = NULL;
  const SomnoMethod *method = NULL;
  GError *cause = NULL;

  if (self->method != NULL && (method = somno_method_find (self->method, &cause)) == NULL)
    {
      blame_call (cause, error);
      return NULL;
    }

  if (self->from == NULL)
    return somno_recipe_new (method);

  from = somno_model_open (self->from, error);
  if (from == NULL)
    return NULL;

  if (method != NULL && method != somno_model_get_info (from)->shape.method)
    {
      somno_cli_wrong_call (error, _ ("“%s” is a model of the method “%s”, not of “%s”"),
                            self->from, somno_model_get_info (from)->shape.method->name,
                            method->name);
      return NULL;
    }

  return somno_recipe_new_from_model (from, error);
}

static gboolean
apply_options (const SomnoCliRecipe *self, SomnoRecipe *recipe, GError **error)
{
  GError *cause = NULL;

  if (recipe->method->task != SOMNO_TASK_STAGES && (self->n_classes > 2 || self->correction))
    return somno_cli_wrong_call (error, _ ("--classes and --correction are for stages only"));

  if (self->n_classes != NOT_GIVEN)
    recipe->n_classes = self->n_classes;
  if (self->validation_share != NOT_GIVEN)
    recipe->validation_share = self->validation_share;
  if (self->seed != NOT_GIVEN)
    recipe->seed = self->seed;
  if (self->n_threads != NOT_GIVEN)
    recipe->n_threads = self->n_threads;

  for (guint i = 0; i < self->setting_names->len; i++)
    if (self->setting_values[i] != NULL
        && !somno_settings_set (recipe->settings, self->setting_names->pdata[i],
                                self->setting_values[i], &cause))
      return blame_call (cause, error);

  return self->correction == NULL
         || somno_correction_from_string (self->correction, &recipe->correction, error);
}

static void
print_round (const SomnoRound *round, gpointer user_data)
{
  if (isnan (round->validation_loss))
    somno_cli_warn (_ ("Round %u: loss %.4f, accuracy %.4f"), round->round, round->loss,
                    round->accuracy);
  else
    somno_cli_warn (_ ("Round %u: loss %.4f, accuracy %.4f; in validation %.4f and %.4f"),
                    round->round, round->loss, round->accuracy, round->validation_loss,
                    round->validation_accuracy);
}

SomnoRecipe *
somno_cli_recipe_build (const SomnoCliRecipe *self, GError **error)
{
  g_autoptr (SomnoRecipe) recipe = start_recipe (self, error);

  if (recipe == NULL || !apply_options (self, recipe, error))
    return NULL;

  recipe->round_func = print_round;

  return g_steal_pointer (&recipe);
}

SomnoModel *
somno_cli_open_model (const char *name_or_path, const char *correction, GError **error)
{
  g_autoptr (SomnoModel) model = NULL;
  SomnoCorrection kind;

  if (correction == NULL)
    return somno_model_open (name_or_path, error);

  if (somno_correction_from_string (correction, &kind, error))
    model = somno_model_open (name_or_path, error);

  return model != NULL ? somno_model_with_correction (model, kind, error) : NULL;
}

SomnoDataset *
somno_cli_recipe_read_nights (const SomnoCliRecipe *self, char **paths, SomnoTask task,
                              SomnoRecipe *recipe, GError **error)
{
  g_autoptr (SomnoDataset) dataset = somno_dataset_new (task);
  g_autofree char *defaults = NULL;
  SomnoCliReader reader = self->reader;
  G_GNUC_UNUSED g_auto (GStrv) answers = NULL;
  SomnoReadOptions options;

  if (!somno_cli_reader_get_options (&reader, &options, error))
    return NULL;
  answers = reader.answers;

  for (char **path = paths; *path != NULL; path++)
    if (!somno_dataset_add_path (dataset, *path, &options, NULL, error))
      return NULL;

  if (recipe != NULL && !somno_recipe_select_nights (recipe, dataset, error))
    return NULL;

  if (self->trim_wake_min != NOT_GIVEN)
    somno_dataset_trim_wake (dataset, somno_time_from_s (60 * self->trim_wake_min));
  somno_cli_warn_all (NULL, dataset->warnings);

  if (recipe != NULL && (defaults = somno_budget_suit_data (recipe, dataset)) != NULL)
    somno_cli_warn ("%s", defaults);

  return g_steal_pointer (&dataset);
}

static void
print_time_left (double fraction, gpointer user_data)
{
  SomnoCliCountdown *self = user_data;
  gint64 now_us = g_get_monotonic_time ();
  g_autofree char *left = NULL;

  if (now_us - self->printed_us < COUNTDOWN_INTERVAL_US)
    return;

  self->printed_us = now_us;
  left = somno_budget_describe_left (
      &self->budget, (double) (now_us - self->started_us) / G_USEC_PER_SEC, fraction);
  somno_cli_warn ("%s", left);
}

gboolean
somno_cli_countdown_start (SomnoCliCountdown *self, const SomnoRecipe *recipe,
                           const SomnoDataset *dataset, guint n_trainings, GError **error)
{
  g_autofree char *estimate = NULL;

  if (!somno_budget_estimate (recipe, dataset, &self->budget, error))
    return FALSE;

  self->budget.time_s *= n_trainings;
  self->progress = (SomnoProgress){ .func = print_time_left, .user_data = self };
  self->started_us = self->printed_us = g_get_monotonic_time ();
  estimate = somno_budget_describe (&self->budget);
  somno_cli_warn (_ ("Estimate for the training: %s"), estimate);

  return TRUE;
}
