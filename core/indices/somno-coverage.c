#include "core/indices/somno-coverage.h"

#include <string.h>

#include "core/base/somno-spans.h"

#define FAR_AWAY (G_MAXINT64 / 4)
#define NO_GROUP SOMNO_N_SENSOR_GROUPS

/* A shorter dropout of the oximeter costs a hypopnea at most, and movement at the end of apneas
 * causes many. Taking those out would take the worst of the night out. */
#define SHORTEST_OXIMETRY_LOSS (2 * SOMNO_MINUTE)

/* With less oximetry than this, an index from the whole night's flow says more than one from it. */
#define LEAST_OXIMETRY (10 * SOMNO_MINUTE)

static const struct
{
  SomnoRole role;
  SomnoSensorGroup group;
  double min_rate_hz;
} ROLES[] = {
  { SOMNO_ROLE_THERMAL_FLOW, SOMNO_SENSORS_FLOW, SOMNO_MIN_FLOW_RATE_HZ },
  { SOMNO_ROLE_NASAL_PRESSURE, SOMNO_SENSORS_FLOW, SOMNO_MIN_FLOW_RATE_HZ },
  { SOMNO_ROLE_FLOW, SOMNO_SENSORS_FLOW, SOMNO_MIN_FLOW_RATE_HZ },
  { SOMNO_ROLE_PAP_FLOW, SOMNO_SENSORS_FLOW, SOMNO_MIN_FLOW_RATE_HZ },
  { SOMNO_ROLE_RIP_FLOW, SOMNO_SENSORS_FLOW, SOMNO_MIN_FLOW_RATE_HZ },
  { SOMNO_ROLE_THORAX, SOMNO_SENSORS_EFFORT, SOMNO_MIN_FLOW_RATE_HZ },
  { SOMNO_ROLE_ABDOMEN, SOMNO_SENSORS_EFFORT, SOMNO_MIN_FLOW_RATE_HZ },
  { SOMNO_ROLE_SPO2, SOMNO_SENSORS_OXIMETER },
  { SOMNO_ROLE_EEG, SOMNO_SENSORS_EEG, SOMNO_MIN_EEG_RATE_HZ },
  { SOMNO_ROLE_EOG, SOMNO_SENSORS_EYES },
  { SOMNO_ROLE_CHIN_EMG, SOMNO_SENSORS_CHIN },
  { SOMNO_ROLE_LEG_EMG, SOMNO_SENSORS_LEGS, SOMNO_MIN_EMG_RATE_HZ },
  { SOMNO_ROLE_ECG, SOMNO_SENSORS_HEART },
};

static SomnoSensorGroup
find_group (SomnoRole role, double rate_hz)
{
  for (gsize i = 0; i < G_N_ELEMENTS (ROLES); i++)
    if (ROLES[i].role == role && rate_hz >= ROLES[i].min_rate_hz)
      return ROLES[i].group;

  return NO_GROUP;
}

/* The detectors call it after both, as "Thorax+Abdomen". */
static gboolean
is_sum_of_belts (const char *label)
{
  const char *plus = label != NULL ? strchr (label, '+') : NULL;

  return plus != NULL && somno_role_guess (plus + 1, "") == SOMNO_ROLE_ABDOMEN;
}

static gboolean
is_artifact_of (const SomnoEvent *event, const char *const *labels)
{
  return event->type == SOMNO_EVENT_ARTIFACT && g_strv_contains (labels, event->channel ?: "");
}

static void
add_artifacts (GArray *lost, const SomnoScoring *scoring, const char *const *labels,
               gboolean decided)
{
  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);

      if (is_artifact_of (event, labels) && somno_event_counts (event)
          && decided == (event->state != SOMNO_LABEL_PROPOSED && !event->bulk))
        somno_spans_add (lost, event->span);
    }
}

/* Whoever shortens or rejects a proposed artifact says that the sensor works in the rest of it. */
static void
overrule (GArray *lost, const SomnoScoring *scoring, const char *const *labels)
{
  add_artifacts (lost, scoring, labels, FALSE);
  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);

      if (is_artifact_of (event, labels)
          && (event->state == SOMNO_LABEL_REJECTED || event->state == SOMNO_LABEL_OVERRIDDEN))
        somno_spans_remove (lost, event->was_proposed ? event->proposed_span : event->span);
    }
  add_artifacts (lost, scoring, labels, TRUE);
}

