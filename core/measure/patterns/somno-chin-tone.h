#pragma once

#include "core/measure/somno-stretch.h"

G_BEGIN_DECLS

/* Chin tone is a GArray of float: the RMS in µV of each half second of a recording, or NaN. */

/* Fills in the own part of @emg, which starts on a whole second. */
void somno_chin_tone_measure (GArray *tone, const SomnoStretch *emg);

/* The level that is sustained over @span, without twitches and heartbeats; NaN without signal. */
double somno_chin_tone_get_sustained_uv (const GArray *tone, SomnoSpan span);

/* The sustained level of the night's most relaxed epochs, and that of its median one. */
void somno_chin_tone_get_levels (const GArray *tone, double *lowest_uv, double *usual_uv);

G_END_DECLS
