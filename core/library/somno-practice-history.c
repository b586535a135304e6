#include "core/library/somno-practice-history.h"

#include <glib/gi18n.h>

#include "core/library/somno-library-private.h"

#define PASS_MARK_SETTING "pass_mark_pct"

double
somno_library_get_pass_mark_pct (SomnoLibrary *self, GError **error)
{
  g_autofree char *text = somno_library_get_setting (self, PASS_MARK_SETTING, error);
  double pass_mark_pct = text != NULL ? g_ascii_strtod (text, NULL) : 0;

  if (text == NULL)
    return NAN;
  return pass_mark_pct > 0 && pass_mark_pct <= 100 ? pass_mark_pct : SOMNO_DEFAULT_PASS_MARK_PCT;
}

gboolean
somno_library_set_pass_mark_pct (SomnoLibrary *self, SomnoActor actor, double pass_mark_pct,
                                 GError **error)
{
  char text[G_ASCII_DTOSTR_BUF_SIZE];

  g_return_val_if_fail (pass_mark_pct > 0 && pass_mark_pct <= 100, FALSE);

  return somno_library_set_setting (self, actor, PASS_MARK_SETTING,
                                    g_ascii_dtostr (text, sizeof text, pass_mark_pct), error);
}

static gint64
insert_practice (SomnoTransaction *transaction, const SomnoPractice *practice)
{
  return somno_sql_get (
      transaction,
      "INSERT INTO practices (trainee, study_id, mode, started_s, finished_s, pass_mark_pct,"
      " reference_scorer, synthetic, scored_families, hypopnea_rule, position,"
      " match_mark_pct, assignment_id) VALUES (?, ?, ?, ?, 0, ?, ?, ?, ?, ?, 0, ?, ?) RETURNING id",
      "slildsiiidr", practice->trainee, practice->study_id, practice->mode, practice->started_s,
      practice->pass_mark_pct, practice->reference_scorer, practice->synthetic,
      practice->key->scored_families, practice->key->hypopnea_rule, practice->match_mark_pct,
      practice->assignment_id);
}

static void
write_questions (SomnoTransaction *transaction, gint64 id, const SomnoPractice *practice)
{
  somno_sql_run (transaction, "DELETE FROM practice_questions WHERE practice_id = ?", "l", id);
  for (guint i = 0; i < practice->questions->len; i++)
    {
      const SomnoQuestion *question = somno_practice_get_question (practice, i);

      somno_sql_run (transaction,
                     "INSERT INTO practice_questions (practice_id, number, start_us, end_us,"
                     " expected, given, at_change, answered, spent_ms)"
                     " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
                     "lilliiiil", id, (int) i, question->span.start, question->span.end,
                     question->expected, question->given, question->at_change, question->answered,
                     (gint64) question->spent_ms);
    }
}

static void
insert_events (SomnoTransaction *transaction, gint64 id, const SomnoScoring *scoring,
               gboolean by_trainee)
{
  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);

      somno_sql_run (transaction,
                     "INSERT INTO practice_events (practice_id, by_trainee, type, start_us, end_us,"
                     " channel) VALUES (?, ?, ?, ?, ?, ?)",
                     "lislls", id, by_trainee, somno_event_type_to_string (event->type),
                     event->span.start, event->span.end, event->channel);
    }
}

/* With accounts, someone else's practice takes a supervisor. */
static void
require_own (SomnoTransaction *transaction, const char *trainee)
{
  if (g_strcmp0 (somno_transaction_get_user (transaction)->name, trainee) != 0)
    somno_transaction_require (transaction, SOMNO_RIGHT_SUPERVISE);
}

gboolean
somno_library_save_practice (SomnoLibrary *self, SomnoActor actor, SomnoPractice *practice,
                             GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);
  gint64 id = practice->id != 0 ? practice->id : insert_practice (transaction, practice);

  if (somno_sql_run (transaction,
                     "UPDATE practices SET finished_s = ?, position = ?, login = ?"
                     " WHERE id = ? AND trainee = ? AND started_s = ? AND finished_s = 0",
                     "lislsl", practice->finished_s, (int) practice->position,
                     somno_actor_get_default ().name, id, practice->trainee, practice->started_s)
      == 0)
    somno_transaction_fail (transaction, SOMNO_LIBRARY_ERROR_CONFLICT,
                            _ ("This practice was ended in another window."));

  require_own (transaction, practice->trainee);
  write_questions (transaction, id, practice);
  somno_sql_run (transaction, "DELETE FROM practice_events WHERE practice_id = ?", "l", id);
  insert_events (transaction, id, practice->key, FALSE);
  insert_events (transaction, id, practice->marks, TRUE);
  somno_transaction_log_id (transaction, actor, "save-practice", practice->study_id, id);
  if (!somno_transaction_end (transaction, error))
    return FALSE;

  practice->id = id;
  return TRUE;
}

gboolean
somno_library_discard_practice (SomnoLibrary *self, SomnoActor actor, gint64 practice_id,
                                GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);

  if (somno_sql_get (transaction, "SELECT 1 FROM practices WHERE id = ? AND trainee != ?", "ls",
                     practice_id, somno_transaction_get_who (transaction, actor)))
    somno_transaction_require (transaction, SOMNO_RIGHT_SUPERVISE);
  if (somno_sql_run (
          transaction,
          "UPDATE practices SET discarded = 1, finished_s = ? WHERE id = ? AND finished_s = 0",
          "ll", g_get_real_time () / G_USEC_PER_SEC, practice_id))
    somno_transaction_log_id (transaction, actor, "discard-practice", 0, practice_id);
  return somno_transaction_end (transaction, error);
}

