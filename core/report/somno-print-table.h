#pragma once

#include "core/indices/somno-number.h"
#include "core/report/somno-pages.h"

G_BEGIN_DECLS

/* A table on paper, filled cell by cell and row by row. Its first column is text and is set left;
 * the others are figures and are set right. */
typedef struct _SomnoPrintTable SomnoPrintTable;

/**
 * somno_print_table_new:
 * @first_share: the share of the width that the first column takes; the others divide the rest
 * @first_heading: the columns' headings, %NULL-terminated
 *
 * Returns: (transfer full): the table
 */
SomnoPrintTable *somno_print_table_new (double first_share, const char *first_heading,
                                        ...) G_GNUC_NULL_TERMINATED;
void somno_print_table_free (SomnoPrintTable *self);

/* Adds one more column, before there is any row. */
void somno_print_table_add_column (SomnoPrintTable *self, const char *heading);

/* Each adds the next cell. */
void somno_print_table_add_text (SomnoPrintTable *self, const char *text);
void somno_print_table_add_figure (SomnoPrintTable *self, SomnoNumberFormat format, double value);

/* A cell with a bar over @share of its width, from 0 to 1. */
void somno_print_table_add_bar (SomnoPrintTable *self, double share, SomnoColor color);

/* Sets the row of the latest cell in bold. */
void somno_print_table_stress_row (SomnoPrintTable *self);

/* Makes the row of the latest cell lead to @link, as somno_pages_add_link() does. */
void somno_print_table_link_row (SomnoPrintTable *self, SomnoSignalLink link, const char *name);

/**
 * somno_pages_add_table:
 * @heading: (nullable): starts a section, on the page where the table starts
 *
 * A table that is longer than a page goes on over the next, with its headings repeated.
 */
void somno_pages_add_table (SomnoPages *pages, const char *heading, const SomnoPrintTable *table);

/* Likewise, for two tables side by side that are shorter than a page. */
void somno_pages_add_table_pair (SomnoPages *pages, const char *heading,
                                 const SomnoPrintTable *left, const SomnoPrintTable *right);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoPrintTable, somno_print_table_free)

G_END_DECLS
