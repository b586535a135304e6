#include "core/recording/somno-montage.h"

#include <glib/gi18n.h>

#include "core/base/somno-json.h"

typedef struct
{
  SomnoRole role;
  SomnoPane pane;
  double low_hz;
  double high_hz;
  guint n_shown[2]; /* in the AASM and the respiratory montage */
} Convention;

/* In their order on screen. */
static const Convention conventions[] = {
  { SOMNO_ROLE_EEG, SOMNO_PANE_UPPER, 0.3, 35, { 3, 1 } },
  { SOMNO_ROLE_EOG, SOMNO_PANE_UPPER, 0.3, 35, { 2, 0 } },
  { SOMNO_ROLE_CHIN_EMG, SOMNO_PANE_UPPER, 10, 100, { 1, 1 } },
  { SOMNO_ROLE_ECG, SOMNO_PANE_UPPER, 0.3, 70, { 1, 1 } },
  { SOMNO_ROLE_REFERENCE, SOMNO_PANE_UPPER, 0.3, 35, { 0, 0 } },
  { SOMNO_ROLE_LEG_EMG, SOMNO_PANE_LOWER, 10, 100, { 2, 0 } },
  { SOMNO_ROLE_ARM_EMG, SOMNO_PANE_LOWER, 10, 100, { 2, 0 } },
  { SOMNO_ROLE_SNORE, SOMNO_PANE_LOWER, 10, 100, { 1, 1 } },
  { SOMNO_ROLE_THERMAL_FLOW, SOMNO_PANE_LOWER, 0.1, 15, { 1, 1 } },
  { SOMNO_ROLE_NASAL_PRESSURE, SOMNO_PANE_LOWER, 0.03, 100, { 1, 1 } },
  { SOMNO_ROLE_FLOW, SOMNO_PANE_LOWER, 0.03, 15, { 1, 2 } },
  { SOMNO_ROLE_PAP_FLOW, SOMNO_PANE_LOWER, 0, 0, { 1, 1 } },
  { SOMNO_ROLE_THORAX, SOMNO_PANE_LOWER, 0.1, 15, { 1, 1 } },
  { SOMNO_ROLE_ABDOMEN, SOMNO_PANE_LOWER, 0.1, 15, { 1, 1 } },
  { SOMNO_ROLE_RIP_FLOW, SOMNO_PANE_LOWER, 0.1, 15, { 0, 1 } },
  { SOMNO_ROLE_SPO2, SOMNO_PANE_LOWER, 0, 0, { 1, 1 } },
  { SOMNO_ROLE_PULSE, SOMNO_PANE_LOWER, 0, 0, { 0, 1 } },
  { SOMNO_ROLE_PLETH, SOMNO_PANE_LOWER, 0, 0, { 0, 0 } },
  { SOMNO_ROLE_END_TIDAL_CO2, SOMNO_PANE_LOWER, 0, 0, { 1, 1 } },
  { SOMNO_ROLE_TRANSCUTANEOUS_CO2, SOMNO_PANE_LOWER, 0, 0, { 1, 1 } },
  { SOMNO_ROLE_PAP_PRESSURE, SOMNO_PANE_LOWER, 0, 0, { 1, 1 } },
  { SOMNO_ROLE_IPAP, SOMNO_PANE_LOWER, 0, 0, { 0, 1 } },
  { SOMNO_ROLE_LEAK, SOMNO_PANE_LOWER, 0, 0, { 1, 1 } },
  { SOMNO_ROLE_OXYGEN_FLOW, SOMNO_PANE_LOWER, 0, 0, { 0, 1 } },
  { SOMNO_ROLE_POSITION, SOMNO_PANE_LOWER, 0, 0, { 1, 1 } },
  { SOMNO_ROLE_OTHER, SOMNO_PANE_UPPER, 0, 0, { 0, 0 } },
};

