#include "core/model/toolbox/somno-feature-model.h"

#include <glib/gi18n.h>

#include "core/learn/somno-occlusion.h"
#include "core/learn/somno-selection.h"
#include "core/model/toolbox/somno-feature-catalog.h"

#define NAMES_KEY "feature_names"

#define DEFAULT_N_SELECTED 20
#define SELECTION_EXAMPLES 5000

/* The examples of a wide table are limited to this many values, which is 200 MB. */
#define MAX_VALUES 50000000

#define EPOCHS_AT_ONCE 256

/* A smaller share is a feature or two that an epoch happens not to define, rather than a signal. */
#define NOTABLE_MISSING_SHARE 0.1

/* Scaling sets each epoch against the others, which takes at least a sleep cycle. */
#define MIN_RELIABLE_EPOCHS 180

#define N_FACTORS 10

/* For a learner that cannot tell its columns' parts. The votes of a few neighbours and the
 * probabilities of naive Bayes reach 0, so a little is added before the logarithm is taken. */
#define OCCLUSION_ROUNDS 4
#define LEAST_PROBABILITY 1e-3

/* Of the progress of training; fitting takes the rest. */
#define MEASURING_SHARE 0.5
#define SELECTING_SHARE 0.05

const SomnoSetting somno_feature_model_settings[] = {
  { "signals", NULL,
    N_ ("Some of eeg, eog, emg and ecg, such as “eeg,eeg:2,eog” for two EEGs and an EOG") },
  { "selector", NULL, N_ ("How to choose among the features"), .choices = SOMNO_SELECTOR_CHOICES },
  { "features", NULL, N_ ("How many features the selector keeps"), 1,
    SOMNO_FEATURE_TABLE_MAX_COLUMNS, .flags = SOMNO_SETTING_WHOLE },
  { "scaling", "percentiles", N_ ("How each feature is set against its night"),
    .choices = "percentiles|range", .flags = SOMNO_SETTING_SHAPES_MODEL },
  { "examples", NULL, N_ ("The most epochs to learn from"), 10, 1e7, .flags = SOMNO_SETTING_WHOLE },
  { "lags", NULL, N_ ("The earlier epochs whose features are shown too"), 0, 10,
    .flags = SOMNO_SETTING_WHOLE | SOMNO_SETTING_SHAPES_MODEL },
  { "trees", NULL, N_ ("The trees of a forest, or the rounds of boosting"), 1, 1000,
    .flags = SOMNO_SETTING_WHOLE },
  { "leaves", NULL, N_ ("The most leaves of a tree"), 2, 1000, .flags = SOMNO_SETTING_WHOLE },
  { "shrinkage", NULL, N_ ("The learning rate of boosting"), 0.001, 1 },
  { NULL },
};

typedef struct
{
  const SomnoFeatureMethod *method;
  guint n_lags;
  SomnoFeatureSet *columns;
  SomnoLearnerShape shape;
  gpointer classifier;
} Model;

typedef struct
{
  const Model *model;
  SomnoFeatureRows *rows;
  GArray *catalog;
  GStrv channels;             /* the labels of the signals that were measured */
  const float *class_weights; /* of the question that is being answered */
} Explaining;

gboolean
somno_feature_model_get_signals (const SomnoSettings *settings, SomnoModalities *signals,
                                 GError **error)
{
  const char *text = somno_settings_get_text (settings, "signals");

  *signals = SOMNO_ALL_MODALITIES;
  return text == NULL || somno_modalities_from_string (text, signals, error);
}

SomnoScaling
somno_feature_model_get_scaling (const SomnoSettings *settings)
{
  return g_strcmp0 (somno_settings_get_text (settings, "scaling"), "range") == 0
             ? SOMNO_SCALING_RANGE
             : SOMNO_SCALING_PERCENTILES;
}

gboolean
somno_feature_model_check (const SomnoModelShape *shape, const SomnoNight *night, GError **error)
{
  g_autoptr (SomnoRecording) recording = NULL;
  g_autofree char *title = NULL;
  SomnoModalities wanted, lacking = 0;

  if (!somno_feature_model_get_signals (shape->settings, &wanted, error))
    return FALSE;
  if (night->is_table)
    return somno_night_features_get (night, wanted, NULL, error) != NULL;

  recording = somno_night_open_recording (night, error);
  if (recording == NULL)
    return FALSE;

  for (SomnoModality modality = 0; modality < SOMNO_N_MODALITIES; modality++)
    {
      g_autoptr (GArray) derivations = somno_modality_find (modality, recording);

      for (guint rank = derivations->len; rank < SOMNO_CHANNELS_PER_MODALITY; rank++)
        lacking |= wanted & SOMNO_NTH_CHANNEL (modality, rank);
    }

  if (somno_settings_is_set (shape->settings, "signals") ? lacking == 0 : lacking != wanted)
    return TRUE;

  title = somno_modalities_get_title (lacking);
  g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_MISSING_INPUT,
               _ ("This model needs signals that “%s” lacks: %s"), night->name, title);
  return FALSE;
}

