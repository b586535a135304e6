#include "core/library/somno-accounts.h"

#include <glib/gi18n.h>
#include <sodium.h>
#include <string.h>

#include "core/base/somno-parse.h"
#include "core/library/somno-lab.h"
#include "core/library/somno-library-private.h"

#define SHORTEST_PASSWORD 8
#define LONGEST_NAME 100
#define FIRST_DELAY_MS 500
#define LONGEST_DELAY_MS 30000
#define USUAL_IDLE_LOCK_MIN 10

/* Only an account can act here, so the log never falls back on this name. */
#define ACCOUNT_HOLDER ((SomnoActor){ "" })

/* One spelling for "é", however it was typed. */
static char *
normalize (const char *text)
{
  return g_utf8_normalize (text, -1, G_NORMALIZE_NFC) ?: g_strdup (text);
}

/* Names that differ only in case are one name. */
static char *
make_key (const char *name)
{
  g_autofree char *valid = g_strstrip (g_utf8_make_valid (name, -1));
  g_autofree char *folded = g_utf8_casefold (valid, -1);

  return normalize (folded);
}

static char *
hash_password (const char *password, GError **error)
{
  g_autofree char *text = normalize (password);
  char hash[crypto_pwhash_STRBYTES];
  gboolean is_hashed =
      sodium_init () >= 0
      && crypto_pwhash_str (hash, text, strlen (text), crypto_pwhash_OPSLIMIT_INTERACTIVE,
                            crypto_pwhash_MEMLIMIT_INTERACTIVE)
             == 0;

  sodium_memzero (text, strlen (text));
  if (is_hashed)
    return g_strdup (hash);

  g_set_error_literal (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_FAILED,
                       _ ("There is too little memory to hash the password."));
  return NULL;
}

static char *
hash_new_password (const char *password, GError **error)
{
  if (g_utf8_validate (password, -1, NULL) && g_utf8_strlen (password, -1) >= SHORTEST_PASSWORD)
    return hash_password (password, error);

  g_set_error (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_FAILED,
               _ ("A password needs at least %d characters."), SHORTEST_PASSWORD);
  return NULL;
}

/* A name without an account takes as long to refuse as a wrong password. */
static gboolean
verify_password (const char *hash, const char *password)
{
  g_autofree char *text = normalize (password);
  gboolean is_right = hash != NULL && sodium_init () >= 0
                      && crypto_pwhash_str_verify (hash, text, strlen (text)) == 0;

  if (hash == NULL)
    g_free (hash_password (password, NULL));
  sodium_memzero (text, strlen (text));
  return is_right;
}

/* Returns: (transfer full) (nullable): the hash of the account that @user is set to */
static char *
find_account (SomnoTransaction *transaction, const char *name, SomnoUser *user)
{
  g_autofree char *key = make_key (name);
  g_autoptr (SomnoRows) rows = somno_sql_query (
      transaction, "SELECT name, roles, password_hash FROM accounts WHERE key = ?", "s", key);

  *user = (SomnoUser){ 0 };
  if (!somno_rows_next (rows))
    return NULL;

  user->name = g_intern_string (somno_rows_text (rows));
  user->roles = somno_rows_ranged (rows, 0, SOMNO_ALL_ACCOUNT_ROLES);
  return g_strdup (somno_rows_text (rows));
}

static SomnoUser
require_account (SomnoTransaction *transaction, const char *name)
{
  SomnoUser user;

  g_free (find_account (transaction, name, &user));
  if (user.name == NULL)
    somno_transaction_fail (transaction, SOMNO_LIBRARY_ERROR_NOT_FOUND,
                            _ ("There is no account of that name."));
  return user;
}

/* Counts the attempt as wrong before it is checked, so that ending the program or starting many
 * gains nothing. Returns: how long to wait before checking, or -1 on failure */
static gint64
count_attempt (SomnoLibrary *self, const char *name, GError **error)
{
  g_autoptr (SomnoTransaction) transaction =
      somno_transaction_begin_unchecked (self, SOMNO_WRITING);
  gint64 now_ms = g_get_real_time () / 1000;
  gint64 n_wrong =
      somno_sql_get (transaction, "SELECT n_wrong FROM wrong_passwords WHERE name = ?", "s", name);
  gint64 last_ms =
      somno_sql_get (transaction, "SELECT time_ms FROM wrong_passwords WHERE name = ?", "s", name);
  gint64 delay_ms =
      n_wrong > 0 ? MIN (FIRST_DELAY_MS << MIN (n_wrong - 1, 10), LONGEST_DELAY_MS) : 0;

  /* Attempts take turns. One turn is all that a clock set back can cost. */
  gint64 wait_ms = n_wrong > 0 ? CLAMP (last_ms + delay_ms - now_ms, 0, 2 * delay_ms) : 0;

  somno_sql_run (transaction,
                 "INSERT INTO wrong_passwords VALUES (?1, ?2, ?3)"
                 " ON CONFLICT (name) DO UPDATE SET n_wrong = ?2, time_ms = ?3",
                 "sll", name, n_wrong + 1, now_ms + wait_ms);
  return somno_transaction_end (transaction, error) ? wait_ms : -1;
}

