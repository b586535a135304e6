#pragma once

#include <adwaita.h>

#include "core/study/somno-practice-records.h"

G_BEGIN_DECLS

/* Where a supervisor assigns an exam, and sees who has taken it and where the group differs. It
 * uses the Practice page's actions. */
#define SOMNO_TYPE_ASSIGNMENTS_VIEW (somno_assignments_view_get_type ())
G_DECLARE_FINAL_TYPE (SomnoAssignmentsView, somno_assignments_view, SOMNO, ASSIGNMENTS_VIEW, GtkBox)

GtkWidget *somno_assignments_view_new (SomnoLibrary *library, const SomnoPracticeRecords *records);

G_END_DECLS
