#pragma once

#include <gtk/gtk.h>

#include "core/report/somno-pages.h"

G_BEGIN_DECLS

/* One printed page on the screen, as wide as there is room for. A click on one of its links
 * activates "report.go-to". */
#define SOMNO_TYPE_PRINT_PREVIEW (somno_print_preview_get_type ())
G_DECLARE_FINAL_TYPE (SomnoPrintPreview, somno_print_preview, SOMNO, PRINT_PREVIEW, GtkWidget)

/* @pages must last until the next call, or as long as the view is shown. */
void somno_print_preview_set_page (SomnoPrintPreview *self, const SomnoPages *pages, guint page);

G_END_DECLS
