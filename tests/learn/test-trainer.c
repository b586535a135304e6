#include "core/learn/somno-layers.h"
#include "core/learn/somno-pass-private.h"
#include "core/learn/somno-trainer.h"
#include "tests/support/somno-test.h"

#define LENGTH 24
#define LAG 4

/* The label says whether the input four steps earlier was positive, so only context can tell. */
static gboolean
fill_lagged (gsize index, const SomnoExample *example, GRand *chance, gpointer inverted,
             GError **error)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (index + (chance == NULL ? 1000 : 0));

  for (guint i = 0; i < LENGTH; i++)
    example->inputs[0][i] = g_rand_boolean (rand) ? 1 : -1;
  for (guint i = LAG; i < LENGTH; i++)
    example->labels[0][i] = (example->inputs[0][i - LAG] > 0) != (inverted != NULL);

  return TRUE;
}

static const SomnoExamples lagged = { 64, LENGTH, fill_lagged };
static const SomnoExamples unseen = { 13, LENGTH, fill_lagged };
static const SomnoExamples contrary = { 13, LENGTH, fill_lagged, "inverted" };

static SomnoNetwork *
build (guint32 seed, guint n_classes)
{
  SomnoNetwork *network = somno_network_new (seed);
  SomnoLayer *x = somno_network_add_input (network, (SomnoShape){ 1, SOMNO_ANY_LENGTH, 1 }), *y;

  somno_network_begin_block (network, "body");
  x = somno_layer_dense (x, 8);
  y = somno_layer_conv1d (somno_layer_relu (somno_layer_batch_norm (x)), 8, 3, 1, LAG);
  x = somno_layer_add (x, somno_layer_dropout (y, 0.1f));
  somno_network_begin_block (network, "head");
  somno_network_add_head (network, somno_layer_dense (x, n_classes));
  return network;
}

static void
note_round (const SomnoRound *round, gpointer curve)
{
  g_array_append_vals (curve, round, 1);
}

static GArray *
train (SomnoNetwork *network, SomnoTraining training, const SomnoExamples *examples,
       const SomnoExamples *validation)
{
  GArray *curve = g_array_new (FALSE, FALSE, sizeof (SomnoRound));
  g_autoptr (GError) error = NULL;

  training.batch_size = 16;
  training.learning_rate = 0.02;
  training.round_func = note_round;
  training.user_data = curve;
  somno_network_train (network, &training, examples, validation, NULL, &error);
  g_assert_no_error (error);
  return curve;
}

static SomnoRound
last_round (GArray *curve)
{
  return g_array_index (curve, SomnoRound, curve->len - 1);
}

static gboolean
have_same_weights (const SomnoNetwork *a, const SomnoNetwork *b)
{
  return memcmp (a->weights, b->weights, a->n_weights * sizeof (float)) == 0;
}

static void
test_learns_from_context (void)
{
  g_autoptr (SomnoNetwork) network = build (1, 2);
  SomnoTraining training = { 15, .schedule = SOMNO_SCHEDULE_COSINE, .averaging = 0.9,
                             .n_threads = 2, .max_norm = 1 };
  g_autoptr (GArray) curve = train (network, training, &lagged, &unseen);
  const float input[] = { 1, -1, -1, 1, 1, 1, 1 };
  g_autofree float *p = somno_network_predict (network, (const float *[]){ input }, 7);

  g_assert_cmpfloat (last_round (curve).validation_accuracy, ==, 1);
  g_assert_cmpfloat (last_round (curve).learning_rate, <, 1e-4);
  somno_softmax (p, 7, 2);
  g_assert_cmpfloat (p[2 * 4 + 1], >, 0.9);
  g_assert_cmpfloat (p[2 * 5 + 1], <, 0.1);
}

static void
test_seed_reproduces (void)
{
  g_autoptr (SomnoNetwork) a = build (1, 2);
  g_autoptr (SomnoNetwork) b = build (1, 2);
  g_autoptr (SomnoNetwork) c = build (1, 2);

  g_array_unref (train (a, (SomnoTraining){ 2, .seed = 5, .n_threads = 2 }, &lagged, NULL));
  g_array_unref (train (b, (SomnoTraining){ 2, .seed = 5, .n_threads = 2 }, &lagged, NULL));
  g_array_unref (train (c, (SomnoTraining){ 2, .seed = 6, .n_threads = 2 }, &lagged, NULL));
  g_assert_true (have_same_weights (a, b));
  g_assert_false (have_same_weights (a, c));
}

