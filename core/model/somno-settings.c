#include "core/model/somno-settings.h"

#include <glib/gi18n.h>
#include <math.h>

#include "core/model/somno-night.h"

struct _SomnoSettings
{
  const SomnoSetting *declared;
  GHashTable *values; /* by the declared name */
};

SomnoSettings *
somno_settings_new (const SomnoSetting *declared)
{
  SomnoSettings *self = g_new0 (SomnoSettings, 1);

  self->declared = declared;
  self->values = g_hash_table_new_full (g_str_hash, g_str_equal, NULL, g_free);

  return self;
}

SomnoSettings *
somno_settings_copy (const SomnoSettings *self)
{
  SomnoSettings *copy = somno_settings_new (self->declared);
  GHashTableIter iter;
  gpointer name, value;

  g_hash_table_iter_init (&iter, self->values);
  while (g_hash_table_iter_next (&iter, &name, &value))
    g_hash_table_insert (copy->values, name, g_strdup (value));

  return copy;
}

void
somno_settings_free (SomnoSettings *self)
{
  g_hash_table_unref (self->values);
  g_free (self);
}

static const SomnoSetting *
find (const SomnoSettings *self, const char *name)
{
  for (const SomnoSetting *setting = self->declared; setting && setting->name; setting++)
    if (g_str_equal (setting->name, name))
      return setting;

  return NULL;
}

static gboolean
check_number (const SomnoSetting *setting, const char *value, GError **error)
{
  gboolean whole = setting->flags & SOMNO_SETTING_WHOLE;
  char *end;
  double number = g_ascii_strtod (value, &end);

  if (end > value && *end == '\0' && number >= setting->min && number <= setting->max
      && (!whole || number == floor (number)))
    return TRUE;

  g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_BAD_SETTING,
               whole ? _ ("“%s” takes a whole number from %g to %g, not “%s”")
                     : _ ("“%s” takes a number from %g to %g, not “%s”"),
               setting->name, setting->min, setting->max, value);
  return FALSE;
}

static gboolean
check_choice (const SomnoSetting *setting, const char *value, GError **error)
{
  g_auto (GStrv) choices = g_strsplit (setting->choices, "|", -1);
  g_autofree char *list = g_strjoinv (", ", choices);

  if (g_strv_contains ((const char *const *) choices, value))
    return TRUE;

  g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_BAD_SETTING,
               _ ("“%s” takes one of %s, not “%s”"), setting->name, list, value);
  return FALSE;
}

gboolean
somno_settings_set (SomnoSettings *self, const char *name, const char *value, GError **error)
{
  const SomnoSetting *setting = find (self, name);

  if (setting == NULL)
    {
      g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_BAD_SETTING,
                   _ ("This method has no setting “%s”"), name);
      return FALSE;
    }

  if ((setting->min < setting->max && !check_number (setting, value, error))
      || (setting->choices != NULL && !check_choice (setting, value, error)))
    return FALSE;

  g_hash_table_insert (self->values, (gpointer) setting->name, g_strdup (value));
  return TRUE;
}

gboolean
somno_settings_is_set (const SomnoSettings *self, const char *name)
{
  return g_hash_table_contains (self->values, name);
}

const char *
somno_settings_get_text (const SomnoSettings *self, const char *name)
{
  const SomnoSetting *setting = find (self, name);
  const char *value = g_hash_table_lookup (self->values, name);

  return value == NULL && setting != NULL ? setting->fallback : value;
}

double
somno_settings_get_number (const SomnoSettings *self, const char *name)
{
  const char *text = somno_settings_get_text (self, name);

  return text != NULL ? g_ascii_strtod (text, NULL) : NAN;
}

double
somno_settings_get_number_or (const SomnoSettings *self, const char *name, double fallback)
{
  double value = somno_settings_get_number (self, name);

  return isnan (value) ? fallback : value;
}
