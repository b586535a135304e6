/* Writes into the scoring where each sensor was lost, so that its coverage is known without the
 * recording too. */

#include "core/detect/somno-detection.h"
#include "core/indices/somno-coverage.h"

/* A sensor that no event is scored from is not worth a mark, and a person's look, for less. */
#define SHORTEST_LOSS_OF_AID SOMNO_MINUTE

static gboolean
is_aid (SomnoSensorGroup group)
{
  return group == SOMNO_SENSORS_EYES || group == SOMNO_SENSORS_CHIN || group == SOMNO_SENSORS_HEART;
}

static void
mark_unmarked (SomnoDetection *detection, const SomnoSensorCoverage *sensor, const GArray *marked)
{
  g_autoptr (GArray) lost = somno_spans_new ();

  for (guint i = 0; i < sensor->lost->len; i++)
    {
      SomnoSpan span = g_array_index (sensor->lost, SomnoSpan, i);

      if (!is_aid (sensor->group) || somno_span_length (span) >= SHORTEST_LOSS_OF_AID)
        somno_spans_add (lost, span);
    }

  for (guint i = 0; i < marked->len; i++)
    somno_spans_remove (lost, g_array_index (marked, SomnoSpan, i));
  somno_detection_mark_lost (detection, sensor->label, lost);
}

gboolean
somno_detect_lost_sensors (SomnoDetection *detection, const SomnoProgress *progress, GError **error)
{
  SomnoScoring *scoring = detection->scoring;
  g_autoptr (SomnoSensors) sensors = somno_sensors_measure (detection->recording, progress, error);
  g_autoptr (SomnoCoverage) marked = NULL;
  g_autoptr (SomnoCoverage) measured = NULL;

  if (sensors == NULL)
    return FALSE;

  marked = somno_coverage_new (scoring, detection->recording, NULL);
  measured = somno_coverage_new (scoring, detection->recording, sensors);
  for (guint i = 0; i < measured->sensors->len; i++)
    mark_unmarked (detection, &g_array_index (measured->sensors, SomnoSensorCoverage, i),
                   g_array_index (marked->sensors, SomnoSensorCoverage, i).lost);

  for (guint i = 0; i < scoring->events->len; i++)
    {
      SomnoEvent *event = somno_scoring_get_event (scoring, i);
      const SomnoSensorCoverage *sensor = event->type == SOMNO_EVENT_ARTIFACT
                                              ? somno_coverage_find (measured, event->channel)
                                              : NULL;

      if (sensor != NULL)
        event->value = measured->n_sensors[sensor->group];
    }

  if (scoring->scored_families != 0)
    scoring->scored_families |= SOMNO_FAMILY_ARTIFACTS;
  return TRUE;
}
