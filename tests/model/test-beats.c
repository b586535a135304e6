#include "core/measure/somno-heartbeats.h"
#include "core/model/beats/somno-beats.h"
#include "core/training/somno-cross-validation.h"
#include "core/training/somno-dataset-files.h"
#include "tests/support/somno-test-signal.h"
#include "tests/support/somno-test.h"

#define NIGHT_MIN 60
#define CYCLE_S 55

/* A made-up night: in minutes 20 to 39 the heart slows and races once a cycle, as in apnea. */
static gboolean
is_apneic (double time_s)
{
  return time_s >= 20 * 60 && time_s < 40 * 60;
}

static double
get_interval_s (double time_s)
{
  double cycle = 2 * G_PI * time_s / CYCLE_S;

  if (is_apneic (time_s))
    return 0.95 + 0.15 * sin (cycle) - 0.05 * sin (2 * cycle);

  return 0.95 + 0.025 * sin (2 * G_PI * time_s / 4.1) + 0.005 * sin (time_s / 3);
}

static SomnoTestSignal
make_ecg (void)
{
  SomnoTestSignal ecg = somno_test_signal_make ("ECG", "uV", 100, NIGHT_MIN * 60, 5);
  double time_s = 0.5;

  while (time_s < ecg.duration_s)
    {
      somno_test_signal_add_beat (&ecg, time_s, 900);
      time_s += get_interval_s (time_s);
    }

  return ecg;
}

static SomnoScoring *
screen (SomnoRecording *recording, GPtrArray *warnings, GError **error)
{
  g_autoptr (SomnoModel) model = somno_beats_load_shipped (recording, NULL);
  g_autoptr (SomnoScoring) scoring = somno_scoring_new (SOMNO_AUTHOR_MODEL, NULL);

  if (!somno_model_propose (model, recording, scoring, warnings, NULL, error))
    return NULL;

  return g_steal_pointer (&scoring);
}

static guint
count_minutes (const SomnoScoring *scoring, guint first, guint end, int apnea)
{
  guint count = 0;

  for (guint minute = first; minute < end; minute++)
    count += somno_scoring_get_minute (scoring, minute)->apnea == apnea;

  return count;
}

static void
test_cycles_are_apnea_and_a_dead_lead_is_unknown (void)
{
  g_auto (SomnoTestSignal) ecg = make_ecg ();
  g_autoptr (GPtrArray) warnings = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (SomnoScoring) scoring = NULL;

  somno_test_signal_fill (&ecg, 50 * 60, 55 * 60, 0);
  recording = somno_test_signals_record (&ecg, 1);
  scoring = screen (recording, warnings, NULL);

  g_assert_cmpuint (scoring->minutes->len, ==, NIGHT_MIN);
  g_assert_cmpuint (count_minutes (scoring, 0, 18, 0), ==, 18);
  g_assert_cmpuint (count_minutes (scoring, 22, 38, 1), ==, 16);
  g_assert_cmpuint (count_minutes (scoring, 50, 55, -1), ==, 5);
  g_assert_cmpuint (scoring->events->len, ==, 0);
  g_assert_true (g_str_has_prefix (warnings->pdata[0], "5 minutes have too few"));
}

static void
assert_model (const SomnoTestSignal *ecg, const SomnoTestSignal *spo2, const char *name)
{
  g_autoptr (SomnoRecording) recording =
      somno_test_signals_record ((SomnoTestSignal[]){ *ecg, *spo2 }, 2);
  g_autoptr (SomnoModel) model = somno_beats_load_shipped (recording, NULL);
  g_autoptr (SomnoScoring) scoring = screen (recording, NULL, NULL);

  g_assert_cmpstr (somno_model_get_info (model)->name, ==, name);
  g_assert_cmpuint (count_minutes (scoring, 0, 18, 0), ==, 18);
  g_assert_cmpuint (count_minutes (scoring, 22, 38, 1), ==, 16);
  g_assert_cmpuint (count_minutes (scoring, 43, NIGHT_MIN, 0), ==, 17);
}

static void
test_oximeter_is_used_when_it_works (void)
{
  g_auto (SomnoTestSignal) ecg = make_ecg ();
  g_auto (SomnoTestSignal) spo2 = somno_test_signal_make ("SpO2", "%", 1, NIGHT_MIN * 60, 0);

  assert_model (&ecg, &spo2, "beats");

  somno_test_signal_fill (&spo2, 0, 50 * 60, 94);
  somno_test_signal_add_sine (&spo2, 20 * 60, 40 * 60, 1.0 / CYCLE_S, 4);
  assert_model (&ecg, &spo2, "beats-spo2");
}

