/* Where the breaths of one sensor are reduced, and by how much. */

#pragma once

#include "core/measure/somno-breaths.h"
#include "core/scoring/somno-protocol.h"

G_BEGIN_DECLS

#define SOMNO_APNEA_MIN_DEPTH 0.9
#define SOMNO_HYPOPNEA_MIN_DEPTH 0.3

typedef enum
{
  /* The ordinary breaths of the two minutes before, or what is remembered of them. */
  SOMNO_BASELINE_STABLE,

  /* The largest breaths on either side, and only where the breathing before is not stable. */
  SOMNO_BASELINE_LARGEST,
} SomnoBaselineKind;

/* A stretch of reduced flow, with breathing before and after it. */
typedef struct
{
  const SomnoBreaths *sensor;
  SomnoBaselineKind against;
  SomnoSpan span;
  double depth;    /* the share of the baseline flow that is lost */
  double baseline; /* peak to peak, in the channel's unit */
  SomnoTime least; /* the length that the rules ask of an event here */

  /* The longest part in which the flow is down as far as an apnea's; empty if there is none. */
  SomnoSpan pause;
  double pause_depth;
} SomnoFlowDrop;

/**
 * somno_flow_drops_find:
 *
 * Returns: (transfer full) (element-type SomnoFlowDrop): the drops in order, those that are a
 * little too short or too shallow for an event included
 */
GArray *somno_flow_drops_find (const SomnoBreaths *sensor, SomnoRules rules,
                               SomnoBaselineKind against);

static inline gboolean
somno_flow_drop_is_apnea (const SomnoFlowDrop *self)
{
  return somno_span_length (self->pause) >= self->least;
}

static inline gboolean
somno_flow_drop_is_long_enough (const SomnoFlowDrop *self)
{
  return somno_span_length (self->span) >= self->least;
}

static inline gboolean
somno_flow_drop_is_deep_enough (const SomnoFlowDrop *self)
{
  return self->depth >= SOMNO_HYPOPNEA_MIN_DEPTH;
}

G_END_DECLS
