#pragma once

#include <gtk/gtk.h>

#include "ui/study/somno-document.h"

G_BEGIN_DECLS

/**
 * somno_trace_menu_new:
 * @owner: gets the menu's actions, in place of those of an earlier one
 * @index: of the trace in the document's montage
 * @sensitivity: the trace's on this screen, in µV/mm; or NaN
 *
 * Returns: (transfer full): the menu of one trace
 */
GMenuModel *somno_trace_menu_new (GtkWidget *owner, SomnoDocument *document, guint index,
                                  double sensitivity);

G_END_DECLS
