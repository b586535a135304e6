#pragma once

#include "core/model/somno-model.h"

G_BEGIN_DECLS

/* Finds, on another thread, the relevance for apnea of the minute that was last asked about, and
 * emits "changed" when it arrives. */
#define SOMNO_TYPE_MINUTE_RELEVANCE (somno_minute_relevance_get_type ())
G_DECLARE_FINAL_TYPE (SomnoMinuteRelevance, somno_minute_relevance, SOMNO, MINUTE_RELEVANCE,
                      GObject)

SomnoMinuteRelevance *somno_minute_relevance_new (void);

/**
 * somno_minute_relevance_ask:
 *
 * Returns: (transfer none) (nullable): the explanation, valid until the next "changed"; %NULL
 *   while it is being found, and when there is none
 */
const SomnoExplanation *somno_minute_relevance_ask (SomnoMinuteRelevance *self,
                                                    SomnoRecording *recording, guint minute);

G_END_DECLS