static void
test_checkpoint_resumes_exactly (void)
{
  g_autofree char *path = somno_test_scratch_path ("checkpoint");
  g_autoptr (SomnoNetwork) straight = build (1, 2);
  g_autoptr (SomnoNetwork) stopped = build (1, 2);
  g_autoptr (SomnoNetwork) resumed = build (1, 2);
  g_autoptr (SomnoNetwork) other = build (2, 2);
  g_autoptr (GArray) curve = NULL;
  g_autoptr (GError) error = NULL;
  SomnoTraining training = { 4, 16, 0.02, .averaging = 0.8 };

  g_array_unref (train (straight, training, &lagged, &unseen));
  training.checkpoint_path = path;
  training.n_rounds = 2;
  g_array_unref (train (stopped, training, &lagged, &unseen));
  training.n_rounds = 4;
  curve = train (resumed, training, &lagged, &unseen);
  g_assert_cmpuint (curve->len, ==, 4);
  g_assert_true (have_same_weights (straight, resumed));

  somno_network_train (other, &training, &lagged, &unseen, NULL, &error);
  g_assert_error (error, SOMNO_TRAINER_ERROR, SOMNO_TRAINER_ERROR_OTHER_RUN);
}

/* Against inverted labels every round is worse than the first. */
static void
test_plateau_slows_then_stops (void)
{
  g_autoptr (SomnoNetwork) network = build (1, 2);
  g_autoptr (SomnoNetwork) first = build (1, 2);
  SomnoTraining training = { 30, .schedule = SOMNO_SCHEDULE_PLATEAU, .plateau_rounds = 2,
                             .plateau_factor = 0.5, .patience = 5 };
  g_autoptr (GArray) curve = train (network, training, &lagged, &contrary);

  g_assert_cmpuint (curve->len, ==, 6);
  g_assert_cmpfloat (g_array_index (curve, SomnoRound, 2).learning_rate, ==, 0.02);
  g_assert_cmpfloat (g_array_index (curve, SomnoRound, 3).learning_rate, ==, 0.01);
  g_assert_cmpfloat (last_round (curve).learning_rate, ==, 0.005);

  g_array_unref (train (first, (SomnoTraining){ 1 }, &lagged, NULL));
  g_assert_true (have_same_weights (network, first));
}

static gboolean
fill_blank (gsize index, const SomnoExample *example, GRand *rand, gpointer data, GError **error)
{
  example->labels[0][0] = index % 4 == 0;
  return TRUE;
}

/* With nothing to go by, the best guess is the weighted share: 1 · 12 against 3 · 1. */
static void
test_weights_shift_the_prior (void)
{
  g_autoptr (SomnoNetwork) network = somno_network_new (1);
  SomnoLayer *x = somno_network_add_input (network, (SomnoShape){ 1, 1, 1 });
  SomnoTraining training = { 300, .class_weights = { (float[]){ 1, 12 } } };
  g_autofree float *p = NULL;

  somno_network_add_head (network, somno_layer_dense (x, 2));
  g_array_unref (train (network, training, &(SomnoExamples){ 16, 0, fill_blank }, NULL));
  p = somno_network_predict (network, (const float *[]){ (float[]){ 0 } }, 0);
  somno_softmax (p, 1, 2);
  g_assert_cmpfloat_with_epsilon (p[1], 0.8, 0.005);
}

static void
test_frozen_block_stays (void)
{
  g_autoptr (SomnoNetwork) network = build (1, 2);
  g_autoptr (SomnoNetwork) before = build (1, 2);
  gsize n_body = somno_network_get_head (network, 0)->parameters[0].offset;

  somno_network_set_frozen (network, "bo", TRUE);
  g_array_unref (train (network, (SomnoTraining){ 1, .l2 = 0.1 }, &lagged, NULL));
  g_assert_cmpmem (network->weights, n_body * sizeof (float), before->weights,
                   n_body * sizeof (float));
  g_assert_false (have_same_weights (network, before));
}

static void
test_weights_load_whole_or_matching (void)
{
  g_autoptr (SomnoNetwork) saved = build (1, 2);
  g_autoptr (SomnoNetwork) same = build (2, 2);
  g_autoptr (SomnoNetwork) wider = build (2, 3);
  g_autoptr (SomnoSafetensors) file = somno_safetensors_new ();
  g_autoptr (GError) error = NULL;

  somno_network_save (saved, file, "first.");
  g_assert_true (somno_network_load (same, file, "first.", NULL));
  g_assert_true (have_same_weights (saved, same));
  g_assert_false (somno_network_load (wider, file, "first.", &error));
  g_assert_error (error, SOMNO_SAFETENSORS_ERROR, SOMNO_SAFETENSORS_ERROR_MISMATCH);

  /* The body has 16 + 16 + 200 weights, and the new head 27. */
  g_assert_cmpfloat (somno_network_load_matching (wider, file, "first."), ==, 232.0 / 259);

  saved->weights[3] = NAN;
  somno_network_save (saved, file, "first.");
  g_assert_false (somno_network_load (same, file, "first.", NULL));
}

