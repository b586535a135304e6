/* The reductions of breathing, with all that the rules ask about each. */

#pragma once

#include "core/detect/somno-detection.h"
#include "core/detect/somno-effort.h"

G_BEGIN_DECLS

typedef struct
{
  SomnoFlowDrop drop;
  gboolean contradicted; /* an apnea, by another sensor that shows breathing */
  SomnoEffort effort;    /* in an apnea */
  SomnoHypopneaKind hypopnea_kind;

  double desaturation_pct; /* of the desaturation that is its own; 0 without one */
  gboolean ends_in_arousal;
  gboolean confirmed; /* by those, under the hypopnea rule */
  gboolean counts;    /* it meets the rule for an apnea or a hypopnea */
} SomnoFinding;

/* Returns: (transfer full) (element-type SomnoFinding): by onset, with nothing counted yet */
GArray *somno_findings_make (const SomnoDetection *detection, SomnoHypopneaRule rule);

/* By how much the breaths of @sensor in @span are flatter than the rounder ones of the minutes
 * before; NaN when it does not show. */
double somno_flattening_measure (const SomnoBreaths *sensor, SomnoSpan span);

/* The flatness from which a breath at @time is flattened. */
double somno_flattening_get_threshold (const SomnoBreaths *sensor, SomnoTime time);

G_END_DECLS
