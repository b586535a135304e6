#include "core/model/networks/somno-channel-list.h"

#include <glib/gi18n.h>

#include "core/recording/somno-derivation-name.h"

GStrv
somno_channel_list_parse (const char *text, guint n_least, GError **error)
{
  g_auto (GStrv) names = g_strsplit (text, ",", SOMNO_MAX_NETWORK_CHANNELS + 1);
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  guint n_names = g_strv_length (names);

  for (guint i = 0; i < n_names; i++)
    g_strstrip (names[i]);

  if (n_names == 0 || n_names > SOMNO_MAX_NETWORK_CHANNELS
      || g_strv_contains ((const char *const *) names, ""))
    {
      g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_BAD_SETTING,
                   _ ("The channels must be 1 to %d names with commas between them, such as "
                      "“eeg,eog” or “C4-M1”"),
                   SOMNO_MAX_NETWORK_CHANNELS);
      return NULL;
    }

  for (guint i = 0; i < MAX (n_names, n_least); i++)
    g_strv_builder_add (builder, names[i % n_names]);

  return g_strv_builder_end (builder);
}

static gboolean
parse_role (const char *name, SomnoRole *role, guint64 *number)
{
  g_autofree char *lower = g_ascii_strdown (name, -1);
  char *colon = strchr (lower, ':');

  *number = 1;
  if (colon != NULL)
    *colon = '\0';

  return somno_role_from_string (lower, role)
         && (colon == NULL
             || g_ascii_string_to_unsigned (colon + 1, 10, 1, SOMNO_MAX_CHANNELS, number, NULL));
}

char *
somno_channel_list_describe (const char *const *names)
{
  GString *text = g_string_new (NULL);

  for (guint i = 0; names[i] != NULL; i++)
    {
      SomnoRole role;
      guint64 number;
      gboolean is_role = parse_role (names[i], &role, &number);

      if (g_strv_contains (names + i + 1, names[i]))
        continue;

      g_string_append (text, text->len > 0 ? ", " : "");
      g_string_append (text, is_role ? somno_role_get_title (role) : names[i]);
      if (is_role && number > 1)
        g_string_append_printf (text, " %u", (guint) number);
    }

  return g_string_free (text, FALSE);
}

static gboolean
find_by_role (SomnoRecording *recording, SomnoRole role, guint number, SomnoDerivation *derivation)
{
  g_autoptr (GArray) found = somno_derivations_find (recording, role);

  if (number <= found->len)
    *derivation = g_array_index (found, SomnoDerivation, number - 1);

  return number <= found->len;
}

gboolean
somno_channel_list_find (SomnoRecording *recording, const char *name, SomnoDerivation *derivation,
                         GError **error)
{
  g_autofree char *file = NULL;
  SomnoRole role;
  guint64 number;
  gboolean is_role = parse_role (name, &role, &number);

  if (is_role ? find_by_role (recording, role, number, derivation)
              : somno_derivation_find_named (recording, name, derivation))
    return TRUE;

  file = g_filename_display_basename (somno_recording_get_path (recording));
  if (is_role && number > 1)
    g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_MISSING_INPUT,
                 /* Translators: the first %s is a kind of signal, such as “EEG”. */
                 ngettext ("The model needs %u %s channel, and “%s” has fewer",
                           "The model needs %u %s channels, and “%s” has fewer", number),
                 (guint) number, somno_role_get_title (role), file);
  else
    g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_MISSING_INPUT,
                 _ ("The model needs the channel “%s”, which “%s” lacks"),
                 is_role ? somno_role_get_title (role) : name, file);
  return FALSE;
}
