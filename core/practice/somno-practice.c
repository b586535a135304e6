#include "core/practice/somno-practice.h"

#include <glib/gi18n.h>

/* Lets 170 of 200 reach a mark of 85 whichever way the division rounds. */
#define PASS_TOLERANCE_PCT 1e-9

G_DEFINE_QUARK (somno_practice_error, somno_practice_error)
G_DEFINE_BOXED_TYPE (SomnoPractice, somno_practice, somno_practice_copy, somno_practice_free)

SomnoPractice *
somno_practice_new (SomnoPracticeMode mode, const char *trainee, gint64 study_id)
{
  SomnoPractice *self = g_new0 (SomnoPractice, 1);

  self->mode = mode;
  self->trainee = g_strdup (trainee);
  self->study_id = study_id;
  self->match_mark_pct = SOMNO_MATCH_MARK_PCT;
  self->questions = g_array_new (FALSE, FALSE, sizeof (SomnoQuestion));
  self->key = somno_scoring_new (SOMNO_AUTHOR_PERSON, NULL);
  self->marks = somno_scoring_new (SOMNO_AUTHOR_PERSON, trainee);
  return self;
}

SomnoPractice *
somno_practice_copy (const SomnoPractice *self)
{
  SomnoPractice *copy = g_memdup2 (self, sizeof *self);

  copy->trainee = g_strdup (self->trainee);
  copy->reference_scorer = g_strdup (self->reference_scorer);
  copy->questions = g_array_copy (self->questions);
  copy->key = somno_scoring_copy (self->key);
  copy->marks = somno_scoring_copy (self->marks);
  return copy;
}

void
somno_practice_free (SomnoPractice *self)
{
  g_free (self->trainee);
  g_free (self->reference_scorer);
  g_array_unref (self->questions);
  somno_scoring_free (self->key);
  somno_scoring_free (self->marks);
  g_free (self);
}

const char *
somno_practice_mode_get_title (SomnoPracticeMode mode)
{
  static const char *const titles[] = { N_ ("Lesson"),          N_ ("Stage drill"),
                                        N_ ("Breathing drill"), N_ ("Exam"),
                                        N_ ("Arousal drill"),   N_ ("Leg drill"),
                                        N_ ("First course") };

  g_return_val_if_fail (mode < SOMNO_N_PRACTICE_MODES, "");

  return _ (titles[mode]);
}

gboolean
somno_practice_mode_has_pages (SomnoPracticeMode mode)
{
  return mode == SOMNO_PRACTICE_EVENT_DRILL || mode == SOMNO_PRACTICE_AROUSAL_DRILL
         || mode == SOMNO_PRACTICE_LEG_DRILL;
}

SomnoEventGroup
somno_practice_mode_get_group (SomnoPracticeMode mode)
{
  return mode == SOMNO_PRACTICE_AROUSAL_DRILL ? SOMNO_GROUP_AROUSALS
         : mode == SOMNO_PRACTICE_LEG_DRILL   ? SOMNO_GROUP_LEGS
                                              : SOMNO_GROUP_RESPIRATORY;
}

char *
somno_practice_format_day (const SomnoPractice *self)
{
  g_autoptr (GDateTime) time =
      g_date_time_new_from_unix_local (MAX (self->started_s, self->finished_s));

  return time != NULL ? g_date_time_format (time, "%F") : g_strdup ("");
}

void
somno_practice_ask (SomnoPractice *self, const SomnoScoring *reference, SomnoSpan span)
{
  SomnoQuestion question = { span, SOMNO_STAGE_UNSCORED, SOMNO_STAGE_UNSCORED, FALSE, FALSE, 0 };

  if (somno_span_length (span) == SOMNO_EPOCH && !somno_practice_mode_has_pages (self->mode))
    {
      gint64 epoch = somno_scoring_epoch_at (reference, span.start);

      question.expected = somno_scoring_get_stage (reference, epoch);
      question.at_change = somno_epoch_is_at_change (reference, epoch);
    }

  g_array_append_val (self->questions, question);
}

gboolean
somno_epoch_is_at_change (const SomnoScoring *scoring, gint64 epoch)
{
  SomnoStage stage = somno_scoring_get_stage (scoring, epoch);
  SomnoStage before = somno_scoring_get_stage (scoring, epoch - 1);
  SomnoStage after = somno_scoring_get_stage (scoring, epoch + 1);

  return (before != SOMNO_STAGE_UNSCORED && before != stage)
         || (after != SOMNO_STAGE_UNSCORED && after != stage);
}

/* Returns: (nullable): the first question that @span touches */
static const SomnoQuestion *
find_question (const SomnoPractice *self, SomnoSpan span)
{
  for (guint i = 0; i < self->questions->len; i++)
    if (somno_span_overlap (somno_practice_get_question (self, i)->span, span) > 0)
      return somno_practice_get_question (self, i);

  return NULL;
}

