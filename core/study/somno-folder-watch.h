#pragma once

#include "core/base/somno-progress.h"
#include "core/library/somno-library.h"

G_BEGIN_DECLS

/* Takes in the recordings that arrive in a folder. It looks, since a share tells nobody of its
 * changes. One thread at a time may use it; any number may watch one folder. */
#define SOMNO_TYPE_FOLDER_WATCH (somno_folder_watch_get_type ())
G_DECLARE_FINAL_TYPE (SomnoFolderWatch, somno_folder_watch, SOMNO, FOLDER_WATCH, GObject)

#define SOMNO_FOLDER_WATCH_INTERVAL_S 10

/* A %NULL @folder follows the lab's setting. */
SomnoFolderWatch *somno_folder_watch_new (SomnoLibrary *library, const char *folder);

/**
 * somno_folder_watch_look:
 * @problems: (element-type utf8): gets what went wrong with a file or the folder, once
 *
 * Adds and scores each recording that is as it was at the last look, and is not marked as still
 * being written. One that was taken in before is left alone, even if its study has been removed.
 *
 * Returns: (transfer full) (element-type SomnoStudy): the new studies
 */
GPtrArray *somno_folder_watch_look (SomnoFolderWatch *self, SomnoActor actor, GPtrArray *problems,
                                    const SomnoProgress *progress);

G_END_DECLS
