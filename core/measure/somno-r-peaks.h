#pragma once

#include "core/measure/somno-stretch.h"

G_BEGIN_DECLS

/* A slower signal cannot show a QRS complex, and a faster one than the second is not needed. */
#define SOMNO_R_PEAKS_MIN_RATE_HZ 50
#define SOMNO_R_PEAKS_WORK_RATE_HZ 100

/* What the detector needs on each side of a stretch to judge its ends as it does its middle. */
#define SOMNO_R_PEAKS_MARGIN (15 * SOMNO_SECOND)

/**
 * somno_r_peaks_find:
 * @ecg: in any unit and either polarity
 * @times_s: (element-type double): receives the peaks in the stretch's own part, in order
 * @heights: (element-type float) (nullable): receives the height of each
 *
 * Gaps, and times in which the lead shows only noise or hum, have no peaks.
 */
void somno_r_peaks_find (const SomnoStretch *ecg, GArray *times_s, GArray *heights);

G_END_DECLS
