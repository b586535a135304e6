/* The edits by which a person decides labels. */

#include "core/scoring/somno-edit-private.h"

#include "core/scoring/somno-trials.h"

SomnoEpoch
somno_edit_decide_epoch (SomnoEpoch epoch, SomnoStage stage)
{
  epoch.stage = stage;
  epoch.bulk = SOMNO_BULK_NO;
  if (epoch.proposed == SOMNO_STAGE_UNSCORED || epoch.proposed == stage)
    epoch.state = SOMNO_LABEL_ACCEPTED;
  else
    epoch.state = stage == SOMNO_STAGE_UNSCORED ? SOMNO_LABEL_REJECTED : SOMNO_LABEL_OVERRIDDEN;

  return epoch;
}

SomnoEdit *
somno_edit_set_stage (const SomnoScoring *scoring, guint epoch, SomnoStage stage)
{
  SomnoEdit *edit = somno_edit_new (SOMNO_EDIT_SET_STAGE, scoring);
  SomnoEpoch label = epoch < scoring->epochs->len ? *somno_scoring_get_epoch (scoring, epoch)
                                                  : SOMNO_EPOCH_UNSCORED;

  label = somno_edit_decide_epoch (label, stage);
  somno_edit_change_epoch (edit, scoring, epoch, &label);
  edit->after.n_epochs = MAX (edit->after.n_epochs, epoch + 1);
  return edit;
}

SomnoEdit *
somno_edit_accept_stage (const SomnoScoring *scoring, guint epoch)
{
  SomnoStage stage = somno_scoring_get_stage (scoring, epoch);
  SomnoEdit *edit = somno_edit_new (SOMNO_EDIT_ACCEPT_STAGE, scoring);

  if (stage != SOMNO_STAGE_UNSCORED)
    {
      SomnoEpoch label = somno_edit_decide_epoch (*somno_scoring_get_epoch (scoring, epoch), stage);

      somno_edit_change_epoch (edit, scoring, epoch, &label);
    }

  return edit;
}

SomnoEdit *
somno_edit_set_minute (const SomnoScoring *scoring, guint minute, gboolean apnea)
{
  SomnoEdit *edit = somno_edit_new (SOMNO_EDIT_SET_MINUTE, scoring);
  SomnoMinute label;

  if (minute >= scoring->minutes->len)
    return edit;

  label = *somno_scoring_get_minute (scoring, minute);
  label.apnea = apnea ? 1 : 0;
  label.bulk = SOMNO_BULK_NO;
  label.state = label.proposed < 0 || label.proposed == label.apnea ? SOMNO_LABEL_ACCEPTED
                                                                    : SOMNO_LABEL_OVERRIDDEN;
  somno_edit_change_minute (edit, scoring, minute, &label);
  return edit;
}

SomnoEdit *
somno_edit_mark_scored (const SomnoScoring *scoring, SomnoEventFamily families)
{
  SomnoEdit *edit = somno_edit_new (SOMNO_EDIT_MARK_SCORED, scoring);

  edit->after.scored_families |= families;
  return edit;
}

void
somno_edit_decide_event (SomnoEdit *edit, const SomnoScoring *scoring, const SomnoEvent *before,
                         SomnoEvent after, SomnoBulk bulk)
{
  gboolean differs = after.type != after.proposed_type
                     || after.span.start != after.proposed_span.start
                     || after.span.end != after.proposed_span.end;

  after.state = after.was_proposed && differs ? SOMNO_LABEL_OVERRIDDEN : SOMNO_LABEL_ACCEPTED;
  after.bulk = bulk;
  after.near_miss = after.unconfirmed = FALSE;
  if (after.type != SOMNO_EVENT_HYPOPNEA)
    after.hypopnea_kind = SOMNO_HYPOPNEA_UNTYPED;
  somno_edit_change_event (edit, before, &after);
  edit->after.scored_families |= somno_event_type_get_family (after.type);

  for (guint i = 0;
       somno_event_type_has (after.type, SOMNO_TRAIT_SINGLE) && i < scoring->events->len; i++)
    {
      const SomnoEvent *other = somno_scoring_get_event (scoring, i);

      if (other->id != after.id && somno_marks_are_rivals (scoring, other, &after))
        somno_edit_change_event (edit, other, NULL);
    }
}

static SomnoSpan
in_order (SomnoSpan span)
{
  return (SomnoSpan){ MIN (span.start, span.end), MAX (span.start, span.end) };
}

SomnoEdit *
somno_edit_add_event (const SomnoScoring *scoring, const SomnoEvent *event)
{
  SomnoEdit *edit = somno_edit_new (SOMNO_EDIT_ADD_EVENT, scoring);
  SomnoEvent added = *event;

  added.id = scoring->last_event_id + 1;
  added.span = in_order (added.span);
  added.was_proposed = FALSE;
  somno_edit_decide_event (edit, scoring, NULL, added, SOMNO_BULK_NO);
  return edit;
}

