#include "core/learn/somno-occlusion.h"
#include "core/signal/somno-stats.h"
#include "tests/support/somno-test-staging.h"
#include "tests/support/somno-test.h"

#define RATE_HZ 100
#define PER_EPOCH ((gsize) SOMNO_EPOCH_S * RATE_HZ)

/* A twentieth of the heatmap's cells up to 30 Hz. */
#define N_REMOVED 90
#define N_BINS_SHOWN 60

static SomnoExplainer *
explainer_for (SomnoModel *model, SomnoRecording *recording)
{
  g_autoptr (SomnoNight) night = somno_night_new (recording, SOMNO_TASK_STAGES, NULL);
  g_autoptr (GError) error = NULL;
  SomnoExplainer *explainer = somno_explainer_new (model, night, &error);

  g_assert_no_error (error);
  return explainer;
}

static SomnoExplainer *
explainer_new (SomnoRecording *recording)
{
  g_autoptr (SomnoModel) model = somno_test_load_stager ();

  return explainer_for (model, recording);
}

static SomnoExplainer *
explainer_of_signal (const SomnoTestSignal *eeg)
{
  g_autoptr (SomnoRecording) recording = somno_test_signals_record (eeg, 1);

  return explainer_new (recording);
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
}

static void
test_relevance_adds_up_to_the_score (gconstpointer file)
{
  g_autofree char *model_path = file != NULL ? somno_test_source_path (file) : NULL;
  g_autoptr (SomnoModel) model = somno_model_open (model_path, NULL);
  g_autofree char *path = somno_test_write_demo ("demo.edf", 1, 81);
  g_autoptr (SomnoRecording) recording = somno_test_open_recording (path);
  g_autoptr (SomnoExplainer) explainer = explainer_for (model, recording);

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
      g_assert_cmpuint (why_not->rival, ==, why->klass);
      if (file == NULL)
        {
          const float *row = somno_explainer_get_prediction (explainer)->probability + 5 * epoch;

          g_assert_cmpfloat_with_epsilon (why->own_evidence + why->context_evidence,
                                          log (row[why->klass] / row[why->rival]), 1e-3);
        }
    }
}

/* In half an hour the night's level plays no part, so the two parts have nothing in common. */
static void
test_own_evidence_and_context_are_apart (void)
{
  g_autofree char *path = somno_test_write_demo ("demo.edf", 1, 60);
  g_autoptr (SomnoRecording) demo = somno_test_open_recording (path);
  g_auto (SomnoTestSignal) eeg = somno_test_copy_eeg (demo, "C4-M1", RATE_HZ, 0, 60);
  double own[3], context[3];

  for (guint i = 0; i < 3; i++)
    {
      g_autoptr (SomnoExplainer) explainer = explainer_of_signal (&eeg);
      g_autoptr (SomnoExplanation) n2 = explain (explainer, 30, SOMNO_STAGE_N2);
      g_autoptr (SomnoExplanation) w = explain (explainer, 30, SOMNO_STAGE_W);
      gboolean n2_wins = n2->proposed == SOMNO_STAGE_N2, w_wins = n2->proposed == SOMNO_STAGE_W;

      /* Each is set against the proposal, so the difference is N2 against W. */
      own[i] = (n2_wins ? 0 : n2->own_evidence) - (w_wins ? 0 : w->own_evidence);
      context[i] = (n2_wins ? 0 : n2->context_evidence) - (w_wins ? 0 : w->context_evidence);
      somno_test_signal_add_sine (&eeg, (30 + i) * 30 + 3, (30 + i) * 30 + 27, 10, 40);
    }

  g_assert_cmpfloat (own[1], <, own[0] - 1);
  g_assert_cmpfloat_with_epsilon (context[1], context[0], 0.02);
  g_assert_cmpfloat_with_epsilon (own[2], own[1], 0.02);
  g_assert_cmpfloat (context[2], <, context[1] - 0.1);
}

