#pragma once

#include <adwaita.h>

G_BEGIN_DECLS

/* What becomes of a write that a widget has queued. A failure is shown even if the widget, or its
 * window, has gone by then. */
typedef struct SomnoSaving SomnoSaving;

typedef void (*SomnoSavedFunc) (gpointer widget, gboolean is_saved);

/**
 * somno_saving_new:
 * @heading: of the dialog that reports a failure; not copied
 * @saved: (nullable): called at the end, if @widget is still in a window
 *
 * Returns: (transfer full): the user data for somno_saving_done()
 */
SomnoSaving *somno_saving_new (GtkWidget *widget, const char *heading, SomnoSavedFunc saved);

/* The callback for a write of somno-library-async.h, or any other task without a result. */
void somno_saving_done (GObject *source, GAsyncResult *result, gpointer user_data);

/* Makes the content of @dialog insensitive while it waits for the library. */
void somno_dialog_set_waiting (AdwWindow *dialog, gboolean is_waiting);

/* For a dialog's one write: it waits meanwhile, and success closes it. */
SomnoSaving *somno_saving_new_for_dialog (AdwWindow *dialog, const char *heading);

G_END_DECLS
