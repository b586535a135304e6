#pragma once

#include <glib.h>
#include <math.h>
#include <string.h>

#include "core/base/somno-vectorised.h"

G_BEGIN_DECLS

/* For helpers of SOMNO_VECTORISED functions, which would otherwise be called in their plainest
 * form. */
#define SOMNO_INLINE static inline __attribute__ ((always_inline))

/* e to the @x within two parts in ten million. Unlike expf(), a loop over it vectorises. */
SOMNO_INLINE float
somno_exp (float x)
{
  const float ln2_high = 0.693359375f, ln2_low = -2.12194440e-4f;
  float bounded = x < -87 ? -87 : x > 87 ? 87 : x;
  int n = (int) ((isnan (x) ? 0 : bounded) * (float) (1 / G_LN2) + 128.5f) - 128;
  float r = bounded - n * ln2_high - n * ln2_low;
  float tail = 1 / 24.f + r * (1 / 120.f + r * (1 / 720.f));
  union
  {
    guint32 bits;
    float value;
  } power = { (guint32) (n + 127) << 23 };

  return power.value * (1 + r * (1 + r * (1 / 2.f + r * (1 / 6.f + r * tail))));
}

SOMNO_INLINE float
somno_sigmoid (float x)
{
  return 1 / (1 + somno_exp (-x));
}

SOMNO_INLINE float
somno_tanh (float x)
{
  return 2 * somno_sigmoid (2 * x) - 1;
}

/* A loop along a short row would leave the vector unit idle. So what is per column is repeated,
 * and the loop goes along several rows at once. */
#define SOMNO_SHORT_ROW 64
#define SOMNO_ROWS_AT_ONCE 16

static inline gsize
somno_vector_count_rows_at_once (gsize n_columns)
{
  return n_columns < SOMNO_SHORT_ROW ? SOMNO_ROWS_AT_ONCE : 1;
}

/* sum[i] += values[i] */
void somno_vector_add (float *sum, const float *values, gsize n);

/* Sets each of @n_rows rows to @row. */
void somno_vector_repeat (float *rows, const float *row, gsize n_rows, guint n_columns);

/* Adds each of @n_rows rows to @sum. */
void somno_vector_add_rows (float *sum, const float *rows, gsize n_rows, guint n_columns);

/* Products of dense row-major matrices, named for the factor that is transposed. */
void somno_matrix_add_ab (float *c, const float *a, const float *b, gsize m, gsize k, gsize n);
void somno_matrix_add_atb (float *c, const float *a, const float *b, gsize m, gsize k, gsize n);
void somno_matrix_set_ab (float *c, const float *a, const float *b, gsize m, gsize k, gsize n);
void somno_matrix_set_abt (float *c, const float *a, const float *b, gsize m, gsize k, gsize n);

/* Keeps OpenBLAS to the calling thread. Our products are small, so sharing out whole examples is
 * faster than its sharing out of each product. No product may be under way at the first call, so a
 * program makes that as it starts. */
void somno_matrix_use_one_thread (void);

G_END_DECLS