/* Takes most of what lies in @cell, a second by half a hertz, out of an epoch. */
static void
remove_cell (float *epoch, guint cell)
{
  int centre = cell / N_BINS_SHOWN * RATE_HZ + RATE_HZ / 2;
  int first = MAX (centre - RATE_HZ, 0), end = MIN (centre + RATE_HZ, (int) PER_EPOCH);
  double step = 2 * G_PI * 0.5 * MAX (cell % N_BINS_SHOWN, 1) / RATE_HZ;

  for (guint phase = 0; phase < 2; phase++)
    {
      float wave[2 * RATE_HZ];
      double product = 0, energy = 0;

      for (int i = first; i < end; i++)
        {
          wave[i - first] =
              cos (G_PI * (i - centre) / (2 * RATE_HZ)) * sin (step * i + phase * G_PI / 2);
          product += wave[i - first] * epoch[i];
          energy += wave[i - first] * wave[i - first];
        }
      for (int i = first; i < end; i++)
        epoch[i] -= 0.8 * product / energy * wave[i - first];
    }
}

static double
find_margin (SomnoExplainer *explainer, const SomnoExplanation *why)
{
  const float *row = somno_explainer_get_prediction (explainer)->probability + 5 * why->step;

  return log ((double) row[why->klass] / row[why->rival]);
}

/* From every twelfth epoch go the cells that the heatmap marks most; in a second copy as many at
 * random; and in a third the same frequencies at random moments. */
static void
test_removing_what_is_marked_lowers_the_margin_most (void)
{
  g_autofree char *path = somno_test_data_path (SOMNO_TEST_REAL_NIGHT);
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  g_autoptr (GPtrArray) whys =
      g_ptr_array_new_with_free_func ((GDestroyNotify) somno_explanation_free);
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (SomnoExplainer) explainer = NULL;
  SomnoTestSignal copies[3];
  double falls[3] = { 0 };

  if (path == NULL)
    return;

  recording = somno_test_open_recording (path);
  for (guint i = 0; i < 3; i++)
    copies[i] = somno_test_copy_eeg (recording, "EEG", RATE_HZ, 0, 820);
  explainer = explainer_of_signal (&copies[0]);
  for (guint epoch = 6; epoch < 820; epoch += 12)
    {
      SomnoExplanation *why = explain (explainer, epoch, SOMNO_PROPOSED_CLASS);
      float cells[SOMNO_EPOCH_S * N_BINS_SHOWN];

      for (guint i = 0; i < G_N_ELEMENTS (cells); i++)
        cells[i] = why->map.values[i / N_BINS_SHOWN * why->map.n_bins + i % N_BINS_SHOWN];
      for (guint i = 0; i < N_REMOVED; i++)
        {
          guint cell = somno_argmax (cells, G_N_ELEMENTS (cells));
          guint moment = g_rand_int_range (rand, 0, SOMNO_EPOCH_S) * N_BINS_SHOWN;

          remove_cell (copies[0].values + epoch * PER_EPOCH, cell);
          remove_cell (copies[1].values + epoch * PER_EPOCH,
                       moment + g_rand_int_range (rand, 0, N_BINS_SHOWN));
          remove_cell (copies[2].values + epoch * PER_EPOCH, moment + cell % N_BINS_SHOWN);
          cells[cell] = -INFINITY;
        }
      g_ptr_array_add (whys, why);
    }

  for (guint i = 0; i < 3; i++)
    {
      g_autoptr (SomnoExplainer) after = explainer_of_signal (&copies[i]);

      for (guint j = 0; j < whys->len; j++)
        falls[i] += (find_margin (explainer, whys->pdata[j]) - find_margin (after, whys->pdata[j]))
                    / whys->len;
      somno_test_signal_clear (&copies[i]);
    }

  g_test_message ("The margin falls by %.2f, at random by %.2f, and at random moments by %.2f",
                  falls[0], falls[1], falls[2]);
  g_assert_cmpfloat (falls[0], >, 0.2);
  g_assert_cmpfloat (falls[0], >, 3 * falls[1]);
  g_assert_cmpfloat (falls[0], >, falls[2]);
}

