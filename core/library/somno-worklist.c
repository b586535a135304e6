#include "core/library/somno-worklist.h"

#include <glib/gi18n.h>

#include "core/library/somno-accounts.h"
#include "core/library/somno-study-private.h"

gboolean
somno_library_set_work_state (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                              SomnoWorkState state, GError **error)
{
  g_return_val_if_fail (state != SOMNO_WORK_NEW && state != SOMNO_WORK_SIGNED, FALSE);

  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);
  g_autoptr (SomnoStudy) study = somno_library_get_study (self, study_id, error);

  if (study == NULL)
    return FALSE;
  if (state == SOMNO_WORK_SENT && study->work_state < SOMNO_WORK_SIGNED)
    somno_transaction_fail (transaction, SOMNO_LIBRARY_ERROR_FAILED,
                            _ ("Only a signed report can be sent."));

  somno_transaction_log (transaction, actor, state == SOMNO_WORK_SENT ? "send" : "set-state",
                         study_id, NULL);
  somno_study_move (transaction, study, state);
  return somno_transaction_end (transaction, error);
}

/* Returns: (nullable): the account's own spelling of @name */
static const char *
find_scorer (SomnoLibrary *self, const char *name)
{
  g_autoptr (GArray) accounts = somno_library_list_accounts (self, NULL);
  g_autofree char *wanted = g_utf8_casefold (name, -1);

  for (guint i = 0; accounts != NULL && i < accounts->len; i++)
    {
      SomnoUser user = g_array_index (accounts, SomnoUser, i);
      g_autofree char *folded = g_utf8_casefold (user.name, -1);

      if (g_str_equal (folded, wanted) && somno_account_roles_allow (user.roles, SOMNO_RIGHT_SCORE))
        return user.name;
    }

  return NULL;
}

gboolean
somno_library_assign (SomnoLibrary *self, SomnoActor actor, gint64 study_id, const char *assignee,
                      GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);
  g_autoptr (SomnoStudy) study = somno_library_get_study (self, study_id, error);
  g_autofree char *typed = g_strstrip (g_utf8_make_valid (assignee, -1));
  const char *name =
      *typed != '\0' && somno_library_has_accounts (self) ? find_scorer (self, typed) : typed;

  if (study == NULL)
    return FALSE;
  if (name == NULL)
    somno_transaction_fail (transaction, SOMNO_LIBRARY_ERROR_NOT_FOUND,
                            _ ("No technologist or clinician has an account of that name."));

  if (somno_sql_run (transaction,
                     "UPDATE studies SET assignee = ?2 WHERE id = ?1 AND assignee != ?2", "ls",
                     study_id, name))
    {
      somno_transaction_log (transaction, actor, "assign", study_id, NULL);
      somno_transaction_log_value (transaction, "assignee", study->assignee, name);
    }
  return somno_transaction_end (transaction, error);
}

gboolean
somno_library_visit (SomnoLibrary *self, SomnoActor actor, gint64 study_id, SomnoVisit visit,
                     GError **error)
{
  g_autoptr (SomnoTransaction) transaction = NULL;
  gint64 now_s = g_get_real_time () / G_USEC_PER_SEC;

  if (somno_library_is_read_only (self))
    return TRUE;

  transaction = somno_transaction_begin (self, SOMNO_WRITING);
  somno_sql_run (transaction,
                 "DELETE FROM visits WHERE (study_id = ? AND visitor = ?) OR seen_s < ?", "lsl",
                 study_id, somno_library_get_token (self), now_s - SOMNO_VISIT_OVER_S);
  if (visit != SOMNO_VISIT_CLOSE)
    somno_sql_run (transaction, "INSERT INTO visits SELECT id, ?, ?, ? FROM studies WHERE id = ?",
                   "ssll", somno_library_get_token (self),
                   somno_transaction_get_who (transaction, actor), now_s, study_id);
  if (visit == SOMNO_VISIT_OPEN)
    somno_transaction_log (transaction, actor, "open", study_id, NULL);
  return somno_transaction_end (transaction, error);
}

gboolean
somno_library_has_arrival (SomnoLibrary *self, const char *mark)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);

  return somno_sql_get (transaction, "SELECT 1 FROM arrivals WHERE mark = ?", "s", mark) != 0;
}

gboolean
somno_library_add_arrival (SomnoLibrary *self, const char *mark, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);

  somno_transaction_require (transaction, SOMNO_RIGHT_SCORE);
  somno_sql_run (transaction, "INSERT INTO arrivals VALUES (?) ON CONFLICT (mark) DO NOTHING", "s",
                 mark);
  return somno_transaction_end (transaction, error);
}
