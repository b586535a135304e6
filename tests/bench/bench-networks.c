/* Two of the published networks at their full width, on two threads, beside PyTorch. */

#include <stdio.h>

#include "core/base/somno-parallel.h"
#include "core/learn/somno-noise.h"
#include "core/model/networks/somno-network-model.h"
#include "tests/support/somno-bench.h"

#define N_THREADS 2
#define BATCH_SIZE 16
#define N_PREDICTIONS 3
#define N_TRAINING_STEPS 3

typedef struct
{
  SomnoNetworkModel *model;
  float *input;
  gsize input_size;
  SomnoPass *passes[N_THREADS];
  gint64 step_ends[N_TRAINING_STEPS];
} Bench;

static void
predict_share (guint worker, gpointer data)
{
  Bench *bench = data;

  for (guint i = 0; i < BATCH_SIZE / N_THREADS; i++)
    {
      memcpy (somno_pass_get_input (bench->passes[worker], 0), bench->input,
              bench->input_size * sizeof (float));
      somno_pass_forward (bench->passes[worker]);
    }
}

static void
predict_batch (gpointer data)
{
  somno_parallel_run (N_THREADS, predict_share, data);
}

static gboolean
fill (gsize index, const SomnoExample *example, GRand *rand, gpointer data, GError **error)
{
  Bench *bench = data;

  memcpy (example->inputs[0], bench->input, bench->input_size * sizeof (float));
  example->labels[0][0] = index % SOMNO_N_STAGES;
  return TRUE;
}

static void
end_step (const SomnoRound *round, gpointer data)
{
  ((Bench *) data)->step_ends[round->round - 1] = g_get_monotonic_time ();
}

/* The quickest step after the first, which also pays for its memory. */
static double
time_training_s (Bench *bench)
{
  SomnoTraining training = {
    N_TRAINING_STEPS,       BATCH_SIZE,        1e-3, .l2 = 2e-3, .n_threads = N_THREADS,
    .round_func = end_step, .user_data = bench
  };
  SomnoExamples examples = { BATCH_SIZE, 0, fill, bench };
  gint64 quickest = G_MAXINT64;

  g_assert_true (
      somno_network_train (bench->model->network, &training, &examples, NULL, NULL, NULL));
  for (guint i = 1; i < N_TRAINING_STEPS; i++)
    quickest = MIN (quickest, bench->step_ends[i] - bench->step_ends[i - 1]);

  return (double) quickest / G_USEC_PER_SEC;
}

static void
print_row (const char *name, const char *what, double value, const char *unit, const char *target)
{
  g_autofree char *title = g_strdup_printf ("%s: %s", name, what);

  somno_bench_row (title, value, unit, target);
}

static void
compare_with_peer (const char *name, gsize n_parameters, double predict_s, double train_s)
{
  g_autofree char *out = somno_bench_run_peer (
      (const char *[]){ "torch_networks.py", name, G_STRINGIFY (BATCH_SIZE), NULL });
  double peer_predict_s, peer_train_s;
  gsize peer_parameters;

  if (out == NULL)
    return;

  g_assert_cmpint (sscanf (out, "%zu %lf %lf", &peer_parameters, &peer_predict_s, &peer_train_s),
                   ==, 3);
  g_assert_cmpuint (peer_parameters, ==, n_parameters);
  print_row (name, "inference, time over PyTorch's", predict_s / peer_predict_s, "×", "≤ 1");
  print_row (name, "training step, time over PyTorch's", train_s / peer_train_s, "×", "≤ 1.5");
}

static void
measure (const char *name)
{
  const SomnoMethod *method = somno_method_find (name, NULL);
  g_autoptr (SomnoSettings) settings = somno_settings_new (method->settings);
  g_autoptr (SomnoNetworkModel) model =
      somno_network_model_new (&(SomnoModelShape){ method, settings, SOMNO_N_STAGES }, "eeg", NULL);
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  gsize input_size = somno_shape_size (somno_encoding_get_shape (&model->encoding));
  g_autofree float *input = g_new0 (float, input_size);
  Bench bench = { model, input, input_size };
  double predict_s, train_s;

  somno_network_model_build (model, 0, 1);
  somno_noise_add (input, input_size, 1, 1, rand);
  for (guint i = 0; i < N_THREADS; i++)
    bench.passes[i] = somno_pass_new_to_layer (somno_network_get_head (model->network, 0), 1, 0);
  predict_s = somno_bench_time_s (predict_batch, &bench, N_PREDICTIONS);
  for (guint i = 0; i < N_THREADS; i++)
    somno_pass_free (bench.passes[i]);
  train_s = time_training_s (&bench);

  print_row (name, "inference, per epoch", 1000 * predict_s / BATCH_SIZE, "ms", NULL);
  print_row (name, "training step of " G_STRINGIFY (BATCH_SIZE) " epochs", 1000 * train_s, "ms",
             NULL);
  compare_with_peer (name, somno_network_count_parameters (model->network), predict_s, train_s);
}

int
main (void)
{
  measure ("mssenet");
  measure ("scnet");
  return 0;
}
