#include "app/cli/somno-cli-protocol.h"
#include "app/cli/somno-cli-read.h"

#include <glib/gi18n.h>

#include "core/indices/somno-figure.h"
#include "core/indices/somno-type-json.h"
#include "core/measure/somno-co2.h"
#include "core/measure/somno-device.h"
#include "core/measure/somno-trends.h"
#include "core/scoring/somno-custom-type.h"

static gboolean
run (SomnoCall *call, GError **error)
{
  g_auto (SomnoCliReader) reader = { 0 };
  g_autoptr (SomnoImport) import = NULL;
  g_autoptr (GArray) spo2 = NULL;
  g_autoptr (SomnoCo2) co2 = NULL;
  g_autoptr (GArray) heart = NULL;
  g_autoptr (SomnoSensors) sensors = NULL;
  g_autoptr (SomnoHeartbeats) beats = NULL;
  g_autoptr (GArray) leak = NULL;
  g_autoptr (SomnoTitration) titration = NULL;
  g_autoptr (SomnoDaytimeTest) daytime = NULL;
  g_auto (SomnoCliProtocol) chosen = { 0 };
  SomnoProtocolChoices choices = { 0 };
  g_autoptr (JsonBuilder) result = json_builder_new ();
  const GOptionEntry entries[] = {
    SOMNO_CLI_READER_RECORDING_ENTRY (reader),
    SOMNO_CLI_READER_ENTRIES (reader),
    SOMNO_CLI_PROTOCOL_ENTRIES (chosen),
    G_OPTION_ENTRY_NULL,
  };
  SomnoProtocol protocol;
  SomnoNightIndices indices;

  if (!somno_cli_parse (call, entries, 1, 1, error)
      || !somno_cli_protocol_read (&chosen, &choices, error)
      || (import = somno_cli_reader_read (&reader, call->arguments[0], error)) == NULL)
    return FALSE;

  if (reader.recording != NULL
      && ((spo2 = somno_trends_read_spo2 (reader.recording, error)) == NULL
          || (sensors = somno_sensors_measure (reader.recording, NULL, error)) == NULL
          || (co2 = somno_co2_measure (reader.recording, error)) == NULL
          || (beats = somno_heartbeats_detect (reader.recording, NULL, error)) == NULL
          || (leak = somno_device_read_leak (reader.recording, error)) == NULL
          || (heart = somno_trends_read_heart_rate (reader.recording, NULL, error)) == NULL))
    return FALSE;

  protocol = somno_protocol_infer (reader.recording, import->scoring, &choices);
  indices = somno_indices_compute_night (&protocol, import->scoring, reader.recording,
                                         &(SomnoTrends){ spo2, heart, sensors, co2, beats });
  titration = somno_titration_compute (&indices, import->scoring, reader.recording,
                                       &(SomnoTrends){ spo2, heart, sensors }, leak, NAN);
  daytime = somno_daytime_test_new (&protocol, import->scoring);
  somno_daytime_test_judge (daytime, &indices.adequacy);

  json_builder_begin_object (result);
  somno_figures_add_to_json (result, &indices);
  somno_custom_totals_add_to_json (result, import->scoring->events);
  somno_type_figures_add_to_json (result, &indices, titration, daytime);
  json_builder_end_object (result);
  somno_cli_print (call, result);
  return TRUE;
}

const SomnoCommand somno_command_indices = {
  .name = "indices",
  .usage = "SCORING [--recording FILE]",
  .summary = N_ ("Compute sleep times, the AHI and the other indices of a scoring"),
  .run = run,
};
