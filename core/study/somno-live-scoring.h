#pragma once

#include "core/study/somno-open-study.h"

G_BEGIN_DECLS

/* Keeps an open study up with a recording that is still being written, for as long as it lives.
 *
 * Property "status" (string): a translated sentence on how that is going */
#define SOMNO_TYPE_LIVE_SCORING (somno_live_scoring_get_type ())
G_DECLARE_FINAL_TYPE (SomnoLiveScoring, somno_live_scoring, SOMNO, LIVE_SCORING, GObject)

/* Returns: (transfer full) (nullable): %NULL when the recording has ended */
SomnoLiveScoring *somno_live_scoring_new (SomnoOpenStudy *study);

G_END_DECLS
