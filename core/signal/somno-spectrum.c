#include "core/signal/somno-spectrum.h"

#include <math.h>

#include "core/base/somno-vectorised.h"
#include "core/signal/somno-fft.h"
#include "core/signal/somno-stats.h"

struct _SomnoSpectrum
{
  SomnoSpectrumOptions options;
  guint n_bins;
  SomnoFft *fft;
  float *taper; /* scaled so that a squared bin is a two-sided density */
  float *frame_density;
};

/* The weights of 1, -cos x and cos 2x. */
static const double TAPER_TERMS[][3] = {
  [SOMNO_TAPER_HANN] = { 0.5, 0.5, 0 },
  [SOMNO_TAPER_HAMMING] = { 0.54, 0.46, 0 },
  [SOMNO_TAPER_BLACKMAN] = { 0.42, 0.5, 0.08 },
  [SOMNO_TAPER_NONE] = { 1, 0, 0 },
};

static float *
taper_new (const SomnoSpectrumOptions *options)
{
  const double *terms = TAPER_TERMS[options->taper];
  float *taper = g_new (float, options->window_length);
  double energy = 0;

  for (guint i = 0; i < options->window_length; i++)
    {
      double angle = 2 * G_PI * i / options->window_length;

      taper[i] = terms[0] - terms[1] * cos (angle) + terms[2] * cos (2 * angle);
      energy += taper[i] * taper[i];
    }

  for (guint i = 0; i < options->window_length; i++)
    taper[i] /= sqrt (energy * options->rate_hz);

  return taper;
}

SomnoSpectrum *
somno_spectrum_new (const SomnoSpectrumOptions *options)
{
  SomnoSpectrum *self;

  g_return_val_if_fail (options->rate_hz > 0 && options->window_length >= 2, NULL);

  self = g_new0 (SomnoSpectrum, 1);
  self->options = *options;
  self->options.hop = options->hop > 0 ? options->hop : options->window_length / 2;
  self->options.fft_length = MAX (options->fft_length, options->window_length);
  self->n_bins = self->options.fft_length / 2 + 1;
  self->fft = somno_fft_new_real (self->options.fft_length);
  self->taper = taper_new (options);
  self->frame_density = g_new (float, self->n_bins);

  return self;
}

void
somno_spectrum_free (SomnoSpectrum *self)
{
  somno_fft_free (self->fft);
  g_free (self->taper);
  g_free (self->frame_density);
  g_free (self);
}

guint
somno_spectrum_get_n_bins (const SomnoSpectrum *self)
{
  return self->n_bins;
}

double
somno_spectrum_get_bin_hz (const SomnoSpectrum *self)
{
  return self->options.rate_hz / self->options.fft_length;
}

gsize
somno_spectrum_count_frames (const SomnoSpectrum *self, gsize n_values)
{
  const SomnoSpectrumOptions *options = &self->options;

  if (options->centred)
    return n_values / options->hop + 1;

  return n_values < options->window_length ? 0
                                           : (n_values - options->window_length) / options->hop + 1;
}

SOMNO_VECTORISED static void
measure_frame (SomnoSpectrum *self, const float *values, gssize n_values, gsize frame,
               float *density)
{
  const SomnoSpectrumOptions *options = &self->options;
  gssize length = options->window_length;
  gssize start = (gssize) (frame * options->hop) - (options->centred ? length / 2 : 0);
  gssize first = MAX (-start, 0);
  gssize end = MIN (length, n_values - start);
  float mean = options->remove_mean ? somno_mean (values + start + first, end - first) : 0;
  float *samples = somno_fft_get_samples (self->fft);
  const float complex *bins = somno_fft_get_bins (self->fft);

  if (end - first < length)
    memset (samples, 0, length * sizeof (float));
  for (gssize i = first; i < end; i++)
    samples[i] = (values[start + i] - mean) * self->taper[i];

  somno_fft_forward (self->fft);

  /* Every bin but those at 0 and at half the rate also stands for its negative frequency. */
  for (guint i = 0; i < self->n_bins; i++)
    density[i] = 2 * (crealf (bins[i]) * crealf (bins[i]) + cimagf (bins[i]) * cimagf (bins[i]));
  density[0] /= 2;
  if (options->fft_length % 2 == 0)
    density[self->n_bins - 1] /= 2;
}

void
somno_spectrum_stft (SomnoSpectrum *self, const float *values, gsize n_values, float *density)
{
  gsize n_frames = somno_spectrum_count_frames (self, n_values);

  for (gsize frame = 0; frame < n_frames; frame++)
    measure_frame (self, values, n_values, frame, density + frame * self->n_bins);
}

void
somno_spectrum_welch (SomnoSpectrum *self, const float *values, gsize n_values, float *density)
{
  gsize n_frames = somno_spectrum_count_frames (self, n_values);
  gsize n_used = 0;

  memset (density, 0, self->n_bins * sizeof (float));
  for (gsize frame = 0; frame < n_frames; frame++)
    {
      measure_frame (self, values, n_values, frame, self->frame_density);
      if (!isfinite (self->frame_density[0]))
        continue;

      for (guint i = 0; i < self->n_bins; i++)
        density[i] += self->frame_density[i];
      n_used++;
    }

  for (guint i = 0; i < self->n_bins; i++)
    density[i] = n_used > 0 ? density[i] / n_used : NAN;
}
