/* Each kind of layer, between two dense ones, against finite differences, against PyTorch (see
 * torch_reference.py) and for the conservation of relevance. */

#include "core/learn/somno-layers.h"
#include "core/learn/somno-pass-private.h"
#include "core/learn/somno-relevance.h"
#include "tests/support/somno-test.h"

#define N_EXAMPLES 2

typedef struct
{
  const char *name;
  SomnoShape shape;
  SomnoLayer *(*add) (SomnoLayer *x);
} Case;

static SomnoLayer *
dilated_conv (SomnoLayer *x)
{
  return somno_layer_conv1d (x, 4, 3, 1, 4);
}

static SomnoLayer *
strided_conv (SomnoLayer *x)
{
  return somno_layer_conv1d (x, 2, 4, 3, 1);
}

static SomnoLayer *
square_conv (SomnoLayer *x)
{
  return somno_layer_conv2d (x, 2, 3, 2);
}

static SomnoLayer *
valid_conv (SomnoLayer *x)
{
  return somno_layer_conv (x, 2, (SomnoKernel){ { 2, 1, 2 }, { 3, 2 }, .valid = TRUE });
}

static SomnoLayer *
leaky_relu (SomnoLayer *x)
{
  return somno_layer_leaky_relu (x, 0.2f);
}

static SomnoLayer *
dropout (SomnoLayer *x)
{
  return somno_layer_dropout (x, 0.3f);
}

static SomnoLayer *
max_pool (SomnoLayer *x)
{
  return somno_layer_max_pool (x, (SomnoKernel){ { 2, 2 }, { 3, 2 } });
}

static SomnoLayer *
average_pool (SomnoLayer *x)
{
  return somno_layer_average_pool (x, (SomnoKernel){ { 3, 1 }, { 3, 2 } });
}

static SomnoLayer *
residual (SomnoLayer *x)
{
  return somno_layer_add (x, somno_layer_conv1d (x, 3, 3, 1, 1));
}

static SomnoLayer *
concat (SomnoLayer *x)
{
  return somno_layer_concat ((SomnoLayer *[]){ x, somno_layer_dense (x, 2), x }, 3);
}

static SomnoLayer *
squeeze_excite (SomnoLayer *x)
{
  return somno_layer_squeeze_excite (x, 4);
}

static SomnoLayer *
lstm (SomnoLayer *x)
{
  return somno_layer_lstm (x, 4, SOMNO_RECURRENT_SEQUENCE);
}

static SomnoLayer *
last_lstm (SomnoLayer *x)
{
  return somno_layer_lstm (x, 4, SOMNO_RECURRENT_LAST | SOMNO_RECURRENT_BACKWARD);
}

static SomnoLayer *
gru (SomnoLayer *x)
{
  return somno_layer_gru (x, 4, SOMNO_RECURRENT_BACKWARD);
}

static SomnoLayer *
last_gru (SomnoLayer *x)
{
  return somno_layer_gru (x, 4, SOMNO_RECURRENT_LAST);
}

static const Case cases[] = {
  { "dilated-conv", { 1, 7, 3 }, dilated_conv },
  { "strided-conv", { 1, 10, 3 }, strided_conv },
  { "square-conv", { 4, 5, 3 }, square_conv },
  { "valid-conv", { 4, 6, 3 }, valid_conv },
  { "batch-norm", { 2, 9, 3 }, somno_layer_batch_norm },
  { "relu", { 1, 5, 3 }, somno_layer_relu },
  { "leaky-relu", { 1, 5, 3 }, leaky_relu },
  { "sigmoid", { 1, 5, 3 }, somno_layer_sigmoid },
  { "dropout", { 1, 5, 3 }, dropout },
  { "max-pool", { 3, 5, 3 }, max_pool },
  { "average-pool", { 3, 5, 3 }, average_pool },
  { "global-average", { 2, 3, 3 }, somno_layer_global_average },
  { "residual", { 1, 5, 3 }, residual },
  { "concat", { 1, 5, 3 }, concat },
  { "squeeze-excite", { 2, 3, 3 }, squeeze_excite },
  { "flatten", { 2, 3, 3 }, somno_layer_flatten },
  { "transpose", { 2, 4, 3 }, somno_layer_transpose },
  { "join-rows", { 2, 4, 3 }, somno_layer_join_rows },
  { "lstm", { 1, 5, 3 }, lstm },
  { "last-lstm", { 2, 4, 3 }, last_lstm },
  { "gru", { 2, 4, 3 }, gru },
  { "last-gru", { 1, 5, 3 }, last_gru },
};

static void
fill_randomly (float *values, gsize n, double low, double high, GRand *rand)
{
  for (gsize i = 0; i < n; i++)
    values[i] = g_rand_double_range (rand, low, high);
}

