#include "app/cli/somno-cli-account.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "core/library/somno-accounts.h"

#define LONGEST_PASSWORD 1024

void
somno_cli_account_clear (SomnoCliAccount *self)
{
  g_free (self->user);
  g_free (self->password_file);
}

static const char *
get_user (const SomnoCliAccount *self)
{
  const char *name = self->user ?: g_getenv ("SOMNOSCORE_USER");

  return name != NULL && *name != '\0' ? name : NULL;
}

SomnoActor
somno_cli_account_get_actor (const SomnoCliAccount *self)
{
  return get_user (self) != NULL ? somno_actor_named (get_user (self)) : somno_actor_get_default ();
}

static char *
read_line (FILE *stream)
{
  char line[LONGEST_PASSWORD + 2];

  return fgets (line, sizeof line, stream) != NULL ? g_strndup (line, strcspn (line, "\r\n"))
                                                   : g_strdup ("");
}

static char *
read_file (const char *path, GError **error)
{
  FILE *file = fopen (path, "re");
  char *password;

  if (file == NULL)
    {
      g_set_error (error, G_IO_ERROR, G_IO_ERROR_FAILED, _ ("Cannot read the password in “%s”: %s"),
                   path, g_strerror (errno));
      return NULL;
    }

  password = read_line (file);
  fclose (file);
  return password;
}

static void
interrupt_reading (int number)
{
}

/* Ctrl+C ends the reading first, so that the terminal gets its echo back. */
static char *
ask (const char *prompt, const char *option, GError **error)
{
  struct sigaction action = { .sa_handler = interrupt_reading }, usual_action;
  struct termios usual, quiet;
  char *password;

  if (tcgetattr (STDIN_FILENO, &usual) != 0)
    {
      g_set_error (error, G_IO_ERROR, G_IO_ERROR_FAILED,
                   _ ("There is no terminal to ask for a password on. Give %s."), option);
      return NULL;
    }

  quiet = usual;
  quiet.c_lflag = (quiet.c_lflag & ~(tcflag_t) ECHO) | ECHONL;
  sigaction (SIGINT, &action, &usual_action);
  tcsetattr (STDIN_FILENO, TCSAFLUSH, &quiet);
  fputs (prompt, stderr);
  password = read_line (stdin);
  tcsetattr (STDIN_FILENO, TCSANOW, &usual);
  sigaction (SIGINT, &usual_action, NULL);
  if (ferror (stdin))
    raise (SIGINT);
  return password;
}

static char *
read_password (const SomnoCliAccount *self, const char *prompt, GError **error)
{
  const char *file = self->password_file ?: g_getenv ("SOMNOSCORE_PASSWORD_FILE");

  return file != NULL && *file != '\0' ? read_file (file, error)
                                       : ask (prompt, "--password-file", error);
}

gboolean
somno_cli_account_sign_in (const SomnoCliAccount *self, SomnoLibrary *library, GError **error)
{
  g_autofree char *password = NULL;

  if (!somno_library_has_accounts (library))
    return TRUE;
  if (get_user (self) == NULL)
    {
      g_set_error_literal (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_FORBIDDEN,
                           _ ("The library has accounts. Sign in with --user NAME."));
      return FALSE;
    }

  password = read_password (self, _ ("Password: "), error);
  return password != NULL && somno_library_sign_in (library, get_user (self), password, error);
}

gboolean
somno_cli_account_confirm (const SomnoCliAccount *self, SomnoLibrary *library, GError **error)
{
  g_autofree char *password = NULL;

  return !somno_library_has_accounts (library)
         || ((password = read_password (self, _ ("Password again: "), error)) != NULL
             && somno_library_confirm_password (library, password, error));
}

char *
somno_cli_read_new_password (const char *file, GError **error)
{
  g_autofree char *first = NULL;
  g_autofree char *second = NULL;

  if (file != NULL)
    return read_file (file, error);
  if ((first = ask (_ ("New password: "), "--new-password-file", error)) == NULL
      || (second = ask (_ ("The same again: "), "--new-password-file", error)) == NULL)
    return NULL;
  if (g_str_equal (first, second))
    return g_steal_pointer (&first);

  g_set_error_literal (error, G_IO_ERROR, G_IO_ERROR_FAILED, _ ("The two passwords differ."));
  return NULL;
}
