#pragma once

#include "core/recording/somno-montage.h"

G_BEGIN_DECLS

/* Whether @channel, or %SOMNO_NO_REFERENCE, can be the reference of @self. Only a channel at the
 * same rate and in the same unit can be subtracted. */
gboolean somno_trace_can_refer_to (const SomnoTrace *self, SomnoRecording *recording, int channel);

/* Sets the notch of every trace that is sampled fast enough to have mains hum at @notch_hz, and
 * turns off that of the others. */
void somno_montage_set_notch (GArray *montage, double notch_hz);

/* The notch that somno_montage_set_notch() would leave as it is, or -1. */
double somno_montage_get_notch (GArray *montage);

G_END_DECLS
