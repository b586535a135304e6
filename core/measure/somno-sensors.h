#pragma once

#include "core/measure/somno-usable.h"

G_BEGIN_DECLS

/* Every signal of a recording that something is scored from, and where it works. */
typedef struct
{
  GPtrArray *all;  /* SomnoUsable, in the order of somno_sensors_list() */
  GPtrArray *lost; /* for each, the set of spans in which it is not usable or shows no breaths */
} SomnoSensors;

/* Returns: (transfer full) (element-type SomnoDerivation): those signals; no sample is read */
GArray *somno_sensors_list (SomnoRecording *recording);

/* A measurement. Returns: (transfer full) (nullable) */
SomnoSensors *somno_sensors_measure (SomnoRecording *recording, const SomnoProgress *progress,
                                     GError **error);

void somno_sensors_unref (SomnoSensors *self);

/* Returns: (nullable): that set, of the signal that is read from the channels of @source */
const GArray *somno_sensors_find_lost (const SomnoSensors *self, const SomnoDerivation *source);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoSensors, somno_sensors_unref)

G_END_DECLS
