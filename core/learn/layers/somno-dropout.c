#include "core/learn/somno-layers.h"
#include "core/learn/somno-network-private.h"

/* The mask is a hash of each value's index, so it is never stored and the loop vectorises. */
SOMNO_VECTORISED static void
apply_mask (const SomnoStep *step, const float *from, float *to)
{
  float rate = step->layer->options.factor, gain = 1 / (1 - rate);
  guint32 threshold = rate * (double) G_MAXUINT32, seed = step->seed;
  gsize n = step->n_values;

  if (!step->training)
    {
      if (to != from)
        memcpy (to, from, n * sizeof (float));
      return;
    }

#pragma omp simd
  for (gsize i = 0; i < n; i++)
    {
      guint32 hash = (guint32) i + seed;

      hash = (hash ^ hash >> 16) * 0x85ebca6bu;
      hash = (hash ^ hash >> 13) * 0xc2b2ae35u;
      to[i] = from[i] * (hash >= threshold ? gain : 0);
    }
}

static void
forward (const SomnoStep *step)
{
  apply_mask (step, step->x[0], step->y);
}

static void
backward (const SomnoStep *step)
{
  apply_mask (step, step->dy, step->dx[0]);
}

SomnoLayer *
somno_layer_dropout (SomnoLayer *input, float rate)
{
  static const SomnoLayerKind kind = { "dropout", SOMNO_FLOW_KEPT, .forward = forward,
                                       .backward = backward, .works_in_place = TRUE };

  g_return_val_if_fail (rate >= 0 && rate < 1, NULL);

  if (rate == 0)
    return input;

  return somno_layer_new (&kind, &input, 1, (SomnoLayerOptions){ .factor = rate });
}
