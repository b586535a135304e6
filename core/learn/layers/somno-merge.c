/* Layers that join others: the sum, and channels side by side. */

#include "core/learn/somno-layers.h"
#include "core/learn/somno-network-private.h"

static gboolean
has_same_places (const SomnoLayer *a, const SomnoLayer *b)
{
  return a->shape.height == b->shape.height && a->shape.length == b->shape.length;
}

SOMNO_VECTORISED static void
add_forward (const SomnoStep *step)
{
  const float *a = step->x[0], *b = step->x[1];
  float *y = step->y;

  g_return_if_fail (step->x_shapes[0].length == step->x_shapes[1].length);

#pragma omp simd
  for (gsize i = 0; i < step->n_values; i++)
    y[i] = a[i] + b[i];
}

static void
add_backward (const SomnoStep *step)
{
  for (guint i = 0; i < 2; i++)
    if (step->dx[i] != NULL)
      memcpy (step->dx[i], step->dy, step->n_values * sizeof (float));
}

SomnoLayer *
somno_layer_add (SomnoLayer *a, SomnoLayer *b)
{
  static const SomnoLayerKind kind = { "add", SOMNO_FLOW_SHARED, .forward = add_forward,
                                       .backward = add_backward, .works_in_place = TRUE };

  g_return_val_if_fail (has_same_places (a, b) && a->shape.channels == b->shape.channels, NULL);

  return somno_layer_new (&kind, (SomnoLayer *[]){ a, b }, 2, (SomnoLayerOptions){ 0 });
}

static SomnoShape
concat_get_shape (const SomnoLayer *layer, const SomnoShape *x_shapes)
{
  SomnoShape shape = x_shapes[0];

  for (guint i = 1; i < layer->n_inputs; i++)
    {
      g_warn_if_fail (x_shapes[i].length == shape.length);
      shape.channels += x_shapes[i].channels;
    }

  return shape;
}

static void
concat_forward (const SomnoStep *step)
{
  float *y = step->y;

  for (gsize place = 0; place < step->n_places; place++)
    for (guint i = 0; i < step->layer->n_inputs; i++)
      {
        gsize channels = step->x_shapes[i].channels;

        memcpy (y, step->x[i] + place * channels, channels * sizeof (float));
        y += channels;
      }
}

static void
concat_backward (const SomnoStep *step)
{
  const float *dy = step->dy;

  for (gsize place = 0; place < step->n_places; place++)
    for (guint i = 0; i < step->layer->n_inputs; i++)
      {
        gsize channels = step->x_shapes[i].channels;

        if (step->dx[i] != NULL)
          memcpy (step->dx[i] + place * channels, dy, channels * sizeof (float));
        dy += channels;
      }
}

SomnoLayer *
somno_layer_concat (SomnoLayer *const *inputs, guint n_inputs)
{
  static const SomnoLayerKind kind = {
    "concat", SOMNO_FLOW_ROUTED, concat_get_shape, NULL, NULL, concat_forward, concat_backward,
  };

  g_return_val_if_fail (n_inputs > 0 && n_inputs <= SOMNO_NETWORK_MAX_INPUTS, NULL);
  for (guint i = 1; i < n_inputs; i++)
    g_return_val_if_fail (has_same_places (inputs[0], inputs[i]), NULL);

  return somno_layer_new (&kind, inputs, n_inputs, (SomnoLayerOptions){ 0 });
}
