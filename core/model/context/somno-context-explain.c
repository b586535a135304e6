/* The margin of a stage over its rival is taken apart by covering things up. First go the other
 * epochs, the nearest last. Then the patterns are taken out of the signal, and what is left is
 * turned into the night's typical epoch of the rival. Each gets the fall that it causes, in each
 * lead as far as that counts, so the parts add up to the margin. */

#include "core/model/context/somno-context.h"

#include "core/learn/somno-occlusion.h"
#include "core/model/context/somno-context-factors.h"
#include "core/model/context/somno-epoch-signals.h"

#define N_FACTORS SOMNO_N_CONTEXT_FACTORS
#define N_VALUES SOMNO_N_PREDICTOR_VALUES
#define OCCLUSION_ROUNDS 4

/* The epochs up to each of these distances are uncovered together. What the rest of the night adds
 * is put down to those as far as %FAR. */
static const int RINGS[] = { 1, 2, 4, 8 };
#define FAR 32

/* A network needs this many empty epochs to each side to know that there are no more. */
#define N_EMPTY 6

typedef struct
{
  SomnoContextVote *vote;
  SomnoRecording *recording; /* NULL for a table */
  SomnoEpochMeter *meter;
  guint factor_of[N_VALUES];
} Explaining;

/* One question, while it goes from lead to lead. */
typedef struct
{
  const Explaining *explaining;
  SomnoExplanation *explanation;
  const SomnoContextLead *lead;
  const SomnoContextView *view;
  double weight;                            /* of the lead */
  SomnoEpochSignal *signals[SOMNO_N_SITES]; /* the lead's; NULL for a site that is not read */

  double own;
  double of_kinds[SOMNO_N_PATTERN_KINDS];
  SomnoContextFactors factors;
} Inquiry;

gpointer
somno_context_begin_explaining (gconstpointer state, const SomnoNight *night, GError **error)
{
  g_autoptr (SomnoContextVote) vote = somno_context_vote_new (state, night, NULL, error);
  SomnoRecording *recording = NULL;
  Explaining *self;

  if (vote == NULL
      || (!night->is_table && !(recording = somno_night_open_recording (night, error))))
    return NULL;

  self = g_new (Explaining, 1);
  *self = (Explaining){ g_steal_pointer (&vote), recording, somno_epoch_meter_new () };
  somno_context_factors_group (self->factor_of);

  return self;
}

void
somno_context_end_explaining (gpointer explaining)
{
  Explaining *self = explaining;

  somno_context_vote_free (self->vote);
  g_clear_object (&self->recording);
  somno_epoch_meter_free (self->meter);
  g_free (self);
}

/* The lead's part in the margin that @head gives the middle epoch of each of some windows, which
 * have @length epochs; NULL stands for an empty one. */
static void
find_margins (const Inquiry *self, guint head, const SomnoPredictors *const *epochs,
              guint n_windows, guint length, double *margins)
{
  const SomnoContextView *view = self->view;
  const SomnoContext *context = view->context;
  gsize n_inputs = somno_context_count_inputs (context->is_format_1);
  gsize n_epochs = (gsize) n_windows * length;
  g_autofree float *inputs = g_new0 (float, view->n_readings *n_epochs *n_inputs);
  double share = self->weight / (view->n_readings * context->n_members * context->temperature);

  for (gsize i = 0; i < view->n_readings * n_epochs; i++)
    if (epochs[i % n_epochs] != NULL)
      somno_context_write_inputs (&view->scale, epochs[i % n_epochs], view->readings[i / n_epochs],
                                  inputs + i * n_inputs);

  memset (margins, 0, n_windows * sizeof (double));
  for (guint member = 0; member < context->n_members; member++)
    {
      const SomnoLayer *layer = somno_network_get_head (context->members[member], head);
      g_autoptr (SomnoPass) pass =
          somno_pass_new_to_layer (layer, view->n_readings * n_windows, length);

      memcpy (somno_pass_get_input (pass, 0), inputs,
              view->n_readings * n_epochs * n_inputs * sizeof (float));
      somno_pass_forward (pass);
      for (gsize i = 0; i < (gsize) view->n_readings * n_windows; i++)
        {
          const float *scores =
              somno_pass_get_output (pass, layer) + (i * length + length / 2) * context->n_classes;

          margins[i % n_windows] +=
              share * (scores[self->explanation->klass] - scores[self->explanation->rival]);
        }
    }
}

