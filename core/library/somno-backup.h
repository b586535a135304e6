#pragma once

#include "core/base/somno-progress.h"
#include "core/library/somno-library.h"

G_BEGIN_DECLS

/* Writes a checked, private copy of the library and the lab's models to @path. Edits can go on
 * meanwhile. */
gboolean somno_library_back_up (SomnoLibrary *self, const char *path, const SomnoProgress *progress,
                                GError **error);

/**
 * somno_library_copy:
 * @location: of an empty library, or of one that does not exist yet
 * @n_rows: (out) (optional): how many were copied
 *
 * Copies the whole library with the lab's models, in one transaction, and checks the copy.
 *
 * Returns: (transfer full) (nullable): the copy
 */
SomnoLibrary *somno_library_copy (SomnoLibrary *self, SomnoActor actor, const char *location,
                                  gint64 *n_rows, const SomnoProgress *progress, GError **error);

/* Copies the library into its folder of backups, under a name that ends in @occasion. */
gboolean somno_library_keep_backup (SomnoLibrary *self, const char *occasion,
                                    const SomnoProgress *progress, GError **error);

/* Reads every page, and fails with %SOMNO_LIBRARY_ERROR_DAMAGED unless all is sound. Edits can go
 * on meanwhile. */
gboolean somno_library_check (SomnoLibrary *self, const SomnoProgress *progress, GError **error);

/* Likewise for a caller who waits: a library too large for that is left to its daily backup. */
gboolean somno_library_check_if_small (SomnoLibrary *self, GError **error);

/* Makes the day's automatic backup beside the library, unless there is one or no study yet, and
 * removes all but the latest few. A damaged library fails, and is not copied. */
gboolean somno_library_back_up_daily (SomnoLibrary *self, const SomnoProgress *progress,
                                      GError **error);

/**
 * somno_library_find_backup:
 * @library_path: (nullable): %NULL for the default
 * @made_s: (out) (optional): when it was made, in Unix time
 *
 * Returns: (transfer full) (nullable): the path of the latest automatic backup
 */
char *somno_library_find_backup (const char *library_path, gint64 *made_s);

/**
 * somno_library_restore:
 * @library_path: (nullable): %NULL for the default
 *
 * Checks the backup and puts it in the library's place. What was there is kept among the automatic
 * backups. If that was sound, those who have it open see the restored contents; if it was damaged,
 * they must open it again.
 */
gboolean somno_library_restore (const char *library_path, SomnoActor actor, const char *backup_path,
                                const SomnoProgress *progress, GError **error);

/* Likewise for a library that is open, as one with accounts must be: it takes an administrator. */
gboolean somno_library_restore_open (SomnoLibrary *self, SomnoActor actor, const char *backup_path,
                                     const SomnoProgress *progress, GError **error);

G_END_DECLS
