/* Yan's networks, which mix any channels into eight virtual ones and filter each of those alike. */

#include <glib/gi18n.h>

#include "core/model/networks/somno-architecture.h"

#define VIRTUAL_CHANNELS 8
#define MIXING_L2 0.02f

/* The least of the strides in the paper's search that keeps `fusion-cnn` to its 10,000 parameters.
 */
#define CNN_STRIDE 5

/* Short and long filters side by side, weighted by squeeze and excitation. */
static SomnoLayer *
add_integration (SomnoLayer *x, guint stride, SomnoKernel pool, const SomnoNetworkSpec *spec)
{
  guint filters = somno_network_spec_scale (spec, 4);
  SomnoLayer *local = somno_layer_conv1d (x, filters, stride > 1 ? 8 : 4, stride, 1);
  SomnoLayer *wide = somno_layer_conv1d (x, filters, 128, stride, 1);

  x = somno_layer_relu (somno_layer_concat ((SomnoLayer *[]){ local, wide }, 2));
  x = somno_layer_squeeze_excite (x, filters);
  x = somno_layer_max_pool (x, pool);
  return somno_layer_batch_norm (somno_layer_dropout (x, 0.15f));
}

static SomnoLayer *
add_features (SomnoNetwork *network, SomnoLayer *x, guint stride, SomnoKernel pool,
              const SomnoNetworkSpec *spec)
{
  somno_network_begin_block (network, "mixing");
  x = somno_layer_dense (x, MAX (lround (VIRTUAL_CHANNELS * spec->width), 1));
  somno_layer_set_l2 (x, MIXING_L2);
  x = somno_layer_transpose (x);

  somno_network_begin_block (network, "integration1");
  x = add_integration (x, stride, pool, spec);
  somno_network_begin_block (network, "integration2");
  return add_integration (x, stride, pool, spec);
}

static void
build_cnn (SomnoNetwork *network, SomnoLayer *x, const SomnoNetworkSpec *spec)
{
  x = add_features (network, x, spec->is_unstrided ? 1 : CNN_STRIDE,
                    (SomnoKernel){ .length = { 4, 4 } }, spec);

  somno_network_begin_block (network, "decision");
  x = somno_layer_dropout (somno_layer_flatten (x), 0.5f);
  somno_network_add_head (network, somno_layer_dense (x, spec->n_classes));
}

static void
build_cnn_lstm (SomnoNetwork *network, SomnoLayer *x, const SomnoNetworkSpec *spec)
{
  x = add_features (network, x, 1, (SomnoKernel){ .length = { 16, 16 }, .valid = TRUE }, spec);

  somno_network_begin_block (network, "lstm");
  x = somno_layer_lstm (somno_layer_join_rows (x), 16, SOMNO_RECURRENT_LAST);
  somno_network_begin_block (network, "decision");
  somno_network_add_head (network, somno_layer_dense (x, spec->n_classes));
}

#define FUSION_DESIGN                                                                              \
  .channels = "eeg,eeg:2,eog,eog:2,chin_emg,ecg", .rate_hz = 125,                                  \
  .cleaning = SOMNO_CLEANING_STANDARDISED, .n_rounds = 40, .batch_size = 256,                      \
  .learning_rate = 2e-3

static const SomnoArchitecture cnn = { FUSION_DESIGN, .build = build_cnn };
static const SomnoArchitecture cnn_lstm = { FUSION_DESIGN, .build = build_cnn_lstm };

#define REFERENCE "Yan, Automatic Sleep Scoring Based on Multi-Modality Polysomnography Data, 2020"

const SomnoMethod somno_method_fusion_cnn = {
  .name = "fusion-cnn",
  .summary = N_ ("Any channels mixed into eight, with two squeeze-and-excitation blocks"),
  .inputs = N_ ("Raw EEG, with EOG, EMG and ECG if present"),
  .reference = REFERENCE,
  SOMNO_ARCHITECTURE_METHOD (cnn),
};

const SomnoMethod somno_method_fusion_cnn_lstm = {
  .name = "fusion-cnn-lstm",
  .summary = N_ ("Any channels mixed into eight, with two blocks and an LSTM"),
  .inputs = N_ ("Raw EEG, with EOG, EMG and ECG if present"),
  .reference = REFERENCE,
  SOMNO_ARCHITECTURE_METHOD (cnn_lstm),
};
