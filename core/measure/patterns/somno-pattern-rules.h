#pragma once

#include "core/measure/somno-stretch.h"
#include "core/scoring/somno-event.h"

G_BEGIN_DECLS

/* Each function appends to @events the patterns whose middle lies in the stretch's own part, in
 * order and without a channel. Signals are in µV. */

/* The value of each is its highest RMS in its band. */
void somno_find_spindles (const SomnoStretch *eeg, GArray *events);
void somno_find_alpha (const SomnoStretch *eeg, GArray *events);

/* K-complexes too. One that meets the rule for a slow wave is listed as both. */
void somno_find_slow_waves (const SomnoStretch *eeg, GArray *events);

/* @left and @right cover the same samples; @right is %NULL with one horizontal channel. */
void somno_find_rapid_eye_movements (const SomnoStretch *left, const SomnoStretch *right,
                                     GArray *events);

/* Appends the pattern from sample @first up to @end, if its middle is in the stretch's own part. */
static inline void
somno_pattern_add (GArray *events, SomnoEventType type, const SomnoStretch *stretch, gsize first,
                   gsize end)
{
  SomnoSpan span = { somno_stretch_get_time (stretch, first),
                     somno_stretch_get_time (stretch, end) };
  SomnoEvent event = somno_event_make_proposal (type, span, NAN);

  if (somno_span_contains (stretch->own, (span.start + span.end) / 2))
    g_array_append_val (events, event);
}

/* From @first up to @end; NaN if that touches a gap. */
static inline double
somno_pattern_measure_rms (const float *values, gsize first, gsize end)
{
  float sum = 0;

#pragma omp simd reduction(+ : sum)
  for (gsize i = first; i < end; i++)
    sum += values[i] * values[i];

  return sqrt ((double) sum / (end - first));
}

G_END_DECLS
