/* What is drawn over the traces besides events: stages, patterns, relevance, the ruler and the
 * pointer's read-out. */

#include "ui/traces/somno-trace-view-private.h"

#include <glib/gi18n.h>

#include "core/scoring/somno-event-type.h"

#define LONGEST_PAGE_WITH_PATTERNS (2 * SOMNO_MINUTE)
#define LEAST_EPOCH_WIDTH_FOR_LINES 40
#define PATTERN_BAR_HEIGHT 3

static void
snapshot_epochs (SomnoTraceView *self, GtkSnapshot *snapshot, const SomnoChart *chart)
{
  gint64 first = somno_scoring_epoch_at (self->scoring, chart->span.start);
  gint64 end = somno_scoring_epoch_at (self->scoring, chart->span.end - 1) + 1;
  gboolean roomy = chart->width / (double) (end - first) >= LEAST_EPOCH_WIDTH_FOR_LINES;
  gint64 stride = MAX ((end - first) / (gint64) chart->width, 1);

  for (gint64 i = MAX (first, 0); i < MIN (end, self->scoring->epochs->len); i += stride)
    {
      const SomnoEpoch *epoch = somno_scoring_get_epoch (self->scoring, (guint) i);
      SomnoSpan span = somno_scoring_get_epoch_span (self->scoring, i);
      graphene_rect_t box = somno_canvas_get_box (chart, span, 0, SOMNO_STAGE_STRIP_HEIGHT);

      if (epoch->stage != SOMNO_STAGE_UNSCORED)
        somno_snapshot_fill (snapshot, &box,
                             somno_palette_get_stage_color (chart->palette, epoch->stage),
                             epoch->state == SOMNO_LABEL_PROPOSED ? 0.45 : 1);
      if (!roomy || end - first == 1)
        continue;

      if (span.start > chart->span.start)
        somno_snapshot_fill (snapshot,
                             &GRAPHENE_RECT_INIT (box.origin.x, 0, 1, chart->y + chart->height),
                             chart->palette->dim_text, 0.45);
      if (epoch->stage != SOMNO_STAGE_UNSCORED
          && (i == first || epoch->stage != somno_scoring_get_stage (self->scoring, i - 1)))
        somno_trace_view_add_label (self, SOMNO_RANK_AID, span,
                                    somno_palette_get_stage_color (chart->palette, epoch->stage),
                                    somno_stage_to_string (epoch->stage), NULL);
    }
}

static void
snapshot_scored_epoch (SomnoTraceView *self, GtkSnapshot *snapshot, const SomnoChart *chart)
{
  SomnoSpan epoch = somno_view_state_get_epoch_span (self->view_state);
  graphene_rect_t box = somno_canvas_get_box (chart, epoch, 0, chart->y + chart->height);

  if (somno_span_overlap (epoch, chart->span) == somno_span_length (chart->span))
    return;

  somno_snapshot_fill (snapshot, &box, chart->palette->accent, 0.05);
  somno_snapshot_outline (snapshot, &box, 1, chart->palette->accent, 0.8);
}

/* A bar under the pattern, named once for each run of its kind. */
static void
snapshot_patterns (SomnoTraceView *self, GtkSnapshot *snapshot, const SomnoChart *chart)
{
  static const SomnoTraceViewFlags flags[SOMNO_N_EVENT_TYPES] = {
    [SOMNO_EVENT_SPINDLE] = SOMNO_TRACE_VIEW_SPINDLES,
    [SOMNO_EVENT_K_COMPLEX] = SOMNO_TRACE_VIEW_K_COMPLEXES,
    [SOMNO_EVENT_SLOW_WAVE] = SOMNO_TRACE_VIEW_SLOW_WAVES,
    [SOMNO_EVENT_ALPHA] = SOMNO_TRACE_VIEW_ALPHA,
    [SOMNO_EVENT_RAPID_EYE_MOVEMENT] = SOMNO_TRACE_VIEW_EYE_MOVEMENTS,
  };
  g_autoptr (GPtrArray) patterns = somno_patterns_list (self->patterns, chart->span);

  guint named_types = 0;

  for (guint i = 0; i < patterns->len; i++)
    {
      const SomnoEvent *pattern = patterns->pdata[i];
      guint bit = flags[pattern->type];
      int row = somno_trace_view_find_row (self, pattern->channel,
                                           *somno_event_type_get_roles (pattern->type));
      SomnoColor color = somno_palette_get_event_color (chart->palette, pattern->type);
      gboolean comes_in_runs = somno_event_type_has (pattern->type, SOMNO_TRAIT_IN_RUNS);
      graphene_rect_t box;

      if (row < 0 || !(self->flags & bit))
        continue;

      box = somno_trace_view_get_row_box (self, row, pattern->span);
      somno_snapshot_fill (snapshot, &box, color, 0.08);
      box.origin.y += box.size.height - PATTERN_BAR_HEIGHT;
      box.size.height = PATTERN_BAR_HEIGHT;
      somno_snapshot_fill (snapshot, &box, color, 0.85);

      if (comes_in_runs && (named_types & bit))
        continue;
      named_types |= bit;

      somno_trace_view_add_label (self, SOMNO_RANK_DETAIL, pattern->span, color,
                                  somno_event_type_get_title (pattern->type), NULL);
    }
}

