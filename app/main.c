#include "config.h"

#include <glib/gi18n.h>
#include <locale.h>
#include <signal.h>

#include "core/base/somno-input.h"
#include "ui/shell/somno-application.h"

int
main (int argc, char **argv)
{
  g_autoptr (SomnoApplication) application = NULL;

  setlocale (LC_ALL, "");
  bindtextdomain (GETTEXT_PACKAGE, SOMNO_LOCALE_DIR);
  bind_textdomain_codeset (GETTEXT_PACKAGE, "UTF-8");
  textdomain (GETTEXT_PACKAGE);

  /* A file-size limit should fail the write, as a full disk does, and not end the process. */
  signal (SIGXFSZ, SIG_IGN);
  somno_inputs_start_remembering ();

  application = somno_application_new ();
  return g_application_run (G_APPLICATION (application), argc, argv);
}
