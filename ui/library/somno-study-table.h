#pragma once

#include <adwaita.h>

#include "ui/library/somno-study-item.h"

G_BEGIN_DECLS

/* Studies in sortable columns. It activates library.open for a row. Signal:
 *
 * "changed" (): the rows that are shown, or the selection */
#define SOMNO_TYPE_STUDY_TABLE (somno_study_table_get_type ())
G_DECLARE_FINAL_TYPE (SomnoStudyTable, somno_study_table, SOMNO, STUDY_TABLE, AdwBin)

#define SOMNO_ANY_STATUS SOMNO_N_WORK_STATES

/**
 * somno_study_table_set_items:
 * @items: (element-type SomnoStudyItem): by falling id
 *
 * Keeps the selection and the scroll position when few have changed.
 */
void somno_study_table_set_items (SomnoStudyTable *self, GPtrArray *items);

/* %SOMNO_SEVERITY_NOT_APPLICABLE as @severity lets every study through. */
void somno_study_table_set_filter (SomnoStudyTable *self, const char *typed, SomnoWorkState status,
                                   SomnoSeverity severity);

/* Each holds SomnoStudyItem: all of them, and those that pass the filter in their sorted order. */
GListModel *somno_study_table_get_all (SomnoStudyTable *self);
GListModel *somno_study_table_get_shown (SomnoStudyTable *self);

/* Returns: (transfer none) (nullable): the selected row */
SomnoStudyItem *somno_study_table_get_selected (SomnoStudyTable *self);

/* Returns: (transfer full): an item for each column, which activates "library.sort" with its index.
 *   The headings themselves can only be clicked. */
GMenuModel *somno_study_table_new_sort_menu (void);

/* Sorts words from A to Z, and dates and figures from the highest down. */
void somno_study_table_sort (SomnoStudyTable *self, guint column);

G_END_DECLS
