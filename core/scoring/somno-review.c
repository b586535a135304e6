#include "core/scoring/somno-review.h"

#include <glib/gi18n.h>

/* R resumes after a brief awakening; after a longer time without it, it seldom follows wake. */
#define R_RESUMES_WITHIN_EPOCHS 20

/* R this soon after falling asleep suggests narcolepsy, so it should not rest on a model. */
#define SLEEP_ONSET_R_EPOCHS 30

/* A longer apnea or hypopnea is more often a sensor, and a longer artifact moves the indices. */
#define LONG_RESPIRATORY_EVENT (2 * SOMNO_MINUTE)
#define LONG_ARTIFACT (10 * SOMNO_MINUTE)

typedef struct
{
  const SomnoScoring *scoring;
  const SomnoReviewReasons *doubts;
  guint n_doubts;
  double min_confidence;
  gint64 sleep_onset; /* an epoch; past the last when there is no sleep */
} Night;

static gint64
find_sleep_onset (const SomnoScoring *scoring)
{
  gint64 epoch = 0;

  while (epoch < scoring->epochs->len
         && !somno_stage_is_sleep (somno_scoring_get_stage (scoring, epoch)))
    epoch++;

  return epoch;
}

static SomnoReviewReasons
get_doubts (const Night *night, gint64 epoch)
{
  return night->doubts != NULL && epoch >= 0 && epoch < night->n_doubts ? night->doubts[epoch] : 0;
}

static gboolean
follows_recent_r (const SomnoScoring *scoring, gint64 epoch)
{
  for (gint64 before = epoch - R_RESUMES_WITHIN_EPOCHS; before < epoch; before++)
    if (somno_scoring_get_stage (scoring, before) == SOMNO_STAGE_R)
      return TRUE;

  return FALSE;
}

/* Whether the stage that begins at @epoch begins as it seldom does in real sleep. */
static gboolean
is_unlikely_entry (const Night *night, gint64 epoch)
{
  SomnoStage before = somno_scoring_get_stage (night->scoring, epoch - 1);

  switch (somno_scoring_get_stage (night->scoring, epoch))
    {
    case SOMNO_STAGE_N3:
      return before != SOMNO_STAGE_N2;
    case SOMNO_STAGE_R:
      if (follows_recent_r (night->scoring, epoch))
        return FALSE;
      return before == SOMNO_STAGE_W || before == SOMNO_STAGE_N3
             || epoch - night->sleep_onset < SLEEP_ONSET_R_EPOCHS
             || somno_scoring_get_stage (night->scoring, epoch + 1) != SOMNO_STAGE_R;
    default:
      return FALSE;
    }
}

static SomnoReviewReasons
judge_epoch (const Night *night, guint index)
{
  const SomnoEpoch *epoch = somno_scoring_get_epoch (night->scoring, index);
  SomnoStage before = somno_scoring_get_stage (night->scoring, (gint64) index - 1);
  SomnoReviewReasons reasons = get_doubts (night, index);

  if (epoch->state != SOMNO_LABEL_PROPOSED)
    return 0;
  if (epoch->stage == SOMNO_STAGE_UNSCORED)
    return index == 0 || before != SOMNO_STAGE_UNSCORED ? SOMNO_REVIEW_NO_STAGE : 0;

  if (somno_epoch_get_confidence (epoch) < night->min_confidence)
    reasons |= SOMNO_REVIEW_LOW_CONFIDENCE;
  if (before != SOMNO_STAGE_UNSCORED && before != epoch->stage)
    reasons |= is_unlikely_entry (night, index) ? SOMNO_REVIEW_UNLIKELY_SEQUENCE
                                                : SOMNO_REVIEW_STAGE_CHANGE;

  return reasons;
}

static gboolean
lies_in_wake (const SomnoScoring *scoring, const SomnoEvent *event)
{
  SomnoTime lead = event->type == SOMNO_EVENT_AROUSAL ? SOMNO_AROUSAL_INTO_WAKE : 0;

  return somno_scoring_get_stage_at (scoring, event->span.start - lead) == SOMNO_STAGE_W
         && somno_scoring_get_stage_at (scoring, event->span.start) == SOMNO_STAGE_W
         && somno_scoring_get_stage_at (scoring, event->span.end - 1) == SOMNO_STAGE_W;
}

static SomnoReviewReasons
judge_event (const Night *night, const SomnoEvent *event)
{
  SomnoEventFamily family = somno_event_type_get_family (event->type);
  SomnoTime length = somno_span_length (event->span);
  SomnoReviewReasons reasons = 0;

  if (event->state != SOMNO_LABEL_PROPOSED || event->near_miss)
    return 0;

  /* One such event can change a patient's care, so somebody sees each, however sure it is. */
  if (family & (SOMNO_FAMILY_HEART | SOMNO_FAMILY_CO2))
    return SOMNO_REVIEW_FINDING;
  if (family == SOMNO_FAMILY_ARTIFACTS)
    return length >= LONG_ARTIFACT ? SOMNO_REVIEW_LONG_EVENT : 0;
  if (!(family & somno_event_families_with (SOMNO_TRAIT_COUNTED))
      || lies_in_wake (night->scoring, event))
    return 0;

  if (event->confidence < night->min_confidence)
    reasons |= SOMNO_REVIEW_LOW_CONFIDENCE;
  if (family == SOMNO_FAMILY_AROUSALS)
    reasons |= get_doubts (night, somno_scoring_epoch_at (night->scoring, event->span.start))
               & SOMNO_REVIEW_POOR_SIGNAL;
  if (somno_event_type_has (event->type, SOMNO_TRAIT_IN_AHI) && length >= LONG_RESPIRATORY_EVENT)
    reasons |= SOMNO_REVIEW_LONG_EVENT;

  return reasons;
}

