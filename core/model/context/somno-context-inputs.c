#include "core/model/context/somno-context-inputs.h"

#include "core/signal/somno-stats.h"

#define MIN_SPREAD 1e-3f

/* Inputs level off toward this many spreads, so that an artifact cannot outshout its neighbours. */
#define MAX_SPREADS 6.0f

/* Keeps the logarithm of an empty band finite, in µV² and far below any amplifier's noise. */
#define LEAST_POWER 1e-20f

/* A nap may be all of one stage, so its level says little. That of two hours of sleep is sound. */
#define UNSUPPORTED_SLEEP_EPOCHS 60
#define SUPPORTED_SLEEP_EPOCHS 240
#define FORMAT_1_SLEEP_EPOCHS 30

/* Of the logarithm of a steady band. */
#define BAND_SPREAD 0.7f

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
somno_predictors_of_features (const float *features)
{
  SomnoPredictors predictors;
  float *values = predictors.values;

  for (guint i = 0; i < SOMNO_N_FEATURES; i++)
    values[i] = is_power (i) ? logf (features[i] + LEAST_POWER) : features[i];
  values[SOMNO_FEATURE_SPECTRAL_EDGE] =
      logf (features[SOMNO_FEATURE_SPECTRAL_EDGE] + (float) SOMNO_METER_BIN_HZ);

  somno_predictors_update_ratios (&predictors);
  for (guint i = SOMNO_N_PREDICTORS; i < SOMNO_N_PREDICTOR_VALUES; i++)
    values[i] = NAN;

  return predictors;
}

SomnoPredictors
somno_predictors_of (const SomnoMeasures *measures)
{
  SomnoPredictors predictors = somno_predictors_of_features (measures->features);

  memcpy (predictors.values + SOMNO_N_PREDICTORS, measures->bands, sizeof measures->bands);

  return predictors;
}

const guint *
somno_predictor_get_ratio (guint predictor)
{
  return RATIOS[predictor - SOMNO_N_FEATURES];
}

void
somno_predictors_update_ratios (SomnoPredictors *self)
{
  for (guint i = 0; i < G_N_ELEMENTS (RATIOS); i++)
    self->values[SOMNO_N_FEATURES + i] = self->values[RATIOS[i][0]] - self->values[RATIOS[i][1]];
}

SomnoPredictors
somno_predictors_quantile (const SomnoPredictors *epochs, guint n_epochs, double fraction)
{
  g_autofree float *column = g_new (float, n_epochs);
  SomnoPredictors quantiles;

  for (guint predictor = 0; predictor < SOMNO_N_PREDICTOR_VALUES; predictor++)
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

  for (guint i = 0; i < SOMNO_N_PREDICTOR_VALUES; i++)
    levels.spread.values[i] = fmaxf (upper.values[i] - lower.values[i], MIN_SPREAD);

  return levels;
}

float
somno_context_find_support (guint n_sleep_epochs, gboolean is_format_1)
{
  float support = ((float) n_sleep_epochs - UNSUPPORTED_SLEEP_EPOCHS)
                  / (SUPPORTED_SLEEP_EPOCHS - UNSUPPORTED_SLEEP_EPOCHS);

  return is_format_1 ? n_sleep_epochs >= FORMAT_1_SLEEP_EPOCHS : CLAMP (support, 0, 1);
}

static inline float
level_off (float z)
{
  return z / sqrtf (1 + z * z / (MAX_SPREADS * MAX_SPREADS));
}

/* A site's gain is unknown, so against the training nights only its shape counts. A site that they
 * lacked stays unread. What the EOG has above 16 Hz is only the slope of a filter. */
static void
write_site (const SomnoContextScale *scale, const SomnoPredictors *predictors, SomnoSite site,
            float *inputs)
{
  guint n_bands = site == SOMNO_SITE_EOG ? SOMNO_STEADY_BETA : SOMNO_N_STEADY_BANDS;
  const float *bands = predictors->values + SOMNO_PREDICTOR_OF_BAND (site, 0);
  const float *usual = scale->usual->centre.values + SOMNO_PREDICTOR_OF_BAND (site, 0);
  const float *own = scale->own.values + SOMNO_PREDICTOR_OF_BAND (site, 0);
  float gain = 0;

  for (guint band = 0; band < n_bands; band++)
    gain += (bands[band] - usual[band]) / n_bands;
  if (!isfinite (gain))
    return;

  for (guint band = 0; band < n_bands; band++)
    {
      if (scale->support > 0 && isfinite (own[band]))
        inputs[band] = scale->support * level_off ((bands[band] - own[band]) / BAND_SPREAD);
      inputs[SOMNO_N_STEADY_BANDS + band] =
          level_off ((bands[band] - usual[band] - gain) / (BAND_SPREAD / 2));
    }
  inputs[SOMNO_N_SITE_INPUTS - 1] = 1;
}

/* The spread is always the usual one, because a night's own depends on its mix of stages. */
void
somno_context_write_inputs (const SomnoContextScale *scale, const SomnoPredictors *predictors,
                            guint sites, float *inputs)
{
  const float *values = predictors->values, *spread = scale->usual->spread.values;
  float weight = scale->is_format_1 ? 1 : scale->support;

  memset (inputs, 0, somno_context_count_inputs (scale->is_format_1) * sizeof (float));
  if (isnan (values[0]))
    return;

  for (guint i = 0; i < SOMNO_N_PREDICTORS && weight > 0; i++)
    inputs[i] = weight * level_off ((values[i] - scale->own.values[i]) / spread[i]);
  for (guint i = 0; i < SOMNO_N_PREDICTORS; i++)
    inputs[SOMNO_N_PREDICTORS + i] =
        level_off ((values[i] - scale->usual->centre.values[i]) / spread[i]);

  inputs[SOMNO_N_PREDICTOR_INPUTS] = scale->support;
  inputs[SOMNO_N_PREDICTOR_INPUTS + 1] = 1 - scale->support;

  for (SomnoSite site = 0; site < SOMNO_N_SITES && !scale->is_format_1; site++)
    if (sites & (1u << site))
      write_site (scale, predictors, site,
                  inputs + SOMNO_N_FORMAT_1_INPUTS + site * SOMNO_N_SITE_INPUTS);
}
