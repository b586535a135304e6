#pragma once

#include "core/base/somno-progress.h"
#include "core/recording/somno-recording.h"
#include "core/scoring/somno-scoring.h"

G_BEGIN_DECLS

typedef struct _SomnoModel SomnoModel;

typedef enum
{
  SOMNO_ANALYSIS_STAGES = 1 << 0,
  SOMNO_ANALYSIS_EVENTS = 1 << 1,
  SOMNO_ANALYSIS_MINUTES = 1 << 2, /* the screening estimate from the heartbeat */
  SOMNO_ANALYSIS_ALL = (1 << 3) - 1,
} SomnoAnalysisParts;

typedef struct
{
  SomnoAnalysisParts parts;
  SomnoModel *stager;              /* NULL for the shipped one */
  SomnoModel *apnea_model;         /* NULL for the shipped one that suits the channels */
  SomnoHypopneaRule hypopnea_rule; /* 1A unless it is 1B */
  const char *position_codes;      /* of a sensor that gives codes: "0=right,1=left,2=supine" */

  /* A scoring that the recording already has, or NULL. The detectors go by its stages, but for
   * proposals that this analysis replaces. */
  const SomnoScoring *existing;
} SomnoAnalysisOptions;

#define SOMNO_ANALYSIS_OPTIONS_DEFAULT ((SomnoAnalysisOptions){ .parts = SOMNO_ANALYSIS_ALL })

typedef struct
{
  /* Proposals for the parts that were asked for and that the channels allow, and nothing else: no
   * epochs without an EEG, and only the families of events in its scored_families. */
  SomnoScoring *scoring;

  /* Translated sentences on what could not be scored and which sensors were used;
   * NULL-terminated. */
  char **notes;
} SomnoAnalysis;

/**
 * somno_analysis_run:
 *
 * Scores a recording. A missing channel is a note, not an error. Any thread may call it.
 *
 * Returns: (transfer full) (nullable): the result
 */
SomnoAnalysis *somno_analysis_run (SomnoRecording *recording, const SomnoAnalysisOptions *options,
                                   const SomnoProgress *progress, GError **error);

void somno_analysis_free (SomnoAnalysis *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoAnalysis, somno_analysis_free)

G_END_DECLS
