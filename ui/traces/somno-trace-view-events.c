/* Where events lie in a pane, and how they look. */

#include "ui/traces/somno-trace-view-private.h"

#include <glib/gi18n.h>

#include "core/scoring/somno-custom-type.h"

#define HIT_SLACK 4
#define LEAST_BOX_WIDTH 5
#define REFERENCE_BAR_HEIGHT 5
#define LONG_S 300
#define BASELINE_LEAD (2 * SOMNO_MINUTE)

static gboolean
has_label (SomnoTraceView *self, const SomnoTrace *trace, const char *label)
{
  const SomnoChannel *channel =
      somno_recording_get_channel (self->recording, trace->derivation.channel);

  return g_strcmp0 (label, trace->derivation.label) == 0 || g_strcmp0 (label, channel->label) == 0;
}

/* The index of a visible trace in either pane, or -1. */
static int
find_trace (SomnoTraceView *self, const char *label, const SomnoRole *roles)
{
  const SomnoTrace *traces = (const SomnoTrace *) self->montage->data;

  for (guint i = 0; label != NULL && i < self->montage->len; i++)
    if (traces[i].visible && has_label (self, &traces[i], label))
      return (int) i;

  for (; *roles != SOMNO_ROLE_OTHER; roles++)
    for (guint i = 0; i < self->montage->len; i++)
      if (traces[i].visible && traces[i].derivation.role == *roles)
        return (int) i;

  return -1;
}

static int
row_of_trace (SomnoTraceView *self, int trace)
{
  for (guint row = 0; row < self->page->n_rows; row++)
    if ((int) self->page->rows[row].index == trace)
      return (int) row;

  return -1;
}

int
somno_trace_view_find_row (SomnoTraceView *self, const char *label, SomnoRole role)
{
  return row_of_trace (self, find_trace (self, label, (SomnoRole[]){ role, SOMNO_ROLE_OTHER }));
}

static gboolean
is_shown (SomnoTraceView *self, const SomnoEvent *event)
{
  return !event->near_miss || (self->flags & SOMNO_TRACE_VIEW_NEAR_MISSES);
}

/* An event of the whole study fills the pane. One whose channel is not shown lies along the top,
 * so that nothing counts unseen. */
static gboolean
get_box (SomnoTraceView *self, const SomnoEvent *event, SomnoSpan span, graphene_rect_t *box)
{
  SomnoChart chart = somno_trace_view_get_chart (self);
  const SomnoRole *roles = somno_event_type_get_roles (event->type);
  gboolean whole_study =
      *roles == SOMNO_ROLE_OTHER && (event->type != SOMNO_EVENT_ARTIFACT || event->channel == NULL);
  int trace = whole_study ? -1 : find_trace (self, event->channel, roles);
  int row = row_of_trace (self, trace);

  /* A setting or a position is drawn where it changes, and does not veil the time that it holds. */
  if (somno_event_type_has (event->type, SOMNO_TRAIT_INSTANT))
    span.end = span.start;
  if (span.end < chart.span.start || span.start >= chart.span.end || (trace >= 0 && row < 0))
    return FALSE;

  if (row >= 0)
    *box = somno_trace_view_get_row_box (self, row, span);
  else
    *box = somno_canvas_get_box (&chart, span, chart.y,
                                 whole_study ? chart.height : 1.6 * chart.font_size);

  if (somno_span_length (span) > 0 && somno_span_length (chart.span) <= SOMNO_HOUR)
    box->size.width = MAX (box->size.width, LEAST_BOX_WIDTH);
  return TRUE;
}

gboolean
somno_trace_view_get_event_box (SomnoTraceView *self, const SomnoEvent *event, graphene_rect_t *box)
{
  return get_box (self, event, event->span, box);
}

static gboolean
is_near_page (SomnoSpan page, const SomnoEvent *event)
{
  return event->span.end >= page.start && event->span.start < page.end;
}

/* The smallest one, so that an event inside another can be reached. */
const SomnoEvent *
somno_trace_view_event_at (SomnoTraceView *self, double x, double y)
{
  SomnoSpan page = somno_view_state_get_span (self->view_state, self->pane);
  const SomnoEvent *found = NULL;
  float found_area = INFINITY;

  for (guint i = 0; self->scoring != NULL && i < self->scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (self->scoring, i);
      graphene_rect_t box;

      if (!is_near_page (page, event) || !is_shown (self, event)
          || !get_box (self, event, event->span, &box))
        continue;

      graphene_rect_inset (&box, -HIT_SLACK, 0);
      if (graphene_rect_contains_point (&box, &GRAPHENE_POINT_INIT (x, y))
          && graphene_rect_get_area (&box) < found_area)
        {
          found = event;
          found_area = graphene_rect_get_area (&box);
        }
    }

  return found;
}

