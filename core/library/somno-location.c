#include "config.h"

#include "core/library/somno-location.h"

#include <glib/gi18n.h>
#include <libpq-fe.h>
#include <libsecret/secret.h>

#include "core/base/somno-output.h"
#include "core/library/somno-library-error.h"

#define GROUP "Library"
#define KEY "Location"

static const SecretSchema password_schema = {
  SOMNO_APPLICATION_ID ".Database",
  SECRET_SCHEMA_NONE,
  { { "library", SECRET_SCHEMA_ATTRIBUTE_STRING } },
};

G_DEFINE_AUTOPTR_CLEANUP_FUNC (PQconninfoOption, PQconninfoFree)

gboolean
somno_location_is_server (const char *location)
{
  return g_str_has_prefix (location, "postgresql://") || g_str_has_prefix (location, "postgres://");
}

static const char *
get_option (const PQconninfoOption *options, const char *keyword)
{
  for (const PQconninfoOption *option = options; option->keyword != NULL; option++)
    if (g_str_equal (option->keyword, keyword) && option->val != NULL)
      return option->val;

  return "";
}

/* With a bare "@" or "/" in a password, libpq would take part of it for the host and quote that. */
static PQconninfoOption *
parse_uri (const char *uri, GError **error)
{
  gboolean is_plain = g_regex_match_simple ("^\\w+://([^@/]*@)?[^@]*$", uri, 0, 0);
  PQconninfoOption *options =
      is_plain && somno_location_is_server (uri) ? PQconninfoParse (uri, NULL) : NULL;

  if (options == NULL)
    g_set_error_literal (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_FAILED,
                         _ ("The library’s address cannot be read. Write it as "
                            "postgresql://user@host/database, with any other “@”, “/” or “&” "
                            "percent-encoded."));
  return options;
}

char *
somno_location_get_name (const char *location, GError **error)
{
  g_autoptr (PQconninfoOption) options = NULL;
  const char *user, *port;

  if (!g_regex_match_simple ("^[\\w+]+://", location, G_REGEX_RAW, 0))
    return g_canonicalize_filename (location, NULL);

  options = parse_uri (location, error);
  if (options == NULL)
    return NULL;

  user = get_option (options, "user");
  port = get_option (options, "port");
  return g_strconcat ("postgresql://", user, *user != '\0' ? "@" : "", get_option (options, "host"),
                      *port != '\0' ? ":" : "", port, "/", get_option (options, "dbname"), NULL);
}

static char *
get_settings_path (void)
{
  return g_build_filename (g_get_user_config_dir (), "somnoscore", "computer.conf", NULL);
}

GKeyFile *
somno_computer_settings_load (GError **error)
{
  g_autofree char *path = get_settings_path ();
  g_autoptr (GKeyFile) settings = g_key_file_new ();

  if (!g_file_test (path, G_FILE_TEST_EXISTS)
      || g_key_file_load_from_file (settings, path, G_KEY_FILE_KEEP_COMMENTS, error))
    return g_steal_pointer (&settings);

  g_prefix_error (error, "%s: ", path);
  return NULL;
}

gboolean
somno_computer_settings_save (GKeyFile *settings, GError **error)
{
  g_autofree char *path = get_settings_path ();
  g_autofree char *folder = g_path_get_dirname (path);

  return somno_output_make_folder (folder, 0700, error)
         && g_key_file_save_to_file (settings, path, error);
}

char *
somno_location_get_chosen (GError **error)
{
  g_autoptr (GKeyFile) settings = somno_computer_settings_load (error);

  if (settings == NULL)
    return NULL;

  return g_key_file_has_key (settings, GROUP, KEY, NULL)
             ? g_key_file_get_string (settings, GROUP, KEY, error)
             : g_strdup ("");
}

char *
somno_location_get_default (GError **error)
{
  const char *given = g_getenv ("SOMNOSCORE_LIBRARY");
  g_autofree char *chosen =
      given != NULL && *given != '\0' ? g_strdup (given) : somno_location_get_chosen (error);

  if (chosen == NULL || *chosen != '\0')
    return g_steal_pointer (&chosen);
  return g_build_filename (g_get_user_data_dir (), "somnoscore", "library.db", NULL);
}

static gboolean
check_has_no_password (const char *uri, GError **error)
{
  g_autoptr (PQconninfoOption) options = parse_uri (uri, error);

  if (options == NULL)
    return FALSE;
  if (*get_option (options, "password") == '\0' && *get_option (options, "sslpassword") == '\0')
    return TRUE;

  g_set_error_literal (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_FAILED,
                       _ ("Leave the password out of the address, which is saved as plain text."));
  return FALSE;
}

gboolean
somno_location_choose (const char *location, GError **error)
{
  g_autoptr (GKeyFile) settings = somno_computer_settings_load (error);

  if (settings == NULL || (*location != '\0' && !check_has_no_password (location, error)))
    return FALSE;

  g_key_file_set_string (settings, GROUP, KEY, location);
  return somno_computer_settings_save (settings, error);
}

gboolean
somno_location_save_password (const char *uri, const char *password, GError **error)
{
  g_autofree char *name =
      check_has_no_password (uri, error) ? somno_location_get_name (uri, error) : NULL;
  g_autofree char *label = NULL;

  if (name == NULL || *password == '\0')
    return name != NULL;

  label = g_strdup_printf (_ ("Somnoscore library %s"), name);
  if (secret_password_store_sync (&password_schema, SECRET_COLLECTION_DEFAULT, label, password,
                                  NULL, error, "library", name, NULL))
    return TRUE;

  g_prefix_error (error, "%s ", _ ("The keyring cannot keep the password; ~/.pgpass can."));
  return FALSE;
}

/* Without a keyring there is no password, and the server's refusal says that one is needed. */
char *
somno_location_look_up_password (const char *name)
{
  return secret_password_lookup_sync (&password_schema, NULL, NULL, "library", name, NULL);
}
