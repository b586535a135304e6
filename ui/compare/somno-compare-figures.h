#pragma once

#include <gtk/gtk.h>

#include "ui/compare/somno-compared-scorings.h"

G_BEGIN_DECLS

/**
 * somno_compare_figures_fill:
 * @compared: has a pair
 * @cell_action: for the cells of the confusion matrix
 *
 * Replaces what @box holds with every measure of the pair and of the panel.
 */
void somno_compare_figures_fill (GtkBox *box, const SomnoComparedScorings *compared,
                                 SomnoRecording *recording, const char *cell_action);

G_END_DECLS
