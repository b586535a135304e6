#pragma once

#include <glib.h>

G_BEGIN_DECLS

/* One value of Gaussian noise with this standard deviation. */
double somno_noise_draw (GRand *rand, double deviation);

/* Adds Gaussian white noise with this standard deviation to every @stride-th of @values, @n times.
 */
void somno_noise_add (float *values, gsize n, gsize stride, double deviation, GRand *rand);

/* Adds to each channel of [length][n_channels] the noise that gives this signal-to-noise ratio. */
void somno_noise_add_at_ratio (float *values, gsize length, guint n_channels, double ratio_db,
                               GRand *rand);

G_END_DECLS
