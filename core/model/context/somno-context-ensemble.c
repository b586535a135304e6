#include "core/model/context/somno-context.h"

#include <glib/gi18n.h>

#include "core/learn/somno-layers.h"
#include "core/signal/somno-stats.h"

#define REACH SOMNO_CONTEXT_REACH
#define N_INPUTS SOMNO_N_CONTEXT_INPUTS

#define CHANNELS 32

/* A long recording goes through in parts, so that memory does not grow with it. */
#define MAX_EPOCHS_AT_ONCE 1200

static const guint DILATIONS[] = { 1, 2, 4 };

static SomnoLayer *
activate (SomnoLayer *layer)
{
  return somno_layer_relu (somno_layer_batch_norm (layer));
}

/* Reads the night forward and backward, and so knows which stage is under way. */
static SomnoLayer *
remember (SomnoLayer *input, guint channels)
{
  SomnoLayer *normal = somno_layer_batch_norm (input);
  SomnoLayer *ways[2];

  ways[0] = somno_layer_gru (normal, channels / 2, SOMNO_RECURRENT_SEQUENCE);
  ways[1] = somno_layer_gru (normal, channels / 2, SOMNO_RECURRENT_BACKWARD);

  return somno_layer_dense (somno_layer_concat (ways, G_N_ELEMENTS (ways)), channels);
}

static SomnoNetwork *
network_new (guint channels, guint n_classes, guint32 seed)
{
  SomnoNetwork *network = somno_network_new (seed);
  SomnoLayer *x = somno_network_add_input (network, (SomnoShape){ 1, SOMNO_ANY_LENGTH, N_INPUTS });

  somno_network_begin_block (network, "epoch");
  x = somno_layer_dense (activate (somno_layer_dense (x, 2 * channels)), channels);

  for (guint i = 0; i < G_N_ELEMENTS (DILATIONS); i++)
    {
      g_autofree char *name = g_strdup_printf ("neighbours%u", i + 1);
      SomnoLayer *y;

      somno_network_begin_block (network, name);
      y = activate (somno_layer_conv1d (x, channels, 3, 1, DILATIONS[i]));
      x = somno_layer_add (x, somno_layer_dense (y, channels));
    }

  somno_network_begin_block (network, "memory");
  x = somno_layer_add (x, remember (x, channels));

  somno_network_begin_block (network, "scores");
  somno_network_add_head (network, somno_layer_dense (activate (x), n_classes));

  return network;
}

SomnoContext *
somno_context_new (const SomnoModelShape *shape, guint32 seed)
{
  SomnoContext *self = g_new0 (SomnoContext, 1);
  guint channels = round (CHANNELS * somno_settings_get_number (shape->settings, "width"));

  self->n_classes = shape->n_classes;
  self->n_members = somno_settings_get_number (shape->settings, "members");
  self->temperature = 1;
  for (guint i = 0; i < self->n_members; i++)
    self->members[i] =
        network_new (channels, self->n_classes, seed * SOMNO_CONTEXT_MAX_MEMBERS + i);

  return self;
}

void
somno_context_free (SomnoContext *self)
{
  for (guint i = 0; i < self->n_members; i++)
    somno_network_free (self->members[i]);
  g_free (self);
}

char *
somno_context_name_member (guint member)
{
  return g_strdup_printf ("member%u.", member + 1);
}

void
somno_context_save (const SomnoContext *self, SomnoSafetensors *file)
{
  g_autofree char *features = g_strjoinv (",", (GStrv) somno_epoch_feature_names);

  somno_safetensors_set_metadata (file, "features", features);
  somno_safetensors_add (file, "usual_levels", SOMNO_ARRAY_F32, 2,
                         (const gsize[]){ 2, SOMNO_N_PREDICTORS }, &self->usual);
  somno_safetensors_add (file, "temperature", SOMNO_ARRAY_F32, 1, (const gsize[]){ 1 },
                         &self->temperature);
  for (guint i = 0; i < self->n_members; i++)
    {
      g_autofree char *prefix = somno_context_name_member (i);

      somno_network_save (self->members[i], file, prefix);
    }
}

static gboolean
read_floats (const SomnoSafetensors *file, const char *name, gpointer values, gsize size)
{
  const SomnoArray *array = somno_safetensors_lookup (file, name);

  if (array == NULL || array->type != SOMNO_ARRAY_F32 || array->n_values * sizeof (float) != size)
    return FALSE;

  for (gsize i = 0; i < array->n_values; i++)
    if (!isfinite (((const float *) array->data)[i]))
      return FALSE;

  memcpy (values, array->data, size);
  return TRUE;
}

