#include "core/model/context/somno-context-factors.h"

#include <glib/gi18n.h>

#include "core/model/context/somno-epoch-signals.h"

#define N_FACTORS SOMNO_N_CONTEXT_FACTORS
#define N_BINS SOMNO_METER_N_BINS

/* The map has a column for each second. The spectrogram's frames lie on the seconds' edges. */
#define N_COLUMNS SOMNO_EPOCH_S

#define END G_MAXUINT
#define ENTROPY(part) (SOMNO_FEATURE_ENTROPY + SOMNO_PART_##part)
#define STEADY(site, band) SOMNO_PREDICTOR_OF_BAND (SOMNO_SITE_##site, SOMNO_STEADY_##band)

/* The measures in a scorer's terms. Those of a row move together, and the first says whether they
 * are high or low. Low entropy means that a few waves hold the energy. */
/* clang-format off */
static const struct
{
  const char *name;
  const char *title;
  SomnoTopic topic;
  SomnoSite site;
  double low_hz, high_hz;
  int direction;
  guint measures[8];
} FACTORS[] = {
  { "delta_power", N_ ("delta power"), SOMNO_TOPIC_SLOW_WAVES,
    SOMNO_SITE_EEG, 0, 4, 1,
    { SOMNO_POWER_OF (DELTA), SOMNO_VARIANCE_OF (A5), SOMNO_VARIANCE_OF (D5), STEADY (EEG, DELTA),
      SOMNO_FEATURE_TOTAL_POWER, SOMNO_FEATURE_SPECTRAL_ENTROPY, SOMNO_FEATURE_SPECTRAL_EDGE, END } },
  { "theta_power", N_ ("theta power"), SOMNO_TOPIC_NONE,
    SOMNO_SITE_EEG, 4, 8, 1,
    { SOMNO_POWER_OF (THETA), SOMNO_VARIANCE_OF (D4), STEADY (EEG, THETA), END } },
  { "alpha_power", N_ ("alpha power"), SOMNO_TOPIC_ALPHA,
    SOMNO_SITE_EEG, 8, 12, 1,
    { SOMNO_POWER_OF (ALPHA), SOMNO_VARIANCE_OF (D3), STEADY (EEG, ALPHA), END } },
  { "sigma_power", N_ ("spindle-band power"), SOMNO_TOPIC_SPINDLES,
    SOMNO_SITE_EEG, 12, 16, 1,
    { STEADY (EEG, SIGMA), END } },
  { "beta_power", N_ ("fast activity"), SOMNO_TOPIC_NONE,
    SOMNO_SITE_EEG, 16, 45, 1,
    { SOMNO_POWER_OF (BETA), SOMNO_VARIANCE_OF (D2), STEADY (EEG, BETA), SOMNO_POWER_OF (GAMMA),
      SOMNO_VARIANCE_OF (D1), ENTROPY (D1), END } },
  { "slow_bursts", N_ ("prominence of single slow waves"), SOMNO_TOPIC_SLOW_WAVES,
    SOMNO_SITE_EEG, 0, 6, -1,
    { ENTROPY (D5), ENTROPY (A5), ENTROPY (D4), END } },
  { "spindle_bursts", N_ ("prominence of brief 8–20 Hz bursts"), SOMNO_TOPIC_SPINDLES,
    SOMNO_SITE_EEG, 8, 20, -1,
    { ENTROPY (D2), ENTROPY (D3), END } },
  { "posterior_slow", N_ ("posterior slow activity"), SOMNO_TOPIC_SLOW_WAVES,
    SOMNO_SITE_POSTERIOR, 0, 8, 1,
    { STEADY (POSTERIOR, DELTA), STEADY (POSTERIOR, THETA), END } },
  { "posterior_alpha", N_ ("posterior alpha"), SOMNO_TOPIC_ALPHA,
    SOMNO_SITE_POSTERIOR, 8, 12, 1,
    { STEADY (POSTERIOR, ALPHA), END } },
  { "posterior_sigma", N_ ("posterior spindle-band power"), SOMNO_TOPIC_SPINDLES,
    SOMNO_SITE_POSTERIOR, 12, 16, 1,
    { STEADY (POSTERIOR, SIGMA), END } },
  { "posterior_fast", N_ ("posterior fast activity"), SOMNO_TOPIC_NONE,
    SOMNO_SITE_POSTERIOR, 16, 30, 1,
    { STEADY (POSTERIOR, BETA), END } },
  { "eog_power", N_ ("activity in the EOG"), SOMNO_TOPIC_EYES,
    SOMNO_SITE_EOG, 0, 8, 1,
    { STEADY (EOG, DELTA), STEADY (EOG, THETA), STEADY (EOG, ALPHA), STEADY (EOG, SIGMA), END } },
};
/* clang-format on */

