#pragma once

#include "core/library/somno-library.h"
#include "core/library/somno-sql.h"

G_BEGIN_DECLS

/* As somno_database_begin(). Reading has a connection of its own, so it waits for no writer. */
SomnoTransaction *somno_transaction_begin (SomnoLibrary *library, SomnoAccess access);

/**
 * somno_transaction_log:
 * @action: one of those that docs/library.md lists
 * @study_id: 0 when it is of no study
 * @subject: (nullable): what was changed. The row outlives the study, so never a patient's details.
 *
 * Records a change other than a person's edit of a scoring, which has a log of its own.
 */
void somno_transaction_log (SomnoTransaction *transaction, SomnoActor actor, const char *action,
                            gint64 study_id, const char *subject);

/* Likewise, for a subject that has a number. */
void somno_transaction_log_id (SomnoTransaction *transaction, SomnoActor actor, const char *action,
                               gint64 study_id, gint64 subject_id);

gboolean somno_library_is_read_only (SomnoLibrary *self);

/* Puts the contents of @backup in place of the library's, and upgrades them. */
gboolean somno_library_replace_contents (SomnoLibrary *self, SomnoDatabase *backup,
                                         const SomnoProgress *progress, GError **error);

G_END_DECLS
