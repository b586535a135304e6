/* A linearised layer gives y = Jx + b. Each output hands its relevance R to the terms of that sum
 * in proportion, which comes to one backward step from s = R / y: input i gets x[i] dx[i], and a
 * bias its value times its gradient. Gates count as constants (Arras and others 2017). */

#include "core/learn/somno-relevance.h"

#include <float.h>

#include "core/learn/somno-pass-private.h"

/* The stabiliser, as a share of the layer's mean magnitude. */
#define EPSILON 1e-4

typedef struct
{
  SomnoPass *pass;
  SomnoRelevanceRule rule;
  float **relevance; /* by layer index; NULL where none has arrived */
  float *gradients;
  float *signed_weights[2]; /* the positive and the negative part, for the positive rule */
  double in_biases;
} Propagation;

static float *
get_relevance (Propagation *self, const SomnoLayer *layer)
{
  if (self->relevance[layer->index] == NULL)
    self->relevance[layer->index] =
        g_new0 (float, somno_pass_get_step (self->pass, layer)->n_values);

  return self->relevance[layer->index];
}

/* Turns @relevance into s = R / (y ± epsilon). */
static void
divide (Propagation *self, float *relevance, const float *y, gsize n)
{
  double magnitude = 0, epsilon;

  for (gsize i = 0; i < n; i++)
    magnitude += fabsf (y[i]);
  epsilon = MAX (EPSILON * magnitude / n, FLT_EPSILON);

  for (gsize i = 0; i < n; i++)
    {
      double stabiliser = copysign (epsilon, y[i]);

      relevance[i] /= y[i] + stabiliser;
      self->in_biases += relevance[i] * stabiliser;
    }
}

static void
collect_biases (Propagation *self, const SomnoStep *step)
{
  for (guint p = 0; p < step->layer->n_parameters; p++)
    {
      const SomnoParameter *parameter = &step->layer->parameters[p];
      float *gradients = somno_step_gradients (step, p);

      if (parameter->role != SOMNO_PARAMETER_BIAS && parameter->role != SOMNO_PARAMETER_MEAN)
        continue;

      for (gsize i = 0; i < somno_parameter_size (parameter); i++)
        {
          self->in_biases += (double) gradients[i] * somno_step_weights (step, p)[i];
          gradients[i] = 0;
        }
    }
}

/* Goes backward from @dy and adds the result, times x unless it is only routed, to the inputs. */
static void
send_back (Propagation *self, SomnoStep step, float *dy)
{
  const SomnoLayer *layer = step.layer;

  step.dy = dy;
  step.gradients = self->gradients;
  step.linearised = TRUE;
  for (guint i = 0; i < layer->n_inputs; i++)
    step.dx[i] = g_new (float, somno_step_count_inputs (&step, i));

  layer->kind->backward (&step);
  collect_biases (self, &step);

  for (guint i = 0; i < layer->n_inputs; i++)
    {
      gsize n = somno_step_count_inputs (&step, i);

      for (gsize k = 0; k < n && layer->kind->flow != SOMNO_FLOW_ROUTED; k++)
        step.dx[i][k] *= step.x[i][k];
      somno_vector_add (get_relevance (self, layer->inputs[i]), step.dx[i], n);
      g_free (step.dx[i]);
    }
}

static void
split_by_sign (const float *values, gsize n, float *parts[2])
{
  parts[0] = g_new (float, n);
  parts[1] = g_new (float, n);
  for (gsize i = 0; i < n; i++)
    {
      parts[0][i] = MAX (values[i], 0);
      parts[1][i] = MIN (values[i], 0);
    }
}

