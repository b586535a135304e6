/* Niroshana's networks on 30 s of four EEG and two EOG channels, with branches of different reach.
 */

#include <glib/gi18n.h>

#include "core/model/networks/somno-architecture.h"

static SomnoLayer *
add_conv (SomnoLayer *x, guint filters, SomnoKernel kernel, const SomnoNetworkSpec *spec)
{
  return somno_layer_relu (somno_layer_conv (x, somno_network_spec_scale (spec, filters), kernel));
}

static SomnoLayer *
add_dense (SomnoLayer *x, guint units, const SomnoNetworkSpec *spec)
{
  return somno_layer_relu (somno_layer_dense (x, somno_network_spec_scale (spec, units)));
}

static SomnoKernel
padded (guint size, guint stride)
{
  return (SomnoKernel){ .length = { size, stride } };
}

static SomnoKernel
unpadded (guint size, guint stride)
{
  return (SomnoKernel){ .length = { size, stride }, .valid = TRUE };
}

static SomnoKernel
tiles (guint height, guint length)
{
  return (SomnoKernel){ { height, height }, { length, length }, .valid = TRUE };
}

static void
begin_branch (SomnoNetwork *network, guint index)
{
  g_autofree char *name = g_strdup_printf ("branch%u", index + 1);

  somno_network_begin_block (network, name);
}

/* The head of an early phase, which is thrown away after it. */
static void
add_trial_head (SomnoNetwork *network, SomnoLayer *x, const SomnoNetworkSpec *spec)
{
  g_autofree char *name = g_strdup_printf ("trial%u", spec->phase);

  somno_network_begin_block (network, name);
  somno_network_add_head (network, somno_layer_dense (somno_layer_flatten (x), spec->n_classes));
}

static void
build_branch_cnn (SomnoNetwork *network, SomnoLayer *x, const SomnoNetworkSpec *spec)
{
  SomnoLayer *branches[2], *y;

  /* The channels become the rows of an image, and are first filtered one by one. */
  somno_network_begin_block (network, "convolution");
  x = somno_layer_transpose (x);
  x = somno_layer_max_pool (add_conv (x, 8, padded (2, 2), spec), tiles (1, 2));
  x = somno_layer_max_pool (add_conv (x, 16, padded (4, 1), spec), tiles (1, 4));
  x = somno_layer_max_pool (add_conv (x, 16, padded (4, 1), spec), tiles (1, 4));

  begin_branch (network, 0);
  y = somno_layer_max_pool (add_conv (x, 16, (SomnoKernel){ { 3 }, { 3 } }, spec), tiles (2, 2));
  y = somno_layer_max_pool (add_conv (y, 16, (SomnoKernel){ { 3 }, { 3 } }, spec), tiles (3, 4));
  branches[0] = somno_layer_flatten (y);

  begin_branch (network, 1);
  y = add_conv (x, 32, (SomnoKernel){ { 5, 2 }, { 5, 2 } }, spec);
  branches[1] = somno_layer_flatten (somno_layer_max_pool (y, tiles (3, 4)));

  somno_network_begin_block (network, "dense");
  x = add_dense (somno_layer_concat (branches, 2), 72, spec);
  x = somno_layer_sigmoid (somno_layer_dense (x, somno_network_spec_scale (spec, 28)));
  somno_network_begin_block (network, "decision");
  somno_network_add_head (network, somno_layer_dense (x, spec->n_classes));
}

static const SomnoTrainingPhase BRANCH_GRU_PHASES[] = {
  { NULL, 1 },
  { "branch", 0.7 },
  { "branch,sequence,gru", 0.7 },
};

