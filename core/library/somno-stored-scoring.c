/* A study's scorings: adding, loading, listing and choosing among them. */

#include "core/library/somno-stored-scoring-private.h"

#include <glib/gi18n.h>

#include "core/library/somno-blinding-private.h"
#include "core/library/somno-labels.h"
#include "core/library/somno-study-private.h"

void
somno_stored_scoring_free (SomnoStoredScoring *self)
{
  g_clear_object (&self->recording);
  somno_scoring_free (self->scoring);
  g_free (self);
}

void
somno_stored_scoring_take (SomnoStoredScoring *stored, SomnoScoring *fresh, gint64 revision)
{
  SomnoScoring outdated = *stored->scoring;

  *stored->scoring = *fresh;
  *fresh = outdated;
  somno_scoring_free (fresh);
  stored->revision = revision;
}

gint64
somno_library_add_scoring (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                           const SomnoScoring *scoring, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);
  gint64 id;

  somno_study_require (transaction, study_id);
  id = somno_sql_get (
      transaction,
      "INSERT INTO scorings (study_id, author_kind, author, created_s, last_event_id,"
      " proposed_by, scored_families, hypopnea_rule, origin_us, n_epochs, n_minutes)"
      " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) RETURNING id",
      "lisllsiilii", study_id, scoring->author_kind, scoring->author ?: "",
      g_get_real_time () / G_USEC_PER_SEC, scoring->last_event_id, scoring->proposed_by,
      scoring->scored_families, scoring->hypopnea_rule, scoring->origin, scoring->epochs->len,
      scoring->minutes->len);
  somno_labels_insert (transaction, id, scoring);
  somno_transaction_log_id (transaction, actor, "add-scoring", study_id, id);
  return somno_transaction_end (transaction, error) ? id : 0;
}

static void
fail_missing (SomnoTransaction *transaction)
{
  somno_transaction_fail (transaction, SOMNO_LIBRARY_ERROR_NOT_FOUND,
                          _ ("The scoring is no longer in the library."));
}

/* Reads the labels again, unless @stored has them as they are. Returns whether it did. */
static gboolean
catch_up (SomnoTransaction *transaction, SomnoStoredScoring *stored)
{
  g_autoptr (SomnoRows) rows =
      somno_sql_query (transaction,
                       "SELECT edits.id, study_id, author_kind, author, next_undo_id, next_redo_id"
                       " FROM scorings LEFT JOIN edits"
                       " ON edits.id = (SELECT max (id) FROM edits WHERE scoring_id = ?1)"
                       " WHERE scorings.id = ?1",
                       "l", stored->id);
  g_autoptr (SomnoScoring) fresh = NULL;
  SomnoAuthorKind author_kind;
  gint64 revision;

  if (!somno_rows_next (rows))
    {
      fail_missing (transaction);
      return FALSE;
    }

  revision = somno_rows_int (rows);
  stored->study_id = somno_rows_int (rows);
  somno_transaction_require_no_exam (transaction, stored->study_id);
  if (revision == stored->revision)
    return FALSE;

  somno_study_require (transaction, stored->study_id);
  author_kind = somno_rows_ranged (rows, 0, SOMNO_AUTHOR_IMPORT);
  fresh = somno_scoring_new (author_kind, somno_rows_text (rows));
  somno_labels_read (transaction, stored->id, fresh);
  if (somno_transaction_has_failed (transaction))
    return FALSE;

  somno_stored_scoring_take (stored, g_steal_pointer (&fresh), revision);
  stored->can_undo = somno_rows_int (rows) != 0;
  stored->can_redo = somno_rows_int (rows) != 0;
  return TRUE;
}

gboolean
somno_library_refresh (SomnoLibrary *self, SomnoStoredScoring *stored, gboolean *changed,
                       GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);
  gboolean was_behind = catch_up (transaction, stored);

  if (changed != NULL)
    *changed = was_behind;
  return somno_transaction_end (transaction, error);
}

SomnoStoredScoring *
somno_library_load_scoring (SomnoLibrary *self, gint64 scoring_id, SomnoRecording *recording,
                            GError **error)
{
  g_autoptr (SomnoStoredScoring) stored = g_new0 (SomnoStoredScoring, 1);

  stored->id = scoring_id;
  stored->revision = -1;
  stored->scoring = somno_scoring_new (SOMNO_AUTHOR_PERSON, NULL);
  g_set_object (&stored->recording, recording);
  return somno_library_refresh (self, stored, NULL, error) ? g_steal_pointer (&stored) : NULL;
}

static gint64
find_clinical (SomnoLibrary *self, gint64 study_id)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);

  return somno_sql_get (transaction, "SELECT clinical_id FROM studies WHERE id = ?", "l", study_id);
}

