#include "core/model/networks/somno-feature-maps.h"

#include <glib/gi18n.h>

#include "core/learn/somno-pass.h"
#include "core/model/networks/somno-signal-reader.h"
#include "core/model/somno-model-private.h"

static void
maps_clear (gpointer data)
{
  SomnoFeatureMaps *maps = data;

  g_free (maps->block);
  g_free (maps->values);
}

static GArray *
read_blocks (const SomnoNetworkModel *model, const float *window)
{
  g_autoptr (SomnoSignalEncoder) encoder = somno_signal_encoder_new (&model->encoding);
  GArray *all = g_array_new (FALSE, FALSE, sizeof (SomnoFeatureMaps));

  g_array_set_clear_func (all, maps_clear);
  for (const char *const *block = somno_network_get_blocks (model->network); *block; block++)
    {
      const SomnoLayer *layer = somno_network_find_block (model->network, *block);
      SomnoFeatureMaps maps = { .shape = somno_layer_get_shape (layer) };
      g_autoptr (SomnoPass) pass = NULL;

      if (maps.shape.length == 1)
        continue;

      pass = somno_pass_new_to_layer (layer, 1, 0);
      somno_signal_encoder_encode (encoder, window, somno_pass_get_input (pass, 0));
      somno_pass_forward (pass);
      maps.block = g_strdup (*block);
      maps.values = g_memdup2 (somno_pass_get_output (pass, layer),
                               somno_shape_size (maps.shape) * sizeof (float));
      g_array_append_val (all, maps);
    }

  return all;
}

GArray *
somno_feature_maps_read (SomnoModel *model, const SomnoNight *night, guint step, GError **error)
{
  const SomnoMethod *method = somno_model_get_info (model)->shape.method;
  g_autoptr (SomnoSignalReader) reader = NULL;
  const float *window = NULL;
  gboolean usable = FALSE;

  g_return_val_if_fail (step < night->n_steps, NULL);

  if (method->settings != somno_architecture_settings)
    {
      g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_UNSUPPORTED,
                   _ ("Only the networks on raw signal have feature maps, and “%s” is not one"),
                   method->name);
      return NULL;
    }

  reader = somno_signal_reader_new (somno_model_get_state (model), night, NULL, error);
  if (reader == NULL || !(window = somno_signal_reader_read (reader, step, 1, &usable, error)))
    return NULL;
  if (usable)
    return read_blocks (somno_model_get_state (model), window);

  g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_MISSING_INPUT,
               _ ("A channel that the model needs is flat or missing there"));
  return NULL;
}
