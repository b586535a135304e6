#include "core/library/somno-blinding-private.h"

#include <glib/gi18n.h>

#include "core/library/somno-library-private.h"
#include "core/practice/somno-practice.h"

/* The index of open exams names the mode by its number. */
G_STATIC_ASSERT (SOMNO_PRACTICE_EXAM == 3);

static SomnoRows *
find_exams (SomnoTransaction *transaction, gint64 study_id, const char *fingerprint)
{
  const char *account = somno_transaction_get_user (transaction)->name;

  return somno_sql_query (transaction,
                          "SELECT study_id, trainee FROM practices"
                          " JOIN studies ON studies.id = study_id WHERE mode = 3 AND finished_s = 0"
                          " AND (trainee = ?1 OR (?2 != 0 AND login = ?1))"
                          " AND (study_id = ?3 OR ?3 = 0) AND (fingerprint = ?4 OR ?4 = '')",
                          "sils", account ?: somno_actor_get_default ().name, account == NULL,
                          study_id, fingerprint);
}

static gboolean
refuse (SomnoTransaction *transaction, gint64 study_id, const char *fingerprint)
{
  g_autoptr (SomnoRows) rows = find_exams (transaction, study_id, fingerprint);
  g_autofree char *message = NULL;
  int night;

  if (!somno_rows_next (rows))
    return FALSE;

  night = (int) somno_rows_int (rows);
  message = g_strdup_printf (_ ("Night %d is closed while the exam of “%s” on it is under way or "
                                "paused. Finish or discard the exam on the Practice page."),
                             night, somno_rows_text (rows));
  somno_transaction_fail (transaction, SOMNO_LIBRARY_ERROR_FORBIDDEN, message);
  return TRUE;
}

gboolean
somno_transaction_is_blind (SomnoTransaction *transaction, gint64 study_id)
{
  g_autoptr (SomnoRows) rows = find_exams (transaction, study_id, "");

  return somno_rows_next (rows);
}

void
somno_transaction_require_no_exam (SomnoTransaction *transaction, gint64 study_id)
{
  refuse (transaction, study_id, "");
}

gboolean
somno_library_require_no_exam (SomnoLibrary *self, gint64 study_id, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);

  refuse (transaction, study_id, "");
  return somno_transaction_end (transaction, error);
}

gboolean
somno_library_allows_recording (SomnoLibrary *self, SomnoRecording *recording, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = NULL;

  if (self == NULL)
    return TRUE;

  transaction = somno_transaction_begin_unchecked (self, SOMNO_READING);
  somno_transaction_get_user (transaction)->name = somno_library_get_user (self).name;
  return !refuse (transaction, 0, somno_recording_get_fingerprint (recording))
         || somno_transaction_end (transaction, error);
}
