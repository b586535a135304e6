#include "app/cli/somno-cli.h"

#include <glib/gi18n.h>

#include "core/base/somno-json.h"
#include "core/model/somno-method.h"

static void
add_setting (const SomnoSetting *setting, JsonBuilder *result)
{
  g_autofree char *option = g_strconcat ("--", setting->name, NULL);

  json_builder_begin_object (result);
  somno_json_add_string (result, "option", option);
  somno_json_add_string (result, "default", setting->fallback);
  somno_json_add_string (result, "choices", setting->choices);
  somno_json_add_string (result, "description", _ (setting->description));
  json_builder_end_object (result);
}

static void
add_method (const SomnoMethod *method, gboolean in_full, JsonBuilder *result)
{
  json_builder_begin_object (result);
  somno_json_add_string (result, "name", method->name);
  somno_json_add_string (result, "task", method->task == SOMNO_TASK_STAGES ? "stages" : "apnea");
  somno_json_add_string (result, "summary", _ (method->summary));
  if (in_full)
    {
      somno_json_add_string (result, "inputs", _ (method->inputs));
      somno_json_add_string (result, "reference", method->reference);
      somno_json_add_boolean (result, "fine_tunes", method->can_fine_tune);
      somno_json_add_boolean (result, "explains", method->explain != NULL);
      somno_json_begin_array (result, "options");
      for (const SomnoSetting *setting = method->settings; setting && setting->name; setting++)
        add_setting (setting, result);
      json_builder_end_array (result);
    }
  json_builder_end_object (result);
}

static gboolean
run (SomnoCall *call, GError **error)
{
  g_autoptr (JsonBuilder) result = json_builder_new ();

  if (!somno_cli_parse (call, NULL, 0, 1, error))
    return FALSE;

  if (call->n_arguments == 1)
    {
      const SomnoMethod *method = somno_method_find (call->arguments[0], error);

      if (method == NULL)
        return FALSE;
      add_method (method, TRUE, result);
    }
  else
    {
      json_builder_begin_array (result);
      for (const SomnoMethod *const *method = somno_methods; *method != NULL; method++)
        add_method (*method, call->json, result);
      json_builder_end_array (result);
    }

  somno_cli_print (call, result);
  return TRUE;
}

const SomnoCommand somno_command_methods = {
  .name = "methods",
  .usage = "[NAME]",
  .summary = N_ ("List the methods that can be trained, or the options of one"),
  .run = run,
};
