/* The methods "beats" and "beats-spo2": apnea in each minute, by an ensemble's mean score. */

#include "core/model/beats/somno-beats.h"

#include <glib/gi18n.h>

#include "core/measure/somno-trends.h"
#include "core/model/beats/somno-beats-network.h"

/* A long night goes through the network in parts of this many minutes. */
#define PART_MIN 600

/* Where SpO2 is missing, the model without it does better. */
#define MIN_SPO2_SHARE 0.33

typedef struct
{
  guint n_inputs;
  GPtrArray *members; /* SomnoNetwork */
} Ensemble;

typedef struct
{
  const Ensemble *ensemble;
  const SomnoNight *night;
  const SomnoBeatsInputs *inputs;
} Explaining;

/* Some minutes of a night, with all that their scores depend on. */
typedef struct
{
  guint first_minute;
  guint n_minutes;
  const float *values;
} Excerpt;

static Excerpt
make_excerpt (const SomnoBeatsInputs *inputs, guint first_minute, guint end_minute)
{
  guint first = first_minute - MIN (first_minute, SOMNO_BEATS_REACH_MIN);
  guint end = MIN (end_minute + SOMNO_BEATS_REACH_MIN, inputs->n_minutes);

  return (Excerpt){ first, end - first,
                    inputs->values + (gsize) first * SOMNO_BEATS_PER_MINUTE * inputs->n_inputs };
}

static gboolean
check (const SomnoModelShape *shape, const SomnoNight *night, GError **error)
{
  return somno_beats_inputs_get (night, somno_beats_count_inputs (shape), NULL, error) != NULL;
}

static void
ensemble_free (gpointer state)
{
  Ensemble *self = state;

  g_ptr_array_unref (self->members);
  g_free (self);
}

static gpointer
load (const SomnoModelShape *shape, const SomnoSafetensors *file, GError **error)
{
  guint n_members = somno_settings_get_number (shape->settings, "members");
  Ensemble *self = g_new (Ensemble, 1);

  self->n_inputs = somno_beats_count_inputs (shape);
  self->members = g_ptr_array_new_with_free_func ((GDestroyNotify) somno_network_free);

  for (guint member = 0; member < n_members; member++)
    {
      g_autofree char *prefix = somno_beats_network_get_prefix (member);

      g_ptr_array_add (self->members, somno_beats_network_new (shape, 0));
      if (!somno_network_load (self->members->pdata[member], file, prefix, error))
        {
          ensemble_free (self);
          return NULL;
        }
    }

  return self;
}

/* Adds each member's share of the scores of the minutes from @first up to @end. */
static void
add_scores (const Ensemble *self, const SomnoBeatsInputs *inputs, guint first, guint end,
            float *scores)
{
  Excerpt excerpt = make_excerpt (inputs, first, end);

  for (guint member = 0; member < self->members->len; member++)
    {
      g_autofree float *own = somno_network_predict (self->members->pdata[member], &excerpt.values,
                                                     excerpt.n_minutes * SOMNO_BEATS_PER_MINUTE);

      for (guint i = 2 * first; i < 2 * end; i++)
        scores[i] += own[i - 2 * excerpt.first_minute] / self->members->len;
    }
}

static gboolean
predict (gconstpointer state, const SomnoNight *night, SomnoPrediction *prediction,
         const SomnoProgress *progress, GError **error)
{
  const Ensemble *self = state;
  const SomnoBeatsInputs *inputs = somno_beats_inputs_get (night, self->n_inputs, progress, error);
  g_autofree float *scores = g_new0 (float, 2 * (gsize) night->n_steps);
  guint n_unknown = 0;

  if (inputs == NULL)
    return FALSE;

  for (guint first = 0; first < inputs->n_minutes; first += PART_MIN)
    add_scores (self, inputs, first, MIN (first + PART_MIN, inputs->n_minutes), scores);
  somno_softmax (scores, inputs->n_minutes, 2);

  for (gsize minute = 0; minute < inputs->n_minutes; minute++)
    if (inputs->is_known[minute])
      memcpy (prediction->probability + 2 * minute, scores + 2 * minute, 2 * sizeof (float));
    else
      n_unknown++;

  if (n_unknown > 0)
    somno_warn (prediction->warnings,
                ngettext ("%u minute has too few readable heartbeats to screen for apnea.",
                          "%u minutes have too few readable heartbeats to screen for apnea.",
                          n_unknown),
                n_unknown);

  if (self->n_inputs == SOMNO_BEATS_N_INPUTS && !inputs->has_spo2)
    somno_warn (prediction->warnings, "%s",
                _ ("There is no SpO2, so apnea minutes come from the heartbeat alone."));

  return TRUE;
}

static gpointer
begin_explaining (gconstpointer state, const SomnoNight *night, GError **error)
{
  const Ensemble *self = state;
  Explaining explaining = { self, night,
                            somno_beats_inputs_get (night, self->n_inputs, NULL, error) };

  return explaining.inputs != NULL ? g_memdup2 (&explaining, sizeof explaining) : NULL;
}

