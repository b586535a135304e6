#pragma once

#include "ui/traces/somno-trace-view.h"

G_BEGIN_DECLS

/* Both panes of a montage, sharing the height by their numbers of traces. A pane without traces
 * takes none, and one with too many scrolls. The property "upper-pct" is the share that the user
 * gave the upper pane, or 0; then the upper rows are higher, or with "favours-lower" the lower. */
#define SOMNO_TYPE_PANES (somno_panes_get_type ())
G_DECLARE_FINAL_TYPE (SomnoPanes, somno_panes, SOMNO, PANES, GtkWidget)

SomnoPanes *somno_panes_new (SomnoViewState *view_state);

SomnoTraceView *somno_panes_get_view (SomnoPanes *self, SomnoPane pane);

/* Puts @lane under @pane. It gets its minimum height, and up to its natural one if there is room.
 */
void somno_panes_set_lane (SomnoPanes *self, SomnoPane pane, GtkWidget *lane);

/* Each sets the signals, or a property, of both panes. */
void somno_panes_set_signals (SomnoPanes *self, SomnoRecording *recording, GArray *montage);
void somno_panes_set_flags (SomnoPanes *self, SomnoTraceViewFlags flags);
void somno_panes_set_scoring (SomnoPanes *self, const SomnoScoring *scoring);
void somno_panes_set_reference (SomnoPanes *self, const SomnoScoring *reference);
void somno_panes_set_patterns (SomnoPanes *self, const SomnoPatterns *patterns);
void somno_panes_set_tint (SomnoPanes *self, const SomnoExplanation *explanation);
void somno_panes_set_custom_types (SomnoPanes *self, const GArray *types);

/* Moves the line between the panes down by @distance pixels. */
void somno_panes_move_divider (SomnoPanes *self, int distance);

/* The index in the montage, and the pane, for a trace that is dropped at @y of @view. */
guint somno_panes_find_place (SomnoPanes *self, GtkWidget *view, double y, SomnoPane *pane);

/* Connects a signal of both panes, swapped, for as long as @object lives. */
void somno_panes_connect (SomnoPanes *self, const char *signal, GCallback callback,
                          gpointer object);

G_END_DECLS
