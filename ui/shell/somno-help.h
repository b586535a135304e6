#pragma once

#include <gtk/gtk.h>

G_BEGIN_DECLS

/* Opens the manual, which is one HTML file, in the user's browser, or says why it cannot. */
void somno_help_show (GtkWidget *widget);

G_END_DECLS
