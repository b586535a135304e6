#include "core/learn/somno-layers.h"
#include "core/learn/somno-network-private.h"

static SomnoShape
flatten_get_shape (const SomnoLayer *layer, const SomnoShape *x_shapes)
{
  return (SomnoShape){ 1, 1, somno_shape_size (x_shapes[0]) };
}

static void
flatten_forward (const SomnoStep *step)
{
  memcpy (step->y, step->x[0], step->n_values * sizeof (float));
}

static void
flatten_backward (const SomnoStep *step)
{
  memcpy (step->dx[0], step->dy, step->n_values * sizeof (float));
}

SomnoLayer *
somno_layer_flatten (SomnoLayer *input)
{
  static const SomnoLayerKind kind = {
    "reshape", SOMNO_FLOW_KEPT, flatten_get_shape, NULL, NULL, flatten_forward, flatten_backward,
  };

  g_return_val_if_fail (input->shape.length != SOMNO_ANY_LENGTH, NULL);

  return somno_layer_new (&kind, &input, 1, (SomnoLayerOptions){ 0 });
}

static SomnoShape
transpose_get_shape (const SomnoLayer *layer, const SomnoShape *x_shapes)
{
  return (SomnoShape){ x_shapes[0].channels, x_shapes[0].length, x_shapes[0].height };
}

static void
transpose (const float *from, SomnoShape shape, guint n_examples, float *to)
{
  for (guint e = 0; e < n_examples; e++, to += somno_shape_size (shape))
    for (gsize row = 0; row < shape.height; row++)
      for (gsize column = 0; column < shape.length; column++)
        for (gsize c = 0; c < shape.channels; c++)
          to[(c * shape.length + column) * shape.height + row] = *from++;
}

static void
transpose_forward (const SomnoStep *step)
{
  transpose (step->x[0], step->x_shapes[0], step->n_examples, step->y);
}

static void
transpose_backward (const SomnoStep *step)
{
  transpose (step->dy, step->shape, step->n_examples, step->dx[0]);
}

SomnoLayer *
somno_layer_transpose (SomnoLayer *input)
{
  static const SomnoLayerKind kind = {
    .name = "transpose",
    .flow = SOMNO_FLOW_ROUTED,
    .get_shape = transpose_get_shape,
    .forward = transpose_forward,
    .backward = transpose_backward,
  };

  return somno_layer_new (&kind, &input, 1, (SomnoLayerOptions){ 0 });
}

static SomnoShape
join_get_shape (const SomnoLayer *layer, const SomnoShape *x_shapes)
{
  return (SomnoShape){ 1, x_shapes[0].length, x_shapes[0].height * x_shapes[0].channels };
}

/* From [n_outer][n_inner][channels] to [n_inner][n_outer][channels], in each example. */
static void
swap_axes (const SomnoStep *step, const float *from, gsize n_outer, gsize n_inner, float *to)
{
  gsize channels = step->x_shapes[0].channels;

  for (guint e = 0; e < step->n_examples; e++, to += n_outer * n_inner * channels)
    for (gsize outer = 0; outer < n_outer; outer++)
      for (gsize inner = 0; inner < n_inner; inner++, from += channels)
        memcpy (to + (inner * n_outer + outer) * channels, from, channels * sizeof (float));
}

static void
join_forward (const SomnoStep *step)
{
  swap_axes (step, step->x[0], step->x_shapes[0].height, step->shape.length, step->y);
}

static void
join_backward (const SomnoStep *step)
{
  swap_axes (step, step->dy, step->shape.length, step->x_shapes[0].height, step->dx[0]);
}

SomnoLayer *
somno_layer_join_rows (SomnoLayer *input)
{
  static const SomnoLayerKind kind = {
    "join_rows", SOMNO_FLOW_ROUTED, join_get_shape, NULL, NULL, join_forward, join_backward,
  };

  return somno_layer_new (&kind, &input, 1, (SomnoLayerOptions){ 0 });
}

static void
shift (const SomnoStep *step, const float *from, gboolean later, float *to)
{
  gsize channels = step->shape.channels, line = step->shape.length * channels;

  for (gsize at = 0; at < step->n_values; at += line)
    {
      memcpy (to + at + (later ? channels : 0), from + at + (later ? 0 : channels),
              (line - channels) * sizeof (float));
      memset (to + at + (later ? 0 : line - channels), 0, channels * sizeof (float));
    }
}

static void
shift_forward (const SomnoStep *step)
{
  shift (step, step->x[0], step->layer->options.flags, step->y);
}

static void
shift_backward (const SomnoStep *step)
{
  shift (step, step->dy, !step->layer->options.flags, step->dx[0]);
}

static SomnoLayer *
shift_new (SomnoLayer *input, gboolean later)
{
  static const SomnoLayerKind kind = { "shift", SOMNO_FLOW_ROUTED, .forward = shift_forward,
                                       .backward = shift_backward };

  return somno_layer_new (&kind, &input, 1, (SomnoLayerOptions){ .flags = later });
}

SomnoLayer *
somno_layer_previous (SomnoLayer *input)
{
  return shift_new (input, TRUE);
}

SomnoLayer *
somno_layer_next (SomnoLayer *input)
{
  return shift_new (input, FALSE);
}
