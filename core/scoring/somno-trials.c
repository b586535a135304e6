#include "core/scoring/somno-trials.h"

GArray *
somno_trials_find (const SomnoScoring *scoring, SomnoTime end)
{
  GArray *trials = g_array_new (FALSE, FALSE, sizeof (SomnoSpan));
  SomnoSpan trial = { 0 };
  gboolean is_dark = FALSE;

  for (guint i = 0; scoring != NULL && i < scoring->events->len; i++)
    {
      const SomnoEvent *mark = somno_scoring_get_event (scoring, i);

      if ((mark->type != SOMNO_EVENT_LIGHTS_OFF && mark->type != SOMNO_EVENT_LIGHTS_ON)
          || !somno_event_counts (mark))
        continue;

      trial.end = mark->span.start;
      if (is_dark && trial.end > trial.start)
        g_array_append_val (trials, trial);

      is_dark = mark->type == SOMNO_EVENT_LIGHTS_OFF;
      trial.start = mark->span.start;
    }

  trial.end = end;
  if (is_dark && trial.end > trial.start)
    g_array_append_val (trials, trial);
  return trials;
}

SomnoTime
somno_trial_find_stage (const SomnoScoring *scoring, SomnoSpan trial, guint stages)
{
  for (gint64 epoch = MAX (0, somno_scoring_epoch_at (scoring, trial.start));
       epoch < scoring->epochs->len; epoch++)
    {
      SomnoTime onset = somno_scoring_get_epoch_span (scoring, epoch).start;
      SomnoStage stage = somno_scoring_get_stage (scoring, epoch);

      if (onset + SOMNO_EPOCH / 2 >= trial.end)
        break;
      if (onset + SOMNO_EPOCH / 2 >= trial.start && stage != SOMNO_STAGE_UNSCORED
          && (stages & 1u << stage))
        return MAX (onset, trial.start);
    }

  return -1;
}

gboolean
somno_marks_are_rivals (const SomnoScoring *scoring, const SomnoEvent *first,
                        const SomnoEvent *second)
{
  const SomnoEventTypes lights =
      SOMNO_TYPES (SOMNO_EVENT_LIGHTS_OFF) | SOMNO_TYPES (SOMNO_EVENT_LIGHTS_ON);
  SomnoTime from = MIN (first->span.start, second->span.start);
  SomnoTime to = MAX (first->span.start, second->span.start);

  if (first->type != second->type || !somno_event_type_has (first->type, SOMNO_TRAIT_SINGLE))
    return FALSE;

  for (guint i = 0; (lights & SOMNO_TYPES (first->type)) && i < scoring->events->len; i++)
    {
      const SomnoEvent *mark = somno_scoring_get_event (scoring, i);

      if ((lights & SOMNO_TYPES (mark->type)) && mark->type != first->type
          && somno_event_counts (mark) && mark->span.start > from && mark->span.start < to)
        return FALSE;
    }

  return TRUE;
}
