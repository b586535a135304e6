#pragma once

#include "core/model/context/somno-context-inputs.h"
#include "core/model/somno-explanation.h"

G_BEGIN_DECLS

#define SOMNO_N_CONTEXT_FACTORS 12

/* What is left of an epoch without its patterns, in a scorer's terms: "delta power", "posterior
 * alpha" and so on. */
typedef struct
{
  double relevance[SOMNO_N_CONTEXT_FACTORS];
  double levels[SOMNO_N_CONTEXT_FACTORS];
  float *power[SOMNO_N_SITES]; /* each site's spectrogram, as the meter gives it; or NULL */
} SomnoContextFactors;

/* The factor of each of a SomnoPredictors' values; past the last for a ratio, and for none. */
void somno_context_factors_group (guint *factor_of);

/* Adds @weight times how far each factor of @epoch lies above @typical. */
void somno_context_factors_add_levels (SomnoContextFactors *self, const SomnoPredictors *epoch,
                                       const SomnoPredictors *typical, const SomnoLevels *usual,
                                       double weight);

/* Adds those with any relevance to @explanation, and returns its sum. */
double somno_context_factors_name (const SomnoContextFactors *self, SomnoExplanation *explanation);

/* Makes the map and the trace of @explanation, from these and from its patterns. */
void somno_context_factors_paint (const SomnoContextFactors *self, SomnoExplanation *explanation);

G_END_DECLS
