#pragma once

#include "core/measure/somno-breaths.h"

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

typedef enum
{
  SOMNO_PARADOX_UNKNOWN, /* fewer than two belts work, or they kept no time before */
  SOMNO_PARADOX_NONE,
  SOMNO_PARADOX_NEW,
} SomnoParadox;

/* In all of these, @belts holds SomnoBreaths. Each belt is judged on its own, so neither an
 * inverted one nor paradox, in which they cancel, hides any effort. */

/* The effort during a @pause of the airflow. */
SomnoEffort somno_effort_classify (const GPtrArray *belts, SomnoSpan pause);

/* Whether chest and abdomen move against each other in @span, as they did not before. */
SomnoParadox somno_effort_find_paradox (const GPtrArray *belts, SomnoSpan span);

G_END_DECLS
