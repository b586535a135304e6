/* A lab's accounts. A library has none until the first is added, and then nothing can be read or
 * written through a #SomnoLibrary that nobody has signed in to. */

#pragma once

#include "core/library/somno-library.h"

G_BEGIN_DECLS

/* Each wrong password for a name doubles the wait for the next answer, in every program. */
gboolean somno_library_sign_in (SomnoLibrary *self, const char *name, const char *password,
                                GError **error);

/* Checks the user's password again, which the next signature or change of their own password uses
 * up. Without accounts there is nothing to check, and @password may be %NULL. */
gboolean somno_library_confirm_password (SomnoLibrary *self, const char *password, GError **error);

/* Returns: (transfer full) (nullable) (element-type SomnoUser): by name, the closed ones too */
GArray *somno_library_list_accounts (SomnoLibrary *self, GError **error);

/* The first account turns accounts on. It must be an administrator's, and is signed in. */
gboolean somno_library_add_account (SomnoLibrary *self, const char *name, SomnoAccountRoles roles,
                                    const char *password, GError **error);

/* No @roles close the account. The last administrator stays one. */
gboolean somno_library_set_roles (SomnoLibrary *self, const char *name, SomnoAccountRoles roles,
                                  GError **error);

/* For an administrator, or for the account's owner once they have confirmed the old password.
 * Whoever is signed in to the account elsewhere must sign in again. */
gboolean somno_library_set_password (SomnoLibrary *self, const char *name, const char *password,
                                     GError **error);

/* Removes every account, so that the library needs no password again. */
gboolean somno_library_end_accounts (SomnoLibrary *self, GError **error);

/* The idle time after which a window locks, or 0 for never. The usual one if it cannot be read. */
guint somno_library_get_idle_lock_min (SomnoLibrary *self);

G_END_DECLS