/* The own evidence of epochs. For a network of format 1, that is what it makes of one alone. */
static void
score_alone (const float *rows, guint n_rows, double *scores, gpointer user_data)
{
  const Inquiry *self = user_data;
  gboolean is_format_1 = self->view->context->is_format_1;
  gsize length = is_format_1 ? 2 * N_EMPTY + 1 : 1;
  g_autofree SomnoPredictors *epochs = g_memdup2 (rows, n_rows * sizeof (SomnoPredictors));
  g_autofree const SomnoPredictors **windows = g_new0 (const SomnoPredictors *, n_rows *length);

  for (gsize i = 0; i < n_rows; i++)
    {
      somno_predictors_update_ratios (&epochs[i]);
      windows[i * length + length / 2] = &epochs[i];
    }

  find_margins (self, is_format_1 ? 0 : 1, windows, n_rows, length, scores);
}

static gboolean
has_neighbour (const Inquiry *self, int distance)
{
  gint64 epoch = (gint64) self->explanation->step + distance;

  return epoch >= 0 && epoch < self->lead->n_epochs
         && somno_context_lead_has_epoch (self->lead, epoch);
}

/* Shares @relevance among the epochs from distance @first to @last but those within @hole. */
static void
give_to_neighbours (const Inquiry *self, int first, int last, int hole, double relevance)
{
  SomnoExplanation *explanation = self->explanation;
  float *middle = explanation->neighbours + (explanation->step - explanation->first_neighbour);
  guint count = 0;

  for (int distance = first; distance <= last; distance++)
    count += ABS (distance) > hole && has_neighbour (self, distance);
  for (int distance = first; distance <= last; distance++)
    if (ABS (distance) > hole && has_neighbour (self, distance))
      middle[distance] += relevance / count;

  if (count == 0)
    explanation->relevance_bias += relevance;
}

/* Each ring is uncovered before the epoch, after it, and on both sides. */
static void
weigh_context (const Inquiry *self, double own, double margin)
{
  const int reach = RINGS[G_N_ELEMENTS (RINGS) - 1], length = 2 * (reach + N_EMPTY) + 1;
  g_autofree const SomnoPredictors **windows =
      g_new0 (const SomnoPredictors *, 3 * G_N_ELEMENTS (RINGS) * length);
  double margins[G_N_ELEMENTS (RINGS)][3];
  double before = own;

  for (gsize i = 0; i < 3 * G_N_ELEMENTS (RINGS); i++)
    {
      int outer = RINGS[i / 3], inner = i < 3 ? 0 : RINGS[i / 3 - 1];

      for (int distance = i % 3 == 1 ? -inner : -outer; distance <= (i % 3 == 0 ? inner : outer);
           distance++)
        if (has_neighbour (self, distance))
          windows[i * length + length / 2 + distance] =
              &self->view->predictors[self->explanation->step + distance];
    }
  find_margins (self, 0, windows, 3 * G_N_ELEMENTS (RINGS), length, &margins[0][0]);

  for (guint ring = 0; ring < G_N_ELEMENTS (RINGS); ring++)
    {
      const double *with = margins[ring];
      double earlier = (with[0] - before + with[2] - with[1]) / 2;
      int inner = ring == 0 ? 0 : RINGS[ring - 1];

      give_to_neighbours (self, -RINGS[ring], 0, inner, earlier);
      give_to_neighbours (self, 0, RINGS[ring], inner, with[2] - before - earlier);
      before = with[2];
    }
  give_to_neighbours (self, -FAR, FAR, reach, margin - before);
}

static SomnoPredictors
measure_without (const Inquiry *self, guint removed)
{
  SomnoMeasures measures = self->lead->epochs[self->explanation->step];

  for (SomnoSite site = 0; site < SOMNO_N_SITES; site++)
    if (self->signals[site] != NULL)
      somno_epoch_signal_measure (self->signals[site], self->explaining->meter, removed,
                                  site == SOMNO_SITE_EEG ? measures.features : NULL,
                                  measures.bands[site]);

  return somno_predictors_of (&measures);
}

