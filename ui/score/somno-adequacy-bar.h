#pragma once

#include <gtk/gtk.h>

#include "core/indices/somno-adequacy.h"

G_BEGIN_DECLS

/* Fills @box with what limits a study: the first caveat, and the others behind a button. It is
 * hidden when there is none. */
void somno_box_show_adequacy (GtkBox *box, const SomnoAdequacy *adequacy);

G_END_DECLS
