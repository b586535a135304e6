#pragma once

#include "core/signal/somno-filter.h"

G_BEGIN_DECLS

/* Keeps a decaying state out of the subnormal range, where arithmetic is very slow. */
#define SOMNO_SUBNORMAL_GUARD 1e-200

/**
 * somno_filter_run_lanes:
 * @values: (inout): finite values
 * @step: 1, or -1 to run backward from @values
 *
 * Filters a long signal as several parts side by side, from the steady state of its first value.
 *
 * Returns: %FALSE, with nothing changed, when the signal is too short for that to pay
 */
gboolean somno_filter_run_lanes (const SomnoFilter *self, float *values, gssize n_values,
                                 gssize step);

G_END_DECLS
