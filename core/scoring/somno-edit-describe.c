/* What an edit did and where, for the log and for Undo. */

#include "core/scoring/somno-edit.h"

#include <glib/gi18n.h>

static gboolean
is_of_the_night (const SomnoEdit *self)
{
  return self->kind == SOMNO_EDIT_ACCEPT_REST || self->kind == SOMNO_EDIT_MERGE
         || self->kind == SOMNO_EDIT_REPLACE;
}

static gboolean
is_of_a_stretch (const SomnoEdit *self)
{
  return self->kind >= SOMNO_EDIT_ACCEPT_PAGE && self->kind <= SOMNO_EDIT_RETYPE_RANGE;
}

/* The change that an edit of one event is about comes first. */
static const SomnoEventChange *
main_event_change (const SomnoEdit *self)
{
  return is_of_the_night (self) || self->events->len == 0
             ? NULL
             : &g_array_index (self->events, SomnoEventChange, 0);
}

gboolean
somno_edit_get_span (const SomnoEdit *self, SomnoSpan *span)
{
  const SomnoEventChange *change = main_event_change (self);

  if (change != NULL)
    *span = change->after.id != 0 ? change->after.span : change->before.span;
  else if (!is_of_the_night (self) && self->epochs->len > 0)
    {
      span->start = self->after.origin
                    + g_array_index (self->epochs, SomnoEpochChange, 0).index * SOMNO_EPOCH;
      span->end = span->start + SOMNO_EPOCH;
    }
  else if (!is_of_the_night (self) && self->minutes->len > 0)
    {
      span->start = g_array_index (self->minutes, SomnoMinuteChange, 0).index * SOMNO_MINUTE;
      span->end = span->start + SOMNO_MINUTE;
    }
  else
    return FALSE;

  return TRUE;
}

gint64
somno_edit_get_event_id (const SomnoEdit *self)
{
  const SomnoEventChange *change = main_event_change (self);

  return change != NULL && !is_of_a_stretch (self) ? change->after.id : 0;
}

static char *
describe_epoch (const SomnoEpochChange *change)
{
  const char *before = somno_stage_to_string (change->before.stage);
  const char *after = somno_stage_to_string (change->after.stage);

  if (change->before.stage == change->after.stage)
    return g_strdup_printf (_ ("Epoch %u: %s accepted"), change->index + 1, after);
  if (change->before.stage == SOMNO_STAGE_UNSCORED)
    return g_strdup_printf (_ ("Epoch %u: scored as %s"), change->index + 1, after);
  return g_strdup_printf (_ ("Epoch %u: %s changed to %s"), change->index + 1, before, after);
}

static char *
describe_event (const SomnoEdit *self, const SomnoEventChange *change)
{
  const SomnoEvent *event = change->before.id != 0 ? &change->before : &change->after;
  const char *title = somno_event_get_title (event);
  int epoch = (int) (MAX (event->span.start - self->after.origin, 0) / SOMNO_EPOCH) + 1;

  switch (self->kind)
    {
    case SOMNO_EDIT_MOVE_EVENT:
      return g_strdup_printf (_ ("Epoch %d: %s moved by %+.1f s, length %.1f s to %.1f s"), epoch,
                              title, somno_time_to_s (change->after.span.start - event->span.start),
                              somno_time_to_s (somno_span_length (event->span)),
                              somno_time_to_s (somno_span_length (change->after.span)));
    case SOMNO_EDIT_RETYPE_EVENT:
      return g_strdup_printf (_ ("Epoch %d: %s changed to %s"), epoch, title,
                              somno_event_get_title (&change->after));
    case SOMNO_EDIT_ANNOTATE_EVENT:
      return g_strdup_printf (_ ("Epoch %d: text of %s changed from “%s” to “%s”"), epoch, title,
                              event->text ?: "", change->after.text ?: "");
    case SOMNO_EDIT_DELETE_EVENT:
      return g_strdup_printf (_ ("Epoch %d: %s deleted"), epoch, title);
    case SOMNO_EDIT_ACCEPT_EVENT:
      return g_strdup_printf (_ ("Epoch %d: %s accepted"), epoch, title);
    case SOMNO_EDIT_REJECT_EVENT:
      return g_strdup_printf (_ ("Epoch %d: %s rejected"), epoch, title);
    case SOMNO_EDIT_PROMOTE_EVENT:
      return g_strdup_printf (_ ("Epoch %d: near miss promoted to %s"), epoch, title);
    default:
      return g_strdup_printf (_ ("Epoch %d: %s marked"), epoch, title);
    }
}

static char *
describe_many (const SomnoEdit *self)
{
  guint n_labels = self->epochs->len + self->minutes->len + self->events->len;

  if (self->kind == SOMNO_EDIT_ACCEPT_REST)
    return g_strdup_printf (
        ngettext ("%u proposal accepted in bulk", "%u proposals accepted in bulk", n_labels),
        n_labels);
  if (self->kind == SOMNO_EDIT_MERGE)
    return g_strdup_printf (ngettext ("%u label proposed by the analysis",
                                      "%u labels proposed by the analysis", n_labels),
                            n_labels);
  return g_strdup_printf (
      ngettext ("%u label changed by an import", "%u labels changed by an import", n_labels),
      n_labels);
}

static char *
describe_stretch (const SomnoEdit *self)
{
  guint n = self->epochs->len + self->events->len;
  SomnoSpan first = { 0 };
  int epoch;

  somno_edit_get_span (self, &first);
  epoch = (int) (MAX (first.start - self->after.origin, 0) / SOMNO_EPOCH) + 1;
  if (self->kind == SOMNO_EDIT_STAGE_RANGE && self->epochs->len > 0)
    return g_strdup_printf (
        ngettext ("From epoch %d: %u epoch scored as %s", "From epoch %d: %u epochs scored as %s",
                  n),
        epoch, n,
        somno_stage_to_string (g_array_index (self->epochs, SomnoEpochChange, 0).after.stage));
  if (self->kind == SOMNO_EDIT_RETYPE_RANGE && self->events->len > 0)
    return g_strdup_printf (ngettext ("From epoch %d: %u event changed to %s",
                                      "From epoch %d: %u events changed to %s", n),
                            epoch, n,
                            somno_event_type_get_title (main_event_change (self)->after.type));
  if (self->kind == SOMNO_EDIT_REJECT_RANGE)
    return g_strdup_printf (
        ngettext ("From epoch %d: %u event rejected", "From epoch %d: %u events rejected", n),
        epoch, n);

  return g_strdup_printf (
      ngettext ("From epoch %d: %u proposal accepted", "From epoch %d: %u proposals accepted", n),
      epoch, n);
}

char *
somno_edit_describe (const SomnoEdit *self)
{
  if (is_of_the_night (self))
    return describe_many (self);
  if (is_of_a_stretch (self))
    return describe_stretch (self);
  if (self->events->len > 0)
    return describe_event (self, main_event_change (self));
  if (self->epochs->len > 0)
    return describe_epoch (&g_array_index (self->epochs, SomnoEpochChange, 0));

  if (self->minutes->len > 0)
    {
      const SomnoMinuteChange *change = &g_array_index (self->minutes, SomnoMinuteChange, 0);

      return g_strdup_printf (change->after.apnea > 0 ? _ ("Minute %u: marked as apnea")
                                                      : _ ("Minute %u: marked as normal"),
                              change->index + 1);
    }

  return g_strdup (_ ("Events marked as scored"));
}
