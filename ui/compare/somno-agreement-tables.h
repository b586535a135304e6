#pragma once

#include <gtk/gtk.h>

#include "core/practice/somno-event-match.h"

G_BEGIN_DECLS

/* Accuracy, kappa and macro F1, side by side. */
GtkWidget *somno_agreement_tiles_new (const SomnoAgreement *agreement);

/**
 * somno_confusion_grid_new:
 * @action: (nullable): makes each cell with epochs a button for this action, whose "(uu)" parameter
 *   is the reference's class and the other's
 */
GtkWidget *somno_confusion_grid_new (const SomnoAgreement *agreement, const char *action);

/* Precision, recall and F1 of each class. */
GtkWidget *somno_class_table_new (const SomnoAgreement *agreement);

/* Returns: (nullable): a column for each of the SOMNO_N_EVENT_GROUPS that applies, if any does */
GtkWidget *somno_event_table_new (const SomnoEventAgreement *events);

G_END_DECLS