static char *
make_caption (const SomnoEvent *event, SomnoSpan span)
{
  const char *title = somno_event_get_title (event);
  double duration_s = somno_time_to_s (somno_span_length (span));
  const char *tick = event->was_proposed && event->state != SOMNO_LABEL_PROPOSED ? " ✓" : "";

  if (event->type == SOMNO_EVENT_POSITION)
    return g_strdup (somno_position_get_title (somno_position_from_string (event->text)));
  if (event->type == SOMNO_EVENT_NOTE && event->text != NULL)
    return g_utf8_substring (event->text, 0, MIN (g_utf8_strlen (event->text, -1), 60));
  if (event->near_miss)
    return g_strdup_printf (_ ("Near miss: %s"), title);
  if (event->state == SOMNO_LABEL_REJECTED)
    return g_strdup_printf (_ ("Rejected: %s"), title);
  if (event->type == SOMNO_EVENT_DESATURATION && isfinite (event->value))
    return g_strdup_printf (_ ("SpO₂ −%.0f%%%s"), floor (event->value), tick);
  if (event->type == SOMNO_EVENT_PRESSURE && event->text != NULL)
    return g_strdup_printf (_ ("Pressure %s cmH2O%s"), event->text, tick);
  if (event->type == SOMNO_EVENT_ADDED_OXYGEN && event->text != NULL)
    return g_strdup_printf (_ ("Oxygen %s L/min%s"), event->text, tick);
  if (duration_s >= LONG_S)
    return g_strdup_printf (_ ("%s %.0f min%s"), title, duration_s / 60, tick);
  if (duration_s == 0)
    return g_strdup (title);

  /* Translators: an event's type, its duration, and a mark once a person has decided a proposal. */
  return g_strdup_printf (_ ("%s %.*f s%s"), title, duration_s < 10, duration_s, tick);
}

/* The swing of normal breathing, or the saturation, that the detector measured the fall from. */
static void
snapshot_baseline (SomnoTraceView *self, GtkSnapshot *snapshot, const SomnoEvent *event,
                   SomnoColor color)
{
  SomnoChart chart = somno_trace_view_get_chart (self);
  int row = somno_trace_view_find_row (self, event->channel, SOMNO_ROLE_OTHER);
  gboolean is_level = event->type == SOMNO_EVENT_DESATURATION;
  SomnoSpan span = { event->span.start - BASELINE_LEAD, event->span.end };
  graphene_rect_t line;

  if (row < 0 || !isfinite (event->baseline))
    return;

  for (int side = is_level ? 1 : -1; side <= 1; side += 2)
    {
      double middle = somno_trace_reader_get_scale (self->page->rows[row].reader).middle;
      double value = is_level ? event->baseline : middle + side * event->baseline / 2;

      line = somno_canvas_get_box (&chart, span,
                                   somno_trace_page_y_at (self->page, &chart, row, value), 1);
      for (int x = 0; x < (int) line.size.width; x += 8)
        somno_snapshot_fill (snapshot,
                             &GRAPHENE_RECT_INIT (line.origin.x + (float) x, line.origin.y, 5, 1),
                             color, 1);
    }

  somno_trace_view_add_label (self, SOMNO_RANK_AID, (SomnoSpan){ span.start, event->span.start },
                              color, _ ("Baseline (dashed)"), NULL);
}

static char *
make_short_caption (const SomnoEvent *event, SomnoSpan span)
{
  const char *key = somno_event_type_get_info (event->type)->key;

  if (!somno_event_counts (event) || event->type == SOMNO_EVENT_POSITION)
    return NULL;
  if (event->type == SOMNO_EVENT_DESATURATION && isfinite (event->value))
    return g_strdup_printf (_ ("−%.0f%%"), floor (event->value));
  if (key != NULL)
    return g_strdup_printf (_ ("%s %.0f s"), key, somno_time_to_s (somno_span_length (span)));
  return g_strdup (somno_event_type_get_short_title (event->type));
}

/* Leg movements are too many and too short to name, and a position is named in its row. */
static void
add_caption (SomnoTraceView *self, const SomnoEvent *event, SomnoSpan span, SomnoColor color)
{
  SomnoTime page = somno_span_length (somno_view_state_get_span (self->view_state, self->pane));
  gboolean is_selected = event->id == somno_view_state_get_selected (self->view_state);
  gboolean is_unnamed = event->type == SOMNO_EVENT_POSITION
                        || (event->type == SOMNO_EVENT_LEG_MOVEMENT && page > SOMNO_MINUTE);
  SomnoLabelRank rank = is_selected                               ? SOMNO_RANK_SELECTED
                        : !somno_event_counts (event)             ? SOMNO_RANK_AID
                        : event->type == SOMNO_EVENT_DESATURATION ? SOMNO_RANK_DETAIL
                                                                  : SOMNO_RANK_EVENT;
  g_autofree char *caption = NULL;
  g_autofree char *short_caption = NULL;

  if (!is_selected && (is_unnamed || page > SOMNO_HOUR / 2))
    return;

  caption = make_caption (event, span);
  short_caption = make_short_caption (event, span);
  somno_trace_view_add_label (self, rank, span, color, caption, short_caption);
}

