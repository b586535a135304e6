#pragma once

#include "core/base/somno-progress.h"
#include "core/library/somno-stored-scoring.h"
#include "core/scoring/somno-protocol.h"

G_BEGIN_DECLS

typedef struct _SomnoModel SomnoModel;

typedef enum
{
  SOMNO_ANALYSIS_STAGES = 1 << 0,
  SOMNO_ANALYSIS_EVENTS = 1 << 1,
  SOMNO_ANALYSIS_MINUTES = 1 << 2, /* the screening estimate from the heartbeat */
  SOMNO_ANALYSIS_ALL = (1 << 3) - 1,
} SomnoAnalysisParts;

/* The models and rules that proposals are made by, for the window, intake and the command line
 * alike. All zeros is what a new lab has. Several threads may run one at once. */
typedef struct
{
  SomnoModel *stager;      /* NULL for the shipped one */
  SomnoModel *apnea_model; /* NULL for the shipped one that suits the channels */
  char *position_codes;    /* of a sensor that gives codes: "0=right,1=left,2=supine" */
  SomnoProtocolChoices choices;
} SomnoAnalyser;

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
 * somno_analyser_read_lab:
 * @self: all zeros; clear it afterwards, also on failure
 * @parts: what it will be asked for, so that no other model is opened
 *
 * Fills in the lab's settings. One that cannot be used is an error: no other may stand in.
 */
gboolean somno_analyser_read_lab (SomnoAnalyser *self, SomnoLibrary *library,
                                  SomnoAnalysisParts parts, GError **error);
void somno_analyser_clear (SomnoAnalyser *self);

/* Returns: (transfer full) (nullable): its stager, or the shipped one */
SomnoModel *somno_analyser_open_stager (const SomnoAnalyser *self, GError **error);

/* Returns: (transfer full) (nullable): a text that changes with any setting that changes the
 * results */
char *somno_analyser_describe (const SomnoAnalyser *self, SomnoAnalysisParts parts, GError **error);

/**
 * somno_analyser_run:
 * @existing: (nullable): a scoring that the recording already has. The detectors go by its stages,
 *   but for proposals that this analysis replaces.
 *
 * Scores a recording. A missing channel is a note, not an error.
 *
 * Returns: (transfer full) (nullable): the result
 */
SomnoAnalysis *somno_analyser_run (const SomnoAnalyser *self, SomnoRecording *recording,
                                   SomnoAnalysisParts parts, const SomnoScoring *existing,
                                   const SomnoProgress *progress, GError **error);

/* Stores the proposals of @parts in @clinical, and @notes as the study's notes on its analysis. */
gboolean somno_analysis_store (const SomnoAnalysis *self, SomnoAnalysisParts parts,
                               const char *notes, SomnoLibrary *library, SomnoActor actor,
                               SomnoStoredScoring *clinical, GError **error);

void somno_analysis_free (SomnoAnalysis *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (SomnoAnalyser, somno_analyser_clear)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoAnalysis, somno_analysis_free)

G_END_DECLS