static void
label_chin_tone (SomnoTraceView *self, const SomnoChart *chart)
{
  SomnoSpan epoch = somno_view_state_get_epoch_span (self->view_state);
  double ratio = somno_patterns_summarize (self->patterns, epoch).chin_tone_ratio;
  int row = somno_trace_view_find_row (self, NULL, SOMNO_ROLE_CHIN_EMG);
  g_autofree char *text = g_strdup_printf (_ ("Chin tone %.1f × the night’s lowest"), ratio);
  g_autofree char *short_text = g_strdup_printf (_ ("Chin %.1f ×"), ratio);

  if (row >= 0 && !isnan (ratio))
    somno_trace_view_add_label (
        self, SOMNO_RANK_AID, epoch,
        somno_palette_get_trace_color (chart->palette, &self->page->rows[row].trace), text,
        short_text);
}

typedef struct
{
  SomnoTraceView *view;
  GtkSnapshot *snapshot;
  const SomnoChart *chart;
  int row;
} Tinting;

static void
tint_stretch (SomnoSpan span, double strength, gpointer user_data)
{
  const Tinting *tinting = user_data;
  graphene_rect_t box = somno_trace_view_get_row_box (tinting->view, tinting->row, span);

  if (somno_span_overlap (span, tinting->chart->span) > 0)
    somno_snapshot_fill (tinting->snapshot, &box,
                         somno_palette_get_relevance_color (tinting->chart->palette, strength > 0),
                         0.5 * fabs (strength));
}

/* Where the explained EEG is not shown, another stands in for it. */
static void
snapshot_tint (SomnoTraceView *self, GtkSnapshot *snapshot, const SomnoChart *chart)
{
  const char *explained = self->tint->channel;
  int main_row = somno_trace_view_find_row (self, explained, SOMNO_ROLE_EEG);

  for (Tinting tinting = { self, snapshot, chart }; tinting.row < (int) self->page->n_rows;
       tinting.row++)
    {
      const char *label = self->page->rows[tinting.row].trace.derivation.label;

      if (tinting.row == main_row)
        somno_explanation_tint (self->tint, explained, tint_stretch, &tinting);
      if (g_strcmp0 (label, explained) != 0)
        somno_explanation_tint (self->tint, label, tint_stretch, &tinting);
    }
}

static void
snapshot_stretch (SomnoTraceView *self, GtkSnapshot *snapshot, guint row, SomnoSpan span)
{
  SomnoChart chart = somno_trace_view_get_chart (self);
  graphene_rect_t box = somno_trace_view_get_row_box (self, row, span);
  g_autofree char *text =
      g_strdup_printf (_ ("%.2f s"), somno_time_to_s (somno_span_length (span)));

  if (somno_span_overlap (span, chart.span) == 0)
    return;

  somno_snapshot_fill (snapshot, &box, chart.palette->accent, 0.16);
  somno_snapshot_outline (snapshot, &box, 1, chart.palette->accent, 1);
  somno_trace_view_add_label (self, SOMNO_RANK_SELECTED, span, chart.palette->accent, text, NULL);
}

void
somno_trace_view_snapshot_aids (SomnoTraceView *self, GtkSnapshot *snapshot)
{
  SomnoChart chart = somno_trace_view_get_chart (self);

  if (self->scoring != NULL)
    snapshot_epochs (self, snapshot, &chart);
  snapshot_scored_epoch (self, snapshot, &chart);

  if (self->tint != NULL && self->tint->trace != NULL)
    snapshot_tint (self, snapshot, &chart);

  if (self->patterns != NULL && somno_span_length (chart.span) <= LONGEST_PAGE_WITH_PATTERNS)
    {
      snapshot_patterns (self, snapshot, &chart);
      if (self->flags & SOMNO_TRACE_VIEW_CHIN_TONE)
        label_chin_tone (self, &chart);
    }

  for (guint row = 0; self->measured != NULL && row < self->page->n_rows; row++)
    for (guint i = 0;
         self->page->rows[row].index == self->measured_trace && i < self->measured->len; i++)
      snapshot_stretch (self, snapshot, row, g_array_index (self->measured, SomnoSpan, i));
}

