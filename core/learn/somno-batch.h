#pragma once

#include "core/learn/somno-training.h"

G_BEGIN_DECLS

/* A batch of labelled examples, shared out over threads, and its softmax cross-entropy. */
typedef struct _SomnoBatch SomnoBatch;

/* Sums over labels. */
typedef struct
{
  double loss; /* weighted */
  double weight;
  double n_right;
  double n_labels;
} SomnoTally;

/* @learns: whether it drops out and yields gradients, or only measures. */
SomnoBatch *somno_batch_new (const SomnoNetwork *network, const SomnoTraining *training,
                             const SomnoExamples *examples, gboolean learns);
void somno_batch_free (SomnoBatch *self);

/* The batch size, rounded so that the threads have equal shares. */
guint somno_batch_get_size (const SomnoBatch *self);
guint somno_batch_get_n_shares (const SomnoBatch *self);

/* Puts example @index in @slot; or, for an index past the last, one that has no labels. */
gboolean somno_batch_fill (SomnoBatch *self, guint slot, gsize index, GRand *rand, GError **error);

/**
 * somno_batch_run:
 * @tally: is added to
 *
 * Returns: (transfer none) (nullable): if it learns, the gradient of the mean loss
 */
const float *somno_batch_run (SomnoBatch *self, guint32 seed, SomnoTally *tally);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoBatch, somno_batch_free)

G_END_DECLS