SomnoEventTypes
somno_practice_get_types (const SomnoPractice *self)
{
  SomnoEventTypes types = 0;

  for (SomnoEventGroup group = 0; group < SOMNO_N_EVENT_GROUPS; group++)
    if (somno_event_group_is_scored (group, self->key))
      types |= somno_event_group_get_types (group);

  return types;
}

static gint64
add_bare_event (SomnoScoring *scoring, SomnoEventType type, SomnoSpan span, const char *channel)
{
  g_auto (SomnoEvent) event = somno_event_make (type, span);

  event.channel = g_strdup (channel);
  return somno_scoring_add_event (scoring, &event);
}

void
somno_practice_ask_events (SomnoPractice *self, const SomnoScoring *reference,
                           SomnoEventFamily families)
{
  SomnoEventTypes types;

  self->key->scored_families = reference->scored_families & families;
  self->key->hypopnea_rule = reference->hypopnea_rule;
  types = somno_practice_get_types (self);

  /* An event's text is left behind, as it may speak of the patient. */
  for (guint i = 0; i < reference->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (reference, i);

      if ((types & SOMNO_TYPES (event->type)) && somno_event_counts (event)
          && find_question (self, event->span) != NULL)
        add_bare_event (self->key, event->type, event->span, event->channel);
    }
}

SomnoSpan
somno_practice_get_span (const SomnoPractice *self)
{
  g_return_val_if_fail (self->questions->len > 0, (SomnoSpan){ 0 });

  return (SomnoSpan){ somno_practice_get_question (self, 0)->span.start,
                      somno_practice_get_question (self, self->questions->len - 1)->span.end };
}

guint
somno_practice_count_answered (const SomnoPractice *self)
{
  guint count = 0;

  for (guint i = 0; i < self->questions->len; i++)
    count += somno_practice_get_question (self, i)->answered;

  return count;
}

gint64
somno_practice_mark (SomnoPractice *self, SomnoEventType type, SomnoSpan span, const char *channel)
{
  if (self->finished_s != 0 || !(somno_practice_get_types (self) & SOMNO_TYPES (type)))
    return 0;

  /* An exam is open throughout; a drill only on the page in view, until that is checked. */
  if (somno_practice_mode_has_pages (self->mode))
    {
      const SomnoQuestion *page = somno_practice_get_question (self, self->position);

      span = (SomnoSpan){ MAX (span.start, page->span.start), MIN (span.end, page->span.end) };
      if (page->answered)
        return 0;
    }

  return find_question (self, span) != NULL ? add_bare_event (self->marks, type, span, channel) : 0;
}

gboolean
somno_practice_is_disclosed (const SomnoPractice *self)
{
  return self->mode != SOMNO_PRACTICE_EXAM || (self->finished_s != 0 && !self->discarded);
}

GArray *
somno_practice_pair_events (const SomnoPractice *self, SomnoEventGroup group)
{
  GArray *pairs = somno_event_pairs_find (self->key, self->marks,
                                          somno_event_group_get_types (group), SOMNO_SPAN_ALL);

  for (guint i = pairs->len; i-- > 0;)
    {
      const SomnoEvent *event =
          somno_event_pair_get_event (&g_array_index (pairs, SomnoEventPair, i));
      const SomnoQuestion *question = find_question (self, event->span);

      if (question == NULL || !question->answered)
        g_array_remove_index (pairs, i);
    }

  return pairs;
}

gboolean
somno_practice_is_right (const SomnoPractice *self, const SomnoQuestion *question)
{
  SomnoEventMatch match;

  if (!somno_practice_mode_has_pages (self->mode))
    return question->given == question->expected;

  match =
      somno_event_match (self->key, self->marks, somno_practice_get_types (self), question->span);
  return match.n_same_type == match.n_reference && match.n_same_type == match.n_other;
}

gboolean
somno_practice_is_pass (const SomnoPractice *self, const SomnoAgreement *agreement)
{
  return 100 * somno_agreement_get_accuracy (agreement) >= self->pass_mark_pct - PASS_TOLERANCE_PCT;
}

/* Most epochs have no event, so marking none at all agrees well by epoch. */
gboolean
somno_practice_passes_events (const SomnoPractice *self, const SomnoEventAgreement *events)
{
  const SomnoEventMatch *match = &events->match;
  guint n_unmatched = match->n_reference + match->n_other - 2 * match->n_matched;

  return somno_practice_is_pass (self, &events->by_epoch)
         && (n_unmatched <= SOMNO_FORGIVEN_EVENTS
             || 100 * somno_event_match_get_f1 (match)
                    >= self->match_mark_pct - PASS_TOLERANCE_PCT);
}

