/* Relevance, from the ensemble's score back to the features and on to the signal. */

#include "core/model/context/somno-context.h"

#include <glib/gi18n.h>

#define REACH SOMNO_CONTEXT_REACH
#define WINDOW (2 * REACH + 1)
#define N_INPUTS SOMNO_N_CONTEXT_INPUTS
#define N_BINS SOMNO_METER_N_BINS

/* The map has a column for each second. The spectrogram's frames lie on the seconds' edges. */
#define N_COLUMNS SOMNO_EPOCH_S
#define TRACE_RATE_HZ 10
#define N_TRACE (SOMNO_EPOCH_S * TRACE_RATE_HZ)

/* The features in a scorer's terms. Those of one row are told as one, and the weightiest of them
 * says whether it was high or low. Low entropy means that a few waves hold the energy. */
static const struct
{
  const char *name;
  const char *title;
  int direction;
  guint n_features;
  guint features[3];
} FACTORS[] = {
#define ENTROPY(part) (SOMNO_FEATURE_ENTROPY + SOMNO_PART_##part)
  { "slow_power",
    N_ ("slow-wave power"),
    1,
    2,
    { SOMNO_VARIANCE_OF (A5), SOMNO_FEATURE_TOTAL_POWER } },
  { "delta_power", N_ ("delta power"), 1, 2, { SOMNO_POWER_OF (DELTA), SOMNO_VARIANCE_OF (D5) } },
  { "theta_power", N_ ("theta power"), 1, 2, { SOMNO_POWER_OF (THETA), SOMNO_VARIANCE_OF (D4) } },
  { "alpha_power", N_ ("alpha power"), 1, 2, { SOMNO_POWER_OF (ALPHA), SOMNO_VARIANCE_OF (D3) } },
  { "beta_power",
    N_ ("sigma and beta power"),
    1,
    2,
    { SOMNO_POWER_OF (BETA), SOMNO_VARIANCE_OF (D2) } },
  { "gamma_power", N_ ("gamma power"), 1, 2, { SOMNO_POWER_OF (GAMMA), SOMNO_VARIANCE_OF (D1) } },
  { "slow_bursts",
    N_ ("contrast of single slow waves"),
    -1,
    3,
    { ENTROPY (D5), ENTROPY (A5), ENTROPY (D4) } },
  { "spindle_bursts",
    N_ ("contrast of alpha and sigma bursts"),
    -1,
    2,
    { ENTROPY (D2), ENTROPY (D3) } },
  { "gamma_bursts", N_ ("contrast of gamma bursts"), -1, 1, { ENTROPY (D1) } },
  { "fast_share",
    N_ ("share of fast activity"),
    1,
    2,
    { SOMNO_FEATURE_SPECTRAL_ENTROPY, SOMNO_FEATURE_SPECTRAL_EDGE } },
};

typedef struct
{
  const SomnoContext *context;
  SomnoRecording *recording; /* NULL for a table */
  GPtrArray *leads;
  SomnoContextView **views; /* one for each lead, made on demand */
  SomnoPass *passes[SOMNO_CONTEXT_MAX_MEMBERS];
  SomnoEpochMeter *meter;
} Explaining;

gpointer
somno_context_begin_explaining (gconstpointer state, const SomnoNight *night, GError **error)
{
  g_autoptr (GPtrArray) leads = somno_context_measure_leads (night, NULL, error);
  SomnoRecording *recording = NULL;
  Explaining *self;

  if (leads == NULL
      || (!night->is_table && !(recording = somno_night_open_recording (night, error))))
    return NULL;

  self = g_new0 (Explaining, 1);
  self->context = state;
  self->recording = recording;
  self->views = g_new0 (SomnoContextView *, leads->len);
  self->leads = g_steal_pointer (&leads);
  self->meter = somno_epoch_meter_new ();
  for (guint i = 0; i < self->context->n_members; i++)
    self->passes[i] = somno_pass_new (self->context->members[i], 1, WINDOW);

  return self;
}

void
somno_context_end_explaining (gpointer explaining)
{
  Explaining *self = explaining;

  for (guint i = 0; i < self->context->n_members; i++)
    somno_pass_free (self->passes[i]);
  for (guint i = 0; i < self->leads->len; i++)
    g_clear_pointer (&self->views[i], somno_context_view_free);
  g_free (self->views);
  g_ptr_array_unref (self->leads);
  g_clear_object (&self->recording);
  somno_epoch_meter_free (self->meter);
  g_free (self);
}

