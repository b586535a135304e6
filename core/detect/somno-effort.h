#pragma once

#include "core/detect/somno-breath-signal.h"

G_BEGIN_DECLS

typedef enum
{
  SOMNO_EFFORT_UNKNOWN, /* no belt works */
  SOMNO_EFFORT_PRESENT,
  SOMNO_EFFORT_ABSENT,
  SOMNO_EFFORT_RETURNS, /* none at first, then back */
} SomnoEffortKind;

typedef struct
{
  SomnoEffortKind kind;
  double margin; /* as somno_margin() */
} SomnoEffort;

/* In all of these, @belts holds SomnoBreathSignal. Each belt is judged on its own, so neither an
 * inverted one nor paradox, in which they cancel, hides any effort. */

/* The effort during a @pause of the airflow. */
SomnoEffort somno_effort_classify (const GPtrArray *belts, SomnoSpan pause);

/* The usual excursion in @span, as a share of that before it, on the belt where that is largest;
 * NaN when no belt works. */
double somno_effort_get_share (const GPtrArray *belts, SomnoSpan span);

G_END_DECLS
