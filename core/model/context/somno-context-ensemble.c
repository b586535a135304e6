#include "core/model/context/somno-context.h"

#include <glib/gi18n.h>

#include "core/learn/somno-layers.h"

#define CHANNELS 32
#define INPUT_DROPOUT 0.08f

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
format_1_network_new (guint channels, guint n_classes, guint32 seed)
{
  SomnoNetwork *network = somno_network_new (seed);
  SomnoLayer *x = somno_network_add_input (
      network, (SomnoShape){ 1, SOMNO_ANY_LENGTH, SOMNO_N_FORMAT_1_INPUTS });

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

/* The context reads the night forward up to the epoch before, and backward down to the one after.
 * So it never sees the epoch that it speaks of. */
static SomnoNetwork *
network_new (guint channels, guint n_classes, guint32 seed)
{
  SomnoNetwork *network = somno_network_new (seed);
  SomnoLayer *x = somno_network_add_input (
      network, (SomnoShape){ 1, SOMNO_ANY_LENGTH, SOMNO_N_CONTEXT_INPUTS });
  guint memory = MAX (channels * 3 / 4, 1);
  SomnoLayer *own, *around[4];

  somno_network_begin_block (network, "epoch");
  x = somno_layer_dropout (x, INPUT_DROPOUT);
  x = activate (somno_layer_dense (activate (somno_layer_dense (x, 3 * channels)), 2 * memory));

  somno_network_begin_block (network, "own");
  own = somno_layer_dense (x, n_classes);

  somno_network_begin_block (network, "memory");
  x = somno_layer_batch_norm (somno_layer_dense (x, channels));
  around[0] = somno_layer_previous (x);
  around[1] = somno_layer_next (x);
  around[2] = somno_layer_previous (somno_layer_gru (x, memory, SOMNO_RECURRENT_SEQUENCE));
  around[3] = somno_layer_next (somno_layer_gru (x, memory, SOMNO_RECURRENT_BACKWARD));
  x = activate (somno_layer_dense (somno_layer_concat (around, G_N_ELEMENTS (around)), 2 * memory));

  somno_network_begin_block (network, "scores");
  somno_network_add_head (network, somno_layer_add (own, somno_layer_dense (x, n_classes)));
  somno_network_add_head (network, own);

  return network;
}

SomnoContext *
somno_context_new (const SomnoModelShape *shape, const SomnoSafetensors *like, guint32 seed)
{
  SomnoContext *self = g_new0 (SomnoContext, 1);
  guint channels = round (CHANNELS * somno_settings_get_number (shape->settings, "width"));

  self->is_format_1 = like != NULL && somno_safetensors_lookup (like, "usual_bands") == NULL;
  self->n_classes = shape->n_classes;
  self->n_members = somno_settings_get_number (shape->settings, "members");
  self->temperature = 1;
  for (guint i = 0; i < self->n_members; i++)
    self->members[i] = (self->is_format_1 ? format_1_network_new : network_new) (
        channels, self->n_classes, seed * SOMNO_CONTEXT_MAX_MEMBERS + i);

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
  float levels[2][SOMNO_N_PREDICTORS];

  memcpy (levels[0], self->usual.centre.values, sizeof levels[0]);
  memcpy (levels[1], self->usual.spread.values, sizeof levels[1]);
  somno_safetensors_set_metadata (file, "features", features);
  somno_safetensors_add (file, "usual_levels", SOMNO_ARRAY_F32, 2,
                         (const gsize[]){ 2, SOMNO_N_PREDICTORS }, levels);
  if (!self->is_format_1)
    somno_safetensors_add (file, "usual_bands", SOMNO_ARRAY_F32, 2,
                           (const gsize[]){ SOMNO_N_SITES, SOMNO_N_STEADY_BANDS },
                           self->usual.centre.values + SOMNO_N_PREDICTORS);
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

  memcpy (values, array->data, size);
  return TRUE;
}

gboolean
somno_context_load_levels (SomnoContext *self, const SomnoSafetensors *file, GError **error)
{
  g_autofree char *features = g_strjoinv (",", (GStrv) somno_epoch_feature_names);
  float levels[2][SOMNO_N_PREDICTORS] = { 0 };
  gboolean sound = g_strcmp0 (somno_safetensors_get_metadata (file, "features"), features) == 0
                   && read_floats (file, "usual_levels", levels, sizeof levels)
                   && read_floats (file, "temperature", &self->temperature, sizeof (float))
                   && isfinite (self->temperature) && self->temperature > 0;

  /* The bands of a site that the training nights lacked are NaN. */
  if (sound && !self->is_format_1)
    sound = read_floats (file, "usual_bands", self->usual.centre.values + SOMNO_N_PREDICTORS,
                         SOMNO_N_SITES * SOMNO_N_STEADY_BANDS * sizeof (float));

  for (guint i = 0; i < SOMNO_N_PREDICTORS; i++)
    sound = sound && isfinite (levels[0][i]) && isfinite (levels[1][i]) && levels[1][i] > 0;
  memcpy (self->usual.centre.values, levels[0], sizeof levels[0]);
  memcpy (self->usual.spread.values, levels[1], sizeof levels[1]);

  if (!sound)
    g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_DAMAGED,
                 _ ("Its features or their levels are missing or damaged"));

  return sound;
}

SomnoContext *
somno_context_load (const SomnoModelShape *shape, const SomnoSafetensors *file, GError **error)
{
  g_autoptr (SomnoContext) self = somno_context_new (shape, file, 0);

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
