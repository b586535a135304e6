#include "core/model/somno-method.h"

#include <glib/gi18n.h>

const SomnoMethod *
somno_method_find (const char *name, GError **error)
{
  g_autoptr (GString) names = g_string_new (NULL);

  for (const SomnoMethod *const *method = somno_methods; *method != NULL; method++)
    {
      if (g_str_equal ((*method)->name, name))
        return *method;
      g_string_append_printf (names, "%s%s", names->len > 0 ? ", " : "", (*method)->name);
    }

  g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_UNKNOWN,
               _ ("There is no method “%s”. The methods are: %s"), name, names->str);
  return NULL;
}
