#pragma once

#include "core/measure/somno-spectrogram.h"
#include "core/model/somno-model.h"
#include "core/study/somno-view-state.h"

G_BEGIN_DECLS

/* Keeps the upper page's spectrogram and the explanation of the current epoch up to date, on
 * another thread, and emits "changed" whenever either is replaced. */
#define SOMNO_TYPE_EPOCH_RELEVANCE (somno_epoch_relevance_get_type ())
G_DECLARE_FINAL_TYPE (SomnoEpochRelevance, somno_epoch_relevance, SOMNO, EPOCH_RELEVANCE, GObject)

SomnoEpochRelevance *somno_epoch_relevance_new (SomnoViewState *view_state);

/* Without an @explainer there is only the spectrogram. */
void somno_epoch_relevance_set_source (SomnoEpochRelevance *self, SomnoRecording *recording,
                                       SomnoExplainer *explainer);

void somno_epoch_relevance_set_rule (SomnoEpochRelevance *self, SomnoRelevanceRule rule);

/* Asks why the epoch is, or is not, @stage. Unscored, as on each new epoch, asks about the model's
 * own stage. */
void somno_epoch_relevance_ask (SomnoEpochRelevance *self, SomnoStage stage);

/* Both are nullable, and valid until the next "changed". The explanation is never that of another
 * epoch. */
const SomnoExplanation *somno_epoch_relevance_get_explanation (SomnoEpochRelevance *self);
const SomnoSpectrogram *somno_epoch_relevance_get_spectrogram (SomnoEpochRelevance *self);

gboolean somno_epoch_relevance_is_busy (SomnoEpochRelevance *self);

G_END_DECLS
