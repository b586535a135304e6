#pragma once

#include <adwaita.h>

#include "ui/study/somno-document.h"

G_BEGIN_DECLS

/* Runs the models and detectors on a study in the background, and shows how far they are. The
 * stages come first, so that review can begin while the rest is found. After them it emits
 * "staged", with the cause if the model could not read the recording and otherwise with %NULL. */
#define SOMNO_TYPE_ANALYSIS_BAR (somno_analysis_bar_get_type ())
G_DECLARE_FINAL_TYPE (SomnoAnalysisBar, somno_analysis_bar, SOMNO, ANALYSIS_BAR, AdwBin)

/* Starts at once on whatever the study has not had proposed yet. */
GtkWidget *somno_analysis_bar_new (SomnoDocument *document);

/* Proposes everything again. What a person decided stays. */
void somno_analysis_bar_rescore (SomnoAnalysisBar *self);

G_END_DECLS
