#pragma once

#include "core/indices/somno-indices.h"

G_BEGIN_DECLS

/* The groups of sensors that an index depends on. */
typedef enum
{
  SOMNO_SENSORS_FLOW,
  SOMNO_SENSORS_OXIMETER,
  SOMNO_SENSORS_EEG,
  SOMNO_SENSORS_LEGS,
  SOMNO_SENSORS_HEART,
  SOMNO_N_SENSOR_GROUPS
} SomnoSensorGroup;

/**
 * somno_indices_find_lost_time:
 *
 * Returns: (transfer full): the set of spans in which nothing was recorded, or every sensor of
 *   @group is marked as artifact
 */
GArray *somno_indices_find_lost_time (const SomnoScoring *scoring, SomnoRecording *recording,
                                      SomnoSensorGroup group);

/* Each fills in its share of @self, whose span is set. */
void somno_indices_measure_sleep (SomnoIndices *self, const SomnoScoring *scoring);
void somno_indices_count_events (SomnoIndices *self, const SomnoScoring *scoring,
                                 SomnoRecording *recording, const SomnoTrends *trends);

static inline double
somno_indices_minutes (SomnoTime time)
{
  return (double) time / SOMNO_MINUTE;
}

G_END_DECLS
