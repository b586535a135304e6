#pragma once

#include <gtk/gtk.h>

#include "core/study/somno-view-state.h"

G_BEGIN_DECLS

/* Gives @page the actions of %SOMNO_KEYS_PAGING, which move @view_state. It must outlive them. */
void somno_paging_actions_add (GtkWidget *page, SomnoViewState *view_state);

G_END_DECLS
