#include "core/library/somno-report-details.h"

#include <glib/gi18n.h>

#include "core/library/somno-study-private.h"

static void
note_change (SomnoTransaction *transaction, SomnoActor actor, const char *action, gint64 study_id)
{
  somno_sql_run (transaction, "UPDATE studies SET revision = revision + 1 WHERE id = ?", "l",
                 study_id);
  somno_transaction_log (transaction, actor, action, study_id, NULL);
}

void
somno_referral_clear (SomnoReferral *self)
{
  g_free (self->referrer);
  g_free (self->indication);
  g_free (self->medication);
  *self = SOMNO_REFERRAL_EMPTY;
}

static SomnoReferral
read_referral (SomnoTransaction *transaction, gint64 study_id)
{
  SomnoReferral referral = SOMNO_REFERRAL_EMPTY;
  g_autoptr (SomnoRows) rows = somno_sql_query (
      transaction,
      "SELECT referrer, indication, medication, epworth, bmi FROM referrals WHERE study_id = ?",
      "l", study_id);

  if (somno_rows_next (rows))
    {
      referral.referrer = g_strdup (somno_rows_text (rows));
      referral.indication = g_strdup (somno_rows_text (rows));
      referral.medication = g_strdup (somno_rows_text (rows));
      referral.epworth = somno_rows_real (rows);
      referral.bmi = somno_rows_real (rows);
    }

  return referral;
}

gboolean
somno_library_get_referral (SomnoLibrary *self, gint64 study_id, SomnoReferral *referral,
                            GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);

  *referral = read_referral (transaction, study_id);
  return somno_transaction_end (transaction, error);
}

static gboolean
is_same_number (double a, double b)
{
  return a == b || (isnan (a) && isnan (b));
}

static gboolean
is_same_referral (const SomnoReferral *a, const SomnoReferral *b)
{
  return g_str_equal (a->referrer ?: "", b->referrer ?: "")
         && g_str_equal (a->indication ?: "", b->indication ?: "")
         && g_str_equal (a->medication ?: "", b->medication ?: "")
         && is_same_number (a->epworth, b->epworth) && is_same_number (a->bmi, b->bmi);
}

gboolean
somno_referral_check (const SomnoReferral *referral, GError **error)
{
  if (referral->epworth < 0 || referral->epworth > SOMNO_HIGHEST_EPWORTH
      || referral->epworth > floor (referral->epworth))
    g_set_error (error, G_IO_ERROR, G_IO_ERROR_INVALID_ARGUMENT,
                 _ ("An Epworth score is a whole number from 0 to %d."), SOMNO_HIGHEST_EPWORTH);
  else if (referral->bmi < SOMNO_LOWEST_BMI || referral->bmi > SOMNO_HIGHEST_BMI)
    g_set_error (error, G_IO_ERROR, G_IO_ERROR_INVALID_ARGUMENT,
                 _ ("A BMI lies between %d and %d."), SOMNO_LOWEST_BMI, SOMNO_HIGHEST_BMI);
  else
    return TRUE;

  return FALSE;
}

static void
log_number (SomnoTransaction *transaction, const char *field, double old_value, double new_value)
{
  char texts[2][G_ASCII_DTOSTR_BUF_SIZE];

  somno_transaction_log_value (
      transaction, field,
      isnan (old_value) ? NULL : g_ascii_formatd (texts[0], sizeof texts[0], "%g", old_value),
      isnan (new_value) ? NULL : g_ascii_formatd (texts[1], sizeof texts[1], "%g", new_value));
}

gboolean
somno_library_set_referral (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                            const SomnoReferral *referral, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = NULL;
  g_auto (SomnoReferral) stored = SOMNO_REFERRAL_EMPTY;

  if (!somno_referral_check (referral, error))
    return FALSE;

  transaction = somno_transaction_begin (self, SOMNO_WRITING);
  somno_study_require (transaction, study_id);
  stored = read_referral (transaction, study_id);
  if (!is_same_referral (&stored, referral))
    {
      somno_sql_run (transaction, "DELETE FROM referrals WHERE study_id = ?", "l", study_id);
      somno_sql_run (transaction,
                     "INSERT INTO referrals (study_id, referrer, indication, medication, epworth,"
                     " bmi) VALUES (?, ?, ?, ?, ?, ?)",
                     "lsssdd", study_id, referral->referrer ?: "", referral->indication ?: "",
                     referral->medication ?: "", referral->epworth, referral->bmi);
      note_change (transaction, actor, "set-referral", study_id);
      somno_transaction_log_value (transaction, "referrer", stored.referrer, referral->referrer);
      somno_transaction_log_value (transaction, "indication", stored.indication,
                                   referral->indication);
      somno_transaction_log_value (transaction, "medication", stored.medication,
                                   referral->medication);
      log_number (transaction, "epworth", stored.epworth, referral->epworth);
      log_number (transaction, "bmi", stored.bmi, referral->bmi);
    }

  return somno_transaction_end (transaction, error);
}

void
somno_pinned_page_free (SomnoPinnedPage *self)
{
  g_free (self->montage);
  g_free (self->caption);
  g_free (self);
}

GPtrArray *
somno_library_list_pinned_pages (SomnoLibrary *self, gint64 study_id, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);
  g_autoptr (GPtrArray) pages =
      g_ptr_array_new_with_free_func ((GDestroyNotify) somno_pinned_page_free);
  g_autoptr (SomnoRows) rows = somno_sql_query (
      transaction,
      "SELECT id, upper_start_us, upper_end_us, lower_start_us, lower_end_us, montage, caption"
      " FROM pinned_pages WHERE study_id = ? ORDER BY upper_start_us, id",
      "l", study_id);

  while (somno_rows_next (rows))
    {
      SomnoPinnedPage *page = g_new0 (SomnoPinnedPage, 1);

      page->id = somno_rows_int (rows);
      for (SomnoPane pane = 0; pane < SOMNO_N_PANES; pane++)
        {
          page->spans[pane].start = somno_rows_int (rows);
          page->spans[pane].end = somno_rows_int (rows);
        }
      page->montage = g_strdup (somno_rows_text (rows) ?: "");
      page->caption = g_strdup (somno_rows_text (rows) ?: "");
      g_ptr_array_add (pages, page);
    }

  return somno_transaction_end (transaction, error) ? g_steal_pointer (&pages) : NULL;
}

gboolean
somno_library_pin_page (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                        const SomnoPinnedPage *page, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);
  SomnoSpan upper = page->spans[SOMNO_PANE_UPPER];
  SomnoSpan lower = page->spans[SOMNO_PANE_LOWER];

  somno_study_require (transaction, study_id);
  somno_sql_run (transaction,
                 "INSERT INTO pinned_pages (study_id, upper_start_us, upper_end_us,"
                 " lower_start_us, lower_end_us, montage, caption) VALUES (?, ?, ?, ?, ?, ?, ?)",
                 "lllllss", study_id, upper.start, upper.end, lower.start, lower.end, page->montage,
                 page->caption ?: "");
  note_change (transaction, actor, "pin-page", study_id);
  return somno_transaction_end (transaction, error);
}

gboolean
somno_library_unpin_page (SomnoLibrary *self, SomnoActor actor, gint64 study_id, gint64 page_id,
                          GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);

  if (somno_sql_run (transaction, "DELETE FROM pinned_pages WHERE study_id = ? AND id = ?", "ll",
                     study_id, page_id))
    note_change (transaction, actor, "unpin-page", study_id);
  return somno_transaction_end (transaction, error);
}