static void
test_no_ecg_is_a_missing_input (void)
{
  g_auto (SomnoTestSignal) eeg = somno_test_signal_make ("C4-M1", "uV", 100, 120, 20);
  g_autoptr (SomnoRecording) recording = somno_test_signals_record (&eeg, 1);
  g_autoptr (GError) error = NULL;

  g_assert_null (screen (recording, NULL, &error));
  g_assert_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_MISSING_INPUT);
}

/* An explanation runs on the minutes around alone, and must still explain the night's score. */
static void
test_relevance_adds_up_to_the_score (void)
{
  g_auto (SomnoTestSignal) ecg = make_ecg ();
  g_autoptr (SomnoRecording) recording = somno_test_signals_record (&ecg, 1);
  g_autoptr (SomnoModel) model = somno_beats_load_shipped (recording, NULL);
  g_autoptr (SomnoNight) night = somno_night_new (recording, SOMNO_TASK_APNEA, NULL);
  g_autoptr (SomnoExplainer) explainer = somno_explainer_new (model, night, NULL);
  g_autoptr (SomnoExplanation) explanation =
      somno_explainer_explain (explainer, 30, 1, SOMNO_RELEVANCE_EPSILON, NULL);
  double odds = explanation->probability / (1 - explanation->probability);
  double sum = explanation->relevance_bias;

  for (guint i = 0; i < explanation->n_trace; i++)
    sum += explanation->trace[i];

  g_assert_cmpfloat_with_epsilon (explanation->score, log (odds), 0.01);
  g_assert_cmpfloat_with_epsilon (sum, explanation->score, 0.01 * explanation->score);
  g_assert_true (somno_span_contains (explanation->trace_span, 30 * SOMNO_MINUTE));
}

/* The data set labels every minute of it as apnea. */
static void
test_raw_excerpt_of_a01_is_apnea (void)
{
  g_autofree char *path = somno_test_data_path ("data/ecg/a01_from3600s_20min.edf");
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (SomnoScoring) scoring = NULL;

  if (path == NULL)
    return;

  recording = somno_recording_open (path, NULL);
  scoring = screen (recording, NULL, NULL);
  g_assert_cmpuint (count_minutes (scoring, 0, 20, 1), >=, 16);
}

/* The models learn from the data set's own beats, so ours must be the same ones. */
static void
test_raw_excerpt_of_a06_has_the_beats_of_its_table (void)
{
  const double start_s = 3630;
  g_autofree char *path = somno_test_data_path ("data/ecg/a06_from3630s_20min.edf");
  g_autofree char *table_path = NULL;
  g_autoptr (SomnoSafetensors) table = NULL;
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (SomnoHeartbeats) heartbeats = NULL;
  const SomnoArray *times;
  const float *intervals_s;
  guint n_beats = 0, n_same = 0;

  if (path == NULL)
    return;

  table_path = somno_test_data_path ("data/apnea-minutes/apnea-ecg-learning/a06.safetensors");
  table = somno_safetensors_load (table_path, NULL);
  times = somno_safetensors_lookup (table, "beat_time");
  intervals_s = somno_safetensors_lookup (table, "rr")->data;
  recording = somno_recording_open (path, NULL);
  heartbeats = somno_heartbeats_detect (recording, NULL, NULL);

  for (gsize i = 0; i < times->n_values; i++)
    {
      double time_s = ((const double *) times->data)[i] - start_s;
      guint ours = somno_heartbeats_find (heartbeats, time_s - 0.15);

      if (time_s < 2 || ours == heartbeats->n_beats)
        continue;

      n_beats++;
      n_same += fabsf (heartbeats->beats[ours].interval_s - intervals_s[i]) < 0.02;
    }

  g_test_message ("%u of %u intervals agree within 20 ms", n_same, n_beats);
  g_assert_cmpuint (n_beats, >, 1100);
  g_assert_cmpfloat ((double) n_same / n_beats, >, 0.99);
}

