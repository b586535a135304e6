/* An edit as a list of changes: recording, inverting, rebasing and applying them. */

#include "core/scoring/somno-edit-private.h"

#include "core/scoring/somno-trials.h"

static void
clear_event_change (gpointer data)
{
  SomnoEventChange *change = data;

  somno_event_clear (&change->before);
  somno_event_clear (&change->after);
}

static SomnoOutline
outline_of (const SomnoScoring *scoring)
{
  return (SomnoOutline){
    .proposed_by = g_strdup (scoring->proposed_by),
    .scored_families = scoring->scored_families,
    .hypopnea_rule = scoring->hypopnea_rule,
    .origin = scoring->origin,
    .n_epochs = scoring->epochs->len,
    .n_minutes = scoring->minutes->len,
  };
}

SomnoEdit *
somno_edit_new (SomnoEditKind kind, const SomnoScoring *scoring)
{
  SomnoEdit *self = g_new0 (SomnoEdit, 1);

  self->kind = kind;
  self->epochs = g_array_new (FALSE, FALSE, sizeof (SomnoEpochChange));
  self->minutes = g_array_new (FALSE, FALSE, sizeof (SomnoMinuteChange));
  self->events = g_array_new (FALSE, FALSE, sizeof (SomnoEventChange));
  g_array_set_clear_func (self->events, clear_event_change);
  if (scoring != NULL)
    {
      self->before = outline_of (scoring);
      self->after = outline_of (scoring);
    }

  return self;
}

void
somno_edit_free (SomnoEdit *self)
{
  g_array_unref (self->epochs);
  g_array_unref (self->minutes);
  g_array_unref (self->events);
  g_free (self->before.proposed_by);
  g_free (self->after.proposed_by);
  g_free (self);
}

gboolean
somno_edit_is_empty (const SomnoEdit *self)
{
  const SomnoOutline *a = &self->before;
  const SomnoOutline *b = &self->after;

  return self->epochs->len == 0 && self->minutes->len == 0 && self->events->len == 0
         && g_strcmp0 (a->proposed_by, b->proposed_by) == 0
         && a->scored_families == b->scored_families && a->hypopnea_rule == b->hypopnea_rule
         && a->origin == b->origin && a->n_epochs == b->n_epochs && a->n_minutes == b->n_minutes;
}

static gboolean
same_number (double a, double b)
{
  return a == b || (isnan (a) && isnan (b));
}

static gboolean
same_span (SomnoSpan a, SomnoSpan b)
{
  return a.start == b.start && a.end == b.end;
}

static gboolean
same_epoch (const SomnoEpoch *a, const SomnoEpoch *b)
{
  for (guint i = 0; i < SOMNO_N_STAGES; i++)
    if (!same_number (a->probability[i], b->probability[i]))
      return FALSE;

  return a->stage == b->stage && a->proposed == b->proposed && a->state == b->state
         && a->bulk == b->bulk;
}

static gboolean
same_minute (const SomnoMinute *a, const SomnoMinute *b)
{
  return a->apnea == b->apnea && a->proposed == b->proposed && a->state == b->state
         && a->bulk == b->bulk && same_number (a->probability, b->probability);
}

static gboolean
same_event (const SomnoEvent *a, const SomnoEvent *b)
{
  return a->id == b->id && a->type == b->type && same_span (a->span, b->span)
         && a->state == b->state && a->bulk == b->bulk && a->near_miss == b->near_miss
         && g_strcmp0 (a->channel, b->channel) == 0 && g_strcmp0 (a->text, b->text) == 0
         && g_strcmp0 (a->reasons, b->reasons) == 0 && same_number (a->confidence, b->confidence)
         && same_number (a->value, b->value) && same_number (a->baseline, b->baseline)
         && a->hypopnea_kind == b->hypopnea_kind && a->unconfirmed == b->unconfirmed;
}

static SomnoEpoch
epoch_or_unscored (const SomnoScoring *scoring, guint index)
{
  return index < scoring->epochs->len ? *somno_scoring_get_epoch (scoring, index)
                                      : SOMNO_EPOCH_UNSCORED;
}

static SomnoMinute
minute_or_unknown (const SomnoScoring *scoring, guint index)
{
  return index < scoring->minutes->len ? *somno_scoring_get_minute (scoring, index)
                                       : SOMNO_MINUTE_UNKNOWN;
}

void
somno_edit_change_epoch (SomnoEdit *self, const SomnoScoring *scoring, guint index,
                         const SomnoEpoch *after)
{
  SomnoEpochChange change = { index, epoch_or_unscored (scoring, index), *after };

  if (!same_epoch (&change.before, after))
    g_array_append_val (self->epochs, change);
}

void
somno_edit_change_minute (SomnoEdit *self, const SomnoScoring *scoring, guint index,
                          const SomnoMinute *after)
{
  SomnoMinuteChange change = { index, minute_or_unknown (scoring, index), *after };

  if (!same_minute (&change.before, after))
    g_array_append_val (self->minutes, change);
}