/* Takes the kinds of pattern out one after another, in both orders. Returns what is left. */
static SomnoPredictors
weigh_patterns (Inquiry *self, double own)
{
  const GArray *patterns = self->explanation->patterns;
  SomnoPredictors left = self->view->predictors[self->explanation->step];
  guint present = 0;

  for (guint i = 0; i < patterns->len; i++)
    present |= 1u << somno_pattern_kind_of (g_array_index (patterns, SomnoWeighedPattern, i).type);

  for (guint order = 0; order < 2; order++)
    {
      double before = own, after;
      guint removed = 0;

      for (guint i = 0; i < SOMNO_N_PATTERN_KINDS; i++)
        {
          guint kind = order == 0 ? i : SOMNO_N_PATTERN_KINDS - 1 - i;

          if (!(present & (1u << kind)))
            continue;

          removed |= 1u << kind;
          left = measure_without (self, removed);
          score_alone (left.values, 1, &after, self);
          self->of_kinds[kind] += (before - after) / 2;
          before = after;
        }
    }

  return left;
}

/* NaN where no epoch that counts has a value. */
static SomnoPredictors
find_typical (const SomnoContextView *view, const float *typicality)
{
  double sums[N_VALUES] = { 0 }, weights[N_VALUES] = { 0 };
  SomnoPredictors typical;

  for (guint epoch = 0; epoch < view->n_epochs; epoch++)
    for (guint i = 0; i < N_VALUES; i++)
      if (isfinite (view->predictors[epoch].values[i]))
        {
          sums[i] += (double) typicality[epoch] * view->predictors[epoch].values[i];
          weights[i] += typicality[epoch];
        }

  for (guint i = 0; i < N_VALUES; i++)
    typical.values[i] = weights[i] > 0 ? sums[i] / weights[i] : NAN;

  return typical;
}

static void
weigh_background (Inquiry *self, const SomnoPredictors *left)
{
  SomnoPredictors typical = find_typical (self->view, self->explanation->typicality);
  SomnoOcclusion occlusion = { N_VALUES,         N_FACTORS,   self->explaining->factor_of,
                               OCCLUSION_ROUNDS, score_alone, self };

  self->explanation->relevance_bias +=
      somno_occlusion_run (&occlusion, left->values, typical.values, self->factors.relevance);
  somno_context_factors_add_levels (&self->factors, left, &typical, self->view->scale.usual,
                                    self->weight);
}

/* For now a pattern's relevance holds its energy, by which its kind's will be shared. */
static gboolean
read_signals (Inquiry *self, GError **error)
{
  SomnoExplanation *explanation = self->explanation;
  SomnoEpochMeter *meter = self->explaining->meter;

  for (SomnoSite site = 0; site < SOMNO_N_SITES; site++)
    {
      SomnoMeasures unused;

      g_clear_pointer (&self->signals[site], somno_epoch_signal_free);
      if (site != SOMNO_SITE_EEG && !somno_context_view_reads (self->view, explanation->step, site))
        continue;

      self->signals[site] = somno_epoch_signal_new (
          &self->lead->signals[site], self->explaining->recording, explanation, error);
      if (self->signals[site] == NULL)
        return FALSE;

      for (guint i = 0; i < explanation->patterns->len; i++)
        g_array_index (explanation->patterns, SomnoWeighedPattern, i).relevance +=
            somno_epoch_signal_get_energy (self->signals[site], i) + FLT_MIN;

      if (self->factors.power[site] != NULL)
        continue;

      somno_epoch_signal_measure (self->signals[site], meter, G_MAXUINT, unused.features,
                                  unused.bands[0]);
      self->factors.power[site] =
          g_memdup2 (somno_epoch_meter_get_power (meter),
                     SOMNO_METER_N_FRAMES * SOMNO_METER_N_BINS * sizeof (float));
    }

  return TRUE;
}

