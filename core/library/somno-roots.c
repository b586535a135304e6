#include "core/library/somno-roots.h"

#include <glib/gi18n.h>

#include "core/library/somno-library-error.h"
#include "core/library/somno-location.h"

#define GROUP "Roots"

GStrv
somno_roots_list (GError **error)
{
  g_autoptr (GKeyFile) settings = somno_computer_settings_load (error);
  g_auto (GStrv) names =
      settings != NULL ? g_key_file_get_keys (settings, GROUP, NULL, NULL) : NULL;
  g_autoptr (GStrvBuilder) roots = g_strv_builder_new ();

  for (char **name = names; name != NULL && *name != NULL; name++)
    {
      g_autofree char *folder = g_key_file_get_string (settings, GROUP, *name, error);

      if (folder == NULL)
        return NULL;
      g_strv_builder_add_many (roots, *name, folder, NULL);
    }

  return settings != NULL ? g_strv_builder_end (roots) : NULL;
}

gboolean
somno_roots_set (const char *name, const char *folder, GError **error)
{
  g_autoptr (GKeyFile) settings = somno_computer_settings_load (error);
  g_autofree char *absolute = folder != NULL ? g_canonicalize_filename (folder, NULL) : NULL;

  if (settings == NULL)
    return FALSE;
  if (!g_regex_match_simple ("^[A-Za-z0-9_-]+$", name, G_REGEX_RAW | G_REGEX_DOLLAR_ENDONLY, 0))
    {
      g_set_error_literal (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_FAILED,
                           _ ("A root’s name has only the letters A to Z, digits, “-” and “_”."));
      return FALSE;
    }
  if (absolute != NULL
      && !(g_utf8_validate (absolute, -1, NULL) && g_file_test (absolute, G_FILE_TEST_IS_DIR)))
    {
      g_autofree char *shown = g_filename_display_name (absolute);

      g_set_error (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_NOT_FOUND,
                   _ ("“%s” is not a folder."), shown);
      return FALSE;
    }

  if (absolute != NULL)
    g_key_file_set_string (settings, GROUP, name, absolute);
  else
    g_key_file_remove_key (settings, GROUP, name, NULL);
  return somno_computer_settings_save (settings, error);
}

char *
somno_roots_shorten (const char *path)
{
  g_auto (GStrv) roots = somno_roots_list (NULL);
  const char *name = NULL;
  gsize longest = 0;

  for (char **root = roots; root != NULL && *root != NULL; root += 2)
    if (strlen (root[1]) > longest && g_str_has_prefix (path, root[1])
        && path[strlen (root[1])] == '/')
      {
        name = root[0];
        longest = strlen (root[1]);
      }

  return name != NULL ? g_strconcat ("@", name, path + longest, NULL) : g_strdup (path);
}

char *
somno_roots_resolve (const char *stored)
{
  g_auto (GStrv) roots = *stored == '@' ? somno_roots_list (NULL) : NULL;

  for (char **root = roots; root != NULL && *root != NULL; root += 2)
    if (g_str_has_prefix (stored + 1, root[0]) && stored[1 + strlen (root[0])] == '/')
      return g_strconcat (root[1], stored + 1 + strlen (root[0]), NULL);

  return g_strdup (stored);
}

gboolean
somno_roots_check_resolved (const char *path, GError **error)
{
  g_autofree char *name = *path == '@' ? g_strndup (path + 1, strcspn (path + 1, "/")) : NULL;

  if (name != NULL)
    g_set_error (
        error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_FAILED,
        _ ("The recording is under the root “%s”, and this computer does not know where "
           "that is. Name its folder in Preferences, or with “somnoscore-cli library root”."),
        name);
  return name == NULL;
}
