#pragma once

#include <gio/gio.h>

G_BEGIN_DECLS

/* Returns: (transfer none): a new, empty part at the end of @menu. A section's @title is plain
 *   text, and may be %NULL. */
GMenu *somno_menu_add_section (GMenu *menu, const char *title);
GMenu *somno_menu_add_submenu (GMenu *menu, const char *title);

/* Adds an item whose @title is plain text, in which an underscore is no mnemonic. @key, which may
 * be %NULL, is shown beside it. */
void somno_menu_add_choice (GMenu *menu, const char *title, const char *action, GVariant *target,
                            const char *key);

G_END_DECLS
