/* Noise with the spectrum of the present stage, made in overlapping frames. A few independent
 * sources are mixed into the channels, so that neighbouring electrodes resemble each other. */

#include "core/base/somno-spans.h"
#include "core/demo/somno-demo-signals.h"
#include "core/signal/somno-fft.h"

#define HOP_S 2
#define N_KNOTS 14
#define N_SOURCES 4
#define N_MIXED (SOMNO_DEMO_E2 + 1)

static const double knots_hz[N_KNOTS] = { 0.25, 0.5, 1, 2, 4, 6, 8, 12, 16, 24, 35, 50, 70, 128 };

/* In µV² per Hz. */
static const double densities[SOMNO_N_STAGES][N_KNOTS] = {
  { 25, 36, 24, 9, 3.0, 1.9, 1.9, 1.3, 0.9, 0.65, 0.42, 0.28, 0.14, 0.01 },
  { 20, 30, 27, 14, 5.2, 3.2, 1.8, 0.8, 0.48, 0.25, 0.11, 0.05, 0.02, 0.002 },
  { 35, 62, 60, 31, 10, 4.6, 2.5, 1.2, 0.48, 0.13, 0.045, 0.018, 0.008, 0.001 },
  { 60, 130, 150, 72, 20, 8.5, 4.2, 1.6, 0.42, 0.09, 0.035, 0.015, 0.007, 0.001 },
  { 18, 28, 29, 17, 6.2, 3.9, 1.9, 0.52, 0.3, 0.17, 0.07, 0.02, 0.007, 0.001 },
};

static const float mixture[N_MIXED][N_SOURCES] = {
  [SOMNO_DEMO_F4] = { 0.9f, 0.5f, 0, 0 },           [SOMNO_DEMO_C4] = { 0.45f, 0.8f, 0.4f, 0 },
  [SOMNO_DEMO_O2] = { 0, 0.3f, 0.72f, 0 },          [SOMNO_DEMO_E1] = { 0.35f, 0, 0.12f, 0.3f },
  [SOMNO_DEMO_E2] = { 0.42f, 0.1f, 0.12f, -0.15f },
};

struct _SomnoDemoBackground
{
  SomnoFft *fft;
  guint length;
  float *window;
  float *amplitudes; /* of each bin in the present frame */

  /* Natural logarithms of densities. */
  double level[N_KNOTS];
  double wander[N_KNOTS];
};

SomnoDemoBackground *
somno_demo_background_new (const SomnoDemoBuffer *buffer)
{
  SomnoDemoBackground *self = g_new0 (SomnoDemoBackground, 1);

  self->length = 2 * HOP_S * (guint) buffer->rate_hz[SOMNO_DEMO_C4];
  self->fft = somno_fft_new_real (self->length);
  self->window = g_new (float, self->length);
  self->amplitudes = g_new0 (float, self->length / 2 + 1);

  /* The squares of overlapping sine windows add up to 1, so the power stays even. */
  for (guint i = 0; i < self->length; i++)
    self->window[i] = (float) sin (G_PI * (i + 0.5) / self->length);
  for (guint knot = 0; knot < N_KNOTS; knot++)
    self->level[knot] = log (densities[SOMNO_STAGE_W][knot]);

  return self;
}

void
somno_demo_background_free (SomnoDemoBackground *self)
{
  somno_fft_free (self->fft);
  g_free (self->window);
  g_free (self->amplitudes);
  g_free (self);
}

/* Waking is abrupt; falling asleep and sinking deeper take their time. */
static void
follow_stage (SomnoDemoBackground *self, SomnoDemoBuffer *buffer, const SomnoDemoNight *night,
              double time_s)
{
  SomnoStage stage = somno_demo_night_get_stage (night, time_s + 4);
  double pace = stage == SOMNO_STAGE_W ? 0.6 : 0.2;
  double push = 0;

  for (guint knot = 0; knot < N_KNOTS; knot++)
    {
      push = 0.7 * push + somno_demo_buffer_between (buffer, -0.035, 0.035);
      self->wander[knot] = 0.98 * self->wander[knot] + push;
      self->level[knot] += pace * (log (densities[stage][knot]) - self->level[knot]);
    }
}

static void
shape_spectrum (SomnoDemoBackground *self, gboolean aroused)
{
  const double bin_hz = 1.0 / (2 * HOP_S);
  double at_knots[N_KNOTS];

  for (guint knot = 0; knot < N_KNOTS; knot++)
    {
      double level = aroused ? (self->level[knot] + log (densities[SOMNO_STAGE_W][knot])) / 2
                             : self->level[knot];

      /* A bin and its mirror image each have a real and an imaginary part. */
      at_knots[knot] = sqrt (exp (level + self->wander[knot]) * bin_hz / 4);
    }

  for (guint knot = 0; knot + 1 < N_KNOTS; knot++)
    {
      guint first = (guint) (knots_hz[knot] / bin_hz);
      guint after = (guint) (knots_hz[knot + 1] / bin_hz);
      double ratio = pow (at_knots[knot + 1] / at_knots[knot], 1.0 / (after - first));
      double amplitude = at_knots[knot];

      for (guint bin = first; bin < MIN (after, self->length / 2); bin++, amplitude *= ratio)
        self->amplitudes[bin] = (float) amplitude;
    }
}

static void
add_source (SomnoDemoBackground *self, SomnoDemoBuffer *buffer, guint source, guint offset)
{
  const float *noise = somno_demo_buffer_take_noise (buffer);
  const float *samples = somno_fft_get_samples (self->fft);
  float complex *bins = somno_fft_get_bins (self->fft);

  for (gsize bin = 0; bin <= self->length / 2; bin++)
    bins[bin] = self->amplitudes[bin] * (noise[2 * bin] + I * noise[2 * bin + 1]);
  somno_fft_inverse (self->fft);

  for (SomnoDemoChannel channel = 0; channel < N_MIXED; channel++)
    {
      float *values = buffer->values[channel] + offset;
      float weight = mixture[channel][source];
      gsize length = weight != 0 ? self->length : 0;

#pragma omp simd
      for (gsize i = 0; i < length; i++)
        values[i] += weight * self->window[i] * samples[i];
    }
}

void
somno_demo_background_draw (SomnoDemoBackground *self, SomnoDemoBuffer *buffer,
                            const SomnoDemoNight *night)
{
  for (guint frame = 0; frame < SOMNO_EPOCH_S / HOP_S; frame++)
    {
      double middle_s = buffer->start_s + (frame + 1) * HOP_S;

      follow_stage (self, buffer, night, middle_s);
      shape_spectrum (self,
                      somno_spans_overlap (night->arousals, somno_demo_span (middle_s - 0.5, 1))
                          == SOMNO_SECOND);
      for (guint source = 0; source < N_SOURCES; source++)
        add_source (self, buffer, source, frame * self->length / 2);
    }
}
