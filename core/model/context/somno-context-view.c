/* Running the ensemble along one lead. */

#include "core/model/context/somno-context.h"

#include "core/signal/somno-stats.h"

#define REACH SOMNO_CONTEXT_REACH

/* A long recording goes through in parts, so that memory does not grow with it. */
#define MAX_EPOCHS_AT_ONCE 1200

/* A row for each epoch, and %REACH empty ones at each end. */
static float *
write_inputs (const SomnoContextView *self, guint sites)
{
  gsize n_inputs = somno_context_count_inputs (self->scale.is_format_1);
  float *inputs = g_new0 (float, (self->n_epochs + 2 * REACH) * n_inputs);

  for (gsize epoch = 0; epoch < self->n_epochs; epoch++)
    somno_context_write_inputs (&self->scale, &self->predictors[epoch], sites,
                                inputs + (REACH + epoch) * n_inputs);

  return inputs;
}

static float *
run (const SomnoContextView *self, const float *inputs, const SomnoLayer *layer)
{
  gsize n_inputs = somno_context_count_inputs (self->scale.is_format_1);
  gsize channels = somno_layer_get_shape (layer).channels;
  gsize length = MIN (self->n_epochs, MAX_EPOCHS_AT_ONCE);
  g_autoptr (SomnoPass) pass = somno_pass_new_to_layer (layer, 1, length + 2 * REACH);
  float *output = g_new (float, self->n_epochs *channels);

  for (gsize done = 0; done < self->n_epochs; done += length)
    {
      gsize first = MIN (done, self->n_epochs - length);

      memcpy (somno_pass_get_input (pass, 0), inputs + first * n_inputs,
              (length + 2 * REACH) * n_inputs * sizeof (float));
      somno_pass_forward (pass);
      memcpy (output + first * channels, somno_pass_get_output (pass, layer) + REACH * channels,
              length * channels * sizeof (float));
    }

  return output;
}

gboolean
somno_context_view_reads (const SomnoContextView *self, guint epoch, SomnoSite site)
{
  guint first = SOMNO_PREDICTOR_OF_BAND (site, 0);

  return !self->scale.is_format_1 && isfinite (self->predictors[epoch].values[first])
         && isfinite (self->scale.usual->centre.values[first]);
}

float *
somno_context_view_run (const SomnoContextView *self, guint sites, const SomnoLayer *layer)
{
  g_autofree float *inputs = write_inputs (self, sites);

  return run (self, inputs, layer);
}

float *
somno_context_view_score_members (const SomnoContextView *self)
{
  const SomnoContext *context = self->context;
  gsize n_values = (gsize) self->n_epochs * context->n_classes;
  float *means = g_new0 (float, context->n_members *n_values);

  for (guint reading = 0; reading < self->n_readings; reading++)
    {
      g_autofree float *inputs = write_inputs (self, self->readings[reading]);

      for (guint member = 0; member < context->n_members; member++)
        {
          g_autofree float *scores =
              run (self, inputs, somno_network_get_head (context->members[member], 0));

          for (gsize i = 0; i < n_values; i++)
            means[member * n_values + i] += scores[i] / (self->n_readings * context->temperature);
        }
    }

  return means;
}

float *
somno_context_view_score (const SomnoContextView *self)
{
  gsize n_values = (gsize) self->n_epochs * self->context->n_classes;
  g_autofree float *scores = somno_context_view_score_members (self);
  float *mean = g_new0 (float, n_values);

  for (gsize i = 0; i < self->context->n_members * n_values; i++)
    mean[i % n_values] += scores[i] / self->context->n_members;

  return mean;
}

static void
set_levels_of_sleep (SomnoContextView *self)
{
  const SomnoContext *context = self->context;
  g_autofree float *scores = somno_context_view_run (
      self, self->readings[self->n_readings - 1], somno_network_get_head (context->members[0], 0));
  g_autofree SomnoPredictors *sleep = g_new (SomnoPredictors, self->n_epochs);
  guint n_sleep = 0;

  for (gsize epoch = 0; epoch < self->n_epochs; epoch++)
    if (!isnan (self->predictors[epoch].values[0])
        && somno_argmax (scores + epoch * context->n_classes, context->n_classes) != SOMNO_STAGE_W)
      sleep[n_sleep++] = self->predictors[epoch];

  self->scale.support = somno_context_find_support (n_sleep, context->is_format_1);
  if (self->scale.support > 0)
    self->scale.own = somno_predictors_quantile (sleep, n_sleep, 0.5);
}

SomnoContextView *
somno_context_view_new (const SomnoContext *context, const SomnoContextLead *lead)
{
  SomnoContextView *self = g_new0 (SomnoContextView, 1);
  gboolean has_eog = FALSE;

  self->context = context;
  self->n_epochs = lead->n_epochs;
  self->predictors = g_new (SomnoPredictors, self->n_epochs);
  self->scale = (SomnoContextScale){ &context->usual, context->is_format_1 };
  for (guint epoch = 0; epoch < self->n_epochs; epoch++)
    {
      self->predictors[epoch] = somno_predictors_of (&lead->epochs[epoch]);
      has_eog = has_eog || !isnan (lead->epochs[epoch].bands[SOMNO_SITE_EOG][0]);
    }

  /* Montages place their EOG in many ways, so it never has more than half a say. */
  self->readings[self->n_readings++] = SOMNO_ALL_SITES;
  if (has_eog && !context->is_format_1)
    self->readings[self->n_readings++] = SOMNO_ALL_SITES & ~(1u << SOMNO_SITE_EOG);

  if (context->is_format_1)
    self->scale.own = somno_predictors_quantile (self->predictors, self->n_epochs, 0.5);
  set_levels_of_sleep (self);

  return self;
}

void
somno_context_view_free (SomnoContextView *self)
{
  g_free (self->predictors);
  g_free (self);
}
