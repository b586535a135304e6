#include "config.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <locale.h>
#include <signal.h>
#include <stdio.h>

#include "app/cli/somno-cli.h"
#include "core/base/somno-input.h"
#include "core/base/somno-memory.h"
#include "core/learn/somno-vector.h"

#define EXIT_WRONG_CALL 2

static void
print_usage (FILE *stream)
{
  fprintf (stream, "%s\n\n", _ ("Usage: somnoscore-cli COMMAND [OPTION…]"));
  for (gsize i = 0; somno_commands[i] != NULL; i++)
    fprintf (stream, "  %-10s%s\n", somno_commands[i]->name, _ (somno_commands[i]->summary));
  fprintf (stream, "\n%s\n", _ ("“somnoscore-cli COMMAND --help” lists a command’s options."));
}

static const SomnoCommand *
find_command (const char *name)
{
  for (gsize i = 0; somno_commands[i] != NULL; i++)
    if (g_str_equal (somno_commands[i]->name, name))
      return somno_commands[i];

  return NULL;
}

static int
run_command (const SomnoCommand *command, char **arguments)
{
  g_autofree char *name = g_strconcat ("somnoscore-cli ", command->name, NULL);
  g_autoptr (GError) error = NULL;
  SomnoCall call = { .command = command, .arguments = g_strdupv (arguments) };
  gboolean succeeded;

  g_set_prgname (name);
  succeeded = command->run (&call, &error);
  g_strfreev (call.arguments);

  if (fflush (stdout) != 0 || ferror (stdout))
    {
      somno_cli_warn (_ ("Cannot write the result: %s"), g_strerror (errno));
      return EXIT_FAILURE;
    }
  if (succeeded)
    return EXIT_SUCCESS;

  somno_cli_warn ("%s", error->message);
  if (error->domain != G_OPTION_ERROR)
    return EXIT_FAILURE;

  fprintf (stderr, _ ("Usage: %s %s\n"), name, command->usage);
  return EXIT_WRONG_CALL;
}

int
main (int argc, char **argv)
{
  const SomnoCommand *command;

  /* Other programs read this output, so numbers keep their decimal points in every language. */
  setlocale (LC_ALL, "");
  setlocale (LC_NUMERIC, "C");
  if (!g_get_charset (NULL))
    setlocale (LC_CTYPE, "C.UTF-8");
  bindtextdomain (GETTEXT_PACKAGE, SOMNO_LOCALE_DIR);
  bind_textdomain_codeset (GETTEXT_PACKAGE, "UTF-8");
  textdomain (GETTEXT_PACKAGE);

  /* A file-size limit should fail the write, as a full disk does, and not end the process. */
  signal (SIGXFSZ, SIG_IGN);
  somno_inputs_start_remembering ();
  somno_memory_keep_large_blocks ();
  somno_matrix_use_one_thread ();

  if (argc < 2)
    {
      print_usage (stderr);
      return EXIT_WRONG_CALL;
    }
  if (g_str_equal (argv[1], "--version"))
    {
      puts ("somnoscore-cli " SOMNO_VERSION);
      return EXIT_SUCCESS;
    }
  if (g_str_equal (argv[1], "--help") || g_str_equal (argv[1], "-h"))
    {
      print_usage (stdout);
      return EXIT_SUCCESS;
    }

  command = find_command (argv[1]);
  if (command == NULL)
    {
      somno_cli_warn (_ ("Unknown command “%s”"), argv[1]);
      print_usage (stderr);
      return EXIT_WRONG_CALL;
    }

  return run_command (command, argv + 1);
}
