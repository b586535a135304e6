/* The edits by which a person decides many labels in one step: the rest, a page or a range. */

#include "core/scoring/somno-edit-private.h"

#include "core/scoring/somno-marking.h"
#include "core/scoring/somno-recorded.h"

#define WHOLE_NIGHT ((SomnoSpan){ G_MININT64 / 2, G_MAXINT64 / 2 })

/* By its middle, so that of two ranges that touch, one has it. */
static gboolean
lies_in (SomnoSpan label, SomnoSpan range)
{
  return somno_span_contains (range, label.start + somno_span_length (label) / 2);
}

gboolean
somno_range_holds (SomnoSpan range, SomnoEventFamily families, const SomnoEvent *event)
{
  return somno_event_counts (event) && (families & somno_event_type_get_family (event->type))
         && lies_in (event->span, range);
}

static void
accept_epochs (SomnoEdit *edit, const SomnoScoring *scoring, SomnoSpan range, const SomnoSeen *seen)
{
  for (guint i = 0; i < scoring->epochs->len; i++)
    {
      SomnoEpoch label = *somno_scoring_get_epoch (scoring, i);
      SomnoSpan span = somno_scoring_get_epoch_span (scoring, i);

      if (label.state != SOMNO_LABEL_PROPOSED || label.stage == SOMNO_STAGE_UNSCORED
          || !lies_in (span, range))
        continue;
      label.state = SOMNO_LABEL_ACCEPTED;
      label.bulk = somno_seen_get_bulk (seen, SOMNO_PASSES (SOMNO_PASS_STAGES), span);
      somno_edit_change_epoch (edit, scoring, i, &label);
    }
}

static void
accept_minutes (SomnoEdit *edit, const SomnoScoring *scoring)
{
  for (guint i = 0; i < scoring->minutes->len; i++)
    {
      SomnoMinute label = *somno_scoring_get_minute (scoring, i);

      if (label.state != SOMNO_LABEL_PROPOSED || label.apnea < 0)
        continue;
      label.state = SOMNO_LABEL_ACCEPTED;
      label.bulk = SOMNO_BULK_UNSEEN;
      somno_edit_change_minute (edit, scoring, i, &label);
    }
}

static SomnoBulk
get_bulk (const SomnoSeen *seen, const SomnoEvent *event)
{
  return somno_seen_get_bulk (seen, somno_review_passes_of_type (event->type), event->span);
}

static void
set_state (SomnoEdit *edit, const SomnoEvent *event, SomnoLabelState state, const SomnoSeen *seen)
{
  SomnoEvent label = *event;

  label.state = state;
  label.bulk = get_bulk (seen, event);
  somno_edit_change_event (edit, event, &label);
}

static void
accept_events (SomnoEdit *edit, const SomnoScoring *scoring, SomnoSpan range,
               SomnoEventFamily families, const SomnoSeen *seen)
{
  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);

      if (event->state == SOMNO_LABEL_PROPOSED && somno_range_holds (range, families, event))
        set_state (edit, event, SOMNO_LABEL_ACCEPTED, seen);
    }
}

SomnoEdit *
somno_edit_accept_rest (const SomnoScoring *scoring, SomnoEditScope scope, const SomnoSeen *seen)
{
  SomnoEdit *edit = somno_edit_new (SOMNO_EDIT_ACCEPT_REST, scoring);

  if (scope.stages)
    accept_epochs (edit, scoring, WHOLE_NIGHT, seen);
  if (scope.minutes)
    accept_minutes (edit, scoring);
  accept_events (edit, scoring, WHOLE_NIGHT, scope.families, seen);
  return edit;
}

