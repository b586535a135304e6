#pragma once

#include "core/practice/somno-consensus.h"
#include "core/scoring/somno-scoring.h"

G_BEGIN_DECLS

/* How one scoring agrees with a reference. */
typedef struct
{
  SomnoAgreement stages;
  SomnoEventAgreement events[SOMNO_N_EVENT_GROUPS];
} SomnoComparison;

/**
 * somno_compare:
 *
 * Events are compared where both looked for their kind, from the later of the two first stages to
 * the earlier of the two last ones; a scoring without stages sets no limit.
 */
SomnoComparison somno_compare (const SomnoScoring *reference, const SomnoScoring *other,
                               guint n_classes);

/* Compares scorer @index of @panel with the consensus of the others. */
SomnoComparison somno_compare_with_others (SomnoPanel panel, guint index, guint n_classes);

/* Adds the members of somno_agreement_add_to_json() and `events` to the object of @builder. */
void somno_comparison_add_to_json (const SomnoComparison *self, JsonBuilder *builder);

/* Returns: (transfer full) (nullable): what the model proposed for @scoring, as it was before any
 * person's decision; %NULL when no model did */
SomnoScoring *somno_scoring_extract_proposal (const SomnoScoring *scoring);

/* An epoch or an event on which scorers differ. */
typedef struct
{
  SomnoSpan span;
  gint64 event_id; /* in the consensus; 0 for an epoch */
} SomnoDispute;

/* Each returns a new array of SomnoDispute, by onset. */
GArray *somno_disputes_of_stages (SomnoPanel panel, guint n_classes);
GArray *somno_disputes_of_undecided_epochs (const SomnoScoring *consensus);
GArray *somno_disputes_of_events (const SomnoScoring *consensus);

/* The epochs behind one cell of the confusion matrix, on its diagonal too. */
GArray *somno_disputes_of_cell (const SomnoScoring *reference, const SomnoScoring *other,
                                guint n_classes, guint reference_class, guint other_class);

G_END_DECLS
