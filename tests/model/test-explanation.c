#include "core/model/context/somno-context.h"
#include "core/signal/somno-stats.h"
#include "tests/support/somno-test-staging.h"
#include "tests/support/somno-test.h"

#define WINDOW (2 * SOMNO_CONTEXT_REACH + 1)
#define N_WINDOW_INPUTS (WINDOW * SOMNO_N_CONTEXT_INPUTS)
#define N_MASKED 30

static SomnoExplainer *
explainer_new (SomnoRecording *recording)
{
  g_autoptr (SomnoModel) model = somno_test_load_stager ();
  g_autoptr (SomnoNight) night = somno_night_new (recording, SOMNO_TASK_STAGES, NULL);
  g_autoptr (GError) error = NULL;
  SomnoExplainer *explainer = somno_explainer_new (model, night, &error);

  g_assert_no_error (error);
  return explainer;
}

static SomnoExplanation *
explain (SomnoExplainer *explainer, guint epoch, int stage)
{
  g_autoptr (GError) error = NULL;
  SomnoExplanation *explanation =
      somno_explainer_explain (explainer, epoch, stage, SOMNO_RELEVANCE_EPSILON, &error);

  g_assert_no_error (error);
  return explanation;
}

static double
sum_of (const float *values, gsize n_values)
{
  return somno_mean (values, n_values) * n_values;
}

static void
assert_adds_up (const SomnoExplanation *explanation)
{
  double own = explanation->neighbours[explanation->step - explanation->first_neighbour];
  double in_epochs = sum_of (explanation->neighbours, explanation->n_neighbours);
  double in_bands = 0;
  double in_factors = 0;

  for (guint band = 0; band < SOMNO_N_BANDS; band++)
    in_bands += explanation->bands[band];
  for (guint i = 0; i < explanation->factors->len; i++)
    in_factors += g_array_index (explanation->factors, SomnoFactor, i).relevance;

  g_assert_cmpfloat_with_epsilon (explanation->relevance_total / explanation->score, 1, 0.01);
  g_assert_cmpfloat_with_epsilon (in_epochs + explanation->relevance_bias, explanation->score,
                                  1e-3);
  g_assert_cmpfloat_with_epsilon (in_bands, own, 1e-3);
  g_assert_cmpfloat_with_epsilon (in_factors, own, 1e-3);
  g_assert_cmpfloat_with_epsilon (sum_of (explanation->trace, explanation->n_trace), own, 1e-3);
}

static void
test_relevance_adds_up_to_the_score (void)
{
  g_autofree char *path = somno_test_write_demo ("demo.edf", 1, 81);
  g_autoptr (SomnoRecording) recording = somno_test_open_recording (path);
  g_autoptr (SomnoExplainer) explainer = explainer_new (recording);

  for (guint epoch = 0; epoch < 81; epoch += 20)
    {
      g_autoptr (SomnoExplanation) why = explain (explainer, epoch, SOMNO_PROPOSED_CLASS);
      g_autoptr (SomnoExplanation) why_not = explain (explainer, epoch, (why->klass + 2) % 5);
      g_autoptr (SomnoExplanation) positive = somno_explainer_explain (
          explainer, epoch, SOMNO_PROPOSED_CLASS, SOMNO_RELEVANCE_POSITIVE, NULL);

      assert_adds_up (why);
      assert_adds_up (why_not);
      assert_adds_up (positive);
      g_assert_cmpfloat (why->score, >, 0);
      g_assert_cmpfloat (why_not->score, <, 0);
      g_assert_true (g_str_has_prefix (why_not->sentence, "Against "));
    }
}

