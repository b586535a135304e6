#pragma once

#include "core/library/somno-library.h"
#include "core/practice/somno-practice.h"

G_BEGIN_DECLS

/* Practice has tables of its own, and never writes to a study or a scoring. */

#define SOMNO_DEFAULT_PASS_MARK_PCT 85

/* The lab's pass mark. An exam keeps the one that held when it was begun. NaN on failure. */
double somno_library_get_pass_mark_pct (SomnoLibrary *self, GError **error);
gboolean somno_library_set_pass_mark_pct (SomnoLibrary *self, SomnoActor actor,
                                          double pass_mark_pct, GError **error);

/**
 * somno_library_save_practice:
 * @practice: gets its id on the first call
 *
 * Stores it as it stands. One that another window has finished or discarded meanwhile is refused
 * with %SOMNO_LIBRARY_ERROR_CONFLICT.
 */
gboolean somno_library_save_practice (SomnoLibrary *self, SomnoActor actor, SomnoPractice *practice,
                                      GError **error);

/* Gives up an exam that is not finished. It stays on record as discarded, and is not graded. */
gboolean somno_library_discard_practice (SomnoLibrary *self, SomnoActor actor, gint64 practice_id,
                                         GError **error);

/* Returns: (transfer full) (nullable) (element-type SomnoPractice): the oldest first */
GPtrArray *somno_library_load_history (SomnoLibrary *self, const char *trainee, GError **error);

/**
 * somno_library_load_histories:
 * @trainees: (out): the names of everyone who has practised, sorted
 *
 * Returns: (transfer full) (nullable) (element-type GPtrArray): the history of each
 */
GPtrArray *somno_library_load_histories (SomnoLibrary *self, GStrv *trainees, GError **error);

G_END_DECLS