/* Fills in the score and the totals, and returns the relevance of the window's inputs. */
static float *
propagate (Explaining *self, const SomnoContextView *view, const float *class_weights,
           SomnoRelevanceRule rule, SomnoExplanation *explanation)
{
  double share = 1.0 / (self->context->n_members * self->context->temperature);
  float *of_inputs = g_new0 (float, WINDOW *N_INPUTS);

  explanation->score = explanation->relevance_bias = 0;
  for (guint member = 0; member < self->context->n_members; member++)
    {
      SomnoPass *pass = self->passes[member];
      g_autoptr (SomnoRelevance) relevance = NULL;

      memcpy (somno_pass_get_input (pass, 0), view->inputs + (gsize) explanation->step * N_INPUTS,
              WINDOW * N_INPUTS * sizeof (float));
      somno_pass_forward (pass);
      relevance = somno_relevance_new (pass, REACH, class_weights, rule);

      explanation->score += share * relevance->score;
      explanation->relevance_bias += share * relevance->in_biases;
      for (guint i = 0; i < WINDOW * N_INPUTS; i++)
        of_inputs[i] += share * relevance->inputs[0][i];
    }

  return of_inputs;
}

/* The flags say nothing of the signal, so their relevance counts as a bias. */
static void
sum_epochs (const float *of_inputs, guint n_epochs, SomnoExplanation *explanation)
{
  guint step = explanation->step;
  double in_epochs = 0;

  explanation->first_neighbour = step - MIN (step, REACH);
  explanation->n_neighbours = MIN (step + REACH + 1, n_epochs) - explanation->first_neighbour;
  explanation->neighbours = g_new0 (float, explanation->n_neighbours);
  for (guint i = 0; i < explanation->n_neighbours; i++)
    {
      const float *row = of_inputs + (explanation->first_neighbour + i + REACH - step) * N_INPUTS;

      for (guint input = 0; input < SOMNO_N_PREDICTOR_INPUTS; input++)
        explanation->neighbours[i] += row[input];
      for (guint input = SOMNO_N_PREDICTOR_INPUTS; input < N_INPUTS; input++)
        explanation->relevance_bias += row[input];
      in_epochs += explanation->neighbours[i];
    }

  explanation->relevance_total = in_epochs + explanation->relevance_bias;
}

static void
name_factors (const double *of_features, const double *levels, SomnoExplanation *explanation)
{
  for (guint i = 0; i < G_N_ELEMENTS (FACTORS); i++)
    {
      const guint *features = FACTORS[i].features;
      guint weightiest = features[0];
      double relevance = 0;

      for (guint j = 0; j < FACTORS[i].n_features; j++)
        relevance += of_features[features[j]];
      for (guint j = 1; j < FACTORS[i].n_features; j++)
        if (of_features[features[j]] * relevance > of_features[weightiest] * relevance)
          weightiest = features[j];

      somno_explanation_add_factor (explanation, FACTORS[i].name, _ (FACTORS[i].title), relevance,
                                    FACTORS[i].direction * levels[weightiest]);
    }
}

/* The power in one cell of the map: that of the frames at both edges of its second. */
static double
cell_power (const float *power, guint column, guint bin)
{
  return (double) power[column * N_BINS + bin] + power[(column + 1) * N_BINS + bin] + FLT_MIN;
}

/* Shares @relevance among a block of cells by their power. */
static void
spread_over_cells (const float *power, guint first_column, guint n_columns, guint first_bin,
                   guint last_bin, double relevance, float *map)
{
  double total = 0;

  for (guint column = first_column; column < first_column + n_columns; column++)
    for (guint bin = first_bin; bin <= last_bin; bin++)
      total += cell_power (power, column, bin);

  for (guint column = first_column; column < first_column + n_columns; column++)
    for (guint bin = first_bin; bin <= last_bin; bin++)
      map[column * N_BINS + bin] += relevance * cell_power (power, column, bin) / total;
}

static void
carry_spectral (const SomnoEpochMeter *meter, const double *of_features,
                SomnoExplanation *explanation)
{
  const float *power = somno_epoch_meter_get_power (meter);
  float *map = explanation->map.values;
  double broadband = 0;

  for (guint band = 0; band < SOMNO_N_BANDS; band++)
    spread_over_cells (power, 0, N_COLUMNS, somno_epoch_meter_get_edge_bin (band),
                       somno_epoch_meter_get_edge_bin (band + 1),
                       of_features[SOMNO_FEATURE_POWER + band], map);

  for (guint feature = SOMNO_FEATURE_TOTAL_POWER; feature < SOMNO_N_FEATURES; feature++)
    broadband += of_features[feature];
  spread_over_cells (power, 0, N_COLUMNS, 0, N_BINS - 1, broadband, map);

  for (guint i = 0; i < N_TRACE; i++)
    for (guint bin = 0; bin < N_BINS; bin++)
      explanation->trace[i] += map[i / TRACE_RATE_HZ * N_BINS + bin] / TRACE_RATE_HZ;
}

