#include "app/cli/somno-cli-read.h"
#include "core/base/somno-json.h"
#include "core/base/somno-warning.h"
#include "core/exchange/somno-answers.h"

#include <glib/gi18n.h>

static void
add_mappings (JsonBuilder *result, GPtrArray *mappings)
{
  somno_json_begin_array (result, "mapping");
  for (guint i = 0; i < mappings->len; i++)
    {
      const SomnoMapping *mapping = mappings->pdata[i];

      json_builder_begin_object (result);
      somno_json_add_string (result, "from", mapping->words);
      somno_json_add_string (result, "to",
                             mapping->meaning.kind == SOMNO_MEANING_EVENT
                                 ? somno_event_type_to_string (mapping->meaning.type)
                                 : somno_meaning_to_string (&mapping->meaning));
      somno_json_add_int (result, "rows", mapping->count);
      json_builder_end_object (result);
    }
  json_builder_end_array (result);
}

static void
add_unknown_names (JsonBuilder *result, GPtrArray *mappings)
{
  somno_json_begin_array (result, "unknown_names");
  for (guint i = 0; i < mappings->len; i++)
    {
      const SomnoMapping *mapping = mappings->pdata[i];

      if (mapping->meaning.kind != SOMNO_MEANING_UNKNOWN)
        continue;

      json_builder_begin_object (result);
      somno_json_add_string (result, "name", mapping->words);
      somno_json_add_int (result, "rows", mapping->count);
      json_builder_end_object (result);
    }
  json_builder_end_array (result);
}

static void
print_result (const SomnoCall *call, const SomnoImport *import)
{
  g_autoptr (JsonBuilder) result = json_builder_new ();

  json_builder_begin_object (result);
  somno_json_add_string (result, "format", import->format);
  somno_json_add_int (result, "epochs", import->scoring->epochs->len);
  somno_json_add_int (result, "events", import->scoring->events->len);
  somno_json_add_int (result, "minutes", import->scoring->minutes->len);
  add_mappings (result, import->mappings);
  add_unknown_names (result, import->mappings);
  if (call->json)
    somno_json_add_strings (result, "warnings", (const char *const *) import->warnings->pdata);
  json_builder_end_object (result);
  somno_cli_print (call, result);
}

static gboolean
run (SomnoCall *call, GError **error)
{
  g_auto (SomnoCliReader) reader = { 0 };
  g_autoptr (SomnoImport) import = NULL;
  g_autoptr (GPtrArray) losses = somno_warnings_new ();
  const GOptionEntry entries[] = {
    SOMNO_CLI_READER_RECORDING_ENTRY (reader),
    SOMNO_CLI_READER_ENTRIES (reader),
    G_OPTION_ENTRY_NULL,
  };

  if (!somno_cli_parse (call, entries, 2, 2, error))
    return FALSE;

  import = somno_cli_reader_read (&reader, call->arguments[0], error);
  if (import == NULL)
    return FALSE;

  if (!somno_scoring_write (import->scoring, call->arguments[1], &import->start, losses, error))
    return FALSE;

  somno_cli_warn_all (call->arguments[1], losses);
  somno_warn_all (import->warnings, losses->pdata);

  print_result (call, import);
  return TRUE;
}

const SomnoCommand somno_command_convert = {
  .name = "convert",
  .usage = "IN OUT",
  .summary = N_ ("Write a scoring in the format that the name of OUT gives"),
  .run = run,
};
