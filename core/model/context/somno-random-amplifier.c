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
#define SITE_TILT_SD 0.25 /* of the other sites, which differ more from montage to montage */
#define SITE_BAND_SD 0.15
#define EOG_CONTRAST_SD 0.3 /* how much of the eyes an EOG picks up, beside the EEG */

#define WRONG_GAIN_CHANCE 0.15
#define WRONG_UNIT_CHANCE 0.04
#define HISS_CHANCE 0.2
#define HEARTBEAT_CHANCE 0.25
#define FEWER_EYES_CHANCE 0.35
#define MAX_EYES_REMOVED 0.9
#define FURTHER_BACK_CHANCE 0.1
#define MASTOID_FURTHER_BACK_CHANCE 0.7
#define MAX_FURTHER_BACK 0.9

/* Against a mastoid, the rhythms from theta to beta are larger beside the slow waves than between
 * two electrodes on the scalp. */
#define MASTOID_CHANCE 0.3
#define MAX_MASTOID_RISE 1.0
#define MASTOID_HZ 11.0
#define MASTOID_WIDTH 1.0 /* in e-folds of frequency */
#define MASTOID_GAIN 0.3  /* at all frequencies, as a share of the rise */
#define ENTROPY_PER_RISE 0.35f
#define EDGE_PULL_PER_RISE 0.5f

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

/* The feature that each steady band goes along with, and the band that each power goes with. */
static const struct
{
  float frequency_hz;
  guint feature;
} BANDS[SOMNO_N_STEADY_BANDS] = {
  { 1.2f, SOMNO_POWER_OF (DELTA) }, { 5.5f, SOMNO_POWER_OF (THETA) },
  { 10, SOMNO_POWER_OF (ALPHA) },   { 13.5f, SOMNO_VARIANCE_OF (D2) },
  { 21, SOMNO_POWER_OF (BETA) },
};

