/* The names of files that belong together. */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

#define SOMNO_STAGES_SUFFIX ".stages.csv"
#define SOMNO_EVENTS_SUFFIX ".events.csv"
#define SOMNO_MINUTES_SUFFIX ".minutes.csv"

/* Returns: (transfer full) (nullable): @path without @suffix, if it ends so in any letter case */
char *somno_name_strip (const char *path, const char *suffix);

/* Returns: (transfer full): @path with @ending in place of its last dot and what follows it */
char *somno_name_replace_extension (const char *path, const char *ending);

/* Returns: (transfer full) (nullable): the X of X.stages.csv, X.events.csv, X.minutes.csv or X.csv
 */
char *somno_name_get_csv_stem (const char *path);

G_END_DECLS
