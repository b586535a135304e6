#include "core/practice/somno-event-match.h"
#include "core/base/somno-ratio.h"

#include <glib/gi18n.h>

static const struct
{
  const char *name;
  const char *title;
  SomnoEventFamily family;
  SomnoEventTraits trait; /* of the family's types that are compared */
} groups[SOMNO_N_EVENT_GROUPS] = {
  [SOMNO_GROUP_RESPIRATORY] = { "respiratory", N_ ("Respiratory events"), SOMNO_FAMILY_BREATHING,
                                SOMNO_TRAIT_IN_AHI },
  [SOMNO_GROUP_AROUSALS] = { "arousals", N_ ("Arousals"), SOMNO_FAMILY_AROUSALS,
                             SOMNO_TRAIT_COUNTED },
  [SOMNO_GROUP_LEGS] = { "leg_movements", N_ ("Leg movements"), SOMNO_FAMILY_LEGS,
                         SOMNO_TRAIT_COUNTED },
  [SOMNO_GROUP_DESATURATIONS] = { "desaturations", N_ ("Desaturations"), SOMNO_FAMILY_OXYGEN,
                                  SOMNO_TRAIT_COUNTED },
};

const char *
somno_event_group_to_string (SomnoEventGroup group)
{
  return groups[group].name;
}

const char *
somno_event_group_get_title (SomnoEventGroup group)
{
  return _ (groups[group].title);
}

SomnoEventTypes
somno_event_group_get_types (SomnoEventGroup group)
{
  return somno_event_types_of (groups[group].family) & somno_event_types_with (groups[group].trait);
}

SomnoEventFamily
somno_event_group_get_family (SomnoEventGroup group)
{
  return groups[group].family;
}

gboolean
somno_event_group_is_scored (SomnoEventGroup group, const SomnoScoring *scoring)
{
  return (scoring->scored_families & groups[group].family) != 0;
}

gboolean
somno_event_pair_agrees (const SomnoEventPair *pair)
{
  SomnoEventTypes both;

  if (pair->reference == NULL || pair->other == NULL)
    return FALSE;

  both = SOMNO_TYPES (pair->reference->type) | SOMNO_TYPES (pair->other->type);
  return pair->reference->type == pair->other->type
         || ((both & SOMNO_TYPES (SOMNO_EVENT_APNEA))
             && !(both & ~somno_event_types_with (SOMNO_TRAIT_IN_AI)));
}

/* The time that an event covers; one without a duration still has a place. */
static SomnoSpan
get_extent (const SomnoEvent *event)
{
  return (SomnoSpan){ event->span.start, MAX (event->span.end, event->span.start + 1) };
}

static GPtrArray *
select_events (const SomnoScoring *scoring, SomnoEventTypes types)
{
  GPtrArray *selected = g_ptr_array_new ();

  for (guint i = 0; i < scoring->events->len; i++)
    {
      SomnoEvent *event = somno_scoring_get_event (scoring, i);

      if ((types & SOMNO_TYPES (event->type)) && somno_event_counts (event))
        g_ptr_array_add (selected, event);
    }

  return selected;
}

typedef struct
{
  guint reference;
  guint other;
  double share; /* intersection over union */
} Overlap;

static int
compare_overlaps (const void *a, const void *b)
{
  const Overlap *first = a;
  const Overlap *second = b;

  return (first->share < second->share) - (first->share > second->share);
}

/* Both arrays are by onset. Returns the closest overlaps first. */
static GArray *
find_overlaps (const GPtrArray *references, const GPtrArray *others)
{
  GArray *overlaps = g_array_new (FALSE, FALSE, sizeof (Overlap));
  guint first = 0;

  for (guint r = 0; r < references->len; r++)
    {
      SomnoSpan a = get_extent (references->pdata[r]);

      while (first < others->len && get_extent (others->pdata[first]).end <= a.start)
        first++;

      for (guint o = first; o < others->len && get_extent (others->pdata[o]).start < a.end; o++)
        {
          SomnoSpan b = get_extent (others->pdata[o]);
          SomnoTime shared = somno_span_overlap (a, b);
          SomnoTime joint = somno_span_length (a) + somno_span_length (b) - shared;
          Overlap overlap = { r, o, (double) shared / (double) joint };

          if (shared > 0)
            g_array_append_val (overlaps, overlap);
        }
    }

  g_array_sort (overlaps, compare_overlaps);
  return overlaps;
}