static gint64
start_clinical (SomnoLibrary *self, SomnoActor actor, gint64 study_id, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);
  g_autoptr (SomnoScoring) blank =
      somno_scoring_new (SOMNO_AUTHOR_PERSON, somno_transaction_get_who (transaction, actor));
  gint64 id = find_clinical (self, study_id);

  if (id == 0)
    {
      SomnoTime duration = somno_sql_get (
          transaction, "SELECT duration_us FROM studies WHERE id = ?", "l", study_id);

      somno_scoring_set_n_epochs (blank, (guint) (duration / SOMNO_EPOCH));
      id = somno_library_add_scoring (self, actor, study_id, blank, NULL);
      somno_sql_run (transaction, "UPDATE studies SET clinical_id = ? WHERE id = ?", "ll", id,
                     study_id);
    }

  return somno_transaction_end (transaction, error) ? id : 0;
}

SomnoStoredScoring *
somno_library_load_clinical (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                             SomnoRecording *recording, GError **error)
{
  gint64 id = find_clinical (self, study_id) ?: start_clinical (self, actor, study_id, error);

  return id != 0 ? somno_library_load_scoring (self, id, recording, error) : NULL;
}

static void
free_info (gpointer data)
{
  SomnoScoringInfo *info = data;

  g_free (info->author);
  g_free (info);
}

GPtrArray *
somno_library_list_scorings (SomnoLibrary *self, gint64 study_id, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);
  g_autoptr (GPtrArray) infos = g_ptr_array_new_with_free_func (free_info);
  g_autoptr (SomnoRows) rows = somno_sql_query (
      transaction,
      "SELECT id, author_kind, author, created_s, version FROM scorings"
      " LEFT JOIN reports ON scoring_id = id WHERE scorings.study_id = ? ORDER BY id",
      "l", study_id);

  if (!somno_transaction_may (transaction, SOMNO_RIGHT_READ))
    somno_study_require (transaction, study_id);
  while (somno_rows_next (rows))
    {
      SomnoScoringInfo *info = g_new0 (SomnoScoringInfo, 1);

      info->id = somno_rows_int (rows);
      info->author_kind = somno_rows_ranged (rows, 0, SOMNO_AUTHOR_IMPORT);
      info->author = g_strdup (somno_rows_text (rows));
      info->created_s = somno_rows_int (rows);
      info->signed_version = (guint) somno_rows_int (rows);
      g_ptr_array_add (infos, info);
    }

  return somno_transaction_end (transaction, error) ? g_steal_pointer (&infos) : NULL;
}

void
somno_stored_scoring_require_editable (SomnoTransaction *transaction, gint64 scoring_id)
{
  if (somno_sql_get (transaction, "SELECT 1 FROM reports WHERE scoring_id = ?", "l", scoring_id))
    somno_transaction_fail (transaction, SOMNO_LIBRARY_ERROR_READ_ONLY,
                            _ ("This scoring belongs to a signed report and cannot change."));
}

gboolean
somno_library_remove_scoring (SomnoLibrary *self, SomnoActor actor, gint64 scoring_id,
                              GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);
  gint64 study_id =
      somno_sql_get (transaction, "SELECT study_id FROM scorings WHERE id = ?", "l", scoring_id);

  somno_stored_scoring_require_editable (transaction, scoring_id);
  if (study_id == 0)
    fail_missing (transaction);
  else if (find_clinical (self, study_id) == scoring_id)
    somno_transaction_fail (transaction, SOMNO_LIBRARY_ERROR_FAILED,
                            _ ("The scoring that the report is made from cannot be removed."));

  somno_sql_run (transaction,
                 "UPDATE studies SET reference_id = NULL WHERE id = ? AND reference_id = ?", "ll",
                 study_id, scoring_id);
  somno_sql_run (transaction, "DELETE FROM scorings WHERE id = ?", "l", scoring_id);
  somno_transaction_log_id (transaction, actor, "remove-scoring", study_id, scoring_id);
  return somno_transaction_end (transaction, error);
}

gboolean
somno_library_set_reference (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                             gint64 scoring_id, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);

  if (scoring_id != 0
      && !somno_sql_get (transaction, "SELECT 1 FROM scorings WHERE id = ? AND study_id = ?", "ll",
                         scoring_id, study_id))
    fail_missing (transaction);

  somno_sql_run (transaction, "UPDATE studies SET reference_id = ? WHERE id = ?", "rl", scoring_id,
                 study_id);
  somno_transaction_log_id (transaction, actor, "set-reference", study_id, scoring_id);
  return somno_transaction_end (transaction, error);
}

gboolean
somno_library_offer_reference (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                               const SomnoScoring *scoring, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);

  if (somno_sql_get (transaction, "SELECT reference_id FROM studies WHERE id = ?", "l", study_id)
      == 0)
    somno_library_set_reference (self, actor, study_id,
                                 somno_library_add_scoring (self, actor, study_id, scoring, NULL),
                                 NULL);
  return somno_transaction_end (transaction, error);
}
