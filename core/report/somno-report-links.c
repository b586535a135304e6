/* Where in the recording the signal behind each figure is. */

#include "core/report/somno-report-private.h"

#include "core/scoring/somno-plm.h"

#define ANY_SLEEP SOMNO_N_STAGES

typedef enum
{
  FIRST_EVENT,
  LONGEST_EVENT,
  FIRST_EPOCH,
  LOWEST_SPO2,
  EXTREME_RATE,
  HIGHEST_CO2,
  FIRST_PLM,
  LATENCY,
} Target;

#define OF(type) SOMNO_TYPES (SOMNO_EVENT_##type)
#define APNEAS (OF (OBSTRUCTIVE_APNEA) | OF (CENTRAL_APNEA) | OF (MIXED_APNEA) | OF (APNEA))

static const struct
{
  const char *pattern; /* of the figure's key; the first that matches holds */
  Target target;
  SomnoEventTypes types;
  SomnoStage stage;
} targets[] = {
  { "*sleep_latency_min", LATENCY },
  { "tst_min", FIRST_EPOCH, .stage = ANY_SLEEP },
  { "rem_*", FIRST_EPOCH, .stage = SOMNO_STAGE_R },
  { "ahi_rem", FIRST_EVENT, APNEAS | OF (HYPOPNEA), SOMNO_STAGE_R },
  { "central_*", FIRST_EVENT, OF (CENTRAL_APNEA), ANY_SLEEP },
  { "longest_apnea_s", LONGEST_EVENT, APNEAS, ANY_SLEEP },
  { "*ahi", FIRST_EVENT, APNEAS | OF (HYPOPNEA), ANY_SLEEP },
  { "??i_1?", FIRST_EVENT, APNEAS | OF (HYPOPNEA), ANY_SLEEP },
  { "r?i", FIRST_EVENT, APNEAS | OF (HYPOPNEA), ANY_SLEEP },
  { "cheyne_stokes_min", LONGEST_EVENT, OF (CHEYNE_STOKES), ANY_SLEEP },
  { "odi_?", FIRST_EVENT, OF (DESATURATION), ANY_SLEEP },
  { "spo2_lowest_pct", LOWEST_SPO2 },
  { "spo2_*_min", LOWEST_SPO2 },
  { "arousal*", FIRST_EVENT, OF (AROUSAL), ANY_SLEEP },
  { "leg_movements", FIRST_EVENT, OF (LEG_MOVEMENT), ANY_SLEEP },
  { "plm?", FIRST_PLM },
  { "heart_*est_bpm", EXTREME_RATE },
  { "co2_highest_mmhg", HIGHEST_CO2 },
  { "co2_over_*", HIGHEST_CO2 },
  { "hypoxic_burden", LOWEST_SPO2 },
  { "periodic_breathing_*", LONGEST_EVENT, OF (PERIODIC_BREATHING), ANY_SLEEP },
  { "rwa_*", LONGEST_EVENT, OF (REM_WITHOUT_ATONIA), ANY_SLEEP },
};

static gboolean
is_in_stage (const SomnoReportLayout *self, SomnoTime time, SomnoStage wanted)
{
  SomnoStage stage = somno_scoring_get_stage_at (self->scoring, time);

  if (wanted != ANY_SLEEP)
    return stage == wanted;
  return !self->protocol->staged || somno_stage_is_sleep (stage);
}

static SomnoSignalLink
find_event (const SomnoReportLayout *self, SomnoEventTypes types, SomnoSpan span, SomnoStage stage,
            gboolean is_longest)
{
  const SomnoEvent *found = NULL;

  for (guint i = 0; i < self->scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (self->scoring, i);

      if ((types & SOMNO_TYPES (event->type)) && somno_event_counts (event)
          && somno_span_contains (span, event->span.start)
          && (is_in_stage (self, event->span.start, stage)
              || is_in_stage (self, event->span.end - 1, stage))
          && (found == NULL
              || (is_longest && somno_span_length (event->span) > somno_span_length (found->span))))
        found = event;
    }

  return found != NULL ? (SomnoSignalLink){ TRUE, found->span.start, found->id } : SOMNO_NO_LINK;
}

