/* Telling a failed sensor of breathing from a quiet patient. Each of these adds to the sensor's
 * lost spans, and takes out the breaths in them. */

#pragma once

#include "core/measure/somno-breaths.h"

G_BEGIN_DECLS

/* No apnea is taken to last longer. A sensor that shows nothing for longer is dead. */
#define SOMNO_LONGEST_APNEA_S 180

/* By its own signal: it is silent for too long or keeps no time. @known is a set of spans that are
 * lost in any case. */
void somno_breath_faults_find (SomnoBreaths *sensor, const GArray *known);

/**
 * somno_breath_faults_cross_check:
 * @flows: (element-type SomnoBreaths): the flow sensors, of which @sensor may be one
 * @belts: (element-type SomnoBreaths): the belts
 * @spo2: a trend
 *
 * By the other channels: it is silent while they show that the patient breathes.
 */
void somno_breath_faults_cross_check (SomnoBreaths *sensor, const GPtrArray *flows,
                                      const GPtrArray *belts, const GArray *spo2);

G_END_DECLS
