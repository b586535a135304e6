#include "core/model/context/somno-context-inputs.h"

#include "core/signal/somno-stats.h"

#define MIN_SPREAD 1e-3f

/* Inputs level off toward this many spreads, so that an artifact cannot outshout its neighbours. */
#define MAX_SPREADS 6.0f

/* Keeps the logarithm of an empty band finite, in µV² and far below any amplifier's noise. */
#define LEAST_POWER 1e-20f

/* The first predictors are the features in their order, and the rest are these. The wavelet parts
 * and the bands overlap unevenly, so their ratios tell more than either: spindles, for one, lie in
 * the alpha band and in d2 more than in d3 or the beta band. */
static const guint RATIOS[SOMNO_N_PREDICTORS - SOMNO_N_FEATURES][2] = {
  { SOMNO_VARIANCE_OF (A5), SOMNO_POWER_OF (DELTA) },
  { SOMNO_VARIANCE_OF (D5), SOMNO_POWER_OF (DELTA) },
  { SOMNO_VARIANCE_OF (D4), SOMNO_POWER_OF (THETA) },
  { SOMNO_VARIANCE_OF (D3), SOMNO_POWER_OF (ALPHA) },
  { SOMNO_VARIANCE_OF (D2), SOMNO_POWER_OF (BETA) },
  { SOMNO_VARIANCE_OF (D3), SOMNO_VARIANCE_OF (D2) },
  { SOMNO_POWER_OF (DELTA), SOMNO_POWER_OF (THETA) },
  { SOMNO_POWER_OF (THETA), SOMNO_POWER_OF (ALPHA) },
  { SOMNO_POWER_OF (ALPHA), SOMNO_POWER_OF (BETA) },
  { SOMNO_POWER_OF (BETA), SOMNO_POWER_OF (GAMMA) },
  { SOMNO_POWER_OF (DELTA), SOMNO_POWER_OF (BETA) },
  { SOMNO_VARIANCE_OF (D5), SOMNO_VARIANCE_OF (D4) },
};

static gboolean
is_power (guint predictor)
{
  return predictor < SOMNO_FEATURE_ENTROPY
         || (predictor >= SOMNO_FEATURE_POWER && predictor <= SOMNO_FEATURE_TOTAL_POWER);
}

SomnoPredictors
somno_predictors_of (const float *features)
{
  SomnoPredictors predictors;
  float *values = predictors.values;

  for (guint i = 0; i < SOMNO_N_FEATURES; i++)
    values[i] = is_power (i) ? logf (features[i] + LEAST_POWER) : features[i];
  values[SOMNO_FEATURE_SPECTRAL_EDGE] =
      logf (features[SOMNO_FEATURE_SPECTRAL_EDGE] + (float) SOMNO_METER_BIN_HZ);

  for (guint i = 0; i < G_N_ELEMENTS (RATIOS); i++)
    values[SOMNO_N_FEATURES + i] = values[RATIOS[i][0]] - values[RATIOS[i][1]];

  return predictors;
}

SomnoPredictors
somno_predictors_quantile (const SomnoPredictors *epochs, guint n_epochs, double fraction)
{
  g_autofree float *column = g_new (float, n_epochs);
  SomnoPredictors quantiles;

  for (guint predictor = 0; predictor < SOMNO_N_PREDICTORS; predictor++)
    {
      for (guint epoch = 0; epoch < n_epochs; epoch++)
        column[epoch] = epochs[epoch].values[predictor];
      quantiles.values[predictor] = somno_quantile (column, n_epochs, fraction);
    }

  return quantiles;
}

SomnoLevels
somno_levels_of (const SomnoPredictors *epochs, guint n_epochs)
{
  SomnoPredictors lower = somno_predictors_quantile (epochs, n_epochs, 0.25);
  SomnoPredictors upper = somno_predictors_quantile (epochs, n_epochs, 0.75);
  SomnoLevels levels = { .centre = somno_predictors_quantile (epochs, n_epochs, 0.5) };

  for (guint i = 0; i < SOMNO_N_PREDICTORS; i++)
    levels.spread.values[i] = fmaxf (upper.values[i] - lower.values[i], MIN_SPREAD);

  return levels;
}

/* The spread is always the usual one, because a night's own depends on its mix of stages. */
static float
set_against (const SomnoPredictors *centre, const SomnoLevels *usual,
             const SomnoPredictors *predictors, guint predictor)
{
  float z =
      (predictors->values[predictor] - centre->values[predictor]) / usual->spread.values[predictor];

  return z / sqrtf (1 + z * z / (MAX_SPREADS * MAX_SPREADS));
}

void
somno_context_write_inputs (const SomnoContextScale *scale, const SomnoPredictors *predictors,
                            float *inputs)
{
  if (isnan (predictors->values[0]))
    {
      memset (inputs, 0, SOMNO_N_CONTEXT_INPUTS * sizeof (float));
      return;
    }

  for (guint predictor = 0; predictor < SOMNO_N_PREDICTORS; predictor++)
    *inputs++ = set_against (&scale->own, scale->usual, predictors, predictor);
  for (guint predictor = 0; predictor < SOMNO_N_PREDICTORS; predictor++)
    *inputs++ = set_against (&scale->usual->centre, scale->usual, predictors, predictor);

  *inputs++ = scale->own_is_sleep;
  *inputs = !scale->own_is_sleep;
}

void
somno_context_trace_relevance (const SomnoContextScale *scale, const SomnoPredictors *predictors,
                               const float *of_inputs, double *of_features, double *levels)
{
  double of_predictors[SOMNO_N_PREDICTORS];

  for (guint i = 0; i < SOMNO_N_PREDICTORS; i++)
    of_predictors[i] = of_inputs[i] + of_inputs[SOMNO_N_PREDICTORS + i];

  for (guint i = 0; i < SOMNO_N_FEATURES; i++)
    {
      of_features[i] = of_predictors[i];
      levels[i] = predictors->values[i] - scale->own.values[i];
    }

  for (guint i = 0; i < G_N_ELEMENTS (RATIOS); i++)
    {
      double above = fabs (levels[RATIOS[i][0]]);
      double below = fabs (levels[RATIOS[i][1]]);
      double share = above + below > 0 ? above / (above + below) : 0.5;

      of_features[RATIOS[i][0]] += share * of_predictors[SOMNO_N_FEATURES + i];
      of_features[RATIOS[i][1]] += (1 - share) * of_predictors[SOMNO_N_FEATURES + i];
    }

  for (guint i = 0; i < SOMNO_N_FEATURES; i++)
    levels[i] /= scale->usual->spread.values[i];
}

const guint *
somno_predictor_get_ratio (guint predictor)
{
  return RATIOS[predictor - SOMNO_N_FEATURES];
}
