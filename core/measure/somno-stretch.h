#pragma once

#include "core/recording/somno-derivation.h"

G_BEGIN_DECLS

/* Some minutes of one signal. Detectors go through a night stretch by stretch, so that their memory
 * does not grow with its length. */
typedef struct
{
  float *values; /* NaN in gaps and outside the recording */
  gsize n_values;
  double rate_hz;
  double start_s; /* the time of the first value */
  SomnoSpan own;  /* the part without the margins */
} SomnoStretch;

/**
 * somno_stretch_read:
 * @self: (out caller-allocates): the stretch
 * @margin: how much more to read on each side of @own, for filters to settle
 * @min_rate_hz: samples are averaged in groups as long as the rate stays at or above this. That is
 *   a weak filter: ask for a rate at which mains hum does not fold into the band that matters
 */
gboolean somno_stretch_read (SomnoStretch *self, SomnoRecording *recording,
                             const SomnoDerivation *derivation, SomnoSpan own, SomnoTime margin,
                             double min_rate_hz, GError **error);

void somno_stretch_clear (SomnoStretch *self);

/* Returns: (transfer full): the values from @low_hz to @high_hz, without delay */
float *somno_stretch_get_band (const SomnoStretch *self, guint order, double low_hz,
                               double high_hz);

/* Returns: (transfer full): the RMS of @values, a band of @self, over @window_s around each one */
float *somno_stretch_get_envelope (const SomnoStretch *self, const float *values, double window_s);

/* The number of values in @duration_s. */
static inline gsize
somno_stretch_count (const SomnoStretch *self, double duration_s)
{
  return lround (duration_s * self->rate_hz);
}

/* The index of the first value at or after @time, which lies in the stretch. */
static inline gsize
somno_stretch_find (const SomnoStretch *self, SomnoTime time)
{
  return ceil ((somno_time_to_s (time) - self->start_s) * self->rate_hz);
}

/* The time at @index, which need not be whole. */
static inline SomnoTime
somno_stretch_get_time (const SomnoStretch *self, double index)
{
  return somno_time_from_s (self->start_s + index / self->rate_hz);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (SomnoStretch, somno_stretch_clear)

G_END_DECLS
