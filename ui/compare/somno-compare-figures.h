#pragma once

#include <gtk/gtk.h>

#include "core/library/somno-study.h"
#include "core/practice/somno-compared-scorings.h"
#include "core/recording/somno-recording.h"

G_BEGIN_DECLS

/**
 * somno_compare_figures_fill:
 * @compared: has a pair
 * @cell_action: for the cells of the confusion matrix
 *
 * Replaces what @box holds with every measure of the pair and of the panel.
 */
void somno_compare_figures_fill (GtkBox *box, const SomnoComparedScorings *compared,
                                 const SomnoStudy *study, SomnoRecording *recording,
                                 const char *cell_action);

/* Returns: (transfer full): the same tables, as a CSV file */
GString *somno_compare_figures_to_csv (const SomnoComparedScorings *compared,
                                       const SomnoStudy *study, SomnoRecording *recording);

G_END_DECLS
