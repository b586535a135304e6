#pragma once

#include <adwaita.h>

#include "core/library/somno-library.h"

G_BEGIN_DECLS

/* Lists what the lab has said that names in its files mean, to be changed or forgotten. */
void somno_lab_names_window_present (GtkWindow *parent, SomnoLibrary *library);

/* Remembers one answer, or with a %NULL @type forgets it. A failure is shown over @widget. */
void somno_lab_names_save (GtkWidget *widget, SomnoLibrary *library, const char *name,
                           const char *type);

G_END_DECLS
