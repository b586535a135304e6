#pragma once

#include <gtk/gtk.h>

#include "core/measure/patterns/somno-patterns.h"
#include "core/model/somno-explanation.h"
#include "core/scoring/somno-scoring.h"
#include "core/study/somno-view-state.h"

G_BEGIN_DECLS

typedef enum
{
  SOMNO_TRACE_VIEW_EDITABLE = 1 << 0, /* dragging marks, moves and resizes events */
  SOMNO_TRACE_VIEW_RULER = 1 << 1,    /* dragging measures instead, as it always does with Shift */
  SOMNO_TRACE_VIEW_GUIDES = 1 << 2,   /* lines 75 µV apart on the EEG */
  SOMNO_TRACE_VIEW_NEAR_MISSES = 1 << 3,
  SOMNO_TRACE_VIEW_SPINDLES = 1 << 4,
  SOMNO_TRACE_VIEW_K_COMPLEXES = 1 << 5,
  SOMNO_TRACE_VIEW_SLOW_WAVES = 1 << 6,
  SOMNO_TRACE_VIEW_ALPHA = 1 << 7,
  SOMNO_TRACE_VIEW_EYE_MOVEMENTS = 1 << 8,
  SOMNO_TRACE_VIEW_CHIN_TONE = 1 << 9,
  SOMNO_TRACE_VIEW_ALL_PATTERNS = (1 << 10) - (1 << 4),
  SOMNO_TRACE_VIEW_ARRANGEABLE = 1 << 10, /* traces and ranges can be dragged */
} SomnoTraceViewFlags;

/* One pane of traces, with the events on them. It changes no scoring itself; it selects events in
 * the view state and reports the rest:
 *
 * "event-marked" (const SomnoEvent *): a drag on a trace, with the type that suits the channel
 * "event-moved" (gint64 id, const SomnoSpan *): an event was dragged or resized
 * "event-activated" (): a double click on the selected event
 * "clicked" (guint trace, gint64 time): a click on no event
 * "trace-dropped" (guint trace, double y): its name was dragged there, perhaps out of the pane
 * "trace-menu-requested" (double x, double y, guint trace): a right click on its name or scale
 * "measured" (guint trace, const SomnoSpan *): a drag with the ruler
 * "gain-changed" (guint trace, double factor): the wheel with Ctrl
 * "menu-requested" (double x, double y, gint64 time): a right click, which selects what is there
 *
 * A trace is given as its index in the montage.
 *
 * Properties: "view-state" and "pane", at construction; "flags"; and these pointers, which it
 * borrows. Any may be %NULL; set it again after its contents change.
 *
 * "scoring" (SomnoScoring), "patterns" (SomnoPatterns), "custom-types" (of SomnoCustomType)
 * "reference" (SomnoScoring): drawn as bars under their rows, which cannot be touched
 * "tint" (SomnoExplanation): tints the explained trace by its relevance */
#define SOMNO_TYPE_TRACE_VIEW (somno_trace_view_get_type ())
G_DECLARE_FINAL_TYPE (SomnoTraceView, somno_trace_view, SOMNO, TRACE_VIEW, GtkWidget)

/* @montage is copied. */
void somno_trace_view_set_signals (SomnoTraceView *self, SomnoRecording *recording,
                                   GArray *montage);
guint somno_trace_view_get_n_rows (SomnoTraceView *self);

/* Shades the stretches of @trace that the ruler has measured. It borrows @spans. */
void somno_trace_view_set_measured (SomnoTraceView *self, guint trace, GArray *spans);

/* The index in the montage before which a trace that is dropped at @y goes. The pane has rows. */
guint somno_trace_view_get_place_at (SomnoTraceView *self, double y);

/* In µV/mm; NaN for a trace that is no electrical signal, or is not in this pane. */
double somno_trace_view_get_sensitivity (SomnoTraceView *self, guint trace);

G_END_DECLS
