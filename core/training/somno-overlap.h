/* Telling when nights have been met before: by their content, whatever the files' names and
 * headers say, and by their subjects where a public data set names those. */

#pragma once

#include "core/model/somno-model.h"

G_BEGIN_DECLS

/* Of the nights that are one recording, keeps that with the most channels. Each of the others gets
 * a warning. */
void somno_overlap_drop_copies (SomnoDataset *dataset);

/* It is an error if one recording is in both. */
gboolean somno_overlap_check_apart (const SomnoDataset *training, const SomnoDataset *test,
                                    GError **error);

/* Notes in a new model's @file that it has met @dataset, and all that @parent has, if not %NULL. */
void somno_overlap_record (const SomnoDataset *dataset, SomnoModel *parent, SomnoSafetensors *file);

/* Adds sentences to @warnings if @model has learned from any of these nights or their subjects. */
void somno_overlap_warn (SomnoModel *model, const SomnoDataset *dataset, GPtrArray *warnings);

G_END_DECLS
