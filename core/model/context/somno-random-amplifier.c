#include "core/model/context/somno-random-amplifier.h"

#include "core/learn/somno-noise.h"
#include "core/signal/somno-stats.h"

/* Standard deviations. Those of gains are of their natural logarithms. */
#define GAIN_SD 0.3
#define WRONG_GAIN_SD 1.5
#define WRONG_UNIT_SD 10
#define TILT_SD 0.15     /* for each e-fold of frequency */
#define LOW_EDGE_SD 0.3  /* at 1 Hz, where the high-pass filter bites */
#define HIGH_EDGE_SD 0.6 /* at 37 Hz, likewise for the low-pass */
#define INPUT_GAIN_SD 0.2
#define OWN_OFFSET_SD 0.1
#define USUAL_OFFSET_SD 0.3

#define WRONG_GAIN_CHANCE 0.15
#define WRONG_UNIT_CHANCE 0.04
#define HISS_CHANCE 0.2
#define HEARTBEAT_CHANCE 0.25
#define FEWER_EYES_CHANCE 0.35
#define MAX_EYES_REMOVED 0.9

/* What is added is up to this many times as strong as the gamma power of the quieter epochs. */
#define MAX_ADDED 1.5

/* The entropy of some thirty heartbeats, each in a few coefficients. */
#define HEARTBEAT_ENTROPY 4.3f

/* How the spectral entropy and the logarithm of the edge rise as that of the delta power falls. */
#define ENTROPY_PER_DELTA 0.55f
#define EDGE_PER_DELTA 0.4f

#define N_SAMPLED_EPOCHS 48
#define MIDDLE_HZ 8.0
#define HIGH_EDGE_HZ 37.0
#define NO_FEATURE G_MAXUINT

/* Where the power of each feature mostly lies, and what it gets of white noise with a gamma
 * power of 1, and of heartbeats that disturb as much. */
/* clang-format off */
static const struct
{
  float frequency_hz;
  float of_hiss;
  float of_heartbeat;
} POWERS[SOMNO_N_FEATURES] = {
  [SOMNO_FEATURE_VARIANCE] =
    { 0.8f, 4.3f, 16 }, { 2.1f, 4.3f, 16 }, { 4.2f, 4.3f, 16 },
    { 8.4f, 4.3f, 16 }, { 17, 4.3f, 12 }, { 33, 4.3f, 3 },
  [SOMNO_FEATURE_POWER] =
    { 1.2f, 0.26f, 1 }, { 5.5f, 0.29f, 1.1f }, { 10, 0.35f, 1.3f },
    { 18, 1.13f, 2.8f }, { 36, 1, 0.6f }, { 1.2f, 3.3f, 7 },
};
/* clang-format on */

static const guint SLOW_POWERS[] = {
  SOMNO_FEATURE_VARIANCE + SOMNO_PART_A5,
  SOMNO_FEATURE_VARIANCE + SOMNO_PART_D5,
  SOMNO_POWER_OF (DELTA),
  SOMNO_FEATURE_TOTAL_POWER,
};

static const guint SLOW_ENTROPIES[] = {
  SOMNO_FEATURE_ENTROPY + SOMNO_PART_A5,
  SOMNO_FEATURE_ENTROPY + SOMNO_PART_D5,
};

/* A quantile over the night of a feature, or of its ratio to another. */
static double
sample_quantile (const SomnoContextLead *lead, guint feature, guint divisor, double fraction)
{
  float sample[N_SAMPLED_EPOCHS];

  for (gsize i = 0; i < N_SAMPLED_EPOCHS; i++)
    {
      const float *row = lead->features[i * lead->n_epochs / N_SAMPLED_EPOCHS];

      sample[i] = divisor == NO_FEATURE ? row[feature] : row[feature] / row[divisor];
    }

  return somno_quantile (sample, N_SAMPLED_EPOCHS, fraction);
}

/* Files do misstate their scale, and the model must then do without the size of the waves. */
static double
draw_log_gain (GRand *rand)
{
  double chance = g_rand_double (rand);

  if (chance < WRONG_UNIT_CHANCE)
    return somno_noise_draw (rand, WRONG_UNIT_SD);

  return somno_noise_draw (rand, chance < WRONG_UNIT_CHANCE + WRONG_GAIN_CHANCE ? WRONG_GAIN_SD
                                                                                : GAIN_SD);
}

static void
draw_response (SomnoRandomAmplifier *self, GRand *rand)
{
  double log_gain = draw_log_gain (rand);
  double tilt = somno_noise_draw (rand, TILT_SD);
  double low_edge = somno_noise_draw (rand, LOW_EDGE_SD);
  double high_edge = somno_noise_draw (rand, HIGH_EDGE_SD);

  for (guint i = 0; i < SOMNO_N_FEATURES; i++)
    {
      double hz = POWERS[i].frequency_hz;

      self->gains[i] = hz > 0 ? exp (log_gain + tilt * log (hz / MIDDLE_HZ) + low_edge / (hz * hz)
                                     + high_edge * pow (hz / HIGH_EDGE_HZ, 3))
                              : 1;
    }
}

