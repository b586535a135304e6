#pragma once

#include <adwaita.h>

G_BEGIN_DECLS

/* Adds recordings to the library and scores them in the background, one after another. It shows
 * only while it works, and at the end names the files that failed. Property: "library". */
#define SOMNO_TYPE_INTAKE_BAR (somno_intake_bar_get_type ())
G_DECLARE_FINAL_TYPE (SomnoIntakeBar, somno_intake_bar, SOMNO, INTAKE_BAR, AdwBin)

/* Queues @paths, which are recordings or folders and end with %NULL. */
void somno_intake_bar_add (SomnoIntakeBar *self, const char *const *paths);

G_END_DECLS
