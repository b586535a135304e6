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
  SomnoTime lower_shift; /* from where the upper pane would put the lower one */
  SomnoSpan range;
  SomnoTime cursor;
};

enum
{
  PROP_EPOCH = 1,
  PROP_SELECTED,
  PROP_HAS_RANGE,
  PROP_CURSOR,
  PROP_UPPER_PAGE_LENGTH, /* and then the other panes', in their order */
  PROP_LOWER_PAGE_LENGTH,
  N_PROPS
};

static GParamSpec *properties[N_PROPS];
static guint moved_signal;

G_DEFINE_FINAL_TYPE (SomnoViewState, somno_view_state, G_TYPE_OBJECT)

static void
somno_view_state_get_property (GObject *object, guint id, GValue *value, GParamSpec *spec)
{
  SomnoViewState *self = SOMNO_VIEW_STATE (object);

  if (id == PROP_EPOCH)
    g_value_set_uint (value, self->epoch);
  else if (id == PROP_SELECTED)
    g_value_set_int64 (value, self->selected);
  else if (id == PROP_HAS_RANGE)
    g_value_set_boolean (value, somno_span_length (self->range) > 0);
  else if (id == PROP_CURSOR)
    g_value_set_int64 (value, self->cursor);
  else
    g_value_set_int64 (value, self->page_lengths[id - PROP_UPPER_PAGE_LENGTH]);
}

static void
somno_view_state_set_property (GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
  SomnoViewState *self = SOMNO_VIEW_STATE (object);

  if (id == PROP_EPOCH)
    somno_view_state_go_to_epoch (self, g_value_get_uint (value));
  else
    somno_view_state_set_page_length (self, id - PROP_UPPER_PAGE_LENGTH, g_value_get_int64 (value));
}

static void
somno_view_state_class_init (SomnoViewStateClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GParamFlags flags = G_PARAM_READWRITE | G_PARAM_EXPLICIT_NOTIFY;

  object_class->get_property = somno_view_state_get_property;
  object_class->set_property = somno_view_state_set_property;

  properties[PROP_EPOCH] = g_param_spec_uint ("epoch", NULL, NULL, 0, G_MAXUINT, 0, flags);
  properties[PROP_SELECTED] =
      g_param_spec_int64 ("selected", NULL, NULL, G_MININT64, G_MAXINT64, 0, G_PARAM_READABLE);
  properties[PROP_HAS_RANGE] =
      g_param_spec_boolean ("has-range", NULL, NULL, FALSE, G_PARAM_READABLE);
  properties[PROP_CURSOR] = g_param_spec_int64 ("cursor", NULL, NULL, G_MININT64, G_MAXINT64,
                                                SOMNO_NO_CURSOR, G_PARAM_READABLE);
  properties[PROP_UPPER_PAGE_LENGTH] =
      g_param_spec_int64 ("upper-page-length", NULL, NULL, 0, G_MAXINT64, SOMNO_EPOCH, flags);
  properties[PROP_LOWER_PAGE_LENGTH] =
      g_param_spec_int64 ("lower-page-length", NULL, NULL, 0, G_MAXINT64, 2 * SOMNO_MINUTE, flags);
  g_object_class_install_properties (object_class, N_PROPS, properties);

  moved_signal = g_signal_new ("moved", G_TYPE_FROM_CLASS (klass), G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                               NULL, G_TYPE_NONE, 0);
}

