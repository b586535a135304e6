#pragma once

#include "core/recording/somno-montage.h"

G_BEGIN_DECLS

/* What the ruler reads from a stretch of a trace, through its display filters. A value that the
 * stretch is too short for, or holds no signal for, is NaN. */
typedef struct
{
  SomnoSpan span;
  double peak_to_peak; /* in the channel's unit */
  double peak_hz;      /* where the spectrum is strongest */

  float *density; /* [bins], the unit squared per Hz; NULL when there are too few samples */
  guint n_bins;
  double bin_hz;
} SomnoRulerReading;

/* The ruler is for waves and events, not for the night. */
#define SOMNO_RULER_READING_LONGEST (30 * SOMNO_MINUTE)

/* Returns: (transfer full) (nullable): the measurement */
SomnoRulerReading *somno_ruler_reading_new (SomnoRecording *recording, const SomnoTrace *trace,
                                            SomnoSpan span, GError **error);
void somno_ruler_reading_free (SomnoRulerReading *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoRulerReading, somno_ruler_reading_free)

G_END_DECLS
