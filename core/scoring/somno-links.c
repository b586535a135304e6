#include "core/scoring/somno-links.h"

#include "core/scoring/somno-protocol.h"

/* From the end of an event to the nadir: blood takes a while to reach the finger, far longer in
 * heart failure, and the oximeter averages. */
#define USUAL_DELAY_S 18
#define SHORTEST_DELAY_S 4
#define LONGEST_DELAY_S 60
#define DELAY_SPREAD_S 6.0
#define MIN_PAIRS_FOR_DELAY 5

/* In a steady run of events, a delay that is a whole cycle off fits as well as the true one. The
 * nearer a delay is to the usual one, the more its fit counts. */
#define DELAY_PRIOR_S 35.0

/* A nadir may come this much before or after the time at which it is due. */
#define NADIR_LEEWAY_S 22
#define LAG_SPREAD_S 14.0

/* An arousal may start this long before the end of its event, but not in its first half. */
#define AROUSAL_LEAD (10 * SOMNO_SECOND)

#define LEAST_DESATURATION_PCT 3

typedef struct
{
  double strength;
  guint link;
  guint effect;
} Claim;

/* How well @effect fits as a consequence of @event; 0 when it cannot be one. */
typedef double (*FitFunc) (const SomnoEvent *event, const SomnoEvent *effect, double delay_s);

static double
bell (double distance, double spread)
{
  return exp (-distance * distance / (2 * spread * spread));
}

static const SomnoEvent *
get_event (const GArray *links, guint index)
{
  return g_array_index (links, SomnoLink, index).event;
}

/* NaN when most of the fall came before the event began. */
static double
get_lag_s (const SomnoEvent *event, const SomnoEvent *fall)
{
  return (fall->span.start + fall->span.end) / 2 > event->span.start
             ? somno_time_to_s (fall->span.end - event->span.end)
             : NAN;
}

static double
fit_desaturation (const SomnoEvent *event, const SomnoEvent *fall, double delay_s)
{
  double lag_s = get_lag_s (event, fall);

  if (event->type == SOMNO_EVENT_RERA || !(lag_s <= fmax (delay_s, USUAL_DELAY_S) + NADIR_LEEWAY_S)
      || lag_s < fmin (delay_s, USUAL_DELAY_S) - 1.5 * NADIR_LEEWAY_S)
    return 0;

  return bell (lag_s - delay_s, LAG_SPREAD_S) * sqrt (fmax (fall->value, 1));
}

static double
fit_arousal (const SomnoEvent *event, const SomnoEvent *arousal, double delay_s)
{
  SomnoSpan span = event->span;
  SomnoTime onset = arousal->span.start;

  if (onset < MAX (span.end - AROUSAL_LEAD, (span.start + span.end) / 2)
      || onset > span.end + SOMNO_AROUSAL_LAG)
    return 0;

  return bell (somno_time_to_s (onset - span.end), LAG_SPREAD_S);
}

/* Among events that could have had one effect, a person's comes first, and last one that is too
 * short or too shallow. */
static double
get_weight (const SomnoEvent *event)
{
  if (event->near_miss && !event->unconfirmed)
    return 0.1;
  if (event->type == SOMNO_EVENT_RERA)
    return 0.5;

  return (event->state != SOMNO_LABEL_PROPOSED ? 1.5 : 1)
         * (somno_event_type_has (event->type, SOMNO_TRAIT_IN_AI) ? 1.3 : 1);
}

/* Moves @first past the events that end too early to have caused @effect, or any later one. */
static guint
skip_early (const GArray *links, guint first, const SomnoEvent *effect)
{
  while (first < links->len
         && get_event (links, first)->span.end + (LONGEST_DELAY_S + NADIR_LEEWAY_S) * SOMNO_SECOND
                < effect->span.start)
    first++;

  return first;
}

