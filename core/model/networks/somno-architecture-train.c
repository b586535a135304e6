#include <glib/gi18n.h>
#include <glib/gstdio.h>

#include "core/model/networks/somno-example-pool.h"

#define PREPARATION_SHARE 0.05
#define PLATEAU_ROUNDS 3
#define PLATEAU_FACTOR 0.5
/* Less than this share of a model's weights is not the network that is being fine-tuned. */
#define MIN_CARRIED_SHARE 0.02

typedef struct
{
  const SomnoTrainingRequest *request;
  SomnoNetworkModel *model;
  SomnoExamplePool *pool;
  guint n_rounds_done;
} Run;

/* Numbers the rounds on from one phase to the next. */
static void
report_round (const SomnoRound *round, gpointer user_data)
{
  Run *run = user_data;
  SomnoRound numbered = *round;

  numbered.round = ++run->n_rounds_done;
  if (run->request->round_func != NULL)
    run->request->round_func (&numbered, run->request->user_data);
}

static gboolean
freeze (SomnoNetwork *network, const char *list, GError **error)
{
  g_auto (GStrv) prefixes = g_strsplit (list != NULL ? list : "", ",", -1);
  const char *const *blocks = somno_network_get_blocks (network);

  for (char **prefix = prefixes; *prefix != NULL; prefix++)
    {
      const char *const *block = blocks;

      g_strstrip (*prefix);
      while (*block != NULL && !g_str_has_prefix (*block, *prefix))
        block++;

      if (*block == NULL || **prefix == '\0')
        {
          g_autofree char *names = g_strjoinv (", ", (char **) blocks);

          g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_BAD_SETTING,
                       _ ("There is no block “%s” to freeze. The blocks are: %s"), *prefix, names);
          return FALSE;
        }

      somno_network_set_frozen (network, *prefix, TRUE);
    }

  return TRUE;
}

/* Each phase has a checkpoint of its own, from which it ends at once if it had finished. */
static char *
get_checkpoint_path (const Run *run, guint phase)
{
  const char *path = somno_settings_get_text (run->request->shape.settings, "checkpoint");

  return path == NULL || phase == 0 ? g_strdup (path) : g_strdup_printf ("%s.%u", path, phase + 1);
}

static gboolean
train_phase (Run *run, guint index, const SomnoTrainingPhase *phase, const SomnoProgress *progress,
             GError **error)
{
  const SomnoArchitecture *architecture = run->model->architecture;
  const SomnoSettings *settings = run->request->shape.settings;
  g_autofree char *checkpoint_path = get_checkpoint_path (run, index);
  SomnoExamples examples = somno_example_pool_get_training (run->pool);
  SomnoExamples validation = somno_example_pool_get_validation (run->pool);
  SomnoTraining training = {
    .n_rounds = somno_settings_get_number_or (settings, "rounds", architecture->n_rounds),
    .batch_size = somno_settings_get_number_or (settings, "batch-size", architecture->batch_size),
    .learning_rate =
        somno_settings_get_number_or (settings, "learning-rate", architecture->learning_rate)
        * phase->rate_share,
    .schedule = SOMNO_SCHEDULE_PLATEAU,
    .plateau_rounds = PLATEAU_ROUNDS,
    .plateau_factor = PLATEAU_FACTOR,
    .patience = somno_settings_get_number_or (settings, "patience", 0),
    .l2 = somno_settings_get_number_or (settings, "l2", architecture->l2 + phase->l2),
    .seed = run->request->seed + index,
    .n_threads = run->request->n_threads,
    .checkpoint_path = checkpoint_path,
    .round_func = report_round,
    .user_data = run,
  };

  for (guint head = 0; head < somno_network_get_n_heads (run->model->network); head++)
    training.class_weights[head] = somno_example_pool_weigh_classes (run->pool, head);

  return freeze (run->model->network, phase->frozen, error)
         && somno_network_train (run->model->network, &training, &examples, &validation, progress,
                                 error);
}

static void
build_next_phase (Run *run, guint phase)
{
  g_autoptr (SomnoSafetensors) learned = somno_safetensors_new ();

  somno_network_save (run->model->network, learned, "");
  somno_network_model_build (run->model, phase, run->request->seed + phase);
  somno_network_load_matching (run->model->network, learned, "");
}

/* Layers that other channels or classes have reshaped start afresh. */
static gboolean
build_first_phase (Run *run, GError **error)
{
  const SomnoTrainingRequest *request = run->request;
  const char *frozen = somno_settings_get_text (request->shape.settings, "freeze");

  somno_network_model_build (
      run->model, request->from != NULL ? somno_network_model_get_last_phase (run->model) : 0,
      request->seed);
  if (request->from == NULL && frozen == NULL)
    return TRUE;
  if (request->from != NULL
      && somno_network_load_matching (run->model->network, request->from, "") >= MIN_CARRIED_SHARE)
    return freeze (run->model->network, frozen, error);

  g_set_error_literal (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_BAD_SETTING,
                       request->from != NULL
                           ? _ ("Fine-tuning cannot change the width of a model")
                           : _ ("Blocks can be frozen only while a model is fine-tuned"));
  return FALSE;
}

static gboolean
train_phases (Run *run, const SomnoProgress *progress, GError **error)
{
  static const SomnoTrainingPhase whole = { NULL, 1 };
  const SomnoArchitecture *architecture = run->model->architecture;
  gboolean is_phased = architecture->phases != NULL && run->request->from == NULL;
  guint n_phases = is_phased ? architecture->n_phases : 1;

  for (guint i = 0; i < n_phases; i++)
    {
      SomnoProgress part =
          somno_progress_part (progress, (double) i / n_phases, (i + 1.0) / n_phases);

      if (i > 0)
        build_next_phase (run, i);
      if (!train_phase (run, i, is_phased ? &architecture->phases[i] : &whole, &part, error))
        return FALSE;
    }

  for (guint i = 0; i < n_phases; i++)
    {
      g_autofree char *path = get_checkpoint_path (run, i);

      if (path != NULL)
        g_unlink (path);
    }

  return TRUE;
}

gboolean
somno_architecture_train (const SomnoTrainingRequest *request, SomnoSafetensors *file,
                          const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoNetworkModel) model = somno_network_model_new_for_request (request, error);
  g_autoptr (SomnoExamplePool) pool = NULL;
  SomnoProgress preparing = somno_progress_part (progress, 0, PREPARATION_SHARE);
  SomnoProgress learning = somno_progress_part (progress, PREPARATION_SHARE, 1);
  Run run = { request, model };

  if (model == NULL || !build_first_phase (&run, error))
    return FALSE;

  run.pool = pool = somno_example_pool_new (model, request, &preparing, error);
  if (pool == NULL || !train_phases (&run, &learning, error))
    return FALSE;

  somno_network_model_save (model, file);
  return TRUE;
}