SomnoEdit *
somno_edit_set_mark (const SomnoScoring *scoring, SomnoEventType type, SomnoTime time)
{
  SomnoEvent mark = somno_event_make (type, (SomnoSpan){ time, time });
  SomnoEdit *edit = somno_edit_add_event (scoring, &mark);

  edit->kind = SOMNO_EDIT_SET_MARK;
  return edit;
}

SomnoEdit *
somno_edit_move_event (const SomnoScoring *scoring, gint64 id, SomnoSpan span)
{
  SomnoEdit *edit = somno_edit_new (SOMNO_EDIT_MOVE_EVENT, scoring);
  const SomnoEvent *event = somno_scoring_find_event (scoring, id);

  if (event != NULL)
    {
      SomnoEvent moved = *event;

      moved.span = in_order (span);
      somno_edit_decide_event (edit, scoring, event, moved, SOMNO_BULK_NO);
    }

  return edit;
}

SomnoEdit *
somno_edit_retype_event (const SomnoScoring *scoring, gint64 id, SomnoEventType type)
{
  SomnoEdit *edit = somno_edit_new (SOMNO_EDIT_RETYPE_EVENT, scoring);
  const SomnoEvent *event = somno_scoring_find_event (scoring, id);

  if (event != NULL)
    {
      SomnoEvent retyped = *event;

      retyped.type = type;
      somno_edit_decide_event (edit, scoring, event, retyped, SOMNO_BULK_NO);
    }

  return edit;
}

SomnoEdit *
somno_edit_set_hypopnea_kind (const SomnoScoring *scoring, gint64 id, SomnoHypopneaKind kind)
{
  SomnoEdit *edit = somno_edit_new (SOMNO_EDIT_RETYPE_EVENT, scoring);
  const SomnoEvent *event = somno_scoring_find_event (scoring, id);

  if (event != NULL)
    {
      SomnoEvent retyped = *event;

      retyped.type = SOMNO_EVENT_HYPOPNEA;
      retyped.hypopnea_kind = kind;
      somno_edit_decide_event (edit, scoring, event, retyped, SOMNO_BULK_NO);
    }

  return edit;
}

SomnoEdit *
somno_edit_annotate_event (const SomnoScoring *scoring, gint64 id, const char *text)
{
  SomnoEdit *edit = somno_edit_new (SOMNO_EDIT_ANNOTATE_EVENT, scoring);
  const SomnoEvent *event = somno_scoring_find_event (scoring, id);
  g_autofree char *words = text != NULL && *text != '\0' ? g_strdup (text) : NULL;

  if (event != NULL && g_strcmp0 (event->text, words) != 0)
    {
      SomnoEvent annotated = *event;

      annotated.text = words;
      if (annotated.state == SOMNO_LABEL_PROPOSED)
        annotated.state = SOMNO_LABEL_ACCEPTED;
      somno_edit_change_event (edit, event, &annotated);
    }

  return edit;
}

SomnoEdit *
somno_edit_accept_event (const SomnoScoring *scoring, gint64 id)
{
  const SomnoEvent *event = somno_scoring_find_event (scoring, id);
  gboolean promotes = event != NULL && event->near_miss;
  SomnoEdit *edit =
      somno_edit_new (promotes ? SOMNO_EDIT_PROMOTE_EVENT : SOMNO_EDIT_ACCEPT_EVENT, scoring);

  if (event != NULL)
    somno_edit_decide_event (edit, scoring, event, *event, SOMNO_BULK_NO);
  return edit;
}

SomnoEdit *
somno_edit_reject_event (const SomnoScoring *scoring, gint64 id)
{
  SomnoEdit *edit = somno_edit_new (SOMNO_EDIT_REJECT_EVENT, scoring);
  const SomnoEvent *event = somno_scoring_find_event (scoring, id);

  if (event != NULL)
    {
      SomnoEvent rejected = *event;

      rejected.state = SOMNO_LABEL_REJECTED;
      rejected.bulk = SOMNO_BULK_NO;
      somno_edit_change_event (edit, event, &rejected);
    }

  return edit;
}

SomnoEdit *
somno_edit_delete_event (const SomnoScoring *scoring, gint64 id)
{
  const SomnoEvent *event = somno_scoring_find_event (scoring, id);
  SomnoEdit *edit;

  if (event == NULL || event->was_proposed)
    return somno_edit_reject_event (scoring, id);

  edit = somno_edit_new (SOMNO_EDIT_DELETE_EVENT, scoring);
  somno_edit_change_event (edit, event, NULL);
  return edit;
}
