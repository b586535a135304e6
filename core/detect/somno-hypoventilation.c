#include <glib/gi18n.h>

#include "core/detect/somno-detection.h"
#include "core/measure/somno-co2.h"

#define ADULT_LASTS_S 600
#define ADULT_RISE_MMHG 10
#define CHILD_SHARE 0.25

/* A sigh, an arousal or a lost reading does not end a stretch, though its time is not counted. */
#define LONGEST_BREAK_S 60

typedef struct
{
  SomnoDetection *detection;
  const GArray *co2_mmhg;
  const char *channel;
  gboolean is_staged;
  double awake_mmhg;
  double share_raised; /* of the sleep with a reading */
} Night;

typedef struct
{
  guint first, after; /* seconds */
  guint n_raised;
  double highest_mmhg;
} Run;

static double
get_in_sleep (const Night *night, guint second)
{
  SomnoStage stage =
      somno_scoring_get_stage_at (night->detection->options.staged, second * SOMNO_SECOND);

  if (night->is_staged && !somno_stage_is_sleep (stage))
    return NAN;
  return g_array_index (night->co2_mmhg, float, second);
}

static gboolean
is_raised (const Night *night, double mmhg)
{
  gboolean has_risen = round (10 * (mmhg - night->awake_mmhg)) >= 10 * ADULT_RISE_MMHG;

  return somno_co2_is_over (mmhg, SOMNO_CO2_RAISED)
         && (night->detection->options.rules == SOMNO_RULES_CHILD || has_risen
             || somno_co2_is_over (mmhg, SOMNO_CO2_HIGH));
}

static void
propose (const Night *night, Run run)
{
  gboolean is_child = night->detection->options.rules == SOMNO_RULES_CHILD;
  double margin = is_child ? somno_margin (night->share_raised, CHILD_SHARE, 2 * CHILD_SHARE)
                           : somno_margin (run.n_raised, ADULT_LASTS_S, 2 * ADULT_LASTS_S);
  GString *reasons;

  if (run.n_raised == 0
      || (is_child ? night->share_raised <= CHILD_SHARE : run.n_raised < ADULT_LASTS_S))
    return;

  reasons = g_string_new (NULL);
  g_string_printf (reasons, _ ("PCO2 raised for %.1f min, up to %.0f mmHg"), run.n_raised / 60.0,
                   run.highest_mmhg);
  if (is_child)
    g_string_append_printf (reasons, _ ("; over 50 mmHg for %.0f%% of sleep"),
                            100 * night->share_raised);
  else if (!isnan (night->awake_mmhg))
    g_string_append_printf (reasons, _ ("; %.0f mmHg awake"), night->awake_mmhg);

  somno_detection_propose (night->detection,
                           somno_event_make_proposal (SOMNO_EVENT_HYPOVENTILATION,
                                                      somno_frames_span (run.first, run.after, 1),
                                                      somno_confidence (margin)),
                           night->channel, g_string_free (reasons, FALSE));
}

static void
find_runs (const Night *night)
{
  Run run = { 0 };

  for (guint t = 0; t < night->co2_mmhg->len; t++)
    {
      double mmhg = get_in_sleep (night, t);

      if (!is_raised (night, mmhg))
        continue;

      if (run.n_raised == 0 || t - run.after > LONGEST_BREAK_S)
        {
          propose (night, run);
          run = (Run){ t };
        }
      run = (Run){ run.first, t + 1, run.n_raised + 1, fmax (run.highest_mmhg, mmhg) };
    }

  propose (night, run);
}

gboolean
somno_detect_hypoventilation (SomnoDetection *detection, const SomnoProgress *progress,
                              GError **error)
{
  g_autoptr (SomnoCo2) co2 = somno_co2_measure (detection->recording, error);
  guint n_known = 0;
  guint n_raised = 0;
  Night night;

  if (co2 == NULL || co2->mmhg->len == 0)
    return co2 != NULL;

  night = (Night){ detection, co2->mmhg, co2->source.label,
                   somno_scoring_has_stages (detection->options.staged) };
  for (guint t = 0; t < co2->mmhg->len; t++)
    {
      n_known += !isnan (get_in_sleep (&night, t));
      n_raised += somno_co2_is_over (get_in_sleep (&night, t), SOMNO_CO2_RAISED);
    }

  if (n_known < ADULT_LASTS_S)
    {
      somno_warn (detection->notes,
                  _ ("“%s” gave under 10 minutes of PCO2 in sleep, so hypoventilation was not "
                     "scored."),
                  night.channel);
      return TRUE;
    }

  night.share_raised = (double) n_raised / n_known;
  night.awake_mmhg = somno_co2_get_awake (co2->mmhg, detection->options.staged, detection->scoring);
  if (isnan (night.awake_mmhg) && detection->options.rules != SOMNO_RULES_CHILD)
    somno_warn (detection->notes,
                _ ("There is no PCO2 from before sleep, so hypoventilation was scored only over 55 "
                   "mmHg."));

  find_runs (&night);
  detection->scoring->scored_families |= SOMNO_FAMILY_CO2;
  return TRUE;
}