/* A contribution is positive where the input and the weight have the same sign. */
static void
share_positive (Propagation *self, const SomnoStep *step, float *relevance)
{
  SomnoStep halves[2] = { *step, *step };
  float *x[2];

  for (guint p = 0; p < step->layer->n_parameters; p++)
    if (step->layer->parameters[p].role == SOMNO_PARAMETER_BIAS)
      memset (self->signed_weights[1] + step->layer->parameters[p].offset, 0,
              somno_parameter_size (&step->layer->parameters[p]) * sizeof (float));

  split_by_sign (step->x[0], somno_step_count_inputs (step, 0), x);
  for (guint i = 0; i < 2; i++)
    {
      halves[i].x[0] = x[i];
      halves[i].weights = self->signed_weights[i];
      halves[i].y = g_new (float, step->n_values);
      step->layer->kind->forward (&halves[i]);
    }

  somno_vector_add (halves[0].y, halves[1].y, step->n_values);
  divide (self, relevance, halves[0].y, step->n_values);
  for (guint i = 0; i < 2; i++)
    {
      send_back (self, halves[i], relevance);
      g_free (halves[i].y);
      g_free (x[i]);
    }
}

static void
keep (Propagation *self, const SomnoStep *step, float *relevance)
{
  float resting = step->layer->kind->resting_output;

  for (gsize i = 0; i < step->n_values && resting != 0; i++)
    {
      float unmoved = relevance[i] * resting / MAX (step->y[i], FLT_MIN);

      self->in_biases += unmoved;
      relevance[i] -= unmoved;
    }

  somno_vector_add (get_relevance (self, step->layer->inputs[0]), relevance, step->n_values);
}

static void
propagate (Propagation *self, const SomnoStep *step, float *relevance)
{
  SomnoRelevanceFlow flow = step->layer->kind->flow;

  if (flow == SOMNO_FLOW_KEPT)
    keep (self, step, relevance);
  else if (flow == SOMNO_FLOW_WEIGHTED && self->rule == SOMNO_RELEVANCE_POSITIVE)
    share_positive (self, step, relevance);
  else
    {
      if (flow != SOMNO_FLOW_ROUTED)
        divide (self, relevance, step->y, step->n_values);
      send_back (self, *step, relevance);
    }
}

static void
propagate_all (Propagation *self)
{
  const SomnoNetwork *network = self->pass->network;

  self->gradients = g_new0 (float, network->n_weights);
  if (self->rule == SOMNO_RELEVANCE_POSITIVE)
    split_by_sign (network->weights, network->n_weights, self->signed_weights);

  for (guint i = network->layers->len; i-- > 0;)
    if (self->relevance[i] != NULL && self->pass->steps[i].layer->kind != NULL)
      {
        propagate (self, &self->pass->steps[i], self->relevance[i]);
        g_clear_pointer (&self->relevance[i], g_free);
      }

  g_free (self->signed_weights[0]);
  g_free (self->signed_weights[1]);
  g_free (self->gradients);
}

SomnoRelevance *
somno_relevance_new (SomnoPass *pass, guint step, const float *class_weights,
                     SomnoRelevanceRule rule)
{
  const SomnoNetwork *network = pass->network;
  const SomnoStep *head = somno_pass_get_step (pass, somno_network_get_head (network, 0));
  g_autofree float **by_layer = g_new0 (float *, network->layers->len);
  Propagation propagation = { pass, rule, by_layer };
  gsize first = (gsize) step * head->shape.channels;
  SomnoRelevance *self;
  float *start;

  g_return_val_if_fail (head->n_examples == 1 && step < head->n_places, NULL);

  self = g_new0 (SomnoRelevance, 1);
  start = get_relevance (&propagation, head->layer);
  for (guint c = 0; c < head->shape.channels; c++)
    {
      start[first + c] = class_weights[c] * head->y[first + c];
      self->score += start[first + c];
    }

  propagate_all (&propagation);
  self->in_biases = propagation.in_biases;
  for (guint i = 0; i < network->inputs->len; i++)
    {
      const SomnoLayer *input = network->inputs->pdata[i];

      self->inputs[i] = get_relevance (&propagation, input);
      for (gsize k = 0; k < somno_pass_get_step (pass, input)->n_values; k++)
        self->in_inputs += self->inputs[i][k];
    }

  return self;
}

void
somno_relevance_free (SomnoRelevance *self)
{
  if (self == NULL)
    return;

  for (guint i = 0; i < SOMNO_NETWORK_MAX_INPUTS; i++)
    g_free (self->inputs[i]);
  g_free (self);
}
