/* The breaths that one flow sensor or belt shows. Nothing here depends on the sensor's offset, its
 * unit or its sign. */

#pragma once

#include "core/recording/somno-derivation.h"

G_BEGIN_DECLS

/* Averaging over a tenth of a second also removes mains hum, at 50 Hz and at 60 Hz. */
#define SOMNO_BREATH_RATE_HZ 10
#define SOMNO_BREATH_FRAMES(seconds) ((int) ((seconds) *SOMNO_BREATH_RATE_HZ))

/* What changes slowly is known for each block of this many frames. */
#define SOMNO_BREATH_BLOCK SOMNO_BREATH_FRAMES (30)

typedef struct
{
  /* Frames. The air moves from @start to @end, and rests until the next breath. */
  int start;
  int peak;
  int trough;
  int end;

  float size;  /* from peak to trough, in the channel's unit */
  float depth; /* the same, made linear in flow */

  /* The mean of the flatter half of the breath over its peak: about 0.75 when it is round and 1
   * when it is square. NaN on a sensor that does not show the shape of flow. */
  float flatness;
} SomnoBreath;

typedef struct
{
  int period;  /* the frames of a usual breath */
  float noise; /* the largest swing that hiss alone leaves in the smooth signal */
  float level; /* the swing of the larger breaths of the minutes around */
  float tips;  /* by how much the breaths are larger before smoothing */
} SomnoBreathBlock;

typedef struct
{
  SomnoDerivation source;
  double exponent; /* the signal goes as flow to this power */

  int n_frames;
  float *smooth; /* without heartbeat, snoring and hiss; turned so that its quicker limb falls */
  SomnoBreathBlock *blocks;

  GArray *breaths; /* SomnoBreath, in order; none where it is lost */
  GArray *lost;    /* a set of spans in which the sensor has failed or is not recorded */
} SomnoBreaths;

/**
 * somno_breaths_find:
 * @frames: the signal at %SOMNO_BREATH_RATE_HZ, NaN in gaps; it is changed
 *
 * Returns: (transfer full): the breaths, with nothing lost yet
 */
SomnoBreaths *somno_breaths_find (const SomnoDerivation *source, float *frames, int n_frames);
void somno_breaths_free (SomnoBreaths *self);

/* Whether nothing of @span is lost. */
gboolean somno_breaths_work (const SomnoBreaths *self, SomnoSpan span);

/* The index of the first breath that peaks at @frame or later. */
guint somno_breaths_search (const SomnoBreaths *self, int frame);

/* A quantile of the sizes of the breaths in @span; NaN without any. */
float somno_breaths_get_size (const SomnoBreaths *self, SomnoSpan span, double fraction);

/* The depth of the breathing in @span, pauses included, as a share of that of the larger breaths of
 * the two minutes before; NaN without those. */
double somno_breaths_get_share (const SomnoBreaths *self, SomnoSpan span);

/* Whether it senses the air itself, and is not made from the belts. */
static inline gboolean
somno_breaths_show_air (const SomnoBreaths *self)
{
  return self->source.role != SOMNO_ROLE_THORAX && self->source.role != SOMNO_ROLE_ABDOMEN
         && self->source.role != SOMNO_ROLE_RIP_FLOW;
}

static inline const SomnoBreath *
somno_breaths_get (const SomnoBreaths *self, guint index)
{
  return &g_array_index (self->breaths, SomnoBreath, index);
}

static inline const SomnoBreathBlock *
somno_breaths_get_block (const SomnoBreaths *self, int frame)
{
  return &self->blocks[CLAMP (frame, 0, self->n_frames) / SOMNO_BREATH_BLOCK];
}

static inline int
somno_breath_frame_at (SomnoTime time)
{
  return (int) (time / (SOMNO_SECOND / SOMNO_BREATH_RATE_HZ));
}

static inline SomnoSpan
somno_breath_span (int first, int after)
{
  return (SomnoSpan){ first * (SOMNO_SECOND / SOMNO_BREATH_RATE_HZ),
                      after * (SOMNO_SECOND / SOMNO_BREATH_RATE_HZ) };
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoBreaths, somno_breaths_free)

G_END_DECLS
