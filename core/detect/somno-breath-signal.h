#pragma once

#include "core/detect/somno-detection.h"

G_BEGIN_DECLS

/* Averaging over a tenth of a second also removes mains hum, at 50 Hz and at 60 Hz. */
#define SOMNO_BREATH_RATE_HZ 10
#define SOMNO_BREATH_FRAMES(seconds) ((int) ((seconds) *SOMNO_BREATH_RATE_HZ))

/* No apnea is taken to last longer. A sensor that shows nothing for longer is dead. */
#define SOMNO_LONGEST_APNEA_S 180

typedef struct
{
  int peak;   /* the frame of its top, whichever way up the sensor is */
  float size; /* the excursion around that, once all are found */
} SomnoBreath;

/* A flow sensor or a belt, made ready for measuring breaths. Nothing that is measured depends on
 * its offset, its unit or its sign. */
typedef struct
{
  SomnoDerivation source;
  double exponent; /* the signal goes as flow to this power */

  int n_frames;
  float *raw;       /* NaN in gaps */
  float *smooth;    /* without heartbeat, snoring and hiss */
  float *excursion; /* of that, from peak to peak, in the window around each frame; NaN if lost */
  int period;       /* the frames of a usual breath */
  int reach;        /* of the window, to either side: it holds one breath */

  GArray *breaths; /* SomnoBreath */
  GArray *lost;    /* a set of spans in which the sensor is dead or not recorded */
} SomnoBreathSignal;

SomnoBreathSignal *somno_breath_signal_read (const SomnoDerivation *source,
                                             SomnoRecording *recording,
                                             const SomnoProgress *progress, GError **error);
void somno_breath_signal_free (SomnoBreathSignal *self);

/* Whether nothing of @span is lost, and whether anything of the night is not. */
gboolean somno_breath_signal_works (const SomnoBreathSignal *self, SomnoSpan span);
gboolean somno_breath_signal_ever_works (const SomnoBreathSignal *self);

/* The index of the first breath that peaks at @frame or later. */
guint somno_breath_signal_find (const SomnoBreathSignal *self, int frame);

/* The lesser of the largest rise and the largest fall within @reach of @frame. Unlike the
 * excursion it is 0 for a signal that only drifts, as a thermistor's does when the air stops. */
float somno_breath_signal_get_swing (const SomnoBreathSignal *self, int frame, int reach);

/* The swing that the hiss between @first and @after could cause on its own. */
float somno_breath_signal_get_noise (const SomnoBreathSignal *self, int first, int after);

/* A quantile of the excursion between @first and @after; NaN when all of that is lost. */
float somno_breath_signal_get_level (const SomnoBreathSignal *self, int first, int after,
                                     double fraction);

static inline const SomnoBreath *
somno_breath_signal_get_breath (const SomnoBreathSignal *self, guint index)
{
  return &g_array_index (self->breaths, SomnoBreath, index);
}

/* From a ratio of flows to the ratio that the signal shows, and back. */
static inline float
somno_breath_signal_from_flow (const SomnoBreathSignal *self, double ratio)
{
  return (float) pow (ratio, self->exponent);
}

static inline double
somno_breath_signal_to_flow (const SomnoBreathSignal *self, double ratio)
{
  return pow (fmax (ratio, 0), 1 / self->exponent);
}

static inline int
somno_breath_frame_at (SomnoTime time)
{
  return (int) (time / (SOMNO_SECOND / SOMNO_BREATH_RATE_HZ));
}

static inline SomnoSpan
somno_breath_span (int first, int after)
{
  return somno_frames_span (first, after, SOMNO_BREATH_RATE_HZ);
}

G_END_DECLS
