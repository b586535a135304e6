#include "core/learn/somno-pass-private.h"

static float *
add_buffer (SomnoPass *self, gsize n_values)
{
  float *buffer = g_aligned_alloc (MAX (n_values, 1), sizeof (float), SOMNO_CACHE_LINE_BYTES);

  g_ptr_array_add (self->buffers, buffer);
  self->n_buffered += n_values;
  return buffer;
}

/* Buffers whose values are no longer needed go round, and so tend to be in the cache. */
typedef struct
{
  float *values;
  gsize n_values;
} Spare;

static float *
take_spare (SomnoPass *self, GArray *spares, gsize n_values)
{
  for (guint i = spares->len; i-- > 0;)
    {
      Spare spare = g_array_index (spares, Spare, i);

      if (spare.n_values == n_values)
        {
          g_array_remove_index (spares, i);
          return spare.values;
        }
    }

  return add_buffer (self, n_values);
}

static void
return_spare (GArray *spares, float *values, gsize n_values)
{
  g_array_append_vals (spares, &(Spare){ values, n_values }, 1);
}

static void
prepare_step (SomnoPass *self, const SomnoLayer *layer, guint n_examples, guint length)
{
  SomnoStep *step = somno_pass_get_step (self, layer);

  step->layer = layer;
  step->n_examples = n_examples;
  step->weights = self->network->weights;
  for (guint i = 0; i < layer->n_inputs; i++)
    {
      step->x_shapes[i] = somno_pass_get_step (self, layer->inputs[i])->shape;
      step->x[i] = somno_pass_get_step (self, layer->inputs[i])->y;
    }

  step->shape =
      layer->kind != NULL ? somno_layer_infer_shape (layer, step->x_shapes) : layer->shape;
  if (layer->kind == NULL && step->shape.length == SOMNO_ANY_LENGTH)
    step->shape.length = length;
  step->n_places = (gsize) n_examples * step->shape.height * step->shape.length;
  step->n_values = step->n_places * step->shape.channels;

  if (layer->kind != NULL && layer->kind->count_memory != NULL)
    step->memory = add_buffer (self, layer->kind->count_memory (step));
}

/* Whether input @index of @layer is a layer's output that nothing reads from there on. */
static gboolean
is_last_use (const SomnoPass *self, const SomnoLayer *layer, guint index)
{
  for (guint i = layer->index; i < self->n_steps; i++)
    {
      const SomnoLayer *later = self->network->layers->pdata[i];

      for (guint j = later == layer ? index + 1 : 0; j < later->n_inputs; j++)
        if (later->inputs[j] == layer->inputs[index])
          return FALSE;
    }

  return layer->inputs[index]->kind != NULL;
}

/* Without @spares, every output keeps a buffer of its own. */
static void
place_output (SomnoPass *self, SomnoStep *step, GArray *spares)
{
  const SomnoLayer *layer = step->layer;
  gboolean in_place;

  if (spares == NULL || layer->kind == NULL)
    {
      step->y = add_buffer (self, step->n_values);
      if (layer->kind == NULL)
        memset (step->y, 0, step->n_values * sizeof (float));
      return;
    }

  in_place = layer->kind->works_in_place && is_last_use (self, layer, 0);
  step->y = in_place ? (float *) step->x[0] : take_spare (self, spares, step->n_values);
  for (guint i = in_place; i < layer->n_inputs; i++)
    if (is_last_use (self, layer, i))
      return_spare (spares, (float *) step->x[i], somno_step_count_inputs (step, i));
}

static SomnoPass *
pass_new (const SomnoNetwork *network, guint n_examples, guint length, const SomnoLayer *goal)
{
  g_autoptr (GArray) spares = goal != NULL ? g_array_new (FALSE, FALSE, sizeof (Spare)) : NULL;
  SomnoPass *self = g_new0 (SomnoPass, 1);
  gsize n_scratch = 0;
  float *scratch;

  self->network = network;
  self->n_steps = goal != NULL ? goal->index + 1 : network->layers->len;
  self->steps = g_new0 (SomnoStep, network->layers->len);
  self->buffers = g_ptr_array_new_with_free_func (g_aligned_free);

  for (guint i = 0; i < network->layers->len; i++)
    {
      const SomnoLayer *layer = network->layers->pdata[i];

      if (i >= self->n_steps && layer->kind != NULL)
        continue;

      prepare_step (self, layer, n_examples, length);
      place_output (self, &self->steps[i], spares);
      if (layer->kind != NULL && layer->kind->count_scratch != NULL)
        n_scratch = MAX (n_scratch, layer->kind->count_scratch (&self->steps[i]));
    }

  scratch = add_buffer (self, n_scratch);
  for (guint i = 0; i < self->n_steps; i++)
    self->steps[i].scratch = scratch;

  return self;
}

SomnoPass *
somno_pass_new (const SomnoNetwork *network, guint n_examples, guint length)
{
  return pass_new (network, n_examples, length, NULL);
}

SomnoPass *
somno_pass_new_to_layer (const SomnoLayer *layer, guint n_examples, guint length)
{
  return pass_new (layer->network, n_examples, length, layer);
}

/* A layer needs a gradient when it, or anything before it, learns. */
static gboolean *
find_needy_layers (const SomnoNetwork *network, gboolean to_inputs)
{
  gboolean *needy = g_new (gboolean, network->layers->len);

  for (guint i = 0; i < network->layers->len; i++)
    {
      const SomnoLayer *layer = network->layers->pdata[i];

      needy[i] = layer->kind == NULL ? to_inputs : layer->n_parameters > 0 && !layer->frozen;
      for (guint j = 0; j < layer->n_inputs; j++)
        needy[i] |= needy[layer->inputs[j]->index];
    }

  return needy;
}

