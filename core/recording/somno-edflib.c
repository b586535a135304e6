#include "core/recording/somno-edflib.h"

#include <edflib.h>

static GMutex table_lock;

gboolean
somno_edflib_accepts (const char *path)
{
  g_autofree struct edf_hdr_struct *header = g_new0 (struct edf_hdr_struct, 1);
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&table_lock);

  if (edfopen_file_readonly (path, header, EDFLIB_READ_ALL_ANNOTATIONS) != 0)
    return FALSE;

  edfclose_file (header->handle);
  return TRUE;
}
