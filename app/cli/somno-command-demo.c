#include <glib/gi18n.h>

#include "app/cli/somno-cli-protocol.h"
#include "core/base/somno-json.h"
#include "core/demo/somno-demo.h"

static void
print_result (const SomnoCall *call, guint32 seed, const SomnoScoring *truth)
{
  g_autoptr (JsonBuilder) result = json_builder_new ();

  json_builder_begin_object (result);
  somno_json_add_string (result, "file", call->arguments[0]);
  somno_json_add_boolean (result, "synthetic", TRUE);
  somno_json_add_int (result, "seed", seed);
  somno_json_add_int (result, "duration_s", (gint64) truth->epochs->len * SOMNO_EPOCH_S);
  somno_json_add_int (result, "epochs", truth->epochs->len);
  somno_json_add_int (result, "events", truth->events->len);
  json_builder_end_object (result);

  somno_cli_print (call, result);
}

static gboolean
run (SomnoCall *call, GError **error)
{
  SomnoDemoOptions options = SOMNO_DEMO_OPTIONS_DEFAULT;
  double hours = G_MAXDOUBLE; /* until it is given */
  g_auto (SomnoCliProtocol) protocol = { 0 };
  SomnoProtocolChoices choices = { 0 };
  gint64 seed = options.seed;
  g_autoptr (SomnoScoring) truth = NULL;
  const GOptionEntry entries[] = {
    { "seed", 0, 0, G_OPTION_ARG_INT64, &seed, N_ ("Which night to make (1 by default)"), "N" },
    { "hours", 0, 0, G_OPTION_ARG_DOUBLE, &hours, N_ ("Its length (about 8 by default)"), "H" },
    SOMNO_CLI_STUDY_TYPE_ENTRY (protocol, N_ ("The type of study (psg by default)")),
    G_OPTION_ENTRY_NULL,
  };

  if (!somno_cli_parse (call, entries, 1, 1, error)
      || !somno_cli_protocol_read (&protocol, &choices, error))
    return FALSE;

  options = somno_demo_get_options (choices.type);
  if (hours == G_MAXDOUBLE)
    hours = (double) options.duration / SOMNO_HOUR;
  if (seed < 0 || seed > G_MAXUINT32)
    return somno_cli_wrong_call (error, _ ("The seed must be from 0 to %u"), G_MAXUINT32);
  if (!(hours * SOMNO_HOUR >= SOMNO_DEMO_SHORTEST && hours * SOMNO_HOUR <= SOMNO_DEMO_LONGEST))
    return somno_cli_wrong_call (error, _ ("The night must last from a minute to %d hours"),
                                 (int) (SOMNO_DEMO_LONGEST / SOMNO_HOUR));

  options.seed = (guint32) seed;
  options.duration = llround (hours * SOMNO_HOUR);
  truth = somno_demo_write (call->arguments[0], &options, NULL, error);
  if (truth == NULL)
    return FALSE;

  print_result (call, options.seed, truth);
  return TRUE;
}

const SomnoCommand somno_command_demo = {
  .name = "demo",
  .usage = "OUT.edf [--seed N] [--hours H] [--study-type TYPE]",
  .summary = N_ ("Write a synthetic night, with its true scoring beside it"),
  .run = run,
};