SomnoEdit *
somno_edit_accept_page (const SomnoScoring *scoring, SomnoSpan page, SomnoReviewPasses passes,
                        const SomnoSeen *seen)
{
  SomnoEdit *edit = somno_edit_new (SOMNO_EDIT_ACCEPT_PAGE, scoring);

  for (guint i = 0; i < scoring->epochs->len && (passes & SOMNO_PASSES (SOMNO_PASS_STAGES)); i++)
    {
      SomnoSpan epoch = somno_scoring_get_epoch_span (scoring, i);

      if (somno_span_overlap (epoch, page) > 0
          && somno_seen_get_bulk (seen, SOMNO_PASSES (SOMNO_PASS_STAGES), epoch) == SOMNO_BULK_SEEN)
        accept_epochs (edit, scoring, epoch, seen);
    }

  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);

      if (event->state == SOMNO_LABEL_PROPOSED && !event->near_miss
          && (passes & somno_review_passes_of_type (event->type)) && event->span.end >= page.start
          && event->span.start < page.end && get_bulk (seen, event) == SOMNO_BULK_SEEN)
        set_state (edit, event, SOMNO_LABEL_ACCEPTED, seen);
    }

  return edit;
}

SomnoEdit *
somno_edit_stage_range (const SomnoScoring *scoring, SomnoSpan range, SomnoStage stage,
                        SomnoRecording *recording, const SomnoSeen *seen)
{
  SomnoEdit *edit = somno_edit_new (SOMNO_EDIT_STAGE_RANGE, scoring);

  for (gint64 i = MAX (somno_scoring_epoch_at (scoring, range.start), 0);
       i <= somno_scoring_epoch_at (scoring, range.end); i++)
    {
      SomnoSpan span = somno_scoring_get_epoch_span (scoring, i);
      SomnoEpoch before =
          i < scoring->epochs->len ? *somno_scoring_get_epoch (scoring, i) : SOMNO_EPOCH_UNSCORED;
      SomnoEpoch label = somno_edit_decide_epoch (before, stage);

      if (!lies_in (span, range)
          || (recording != NULL && !somno_epoch_is_recorded (span, recording))
          || (before.state != SOMNO_LABEL_PROPOSED && before.stage == stage))
        continue;
      label.bulk = somno_seen_get_bulk (seen, SOMNO_PASSES (SOMNO_PASS_STAGES), span);
      somno_edit_change_epoch (edit, scoring, i, &label);
      edit->after.n_epochs = MAX (edit->after.n_epochs, i + 1);
    }

  return edit;
}

SomnoEdit *
somno_edit_accept_range (const SomnoScoring *scoring, SomnoSpan range, SomnoEventFamily families,
                         const SomnoSeen *seen)
{
  SomnoEdit *edit = somno_edit_new (SOMNO_EDIT_ACCEPT_RANGE, scoring);

  accept_events (edit, scoring, range, families, seen);
  return edit;
}

SomnoEdit *
somno_edit_reject_range (const SomnoScoring *scoring, SomnoSpan range, SomnoEventFamily families,
                         const SomnoSeen *seen)
{
  SomnoEdit *edit = somno_edit_new (SOMNO_EDIT_REJECT_RANGE, scoring);

  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);

      if (!somno_range_holds (range, families, event))
        continue;
      if (event->was_proposed)
        set_state (edit, event, SOMNO_LABEL_REJECTED, seen);
      else
        somno_edit_change_event (edit, event, NULL);
    }

  return edit;
}

SomnoEdit *
somno_edit_retype_range (const SomnoScoring *scoring, SomnoSpan range, SomnoEventType type,
                         const SomnoSeen *seen)
{
  SomnoEdit *edit = somno_edit_new (SOMNO_EDIT_RETYPE_RANGE, scoring);

  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);
      SomnoEvent retyped = *event;

      if (!somno_range_holds (range, SOMNO_ALL_FAMILIES, event)
          || !somno_event_can_become (event, type)
          || (event->type == type && event->state != SOMNO_LABEL_PROPOSED))
        continue;
      retyped.type = type;
      somno_edit_decide_event (edit, scoring, event, retyped, get_bulk (seen, event));
    }

  return edit;
}
