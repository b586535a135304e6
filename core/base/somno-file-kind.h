/* Tells the files that must not be lost from all others, even when they are damaged. */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

typedef enum
{
  SOMNO_FILE_OTHER,      /* or none */
  SOMNO_FILE_RECORDING,  /* or one of its files */
  SOMNO_FILE_LIBRARY,    /* or any other SQLite database that is no backup */
  SOMNO_FILE_BACKUP,     /* that a user made, and has never opened as a library */
  SOMNO_FILE_OF_LIBRARY, /* its log or journal, there or not; an automatic backup; a lab's model */
} SomnoFileKind;

/* Goes by the file's first bytes and its neighbours, and follows links. */
SomnoFileKind somno_file_get_kind (const char *path);

/* Whether a file whose first bytes are @head is EDF or BDF. */
gboolean somno_file_starts_like_edf (const char *head, gsize size);

G_END_DECLS
