#include "core/signal/somno-coherence.h"

#include <math.h>

#include "core/signal/somno-fft.h"

struct _SomnoSegments
{
  guint n_frames;
  guint window_length; /* and the number of bins that are kept, all under half the rate */
  double bin_hz;
  SomnoFft *fft;
  float *taper;
  float complex *bins; /* [frames][bins] */
};

SomnoSegments *
somno_segments_new (guint n_frames, guint window_length, double rate_hz)
{
  SomnoSegments *self = g_new (SomnoSegments, 1);

  self->n_frames = n_frames;
  self->window_length = window_length;
  self->bin_hz = rate_hz / (2 * window_length);
  self->fft = somno_fft_new_real (2 * window_length);
  self->bins = g_new0 (float complex, (n_frames * window_length));
  self->taper = g_new (float, window_length);
  for (guint i = 0; i < window_length; i++)
    self->taper[i] = 0.54 - 0.46 * cos (2 * G_PI * i / window_length);

  return self;
}

void
somno_segments_free (SomnoSegments *self)
{
  somno_fft_free (self->fft);
  g_free (self->taper);
  g_free (self->bins);
  g_free (self);
}

void
somno_segments_fill (SomnoSegments *self, const float *values)
{
  float *samples = somno_fft_get_samples (self->fft);
  gsize length = self->window_length;

  for (guint frame = 0; frame < self->n_frames; frame++)
    {
      for (gsize i = 0; i < length; i++)
        samples[i] = values[frame * length + i] * self->taper[i];

      somno_fft_forward (self->fft);
      memcpy (self->bins + frame * length, somno_fft_get_bins (self->fft),
              length * sizeof (float complex));
    }
}

static double
power_of (double complex value)
{
  return creal (value) * creal (value) + cimag (value) * cimag (value);
}

SomnoCoherence
somno_segments_compare (const SomnoSegments *first, const SomnoSegments *second, double low_hz,
                        double high_hz)
{
  guint low = ceil (low_hz / first->bin_hz);
  guint end = MIN (ceil (high_hz / first->bin_hz), first->window_length);
  double complex band_cross = 0;
  double coherence = 0;

  for (guint bin = low; bin < end; bin++)
    {
      double complex cross = 0;
      double first_power = 0;
      double second_power = 0;

      for (guint frame = 0; frame < first->n_frames; frame++)
        {
          double complex a = first->bins[frame * first->window_length + bin];
          double complex b = second->bins[frame * first->window_length + bin];

          cross += conj (a) * b;
          first_power += power_of (a);
          second_power += power_of (b);
        }

      coherence += power_of (cross) / (first_power * second_power);
      band_cross += cross;
    }

  return (SomnoCoherence){ coherence / (end - low), carg (band_cross) };
}