/* How much of each steady band is in a power. */
/* clang-format off */
static const float BANDS_IN_POWER[SOMNO_N_FEATURES][SOMNO_N_STEADY_BANDS] = {
  [SOMNO_FEATURE_VARIANCE] =
    { 1 }, { 0.9f, 0.1f }, { 0.3f, 0.7f }, { 0, 0.4f, 0.6f }, { 0, 0, 0.25f, 0.35f, 0.4f },
    { 0, 0, 0, 0, 1 },
  [SOMNO_FEATURE_POWER] =
    { 1 }, { 0, 1 }, { 0, 0, 0.9f, 0.1f }, { 0, 0, 0, 0.4f, 0.6f }, { 0, 0, 0, 0, 1 },
    { 0.85f, 0.1f, 0.05f },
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
      const float *row = lead->epochs[i * lead->n_epochs / N_SAMPLED_EPOCHS].features;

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

  if (g_rand_double (rand) < MASTOID_CHANCE)
    self->mastoid_rise = g_rand_double_range (rand, 0, MAX_MASTOID_RISE);

  for (guint i = 0; i < SOMNO_N_FEATURES; i++)
    {
      double hz = POWERS[i].frequency_hz > 0 ? POWERS[i].frequency_hz : NAN;
      double mastoid = MASTOID_GAIN + exp (-pow (log (hz / MASTOID_HZ) / MASTOID_WIDTH, 2) / 2);
      double gain = exp (log_gain + tilt * log (hz / MIDDLE_HZ) + low_edge / (hz * hz)
                         + high_edge * pow (hz / HIGH_EDGE_HZ, 3) + self->mastoid_rise * mastoid);

      self->gains[i] = isnan (hz) ? 1 : gain;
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

static void
draw_further_back (SomnoRandomAmplifier *self, GRand *rand, const SomnoContextLead *lead)
{
  float sample[N_SAMPLED_EPOCHS];

  for (gsize i = 0; i < N_SAMPLED_EPOCHS; i++)
    {
      const SomnoMeasures *epoch = &lead->epochs[i * lead->n_epochs / N_SAMPLED_EPOCHS];

      sample[i] = epoch->bands[SOMNO_SITE_POSTERIOR][SOMNO_STEADY_THETA]
                  - epoch->bands[SOMNO_SITE_EEG][SOMNO_STEADY_THETA];
    }

  self->posterior_gain = somno_median (sample, N_SAMPLED_EPOCHS);
  self->further_back = g_rand_double_range (rand, 0, MAX_FURTHER_BACK);
}

static void
draw_sites (SomnoRandomAmplifier *self, GRand *rand)
{
  double eog_contrast = exp (somno_noise_draw (rand, EOG_CONTRAST_SD));

  for (SomnoSite site = SOMNO_SITE_POSTERIOR; site < SOMNO_N_SITES; site++)
    {
      double tilt = somno_noise_draw (rand, SITE_TILT_SD);

      for (guint band = 0; band < SOMNO_N_STEADY_BANDS; band++)
        self->band_gains[site][band] = tilt * log (BANDS[band].frequency_hz / MIDDLE_HZ)
                                       + somno_noise_draw (rand, SITE_BAND_SD);
    }

  for (guint i = 0; i < SOMNO_N_SITE_INPUTS; i++)
    self->input_gains[SOMNO_N_FORMAT_1_INPUTS + SOMNO_SITE_EOG * SOMNO_N_SITE_INPUTS + i] *=
        eog_contrast;
}

static gboolean
is_against_night (guint input)
{
  return input < SOMNO_N_PREDICTORS
         || (input >= SOMNO_N_FORMAT_1_INPUTS
             && (input - SOMNO_N_FORMAT_1_INPUTS) % SOMNO_N_SITE_INPUTS < SOMNO_N_STEADY_BANDS);
}

SomnoRandomAmplifier
somno_random_amplifier_draw (GRand *rand, const SomnoContextLead *lead)
{
  SomnoRandomAmplifier self = { 0 };

  draw_response (&self, rand);
  draw_added (&self, rand, lead);
  if (g_rand_double (rand) < FEWER_EYES_CHANCE)
    draw_eyes (&self, rand, lead);
  if (g_rand_double (rand)
      < (self.mastoid_rise > 0 ? MASTOID_FURTHER_BACK_CHANCE : FURTHER_BACK_CHANCE))
    draw_further_back (&self, rand, lead);

  for (guint i = 0; i < SOMNO_N_CONTEXT_INPUTS; i++)
    {
      self.input_gains[i] = exp (somno_noise_draw (rand, INPUT_GAIN_SD));
      self.input_offsets[i] =
          somno_noise_draw (rand, is_against_night (i) ? OWN_OFFSET_SD : USUAL_OFFSET_SD);
    }
  draw_sites (&self, rand);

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

/* A central electrode sees less of the eyes and more alpha than a frontal one. The posterior EEG
 * shows by how much, epoch by epoch. */
static void
move_back (const SomnoRandomAmplifier *self, SomnoMeasures *measures)
{
  float rises[SOMNO_N_STEADY_BANDS];

  for (guint band = 0; band < SOMNO_N_STEADY_BANDS; band++)
    {
      rises[band] = self->further_back
                    * (measures->bands[SOMNO_SITE_POSTERIOR][band] - self->posterior_gain
                       - measures->bands[SOMNO_SITE_EEG][band]);
      if (!isfinite (rises[band]))
        return;
    }

  for (guint i = 0; i < SOMNO_N_FEATURES; i++)
    {
      float rise = 0;

      for (guint band = 0; band < SOMNO_N_STEADY_BANDS; band++)
        rise += BANDS_IN_POWER[i][band] * rises[band];
      measures->features[i] *= expf (rise);
    }

  for (guint band = 0; band < SOMNO_N_STEADY_BANDS; band++)
    measures->bands[SOMNO_SITE_EEG][band] += rises[band];
}

static void
change_features (const SomnoRandomAmplifier *self, SomnoStage stage, float *features)
{
  if (self->eyes_removed > 0 && stage != SOMNO_STAGE_N2 && stage != SOMNO_STAGE_N3)
    remove_eyes (self, features);

  for (guint part = SOMNO_PART_D2; part < SOMNO_N_PARTS && self->adds_spikes; part++)
    features[SOMNO_FEATURE_ENTROPY + part] = add_spikes_to_entropy (
        features[SOMNO_FEATURE_ENTROPY + part], features[SOMNO_FEATURE_VARIANCE + part],
        self->added[SOMNO_FEATURE_VARIANCE + part]);

  for (guint i = 0; i < SOMNO_N_FEATURES; i++)
    features[i] = (features[i] + self->added[i]) * self->gains[i];

  if (self->mastoid_rise > 0)
    {
      float *edge_hz = &features[SOMNO_FEATURE_SPECTRAL_EDGE];

      features[SOMNO_FEATURE_SPECTRAL_ENTROPY] += ENTROPY_PER_RISE * self->mastoid_rise;
      *edge_hz *= powf (MASTOID_HZ / (*edge_hz + SOMNO_METER_BIN_HZ),
                        EDGE_PULL_PER_RISE * self->mastoid_rise);
    }
}

void
somno_random_amplifier_change_measures (const SomnoRandomAmplifier *self, SomnoStage stage,
                                        SomnoMeasures *measures)
{
  float before[SOMNO_N_FEATURES];

  if (self->further_back > 0)
    move_back (self, measures);

  memcpy (before, measures->features, sizeof before);
  change_features (self, stage, measures->features);

  for (guint band = 0; band < SOMNO_N_STEADY_BANDS; band++)
    {
      guint feature = BANDS[band].feature;

      measures->bands[SOMNO_SITE_EEG][band] += logf (measures->features[feature] / before[feature]);
      for (SomnoSite site = SOMNO_SITE_POSTERIOR; site < SOMNO_N_SITES; site++)
        measures->bands[site][band] += self->band_gains[site][band];
    }
}

/* An input of 0 is one that the epoch lacks, and stays so. */
static void
stretch_inputs (const SomnoRandomAmplifier *self, guint first, guint n, float *inputs)
{
  for (guint i = first; i < first + n; i++)
    inputs[i] = inputs[i] * self->input_gains[i] + (inputs[i] != 0) * self->input_offsets[i];
}

void
somno_random_amplifier_change_inputs (const SomnoRandomAmplifier *self,
                                      const SomnoContextScale *scale, float *inputs)
{
  stretch_inputs (self, 0, SOMNO_N_PREDICTOR_INPUTS, inputs);
  for (SomnoSite site = 0; site < SOMNO_N_SITES && !scale->is_format_1; site++)
    stretch_inputs (self, SOMNO_N_FORMAT_1_INPUTS + site * SOMNO_N_SITE_INPUTS,
                    SOMNO_N_SITE_INPUTS - 1, inputs);
}
