#include "config.h"

#include "ui/common/somno-user-settings.h"

#include <gdk/gdk.h>

#define ACCOUNT_KEY "somno-account"

/* Relative to the program: in a build folder, and under a prefix that is not on XDG_DATA_DIRS. */
static const char *const schema_folders[] = { "../data", "../share/glib-2.0/schemas" };

GSettings *
somno_user_settings_new (void)
{
  g_autofree char *program = g_file_read_link ("/proc/self/exe", NULL);
  g_autofree char *program_folder = g_path_get_dirname (program != NULL ? program : ".");

  for (gsize i = 0; i < G_N_ELEMENTS (schema_folders); i++)
    {
      g_autofree char *folder = g_build_filename (program_folder, schema_folders[i], NULL);
      g_autoptr (GSettingsSchemaSource) source =
          g_settings_schema_source_new_from_directory (folder, NULL, TRUE, NULL);
      g_autoptr (GSettingsSchema) schema =
          source != NULL ? g_settings_schema_source_lookup (source, SOMNO_APPLICATION_ID, FALSE)
                         : NULL;

      if (schema != NULL)
        return g_settings_new_full (schema, NULL, NULL);
    }

  return g_settings_new (SOMNO_APPLICATION_ID);
}

void
somno_user_settings_set_account (const char *name)
{
  g_object_set_data (G_OBJECT (g_application_get_default ()), ACCOUNT_KEY,
                     (gpointer) g_intern_string (name));
}

char *
somno_user_settings_get_name (GSettings *settings)
{
  g_autofree char *name = g_strstrip (g_settings_get_string (settings, "scorer-name"));
  GApplication *application = g_application_get_default ();
  const char *account =
      application != NULL ? g_object_get_data (G_OBJECT (application), ACCOUNT_KEY) : NULL;

  if (account != NULL)
    return g_strdup (account);
  return *name != '\0' ? g_steal_pointer (&name) : g_strdup (somno_actor_get_default ().name);
}

SomnoActor
somno_user_settings_get_actor (void)
{
  g_autoptr (GSettings) settings = somno_user_settings_new ();
  g_autofree char *name = somno_user_settings_get_name (settings);

  return somno_actor_named (name);
}

char *
somno_user_settings_get_stage_keys (GSettings *settings, SomnoStage stage)
{
  g_auto (GStrv) keys = g_settings_get_strv (settings, "stage-keys");

  return g_utf8_strdown ((guint) stage < g_strv_length (keys) ? keys[stage] : "", -1);
}

SomnoStage
somno_user_settings_look_up_stage_key (GSettings *settings, guint keyval)
{
  gunichar character = g_unichar_tolower (gdk_keyval_to_unicode (keyval));

  for (SomnoStage stage = SOMNO_STAGE_W; character != 0 && stage <= SOMNO_STAGE_R; stage++)
    {
      g_autofree char *keys = somno_user_settings_get_stage_keys (settings, stage);

      if (g_utf8_strchr (keys, -1, character) != NULL)
        return stage;
    }

  return SOMNO_STAGE_UNSCORED;
}
