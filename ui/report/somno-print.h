/* Getting finished pages out of the window. Each function tells the user itself when it fails. */

#pragma once

#include <gtk/gtk.h>

#include "core/report/somno-pages.h"

G_BEGIN_DECLS

/* Any thread may call this one.
 * Returns: (transfer full) (nullable): the pages of @pdf, to show or print just what it holds */
SomnoPages *somno_pages_new_from_pdf (GBytes *pdf, GError **error);

/* Shows the print dialog and prints. The main loop runs meanwhile, so @pages must be the caller's
 * own. */
void somno_print_pages (GtkWidget *widget, const SomnoPages *pages, const char *job_name);

/* Asks where to save @pdf, offering @name, which may be any text, with ".pdf" after it. */
void somno_save_pdf (GtkWidget *widget, GBytes *pdf, const char *name);

G_END_DECLS
