#include "core/learn/somno-trainer.h"

#include <glib/gi18n.h>
#include <unistd.h>

#include "core/base/somno-input.h"
#include "core/learn/somno-adam.h"
#include "core/learn/somno-batch.h"
#include "core/learn/somno-network-private.h"

#define WARM_UP_SHARE 0.05

typedef struct
{
  SomnoNetwork *network;
  const SomnoTraining *training;
  const SomnoExamples *examples;
  const SomnoExamples *validation;
  SomnoBatch *batch;
  SomnoBatch *validation_batch;
  SomnoAdam adam;
  gsize steps_per_round;
  gsize *order;
  float *average; /* these two are laid out like the weights */
  float *best;
  char *run; /* tells this training's checkpoint from another's */

  /* The rest follows from the curve, so a checkpoint need not hold it. */
  GArray *curve;
  double best_loss;
  guint stale_rounds;
  double plateau_gain;
} Trainer;

static void
trainer_clear (Trainer *self)
{
  somno_batch_free (self->batch);
  somno_batch_free (self->validation_batch);
  somno_adam_clear (&self->adam);
  g_array_unref (self->curve);
  g_free (self->order);
  g_free (self->average);
  g_free (self->best);
  g_free (self->run);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Trainer, trainer_clear)

static gsize
weight_bytes (const Trainer *self)
{
  return self->network->n_weights * sizeof (float);
}

/* A checksum of the starting weights and of what decides the course of training. The number of
 * rounds is left out where it does not, so that a finished training can be taken further. */
static char *
identify_run (const Trainer *self)
{
  const SomnoTraining *t = self->training;
  g_autoptr (GChecksum) checksum = g_checksum_new (G_CHECKSUM_SHA256);
  const double settings[] = {
    self->examples->n_examples,
    self->validation != NULL ? self->validation->n_examples : 0,
    t->batch_size,
    t->learning_rate,
    t->schedule,
    t->schedule == SOMNO_SCHEDULE_COSINE ? t->n_rounds : 0,
    t->l2,
    t->weight_decay,
    t->averaging,
    t->seed,
  };

  g_checksum_update (checksum, (const guchar *) settings, sizeof settings);
  g_checksum_update (checksum, (const guchar *) self->network->weights, weight_bytes (self));
  for (guint h = 0; h < self->network->heads->len; h++)
    if (t->class_weights[h] != NULL)
      g_checksum_update (checksum, (const guchar *) t->class_weights[h],
                         somno_network_get_head (self->network, h)->shape.channels
                             * sizeof (float));

  return g_strdup (g_checksum_get_string (checksum));
}

static void
trainer_prepare (Trainer *self)
{
  const SomnoTraining *training = self->training;
  guint size;

  self->batch = somno_batch_new (self->network, training, self->examples, TRUE);
  if (self->validation != NULL)
    self->validation_batch = somno_batch_new (self->network, training, self->validation, FALSE);

  somno_adam_init (&self->adam, self->network);
  self->adam.l2 = training->l2;
  self->adam.weight_decay = training->weight_decay;
  self->adam.max_norm = training->max_norm;

  size = somno_batch_get_size (self->batch);
  self->steps_per_round = (self->examples->n_examples + size - 1) / size;
  self->order = g_new (gsize, self->examples->n_examples);
  self->average = g_memdup2 (self->network->weights, weight_bytes (self));
  self->best = g_memdup2 (self->network->weights, weight_bytes (self));
  self->run = identify_run (self);
  self->best_loss = INFINITY;
  self->plateau_gain = 1;
}

static double
get_learning_rate (const Trainer *self)
{
  const SomnoTraining *training = self->training;
  double done = (self->adam.n_steps + 0.5) / (self->steps_per_round * training->n_rounds);

  if (training->schedule != SOMNO_SCHEDULE_COSINE)
    return training->learning_rate * self->plateau_gain;
  if (done < WARM_UP_SHARE)
    return training->learning_rate * done / WARM_UP_SHARE;

  return training->learning_rate * (1 + cos (G_PI * (done - WARM_UP_SHARE) / (1 - WARM_UP_SHARE)))
         / 2;
}

/* Early on the average is kept short, or the random start would linger in it. */
static void
update_average (Trainer *self)
{
  float rate = 1 - MIN (self->training->averaging, self->adam.n_steps / (self->adam.n_steps + 9.0));
  const float *weights = self->network->weights;

  for (gsize i = 0; i < self->network->n_weights; i++)
    self->average[i] += rate * (weights[i] - self->average[i]);
}

static void
shuffle (gsize *order, gsize n, GRand *rand)
{
  for (gsize i = 0; i < n; i++)
    {
      gsize j = g_rand_int_range (rand, 0, i + 1);

      order[i] = i;
      order[i] = order[j];
      order[j] = i;
    }
}

