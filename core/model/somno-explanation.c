#include "core/model/somno-explanation.h"

#include <glib/gi18n.h>

#include "core/scoring/somno-event-type.h"

/* A second reason is named when it weighs at least this much of the first. */
#define SECOND_REASON_SHARE 0.4

/* A pattern is named before any measure when it weighs this much of the weightiest reason. */
#define PATTERN_SHARE 0.1

/* What speaks for the other side is named from this share of the weightiest reason on. */
#define OBJECTION_SHARE 0.3

static void
factor_clear (gpointer data)
{
  SomnoFactor *factor = data;

  g_free (factor->name);
  g_free (factor->title);
}

SomnoExplanation *
somno_explanation_new (guint step, SomnoSpan span)
{
  SomnoExplanation *self = g_new0 (SomnoExplanation, 1);

  self->step = step;
  self->span = span;
  self->map.span = span;
  self->trace_span = span;
  self->probability = self->neighbour_share = NAN;
  self->score = self->relevance_total = self->relevance_bias = NAN;
  self->own_evidence = self->context_evidence = NAN;
  self->continues_from = -1;
  self->patterns = g_array_new (FALSE, FALSE, sizeof (SomnoWeighedPattern));
  for (guint band = 0; band < SOMNO_N_BANDS; band++)
    self->bands[band] = NAN;
  self->factors = g_array_new (FALSE, FALSE, sizeof (SomnoFactor));
  g_array_set_clear_func (self->factors, factor_clear);

  return self;
}

void
somno_explanation_free (SomnoExplanation *self)
{
  g_free (self->typicality);
  g_array_unref (self->patterns);
  g_free (self->channel);
  g_free (self->map.values);
  g_free (self->trace);
  g_array_unref (self->factors);
  g_free (self->neighbours);
  g_free (self->sentence);
  g_free (self);
}

SomnoFactor *
somno_explanation_add_factor (SomnoExplanation *self, const char *name, const char *title,
                              double relevance, double level)
{
  SomnoFactor factor = { g_strdup (name), g_strdup (title), relevance, level };

  g_array_append_val (self->factors, factor);
  return &g_array_index (self->factors, SomnoFactor, self->factors->len - 1);
}

static char *
name_patterns (SomnoEventType type, guint count, int first_s)
{
  if (type == SOMNO_EVENT_SPINDLE && count == 1)
    return g_strdup_printf (_ ("the spindle at %d s"), first_s);
  if (type == SOMNO_EVENT_K_COMPLEX && count == 1)
    return g_strdup_printf (_ ("the K-complex at %d s"), first_s);
  if (type == SOMNO_EVENT_ALPHA)
    return g_strdup (_ ("the alpha rhythm"));

  return g_strdup_printf (
      type == SOMNO_EVENT_SPINDLE     ? ngettext ("%u spindle", "%u spindles", count)
      : type == SOMNO_EVENT_K_COMPLEX ? ngettext ("%u K-complex", "%u K-complexes", count)
      : type == SOMNO_EVENT_SLOW_WAVE
          ? ngettext ("%u slow wave", "%u slow waves", count)
          : ngettext ("%u rapid eye movement", "%u rapid eye movements", count),
      count);
}

void
somno_explanation_add_pattern_factors (SomnoExplanation *self)
{
  for (SomnoEventType type = 0; type < SOMNO_N_EVENT_TYPES; type++)
    {
      SomnoFactor factor = { .level = NAN, .is_pattern = TRUE };
      SomnoTime onset = 0;
      guint count = 0;

      for (guint i = self->patterns->len; i-- > 0;)
        {
          const SomnoWeighedPattern *pattern =
              &g_array_index (self->patterns, SomnoWeighedPattern, i);

          if (pattern->type != type)
            continue;

          factor.relevance += pattern->relevance;
          onset = pattern->span.start - self->span.start;
          count++;
        }

      if (count == 0)
        continue;

      factor.topic = type == SOMNO_EVENT_SPINDLE              ? SOMNO_TOPIC_SPINDLES
                     : type == SOMNO_EVENT_ALPHA              ? SOMNO_TOPIC_ALPHA
                     : type == SOMNO_EVENT_RAPID_EYE_MOVEMENT ? SOMNO_TOPIC_EYES
                                                              : SOMNO_TOPIC_SLOW_WAVES;
      factor.name = g_strdup (somno_event_type_to_string (type));
      factor.title = name_patterns (type, count, lround (somno_time_to_s (onset)));
      g_array_append_val (self->factors, factor);
    }
}

/* Stretch @index of the trace's parts and then the patterns. Returns its relevance in a second. */
static double
get_stretch (const SomnoExplanation *self, guint index, SomnoSpan *span, const char **channel)
{
  SomnoTime length = somno_span_length (self->trace_span);
  const SomnoWeighedPattern *pattern;

  if (index < self->n_trace)
    {
      *span = (SomnoSpan){ self->trace_span.start + length * index / self->n_trace,
                           self->trace_span.start + length * (index + 1) / self->n_trace };
      *channel = self->channel;
      return self->trace[index] * self->n_trace / somno_time_to_s (length);
    }

  pattern = &g_array_index (self->patterns, SomnoWeighedPattern, index - self->n_trace);
  *span = pattern->span;
  *channel = pattern->channel;
  return pattern->relevance / somno_time_to_s (somno_span_length (*span));
}

