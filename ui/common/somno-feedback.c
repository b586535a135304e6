#include "ui/common/somno-feedback.h"

#include <glib/gi18n.h>

#define TOAST_TIMEOUT_S 3
#define OFFER_TIMEOUT_S 12

/* An application window's content is its toast overlay. */
static AdwToastOverlay *
find_overlay (GtkWidget *widget)
{
  GtkWindow *window = GTK_WINDOW (gtk_widget_get_root (widget));

  while (window != NULL && !ADW_IS_APPLICATION_WINDOW (window))
    window = gtk_window_get_transient_for (window);

  return window != NULL ? ADW_TOAST_OVERLAY (
             adw_application_window_get_content (ADW_APPLICATION_WINDOW (window)))
                        : NULL;
}

/* There is one remark and one offer at a time, so that quick work builds no queue. */
static void
replace_toast (GtkWidget *widget, const char *slot, AdwToast *toast)
{
  g_autoptr (AdwToast) owned = toast;
  AdwToastOverlay *overlay = find_overlay (widget);
  AdwToast *previous = overlay != NULL ? g_object_get_data (G_OBJECT (overlay), slot) : NULL;

  if (overlay == NULL)
    return;

  if (previous != NULL)
    adw_toast_dismiss (previous);
  if (toast != NULL)
    adw_toast_overlay_add_toast (overlay, g_object_ref (toast));
  g_object_set_data_full (G_OBJECT (overlay), slot, g_steal_pointer (&owned),
                          toast != NULL ? g_object_unref : NULL);
}

static AdwToast *
make_toast (const char *text, guint timeout_s)
{
  g_autofree char *markup = g_markup_escape_text (text, -1);

  return g_object_new (ADW_TYPE_TOAST, "title", markup, "timeout", timeout_s, NULL);
}

void
somno_show_toast (GtkWidget *widget, const char *text)
{
  AdwToast *toast = make_toast (text, TOAST_TIMEOUT_S);

  adw_toast_set_priority (toast, ADW_TOAST_PRIORITY_HIGH);
  replace_toast (widget, "somno-remark", toast);
}

void
somno_show_offer (GtkWidget *widget, const char *text, const char *button, const char *action)
{
  AdwToast *toast = make_toast (text, OFFER_TIMEOUT_S);

  adw_toast_set_button_label (toast, button);
  adw_toast_set_detailed_action_name (toast, action);
  replace_toast (widget, "somno-offer", toast);
}

void
somno_withdraw_offer (GtkWidget *widget)
{
  replace_toast (widget, "somno-offer", NULL);
}

void
somno_show_error (GtkWidget *widget, const char *heading, const GError *error)
{
  GtkApplication *application = GTK_APPLICATION (g_application_get_default ());
  GtkWindow *parent = widget != NULL ? GTK_WINDOW (gtk_widget_get_root (widget))
                                     : gtk_application_get_active_window (application);
  g_autofree char *message = g_utf8_make_valid (error->message, -1);
  GtkWidget *dialog = adw_message_dialog_new (parent, heading, message);

  /* With no window left, the program stays until this has been read. */
  if (parent == NULL)
    gtk_window_set_application (GTK_WINDOW (dialog), application);
  adw_message_dialog_add_response (ADW_MESSAGE_DIALOG (dialog), "close", _ ("_Close"));
  gtk_window_present (GTK_WINDOW (dialog));
}