/* ReliefF, unless another is named. */
static SomnoSelector
get_selector (const SomnoSettings *settings)
{
  g_auto (GStrv) names = g_strsplit (SOMNO_SELECTOR_CHOICES, "|", -1);
  SomnoSelector selector = SOMNO_N_SELECTORS - 1;

  while (selector > SOMNO_SELECTOR_RELIEFF
         && g_strcmp0 (names[selector], somno_settings_get_text (settings, "selector")) != 0)
    selector--;

  return selector;
}

/* Selection sees the request's training nights and no others. */
static SomnoFeatureSet *
select_columns (const SomnoTrainingRequest *request, const SomnoFeatureSet *all,
                const SomnoProgress *progress, GError **error)
{
  const SomnoSettings *settings = request->shape.settings;
  guint n_wanted = somno_settings_get_number_or (
      settings, "features",
      somno_settings_is_set (settings, "selector") ? DEFAULT_N_SELECTED : all->n_names);
  g_autoptr (SomnoSamples) samples = NULL;
  g_autofree guint *chosen = NULL;
  GStrv names;

  if (n_wanted >= all->n_names)
    return somno_feature_set_new (g_strdupv (all->names), all->scaling);

  samples = somno_feature_set_draw_samples (all, request->training, request->shape.n_classes, 0,
                                            SELECTION_EXAMPLES, request->seed, error);
  if (samples != NULL)
    chosen = somno_select_columns (samples, get_selector (settings), n_wanted, request->seed,
                                   progress, error);
  if (chosen == NULL)
    return NULL;

  names = g_new0 (char *, n_wanted + 1);
  for (guint i = 0; i < n_wanted; i++)
    names[i] = g_strdup (all->names[chosen[i]]);

  return somno_feature_set_new (names, all->scaling);
}

static guint
count_lags (const SomnoModelShape *shape)
{
  return somno_settings_get_number_or (shape->settings, "lags",
                                       ((const SomnoFeatureMethod *) shape->method->data)->n_lags);
}

static gboolean
check_tuning (const SomnoModelShape *shape, GError **error)
{
  const char *own = ((const SomnoFeatureMethod *) shape->method->data)->tuning;

  for (const char *const *name = (const char *const[]){ "trees", "leaves", "shrinkage", NULL };
       *name != NULL; name++)
    if (somno_settings_is_set (shape->settings, *name) && strstr (own, *name) == NULL)
      {
        g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_BAD_SETTING,
                     _ ("This method has no setting “%s”"), *name);
        return FALSE;
      }

  return TRUE;
}

static SomnoLearnerShape
shape_for (const SomnoModelShape *shape, const SomnoFeatureSet *columns)
{
  guint n_steps = count_lags (shape) + 1;

  return (SomnoLearnerShape){ "classifier.", n_steps * columns->n_names, n_steps,
                              shape->n_classes };
}

static gboolean
fit (const SomnoTrainingRequest *request, const SomnoFeatureSet *columns, SomnoSafetensors *file,
     const SomnoProgress *progress, GError **error)
{
  const SomnoFeatureMethod *method = request->shape.method->data;
  SomnoFitting fitting = {
    shape_for (&request->shape, columns),
    request->seed,
    request->n_threads,
    progress,
    .n_trees = somno_settings_get_number_or (request->shape.settings, "trees", 0),
    .max_leaves = somno_settings_get_number_or (request->shape.settings, "leaves", 0),
    .shrinkage = somno_settings_get_number_or (request->shape.settings, "shrinkage", 0)
  };
  gsize max_rows =
      somno_settings_get_number_or (request->shape.settings, "examples", method->max_examples);
  g_autoptr (SomnoSamples) samples = somno_feature_set_draw_samples (
      columns, request->training, request->shape.n_classes, count_lags (&request->shape),
      MIN (max_rows, MAX_VALUES / fitting.shape.n_columns), request->seed, error);

  return samples != NULL && method->learner->fit (samples, &fitting, file, error);
}

