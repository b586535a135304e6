/* What a PAP device and an oxygen supply report of themselves. */

#pragma once

#include "core/recording/somno-derivation.h"

G_BEGIN_DECLS

/* Of the seconds around one; NaN where nothing was recorded. */
typedef struct
{
  float low;
  float middle;
  float high;
} SomnoDeviceLevel;

/* What turns the values of @source into cmH2O if it is a pressure, or else into L/min. A channel
 * without a unit is taken to be in those, and one in any other, such as volts, gives NaN. */
double somno_device_get_factor (SomnoRecording *recording, const SomnoDerivation *source);

/**
 * somno_device_read:
 * @source: (out) (optional): the first channel of @role, or zeros
 *
 * Returns: (transfer full) (nullable) (element-type SomnoDeviceLevel): a level for each second, in
 *   cmH2O or L/min; none without a channel, or when its unit cannot be converted
 */
GArray *somno_device_read (SomnoRecording *recording, SomnoRole role, SomnoDerivation *source,
                           GError **error);

/* Returns: (transfer full) (nullable): the leak in L/min, as a trend of somno-trends.h */
GArray *somno_device_read_leak (SomnoRecording *recording, GError **error);

G_END_DECLS
