/* Whether a stretch without beats is a pause of the heart or a fault of the lead. */

#pragma once

#include "core/measure/somno-heartbeats.h"

G_BEGIN_DECLS

/* A lead that shows no beat for longer is taken to be lost. */
#define SOMNO_LONGEST_HEART_PAUSE SOMNO_MINUTE

typedef enum
{
  SOMNO_HEART_PAUSE_REAL,
  SOMNO_HEART_PAUSE_FLAT,    /* the noise that a body gives has gone too */
  SOMNO_HEART_PAUSE_NOISY,   /* hum, hiss or movement could hide the beats */
  SOMNO_HEART_PAUSE_SHIFTED, /* the signal has left its level */
  SOMNO_HEART_PAUSE_FAINT,   /* complexes go on, much smaller */
} SomnoHeartPauseVerdict;

typedef struct
{
  SomnoSpan span; /* from beat to beat; empty where the recording has a gap or the lead no beats */
  SomnoHeartPauseVerdict verdict;
} SomnoHeartPause;

/* Looks at the ECG in @gap, which lies between two of @heartbeats. The pause is the longest part
 * of it without a complex. */
gboolean somno_heart_pause_examine (SomnoRecording *recording, const SomnoHeartbeats *heartbeats,
                                    SomnoSpan gap, SomnoHeartPause *pause, GError **error);

/* Returns: (nullable): why it is not taken for a pause, translated; %NULL when it is */
const char *somno_heart_pause_describe_doubt (const SomnoHeartPause *self);

G_END_DECLS
