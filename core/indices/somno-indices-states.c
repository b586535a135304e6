/* The figures that are the time spent in some state: persistent sleep, R without atonia,
 * hypoventilation, periodic breathing and asystole. */

#include "core/base/somno-ratio.h"
#include "core/base/somno-spans.h"
#include "core/indices/somno-indices-private.h"

#define PERSISTENT_SLEEP (10 * SOMNO_MINUTE)

static double
sum_minutes (const GArray *spans)
{
  return somno_indices_minutes (somno_spans_overlap (spans, (SomnoSpan){ 0, G_MAXINT64 }));
}

/* The minutes of the set @time that events of @type take; NaN if there is none of them and nobody
 * @has_looked. */
static double
measure_minutes (const SomnoScoring *scoring, SomnoEventType type, const GArray *time,
                 gboolean has_looked)
{
  g_autoptr (GArray) marked = somno_spans_new ();
  g_autoptr (GArray) both = NULL;

  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);

      if (event->type == type && somno_event_counts (event))
        somno_spans_add (marked, event->span);
    }

  both = somno_spans_intersect (marked, time);
  return time->len > 0 && (has_looked || marked->len > 0) ? sum_minutes (both) : NAN;
}

static void
measure_atonia (SomnoIndices *self, const SomnoCounting *counting)
{
  const SomnoScoring *scoring = counting->scoring;
  g_autoptr (GArray) covered = somno_counting_list_covered (counting, SOMNO_SENSORS_CHIN);
  g_autoptr (GArray) rem = somno_spans_new ();
  g_autoptr (GArray) both = NULL;

  for (guint i = 0; self->staged && i < scoring->epochs->len; i++)
    if (somno_scoring_get_stage (scoring, i) == SOMNO_STAGE_R)
      somno_spans_add (rem, somno_scoring_get_epoch_span (scoring, i));

  both = somno_spans_intersect (rem, covered);
  self->rwa_min = measure_minutes (scoring, SOMNO_EVENT_REM_WITHOUT_ATONIA, both,
                                   (scoring->scored_families & SOMNO_FAMILY_ATONIA) != 0);
  self->atonia_min = isnan (self->rwa_min) ? NAN : sum_minutes (both);
  self->rwa_pct = somno_ratio (100 * self->rwa_min, self->atonia_min);
}

void
somno_indices_measure_states (SomnoIndices *self, const SomnoCounting *counting)
{
  const SomnoScoring *scoring = counting->scoring;
  g_autoptr (GArray) breathing = somno_counting_list_covered (counting, SOMNO_SENSORS_BREATHING);
  gboolean has_periodic = counting->protocol->rules == SOMNO_RULES_CHILD && !isnan (self->all.ahi)
                          && scoring->hypopnea_rule != SOMNO_HYPOPNEA_RULE_UNKNOWN;

  self->persistent_sleep_latency_min = NAN;
  for (guint i = counting->time->len; self->staged && i-- > 0;)
    {
      SomnoSpan sleep = g_array_index (counting->time, SomnoSpan, i);

      if (somno_span_length (sleep) >= PERSISTENT_SLEEP)
        self->persistent_sleep_latency_min = somno_indices_minutes (sleep.start - self->span.start);
    }

  self->hypoventilation_min = measure_minutes (scoring, SOMNO_EVENT_HYPOVENTILATION, counting->time,
                                               (scoring->scored_families & SOMNO_FAMILY_CO2) != 0);
  self->periodic_breathing_min =
      measure_minutes (scoring, SOMNO_EVENT_PERIODIC_BREATHING, breathing, has_periodic);
  self->periodic_breathing_pct =
      somno_ratio (100 * self->periodic_breathing_min, sum_minutes (breathing));
  measure_atonia (self, counting);

  self->longest_asystole_s = NAN;
  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);

      if (event->type == SOMNO_EVENT_ASYSTOLE && somno_event_counts (event)
          && somno_span_contains (self->span, event->span.start))
        self->longest_asystole_s =
            fmax (self->longest_asystole_s, somno_time_to_s (somno_span_length (event->span)));
    }
}
