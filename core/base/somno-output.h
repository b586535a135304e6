#pragma once

#include <gio/gio.h>

#include "core/base/somno-file-kind.h"

G_BEGIN_DECLS

/* A file being written beside its destination, which is untouched until the commit. Where the file
 * system allows it has no name until then, so that a killed program leaves nothing behind.
 *
 * Every file that the programs write is made here, and none replaces a recording, a library, a file
 * that belongs to one, or anything that the program has read. */
typedef struct _SomnoOutput SomnoOutput;

/**
 * somno_output_new:
 * @path: the destination
 *
 * Returns: (transfer full) (nullable): an output whose temporary file exists and is empty
 */
SomnoOutput *somno_output_new (const char *path, GError **error);

/* Likewise, but it may also replace a file of @kind. */
SomnoOutput *somno_output_new_replacing (const char *path, SomnoFileKind kind, GError **error);

/* For a copy of a library: SQLite must see a file with a real name. It may replace a backup, and
 * only the commit looks at what is there. It removes what killed programs have left in that folder.
 */
SomnoOutput *somno_output_new_named (const char *path, GError **error);

/* The path to write to, and to read back from when checking. */
const char *somno_output_get_temporary_path (const SomnoOutput *self);

/* Replaces the temporary file's contents. */
gboolean somno_output_write (SomnoOutput *self, const void *data, gsize size, GError **error);

/* Flushes the temporary file to disk and renames it to the destination. */
gboolean somno_output_commit (SomnoOutput *self, GError **error);

void somno_output_free (SomnoOutput *self);

/* Writes and commits in one step. */
gboolean somno_output_save (const char *path, const void *data, gsize size, GError **error);

/* For a file that another library writes: fails if no output may replace what is at @path. */
gboolean somno_output_check (const char *path, GError **error);

/* Makes a folder for outputs, and those above it, unless it is there. */
gboolean somno_output_make_folder (const char *path, int mode, GError **error);

/* Sets the error that `errno` stands for, naming @path, and returns %FALSE. */
gboolean somno_output_fail (const char *path, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoOutput, somno_output_free)

G_END_DECLS
