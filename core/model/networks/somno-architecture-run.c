#include <glib/gi18n.h>

#include "core/base/somno-parallel.h"
#include "core/learn/somno-pass.h"
#include "core/model/networks/somno-signal-encoder.h"
#include "core/model/networks/somno-signal-reader.h"

/* A night's way through a network, to one of its layers. */
typedef struct
{
  const SomnoNetworkModel *model;
  const SomnoLayer *layer;
  SomnoPass *passes[SOMNO_MAX_WORKERS];
  SomnoSignalEncoder *encoders[SOMNO_MAX_WORKERS];

  /* The steps that have been read. */
  const float *signal;
  gboolean usable[SOMNO_STEPS_PER_READ];
  float *rows;
} Sweep;

static void
sweep_clear (Sweep *self)
{
  for (guint i = 0; i < SOMNO_MAX_WORKERS; i++)
    {
      g_clear_pointer (&self->passes[i], somno_pass_free);
      g_clear_pointer (&self->encoders[i], somno_signal_encoder_free);
    }
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Sweep, sweep_clear)

/* A vector stands for itself; a layer with places, by each channel's mean and deviation. */
static guint
count_dims (const SomnoLayer *layer)
{
  SomnoShape shape = somno_layer_get_shape (layer);

  return shape.height * shape.length > 1 ? 2 * shape.channels : shape.channels;
}

static void
summarise (const SomnoLayer *layer, const float *values, float *row)
{
  SomnoShape shape = somno_layer_get_shape (layer);
  gsize n_places = (gsize) shape.height * shape.length;

  for (gsize c = 0; c < shape.channels; c++)
    {
      double mean = 0, square = 0;

      for (gsize place = 0; place < n_places; place++)
        {
          double value = values[place * shape.channels + c];

          mean += value / n_places;
          square += value * value / n_places;
        }

      row[c] = mean;
      if (n_places > 1)
        row[shape.channels + c] = sqrt (MAX (square - mean * mean, 0));
    }
}

static gboolean
run_step (guint step, guint worker, gpointer user_data, GError **error)
{
  Sweep *self = user_data;
  gsize step_size = self->model->step_length * self->model->encoding.n_channels;

  if (!self->usable[step])
    return TRUE;

  if (self->passes[worker] == NULL)
    {
      self->passes[worker] = somno_pass_new_to_layer (self->layer, 1, 0);
      self->encoders[worker] = somno_signal_encoder_new (&self->model->encoding);
    }

  somno_signal_encoder_encode (self->encoders[worker], self->signal + step * step_size,
                               somno_pass_get_input (self->passes[worker], 0));
  somno_pass_forward (self->passes[worker]);
  summarise (self->layer, somno_pass_get_output (self->passes[worker], self->layer),
             self->rows + (gsize) step * count_dims (self->layer));
  return TRUE;
}

/* Fills the rows of the steps that have signal, and leaves the others alone. */
static gboolean
sweep_night (const SomnoNetworkModel *model, const SomnoNight *night, const SomnoLayer *layer,
             float *rows, const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoSignalReader) reader = somno_signal_reader_new (model, night, progress, error);
  g_auto (Sweep) sweep = { model, layer };

  if (reader == NULL)
    return FALSE;

  for (guint first = 0; first < night->n_steps; first += SOMNO_STEPS_PER_READ)
    {
      guint n_steps = MIN (SOMNO_STEPS_PER_READ, night->n_steps - first);
      SomnoProgress part = somno_progress_part (progress, 1.0 * first / night->n_steps,
                                                1.0 * (first + n_steps) / night->n_steps);

      sweep.rows = rows + (gsize) first * count_dims (layer);
      sweep.signal = somno_signal_reader_read (reader, first, n_steps, sweep.usable, error);
      if (sweep.signal == NULL || !somno_parallel_for (n_steps, run_step, &sweep, &part, error))
        return FALSE;
    }

  return TRUE;
}

gboolean
somno_architecture_predict (gconstpointer state, const SomnoNight *night,
                            SomnoPrediction *prediction, const SomnoProgress *progress,
                            GError **error)
{
  const SomnoNetworkModel *model = state;
  guint n_missing = 0;

  if (!sweep_night (model, night, somno_network_get_head (model->network, 0),
                    prediction->probability, progress, error))
    return FALSE;

  somno_softmax (prediction->probability, prediction->n_steps, prediction->n_classes);
  for (gsize step = 0; step < prediction->n_steps; step++)
    n_missing += isnan (prediction->probability[step * prediction->n_classes]) != 0;

  if (n_missing > 0 && night->task == SOMNO_TASK_STAGES)
    somno_warn (prediction->warnings,
                ngettext ("%u epoch is left unscored: a channel that the model needs is "
                          "flat or missing there.",
                          "%u epochs are left unscored: a channel that the model needs "
                          "is flat or missing there.",
                          n_missing),
                n_missing);
  if (model->knows_only_drawn_ecg && !night->is_table)
    somno_warn (prediction->warnings, _ ("This model has never seen a real ECG: it learned from "
                                         "one drawn from the times of heartbeats."));

  return TRUE;
}

const char *const *
somno_architecture_list_layers (gconstpointer state)
{
  return somno_network_get_blocks (((const SomnoNetworkModel *) state)->network);
}

gboolean
somno_architecture_read_layer (gconstpointer state, const SomnoNight *night, const char *name,
                               SomnoLayerOutput *output, const SomnoProgress *progress,
                               GError **error)
{
  const SomnoNetworkModel *model = state;
  const SomnoLayer *layer = somno_network_find_block (model->network, name);
  g_autofree float *values = NULL;
  gsize n_values;

  g_return_val_if_fail (layer != NULL, FALSE);

  n_values = (gsize) night->n_steps * count_dims (layer);
  values = g_new (float, n_values);
  for (gsize i = 0; i < n_values; i++)
    values[i] = NAN;
  if (!sweep_night (model, night, layer, values, progress, error))
    return FALSE;

  *output = (SomnoLayerOutput){ count_dims (layer), g_steal_pointer (&values) };
  return TRUE;
}
