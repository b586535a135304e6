/* Which stretch of the night the indices cover, and the severity of an AHI. */

#include "core/indices/somno-indices-private.h"

#include <glib/gi18n.h>

static const SomnoEvent *
find_mark (const SomnoScoring *scoring, SomnoEventType type, gboolean last)
{
  const SomnoEvent *found = NULL;

  for (guint i = 0; i < scoring->events->len && (last || found == NULL); i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);

      if (event->type == type && somno_event_counts (event))
        found = event;
    }

  return found;
}

static SomnoSpan
find_time_in_bed (const SomnoScoring *scoring, SomnoRecording *recording)
{
  const SomnoEvent *off = find_mark (scoring, SOMNO_EVENT_LIGHTS_OFF, FALSE);
  const SomnoEvent *on = find_mark (scoring, SOMNO_EVENT_LIGHTS_ON, TRUE);
  SomnoSpan span = { scoring->origin, scoring->origin + scoring->epochs->len * SOMNO_EPOCH };

  if (recording != NULL && !somno_scoring_has_stages (scoring))
    span = (SomnoSpan){ 0, somno_recording_get_duration (recording) };
  else if (scoring->epochs->len == 0)
    span = (SomnoSpan){ 0, 0 };

  if (off != NULL)
    span.start = off->span.start;

  /* Lights that go on before they go off are from before the night. */
  if (on != NULL && on->span.start > span.start)
    span.end = on->span.start;

  span.end = MAX (span.start, span.end);
  return span;
}

static SomnoIndices
compute_over (const SomnoScoring *scoring, SomnoRecording *recording, const SomnoTrends *trends,
              SomnoSpan span)
{
  SomnoIndices self = { .span = span, .staged = somno_scoring_has_stages (scoring) };

  somno_indices_measure_sleep (&self, scoring);
  somno_indices_count_events (&self, scoring, recording, trends ?: &(SomnoTrends){ 0 });
  return self;
}

SomnoIndices
somno_indices_compute (const SomnoScoring *scoring, SomnoRecording *recording,
                       const SomnoTrends *trends)
{
  return compute_over (scoring, recording, trends, find_time_in_bed (scoring, recording));
}

gboolean
somno_indices_compute_split (const SomnoScoring *scoring, SomnoRecording *recording,
                             const SomnoTrends *trends, SomnoIndices *diagnostic,
                             SomnoIndices *treatment)
{
  const SomnoEvent *mark = find_mark (scoring, SOMNO_EVENT_TREATMENT_START, FALSE);
  SomnoSpan night = find_time_in_bed (scoring, recording);

  if (mark == NULL || mark->span.start <= night.start || mark->span.start >= night.end)
    return FALSE;

  *diagnostic =
      compute_over (scoring, recording, trends, (SomnoSpan){ night.start, mark->span.start });
  *treatment =
      compute_over (scoring, recording, trends, (SomnoSpan){ mark->span.start, night.end });
  return TRUE;
}

SomnoSeverity
somno_severity_from_index (double index)
{
  double printed = round (index * 10) / 10;

  if (isnan (index))
    return SOMNO_SEVERITY_NOT_APPLICABLE;
  if (printed >= SOMNO_AHI_SEVERE)
    return SOMNO_SEVERITY_SEVERE;
  if (printed >= SOMNO_AHI_MODERATE)
    return SOMNO_SEVERITY_MODERATE;
  return printed >= SOMNO_AHI_MILD ? SOMNO_SEVERITY_MILD : SOMNO_SEVERITY_NORMAL;
}

const char *
somno_severity_get_title (SomnoSeverity severity)
{
  static const char *const titles[] = {
    NC_ ("severity", "Not applicable"), NC_ ("severity", "Normal"), NC_ ("severity", "Mild"),
    NC_ ("severity", "Moderate"),       NC_ ("severity", "Severe"),
  };

  return g_dpgettext2 (NULL, "severity", titles[severity - SOMNO_SEVERITY_NOT_APPLICABLE]);
}
