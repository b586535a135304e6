#include "core/learn/somno-layers.h"
#include "core/learn/somno-network-private.h"

#define EPSILON 1e-5f

enum
{
  SCALE,
  BIAS,
  MEAN,
  VARIANCE
};

/* Whatever is per channel has a period's room, to be repeated through. */
static gsize
get_period (const SomnoStep *step)
{
  return somno_vector_count_rows_at_once (step->shape.channels) * step->shape.channels;
}

static void
repeat (const SomnoStep *step, float *values)
{
  somno_vector_repeat (values, values, somno_vector_count_rows_at_once (step->shape.channels),
                       step->shape.channels);
}

static void
fold (const SomnoStep *step, float *sums)
{
  gsize channels = step->shape.channels;

  somno_vector_add_rows (sums, sums + channels, somno_vector_count_rows_at_once (channels) - 1,
                         channels);
}

/* The mean and the inverse deviation that were used. */
static gsize
count_memory (const SomnoStep *step)
{
  return 2 * get_period (step);
}

static gsize
count_scratch (const SomnoStep *step)
{
  return 3 * get_period (step);
}

SOMNO_VECTORISED static void
measure_batch (const SomnoStep *step, float *restrict mean, float *restrict variance)
{
  gsize channels = step->shape.channels, period = get_period (step), n = step->n_places;
  const float *x = step->x[0];

  memset (mean, 0, channels * sizeof (float));
  somno_vector_add_rows (mean, x, n, channels);
  for (gsize c = 0; c < channels; c++)
    mean[c] /= n;
  repeat (step, mean);

  memset (variance, 0, period * sizeof (float));
  for (gsize i = 0; i < step->n_values; i += period)
    for (gsize c = 0, end = MIN (period, step->n_values - i); c < end; c++)
      variance[c] += (x[i + c] - mean[c]) * (x[i + c] - mean[c]);
  fold (step, variance);

  for (gsize c = 0; c < channels && step->gradients != NULL; c++)
    {
      somno_step_gradients (step, MEAN)[c] = mean[c];
      somno_step_gradients (step, VARIANCE)[c] = variance[c] / MAX (n - 1, 1);
    }
  for (gsize c = 0; c < channels; c++)
    variance[c] /= n;
}

SOMNO_VECTORISED static void
forward (const SomnoStep *step)
{
  gsize channels = step->shape.channels, period = get_period (step);
  float *mean = step->memory, *inverse = mean + period;
  float *gain = step->scratch, *shift = gain + period, *y = step->y;
  const float *x = step->x[0], *variance = somno_step_weights (step, VARIANCE);

  if (step->training)
    {
      measure_batch (step, mean, inverse);
      variance = inverse;
    }
  else
    somno_vector_repeat (mean, somno_step_weights (step, MEAN),
                         somno_vector_count_rows_at_once (channels), channels);

  for (gsize c = 0; c < channels; c++)
    {
      inverse[c] = 1 / sqrtf (variance[c] + EPSILON);
      gain[c] = somno_step_weights (step, SCALE)[c] * inverse[c];
      shift[c] = somno_step_weights (step, BIAS)[c] - mean[c] * gain[c];
    }
  repeat (step, gain);
  repeat (step, shift);

  for (gsize i = 0; i < step->n_values; i += period)
    {
      gsize end = MIN (period, step->n_values - i);

#pragma omp simd
      for (gsize c = 0; c < end; c++)
        y[i + c] = x[i + c] * gain[c] + shift[c];
    }
}

SOMNO_VECTORISED static void
backward (const SomnoStep *step)
{
  gsize period = get_period (step), n = step->n_places;
  const float *mean = step->memory, *inverse = mean + period, *x = step->x[0], *dy = step->dy;
  float *sum = step->scratch, *product = sum + period, *gain = product + period;
  float *restrict dx = step->dx[0];

  memset (sum, 0, 2 * period * sizeof (float));
  for (gsize i = 0; i < step->n_values; i += period)
    {
      gsize end = MIN (period, step->n_values - i);

#pragma omp simd
      for (gsize c = 0; c < end; c++)
        {
          sum[c] += dy[i + c];
          product[c] += dy[i + c] * (x[i + c] - mean[c]);
        }
    }
  fold (step, sum);
  fold (step, product);

  for (gsize c = 0; c < step->shape.channels; c++)
    {
      gain[c] = somno_step_weights (step, SCALE)[c] * inverse[c];
      if (step->gradients != NULL)
        {
          somno_step_gradients (step, SCALE)[c] += product[c] * inverse[c];
          somno_step_gradients (step, BIAS)[c] += sum[c];
          if (step->linearised)
            somno_step_gradients (step, MEAN)[c] -= sum[c] * gain[c];
        }

      /* What comes back through the batch's own mean and variance. */
      sum[c] = step->training ? sum[c] / n : 0;
      product[c] = step->training ? product[c] * inverse[c] * inverse[c] / n : 0;
    }
  repeat (step, sum);
  repeat (step, product);
  repeat (step, gain);

  for (gsize i = 0; i < step->n_values && dx != NULL; i += period)
    for (gsize c = 0, end = MIN (period, step->n_values - i); c < end; c++)
      dx[i + c] = gain[c] * (dy[i + c] - sum[c] - (x[i + c] - mean[c]) * product[c]);
}

SomnoLayer *
somno_layer_batch_norm (SomnoLayer *input)
{
  static const SomnoLayerKind kind = {
    "batch_norm",  SOMNO_FLOW_SHARED, NULL,     count_memory,
    count_scratch, forward,           backward, .works_in_place = TRUE,
  };
  SomnoLayer *layer = somno_layer_new (&kind, &input, 1, (SomnoLayerOptions){ 0 });
  guint channels = input->shape.channels;

  somno_layer_add_parameter (layer, "scale", SOMNO_PARAMETER_SCALE, 1, channels);
  somno_layer_add_parameter (layer, "bias", SOMNO_PARAMETER_BIAS, 1, channels);
  somno_layer_add_parameter (layer, "mean", SOMNO_PARAMETER_MEAN, 1, channels);
  somno_layer_add_parameter (layer, "variance", SOMNO_PARAMETER_VARIANCE, 1, channels);
  return layer;
}