static void
add_pair (GArray *pairs, const SomnoEvent *reference, const SomnoEvent *other, SomnoSpan within)
{
  SomnoEventPair pair = { reference, other };
  const SomnoEvent *event = somno_event_pair_get_event (&pair);

  if (event != NULL && somno_span_contains (within, event->span.start))
    g_array_append_val (pairs, pair);
}

static int
compare_onsets (const void *a, const void *b)
{
  SomnoTime first = somno_event_pair_get_event (a)->span.start;
  SomnoTime second = somno_event_pair_get_event (b)->span.start;

  return (first > second) - (first < second);
}

GArray *
somno_event_pairs_find (const SomnoScoring *reference, const SomnoScoring *other,
                        SomnoEventTypes types, SomnoSpan within)
{
  g_autoptr (GPtrArray) references = select_events (reference, types);
  g_autoptr (GPtrArray) others = select_events (other, types);
  g_autoptr (GArray) overlaps = find_overlaps (references, others);
  GArray *pairs = g_array_new (FALSE, FALSE, sizeof (SomnoEventPair));

  /* A matched event is taken out of its array, so what is left in the end has no match. */
  for (guint i = 0; i < overlaps->len; i++)
    {
      const Overlap *overlap = &g_array_index (overlaps, Overlap, i);
      gpointer *a = &references->pdata[overlap->reference];
      gpointer *b = &others->pdata[overlap->other];

      if (*a != NULL && *b != NULL)
        add_pair (pairs, g_steal_pointer (a), g_steal_pointer (b), within);
    }

  for (guint i = 0; i < references->len; i++)
    add_pair (pairs, references->pdata[i], NULL, within);
  for (guint i = 0; i < others->len; i++)
    add_pair (pairs, NULL, others->pdata[i], within);

  g_array_sort (pairs, compare_onsets);
  return pairs;
}

SomnoEventMatch
somno_event_pairs_count (const GArray *pairs)
{
  SomnoEventMatch match = { 0 };

  for (guint i = 0; i < pairs->len; i++)
    {
      const SomnoEventPair *pair = &g_array_index (pairs, SomnoEventPair, i);

      match.n_reference += pair->reference != NULL;
      match.n_other += pair->other != NULL;
      match.n_matched += pair->reference != NULL && pair->other != NULL;
      match.n_same_type += somno_event_pair_agrees (pair);
    }

  return match;
}

SomnoEventMatch
somno_event_match (const SomnoScoring *reference, const SomnoScoring *other, SomnoEventTypes types,
                   SomnoSpan within)
{
  g_autoptr (GArray) pairs = somno_event_pairs_find (reference, other, types, within);

  return somno_event_pairs_count (pairs);
}

double
somno_event_match_get_precision (const SomnoEventMatch *self)
{
  return somno_ratio (self->n_matched, self->n_other);
}

double
somno_event_match_get_recall (const SomnoEventMatch *self)
{
  return somno_ratio (self->n_matched, self->n_reference);
}

double
somno_event_match_get_f1 (const SomnoEventMatch *self)
{
  return somno_ratio (2.0 * self->n_matched, self->n_reference + self->n_other);
}

/* Returns: for each epoch of @within, whether an event touches it. */
static guint8 *
mark_epochs (const SomnoScoring *scoring, SomnoEventTypes types, SomnoSpan within, gsize n_epochs)
{
  g_autoptr (GPtrArray) events = select_events (scoring, types);
  guint8 *touched = g_new0 (guint8, n_epochs);

  for (guint i = 0; i < events->len; i++)
    {
      SomnoSpan extent = get_extent (events->pdata[i]);
      gsize epoch = (gsize) (MAX (extent.start - within.start, 0) / SOMNO_EPOCH);

      for (; epoch < n_epochs && within.start + (SomnoTime) epoch * SOMNO_EPOCH < extent.end;
           epoch++)
        touched[epoch] = TRUE;
    }

  return touched;
}

SomnoAgreement
somno_event_agreement_by_epoch (const SomnoScoring *reference, const SomnoScoring *other,
                                SomnoEventTypes types, SomnoSpan within)
{
  gsize n_epochs = (gsize) (MAX (somno_span_length (within), 0) / SOMNO_EPOCH);
  g_autofree guint8 *by_reference = mark_epochs (reference, types, within, n_epochs);
  g_autofree guint8 *by_other = mark_epochs (other, types, within, n_epochs);
  SomnoAgreement agreement = somno_agreement_make (2);

  for (gsize epoch = 0; epoch < n_epochs; epoch++)
    somno_agreement_add (&agreement, by_reference[epoch], by_other[epoch]);

  return agreement;
}
