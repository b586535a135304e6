#pragma once

#include "core/learn/somno-relevance.h"
#include "core/model/networks/somno-signal-reader.h"

G_BEGIN_DECLS

/* A spectrogram's logarithms have no natural zero, so each of its rows has some relevance in every
 * epoch alike, often more than the whole score. This is that part, measured over a night. */
typedef struct _SomnoUsualRelevance SomnoUsualRelevance;

/* Returns: (nullable): %NULL when the night cannot be read */
SomnoUsualRelevance *somno_usual_relevance_new (const SomnoNetworkModel *model,
                                                SomnoSignalReader *reader, guint n_steps,
                                                GError **error);
void somno_usual_relevance_free (SomnoUsualRelevance *self);

/* Moves the usual part of @relevance, by the epsilon rule, from its input to its biases. */
void somno_usual_relevance_remove (const SomnoUsualRelevance *self, const float *class_weights,
                                   SomnoRelevance *relevance);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoUsualRelevance, somno_usual_relevance_free)

G_END_DECLS