static gboolean
ask_lead (Inquiry *self, guint lead, GError **error)
{
  const SomnoContextVote *vote = self->explaining->vote;
  SomnoExplanation *explanation = self->explanation;
  float scores[SOMNO_MAX_CLASSES];
  SomnoPredictors left;
  double own, margin;

  self->lead = vote->leads->pdata[lead];
  self->view = vote->views->pdata[lead];
  self->weight = somno_context_vote_get_weight (vote, explanation->step, lead);
  if (self->weight == 0)
    return TRUE;
  if (self->explaining->recording != NULL && !read_signals (self, error))
    return FALSE;

  if (explanation->channel == NULL)
    explanation->channel = g_strdup (somno_context_lead_get_label (self->lead, SOMNO_SITE_EEG));
  somno_context_vote_get_scores (vote, explanation->step, lead, -1, scores);
  margin = self->weight * (scores[explanation->klass] - scores[explanation->rival]);
  score_alone (self->view->predictors[explanation->step].values, 1, &own, self);
  explanation->score += margin;
  self->own += own;

  weigh_context (self, own, margin);
  left = weigh_patterns (self, own);
  weigh_background (self, &left);

  return TRUE;
}

/* Leaves what takes from the score to the bias. */
static void
keep_positive (Inquiry *self)
{
  SomnoExplanation *explanation = self->explanation;

  for (guint i = 0; i < N_FACTORS + SOMNO_N_PATTERN_KINDS; i++)
    {
      double *part = i < N_FACTORS ? &self->factors.relevance[i] : &self->of_kinds[i - N_FACTORS];

      explanation->relevance_bias += fmin (*part, 0);
      *part = fmax (*part, 0);
    }

  for (guint i = 0; i < explanation->n_neighbours; i++)
    {
      explanation->relevance_bias += fminf (explanation->neighbours[i], 0);
      explanation->neighbours[i] = fmaxf (explanation->neighbours[i], 0);
    }
}

static void
name_factors (const Inquiry *self)
{
  SomnoExplanation *explanation = self->explanation;
  SomnoWeighedPattern *patterns = (SomnoWeighedPattern *) explanation->patterns->data;
  float *own = &explanation->neighbours[explanation->step - explanation->first_neighbour];
  double energies[SOMNO_N_PATTERN_KINDS] = { 0 };

  for (guint i = 0; i < explanation->patterns->len; i++)
    energies[somno_pattern_kind_of (patterns[i].type)] += patterns[i].relevance;
  for (guint i = 0; i < explanation->patterns->len; i++)
    {
      guint kind = somno_pattern_kind_of (patterns[i].type);

      patterns[i].relevance *= self->of_kinds[kind] / energies[kind];
      *own += patterns[i].relevance;
    }
  somno_explanation_add_pattern_factors (explanation);
  *own += somno_context_factors_name (&self->factors, explanation);
}

gboolean
somno_context_explain (gpointer explaining, const float *class_weights, SomnoRelevanceRule rule,
                       SomnoExplanation *explanation, GError **error)
{
  const Explaining *self = explaining;
  Inquiry inquiry = { self, explanation };
  guint step = explanation->step;
  gboolean ok = TRUE;

  explanation->score = explanation->relevance_bias = 0;
  explanation->first_neighbour = step - MIN (step, FAR);
  explanation->n_neighbours =
      MIN (step + FAR + 1, self->vote->n_epochs) - explanation->first_neighbour;
  explanation->neighbours = g_new0 (float, explanation->n_neighbours);
  for (guint lead = 0; lead < self->vote->leads->len && ok; lead++)
    ok = ask_lead (&inquiry, lead, error);

  if (ok)
    {
      if (rule == SOMNO_RELEVANCE_POSITIVE)
        keep_positive (&inquiry);
      name_factors (&inquiry);
      if (self->recording != NULL)
        somno_context_factors_paint (&inquiry.factors, explanation);

      explanation->context_evidence = explanation->score - inquiry.own;
      explanation->relevance_total = explanation->relevance_bias;
      for (guint i = 0; i < explanation->n_neighbours; i++)
        explanation->relevance_total += explanation->neighbours[i];
    }

  for (SomnoSite site = 0; site < SOMNO_N_SITES; site++)
    {
      g_clear_pointer (&inquiry.signals[site], somno_epoch_signal_free);
      g_free (inquiry.factors.power[site]);
    }

  return ok;
}
