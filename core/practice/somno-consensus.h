#pragma once

#include "core/practice/somno-event-match.h"

G_BEGIN_DECLS

/* The `proposed_by` of a consensus, and so of any reference that was settled from one. */
#define SOMNO_CONSENSUS_NAME "consensus"

/* With fewer scorers there is no majority to measure anyone against. */
#define SOMNO_MIN_PANEL 3

/* Scorings of one night, borrowed. The first sets where epochs begin. */
typedef struct
{
  const SomnoScoring *const *scorings;
  guint n;
} SomnoPanel;

/* The panel of an array of SomnoScoring, valid until that changes. */
static inline SomnoPanel
somno_panel_of (const GPtrArray *scorings)
{
  return (SomnoPanel){ (const SomnoScoring *const *) scorings->pdata, scorings->len };
}

/* How a panel scored one epoch. Those who left it unscored do not vote. */
typedef struct
{
  guint counts[SOMNO_MAX_CLASSES];
  guint n_votes;
  guint n_most; /* for the class that got most */
} SomnoVotes;

/* The votes on the epoch that lasts for @epoch. */
SomnoVotes somno_panel_get_votes (SomnoPanel panel, SomnoSpan epoch, guint n_classes);

static inline gboolean
somno_votes_differ (const SomnoVotes *votes)
{
  return votes->n_most < votes->n_votes;
}

/* Returns: (transfer full): the classes that got votes, most first, as in "N2 × 3, N1 × 2" */
char *somno_votes_describe (const SomnoVotes *votes, guint n_classes);

/* The whole epochs from the earliest start of a scoring to the latest end. */
SomnoSpan somno_panel_get_span (SomnoPanel panel);

/* Fleiss' kappa over the epochs that everyone scored; NaN without any. */
double somno_panel_get_fleiss_kappa (SomnoPanel panel, guint n_classes);

/**
 * somno_consensus_new:
 *
 * Each epoch takes the class with most votes, and within it the stage with most; a tie goes to the
 * scorer who agrees best with the rest, and between equals to the class of the epoch before. An
 * event counts when at least half of those who looked for its kind marked it, with their commonest
 * type and their mean extent; the others are near misses.
 *
 * What is unanimous is accepted in bulk. What is disputed stays a proposal, with the shares of the
 * votes as its probabilities, for a person to settle.
 *
 * Returns: (transfer full): the consensus, with no author
 */
SomnoScoring *somno_consensus_new (SomnoPanel panel, guint n_classes);

/* Whether @scoring is a consensus or was settled from one, and so is no opinion of its own. */
gboolean somno_scoring_is_consensus (const SomnoScoring *scoring);

G_END_DECLS