static double
score_masked (SomnoPass *pass, const SomnoNetwork *network, const float *inputs,
              const gsize *masked, guint n_masked, const float *class_weights)
{
  float *copy = memcpy (somno_pass_get_input (pass, 0), inputs, N_WINDOW_INPUTS * sizeof (float));
  const float *scores;
  double score = 0;

  for (guint i = 0; i < n_masked; i++)
    copy[masked[i]] = 0;
  somno_pass_forward (pass);

  scores = somno_pass_get_output (pass, somno_network_get_head (network, 0));
  for (guint i = 0; i < SOMNO_N_STAGES; i++)
    score += class_weights[i] * scores[SOMNO_CONTEXT_REACH * SOMNO_N_STAGES + i];

  return score;
}

/* Adds how far the score of @stage falls without its most relevant inputs, and without as many
 * inputs at random from the same epochs. */
static void
add_falls (const SomnoNetwork *network, const float *inputs, SomnoStage stage, double falls[2])
{
  g_autoptr (SomnoPass) pass = somno_pass_new (network, 1, WINDOW);
  g_autoptr (SomnoRelevance) relevance = NULL;
  float weights[SOMNO_N_STAGES] = { -0.25f, -0.25f, -0.25f, -0.25f, -0.25f };
  gsize masked[2][N_MASKED];
  double whole;

  weights[stage] = 1;
  whole = score_masked (pass, network, inputs, NULL, 0, weights);
  relevance = somno_relevance_new (pass, SOMNO_CONTEXT_REACH, weights, SOMNO_RELEVANCE_EPSILON);
  for (guint i = 0; i < N_WINDOW_INPUTS; i++)
    if (i % SOMNO_N_CONTEXT_INPUTS >= SOMNO_N_PREDICTOR_INPUTS)
      relevance->inputs[0][i] = -INFINITY;

  for (guint i = 0; i < N_MASKED; i++)
    {
      masked[0][i] = somno_argmax (relevance->inputs[0], N_WINDOW_INPUTS);
      masked[1][i] = masked[0][i] - masked[0][i] % SOMNO_N_CONTEXT_INPUTS
                     + g_test_rand_int_range (0, SOMNO_N_PREDICTOR_INPUTS);
      relevance->inputs[0][masked[0][i]] = -INFINITY;
    }

  for (guint i = 0; i < 2; i++)
    falls[i] += whole - score_masked (pass, network, inputs, masked[i], N_MASKED, weights);
}

static void
test_masking_relevant_inputs_costs_more_than_random_ones (void)
{
  g_autofree char *path = somno_test_data_path (SOMNO_TEST_REAL_NIGHT);
  g_autoptr (SomnoModel) model = somno_test_load_stager ();
  g_autoptr (SomnoContext) context =
      somno_context_load (&somno_model_get_info (model)->shape, somno_model_get_file (model), NULL);
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (SomnoScoring) proposed = NULL;
  g_autoptr (SomnoNight) night = NULL;
  g_autofree SomnoContextLead *lead = NULL;
  g_autoptr (SomnoContextView) view = NULL;
  double falls[2] = { 0 };
  guint n_tried = 0;

  if (path == NULL)
    return;

  recording = somno_test_open_recording (path);
  proposed = somno_test_stage (recording, NULL);
  night = somno_night_new (recording, SOMNO_TASK_STAGES, NULL);
  lead = somno_context_measure_best_lead (night, NULL, NULL);
  view = somno_context_view_new (context, lead);
  for (gsize epoch = 0; epoch < night->n_steps; epoch += 14, n_tried++)
    add_falls (context->members[0], view->inputs + epoch * SOMNO_N_CONTEXT_INPUTS,
               somno_scoring_get_stage (proposed, epoch), falls);

  g_test_message ("The score falls by %.2f, and at random by %.2f", falls[0] / n_tried,
                  falls[1] / n_tried);
  g_assert_cmpfloat (falls[0] / n_tried, >, 1);
  g_assert_cmpfloat (falls[0], >, 3 * falls[1]);
}

