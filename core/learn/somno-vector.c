#include "core/learn/somno-vector.h"

#include <cblas.h>

SOMNO_VECTORISED void
somno_vector_add (float *sum, const float *values, gsize n)
{
#pragma omp simd
  for (gsize i = 0; i < n; i++)
    sum[i] += values[i];
}

void
somno_vector_repeat (float *rows, const float *row, gsize n_rows, guint n_columns)
{
  gsize n = n_rows * n_columns;

  memmove (rows, row, MIN (n, n_columns) * sizeof (float));
  for (gsize done = n_columns; done < n; done *= 2)
    memcpy (rows + done, rows, MIN (done, n - done) * sizeof (float));
}

void
somno_vector_add_rows (float *sum, const float *rows, gsize n_rows, guint n_columns)
{
  gsize period = somno_vector_count_rows_at_once (n_columns) * n_columns;
  gsize n = n_rows * n_columns;
  float sums[SOMNO_SHORT_ROW * SOMNO_ROWS_AT_ONCE];

  if (period > n_columns && n > period)
    {
      memcpy (sums, rows, period * sizeof (float));
      for (gsize i = period; i < n; i += period)
        somno_vector_add (sums, rows + i, MIN (period, n - i));
      rows = sums;
      n = period;
    }

  for (gsize i = 0; i < n; i += n_columns)
    somno_vector_add (sum, rows + i, n_columns);
}

/* c[m][n] = a[m][k] b[k][n] */
void
somno_matrix_set_ab (float *c, const float *a, const float *b, gsize m, gsize k, gsize n)
{
  cblas_sgemm (CblasRowMajor, CblasNoTrans, CblasNoTrans, m, n, k, 1, a, k, b, n, 0, c, n);
}

/* c[m][n] += a[m][k] b[k][n] */
void
somno_matrix_add_ab (float *c, const float *a, const float *b, gsize m, gsize k, gsize n)
{
  cblas_sgemm (CblasRowMajor, CblasNoTrans, CblasNoTrans, m, n, k, 1, a, k, b, n, 1, c, n);
}

/* c[m][n] += a[k][m]' b[k][n] */
void
somno_matrix_add_atb (float *c, const float *a, const float *b, gsize m, gsize k, gsize n)
{
  cblas_sgemm (CblasRowMajor, CblasTrans, CblasNoTrans, m, n, k, 1, a, m, b, n, 1, c, n);
}

/* c[m][n] = a[m][k] b[n][k]' */
void
somno_matrix_set_abt (float *c, const float *a, const float *b, gsize m, gsize k, gsize n)
{
  cblas_sgemm (CblasRowMajor, CblasNoTrans, CblasTrans, m, n, k, 1, a, k, b, k, 0, c, n);
}

void
somno_matrix_use_one_thread (void)
{
  G_LOCK_DEFINE_STATIC (threads);

  G_LOCK (threads);
  if (openblas_get_num_threads () != 1)
    openblas_set_num_threads (1);
  G_UNLOCK (threads);
}
