#include "core/library/somno-lab-names.h"

#include "core/exchange/somno-answers.h"

/* Each answer is a saved text under its name's key. */
#define KIND "event-name"

GStrv
somno_library_list_answers (SomnoLibrary *self, GError **error)
{
  g_auto (GStrv) keys = somno_library_list_texts (self, KIND, error);
  g_autoptr (GStrvBuilder) answers = g_strv_builder_new ();

  for (char **key = keys; key != NULL && *key != NULL; key++)
    {
      g_autofree char *answer = somno_library_get_text (self, KIND, *key, error);

      if (answer == NULL)
        return NULL;

      /* A later version may have remembered a type that this one lacks. */
      if (somno_answer_parse (answer, NULL, &(SomnoMeaning){ 0 }, NULL))
        g_strv_builder_add (answers, answer);
    }

  return keys != NULL ? g_strv_builder_end (answers) : NULL;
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