static void
build_branch_gru (SomnoNetwork *network, SomnoLayer *input, const SomnoNetworkSpec *spec)
{
  static const SomnoAxis first[] = { { 10, 4 }, { 8, 4 }, { 4, 2 }, { 3, 2 }, { 2, 2 } };
  SomnoLayer *branches[G_N_ELEMENTS (first)], *x;

  for (guint i = 0; i < G_N_ELEMENTS (first); i++)
    {
      begin_branch (network, i);
      x = add_conv (input, 12, (SomnoKernel){ .length = first[i] }, spec);
      x = somno_layer_max_pool (x, tiles (1, 8 / first[i].stride));
      branches[i] = somno_layer_max_pool (add_conv (x, 16, padded (3, 1), spec), tiles (1, 3));
    }

  somno_network_begin_block (network, "sequence");
  x = somno_layer_concat (branches, G_N_ELEMENTS (branches));
  if (spec->phase == 0)
    {
      add_trial_head (network, x, spec);
      return;
    }

  x = add_conv (add_conv (x, 48, padded (3, 1), spec), 48, padded (3, 1), spec);
  x = somno_layer_max_pool (x, tiles (1, 4));
  somno_network_begin_block (network, "gru");
  x = somno_layer_gru (x, somno_network_spec_scale (spec, 48), SOMNO_RECURRENT_SEQUENCE);
  x = somno_layer_gru (x, somno_network_spec_scale (spec, 48), SOMNO_RECURRENT_LAST);
  somno_network_begin_block (network, "decision");
  somno_network_add_head (network, somno_layer_dense (add_dense (x, 64, spec), spec->n_classes));
}

enum
{
  N_CNN_GRU_BRANCHES = 3, /* a phase for each comes first */
  CNN_GRU_SEQUENCE_PHASE = N_CNN_GRU_BRANCHES,
};

static const SomnoTrainingPhase CNN_GRU_PHASES[] = {
  { NULL, 1 },     { "branch1", 1 },           { "branch1,branch2", 1 },
  { "branch", 1 }, { "branch,gru,bypass", 1 }, { "branch,gru,bypass", 0.1, 2e-4 },
};

/* Table 3.7 of the thesis. These convolutions have no activation; each branch ends 92 long. */
static SomnoLayer *
add_linear_branch (SomnoLayer *x, guint index, const SomnoNetworkSpec *spec)
{
  if (index == 0)
    {
      x = somno_layer_conv (x, somno_network_spec_scale (spec, 8), padded (16, 4));
      x = somno_layer_conv (x, somno_network_spec_scale (spec, 12), unpadded (3, 2));
      x = somno_layer_conv (x, somno_network_spec_scale (spec, 16), unpadded (3, 2));
    }
  else
    {
      x = somno_layer_conv (x, somno_network_spec_scale (spec, 12), padded (index == 1 ? 8 : 4, 2));
      x = somno_layer_conv (x, somno_network_spec_scale (spec, 16), unpadded (3, 2));
      x = somno_layer_max_pool (x, unpadded (4, 2));
      x = somno_layer_conv (x, somno_network_spec_scale (spec, 24), unpadded (3, 2));
    }

  return somno_layer_max_pool (x, unpadded (4, 2));
}

static SomnoLayer *
add_gru_and_bypasses (SomnoNetwork *network, SomnoLayer *input, SomnoLayer *features,
                      const SomnoNetworkSpec *spec)
{
  guint units = somno_network_spec_scale (spec, 32);
  SomnoLayer *parts[3], *x;

  somno_network_begin_block (network, "gru");
  parts[0] = somno_layer_gru (features, units, SOMNO_RECURRENT_SEQUENCE);
  parts[1] = somno_layer_gru (features, units, SOMNO_RECURRENT_BACKWARD);
  x = somno_layer_gru (somno_layer_concat (parts, 2), units, SOMNO_RECURRENT_SEQUENCE);
  parts[0] = add_dense (somno_layer_gru (x, units, SOMNO_RECURRENT_LAST), 32, spec);

  somno_network_begin_block (network, "bypass1");
  x = add_conv (add_conv (input, 16, padded (3, 2), spec), 32, padded (3, 2), spec);
  parts[1] = somno_layer_max_pool (x, tiles (1, somno_layer_get_shape (x).length));

  somno_network_begin_block (network, "bypass2");
  parts[2] = somno_layer_global_average (add_conv (features, 32, padded (3, 1), spec));

  somno_network_begin_block (network, "joined");
  return somno_layer_concat (parts, 3);
}

