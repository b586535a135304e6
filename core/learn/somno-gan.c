/* Zhou's generator and critic, with the Wasserstein loss and one-sided gradient penalty of
 * Gulrajani and others 2017. The generator only convolves its noise, so it can learn from short
 * pieces. The critic has no batch normalisation, which would tie each piece's penalty to the
 * others. */

#include "core/learn/somno-gan.h"

#include "core/learn/somno-adam.h"
#include "core/learn/somno-layers.h"
#include "core/learn/somno-noise.h"
#include "core/learn/somno-pass-private.h"

#define PIECE_LENGTH 512
#define N_PIECES 8
#define N_FILTERS 16
#define LEAK 0.2f
#define CRITIC_STEPS 2
#define LEARNING_RATE 2e-3
#define MOMENTUM 0.5
#define PENALTY 10
#define NUDGE 0.05f
#define N_SCALING_EXAMPLES 32

struct _SomnoGan
{
  SomnoNetwork *generator;
  SomnoPass *pass;
  float scale; /* it learns signals of unit power */
};

typedef struct
{
  SomnoAdam adam;
  SomnoPass *pass;
  SomnoStep *in;
  SomnoStep *out;
} Player;

typedef struct
{
  const SomnoExamples *examples;
  guint n_channels;
  gsize n_values; /* in a batch of pieces */
  float scale;
  GRand *rand;
  Player generator;
  Player critic;
  float *example;
  float *real;
  float *between;
  float *slope;
  float *gradients;
} Contest;

static SomnoNetwork *
build_generator (guint n_channels, guint32 seed)
{
  SomnoNetwork *network = somno_network_new (seed);
  SomnoLayer *x =
      somno_network_add_input (network, (SomnoShape){ 1, SOMNO_ANY_LENGTH, n_channels });

  x = somno_layer_conv1d (x, N_FILTERS, 32, 1, 1);
  x = somno_layer_batch_norm (somno_layer_leaky_relu (x, LEAK));
  x = somno_layer_conv1d (x, N_FILTERS, 5, 1, 8);
  x = somno_layer_batch_norm (somno_layer_leaky_relu (x, LEAK));
  somno_network_add_head (network, somno_layer_conv1d (x, n_channels, 8, 1, 1));
  return network;
}

static SomnoNetwork *
build_critic (guint n_channels, guint32 seed)
{
  SomnoNetwork *network = somno_network_new (seed);
  SomnoLayer *x = somno_network_add_input (network, (SomnoShape){ 1, PIECE_LENGTH, n_channels });

  x = somno_layer_leaky_relu (somno_layer_conv1d (x, 2 * N_FILTERS, 64, 2, 1), LEAK);
  x = somno_layer_max_pool (x, (SomnoKernel){ .length = { 4, 4 } });
  somno_network_add_head (network, somno_layer_dense (somno_layer_global_average (x), 1));
  return network;
}

static void
player_init (Player *self, SomnoNetwork *network, gboolean to_inputs)
{
  somno_adam_init (&self->adam, network);
  self->adam.momentum = MOMENTUM;
  self->pass = somno_pass_new_for_training (network, N_PIECES, PIECE_LENGTH, to_inputs);
  self->in = somno_pass_get_step (self->pass, somno_network_get_input (network, 0));
  self->out = somno_pass_get_step (self->pass, somno_network_get_head (network, 0));
}

static void
contest_clear (Contest *self)
{
  somno_pass_free (self->generator.pass);
  somno_pass_free (self->critic.pass);
  somno_adam_clear (&self->generator.adam);
  somno_adam_clear (&self->critic.adam);
  g_rand_free (self->rand);
  g_free (self->example);
  g_free (self->real);
  g_free (self->between);
  g_free (self->slope);
  g_free (self->gradients);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Contest, contest_clear)

static gboolean
draw_example (Contest *self, GError **error)
{
  const SomnoExamples *examples = self->examples;

  memset (self->example, 0, (gsize) examples->length * self->n_channels * sizeof (float));
  return examples->fill (g_rand_int_range (self->rand, 0, examples->n_examples),
                         &(SomnoExample){ { self->example } }, self->rand, examples->user_data,
                         error);
}

static gboolean
measure_scale (Contest *self, GError **error)
{
  gsize n = (gsize) self->examples->length * self->n_channels;
  double energy = 0;

  for (guint e = 0; e < N_SCALING_EXAMPLES; e++)
    {
      if (!draw_example (self, error))
        return FALSE;
      for (gsize i = 0; i < n; i++)
        energy += self->example[i] * self->example[i];
    }

  self->scale = energy > 0 ? sqrt (energy / n / N_SCALING_EXAMPLES) : 1;
  return TRUE;
}

static gboolean
draw_real (Contest *self, GError **error)
{
  gsize size = self->n_values / N_PIECES;

  for (guint piece = 0; piece < N_PIECES; piece++)
    {
      gsize start = g_rand_int_range (self->rand, 0, self->examples->length - PIECE_LENGTH + 1);

      if (!draw_example (self, error))
        return FALSE;
      for (gsize i = 0; i < size; i++)
        self->real[piece * size + i] = self->example[start * self->n_channels + i] / self->scale;
    }

  return TRUE;
}

static void
draw_noise (float *noise, gsize n_values, GRand *rand)
{
  memset (noise, 0, n_values * sizeof (float));
  somno_noise_add (noise, n_values, 1, 1, rand);
}

static const float *
draw_fake (Contest *self)
{
  draw_noise (self->generator.in->y, self->n_values, self->rand);
  somno_pass_forward_training (self->generator.pass, 0);
  return self->generator.out->y;
}

