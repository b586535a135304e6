#pragma once

#include "core/scoring/somno-scoring.h"

G_BEGIN_DECLS

/* A proposal that is less sure than this needs a person, unless the user asks for more or less. */
#define SOMNO_REVIEW_DEFAULT_CONFIDENCE 0.75

/* Why a label needs a person. */
typedef enum
{
  SOMNO_REVIEW_NO_STAGE = 1 << 0, /* the first of a run of epochs without one */
  SOMNO_REVIEW_POOR_SIGNAL = 1 << 1,
  SOMNO_REVIEW_UNLIKELY_SEQUENCE = 1 << 2,
  SOMNO_REVIEW_LOW_CONFIDENCE = 1 << 3,
  SOMNO_REVIEW_STAGE_CHANGE = 1 << 4,
  SOMNO_REVIEW_LONG_EVENT = 1 << 5,
  SOMNO_REVIEW_CHANNELS_DISAGREE = 1 << 6,
  SOMNO_REVIEW_NETWORKS_DISAGREE = 1 << 7,
  SOMNO_REVIEW_CHIN_TONE = 1 << 8,
  SOMNO_REVIEW_FINDING = 1 << 9, /* of the heart or the CO2 */
} SomnoReviewReasons;

/* An epoch or an event that nobody has decided and somebody should. */
typedef struct
{
  SomnoSpan span;
  gint64 event_id; /* 0 for an epoch */
  SomnoReviewReasons reasons;
} SomnoReviewItem;

/* What is left to review in a scoring at one moment. Making one costs little: do so after every
 * edit, as a decision changes what its neighbours need. */
typedef struct
{
  GArray *items; /* SomnoReviewItem, by onset; an epoch before the events that start with it */
  guint n_epochs;
  guint n_events;
} SomnoReview;

/**
 * somno_review_new:
 * @doubts: (nullable): for each of the first @n_doubts epochs, the reasons that lie in the signal
 *   and the model rather than in @scoring
 * @min_confidence: from 0 to 1, such as %SOMNO_REVIEW_DEFAULT_CONFIDENCE
 *
 * Events that no index would count, such as those in wake, are not asked about.
 *
 * Returns: (transfer full): what needs a person in @scoring
 */
SomnoReview *somno_review_new (const SomnoScoring *scoring, const SomnoReviewReasons *doubts,
                               guint n_doubts, double min_confidence);

void somno_review_free (SomnoReview *self);

/**
 * somno_review_next:
 * @onset: that of the selected event, or else of the current epoch
 * @event_id: the selected event, or 0
 *
 * Both go round at the end of the night.
 *
 * Returns: (nullable): the item after that position, or before it; %NULL when none is left
 */
const SomnoReviewItem *somno_review_next (const SomnoReview *self, SomnoTime onset,
                                          gint64 event_id);
const SomnoReviewItem *somno_review_previous (const SomnoReview *self, SomnoTime onset,
                                              gint64 event_id);

/* Why the epoch or event at that position needs a person; 0 when it does not. */
SomnoReviewReasons somno_review_get_reasons (const SomnoReview *self, SomnoTime onset,
                                             gint64 event_id);

/* Returns: (transfer full): translated, weightiest first, as in "Poor signal · Stage change" */
char *somno_review_reasons_describe (SomnoReviewReasons reasons);

/* How labels of one kind were decided. The first four add up to @n_total. */
typedef struct
{
  guint n_one_by_one;
  guint n_by_page; /* with others, on a page that had been in view */
  guint n_in_bulk; /* with others, unseen */
  guint n_undecided;
  guint n_total;
  guint n_changed; /* overridden or rejected */
} SomnoReviewTally;

/* Of the epochs that have a stage or had a proposal. */
SomnoReviewTally somno_review_tally_epochs (const SomnoScoring *scoring);

/* Of the respiratory events, desaturations, arousals and leg movements, near misses apart. */
SomnoReviewTally somno_review_tally_events (const SomnoScoring *scoring);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoReview, somno_review_free)

G_END_DECLS
