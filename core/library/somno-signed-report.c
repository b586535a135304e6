#include "core/library/somno-signed-report.h"

#include <glib/gi18n.h>

#include "core/library/somno-stored-scoring.h"
#include "core/library/somno-study-private.h"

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
  gint64 frozen_id;

  somno_study_require (transaction, study->id);
  if (!somno_sql_run (transaction,
                      "UPDATE studies SET signed_revision = revision"
                      " WHERE id = ? AND revision = ? AND signed_revision != revision",
                      "ll", study->id, study->revision))
    somno_transaction_fail (transaction, SOMNO_LIBRARY_ERROR_CONFLICT,
                            _ ("The study has changed or been signed since this report was made. "
                               "Read the report again before signing it."));

  frozen_id = somno_library_add_scoring (self, actor, study->id, scoring, NULL);
  somno_sql_run (transaction, "INSERT INTO reports VALUES (?, ?, ?, ?, ?, ?, ?)", "lilslsb",
                 study->id, signature->version, frozen_id, signature->signer, signature->signed_s,
                 indices, pdf);
  somno_transaction_log_id (transaction, actor, "sign", study->id, signature->version);
  return somno_transaction_end (transaction, error);
}

static void
free_signature (gpointer data)
{
  SomnoSignature *signature = data;

  g_free (signature->signer);
  g_free (signature);
}

GPtrArray *
somno_library_list_signatures (SomnoLibrary *self, gint64 study_id, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);
  g_autoptr (GPtrArray) signatures = g_ptr_array_new_with_free_func (free_signature);
  g_autoptr (SomnoRows) rows = somno_sql_query (
      transaction,
      "SELECT version, signer, signed_s FROM reports WHERE study_id = ? ORDER BY version DESC", "l",
      study_id);

  while (somno_rows_next (rows))
    {
      SomnoSignature *signature = g_new0 (SomnoSignature, 1);

      signature->version = (guint) somno_rows_int (rows);
      signature->signer = g_strdup (somno_rows_text (rows));
      signature->signed_s = somno_rows_int (rows);
      g_ptr_array_add (signatures, signature);
    }

  return somno_transaction_end (transaction, error) ? g_steal_pointer (&signatures) : NULL;
}

GBytes *
somno_library_get_signed_pdf (SomnoLibrary *self, gint64 study_id, guint version, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);
  g_autoptr (SomnoRows) rows =
      somno_sql_query (transaction, "SELECT pdf FROM reports WHERE study_id = ? AND version = ?",
                       "li", study_id, version);
  g_autoptr (GBytes) pdf = somno_rows_next (rows) ? somno_rows_bytes (rows) : NULL;

  if (pdf == NULL)
    somno_transaction_fail (transaction, SOMNO_LIBRARY_ERROR_NOT_FOUND,
                            _ ("The study has no signed report of that version."));
  return somno_transaction_end (transaction, error) ? g_steal_pointer (&pdf) : NULL;
}
