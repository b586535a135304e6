/* Signing in to a library with accounts. A password comes from the terminal or from a file, and
 * never from an argument, which every user of the computer could read. */

#pragma once

#include "core/library/somno-library.h"

G_BEGIN_DECLS

typedef struct
{
  char *user;
  char *password_file;
} SomnoCliAccount;

/* clang-format off */
#define SOMNO_CLI_ACCOUNT_ENTRIES(account)                                                         \
  { "user", 0, 0, G_OPTION_ARG_STRING, &(account).user,                                            \
    N_ ("The account, in a library that has accounts"), N_ ("NAME") },                             \
  { "password-file", 0, 0, G_OPTION_ARG_FILENAME, &(account).password_file,                        \
    N_ ("Read its password from this file instead of asking"), N_ ("FILE") }
/* clang-format on */

void somno_cli_account_clear (SomnoCliAccount *self);

/* Who acts in a library without accounts. */
SomnoActor somno_cli_account_get_actor (const SomnoCliAccount *self);

/* Does nothing in a library without accounts. */
gboolean somno_cli_account_sign_in (const SomnoCliAccount *self, SomnoLibrary *library,
                                    GError **error);

/* Likewise gives the password again, as a signature needs. */
gboolean somno_cli_account_confirm (const SomnoCliAccount *self, SomnoLibrary *library,
                                    GError **error);

/* Returns: (transfer full) (nullable): the first line of @file, or else what is typed twice */
char *somno_cli_read_new_password (const char *file, GError **error);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (SomnoCliAccount, somno_cli_account_clear)

G_END_DECLS
