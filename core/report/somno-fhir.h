#pragma once

#include "core/report/somno-observations.h"

G_BEGIN_DECLS

/* Returns: (transfer full): a FHIR R4 transaction bundle in JSON */
GBytes *somno_observations_to_fhir (const SomnoObservations *self);

G_END_DECLS