/* Adds one member's share to the explanation, and to the relevance of each kind of input. */
static void
add_relevance (const Ensemble *self, guint member, Excerpt excerpt, const float *class_weights,
               SomnoRelevanceRule rule, SomnoExplanation *explanation, double *by_input)
{
  guint n_samples = excerpt.n_minutes * SOMNO_BEATS_PER_MINUTE;
  g_autoptr (SomnoPass) pass = somno_pass_new (self->members->pdata[member], 1, n_samples);
  g_autoptr (SomnoRelevance) relevance = NULL;
  float share = 1.0f / self->members->len;

  memcpy (somno_pass_get_input (pass, 0), excerpt.values,
          sizeof (float) * n_samples * self->n_inputs);
  somno_pass_forward (pass);
  relevance =
      somno_relevance_new (pass, explanation->step - excerpt.first_minute, class_weights, rule);

  explanation->score += share * relevance->score;
  explanation->relevance_bias += share * relevance->in_biases;
  explanation->relevance_total += share * (relevance->in_inputs + relevance->in_biases);

  for (guint i = 0; i < n_samples; i++)
    for (guint input = 0; input < self->n_inputs; input++)
      {
        float value = share * relevance->inputs[0][i * self->n_inputs + input];

        explanation->trace[i] += value;
        explanation->neighbours[i / SOMNO_BEATS_PER_MINUTE] += value;
        by_input[input] += value;
      }
}

static gboolean
explain (gpointer data, const float *class_weights, SomnoRelevanceRule rule,
         SomnoExplanation *explanation, GError **error)
{
  const Explaining *explaining = data;
  const Ensemble *self = explaining->ensemble;
  Excerpt excerpt = make_excerpt (explaining->inputs, explanation->step, explanation->step + 1);
  SomnoTime start = explaining->night->origin + excerpt.first_minute * SOMNO_MINUTE;
  double by_input[SOMNO_BEATS_N_INPUTS] = { 0 };

  explanation->score = explanation->relevance_bias = explanation->relevance_total = 0;
  explanation->trace_span = (SomnoSpan){ start, start + excerpt.n_minutes * SOMNO_MINUTE };
  explanation->n_trace = excerpt.n_minutes * SOMNO_BEATS_PER_MINUTE;
  explanation->trace = g_new0 (float, explanation->n_trace);
  explanation->first_neighbour = excerpt.first_minute;
  explanation->n_neighbours = excerpt.n_minutes;
  explanation->neighbours = g_new0 (float, excerpt.n_minutes);

  for (guint member = 0; member < self->members->len; member++)
    add_relevance (self, member, excerpt, class_weights, rule, explanation, by_input);

  somno_explanation_add_factor (explanation, "heart_rate", _ ("swings of the heart rate"),
                                by_input[SOMNO_BEATS_INTERVAL], NAN);
  somno_explanation_add_factor (explanation, "beat_to_beat", _ ("beat-to-beat variability"),
                                by_input[SOMNO_BEATS_VARIABILITY], NAN);
  if (explaining->inputs->has_spo2)
    somno_explanation_add_factor (explanation, "spo2", _ ("swings of SpO2"),
                                  by_input[SOMNO_BEATS_SPO2] + by_input[SOMNO_BEATS_SPO2_SLOPE],
                                  NAN);

  return TRUE;
}

#define SHAPES_MODEL (SOMNO_SETTING_WHOLE | SOMNO_SETTING_SHAPES_MODEL)

static const SomnoSetting SETTINGS[] = {
  { "rounds", "22", N_ ("Passes over the training data"), 1, 10000, NULL, SOMNO_SETTING_WHOLE },
  { "learning-rate", "0.006", N_ ("The highest learning rate"), 1e-6, 1 },
  { "width", "24", N_ ("Channels in each layer"), 2, 256, NULL, SHAPES_MODEL },
  { "members", "1", N_ ("Networks in the ensemble"), 1, 16, NULL, SHAPES_MODEL },
  { "cohort-weights", NULL, N_ ("How often a round shows each cohort, as NAME=2,OTHER=0.5") },
  { NULL },
};

#define READING(n_inputs)                                                                          \
  .task = SOMNO_TASK_APNEA, .n_classes = 2, .can_fine_tune = TRUE, .settings = SETTINGS,           \
  .data = &(const guint){ n_inputs }, .check = check, .train = somno_beats_train, .load = load,    \
  .free = ensemble_free, .predict = predict, .begin_explaining = begin_explaining,                 \
  .explain = explain, .end_explaining = g_free

const SomnoMethod somno_method_beats = {
  .name = "beats",
  .summary = N_ ("Apnea in each minute, from the intervals between heartbeats"),
  .inputs = N_ ("One ECG lead"),
  READING (SOMNO_BEATS_N_HEART_INPUTS),
};

const SomnoMethod somno_method_beats_spo2 = {
  .name = "beats-spo2",
  .summary = N_ ("Apnea in each minute, from the intervals between heartbeats and SpO2"),
  .inputs = N_ ("One ECG lead and SpO2"),
  READING (SOMNO_BEATS_N_INPUTS),
};

SomnoModel *
somno_beats_load_shipped (SomnoRecording *recording, GError **error)
{
  g_autoptr (GArray) spo2_pct = somno_trends_read_spo2 (recording, error);
  guint n_known = 0;

  if (spo2_pct == NULL)
    return NULL;

  for (guint i = 0; i < spo2_pct->len; i++)
    n_known += !isnan (g_array_index (spo2_pct, float, i));

  return somno_model_load_shipped (n_known > MIN_SPO2_SHARE * spo2_pct->len
                                       ? somno_method_beats_spo2.name
                                       : somno_method_beats.name,
                                   error);
}
