#pragma once

#include "core/measure/somno-epoch-meter.h"

G_BEGIN_DECLS

/* A predictor is a feature, its logarithm, or the logarithm of the ratio of two. The network gets
 * each predictor twice: set against the night's own level, and against that of the training nights,
 * because slow waves are scored by their size in µV. Two flags follow. */
#define SOMNO_N_PREDICTORS 32
#define SOMNO_N_PREDICTOR_INPUTS (2 * SOMNO_N_PREDICTORS)
#define SOMNO_N_CONTEXT_INPUTS (SOMNO_N_PREDICTOR_INPUTS + 2)

typedef struct
{
  float values[SOMNO_N_PREDICTORS]; /* NaN for an epoch without signal */
} SomnoPredictors;

/* The median of each predictor over some epochs, and the distance between its quartiles. */
typedef struct
{
  SomnoPredictors centre;
  SomnoPredictors spread;
} SomnoLevels;

/* What the epochs of one night are set against. */
typedef struct
{
  const SomnoLevels *usual; /* of sleep in the training nights */
  SomnoPredictors own;      /* the night's medians */
  gboolean own_is_sleep;    /* whether those are of its sleep, or of all of it */
} SomnoContextScale;

SomnoPredictors somno_predictors_of (const float *features);

/* The two features whose ratio is @predictor, which is %SOMNO_N_FEATURES or later. */
const guint *somno_predictor_get_ratio (guint predictor);

/* Each leaves out the epochs that have no signal. */
SomnoPredictors somno_predictors_quantile (const SomnoPredictors *epochs, guint n_epochs,
                                           double fraction);
SomnoLevels somno_levels_of (const SomnoPredictors *epochs, guint n_epochs);

/* Writes the %SOMNO_N_CONTEXT_INPUTS of one epoch; they are all 0 when it has no signal. */
void somno_context_write_inputs (const SomnoContextScale *scale, const SomnoPredictors *predictors,
                                 float *inputs);

/**
 * somno_context_trace_relevance:
 * @of_inputs: the relevance of one epoch's inputs
 * @of_features: (out caller-allocates): that of its features
 * @levels: (out caller-allocates): how far each feature lies from the night's own level
 *
 * A ratio's relevance goes to its two features by how far each lies from its level.
 */
void somno_context_trace_relevance (const SomnoContextScale *scale,
                                    const SomnoPredictors *predictors, const float *of_inputs,
                                    double *of_features, double *levels);

G_END_DECLS
