#pragma once

#include "core/measure/somno-epoch-meter.h"

G_BEGIN_DECLS

/* A measure is a feature, its logarithm, or the logarithm of the ratio of two. The network gets
 * each measure twice: set against the night's own level, and against that of the training nights,
 * because slow waves are scored by their size in µV. Two flags follow. */
#define SOMNO_N_MEASURES 32
#define SOMNO_N_MEASURE_INPUTS (2 * SOMNO_N_MEASURES)
#define SOMNO_N_CONTEXT_INPUTS (SOMNO_N_MEASURE_INPUTS + 2)

typedef struct
{
  float values[SOMNO_N_MEASURES]; /* NaN for an epoch without signal */
} SomnoMeasures;

/* The median of each measure over some epochs, and the distance between its quartiles. */
typedef struct
{
  SomnoMeasures centre;
  SomnoMeasures spread;
} SomnoLevels;

/* What the epochs of one night are set against. */
typedef struct
{
  const SomnoLevels *usual; /* of sleep in the training nights */
  SomnoMeasures own;        /* the night's medians */
  gboolean own_is_sleep;    /* whether those are of its sleep, or of all of it */
} SomnoContextScale;

SomnoMeasures somno_measures_of (const float *features);

/* The two features whose ratio is @measure, which is %SOMNO_N_FEATURES or later. */
const guint *somno_measure_get_ratio (guint measure);

/* Each leaves out the epochs that have no signal. */
SomnoMeasures somno_measures_quantile (const SomnoMeasures *epochs, guint n_epochs,
                                       double fraction);
SomnoLevels somno_levels_of (const SomnoMeasures *epochs, guint n_epochs);

/* Writes the %SOMNO_N_CONTEXT_INPUTS of one epoch; they are all 0 when it has no signal. */
void somno_context_write_inputs (const SomnoContextScale *scale, const SomnoMeasures *measures,
                                 float *inputs);

/**
 * somno_context_trace_relevance:
 * @of_inputs: the relevance of one epoch's inputs
 * @of_features: (out caller-allocates): that of its features
 * @levels: (out caller-allocates): how far each feature lies from the night's own level
 *
 * A ratio's relevance goes to its two features by how far each lies from its level.
 */
void somno_context_trace_relevance (const SomnoContextScale *scale, const SomnoMeasures *measures,
                                    const float *of_inputs, double *of_features, double *levels);

G_END_DECLS
