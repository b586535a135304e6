#pragma once

#include <gtk/gtk.h>

#include "ui/traces/somno-epoch-relevance.h"

G_BEGIN_DECLS

/* The upper page's spectrogram over the relevance of the current epoch, on the traces' time axis.
 */
#define SOMNO_TYPE_HEATMAP_VIEW (somno_heatmap_view_get_type ())
G_DECLARE_FINAL_TYPE (SomnoHeatmapView, somno_heatmap_view, SOMNO, HEATMAP_VIEW, GtkWidget)

GtkWidget *somno_heatmap_view_new (SomnoViewState *view_state,
                                   SomnoEpochRelevance *relevance_source);

G_END_DECLS
