#pragma once

#include "core/library/somno-library-private.h"
#include "core/library/somno-study.h"
#include "core/scoring/somno-scoring.h"

G_BEGIN_DECLS

/* Returns: (transfer full) (element-type SomnoStudy): those that meet @condition, which is SQL */
GPtrArray *somno_studies_read (SomnoTransaction *transaction, const char *condition);

/* Puts @study into @state, as a part of the change just logged. */
void somno_study_move (SomnoTransaction *transaction, const SomnoStudy *study,
                       SomnoWorkState state);

/* Fails @transaction when the study is not there, or its user may not see it. */
void somno_study_require (SomnoTransaction *transaction, gint64 study_id);

/* Brings the status and the listed indices of a study up to date, if @scoring is its clinical one.
 * @reviewer is %NULL when no person made the change. */
void somno_study_follow_scoring (SomnoTransaction *transaction, gint64 study_id,
                                 SomnoRecording *recording, gint64 scoring_id,
                                 const SomnoScoring *scoring, const char *reviewer);

/* The protocol of @scoring, under what the library has on its study. */
SomnoProtocol somno_study_read_protocol (SomnoTransaction *transaction, gint64 study_id,
                                         SomnoRecording *recording, const SomnoScoring *scoring);

G_END_DECLS
