/* Committing edits, and the log that Undo, Redo and the audit trail come from.
 *
 * Each row names the rows that Undo and Redo would reverse next. Reversing a row restores the name
 * that the row before it held, so both stacks are there after a restart and no row ever changes. */

#include "core/library/somno-stored-scoring-private.h"

#include <glib/gi18n.h>

#include "core/library/somno-blinding-private.h"
#include "core/library/somno-labels.h"
#include "core/library/somno-study-private.h"
#include "core/scoring/somno-validity.h"

typedef struct
{
  gint64 undo_id;
  gint64 redo_id;
} Stacks;

/* The stacks as they were just before the row @before_id. */
static Stacks
read_stacks (SomnoTransaction *transaction, gint64 scoring_id, gint64 before_id)
{
  g_autoptr (SomnoRows) rows =
      somno_sql_query (transaction,
                       "SELECT next_undo_id, next_redo_id FROM edits"
                       " WHERE scoring_id = ? AND id < ? ORDER BY id DESC LIMIT 1",
                       "ll", scoring_id, before_id);
  Stacks stacks = { 0 };

  if (somno_rows_next (rows))
    {
      stacks.undo_id = somno_rows_int (rows);
      stacks.redo_id = somno_rows_int (rows);
    }

  return stacks;
}

static gint64
find_step (SomnoTransaction *transaction, gint64 scoring_id, SomnoLogAction action)
{
  Stacks stacks = read_stacks (transaction, scoring_id, G_MAXINT64);

  return action == SOMNO_LOG_UNDO ? stacks.undo_id : stacks.redo_id;
}

static gint64
append_row (SomnoTransaction *transaction, gint64 scoring_id, SomnoEditKind kind,
            SomnoLogAction action, const char *who)
{
  gint64 id = somno_sql_get (transaction, "SELECT max (id) FROM edits", "") + 1;
  Stacks stacks = read_stacks (transaction, scoring_id, id);

  if (action == SOMNO_LOG_UNDO)
    stacks = (Stacks){ read_stacks (transaction, scoring_id, stacks.undo_id).undo_id, id };
  else if (action == SOMNO_LOG_REDO)
    stacks = (Stacks){ id, read_stacks (transaction, scoring_id, stacks.redo_id).redo_id };
  else if (kind != SOMNO_EDIT_MERGE)
    stacks = (Stacks){ id, 0 };

  somno_sql_run (transaction, "INSERT INTO edits VALUES (?, ?, ?, ?, ?, ?, ?, ?)", "lllsiirr", id,
                 scoring_id, g_get_real_time () / G_USEC_PER_SEC, who ?: "", action, kind,
                 stacks.undo_id, stacks.redo_id);
  return id;
}

static void
fail_conflict (SomnoTransaction *transaction)
{
  somno_transaction_fail (transaction, SOMNO_LIBRARY_ERROR_CONFLICT,
                          _ ("This was changed in another window meanwhile, and that change has "
                             "been kept. Check it, and make yours again if it is still needed."));
}

/* Ends @transaction, in which @stored has been refreshed. */
static gboolean
write_edit (SomnoTransaction *transaction, SomnoStoredScoring *stored, SomnoEdit *edit,
            SomnoLogAction action, const char *who, GError **error)
{
  g_autoptr (SomnoScoring) next = somno_scoring_copy (stored->scoring);
  gint64 edit_id;
  Stacks stacks;

  somno_stored_scoring_require_editable (transaction, stored->id);
  if (somno_sql_get (transaction, "SELECT 1 FROM studies WHERE id = ? AND clinical_id = ?", "ll",
                     stored->study_id, stored->id))
    somno_transaction_require_unlocked (transaction, stored->study_id);
  else
    somno_transaction_require_scorer (transaction, stored->study_id);

  if (somno_edit_rebase (edit, next, action != SOMNO_LOG_EDIT))
    somno_edit_apply (edit, next);
  else
    fail_conflict (transaction);

  edit_id = append_row (transaction, stored->id, edit->kind, action, who);
  somno_labels_write_edit (transaction, stored->id, edit_id, edit);
  somno_sql_run (transaction,
                 "UPDATE scorings SET last_event_id = ?, proposed_by = ?, scored_families = ?,"
                 " hypopnea_rule = ?, origin_us = ?, n_epochs = ?, n_minutes = ? WHERE id = ?",
                 "lsiiliil", next->last_event_id, next->proposed_by, next->scored_families,
                 next->hypopnea_rule, next->origin, next->epochs->len, next->minutes->len,
                 stored->id);
  somno_study_follow_scoring (transaction, stored->study_id, stored->recording, stored->id, next,
                              edit->kind == SOMNO_EDIT_MERGE ? NULL : who);
  somno_sql_run (transaction,
                 "UPDATE studies SET work_state = ?, work_since_s = ?"
                 " WHERE id = ? AND work_state = ? AND progress != ?",
                 "illii", SOMNO_WORK_SCORING, g_get_real_time () / G_USEC_PER_SEC, stored->study_id,
                 SOMNO_WORK_NEW, SOMNO_STUDY_NEW);
  stacks = read_stacks (transaction, stored->id, G_MAXINT64);
  if (!somno_transaction_end (transaction, error))
    return FALSE;

  somno_stored_scoring_take (stored, g_steal_pointer (&next), edit_id);
  stored->can_undo = stacks.undo_id != 0;
  stored->can_redo = stacks.redo_id != 0;
  return TRUE;
}

