#pragma once

#include "core/library/somno-library.h"
#include "core/practice/somno-assignment.h"

G_BEGIN_DECLS

/**
 * somno_library_assign_exam:
 * @first_epoch: counted from 1; 0 chooses a stretch as any exam does
 * @due_date: as 2026-12-31, and not in the past
 *
 * Sets the same exam for everyone. It takes a supervisor.
 */
gboolean somno_library_assign_exam (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                                    guint first_epoch, const char *due_date, GError **error);

/* The attempts that were made stay on record, as exams like any other. */
gboolean somno_library_withdraw_exam (SomnoLibrary *self, SomnoActor actor, gint64 assignment_id,
                                      GError **error);

/* Returns: (transfer full) (nullable) (element-type SomnoAssignment): the latest first */
GArray *somno_library_list_assignments (SomnoLibrary *self, GError **error);

G_END_DECLS
