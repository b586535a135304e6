#pragma once

#include <glib.h>

G_BEGIN_DECLS

#define SOMNO_FILTER_MAX_SECTIONS 12

/* y[i] = b0 x[i] + b1 x[i-1] + b2 x[i-2] - a1 y[i-1] - a2 y[i-2] */
typedef struct
{
  double b0, b1, b2, a1, a2;
} SomnoBiquad;

/* A recursive filter, as sections in series. `SomnoFilter filter = { 0 }` passes everything, and
 * each somno_filter_add_*() narrows it. */
typedef struct
{
  guint n_sections;
  SomnoBiquad sections[SOMNO_FILTER_MAX_SECTIONS];
} SomnoFilter;

/* Butterworth responses of any order, 3 dB down at the frequencies given. An edge that is not
 * between 0 and half of @rate_hz is left out. The band is a high-pass and a low-pass in series. */
void somno_filter_add_low_pass (SomnoFilter *self, guint order, double cutoff_hz, double rate_hz);
void somno_filter_add_high_pass (SomnoFilter *self, guint order, double cutoff_hz, double rate_hz);
void somno_filter_add_band_pass (SomnoFilter *self, guint order, double low_hz, double high_hz,
                                 double rate_hz);

/* Removes @centre_hz; @width_hz lies between the two points that are 3 dB down. */
void somno_filter_add_notch (SomnoFilter *self, double centre_hz, double width_hz, double rate_hz);

/* Removes the hum of both kinds of mains, at 50 and at 60 Hz. */
void somno_filter_add_mains_notches (SomnoFilter *self, double width_hz, double rate_hz);

/**
 * somno_filter_apply:
 * @values: (inout): the signal
 *
 * Filters forward in time. Values that are not finite stay as they are. Each stretch between them
 * starts in the steady state of its first value, so an offset causes no transient.
 */
void somno_filter_apply (const SomnoFilter *self, float *values, gsize n_values);

/* Likewise forward and then backward: nothing is delayed, and the edges are 6 dB down. */
void somno_filter_apply_zero_phase (const SomnoFilter *self, float *values, gsize n_values);

/* The number of samples in which the slowest transient falls to a thousandth: how much earlier to
 * start reading so that a stretch comes out as it does from the whole signal. */
gsize somno_filter_get_settling_length (const SomnoFilter *self);

G_END_DECLS
