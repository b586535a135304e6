#pragma once

#include <adwaita.h>

#include "core/study/somno-practice-records.h"

G_BEGIN_DECLS

/* Every trainee's standing in a quarter, the history of any one, the pass mark and the report. */
#define SOMNO_TYPE_SUPERVISOR_VIEW (somno_supervisor_view_get_type ())
G_DECLARE_FINAL_TYPE (SomnoSupervisorView, somno_supervisor_view, SOMNO, SUPERVISOR_VIEW, AdwBin)

GtkWidget *somno_supervisor_view_new (SomnoLibrary *library, SomnoPracticeRecords *records);

G_END_DECLS