static void
test_n2_and_r_have_evidence_of_their_own (void)
{
  g_autofree char *path = somno_test_data_path (SOMNO_TEST_REAL_NIGHT);
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (SomnoExplainer) explainer = NULL;
  const SomnoPrediction *prediction;
  guint n_asked = 0, n_own = 0, n_with_spindles = 0, n_for = 0;

  if (path == NULL)
    return;

  recording = somno_test_open_recording (path);
  explainer = explainer_new (recording);
  prediction = somno_explainer_get_prediction (explainer);
  for (guint epoch = 0; epoch < prediction->n_steps; epoch += 2)
    if (prediction->classes[epoch] == SOMNO_STAGE_N2 || prediction->classes[epoch] == SOMNO_STAGE_R)
      {
        g_autoptr (SomnoExplanation) why = explain (explainer, epoch, SOMNO_PROPOSED_CLASS);

        n_asked++;
        n_own += why->own_evidence > 0;
        for (guint i = 0; i < why->factors->len && why->klass == SOMNO_STAGE_N2; i++)
          if (g_str_equal (g_array_index (why->factors, SomnoFactor, i).name, "spindle"))
            {
              n_with_spindles++;
              n_for += g_array_index (why->factors, SomnoFactor, i).relevance > 0;
            }
      }

  g_test_message ("Own evidence is for %u of %u, and spindles for N2 in %u of %u", n_own, n_asked,
                  n_for, n_with_spindles);
  g_assert_cmpfloat (n_own, >=, 0.8 * n_asked);
  g_assert_cmpfloat (n_for, >=, 0.9 * n_with_spindles);
}

/* The score is 2a + bc, and the reference all 0: b and c share their product. */
static void
score_toy (const float *rows, guint n_rows, double *scores, gpointer user_data)
{
  for (gsize i = 0; i < n_rows; i++)
    scores[i] = 7 + 2 * rows[3 * i] + rows[3 * i + 1] * rows[3 * i + 2];
}

static void
test_occlusion_shares_a_product_evenly (void)
{
  SomnoOcclusion occlusion = { 3, 3, NULL, 2, score_toy };
  double relevance[3] = { 0 };

  g_assert_cmpfloat (
      somno_occlusion_run (&occlusion, (float[]){ 1, 2, 4 }, (float[]){ 0, 0, 0 }, relevance), ==,
      7);
  g_assert_cmpfloat (relevance[0], ==, 2);
  g_assert_cmpfloat (relevance[1], ==, 4);
  g_assert_cmpfloat (relevance[2], ==, 4);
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
  g_assert_cmpfloat_with_epsilon (cell % why->map.n_bins * why->map.bin_hz, 13.5, 2.6);
  g_assert_cmpuint (why->patterns->len, ==, 1);
  g_assert_cmpstr (g_array_index (why->patterns, SomnoWeighedPattern, 0).channel, ==, "C4-M1");
  g_assert_cmpfloat (g_array_index (why->patterns, SomnoWeighedPattern, 0).relevance, >, 0.5);
}

/* An explanation of N2 in epoch 8, whose neighbours give it @context. */
static SomnoExplanation *
make_up_explanation (double own, float context)
{
  SomnoExplanation *why = somno_explanation_new (7, (SomnoSpan){ 0, SOMNO_EPOCH });

  why->klass = why->proposed = SOMNO_STAGE_N2;
  why->score = own + context;
  why->first_neighbour = 6;
  why->n_neighbours = 3;
  why->neighbours = g_memdup2 ((float[]){ context + 1, 1, -1 }, 3 * sizeof (float));
  somno_explanation_add_factor (why, "beta", "beta power", 1, -0.5);
  somno_explanation_add_factor (why, "alpha", "alpha power", -0.7, 1);
  somno_explanation_add_factor (why, "delta", "delta power", 2, 1.5);

  return why;
}