gboolean
somno_library_commit (SomnoLibrary *self, SomnoActor actor, SomnoStoredScoring *stored,
                      SomnoEdit *edit, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = NULL;
  gboolean was_behind = FALSE;

  if (somno_edit_is_empty (edit))
    return TRUE;

  transaction = somno_transaction_begin (self, SOMNO_WRITING);
  somno_library_refresh (self, stored, &was_behind, NULL);

  /* These two stand for the whole scoring, including what their author has not seen. */
  if (was_behind && (edit->kind == SOMNO_EDIT_MERGE || edit->kind == SOMNO_EDIT_REPLACE))
    fail_conflict (transaction);
  if (edit->kind != SOMNO_EDIT_REPLACE && edit->kind != SOMNO_EDIT_ACCEPT_REST && !was_behind
      && somno_edit_reverses_lights (edit, stored->scoring)
      && somno_study_read_protocol (transaction, stored->study_id, stored->recording,
                                    stored->scoring)
                 .type->trials
             == NULL)
    somno_transaction_fail (
        transaction, SOMNO_LIBRARY_ERROR_FAILED,
        _ ("Lights off must come before lights on. Move the other mark first or, for several trials, set the study’s type to MSLT or MWT."));
  return write_edit (transaction, stored, edit, SOMNO_LOG_EDIT,
                     somno_transaction_get_who (transaction, actor), error);
}

gboolean
somno_library_merge (SomnoLibrary *self, SomnoActor actor, SomnoStoredScoring *stored,
                     const SomnoScoring *proposal, SomnoEditScope scope, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);
  g_autoptr (SomnoEdit) edit = NULL;

  somno_library_refresh (self, stored, NULL, NULL);
  edit = somno_edit_merge (stored->scoring, proposal, scope);
  if (somno_edit_is_empty (edit))
    return somno_transaction_end (transaction, error);

  /* The scoring's own log names the model. */
  somno_transaction_log_id (transaction, actor, "propose", stored->study_id, stored->id);
  return write_edit (transaction, stored, edit, SOMNO_LOG_EDIT,
                     proposal->proposed_by ?: proposal->author, error);
}

SomnoEdit *
somno_library_step (SomnoLibrary *self, SomnoActor actor, SomnoStoredScoring *stored,
                    SomnoLogAction action, GError **error)
{
  g_return_val_if_fail (action != SOMNO_LOG_EDIT, NULL);

  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);
  gint64 reversed_id = find_step (transaction, stored->id, action);
  g_autoptr (SomnoEdit) edit = NULL;
  gboolean was_behind = FALSE;

  /* Undo must not take back another window's edit before this one has shown it. */
  somno_library_refresh (self, stored, &was_behind, NULL);
  if (was_behind)
    fail_conflict (transaction);
  if (reversed_id == 0)
    {
      somno_transaction_end (transaction, error);
      return NULL;
    }

  edit = somno_labels_read_edit (transaction, reversed_id);
  somno_edit_invert (edit);
  if (!write_edit (transaction, stored, edit, action,
                   somno_transaction_get_who (transaction, actor), error))
    return NULL;

  if (action == SOMNO_LOG_UNDO)
    somno_edit_invert (edit);
  return g_steal_pointer (&edit);
}

static void
free_entry (gpointer data)
{
  SomnoLogEntry *entry = data;

  g_free (entry->who);
  g_free (entry->text);
  g_free (entry);
}

static void
describe_entry (SomnoTransaction *transaction, SomnoLogEntry *entry, SomnoLogAction action)
{
  g_autoptr (SomnoEdit) edit = somno_labels_read_edit (transaction, entry->id);
  g_autofree char *text = NULL;

  if (action == SOMNO_LOG_UNDO)
    somno_edit_invert (edit);
  entry->has_span = somno_edit_get_span (edit, &entry->span);
  text = somno_edit_describe (edit);

  if (action == SOMNO_LOG_EDIT)
    entry->text = g_steal_pointer (&text);
  else
    entry->text =
        g_strdup_printf (action == SOMNO_LOG_UNDO ? _ ("Undone: %s") : _ ("Redone: %s"), text);
}

GPtrArray *
somno_library_read_log (SomnoLibrary *self, gint64 scoring_id, gint64 before_id, guint limit,
                        GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);
  g_autoptr (GPtrArray) entries = g_ptr_array_new_with_free_func (free_entry);
  g_autoptr (SomnoRows) rows =
      somno_sql_query (transaction,
                       "SELECT id, time_s, who, action FROM edits"
                       " WHERE scoring_id = ? AND id < ? ORDER BY id DESC LIMIT ?",
                       "lll", scoring_id, before_id ?: G_MAXINT64, (gint64) limit);

  somno_transaction_require (transaction, SOMNO_RIGHT_READ);
  somno_transaction_require_no_exam (
      transaction,
      somno_sql_get (transaction, "SELECT study_id FROM scorings WHERE id = ?", "l", scoring_id)
          ?: -1);
  while (somno_rows_next (rows))
    {
      SomnoLogEntry *entry = g_new0 (SomnoLogEntry, 1);

      entry->id = somno_rows_int (rows);
      entry->time_s = somno_rows_int (rows);
      entry->who = g_strdup (somno_rows_text (rows));
      describe_entry (transaction, entry, somno_rows_ranged (rows, 0, SOMNO_LOG_REDO));
      g_ptr_array_add (entries, entry);
    }

  return somno_transaction_end (transaction, error) ? g_steal_pointer (&entries) : NULL;
}
