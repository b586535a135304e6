/* Who slept, as the names of a public data set's files tell it. */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

/**
 * somno_subject_of_file:
 * @path: absolute
 * @name: the file's name without its suffix
 * @cohort: (out) (transfer full): the name of the folder that holds the subjects
 *
 * Returns: (transfer full): the subject; @name for a file of no known data set
 */
char *somno_subject_of_file (const char *path, const char *name, char **cohort);

/* The word by which a credit names the public data set of @subject, such as "Sleep-EDF"; %NULL when
 * the name may be anybody's. */
const char *somno_subject_get_source (const char *subject);

G_END_DECLS
