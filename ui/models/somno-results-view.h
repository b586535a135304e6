#pragma once

#include <gtk/gtk.h>

#include "core/training/somno-results.h"

G_BEGIN_DECLS

/* The chart of an experiment's results. It is as high as they need at its width. */
#define SOMNO_TYPE_RESULTS_VIEW (somno_results_view_get_type ())
G_DECLARE_FINAL_TYPE (SomnoResultsView, somno_results_view, SOMNO, RESULTS_VIEW, GtkWidget)

/* @results outlive the widget. */
GtkWidget *somno_results_view_new (const SomnoResults *results);

/* The same results as text. */
GtkWidget *somno_results_table_new (const SomnoResults *results);

G_END_DECLS
