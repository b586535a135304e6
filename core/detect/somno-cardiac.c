/* Pauses of the heart, and rates that stay too low or too high in sleep. */

#include <glib/gi18n.h>

#include "core/detect/somno-detection.h"
#include "core/measure/somno-heart-pause.h"
#include "core/signal/somno-stats.h"

#define ASYSTOLE_S 3
#define BRADYCARDIA_BPM 40
#define TACHYCARDIA_BPM 90
#define SUSTAINED_S 30

/* The rate at a beat is that of the intervals this far to either side of it. */
#define BEATS_AROUND 2

/* Of a run's beats. Noise that is taken for beats keeps no rhythm. */
#define MIN_REGULAR_SHARE 0.7

/* A peak under this share of the complexes before it may be a P wave that was not conducted. */
#define FAINT_BEAT 0.2
#define HEIGHT_MEMORY 0.1

static gboolean
applies (const SomnoDetection *detection, SomnoEventType type)
{
  return somno_event_type_suits_age (type, detection->options.rules == SOMNO_RULES_CHILD,
                                     detection->options.age_years);
}

static void
propose_pause (SomnoDetection *detection, const char *channel, SomnoHeartPause pause)
{
  double length_s = somno_span_length_s (pause.span);
  SomnoEvent event = somno_near_miss (SOMNO_EVENT_ASYSTOLE, pause.span);
  const char *doubt = somno_heart_pause_describe_doubt (&pause);

  if (doubt == NULL && !applies (detection, SOMNO_EVENT_ASYSTOLE))
    {
      doubt = _ ("the rule is for ages from 6");
      somno_warn (detection->notes,
                  _ ("The heart pauses for over 3 s, which is not scored under 6 years."));
    }
  if (doubt == NULL)
    event = somno_event_make_proposal (SOMNO_EVENT_ASYSTOLE, pause.span,
                                       somno_confidence (somno_margin (length_s, ASYSTOLE_S, 6)));

  somno_detection_propose (detection, event, channel,
                           g_strdup_printf (_ ("no beat for %.1f s; %s"), length_s,
                                            doubt ?: _ ("the lead keeps its level and its noise")));
}

static gboolean
find_pauses (SomnoDetection *detection, const SomnoHeartbeats *heart, GError **error)
{
  const SomnoBeat *last = &heart->beats[0];
  double usual_height = last->height;

  for (const SomnoBeat *beat = last + 1; beat < heart->beats + heart->n_beats; beat++)
    {
      SomnoSpan gap = { somno_time_from_s (last->time_s), somno_time_from_s (beat->time_s) };
      gboolean is_too_long = somno_span_length (gap) > SOMNO_LONGEST_HEART_PAUSE;
      SomnoHeartPause pause;

      if (beat->height < FAINT_BEAT * usual_height && !is_too_long)
        continue;

      /* A burst of noise must not make the beats after it look faint. */
      usual_height += HEIGHT_MEMORY * (MIN (beat->height, 1.5 * usual_height) - usual_height);
      if (is_too_long)
        usual_height = beat->height;
      last = beat;
      if (is_too_long || somno_span_length_s (gap) <= ASYSTOLE_S)
        continue;

      if (!somno_heart_pause_examine (detection->recording, heart, gap, &pause, error))
        return FALSE;
      if (somno_span_length_s (pause.span) > ASYSTOLE_S)
        propose_pause (detection, heart->lead.label, pause);
    }

  return TRUE;
}

/* NaN in wake, and where a beat is too far from the one before to tell a rate. */
static double
get_rate_in_sleep (const SomnoDetection *detection, gboolean is_staged,
                   const SomnoHeartbeats *heart, guint index)
{
  guint first = MAX (index, BEATS_AROUND + 1) - BEATS_AROUND;
  guint after = MIN (index + BEATS_AROUND + 1, heart->n_beats);
  double time_s = heart->beats[index].time_s;
  float intervals_s[2 * BEATS_AROUND + 1];

  if (time_s - heart->beats[index - 1].time_s > ASYSTOLE_S
      || (is_staged
          && !somno_stage_is_sleep (
              somno_scoring_get_stage_at (detection->options.staged, somno_time_from_s (time_s)))))
    return NAN;

  for (guint i = first; i < after; i++)
    intervals_s[i - first] = (float) (heart->beats[i].time_s - heart->beats[i - 1].time_s);
  return 60 / somno_median (intervals_s, after - first);
}

/* The run is made of the intervals that end at the beats from @first to before @after. */
static void
propose_run (SomnoDetection *detection, const SomnoHeartbeats *heart, SomnoEventType type,
             guint first, guint after)
{
  SomnoSpan span = { somno_time_from_s (heart->beats[first - 1].time_s),
                     somno_time_from_s (heart->beats[after - 1].time_s) };
  double length_s = somno_span_length_s (span);
  double mean_bpm = 60 * (after - first) / length_s;
  double excess_bpm =
      type == SOMNO_EVENT_TACHYCARDIA ? mean_bpm - TACHYCARDIA_BPM : BRADYCARDIA_BPM - mean_bpm;
  double margin = fmin (somno_margin (excess_bpm, 0, 5), somno_margin (length_s, SUSTAINED_S, 60));
  guint n_regular = 0;

  if (length_s <= SUSTAINED_S || excess_bpm <= 0)
    return;

  for (guint i = first; i < after; i++)
    n_regular += heart->beats[i].sinus || isnan (heart->beats[i].interval_s);

  somno_detection_propose (
      detection,
      somno_event_make_proposal (
          type, span,
          somno_confidence (n_regular >= MIN_REGULAR_SHARE * (after - first) ? margin : 0)),
      heart->lead.label,
      g_strdup_printf (n_regular >= MIN_REGULAR_SHARE * (after - first)
                           ? _ ("%.0f beats a minute for %.0f s")
                           : _ ("%.0f beats a minute for %.0f s, and irregular: look for noise or "
                                "another rhythm"),
                       mean_bpm, length_s));
}

static void
find_runs (SomnoDetection *detection, const SomnoHeartbeats *heart)
{
  gboolean is_staged = somno_scoring_has_stages (detection->options.staged);
  SomnoEventType running = SOMNO_N_EVENT_TYPES;
  guint first = 0;

  for (guint i = 1; i <= heart->n_beats; i++)
    {
      double bpm = i < heart->n_beats ? get_rate_in_sleep (detection, is_staged, heart, i) : NAN;
      SomnoEventType type = bpm > TACHYCARDIA_BPM   ? SOMNO_EVENT_TACHYCARDIA
                            : bpm < BRADYCARDIA_BPM ? SOMNO_EVENT_BRADYCARDIA
                                                    : SOMNO_N_EVENT_TYPES;

      if (type == running)
        continue;

      if (running != SOMNO_N_EVENT_TYPES && applies (detection, running))
        propose_run (detection, heart, running, first, i);
      running = type;
      first = i;
    }
}

gboolean
somno_detect_cardiac_events (SomnoDetection *detection, const SomnoProgress *progress,
                             GError **error)
{
  g_autoptr (SomnoHeartbeats) heart =
      somno_heartbeats_detect (detection->recording, progress, error);

  if (heart == NULL || heart->n_beats == 0)
    return heart != NULL;

  find_runs (detection, heart);
  detection->scoring->scored_families |= SOMNO_FAMILY_HEART;
  return find_pauses (detection, heart, error);
}