static SomnoSpan
read_span (SomnoRows *rows)
{
  SomnoSpan span;

  span.start = somno_rows_int (rows);
  span.end = somno_rows_int (rows);
  return span;
}

static void
read_questions (SomnoTransaction *transaction, SomnoPractice *practice)
{
  g_autoptr (SomnoRows) rows =
      somno_sql_query (transaction,
                       "SELECT start_us, end_us, expected, given, at_change, answered, spent_ms"
                       " FROM practice_questions WHERE practice_id = ? ORDER BY number",
                       "l", practice->id);

  while (somno_rows_next (rows))
    {
      SomnoQuestion question = { .span = read_span (rows) };

      question.expected = somno_rows_ranged (rows, SOMNO_STAGE_UNSCORED, SOMNO_STAGE_R);
      question.given = somno_rows_ranged (rows, SOMNO_STAGE_UNSCORED, SOMNO_STAGE_R);
      question.at_change = somno_rows_int (rows) != 0;
      question.answered = somno_rows_int (rows) != 0;
      question.spent_ms = (guint) somno_rows_int (rows);
      g_array_append_val (practice->questions, question);
    }
}

static void
read_events (SomnoTransaction *transaction, SomnoPractice *practice)
{
  g_autoptr (SomnoRows) rows =
      somno_sql_query (transaction,
                       "SELECT by_trainee, start_us, end_us, channel, type FROM practice_events"
                       " WHERE practice_id = ? ORDER BY start_us, end_us, type",
                       "l", practice->id);

  while (somno_rows_next (rows))
    {
      SomnoScoring *scoring = somno_rows_int (rows) ? practice->marks : practice->key;
      g_auto (SomnoEvent) event = somno_event_make (SOMNO_EVENT_NOTE, read_span (rows));

      event.channel = g_strdup (somno_rows_text (rows));
      if (somno_event_type_from_string (somno_rows_text (rows), &event.type))
        somno_scoring_add_event (scoring, &event);
    }
}

static SomnoPractice *
read_practice (SomnoTransaction *transaction, SomnoRows *rows, const char *trainee)
{
  SomnoPracticeMode mode = somno_rows_ranged (rows, 0, SOMNO_N_PRACTICE_MODES - 1);
  SomnoPractice *practice = somno_practice_new (mode, trainee, somno_rows_int (rows));

  practice->id = somno_rows_int (rows);
  practice->started_s = somno_rows_int (rows);
  practice->finished_s = somno_rows_int (rows);
  practice->pass_mark_pct = somno_rows_real (rows);
  practice->reference_scorer = g_strdup (somno_rows_text (rows));
  practice->synthetic = somno_rows_int (rows) != 0;
  practice->key->scored_families = (SomnoEventFamily) somno_rows_int (rows);
  practice->key->hypopnea_rule = somno_rows_ranged (rows, 0, SOMNO_HYPOPNEA_RULE_FLOW_ONLY);
  practice->discarded = somno_rows_int (rows) != 0;
  practice->match_mark_pct = somno_rows_real (rows);
  practice->assignment_id = somno_rows_int (rows);

  read_questions (transaction, practice);
  read_events (transaction, practice);

  /* No practice is stored without a question, so this also refuses one that has lost them. */
  practice->position = (guint) somno_rows_ranged (rows, 0, (int) practice->questions->len - 1);
  return practice;
}

GPtrArray *
somno_library_load_history (SomnoLibrary *self, const char *trainee, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);
  g_autoptr (SomnoRows) rows = somno_sql_query (
      transaction,
      "SELECT mode, study_id, id, started_s, finished_s, pass_mark_pct, reference_scorer,"
      " synthetic, scored_families, hypopnea_rule, discarded, match_mark_pct, assignment_id,"
      " position FROM practices WHERE trainee = ?"
      " ORDER BY CASE WHEN finished_s > started_s THEN finished_s ELSE started_s END, id",
      "s", trainee);
  g_autoptr (GPtrArray) history =
      g_ptr_array_new_with_free_func ((GDestroyNotify) somno_practice_free);

  require_own (transaction, trainee);
  while (somno_rows_next (rows))
    g_ptr_array_add (history, read_practice (transaction, rows, trainee));

  return somno_transaction_end (transaction, error) ? g_steal_pointer (&history) : NULL;
}

static GStrv
list_trainees (SomnoLibrary *self, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);
  g_autoptr (SomnoRows) rows = somno_sql_query (
      transaction, "SELECT trainee FROM practices GROUP BY trainee ORDER BY lower (trainee)", "");
  g_autoptr (GStrvBuilder) names = g_strv_builder_new ();

  while (somno_rows_next (rows))
    g_strv_builder_add (names, somno_rows_text (rows) ?: "");

  return somno_transaction_end (transaction, error) ? g_strv_builder_end (names) : NULL;
}

GPtrArray *
somno_library_load_histories (SomnoLibrary *self, GStrv *trainees, GError **error)
{
  g_auto (GStrv) names = list_trainees (self, error);
  g_autoptr (GPtrArray) histories =
      g_ptr_array_new_with_free_func ((GDestroyNotify) g_ptr_array_unref);

  if (names == NULL)
    return NULL;

  for (gsize i = 0; names[i] != NULL; i++)
    {
      GPtrArray *history = somno_library_load_history (self, names[i], error);

      if (history == NULL)
        return NULL;
      g_ptr_array_add (histories, history);
    }

  *trainees = g_steal_pointer (&names);
  return g_steal_pointer (&histories);
}
