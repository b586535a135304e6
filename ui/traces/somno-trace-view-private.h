#pragma once

#include "core/draw/somno-trace-page.h"
#include "ui/traces/somno-canvas.h"
#include "ui/traces/somno-trace-view.h"

G_BEGIN_DECLS

#define SOMNO_TAG_HEIGHT 15
#define SOMNO_STAGE_STRIP_HEIGHT 5
#define SOMNO_ROWS_TOP (SOMNO_STAGE_STRIP_HEIGHT + SOMNO_TAG_HEIGHT + 1) /* under the labels */
#define SOMNO_TIME_AXIS_HEIGHT 16

typedef enum
{
  SOMNO_DRAG_NONE,
  SOMNO_DRAG_MARK,
  SOMNO_DRAG_MEASURE,
  SOMNO_DRAG_RANGE,
  SOMNO_DRAG_TRACE, /* by its name */
  SOMNO_DRAG_MOVE,
  SOMNO_DRAG_START,
  SOMNO_DRAG_END,
} SomnoDragKind;

typedef struct
{
  SomnoDragKind kind;
  gboolean under_way; /* the pointer has moved too far for a click */
  guint row;
  gint64 event_id;
  SomnoSpan from; /* as it was at the press */
  SomnoSpan span;
} SomnoDrag;

/* Where labels compete for room, the earlier kind gets it. */
typedef enum
{
  SOMNO_RANK_SELECTED,
  SOMNO_RANK_EVENT,
  SOMNO_RANK_DETAIL,
  SOMNO_RANK_AID,
} SomnoLabelRank;

struct _SomnoTraceView
{
  GtkWidget parent_instance;

  SomnoViewState *view_state;
  SomnoPane pane;
  SomnoTraceViewFlags flags;
  SomnoRecording *recording;
  GArray *montage;
  SomnoTracePage *page;

  const SomnoScoring *scoring;
  const SomnoScoring *reference;
  const SomnoPatterns *patterns;
  const SomnoExplanation *tint;
  const GArray *custom_types;
  GArray *links;  /* SomnoLink, of the scoring; NULL until they are drawn */
  GArray *plms;   /* SomnoPlm, likewise */
  GArray *labels; /* those asked for, during a snapshot */
  GArray *measured;
  guint measured_trace;

  GdkTexture *picture; /* of the traces, their grid and their margins */
  SomnoSpan picture_span;
  cairo_surface_t *margins; /* kept from page to page */
  gboolean stale;
  GCancellable *drawing; /* while a long page is drawn on another thread */

  SomnoSpan ahead; /* this page and the likely next one */
  guint next_row;
  guint reading_ahead;

  gboolean hovered;
  double pointer_x;
  double pointer_y;
  SomnoDrag drag;
};

/* The rows, between the stage strip and the time axis. */
SomnoChart somno_trace_view_get_chart (SomnoTraceView *self);
guint somno_trace_view_row_at (SomnoTraceView *self, double y);

/* The row whose top is nearest to @y; one past the last for the bottom. */
guint somno_trace_view_gap_at (SomnoTraceView *self, double y);

graphene_rect_t somno_trace_view_get_row_box (SomnoTraceView *self, guint row, SomnoSpan span);

/* somno-trace-view-picture.c */
void somno_trace_view_snapshot_picture (SomnoTraceView *self, GtkSnapshot *snapshot);
gboolean somno_trace_view_page_is_long (SomnoTraceView *self);

/* somno-trace-view-events.c */
void somno_trace_view_snapshot_events (SomnoTraceView *self, GtkSnapshot *snapshot);
const SomnoEvent *somno_trace_view_event_at (SomnoTraceView *self, double x, double y);

/* The row of @label, or of the first trace with @role when there is none; -1 in another pane. */
int somno_trace_view_find_row (SomnoTraceView *self, const char *label, SomnoRole role);

/* The box of @event in this pane, if it has one. */
gboolean somno_trace_view_get_event_box (SomnoTraceView *self, const SomnoEvent *event,
                                         graphene_rect_t *box);

/* somno-trace-view-relations.c */
void somno_trace_view_snapshot_relations (SomnoTraceView *self, GtkSnapshot *snapshot);

/* somno-trace-view-labels.c. Labels lie in a line above the rows, so that they hide no signal. One
 * starts over @span, and gives way to its @short_text, which may be %NULL, when room is scarce. */
void somno_trace_view_add_label (SomnoTraceView *self, SomnoLabelRank rank, SomnoSpan span,
                                 SomnoColor color, const char *text, const char *short_text);
void somno_trace_view_snapshot_labels (SomnoTraceView *self, GtkSnapshot *snapshot);

/* somno-trace-view-overlays.c */
void somno_trace_view_snapshot_aids (SomnoTraceView *self, GtkSnapshot *snapshot);
void somno_trace_view_snapshot_pointer (SomnoTraceView *self, GtkSnapshot *snapshot);

/* somno-trace-view-input.c */
void somno_trace_view_add_gestures (SomnoTraceView *self);

G_END_DECLS
