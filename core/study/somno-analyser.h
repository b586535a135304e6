#pragma once

#include "core/library/somno-lab.h"
#include "core/scoring/somno-edit.h"
#include "core/study/somno-analysis.h"

G_BEGIN_DECLS

/**
 * somno_library_analyse:
 * @self: (nullable): %NULL for the settings that a new lab has
 * @existing: (nullable): as in #SomnoAnalysisOptions
 *
 * somno_analysis_run() with the lab's models and rules. It changes nothing in the library, and any
 * thread may call it.
 *
 * Returns: (transfer full) (nullable): the result
 */
SomnoAnalysis *somno_library_analyse (SomnoLibrary *self, SomnoRecording *recording,
                                      SomnoAnalysisParts parts, const SomnoScoring *existing,
                                      const SomnoProgress *progress, GError **error);

/* The labels that an analysis of @parts stands for, to merge it with. */
SomnoEditScope somno_analysis_parts_get_scope (SomnoAnalysisParts parts);

G_END_DECLS
