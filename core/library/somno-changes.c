#include "core/library/somno-changes.h"

#include <glib/gi18n.h>

#include "core/library/somno-work-state.h"

/* The actions that are allowed on a signed study, or that need another right than scoring. */
static const struct
{
  const char *action;
  SomnoRight right;
} exceptions[] = {
  { "save-practice", SOMNO_RIGHT_PRACTISE },
  { "discard-practice", SOMNO_RIGHT_PRACTISE },
  { "sign-in", SOMNO_RIGHT_PRACTISE },
  { "wrong-password", SOMNO_RIGHT_PRACTISE },
  { "set-password", SOMNO_RIGHT_PRACTISE },
  { "open", SOMNO_RIGHT_READ },
  { "export", SOMNO_RIGHT_READ },
  { "assign", SOMNO_RIGHT_READ },
  { "send", SOMNO_RIGHT_READ },
  { "link-recording", SOMNO_RIGHT_SCORE },
  { "add-scoring", SOMNO_RIGHT_SCORE },
  { "remove-scoring", SOMNO_RIGHT_SCORE },
  { "set-reference", SOMNO_RIGHT_SCORE },
  { "propose", SOMNO_RIGHT_SCORE },
  { "sign", SOMNO_RIGHT_SIGN },
  { "amend", SOMNO_RIGHT_SIGN },
  { "remove-study", SOMNO_RIGHT_SUPERVISE },
  { "assign-exam", SOMNO_RIGHT_SUPERVISE },
  { "withdraw-exam", SOMNO_RIGHT_SUPERVISE },
  { "set-setting", SOMNO_RIGHT_SUPERVISE },
  { "add-model", SOMNO_RIGHT_SUPERVISE },
  { "remove-model", SOMNO_RIGHT_SUPERVISE },
  { "add-account", SOMNO_RIGHT_ADMINISTER },
  { "set-roles", SOMNO_RIGHT_ADMINISTER },
  { "end-accounts", SOMNO_RIGHT_ADMINISTER },
  { "restore", SOMNO_RIGHT_ADMINISTER },
  { "copy", SOMNO_RIGHT_ADMINISTER },
};

gboolean
somno_transaction_may (SomnoTransaction *transaction, SomnoRight right)
{
  return somno_account_roles_allow (somno_transaction_get_user (transaction)->roles, right);
}

void
somno_transaction_require (SomnoTransaction *transaction, SomnoRight right)
{
  if (!somno_transaction_may (transaction, right))
    somno_transaction_fail (transaction, SOMNO_LIBRARY_ERROR_FORBIDDEN,
                            somno_right_get_refusal (right));
}

void
somno_transaction_require_scorer (SomnoTransaction *transaction, gint64 study_id)
{
  if (!somno_transaction_may (transaction, SOMNO_RIGHT_SCORE)
      && !somno_sql_get (transaction, "SELECT synthetic FROM studies WHERE id = ?", "l", study_id))
    somno_transaction_require (transaction, SOMNO_RIGHT_SCORE);
}

void
somno_transaction_require_unlocked (SomnoTransaction *transaction, gint64 study_id)
{
  somno_transaction_require_scorer (transaction, study_id);
  if (somno_sql_get (transaction, "SELECT work_state FROM studies WHERE id = ?", "l", study_id)
      >= SOMNO_WORK_SIGNED)
    somno_transaction_fail (transaction, SOMNO_LIBRARY_ERROR_LOCKED,
                            _ ("The study is signed and locked. To change it, amend its report."));
}

const char *
somno_transaction_get_who (SomnoTransaction *transaction, SomnoActor actor)
{
  return somno_transaction_get_user (transaction)->name ?: actor.name;
}

static void
require_action (SomnoTransaction *transaction, const char *action, gint64 study_id)
{
  guint i = 0;

  while (i < G_N_ELEMENTS (exceptions) && !g_str_equal (exceptions[i].action, action))
    i++;

  if (i == G_N_ELEMENTS (exceptions))
    somno_transaction_require_unlocked (transaction, study_id);
  else if (exceptions[i].right == SOMNO_RIGHT_SCORE)
    somno_transaction_require_scorer (transaction, study_id);
  else
    somno_transaction_require (transaction, exceptions[i].right);
}

void
somno_transaction_log (SomnoTransaction *transaction, SomnoActor actor, const char *action,
                       gint64 study_id, const char *subject)
{
  require_action (transaction, action, study_id);
  somno_sql_run (
      transaction,
      "INSERT INTO changes (time_s, who, action, study_id, subject) VALUES (?, ?, ?, ?, ?)",
      "lssrs", g_get_real_time () / G_USEC_PER_SEC, somno_transaction_get_who (transaction, actor),
      action, study_id, subject);
}

void
somno_transaction_log_id (SomnoTransaction *transaction, SomnoActor actor, const char *action,
                          gint64 study_id, gint64 subject_id)
{
  g_autofree char *subject = g_strdup_printf ("%" G_GINT64_FORMAT, subject_id);

  somno_transaction_log (transaction, actor, action, study_id, subject);
}

void
somno_transaction_log_value (SomnoTransaction *transaction, const char *field,
                             const char *old_value, const char *new_value)
{
  if (!g_str_equal (old_value ?: "", new_value ?: ""))
    somno_sql_run (transaction,
                   "INSERT INTO change_values SELECT id, study_id, ?, ?, ? FROM changes"
                   " WHERE id = (SELECT max (id) FROM changes)",
                   "sss", field, old_value ?: "", new_value ?: "");
}
