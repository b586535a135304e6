/* Putting the leads together. Their scores are averaged, so that the mean is still the sum of an
 * epoch's own evidence and of its context. */

#include "core/model/context/somno-context.h"

#include "core/base/somno-parallel.h"
#include "core/signal/somno-stats.h"

/* Of at least this many leads, one that all but rules out what they say together has a fault that
 * nobody found, and would drag the mean along. */
#define MIN_LEADS_TO_OUTVOTE 3
#define OUTVOTED_PROBABILITY 0.05

static gboolean
score_lead (guint lead, guint worker, gpointer user_data, GError **error)
{
  SomnoContextVote *self = user_data;

  self->views->pdata[lead] = somno_context_view_new (self->context, self->leads->pdata[lead]);
  self->scores->pdata[lead] = somno_context_view_score_members (self->views->pdata[lead]);
  return TRUE;
}

/* Sets the weight of each lead that has @epoch and is not outvoted there to 1. */
static void
find_voters (const SomnoContextVote *self, guint epoch, float *weights)
{
  guint n_classes = self->context->n_classes, n_voters = 0;
  g_autofree float *probability = g_new (float, self->leads->len *n_classes);
  float sums[SOMNO_MAX_CLASSES] = { 0 };

  for (guint lead = 0; lead < self->leads->len; lead++)
    if (somno_context_lead_has_epoch (self->leads->pdata[lead], epoch))
      {
        float *row = probability + lead * n_classes;

        somno_context_vote_get_scores (self, epoch, lead, -1, row);
        somno_softmax (row, 1, n_classes);
        for (guint klass = 0; klass < n_classes; klass++)
          sums[klass] += row[klass];
        weights[lead] = 1;
        n_voters++;
      }

  if (n_voters < MIN_LEADS_TO_OUTVOTE || self->context->is_format_1)
    return;

  for (guint lead = 0; lead < self->leads->len; lead++)
    if (weights[lead] > 0
        && probability[lead * n_classes + somno_argmax (sums, n_classes)] < OUTVOTED_PROBABILITY)
      weights[lead] = 0;
}

/* A spare lead only fills in. */
static void
weigh_leads (const SomnoContextVote *self, guint epoch, float *weights)
{
  guint n_voters = 0;

  find_voters (self, epoch, weights);
  for (guint lead = 0; lead < self->leads->len; lead++)
    {
      if (((const SomnoContextLead *) self->leads->pdata[lead])->is_spare && n_voters > 0)
        weights[lead] = 0;
      n_voters += weights[lead] > 0;
    }

  for (guint lead = 0; lead < self->leads->len && n_voters > 0; lead++)
    weights[lead] /= n_voters;
}

static void
view_free (gpointer view)
{
  g_clear_pointer (&view, somno_context_view_free);
}

SomnoContextVote *
somno_context_vote_new (const SomnoContext *context, const SomnoNight *night,
                        const SomnoProgress *progress, GError **error)
{
  GPtrArray *leads = somno_context_measure_leads (night, context->is_format_1, progress, error);
  SomnoProgress finished = somno_progress_part (progress, 1, 1);
  g_autoptr (SomnoContextVote) self = NULL;

  if (leads == NULL)
    return NULL;

  self = g_new (SomnoContextVote, 1);
  *self = (SomnoContextVote){ context,
                              night->n_steps,
                              leads,
                              g_ptr_array_new_with_free_func (view_free),
                              g_ptr_array_new_with_free_func (g_free),
                              g_new0 (float, (gsize) night->n_steps * leads->len + 1) };
  g_ptr_array_set_size (self->views, leads->len);
  g_ptr_array_set_size (self->scores, leads->len);
  if (!somno_parallel_for (leads->len, score_lead, self, &finished, error))
    return NULL;

  for (gsize epoch = 0; epoch < self->n_epochs; epoch++)
    weigh_leads (self, epoch, self->weights + epoch * leads->len);

  return g_steal_pointer (&self);
}

void
somno_context_vote_free (SomnoContextVote *self)
{
  g_ptr_array_unref (self->leads);
  g_ptr_array_unref (self->views);
  g_ptr_array_unref (self->scores);
  g_free (self->weights);
  g_free (self);
}

void
somno_context_vote_get_scores (const SomnoContextVote *self, guint epoch, int lead, int member,
                               float *scores)
{
  guint n_classes = self->context->n_classes, n_members = self->context->n_members;

  memset (scores, 0, n_classes * sizeof (float));
  for (guint i = 0; i < self->leads->len; i++)
    for (gsize j = 0; j < n_members; j++)
      {
        const float *row =
            (const float *) self->scores->pdata[i] + (j * self->n_epochs + epoch) * n_classes;
        float share = lead < 0 ? somno_context_vote_get_weight (self, epoch, i) : (int) i == lead;

        share *= member < 0 ? 1.0f / n_members : (int) j == member;
        for (guint klass = 0; klass < n_classes && share > 0; klass++)
          scores[klass] += share * row[klass];
      }
}
