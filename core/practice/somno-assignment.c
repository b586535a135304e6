#include "core/practice/somno-assignment.h"

#include <glib/gi18n.h>

#include "core/practice/somno-consensus.h"

const SomnoPractice *
somno_assignment_find_attempt (const SomnoAssignment *self, const GPtrArray *history)
{
  for (guint i = 0; i < history->len; i++)
    if (((const SomnoPractice *) history->pdata[i])->assignment_id == self->id)
      return history->pdata[i];

  return NULL;
}

gboolean
somno_assignment_is_overdue (const SomnoAssignment *self, gint64 time_s)
{
  g_autoptr (GDateTime) time = g_date_time_new_from_unix_local (time_s);
  g_autofree char *day = time != NULL ? g_date_time_format (time, "%F") : NULL;

  return g_strcmp0 (day, self->due_date) > 0;
}

gboolean
somno_assignments_allow_study (const GArray *assignments, const GPtrArray *history, gint64 study_id,
                               gint64 now_s, GError **error)
{
  for (guint i = 0; i < assignments->len; i++)
    {
      const SomnoAssignment *assignment = &g_array_index (assignments, SomnoAssignment, i);

      if (assignment->study_id != study_id || somno_assignment_is_overdue (assignment, now_s)
          || somno_assignment_find_attempt (assignment, history) != NULL)
        continue;

      g_set_error_literal (
          error, SOMNO_PRACTICE_ERROR, SOMNO_PRACTICE_ERROR_UNSUITED,
          _ ("An exam on this night is assigned to you. Take it first, or choose another night."));
      return FALSE;
    }

  return TRUE;
}

/* Events that several people added are one where they overlap. */
static gboolean
is_same_place (const SomnoMiss *a, const SomnoMiss *b)
{
  const SomnoEvent *first, *second;

  if (a->question != NULL || b->question != NULL)
    return a->question != NULL && b->question != NULL && a->span.start == b->span.start;

  first = somno_event_pair_get_event (&a->events);
  second = somno_event_pair_get_event (&b->events);
  if (somno_event_type_get_family (first->type) != somno_event_type_get_family (second->type)
      || (a->events.reference == NULL) != (b->events.reference == NULL))
    return FALSE;

  return a->events.reference != NULL ? a->span.start == b->span.start
                                     : somno_span_overlap (a->span, b->span) > 0;
}

static char *
describe (const SomnoMiss *miss, const GPtrArray *exams)
{
  SomnoVotes votes = { 0 };
  g_autofree char *text = NULL;

  if (miss->question == NULL)
    return g_strdup_printf (
        miss->events.reference != NULL ? _ ("Missed or mistyped: %s")
                                       : _ ("Not in the reference: %s"),
        somno_event_type_get_title (somno_event_pair_get_event (&miss->events)->type));

  for (guint i = 0; i < exams->len; i++)
    for (guint q = 0; q < ((SomnoPractice *) exams->pdata[i])->questions->len; q++)
      {
        const SomnoQuestion *question = somno_practice_get_question (exams->pdata[i], q);

        if (question->span.start != miss->span.start || question->given == SOMNO_STAGE_UNSCORED)
          continue;

        votes.counts[question->given]++;
        votes.n_votes++;
        votes.n_most = MAX (votes.n_most, votes.counts[question->given]);
      }

  text = somno_votes_describe (&votes, SOMNO_N_STAGES);
  /* Translators: a sleep stage, and votes such as "N1 × 2, N2 × 1". */
  return g_strdup_printf (_ ("Reference %s; the group %s"),
                          somno_stage_to_string (miss->question->expected), text);
}

static void
clear_miss (gpointer data)
{
  g_free (((SomnoGroupMiss *) data)->text);
}

static int
compare_misses (const void *a, const void *b)
{
  const SomnoGroupMiss *first = a;
  const SomnoGroupMiss *second = b;

  return ((int) second->n_differing - (int) first->n_differing)
             ?: (first->span.start > second->span.start) - (first->span.start < second->span.start);
}

GArray *
somno_group_list_misses (const GPtrArray *exams)
{
  GArray *shared = g_array_new (FALSE, FALSE, sizeof (SomnoGroupMiss));
  g_autoptr (GArray) places = g_array_new (FALSE, FALSE, sizeof (SomnoMiss));

  g_array_set_clear_func (shared, clear_miss);
  for (guint i = 0; i < exams->len; i++)
    {
      g_autoptr (GArray) misses = somno_practice_list_misses (exams->pdata[i]);

      for (guint m = 0; m < misses->len; m++)
        {
          const SomnoMiss *miss = &g_array_index (misses, SomnoMiss, m);
          SomnoGroupMiss *entry;
          guint place = 0;

          /* Nobody counts twice in one place. */
          while (place < places->len
                 && (g_array_index (shared, SomnoGroupMiss, place).exam == exams->pdata[i]
                     || !is_same_place (&g_array_index (places, SomnoMiss, place), miss)))
            place++;
          if (place == places->len)
            {
              SomnoGroupMiss fresh = { miss->span, describe (miss, exams) };

              g_array_append_vals (places, miss, 1);
              g_array_append_val (shared, fresh);
            }

          entry = &g_array_index (shared, SomnoGroupMiss, place);
          entry->n_differing++;
          entry->exam = exams->pdata[i];
          entry->miss = m;
        }
    }

  g_array_sort (shared, compare_misses);
  return shared;
}
