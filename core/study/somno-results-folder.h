#pragma once

#include "core/study/somno-analyser.h"

G_BEGIN_DECLS

/* A folder of results holds STEM.stages.csv and its companions for many recordings, and any number
 * of processes may write to it at once. A stem is the recording's name without its ending. When
 * another recording or a person's scoring has that already, the start of the recording's
 * fingerprint is added. A hidden file, .STEM.scored, says whose each stem is, and keeps what
 * the tables have no place for: the model and the notes. */

/**
 * somno_results_folder_claim:
 *
 * Returns: (transfer full) (nullable): the path of the stem in @folder that is @recording's from
 * now
 */
char *somno_results_folder_claim (const char *folder, SomnoRecording *recording, GError **error);

/**
 * somno_results_folder_save:
 * @parts: what was asked for
 * @settings: from somno_analyser_describe()
 *
 * Writes the files of @analysis under a claimed @stem, in place of all those of an earlier run.
 *
 * Returns: (transfer full) (nullable): their paths
 */
GStrv somno_results_folder_save (const char *stem, SomnoRecording *recording,
                                 const SomnoAnalysis *analysis, SomnoAnalysisParts parts,
                                 const char *settings, GError **error);

/**
 * somno_results_folder_get_finished:
 *
 * Returns: (transfer full) (nullable): the paths of the files, if all were saved for this very
 *   recording with @settings and are still there
 */
GStrv somno_results_folder_get_finished (const char *stem, SomnoRecording *recording,
                                         const char *settings);

/**
 * somno_results_folder_read:
 * @warnings: (nullable): gets what the user should be told, such as why there is none
 *
 * Only finished results of all the parts of this very recording count, whatever else has its name,
 * and only if some version of the program made them with @settings.
 *
 * Returns: (transfer full) (nullable): the analysis; %NULL without an error when there is none
 */
SomnoAnalysis *somno_results_folder_read (const char *folder, SomnoRecording *recording,
                                          const char *settings, GPtrArray *warnings,
                                          GError **error);

G_END_DECLS