gboolean
somno_context_load_levels (SomnoContext *self, const SomnoSafetensors *file, GError **error)
{
  g_autofree char *features = g_strjoinv (",", (GStrv) somno_epoch_feature_names);
  gboolean sound = g_strcmp0 (somno_safetensors_get_metadata (file, "features"), features) == 0
                   && read_floats (file, "usual_levels", &self->usual, sizeof self->usual)
                   && read_floats (file, "temperature", &self->temperature, sizeof (float))
                   && self->temperature > 0;

  for (guint i = 0; i < SOMNO_N_PREDICTORS; i++)
    sound = sound && self->usual.spread.values[i] > 0;

  if (!sound)
    g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_DAMAGED,
                 _ ("Its features or their levels are missing or damaged"));

  return sound;
}

SomnoContext *
somno_context_load (const SomnoModelShape *shape, const SomnoSafetensors *file, GError **error)
{
  g_autoptr (SomnoContext) self = somno_context_new (shape, 0);

  if (!somno_context_load_levels (self, file, error))
    return NULL;

  for (guint i = 0; i < self->n_members; i++)
    {
      g_autofree char *prefix = somno_context_name_member (i);

      if (!somno_network_load (self->members[i], file, prefix, error))
        return NULL;
    }

  return g_steal_pointer (&self);
}

float *
somno_context_view_run (const SomnoContextView *self, const SomnoLayer *layer)
{
  gsize channels = somno_layer_get_shape (layer).channels;
  gsize length = MIN (self->n_epochs, MAX_EPOCHS_AT_ONCE);
  g_autoptr (SomnoPass) pass = somno_pass_new_to_layer (layer, 1, length + 2 * REACH);
  float *output = g_new (float, self->n_epochs *channels);

  for (gsize done = 0; done < self->n_epochs; done += length)
    {
      gsize first = MIN (done, self->n_epochs - length);

      memcpy (somno_pass_get_input (pass, 0), self->inputs + first * N_INPUTS,
              (length + 2 * REACH) * N_INPUTS * sizeof (float));
      somno_pass_forward (pass);
      memcpy (output + first * channels, somno_pass_get_output (pass, layer) + REACH * channels,
              length * channels * sizeof (float));
    }

  return output;
}

static float *
score_with_member (const SomnoContext *self, const SomnoContextView *view, guint member)
{
  return somno_context_view_run (view, somno_network_get_head (self->members[member], 0));
}

float *
somno_context_score (const SomnoContext *self, const SomnoContextView *view)
{
  gsize n_values = (gsize) view->n_epochs * self->n_classes;
  float *mean = g_new0 (float, n_values);

  for (guint member = 0; member < self->n_members; member++)
    {
      g_autofree float *scores = score_with_member (self, view, member);

      for (gsize i = 0; i < n_values; i++)
        mean[i] += scores[i] / (self->n_members * self->temperature);
    }

  return mean;
}

static void
set_levels (SomnoContextView *self, const SomnoPredictors *epochs, guint n_epochs,
            gboolean is_sleep)
{
  self->scale.own = somno_predictors_quantile (epochs, n_epochs, 0.5);
  self->scale.own_is_sleep = is_sleep;
  for (gsize epoch = 0; epoch < self->n_epochs; epoch++)
    somno_context_write_inputs (&self->scale, &self->predictors[epoch],
                                self->inputs + (REACH + epoch) * N_INPUTS);
}

static void
set_levels_of_sleep (SomnoContextView *self, const SomnoContext *context)
{
  g_autofree float *scores = score_with_member (context, self, 0);
  g_autofree SomnoPredictors *sleep = g_new (SomnoPredictors, self->n_epochs);
  guint n_sleep = 0;

  for (gsize epoch = 0; epoch < self->n_epochs; epoch++)
    if (!isnan (self->predictors[epoch].values[0])
        && somno_argmax (scores + epoch * context->n_classes, context->n_classes) != SOMNO_STAGE_W)
      sleep[n_sleep++] = self->predictors[epoch];

  if (n_sleep >= SOMNO_CONTEXT_MIN_SLEEP_EPOCHS)
    set_levels (self, sleep, n_sleep, TRUE);
}

SomnoContextView *
somno_context_view_new (const SomnoContext *context, const SomnoContextLead *lead)
{
  SomnoContextView *self = g_new0 (SomnoContextView, 1);

  self->n_epochs = lead->n_epochs;
  self->predictors = g_new (SomnoPredictors, self->n_epochs);
  self->inputs = g_new0 (float, ((gsize) self->n_epochs + 2 * REACH) * N_INPUTS);
  self->scale.usual = &context->usual;
  for (guint epoch = 0; epoch < self->n_epochs; epoch++)
    self->predictors[epoch] = somno_predictors_of (lead->features[epoch]);

  set_levels (self, self->predictors, self->n_epochs, FALSE);
  set_levels_of_sleep (self, context);

  return self;
}

void
somno_context_view_free (SomnoContextView *self)
{
  g_free (self->predictors);
  g_free (self->inputs);
  g_free (self);
}
