#include "ui/shell/somno-account-forms.h"

#include <glib/gi18n.h>

#include "core/library/somno-accounts.h"
#include "core/library/somno-library-async.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-form.h"

/* What a form is for. Its @run gets the roles, and the name, new password and present password. */
typedef struct
{
  SomnoLibrary *library;
  const char *name; /* interned; NULL when the form asks for it */
  SomnoLibraryFunc run;
  SomnoSavedFunc saved;
} Purpose;

static void
on_confirmed (gpointer widget, AdwMessageDialog *form)
{
  const Purpose *purpose = g_object_get_data (G_OBJECT (form), "purpose");
  SomnoLibraryArguments with = {
    purpose->library,
    .texts = { purpose->name ?: somno_form_get_text (form, "name"),
               somno_form_get_text (form, "new-password"), somno_form_get_text (form, "password") },
  };

  for (guint role = 1; role <= SOMNO_ALL_ACCOUNT_ROLES; role <<= 1)
    if (somno_form_is_checked (form, somno_account_role_get_title (role)))
      with.number |= role;

  somno_library_call_async (purpose->run, &with, NULL, NULL, somno_saving_done,
                            somno_saving_new (widget, _ ("Nothing Was Changed"), purpose->saved));
}

static AdwMessageDialog *
new_form (GtkWidget *widget, const char *heading, const char *body, const char *verb,
          Purpose purpose)
{
  AdwMessageDialog *form = somno_form_new (widget, heading, body, verb, on_confirmed);

  g_object_set_data_full (G_OBJECT (form), "purpose", g_memdup2 (&purpose, sizeof purpose), g_free);
  return form;
}

static void
add_roles (AdwMessageDialog *form, SomnoAccountRoles checked, SomnoAccountRoles needed)
{
  for (guint role = 1; role <= SOMNO_ALL_ACCOUNT_ROLES; role <<= 1)
    somno_form_add_check (form, somno_account_role_get_title (role),
                          somno_account_role_get_title (role), (checked & role) != 0,
                          (needed & role) != 0);
}

static gpointer
add_account (const SomnoLibraryArguments *with, GError **error)
{
  somno_library_add_account (with->library, with->texts[0], with->number, with->texts[1], error);
  return NULL;
}

void
somno_ask_for_new_account (GtkWidget *widget, SomnoLibrary *library, SomnoSavedFunc saved)
{
  gboolean is_first = !somno_library_has_accounts (library);
  SomnoAccountRoles needed = is_first ? SOMNO_ACCOUNT_ADMINISTRATOR : 0;
  AdwMessageDialog *form = new_form (
      widget, is_first ? _ ("Turn On Accounts?") : _ ("Add an Account"),
      is_first ? _ ("Everyone will have to sign in. This first account is yours.") : NULL,
      is_first ? _ ("_Turn On") : _ ("_Add"), (Purpose){ library, NULL, add_account, saved });

  somno_form_add_entry (form, "name", ADW_TYPE_ENTRY_ROW, _ ("Name, as on a report"), TRUE);
  somno_form_add_new_password (form);
  add_roles (form, needed | SOMNO_ACCOUNT_TECHNOLOGIST, needed);
  gtk_window_present (GTK_WINDOW (form));
}

static gpointer
set_roles (const SomnoLibraryArguments *with, GError **error)
{
  somno_library_set_roles (with->library, with->texts[0], with->number, error);
  return NULL;
}

void
somno_ask_for_roles (GtkWidget *widget, SomnoLibrary *library, SomnoUser account,
                     SomnoSavedFunc saved)
{
  AdwMessageDialog *form =
      new_form (widget, account.name, _ ("An account without a role is closed."), _ ("_Save"),
                (Purpose){ library, account.name, set_roles, saved });

  add_roles (form, account.roles, 0);
  gtk_window_present (GTK_WINDOW (form));
}

static gpointer
set_password (const SomnoLibraryArguments *with, GError **error)
{
  if (with->texts[2] == NULL
      || somno_library_confirm_password (with->library, with->texts[2], error))
    somno_library_set_password (with->library, with->texts[0], with->texts[1], error);
  return NULL;
}

static void
on_password_saved (gpointer widget, gboolean is_saved)
{
  if (is_saved)
    somno_show_toast (widget, _ ("The password has been changed."));
}

void
somno_ask_for_new_password (GtkWidget *widget, SomnoLibrary *library, const char *name)
{
  AdwMessageDialog *form =
      new_form (widget, _ ("Change the Password"), name, _ ("C_hange"),
                (Purpose){ library, g_intern_string (name), set_password, on_password_saved });

  if (g_strcmp0 (name, somno_library_get_user (library).name) == 0)
    somno_form_add_entry (form, "password", ADW_TYPE_PASSWORD_ENTRY_ROW, _ ("Present password"),
                          TRUE);
  somno_form_add_new_password (form);
  gtk_window_present (GTK_WINDOW (form));
}

static gpointer
end_accounts (const SomnoLibraryArguments *with, GError **error)
{
  if (somno_library_confirm_password (with->library, with->texts[2], error))
    somno_library_end_accounts (with->library, error);
  return NULL;
}

void
somno_ask_to_end_accounts (GtkWidget *widget, SomnoLibrary *library, SomnoSavedFunc saved)
{
  AdwMessageDialog *form = new_form (
      widget, _ ("Turn Off Accounts?"),
      _ ("Every account is removed, and anyone who can open the library can then do everything."),
      _ ("_Turn Off"), (Purpose){ library, NULL, end_accounts, saved });

  adw_message_dialog_set_response_appearance (form, "confirm", ADW_RESPONSE_DESTRUCTIVE);
  somno_form_add_entry (form, "password", ADW_TYPE_PASSWORD_ENTRY_ROW, _ ("Your password"), TRUE);
  gtk_window_present (GTK_WINDOW (form));
}
