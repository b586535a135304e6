/* A question with a few fields, in a dialog. Each field is known by a name. */

#pragma once

#include <adwaita.h>

G_BEGIN_DECLS

typedef void (*SomnoFormFunc) (gpointer widget, AdwMessageDialog *form);

/**
 * somno_form_new:
 * @body: (nullable): plain text
 * @verb: the label of the button that goes ahead, which Enter chooses
 * @confirmed: called with @widget, unless the user cancels or @widget is gone
 *
 * Returns: (transfer none): the dialog, to be filled and then presented. It cannot go ahead while a
 *   field that is needed is empty.
 */
AdwMessageDialog *somno_form_new (GtkWidget *widget, const char *heading, const char *body,
                                  const char *verb, SomnoFormFunc confirmed);

/* @type is that of an entry row or a password entry row. The first one gets the focus. */
GtkEditable *somno_form_add_entry (AdwMessageDialog *form, const char *name, GType type,
                                   const char *title, gboolean is_needed);

/* Two passwords that must be the same; the text of "new-password" is then the password. */
void somno_form_add_new_password (AdwMessageDialog *form);

void somno_form_add_check (AdwMessageDialog *form, const char *name, const char *title,
                           gboolean is_checked, gboolean is_needed);

/* Its text is the title that is chosen. */
void somno_form_add_choice (AdwMessageDialog *form, const char *name, const char *title,
                            const char *const *titles, guint selected);

/* A field that the form lacks gives %NULL, %FALSE or 0. */
const char *somno_form_get_text (AdwMessageDialog *form, const char *name);
gboolean somno_form_is_checked (AdwMessageDialog *form, const char *name);
guint somno_form_get_selected (AdwMessageDialog *form, const char *name);

G_END_DECLS
