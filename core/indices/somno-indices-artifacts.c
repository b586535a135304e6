/* The time that leaves an index's denominator. */

#include "core/indices/somno-indices-private.h"

#include "core/base/somno-spans.h"
#include "core/recording/somno-derivation.h"

#define FAR_AWAY (G_MAXINT64 / 4)
#define ROLE(name) (1u << SOMNO_ROLE_##name)

static const guint group_roles[SOMNO_N_SENSOR_GROUPS] = {
  [SOMNO_SENSORS_FLOW] =
      ROLE (THERMAL_FLOW) | ROLE (NASAL_PRESSURE) | ROLE (FLOW) | ROLE (PAP_FLOW),
  [SOMNO_SENSORS_OXIMETER] = ROLE (SPO2),
  [SOMNO_SENSORS_EEG] = ROLE (EEG),
  [SOMNO_SENSORS_LEGS] = ROLE (LEG_EMG),
  [SOMNO_SENSORS_HEART] = ROLE (ECG),
};

static const double min_rates_hz[SOMNO_N_SENSOR_GROUPS] = {
  [SOMNO_SENSORS_FLOW] = SOMNO_MIN_FLOW_RATE_HZ,
  [SOMNO_SENSORS_EEG] = SOMNO_MIN_EEG_RATE_HZ,
  [SOMNO_SENSORS_LEGS] = SOMNO_MIN_EMG_RATE_HZ,
};

static gboolean
is_artifact (const SomnoEvent *event)
{
  return event->type == SOMNO_EVENT_ARTIFACT && somno_event_counts (event);
}

/* The set of spans in which any of @labels is marked as artifact. */
static GArray *
find_artifacts (const SomnoScoring *scoring, const char *const *labels)
{
  GArray *spans = somno_spans_new ();

  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);

      if (is_artifact (event) && event->channel != NULL && g_strv_contains (labels, event->channel))
        somno_spans_add (spans, event->span);
    }

  return spans;
}

static void
add_recorded_sensors (GPtrArray *sensors, const SomnoScoring *scoring, SomnoRecording *recording,
                      SomnoRole role, double min_rate_hz)
{
  g_autoptr (GArray) derivations = somno_derivations_find (recording, role);

  for (guint i = 0; i < derivations->len; i++)
    {
      const SomnoDerivation *signal = &g_array_index (derivations, SomnoDerivation, i);
      const char *labels[4] = { signal->label,
                                somno_recording_get_channel (recording, signal->channel)->label };

      if (signal->rate_hz < min_rate_hz)
        continue;

      if (signal->reference != SOMNO_NO_REFERENCE)
        labels[2] = somno_recording_get_channel (recording, (guint) signal->reference)->label;
      g_ptr_array_add (sensors, find_artifacts (scoring, labels));
    }
}

/* Without the recording, the sensors are the channels that the scoring names. */
static void
add_named_sensors (GPtrArray *sensors, const SomnoScoring *scoring, guint roles)
{
  g_autoptr (GHashTable) seen = g_hash_table_new (g_str_hash, g_str_equal);

  for (guint i = 0; i < scoring->events->len; i++)
    {
      char *label = somno_scoring_get_event (scoring, i)->channel;

      if (label != NULL && g_hash_table_add (seen, label)
          && (roles & (1u << somno_role_guess (label, ""))))
        g_ptr_array_add (sensors, find_artifacts (scoring, (const char *[]){ label, NULL }));
    }
}

/* One working sensor of a group is enough to score from. */
static GArray *
find_all_lost (const GPtrArray *sensors)
{
  GArray *lost = sensors->len > 0 ? g_array_ref (sensors->pdata[0]) : somno_spans_new ();

  for (guint i = 1; i < sensors->len; i++)
    {
      g_autoptr (GArray) so_far = lost;

      lost = somno_spans_intersect (so_far, sensors->pdata[i]);
    }

  return lost;
}

/* A second SpO2 channel is the same probe averaged another way, and never takes over. */
static GArray *
find_any_lost (const GPtrArray *sensors)
{
  GArray *lost = somno_spans_new ();

  for (guint i = 0; i < sensors->len; i++)
    {
      const GArray *spans = sensors->pdata[i];

      for (guint j = 0; j < spans->len; j++)
        somno_spans_add (lost, g_array_index (spans, SomnoSpan, j));
    }

  return lost;
}

static void
add_gaps (GArray *lost, SomnoRecording *recording)
{
  guint n_segments;
  const SomnoSpan *segments = somno_recording_get_segments (recording, &n_segments);
  SomnoTime from = -FAR_AWAY;

  for (guint i = 0; i < n_segments; i++)
    {
      somno_spans_add (lost, (SomnoSpan){ from, segments[i].start });
      from = segments[i].end;
    }
  somno_spans_add (lost, (SomnoSpan){ from, FAR_AWAY });
}

GArray *
somno_indices_find_lost_time (const SomnoScoring *scoring, SomnoRecording *recording,
                              SomnoSensorGroup group)
{
  g_autoptr (GPtrArray) sensors = g_ptr_array_new_with_free_func ((GDestroyNotify) g_array_unref);
  GArray *lost;

  for (SomnoRole role = 0; recording != NULL && role < SOMNO_N_ROLES; role++)
    if (group_roles[group] & (1u << role))
      add_recorded_sensors (sensors, scoring, recording, role, min_rates_hz[group]);
  if (sensors->len == 0)
    add_named_sensors (sensors, scoring, group_roles[group]);

  lost = group == SOMNO_SENSORS_OXIMETER ? find_any_lost (sensors) : find_all_lost (sensors);

  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);

      if (is_artifact (event) && (event->channel == NULL || *event->channel == '\0'))
        somno_spans_add (lost, event->span);
    }

  if (recording != NULL)
    add_gaps (lost, recording);
  return lost;
}
