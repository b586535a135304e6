/* Zhou's networks on 90 s of one EEG channel, which filter at several scales side by side. */

#include <glib/gi18n.h>

#include "core/model/networks/somno-architecture.h"

/* One branch of a multi-convolution block. */
typedef struct
{
  guint size;
  guint reduced; /* the channels that a pointwise convolution leaves for it; 0 for none */
  guint filters;
} Scale;

static const Scale SCNET_SCALES[] = { { 1, 0, 64 }, { 3, 32, 80 }, { 16, 32, 64 }, { 64, 32, 64 } };
static const Scale LSNET_SCALES[] = { { 1, 0, 96 }, { 3, 32, 64 }, { 7, 32, 64 } };
static const Scale PLAIN_SCALES[] = { { 1, 0, 112 }, { 3, 32, 64 }, { 7, 32, 64 } };
static const Scale MSSENET_SCALES[] = { { 1, 0, 128 }, { 3, 48, 64 }, { 7, 48, 64 } };

/* Square over an image, and flat over a sequence. */
static SomnoKernel
make_kernel (const SomnoLayer *x, guint size, guint stride)
{
  SomnoAxis axis = { size, stride };

  return (SomnoKernel){ somno_layer_get_shape (x).height > 1 ? axis : (SomnoAxis){ 0 }, axis };
}

static SomnoLayer *
add_conv (SomnoLayer *x, guint filters, guint size, guint stride, const SomnoNetworkSpec *spec)
{
  return somno_layer_relu (somno_layer_conv (x, somno_network_spec_scale (spec, filters),
                                             make_kernel (x, size, stride)));
}

/* Normalises, then sets the maximum and the average side by side. */
static SomnoLayer *
add_pooling (SomnoLayer *x, guint size, guint stride)
{
  SomnoKernel kernel = make_kernel (x, size, stride);
  SomnoLayer *pools[2];

  x = somno_layer_batch_norm (x);
  pools[0] = somno_layer_max_pool (x, kernel);
  pools[1] = somno_layer_average_pool (x, kernel);
  return somno_layer_concat (pools, 2);
}

static SomnoLayer *
add_scales (SomnoLayer *x, const Scale *scales, guint n_scales, const SomnoNetworkSpec *spec)
{
  SomnoLayer *branches[SOMNO_NETWORK_MAX_INPUTS];

  for (guint i = 0; i < n_scales; i++)
    {
      SomnoLayer *y = scales[i].reduced > 0 ? add_conv (x, scales[i].reduced, 1, 1, spec) : x;

      branches[i] = add_conv (y, scales[i].filters, scales[i].size, 1, spec);
    }

  return somno_layer_concat (branches, n_scales);
}

static SomnoLayer *
add_multi_convolution (SomnoLayer *x, const Scale *scales, guint n_scales,
                       const SomnoNetworkSpec *spec)
{
  return somno_layer_dropout (add_pooling (add_scales (x, scales, n_scales, spec), 3, 2), 0.1f);
}

static SomnoLayer *
add_summary (SomnoNetwork *network, SomnoLayer *x)
{
  somno_network_begin_block (network, "average");
  return somno_layer_dropout (somno_layer_global_average (x), 0.5f);
}

static void
add_decision (SomnoNetwork *network, SomnoLayer *x, const SomnoNetworkSpec *spec)
{
  somno_network_begin_block (network, "decision");
  somno_network_add_head (network, somno_layer_dense (x, spec->n_classes));
}

static SomnoLayer *
add_scnet_features (SomnoNetwork *network, SomnoLayer *x, const SomnoNetworkSpec *spec)
{
  somno_network_begin_block (network, "convolution");
  x = add_pooling (add_conv (x, 128, 128, 2, spec), 3, 2);
  somno_network_begin_block (network, "scales1");
  x = add_multi_convolution (x, SCNET_SCALES, G_N_ELEMENTS (SCNET_SCALES), spec);
  somno_network_begin_block (network, "scales2");
  x = add_multi_convolution (x, SCNET_SCALES, G_N_ELEMENTS (SCNET_SCALES), spec);
  return add_summary (network, x);
}

static void
build_scnet (SomnoNetwork *network, SomnoLayer *x, const SomnoNetworkSpec *spec)
{
  add_decision (network, add_scnet_features (network, x, spec), spec);
}

static void
build_scnet_bilstm (SomnoNetwork *network, SomnoLayer *x, const SomnoNetworkSpec *spec)
{
  guint units = somno_network_spec_scale (spec, 64);
  SomnoLayer *features[3] = { add_scnet_features (network, x, spec) };

  somno_network_begin_block (network, "temporal");
  x = somno_layer_conv (x, somno_network_spec_scale (spec, 128),
                        (SomnoKernel){ .length = { 128, 16 }, .valid = TRUE });
  x = add_pooling (somno_layer_relu (x), 1, 16);

  somno_network_begin_block (network, "lstm");
  features[1] = somno_layer_lstm (x, units, SOMNO_RECURRENT_LAST);
  features[2] = somno_layer_lstm (x, units, SOMNO_RECURRENT_LAST | SOMNO_RECURRENT_BACKWARD);
  add_decision (network, somno_layer_concat (features, 3), spec);
}

static SomnoLayer *
add_first_convolution (SomnoNetwork *network, SomnoLayer *x, const SomnoNetworkSpec *spec)
{
  somno_network_begin_block (network, "convolution");
  return add_pooling (add_conv (x, 256, 3, 2, spec), 3, 2);
}

