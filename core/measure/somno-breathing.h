/* All of a recording's sensors of breathing, and the choice between them. */

#pragma once

#include "core/base/somno-progress.h"
#include "core/measure/somno-breaths.h"

G_BEGIN_DECLS

typedef enum
{
  SOMNO_BREATHING_FOR_APNEAS,
  SOMNO_BREATHING_FOR_HYPOPNEAS,
} SomnoBreathingUse;

typedef struct
{
  /* SomnoBreaths, those that never work too. */
  GPtrArray *flows;
  GPtrArray *belts;

  /* The last of the flows, where the others leave time uncovered; or NULL. */
  SomnoBreaths *belt_sum;

  GPtrArray *too_slow; /* the labels of the sensors that have too few samples to show breaths */
} SomnoBreathing;

/* A measurement. Returns: (transfer full) (nullable): the sensors, possibly none */
SomnoBreathing *somno_breathing_measure (SomnoRecording *recording, const SomnoProgress *progress,
                                         GError **error);
void somno_breathing_unref (SomnoBreathing *self);

/* Returns: (nullable): the flow sensor of first choice among those that work throughout @span. With
 * an empty span before the recording, that is the first choice among those that ever work. */
const SomnoBreaths *somno_breathing_choose (const SomnoBreathing *self, SomnoBreathingUse use,
                                            SomnoSpan span);

/* Whether any flow sensor works at any time. */
gboolean somno_breathing_ever_works (const SomnoBreathing *self);

/* Moves the start of @span to the end of a breath, and its end to the start of one. An end that has
 * none within half a breath stays. */
SomnoSpan somno_breathing_snap (const SomnoBreathing *self, SomnoSpan span);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoBreathing, somno_breathing_unref)

G_END_DECLS