SomnoSignalLink
somno_report_link_first_event (const SomnoReportLayout *self, SomnoEventTypes types, SomnoSpan span)
{
  SomnoSignalLink link = find_event (self, types, span, ANY_SLEEP, FALSE);

  return link.is_set ? link : (SomnoSignalLink){ TRUE, span.start };
}

SomnoSignalLink
somno_report_link_longest_event (const SomnoReportLayout *self, SomnoEventTypes types)
{
  return find_event (self, types, self->headline->span, ANY_SLEEP, TRUE);
}

SomnoSignalLink
somno_report_link_stage (const SomnoReportLayout *self, SomnoStage stage)
{
  for (guint i = 0; i < self->scoring->epochs->len; i++)
    {
      SomnoSpan epoch = somno_scoring_get_epoch_span (self->scoring, i);

      if (somno_span_overlap (epoch, self->night->span) > 0
          && is_in_stage (self, epoch.start, stage))
        return (SomnoSignalLink){ TRUE, epoch.start };
    }

  return SOMNO_NO_LINK;
}

/* An extreme is one of the trend's own values, so it is found again by equality. */
SomnoSignalLink
somno_report_link_value (const SomnoReportLayout *self, const GArray *trend, SomnoSpan span,
                         double value)
{
  SomnoSignalLink link = SOMNO_NO_LINK;
  double nearest = INFINITY;

  for (guint second = 0; trend != NULL && second < trend->len; second++)
    if (fabs (g_array_index (trend, float, second) - value) < nearest
        && somno_span_contains (span, second * SOMNO_SECOND)
        && is_in_stage (self, second * SOMNO_SECOND, ANY_SLEEP))
      {
        nearest = fabs (g_array_index (trend, float, second) - value);
        link = (SomnoSignalLink){ TRUE, second * SOMNO_SECOND };
      }

  return link;
}

static SomnoSignalLink
find_periodic_movement (const SomnoReportLayout *self, SomnoSpan span)
{
  g_autoptr (GArray) movements = somno_plm_find (self->scoring);

  for (guint i = 0; i < movements->len; i++)
    {
      SomnoTime start = g_array_index (movements, SomnoPlm, i).span.start;

      if (somno_span_contains (span, start) && is_in_stage (self, start, ANY_SLEEP))
        return (SomnoSignalLink){ TRUE, start };
    }

  return SOMNO_NO_LINK;
}

SomnoSignalLink
somno_report_link_figure (const SomnoReportLayout *self, const SomnoFigure *figure)
{
  const SomnoTrends *trends = &self->report->signals->trends;
  const SomnoIndices *part = figure->period == self->night->period ? self->night : self->headline;
  guint i = 0;

  while (i < G_N_ELEMENTS (targets) && !g_pattern_match_simple (targets[i].pattern, figure->key))
    i++;
  if (i == G_N_ELEMENTS (targets) || isnan (figure->value))
    return SOMNO_NO_LINK;

  switch (targets[i].target)
    {
    case FIRST_EPOCH:
      return somno_report_link_stage (self, targets[i].stage);
    case LOWEST_SPO2:
      return somno_report_link_value (self, trends->spo2_pct, part->span,
                                      part->all.spo2_lowest_pct);
    case HIGHEST_CO2:
      return somno_report_link_value (self, trends->co2->mmhg, part->span, part->co2_highest_mmhg);
    case EXTREME_RATE:
      return somno_report_link_value (self, trends->heart_bpm, part->span, figure->value);
    case FIRST_PLM:
      return find_periodic_movement (self, part->span);
    case LATENCY:
      return (SomnoSignalLink){ TRUE, part->span.start + somno_time_from_s (60 * figure->value) };
    default:
      return find_event (self, targets[i].types, part->span, targets[i].stage,
                         targets[i].target == LONGEST_EVENT);
    }
}