gboolean
somno_feature_model_train (const SomnoTrainingRequest *request, SomnoSafetensors *file,
                           const SomnoProgress *progress, GError **error)
{
  SomnoProgress measuring = somno_progress_part (progress, 0, MEASURING_SHARE);
  SomnoProgress selecting =
      somno_progress_part (progress, MEASURING_SHARE, MEASURING_SHARE + SELECTING_SHARE);
  SomnoProgress fitting = somno_progress_part (progress, MEASURING_SHARE + SELECTING_SHARE, 1);
  g_autoptr (SomnoFeatureSet) all = NULL;
  g_autoptr (SomnoFeatureSet) columns = NULL;
  g_autofree char *names = NULL;

  SomnoModalities wanted;

  if (!check_tuning (&request->shape, error)
      || !somno_feature_model_get_signals (request->shape.settings, &wanted, error)
      || !(all = somno_feature_set_survey (
               request->training, wanted, somno_feature_model_get_scaling (request->shape.settings),
               &measuring, error))
      || !(columns = select_columns (request, all, &selecting, error)))
    return FALSE;

  names = g_strjoinv (",", columns->names);

  somno_safetensors_set_metadata (file, NAMES_KEY, names);

  return fit (request, columns, file, &fitting, error);
}

gpointer
somno_feature_model_load (const SomnoModelShape *shape, const SomnoSafetensors *file,
                          GError **error)
{
  const char *names = somno_safetensors_get_metadata (file, NAMES_KEY);
  Model *self;

  if (names == NULL || *names == '\0')
    {
      g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_DAMAGED,
                   _ ("“%s” is damaged: it does not name its features"),
                   somno_safetensors_get_name (file));
      return NULL;
    }

  self = g_new (Model, 1);
  self->method = shape->method->data;
  self->n_lags = count_lags (shape);
  self->columns = somno_feature_set_new (g_strsplit (names, ",", SOMNO_FEATURE_TABLE_MAX_COLUMNS),
                                         somno_feature_model_get_scaling (shape->settings));
  self->shape = shape_for (shape, self->columns);
  self->classifier = self->method->learner->load (file, &self->shape, error);
  if (self->classifier == NULL)
    g_clear_pointer (&self, somno_feature_model_free);

  return self;
}

void
somno_feature_model_free (gpointer state)
{
  Model *self = state;

  g_clear_pointer (&self->classifier, self->method->learner->free);
  somno_feature_set_free (self->columns);
  g_free (self);
}

char *
somno_feature_model_describe_inputs (gconstpointer state)
{
  const Model *self = state;

  return somno_modalities_get_title (somno_feature_set_get_modalities (self->columns));
}

static void
withhold_and_warn (const SomnoFeatureRows *rows, SomnoPrediction *prediction)
{
  guint n_unjudged = 0;
  guint n_partial = 0;

  for (guint epoch = 0; epoch < rows->n_epochs; epoch++)
    if (!somno_feature_rows_can_use (rows, epoch))
      {
        for (guint klass = 0; klass < prediction->n_classes; klass++)
          prediction->probability[epoch * prediction->n_classes + klass] = NAN;
        n_unjudged++;
      }
    else if (rows->missing[epoch] > NOTABLE_MISSING_SHARE)
      n_partial++;

  if (n_unjudged > 0)
    somno_warn (prediction->warnings,
                ngettext ("%u epoch was left unscored: too much of its signal is missing.",
                          "%u epochs were left unscored: too much of their signal is missing.",
                          n_unjudged),
                n_unjudged);
  if (n_partial > 0)
    somno_warn (prediction->warnings,
                ngettext ("%u epoch was staged without one of the model’s signals.",
                          "%u epochs were staged without one of the model’s signals.", n_partial),
                n_partial);
  if (rows->n_epochs - n_unjudged < MIN_RELIABLE_EPOCHS)
    somno_warn (
        prediction->warnings,
        _ ("This model sets each epoch against the whole night, so its stages are unreliable for a recording this short."));
}

gboolean
somno_feature_model_predict (gconstpointer state, const SomnoNight *night,
                             SomnoPrediction *prediction, const SomnoProgress *progress,
                             GError **error)
{
  const Model *self = state;
  g_autoptr (SomnoFeatureRows) rows =
      somno_feature_rows_new (self->columns, night, progress, error);
  g_autofree float *batch = g_new (float, (EPOCHS_AT_ONCE * self->shape.n_columns));

  if (rows == NULL)
    return FALSE;

  for (guint first = 0; first < rows->n_epochs; first += EPOCHS_AT_ONCE)
    {
      guint n_now = MIN (EPOCHS_AT_ONCE, rows->n_epochs - first);

      if (!somno_progress_report (progress, 1, error))
        return FALSE;

      for (guint i = 0; i < n_now; i++)
        somno_feature_rows_write (rows, first + i, self->n_lags, batch + i * self->shape.n_columns);
      self->method->learner->predict (self->classifier, batch, n_now,
                                      prediction->probability + first * self->shape.n_classes);
    }

  withhold_and_warn (rows, prediction);
  return TRUE;
}

