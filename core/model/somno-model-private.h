#pragma once

#include "core/model/somno-model.h"

G_BEGIN_DECLS

/* What the method's load() returned. */
gconstpointer somno_model_get_state (SomnoModel *self);

/* Writes the metadata that somno_model_new() reads. The version, label and inputs are not used. */
void somno_model_info_write (const SomnoModelInfo *info, SomnoSafetensors *file);

/* As somno_model_predict(), but a measurement of the night's recording where that is held open, so
 * that proposing and explaining run the model once between them. */
SomnoPrediction *somno_model_share_prediction (SomnoModel *self, const SomnoNight *night,
                                               const SomnoProgress *progress, GError **error);

/* Proposes the stages of @prediction, whose step 0 is epoch @first, but for the first @n_skipped.
 */
void somno_model_put_stages (SomnoModel *self, const SomnoPrediction *prediction, guint first,
                             guint n_skipped, SomnoScoring *scoring);

G_END_DECLS
