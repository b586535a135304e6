#pragma once

#include "core/base/somno-progress.h"
#include "core/recording/somno-derivation.h"

G_BEGIN_DECLS

/* A trend is a GArray of float with a value for each second of the recording, NaN where it is not
 * known. It is empty when the recording has no channel to take it from. Both trends are
 * measurements, so change only a copy. */

/**
 * somno_trends_read_spo2:
 *
 * Returns: (transfer full) (nullable): the saturation in percent, cleaned as in somno-oximetry.h
 */
GArray *somno_trends_read_spo2 (SomnoRecording *recording, GError **error);

/* Likewise; @source gets the channel that was read, or zeros. */
GArray *somno_trends_read_spo2_with_source (SomnoRecording *recording, SomnoDerivation *source,
                                            GError **error);

/* Fills @faults with the SomnoFault of each second of that trend. */
gboolean somno_trends_read_spo2_faults (SomnoRecording *recording, guint8 *faults, guint n_seconds,
                                        GError **error);

/**
 * somno_trends_read_heart_rate:
 *
 * Returns: (transfer full) (nullable): beats a minute, from the ECG, or else from the oximeter
 */
GArray *somno_trends_read_heart_rate (SomnoRecording *recording, const SomnoProgress *progress,
                                      GError **error);

G_END_DECLS
