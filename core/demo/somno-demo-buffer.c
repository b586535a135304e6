#include "core/demo/somno-demo-buffer.h"

#include <complex.h>

#include "core/learn/somno-noise.h"
#include "core/signal/somno-filter.h"
#include "core/signal/somno-stats.h"

#define MAX_SHEET_LENGTH (2 * SOMNO_EPOCH_S * SOMNO_DEMO_MAX_RATE_HZ)
#define NOISE_STARTS (1 << 16)
#define SPARSE_STEP 0.25f
#define NOISE_LENGTH (NOISE_STARTS + MAX_SHEET_LENGTH)

static float *
make_noise (GRand *rand, const SomnoFilter *filter)
{
  float *noise = g_new (float, NOISE_LENGTH);
  float gain;

  for (guint i = 0; i < NOISE_LENGTH; i++)
    noise[i] = (float) somno_noise_draw (rand, 1);

  somno_filter_apply (filter, noise, NOISE_LENGTH);
  gain = (float) (1 / sqrt (somno_variance (noise, NOISE_LENGTH)));
  for (guint i = 0; i < NOISE_LENGTH; i++)
    noise[i] *= gain;

  return noise;
}

SomnoDemoBuffer *
somno_demo_buffer_new (guint32 seed, gboolean uniform_rate)
{
  SomnoDemoBuffer *self = g_new0 (SomnoDemoBuffer, 1);
  SomnoFilter filter = { 0 };

  for (SomnoDemoChannel channel = 0; channel < SOMNO_DEMO_N_CHANNELS; channel++)
    {
      self->rate_hz[channel] =
          uniform_rate ? SOMNO_DEMO_MAX_RATE_HZ : somno_demo_sensors[channel].rate_hz;
      self->values[channel] =
          g_new0 (float, 2 * somno_demo_buffer_get_epoch_length (self, channel));
    }

  self->traced = g_new (float, MAX_SHEET_LENGTH);
  self->rand = g_rand_new_with_seed (~seed);
  self->white = make_noise (self->rand, &filter);
  somno_filter_add_band_pass (&filter, 2, 22, 85, self->rate_hz[SOMNO_DEMO_CHIN]);
  self->muscle = make_noise (self->rand, &filter);
  return self;
}

void
somno_demo_buffer_free (SomnoDemoBuffer *self)
{
  for (SomnoDemoChannel channel = 0; channel < SOMNO_DEMO_N_CHANNELS; channel++)
    g_free (self->values[channel]);
  g_rand_free (self->rand);
  g_free (self->traced);
  g_free (self->white);
  g_free (self->muscle);
  g_free (self);
}

void
somno_demo_buffer_advance (SomnoDemoBuffer *self)
{
  for (SomnoDemoChannel channel = 0; channel < SOMNO_DEMO_N_CHANNELS; channel++)
    {
      guint length = somno_demo_buffer_get_epoch_length (self, channel);

      memcpy (self->values[channel], self->values[channel] + length, length * sizeof (float));
      memset (self->values[channel] + length, 0, length * sizeof (float));
    }

  self->start_s += SOMNO_EPOCH_S;
}

const float *
somno_demo_buffer_take_noise (SomnoDemoBuffer *self)
{
  return self->white + g_rand_int_range (self->rand, 0, NOISE_STARTS);
}

/* Straight lines between the points of @shape, from its point @offset on, @step points a value. */
static void
trace (SomnoDemoShape shape, float offset, float step, float *values, int n_values)
{
  int last_segment = (int) shape.n_points - 2;

  for (int i = 0, after; i < n_values; i = after)
    {
      float position = offset + (float) i * step;
      int segment = MIN ((int) position, last_segment);
      float rise = shape.points[segment + 1] - shape.points[segment];
      float start = shape.points[segment] + rise * (position - (float) segment);

      values[i] = start;
      after = i + 1;
      if (step > SPARSE_STEP)
        continue;

      after = MIN (after + (int) (((float) segment + 1 - position) / step), n_values);
      after = MAX (after, i + 1);
#pragma omp simd
      for (int j = 0; j < after - i; j++)
        values[i + j] = start + rise * step * (float) j;
    }
}

