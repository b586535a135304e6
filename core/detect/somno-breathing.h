#pragma once

#include "core/detect/somno-effort.h"
#include "core/detect/somno-flow-drops.h"

G_BEGIN_DECLS

/* An arousal ends an event when it starts between this long before its end and this long after. */
#define SOMNO_AROUSAL_LEAD (10 * SOMNO_SECOND)
#define SOMNO_AROUSAL_LAG (5 * SOMNO_SECOND)

/* A drop of flow on the sensor that is used for it, with all that the rules ask about. */
typedef struct
{
  SomnoFlowDrop drop;
  gboolean is_apnea;
  gboolean too_shallow;  /* for a hypopnea */
  gboolean contradicted; /* by another sensor that shows breathing */
  SomnoEffort effort;    /* in an apnea */
  double desaturation_pct;
  gboolean ends_in_arousal;
  gboolean counts; /* it meets the rule for an apnea or a hypopnea */
} SomnoBreathingFinding;

struct _SomnoBreathing
{
  GPtrArray *flows; /* SomnoBreathSignal, in the order of choice for hypopneas */
  GPtrArray *belts; /* SomnoBreathSignal */
  GArray *findings; /* SomnoBreathingFinding, by onset */
};

/* Reads the flow sensors and belts, and marks where they fail. There are no findings yet. */
SomnoBreathing *somno_breathing_read (SomnoDetection *detection, const SomnoProgress *progress,
                                      GError **error);
void somno_breathing_free (SomnoBreathing *self);

/* Returns: (nullable): the sensor of first choice among those that work throughout @span */
const SomnoBreathSignal *somno_breathing_choose_for_apnea (const SomnoBreathing *self,
                                                           SomnoSpan span);
const SomnoBreathSignal *somno_breathing_choose_for_hypopnea (const SomnoBreathing *self,
                                                              SomnoSpan span);

G_END_DECLS