/* Differentiates the sum of the critic's verdicts on @pieces, each times @factor and its weight. */
static void
criticise (Contest *self, const float *pieces, float factor, const float *weights)
{
  memcpy (self->critic.in->y, pieces, self->n_values * sizeof (float));
  somno_pass_forward_training (self->critic.pass, 0);
  for (guint piece = 0; piece < N_PIECES; piece++)
    self->critic.out->dy[piece] = factor * (weights != NULL ? weights[piece] : 1);
  somno_pass_backward (self->critic.pass);
}

static void
add_to_loss (Contest *self, const float *pieces, float factor, const float *weights)
{
  criticise (self, pieces, factor / N_PIECES, weights);
  somno_vector_add (self->gradients, self->critic.pass->gradients,
                    self->critic.adam.network->n_weights);
}

static void
move_along_slope (Contest *self, float distance)
{
  for (gsize i = 0; i < self->n_values; i++)
    self->between[i] += distance * self->slope[i];
}

/* The penalty is on the length of the critic's slope at points between real and fake. That length
 * is the difference of two verdicts a nudge apart along the slope, and so is its gradient: no
 * second derivative is needed. */
static void
add_penalty (Contest *self, const float *fake)
{
  gsize size = self->n_values / N_PIECES;
  float excess[N_PIECES];

  for (gsize piece = 0; piece < N_PIECES; piece++)
    {
      float share = g_rand_double (self->rand);

      for (gsize i = piece * size; i < (piece + 1) * size; i++)
        self->between[i] = fake[i] + share * (self->real[i] - fake[i]);
    }

  criticise (self, self->between, 1, NULL);
  for (gsize piece = 0; piece < N_PIECES; piece++)
    {
      const float *slope = self->critic.in->dy + piece * size;
      float length = 0;

      for (gsize i = 0; i < size; i++)
        length += slope[i] * slope[i];
      length = sqrtf (length);
      excess[piece] = MAX (length - 1, 0);
      for (gsize i = 0; i < size; i++)
        self->slope[piece * size + i] = slope[i] / MAX (length, 1);
    }

  move_along_slope (self, NUDGE);
  add_to_loss (self, self->between, PENALTY / NUDGE, excess);
  move_along_slope (self, -2 * NUDGE);
  add_to_loss (self, self->between, -PENALTY / NUDGE, excess);
}

static gboolean
play_round (Contest *self, double learning_rate, GError **error)
{
  for (guint step = 0; step < CRITIC_STEPS; step++)
    {
      const float *fake = draw_fake (self);

      if (!draw_real (self, error))
        return FALSE;

      memset (self->gradients, 0, self->critic.adam.network->n_weights * sizeof (float));
      add_to_loss (self, fake, 1, NULL);
      add_to_loss (self, self->real, -1, NULL);
      add_penalty (self, fake);
      somno_adam_step (&self->critic.adam, self->gradients, 1, learning_rate);
    }

  criticise (self, self->generator.out->y, -1.f / N_PIECES, NULL);
  memcpy (self->generator.out->dy, self->critic.in->dy, self->n_values * sizeof (float));
  somno_pass_backward (self->generator.pass);
  somno_adam_step (&self->generator.adam, self->generator.pass->gradients, 1, learning_rate);
  return TRUE;
}

SomnoGan *
somno_gan_train (const SomnoExamples *examples, guint n_channels, guint n_steps, guint32 seed,
                 const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoNetwork) generator = build_generator (n_channels, seed);
  g_autoptr (SomnoNetwork) critic = build_critic (n_channels, seed + 1);
  gsize n_values = (gsize) N_PIECES * PIECE_LENGTH * n_channels;
  g_auto (Contest) contest = {
    .examples = examples,
    .n_channels = n_channels,
    .n_values = n_values,
    .rand = g_rand_new_with_seed (seed),
    .example = g_new (float, (gsize) examples->length *n_channels),
    .real = g_new (float, n_values),
    .between = g_new (float, n_values),
    .slope = g_new (float, n_values),
    .gradients = g_new (float, critic->n_weights),
  };
  SomnoGan *self;

  g_return_val_if_fail (examples->n_examples > 0 && examples->length >= PIECE_LENGTH, NULL);

  player_init (&contest.generator, generator, FALSE);
  player_init (&contest.critic, critic, TRUE);
  if (!measure_scale (&contest, error))
    return NULL;

  /* The rate falls to nothing, so that the two settle instead of circling each other. */
  for (guint step = 0; step < n_steps; step++)
    if (!somno_progress_report (progress, (double) step / n_steps, error)
        || !play_round (&contest, LEARNING_RATE * (n_steps - step) / n_steps, error))
      return NULL;

  self = g_new (SomnoGan, 1);
  self->pass = somno_pass_new (generator, 1, examples->length);
  self->generator = g_steal_pointer (&generator);
  self->scale = contest.scale;
  return self;
}

void
somno_gan_free (SomnoGan *self)
{
  if (self == NULL)
    return;

  somno_pass_free (self->pass);
  somno_network_free (self->generator);
  g_free (self);
}

void
somno_gan_generate (SomnoGan *self, GRand *rand, float *signal)
{
  const SomnoStep *out =
      somno_pass_get_step (self->pass, somno_network_get_head (self->generator, 0));

  draw_noise (somno_pass_get_input (self->pass, 0), out->n_values, rand);
  somno_pass_forward (self->pass);
  for (gsize i = 0; i < out->n_values; i++)
    signal[i] = out->y[i] * self->scale;
}
