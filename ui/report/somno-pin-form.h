#pragma once

#include <gtk/gtk.h>

#include "ui/study/somno-document.h"

G_BEGIN_DECLS

/* Asks for a caption, and pins the page that the Score page shows into the report. */
void somno_pin_form_show (GtkWidget *widget, SomnoDocument *document);

G_END_DECLS