void
somno_coverage_overrule (GArray *lost, const SomnoScoring *scoring, SomnoRecording *recording,
                         const SomnoDerivation *source)
{
  const char *labels[4] = { source->label,
                            somno_recording_get_channel (recording, source->channel)->label };

  if (source->reference != SOMNO_NO_REFERENCE)
    labels[2] = somno_recording_get_channel (recording, (guint) source->reference)->label;
  overrule (lost, scoring, labels);
}

static GArray *
add_sensor (SomnoCoverage *self, const char *label, SomnoSensorGroup group)
{
  SomnoSensorCoverage sensor = { g_strdup (label), group, somno_spans_new () };

  g_array_append_val (self->sensors, sensor);
  self->n_sensors[group]++;
  return sensor.lost;
}

static void
add_recorded_sensors (SomnoCoverage *self, const SomnoScoring *scoring, SomnoRecording *recording,
                      const SomnoSensors *measured)
{
  g_autoptr (GArray) sources = somno_sensors_list (recording);

  for (guint i = 0; i < sources->len; i++)
    {
      const SomnoDerivation *source = &g_array_index (sources, SomnoDerivation, i);
      const GArray *found = measured != NULL ? somno_sensors_find_lost (measured, source) : NULL;
      SomnoSensorGroup group = find_group (source->role, source->rate_hz);
      GArray *lost;

      if (group == NO_GROUP)
        continue;

      lost = add_sensor (self, source->label, group);
      if (found != NULL)
        somno_spans_add_all (lost, found);
      somno_coverage_overrule (lost, scoring, recording, source);
    }
}

/* A sensor that never failed may have no event to its name. An artifact's value says how many its
 * group has, which goes into @n_told. */
static void
add_named_sensors (SomnoCoverage *self, const SomnoScoring *scoring, double *n_told)
{
  g_autoptr (GHashTable) groups = g_hash_table_new (g_str_hash, g_str_equal);
  guint n_recorded[SOMNO_N_SENSOR_GROUPS];

  memcpy (n_recorded, self->n_sensors, sizeof n_recorded);
  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);
      gpointer known;
      SomnoSensorGroup group;

      if (event->channel == NULL || is_sum_of_belts (event->channel))
        continue;

      if (g_hash_table_lookup_extended (groups, event->channel, NULL, &known))
        group = GPOINTER_TO_UINT (known);
      else
        {
          group = find_group (somno_role_guess (event->channel, ""), INFINITY);
          if (group != NO_GROUP
              && (n_recorded[group] > 0 || self->sensors->len >= SOMNO_MAX_CHANNELS))
            group = NO_GROUP;
          g_hash_table_insert (groups, event->channel, GUINT_TO_POINTER (group));
          if (group != NO_GROUP)
            overrule (add_sensor (self, event->channel, group), scoring,
                      (const char *[]){ event->channel, NULL });
        }

      if (group != NO_GROUP && event->type == SOMNO_EVENT_ARTIFACT)
        n_told[group] = fmax (n_told[group], event->value);
    }
}

/* One working sensor of a group is enough to score from. But a second SpO2 channel is the same
 * probe averaged another way, and never takes over. */
static GArray *
find_group_loss (const SomnoCoverage *self, SomnoSensorGroup group)
{
  GArray *lost = NULL;

  for (guint i = 0; i < self->sensors->len; i++)
    {
      const SomnoSensorCoverage *sensor = &g_array_index (self->sensors, SomnoSensorCoverage, i);

      if (sensor->group != group)
        continue;

      if (lost == NULL)
        lost = g_array_copy (sensor->lost);
      else if (group == SOMNO_SENSORS_OXIMETER)
        somno_spans_add_all (lost, sensor->lost);
      else
        {
          g_autoptr (GArray) so_far = lost;

          lost = somno_spans_intersect (so_far, sensor->lost);
        }
    }

  return lost ?: somno_spans_new ();
}

static void
add_gaps (GArray *lost, SomnoRecording *recording)
{
  guint n_segments;
  const SomnoSpan *segments = somno_recording_get_segments (recording, &n_segments);
  SomnoTime from = -FAR_AWAY;

  for (guint i = 0; i < n_segments; i++)
    {
      if (segments[i].start - from > SOMNO_LONGEST_BRIDGED_GAP)
        somno_spans_add (lost, (SomnoSpan){ from, segments[i].start });
      from = segments[i].end;
    }
  somno_spans_add (lost, (SomnoSpan){ from, FAR_AWAY });
}

