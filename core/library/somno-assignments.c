#include "core/library/somno-assignments.h"

#include <glib/gi18n.h>

#include "core/library/somno-blinding-private.h"
#include "core/library/somno-library-private.h"
#include "core/library/somno-practice-night.h"
#include "core/library/somno-study.h"
#include "core/practice/somno-exam.h"

static gboolean
set_due_date (SomnoAssignment *assignment, const char *text, GError **error)
{
  GDate date = { 0 };

  if (somno_study_parse_date (text, &date)
      && g_date_strftime (assignment->due_date, sizeof assignment->due_date, "%F", &date) > 0
      && !somno_assignment_is_overdue (assignment, g_get_real_time () / G_USEC_PER_SEC))
    return TRUE;

  g_set_error_literal (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_FAILED,
                       _ ("The date must be today or later, written as year-month-day."));
  return FALSE;
}

static gboolean
set_start (SomnoAssignment *assignment, SomnoLibrary *library, guint first_epoch, GError **error)
{
  g_autoptr (SomnoPracticeNight) night =
      somno_practice_night_load (library, assignment->study_id, error);
  g_autoptr (SomnoPractice) exam =
      somno_practice_new (SOMNO_PRACTICE_EXAM, "", assignment->study_id);
  g_autoptr (GPtrArray) no_history = g_ptr_array_new ();
  g_autoptr (GRand) rand = g_rand_new ();

  if (night == NULL
      || !(first_epoch > 0 ? somno_exam_draw_at (exam, night->reference, first_epoch - 1, error)
                           : somno_exam_draw (exam, night->reference, no_history, rand, error)))
    return FALSE;

  assignment->start = somno_practice_get_span (exam).start;
  return TRUE;
}

gboolean
somno_library_assign_exam (SomnoLibrary *self, SomnoActor actor, gint64 study_id, guint first_epoch,
                           const char *due_date, GError **error)
{
  SomnoAssignment assignment = { .study_id = study_id };
  g_autoptr (SomnoTransaction) transaction = NULL;

  if (!set_due_date (&assignment, due_date, error)
      || !set_start (&assignment, self, first_epoch, error))
    return FALSE;

  transaction = somno_transaction_begin (self, SOMNO_WRITING);
  assignment.id = somno_sql_get (transaction,
                                 "INSERT INTO assignments (study_id, start_us, due_date, assigner)"
                                 " VALUES (?, ?, ?, ?) RETURNING id",
                                 "llss", study_id, assignment.start, assignment.due_date,
                                 somno_transaction_get_who (transaction, actor));
  somno_transaction_log_id (transaction, actor, "assign-exam", study_id, assignment.id);
  return somno_transaction_end (transaction, error);
}

gboolean
somno_library_withdraw_exam (SomnoLibrary *self, SomnoActor actor, gint64 assignment_id,
                             GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);

  if (somno_sql_run (transaction, "DELETE FROM assignments WHERE id = ?", "l", assignment_id))
    somno_transaction_log_id (transaction, actor, "withdraw-exam", 0, assignment_id);
  return somno_transaction_end (transaction, error);
}

GArray *
somno_library_list_assignments (SomnoLibrary *self, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);
  g_autoptr (GArray) assignments = g_array_new (FALSE, FALSE, sizeof (SomnoAssignment));
  g_autoptr (SomnoRows) rows = somno_sql_query (
      transaction,
      "SELECT assignments.id, study_id, synthetic, start_us, due_date FROM assignments"
      " JOIN studies ON studies.id = study_id ORDER BY assignments.id DESC",
      "");

  while (somno_rows_next (rows))
    {
      SomnoAssignment assignment = { .id = somno_rows_int (rows) };

      assignment.study_id = somno_rows_int (rows);
      assignment.synthetic = somno_rows_int (rows) != 0;
      assignment.start = somno_rows_int (rows);
      g_strlcpy (assignment.due_date, somno_rows_text (rows) ?: "", sizeof assignment.due_date);
      assignment.is_closed = somno_transaction_is_blind (transaction, assignment.study_id);
      g_array_append_val (assignments, assignment);
    }

  return somno_transaction_end (transaction, error) ? g_steal_pointer (&assignments) : NULL;
}
