/* What lies beside a library's file: its automatic backups, and the lab's models. */

#pragma once

#include "core/base/somno-output.h"
#include "core/library/somno-sql.h"

G_BEGIN_DECLS

/* In the library's folder. */
#define SOMNO_LAB_MODELS_FOLDER "models"

/* Puts the models of @folder into a copy of the library, as rows of `model_files`. */
void somno_lab_models_pack (SomnoTransaction *backup, const char *folder);

/* Returns: (transfer full): the name that a model with these @bytes has in it */
char *somno_lab_models_make_name (GBytes *bytes);
gboolean somno_lab_models_owns_name (const char *name);

/* Returns: (transfer full) (nullable): a new path among the backups, which ends in @occasion */
char *somno_backups_make_path (const char *library_path, const char *occasion, GError **error);

/* Returns: (transfer full): the paths of the sound backups that end in @suffix, the oldest first */
GPtrArray *somno_backups_list (const char *library_path, const char *suffix);

/**
 * somno_backup_make:
 * @models_folder: (nullable): of the models that it is to carry, in a table of its own
 *
 * Returns: (transfer full) (nullable): a checked, private copy, still to be committed to @path
 */
SomnoOutput *somno_backup_make (SomnoDatabase *source, const char *models_folder, const char *path,
                                const SomnoProgress *progress, GError **error);

/* Backs the library up with its models, through a connection of its own, so edits can go on. */
gboolean somno_backup_write (const char *library_path, const char *path,
                             const SomnoProgress *progress, GError **error);

G_END_DECLS