/* Where the detectors scored from the sum of the belts, breathing is covered while both work. */
static GArray *
find_breaths_lost (SomnoCoverage *self, const SomnoScoring *scoring)
{
  g_autoptr (GArray) lost = g_array_copy (self->unrecorded);
  const char *sum = NULL;

  for (guint i = 0; i < scoring->events->len && sum == NULL; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);

      if (somno_event_type_has (event->type, SOMNO_TRAIT_IN_AHI)
          && is_sum_of_belts (event->channel))
        sum = event->channel;
    }

  if (sum == NULL)
    return g_array_copy (self->lost[SOMNO_SENSORS_FLOW]);

  overrule (lost, scoring, (const char *[]){ sum, NULL });
  for (guint i = 0; i < self->sensors->len; i++)
    if (g_array_index (self->sensors, SomnoSensorCoverage, i).group == SOMNO_SENSORS_EFFORT)
      somno_spans_add_all (lost, g_array_index (self->sensors, SomnoSensorCoverage, i).lost);

  self->belts_stand_in = TRUE;
  return self->n_sensors[SOMNO_SENSORS_FLOW] > 0
             ? somno_spans_intersect (lost, self->lost[SOMNO_SENSORS_FLOW])
             : g_steal_pointer (&lost);
}

static void
cover_breathing (SomnoCoverage *self, const SomnoScoring *scoring, SomnoSpan whole)
{
  const GArray *oximeter = self->lost[SOMNO_SENSORS_OXIMETER];
  GArray *breathing = self->lost[SOMNO_SENSORS_BREATHING];
  g_autoptr (GArray) breaths = find_breaths_lost (self, scoring);
  g_autoptr (GArray) both = g_array_copy (breaths);
  SomnoTime with_flow = somno_span_length (whole) - somno_spans_overlap (both, whole);
  SomnoTime with_both;

  for (guint i = 0; i < oximeter->len; i++)
    if (somno_span_length (g_array_index (oximeter, SomnoSpan, i)) >= SHORTEST_OXIMETRY_LOSS)
      somno_spans_add (both, g_array_index (oximeter, SomnoSpan, i));

  with_both = somno_span_length (whole) - somno_spans_overlap (both, whole);
  self->oximeter_failed = with_both < MIN (LEAST_OXIMETRY, with_flow / 4);
  somno_spans_add_all (breathing, self->oximeter_failed ? breaths : both);
}

static void
clear_sensor (gpointer data)
{
  SomnoSensorCoverage *sensor = data;

  g_free (sensor->label);
  g_array_unref (sensor->lost);
}

SomnoCoverage *
somno_coverage_new (const SomnoScoring *scoring, SomnoRecording *recording,
                    const SomnoSensors *measured)
{
  SomnoCoverage *self = g_new0 (SomnoCoverage, 1);
  SomnoSpan whole = { scoring->origin, scoring->origin + scoring->epochs->len * SOMNO_EPOCH };
  double n_told[SOMNO_N_SENSOR_GROUPS] = { 0 };

  self->sensors = g_array_new (FALSE, FALSE, sizeof (SomnoSensorCoverage));
  g_array_set_clear_func (self->sensors, clear_sensor);
  self->unrecorded = somno_spans_new ();

  /* An artifact that names no channel is of them all. */
  overrule (self->unrecorded, scoring, (const char *[]){ "", NULL });
  if (recording != NULL)
    {
      whole = (SomnoSpan){ 0, somno_recording_get_duration (recording) };
      add_gaps (self->unrecorded, recording);
      add_recorded_sensors (self, scoring, recording, measured);
    }
  add_named_sensors (self, scoring, n_told);

  for (SomnoSensorGroup group = 0; group < SOMNO_N_SENSOR_GROUPS; group++)
    {
      gboolean has_spare =
          n_told[group] > self->n_sensors[group] && group != SOMNO_SENSORS_OXIMETER;

      self->lost[group] = has_spare ? somno_spans_new () : find_group_loss (self, group);
      somno_spans_add_all (self->lost[group], self->unrecorded);
    }

  cover_breathing (self, scoring, whole);
  return self;
}

void
somno_coverage_free (SomnoCoverage *self)
{
  for (SomnoSensorGroup group = 0; group < SOMNO_N_SENSOR_GROUPS; group++)
    g_array_unref (self->lost[group]);
  g_array_unref (self->unrecorded);
  g_array_unref (self->sensors);
  g_free (self);
}

const SomnoSensorCoverage *
somno_coverage_find (const SomnoCoverage *self, const char *label)
{
  for (guint i = 0; i < self->sensors->len; i++)
    if (g_strcmp0 (g_array_index (self->sensors, SomnoSensorCoverage, i).label, label) == 0)
      return &g_array_index (self->sensors, SomnoSensorCoverage, i);

  return NULL;
}
