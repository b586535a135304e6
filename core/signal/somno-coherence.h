#pragma once

#include <glib.h>

G_BEGIN_DECLS

/* The transforms of a stretch of signal, in Hamming windows that do not overlap, each padded to
 * twice its length. Keep one for each signal, and fill it again for each stretch. */
typedef struct _SomnoSegments SomnoSegments;

SomnoSegments *somno_segments_new (guint n_frames, guint window_length, double rate_hz);
void somno_segments_free (SomnoSegments *self);

/* @values holds all the frames. */
void somno_segments_fill (SomnoSegments *self, const float *values);

typedef struct
{
  double coherence; /* magnitude-squared, the mean over the band's bins */
  double phase;     /* in radians, of the band's cross spectrum; positive when the second leads */
} SomnoCoherence;

/* Compares frames of one size from @low_hz up to, but without, @high_hz. */
SomnoCoherence somno_segments_compare (const SomnoSegments *first, const SomnoSegments *second,
                                       double low_hz, double high_hz);

G_END_DECLS
