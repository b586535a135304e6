#pragma once

#include "core/library/somno-changes.h"
#include "core/library/somno-library.h"

G_BEGIN_DECLS

/* As somno_database_begin(), for the library's user: it has failed if someone has yet to sign in.
 * Reading has a connection of its own, so it waits for no writer. */
SomnoTransaction *somno_transaction_begin (SomnoLibrary *library, SomnoAccess access);

/* Likewise with every right, for signing in and for what follows a restore. */
SomnoTransaction *somno_transaction_begin_unchecked (SomnoLibrary *library, SomnoAccess access);

/* @user is signed in for as long as their account has a role and that @password_hash. */
void somno_library_set_user (SomnoLibrary *self, SomnoUser user, const char *password_hash,
                             gboolean is_confirmed);

/* Uses up somno_library_confirm_password(), or fails @transaction for want of it. */
void somno_library_require_confirmation (SomnoLibrary *self, SomnoTransaction *transaction);

/* What tells this object's visits from those of other windows and programs. */
const char *somno_library_get_token (SomnoLibrary *self);

gboolean somno_library_is_read_only (SomnoLibrary *self);

/* Returns: (transfer full) (nullable): a connection of the caller's own, for long reading */
SomnoDatabase *somno_library_connect_to_read (SomnoLibrary *self, GError **error);

/* Copies @source into a library that is empty, as somno_database_copy_rows() does. */
gboolean somno_library_fill (SomnoLibrary *self, SomnoDatabase *source, gint64 *n_rows,
                             const SomnoProgress *progress, GError **error);

/* Puts the contents of @backup in place of the library's, and upgrades them. */
gboolean somno_library_replace_contents (SomnoLibrary *self, SomnoDatabase *backup,
                                         const SomnoProgress *progress, GError **error);

G_END_DECLS