static gboolean
learn_round (Trainer *self, SomnoRound *round, const SomnoProgress *progress, GError **error)
{
  const guint32 seeds[] = { self->training->seed, round->round };
  g_autoptr (GRand) rand = g_rand_new_with_seed_array (seeds, G_N_ELEMENTS (seeds));
  gsize n = self->examples->n_examples, next = 0;
  SomnoTally tally = { 0 };

  shuffle (self->order, n, rand);
  for (gsize step = 0; step < self->steps_per_round; step++)
    {
      const float *gradients;

      if (!somno_progress_report (progress, (double) step / self->steps_per_round, error))
        return FALSE;

      /* The last batch is filled up from the first. */
      for (guint slot = 0; slot < somno_batch_get_size (self->batch); slot++)
        if (!somno_batch_fill (self->batch, slot, self->order[next++ % n], rand, error))
          return FALSE;

      gradients = somno_batch_run (self->batch, g_rand_int (rand), &tally);
      if (!isfinite (tally.loss))
        {
          g_set_error (error, SOMNO_TRAINER_ERROR, SOMNO_TRAINER_ERROR_DIVERGED,
                       _ ("Training diverged in round %u. Try a lower learning rate."),
                       round->round);
          return FALSE;
        }

      round->learning_rate = get_learning_rate (self);
      somno_adam_step (&self->adam, gradients, somno_batch_get_n_shares (self->batch),
                       round->learning_rate);
      if (self->training->averaging > 0)
        update_average (self);
    }

  round->loss = tally.loss / tally.weight;
  round->accuracy = tally.n_right / tally.n_labels;
  return TRUE;
}

static gboolean
validate (Trainer *self, SomnoRound *round, const SomnoProgress *progress, GError **error)
{
  SomnoTally tally = { 0 };

  for (gsize next = 0; self->validation != NULL && next < self->validation->n_examples;)
    {
      if (!somno_progress_report (progress, 1, error))
        return FALSE;

      for (guint slot = 0; slot < somno_batch_get_size (self->validation_batch); slot++)
        if (!somno_batch_fill (self->validation_batch, slot, next++, NULL, error))
          return FALSE;
      somno_batch_run (self->validation_batch, 0, &tally);
    }

  round->validation_loss = tally.weight > 0 ? tally.loss / tally.weight : NAN;
  round->validation_accuracy = tally.weight > 0 ? tally.n_right / tally.n_labels : NAN;
  return TRUE;
}

/* Returns whether the round's weights are the ones to keep. */
static gboolean
note_round (Trainer *self, const SomnoRound *round)
{
  const SomnoTraining *training = self->training;

  g_array_append_vals (self->curve, round, 1);
  if (training->round_func != NULL)
    training->round_func (round, training->user_data);

  if (isnan (round->validation_loss))
    return TRUE;

  self->stale_rounds = round->validation_loss < self->best_loss ? 0 : self->stale_rounds + 1;
  self->best_loss = MIN (self->best_loss, round->validation_loss);
  if (training->schedule == SOMNO_SCHEDULE_PLATEAU && self->stale_rounds > 0
      && self->stale_rounds % MAX (training->plateau_rounds, 1) == 0)
    self->plateau_gain *= training->plateau_factor;

  return self->stale_rounds == 0 || training->patience == 0;
}

static void
swap_in_average (Trainer *self)
{
  for (gsize i = 0; i < self->network->n_weights && self->training->averaging > 0; i++)
    {
      float weight = self->network->weights[i];

      self->network->weights[i] = self->average[i];
      self->average[i] = weight;
    }
}

enum
{
  N_STATE_ARRAYS = 4,
  N_CURVE_COLUMNS = 5
};

typedef struct
{
  const char *name;
  float *values;
  gsize n_values;
} StateArray;

static void
list_state (const Trainer *self, StateArray state[N_STATE_ARRAYS])
{
  gsize n = self->network->n_weights;

  state[0] = (StateArray){ "weights", self->network->weights, n };
  state[1] = (StateArray){ "average", self->average, n };
  state[2] = (StateArray){ "best", self->best, n };
  state[3] = (StateArray){ "moments", self->adam.moments, 2 * n };
}

static gboolean
save_checkpoint (const Trainer *self, GError **error)
{
  g_autoptr (SomnoSafetensors) file = somno_safetensors_new ();
  g_autoptr (GArray) curve = g_array_new (FALSE, FALSE, sizeof (double));
  StateArray state[N_STATE_ARRAYS];

  list_state (self, state);
  for (guint i = 0; i < N_STATE_ARRAYS; i++)
    somno_safetensors_add (file, state[i].name, SOMNO_ARRAY_F32, 1, &state[i].n_values,
                           state[i].values);

  for (guint i = 0; i < self->curve->len; i++)
    {
      const SomnoRound *r = &g_array_index (self->curve, SomnoRound, i);
      const double row[N_CURVE_COLUMNS] = { r->learning_rate, r->loss, r->accuracy,
                                            r->validation_loss, r->validation_accuracy };

      g_array_append_vals (curve, row, N_CURVE_COLUMNS);
    }

  somno_safetensors_add (file, "curve", SOMNO_ARRAY_F64, 2,
                         (gsize[]){ self->curve->len, N_CURVE_COLUMNS }, curve->data);
  somno_safetensors_set_metadata (file, "kind", "checkpoint");
  somno_safetensors_set_metadata (file, "run", self->run);
  return somno_safetensors_save (file, self->training->checkpoint_path, error);
}

