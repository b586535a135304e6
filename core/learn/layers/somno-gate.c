#include "core/learn/somno-layers.h"
#include "core/learn/somno-network-private.h"

enum
{
  SIGNAL,
  GATE
};

SOMNO_VECTORISED static void
apply_gate (const SomnoStep *step, const float *from, float *to)
{
  gsize channels = step->shape.channels, places = step->n_places / step->n_examples;
  const float *gate = step->x[GATE];

  for (guint e = 0; e < step->n_examples; e++, gate += channels)
    for (gsize place = 0; place < places; place++, from += channels, to += channels)
#pragma omp simd
      for (gsize c = 0; c < channels; c++)
        to[c] = from[c] * gate[c];
}

static void
forward (const SomnoStep *step)
{
  apply_gate (step, step->x[SIGNAL], step->y);
}

SOMNO_VECTORISED static void
backward (const SomnoStep *step)
{
  gsize channels = step->shape.channels, places = step->n_places / step->n_examples;
  const float *x = step->x[SIGNAL], *dy = step->dy;
  float *d_gate = step->dx[GATE];

  if (step->dx[SIGNAL] != NULL)
    apply_gate (step, dy, step->dx[SIGNAL]);
  if (d_gate == NULL)
    return;

  memset (d_gate, 0, somno_step_count_inputs (step, GATE) * sizeof (float));
  for (guint e = 0; e < step->n_examples && !step->linearised; e++, d_gate += channels)
    for (gsize place = 0; place < places; place++, x += channels, dy += channels)
#pragma omp simd
      for (gsize c = 0; c < channels; c++)
        d_gate[c] += x[c] * dy[c];
}

/* Multiplies each channel of @signal by its element of the vector @gate. All relevance goes to the
 * signal. */
static SomnoLayer *
add_gate (SomnoLayer *signal, SomnoLayer *gate)
{
  static const SomnoLayerKind kind = { "gate", SOMNO_FLOW_SHARED, .forward = forward,
                                       .backward = backward };

  g_return_val_if_fail (somno_shape_size (gate->shape) == signal->shape.channels, NULL);

  return somno_layer_new (&kind, (SomnoLayer *[]){ signal, gate }, 2, (SomnoLayerOptions){ 0 });
}

SomnoLayer *
somno_layer_squeeze_excite (SomnoLayer *input, guint hidden)
{
  SomnoLayer *x = somno_layer_relu (somno_layer_dense (somno_layer_global_average (input), hidden));

  return add_gate (input, somno_layer_sigmoid (somno_layer_dense (x, input->shape.channels)));
}
