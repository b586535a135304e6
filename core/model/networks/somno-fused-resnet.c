/* Niroshana's residual network on an image of one minute of ECG. */

#include <glib/gi18n.h>

#include "core/model/networks/somno-architecture.h"

static SomnoLayer *
add_residual (SomnoLayer *x, guint filters)
{
  SomnoLayer *y = somno_layer_relu (somno_layer_conv2d (x, filters, 3, 1));

  y = somno_layer_conv2d (y, filters, 3, 1);
  x = somno_layer_relu (somno_layer_add (y, somno_layer_conv2d (x, filters, 1, 1)));
  return somno_layer_max_pool (x, (SomnoKernel){ { 2, 2 }, { 2, 2 } });
}

static void
build (SomnoNetwork *network, SomnoLayer *x, const SomnoNetworkSpec *spec)
{
  somno_network_begin_block (network, "convolution");
  x = somno_layer_relu (somno_layer_conv2d (x, somno_network_spec_scale (spec, 32), 3, 1));

  for (guint block = 1; block <= 4; block++)
    {
      g_autofree char *name = g_strdup_printf ("residual%u", block);

      somno_network_begin_block (network, name);
      x = add_residual (x, somno_network_spec_scale (spec, 32 * block));
    }

  somno_network_begin_block (network, "dense");
  x = somno_layer_flatten (somno_layer_dropout (x, 0.1f));
  x = somno_layer_relu (somno_layer_dense (x, somno_network_spec_scale (spec, 256)));
  somno_network_begin_block (network, "decision");
  somno_network_add_head (network, somno_layer_dense (x, spec->n_classes));
}

static const SomnoArchitecture architecture = {
  .channels = "ecg",
  .rate_hz = 100,
  .cleaning = SOMNO_CLEANING_WAVELET,
  .input_kind = SOMNO_INPUT_KIND_ECG_IMAGE,
  .image_size = 128,
  .build = build,
  .n_rounds = 48,
  .batch_size = 128,
  .learning_rate = 1e-3,
  .imbalance = "oversample",
};

const SomnoMethod somno_method_fused_resnet = {
  .name = "fused-resnet",
  .summary = N_ ("Apnea per minute from a fused scalogram and spectrogram"),
  .inputs = N_ ("One raw ECG lead"),
  .reference = SOMNO_REFERENCE_NIROSHANA,
  .task = SOMNO_TASK_APNEA,
  SOMNO_ARCHITECTURE_METHOD (architecture),
};
