#include "core/practice/somno-drill.h"

#include <glib/gi18n.h>

#include "core/practice/somno-weak-spots.h"

#define MAX_DUE_SHARE 0.4
#define WEAK_SPOT_SHARE 0.75

/* A page has room for what the rule looks at: the breaths before an apnea and the desaturation
 * after it, the sleep before an arousal, the resting EMG around a leg movement. */
static const struct
{
  guint n_epochs;
  SomnoTime lead_in;
  SomnoTime lead_out;
  const char *refusal;
} pages[] = {
  [SOMNO_GROUP_RESPIRATORY] = { SOMNO_DRILL_PAGE_EPOCHS, 10 * SOMNO_SECOND, 20 * SOMNO_SECOND,
                                N_ ("This reference has no respiratory scoring to drill on.") },
  [SOMNO_GROUP_AROUSALS] = { 1, 10 * SOMNO_SECOND, SOMNO_SECOND,
                             N_ ("This reference has no scoring of arousals to drill on.") },
  [SOMNO_GROUP_LEGS] = { SOMNO_DRILL_PAGE_EPOCHS, 2 * SOMNO_SECOND, 2 * SOMNO_SECOND,
                         N_ ("This reference has no scoring of leg movements to drill on.") },
};

/* A question that could be asked. It has no topics once it, or one that overlaps it, has been. */
typedef struct
{
  SomnoSpan span;
  SomnoTopics topics;
} Candidate;

static SomnoTopics
get_epoch_topics (const SomnoScoring *reference, guint epoch)
{
  SomnoStage stage = somno_scoring_get_stage (reference, epoch);

  if (stage == SOMNO_STAGE_UNSCORED)
    return 0;

  return (1U << stage)
         | (somno_epoch_is_at_change (reference, epoch) ? SOMNO_TOPIC_STAGE_CHANGE : 0);
}

/* Scorers differ on whether to mark events in wake, so a page without events must be asleep. */
static gboolean
holds_wake (const SomnoScoring *reference, SomnoSpan page)
{
  for (SomnoTime time = page.start; time < page.end; time += SOMNO_EPOCH)
    if (somno_scoring_get_stage_at (reference, time) == SOMNO_STAGE_W)
      return TRUE;

  return FALSE;
}

static SomnoTopics
get_page_topics (const SomnoScoring *reference, SomnoEventGroup group, SomnoSpan page)
{
  SomnoTopics topics = 0;

  for (guint i = 0; i < reference->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (reference, i);

      if (!(SOMNO_TYPES (event->type) & somno_event_group_get_types (group))
          || !somno_event_counts (event) || somno_span_overlap (event->span, page) == 0)
        continue;

      if (event->span.start < page.start + pages[group].lead_in
          || event->span.end > page.end - pages[group].lead_out)
        return 0;

      topics |= SOMNO_TYPES (event->type);
    }

  return topics != 0 || holds_wake (reference, page) ? topics : SOMNO_TOPIC_NO_EVENT;
}

static GArray *
list_candidates (const SomnoScoring *reference, SomnoPracticeMode mode)
{
  GArray *candidates = g_array_new (FALSE, FALSE, sizeof (Candidate));
  gboolean of_events = somno_practice_mode_has_pages (mode);
  SomnoEventGroup group = somno_practice_mode_get_group (mode);
  guint length = of_events ? pages[group].n_epochs : 1;
  gint64 n_epochs = reference->epochs->len;

  if (of_events && !somno_event_group_is_scored (group, reference))
    return candidates;

  /* A study without EEG has events and no epochs. */
  if (of_events && n_epochs == 0 && reference->events->len > 0)
    n_epochs = somno_scoring_epoch_at (
        reference, somno_scoring_get_event (reference, reference->events->len - 1)->span.end);

  for (guint epoch = 0; epoch + length <= n_epochs; epoch++)
    {
      Candidate candidate = { somno_scoring_get_epoch_span (reference, epoch), 0 };

      candidate.span.end = candidate.span.start + length * SOMNO_EPOCH;
      candidate.topics = of_events ? get_page_topics (reference, group, candidate.span)
                                   : get_epoch_topics (reference, epoch);
      if (candidate.topics != 0)
        g_array_append_val (candidates, candidate);
    }

  return candidates;
}

static void
take (SomnoPractice *drill, const SomnoScoring *reference, GArray *candidates, SomnoSpan span)
{
  somno_practice_ask (drill, reference, span);
  for (guint i = 0; i < candidates->len; i++)
    if (somno_span_overlap (g_array_index (candidates, Candidate, i).span, span) > 0)
      g_array_index (candidates, Candidate, i).topics = 0;
}