G_STATIC_ASSERT (G_N_ELEMENTS (FACTORS) == N_FACTORS);

void
somno_context_factors_group (guint *factor_of)
{
  for (guint i = 0; i < SOMNO_N_PREDICTOR_VALUES; i++)
    factor_of[i] = N_FACTORS;
  for (guint factor = 0; factor < N_FACTORS; factor++)
    for (const guint *measure = FACTORS[factor].measures; *measure != END; measure++)
      factor_of[*measure] = factor;
}

void
somno_context_factors_add_levels (SomnoContextFactors *self, const SomnoPredictors *epoch,
                                  const SomnoPredictors *typical, const SomnoLevels *usual,
                                  double weight)
{
  for (guint factor = 0; factor < N_FACTORS; factor++)
    {
      guint i = FACTORS[factor].measures[0];
      double level = (epoch->values[i] - typical->values[i])
                     / (i < SOMNO_N_PREDICTORS ? usual->spread.values[i] : 1);

      if (isfinite (level))
        self->levels[factor] += weight * FACTORS[factor].direction * level;
    }
}

double
somno_context_factors_name (const SomnoContextFactors *self, SomnoExplanation *explanation)
{
  double sum = 0;

  for (guint i = 0; i < N_FACTORS; i++)
    if (self->relevance[i] != 0)
      {
        somno_explanation_add_factor (explanation, FACTORS[i].name, _ (FACTORS[i].title),
                                      self->relevance[i], self->levels[i])
            ->topic = FACTORS[i].topic;
        sum += self->relevance[i];
      }

  return sum;
}

/* Shares @relevance among the cells of @span and a band: by @power, or evenly without one. Each
 * second's share is also added to @trace, if that is given. */
static void
paint (SomnoExplanation *explanation, SomnoSpan span, double low_hz, double high_hz,
       const float *power, double relevance, float *trace)
{
  guint first_bin = low_hz / SOMNO_METER_BIN_HZ, end_bin = high_hz / SOMNO_METER_BIN_HZ;
  double total = 0;

  for (guint pass = 0; pass < 2; pass++)
    for (guint column = 0; column < N_COLUMNS; column++)
      {
        SomnoTime start = explanation->span.start + column * SOMNO_SECOND;
        double time = somno_span_overlap (span, (SomnoSpan){ start, start + SOMNO_SECOND });

        for (guint bin = first_bin; bin < end_bin && time > 0; bin++)
          {
            gsize cell = column * N_BINS + bin;
            double share =
                time * (power != NULL ? power[cell] + power[cell + N_BINS] + FLT_MIN : 1);

            if (pass == 0)
              {
                total += share;
                continue;
              }

            explanation->map.values[cell] += relevance * share / total;
            if (trace != NULL)
              trace[column] += relevance * share / total;
          }
      }
}

/* What counts by being there is painted where its power is. What counts by being low has no moment,
 * and is spread evenly over its band. */
void
somno_context_factors_paint (const SomnoContextFactors *self, SomnoExplanation *explanation)
{
  explanation->map = (SomnoTimeFrequency){ explanation->span, N_COLUMNS, N_BINS, SOMNO_METER_BIN_HZ,
                                           g_new0 (float, N_COLUMNS *N_BINS) };
  explanation->n_trace = N_COLUMNS;
  explanation->trace = g_new0 (float, N_COLUMNS);

  for (guint i = 0; i < N_FACTORS; i++)
    paint (explanation, explanation->span, FACTORS[i].low_hz, FACTORS[i].high_hz,
           self->levels[i] > 0 ? self->power[FACTORS[i].site] : NULL, self->relevance[i],
           FACTORS[i].site == SOMNO_SITE_EEG ? explanation->trace : NULL);

  for (guint i = 0; i < explanation->patterns->len; i++)
    {
      const SomnoWeighedPattern *pattern =
          &g_array_index (explanation->patterns, SomnoWeighedPattern, i);
      double low_hz, high_hz;

      somno_pattern_get_band (pattern->type, &low_hz, &high_hz);
      paint (explanation, pattern->span, low_hz, high_hz, NULL, pattern->relevance, NULL);
    }
}