SomnoTrace
somno_trace_make (const SomnoDerivation *derivation)
{
  const Convention *convention = conventions;

  while (convention->role != derivation->role && convention->role != SOMNO_ROLE_OTHER)
    convention++;

  return (SomnoTrace){
    .derivation = *derivation,
    .pane = convention->pane,
    .visible = TRUE,
    .gain = 1,
    .hue = SOMNO_HUE_OF_ROLE,
    .low_hz = convention->low_hz < derivation->rate_hz / 2 ? convention->low_hz : 0,
    .high_hz = convention->high_hz,
  };
}

gboolean
somno_trace_is_negative_up (const SomnoTrace *self)
{
  SomnoRole role = self->derivation.role;

  return ((role >= SOMNO_ROLE_EEG && role <= SOMNO_ROLE_LEG_EMG) || role == SOMNO_ROLE_ARM_EMG)
         != !!self->inverted;
}

static void
append_remaining_channels (GArray *montage, SomnoRecording *recording, gboolean visible)
{
  guint n_channels = somno_recording_get_n_channels (recording);
  g_autofree gboolean *taken = g_new0 (gboolean, n_channels);

  for (guint i = 0; i < montage->len; i++)
    taken[g_array_index (montage, SomnoTrace, i).derivation.channel] = TRUE;

  for (guint i = 0; i < n_channels; i++)
    if (!taken[i] && somno_recording_get_channel (recording, i)->usable)
      {
        SomnoDerivation derivation = somno_derivation_make (recording, i, SOMNO_NO_REFERENCE);
        SomnoTrace trace = somno_trace_make (&derivation);

        trace.visible = visible;
        g_array_append_val (montage, trace);
      }
}

static gboolean
shows_anything (GArray *montage)
{
  for (guint i = 0; i < montage->len; i++)
    if (g_array_index (montage, SomnoTrace, i).visible)
      return TRUE;

  return FALSE;
}

GArray *
somno_montage_new (SomnoRecording *recording, SomnoBuiltInMontage kind)
{
  GArray *montage = g_array_new (FALSE, FALSE, sizeof (SomnoTrace));

  for (gsize i = 0; kind != SOMNO_MONTAGE_ALL_CHANNELS && i < G_N_ELEMENTS (conventions); i++)
    {
      g_autoptr (GArray) found = somno_derivations_find (recording, conventions[i].role);

      for (guint j = 0; j < found->len; j++)
        {
          SomnoTrace trace = somno_trace_make (&g_array_index (found, SomnoDerivation, j));

          trace.visible = j < conventions[i].n_shown[kind];
          g_array_append_val (montage, trace);
        }
    }

  if (!shows_anything (montage))
    g_array_set_size (montage, 0);
  append_remaining_channels (montage, recording, montage->len == 0);
  return montage;
}

const char *
somno_montage_get_title (SomnoBuiltInMontage kind)
{
  static const char *const titles[SOMNO_N_BUILT_IN_MONTAGES] = { N_ ("AASM"), N_ ("Respiratory"),
                                                                 N_ ("All Channels") };

  return _ (titles[kind]);
}

static const char *
get_label (SomnoRecording *recording, int channel)
{
  return channel < 0 ? NULL : somno_recording_get_channel (recording, channel)->label;
}

char *
somno_montage_save (GArray *montage, SomnoRecording *recording)
{
  g_autoptr (JsonBuilder) builder = json_builder_new ();
  g_autoptr (JsonNode) root = NULL;

  json_builder_begin_array (builder);
  for (guint i = 0; i < montage->len; i++)
    {
      const SomnoTrace *trace = &g_array_index (montage, SomnoTrace, i);

      json_builder_begin_object (builder);
      somno_json_add_string (builder, "channel",
                             get_label (recording, (int) trace->derivation.channel));
      somno_json_add_int (builder, "index", trace->derivation.channel);
      somno_json_add_string (builder, "reference",
                             get_label (recording, trace->derivation.reference));
      somno_json_add_boolean (builder, "reversed_lead", trace->derivation.inverted);
      somno_json_add_boolean (builder, "lower_pane", trace->pane == SOMNO_PANE_LOWER);
      somno_json_add_boolean (builder, "visible", trace->visible);
      somno_json_add_boolean (builder, "inverted", trace->inverted);
      somno_json_add_number (builder, "gain", trace->gain);
      somno_json_add_int (builder, "hue", trace->hue);
      somno_json_add_number (builder, "low_hz", trace->low_hz);
      somno_json_add_number (builder, "high_hz", trace->high_hz);
      somno_json_add_number (builder, "notch_hz", trace->notch_hz);
      json_builder_end_object (builder);
    }
  json_builder_end_array (builder);

  root = json_builder_get_root (builder);
  return json_to_string (root, FALSE);
}