static SomnoEventAgreement
grade_events (const SomnoPractice *self, SomnoEventGroup group)
{
  SomnoEventAgreement grade = { somno_event_group_is_scored (group, self->key),
                                somno_agreement_make (2),
                                { 0 } };
  SomnoEventTypes types = somno_event_group_get_types (group);
  g_autoptr (GArray) pairs = NULL;

  if (!grade.applies)
    return grade;

  pairs = somno_practice_pair_events (self, group);
  grade.match = somno_event_pairs_count (pairs);
  for (guint i = 0; i < self->questions->len; i++)
    if (somno_practice_get_question (self, i)->answered)
      {
        SomnoAgreement part = somno_event_agreement_by_epoch (
            self->key, self->marks, types, somno_practice_get_question (self, i)->span);

        somno_agreement_merge (&grade.by_epoch, &part);
      }

  return grade;
}

SomnoGrade
somno_practice_grade (const SomnoPractice *self)
{
  SomnoGrade grade = { .stages = somno_agreement_make (SOMNO_N_STAGES) };
  double n_epochs = 0;
  double spent_s = 0;

  for (guint i = 0; i < self->questions->len; i++)
    {
      const SomnoQuestion *question = somno_practice_get_question (self, i);

      if (!question->answered)
        continue;

      n_epochs += somno_time_to_s (somno_span_length (question->span)) / SOMNO_EPOCH_S;
      spent_s += question->spent_ms / 1000.0;
      if (question->expected != SOMNO_STAGE_UNSCORED)
        grade.seconds_by_stage[question->expected] += question->spent_ms / 1000.0;
      somno_agreement_add_stages (&grade.stages, question->expected, question->given);
      if (question->expected != SOMNO_STAGE_UNSCORED || somno_practice_mode_has_pages (self->mode))
        {
          grade.n_graded++;
          grade.n_right += somno_practice_is_right (self, question);
        }
    }

  grade.seconds_per_epoch = n_epochs > 0 ? spent_s / n_epochs : NAN;
  grade.passed = !self->discarded && somno_practice_count_answered (self) == self->questions->len
                 && somno_practice_is_pass (self, &grade.stages);
  for (SomnoEventGroup group = 0; group < SOMNO_N_EVENT_GROUPS; group++)
    {
      grade.events[group] = grade_events (self, group);
      if (grade.events[group].applies && !somno_practice_passes_events (self, &grade.events[group]))
        grade.passed = FALSE;
    }

  return grade;
}

static int
compare_misses (const void *a, const void *b)
{
  const SomnoMiss *first = a;
  const SomnoMiss *second = b;

  return (first->span.start > second->span.start) - (first->span.start < second->span.start);
}

GArray *
somno_practice_list_misses (const SomnoPractice *self)
{
  GArray *misses = g_array_new (FALSE, FALSE, sizeof (SomnoMiss));

  for (guint i = 0; i < self->questions->len; i++)
    {
      const SomnoQuestion *question = somno_practice_get_question (self, i);
      SomnoMiss miss = { .span = question->span, .question = question };

      if (question->answered && question->expected != SOMNO_STAGE_UNSCORED
          && question->given != question->expected)
        g_array_append_val (misses, miss);
    }

  for (SomnoEventGroup group = 0; group < SOMNO_N_EVENT_GROUPS; group++)
    {
      g_autoptr (GArray) pairs = somno_practice_pair_events (self, group);

      for (guint i = 0; i < pairs->len; i++)
        {
          const SomnoEventPair *pair = &g_array_index (pairs, SomnoEventPair, i);
          SomnoMiss miss = { .span = somno_event_pair_get_event (pair)->span, .events = *pair };

          if (!somno_event_pair_agrees (pair))
            g_array_append_val (misses, miss);
        }
    }

  g_array_sort (misses, compare_misses);
  return misses;
}

char *
somno_miss_describe (const SomnoMiss *miss)
{
  const SomnoEvent *reference = miss->events.reference;
  const SomnoEvent *marked = miss->events.other;

  if (miss->question != NULL)
    /* Translators: two sleep stages, the right one first. */
    return g_strdup_printf (_ ("%s scored as %s"), somno_stage_to_string (miss->question->expected),
                            somno_stage_to_string (miss->question->given));

  if (marked == NULL)
    /* Translators: %s is a type of event, such as "Hypopnea". */
    return g_strdup_printf (_ ("Missed: %s"), somno_event_type_get_title (reference->type));

  if (reference == NULL)
    return g_strdup_printf (_ ("Not in the reference: %s"),
                            somno_event_type_get_title (marked->type));

  /* Translators: two types of event, the right one first. */
  return g_strdup_printf (_ ("%s marked as “%s”"), somno_event_type_get_title (reference->type),
                          somno_event_type_get_title (marked->type));
}
