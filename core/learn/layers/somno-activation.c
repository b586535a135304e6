#include "core/learn/somno-layers.h"
#include "core/learn/somno-network-private.h"

SOMNO_VECTORISED static void
rectifier_forward (const SomnoStep *step)
{
  const float *x = step->x[0];
  float *y = step->y, slope = step->layer->options.factor;

#pragma omp simd
  for (gsize i = 0; i < step->n_values; i++)
    y[i] = x[i] > 0 ? x[i] : slope * x[i];
}

SOMNO_VECTORISED static void
rectifier_backward (const SomnoStep *step)
{
  const float *y = step->y, *dy = step->dy;
  float *dx = step->dx[0], slope = step->layer->options.factor;

#pragma omp simd
  for (gsize i = 0; i < step->n_values; i++)
    dx[i] = dy[i] * (y[i] > 0 ? 1 : slope);
}

SomnoLayer *
somno_layer_leaky_relu (SomnoLayer *input, float slope)
{
  static const SomnoLayerKind kind = {
    .name = "rectifier",
    .flow = SOMNO_FLOW_KEPT,
    .forward = rectifier_forward,
    .backward = rectifier_backward,
    .works_in_place = TRUE,
  };

  g_return_val_if_fail (slope >= 0, NULL);

  return somno_layer_new (&kind, &input, 1, (SomnoLayerOptions){ .factor = slope });
}

SomnoLayer *
somno_layer_relu (SomnoLayer *input)
{
  return somno_layer_leaky_relu (input, 0);
}

static void
sigmoid_forward (const SomnoStep *step)
{
  for (gsize i = 0; i < step->n_values; i++)
    step->y[i] = somno_sigmoid (step->x[0][i]);
}

static void
sigmoid_backward (const SomnoStep *step)
{
  for (gsize i = 0; i < step->n_values; i++)
    step->dx[0][i] = step->dy[i] * step->y[i] * (1 - step->y[i]);
}

SomnoLayer *
somno_layer_sigmoid (SomnoLayer *input)
{
  static const SomnoLayerKind kind = {
    .name = "sigmoid",
    .flow = SOMNO_FLOW_KEPT,
    .forward = sigmoid_forward,
    .backward = sigmoid_backward,
    .works_in_place = TRUE,
    .resting_output = 0.5f,
  };

  return somno_layer_new (&kind, &input, 1, (SomnoLayerOptions){ 0 });
}
