/* The reductions of a patient's breathing, each from the sensor that suits it best. */

#pragma once

#include "core/measure/somno-breathing.h"
#include "core/measure/somno-flow-drops.h"

G_BEGIN_DECLS

/**
 * somno_reductions_find:
 *
 * Returns: (transfer full) (element-type SomnoFlowDrop): drops that do not overlap, by onset. Only
 *   those that are apneas on the sensor for apneas have a pause that is long enough for one.
 */
GArray *somno_reductions_find (const SomnoBreathing *breathing, SomnoRules rules);

/* Whether there is a reduction at @time; if so, @span gets its extent. */
gboolean somno_reductions_find_at (const SomnoBreathing *breathing, SomnoRules rules,
                                   SomnoTime time, SomnoSpan *span);

G_END_DECLS
