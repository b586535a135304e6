#include "core/signal/somno-resample.h"

#include <math.h>
#include <soxr.h>

#include "core/base/somno-vectorised.h"
#include "core/signal/somno-stats.h"

/* Short enough for a float to count its samples exactly, which lets the loop be vectorised. */
#define LINE_BLOCK 4096

/* @sums may be @values. */
SOMNO_VECTORISED static void
add_line (const float *values, gsize n_values, double first, double slope, float *sums)
{
  for (gsize start = 0; start < n_values; start += LINE_BLOCK)
    {
      int length = MIN (LINE_BLOCK, n_values - start);
      float level = first + slope * start;
      float step = slope;

#pragma omp simd
      for (int i = 0; i < length; i++)
        sums[start + i] = values[start + i] + (level + step * i);
    }
}

/* The resampler sees zeros beyond the ends, so the line through both ends is taken out for it. */
static void
resample_finite (const float *values, gsize n_values, double from_hz, double to_hz,
                 float *resampled, gsize n_resampled)
{
  g_autofree float *level = g_new (float, n_values);
  soxr_quality_spec_t quality = soxr_quality_spec (SOXR_HQ, 0);
  double first = values[0];
  double slope = (values[n_values - 1] - first) / MAX (n_values - 1, 1);
  soxr_error_t failure;

  add_line (values, n_values, -first, -slope, level);
  failure = soxr_oneshot (from_hz, to_hz, 1, level, n_values, NULL, resampled, n_resampled, NULL,
                          NULL, &quality, NULL);
  if (failure != NULL)
    g_critical ("Cannot resample from %g to %g Hz: %s", from_hz, to_hz, failure);

  add_line (resampled, n_resampled, first, slope * from_hz / to_hz, resampled);
}

static void
resample_with_gaps (const float *values, gsize n_values, double from_hz, double to_hz,
                    float *resampled, gsize n_resampled)
{
  g_autofree float *bridged = g_memdup2 (values, n_values * sizeof (float));

  if (somno_bridge_gaps (bridged, n_values))
    resample_finite (bridged, n_values, from_hz, to_hz, resampled, n_resampled);

  for (gsize i = 0; i < n_resampled; i++)
    if (!isfinite (values[MIN ((gsize) (i * from_hz / to_hz), n_values - 1)]))
      resampled[i] = NAN;
}

float *
somno_resample (const float *values, gsize n_values, double from_hz, double to_hz,
                gsize *n_resampled)
{
  float *resampled;

  g_return_val_if_fail (from_hz > 0 && to_hz > 0, NULL);

  *n_resampled = llround (n_values * to_hz / from_hz);
  if (from_hz == to_hz || *n_resampled == 0)
    return g_memdup2 (values, *n_resampled * sizeof (float));

  resampled = g_new0 (float, *n_resampled);
  if (somno_find_gap (values, n_values) < n_values)
    resample_with_gaps (values, n_values, from_hz, to_hz, resampled, *n_resampled);
  else
    resample_finite (values, n_values, from_hz, to_hz, resampled, *n_resampled);

  return resampled;
}
