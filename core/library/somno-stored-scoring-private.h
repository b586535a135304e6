#pragma once

#include "core/library/somno-sql.h"
#include "core/library/somno-stored-scoring.h"

G_BEGIN_DECLS

/* Fails @transaction for the frozen scoring of a signed report. */
void somno_stored_scoring_require_editable (SomnoTransaction *transaction, gint64 scoring_id);

/* Puts @fresh, which it frees, in place of the labels of @stored. */
void somno_stored_scoring_take (SomnoStoredScoring *stored, SomnoScoring *fresh, gint64 revision);

G_END_DECLS
