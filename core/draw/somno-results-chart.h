#pragma once

#include "core/draw/somno-chart.h"
#include "core/training/somno-results.h"

G_BEGIN_DECLS

/* The height that somno_draw_results() takes at the width and the font size of @chart. */
double somno_results_get_height (const SomnoChart *chart, const SomnoResults *results);

/* Draws accuracies as bars or lines, or rankings as a panel each. Labels stay inside @chart, whose
 * height and span are not used. */
void somno_draw_results (const SomnoChart *chart, const SomnoResults *results);

/* Writes that chart as a PNG, under the results' title and note. */
gboolean somno_results_save_picture (const SomnoResults *results, const char *path, GError **error);

G_END_DECLS
