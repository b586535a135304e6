#include "core/signal/somno-wavelet.h"

#include "core/base/somno-vectorised.h"

#define N_TAPS 8

/* Daubechies' scaling filter. The wavelet filter is its reverse with every other sign changed. */
static const float SCALING[N_TAPS] = {
  0.2303778133088965f,  0.7148465705529157f, 0.6308807679298589f, -0.0279837694168599f,
  -0.1870348117190931f, 0.0308413818355608f, 0.0328830116668852f, -0.0105974017850690f,
};

struct _SomnoWavelet
{
  guint depth;
  gsize lengths[SOMNO_WAVELET_MAX_DEPTH + 1]; /* by level; level 0 is the signal */
  float *parts[SOMNO_WAVELET_MAX_DEPTH + 1];
  float *extended;
};

SomnoWavelet *
somno_wavelet_new (gsize n_values, guint depth)
{
  SomnoWavelet *self;

  g_return_val_if_fail (n_values > 0 && depth > 0 && depth <= SOMNO_WAVELET_MAX_DEPTH, NULL);

  self = g_new0 (SomnoWavelet, 1);
  self->depth = depth;
  self->lengths[0] = n_values;
  for (guint level = 1; level <= depth; level++)
    {
      self->lengths[level] = (self->lengths[level - 1] + N_TAPS - 1) / 2;
      self->parts[depth + 1 - level] = g_new0 (float, self->lengths[level]);
    }

  /* The approximation of every level passes through part 0. */
  self->parts[0] = g_new0 (float, self->lengths[1] + N_TAPS);
  self->extended = g_new (float, n_values + 3 * N_TAPS);

  return self;
}

void
somno_wavelet_free (SomnoWavelet *self)
{
  for (guint part = 0; part <= self->depth; part++)
    g_free (self->parts[part]);
  g_free (self->extended);
  g_free (self);
}

static float
mirrored (const float *values, gssize n_values, gssize index)
{
  gssize period = 2 * n_values;

  index = (index % period + period) % period;

  return values[index < n_values ? index : period - 1 - index];
}

static void
extend (const float *values, gssize n_values, float *extended)
{
  float *start = extended + N_TAPS - 2;

  for (gssize i = 1; i <= N_TAPS - 2; i++)
    start[-i] = mirrored (values, n_values, -i);
  memcpy (start, values, n_values * sizeof (float));
  for (gssize i = n_values; i < n_values + N_TAPS; i++)
    start[i] = mirrored (values, n_values, i);
}

SOMNO_VECTORISED static void
split (const float *restrict extended, gsize n_coefficients, float *restrict approximation,
       float *restrict detail)
{
  for (gsize i = 0; i < n_coefficients; i++)
    {
      float low = 0;
      float high = 0;

      for (int tap = 0; tap < N_TAPS; tap++)
        {
          low += SCALING[tap] * extended[2 * i + tap];
          high += (tap % 2 == 0 ? 1 : -1) * SCALING[N_TAPS - 1 - tap] * extended[2 * i + tap];
        }

      approximation[i] = low;
      detail[i] = high;
    }
}

void
somno_wavelet_decompose (SomnoWavelet *self, const float *values)
{
  for (guint level = 1; level <= self->depth; level++)
    {
      extend (level == 1 ? values : self->parts[0], self->lengths[level - 1], self->extended);
      split (self->extended, self->lengths[level], self->parts[0],
             self->parts[self->depth + 1 - level]);
    }
}

static guint
level_of (const SomnoWavelet *self, guint part)
{
  return part == 0 ? self->depth : self->depth + 1 - part;
}

float *
somno_wavelet_get_part (SomnoWavelet *self, guint part, gsize *n_coefficients)
{
  g_return_val_if_fail (part <= self->depth, NULL);

  *n_coefficients = self->lengths[level_of (self, part)];

  return self->parts[part];
}

double
somno_wavelet_locate (const SomnoWavelet *self, guint part, gsize coefficient)
{
  double scaling_centre = 0;
  double position = coefficient;

  for (int tap = 0; tap < N_TAPS; tap++)
    scaling_centre += tap * SCALING[tap] * SCALING[tap];

  for (guint level = level_of (self, part); level > 0; level--)
    {
      gboolean is_detail = part > 0 && level == level_of (self, part);

      position =
          2 * position - (N_TAPS - 2) + (is_detail ? N_TAPS - 1 - scaling_centre : scaling_centre);
    }

  return position;
}

/* One level, whose filters have their taps @spacing apart. */
static void
split_overlapping (const float *restrict wrapped, gsize n_values, gsize spacing,
                   float *restrict approximation, float *restrict detail)
{
  memset (approximation, 0, n_values * sizeof (float));
  memset (detail, 0, n_values * sizeof (float));

  for (int tap = 0; tap < N_TAPS; tap++)
    {
      float low = SCALING[tap] / G_SQRT2;
      float high = SCALING[N_TAPS - 1 - tap] / (tap % 2 == 0 ? G_SQRT2 : -G_SQRT2);

      for (gsize i = 0; i < n_values; i++)
        {
          approximation[i] += low * wrapped[i + tap * spacing];
          detail[i] += high * wrapped[i + tap * spacing];
        }
    }
}

void
somno_wavelet_split_octaves (const float *values, gsize n_values, guint depth, float *parts)
{
  g_autofree float *wrapped = g_new (float, 3 * n_values);

  g_return_if_fail (depth > 0 && n_values >> (depth + 2) > 0);

  for (guint level = 1; level <= depth; level++)
    {
      gsize spacing = (gsize) 1 << (level - 1);

      for (gsize copy = 0; copy < 3; copy++)
        memcpy (wrapped + copy * n_values, level == 1 ? values : parts, n_values * sizeof (float));

      split_overlapping (wrapped + n_values - (N_TAPS / 2 - 1) * spacing, n_values, spacing, parts,
                         parts + (depth + 1 - level) * n_values);
    }
}
