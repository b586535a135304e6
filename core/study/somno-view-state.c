#include "core/study/somno-view-state.h"

struct _SomnoViewState
{
  GObject parent_instance;

  SomnoSpan extent;
  SomnoTime origin;
  SomnoTime start_clock;
  SomnoTime page_lengths[SOMNO_N_PANES];
  SomnoTime start; /* of the upper pane */
  guint epoch;
  gint64 selected;
  SomnoSpan selected_span;
};

enum
{
  MOVED,
  SELECTION_CHANGED,
  N_SIGNALS
};

static guint signals[N_SIGNALS];

G_DEFINE_FINAL_TYPE (SomnoViewState, somno_view_state, G_TYPE_OBJECT)

static void
somno_view_state_class_init (SomnoViewStateClass *klass)
{
  signals[MOVED] = g_signal_new ("moved", G_TYPE_FROM_CLASS (klass), G_SIGNAL_RUN_LAST, 0, NULL,
                                 NULL, NULL, G_TYPE_NONE, 0);
  signals[SELECTION_CHANGED] =
      g_signal_new ("selection-changed", G_TYPE_FROM_CLASS (klass), G_SIGNAL_RUN_LAST, 0, NULL,
                    NULL, NULL, G_TYPE_NONE, 0);
}

static void
somno_view_state_init (SomnoViewState *self)
{
  self->page_lengths[SOMNO_PANE_UPPER] = SOMNO_EPOCH;
  self->page_lengths[SOMNO_PANE_LOWER] = 2 * SOMNO_MINUTE;
}

static gint64
epoch_at (SomnoViewState *self, SomnoTime time)
{
  return MAX (time - self->origin, 0) / SOMNO_EPOCH;
}

static SomnoSpan
span_of_epoch (SomnoViewState *self, gint64 epoch)
{
  return (SomnoSpan){ self->origin + epoch * SOMNO_EPOCH,
                      self->origin + (epoch + 1) * SOMNO_EPOCH };
}

guint
somno_view_state_get_last_epoch (SomnoViewState *self)
{
  return (guint) epoch_at (self, self->extent.end - 1);
}

static guint
limit_epoch (SomnoViewState *self, gint64 epoch)
{
  gint64 first = epoch_at (self, self->extent.start);
  gint64 last = somno_view_state_get_last_epoch (self);

  return (guint) CLAMP (epoch, first, last);
}

/* The extent, with its last epoch made whole. */
static SomnoSpan
get_reach (SomnoViewState *self)
{
  return (SomnoSpan){ self->extent.start,
                      span_of_epoch (self, somno_view_state_get_last_epoch (self)).end };
}

static SomnoTime
get_length (SomnoViewState *self, SomnoPane pane)
{
  SomnoTime length = self->page_lengths[pane];

  return length == SOMNO_WHOLE_NIGHT ? somno_span_length (get_reach (self)) : length;
}

static SomnoTime
limit_start (SomnoViewState *self, SomnoPane pane, SomnoTime start)
{
  SomnoSpan reach = get_reach (self);
  SomnoTime latest = reach.end - get_length (self, pane);

  return MAX (MIN (start, latest), reach.start);
}

static gboolean
shows_several_epochs (SomnoViewState *self)
{
  return get_length (self, SOMNO_PANE_UPPER) > SOMNO_EPOCH;
}

SomnoSpan
somno_view_state_get_span (SomnoViewState *self, SomnoPane pane)
{
  SomnoTime length = get_length (self, pane);
  SomnoTime start = self->start;

  if (pane == SOMNO_PANE_LOWER && length != get_length (self, SOMNO_PANE_UPPER))
    {
      SomnoTime middle = shows_several_epochs (self)
                             ? span_of_epoch (self, self->epoch).start + SOMNO_EPOCH / 2
                             : self->start + get_length (self, SOMNO_PANE_UPPER) / 2;

      start = limit_start (self, pane, middle - length / 2);
    }

  return (SomnoSpan){ start, start + length };
}

static gboolean
shows (SomnoViewState *self, SomnoPane pane, SomnoSpan span)
{
  SomnoSpan page = somno_view_state_get_span (self, pane);

  return span.end >= page.start && span.start < page.end;
}

static void
announce_move (SomnoViewState *self)
{
  if (!shows (self, SOMNO_PANE_UPPER, self->selected_span)
      && !shows (self, SOMNO_PANE_LOWER, self->selected_span))
    somno_view_state_unselect (self);

  g_signal_emit (self, signals[MOVED], 0);
}

static void
move (SomnoViewState *self, SomnoTime start, gint64 epoch, gboolean resized)
{
  start = limit_start (self, SOMNO_PANE_UPPER, start);
  epoch = limit_epoch (self, epoch);
  if (start == self->start && epoch == self->epoch && !resized)
    return;

  self->start = start;
  self->epoch = (guint) epoch;
  announce_move (self);
}

