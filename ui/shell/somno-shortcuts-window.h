#pragma once

#include "ui/common/somno-shortcuts.h"

G_BEGIN_DECLS

/* Returns: (transfer none): a window that lists the keys of @places */
GtkWindow *somno_shortcuts_window_new (GtkWindow *parent, SomnoKeys places);

G_END_DECLS