static SomnoNetwork *
build (const Case *c, GRand *rand)
{
  SomnoNetwork *network = somno_network_new (1);
  SomnoLayer *x = somno_network_add_input (network, c->shape);

  somno_network_begin_block (network, "before");
  x = somno_layer_dense (x, c->shape.channels);
  somno_network_begin_block (network, "tested");
  x = c->add (x);
  somno_network_begin_block (network, "after");
  somno_network_add_head (network, somno_layer_dense (x, 2));

  for (guint i = 0; i < network->layers->len; i++)
    {
      const SomnoLayer *layer = network->layers->pdata[i];

      for (const SomnoParameter *p = layer->parameters; p < layer->parameters + layer->n_parameters;
           p++)
        fill_randomly (network->weights + p->offset, somno_parameter_size (p),
                       p->role == SOMNO_PARAMETER_VARIANCE ? 0.5 : -1, 1, rand);
    }

  return network;
}

static SomnoStep *
get_input (SomnoPass *pass)
{
  return somno_pass_get_step (pass, somno_network_get_input (pass->network, 0));
}

static SomnoStep *
get_head (SomnoPass *pass)
{
  return somno_pass_get_step (pass, somno_network_get_head (pass->network, 0));
}

static double
weigh_output (SomnoPass *pass, const float *dy)
{
  double sum = 0;

  somno_pass_forward_training (pass, 7);
  for (gsize i = 0; i < get_head (pass)->n_values; i++)
    sum += (double) get_head (pass)->y[i] * dy[i];

  return sum;
}

static void
assert_slopes (SomnoPass *pass, const float *dy, float *values, const float *slopes, gsize n)
{
  const float nudge = 1e-3f;

  for (gsize i = 0; i < n; i++)
    {
      float value = values[i];
      double above, below;

      values[i] = value + nudge;
      above = weigh_output (pass, dy);
      values[i] = value - nudge;
      below = weigh_output (pass, dy);
      values[i] = value;
      g_assert_cmpfloat_with_epsilon (slopes[i], (above - below) / (2 * nudge),
                                      5e-3 * (1 + fabsf (slopes[i])));
    }
}

static void
test_finite_differences (gconstpointer data)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (2);
  g_autoptr (SomnoNetwork) network = build (data, rand);
  g_autoptr (SomnoPass) pass = somno_pass_new_for_training (network, N_EXAMPLES, 0, TRUE);
  SomnoStep *input = get_input (pass), *head = get_head (pass);
  g_autofree float *dy = g_new (float, head->n_values);
  g_autofree float *gradients = NULL;

  fill_randomly (input->y, input->n_values, -2, 2, rand);
  fill_randomly (dy, head->n_values, -1, 1, rand);
  weigh_output (pass, dy);
  memcpy (head->dy, dy, head->n_values * sizeof (float));
  somno_pass_backward (pass);
  gradients = g_memdup2 (pass->gradients, network->n_weights * sizeof (float));

  assert_slopes (pass, dy, input->y, input->dy, input->n_values);
  for (guint i = 0; i < network->layers->len; i++)
    {
      const SomnoLayer *layer = network->layers->pdata[i];

      for (const SomnoParameter *p = layer->parameters; p < layer->parameters + layer->n_parameters;
           p++)
        if (!somno_parameter_is_statistic (p))
          assert_slopes (pass, dy, network->weights + p->offset, gradients + p->offset,
                         somno_parameter_size (p));
    }
}

static void
test_relevance_adds_up (gconstpointer data)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (3);
  g_autoptr (SomnoNetwork) network = build (data, rand);
  g_autoptr (SomnoPass) pass = somno_pass_new (network, 1, 0);
  guint step = get_head (pass)->n_places / 2;
  const float *scores = get_head (pass)->y + 2 * (gsize) step;

  fill_randomly (get_input (pass)->y, get_input (pass)->n_values, -2, 2, rand);
  somno_pass_forward (pass);

  for (guint rule = SOMNO_RELEVANCE_EPSILON; rule <= SOMNO_RELEVANCE_POSITIVE; rule++)
    {
      g_autoptr (SomnoRelevance) relevance =
          somno_relevance_new (pass, step, (float[]){ 1, -1 }, rule);

      g_assert_cmpfloat_with_epsilon (relevance->score, scores[0] - scores[1], 1e-6);
      g_assert_cmpfloat_with_epsilon (relevance->in_inputs + relevance->in_biases, relevance->score,
                                      1e-4);
      if (rule == SOMNO_RELEVANCE_EPSILON)
        g_assert_cmpfloat (fabs (relevance->in_inputs), >, 0);
    }
}

