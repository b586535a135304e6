#pragma once

#include <glib.h>

G_BEGIN_DECLS

/* These skip values that are not finite, and give NaN when none is left. */
double somno_mean (const float *values, gsize n_values);
double somno_median (const float *values, gsize n_values);

/* Of the population: the divisor is the number of values. */
double somno_variance (const float *values, gsize n_values);

/* @fraction runs from 0 to 1; between two values the result is interpolated, as NumPy does. */
double somno_quantile (const float *values, gsize n_values, double fraction);

/* The Shannon entropy in nats of @weights, each taken as its share of their sum; 0 for no weight.
 */
double somno_entropy (const float *weights, gsize n_weights);

/* The index of the first of the largest values. */
gsize somno_argmax (const float *values, gsize n_values);

/* The index of the first value that is not finite; @n_values when all are. */
gsize somno_find_gap (const float *values, gsize n_values);

/**
 * somno_bridge_gaps:
 * @values: (inout): a signal
 *
 * Draws a straight line across each stretch that is not finite, and a level one at the ends.
 *
 * Returns: %FALSE, with nothing changed, when no value is finite
 */
gboolean somno_bridge_gaps (float *values, gsize n_values);

G_END_DECLS