/* The first layer to reach an input writes its dy; later ones write elsewhere, to be added. */
static void
plan_backward (SomnoPass *self, SomnoStep *step, const gboolean *needy, GArray *spares)
{
  const SomnoLayer *layer = step->layer;

  for (guint i = 0; i < layer->n_inputs; i++)
    if (needy[layer->inputs[i]->index])
      {
        SomnoStep *input = somno_pass_get_step (self, layer->inputs[i]);

        step->dx[i] = take_spare (self, spares, input->n_values);
        if (input->dy == NULL)
          input->dy = step->dx[i];
      }

  for (guint i = 0; i < layer->n_inputs; i++)
    if (step->dx[i] != NULL && step->dx[i] != somno_pass_get_step (self, layer->inputs[i])->dy)
      return_spare (spares, step->dx[i], somno_step_count_inputs (step, i));
  return_spare (spares, step->dy, step->n_values);

  if (!layer->frozen)
    step->gradients = self->gradients;
}

SomnoPass *
somno_pass_new_for_training (const SomnoNetwork *network, guint n_examples, guint length,
                             gboolean to_inputs)
{
  SomnoPass *self = somno_pass_new (network, n_examples, length);
  g_autofree gboolean *needy = find_needy_layers (network, to_inputs);
  g_autoptr (GArray) spares = g_array_new (FALSE, FALSE, sizeof (Spare));

  self->gradients = add_buffer (self, network->n_weights);
  for (guint i = 0; i < network->heads->len; i++)
    {
      SomnoStep *head = somno_pass_get_step (self, network->heads->pdata[i]);

      head->dy = add_buffer (self, head->n_values);
    }

  for (guint i = network->layers->len; i-- > 0;)
    if (self->steps[i].dy != NULL && self->steps[i].layer->kind != NULL)
      plan_backward (self, &self->steps[i], needy, spares);

  return self;
}

guint64
somno_pass_count_training_bytes (const SomnoNetwork *network, guint n_examples)
{
  g_autoptr (SomnoPass) one = somno_pass_new_for_training (network, 1, 0, FALSE);
  g_autoptr (SomnoPass) two = somno_pass_new_for_training (network, 2, 0, FALSE);
  guint64 per_example = two->n_buffered - one->n_buffered;

  /* Besides the weights there are Adam's two moments, and the best weights so far. */
  return sizeof (float)
         * (one->n_buffered + per_example * (MAX (n_examples, 1) - 1) + 4 * network->n_weights);
}

void
somno_pass_free (SomnoPass *self)
{
  if (self == NULL)
    return;

  g_ptr_array_unref (self->buffers);
  g_free (self->steps);
  g_free (self);
}

float *
somno_pass_get_input (SomnoPass *self, guint index)
{
  return somno_pass_get_step (self, somno_network_get_input (self->network, index))->y;
}

const float *
somno_pass_get_output (const SomnoPass *self, const SomnoLayer *layer)
{
  return somno_pass_get_step (self, layer)->y;
}

static void
go_forward (SomnoPass *self, gboolean training, guint32 seed)
{
  for (guint i = 0; i < self->n_steps; i++)
    {
      SomnoStep *step = &self->steps[i];

      step->training = training && !step->layer->frozen;
      step->seed = seed + i * 0x9e3779b9u;
      if (step->layer->kind != NULL && step->n_values > 0)
        step->layer->kind->forward (step);
    }
}

void
somno_pass_forward (SomnoPass *self)
{
  go_forward (self, FALSE, 0);
}

void
somno_pass_forward_training (SomnoPass *self, guint32 seed)
{
  g_return_if_fail (self->gradients != NULL);

  memset (self->gradients, 0, self->network->n_weights * sizeof (float));
  go_forward (self, TRUE, seed);
}

void
somno_pass_backward (SomnoPass *self)
{
  for (guint i = self->network->layers->len; i-- > 0;)
    {
      const SomnoStep *step = &self->steps[i];

      if (step->layer->kind == NULL || step->dy == NULL)
        continue;

      if (step->layer->n_inputs > 1 || step->dx[0] != NULL
          || (step->gradients != NULL && step->layer->n_parameters > 0))
        step->layer->kind->backward (step);

      for (guint j = 0; j < step->layer->n_inputs; j++)
        {
          const SomnoStep *input = somno_pass_get_step (self, step->layer->inputs[j]);

          if (step->dx[j] != NULL && step->dx[j] != input->dy)
            somno_vector_add (input->dy, step->dx[j], input->n_values);
        }
    }
}

float *
somno_network_predict (const SomnoNetwork *network, const float *const *inputs, guint length)
{
  g_autoptr (SomnoPass) pass =
      somno_pass_new_to_layer (somno_network_get_head (network, 0), 1, length);
  const SomnoStep *head = somno_pass_get_step (pass, somno_network_get_head (network, 0));

  for (guint i = 0; i < network->inputs->len; i++)
    {
      const SomnoStep *input = somno_pass_get_step (pass, network->inputs->pdata[i]);

      if (input->n_values > 0)
        memcpy (input->y, inputs[i], input->n_values * sizeof (float));
    }

  somno_pass_forward (pass);
  return g_memdup2 (head->y, head->n_values * sizeof (float));
}

void
somno_softmax (float *scores, gsize n_rows, guint n_classes)
{
  for (gsize row = 0; row < n_rows; row++, scores += n_classes)
    {
      float highest = scores[0], sum = 0;

      for (guint c = 1; c < n_classes; c++)
        highest = MAX (highest, scores[c]);
      for (guint c = 0; c < n_classes; c++)
        {
          scores[c] = expf (scores[c] - highest);
          sum += scores[c];
        }
      for (guint c = 0; c < n_classes; c++)
        scores[c] /= sum;
    }
}
