#include "core/learn/somno-noise.h"

#include <math.h>

double
somno_noise_draw (GRand *rand, double deviation)
{
  double radius = sqrt (-2 * log (1 - g_rand_double (rand)));

  return deviation * radius * cos (2 * G_PI * g_rand_double (rand));
}

/* Box and Muller's transform gives two values at a time, and this takes both. */
void
somno_noise_add (float *values, gsize n, gsize stride, double deviation, GRand *rand)
{
  const float unit = 1 / 4294967296.f;

  for (gsize i = 0; i < n; i += 2)
    {
      float radius = deviation * sqrtf (-2 * logf ((g_rand_int (rand) + 1.f) * unit));
      float angle = (float) (2 * G_PI) * unit * g_rand_int (rand);

      values[i * stride] += radius * cosf (angle);
      if (i + 1 < n)
        values[(i + 1) * stride] += radius * sinf (angle);
    }
}

void
somno_noise_add_at_ratio (float *values, gsize length, guint n_channels, double ratio_db,
                          GRand *rand)
{
  for (guint c = 0; c < n_channels; c++)
    {
      double energy = 0;

      for (gsize i = 0; i < length; i++)
        energy += values[i * n_channels + c] * values[i * n_channels + c];
      somno_noise_add (values + c, length, n_channels,
                       sqrt (energy / length / pow (10, ratio_db / 10)), rand);
    }
}
