#include "core/practice/somno-weak-spots.h"

#include <glib/gi18n.h>

#define MAX_WEAK_SPOTS 3
#define MIN_MISSES 2

/* Only so many of the latest answers count, so that a mended weakness drops out. */
#define RECENT_EPOCHS 400
#define RECENT_EVENTS 100

/* Added to the questions behind a share, so that two misses in three do not outweigh 30 in 100. */
#define PRIOR_QUESTIONS 10

#define DAY_S ((gint64) 24 * 60 * 60)

/* How long a miss rests after none, one and two right answers in a row. */
static const gint64 rest_s[] = { 0, DAY_S, 7 * DAY_S };

typedef struct
{
  guint n_asked;
  guint n_missed;
} Record;

static double
get_miss_share (Record record)
{
  return (double) record.n_missed / (record.n_asked + PRIOR_QUESTIONS);
}

static void
add_outcome (Record *record, gboolean right)
{
  record->n_asked++;
  record->n_missed += !right;
}

/* Takes @title. */
static void
consider (GArray *spots, guint n_missed, double weight, SomnoTopics topics, char *title)
{
  SomnoWeakSpot spot = { topics, title, weight };

  if (n_missed >= MIN_MISSES && weight > 0)
    g_array_append_val (spots, spot);
  else
    g_free (title);
}

static void
find_stage_spots (GArray *spots, const GPtrArray *history)
{
  SomnoAgreement recent = somno_agreement_make (SOMNO_N_STAGES);
  Record steady = { 0 };
  Record changing = { 0 };

  for (guint i = history->len; i-- > 0;)
    {
      const SomnoPractice *past = history->pdata[i];

      for (guint q = somno_practice_is_disclosed (past) ? past->questions->len : 0;
           q-- > 0 && steady.n_asked + changing.n_asked < RECENT_EPOCHS;)
        {
          const SomnoQuestion *question = somno_practice_get_question (past, q);

          if (!question->answered || question->expected == SOMNO_STAGE_UNSCORED)
            continue;

          somno_agreement_add_stages (&recent, question->expected, question->given);
          add_outcome (question->at_change ? &changing : &steady,
                       question->given == question->expected);
        }
    }

  for (SomnoStage a = SOMNO_STAGE_W; a <= SOMNO_STAGE_R; a++)
    for (SomnoStage b = a + 1; b <= SOMNO_STAGE_R; b++)
      {
        Record pair = { somno_agreement_get_support (&recent, (guint) a)
                            + somno_agreement_get_support (&recent, (guint) b),
                        recent.counts[a][b] + recent.counts[b][a] };

        consider (spots, pair.n_missed, get_miss_share (pair), (1U << a) | (1U << b),
                  /* Translators: two sleep stages that a trainee confuses. */
                  g_strdup_printf (_ ("%s against %s"), somno_stage_to_string (a),
                                   somno_stage_to_string (b)));
      }

  /* Changes are a weak spot only as far as they go worse than the rest. */
  consider (spots, changing.n_missed, get_miss_share (changing) - get_miss_share (steady),
            SOMNO_TOPIC_STAGE_CHANGE, g_strdup (_ ("Stage changes")));
}

static void
find_event_spots (GArray *spots, const GPtrArray *history, SomnoEventGroup group)
{
  Record by_type[SOMNO_N_EVENT_TYPES] = { 0 };
  Record marked = { 0 };
  guint n_events = 0;

  for (guint i = history->len; i-- > 0 && n_events < RECENT_EVENTS;)
    {
      g_autoptr (GArray) pairs = NULL;

      if (!somno_practice_is_disclosed (history->pdata[i]))
        continue;

      pairs = somno_practice_pair_events (history->pdata[i], group);
      n_events += pairs->len;
      for (guint p = 0; p < pairs->len; p++)
        {
          const SomnoEventPair *pair = &g_array_index (pairs, SomnoEventPair, p);

          if (pair->reference != NULL)
            add_outcome (&by_type[pair->reference->type], somno_event_pair_agrees (pair));
          if (pair->other != NULL)
            add_outcome (&marked, pair->reference != NULL);
        }
    }

  for (SomnoEventType type = 0; type < SOMNO_N_EVENT_TYPES; type++)
    consider (spots, by_type[type].n_missed, get_miss_share (by_type[type]), SOMNO_TYPES (type),
              g_strdup (somno_event_type_get_title (type)));

  consider (spots, marked.n_missed, get_miss_share (marked), SOMNO_TOPIC_NO_EVENT,
            g_strdup (group == SOMNO_GROUP_RESPIRATORY ? _ ("Normal breathing")
                                                       : _ ("Marks where there is none")));
}

