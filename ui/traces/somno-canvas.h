#pragma once

#include <gtk/gtk.h>

#include "core/draw/somno-chart.h"
#include "core/study/somno-view-state.h"

G_BEGIN_DECLS

/* What the widgets that show time have in common. They all keep the same margins, so that their
 * time axes line up. */
#define SOMNO_MARGIN_LEFT 92
#define SOMNO_MARGIN_RIGHT 74

/* The palette of the current style. */
const SomnoPalette *somno_canvas_get_palette (void);

/* Calls @restyle on @widget whenever the style turns light or dark, or its scale factor changes. */
void somno_canvas_watch_style (GtkWidget *widget, void (*restyle) (GtkWidget *widget));

/* Makes the wheel and the touchpad over @widget move through time, as suits the pages of @pane. */
void somno_canvas_add_scrolling (GtkWidget *widget, SomnoViewState *view_state, SomnoPane pane);

/* All of @widget between the margins, showing @span. It has no Cairo context. */
SomnoChart somno_canvas_get_chart (GtkWidget *widget, SomnoSpan span);

/**
 * somno_canvas_begin:
 *
 * Gives @chart a context on a new image in the background colour. Any thread may call this and
 * somno_canvas_end().
 */
void somno_canvas_begin (SomnoChart *chart, int width, int height, int scale);

/* Returns: (transfer full): what was drawn since somno_canvas_begin() */
GdkTexture *somno_canvas_end (SomnoChart *chart);

/* Paints @texture over all of @widget. */
void somno_snapshot_cover (GtkSnapshot *snapshot, GtkWidget *widget, GdkTexture *texture);

/* The part of @span that lies in @chart, on whole pixels and at least one wide. */
graphene_rect_t somno_canvas_get_box (const SomnoChart *chart, SomnoSpan span, double y,
                                      double height);

void somno_snapshot_fill (GtkSnapshot *snapshot, const graphene_rect_t *box, SomnoColor color,
                          double alpha);
void somno_snapshot_outline (GtkSnapshot *snapshot, const graphene_rect_t *box, float line_width,
                             SomnoColor color, double alpha);

/**
 * somno_snapshot_tag:
 * @max_width: the room that there is; a text that needs more is left out
 *
 * Writes plain @text with its top left corner at @x, @y, on a patch of the background so that it
 * can be read over a trace.
 *
 * Returns: the width taken, or 0
 */
int somno_snapshot_tag (GtkSnapshot *snapshot, GtkWidget *widget, double x, double y,
                        double max_width, SomnoColor color, const char *text);

G_END_DECLS