static void
test_failures_are_errors (void)
{
  g_autoptr (SomnoNetwork) network = build (1, 2);
  g_autoptr (SomnoNetwork) huge = somno_network_new (1);
  g_autoptr (GCancellable) cancellable = g_cancellable_new ();
  g_autoptr (GError) error = NULL;
  SomnoTraining training = { 3, 16, 1e30 };

  somno_network_train (network, &training, &(SomnoExamples){ 0 }, NULL, NULL, &error);
  g_assert_error (error, SOMNO_TRAINER_ERROR, SOMNO_TRAINER_ERROR_NO_EXAMPLES);
  g_clear_error (&error);

  somno_network_add_head (
      huge,
      somno_layer_dense (somno_network_add_input (huge, (SomnoShape){ 1 << 20, 1 << 20, 1 }), 2));
  somno_network_train (huge, &training, &lagged, NULL, NULL, &error);
  g_assert_error (error, SOMNO_TRAINER_ERROR, SOMNO_TRAINER_ERROR_TOO_LARGE);
  g_clear_error (&error);

  g_cancellable_cancel (cancellable);
  somno_network_train (network, &training, &lagged, NULL, &(SomnoProgress){ cancellable }, &error);
  g_assert_error (error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
  g_clear_error (&error);

  somno_network_train (network, &training, &lagged, NULL, NULL, &error);
  g_assert_error (error, SOMNO_TRAINER_ERROR, SOMNO_TRAINER_ERROR_DIVERGED);
}

static gboolean
fill_stored (gsize index, const SomnoExample *example, GRand *rand, gpointer rows, GError **error)
{
  memcpy (example->inputs[0], (const float *) rows + 4 * index, 4 * sizeof (float));
  example->labels[0][0] = (int) index % 4 - 1;
  return TRUE;
}

static void
assert_steps_match_pytorch (const char *prefix, SomnoTraining training)
{
  g_autofree char *path = somno_test_source_path ("tests/learn/torch-reference.safetensors");
  g_autofree char *x_name = g_strconcat (prefix, "x", NULL);
  g_autofree char *trained_prefix = g_strconcat (prefix, "trained.", NULL);
  g_autoptr (SomnoSafetensors) file = somno_safetensors_load (path, NULL);
  g_autoptr (SomnoNetwork) network = somno_network_new (1);
  SomnoExamples examples = { 8, 0, fill_stored,
                             (gpointer) somno_safetensors_lookup (file, x_name)->data };
  float ours[15];

  somno_network_add_head (
      network, somno_layer_dense (somno_network_add_input (network, (SomnoShape){ 1, 1, 4 }), 3));
  g_assert_true (somno_network_load (network, file, prefix, NULL));
  g_assert_true (somno_network_train (network, &training, &examples, NULL, NULL, NULL));
  memcpy (ours, network->weights, sizeof ours);

  g_assert_true (somno_network_load (network, file, trained_prefix, NULL));
  for (guint i = 0; i < G_N_ELEMENTS (ours); i++)
    g_assert_cmpfloat_with_epsilon (ours[i], network->weights[i], 1e-4);
}

static void
test_adam_matches_pytorch (void)
{
  assert_steps_match_pytorch ("adam.",
                              (SomnoTraining){ 5, 8, 0.1, .l2 = 0.3, .max_norm = 0.5,
                                               .class_weights = { (float[]){ 1, 2, 5 } } });
  assert_steps_match_pytorch ("adamw.",
                              (SomnoTraining){ 5, 8, 0.1, .weight_decay = 0.3, .max_norm = 0.5 });
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);

  g_test_add_func ("/trainer/learns-from-context", test_learns_from_context);
  g_test_add_func ("/trainer/adam-matches-pytorch", test_adam_matches_pytorch);
  g_test_add_func ("/trainer/seed-reproduces", test_seed_reproduces);
  g_test_add_func ("/trainer/checkpoint-resumes-exactly", test_checkpoint_resumes_exactly);
  g_test_add_func ("/trainer/plateau-slows-then-stops", test_plateau_slows_then_stops);
  g_test_add_func ("/trainer/weights-shift-the-prior", test_weights_shift_the_prior);
  g_test_add_func ("/trainer/frozen-block-stays", test_frozen_block_stays);
  g_test_add_func ("/trainer/weights-load-whole-or-matching", test_weights_load_whole_or_matching);
  g_test_add_func ("/trainer/failures-are-errors", test_failures_are_errors);

  return g_test_run ();
}
