/* The PCO2 of a night, from an end-tidal or a transcutaneous sensor. */

#pragma once

#include "core/recording/somno-derivation.h"
#include "core/scoring/somno-scoring.h"

G_BEGIN_DECLS

/* The limits of the rules for hypoventilation, in mmHg. */
#define SOMNO_CO2_RAISED 50
#define SOMNO_CO2_HIGH 55

typedef struct
{
  GArray *mmhg;           /* a trend, as in somno-trends.h */
  SomnoDerivation source; /* all zero without a sensor */
} SomnoCo2;

/**
 * somno_co2_measure:
 *
 * A measurement. Of several sensors it takes the one with the most readings, and of a capnogram
 * the top of each breath that has a plateau.
 *
 * Returns: (transfer full) (nullable): the PCO2
 */
SomnoCo2 *somno_co2_measure (SomnoRecording *recording, GError **error);
void somno_co2_unref (SomnoCo2 *self);

/* The median in the wake before sleep in @staged, lying supine if the positions in @positioned
 * leave a minute of that. NaN without a minute of readings. */
double somno_co2_get_awake (const GArray *co2_mmhg, const SomnoScoring *staged,
                            const SomnoScoring *positioned);

/* Whether a reading is over @limit as it would be printed, whatever the file's scaling did. */
static inline gboolean
somno_co2_is_over (double mmhg, double limit)
{
  return round (10 * mmhg) > round (10 * limit);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoCo2, somno_co2_unref)

G_END_DECLS
