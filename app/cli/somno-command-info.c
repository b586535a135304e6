#include "app/cli/somno-cli.h"
#include "core/base/somno-json.h"
#include "core/base/somno-warning.h"
#include "core/recording/somno-edflib.h"
#include "core/recording/somno-recording.h"

#include <glib/gi18n.h>

static void
add_times (JsonBuilder *result, SomnoRecording *recording)
{
  SomnoTime start_clock = somno_recording_get_start_clock (recording);
  g_autofree char *date_text = somno_date_format (somno_recording_get_start_date (recording));
  g_autofree char *clock_text = NULL;
  guint n_segments;
  const SomnoSpan *segments = somno_recording_get_segments (recording, &n_segments);
  SomnoTime recorded = 0;

  if (start_clock != SOMNO_CLOCK_UNKNOWN)
    clock_text = somno_time_format_clock (start_clock, 0, TRUE);
  for (guint i = 0; i < n_segments; i++)
    recorded += somno_span_length (segments[i]);

  somno_json_add_string (result, "start_date", date_text);
  somno_json_add_string (result, "start_time", clock_text);
  somno_json_add_number (result, "duration_s",
                         somno_time_to_s (somno_recording_get_duration (recording)));
  somno_json_add_number (result, "recorded_s", somno_time_to_s (recorded));
}

static void
add_signals (JsonBuilder *result, SomnoRecording *recording)
{
  somno_json_begin_array (result, "signals");
  for (guint i = 0; i < somno_recording_get_n_channels (recording); i++)
    {
      const SomnoChannel *channel = somno_recording_get_channel (recording, i);

      json_builder_begin_object (result);
      somno_json_add_string (result, "label", channel->label);
      somno_json_add_string (result, "unit", channel->unit);
      somno_json_add_number (result, "rate_hz", channel->rate_hz);
      somno_json_add_string (result, "role", somno_role_to_string (channel->role));
      somno_json_add_string (result, "file_unit", channel->file_unit);
      somno_json_add_boolean (result, "usable", channel->usable);
      json_builder_end_object (result);
    }
  json_builder_end_array (result);
}

static void
add_conformance (JsonBuilder *result, SomnoRecording *recording)
{
  const char *format = somno_recording_get_format (recording);

  /* EDFlib cannot judge other formats, nor discontinuous files. */
  if (g_pattern_match_simple ("?DF", format) || g_pattern_match_simple ("?DF+C", format))
    somno_json_add_boolean (result, "conforms",
                            somno_edflib_accepts (somno_recording_get_path (recording)));
  else
    somno_json_add_string (result, "conforms", NULL);
}

static gboolean
run (SomnoCall *call, GError **error)
{
  g_autoptr (JsonBuilder) result = json_builder_new ();
  g_autoptr (GPtrArray) warnings = somno_warnings_new ();
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (GArray) annotations = NULL;

  if (!somno_cli_parse (call, NULL, 1, 1, error))
    return FALSE;

  recording = somno_recording_open_any (call->arguments[0], error);
  if (recording == NULL)
    return FALSE;

  somno_warn_all (warnings, somno_recording_get_warnings (recording));
  annotations = somno_recording_read_annotations (recording, warnings, error);
  if (annotations == NULL)
    return FALSE;

  json_builder_begin_object (result);
  somno_json_add_string (result, "format", somno_recording_get_format (recording));
  add_conformance (result, recording);
  add_times (result, recording);
  somno_json_add_int (result, "annotations", annotations->len);
  somno_json_add_boolean (result, "synthetic", somno_recording_is_synthetic (recording));
  somno_json_add_boolean (result, "growing", somno_recording_is_growing (recording));
  somno_json_add_string (result, "fingerprint", somno_recording_get_fingerprint (recording));
  add_signals (result, recording);
  somno_json_add_strings (result, "warnings", (const char *const *) warnings->pdata);
  json_builder_end_object (result);

  somno_cli_print (call, result);
  return TRUE;
}

const SomnoCommand somno_command_info = {
  .name = "info",
  .usage = "FILE",
  .summary = N_ ("Describe a recording: its length, channels and faults"),
  .run = run,
};
