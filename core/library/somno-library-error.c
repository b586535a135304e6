#include "core/library/somno-library-error.h"

#include <glib/gi18n.h>

GQuark
somno_library_error_quark (void)
{
  return g_quark_from_static_string ("somno-library-error");
}

gboolean
somno_library_fail (const char *name, SomnoLibraryError code, const char *cause, GError **error)
{
  static const char *const causes[] = {
    [SOMNO_LIBRARY_ERROR_DAMAGED] = N_ ("The file is damaged."),
    [SOMNO_LIBRARY_ERROR_READ_ONLY] = N_ ("It is read-only, so nothing can be saved in it."),
    [SOMNO_LIBRARY_ERROR_FULL] = N_ ("The disk is full."),
    [SOMNO_LIBRARY_ERROR_BUSY] = N_ ("Another program is keeping it locked."),
  };
  g_autofree char *shown = g_filename_display_name (name);

  g_set_error (error, SOMNO_LIBRARY_ERROR, code, _ ("Cannot use the library “%s”: %s"), shown,
               cause ?: _ (causes[code]));
  return FALSE;
}
