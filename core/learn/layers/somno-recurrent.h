#pragma once

#include "core/learn/somno-layers.h"
#include "core/learn/somno-network-private.h"

G_BEGIN_DECLS

/* One sequence at one time. The projections have a run of @units values for each gate. */
typedef struct
{
  gsize units;
  float *from_input; /* W x + b; going forward, the cell may keep what it likes in these two */
  float *from_state; /* U h + c */
  const float *h_before;
  const float *c_before;
  float *h;
  float *c;

  /* Going backward: dh and dc come in for this time, and leave for the time before, without what
   * goes through U. */
  float *dh;
  float *dc;
  float *d_from_input;
  float *d_from_state;
} SomnoMoment;

/* What tells one recurrent layer from another. */
typedef struct
{
  guint n_gates;
  void (*forward) (const SomnoMoment *moment);
  void (*backward) (const SomnoMoment *moment);
  void (*backward_linearised) (const SomnoMoment *moment); /* the projections' come zeroed */
} SomnoCell;

enum
{
  SOMNO_RECURRENT_INPUT_KERNEL,
  SOMNO_RECURRENT_INPUT_BIAS,
  SOMNO_RECURRENT_STATE_KERNEL,
  SOMNO_RECURRENT_STATE_BIAS,
};

SomnoLayer *somno_layer_recurrent (SomnoLayer *input, const SomnoCell *cell, guint units,
                                   SomnoRecurrentFlags flags);

/* The constant gain that stands for tanh at @x in a linearised cell. */
static inline float
somno_tanh_gain (float x)
{
  return x != 0 ? tanhf (x) / x : 1;
}

G_END_DECLS