/* A part's relevance goes to its coefficients by their energy, from those to the times that they
 * span, and from each second to the part's octave. */
static void
carry_wavelet_part (const SomnoEpochMeter *meter, guint part, double relevance,
                    SomnoExplanation *explanation)
{
  SomnoWavelet *wavelet = somno_epoch_meter_get_wavelet (meter);
  const double samples_per_place = (double) SOMNO_CLEAN_EEG_RATE_HZ / TRACE_RATE_HZ;
  guint last_bin = (N_BINS - 1) >> (SOMNO_PART_D1 - part);
  guint first_bin = part == SOMNO_PART_A5 ? 0 : last_bin / 2 + 1;
  double start = somno_wavelet_locate (wavelet, part, 0) / samples_per_place;
  double step = somno_wavelet_locate (wavelet, part, 1) / samples_per_place - start;
  int n_places = ceil (step);
  double energy[N_TRACE] = { 0 };
  double total = DBL_MIN;
  gsize n;
  const float *coefficients = somno_wavelet_get_part (wavelet, part, &n);

  for (gsize i = 0; i < n; i++)
    for (int j = 0; j < n_places; j++)
      {
        int place = floor (start + i * step + j - (n_places - 1) / 2.0);

        energy[CLAMP (place, 0, N_TRACE - 1)] += coefficients[i] * coefficients[i];
        total += coefficients[i] * coefficients[i];
      }

  for (guint column = 0; column < N_COLUMNS; column++)
    {
      double in_column = 0;

      for (guint i = column * TRACE_RATE_HZ; i < (column + 1) * TRACE_RATE_HZ; i++)
        {
          explanation->trace[i] += relevance * energy[i] / total;
          in_column += relevance * energy[i] / total;
        }
      spread_over_cells (somno_epoch_meter_get_power (meter), column, 1, first_bin, last_bin,
                         in_column, explanation->map.values);
    }
}

static gboolean
carry_to_signal (Explaining *self, const SomnoContextLead *lead, const double *of_features,
                 SomnoExplanation *explanation, GError **error)
{
  g_autofree float *values =
      somno_clean_eeg_read (&lead->eeg, self->recording, explanation->span.start, 1, error);
  float features[SOMNO_N_FEATURES];

  if (values == NULL)
    return FALSE;

  somno_epoch_meter_measure (self->meter, values, features);
  explanation->map = (SomnoTimeFrequency){ explanation->span, N_COLUMNS, N_BINS, SOMNO_METER_BIN_HZ,
                                           g_new0 (float, N_COLUMNS *N_BINS) };
  explanation->n_trace = N_TRACE;
  explanation->trace = g_new0 (float, N_TRACE);

  carry_spectral (self->meter, of_features, explanation);
  for (guint part = 0; part < SOMNO_N_PARTS; part++)
    carry_wavelet_part (self->meter, part,
                        of_features[SOMNO_FEATURE_VARIANCE + part]
                            + of_features[SOMNO_FEATURE_ENTROPY + part],
                        explanation);

  return TRUE;
}

gboolean
somno_context_explain (gpointer explaining, const float *class_weights, SomnoRelevanceRule rule,
                       SomnoExplanation *explanation, GError **error)
{
  Explaining *self = explaining;
  g_autofree float *of_inputs = NULL;
  const SomnoContextLead *lead;
  const SomnoContextView *view;
  double of_features[SOMNO_N_FEATURES];
  double levels[SOMNO_N_FEATURES];
  guint best = 0;

  /* An epoch is only asked about when it was judged, so some lead has it. */
  while (!somno_context_lead_has_epoch (self->leads->pdata[best], explanation->step))
    best++;
  lead = self->leads->pdata[best];
  if (self->views[best] == NULL)
    self->views[best] = somno_context_view_new (self->context, lead);
  view = self->views[best];

  explanation->channel = g_strdup (lead->eeg.derivation.label);
  of_inputs = propagate (self, view, class_weights, rule, explanation);
  sum_epochs (of_inputs, lead->n_epochs, explanation);
  somno_context_trace_relevance (&view->scale, &view->predictors[explanation->step],
                                 of_inputs + REACH * N_INPUTS, of_features, levels);
  name_factors (of_features, levels, explanation);

  return self->recording == NULL || carry_to_signal (self, lead, of_features, explanation, error);
}