static const SomnoArray *
find_reference (const SomnoSafetensors *file, const char *prefix, const char *name)
{
  g_autofree char *whole = g_strconcat (prefix, name, NULL);

  return somno_safetensors_lookup (file, whole);
}

static void
assert_close (const float *values, gsize n_values, const SomnoArray *reference)
{
  const float *expected = reference->data;

  g_assert_cmpuint (n_values, ==, reference->n_values);
  for (gsize i = 0; i < n_values; i++)
    g_assert_cmpfloat_with_epsilon (values[i], expected[i], 5e-5 * (1 + fabsf (expected[i])));
}

static void
test_matches_pytorch (gconstpointer data)
{
  g_autofree char *path = somno_test_source_path ("tests/learn/torch-reference.safetensors");
  g_autofree char *prefix = g_strconcat (((const Case *) data)->name, ".", NULL);
  g_autofree char *gradient_prefix = g_strconcat (prefix, "gradient.", NULL);
  g_autoptr (SomnoSafetensors) file = somno_safetensors_load (path, NULL);
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  g_autoptr (SomnoNetwork) network = build (data, rand);
  g_autoptr (SomnoPass) pass = somno_pass_new_for_training (network, N_EXAMPLES, 0, TRUE);
  g_autoptr (SomnoPass) quick = NULL;
  SomnoStep *input = get_input (pass), *head = get_head (pass);

  g_assert_true (somno_network_load (network, file, prefix, NULL));
  memcpy (input->y, find_reference (file, prefix, "x")->data, input->n_values * sizeof (float));
  somno_pass_forward (pass);
  assert_close (head->y, head->n_values, find_reference (file, prefix, "predicted"));

  quick = somno_pass_new_to_layer (head->layer, N_EXAMPLES, 0);
  memcpy (get_input (quick)->y, input->y, input->n_values * sizeof (float));
  somno_pass_forward (quick);
  assert_close (get_head (quick)->y, head->n_values, find_reference (file, prefix, "predicted"));

  somno_pass_forward_training (pass, 0);
  assert_close (head->y, head->n_values, find_reference (file, prefix, "y"));
  memcpy (head->dy, find_reference (file, prefix, "dy")->data, head->n_values * sizeof (float));
  somno_pass_backward (pass);
  assert_close (input->dy, input->n_values, find_reference (file, prefix, "dx"));

  g_assert_true (somno_network_load (network, file, gradient_prefix, NULL));
  assert_close (pass->gradients, network->n_weights,
                &(SomnoArray){ .n_values = network->n_weights, .data = network->weights });
}

static void
test_dropout_keeps_the_mean (void)
{
  g_autoptr (SomnoNetwork) network = somno_network_new (1);
  g_autoptr (SomnoPass) pass = NULL;
  const guint length = 10000;
  guint n_dropped = 0;

  somno_network_add_head (
      network, dropout (somno_network_add_input (network, (SomnoShape){ 1, length, 1 })));
  pass = somno_pass_new_for_training (network, 1, 0, FALSE);
  somno_vector_repeat (get_input (pass)->y, (float[]){ 7 }, length, 1);
  somno_pass_forward_training (pass, 1);
  for (guint i = 0; i < length; i++)
    if (get_head (pass)->y[i] == 0)
      n_dropped++;
    else
      g_assert_cmpfloat_with_epsilon (get_head (pass)->y[i], 10, 1e-5);
  g_assert_cmpfloat_with_epsilon (n_dropped, 3000, 150);

  somno_pass_forward (pass);
  g_assert_cmpmem (get_head (pass)->y, length * sizeof (float), get_input (pass)->y,
                   length * sizeof (float));
}

/* The definition of a padded convolution with a stride of 1, and of its gradients. */
static void
convolve_plainly (const SomnoStep *step, float *y, float *dx, float *d_kernel)
{
  SomnoKernel kernel = step->layer->options.kernel;
  int height = step->shape.height, length = step->shape.length, size = kernel.length.size;
  int channels = step->x_shapes[0].channels, filters = step->shape.channels;

  for (int place = 0; place < (int) step->n_places; place++)
    for (int tap = 0; tap < (int) kernel.height.size * size; tap++)
      {
        int down = tap / size - (int) (kernel.height.size - 1) / 2;
        int along = tap % size - (size - 1) / 2;
        int row = place / length % height + down, column = place % length + along;

        if (row < 0 || row >= height || column < 0 || column >= length)
          continue;
        for (int w = tap * channels * filters; w < (tap + 1) * channels * filters; w++)
          {
            int in = (place + down * length + along) * channels + w / filters % channels;
            int out = place * filters + w % filters;

            y[out] += step->x[0][in] * step->weights[w];
            dx[in] += step->dy[out] * step->weights[w];
            d_kernel[w] += step->dy[out] * step->x[0][in];
          }
      }
}

