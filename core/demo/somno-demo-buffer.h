#pragma once

#include "core/demo/somno-demo-night.h"

G_BEGIN_DECLS

#define SOMNO_DEMO_MAX_RATE_HZ 256

/* The signals being made, which move on an epoch at a time. It is two epochs long, so that a wave
 * is drawn whole in the epoch in which it starts. */
typedef struct
{
  GRand *rand;
  double start_s;
  double rate_hz[SOMNO_DEMO_N_CHANNELS];
  float *values[SOMNO_DEMO_N_CHANNELS];
  float *white;  /* Gaussian noise, from which stretches are taken at random */
  float *muscle; /* likewise, with the spectrum of an EMG */
  float *traced; /* room for one wave */
} SomnoDemoBuffer;

/* Evenly spaced points, from a wave's onset to its end. */
typedef struct
{
  const float *points;
  guint n_points;
} SomnoDemoShape;

#define SOMNO_DEMO_SHAPE(points) ((SomnoDemoShape){ (points), G_N_ELEMENTS (points) })

/* How strongly F4, C4, O2, E1 and E2 see a wave. */
typedef double SomnoDemoField[SOMNO_DEMO_E2 + 1];

SomnoDemoBuffer *somno_demo_buffer_new (guint32 seed, gboolean uniform_rate);
void somno_demo_buffer_free (SomnoDemoBuffer *self);

/* Moves on by an epoch. */
void somno_demo_buffer_advance (SomnoDemoBuffer *self);

static inline guint
somno_demo_buffer_get_epoch_length (const SomnoDemoBuffer *self, SomnoDemoChannel channel)
{
  return (guint) self->rate_hz[channel] * SOMNO_EPOCH_S;
}

static inline double
somno_demo_buffer_between (SomnoDemoBuffer *self, double low, double high)
{
  return g_rand_double_range (self->rand, low, high);
}

/* Returns: white noise of unit variance, as much as the buffer is long */
const float *somno_demo_buffer_take_noise (SomnoDemoBuffer *self);

/* Each adds to @channel; what lies outside the buffer is lost. */
void somno_demo_buffer_add_wave (SomnoDemoBuffer *self, SomnoDemoChannel channel, double onset_s,
                                 double duration_s, double gain, SomnoDemoShape shape);
void somno_demo_buffer_add_muscle (SomnoDemoBuffer *self, SomnoDemoChannel channel, double onset_s,
                                   double duration_s, double rms, SomnoDemoShape envelope);

/* One wave in all of the EEG and the EOG. */
void somno_demo_buffer_add_field (SomnoDemoBuffer *self, double onset_s, double duration_s,
                                  const SomnoDemoField gains, SomnoDemoShape shape);

/* Muscle activity that starts abruptly, flickers and fades. */
void somno_demo_buffer_add_burst (SomnoDemoBuffer *self, SomnoDemoChannel channel, double onset_s,
                                  double duration_s, double rms);

/* The irregular, slow swing of a sensor that is being moved. */
void somno_demo_buffer_add_swing (SomnoDemoBuffer *self, SomnoDemoChannel channel, double onset_s,
                                  double duration_s, double size);

/* White noise over the present epoch. */
void somno_demo_buffer_add_hiss (SomnoDemoBuffer *self, SomnoDemoChannel channel, double rms);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoDemoBuffer, somno_demo_buffer_free)

G_END_DECLS
