/* Where events lie in a pane, and how they look. */

#include "ui/traces/somno-trace-view-private.h"

#include <glib/gi18n.h>

#include "core/scoring/somno-event-type.h"

#define HIT_SLACK 4
#define REFERENCE_BAR_HEIGHT 5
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

  if (event->type == SOMNO_EVENT_POSITION)
    span.end = span.start;
  if (span.end < chart.span.start || span.start >= chart.span.end || (trace >= 0 && row < 0))
    return FALSE;

  if (row >= 0)
    *box = somno_trace_view_get_row_box (self, row, span);
  else
    *box = somno_canvas_get_box (&chart, span, chart.y,
                                 whole_study ? chart.height : 1.6 * chart.font_size);
  return TRUE;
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
  const char *title = somno_event_type_get_title (event->type);
  double duration_s = somno_time_to_s (somno_span_length (span));

  if (event->type == SOMNO_EVENT_POSITION)
    return g_strdup (somno_position_get_title (somno_position_from_string (event->text)));
  if (event->type == SOMNO_EVENT_NOTE && event->text != NULL)
    return g_utf8_substring (event->text, 0, MIN (g_utf8_strlen (event->text, -1), 60));
  if (event->near_miss)
    return g_strdup_printf (_ ("Near miss: %s"), title);
  if (event->state == SOMNO_LABEL_REJECTED)
    return g_strdup_printf (_ ("Rejected: %s"), title);
  if (duration_s == 0)
    return g_strdup (title);

  /* Translators: an event's type, its duration, and a mark once a person has decided a proposal. */
  return g_strdup_printf (_ ("%s %.*f s%s"), title, duration_s < 10, duration_s,
                          event->was_proposed && event->state != SOMNO_LABEL_PROPOSED ? " ✓" : "");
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

  somno_snapshot_tag (snapshot, GTK_WIDGET (self), line.origin.x + 2, line.origin.y - 8,
                      somno_chart_x_at (&chart, event->span.start) - line.origin.x, color,
                      _ ("Baseline"));
}

/* Writes @text on the first line from @at down that no name in @taken covers. Returns whether
 * it had the @room. */
static gboolean
snapshot_name (SomnoTraceView *self, GtkSnapshot *snapshot, GArray *taken, graphene_point_t at,
               double room, SomnoColor color, const char *text)
{
  graphene_rect_t name = GRAPHENE_RECT_INIT (at.x, at.y, 1, SOMNO_TAG_HEIGHT);

  for (guint i = 0; i < taken->len; i++)
    if (graphene_rect_contains_point (
            &g_array_index (taken, graphene_rect_t, i),
            &GRAPHENE_POINT_INIT (at.x + 1, name.origin.y + SOMNO_TAG_HEIGHT / 2.0F)))
      name.origin.y += SOMNO_TAG_HEIGHT;

  name.size.width = (float) somno_snapshot_tag (snapshot, GTK_WIDGET (self), at.x, name.origin.y,
                                                room, color, text);
  if (name.size.width > 0)
    g_array_append_val (taken, name);

  return name.size.width > 0;
}

static void
snapshot_caption (SomnoTraceView *self, GtkSnapshot *snapshot, GArray *taken,
                  const SomnoEvent *event, SomnoSpan span, const graphene_rect_t *box)
{
  SomnoChart chart = somno_trace_view_get_chart (self);
  gboolean is_point = somno_span_length (span) == 0 || event->type == SOMNO_EVENT_POSITION;
  double room = is_point ? chart.x + chart.width - box->origin.x : box->size.width - 2;
  SomnoColor color = somno_event_counts (event) ? chart.palette->text : chart.palette->dim_text;
  g_autofree char *caption = NULL;

  /* Under a desaturation, whose own row is full of numbers. */
  graphene_point_t at = {
    box->origin.x + 1,
    box->origin.y + (event->type == SOMNO_EVENT_DESATURATION ? box->size.height : 0) + 1
  };

  if (room < 3 * chart.font_size || somno_span_length (chart.span) > SOMNO_HOUR)
    return;

  caption = make_caption (event, span);
  if (!snapshot_name (self, snapshot, taken, at, room, color, caption)
      && somno_event_counts (event))
    snapshot_name (self, snapshot, taken, at, room, color,
                   somno_event_type_get_title (event->type));
}

/* A proposal is pale, a person's event has a frame, and one that does not count is only a frame. */
static void
snapshot_event (SomnoTraceView *self, GtkSnapshot *snapshot, GArray *taken, const SomnoEvent *event)
{
  const SomnoPalette *palette = somno_canvas_get_palette ();
  gboolean dragged = self->drag.under_way && self->drag.event_id == event->id;
  SomnoSpan span = dragged ? self->drag.span : event->span;
  SomnoColor color = somno_palette_get_event_color (palette, event->type);
  graphene_rect_t box;

  if (!get_box (self, event, span, &box))
    return;

  if (!somno_event_counts (event))
    somno_snapshot_outline (snapshot, &box, 1, event->near_miss ? color : palette->dim_text, 0.55);
  else if (event->state == SOMNO_LABEL_PROPOSED && box.size.width > 3)
    somno_snapshot_fill (snapshot, &box, color, 0.2);
  else
    {
      somno_snapshot_fill (snapshot, &box, color, 0.28);
      somno_snapshot_outline (snapshot, &box, 1, color, 1);
    }
  snapshot_caption (self, snapshot, taken, event, span, &box);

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
snapshot_reference_event (SomnoTraceView *self, GtkSnapshot *snapshot, GArray *taken,
                          const SomnoEvent *event)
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
    snapshot_name (self, snapshot, taken,
                   GRAPHENE_POINT_INIT (box.origin.x, box.origin.y + box.size.height),
                   box.size.width, palette->text, somno_event_type_get_title (event->type));
}

void
somno_trace_view_snapshot_events (SomnoTraceView *self, GtkSnapshot *snapshot)
{
  SomnoSpan page = somno_view_state_get_span (self->view_state, self->pane);
  g_autoptr (GArray) taken = g_array_new (FALSE, FALSE, sizeof (graphene_rect_t));

  for (guint i = 0; self->scoring != NULL && i < self->scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (self->scoring, i);

      if (is_near_page (page, event) && is_shown (self, event))
        snapshot_event (self, snapshot, taken, event);
    }

  for (guint i = 0; self->reference != NULL && i < self->reference->events->len; i++)
    if (is_near_page (page, somno_scoring_get_event (self->reference, i)))
      snapshot_reference_event (self, snapshot, taken,
                                somno_scoring_get_event (self->reference, i));
}
