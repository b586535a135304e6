/* The time in which events could be looked for: what was measured of each sensor, overruled by the
 * scoring's artifacts. One that counts takes its sensor out; a rejected one gives it back. */

#pragma once

#include "core/measure/somno-sensors.h"
#include "core/scoring/somno-edit.h"

G_BEGIN_DECLS

/* The sensors that an index depends on. */
typedef enum
{
  SOMNO_SENSORS_FLOW,
  SOMNO_SENSORS_EFFORT,
  SOMNO_SENSORS_OXIMETER,
  SOMNO_SENSORS_EEG,
  SOMNO_SENSORS_EYES,
  SOMNO_SENSORS_CHIN,
  SOMNO_SENSORS_LEGS,
  SOMNO_SENSORS_HEART,
  SOMNO_SENSORS_BREATHING, /* flow, and the oximetry that a hypopnea needs */
  SOMNO_N_SENSOR_GROUPS
} SomnoSensorGroup;

typedef struct
{
  char *label;
  SomnoSensorGroup group;
  GArray *lost; /* a set of spans */
} SomnoSensorCoverage;

typedef struct
{
  GArray *sensors; /* SomnoSensorCoverage; without the recording, those that the scoring names */
  guint n_sensors[SOMNO_N_SENSOR_GROUPS];

  /* The set of spans in which nothing was recorded, or no sensor of the group works. A group of
   * which no sensor is known loses nothing more: its events were scored elsewhere. */
  GArray *lost[SOMNO_N_SENSOR_GROUPS];
  GArray *unrecorded; /* the part of those that every sensor shares */

  gboolean belts_stand_in;  /* for the flow, where that is lost */
  gboolean oximeter_failed; /* so early that breathing goes by the flow alone */
} SomnoCoverage;

/**
 * somno_coverage_new:
 * @recording: (nullable): gives the gaps and the sensors; no sample is read
 * @measured: (nullable): of @recording
 */
SomnoCoverage *somno_coverage_new (const SomnoScoring *scoring, SomnoRecording *recording,
                                   const SomnoSensors *measured);
void somno_coverage_free (SomnoCoverage *self);

/* Returns: (nullable): the sensor with @label */
const SomnoSensorCoverage *somno_coverage_find (const SomnoCoverage *self, const char *label);

/* Changes the set @lost, of what was measured of @source, by what @scoring says of it. */
void somno_coverage_overrule (GArray *lost, const SomnoScoring *scoring, SomnoRecording *recording,
                              const SomnoDerivation *source);

/**
 * somno_edit_judge_sensor:
 * @recording: (nullable): the study's
 * @channel: a channel's or derivation's label
 *
 * A person's word that a sensor is bad, or good, throughout @span, in place of whatever was
 * measured or said of it there.
 */
SomnoEdit *somno_edit_judge_sensor (const SomnoScoring *scoring, SomnoRecording *recording,
                                    const char *channel, SomnoSpan span, gboolean is_usable);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoCoverage, somno_coverage_free)

G_END_DECLS
