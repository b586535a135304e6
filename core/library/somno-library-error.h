#pragma once

#include <glib.h>

G_BEGIN_DECLS

#define SOMNO_LIBRARY_ERROR (somno_library_error_quark ())
GQuark somno_library_error_quark (void);

typedef enum
{
  SOMNO_LIBRARY_ERROR_FAILED,
  SOMNO_LIBRARY_ERROR_DAMAGED, /* offer somno_library_find_backup() */
  SOMNO_LIBRARY_ERROR_TOO_NEW,
  SOMNO_LIBRARY_ERROR_READ_ONLY,
  SOMNO_LIBRARY_ERROR_FULL,
  SOMNO_LIBRARY_ERROR_BUSY,
  SOMNO_LIBRARY_ERROR_NOT_FOUND,
  SOMNO_LIBRARY_ERROR_CONFLICT,     /* someone else changed the same thing meanwhile */
  SOMNO_LIBRARY_ERROR_FORBIDDEN,    /* to this user, or nobody has signed in */
  SOMNO_LIBRARY_ERROR_LOCKED,       /* by a signature */
  SOMNO_LIBRARY_ERROR_DISCONNECTED, /* nothing was saved, and it may be tried again */
} SomnoLibraryError;

/* Sets an error that names the library, and returns %FALSE. A %NULL @cause is the usual one for a
 * library that is damaged, read-only, full or busy. */
gboolean somno_library_fail (const char *name, SomnoLibraryError code, const char *cause,
                             GError **error);

G_END_DECLS