/* A page of several epochs stays put while it holds the one wanted. */
static SomnoTime
start_that_shows (SomnoViewState *self, SomnoTime time)
{
  SomnoTime length = get_length (self, SOMNO_PANE_UPPER);
  SomnoSpan epoch = span_of_epoch (self, limit_epoch (self, epoch_at (self, time)));

  if (!shows_several_epochs (self))
    return epoch.start + CLAMP (time - epoch.start, 0, SOMNO_EPOCH - 1) / length * length;
  if (epoch.start >= self->start && epoch.end <= self->start + length)
    return self->start;

  return epoch.start - (length / SOMNO_EPOCH - 1) / 2 * SOMNO_EPOCH;
}

SomnoViewState *
somno_view_state_new (SomnoSpan extent, SomnoTime origin, SomnoTime start_clock)
{
  SomnoViewState *self = g_object_new (SOMNO_TYPE_VIEW_STATE, NULL);

  self->start_clock = start_clock;
  somno_view_state_set_extent (self, extent, origin);
  return self;
}

void
somno_view_state_set_extent (SomnoViewState *self, SomnoSpan extent, SomnoTime origin)
{
  SomnoTime time = span_of_epoch (self, self->epoch).start + SOMNO_EPOCH / 2;
  gboolean shifted = origin != self->origin;

  g_return_if_fail (extent.start < extent.end);

  if (!shifted && extent.start == self->extent.start && extent.end == self->extent.end)
    return;

  self->extent = extent;
  self->origin = origin;
  move (self, shifted ? start_that_shows (self, time) : self->start, epoch_at (self, time), TRUE);
}

SomnoSpan
somno_view_state_get_extent (SomnoViewState *self)
{
  return self->extent;
}

SomnoTime
somno_view_state_get_start_clock (SomnoViewState *self)
{
  return self->start_clock;
}

void
somno_view_state_set_page_length (SomnoViewState *self, SomnoPane pane, SomnoTime length)
{
  g_return_if_fail (length >= 0);

  if (length == self->page_lengths[pane])
    return;

  self->page_lengths[pane] = length;
  move (self, start_that_shows (self, span_of_epoch (self, self->epoch).start), self->epoch, TRUE);
}

guint
somno_view_state_get_epoch (SomnoViewState *self)
{
  return self->epoch;
}

SomnoSpan
somno_view_state_get_epoch_span (SomnoViewState *self)
{
  return span_of_epoch (self, self->epoch);
}

void
somno_view_state_go_to_time (SomnoViewState *self, SomnoTime time)
{
  move (self, start_that_shows (self, time), epoch_at (self, time), FALSE);
}

void
somno_view_state_go_to_epoch (SomnoViewState *self, gint64 epoch)
{
  somno_view_state_go_to_time (self, span_of_epoch (self, limit_epoch (self, epoch)).start);
}

void
somno_view_state_scroll_by (SomnoViewState *self, SomnoTime distance)
{
  SomnoTime length = get_length (self, SOMNO_PANE_UPPER);
  SomnoTime start = limit_start (self, SOMNO_PANE_UPPER, self->start + distance);
  SomnoTime margin = MIN (length, SOMNO_EPOCH) / 2;
  gint64 first = epoch_at (self, start + margin);
  gint64 last = epoch_at (self, start + length - margin);

  move (self, start, CLAMP (self->epoch, first, last), FALSE);
}

void
somno_view_state_step (SomnoViewState *self, int n_steps)
{
  SomnoTime length = get_length (self, SOMNO_PANE_UPPER);

  if (length < SOMNO_EPOCH)
    somno_view_state_go_to_time (self, self->start + n_steps * length + length / 2);
  else
    somno_view_state_go_to_epoch (self, (gint64) self->epoch + n_steps);
}

void
somno_view_state_turn_page (SomnoViewState *self, SomnoPane pane, int n_pages)
{
  SomnoTime distance = n_pages * get_length (self, pane);

  if (get_length (self, pane) < SOMNO_EPOCH)
    somno_view_state_scroll_by (self, distance);
  else if (pane == SOMNO_PANE_UPPER && shows_several_epochs (self))
    move (self, self->start + distance, self->epoch + distance / SOMNO_EPOCH, FALSE);
  else
    somno_view_state_go_to_epoch (self, self->epoch + distance / SOMNO_EPOCH);
}

gint64
somno_view_state_get_selected (SomnoViewState *self)
{
  return self->selected;
}

void
somno_view_state_select (SomnoViewState *self, gint64 event_id, SomnoSpan span)
{
  self->selected_span = span;
  if (event_id == self->selected)
    return;

  self->selected = event_id;
  g_signal_emit (self, signals[SELECTION_CHANGED], 0);
}

void
somno_view_state_unselect (SomnoViewState *self)
{
  somno_view_state_select (self, 0, self->selected_span);
}
