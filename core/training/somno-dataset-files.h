#pragma once

#include "core/exchange/somno-exchange.h"
#include "core/model/somno-dataset.h"

G_BEGIN_DECLS

/**
 * somno_dataset_add_path:
 * @path: a table, a recording with its scoring beside it, or a folder of either
 * @options: (nullable): how to read the scorings
 *
 * A file in a folder that cannot be used is a warning; a path with no usable night is an error.
 * A folder's subjects.csv, with a night's name and its subject on each line, says which nights are
 * of one person. A recording that is there twice is used once, with a warning.
 */
gboolean somno_dataset_add_path (SomnoDataset *self, const char *path,
                                 const SomnoReadOptions *options, const SomnoProgress *progress,
                                 GError **error);

/* Returns: (transfer full): @path if it is a table, or the tables in that folder, sorted */
GStrv somno_tables_find_in (const char *path);

G_END_DECLS
