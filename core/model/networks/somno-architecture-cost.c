#include "core/model/networks/somno-architecture-cost.h"

#include "core/learn/somno-pass.h"
#include "core/model/networks/somno-signal-reader.h"

#define TRIAL_EXAMPLES 4

typedef struct
{
  SomnoSignalEncoder *encoder;
  const float *window;
  GTimer *timer;
  double round_s;
} Trial;

gboolean
somno_method_is_architecture (const SomnoMethod *method)
{
  return method->train == somno_architecture_train;
}

static gboolean
fill (gsize index, const SomnoExample *example, GRand *rand, gpointer user_data, GError **error)
{
  Trial *trial = user_data;

  somno_signal_encoder_encode (trial->encoder, trial->window, example->inputs[0]);
  example->labels[0][0] = (gint8) (index % 2);
  return TRUE;
}

/* The quickest round counts, since the first also touches all memory for the first time. */
static void
time_round (const SomnoRound *round, gpointer user_data)
{
  Trial *trial = user_data;

  trial->round_s = fmin (trial->round_s, g_timer_elapsed (trial->timer, NULL));
  g_timer_start (trial->timer);
}

static double
time_example_s (const SomnoNetworkModel *model, const float *window)
{
  g_autoptr (SomnoSignalEncoder) encoder = somno_signal_encoder_new (&model->encoding);
  g_autoptr (GTimer) timer = g_timer_new ();
  Trial trial = { encoder, window, timer, NAN };
  SomnoTraining training = { .n_rounds = 2,
                             .batch_size = TRIAL_EXAMPLES,
                             .learning_rate = 1e-6,
                             .round_func = time_round,
                             .user_data = &trial };

  somno_network_train (model->network, &training,
                       &(SomnoExamples){ TRIAL_EXAMPLES, 0, fill, &trial }, NULL, NULL, NULL);
  return trial.round_s / TRIAL_EXAMPLES;
}

gboolean
somno_architecture_measure_cost (const SomnoTrainingRequest *request, double *time_s,
                                 guint64 *n_bytes, GError **error)
{
  const SomnoArchitecture *architecture = request->shape.method->data;
  const SomnoSettings *settings = request->shape.settings;
  const SomnoNight *first = somno_dataset_get_night (request->training, 0);
  g_autoptr (SomnoNetworkModel) model = somno_network_model_new_for_request (request, error);
  g_autoptr (SomnoSignalReader) reader = NULL;
  g_autoptr (GTimer) timer = g_timer_new ();
  guint n_read = MIN (first->n_steps, SOMNO_STEPS_PER_READ);
  guint n_phases = request->from == NULL ? MAX (architecture->n_phases, 1) : 1;
  gboolean usable[SOMNO_STEPS_PER_READ] = { FALSE };
  double opening_s, reading_s, n_steps = 0, n_labels = 0;
  const float *window;

  if (model == NULL || (reader = somno_signal_reader_new (model, first, NULL, error)) == NULL)
    return FALSE;

  opening_s = g_timer_elapsed (timer, NULL);
  if ((window = somno_signal_reader_read (reader, 0, n_read, usable, error)) == NULL)
    return FALSE;
  reading_s = g_timer_elapsed (timer, NULL) - opening_s;

  for (guint i = 0; i < request->training->nights->len; i++)
    {
      n_steps += somno_dataset_get_night (request->training, i)->n_steps;
      n_labels += somno_night_count_labels (somno_dataset_get_night (request->training, i));
    }

  somno_network_model_build (model, somno_network_model_get_last_phase (model), 0);
  *n_bytes = somno_pass_count_training_bytes (
      model->network,
      MIN (somno_settings_get_number_or (settings, "batch-size", architecture->batch_size),
           n_labels));
  *time_s = opening_s * n_steps / first->n_steps + reading_s * n_labels / n_read
            + time_example_s (model, window) * n_labels * n_phases
                  * somno_settings_get_number (settings, "subsample")
                  * somno_settings_get_number_or (settings, "rounds", architecture->n_rounds)
                  / CLAMP (request->n_threads, 1, g_get_num_processors ());

  return TRUE;
}
