/* What each command of the review decides. */

#include "core/study/somno-review-session-private.h"

#include <glib/gi18n.h>

#include "core/measure/somno-reductions.h"
#include "core/scoring/somno-marking.h"
#include "core/scoring/somno-recorded.h"

static const SomnoScoring *
get_draft (SomnoReviewSession *self)
{
  return somno_open_study_get_draft (self->study);
}

static void
commit (SomnoReviewSession *self, SomnoEdit *edit)
{
  somno_review_session_commit_async (self, edit, NULL, NULL);
}

/* @event is what @edit decides, or %NULL for the current epoch. */
static void
decide (SomnoReviewSession *self, const SomnoEvent *event, SomnoEdit *edit)
{
  g_auto (SomnoEvent) decided = event != NULL ? somno_event_copy (event) : (SomnoEvent){ 0 };
  SomnoRoute route = self->route;

  /* Staging the epoch under a doubtful event leaves that event to be decided. */
  if (route == SOMNO_ROUTE_DOUBTFUL && event == NULL
      && somno_view_state_get_selected (self->view_state) != 0)
    route = SOMNO_ROUTE_FREE;

  somno_review_session_see_pages (self);
  commit (self, edit);
  somno_review_session_advance (self, route, decided.id != 0 ? &decided : NULL);
}

/* What an edit of many did is not all on the page, so it is told. */
static void
decide_many (SomnoReviewSession *self, SomnoEdit *edit, const char *if_empty)
{
  g_autofree char *text =
      somno_edit_is_empty (edit) ? g_strdup (if_empty) : somno_edit_describe (edit);

  somno_view_state_set_range (self->view_state, (SomnoSpan){ 0 });
  commit (self, edit);
  g_signal_emit_by_name (self, "told", text);
}

static gboolean
get_range (SomnoReviewSession *self, SomnoSpan *range)
{
  *range = somno_view_state_get_range (self->view_state);
  somno_review_session_see_pages (self);
  return somno_span_length (*range) > 0;
}

void
somno_review_session_stage (SomnoReviewSession *self, SomnoStage stage)
{
  SomnoRecording *recording = somno_open_study_get_recording (self->study);
  SomnoSpan range;

  if (get_range (self, &range))
    decide_many (self,
                 somno_edit_stage_range (get_draft (self), range, stage, recording, self->seen),
                 _ ("No epoch of the range changes"));
  else if (somno_epoch_is_recorded (somno_view_state_get_epoch_span (self->view_state), recording))
    decide (self, NULL,
            somno_edit_set_stage (get_draft (self), somno_view_state_get_epoch (self->view_state),
                                  stage));
  else
    g_signal_emit_by_name (self, "told",
                           _ ("Too little of this epoch was recorded to give it a stage"));
}

void
somno_review_session_accept_epoch (SomnoReviewSession *self)
{
  decide (
      self, NULL,
      somno_edit_accept_stage (get_draft (self), somno_view_state_get_epoch (self->view_state)));
}

void
somno_review_session_accept (SomnoReviewSession *self)
{
  const SomnoEvent *event = somno_review_session_get_selected (self);
  SomnoSpan range;

  if (get_range (self, &range))
    decide_many (self,
                 somno_edit_accept_range (get_draft (self), range,
                                          somno_review_session_get_families (self), self->seen),
                 _ ("No event of the range is left to accept"));
  else if (event != NULL)
    decide (self, event, somno_edit_accept_event (get_draft (self), event->id));
  else
    somno_review_session_accept_epoch (self);
}

void
somno_review_session_reject (SomnoReviewSession *self)
{
  const SomnoEvent *event = somno_review_session_get_selected (self);
  SomnoSpan range;

  if (get_range (self, &range))
    decide_many (self,
                 somno_edit_reject_range (get_draft (self), range,
                                          somno_review_session_get_families (self), self->seen),
                 _ ("The range has no event to reject"));
  else if (event != NULL)
    decide (self, event, somno_edit_delete_event (get_draft (self), event->id));
}

void
somno_review_session_accept_page (SomnoReviewSession *self, SomnoPane pane)
{
  SomnoSpan page = somno_view_state_get_span (self->view_state, pane);
  SomnoReviewPasses passes = somno_review_session_get_in_view (self, pane);

  if (passes == 0)
    {
      g_signal_emit_by_name (self, "told",
                             _ ("A page to accept shows the EEG for 30 s, or the breathing or the "
                                "legs for 5 min at most"));
      return;
    }

  somno_review_session_let_go (self);
  somno_review_session_see_pages (self);
  commit (self, somno_edit_accept_page (get_draft (self), page, passes, self->seen));
  self->route = SOMNO_ROUTE_PAGES;
  self->paged_pane = pane;

  if (page.end >= somno_view_state_get_extent (self->view_state).end)
    g_signal_emit_by_name (self, "told", _ ("That was the last page"));
  else if (pane == SOMNO_PANE_UPPER && somno_span_length (page) <= SOMNO_EPOCH)
    somno_view_state_go_to_time (self->view_state, page.end);
  else
    somno_view_state_centre (self->view_state, pane, page.end + somno_span_length (page) / 2);
}