void
somno_edit_change_event (SomnoEdit *self, const SomnoEvent *before, const SomnoEvent *after)
{
  SomnoEventChange change = { 0 };

  if (before != NULL && after != NULL && same_event (before, after))
    return;

  if (before != NULL)
    change.before = somno_event_copy (before);
  if (after != NULL)
    change.after = somno_event_copy (after);
  g_array_append_val (self->events, change);
}

#define SWAP_SIDES(Type, change)                                                                   \
  G_STMT_START                                                                                     \
  {                                                                                                \
    Type before = (change)->before;                                                                \
    (change)->before = (change)->after;                                                            \
    (change)->after = before;                                                                      \
  }                                                                                                \
  G_STMT_END

void
somno_edit_invert (SomnoEdit *self)
{
  SWAP_SIDES (SomnoOutline, self);
  for (guint i = 0; i < self->epochs->len; i++)
    SWAP_SIDES (SomnoEpoch, &g_array_index (self->epochs, SomnoEpochChange, i));
  for (guint i = 0; i < self->minutes->len; i++)
    SWAP_SIDES (SomnoMinute, &g_array_index (self->minutes, SomnoMinuteChange, i));
  for (guint i = 0; i < self->events->len; i++)
    SWAP_SIDES (SomnoEvent, &g_array_index (self->events, SomnoEventChange, i));
}

static gboolean
rebase_epochs (SomnoEdit *self, const SomnoScoring *scoring)
{
  if (self->epochs->len > 0 && self->before.origin != scoring->origin)
    return FALSE;

  for (guint i = 0; i < self->epochs->len; i++)
    {
      SomnoEpochChange *change = &g_array_index (self->epochs, SomnoEpochChange, i);
      SomnoEpoch now = epoch_or_unscored (scoring, change->index);

      if (now.state != SOMNO_LABEL_PROPOSED && !same_epoch (&now, &change->before)
          && now.stage != change->after.stage)
        return FALSE;
      change->before = now;
    }

  return TRUE;
}

static gboolean
rebase_minutes (SomnoEdit *self, const SomnoScoring *scoring)
{
  for (guint i = 0; i < self->minutes->len; i++)
    {
      SomnoMinuteChange *change = &g_array_index (self->minutes, SomnoMinuteChange, i);
      SomnoMinute now = minute_or_unknown (scoring, change->index);

      if (now.state != SOMNO_LABEL_PROPOSED && !same_minute (&now, &change->before)
          && now.apnea != change->after.apnea)
        return FALSE;
      change->before = now;
    }

  return TRUE;
}

static gboolean
rebase_event (SomnoEventChange *change, const SomnoEvent *now)
{
  gboolean was_decided = change->before.id != 0 && change->before.state != SOMNO_LABEL_PROPOSED;

  if (now == NULL && was_decided && change->after.id != 0)
    return FALSE;
  if (now != NULL && now->state != SOMNO_LABEL_PROPOSED && !same_event (now, &change->before)
      && !same_event (now, &change->after))
    return FALSE;

  somno_event_clear (&change->before);
  change->before = now != NULL ? somno_event_copy (now) : (SomnoEvent){ 0 };
  return TRUE;
}

/* Whether the edit puts down a mark that takes the place of @other. */
static gboolean
adds_rival (const SomnoEdit *self, const SomnoScoring *scoring, const SomnoEvent *other)
{
  for (guint i = 0; somno_event_type_has (other->type, SOMNO_TRAIT_SINGLE) && i < self->events->len;
       i++)
    {
      const SomnoEventChange *change = &g_array_index (self->events, SomnoEventChange, i);

      if (change->before.id == 0 && change->after.id != 0
          && somno_marks_are_rivals (scoring, other, &change->after))
        return TRUE;
    }

  return FALSE;
}

static gboolean
rebase_events (SomnoEdit *self, const SomnoScoring *scoring, gboolean restores)
{
  g_autoptr (GHashTable) untouched = g_hash_table_new (g_int64_hash, g_int64_equal);
  gint64 last_id = scoring->last_event_id;

  for (guint i = 0; i < scoring->events->len; i++)
    g_hash_table_insert (untouched, &somno_scoring_get_event (scoring, i)->id,
                         somno_scoring_get_event (scoring, i));

  for (guint i = 0; i < self->events->len; i++)
    {
      SomnoEventChange *change = &g_array_index (self->events, SomnoEventChange, i);
      gint64 id = MAX (change->before.id, change->after.id);

      if (change->before.id == 0 && !restores)
        change->after.id = ++last_id;
      else if (rebase_event (change, g_hash_table_lookup (untouched, &id)))
        g_hash_table_remove (untouched, &id);
      else
        return FALSE;
    }

  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *other = somno_scoring_get_event (scoring, i);

      if (!adds_rival (self, scoring, other) || !somno_event_counts (other)
          || !g_hash_table_contains (untouched, &other->id))
        continue;
      if (other->state == SOMNO_LABEL_PROPOSED)
        somno_edit_change_event (self, other, NULL);
      else if (!restores)
        return FALSE;
    }

  return TRUE;
}

