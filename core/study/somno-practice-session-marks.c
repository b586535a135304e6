/* The trainee's events. */

#include "core/study/somno-practice-session-private.h"

#include "core/scoring/somno-marking.h"

SomnoEventTypes
somno_practice_session_get_open_types (SomnoPracticeSession *self)
{
  return self->closed || self->misses != NULL || somno_practice_session_is_revealed (self)
             ? 0
             : somno_practice_get_types (self->practice);
}

gboolean
somno_practice_session_mark (SomnoPracticeSession *self, SomnoEventType type, SomnoSpan span,
                             const char *channel)
{
  gint64 id = self->closed ? 0 : somno_practice_mark (self->practice, type, span, channel);

  if (id == 0)
    return FALSE;

  if (somno_practice_session_is_blind (self))
    somno_practice_session_save (self, 0);
  somno_view_state_select (self->view_state, id, span);
  g_signal_emit_by_name (self, "changed");
  return TRUE;
}

const SomnoEvent *
somno_practice_session_get_selected (SomnoPracticeSession *self)
{
  if (somno_practice_session_get_open_types (self) == 0)
    return NULL;

  return somno_scoring_find_event (self->practice->marks,
                                   somno_view_state_get_selected (self->view_state));
}

void
somno_practice_session_change_mark (SomnoPracticeSession *self, gint64 id, SomnoEventType type,
                                    SomnoSpan span)
{
  const SomnoEvent *old = somno_scoring_find_event (self->practice->marks, id);
  g_autofree char *channel = NULL;
  gint64 new_id;

  if (old == NULL || somno_practice_session_get_open_types (self) == 0)
    return;

  channel = g_strdup (old->channel);
  new_id = somno_practice_mark (self->practice, type, span, channel);
  if (new_id == 0 && somno_span_length (span) > 0)
    return;

  somno_scoring_remove_event (self->practice->marks, id);
  if (somno_practice_session_is_blind (self))
    somno_practice_session_save (self, 0);
  somno_view_state_select (self->view_state, new_id, span);
  g_signal_emit_by_name (self, "changed");
}

void
somno_practice_session_mark_here (SomnoPracticeSession *self, SomnoEventType type)
{
  const SomnoEvent *selected = somno_practice_session_get_selected (self);
  SomnoSpan epoch = somno_view_state_get_epoch_span (self->view_state);

  if (selected != NULL && somno_event_can_become (selected, type))
    somno_practice_session_change_mark (self, selected->id, type, selected->span);
  else
    somno_practice_session_mark (self, type, somno_event_type_place (type, epoch), NULL);
}

void
somno_practice_session_select_next (SomnoPracticeSession *self, int direction)
{
  SomnoViewState *view_state = self->view_state;
  const SomnoScoring *marks = self->practice->marks;
  SomnoSpan page = somno_view_state_get_span (view_state, SOMNO_PANE_LOWER);
  const SomnoEvent *selected = somno_practice_session_get_selected (self);
  guint n = marks->events->len;
  guint from = selected != NULL ? (guint) (selected - somno_scoring_get_event (marks, 0))
               : direction > 0  ? n - 1
                                : 0;

  for (guint step = 1; step <= n; step++)
    {
      const SomnoEvent *event =
          somno_scoring_get_event (marks, (from + (direction > 0 ? step : n - step)) % n);

      if (somno_span_overlap (event->span, page) > 0)
        {
          somno_view_state_select (view_state, event->id, event->span);
          return;
        }
    }
}

void
somno_practice_session_reshape (SomnoPracticeSession *self, SomnoTime start_by, SomnoTime end_by)
{
  const SomnoEvent *mark = somno_practice_session_get_selected (self);

  if (mark != NULL)
    somno_practice_session_change_mark (self, mark->id, mark->type,
                                        somno_event_reshape (mark, start_by, end_by));
}

void
somno_practice_session_remove_selected (SomnoPracticeSession *self)
{
  const SomnoEvent *mark = somno_practice_session_get_selected (self);

  if (mark != NULL)
    somno_practice_session_change_mark (self, mark->id, mark->type,
                                        (SomnoSpan){ mark->span.start, mark->span.start });
}