/* Large enough for several tiles: with places in groups, without, and with packed factors. */
static void
test_large_convolutions_match_the_definition (void)
{
  const struct
  {
    SomnoShape shape;
    guint filters;
    SomnoKernel kernel;
  } sizes[] = {
    { { 1, 600, 5 }, 4, { .length = { 64 } } },
    { { 9, 23, 7 }, 20, { { 3 }, { 3 } } },
    { { 1, 70, 48 }, 33, { .length = { 64 } } },
  };
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);

  for (guint i = 0; i < G_N_ELEMENTS (sizes); i++)
    {
      g_autoptr (SomnoNetwork) network = somno_network_new (1);
      SomnoLayer *x = somno_network_add_input (network, sizes[i].shape);
      g_autoptr (SomnoPass) pass = NULL;
      g_autofree float *y = NULL, *dx = NULL, *d_kernel = NULL;
      SomnoStep *input, *head;
      gsize n_kernel;

      somno_network_add_head (network, somno_layer_conv (x, sizes[i].filters, sizes[i].kernel));
      pass = somno_pass_new_for_training (network, N_EXAMPLES, 0, TRUE);
      input = get_input (pass);
      head = get_head (pass);
      fill_randomly (input->y, input->n_values, -1, 1, rand);
      fill_randomly (head->dy, head->n_values, -1, 1, rand);
      somno_pass_forward_training (pass, 0);
      somno_pass_backward (pass);

      n_kernel = network->n_weights - sizes[i].filters;
      y = g_new0 (float, head->n_values);
      dx = g_new0 (float, input->n_values);
      d_kernel = g_new0 (float, n_kernel);
      convolve_plainly (head, y, dx, d_kernel);
      assert_close (head->y, head->n_values,
                    &(SomnoArray){ .n_values = head->n_values, .data = y });
      assert_close (input->dy, input->n_values,
                    &(SomnoArray){ .n_values = input->n_values, .data = dx });
      assert_close (pass->gradients, n_kernel,
                    &(SomnoArray){ .n_values = n_kernel, .data = d_kernel });
    }
}

/* The contributions are 2, -3 and 4 and the bias is 1, so the score is 4. */
static void
test_relevance_rules_by_hand (void)
{
  const float expected[2][4] = { { 2, -3, 4, 1 }, { 8 / 7.f, 0, 16 / 7.f, 4 / 7.f } };
  g_autoptr (SomnoNetwork) network = somno_network_new (1);
  g_autoptr (SomnoPass) pass = NULL;

  somno_network_add_head (
      network, somno_layer_dense (somno_network_add_input (network, (SomnoShape){ 1, 1, 3 }), 1));
  memcpy (network->weights, (float[]){ 2, -1, -2, 1 }, 4 * sizeof (float));
  pass = somno_pass_new (network, 1, 0);
  memcpy (get_input (pass)->y, (float[]){ 1, 3, -2 }, 3 * sizeof (float));
  somno_pass_forward (pass);

  for (guint rule = SOMNO_RELEVANCE_EPSILON; rule <= SOMNO_RELEVANCE_POSITIVE; rule++)
    {
      g_autoptr (SomnoRelevance) relevance = somno_relevance_new (pass, 0, (float[]){ 1 }, rule);

      for (guint i = 0; i < 3; i++)
        g_assert_cmpfloat_with_epsilon (relevance->inputs[0][i], expected[rule][i], 1e-3);
      g_assert_cmpfloat_with_epsilon (relevance->in_biases, expected[rule][3], 1e-3);
    }
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);

  for (const Case *c = cases; c < cases + G_N_ELEMENTS (cases); c++)
    {
      g_autofree char *slopes = g_strdup_printf ("/layers/%s/matches-finite-differences", c->name);
      g_autofree char *relevance = g_strdup_printf ("/layers/%s/relevance-adds-up", c->name);
      g_autofree char *pytorch = g_strdup_printf ("/layers/%s/matches-pytorch", c->name);

      g_test_add_data_func (slopes, c, test_finite_differences);
      if (c->add != dropout)
        g_test_add_data_func (pytorch, c, test_matches_pytorch);
      g_test_add_data_func (relevance, c, test_relevance_adds_up);
    }

  g_test_add_func ("/layers/dropout/keeps-the-mean", test_dropout_keeps_the_mean);
  g_test_add_func ("/layers/large-convolutions-match-the-definition",
                   test_large_convolutions_match_the_definition);
  g_test_add_func ("/layers/relevance-rules-by-hand", test_relevance_rules_by_hand);

  return g_test_run ();
}