static SomnoLayer *
add_image_features (SomnoNetwork *network, SomnoLayer *x, const Scale scales[3],
                    const SomnoNetworkSpec *spec)
{
  x = add_first_convolution (network, x, spec);
  somno_network_begin_block (network, "scales");
  return add_multi_convolution (x, scales, 3, spec);
}

static void
build_lsnet (SomnoNetwork *network, SomnoLayer *x, const SomnoNetworkSpec *spec)
{
  x = add_image_features (network, x, LSNET_SCALES, spec);
  add_decision (network, add_summary (network, x), spec);
}

/* The baseline of the study of imbalance: a pointwise shortcut goes round the multi-convolution. */
static void
build_plain (SomnoNetwork *network, SomnoLayer *x, const SomnoNetworkSpec *spec)
{
  SomnoLayer *input = add_first_convolution (network, x, spec);

  somno_network_begin_block (network, "scales");
  x = add_scales (input, PLAIN_SCALES, G_N_ELEMENTS (PLAIN_SCALES), spec);
  x = somno_layer_add (x, somno_layer_dense (input, somno_layer_get_shape (x).channels));
  x = somno_layer_dropout (add_pooling (x, 3, 2), 0.1f);
  add_decision (network, add_summary (network, x), spec);
}

static void
add_excited_decision (SomnoNetwork *network, SomnoLayer *x, const SomnoNetworkSpec *spec)
{
  somno_network_begin_block (network, "excitation");
  x = somno_layer_add (x, somno_layer_squeeze_excite (x, somno_network_spec_scale (spec, 32)));
  add_decision (network, add_summary (network, x), spec);
}

static void
build_mssenet (SomnoNetwork *network, SomnoLayer *x, const SomnoNetworkSpec *spec)
{
  add_excited_decision (network, add_image_features (network, x, MSSENET_SCALES, spec), spec);
}

static void
build_without_scales (SomnoNetwork *network, SomnoLayer *x, const SomnoNetworkSpec *spec)
{
  add_excited_decision (network, add_first_convolution (network, x, spec), spec);
}

static void
build_without_excitation (SomnoNetwork *network, SomnoLayer *x, const SomnoNetworkSpec *spec)
{
  x = add_image_features (network, x, MSSENET_SCALES, spec);
  add_decision (network, add_summary (network, x), spec);
}

/* A penalty of 0.001 times the squares has a gradient of twice that. */
#define MULTISCALE_DESIGN                                                                          \
  .channels = "eeg", .n_neighbours = 1, .batch_size = 64, .learning_rate = 1e-3, .l2 = 2e-3

static const SomnoArchitecture scnet = { MULTISCALE_DESIGN, .rate_hz = 100, .build = build_scnet,
                                         .n_rounds = 40 };

static const SomnoArchitecture scnet_bilstm = { MULTISCALE_DESIGN, .rate_hz = 100,
                                                .build = build_scnet_bilstm, .n_rounds = 40 };

#define LSNET_DESIGN                                                                               \
  MULTISCALE_DESIGN, .rate_hz = 125, .cleaning = SOMNO_CLEANING_BAND, .n_rounds = 30

static const SomnoArchitecture lsnet_variants[] = {
  { LSNET_DESIGN, .variant = "time-series", .build = build_lsnet },
  { LSNET_DESIGN, .variant = "plain", .input_kind = SOMNO_INPUT_KIND_SPECTROGRAM,
    .build = build_plain },
  { NULL },
};

static const SomnoArchitecture lsnet = { LSNET_DESIGN, .input_kind = SOMNO_INPUT_KIND_SPECTROGRAM,
                                         .build = build_lsnet, .variants = lsnet_variants };

#define MSSENET_DESIGN                                                                             \
  MULTISCALE_DESIGN, .rate_hz = 100, .input_kind = SOMNO_INPUT_KIND_SPECTROGRAM, .image_size = 64, \
                     .n_rounds = 40

static const SomnoArchitecture mssenet_variants[] = {
  { MSSENET_DESIGN, .variant = "no-scales", .build = build_without_scales },
  { MSSENET_DESIGN, .variant = "no-excitation", .build = build_without_excitation },
  { NULL },
};

static const SomnoArchitecture mssenet = { MSSENET_DESIGN, .build = build_mssenet,
                                           .variants = mssenet_variants };

#define INPUTS N_ ("One raw EEG channel")
#define REFERENCE "Zhou, Automatic Sleep Stage Classification Based on Single-Channel EEG, 2023"

const SomnoMethod somno_method_scnet = {
  .name = "scnet",
  .summary = N_ ("A multi-scale network on 90 s of signal"),
  .inputs = INPUTS,
  .reference = REFERENCE,
  SOMNO_ARCHITECTURE_METHOD (scnet),
};

const SomnoMethod somno_method_scnet_bilstm = {
  .name = "scnet-bilstm",
  .summary = N_ ("A multi-scale network on 90 s of signal, beside a bidirectional LSTM"),
  .inputs = INPUTS,
  .reference = REFERENCE,
  SOMNO_ARCHITECTURE_METHOD (scnet_bilstm),
};

const SomnoMethod somno_method_lsnet = {
  .name = "lsnet",
  .summary = N_ ("A light multi-scale network on the spectrogram of 90 s"),
  .inputs = INPUTS,
  .reference = REFERENCE,
  SOMNO_ARCHITECTURE_METHOD (lsnet),
};

const SomnoMethod somno_method_mssenet = {
  .name = "mssenet",
  .summary = N_ ("A multi-scale network with squeeze and excitation on the spectrogram of 90 s"),
  .inputs = INPUTS,
  .reference = REFERENCE,
  SOMNO_ARCHITECTURE_METHOD (mssenet),
};
