/* The network reads the cycles of slowing and racing that apneas drive, a minute or so each, and
 * then weighs every minute with the quarter of an hour on either side. */

#include "core/model/beats/somno-beats-network.h"

#include <glib/gi18n.h>

#include "core/learn/somno-layers.h"

#define FIRST_WIDTH 16
#define STEPS_PER_MINUTE (SOMNO_BEATS_PER_MINUTE / 8)
#define MAX_DILATION 8
#define DROPOUT 0.1f

#define WINDOW_MIN 40
#define BATCH_SIZE 10
#define WEIGHT_DECAY 0.05

/* Hearts and apneas differ in pace and depth: a window is stretched and scaled by up to these. */
#define MAX_LOG_STRETCH 0.15
#define MAX_LOG_GAIN 0.4
#define MAX_LOG_SPO2_GAIN 0.2
#define MAX_VARIABILITY_SHIFT 0.2

static SomnoLayer *
add_convolution (SomnoLayer *x, guint width, guint size, guint stride, guint dilation)
{
  return somno_layer_relu (
      somno_layer_batch_norm (somno_layer_conv1d (x, width, size, stride, dilation)));
}

SomnoNetwork *
somno_beats_network_new (const SomnoModelShape *shape, guint32 seed)
{
  SomnoNetwork *network = somno_network_new (seed);
  guint width = somno_settings_get_number (shape->settings, "width");
  SomnoLayer *x = somno_network_add_input (
      network, (SomnoShape){ 1, SOMNO_ANY_LENGTH, somno_beats_count_inputs (shape) });

  somno_network_begin_block (network, "seconds");
  x = add_convolution (x, FIRST_WIDTH, 7, 2, 1);
  x = add_convolution (x, width, 5, 2, 1);
  x = add_convolution (x, width, 5, 2, 1);

  somno_network_begin_block (network, "cycles");
  for (guint dilation = 1; dilation <= MAX_DILATION; dilation *= 2)
    x = somno_layer_add (x, add_convolution (x, width, 3, 1, dilation));
  x = somno_layer_average_pool (x,
                                (SomnoKernel){ .length = { STEPS_PER_MINUTE, STEPS_PER_MINUTE } });

  somno_network_begin_block (network, "minutes");
  for (guint dilation = 1; dilation <= MAX_DILATION; dilation *= 2)
    x = somno_layer_add (x,
                         add_convolution (somno_layer_dropout (x, DROPOUT), width, 3, 1, dilation));

  somno_network_begin_block (network, "head");
  somno_network_add_head (network, somno_layer_dense (x, 2));
  return network;
}

char *
somno_beats_network_get_prefix (guint member)
{
  return g_strdup_printf ("member%u.", member);
}

/* Part of a night. Training draws its place at random, and validation takes @first_minute. */
typedef struct
{
  const SomnoNight *night;
  const SomnoBeatsInputs *inputs;
  guint first_minute;
} Window;

static void
vary_inputs (float *values, gsize n_samples, guint n_inputs, GRand *rand)
{
  float gain = exp (g_rand_double_range (rand, -MAX_LOG_GAIN, MAX_LOG_GAIN));
  float spo2_gain = exp (g_rand_double_range (rand, -MAX_LOG_SPO2_GAIN, MAX_LOG_SPO2_GAIN));
  float shift = g_rand_double_range (rand, -MAX_VARIABILITY_SHIFT, MAX_VARIABILITY_SHIFT);

  for (float *sample = values; sample < values + n_samples * n_inputs; sample += n_inputs)
    {
      sample[SOMNO_BEATS_INTERVAL] *= gain;
      if (sample[SOMNO_BEATS_VARIABILITY] != 0)
        sample[SOMNO_BEATS_VARIABILITY] += shift;

      if (n_inputs == SOMNO_BEATS_N_INPUTS)
        {
          sample[SOMNO_BEATS_SPO2] *= spo2_gain;
          sample[SOMNO_BEATS_SPO2_SLOPE] *= spo2_gain;
        }
    }
}

static gboolean
fill_window (gsize index, const SomnoExample *example, GRand *rand, gpointer user_data,
             GError **error)
{
  const Window *window = &g_array_index ((GArray *) user_data, Window, index);
  const SomnoBeatsInputs *inputs = window->inputs;
  gsize n_night_samples = (gsize) inputs->n_minutes * SOMNO_BEATS_PER_MINUTE;
  double start_min = window->first_minute;
  double stretch = 1;
  gsize i;

  if (rand != NULL)
    {
      stretch = exp (g_rand_double_range (rand, -MAX_LOG_STRETCH, MAX_LOG_STRETCH));
      start_min = g_rand_double (rand) * MAX (inputs->n_minutes - WINDOW_MIN * stretch, 0);
    }

  for (i = 0; i < WINDOW_MIN * SOMNO_BEATS_PER_MINUTE; i++)
    {
      gsize source = start_min * SOMNO_BEATS_PER_MINUTE + (i + 0.5) * stretch;

      if (source >= n_night_samples)
        break;
      for (guint input = 0; input < inputs->n_inputs; input++)
        example->inputs[0][i * inputs->n_inputs + input] =
            inputs->values[source * inputs->n_inputs + input];
    }

  if (rand != NULL)
    vary_inputs (example->inputs[0], i, inputs->n_inputs, rand);

  for (guint step = 0; step < WINDOW_MIN; step++)
    {
      guint minute = start_min + (step + 0.5) * stretch;

      if (minute < inputs->n_minutes && inputs->is_known[minute])
        example->labels[0][step] = window->night->labels[minute];
    }

  return TRUE;
}