static void
clear_spot (gpointer data)
{
  g_free (((SomnoWeakSpot *) data)->title);
}

static int
compare_weights (const void *a, const void *b)
{
  const SomnoWeakSpot *first = a;
  const SomnoWeakSpot *second = b;

  return (first->weight < second->weight) - (first->weight > second->weight);
}

GArray *
somno_weak_spots_find (const GPtrArray *history, SomnoPracticeMode drill)
{
  GArray *spots = g_array_new (FALSE, FALSE, sizeof (SomnoWeakSpot));

  g_array_set_clear_func (spots, clear_spot);
  if (somno_practice_mode_has_pages (drill))
    find_event_spots (spots, history, somno_practice_mode_get_group (drill));
  else
    find_stage_spots (spots, history);

  g_array_sort (spots, compare_weights);
  return g_array_set_size (spots, MIN (spots->len, MAX_WEAK_SPOTS));
}

/* A miss that is still being relearned. */
typedef struct
{
  SomnoSpan span;
  guint n_right; /* in a row since */
  gint64 asked_s;
} Card;

/* An answer bears on every miss within its span: a page of a drill holds an exam's event. */
static void
note_answer (GArray *cards, SomnoSpan span, gboolean right, gint64 time_s)
{
  gboolean known = FALSE;
  Card fresh = { span, 0, time_s };

  for (guint i = cards->len; i-- > 0;)
    {
      Card *card = &g_array_index (cards, Card, i);

      if (card->span.start < span.start || card->span.end > span.end)
        continue;

      known = TRUE;
      if (right && time_s < card->asked_s + rest_s[card->n_right])
        continue;

      card->n_right = right ? card->n_right + 1 : 0;
      card->asked_s = time_s;
      if (card->n_right == G_N_ELEMENTS (rest_s))
        g_array_remove_index (cards, i);
    }

  if (!right && !known)
    g_array_append_val (cards, fresh);
}

static void
note_practice (GArray *cards, const SomnoPractice *past, SomnoPracticeMode drill)
{
  gint64 time_s = MAX (past->started_s, past->finished_s);

  if (somno_practice_mode_has_pages (drill) && past->mode == SOMNO_PRACTICE_EXAM)
    {
      g_autoptr (GArray) pairs =
          somno_practice_pair_events (past, somno_practice_mode_get_group (drill));

      for (guint i = 0; i < pairs->len; i++)
        {
          const SomnoEventPair *pair = &g_array_index (pairs, SomnoEventPair, i);

          note_answer (cards, somno_event_pair_get_event (pair)->span,
                       somno_event_pair_agrees (pair), time_s);
        }
      return;
    }

  for (guint i = 0; i < past->questions->len; i++)
    {
      const SomnoQuestion *question = somno_practice_get_question (past, i);
      gboolean belongs = somno_practice_mode_has_pages (drill)
                             ? past->mode == drill
                             : question->expected != SOMNO_STAGE_UNSCORED;

      if (belongs && question->answered)
        note_answer (cards, question->span, somno_practice_is_right (past, question), time_s);
    }
}

GArray *
somno_misses_find_due (const GPtrArray *history, SomnoPracticeMode drill, gint64 study_id,
                       gint64 now_s)
{
  g_autoptr (GArray) cards = g_array_new (FALSE, FALSE, sizeof (Card));
  GArray *due = g_array_new (FALSE, FALSE, sizeof (SomnoSpan));

  for (guint i = 0; i < history->len; i++)
    {
      const SomnoPractice *past = history->pdata[i];

      if (past->study_id == study_id && somno_practice_is_disclosed (past))
        note_practice (cards, past, drill);
    }

  for (guint i = 0; i < cards->len; i++)
    {
      const Card *card = &g_array_index (cards, Card, i);

      if (now_s >= card->asked_s + rest_s[card->n_right])
        g_array_append_val (due, card->span);
    }

  return due;
}