static void
test_sentence_names_patterns_first (void)
{
  g_autoptr (SomnoExplanation) plain = make_up_explanation (2, 1);
  g_autoptr (SomnoExplanation) with_spindle = make_up_explanation (2, 1);
  SomnoWeighedPattern spindle = {
    SOMNO_EVENT_SPINDLE, { 17 * SOMNO_SECOND, 18 * SOMNO_SECOND }, "C4-M1", 0.5
  };

  somno_explanation_finish (plain, "N2", "N1");
  g_assert_cmpstr (
      plain->sentence, ==,
      "N2 rather than N1: high delta power and low beta power, despite high alpha power.");
  g_assert_cmpfloat (plain->neighbour_share, ==, 0.75);
  g_assert_cmpfloat (plain->own_evidence, ==, 2);

  g_array_append_val (with_spindle->patterns, spindle);
  somno_explanation_add_pattern_factors (with_spindle);
  somno_explanation_finish (with_spindle, "N2", "N1");
  g_assert_true (g_str_has_prefix (with_spindle->sentence,
                                   "N2 rather than N1: the spindle at 17 s and high delta power"));
}

static void
test_sentence_takes_nothing_back (void)
{
  g_autoptr (SomnoExplanation) why = somno_explanation_new (7, (SomnoSpan){ 0, SOMNO_EPOCH });
  SomnoWeighedPattern movement = { SOMNO_EVENT_RAPID_EYE_MOVEMENT, { 0, SOMNO_SECOND }, "E1", 2 };

  why->score = 1;
  g_array_append_val (why->patterns, movement);
  somno_explanation_add_pattern_factors (why);
  somno_explanation_add_factor (why, "eog", "activity in the EOG", -1, -1)->topic =
      SOMNO_TOPIC_EYES;
  somno_explanation_finish (why, "R", "N1");

  g_assert_cmpstr (why->sentence, ==, "R rather than N1: 1 rapid eye movement.");
}

static void
test_sentence_says_when_context_decides (void)
{
  g_autoptr (SomnoExplanation) continued = make_up_explanation (-1, 3);
  g_autoptr (SomnoExplanation) begun = make_up_explanation (-1, 3);

  continued->continues_from = 4;
  continued->lacks_mark = TRUE;
  somno_explanation_finish (continued, "N2", "N1");
  somno_explanation_finish (begun, "N2", "N1");

  g_assert_cmpstr (continued->sentence, ==, "No spindle here. N2 continues from epoch 5.");
  g_assert_cmpstr (begun->sentence, ==,
                   "By itself this epoch looks more like N1. The epochs around it make it N2.");
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);

  g_test_add_data_func ("/explanation/relevance-adds-up-to-the-score/shipped", NULL,
                        test_relevance_adds_up_to_the_score);
  g_test_add_data_func ("/explanation/relevance-adds-up-to-the-score/format-1",
                        "tests/model/context-format-1.safetensors",
                        test_relevance_adds_up_to_the_score);
  g_test_add_func ("/explanation/own-evidence-and-context-are-apart",
                   test_own_evidence_and_context_are_apart);
  g_test_add_func ("/explanation/removing-what-is-marked-lowers-the-margin-most",
                   test_removing_what_is_marked_lowers_the_margin_most);
  g_test_add_func ("/explanation/n2-and-r-have-evidence-of-their-own",
                   test_n2_and_r_have_evidence_of_their_own);
  g_test_add_func ("/explanation/occlusion-shares-a-product-evenly",
                   test_occlusion_shares_a_product_evenly);
  g_test_add_func ("/explanation/delta-speaks-for-n3", test_delta_speaks_for_n3);
  g_test_add_func ("/explanation/planted-spindle-lights-up", test_planted_spindle_lights_up);
  g_test_add_func ("/explanation/sentence-names-patterns-first",
                   test_sentence_names_patterns_first);
  g_test_add_func ("/explanation/sentence-says-when-context-decides",
                   test_sentence_says_when_context_decides);
  g_test_add_func ("/explanation/sentence-takes-nothing-back", test_sentence_takes_nothing_back);

  return g_test_run ();
}
