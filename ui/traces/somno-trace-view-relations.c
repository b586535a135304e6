/* What ties events together: the links of a respiratory event, series of leg movements, and the
 * position that holds from one change to the next. */

#include "ui/traces/somno-trace-view-private.h"

#include <glib/gi18n.h>

#include "core/scoring/somno-links.h"
#include "core/scoring/somno-plm.h"

#define LONGEST_PAGE_WITH_LINKS (10 * SOMNO_MINUTE)
#define DOT_SIZE 5

static void
snapshot_line (GtkSnapshot *snapshot, graphene_point_t from, graphene_point_t to, float width,
               SomnoColor color)
{
  graphene_rect_t line =
      GRAPHENE_RECT_INIT (MIN (from.x, to.x), MIN (from.y, to.y), fabsf (to.x - from.x) + width,
                          fabsf (to.y - from.y) + width);

  somno_snapshot_fill (snapshot, &line, color, 0.85);
}

/* From the end of the event along the edge of its row, and then to the other one's. An event of the
 * other pane is pointed at from the top. */
static void
snapshot_link (SomnoTraceView *self, GtkSnapshot *snapshot, const SomnoEvent *event,
               const SomnoEvent *other)
{
  SomnoChart chart = somno_trace_view_get_chart (self);
  gint64 selected = somno_view_state_get_selected (self->view_state);
  graphene_rect_t box, target;
  graphene_point_t from, to;
  SomnoColor color;
  gboolean is_below;
  float width;

  if (other == NULL || !somno_trace_view_get_event_box (self, event, &box)
      || somno_span_overlap (other->span, chart.span) == 0)
    return;

  color = somno_palette_get_event_color (chart.palette, other->type);
  width = selected == event->id || selected == other->id ? 2 : 1;
  if (!somno_trace_view_get_event_box (self, other, &target))
    {
      target = somno_canvas_get_box (&chart, other->span, chart.y, 3);
      somno_snapshot_fill (snapshot, &target, color, 0.85);
      somno_trace_view_add_label (self, SOMNO_RANK_AID, other->span, color,
                                  somno_event_type_get_title (other->type), NULL);
    }

  is_below = target.origin.y > box.origin.y;
  from = GRAPHENE_POINT_INIT (box.origin.x + box.size.width,
                              box.origin.y + (is_below ? box.size.height - width : 0));
  to = GRAPHENE_POINT_INIT (roundf (target.origin.x + target.size.width / 2),
                            target.origin.y + (is_below ? 0 : target.size.height));
  snapshot_line (snapshot, from, GRAPHENE_POINT_INIT (to.x, from.y), width, color);
  snapshot_line (snapshot, GRAPHENE_POINT_INIT (to.x, from.y), to, width, color);
  somno_snapshot_fill (snapshot, &GRAPHENE_RECT_INIT (to.x - 2, to.y - 2, DOT_SIZE, DOT_SIZE),
                       color, 1);
}

static void
snapshot_links (SomnoTraceView *self, GtkSnapshot *snapshot, SomnoSpan page)
{
  if (self->links == NULL)
    self->links = somno_links_find (self->scoring);

  for (guint i = 0; i < self->links->len; i++)
    {
      const SomnoLink *link = &g_array_index (self->links, SomnoLink, i);

      if (!somno_event_counts (link->event) || somno_span_overlap (link->event->span, page) == 0)
        continue;
      snapshot_link (self, snapshot, link->event, link->desaturation);
      snapshot_link (self, snapshot, link->event, link->arousal);
    }
}

/* A line along the top of the legs' rows, with a dot at each movement. */
static void
snapshot_series (SomnoTraceView *self, GtkSnapshot *snapshot, int row, const SomnoPlm *plms,
                 guint n_plms)
{
  SomnoChart chart = somno_trace_view_get_chart (self);
  SomnoColor color = somno_palette_get_event_color (chart.palette, SOMNO_EVENT_LEG_MOVEMENT);
  SomnoSpan span = { plms[0].span.start, plms[n_plms - 1].span.end };
  g_autofree char *text = NULL;
  graphene_rect_t line;

  if (somno_span_overlap (span, chart.span) == 0)
    return;

  line = somno_trace_view_get_row_box (self, row, span);
  line.size.height = 2;
  somno_snapshot_fill (snapshot, &line, color, 0.9);
  for (guint i = 0; i < n_plms; i++)
    if (somno_span_contains (chart.span, plms[i].span.start))
      somno_snapshot_fill (
          snapshot,
          &GRAPHENE_RECT_INIT (round (somno_chart_x_at (&chart, plms[i].span.start)) - 1,
                               line.origin.y - 2, DOT_SIZE + 1, DOT_SIZE + 1),
          color, 1);

  text = g_strdup_printf (_ ("PLM series of %u"), n_plms);
  somno_trace_view_add_label (self, SOMNO_RANK_DETAIL, span, color, text, _ ("PLM"));
}

static void
snapshot_plms (SomnoTraceView *self, GtkSnapshot *snapshot)
{
  int row = somno_trace_view_find_row (self, NULL, SOMNO_ROLE_LEG_EMG);
  const SomnoPlm *plms;

  if (row < 0)
    return;
  if (self->plms == NULL)
    self->plms = somno_plm_find (self->scoring);

  plms = (const SomnoPlm *) self->plms->data;
  for (guint first = 0, end = 1; end <= self->plms->len; end++)
    if (end == self->plms->len || plms[end].series != plms[first].series)
      {
        snapshot_series (self, snapshot, row, plms + first, end - first);
        first = end;
      }
}

static void
snapshot_position (SomnoTraceView *self, GtkSnapshot *snapshot, const SomnoEvent *change,
                   SomnoTime until)
{
  SomnoChart chart = somno_trace_view_get_chart (self);
  SomnoPosition position = somno_position_from_string (change->text);
  SomnoColor color = somno_palette_get_position_color (chart.palette, position);
  SomnoSpan span = { change->span.start, until };
  int row = somno_trace_view_find_row (self, NULL, SOMNO_ROLE_POSITION);
  graphene_rect_t box;

  if (somno_span_overlap (span, chart.span) == 0)
    return;

  if (row >= 0)
    {
      box = somno_trace_view_get_row_box (self, row, span);
      somno_snapshot_fill (snapshot, &box, color, 0.14);
      somno_snapshot_tag (snapshot, GTK_WIDGET (self), box.origin.x + 4,
                          box.origin.y + (box.size.height - SOMNO_TAG_HEIGHT) / 2,
                          box.size.width - 4, chart.palette->text,
                          somno_position_get_title (position));
    }
  else if (self->pane == SOMNO_PANE_LOWER)
    somno_trace_view_add_label (self, SOMNO_RANK_AID, span, color,
                                somno_position_get_title (position), NULL);
}

void
somno_trace_view_snapshot_relations (SomnoTraceView *self, GtkSnapshot *snapshot)
{
  SomnoSpan page = somno_view_state_get_span (self->view_state, self->pane);
  const SomnoEvent *change = NULL;

  if (self->scoring == NULL)
    return;

  for (guint i = 0; i < self->scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (self->scoring, i);

      if (event->type != SOMNO_EVENT_POSITION || !somno_event_counts (event))
        continue;
      if (change != NULL)
        snapshot_position (self, snapshot, change, event->span.start);
      change = event;
    }
  if (change != NULL)
    snapshot_position (self, snapshot, change, MAX (page.end, change->span.start));

  snapshot_plms (self, snapshot);
  if (somno_span_length (page) <= LONGEST_PAGE_WITH_LINKS)
    snapshot_links (self, snapshot, page);
}