/* Adds @shape to @n_channels that have one rate, multiplied by @carrier if there is one. */
static void
add_shape (SomnoDemoBuffer *self, SomnoDemoChannel first_channel, guint n_channels, double onset_s,
           double duration_s, const double *gains, SomnoDemoShape shape, const float *carrier)
{
  double rate_hz = self->rate_hz[first_channel];
  double onset = (onset_s - self->start_s) * rate_hz;
  int first = (int) fmax (ceil (onset), 0);
  int after = (int) fmin (ceil (onset + duration_s * rate_hz),
                          2 * somno_demo_buffer_get_epoch_length (self, first_channel));
  float step = (float) ((shape.n_points - 1) / (duration_s * rate_hz));
  float *traced = self->traced;

  trace (shape, (float) (first - onset) * step, step, traced, after - first);
  for (int i = 0; carrier != NULL && i < after - first; i++)
    traced[i] *= carrier[i];

  for (guint channel = 0; channel < n_channels; channel++)
    {
      float *values = self->values[first_channel + channel] + first;
      float gain = (float) gains[channel];

#pragma omp simd
      for (int i = 0; i < after - first; i++)
        values[i] += gain * traced[i];
    }
}

void
somno_demo_buffer_add_field (SomnoDemoBuffer *self, double onset_s, double duration_s,
                             const SomnoDemoField gains, SomnoDemoShape shape)
{
  add_shape (self, SOMNO_DEMO_F4, SOMNO_DEMO_E2 + 1, onset_s, duration_s, gains, shape, NULL);
}

void
somno_demo_buffer_add_wave (SomnoDemoBuffer *self, SomnoDemoChannel channel, double onset_s,
                            double duration_s, double gain, SomnoDemoShape shape)
{
  if (gain != 0)
    add_shape (self, channel, 1, onset_s, duration_s, &gain, shape, NULL);
}

void
somno_demo_buffer_add_muscle (SomnoDemoBuffer *self, SomnoDemoChannel channel, double onset_s,
                              double duration_s, double rms, SomnoDemoShape envelope)
{
  add_shape (self, channel, 1, onset_s, duration_s, &rms, envelope,
             self->muscle + g_rand_int_range (self->rand, 0, NOISE_STARTS));
}

void
somno_demo_buffer_add_burst (SomnoDemoBuffer *self, SomnoDemoChannel channel, double onset_s,
                             double duration_s, double rms)
{
  float envelope[16] = { 0 };

  for (guint i = 1; i < G_N_ELEMENTS (envelope) - 1; i++)
    envelope[i] = (float) (somno_demo_buffer_between (self, 0.7, 1.3) * (1.2 - 0.04 * i));

  somno_demo_buffer_add_muscle (self, channel, onset_s, duration_s, rms,
                                SOMNO_DEMO_SHAPE (envelope));
}

void
somno_demo_buffer_add_swing (SomnoDemoBuffer *self, SomnoDemoChannel channel, double onset_s,
                             double duration_s, double size)
{
  const float *noise = somno_demo_buffer_take_noise (self);
  float points[128];

  for (guint i = 0; i < G_N_ELEMENTS (points); i++)
    {
      double phase = G_PI * i / (G_N_ELEMENTS (points) - 1);
      double complex turn = cexp (I * phase);
      double complex turned = turn;
      double sum = 0;

      for (guint harmonic = 1; harmonic <= 12; harmonic++, turned *= turn)
        sum += noise[harmonic] * cimag (turned) / (2 + 0.4 * harmonic);
      points[i] = (float) (sum * cimag (turn));
    }

  somno_demo_buffer_add_wave (self, channel, onset_s, duration_s, size, SOMNO_DEMO_SHAPE (points));
}

void
somno_demo_buffer_add_hiss (SomnoDemoBuffer *self, SomnoDemoChannel channel, double rms)
{
  const float *noise = somno_demo_buffer_take_noise (self);
  guint length = somno_demo_buffer_get_epoch_length (self, channel);
  float *values = self->values[channel];
  float gain = (float) rms;

#pragma omp simd
  for (guint i = 0; i < length; i++)
    values[i] += gain * noise[i];
}
