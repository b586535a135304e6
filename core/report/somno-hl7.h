#pragma once

#include "core/report/somno-observations.h"

G_BEGIN_DECLS

/* Returns: (transfer full): an HL7 v2.5.1 ORU^R01 message */
GBytes *somno_observations_to_hl7 (const SomnoObservations *self);

G_END_DECLS
