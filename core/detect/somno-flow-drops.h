#pragma once

#include "core/detect/somno-breath-signal.h"

G_BEGIN_DECLS

#define SOMNO_MIN_EVENT_S (somno_event_type_get_info (SOMNO_EVENT_APNEA)->least_length_s)
#define SOMNO_APNEA_MIN_DEPTH 0.9
#define SOMNO_HYPOPNEA_MIN_DEPTH 0.3

/* Drops are reported from this length on, so that those just too short can be shown. */
#define SOMNO_MIN_DROP_S 8

/* A stretch of reduced flow on one sensor, with breathing before and after it. */
typedef struct
{
  const SomnoBreathSignal *signal;
  SomnoSpan span;
  double depth;    /* the share of the baseline flow that is lost */
  double baseline; /* peak to peak, in the channel's unit */

  /* The longest part in which the flow is down as far as an apnea's; empty if there is none. */
  SomnoSpan pause;
  double pause_depth;
} SomnoFlowDrop;

/**
 * somno_flow_drops_find:
 *
 * Returns: (transfer full) (element-type SomnoFlowDrop): the drops of at least @min_depth, in order
 */
GArray *somno_flow_drops_find (const SomnoBreathSignal *signal, double min_depth);

G_END_DECLS
