#pragma once

#include "core/measure/somno-usable.h"

G_BEGIN_DECLS

/* Every signal of a recording that something is scored from, and where it works. */
typedef struct
{
  GPtrArray *all; /* SomnoUsable, in the order of somno_sensors_list() */
} SomnoSensors;

/* Returns: (transfer full) (element-type SomnoDerivation): those signals; no sample is read */
GArray *somno_sensors_list (SomnoRecording *recording);

/* A measurement. Returns: (transfer full) (nullable) */
SomnoSensors *somno_sensors_measure (SomnoRecording *recording, const SomnoProgress *progress,
                                     GError **error);

void somno_sensors_unref (SomnoSensors *self);

/* Returns: (nullable): the signal that is read from the channels of @source */
const SomnoUsable *somno_sensors_find (const SomnoSensors *self, const SomnoDerivation *source);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoSensors, somno_sensors_unref)

G_END_DECLS
