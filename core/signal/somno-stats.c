#include "core/signal/somno-stats.h"

#include <math.h>
#include <string.h>

#include "core/base/somno-vectorised.h"

#define FEW_VALUES 32
#define ROOM_ON_STACK 512

SOMNO_VECTORISED double
somno_mean (const float *values, gsize n_values)
{
  double sum = 0;
  double count = 0;

#pragma omp simd reduction(+ : sum, count)
  for (gsize i = 0; i < n_values; i++)
    if (isfinite (values[i]))
      {
        sum += values[i];
        count++;
      }

  return count > 0 ? sum / count : NAN;
}

SOMNO_VECTORISED double
somno_variance (const float *values, gsize n_values)
{
  double mean = somno_mean (values, n_values);
  double sum = 0;
  double count = 0;

#pragma omp simd reduction(+ : sum, count)
  for (gsize i = 0; i < n_values; i++)
    if (isfinite (values[i]))
      {
        sum += (values[i] - mean) * (values[i] - mean);
        count++;
      }

  return count > 0 ? sum / count : NAN;
}

/* Among a few values it is quickest to count those below each, which is done all at once. */
static inline float
select_among_few (const float *values, gsize n_values, gsize rank)
{
  float padded[FEW_VALUES];
  int n_below[FEW_VALUES] = { 0 };
  float selected = -INFINITY;

  for (gsize j = 0; j < FEW_VALUES; j++)
    padded[j] = INFINITY;
  memcpy (padded, values, n_values * sizeof (float));

  for (gsize i = 0; i < n_values; i++)
    {
#pragma omp simd
      for (gsize j = 0; j < FEW_VALUES; j++)
        n_below[j] += values[i] < padded[j];
    }

#pragma omp simd reduction(max : selected)
  for (gsize j = 0; j < FEW_VALUES; j++)
    {
      float candidate = n_below[j] <= (int) rank ? padded[j] : -INFINITY;

      selected = MAX (selected, candidate);
    }

  return selected;
}

/* The value at @rank in the sorted order of @values, which are used up. Each pass keeps one side
 * of a pivot. It takes no branch on a value, which the processor would guess wrong half the time.
 */
static inline float
select_rank (float *values, gsize n_values, gsize rank)
{
  while (n_values > FEW_VALUES)
    {
      float a = values[n_values / 4], b = values[n_values / 2], c = values[n_values * 3 / 4];
      float pivot = MAX (MIN (a, b), MIN (MAX (a, b), c));
      guint n_below = 0, n_above = 0;
      gsize n_kept = 0;
      float side;

#pragma omp simd reduction(+ : n_below, n_above)
      for (gsize i = 0; i < n_values; i++)
        {
          n_below += values[i] < pivot;
          n_above += values[i] > pivot;
        }
      if (rank >= n_below && rank < n_values - n_above)
        return pivot;

      side = rank < n_below ? -1 : 1;
      rank -= rank < n_below ? 0 : n_values - n_above;
      for (gsize i = 0; i < n_values; i++)
        {
          float value = values[i];

          values[n_kept] = value;
          n_kept += side * value > side * pivot;
        }
      n_values = n_kept;
    }

  return select_among_few (values, n_values, rank);
}

/* The value after @value, which is at @rank in the sorted order of the finite @values. */
static inline float
find_next (const float *values, gsize n_values, float value, gsize rank)
{
  float next = INFINITY;
  guint n_so_far = 0;

#pragma omp simd reduction(+ : n_so_far) reduction(min : next)
  for (gsize i = 0; i < n_values; i++)
    {
      float larger = values[i] > value ? values[i] : INFINITY;

      n_so_far += (values[i] <= value) & (values[i] > -INFINITY);
      next = MIN (next, larger);
    }

  return n_so_far > rank + 1 ? value : next;
}

SOMNO_VECTORISED double
somno_quantile (const float *values, gsize n_values, double fraction)
{
  float room[ROOM_ON_STACK];
  g_autofree float *allocated = n_values > ROOM_ON_STACK ? g_new (float, n_values) : NULL;
  float *finite = allocated ?: room;
  gsize n_finite = 0;
  double position, value;
  gsize rank;

  for (gsize i = 0; i < n_values; i++)
    {
      finite[n_finite] = values[i];
      n_finite += isfinite (values[i]) != 0;
    }

  if (n_finite == 0)
    return NAN;

  position = CLAMP (fraction, 0, 1) * (n_finite - 1);
  rank = (gsize) position;
  value = select_rank (finite, n_finite, rank);
  if (position == rank)
    return value;

  return value + (position - rank) * (find_next (values, n_values, value, rank) - value);
}

double
somno_median (const float *values, gsize n_values)
{
  return somno_quantile (values, n_values, 0.5);
}

/* logf() of a positive number, in a form that the compiler can vectorise: the exponent is taken
 * from the bits, and the rest from the series of 2 atanh ((m - 1) / (m + 1)). */
static inline float
vector_log (float value)
{
  const gint32 half_root_two = 0x3f3504f3;
  const int mantissa_bits = FLT_MANT_DIG - 1;
  union
  {
    float number;
    gint32 bits;
  } m = { value };
  gint32 exponent = (m.bits - half_root_two) >> mantissa_bits;
  float z, z2;

  m.bits -= exponent * (1 << mantissa_bits);
  z = (m.number - 1) / (m.number + 1);
  z2 = z * z;

  return exponent * (float) G_LN2
         + 2 * z * (1 + z2 * (1 / 3.0f + z2 * (1 / 5.0f + z2 * (1 / 7.0f))));
}

SOMNO_VECTORISED double
somno_entropy (const float *weights, gsize n_weights)
{
  double sum = 0;
  double weighted_logs = 0;

#pragma omp simd reduction(+ : sum, weighted_logs)
  for (gsize i = 0; i < n_weights; i++)
    {
      float weight = weights[i] > 0 ? weights[i] : 0;

      sum += weight;
      weighted_logs += (double) weight * vector_log (weight);
    }

  return sum > 0 ? fmax (log (sum) - weighted_logs / sum, 0) : 0;
}

gsize
somno_argmax (const float *values, gsize n_values)
{
  gsize best = 0;

  for (gsize i = 1; i < n_values; i++)
    if (values[i] > values[best])
      best = i;

  return best;
}

/* A block at a time, because a loop that may stop at any value cannot be vectorised. */
SOMNO_VECTORISED gsize
somno_find_gap (const float *values, gsize n_values)
{
  const gsize block = 256;
  gsize at = 0;

  for (; at + block <= n_values; at += block)
    {
      int found = 0;

#pragma omp simd reduction(| : found)
      for (gsize i = at; i < at + block; i++)
        found |= !(fabsf (values[i]) <= FLT_MAX);
      if (found)
        break;
    }

  while (at < n_values && isfinite (values[at]))
    at++;

  return at;
}

gboolean
somno_bridge_gaps (float *values, gsize n_values)
{
  gsize end;

  for (gsize start = 0; start < n_values; start = end + 1)
    {
      double before, after;

      for (end = start; end < n_values && !isfinite (values[end]);)
        end++;

      if (end == start)
        continue;
      if (start == 0 && end == n_values)
        return FALSE;

      before = start > 0 ? values[start - 1] : values[end];
      after = end < n_values ? values[end] : before;
      for (gsize i = start; i < end; i++)
        values[i] = before + (after - before) * (i - start + 1) / (end - start + 1);
    }

  return n_values > 0;
}
