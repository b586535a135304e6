#include "core/learn/somno-batch.h"

#include <float.h>
#ifdef __SSE__
#include <xmmintrin.h>
#endif

#include "core/base/somno-parallel.h"
#include "core/learn/somno-pass-private.h"
#include "core/signal/somno-stats.h"

/* Each share has batch statistics of its own, and those of fewer examples are too noisy. */
#define MIN_SHARE_SIZE 8

typedef struct
{
  SomnoPass *pass;
  gint8 *labels[SOMNO_NETWORK_MAX_HEADS];
  SomnoTally tally;
} Share;

struct _SomnoBatch
{
  const SomnoNetwork *network;
  const SomnoTraining *training;
  const SomnoExamples *examples;
  gboolean learns;
  Share *shares;
  guint n_shares;
  guint share_size;
  guint32 seed;
  double total_weights[SOMNO_NETWORK_MAX_HEADS];
};

static SomnoStep *
get_head (const Share *share, guint head)
{
  return somno_pass_get_step (share->pass, share->pass->network->heads->pdata[head]);
}

SomnoBatch *
somno_batch_new (const SomnoNetwork *network, const SomnoTraining *training,
                 const SomnoExamples *examples, gboolean learns)
{
  SomnoBatch *self = g_new (SomnoBatch, 1);
  guint size = MIN (training->batch_size, examples->n_examples);

  *self = (SomnoBatch){ network, training, examples, learns };
  self->n_shares = MAX (MIN (training->n_threads, size / MIN_SHARE_SIZE), 1);
  self->share_size = (size + self->n_shares - 1) / self->n_shares;
  /* Measuring needs no batch statistics, and a few examples at a time stay in the cache. */
  if (!learns)
    self->share_size = MIN (self->share_size, MIN_SHARE_SIZE);
  self->shares = g_new0 (Share, self->n_shares);

  for (Share *share = self->shares; share < self->shares + self->n_shares; share++)
    {
      share->pass =
          learns ? somno_pass_new_for_training (network, self->share_size, examples->length, FALSE)
                 : somno_pass_new (network, self->share_size, examples->length);
      for (guint h = 0; h < network->heads->len; h++)
        share->labels[h] = g_new (gint8, get_head (share, h)->n_places);
    }

  return self;
}

void
somno_batch_free (SomnoBatch *self)
{
  if (self == NULL)
    return;

  for (Share *share = self->shares; share < self->shares + self->n_shares; share++)
    {
      somno_pass_free (share->pass);
      for (guint h = 0; h < SOMNO_NETWORK_MAX_HEADS; h++)
        g_free (share->labels[h]);
    }

  g_free (self->shares);
  g_free (self);
}

guint
somno_batch_get_size (const SomnoBatch *self)
{
  return self->n_shares * self->share_size;
}

guint
somno_batch_get_n_shares (const SomnoBatch *self)
{
  return self->n_shares;
}

gboolean
somno_batch_fill (SomnoBatch *self, guint slot, gsize index, GRand *rand, GError **error)
{
  const Share *share = &self->shares[slot / self->share_size];
  guint row = slot % self->share_size;
  SomnoExample example = { 0 };

  for (guint i = 0; i < self->network->inputs->len; i++)
    {
      const SomnoStep *input = somno_pass_get_step (share->pass, self->network->inputs->pdata[i]);
      gsize size = somno_shape_size (input->shape);

      example.inputs[i] = memset (input->y + row * size, 0, size * sizeof (float));
    }
  for (guint h = 0; h < self->network->heads->len; h++)
    {
      gsize n_steps = get_head (share, h)->n_places / self->share_size;

      example.labels[h] = memset (share->labels[h] + row * n_steps, -1, n_steps);
    }

  return index >= self->examples->n_examples
         || self->examples->fill (index, &example, rand, self->examples->user_data, error);
}

static float
weigh_label (const SomnoBatch *self, const Share *share, guint head, gsize place)
{
  const SomnoStep *step = get_head (share, head);
  const float *class_weights = self->training->class_weights[head];
  int label = share->labels[head][place];

  g_return_val_if_fail (label < (int) step->shape.channels, 0);

  if (label < 0)
    return 0;

  return class_weights != NULL ? class_weights[label] : 1;
}

static void
score_head (const SomnoBatch *self, Share *share, guint head)
{
  const SomnoStep *step = get_head (share, head);
  guint n_classes = step->shape.channels;
  float *p = self->learns ? memcpy (step->dy, step->y, step->n_values * sizeof (float)) : step->y;

  somno_softmax (p, step->n_places, n_classes);
  for (gsize place = 0; place < step->n_places; place++, p += n_classes)
    {
      float weight = weigh_label (self, share, head, place);
      guint label = share->labels[head][place];

      if (weight == 0)
        {
          memset (p, 0, n_classes * sizeof (float));
          continue;
        }

      share->tally.loss -= weight * logf (p[label] + FLT_MIN);
      share->tally.weight += weight;
      share->tally.n_right += somno_argmax (p, n_classes) == label;
      share->tally.n_labels++;

      p[label] -= 1;
      for (guint c = 0; c < n_classes; c++)
        p[c] *= weight / self->total_weights[head];
    }
}

static void
run_share (guint index, gpointer user_data)
{
  const SomnoBatch *self = user_data;
  Share *share = &self->shares[index];

  if (self->learns)
    somno_pass_forward_training (share->pass, self->seed + index * 0x7feb352du);
  else
    somno_pass_forward (share->pass);

  share->tally = (SomnoTally){ 0 };
  for (guint h = 0; h < self->network->heads->len; h++)
    score_head (self, share, h);

  if (self->learns)
    somno_pass_backward (share->pass);
}

/* Gradients that fade through a long sequence become subnormal, which is many times slower to
 * compute with than the zero that they amount to. New threads inherit the mode. */
static void
run_shares (SomnoBatch *self)
{
#ifdef __SSE__
  guint mode = _MM_GET_FLUSH_ZERO_MODE ();

  _MM_SET_FLUSH_ZERO_MODE (_MM_FLUSH_ZERO_ON);
#endif
  somno_parallel_run (self->n_shares, run_share, self);
#ifdef __SSE__
  _MM_SET_FLUSH_ZERO_MODE (mode);
#endif
}

const float *
somno_batch_run (SomnoBatch *self, guint32 seed, SomnoTally *tally)
{
  const Share *end = self->shares + self->n_shares;
  float *gradients = self->shares[0].pass->gradients;

  self->seed = seed;
  for (guint h = 0; h < self->network->heads->len; h++)
    {
      self->total_weights[h] = 0;
      for (const Share *share = self->shares; share < end; share++)
        for (gsize place = 0; place < get_head (share, h)->n_places; place++)
          self->total_weights[h] += weigh_label (self, share, h, place);
    }

  run_shares (self);

  for (const Share *share = self->shares; share < end; share++)
    {
      tally->loss += share->tally.loss;
      tally->weight += share->tally.weight;
      tally->n_right += share->tally.n_right;
      tally->n_labels += share->tally.n_labels;
      if (self->learns && share != self->shares)
        somno_vector_add (gradients, share->pass->gradients, self->network->n_weights);
    }

  return gradients;
}
