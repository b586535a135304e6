#include "ui/shell/somno-help.h"

#include <glib/gi18n.h>

#include "ui/common/somno-feedback.h"

/* Relative to the program: in a build folder, and under any prefix. */
static const char *const manual_paths[] = { "../data/manual.html",
                                            "../share/somnoscore/manual.html" };

static char *
find_manual (GError **error)
{
  g_autofree char *program = g_file_read_link ("/proc/self/exe", NULL);
  g_autofree char *folder = g_path_get_dirname (program != NULL ? program : ".");
  g_autofree char *path = NULL;

  for (gsize i = 0; i < G_N_ELEMENTS (manual_paths); i++)
    {
      g_free (path);
      path = g_canonicalize_filename (manual_paths[i], folder);
      if (g_file_test (path, G_FILE_TEST_IS_REGULAR))
        return g_steal_pointer (&path);
    }

  g_set_error (error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND,
               _ ("%s is missing. Install Somnoscore again."), path);
  return NULL;
}

static void
show_failure (GtkWidget *widget, const GError *error)
{
  somno_show_error (widget, _ ("The Manual Could Not Be Opened"), error);
}

static void
on_launched (GObject *source, GAsyncResult *result, gpointer data)
{
  g_autofree char *path = data;
  g_autoptr (GError) error = NULL;

  if (g_app_info_launch_default_for_uri_finish (result, &error)
      || g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    return;

  g_prefix_error (&error,
                  _ ("The manual needs a web browser, but no network. Install a browser, or copy "
                     "%s to a computer that has one.\n\n"),
                  path);
  show_failure (NULL, error);
}

void
somno_help_show (GtkWidget *widget)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GdkAppLaunchContext) context = NULL;
  g_autofree char *path = find_manual (&error);
  g_autofree char *uri = NULL;

  if (path == NULL)
    {
      show_failure (widget, error);
      return;
    }

  uri = g_filename_to_uri (path, NULL, NULL);
  context = gdk_display_get_app_launch_context (gtk_widget_get_display (widget));
  g_app_info_launch_default_for_uri_async (uri, G_APP_LAUNCH_CONTEXT (context), NULL, on_launched,
                                           g_steal_pointer (&path));
}
