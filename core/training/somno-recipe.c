#include "core/training/somno-recipe.h"

#include <glib/gi18n.h>

#include "core/model/somno-model-private.h"
#include "core/training/somno-evaluation.h"
#include "core/training/somno-overlap.h"

#define DEFAULT_VALIDATION_SHARE 0.15
#define DEFAULT_SEED 1

/* With fewer, a subject is worth more to learn from than to measure by. */
#define MIN_SUBJECTS_TO_VALIDATE 3

/* Of the progress; measuring takes the rest. */
#define LEARNING_SHARE 0.95

SomnoRecipe *
somno_recipe_new (const SomnoMethod *method)
{
  SomnoRecipe *self = g_new0 (SomnoRecipe, 1);

  self->method = method;
  self->settings = somno_settings_new (method->settings);
  self->n_classes = method->n_classes > 0 ? method->n_classes : SOMNO_N_STAGES;
  if (method->task == SOMNO_TASK_APNEA)
    self->n_classes = 2;
  if (method->correction != NULL)
    somno_correction_from_string (method->correction, &self->correction, NULL);
  self->validation_share = DEFAULT_VALIDATION_SHARE;
  self->seed = DEFAULT_SEED;
  self->n_threads = 1;

  return self;
}

SomnoRecipe *
somno_recipe_new_from_model (SomnoModel *from, GError **error)
{
  const SomnoModelInfo *info = somno_model_get_info (from);
  const SomnoMethod *method = info->shape.method;
  SomnoRecipe *self;

  if (!method->can_fine_tune)
    {
      g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_UNSUPPORTED,
                   _ ("Models of the method “%s” cannot be fine-tuned; train a new one"),
                   method->name);
      return NULL;
    }

  self = somno_recipe_new (method);
  self->from = somno_model_ref (from);
  self->n_classes = info->shape.n_classes;
  self->correction = info->correction;
  for (const SomnoSetting *setting = method->settings; setting && setting->name; setting++)
    if ((setting->flags & SOMNO_SETTING_SHAPES_MODEL)
        && somno_settings_is_set (info->shape.settings, setting->name))
      somno_settings_set (self->settings, setting->name,
                          somno_settings_get_text (info->shape.settings, setting->name), NULL);

  return self;
}

void
somno_recipe_free (SomnoRecipe *self)
{
  somno_settings_free (self->settings);
  g_clear_pointer (&self->from, somno_model_unref);
  g_free (self);
}

static SomnoModelShape
shape_of (const SomnoRecipe *self)
{
  return (SomnoModelShape){ self->method, self->settings, self->n_classes };
}

gboolean
somno_recipe_select_nights (const SomnoRecipe *self, SomnoDataset *dataset, GError **error)
{
  SomnoModelShape shape = shape_of (self);
  g_autoptr (GError) cause = NULL;

  for (guint i = 0; i < dataset->nights->len && self->method->check != NULL;)
    {
      const SomnoNight *night = somno_dataset_get_night (dataset, i);

      g_clear_error (&cause);
      if (self->method->check (&shape, night, &cause))
        i++;
      else
        {
          somno_dataset_warn_left_out (dataset->warnings, night->path, cause);
          g_ptr_array_remove_index (dataset->nights, i);
        }
    }

  if (dataset->nights->len > 0)
    return somno_dataset_check_classes (dataset, self->n_classes, error);

  g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_TOO_FEW,
               _ ("No night suits the method “%s”: %s"), self->method->name,
               cause != NULL ? cause->message : _ ("There are no nights"));
  return FALSE;
}

static gboolean
check_classes (const SomnoDataset *dataset, guint n_classes, GError **error)
{
  guint counts[SOMNO_MAX_CLASSES] = { 0 };
  guint n_present = 0;

  somno_dataset_count_classes (dataset, n_classes, counts);
  for (guint i = 0; i < n_classes; i++)
    n_present += counts[i] > 0;

  if (n_present < 2)
    g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_TOO_FEW,
                 _ ("There is nothing to learn: the training nights have fewer than two classes"));

  return n_present >= 2;
}

static char *
describe_data (const SomnoRecipe *self, const SomnoDataset *dataset)
{
  g_autoptr (GPtrArray) cohorts = somno_dataset_list_cohorts (dataset);
  g_autofree char *own = NULL;

  g_ptr_array_add (cohorts, NULL);
  own = self->credit != NULL ? g_strdup (self->credit) : g_strjoinv (", ", (GStrv) cohorts->pdata);
  if (self->from == NULL)
    return g_steal_pointer (&own);

  return g_strdup_printf ("%s; %s", own, somno_model_get_info (self->from)->data);
}