static int
compare_position (const SomnoReviewItem *item, SomnoTime onset, gint64 event_id)
{
  if (item->span.start != onset)
    return item->span.start < onset ? -1 : 1;

  return (item->event_id > event_id) - (item->event_id < event_id);
}

static int
compare_items (const void *a, const void *b)
{
  const SomnoReviewItem *second = b;

  return compare_position (a, second->span.start, second->event_id);
}

/* Returns: whether it needs a person */
static gboolean
add_item (SomnoReview *self, SomnoReviewItem item)
{
  if (item.reasons != 0)
    g_array_append_val (self->items, item);

  return item.reasons != 0;
}

SomnoReview *
somno_review_new (const SomnoScoring *scoring, const SomnoReviewReasons *doubts, guint n_doubts,
                  double min_confidence)
{
  Night night = { scoring, doubts, n_doubts, min_confidence, find_sleep_onset (scoring) };
  guint n_epochs = somno_scoring_has_stages (scoring) ? scoring->epochs->len : 0;
  SomnoReview *self = g_new0 (SomnoReview, 1);

  self->items = g_array_new (FALSE, FALSE, sizeof (SomnoReviewItem));
  for (guint i = 0; i < n_epochs; i++)
    self->n_epochs += add_item (self, (SomnoReviewItem){ somno_scoring_get_epoch_span (scoring, i),
                                                         0, judge_epoch (&night, i) });

  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);

      self->n_events +=
          add_item (self, (SomnoReviewItem){ event->span, event->id, judge_event (&night, event) });
    }

  g_array_sort (self->items, compare_items);
  return self;
}

void
somno_review_free (SomnoReview *self)
{
  g_array_unref (self->items);
  g_free (self);
}

/* Indices go round, so that the one after the last is the first. */
static const SomnoReviewItem *
get_item (const SomnoReview *self, guint index)
{
  if (self->items->len == 0)
    return NULL;

  return &g_array_index (self->items, SomnoReviewItem, index % self->items->len);
}

static guint
count_before (const SomnoReview *self, SomnoTime onset, gint64 event_id)
{
  guint count = 0;

  while (count < self->items->len && compare_position (get_item (self, count), onset, event_id) < 0)
    count++;

  return count;
}

const SomnoReviewItem *
somno_review_next (const SomnoReview *self, SomnoTime onset, gint64 event_id)
{
  return get_item (self, count_before (self, onset, event_id + 1));
}

const SomnoReviewItem *
somno_review_previous (const SomnoReview *self, SomnoTime onset, gint64 event_id)
{
  return get_item (self, count_before (self, onset, event_id) + self->items->len - 1);
}

SomnoReviewReasons
somno_review_get_reasons (const SomnoReview *self, SomnoTime onset, gint64 event_id)
{
  const SomnoReviewItem *item = get_item (self, count_before (self, onset, event_id));

  return item != NULL && compare_position (item, onset, event_id) == 0 ? item->reasons : 0;
}

char *
somno_review_reasons_describe (SomnoReviewReasons reasons)
{
  static const char *const titles[] = {
    N_ ("No stage"),
    N_ ("Poor signal"),
    N_ ("Unlikely sequence"),
    N_ ("Low confidence"),
    N_ ("Stage change"),
    N_ ("Unusually long"),
    N_ ("The EEG channels disagree"),
    N_ ("The model’s networks disagree"),
    N_ ("Chin tone speaks against it"),
    N_ ("Could change the patient’s care"),
  };
  GString *text = g_string_new (NULL);

  for (guint bit = 0; bit < G_N_ELEMENTS (titles); bit++)
    if (reasons & (1U << bit))
      g_string_append_printf (text, "%s%s", text->len > 0 ? " · " : "", _ (titles[bit]));

  return g_string_free (text, FALSE);
}

static void
tally_label (SomnoReviewTally *tally, SomnoLabelState state, SomnoBulk bulk)
{
  tally->n_total++;
  tally->n_changed += state == SOMNO_LABEL_OVERRIDDEN || state == SOMNO_LABEL_REJECTED;
  if (state == SOMNO_LABEL_PROPOSED)
    tally->n_undecided++;
  else if (bulk == SOMNO_BULK_SEEN)
    tally->n_by_page++;
  else if (bulk == SOMNO_BULK_UNSEEN)
    tally->n_in_bulk++;
  else
    tally->n_one_by_one++;
}

SomnoReviewTally
somno_review_tally_epochs (const SomnoScoring *scoring)
{
  SomnoReviewTally tally = { 0 };

  for (guint i = 0; i < scoring->epochs->len; i++)
    {
      const SomnoEpoch *epoch = somno_scoring_get_epoch (scoring, i);

      if (epoch->stage != SOMNO_STAGE_UNSCORED || epoch->proposed != SOMNO_STAGE_UNSCORED)
        tally_label (&tally, epoch->state, epoch->bulk);
    }

  return tally;
}

SomnoReviewTally
somno_review_tally_events (const SomnoScoring *scoring)
{
  SomnoReviewTally tally = { 0 };

  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);

      if ((somno_event_type_get_family (event->type)
           & somno_event_families_with (SOMNO_TRAIT_COUNTED))
          && !event->near_miss)
        tally_label (&tally, event->state, event->bulk);
    }

  return tally;
}