gpointer
somno_feature_model_begin_explaining (gconstpointer state, const SomnoNight *night, GError **error)
{
  const Model *model = state;
  Explaining self = { model, somno_feature_rows_new (model->columns, night, NULL, error) };
  const SomnoFeatureTable *table;

  if (self.rows == NULL)
    return NULL;

  table = somno_night_features_get (night, model->columns->measured, NULL, NULL);
  self.channels =
      g_strsplit (table != NULL && table->channel != NULL ? table->channel : "", ", ", 2);
  self.catalog = somno_feature_catalog_new (SOMNO_ALL_CHANNELS);
  return g_memdup2 (&self, sizeof self);
}

/* @row, @usual and @contributions are those of the explained epoch itself. */
static void
add_factors (const Explaining *self, const float *row, const float *usual,
             const double *contributions, SomnoExplanation *explanation)
{
  const SomnoFeatureSet *columns = self->model->columns;
  g_autofree double *weights = g_new (double, columns->n_names);
  g_autofree guint *ranking = NULL;

  for (guint column = 0; column < columns->n_names; column++)
    weights[column] = fabs (contributions[column]);

  ranking = somno_rank_columns (weights, columns->n_names);
  for (guint i = 0; i < MIN (N_FACTORS, columns->n_names) && weights[ranking[i]] > 0; i++)
    {
      guint column = ranking[i];
      g_autofree char *title =
          somno_night_features_get_title (self->catalog, columns->names[column]);

      somno_explanation_add_factor (explanation, columns->names[column], title,
                                    contributions[column], row[column] - usual[column]);
    }
}

static void
score_rows (const float *rows, guint n_rows, double *scores, gpointer user_data)
{
  const Explaining *self = user_data;
  const Model *model = self->model;
  gsize n_classes = model->shape.n_classes;
  g_autofree float *probability = g_new (float, n_rows *n_classes);

  model->method->learner->predict (model->classifier, rows, n_rows, probability);
  memset (scores, 0, n_rows * sizeof (double));
  for (gsize i = 0; i < n_rows * n_classes; i++)
    scores[i / n_classes] +=
        self->class_weights[i % n_classes] * log (probability[i] + LEAST_PROBABILITY);
}

/* The night's typical epoch of the rival, for the epoch and for each one before it. */
static float *
find_typical_row (const Explaining *self, const float *typicality)
{
  const SomnoFeatureRows *rows = self->rows;
  float *typical = g_new0 (float, self->model->shape.n_columns);

  for (gsize epoch = 0; epoch < rows->n_epochs; epoch++)
    for (guint column = 0; column < self->model->shape.n_columns; column++)
      typical[column] +=
          typicality[epoch] * rows->values[epoch * rows->n_columns + column % rows->n_columns];

  return typical;
}

gboolean
somno_feature_model_explain (gpointer explaining, const float *class_weights,
                             SomnoRelevanceRule rule, SomnoExplanation *explanation, GError **error)
{
  Explaining *self = explaining;
  const Model *model = self->model;
  guint n_lags = model->n_lags;
  guint n_features = model->columns->n_names;
  guint step = explanation->step;
  g_autofree float *row = g_new (float, model->shape.n_columns);
  g_autofree double *contributions = g_new0 (double, model->shape.n_columns);
  g_autofree float *typical = NULL;

  somno_feature_rows_write (self->rows, step, n_lags, row);
  if (model->method->learner->contribute != NULL)
    explanation->relevance_bias =
        model->method->learner->contribute (model->classifier, row, class_weights, contributions);
  else
    {
      SomnoOcclusion occlusion = {
        model->shape.n_columns, model->shape.n_columns, NULL, OCCLUSION_ROUNDS, score_rows, self
      };

      self->class_weights = class_weights;
      typical = find_typical_row (self, explanation->typicality);
      explanation->relevance_bias = somno_occlusion_run (&occlusion, row, typical, contributions);
    }

  explanation->score = explanation->relevance_bias;
  explanation->channel = g_strdup (self->channels[0]);
  explanation->n_neighbours = MIN (n_lags, step) + 1;
  explanation->first_neighbour = step + 1 - explanation->n_neighbours;
  explanation->neighbours = g_new0 (float, explanation->n_neighbours);
  for (guint column = 0; column < model->shape.n_columns; column++)
    {
      guint lag = MIN (n_lags - column / n_features, step);

      explanation->neighbours[explanation->n_neighbours - 1 - lag] += contributions[column];
      explanation->score += contributions[column];
    }

  explanation->relevance_total = explanation->score;
  add_factors (self, row + n_lags * n_features, typical ?: self->rows->usual,
               contributions + n_lags * n_features, explanation);
  return TRUE;
}

void
somno_feature_model_end_explaining (gpointer explaining)
{
  Explaining *self = explaining;

  somno_feature_rows_free (self->rows);
  g_array_unref (self->catalog);
  g_strfreev (self->channels);
  g_free (self);
}
