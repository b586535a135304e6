#include "core/scoring/somno-scoring.h"

SomnoScoring *
somno_scoring_new (SomnoAuthorKind author_kind, const char *author)
{
  SomnoScoring *self = g_new0 (SomnoScoring, 1);

  self->author_kind = author_kind;
  self->author = g_strdup (author);
  self->epochs = g_array_new (FALSE, FALSE, sizeof (SomnoEpoch));
  self->events = somno_event_array_new ();
  self->minutes = g_array_new (FALSE, FALSE, sizeof (SomnoMinute));
  return self;
}

SomnoScoring *
somno_scoring_copy (const SomnoScoring *self)
{
  SomnoScoring *copy = g_memdup2 (self, sizeof *self);

  copy->author = g_strdup (self->author);
  copy->proposed_by = g_strdup (self->proposed_by);
  copy->epochs = g_array_copy (self->epochs);
  copy->minutes = g_array_copy (self->minutes);
  copy->events = somno_event_array_new ();
  for (guint i = 0; i < self->events->len; i++)
    {
      SomnoEvent event = somno_event_copy (somno_scoring_get_event (self, i));

      g_array_append_val (copy->events, event);
    }

  return copy;
}

void
somno_scoring_free (SomnoScoring *self)
{
  g_free (self->author);
  g_free (self->proposed_by);
  g_array_unref (self->epochs);
  g_array_unref (self->events);
  g_array_unref (self->minutes);
  g_free (self);
}

void
somno_scoring_set_n_epochs (SomnoScoring *self, guint n_epochs)
{
  guint n_before = self->epochs->len;

  g_array_set_size (self->epochs, n_epochs);
  for (guint i = n_before; i < n_epochs; i++)
    *somno_scoring_get_epoch (self, i) = SOMNO_EPOCH_UNSCORED;
}

void
somno_scoring_set_n_minutes (SomnoScoring *self, guint n_minutes)
{
  guint n_before = self->minutes->len;

  g_array_set_size (self->minutes, n_minutes);
  for (guint i = n_before; i < n_minutes; i++)
    *somno_scoring_get_minute (self, i) = SOMNO_MINUTE_UNKNOWN;
}

static SomnoEpoch *
reset_epoch (SomnoScoring *self, guint index)
{
  somno_scoring_set_n_epochs (self, MAX (self->epochs->len, index + 1));
  *somno_scoring_get_epoch (self, index) = SOMNO_EPOCH_UNSCORED;
  return somno_scoring_get_epoch (self, index);
}

void
somno_scoring_set_stage (SomnoScoring *self, guint epoch, SomnoStage stage)
{
  SomnoEpoch *label = reset_epoch (self, epoch);

  label->stage = stage;
  if (stage != SOMNO_STAGE_UNSCORED)
    label->state = SOMNO_LABEL_ACCEPTED;
}

void
somno_scoring_propose_stage (SomnoScoring *self, guint epoch, const float *probability)
{
  SomnoEpoch *label = reset_epoch (self, epoch);
  SomnoStage likeliest = SOMNO_STAGE_W;

  for (SomnoStage stage = SOMNO_STAGE_W; stage <= SOMNO_STAGE_R; stage++)
    {
      label->probability[stage] = probability[stage];
      if (probability[stage] > probability[likeliest])
        likeliest = stage;
    }

  label->stage = label->proposed = likeliest;
}

gint64
somno_scoring_epoch_at (const SomnoScoring *self, SomnoTime time)
{
  SomnoTime offset = time - self->origin;

  return offset / SOMNO_EPOCH - (offset % SOMNO_EPOCH < 0);
}

SomnoSpan
somno_scoring_get_epoch_span (const SomnoScoring *self, gint64 epoch)
{
  SomnoTime start = self->origin + epoch * SOMNO_EPOCH;

  return (SomnoSpan){ start, start + SOMNO_EPOCH };
}

SomnoStage
somno_scoring_get_stage (const SomnoScoring *self, gint64 epoch)
{
  if (epoch < 0 || epoch >= self->epochs->len)
    return SOMNO_STAGE_UNSCORED;

  return somno_scoring_get_epoch (self, (guint) epoch)->stage;
}

SomnoStage
somno_scoring_get_stage_at (const SomnoScoring *self, SomnoTime time)
{
  return somno_scoring_get_stage (self, somno_scoring_epoch_at (self, time));
}

gboolean
somno_scoring_has_stages (const SomnoScoring *self)
{
  for (guint i = 0; i < self->epochs->len; i++)
    if (somno_scoring_get_epoch (self, i)->stage != SOMNO_STAGE_UNSCORED)
      return TRUE;

  return FALSE;
}

gint64
somno_scoring_add_event (SomnoScoring *self, const SomnoEvent *event)
{
  SomnoEvent added = somno_event_copy (event);
  guint low = 0;
  guint high = self->events->len;

  if (added.id == 0)
    added.id = self->last_event_id + 1;
  self->last_event_id = MAX (self->last_event_id, added.id);

  while (low < high)
    {
      guint middle = (low + high) / 2;

      if (somno_event_compare (somno_scoring_get_event (self, middle), &added) < 0)
        low = middle + 1;
      else
        high = middle;
    }

  g_array_insert_val (self->events, low, added);
  return added.id;
}

const SomnoEvent *
somno_scoring_find_event (const SomnoScoring *self, gint64 id)
{
  for (guint i = 0; i < self->events->len; i++)
    if (somno_scoring_get_event (self, i)->id == id)
      return somno_scoring_get_event (self, i);

  return NULL;
}

void
somno_scoring_remove_event (SomnoScoring *self, gint64 id)
{
  const SomnoEvent *event = somno_scoring_find_event (self, id);

  if (event != NULL)
    g_array_remove_index (self->events, (guint) (event - somno_scoring_get_event (self, 0)));
}
