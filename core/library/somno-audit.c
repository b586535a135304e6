#include "core/library/somno-audit.h"

#include "core/base/somno-csv.h"
#include "core/base/somno-output.h"
#include "core/library/somno-blinding-private.h"
#include "core/library/somno-library-private.h"
#include "core/library/somno-search.h"
#include "core/library/somno-stored-scoring.h"

gboolean
somno_library_log_export (SomnoLibrary *self, SomnoActor actor, gint64 study_id, const char *kind,
                          GError **error)
{
  gboolean can_write = !somno_library_is_read_only (self);
  g_autoptr (SomnoTransaction) transaction =
      somno_transaction_begin (self, can_write ? SOMNO_WRITING : SOMNO_READING);
  gboolean is_needed = somno_library_has_accounts (self);

  somno_transaction_require (transaction, SOMNO_RIGHT_READ);
  if (can_write)
    somno_transaction_log (transaction, actor, "export", study_id, kind);
  return somno_transaction_end (transaction, is_needed ? error : NULL) || !is_needed;
}

static void
free_entry (gpointer data)
{
  SomnoAuditEntry *entry = data;

  g_free (entry->who);
  g_free (entry->action);
  g_free (entry->patient);
  g_free (entry->detail);
  g_free (entry);
}

char *
somno_audit_entry_format_time (const SomnoAuditEntry *self)
{
  g_autoptr (GDateTime) time = g_date_time_new_from_unix_local (self->time_s);

  return time != NULL ? g_date_time_format (time, "%F %T %z") : g_strdup ("?");
}

static char *
describe_change (SomnoTransaction *transaction, gint64 id, const char *subject)
{
  GString *text = g_string_new (subject);
  g_autoptr (SomnoRows) rows = somno_sql_query (
      transaction,
      "SELECT field, old_value, new_value FROM change_values WHERE change_id = ? ORDER BY field",
      "l", id);

  while (somno_rows_next (rows))
    {
      const char *field = somno_rows_text (rows);
      const char *old_value = somno_rows_text (rows);
      const char *new_value = somno_rows_text (rows);

      if (g_strcmp0 (text->str, field) != 0)
        g_string_append_printf (text, "%s%s", text->len > 0 ? "; " : "", field);
      g_string_append_printf (text, ": “%s” → “%s”", old_value, new_value);
    }

  return g_string_free (text, FALSE);
}

static char *
describe_edit (SomnoLibrary *self, gint64 scoring_id, gint64 id)
{
  g_autoptr (GPtrArray) edits = somno_library_read_log (self, scoring_id, id + 1, 1, NULL);

  return g_strdup (edits != NULL && edits->len > 0 ? ((SomnoLogEntry *) edits->pdata[0])->text
                                                   : "");
}

static SomnoAuditEntry *
read_entry (SomnoLibrary *self, SomnoTransaction *transaction, SomnoRows *rows)
{
  SomnoAuditEntry *entry = g_new0 (SomnoAuditEntry, 1);
  gint64 scoring_id = somno_rows_int (rows);
  gint64 id = somno_rows_int (rows);
  const char *subject = somno_rows_text (rows);

  entry->time_s = somno_rows_int (rows);
  entry->who = g_strdup (somno_rows_text (rows));
  entry->action = g_strdup (somno_rows_text (rows));
  entry->study_id = somno_rows_int (rows);
  entry->patient = g_strdup (somno_rows_text (rows) ?: "");
  entry->detail = scoring_id != 0 ? describe_edit (self, scoring_id, id)
                                  : describe_change (transaction, id, subject);
  return entry;
}

static gboolean
matches (const SomnoAuditEntry *entry, GStrv words)
{
  g_autofree char *time = somno_audit_entry_format_time (entry);
  g_autofree char *text =
      g_strjoin (" ", time, entry->who, entry->action, entry->patient, entry->detail, NULL);
  g_autofree char *folded = somno_search_fold (text);

  return somno_search_matches (words, folded);
}

GPtrArray *
somno_library_search_audit (SomnoLibrary *self, const SomnoAuditQuery *query, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);
  g_autoptr (GPtrArray) entries = g_ptr_array_new_with_free_func (free_entry);
  g_auto (GStrv) words = somno_search_split (query->words ?: "");
  g_autoptr (SomnoRows) rows = NULL;

  somno_transaction_require (transaction, SOMNO_RIGHT_ADMINISTER);
  somno_transaction_require_no_exam (transaction, query->study_id);
  rows = somno_sql_query (
      transaction,
      "SELECT scoring_id, entries.id, subject, time_s, who, action, study_id,"
      " trim (patient_name || ' ' || patient_code) FROM ("
      "  SELECT 0 AS scoring_id, id, subject, time_s, who, action, study_id FROM changes UNION ALL"
      "  SELECT scoring_id, edits.id, NULL, time_s, who, 'edit', study_id"
      "  FROM edits JOIN scorings ON scorings.id = scoring_id) AS entries"
      " LEFT JOIN studies ON studies.id = study_id WHERE ?1 = 0 OR study_id = ?1"
      " ORDER BY time_s DESC, scoring_id = 0 DESC, entries.id DESC",
      "l", query->study_id);

  while (entries->len < (query->limit ?: G_MAXUINT) && somno_rows_next (rows))
    {
      g_ptr_array_add (entries, read_entry (self, transaction, rows));
      if (*words != NULL && !matches (entries->pdata[entries->len - 1], words))
        g_ptr_array_remove_index (entries, entries->len - 1);
    }

  g_clear_pointer (&rows, somno_rows_free);
  return somno_transaction_end (transaction, error) ? g_steal_pointer (&entries) : NULL;
}

int
somno_library_export_audit (SomnoLibrary *self, SomnoActor actor, const SomnoAuditQuery *query,
                            const char *path, GError **error)
{
  g_autoptr (GPtrArray) entries = somno_library_search_audit (self, query, error);
  g_autoptr (GString) csv = g_string_new ("time,who,action,study,patient,detail\n");

  if (entries == NULL || !somno_library_log_export (self, actor, query->study_id, "log", error))
    return -1;

  for (guint i = 0; i < entries->len; i++)
    {
      const SomnoAuditEntry *entry = entries->pdata[i];
      g_autofree char *time = somno_audit_entry_format_time (entry);

      somno_csv_add_text (csv, time);
      somno_csv_add_text (csv, entry->who);
      somno_csv_add_text (csv, entry->action);
      somno_csv_add_number (csv, entry->study_id != 0 ? (double) entry->study_id : NAN);
      somno_csv_add_text (csv, entry->patient);
      somno_csv_add_text (csv, entry->detail);
      somno_csv_end_row (csv);
    }

  return somno_output_save (path, csv->str, csv->len, error) ? (int) entries->len : -1;
}