void
somno_explanation_tint (const SomnoExplanation *self, const char *channel, SomnoTintFunc func,
                        gpointer user_data)
{
  guint n_stretches = self->n_trace + self->patterns->len;
  double densest = DBL_MIN;
  const char *own;
  SomnoSpan span;

  for (guint i = 0; i < n_stretches; i++)
    densest = fmax (densest, fabs (get_stretch (self, i, &span, &own)));

  for (guint i = 0; i < n_stretches; i++)
    {
      double density = get_stretch (self, i, &span, &own);

      if (g_strcmp0 (own, channel) == 0)
        func (span, density / densest, user_data);
    }
}

static int
compare_factors (gconstpointer a, gconstpointer b)
{
  double weight_a = fabs (((const SomnoFactor *) a)->relevance);
  double weight_b = fabs (((const SomnoFactor *) b)->relevance);

  return (weight_a < weight_b) - (weight_a > weight_b);
}

/* What lies under the lowest band counts as delta, and what lies over the highest as gamma. */
static void
sum_bands (SomnoExplanation *self)
{
  guint band = 0;

  memset (self->bands, 0, sizeof self->bands);
  for (guint bin = 0; bin < self->map.n_bins; bin++)
    {
      while (band + 1 < SOMNO_N_BANDS
             && bin * self->map.bin_hz >= somno_band_get_edge_hz (band + 1))
        band++;
      for (guint frame = 0; frame < self->map.n_frames; frame++)
        self->bands[band] += self->map.values[frame * self->map.n_bins + bin];
    }
}

static void
sum_trace (SomnoExplanation *self)
{
  self->n_trace = self->map.n_frames;
  self->trace = g_new0 (float, self->n_trace);
  self->trace_span = self->map.span;
  for (guint frame = 0; frame < self->map.n_frames; frame++)
    for (guint bin = 0; bin < self->map.n_bins; bin++)
      self->trace[frame] += self->map.values[frame * self->map.n_bins + bin];
}

static void
sum_neighbours (SomnoExplanation *self)
{
  double all = 0, others = 0, context = 0;

  for (guint i = 0; i < self->n_neighbours; i++)
    {
      all += fabs (self->neighbours[i]);
      if (self->first_neighbour + i == self->step)
        continue;

      others += fabs (self->neighbours[i]);
      context += self->neighbours[i];
    }

  self->neighbour_share = all > 0 ? others / all : NAN;
  if (isnan (self->context_evidence))
    self->context_evidence = context;
  self->own_evidence = self->score - self->context_evidence;
}

char *
somno_factor_describe (const SomnoFactor *self)
{
  if (isnan (self->level))
    return g_strdup (self->title);

  /* Translators: %s is a measure, such as “delta power”, which is high or low beside the rival. */
  return g_strdup_printf (self->level >= 0 ? _ ("high %s") : _ ("low %s"), self->title);
}

/* The reasons of a sentence: up to two for the winner, and one for the loser. */
typedef struct
{
  const SomnoFactor *first;
  const SomnoFactor *second;
  const SomnoFactor *objection;
} Reasons;

/* Whether naming @factor after @named would sound like taking it back: the measures are of what is
 * left without the patterns, so "6 eye movements" can come with "low activity in the EOG". */
static gboolean
clashes (const SomnoFactor *factor, const SomnoFactor *named)
{
  if (named == NULL || factor == named)
    return factor == named;
  if (factor->topic == SOMNO_TOPIC_NONE || factor->topic != named->topic)
    return FALSE;
  if ((factor->relevance > 0) == (named->relevance > 0))
    return (factor->level < 0) != (named->level < 0);

  return !factor->is_pattern || !(named->level < 0);
}

/* The weightiest of @factors that has this @sign and over the relevance @least, and fits @named. */
static const SomnoFactor *
find_reason (const GArray *factors, double sign, double least, gboolean only_patterns,
             const Reasons *named)
{
  for (guint i = 0; i < factors->len; i++)
    {
      const SomnoFactor *factor = &g_array_index (factors, SomnoFactor, i);

      if (factor->relevance * sign > least && (factor->is_pattern || !only_patterns)
          && !clashes (factor, named->first) && !clashes (factor, named->second))
        return factor;
    }

  return NULL;
}

