#include "core/learn/somno-occlusion.h"

#include <math.h>
#include <string.h>

#define ROWS_AT_ONCE 128

static guint
find_group (const SomnoOcclusion *self, guint step)
{
  guint place = step % self->n_groups;

  return step / self->n_groups % 2 == 0 ? place : self->n_groups - 1 - place;
}

/* A value that either row lacks stays as it is. */
static void
take_step (const SomnoOcclusion *self, guint step, const float *row, const float *reference,
           float *now)
{
  guint group = find_group (self, step), round = step / self->n_groups;
  float share = (round + 1.0f) / self->n_rounds;

  for (guint i = 0; i < self->n_values; i++)
    if ((self->groups != NULL ? self->groups[i] : i) == group && isfinite (reference[i]))
      now[i] = row[i] + share * (reference[i] - row[i]);
}

double
somno_occlusion_run (const SomnoOcclusion *self, const float *row, const float *reference,
                     double *relevance)
{
  gsize size = self->n_values * sizeof (float);
  guint n_steps = self->n_rounds * self->n_groups;
  g_autofree float *now = g_memdup2 (row, size);
  g_autofree float *rows = g_malloc_n (ROWS_AT_ONCE, size);
  double scores[ROWS_AT_ONCE];
  double score;

  self->func (row, 1, &score, self->user_data);
  for (guint first = 0; first < n_steps; first += ROWS_AT_ONCE)
    {
      guint n_rows = MIN (n_steps - first, ROWS_AT_ONCE);

      for (gsize i = 0; i < n_rows; i++)
        {
          take_step (self, first + i, row, reference, now);
          memcpy (rows + i * self->n_values, now, size);
        }

      self->func (rows, n_rows, scores, self->user_data);
      for (guint i = 0; i < n_rows; i++)
        {
          relevance[find_group (self, first + i)] += score - scores[i];
          score = scores[i];
        }
    }

  return score;
}
