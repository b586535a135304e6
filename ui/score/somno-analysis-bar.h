#pragma once

#include <adwaita.h>

#include "ui/study/somno-document.h"

G_BEGIN_DECLS

/* Has the study propose what it lacks, and shows while it analyses or waits for the library. */
#define SOMNO_TYPE_ANALYSIS_BAR (somno_analysis_bar_get_type ())
G_DECLARE_FINAL_TYPE (SomnoAnalysisBar, somno_analysis_bar, SOMNO, ANALYSIS_BAR, AdwBin)

GtkWidget *somno_analysis_bar_new (SomnoDocument *document);

G_END_DECLS
