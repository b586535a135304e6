#pragma once

#include <glib.h>

G_BEGIN_DECLS

/**
 * somno_drawn_ecg_render:
 * @beats_s: the times of R peaks, ascending
 * @values: (out caller-allocates): the ECG from @start_s on, in µV; NaN far from any beat
 *
 * Draws the same P, QRS and T waves at every beat, with a little noise and wander. It has a real
 * heart's rhythm and nothing else of it, and stands in where only the beats are known.
 */
void somno_drawn_ecg_render (const double *beats_s, gsize n_beats, double start_s, double rate_hz,
                             float *values, gsize n_values);

G_END_DECLS
