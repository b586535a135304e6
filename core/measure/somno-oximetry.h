#pragma once

#include "core/measure/somno-fault.h"

G_BEGIN_DECLS

/**
 * somno_oximetry_clean:
 * @spo2: an oximeter's reading for each second, NaN in gaps
 * @faults: (out caller-allocates): a SomnoFault for each second
 *
 * Turns the readings into percent, and into NaN where they are the probe's and not the blood's.
 * A moment's dropout or dip is bridged.
 */
void somno_oximetry_clean (float *spo2, guint8 *faults, gsize n_seconds);

G_END_DECLS
