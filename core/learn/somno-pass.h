#pragma once

#include "core/learn/somno-network.h"

G_BEGIN_DECLS

/* The memory for running a batch through a network: fill the inputs, go forward, read any layer.
 * Nothing is allocated after it is made. One thread uses a pass, and the network outlives it. */
typedef struct _SomnoPass SomnoPass;

/* @length is that of the inputs with %SOMNO_ANY_LENGTH, and is ignored without any. */
SomnoPass *somno_pass_new (const SomnoNetwork *network, guint n_examples, guint length);

/* A quicker and smaller pass that stops at @layer. Only that layer's output can be read, and it
 * gives no relevance. */
SomnoPass *somno_pass_new_to_layer (const SomnoLayer *layer, guint n_examples, guint length);

void somno_pass_free (SomnoPass *self);

/* The memory for training on batches of @n_examples, where no input has %SOMNO_ANY_LENGTH. */
guint64 somno_pass_count_training_bytes (const SomnoNetwork *network, guint n_examples);

/* Where to put input @index: [n_examples][height][length][channels]. */
float *somno_pass_get_input (SomnoPass *self, guint index);

/* Runs the network as it predicts. */
void somno_pass_forward (SomnoPass *self);

/* The batch's values at @layer after going forward. */
const float *somno_pass_get_output (const SomnoPass *self, const SomnoLayer *layer);

/**
 * somno_network_predict:
 * @inputs: one example, an array for each input
 * @length: as for somno_pass_new()
 *
 * Returns: (transfer full): the first head's scores, [steps][classes], before the softmax
 */
float *somno_network_predict (const SomnoNetwork *network, const float *const *inputs,
                              guint length);

/* Turns @n_rows rows of scores into probabilities, in place. */
void somno_softmax (float *scores, gsize n_rows, guint n_classes);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoPass, somno_pass_free)

G_END_DECLS