static gboolean
log_attempt (SomnoLibrary *self, const char *name, gboolean is_right, gboolean is_sign_in,
             GError **error)
{
  g_autoptr (SomnoTransaction) transaction =
      somno_transaction_begin_unchecked (self, SOMNO_WRITING);

  if (is_right)
    somno_sql_run (transaction, "DELETE FROM wrong_passwords WHERE name = ?", "s", name);
  if (!is_right || is_sign_in)
    somno_transaction_log (transaction, (SomnoActor){ name },
                           is_right ? "sign-in" : "wrong-password", 0, NULL);
  return somno_transaction_end (transaction, error);
}

static char *
read_account (SomnoLibrary *self, const char *name, SomnoUser *user, GError **error)
{
  g_autoptr (SomnoTransaction) transaction =
      somno_transaction_begin_unchecked (self, SOMNO_READING);
  g_autofree char *hash = find_account (transaction, name, user);

  return somno_transaction_end (transaction, error) ? g_strdup (hash ?: "") : NULL;
}

/* What was typed as an unknown name may be a password, so it is never stored. */
static gboolean
authenticate (SomnoLibrary *self, const char *name, const char *password, gboolean is_sign_in,
              GError **error)
{
  gboolean can_write = !somno_library_is_read_only (self);
  SomnoUser user;
  g_autofree char *hash = read_account (self, name, &user, error);
  gint64 wait_ms = FIRST_DELAY_MS;
  gboolean is_right;

  if (hash == NULL || (can_write && (wait_ms = count_attempt (self, user.name ?: "", error)) < 0))
    return FALSE;

  g_usleep ((gulong) wait_ms * 1000);
  is_right = verify_password (user.roles != 0 ? hash : NULL, password);
  if (can_write && !log_attempt (self, user.name ?: "", is_right, is_sign_in, error))
    return FALSE;

  if (is_right)
    somno_library_set_user (self, user, hash, !is_sign_in);
  else
    g_set_error_literal (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_FORBIDDEN,
                         is_sign_in ? _ ("The name or the password is wrong.")
                                    : _ ("The password is wrong."));
  return is_right;
}

gboolean
somno_library_sign_in (SomnoLibrary *self, const char *name, const char *password, GError **error)
{
  return authenticate (self, name, password, TRUE, error);
}

gboolean
somno_library_confirm_password (SomnoLibrary *self, const char *password, GError **error)
{
  const char *name = somno_library_get_user (self).name;

  return name == NULL || authenticate (self, name, password ?: "", FALSE, error);
}

GArray *
somno_library_list_accounts (SomnoLibrary *self, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);
  g_autoptr (GArray) accounts = g_array_new (FALSE, FALSE, sizeof (SomnoUser));
  g_autoptr (SomnoRows) rows =
      somno_sql_query (transaction, "SELECT name, roles FROM accounts ORDER BY key", "");

  while (somno_rows_next (rows))
    {
      SomnoUser user = { g_intern_string (somno_rows_text (rows)) };

      user.roles = somno_rows_ranged (rows, 0, SOMNO_ALL_ACCOUNT_ROLES);
      g_array_append_val (accounts, user);
    }

  return somno_transaction_end (transaction, error) ? g_steal_pointer (&accounts) : NULL;
}

static void
log_roles (SomnoTransaction *transaction, SomnoActor actor, const char *action, SomnoUser before,
           SomnoAccountRoles roles)
{
  g_autofree char *old_roles = somno_account_roles_to_string (before.roles);
  g_autofree char *new_roles = somno_account_roles_to_string (roles);

  somno_transaction_log (transaction, actor, action, 0, before.name);
  somno_transaction_log_value (transaction, "roles", old_roles, new_roles);
  if (!somno_sql_get (transaction, "SELECT 1 FROM accounts WHERE roles & ? != 0", "i",
                      SOMNO_ACCOUNT_ADMINISTRATOR))
    somno_transaction_fail (transaction, SOMNO_LIBRARY_ERROR_FAILED,
                            _ ("A lab with accounts needs an administrator."));
}

