#pragma once

#include "core/draw/somno-chart.h"
#include "core/scoring/somno-scoring.h"

G_BEGIN_DECLS

/* Draws the pressures as steps, with the band up to the IPAP paler, and names each that has room.
 * A line along the foot marks added oxygen. */
void somno_draw_pressures (const SomnoChart *chart, const SomnoScoring *scoring);

G_END_DECLS
