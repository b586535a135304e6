#pragma once

#include <glib.h>

G_BEGIN_DECLS

/* Writes a score for each of @n_rows rows. */
typedef void (*SomnoScoreFunc) (const float *rows, guint n_rows, double *scores,
                                gpointer user_data);

/* Shares out a score of anything that can be asked for one, by covering its inputs. */
typedef struct
{
  guint n_values; /* in a row */
  guint n_groups;
  const guint *groups; /* of each value, or %NULL when each is its own; past the last for none */
  guint n_rounds;
  SomnoScoreFunc func;
  gpointer user_data;
} SomnoOcclusion;

/**
 * somno_occlusion_run:
 * @relevance: gets the part of each group added, which together are the score of @row less the
 *   result
 *
 * Goes from @row to @reference a group at a time, and gives each group the fall of the score at its
 * steps. A round takes every group a part of the way, and the next does so in the opposite order.
 * So no row on the way is far from the straight line between the two, and the order matters little.
 *
 * Returns: the score of @reference
 */
double somno_occlusion_run (const SomnoOcclusion *self, const float *row, const float *reference,
                            double *relevance);

G_END_DECLS
