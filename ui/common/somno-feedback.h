#pragma once

#include <adwaita.h>

G_BEGIN_DECLS

/* Shows plain @text briefly, in the window that @widget is in or belongs to. */
void somno_show_toast (GtkWidget *widget, const char *text);

/* Likewise with a button that activates @action, a detailed action name. */
void somno_show_offer (GtkWidget *widget, const char *text, const char *button, const char *action);
void somno_withdraw_offer (GtkWidget *widget);

/* For what must not be missed: a dialog with @heading and @error's message. Without a
 * @widget it is over the active window, if there is one. */
void somno_show_error (GtkWidget *widget, const char *heading, const GError *error);

G_END_DECLS