void
somno_review_session_accept_rest (SomnoReviewSession *self, SomnoEditScope scope)
{
  somno_review_session_see_pages (self);
  decide_many (self, somno_edit_accept_rest (get_draft (self), scope, self->seen),
               _ ("No proposal is left to accept"));
}

static gboolean
range_has_any_for (SomnoReviewSession *self, SomnoSpan range, SomnoEventType type)
{
  for (guint i = 0; i < get_draft (self)->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (get_draft (self), i);

      if (somno_range_holds (range, SOMNO_ALL_FAMILIES, event)
          && somno_event_can_become (event, type))
        return TRUE;
    }

  return FALSE;
}

static gboolean
fits_breaths (SomnoReviewSession *self, SomnoEventType type)
{
  return self->breathing != NULL && somno_event_type_has (type, SOMNO_TRAIT_IN_RDI);
}

static gboolean
find_unscored_reduction (SomnoReviewSession *self, SomnoTime time, SomnoSpan *span)
{
  return somno_reductions_find_at (self->breathing,
                                   somno_open_study_get_protocol (self->study).rules, time, span)
         && !range_has_any_for (self, *span, SOMNO_EVENT_HYPOPNEA);
}

/* What the detector found in @around but did not count is the likeliest thing to be meant. */
static SomnoSpan
place_event (SomnoReviewSession *self, SomnoEventType type, SomnoSpan around)
{
  SomnoSpan span = somno_event_type_place (type, around);
  SomnoSpan reduction;

  for (guint i = 0; i < get_draft (self)->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (get_draft (self), i);

      if (event->near_miss && somno_event_can_become (event, type)
          && somno_span_contains (around, (event->span.start + event->span.end) / 2)
          && !range_has_any_for (self, event->span, type))
        return event->span;
    }

  if (!fits_breaths (self, type))
    return span;
  if (find_unscored_reduction (self, (around.start + around.end) / 2, &reduction))
    return reduction;
  return somno_breathing_snap (self->breathing, span);
}

void
somno_review_session_propose_extent (SomnoReviewSession *self, SomnoTime time)
{
  SomnoSpan reduction;

  if (self->breathing != NULL && find_unscored_reduction (self, time, &reduction))
    somno_view_state_set_range (self->view_state, reduction);
}

void
somno_review_session_add (SomnoReviewSession *self, const SomnoEvent *event)
{
  SomnoEvent fitted = *event;

  if (fits_breaths (self, event->type))
    fitted.span = somno_breathing_snap (self->breathing, event->span);
  commit (self, somno_edit_add_event (get_draft (self),
                                      somno_span_length (fitted.span) > 0 ? &fitted : event));
}

static void
add_event (SomnoReviewSession *self, SomnoEventType type, const char *name, SomnoSpan span)
{
  g_auto (SomnoEvent) event = somno_event_make (type, span);

  event.text = g_strdup (name);
  commit (self, somno_edit_add_event (get_draft (self), &event));
}

void
somno_review_session_mark (SomnoReviewSession *self, SomnoEventType type, const char *name,
                           SomnoSpan around)
{
  const SomnoEvent *event = somno_review_session_get_selected (self);
  SomnoSpan range;

  if (get_range (self, &range) && range_has_any_for (self, range, type))
    decide_many (self, somno_edit_retype_range (get_draft (self), range, type, self->seen),
                 _ ("No event of the range changes"));
  else if (somno_span_length (range) > 0)
    add_event (self, type, name, range);
  else if (event != NULL && event->type == type && type == SOMNO_EVENT_CUSTOM)
    commit (self, somno_edit_annotate_event (get_draft (self), event->id, name));
  else if (event == NULL || !somno_event_can_become (event, type))
    add_event (self, type, name, place_event (self, type, around));
  else if (event->state == SOMNO_LABEL_PROPOSED)
    decide (self, event, somno_edit_retype_event (get_draft (self), event->id, type));
  else
    commit (self, somno_edit_retype_event (get_draft (self), event->id, type));
}

void
somno_review_session_reshape (SomnoReviewSession *self, SomnoTime start_by, SomnoTime end_by)
{
  const SomnoEvent *event = somno_review_session_get_selected (self);
  SomnoSpan span;

  if (event == NULL)
    return;

  span = somno_event_reshape (event, start_by, end_by);
  if (span.start >= 0)
    commit (self, somno_edit_move_event (get_draft (self), event->id, span));
}
