#pragma once

#include "core/library/somno-blinding.h"
#include "core/library/somno-sql.h"

G_BEGIN_DECLS

/* Whether the user of @transaction has an exam open on that night. */
gboolean somno_transaction_is_blind (SomnoTransaction *transaction, gint64 study_id);

/* Fails @transaction if so; with a @study_id of 0, if they have one on any night. */
void somno_transaction_require_no_exam (SomnoTransaction *transaction, gint64 study_id);

G_END_DECLS