/* Reads "a=2,b=0.5". Returns: (element-type utf8 double): the weight of each cohort named */
static GHashTable *
parse_cohort_weights (const char *text, GError **error)
{
  g_autoptr (GHashTable) weights = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);
  g_auto (GStrv) pairs = g_strsplit (text != NULL ? text : "", ",", -1);
  const double max_weight = 100;

  for (char **pair = pairs; *pair != NULL; pair++)
    {
      char *equals = strrchr (*pair, '=');
      char *end = NULL;
      double weight = equals != NULL ? g_ascii_strtod (equals + 1, &end) : NAN;

      if (!(weight > 0 && weight <= max_weight) || *end != '\0')
        {
          g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_BAD_SETTING,
                       _ ("“%s” is not a cohort’s name, “=” and a weight above 0 and up to %g."),
                       *pair, max_weight);
          return NULL;
        }

      g_hash_table_insert (weights, g_strndup (*pair, equals - *pair),
                           g_memdup2 (&weight, sizeof weight));
    }

  return g_steal_pointer (&weights);
}

/* Returns: (element-type Window): enough to cover each night as often as its cohort's weight says
 */
static GArray *
list_windows (const SomnoDataset *dataset, guint n_inputs, const char *cohort_weights,
              GError **error)
{
  g_autoptr (GHashTable) weights = parse_cohort_weights (cohort_weights, error);
  g_autoptr (GArray) windows = g_array_new (FALSE, FALSE, sizeof (Window));

  if (weights == NULL)
    return NULL;

  for (guint i = 0; dataset != NULL && i < dataset->nights->len; i++)
    {
      const SomnoNight *night = somno_dataset_get_night (dataset, i);
      const double *weight = g_hash_table_lookup (weights, night->cohort);
      Window window = { night, somno_beats_inputs_get (night, n_inputs, NULL, error) };

      if (window.inputs == NULL)
        return NULL;

      for (; window.first_minute < night->n_steps * (weight != NULL ? *weight : 1);
           window.first_minute += WINDOW_MIN)
        g_array_append_val (windows, window);
    }

  return g_steal_pointer (&windows);
}

static gboolean
train_member (const SomnoTrainingRequest *request, guint member, GArray *windows, GArray *held_out,
              SomnoSafetensors *file, const SomnoProgress *progress, GError **error)
{
  const guint length = WINDOW_MIN * SOMNO_BEATS_PER_MINUTE;
  g_autoptr (SomnoNetwork) network =
      somno_beats_network_new (&request->shape, request->seed + member);
  g_autofree char *prefix = somno_beats_network_get_prefix (member);
  SomnoExamples examples = { windows->len, length, fill_window, windows };
  SomnoExamples validation = { held_out->len, length, fill_window, held_out };
  SomnoTraining training = {
    .n_rounds = somno_settings_get_number (request->shape.settings, "rounds"),
    .batch_size = BATCH_SIZE,
    .learning_rate = somno_settings_get_number (request->shape.settings, "learning-rate"),
    .schedule = SOMNO_SCHEDULE_COSINE,
    .weight_decay = WEIGHT_DECAY,
    .max_norm = 1,
    .seed = request->seed + member,
    .n_threads = request->n_threads,
    .round_func = request->round_func,
    .user_data = request->user_data,
  };

  if ((request->from != NULL && !somno_network_load (network, request->from, prefix, error))
      || !somno_network_train (network, &training, &examples,
                               held_out->len > 0 ? &validation : NULL, progress, error))
    return FALSE;

  somno_network_save (network, file, prefix);
  return TRUE;
}

gboolean
somno_beats_train (const SomnoTrainingRequest *request, SomnoSafetensors *file,
                   const SomnoProgress *progress, GError **error)
{
  const SomnoSettings *settings = request->shape.settings;
  guint n_inputs = somno_beats_count_inputs (&request->shape);
  guint n_members = somno_settings_get_number (settings, "members");
  g_autoptr (GArray) windows = list_windows (
      request->training, n_inputs, somno_settings_get_text (settings, "cohort-weights"), error);
  g_autoptr (GArray) held_out =
      windows != NULL ? list_windows (request->validation, n_inputs, NULL, error) : NULL;

  if (held_out == NULL)
    return FALSE;

  for (guint member = 0; member < n_members; member++)
    {
      SomnoProgress part =
          somno_progress_part (progress, (double) member / n_members, (member + 1.0) / n_members);

      if (!train_member (request, member, windows, held_out, file, &part, error))
        return FALSE;
    }

  return TRUE;
}
