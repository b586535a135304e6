#include "core/library/somno-signed-report.h"

#include <glib/gi18n.h>

#include "core/library/somno-blinding-private.h"
#include "core/library/somno-stored-scoring.h"
#include "core/library/somno-study-private.h"

/* In characters. It is printed in the box of the signature, which no page break can split. */
#define LONGEST_REASON 500

char *
somno_signature_format_time (const SomnoSignature *self)
{
  g_autoptr (GDateTime) time = g_date_time_new_from_unix_local (self->signed_s);

  return time != NULL ? g_date_time_format (time, "%F %R %Z") : g_strdup ("?");
}

gboolean
somno_library_add_signed_report (SomnoLibrary *self, SomnoActor actor, const SomnoStudy *study,
                                 const SomnoScoring *scoring, const SomnoSignature *signature,
                                 const char *indices, GBytes *pdf, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);
  g_autofree char *checksum = g_compute_checksum_for_bytes (G_CHECKSUM_SHA256, pdf);
  gint64 frozen_id;

  somno_study_require (transaction, study->id);
  somno_transaction_require (transaction, SOMNO_RIGHT_SIGN);
  somno_library_require_confirmation (self, transaction);
  if (!g_str_equal (somno_transaction_get_user (transaction)->name ?: signature->signer,
                    signature->signer))
    somno_transaction_fail (transaction, SOMNO_LIBRARY_ERROR_FORBIDDEN,
                            _ ("A clinician signs under their own name."));
  if (!somno_sql_run (transaction,
                      "UPDATE studies SET signed_revision = revision"
                      " WHERE id = ? AND revision = ? AND signed_revision != revision",
                      "ll", study->id, study->revision))
    somno_transaction_fail (transaction, SOMNO_LIBRARY_ERROR_CONFLICT,
                            _ ("The study has changed or been signed since this report was made. "
                               "Read the report again before signing it."));

  frozen_id = somno_library_add_scoring (self, actor, study->id, scoring, NULL);
  somno_sql_run (transaction,
                 "INSERT INTO reports (study_id, version, scoring_id, signer, signed_s, indices,"
                 " pdf, amendment) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                 "lilslsbs", study->id, signature->version, frozen_id, signature->signer,
                 signature->signed_s, indices, pdf, study->amendment);
  somno_transaction_log_id (transaction, actor, "sign", study->id, signature->version);
  somno_transaction_log_value (transaction, "signer", NULL, signature->signer);
  somno_transaction_log_value (transaction, "pdf_sha256", NULL, checksum);
  somno_study_move (transaction, study, SOMNO_WORK_SIGNED);
  return somno_transaction_end (transaction, error);
}

gboolean
somno_library_amend (SomnoLibrary *self, SomnoActor actor, gint64 study_id, const char *reason,
                     GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);
  g_autoptr (SomnoStudy) study = somno_library_get_study (self, study_id, error);
  g_autofree char *text = g_strstrip (g_strdelimit (g_utf8_make_valid (reason, -1), "\r\n", ' '));

  if (study == NULL)
    return FALSE;

  somno_transaction_log (transaction, actor, "amend", study_id, NULL);
  if (study->status != SOMNO_STUDY_SIGNED)
    somno_transaction_fail (transaction, SOMNO_LIBRARY_ERROR_CONFLICT,
                            _ ("The study is not signed, so it can be changed as it is."));
  if (*text == '\0' || g_utf8_strlen (text, -1) > LONGEST_REASON)
    somno_transaction_fail (transaction, SOMNO_LIBRARY_ERROR_FAILED,
                            _ ("An amendment needs a reason, of at most 500 characters."));

  somno_sql_run (transaction,
                 "UPDATE studies SET amendment = ?, revision = revision + 1 WHERE id = ?", "sl",
                 text, study_id);
  somno_transaction_log_value (transaction, "amendment", NULL, text);
  somno_study_move (transaction, study, SOMNO_WORK_READY);
  return somno_transaction_end (transaction, error);
}

static void
free_signature (gpointer data)
{
  SomnoSignature *signature = data;

  g_free (signature->signer);
  g_free (signature->amendment);
  g_free (signature);
}

GPtrArray *
somno_library_list_signatures (SomnoLibrary *self, gint64 study_id, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);
  g_autoptr (GPtrArray) signatures = g_ptr_array_new_with_free_func (free_signature);
  g_autoptr (SomnoRows) rows =
      somno_sql_query (transaction,
                       "SELECT version, signer, signed_s, amendment FROM reports WHERE study_id = ?"
                       " ORDER BY version DESC",
                       "l", study_id);

  somno_transaction_require (transaction, SOMNO_RIGHT_READ);
  while (somno_rows_next (rows))
    {
      SomnoSignature *signature = g_new0 (SomnoSignature, 1);

      signature->version = (guint) somno_rows_int (rows);
      signature->signer = g_strdup (somno_rows_text (rows));
      signature->signed_s = somno_rows_int (rows);
      signature->amendment = g_strdup (somno_rows_text (rows));
      g_ptr_array_add (signatures, signature);
    }

  return somno_transaction_end (transaction, error) ? g_steal_pointer (&signatures) : NULL;
}

/* @sql selects one column of a report. Returns: (transfer full): the rows, which are at it unless
 * @transaction has failed */
static SomnoRows *
find_report (SomnoTransaction *transaction, const char *sql, gint64 study_id, guint version)
{
  SomnoRows *rows = somno_sql_query (transaction, sql, "li", study_id, version);

  somno_transaction_require (transaction, SOMNO_RIGHT_READ);
  somno_transaction_require_no_exam (transaction, study_id);
  if (!somno_rows_next (rows))
    somno_transaction_fail (transaction, SOMNO_LIBRARY_ERROR_NOT_FOUND,
                            _ ("The study has no signed report of that version."));
  return rows;
}

GBytes *
somno_library_get_signed_pdf (SomnoLibrary *self, gint64 study_id, guint version, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);
  g_autoptr (SomnoRows) rows = find_report (
      transaction, "SELECT pdf FROM reports WHERE study_id = ? AND version = ?", study_id, version);
  g_autoptr (GBytes) pdf =
      somno_transaction_has_failed (transaction) ? NULL : somno_rows_bytes (rows);

  return somno_transaction_end (transaction, error) ? g_steal_pointer (&pdf) : NULL;
}

char *
somno_library_get_signed_indices (SomnoLibrary *self, gint64 study_id, guint version,
                                  GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);
  g_autoptr (SomnoRows) rows =
      find_report (transaction, "SELECT indices FROM reports WHERE study_id = ? AND version = ?",
                   study_id, version);
  g_autofree char *indices =
      somno_transaction_has_failed (transaction) ? NULL : g_strdup (somno_rows_text (rows));

  return somno_transaction_end (transaction, error) ? g_steal_pointer (&indices) : NULL;
}
