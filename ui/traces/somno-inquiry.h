#pragma once

#include "core/measure/somno-spectrogram.h"
#include "core/model/somno-model.h"
#include "ui/traces/somno-view-state.h"

G_BEGIN_DECLS

/* Keeps the upper page's spectrogram and the explanation of the current epoch up to date, on
 * another thread, and emits "changed" whenever either is replaced. */
#define SOMNO_TYPE_INQUIRY (somno_inquiry_get_type ())
G_DECLARE_FINAL_TYPE (SomnoInquiry, somno_inquiry, SOMNO, INQUIRY, GObject)

SomnoInquiry *somno_inquiry_new (SomnoViewState *view_state);

/* Without an @explainer there is only the spectrogram. */
void somno_inquiry_set_source (SomnoInquiry *self, SomnoRecording *recording,
                               SomnoExplainer *explainer);

void somno_inquiry_set_rule (SomnoInquiry *self, SomnoRelevanceRule rule);

/* Asks why the epoch is, or is not, @stage. Unscored, as on each new epoch, asks about the model's
 * own stage. */
void somno_inquiry_ask (SomnoInquiry *self, SomnoStage stage);

/* Both are nullable, and valid until the next "changed". The explanation is never that of another
 * epoch. */
const SomnoExplanation *somno_inquiry_get_explanation (SomnoInquiry *self);
const SomnoSpectrogram *somno_inquiry_get_spectrogram (SomnoInquiry *self);

gboolean somno_inquiry_is_busy (SomnoInquiry *self);

G_END_DECLS
