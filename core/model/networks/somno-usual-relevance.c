#include "core/model/networks/somno-usual-relevance.h"

#include "core/learn/somno-vector.h"
#include "core/model/networks/somno-signal-encoder.h"
#include "core/scoring/somno-agreement.h"

#define N_SURVEYED_STEPS 24

struct _SomnoUsualRelevance
{
  SomnoShape shape;
  guint n_classes;
  guint n_cells; /* that were added up for each of the sums */
  float *sums;   /* [class][row][channel] */
};

static float *
get_sums (const SomnoUsualRelevance *self, gsize klass, gsize row)
{
  return self->sums + (klass * self->shape.height + row) * self->shape.channels;
}

/* Only the step's own columns count: at an image's edges, relevance is of another size. */
static void
add_step (SomnoUsualRelevance *self, SomnoPass *pass, guint n_neighbours)
{
  SomnoShape shape = self->shape;
  guint margin = shape.length * n_neighbours / (2 * n_neighbours + 1);

  for (guint klass = 0; klass < self->n_classes; klass++)
    {
      float weights[SOMNO_MAX_CLASSES] = { 0 };
      g_autoptr (SomnoRelevance) relevance = NULL;

      weights[klass] = 1;
      relevance = somno_relevance_new (pass, 0, weights, SOMNO_RELEVANCE_EPSILON);
      for (gsize row = 0; row < shape.height; row++)
        somno_vector_add_rows (get_sums (self, klass, row),
                               relevance->inputs[0]
                                   + (row * shape.length + margin) * shape.channels,
                               shape.length - 2 * margin, shape.channels);
    }

  self->n_cells += shape.length - 2 * margin;
}

SomnoUsualRelevance *
somno_usual_relevance_new (const SomnoNetworkModel *model, SomnoSignalReader *reader, guint n_steps,
                           GError **error)
{
  g_autoptr (SomnoUsualRelevance) self = g_new0 (SomnoUsualRelevance, 1);
  g_autoptr (SomnoSignalEncoder) encoder = somno_signal_encoder_new (&model->encoding);
  g_autoptr (SomnoPass) pass = somno_pass_new (model->network, 1, 0);
  guint reach = model->architecture->n_neighbours;
  guint n_inner = n_steps - MIN (n_steps, 2 * reach); /* whose neighbours lie in the night */
  guint64 n_surveyed = MIN (n_inner, N_SURVEYED_STEPS);

  self->shape = somno_encoding_get_shape (&model->encoding);
  self->n_classes = model->n_classes;
  self->sums = g_new0 (float, (gsize) self->n_classes * self->shape.height * self->shape.channels);

  for (guint64 i = 0; i < n_surveyed; i++)
    {
      gboolean usable;
      const float *window = somno_signal_reader_read (
          reader, reach + (2 * i + 1) * n_inner / (2 * n_surveyed), 1, &usable, error);

      if (window == NULL)
        return NULL;
      if (!usable)
        continue;

      somno_signal_encoder_encode (encoder, window, somno_pass_get_input (pass, 0));
      somno_pass_forward (pass);
      add_step (self, pass, reach);
    }

  return g_steal_pointer (&self);
}

void
somno_usual_relevance_free (SomnoUsualRelevance *self)
{
  g_free (self->sums);
  g_free (self);
}

/* The epsilon rule is linear in the classes' weights. */
void
somno_usual_relevance_remove (const SomnoUsualRelevance *self, const float *class_weights,
                              SomnoRelevance *relevance)
{
  gsize n_channels = self->shape.channels, row_size = self->shape.length * n_channels;

  for (gsize i = 0; i < somno_shape_size (self->shape) && self->n_cells > 0; i++)
    {
      float usual = 0;

      for (guint klass = 0; klass < self->n_classes; klass++)
        usual += class_weights[klass] * get_sums (self, klass, i / row_size)[i % n_channels];
      usual /= self->n_cells;

      relevance->inputs[0][i] -= usual;
      relevance->in_inputs -= usual;
      relevance->in_biases += usual;
    }
}
