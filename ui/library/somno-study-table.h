#pragma once

#include <adwaita.h>

#include "core/library/somno-listing.h"
#include "ui/library/somno-study-item.h"

G_BEGIN_DECLS

/* Studies in sortable columns. It activates library.open for a row. Signals:
 *
 * "changed" (): the selection
 * "sorted" (): a heading was chosen, so the rows are wanted in another order
 * "near-end" (): the last rows are in sight */
#define SOMNO_TYPE_STUDY_TABLE (somno_study_table_get_type ())
G_DECLARE_FINAL_TYPE (SomnoStudyTable, somno_study_table, SOMNO, STUDY_TABLE, AdwBin)

/**
 * somno_study_table_set_items:
 * @items: (element-type SomnoStudyItem)
 * @is_new_list: start at the top, instead of keeping the selection and the scroll position
 */
void somno_study_table_set_items (SomnoStudyTable *self, GPtrArray *items, gboolean is_new_list);

/* Sets the order of @query to that of the chosen heading. */
void somno_study_table_get_order (SomnoStudyTable *self, SomnoStudyQuery *query);

/* Returns: (transfer none) (nullable): the selected row */
SomnoStudyItem *somno_study_table_get_selected (SomnoStudyTable *self);

/* Returns: (transfer full): an item for each column, which activates "library.sort" with its index.
 *   The headings themselves can only be clicked. */
GMenuModel *somno_study_table_new_sort_menu (void);

/* Sorts words from A to Z, and dates and figures from the highest down. */
void somno_study_table_sort (SomnoStudyTable *self, guint column);

G_END_DECLS
