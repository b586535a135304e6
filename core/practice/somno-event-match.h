#pragma once

#include "core/scoring/somno-agreement.h"

G_BEGIN_DECLS

#define SOMNO_SPAN_ALL ((SomnoSpan){ G_MININT64 / 2, G_MAXINT64 / 2 })

/* The kinds of event on which scorers are compared. */
typedef enum
{
  SOMNO_GROUP_RESPIRATORY, /* apneas and hypopneas */
  SOMNO_GROUP_AROUSALS,
  SOMNO_GROUP_LEGS,
  SOMNO_GROUP_DESATURATIONS,
  SOMNO_N_EVENT_GROUPS
} SomnoEventGroup;

/* The name in JSON, such as "leg_movements", and the translated one. */
const char *somno_event_group_to_string (SomnoEventGroup group);
const char *somno_event_group_get_title (SomnoEventGroup group);
SomnoEventTypes somno_event_group_get_types (SomnoEventGroup group);
SomnoEventFamily somno_event_group_get_family (SomnoEventGroup group);

/* Whether the author of @scoring looked for such events. */
gboolean somno_event_group_is_scored (SomnoEventGroup group, const SomnoScoring *scoring);

/* One event as two scorings see it. Either side is NULL when it has no such event. */
typedef struct
{
  const SomnoEvent *reference;
  const SomnoEvent *other;
} SomnoEventPair;

/* The reference's event, or the other's where the reference has none. */
static inline const SomnoEvent *
somno_event_pair_get_event (const SomnoEventPair *pair)
{
  return pair->reference != NULL ? pair->reference : pair->other;
}

/* Whether both sides have the event, with one type. An untyped apnea agrees with any apnea. */
gboolean somno_event_pair_agrees (const SomnoEventPair *pair);

/**
 * somno_event_pairs_find:
 * @within: pairs whose event starts outside it are left out
 *
 * Matches the events of @types that count, one to one, where they overlap at all. The pairs that
 * share most of their joint time are matched first.
 *
 * Returns: (transfer full): #SomnoEventPair by onset, valid until either scoring's events change
 */
GArray *somno_event_pairs_find (const SomnoScoring *reference, const SomnoScoring *other,
                                SomnoEventTypes types, SomnoSpan within);

typedef struct
{
  guint n_reference;
  guint n_other;
  guint n_matched;
  guint n_same_type; /* of those matched */
} SomnoEventMatch;

SomnoEventMatch somno_event_pairs_count (const GArray *pairs);

/* Finds the pairs and counts them. */
SomnoEventMatch somno_event_match (const SomnoScoring *reference, const SomnoScoring *other,
                                   SomnoEventTypes types, SomnoSpan within);

/* Each is NaN when there is nothing to divide by. */
double somno_event_match_get_precision (const SomnoEventMatch *self);
double somno_event_match_get_recall (const SomnoEventMatch *self);
double somno_event_match_get_f1 (const SomnoEventMatch *self);

/**
 * somno_event_agreement_by_epoch:
 * @within: cut into epochs from its start
 *
 * Returns: a matrix of two classes: epochs that no event of @types touches, and those that one does
 */
SomnoAgreement somno_event_agreement_by_epoch (const SomnoScoring *reference,
                                               const SomnoScoring *other, SomnoEventTypes types,
                                               SomnoSpan within);

/* Both measures, for one group of events. */
typedef struct
{
  gboolean applies; /* both sides looked for them */
  SomnoAgreement by_epoch;
  SomnoEventMatch match;
} SomnoEventAgreement;

G_END_DECLS