static double
estimate_delay_s (const GArray *links, const GPtrArray *falls)
{
  double fits[LONGEST_DELAY_S + 1] = { 0 };
  int best = USUAL_DELAY_S;

  for (guint i = 0, first = 0; i < falls->len; i++)
    {
      const SomnoEvent *fall = falls->pdata[i];

      first = skip_early (links, first, fall);
      for (guint j = first; j < links->len && get_event (links, j)->span.start < fall->span.end;
           j++)
        {
          const SomnoEvent *event = get_event (links, j);
          double lag_s = get_lag_s (event, fall);

          if (!(lag_s >= 0) || get_weight (event) < 1 || fall->value < LEAST_DESATURATION_PCT)
            continue;
          for (int s = SHORTEST_DELAY_S; s <= LONGEST_DELAY_S; s++)
            fits[s] += bell (lag_s - s, DELAY_SPREAD_S);
        }
    }

  for (int s = SHORTEST_DELAY_S; s <= LONGEST_DELAY_S; s++)
    if (fits[s] >= MIN_PAIRS_FOR_DELAY
        && fits[s] * bell (s - USUAL_DELAY_S, DELAY_PRIOR_S)
               > fits[best] * bell (best - USUAL_DELAY_S, DELAY_PRIOR_S))
      best = s;

  return best;
}

static int
compare_claims (gconstpointer first, gconstpointer second)
{
  double a = ((const Claim *) first)->strength;
  double b = ((const Claim *) second)->strength;

  return (a < b) - (a > b);
}

/* Grants the strongest claims first. @member is the place in a SomnoLink that gets the effect. */
static void
assign (GArray *links, GPtrArray *effects, FitFunc fit, double delay_s, gsize member)
{
  g_autoptr (GArray) claims = g_array_new (FALSE, FALSE, sizeof (Claim));

  for (guint i = 0, first = 0; i < effects->len; i++)
    {
      const SomnoEvent *effect = effects->pdata[i];

      first = skip_early (links, first, effect);
      for (guint j = first; j < links->len && get_event (links, j)->span.start < effect->span.end;
           j++)
        {
          const SomnoEvent *event = get_event (links, j);
          Claim claim = { get_weight (event) * fit (event, effect, delay_s), j, i };

          if (claim.strength > 0)
            g_array_append_val (claims, claim);
        }
    }

  g_array_sort (claims, compare_claims);
  for (guint i = 0; i < claims->len; i++)
    {
      Claim claim = g_array_index (claims, Claim, i);
      const SomnoEvent **place =
          G_STRUCT_MEMBER_P (&g_array_index (links, SomnoLink, claim.link), member);

      if (*place == NULL)
        *place = g_steal_pointer (&effects->pdata[claim.effect]);
    }
}

GArray *
somno_links_find (const SomnoScoring *scoring)
{
  GArray *links = g_array_new (FALSE, FALSE, sizeof (SomnoLink));
  g_autoptr (GPtrArray) falls = g_ptr_array_new ();
  g_autoptr (GPtrArray) arousals = g_ptr_array_new ();

  for (guint i = 0; i < scoring->events->len; i++)
    {
      SomnoEvent *event = somno_scoring_get_event (scoring, i);
      SomnoLink link = { event };

      if (somno_event_type_has (event->type, SOMNO_TRAIT_IN_RDI)
          && event->state != SOMNO_LABEL_REJECTED)
        g_array_append_val (links, link);
      else if (event->type == SOMNO_EVENT_DESATURATION && somno_event_counts (event))
        g_ptr_array_add (falls, event);
      else if (event->type == SOMNO_EVENT_AROUSAL && somno_event_counts (event))
        g_ptr_array_add (arousals, event);
    }

  assign (links, falls, fit_desaturation, estimate_delay_s (links, falls),
          G_STRUCT_OFFSET (SomnoLink, desaturation));
  assign (links, arousals, fit_arousal, 0, G_STRUCT_OFFSET (SomnoLink, arousal));
  return links;
}

const SomnoLink *
somno_links_lookup (const GArray *links, gint64 id)
{
  for (guint i = 0; i < links->len; i++)
    {
      const SomnoLink *link = &g_array_index (links, SomnoLink, i);

      if (link->event->id == id || (link->desaturation != NULL && link->desaturation->id == id)
          || (link->arousal != NULL && link->arousal->id == id))
        return link;
    }

  return NULL;
}

double
somno_link_get_fall_pct (const SomnoLink *self)
{
  return self->desaturation != NULL ? self->desaturation->value : 0;
}

gboolean
somno_link_meets_rule (const SomnoLink *self, SomnoHypopneaRule rule)
{
  double fall_pct = somno_link_get_fall_pct (self);

  return (isnan (fall_pct) ? LEAST_DESATURATION_PCT : fall_pct)
             >= somno_hypopnea_rule_get_desaturation_pct (rule)
         || (self->arousal != NULL && somno_hypopnea_rule_accepts_arousal (rule));
}