static void
test_delta_speaks_for_n3 (void)
{
  g_autofree char *path = somno_test_data_path (SOMNO_TEST_REAL_NIGHT);
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (SomnoScoring) expert = NULL;
  g_autoptr (SomnoExplainer) explainer = NULL;
  float bands[SOMNO_N_BANDS] = { 0 };

  if (path == NULL)
    return;

  recording = somno_test_open_recording (path);
  expert = somno_test_read_beside (recording);
  explainer = explainer_new (recording);
  for (guint epoch = 0; epoch < expert->epochs->len; epoch += 5)
    if (somno_scoring_get_stage (expert, epoch) == SOMNO_STAGE_N3)
      {
        g_autoptr (SomnoExplanation) why = explain (explainer, epoch, SOMNO_STAGE_N3);

        for (guint band = 0; band < SOMNO_N_BANDS; band++)
          bands[band] += why->bands[band];
      }

  g_assert_cmpfloat (bands[SOMNO_BAND_DELTA], >, 0);
  g_assert_cmpuint (somno_argmax (bands, SOMNO_N_BANDS), ==, SOMNO_BAND_DELTA);
}

static void
test_planted_spindle_lights_up (void)
{
  g_autofree char *path = somno_test_write_demo ("demo.edf", 1, 60);
  g_autoptr (SomnoRecording) demo = somno_test_open_recording (path);
  g_autoptr (SomnoScoring) truth = somno_test_read_beside (demo);
  g_auto (SomnoTestSignal) eeg = somno_test_copy_eeg (demo, "C4-M1", 200, 0, 60);
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (SomnoExplainer) explainer = NULL;
  g_autoptr (SomnoExplanation) why = NULL;
  guint epoch = 0;
  gsize cell;

  while (somno_scoring_get_stage (truth, epoch) != SOMNO_STAGE_R)
    epoch++;
  somno_test_signal_add_sine (&eeg, epoch * 30 + 17, epoch * 30 + 18, 13.5, 50);
  recording = somno_test_signals_record (&eeg, 1);
  explainer = explainer_new (recording);
  why = explain (explainer, epoch, SOMNO_STAGE_N2);

  cell = somno_argmax (why->map.values, why->map.n_frames * why->map.n_bins);
  g_assert_cmpuint (cell / why->map.n_bins, ==, 17);
  g_assert_cmpfloat_with_epsilon (cell % why->map.n_bins * why->map.bin_hz, 13.5, 0.6);
  g_assert_cmpuint (somno_argmax (why->trace, why->n_trace) * 30 / why->n_trace, ==, 17);
}

static void
test_sentence_says_high_or_low (void)
{
  g_autoptr (SomnoExplanation) why = somno_explanation_new (7, (SomnoSpan){ 0, SOMNO_EPOCH });

  somno_explanation_add_factor (why, "beta", "beta power", 1, -0.5);
  somno_explanation_add_factor (why, "alpha", "alpha power", -0.7, 1);
  somno_explanation_add_factor (why, "delta", "delta power", 2, 1.5);
  why->first_neighbour = 6;
  why->n_neighbours = 3;
  why->neighbours = g_memdup2 ((float[]){ -1, 1, 2 }, 3 * sizeof (float));
  somno_explanation_finish (why, "N3");

  g_assert_cmpstr (why->sentence, ==,
                   "For N3: high delta power and low beta power. Against it: high alpha power.");
  g_assert_cmpfloat (why->neighbour_share, ==, 0.75);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);

  g_test_add_func ("/explanation/relevance-adds-up-to-the-score",
                   test_relevance_adds_up_to_the_score);
  g_test_add_func ("/explanation/masking-relevant-inputs-costs-more-than-random-ones",
                   test_masking_relevant_inputs_costs_more_than_random_ones);
  g_test_add_func ("/explanation/delta-speaks-for-n3", test_delta_speaks_for_n3);
  g_test_add_func ("/explanation/planted-spindle-lights-up", test_planted_spindle_lights_up);
  g_test_add_func ("/explanation/sentence-says-high-or-low", test_sentence_says_high_or_low);

  return g_test_run ();
}