static void
somno_view_state_init (SomnoViewState *self)
{
  self->cursor = SOMNO_NO_CURSOR;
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

static SomnoTime
get_upper_middle (SomnoViewState *self)
{
  return shows_several_epochs (self)
                 && get_length (self, SOMNO_PANE_LOWER) != get_length (self, SOMNO_PANE_UPPER)
             ? span_of_epoch (self, self->epoch).start + SOMNO_EPOCH / 2
             : self->start + get_length (self, SOMNO_PANE_UPPER) / 2;
}

SomnoSpan
somno_view_state_get_span (SomnoViewState *self, SomnoPane pane)
{
  SomnoTime length = get_length (self, pane);
  SomnoTime start =
      pane == SOMNO_PANE_UPPER
          ? self->start
          : limit_start (self, pane, get_upper_middle (self) + self->lower_shift - length / 2);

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

  g_signal_emit (self, moved_signal, 0);
}

/* The lower pane gets @lower_middle, or with %SOMNO_NO_CURSOR follows the upper one. */
static void
move_panes (SomnoViewState *self, SomnoTime start, gint64 epoch, SomnoTime lower_middle,
            gboolean resized)
{
  guint old_epoch = self->epoch;
  SomnoTime old_start = self->start;
  SomnoTime old_shift = self->lower_shift;

  self->start = limit_start (self, SOMNO_PANE_UPPER, start);
  self->epoch = limit_epoch (self, epoch);
  self->lower_shift = lower_middle != SOMNO_NO_CURSOR ? lower_middle - get_upper_middle (self) : 0;

  if (self->epoch != old_epoch)
    g_object_notify_by_pspec (G_OBJECT (self), properties[PROP_EPOCH]);
  if (self->start != old_start || self->epoch != old_epoch || self->lower_shift != old_shift
      || resized)
    announce_move (self);
}

static void
move (SomnoViewState *self, SomnoTime start, gint64 epoch, gboolean resized)
{
  move_panes (self, start, epoch, SOMNO_NO_CURSOR, resized);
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
  g_object_notify_by_pspec (G_OBJECT (self), properties[PROP_UPPER_PAGE_LENGTH + pane]);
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
somno_view_state_centre (SomnoViewState *self, SomnoPane pane, SomnoTime time)
{
  if (pane == SOMNO_PANE_UPPER)
    move (self, time - get_length (self, pane) / 2, epoch_at (self, time), FALSE);
  else
    move_panes (self, start_that_shows (self, time), epoch_at (self, time), time, FALSE);
}

void
somno_view_state_go_to_epoch (SomnoViewState *self, gint64 epoch)
{
  somno_view_state_go_to_time (self, span_of_epoch (self, limit_epoch (self, epoch)).start);
}

/* In a recording of several days, the first such time. */
static gboolean
go_to_clock (SomnoViewState *self, const guint64 *fields)
{
  SomnoTime start_clock = self->start_clock;
  SomnoTime time = (SomnoTime) ((fields[0] * 60 + fields[1]) * 60 + fields[2]) * SOMNO_SECOND;

  /* The clock is shown in whole seconds. */
  if (start_clock != SOMNO_CLOCK_UNKNOWN)
    time = (time + SOMNO_SECOND - 1 - start_clock + SOMNO_DAY) % SOMNO_DAY;
  if (fields[1] >= 60 || fields[2] >= 60 || !somno_span_contains (self->extent, time))
    return FALSE;

  somno_view_state_go_to_time (self, time);
  return TRUE;
}

gboolean
somno_view_state_go_to_typed (SomnoViewState *self, const char *text)
{
  g_auto (GStrv) parts = g_strsplit_set (text, ":.", 3);
  guint64 fields[3] = { 0 };
  guint n_fields = g_strv_length (parts);

  for (guint i = 0; i < n_fields; i++)
    if (!g_ascii_string_to_unsigned (g_strstrip (parts[i]), 10, 0, G_MAXUINT16, &fields[i], NULL))
      return FALSE;

  if (n_fields > 1)
    return go_to_clock (self, fields);
  if (fields[0] < 1 || fields[0] > somno_view_state_get_last_epoch (self) + 1)
    return FALSE;

  somno_view_state_go_to_epoch (self, (gint64) fields[0] - 1);
  return TRUE;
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
  else if (pane == SOMNO_PANE_LOWER && self->lower_shift != 0)
    somno_view_state_centre (self, pane,
                             somno_view_state_get_span (self, pane).start
                                 + get_length (self, pane) / 2 + distance);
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
  if (event_id != 0)
    somno_view_state_set_range (self, (SomnoSpan){ 0 });
  if (event_id == self->selected)
    return;

  self->selected = event_id;
  g_object_notify_by_pspec (G_OBJECT (self), properties[PROP_SELECTED]);
}

void
somno_view_state_unselect (SomnoViewState *self)
{
  somno_view_state_select (self, 0, self->selected_span);
}

SomnoSpan
somno_view_state_get_range (SomnoViewState *self)
{
  return self->range;
}

void
somno_view_state_set_range (SomnoViewState *self, SomnoSpan range)
{
  SomnoSpan limited = { MAX (MIN (range.start, range.end), self->extent.start),
                        MIN (MAX (range.start, range.end), self->extent.end) };

  if (limited.end <= limited.start)
    limited = (SomnoSpan){ 0 };
  else
    somno_view_state_unselect (self);

  if (limited.start == self->range.start && limited.end == self->range.end)
    return;

  self->range = limited;
  g_object_notify_by_pspec (G_OBJECT (self), properties[PROP_HAS_RANGE]);
}

void
somno_view_state_extend_range (SomnoViewState *self, int n_epochs)
{
  SomnoSpan range = self->range;
  SomnoSpan from = span_of_epoch (self, self->epoch);
  SomnoSpan anchor = from;
  SomnoSpan to;

  /* The end that is farther from the current epoch stays. */
  if (somno_span_length (range) > 0)
    anchor = span_of_epoch (self, epoch_at (self, from.start - range.start >= range.end - from.end
                                                      ? range.start
                                                      : range.end - 1));

  somno_view_state_go_to_epoch (self, (gint64) self->epoch + n_epochs);
  to = span_of_epoch (self, self->epoch);
  somno_view_state_set_range (
      self, (SomnoSpan){ MIN (anchor.start, to.start), MAX (anchor.end, to.end) });
}

SomnoTime
somno_view_state_get_cursor (SomnoViewState *self)
{
  return self->cursor;
}

void
somno_view_state_set_cursor (SomnoViewState *self, SomnoTime time)
{
  if (time == self->cursor)
    return;

  self->cursor = time;
  g_object_notify_by_pspec (G_OBJECT (self), properties[PROP_CURSOR]);
}