static void
add_named_head (SomnoNetwork *network, SomnoLayer *x, guint n_classes, const SomnoNetworkSpec *spec)
{
  g_autofree char *name = g_strdup_printf ("decision%u", n_classes);

  somno_network_begin_block (network, name);
  somno_network_add_head (network, somno_layer_dense (add_dense (x, 128, spec), n_classes));
}

/* The head for the model's classes proposes; the other one only learns alongside it. */
static void
build_cnn_gru (SomnoNetwork *network, SomnoLayer *input, const SomnoNetworkSpec *spec)
{
  guint n_branches = MIN (spec->phase + 1, N_CNN_GRU_BRANCHES);
  SomnoLayer *branches[N_CNN_GRU_BRANCHES], *x;

  for (guint i = 0; i < n_branches; i++)
    {
      begin_branch (network, i);
      branches[i] = add_linear_branch (input, i, spec);
    }

  somno_network_begin_block (network, "features");
  x = somno_layer_concat (branches, n_branches);
  if (spec->phase >= CNN_GRU_SEQUENCE_PHASE)
    x = add_gru_and_bypasses (network, input, x, spec);

  if (spec->phase <= CNN_GRU_SEQUENCE_PHASE)
    add_trial_head (network, x, spec);
  else
    {
      add_named_head (network, x, spec->n_classes, spec);
      add_named_head (network, x, spec->n_classes == 5 ? 4 : 5, spec);
    }
}

#define BRANCH_DESIGN                                                                              \
  .channels = "eeg,eeg:2,eeg:3,eeg:4,eog,eog:2", .n_inputs = 6, .rate_hz = 100, .n_rounds = 40

static const SomnoArchitecture branch_cnn = { BRANCH_DESIGN, .build = build_branch_cnn,
                                              .batch_size = 100, .learning_rate = 1e-4 };

static const SomnoArchitecture branch_gru = {
  BRANCH_DESIGN,         .build = build_branch_gru,   .batch_size = 50,
  .learning_rate = 1e-3, .phases = BRANCH_GRU_PHASES, .n_phases = G_N_ELEMENTS (BRANCH_GRU_PHASES),
};

static const SomnoArchitecture cnn_gru = {
  BRANCH_DESIGN,         .build = build_cnn_gru,   .batch_size = 128,
  .learning_rate = 1e-3, .phases = CNN_GRU_PHASES, .n_phases = G_N_ELEMENTS (CNN_GRU_PHASES),
};

#define INPUTS N_ ("Up to four raw EEG and two EOG channels")

const SomnoMethod somno_method_branch_cnn = {
  .name = "branch-cnn",
  .summary = N_ ("A two-branch network over six channels as an image"),
  .inputs = INPUTS,
  .reference = SOMNO_REFERENCE_NIROSHANA,
  SOMNO_ARCHITECTURE_METHOD (branch_cnn),
};

const SomnoMethod somno_method_branch_gru = {
  .name = "branch-gru",
  .summary = N_ ("Five branches and stacked GRUs, for four stages"),
  .inputs = INPUTS,
  .reference = SOMNO_REFERENCE_NIROSHANA,
  .n_classes = 4,
  SOMNO_ARCHITECTURE_METHOD (branch_gru),
};

const SomnoMethod somno_method_cnn_gru = {
  .name = "cnn-gru",
  .summary = N_ ("Three branches, GRUs and bypasses, with heads for five and four stages"),
  .inputs = INPUTS,
  .reference = SOMNO_REFERENCE_NIROSHANA,
  SOMNO_ARCHITECTURE_METHOD (cnn_gru),
};