static gboolean
is_usable_name (const char *name)
{
  for (const char *next = name; *next != '\0'; next = g_utf8_next_char (next))
    if (g_unichar_iscntrl (g_utf8_get_char (next)))
      return FALSE;

  return *name != '\0' && g_utf8_strlen (name, -1) <= LONGEST_NAME;
}

gboolean
somno_library_add_account (SomnoLibrary *self, const char *name, SomnoAccountRoles roles,
                           const char *password, GError **error)
{
  g_autofree char *trimmed = g_strstrip (g_strdup (name));
  g_autofree char *key = make_key (name);
  g_autofree char *hash = hash_new_password (password, error);
  g_autoptr (SomnoTransaction) transaction = NULL;
  SomnoActor owner = somno_actor_named (trimmed);

  if (hash == NULL)
    return FALSE;

  transaction = somno_transaction_begin (self, SOMNO_WRITING);
  somno_transaction_require (transaction, SOMNO_RIGHT_ADMINISTER);
  if (!is_usable_name (owner.name))
    somno_transaction_fail (transaction, SOMNO_LIBRARY_ERROR_FAILED,
                            _ ("An account needs a name, of one line and at most 100 characters."));
  if (!somno_sql_run (transaction,
                      "INSERT INTO accounts VALUES (?, ?, ?, ?) ON CONFLICT (key) DO NOTHING",
                      "ssis", key, owner.name, roles, hash))
    somno_transaction_fail (transaction, SOMNO_LIBRARY_ERROR_CONFLICT,
                            _ ("There is an account of that name already."));
  log_roles (transaction, owner, "add-account", (SomnoUser){ owner.name }, roles);
  if (!somno_transaction_end (transaction, error))
    return FALSE;

  if (somno_transaction_get_user (transaction)->name == NULL)
    somno_library_set_user (self, (SomnoUser){ owner.name, roles }, hash, FALSE);
  return TRUE;
}

gboolean
somno_library_set_roles (SomnoLibrary *self, const char *name, SomnoAccountRoles roles,
                         GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);
  SomnoUser before = require_account (transaction, name);

  if (somno_sql_run (transaction, "UPDATE accounts SET roles = ?1 WHERE name = ?2 AND roles != ?1",
                     "is", roles, before.name))
    log_roles (transaction, ACCOUNT_HOLDER, "set-roles", before, roles);
  return somno_transaction_end (transaction, error);
}

gboolean
somno_library_set_password (SomnoLibrary *self, const char *name, const char *password,
                            GError **error)
{
  g_autofree char *hash = hash_new_password (password, error);
  g_autoptr (SomnoTransaction) transaction = NULL;
  SomnoUser owner;
  gboolean is_own;

  if (hash == NULL)
    return FALSE;

  transaction = somno_transaction_begin (self, SOMNO_WRITING);
  owner = require_account (transaction, name);
  is_own = owner.name == somno_transaction_get_user (transaction)->name;
  if (is_own)
    somno_library_require_confirmation (self, transaction);
  else
    somno_transaction_require (transaction, SOMNO_RIGHT_ADMINISTER);

  somno_sql_run (transaction, "UPDATE accounts SET password_hash = ? WHERE name = ?", "ss", hash,
                 owner.name);
  somno_sql_run (transaction, "DELETE FROM wrong_passwords WHERE name = ?", "s", owner.name);
  somno_transaction_log (transaction, ACCOUNT_HOLDER, "set-password", 0, owner.name);
  if (!somno_transaction_end (transaction, error))
    return FALSE;

  if (is_own)
    somno_library_set_user (self, owner, hash, FALSE);
  return TRUE;
}

gboolean
somno_library_end_accounts (SomnoLibrary *self, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);

  if (somno_sql_run (transaction, "DELETE FROM accounts", ""))
    somno_transaction_log (transaction, ACCOUNT_HOLDER, "end-accounts", 0, NULL);
  somno_sql_run (transaction, "DELETE FROM wrong_passwords", "");
  return somno_transaction_end (transaction, error);
}

guint
somno_library_get_idle_lock_min (SomnoLibrary *self)
{
  g_autofree char *text = somno_library_get_setting (self, SOMNO_SETTING_IDLE_LOCK_MIN, NULL);
  gint64 minutes;

  return text != NULL && somno_parse_integer (text, 0, SOMNO_LONGEST_IDLE_LOCK_MIN, &minutes)
             ? (guint) minutes
             : USUAL_IDLE_LOCK_MIN;
}