/* Returns: (nullable): a random candidate that has one of @topics and holds all of @must_hold */
static const Candidate *
pick_candidate (const GArray *candidates, SomnoTopics topics, const SomnoSpan *must_hold,
                GRand *rand)
{
  const Candidate *picked = NULL;
  int n_fitting = 0;

  for (guint i = 0; i < candidates->len; i++)
    {
      const Candidate *candidate = &g_array_index (candidates, Candidate, i);

      if (must_hold != NULL
          && somno_span_overlap (candidate->span, *must_hold) < somno_span_length (*must_hold))
        continue;
      if ((candidate->topics & topics) && g_rand_int_range (rand, 0, ++n_fitting) == 0)
        picked = candidate;
    }

  return picked;
}

/* Choosing the topic before the question gives N1 the same chance as the far commoner N2. */
static SomnoTopics
pick_topic (SomnoTopics topics, GRand *rand)
{
  SomnoTopics picked = 0;
  int n_topics = 0;

  for (SomnoTopics topic = 1; topic != 0; topic <<= 1)
    if ((topics & topic) && g_rand_int_range (rand, 0, ++n_topics) == 0)
      picked = topic;

  return picked;
}

/* Returns: the topics of a weak spot, chosen by weight, as far as they are @available; or all */
static SomnoTopics
pick_focus (const GArray *spots, SomnoTopics available, GRand *rand)
{
  SomnoTopics picked = available;
  double total = 0;

  if (g_rand_double (rand) >= WEAK_SPOT_SHARE)
    return available;

  for (guint i = 0; i < spots->len; i++)
    {
      const SomnoWeakSpot *spot = &g_array_index (spots, SomnoWeakSpot, i);

      if (!(spot->topics & available))
        continue;

      total += spot->weight;
      if (g_rand_double (rand) * total < spot->weight)
        picked = spot->topics & available;
    }

  return picked;
}

static SomnoTopics
get_available_topics (const GArray *candidates)
{
  SomnoTopics topics = 0;

  for (guint i = 0; i < candidates->len; i++)
    topics |= g_array_index (candidates, Candidate, i).topics;

  return topics;
}

static void
shuffle (SomnoPractice *drill, GRand *rand)
{
  for (guint i = drill->questions->len; i > 1; i--)
    {
      SomnoQuestion *last = somno_practice_get_question (drill, i - 1);
      SomnoQuestion *other =
          somno_practice_get_question (drill, (guint) g_rand_int_range (rand, 0, (int) i));
      SomnoQuestion swapped = *last;

      *last = *other;
      *other = swapped;
    }
}

gboolean
somno_drill_draw (SomnoPractice *drill, const SomnoScoring *reference, const GPtrArray *history,
                  GRand *rand, GError **error)
{
  gboolean of_events = somno_practice_mode_has_pages (drill->mode);
  SomnoEventGroup group = somno_practice_mode_get_group (drill->mode);
  guint n_wanted = of_events ? SOMNO_DRILL_PAGES : SOMNO_DRILL_EPOCHS;
  g_autoptr (GArray) candidates = list_candidates (reference, drill->mode);
  g_autoptr (GArray) spots = somno_weak_spots_find (history, drill->mode);
  g_autoptr (GArray) due =
      somno_misses_find_due (history, drill->mode, drill->study_id, drill->started_s);
  SomnoTopics available;

  if (candidates->len == 0)
    {
      g_set_error_literal (error, SOMNO_PRACTICE_ERROR, SOMNO_PRACTICE_ERROR_UNSUITED,
                           of_events ? _ (pages[group].refusal)
                                     : _ ("This reference has no stages to drill on."));
      return FALSE;
    }

  for (guint i = 0; i < due->len && drill->questions->len + 1 <= MAX_DUE_SHARE * n_wanted; i++)
    {
      const Candidate *again =
          pick_candidate (candidates, G_MAXUINT32, &g_array_index (due, SomnoSpan, i), rand);

      if (again != NULL)
        take (drill, reference, candidates, again->span);
    }

  while (drill->questions->len < n_wanted && (available = get_available_topics (candidates)) != 0)
    {
      SomnoTopics topic = pick_topic (pick_focus (spots, available, rand), rand);

      take (drill, reference, candidates, pick_candidate (candidates, topic, NULL, rand)->span);
    }

  shuffle (drill, rand);
  if (of_events)
    somno_practice_ask_events (drill, reference, somno_event_group_get_family (group));
  return TRUE;
}