static Reasons
choose_reasons (const GArray *factors, double sign)
{
  Reasons reasons = { 0 };
  const SomnoFactor *weightiest = find_reason (factors, sign, 0, FALSE, &reasons);
  double most;

  if (weightiest == NULL)
    return reasons;

  most = fabs (weightiest->relevance);
  reasons.first = find_reason (factors, sign, PATTERN_SHARE * most, TRUE, &reasons);
  if (reasons.first == NULL || (reasons.first != weightiest && clashes (weightiest, reasons.first)))
    reasons.first = weightiest;
  reasons.second = find_reason (factors, sign, SECOND_REASON_SHARE * most, FALSE, &reasons);
  reasons.objection = find_reason (factors, -sign, OBJECTION_SHARE * most, FALSE, &reasons);

  return reasons;
}

static char *
name_pros (const Reasons *reasons)
{
  g_autofree char *one = somno_factor_describe (reasons->first);
  g_autofree char *other = NULL;

  if (reasons->second == NULL)
    return g_steal_pointer (&one);

  other = somno_factor_describe (reasons->second);
  /* Translators: joins two reasons, such as “high delta power” and “low beta power”. */
  return g_strdup_printf (_ ("%s and %s"), one, other);
}

/* The factors, or the bands when the method names none. */
static GArray *
list_reasons (const SomnoExplanation *self)
{
  GArray *reasons;

  if (self->factors->len > 0)
    return g_array_ref (self->factors);

  reasons = g_array_new (FALSE, FALSE, sizeof (SomnoFactor));
  g_array_set_clear_func (reasons, factor_clear);
  for (guint band = 0; band < SOMNO_N_BANDS && !isnan (self->bands[band]); band++)
    {
      /* Translators: %s is the name of a band, such as “delta”. */
      SomnoFactor factor = { .title = g_strdup_printf (_ ("the %s band"),
                                                       _ (somno_band_to_string (band))),
                             .relevance = self->bands[band],
                             .level = NAN };

      g_array_append_val (reasons, factor);
    }
  g_array_sort (reasons, compare_factors);

  return reasons;
}

/* What the epoch itself says for the winner, whose reasons have @sign, and for the loser. */
static char *
tell_own (const SomnoExplanation *self, double sign, const char *winner, const char *loser)
{
  g_autoptr (GArray) factors = list_reasons (self);
  Reasons reasons = choose_reasons (factors, sign);
  g_autofree char *pros = NULL;
  g_autofree char *con = NULL;

  if (reasons.first == NULL)
    return g_strdup_printf (_ ("No single measure tells %s from %s here."), winner, loser);

  pros = name_pros (&reasons);
  if (reasons.objection == NULL)
    /* Translators: two stages, and reasons such as “the spindle at 17 s and high delta power”. */
    return g_strdup_printf (_ ("%s rather than %s: %s."), winner, loser, pros);

  con = somno_factor_describe (reasons.objection);
  return g_strdup_printf (_ ("%s rather than %s: %s, despite %s."), winner, loser, pros, con);
}

/* In the words of the scoring rules. */
static char *
tell_context (const SomnoExplanation *self, const char *winner, const char *loser)
{
  guint from = self->continues_from + 1;

  if (self->lacks_mark && self->proposed == SOMNO_STAGE_N2)
    return g_strdup_printf (_ ("No spindle here. N2 continues from epoch %u."), from);
  if (self->lacks_mark)
    return g_strdup_printf (_ ("No rapid eye movement here. R continues from epoch %u."), from);
  if (self->continues_from >= 0)
    return g_strdup_printf (
        _ ("By itself this epoch looks more like %s. %s continues from epoch %u."), loser, winner,
        from);

  return g_strdup_printf (
      _ ("By itself this epoch looks more like %s. The epochs around it make it %s."), loser,
      winner);
}

/* Whichever class was asked about, it says why the proposed one wins over the other. */
static char *
write_sentence (const SomnoExplanation *self, const char *class_title, const char *rival_title)
{
  double sign = self->klass == self->proposed ? 1 : -1;
  const char *winner = sign > 0 ? class_title : rival_title;
  const char *loser = sign > 0 ? rival_title : class_title;
  double own = sign * self->own_evidence, context = sign * self->context_evidence;
  g_autofree char *of_context = NULL;
  g_autofree char *of_own = NULL;

  /* A correction of the sequence can propose a stage that the model ranks second. */
  if (somno_span_length (self->span) == SOMNO_EPOCH && own <= 0
      && (context > 0 || own + context < 0))
    return tell_context (self, winner, loser);

  of_own = tell_own (self, sign, winner, loser);
  if (!self->lacks_mark || !(context > own))
    return g_steal_pointer (&of_own);

  of_context = tell_context (self, winner, loser);
  return g_strjoin (" ", of_context, of_own, NULL);
}

void
somno_explanation_finish (SomnoExplanation *self, const char *class_title, const char *rival_title)
{
  g_array_sort (self->factors, compare_factors);
  if (self->map.values != NULL && isnan (self->bands[0]))
    sum_bands (self);
  if (self->map.values != NULL && self->trace == NULL)
    sum_trace (self);

  sum_neighbours (self);
  if (self->sentence == NULL)
    self->sentence = write_sentence (self, class_title, rival_title);
}