/* Labels can repeat, so the channel at @likely_index comes first. */
static int
find_channel (SomnoRecording *recording, const char *label, gint64 likely_index)
{
  int found = -1;

  for (int i = 0; i < (int) somno_recording_get_n_channels (recording); i++)
    if (g_strcmp0 (get_label (recording, i), label) == 0
        && somno_recording_get_channel (recording, i)->usable && (found < 0 || i == likely_index))
      found = i;

  return found;
}

static gboolean
load_trace (JsonObject *saved, SomnoRecording *recording, SomnoTrace *trace)
{
  const char *reference_label =
      json_object_get_string_member_with_default (saved, "reference", NULL);
  int reference = find_channel (recording, reference_label, -1);
  int channel =
      find_channel (recording, json_object_get_string_member_with_default (saved, "channel", NULL),
                    json_object_get_int_member_with_default (saved, "index", -1));
  double gain = json_object_get_double_member_with_default (saved, "gain", 1);

  if (channel < 0 || (reference_label != NULL && reference < 0))
    return FALSE;
  if (reference >= 0
      && somno_recording_get_channel (recording, reference)->rate_hz
             != somno_recording_get_channel (recording, channel)->rate_hz)
    return FALSE;

  *trace = (SomnoTrace){
    .derivation = somno_derivation_make (recording, channel, reference),
    .pane = json_object_get_boolean_member_with_default (saved, "lower_pane", FALSE),
    .visible = json_object_get_boolean_member_with_default (saved, "visible", TRUE),
    .inverted = json_object_get_boolean_member_with_default (saved, "inverted", FALSE),
    .gain = CLAMP (gain, SOMNO_MIN_GAIN, SOMNO_MAX_GAIN),
    .hue = (int) json_object_get_int_member_with_default (saved, "hue", SOMNO_HUE_OF_ROLE),
    .low_hz = json_object_get_double_member_with_default (saved, "low_hz", 0),
    .high_hz = json_object_get_double_member_with_default (saved, "high_hz", 0),
    .notch_hz = json_object_get_double_member_with_default (saved, "notch_hz", 0),
  };
  if (json_object_get_boolean_member_with_default (saved, "reversed_lead", FALSE))
    somno_derivation_set_upright (&trace->derivation, recording);
  return TRUE;
}

GArray *
somno_montage_load (const char *saved, SomnoRecording *recording)
{
  g_autoptr (GArray) montage = g_array_new (FALSE, FALSE, sizeof (SomnoTrace));
  g_autoptr (JsonNode) root = json_from_string (saved, NULL);

  if (root == NULL || !JSON_NODE_HOLDS_ARRAY (root))
    return NULL;

  for (guint i = 0; i < json_array_get_length (json_node_get_array (root)); i++)
    {
      JsonNode *node = json_array_get_element (json_node_get_array (root), i);
      SomnoTrace trace;

      if (JSON_NODE_HOLDS_OBJECT (node)
          && load_trace (json_node_get_object (node), recording, &trace))
        g_array_append_val (montage, trace);
    }

  if (!shows_anything (montage))
    return NULL;

  append_remaining_channels (montage, recording, FALSE);
  return g_steal_pointer (&montage);
}
