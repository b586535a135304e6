#pragma once

#include "core/scoring/somno-scoring.h"

G_BEGIN_DECLS

#define SOMNO_LEG_MOVEMENT_SHORTEST                                                                \
  somno_time_from_s (somno_event_type_get_info (SOMNO_EVENT_LEG_MOVEMENT)->least_length_s)
#define SOMNO_LEG_MOVEMENT_LONGEST (10 * SOMNO_SECOND)

/* One periodic leg movement: that of one leg, or of both when they move together. */
typedef struct
{
  SomnoSpan span;
  guint series; /* from 0 */
  gboolean with_arousal;
} SomnoPlm;

/**
 * somno_plm_find:
 *
 * Finds the leg movements of @scoring that belong to a periodic series. Those that start in a W
 * epoch or lie beside a respiratory event take no part.
 *
 * Returns: (transfer full) (element-type SomnoPlm): the movements, by onset
 */
GArray *somno_plm_find (const SomnoScoring *scoring);

/**
 * somno_plm_list_respiratory_zones:
 *
 * Returns: (transfer full) (element-type SomnoSpan): the stretches in and around apneas, hypopneas
 *   and RERAs in which a leg movement does not count, as a set for somno-spans.h
 */
GArray *somno_plm_list_respiratory_zones (const SomnoScoring *scoring);

G_END_DECLS