static gboolean
restore_state (Trainer *self, const SomnoSafetensors *file)
{
  const SomnoArray *curve = somno_safetensors_require (file, "curve", SOMNO_ARRAY_F64, 2, NULL);
  StateArray state[N_STATE_ARRAYS];

  if (g_strcmp0 (somno_safetensors_get_metadata (file, "run"), self->run) != 0 || curve == NULL
      || curve->dims[1] != N_CURVE_COLUMNS)
    return FALSE;

  list_state (self, state);
  for (guint i = 0; i < N_STATE_ARRAYS; i++)
    {
      const SomnoArray *array =
          somno_safetensors_require (file, state[i].name, SOMNO_ARRAY_F32, 1, NULL);

      if (array == NULL || array->n_values != state[i].n_values)
        return FALSE;
      memcpy (state[i].values, array->data, array->n_values * sizeof (float));
    }

  for (guint i = 0; i < curve->dims[0]; i++)
    {
      const double *row = (const double *) curve->data + (gsize) i * N_CURVE_COLUMNS;

      note_round (self, &(SomnoRound){ i + 1, row[0], row[1], row[2], row[3], row[4] });
    }

  self->adam.n_steps = self->curve->len * self->steps_per_round;
  return TRUE;
}

static gboolean
resume (Trainer *self, GError **error)
{
  const char *path = self->training->checkpoint_path;
  g_autoptr (SomnoSafetensors) file = NULL;

  if (path == NULL || !g_file_test (path, G_FILE_TEST_EXISTS))
    return TRUE;

  file = somno_safetensors_load (path, error);
  somno_inputs_forget (path);
  if (file == NULL)
    return FALSE;
  if (restore_state (self, file))
    return TRUE;

  g_set_error (error, SOMNO_TRAINER_ERROR, SOMNO_TRAINER_ERROR_OTHER_RUN,
               _ ("“%s” is not a checkpoint of this training. Use the same data and options as "
                  "before, or name another file."),
               somno_safetensors_get_name (file));
  return FALSE;
}

static gboolean
run_round (Trainer *self, const SomnoProgress *progress, GError **error)
{
  double n_rounds = self->training->n_rounds;
  SomnoRound round = { .round = self->curve->len + 1 };
  SomnoProgress part =
      somno_progress_part (progress, (round.round - 1) / n_rounds, round.round / n_rounds);

  if (!learn_round (self, &round, &part, error))
    return FALSE;

  swap_in_average (self);
  if (!validate (self, &round, &part, error))
    return FALSE;
  if (note_round (self, &round))
    memcpy (self->best, self->network->weights, weight_bytes (self));
  swap_in_average (self);

  return self->training->checkpoint_path == NULL || save_checkpoint (self, error);
}

/* A batch keeps every layer's output. Layers of any length are not counted. */
static gboolean
check_memory (const Trainer *self, GError **error)
{
  guint64 needed = 0, installed = (guint64) sysconf (_SC_PHYS_PAGES) * sysconf (_SC_PAGESIZE);
  g_autofree char *text = NULL;

  for (guint i = 0; i < self->network->layers->len; i++)
    needed += somno_shape_size (somno_layer_get_shape (self->network->layers->pdata[i]));
  needed *= MIN (self->training->batch_size, self->examples->n_examples) * sizeof (float);
  if (needed < installed)
    return TRUE;

  text = g_format_size (needed);
  g_set_error (
      error, SOMNO_TRAINER_ERROR, SOMNO_TRAINER_ERROR_TOO_LARGE,
      _ ("Training would need at least %s of memory, which is more than this computer has. "
         "Choose a smaller batch size or width."),
      text);
  return FALSE;
}

gboolean
somno_network_train (SomnoNetwork *network, const SomnoTraining *training,
                     const SomnoExamples *examples, const SomnoExamples *validation,
                     const SomnoProgress *progress, GError **error)
{
  g_auto (Trainer) self = {
    .network = network,
    .training = training,
    .examples = examples,
    .validation = validation != NULL && validation->n_examples > 0 ? validation : NULL,
    .curve = g_array_new (FALSE, FALSE, sizeof (SomnoRound)),
  };

  g_return_val_if_fail (network->heads->len > 0 && training->batch_size > 0, FALSE);

  if (examples->n_examples == 0)
    {
      g_set_error_literal (error, SOMNO_TRAINER_ERROR, SOMNO_TRAINER_ERROR_NO_EXAMPLES,
                           _ ("There are no labelled examples to train on."));
      return FALSE;
    }

  if (!check_memory (&self, error))
    return FALSE;

  trainer_prepare (&self);
  if (!resume (&self, error))
    return FALSE;

  while (self.curve->len < training->n_rounds
         && (training->patience == 0 || self.stale_rounds < training->patience))
    if (!run_round (&self, progress, error))
      return FALSE;

  memcpy (network->weights, self.best, weight_bytes (&self));
  return somno_progress_report (progress, 1, error);
}