/* Writes the made-up night as a table; with @backwards its last two beats change places. */
static void
add_table (SomnoDataset *dataset, const char *subject, double start_s, gboolean backwards)
{
  g_autoptr (SomnoSafetensors) table = somno_safetensors_new ();
  g_autofree char *name = g_strconcat (subject, ".safetensors", NULL);
  g_autofree char *path = somno_test_scratch_path (name);
  double times_s[NIGHT_MIN * 80] = { start_s };
  float intervals_s[NIGHT_MIN * 80] = { 1 };
  gint8 labels[NIGHT_MIN];
  gsize n_beats = 1;

  for (; times_s[n_beats - 1] < NIGHT_MIN * 60; n_beats++)
    {
      intervals_s[n_beats] = get_interval_s (times_s[n_beats - 1]);
      times_s[n_beats] = times_s[n_beats - 1] + intervals_s[n_beats];
    }
  if (backwards)
    times_s[n_beats - 1] = 0;
  for (guint minute = 0; minute < NIGHT_MIN; minute++)
    labels[minute] = is_apneic (minute * 60);

  somno_safetensors_add (table, "beat_time", SOMNO_ARRAY_F64, 1, &n_beats, times_s);
  somno_safetensors_add (table, "rr", SOMNO_ARRAY_F32, 1, &n_beats, intervals_s);
  somno_safetensors_add (table, "apnea", SOMNO_ARRAY_I8, 1, &(gsize){ NIGHT_MIN }, labels);
  somno_safetensors_set_metadata (table, "kind", "apnea-minutes");
  somno_safetensors_set_metadata (table, "subject", subject);
  somno_safetensors_set_metadata (table, "cohort", "made-up");
  g_assert_true (somno_safetensors_save (table, path, NULL));
  g_assert_true (somno_dataset_add_path (dataset, path, NULL, NULL, NULL));
}

static SomnoRecipe *
make_recipe (const char *cohort_weights)
{
  SomnoRecipe *recipe = somno_recipe_new (somno_method_find ("beats", NULL));

  recipe->validation_share = 0;
  recipe->n_threads = 1;
  g_assert_true (somno_settings_set (recipe->settings, "width", "8", NULL));
  g_assert_true (somno_settings_set (recipe->settings, "rounds", "8", NULL));
  g_assert_true (somno_settings_set (recipe->settings, "cohort-weights", cohort_weights, NULL));
  return recipe;
}

static void
test_learns_from_tables (void)
{
  g_autoptr (SomnoDataset) training = somno_dataset_new (SOMNO_TASK_APNEA);
  g_autoptr (SomnoDataset) unseen = somno_dataset_new (SOMNO_TASK_APNEA);
  g_autoptr (SomnoRecipe) recipe = make_recipe ("made-up=30");
  g_autoptr (SomnoModel) model = NULL;
  g_autoptr (SomnoEvaluation) evaluation = NULL;

  add_table (training, "a", 0.2, FALSE);
  add_table (unseen, "b", 0.7, FALSE);
  model = somno_recipe_train (recipe, training, NULL, NULL, NULL);
  evaluation = somno_evaluate_model (model, unseen, NULL, NULL);

  g_assert_cmpfloat (somno_evaluation_get_performance (evaluation).accuracy, >, 0.93);
}

static void
test_bad_tables_and_weights_are_refused (void)
{
  g_autoptr (SomnoDataset) sound = somno_dataset_new (SOMNO_TASK_APNEA);
  g_autoptr (SomnoDataset) damaged = somno_dataset_new (SOMNO_TASK_APNEA);
  g_autoptr (SomnoRecipe) recipe = make_recipe ("made-up=twice");
  g_autoptr (SomnoModel) model = somno_model_load_shipped ("beats", NULL);
  g_autoptr (GError) error = NULL;

  add_table (sound, "a", 0.2, FALSE);
  g_assert_null (somno_recipe_train (recipe, sound, NULL, NULL, &error));
  g_assert_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_BAD_SETTING);
  g_clear_error (&error);

  add_table (damaged, "b", 0.2, TRUE);
  g_assert_null (somno_model_predict (model, somno_dataset_get_night (damaged, 0), NULL, &error));
  g_assert_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_DAMAGED);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/beats/cycles-are-apnea-and-a-dead-lead-is-unknown",
                   test_cycles_are_apnea_and_a_dead_lead_is_unknown);
  g_test_add_func ("/beats/oximeter-is-used-when-it-works", test_oximeter_is_used_when_it_works);
  g_test_add_func ("/beats/no-ecg-is-a-missing-input", test_no_ecg_is_a_missing_input);
  g_test_add_func ("/beats/relevance-adds-up-to-the-score", test_relevance_adds_up_to_the_score);
  g_test_add_func ("/beats/learns-from-tables", test_learns_from_tables);
  g_test_add_func ("/beats/bad-tables-and-weights-are-refused",
                   test_bad_tables_and_weights_are_refused);
  g_test_add_func ("/beats/raw-excerpt-of-a01-is-apnea", test_raw_excerpt_of_a01_is_apnea);
  g_test_add_func ("/beats/raw-excerpt-of-a06-has-the-beats-of-its-table",
                   test_raw_excerpt_of_a06_has_the_beats_of_its_table);
  return g_test_run ();
}
