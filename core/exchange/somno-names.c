#include "core/exchange/somno-names.h"

#include <string.h>

char *
somno_name_strip (const char *path, const char *suffix)
{
  gsize length = strlen (path);

  if (length < strlen (suffix) || g_ascii_strcasecmp (path + length - strlen (suffix), suffix) != 0)
    return NULL;

  return g_strndup (path, length - strlen (suffix));
}

char *
somno_name_replace_extension (const char *path, const char *ending)
{
  const char *dot = strrchr (path, '.');
  gsize length =
      dot != NULL && strchr (dot, G_DIR_SEPARATOR) == NULL ? (gsize) (dot - path) : strlen (path);

  return g_strdup_printf ("%.*s%s", (int) length, path, ending);
}

char *
somno_name_get_csv_stem (const char *path)
{
  static const char *const suffixes[] = { SOMNO_STAGES_SUFFIX, SOMNO_EVENTS_SUFFIX,
                                          SOMNO_MINUTES_SUFFIX, ".csv" };
  char *stem = NULL;

  for (guint i = 0; stem == NULL && i < G_N_ELEMENTS (suffixes); i++)
    stem = somno_name_strip (path, suffixes[i]);

  return stem;
}
