#pragma once

#include "core/detect/somno-detection.h"

G_BEGIN_DECLS

#define SOMNO_EMG_RATE_HZ 20

/**
 * somno_emg_read:
 * @span: the part to read; empty for all
 *
 * Returns: (transfer full) (nullable) (element-type float): the amplitude in µV above 10 Hz and
 *   without mains hum, at %SOMNO_EMG_RATE_HZ: that of a sine wave with the same power
 */
GArray *somno_emg_read (const SomnoDerivation *source, SomnoRecording *recording, SomnoSpan span,
                        const SomnoProgress *progress, GError **error);

G_END_DECLS