/* Carries over only what the edit changed. A family stays scored once an analysis has done so. */
static void
rebase_outline (SomnoEdit *self, const SomnoScoring *scoring)
{
  const SomnoOutline *from = &self->before;
  const SomnoOutline *to = &self->after;
  SomnoOutline next = outline_of (scoring);
  SomnoEventFamily dropped = from->scored_families & ~to->scored_families;

  for (guint i = 0; dropped != 0 && i < scoring->events->len; i++)
    if (somno_scoring_get_event (scoring, i)->was_proposed && self->kind != SOMNO_EDIT_REPLACE)
      dropped &= ~somno_event_type_get_family (somno_scoring_get_event (scoring, i)->type);
  next.scored_families |= to->scored_families & ~from->scored_families;
  next.scored_families &= ~dropped;

  if (g_strcmp0 (from->proposed_by, to->proposed_by) != 0)
    {
      g_free (next.proposed_by);
      next.proposed_by = g_strdup (to->proposed_by);
    }
  if (from->hypopnea_rule != to->hypopnea_rule)
    next.hypopnea_rule = to->hypopnea_rule;
  if (from->origin != to->origin)
    next.origin = to->origin;
  if (from->n_epochs == next.n_epochs)
    next.n_epochs = to->n_epochs;
  if (from->n_minutes == next.n_minutes)
    next.n_minutes = to->n_minutes;

  g_free (self->before.proposed_by);
  g_free (self->after.proposed_by);
  self->before = outline_of (scoring);
  self->after = next;
}

gboolean
somno_edit_rebase (SomnoEdit *self, const SomnoScoring *scoring, gboolean restores)
{
  if (!rebase_epochs (self, scoring) || !rebase_minutes (self, scoring)
      || !rebase_events (self, scoring, restores))
    return FALSE;

  rebase_outline (self, scoring);
  return TRUE;
}

/* A scoring is never cut so short that it loses a label. */
static void
apply_epochs (const SomnoEdit *self, SomnoScoring *scoring)
{
  guint n_epochs;

  for (guint i = 0; i < self->epochs->len; i++)
    {
      const SomnoEpochChange *change = &g_array_index (self->epochs, SomnoEpochChange, i);

      somno_scoring_set_n_epochs (scoring, MAX (scoring->epochs->len, change->index + 1));
      *somno_scoring_get_epoch (scoring, change->index) = change->after;
    }

  n_epochs = MAX (scoring->epochs->len, self->after.n_epochs);
  while (n_epochs > self->after.n_epochs
         && same_epoch (somno_scoring_get_epoch (scoring, n_epochs - 1), &SOMNO_EPOCH_UNSCORED))
    n_epochs--;
  somno_scoring_set_n_epochs (scoring, n_epochs);
}

static void
apply_minutes (const SomnoEdit *self, SomnoScoring *scoring)
{
  guint n_minutes;

  for (guint i = 0; i < self->minutes->len; i++)
    {
      const SomnoMinuteChange *change = &g_array_index (self->minutes, SomnoMinuteChange, i);

      somno_scoring_set_n_minutes (scoring, MAX (scoring->minutes->len, change->index + 1));
      *somno_scoring_get_minute (scoring, change->index) = change->after;
    }

  n_minutes = MAX (scoring->minutes->len, self->after.n_minutes);
  while (n_minutes > self->after.n_minutes
         && same_minute (somno_scoring_get_minute (scoring, n_minutes - 1), &SOMNO_MINUTE_UNKNOWN))
    n_minutes--;
  somno_scoring_set_n_minutes (scoring, n_minutes);
}

/* In one pass and one sort, since a merge changes thousands of events. */
static void
apply_events (const SomnoEdit *self, SomnoScoring *scoring)
{
  g_autoptr (GHashTable) replaced = g_hash_table_new (g_int64_hash, g_int64_equal);
  g_autoptr (GArray) old_events = g_steal_pointer (&scoring->events);

  scoring->events = somno_event_array_new ();
  for (guint i = 0; i < self->events->len; i++)
    {
      SomnoEventChange *change = &g_array_index (self->events, SomnoEventChange, i);
      SomnoEvent added = somno_event_copy (&change->after);

      g_hash_table_add (replaced, &change->before.id);
      if (added.id != 0)
        g_array_append_val (scoring->events, added);
      scoring->last_event_id = MAX (scoring->last_event_id, added.id);
    }

  for (guint i = 0; i < old_events->len; i++)
    {
      SomnoEvent *event = &g_array_index (old_events, SomnoEvent, i);

      if (!g_hash_table_contains (replaced, &event->id))
        {
          g_array_append_val (scoring->events, *event);
          *event = (SomnoEvent){ 0 };
        }
    }

  g_array_sort (scoring->events, somno_event_compare);
}

void
somno_edit_apply (const SomnoEdit *self, SomnoScoring *scoring)
{
  apply_epochs (self, scoring);
  apply_minutes (self, scoring);
  if (self->events->len > 0)
    apply_events (self, scoring);

  g_free (scoring->proposed_by);
  scoring->proposed_by = g_strdup (self->after.proposed_by);
  scoring->scored_families = self->after.scored_families;
  scoring->hypopnea_rule = self->after.hypopnea_rule;
  scoring->origin = self->after.origin;
}
