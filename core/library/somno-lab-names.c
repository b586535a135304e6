#include "core/library/somno-lab-names.h"

#include "core/exchange/somno-answers.h"
#include "core/library/somno-library-private.h"

/* Each answer is a saved text under its name's key. */
#define KIND "event-name"

/* They say nothing of any patient, and commands that only read files need them, so nobody has to
 * sign in for them. */
GStrv
somno_library_list_answers (SomnoLibrary *self, GError **error)
{
  g_autoptr (SomnoTransaction) transaction =
      somno_transaction_begin_unchecked (self, SOMNO_READING);
  g_autoptr (SomnoRows) rows = somno_sql_query (
      transaction, "SELECT text FROM texts WHERE kind = ? ORDER BY lower (name)", "s", KIND);
  g_autoptr (GStrvBuilder) answers = g_strv_builder_new ();

  while (somno_rows_next (rows))
    {
      const char *answer = somno_rows_text (rows);

      /* A later version may have remembered a type that this one lacks. */
      if (somno_answer_parse (answer, NULL, &(SomnoMeaning){ 0 }, NULL))
        g_strv_builder_add (answers, answer);
    }

  return somno_transaction_end (transaction, error) ? g_strv_builder_end (answers) : NULL;
}

gboolean
somno_library_set_answer (SomnoLibrary *self, SomnoActor actor, const char *name, const char *type,
                          GError **error)
{
  g_autofree char *key = somno_answer_make_key (name);
  g_autofree char *answer = type != NULL ? g_strconcat (name, "=", type, NULL) : NULL;

  return (answer == NULL || somno_answer_parse (answer, NULL, &(SomnoMeaning){ 0 }, error))
         && somno_library_set_text (self, actor, KIND, key, answer, error);
}
