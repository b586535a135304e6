/* The tables of a comparison as one CSV file, a value a row, for a spreadsheet to pivot. */

#pragma once

#include "core/indices/somno-indices.h"
#include "core/practice/somno-comparison.h"

G_BEGIN_DECLS

/* Returns: (transfer full): the file's heading */
GString *somno_comparison_tables_new (void);

/* The agreement, the confusion matrix, each class and each kind of event. */
void somno_comparison_tables_add_pair (GString *csv, const char *reference, const char *compared,
                                       const SomnoComparison *comparison);

/* Each of @panel against the others, and Fleiss' kappa; nothing for too few. */
void somno_comparison_tables_add_panel (GString *csv, SomnoPanel panel, const char *const *names,
                                        guint n_classes);

void somno_comparison_tables_add_indices (GString *csv, const char *name,
                                          const SomnoIndices *indices);

G_END_DECLS