static char *
read_out (SomnoTraceView *self, SomnoTime time, guint row)
{
  const SomnoDerivation *derivation = &self->page->rows[row].trace.derivation;
  SomnoTime start_clock = somno_view_state_get_start_clock (self->view_state);
  g_autofree char *clock = somno_time_format_clock (start_clock, time, TRUE);
  g_autofree char *amount = NULL;
  SomnoTraceSamples samples;

  if (somno_trace_view_page_is_long (self)
      || !somno_trace_reader_read (self->page->rows[row].reader, (SomnoSpan){ time, time },
                                   &samples, NULL)
      || isnan (samples.values[0]))
    return g_strdup_printf ("%s · %s", clock, derivation->label);

  amount = somno_amount_format (
      samples.values[0], 4,
      somno_recording_get_channel (self->recording, derivation->channel)->unit);
  return g_strdup_printf ("%s · %s · %s", clock, derivation->label, amount);
}

static void
snapshot_range_and_cursor (SomnoTraceView *self, GtkSnapshot *snapshot, const SomnoChart *chart)
{
  SomnoSpan range = somno_view_state_get_range (self->view_state);
  SomnoTime cursor = somno_view_state_get_cursor (self->view_state);
  graphene_rect_t box = somno_canvas_get_box (chart, range, chart->y, chart->height);

  if (somno_span_overlap (range, chart->span) > 0)
    {
      somno_snapshot_fill (snapshot, &box, chart->palette->accent, 0.16);
      somno_snapshot_outline (snapshot, &box, 2, chart->palette->accent, 1);
    }

  if (somno_span_contains (chart->span, cursor))
    somno_snapshot_fill (snapshot,
                         &GRAPHENE_RECT_INIT (round (somno_chart_x_at (chart, cursor)) - 1, 0, 2,
                                              chart->y + chart->height),
                         chart->palette->hues[SOMNO_HUE_VERMILION], 0.9);
}

/* The trace that is being dragged, and a line where it would go. */
static void
snapshot_dragged_trace (SomnoTraceView *self, GtkSnapshot *snapshot, const SomnoChart *chart)
{
  graphene_rect_t box = somno_trace_view_get_row_box (self, self->drag.row, chart->span);
  double y = somno_trace_page_get_row_top (self->page, chart,
                                           somno_trace_view_gap_at (self, self->pointer_y));

  box.size.width += box.origin.x;
  box.origin.x = 0;
  somno_snapshot_fill (snapshot, &box, chart->palette->accent, 0.12);
  somno_snapshot_fill (snapshot, &GRAPHENE_RECT_INIT (0, round (y) - 1, box.size.width, 2),
                       chart->palette->accent, 1);
}

void
somno_trace_view_snapshot_pointer (SomnoTraceView *self, GtkSnapshot *snapshot)
{
  SomnoChart chart = somno_trace_view_get_chart (self);
  double x = round (self->pointer_x);
  double tag_x = x + 1;
  g_autofree char *text = NULL;

  snapshot_range_and_cursor (self, snapshot, &chart);
  if (self->drag.under_way && self->drag.kind == SOMNO_DRAG_TRACE)
    snapshot_dragged_trace (self, snapshot, &chart);
  else if (self->drag.under_way && self->drag.event_id == 0 && self->drag.kind != SOMNO_DRAG_RANGE)
    snapshot_stretch (self, snapshot, self->drag.row, self->drag.span);

  if (!self->hovered || x < chart.x || x >= chart.x + chart.width)
    return;

  text = read_out (self, somno_chart_time_at (&chart, x),
                   somno_trace_view_row_at (self, self->pointer_y));
  tag_x = MIN (tag_x, chart.x + chart.width - 16 * chart.font_size);
  somno_snapshot_fill (snapshot, &GRAPHENE_RECT_INIT (x, chart.y, 1, chart.height),
                       chart.palette->dim_text, 0.5);
  somno_snapshot_fill (snapshot,
                       &GRAPHENE_RECT_INIT (tag_x - 3 * chart.font_size, chart.y + chart.height,
                                            24 * chart.font_size, SOMNO_TIME_AXIS_HEIGHT),
                       chart.palette->background, 1);
  somno_snapshot_tag (snapshot, GTK_WIDGET (self), tag_x, chart.y + chart.height, G_MAXINT,
                      chart.palette->text, text);
}
