#pragma once

#include "core/model/somno-model.h"

G_BEGIN_DECLS

/**
 * somno_beats_load_shipped:
 *
 * The shipped model of apnea minutes that suits @recording: "beats-spo2" when an oximeter works for
 * a third of it, else "beats". Its explanations have a trace of relevance over the minutes around.
 *
 * Returns: (transfer full) (nullable): the model
 */
SomnoModel *somno_beats_load_shipped (SomnoRecording *recording, GError **error);

G_END_DECLS