static SomnoColor
get_color (SomnoTraceView *self, const SomnoEvent *event)
{
  const SomnoPalette *palette = somno_canvas_get_palette ();
  const SomnoCustomType *custom = event->type == SOMNO_EVENT_CUSTOM
                                      ? somno_custom_types_find (self->custom_types, event->text)
                                      : NULL;

  return custom != NULL ? palette->hues[custom->hue]
                        : somno_palette_get_event_color (palette, event->type);
}

/* A proposal is pale, a person's event has a frame, and one that does not count is only a frame. */
static void
snapshot_event (SomnoTraceView *self, GtkSnapshot *snapshot, const SomnoEvent *event)
{
  const SomnoPalette *palette = somno_canvas_get_palette ();
  gboolean dragged = self->drag.under_way && self->drag.event_id == event->id;
  SomnoSpan span = dragged ? self->drag.span : event->span;
  SomnoColor color = get_color (self, event);
  graphene_rect_t box;

  if (!get_box (self, event, span, &box))
    return;

  if (!somno_event_counts (event))
    somno_snapshot_outline (snapshot, &box, 1, event->near_miss ? color : palette->dim_text, 0.55);
  else if (event->state == SOMNO_LABEL_PROPOSED && box.size.width > 3)
    {
      somno_snapshot_fill (snapshot, &box, color, 0.2);
      somno_snapshot_fill (
          snapshot,
          &GRAPHENE_RECT_INIT (box.origin.x, box.origin.y + box.size.height - 2, box.size.width, 2),
          color, 0.8);
    }
  else
    {
      somno_snapshot_fill (snapshot, &box, color,
                           box.size.height > somno_trace_view_get_chart (self).height - 2 ? 0.14
                                                                                          : 0.28);
      somno_snapshot_outline (snapshot, &box, 1, color, 1);
    }
  /* A burst of EMG has the colour of its box, and fills it. */
  if (event->type == SOMNO_EVENT_LEG_MOVEMENT && somno_event_counts (event))
    {
      graphene_rect_inset (&box, -2, 0);
      somno_snapshot_outline (snapshot, &box, event->state == SOMNO_LABEL_PROPOSED ? 1 : 2,
                              palette->text, 0.8);
    }

  add_caption (self, event, span, color);

  if (event->id == somno_view_state_get_selected (self->view_state))
    {
      snapshot_baseline (self, snapshot, event, palette->accent);
      graphene_rect_inset (&box, -2, -1);
      somno_snapshot_outline (snapshot, &box, 2, palette->accent, 1);
    }
}

static gboolean
has_twin (const SomnoScoring *scoring, const SomnoEvent *event)
{
  for (guint i = 0; scoring != NULL && i < scoring->events->len; i++)
    {
      const SomnoEvent *other = somno_scoring_get_event (scoring, i);

      if (other->type == event->type && somno_event_counts (other)
          && somno_span_overlap (other->span, event->span) > 0)
        return TRUE;
    }

  return FALSE;
}

/* A bar is named unless a box of its type lies over it. */
static void
snapshot_reference_event (SomnoTraceView *self, GtkSnapshot *snapshot, const SomnoEvent *event)
{
  const SomnoPalette *palette = somno_canvas_get_palette ();
  graphene_rect_t box;

  if (!somno_event_counts (event) || !somno_event_type_has (event->type, SOMNO_TRAIT_COUNTED)
      || !get_box (self, event, event->span, &box))
    return;

  box.origin.y += box.size.height - REFERENCE_BAR_HEIGHT;
  box.size.height = REFERENCE_BAR_HEIGHT;
  somno_snapshot_fill (snapshot, &box, somno_palette_get_event_color (palette, event->type), 1);
  if (box.size.width > SOMNO_TAG_HEIGHT && !has_twin (self->scoring, event))
    somno_trace_view_add_label (self, SOMNO_RANK_EVENT, event->span, get_color (self, event),
                                somno_event_type_get_title (event->type),
                                somno_event_type_get_short_title (event->type));
}

void
somno_trace_view_snapshot_events (SomnoTraceView *self, GtkSnapshot *snapshot)
{
  SomnoSpan page = somno_view_state_get_span (self->view_state, self->pane);

  for (guint i = 0; self->scoring != NULL && i < self->scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (self->scoring, i);

      if (is_near_page (page, event) && is_shown (self, event))
        snapshot_event (self, snapshot, event);
    }

  for (guint i = 0; self->reference != NULL && i < self->reference->events->len; i++)
    if (is_near_page (page, somno_scoring_get_event (self->reference, i)))
      snapshot_reference_event (self, snapshot, somno_scoring_get_event (self->reference, i));
}
