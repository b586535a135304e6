#include "app/cli/somno-cli.h"
#include "core/base/somno-json.h"
#include "core/exchange/somno-answers.h"
#include "core/library/somno-lab-names.h"

#include <glib/gi18n.h>

static gboolean
remember (SomnoLibrary *library, const char *answer, GError **error)
{
  g_autofree char *name = NULL;
  SomnoMeaning meaning;

  return somno_answer_parse (answer, &name, &meaning, error)
         && somno_library_set_answer (library, somno_actor_get_default (), name,
                                      somno_meaning_to_string (&meaning), error);
}

static gboolean
forget (SomnoLibrary *library, const char *name, GError **error)
{
  g_auto (GStrv) answers = somno_library_list_answers (library, error);

  if (answers == NULL)
    return FALSE;
  if (!somno_answers_have ((const char *const *) answers, name))
    return somno_cli_wrong_call (error, _ ("The lab has no name “%s”"), name);

  return somno_library_set_answer (library, somno_actor_get_default (), name, NULL, error);
}

static gboolean
print_names (const SomnoCall *call, SomnoLibrary *library, GError **error)
{
  g_auto (GStrv) answers = somno_library_list_answers (library, error);
  g_autoptr (JsonBuilder) result = json_builder_new ();

  if (answers == NULL)
    return FALSE;

  json_builder_begin_object (result);
  somno_json_begin_array (result, "names");
  for (char **answer = answers; *answer != NULL; answer++)
    {
      g_autofree char *name = NULL;
      SomnoMeaning meaning;

      somno_answer_parse (*answer, &name, &meaning, NULL);
      json_builder_begin_object (result);
      somno_json_add_string (result, "name", name);
      somno_json_add_string (result, "type", somno_meaning_to_string (&meaning));
      json_builder_end_object (result);
    }
  json_builder_end_array (result);
  json_builder_end_object (result);
  somno_cli_print (call, result);
  return TRUE;
}

static gboolean
run (SomnoCall *call, GError **error)
{
  g_autoptr (SomnoLibrary) library = NULL;
  g_auto (GStrv) forgotten = NULL;
  g_auto (SomnoCliAccount) account = { 0 };
  const GOptionEntry entries[] = {
    { "forget", 0, 0, G_OPTION_ARG_STRING_ARRAY, &forgotten,
      N_ ("Forget what this name means; may be repeated"), N_ ("NAME") },
    SOMNO_CLI_ACCOUNT_ENTRIES (account),
    G_OPTION_ENTRY_NULL,
  };

  if (!somno_cli_parse (call, entries, 0, G_MAXUINT, error))
    return FALSE;

  for (guint i = 0; i < call->n_arguments; i++)
    if (!somno_answer_parse (call->arguments[i], NULL, &(SomnoMeaning){ 0 }, error))
      return FALSE;

  library = somno_cli_open_library (&account, FALSE, error);
  if (library == NULL)
    return FALSE;

  for (char **name = forgotten; name != NULL && *name != NULL; name++)
    if (!forget (library, *name, error))
      return FALSE;

  for (guint i = 0; i < call->n_arguments; i++)
    if (!remember (library, call->arguments[i], error))
      return FALSE;

  return print_names (call, library, error);
}

const SomnoCommand somno_command_names = {
  .name = "names",
  .usage = "[NAME=TYPE…]",
  .summary = N_ ("Show or change what the names in the lab’s scorings mean"),
  .run = run,
};
