/* The log of changes, for the files of core/library only. Every write passes through it, so it is
 * also where a write is refused: to someone without the right, and on a signed study. */

#pragma once

#include "core/library/somno-actor.h"
#include "core/library/somno-sql.h"

G_BEGIN_DECLS

gboolean somno_transaction_may (SomnoTransaction *transaction, SomnoRight right);

/* Fails @transaction unless its user has @right. */
void somno_transaction_require (SomnoTransaction *transaction, SomnoRight right);

/* Likewise unless they may change what the report of the study shows. */
void somno_transaction_require_unlocked (SomnoTransaction *transaction, gint64 study_id);

/* Likewise unless they may score it. Anyone may score a synthetic night. */
void somno_transaction_require_scorer (SomnoTransaction *transaction, gint64 study_id);

/* The name that work is recorded under: the account's, where there are accounts. */
const char *somno_transaction_get_who (SomnoTransaction *transaction, SomnoActor actor);

/**
 * somno_transaction_log:
 * @action: one of those that docs/library.md lists. Unless the table in somno-changes.c says
 *   otherwise, it is for scorers only, and not for a signed study.
 * @study_id: 0 when it is of no study
 * @subject: (nullable): what was changed. The row outlives the study, so never a patient's details.
 *
 * Records a change other than a person's edit of a scoring, which has a log of its own.
 */
void somno_transaction_log (SomnoTransaction *transaction, SomnoActor actor, const char *action,
                            gint64 study_id, const char *subject);

/* Likewise, for a subject that has a number. */
void somno_transaction_log_id (SomnoTransaction *transaction, SomnoActor actor, const char *action,
                               gint64 study_id, gint64 subject_id);

/* Adds to the change just logged, unless the two are the same; %NULL stands for nothing. These
 * go with their study, so they may be a patient's details. */
void somno_transaction_log_value (SomnoTransaction *transaction, const char *field,
                                  const char *old_value, const char *new_value);

G_END_DECLS
