#pragma once

#include "core/draw/somno-chart.h"
#include "core/training/somno-results.h"

G_BEGIN_DECLS

/* The height that somno_draw_results() takes at the width and the font size of @chart. */
double somno_results_get_height (const SomnoChart *chart, const SomnoResults *results);

/* Draws accuracies as bars or lines, or rankings as a panel each. Labels stay inside @chart, whose
 * height and span are not used. */
void somno_draw_results (const SomnoChart *chart, const SomnoResults *results);

/* The colour of the @index-th series of a chart. */
SomnoColor somno_chart_get_series_color (const SomnoChart *chart, guint index);

/* Draws @data from the top of @chart, and returns the height that it took. */
typedef double (*SomnoPictureFunc) (const SomnoChart *chart, gconstpointer data);

/* Writes what @draw draws as a PNG, under @title and @note. */
gboolean somno_titled_picture_save (const char *title, const char *note, SomnoPictureFunc draw,
                                    gconstpointer data, const char *path, GError **error);

/* Likewise for the chart of @results. */
gboolean somno_results_save_picture (const SomnoResults *results, const char *path, GError **error);

G_END_DECLS