static void
draw_added (SomnoRandomAmplifier *self, GRand *rand, const SomnoContextLead *lead)
{
  double chance = g_rand_double (rand);
  double gamma = g_rand_double_range (rand, 0, MAX_ADDED)
                 * sample_quantile (lead, SOMNO_POWER_OF (GAMMA), NO_FEATURE, 0.25);

  self->adds_spikes = chance < HEARTBEAT_CHANCE;
  if (chance >= HEARTBEAT_CHANCE + HISS_CHANCE || !isfinite (gamma))
    return;

  for (guint i = 0; i < SOMNO_N_FEATURES; i++)
    self->added[i] = gamma * (self->adds_spikes ? POWERS[i].of_heartbeat : POWERS[i].of_hiss);
}

/* Epochs without eye movements are those with the least slow power and the most even waves. */
static void
draw_eyes (SomnoRandomAmplifier *self, GRand *rand, const SomnoContextLead *lead)
{
  self->eyes_removed = g_rand_double_range (rand, 0, MAX_EYES_REMOVED);
  for (guint i = 0; i < G_N_ELEMENTS (SLOW_POWERS); i++)
    self->without_eyes[SLOW_POWERS[i]] =
        sample_quantile (lead, SLOW_POWERS[i], SOMNO_POWER_OF (THETA), 0.1);
  for (guint i = 0; i < G_N_ELEMENTS (SLOW_ENTROPIES); i++)
    self->without_eyes[SLOW_ENTROPIES[i]] =
        sample_quantile (lead, SLOW_ENTROPIES[i], NO_FEATURE, 0.75);
}

SomnoRandomAmplifier
somno_random_amplifier_draw (GRand *rand, const SomnoContextLead *lead)
{
  SomnoRandomAmplifier self = { 0 };

  draw_response (&self, rand);
  draw_added (&self, rand, lead);
  if (g_rand_double (rand) < FEWER_EYES_CHANCE)
    draw_eyes (&self, rand, lead);

  for (guint i = 0; i < SOMNO_N_PREDICTOR_INPUTS; i++)
    {
      self.input_gains[i] = exp (somno_noise_draw (rand, INPUT_GAIN_SD));
      self.input_offsets[i] =
          somno_noise_draw (rand, i < SOMNO_N_PREDICTORS ? OWN_OFFSET_SD : USUAL_OFFSET_SD);
    }

  return self;
}

/* Takes @share of the way down to @least, in decibels. */
static void
lower_power (float *power, float least, float share)
{
  if (*power > least && least > 0)
    *power *= powf (least / *power, share);
}

static void
remove_eyes (const SomnoRandomAmplifier *self, float *features)
{
  float delta_before = features[SOMNO_POWER_OF (DELTA)];
  float fall;

  for (guint i = 0; i < G_N_ELEMENTS (SLOW_POWERS); i++)
    lower_power (&features[SLOW_POWERS[i]],
                 self->without_eyes[SLOW_POWERS[i]] * features[SOMNO_POWER_OF (THETA)],
                 self->eyes_removed);

  for (guint i = 0; i < G_N_ELEMENTS (SLOW_ENTROPIES); i++)
    {
      float *entropy = &features[SLOW_ENTROPIES[i]];

      *entropy += self->eyes_removed * fmaxf (self->without_eyes[SLOW_ENTROPIES[i]] - *entropy, 0);
    }

  fall = delta_before > 0 ? logf (delta_before / features[SOMNO_POWER_OF (DELTA)]) : 0;
  features[SOMNO_FEATURE_SPECTRAL_ENTROPY] += ENTROPY_PER_DELTA * fminf (fall, 2);
  features[SOMNO_FEATURE_SPECTRAL_EDGE] *= expf (EDGE_PER_DELTA * fminf (fall, 2));
}

/* Spikes fall in so few coefficients that they and the signal count as two separate sets. */
static float
add_spikes_to_entropy (float entropy, float variance, float added)
{
  float share = added / (variance + added);

  if (!(share > 0 && share < 1))
    return entropy;

  return fminf (entropy, (1 - share) * (entropy - logf (1 - share))
                             + share * (HEARTBEAT_ENTROPY - logf (share)));
}

void
somno_random_amplifier_change_features (const SomnoRandomAmplifier *self, SomnoStage stage,
                                        float *features)
{
  if (self->eyes_removed > 0 && stage != SOMNO_STAGE_N2 && stage != SOMNO_STAGE_N3)
    remove_eyes (self, features);

  for (guint part = SOMNO_PART_D2; part < SOMNO_N_PARTS && self->adds_spikes; part++)
    features[SOMNO_FEATURE_ENTROPY + part] = add_spikes_to_entropy (
        features[SOMNO_FEATURE_ENTROPY + part], features[SOMNO_FEATURE_VARIANCE + part],
        self->added[SOMNO_FEATURE_VARIANCE + part]);

  for (guint i = 0; i < SOMNO_N_FEATURES; i++)
    features[i] = (features[i] + self->added[i]) * self->gains[i];
}

void
somno_random_amplifier_change_inputs (const SomnoRandomAmplifier *self, float *inputs)
{
  for (guint i = 0; i < SOMNO_N_PREDICTOR_INPUTS; i++)
    inputs[i] = inputs[i] * self->input_gains[i] + self->input_offsets[i];
}
