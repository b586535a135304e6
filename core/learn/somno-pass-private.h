#pragma once

#include "core/learn/somno-network-private.h"
#include "core/learn/somno-pass.h"

G_BEGIN_DECLS

struct _SomnoPass
{
  const SomnoNetwork *network;
  SomnoStep *steps; /* by layer index */
  float *gradients; /* laid out like the weights */
  GPtrArray *buffers;
  gsize n_buffered; /* values, in all of them */
  guint n_steps;    /* to run */
};

/**
 * somno_pass_new_for_training:
 * @to_inputs: whether the inputs get a gradient too
 *
 * Returns: a pass that can go backward, for the layers that are not frozen at this time
 */
SomnoPass *somno_pass_new_for_training (const SomnoNetwork *network, guint n_examples, guint length,
                                        gboolean to_inputs);

/* Goes forward with batch statistics and with dropout drawn from @seed, and clears the gradients.
 */
void somno_pass_forward_training (SomnoPass *self, guint32 seed);

/* From the dy of the heads' steps to the pass's gradients. */
void somno_pass_backward (SomnoPass *self);

static inline SomnoStep *
somno_pass_get_step (const SomnoPass *self, const SomnoLayer *layer)
{
  return &self->steps[layer->index];
}

G_END_DECLS
