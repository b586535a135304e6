#pragma once

#include "core/library/somno-sql.h"
#include "core/scoring/somno-edit.h"

G_BEGIN_DECLS

/* The rows of a scoring's labels. */
void somno_labels_insert (SomnoTransaction *transaction, gint64 scoring_id,
                          const SomnoScoring *scoring);
void somno_labels_read (SomnoTransaction *transaction, gint64 scoring_id, SomnoScoring *scoring);

/* Writes what @edit changes to the scoring's rows, and its old and new values to the log's. */
void somno_labels_write_edit (SomnoTransaction *transaction, gint64 scoring_id, gint64 edit_id,
                              const SomnoEdit *edit);

/* Returns: (transfer full): the edit in a row of the log */
SomnoEdit *somno_labels_read_edit (SomnoTransaction *transaction, gint64 edit_id);

G_END_DECLS