static void
save_transitions (const SomnoRecipe *self, const SomnoDataset *dataset, SomnoSafetensors *file)
{
  SomnoTransitions transitions = { 0 };

  if (dataset->task != SOMNO_TASK_STAGES)
    return;

  if (self->from != NULL)
    somno_transitions_load (&transitions, somno_model_get_file (self->from), NULL);

  for (guint i = 0; i < dataset->nights->len; i++)
    {
      const SomnoNight *night = somno_dataset_get_night (dataset, i);

      somno_transitions_add (&transitions, night->labels, night->n_steps);
    }

  somno_transitions_save (&transitions, file);
}

/* The model is read back from the file's bytes, so it is the one that will be loaded later. */
static SomnoModel *
make_model (const SomnoModelInfo *info, SomnoSafetensors *file, GError **error)
{
  g_autoptr (GBytes) bytes = NULL;
  SomnoSafetensors *copy;

  somno_model_info_write (info, file);
  bytes = somno_safetensors_to_bytes (file);
  copy = somno_safetensors_new_from_bytes (bytes, info->name, error);

  return copy != NULL ? somno_model_new (copy, error) : NULL;
}

static SomnoModel *
measure_model (SomnoModel *model, const SomnoDataset *validation, const SomnoProgress *progress,
               GError **error)
{
  g_autoptr (SomnoEvaluation) evaluation =
      somno_evaluate_model (model, validation, progress, error);
  SomnoModelPerformance performance;

  if (evaluation == NULL)
    return NULL;

  performance = somno_evaluation_get_performance (evaluation);

  return somno_model_with_performance (model, &performance, error);
}

static void
set_aside_validation (const SomnoRecipe *self, const SomnoDataset *dataset, SomnoDataset **training,
                      SomnoDataset **validation)
{
  guint n_subjects = somno_dataset_count_subjects (dataset);

  if (self->validation_share > 0 && n_subjects >= MIN_SUBJECTS_TO_VALIDATE)
    somno_dataset_split (dataset, SOMNO_SPLIT_BY_SUBJECT, 0,
                         CLAMP (round (1 / self->validation_share), 2, n_subjects), self->seed,
                         training, validation);
}

SomnoModel *
somno_recipe_train (const SomnoRecipe *self, const SomnoDataset *dataset,
                    const SomnoModelPerformance *performance, const SomnoProgress *progress,
                    GError **error)
{
  g_autoptr (SomnoSafetensors) file = somno_safetensors_new ();
  g_autoptr (SomnoDataset) training = NULL;
  g_autoptr (SomnoDataset) validation = NULL;
  g_autoptr (SomnoModel) model = NULL;
  g_autofree char *data = describe_data (self, dataset);
  SomnoProgress learning = somno_progress_part (progress, 0, LEARNING_SHARE);
  SomnoProgress measuring = somno_progress_part (progress, LEARNING_SHARE, 1);
  SomnoModelInfo info = { .shape = shape_of (self), .correction = self->correction, .data = data };
  SomnoTrainingRequest request = { .shape = info.shape,
                                   .seed = self->seed,
                                   .n_threads = self->n_threads,
                                   .round_func = self->round_func,
                                   .user_data = self->user_data };

  g_return_val_if_fail (dataset->task == self->method->task, NULL);

  set_aside_validation (self, dataset, &training, &validation);
  request.training = training != NULL ? training : dataset;
  request.validation = validation;
  request.from = self->from != NULL ? somno_model_get_file (self->from) : NULL;
  if (!check_classes (request.training, self->n_classes, error)
      || !self->method->train (&request, file, &learning, error))
    return NULL;

  save_transitions (self, request.training, file);
  somno_overlap_record (dataset, self->from, file);
  info.name = self->name != NULL ? self->name : self->method->name;
  info.parent = self->from != NULL ? somno_model_get_info (self->from)->label : NULL;
  info.n_nights = request.training->nights->len;
  info.n_subjects = somno_dataset_count_subjects (request.training);
  if (performance != NULL)
    info.performance = *performance;

  model = make_model (&info, file, error);
  if (model == NULL || performance != NULL || validation == NULL)
    return g_steal_pointer (&model);

  return measure_model (model, validation, &measuring, error);
}
