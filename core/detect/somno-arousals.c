#include <glib/gi18n.h>

#include "core/detect/somno-eeg-shifts.h"
#include "core/detect/somno-emg.h"
#include "core/measure/somno-usable.h"
#include "core/signal/somno-stats.h"

#define MIN_AROUSAL_S (somno_event_type_get_info (SOMNO_EVENT_AROUSAL)->least_length_s)
#define MIN_SLEEP_BEFORE (10 * SOMNO_SECOND)
#define NEAR_MISS_MIN_S 2.5
#define LONGEST_BURST_IN_R_S 6

/* Another EEG is read from this long before a shift until this long after it. */
#define OTHER_EEG_BEFORE (24 * SOMNO_SECOND)
#define OTHER_EEG_AFTER (4 * SOMNO_SECOND)

/* Among several EEGs one may pass a threshold by chance, so it must pass it well. */
#define OTHER_EEG_MARGIN 0.4

/* In R the chin must be this much above its tone of the time before, for a second. */
#define CHIN_GAIN 1.6
#define CHIN_RAISED_FRAMES SOMNO_EMG_RATE_HZ
#define CHIN_RAISED_SHARE 0.85
#define CHIN_BEFORE_S 15
#define CHIN_BEFORE_FRAMES (CHIN_BEFORE_S * SOMNO_EMG_RATE_HZ)
#define CHIN_LEEWAY SOMNO_SECOND
#define FLAT_UV 0.05

typedef enum
{
  CHIN_UNKNOWN,
  CHIN_UNCHANGED,
  CHIN_RAISED,
} Chin;

static Chin
judge_chin (const GArray *chin_uv)
{
  const float *uv = (const float *) chin_uv->data;
  double tone_uv = somno_median (uv, CHIN_BEFORE_FRAMES);

  if (!(tone_uv > FLAT_UV))
    return CHIN_UNKNOWN;

  for (guint i = CHIN_BEFORE_FRAMES; i + CHIN_RAISED_FRAMES <= chin_uv->len; i++)
    {
      guint n_raised = 0;

      for (guint j = i; j < i + CHIN_RAISED_FRAMES; j++)
        n_raised += uv[j] >= CHIN_GAIN * tone_uv;
      if (n_raised >= CHIN_RAISED_SHARE * CHIN_RAISED_FRAMES)
        return CHIN_RAISED;
    }

  return CHIN_UNCHANGED;
}

/* Asks each chin channel in turn, until one works. */
static gboolean
examine_chin (SomnoRecording *recording, const GArray *sources, SomnoSpan shift, Chin *chin,
              GError **error)
{
  SomnoSpan span = { shift.start - CHIN_LEEWAY - CHIN_BEFORE_S * SOMNO_SECOND,
                     shift.end + CHIN_LEEWAY };

  *chin = CHIN_UNKNOWN;
  for (guint i = 0; i < sources->len && *chin == CHIN_UNKNOWN; i++)
    {
      const SomnoDerivation *source = &g_array_index (sources, SomnoDerivation, i);
      g_autoptr (GArray) chin_uv = NULL;

      if (source->rate_hz < SOMNO_MIN_EMG_RATE_HZ)
        continue;

      chin_uv = somno_emg_read (source, recording, span, NULL, error);
      if (chin_uv == NULL)
        return FALSE;
      *chin = judge_chin (chin_uv);
    }

  return TRUE;
}

/* An epoch is W when wake fills most of it, so an arousal may start in the first W after sleep. */
static gboolean
follows_sleep (const SomnoDetection *detection, SomnoTime onset)
{
  SomnoSpan before = { onset - MIN_SLEEP_BEFORE, onset };

  return somno_spans_overlap (detection->arousals, before) == 0
         && (somno_scoring_get_stage_at (detection->options.staged, before.start) != SOMNO_STAGE_W
             || somno_scoring_get_stage_at (detection->options.staged,
                                            onset - SOMNO_AROUSAL_INTO_WAKE)
                    != SOMNO_STAGE_W);
}

static GString *
describe_shift (const SomnoEegShift *shift, Chin chin)
{
  double length_s = somno_span_length_s (shift->span);
  GString *reasons = g_string_new (NULL);

  if (shift->band == SOMNO_SHIFT_THETA)
    g_string_printf (reasons, _ ("theta power up %.0f times for %.1f s"), shift->gain, length_s);
  else if (shift->band == SOMNO_SHIFT_ALPHA)
    g_string_printf (reasons, _ ("alpha power up %.0f times for %.1f s"), shift->gain, length_s);
  else
    g_string_printf (reasons, _ ("power over 16 Hz up %.0f times for %.1f s"), shift->gain,
                     length_s);

  if (chin == CHIN_RAISED)
    g_string_append_printf (reasons, ", %s", _ ("chin tone raised"));
  return reasons;
}

/* Shifts in settled wake, and those far too short, are not even near misses. */
static gboolean
is_worth_judging (const SomnoDetection *detection, SomnoSpan span)
{
  return somno_span_length_s (span) >= NEAR_MISS_MIN_S
         && somno_spans_overlap (detection->arousals, span) == 0
         && (follows_sleep (detection, span.start) || !somno_detection_is_awake (detection, span));
}

static void
judge_shift (SomnoDetection *detection, const SomnoEegShift *shift, const char *label, Chin chin)
{
  SomnoSpan span = shift->span;
  double length_s = somno_span_length_s (span);
  gboolean in_rem =
      somno_scoring_get_stage_at (detection->options.staged, span.start) == SOMNO_STAGE_R;
  gboolean after_sleep = follows_sleep (detection, span.start);
  double margin = fmin (shift->margin, somno_margin (length_s, MIN_AROUSAL_S - 0.5, 4.5));
  const char *failure = NULL;
  GString *reasons = describe_shift (shift, chin);

  if (length_s < MIN_AROUSAL_S)
    failure = _ ("an arousal must last 3 s");
  else if (!after_sleep)
    failure = _ ("an arousal needs 10 s of sleep before it");
  else if (in_rem && chin == CHIN_UNCHANGED)
    failure = _ ("in R an arousal needs 1 s of raised chin tone");
  else if (in_rem && chin == CHIN_UNKNOWN && shift->band != SOMNO_SHIFT_FAST
           && length_s < LONGEST_BURST_IN_R_S)
    failure = _ ("brief alpha and theta are usual in R, and there is no chin EMG to confirm it");
  else if (in_rem && chin == CHIN_UNKNOWN)
    {
      g_string_append_printf (reasons, ", %s", _ ("no chin EMG to confirm it in R"));
      margin = fmin (margin, 0.3);
    }

  if (failure != NULL)
    g_string_append_printf (reasons, "; %s", failure);
  else
    somno_spans_add (detection->arousals, span);

  somno_detection_propose (detection,
                           failure != NULL ? somno_near_miss (SOMNO_EVENT_AROUSAL, span)
                                           : somno_event_make_proposal (SOMNO_EVENT_AROUSAL, span,
                                                                        somno_confidence (margin)),
                           label, g_string_free (reasons, FALSE));
}

static gboolean
stands_alone (const SomnoEegShift *shift)
{
  return !shift->is_faint && !shift->among_slow_waves
         && somno_span_length_s (shift->span) >= MIN_AROUSAL_S;
}

/* Alpha is plainest at the back of the head, and fast activity at the front. Where another of the
 * @eegs shows @shift better than @source does, that one takes the place of both. */
static gboolean
ask_other_eegs (SomnoRecording *recording, const GArray *eegs, const SomnoDerivation **source,
                SomnoEegShift *shift, GError **error)
{
  SomnoSpan span = { MAX (shift->span.start - OTHER_EEG_BEFORE, 0),
                     shift->span.end + OTHER_EEG_AFTER };

  for (guint i = 0; i < eegs->len && !stands_alone (shift); i++)
    {
      const SomnoDerivation *other = &g_array_index (eegs, SomnoDerivation, i);
      g_autoptr (GArray) shifts = NULL;

      if (other == *source || other->rate_hz < SOMNO_MIN_EEG_RATE_HZ)
        continue;

      shifts = somno_eeg_shifts_find (other, recording, span, NULL, NULL, error);
      if (shifts == NULL)
        return FALSE;

      for (guint j = 0; j < shifts->len && !stands_alone (shift); j++)
        {
          const SomnoEegShift *seen = &g_array_index (shifts, SomnoEegShift, j);

          if (stands_alone (seen) && seen->margin >= OTHER_EEG_MARGIN
              && somno_span_overlap (seen->span, shift->span) > 0)
            {
              *shift = *seen;
              *source = other;
            }
        }
    }

  return TRUE;
}

/* Scores the set of spans @wanted from @source, and leaves in it those that the source lacks. */
static gboolean
score_from (SomnoDetection *detection, const GArray *eegs, const SomnoDerivation *source,
            GArray **wanted, const SomnoProgress *progress, GError **error)
{
  g_autoptr (GArray) lost = somno_spans_new ();
  g_autoptr (GArray) shifts = somno_eeg_shifts_find (source, detection->recording,
                                                     (SomnoSpan){ 0, 0 }, lost, progress, error);
  g_autoptr (GArray) chins = somno_derivations_find (detection->recording, SOMNO_ROLE_CHIN_EMG);
  g_autoptr (SomnoUsable) usable =
      shifts != NULL ? somno_usable_measure (detection->recording, source, NULL, error) : NULL;
  g_autoptr (GArray) was_wanted = NULL;

  if (usable == NULL)
    return FALSE;

  somno_spans_add_all (lost, usable->lost);
  for (guint i = 0; i < shifts->len; i++)
    {
      SomnoEegShift *shift = &g_array_index (shifts, SomnoEegShift, i);
      const SomnoDerivation *seen_on = source;
      Chin chin;

      /* The movement of an arousal may drown the EEG, but only after it has begun. */
      if (somno_spans_overlap (*wanted, shift->span) == 0
          || somno_spans_overlap (lost, (SomnoSpan){ shift->span.start - MIN_SLEEP_BEFORE,
                                                     shift->span.start - CHIN_LEEWAY })
                 > 0
          || !is_worth_judging (detection, shift->span))
        continue;
      if (!ask_other_eegs (detection->recording, eegs, &seen_on, shift, error)
          || !examine_chin (detection->recording, chins, shift->span, &chin, error))
        return FALSE;

      /* A raised chin makes an arousal of a faint shift, or of one that comes with slow waves. */
      if (chin == CHIN_RAISED || !(shift->is_faint || shift->among_slow_waves))
        judge_shift (detection, shift, seen_on->label, chin);
    }

  somno_detection_mark_lost (detection, source->label, lost);
  was_wanted = *wanted;
  *wanted = somno_spans_intersect (was_wanted, lost);
  return TRUE;
}

gboolean
somno_detect_arousals (SomnoDetection *detection, const SomnoProgress *progress, GError **error)
{
  g_autoptr (GArray) sources = somno_derivations_find (detection->recording, SOMNO_ROLE_EEG);
  g_autoptr (GArray) wanted = somno_spans_new ();
  SomnoSpan whole = { 0, somno_recording_get_duration (detection->recording) };
  SomnoProgress part = somno_progress_part (progress, 0, 1);
  guint n_segments;
  const SomnoSpan *segments = somno_recording_get_segments (detection->recording, &n_segments);
  SomnoTime recorded;

  for (guint i = 0; i < n_segments; i++)
    somno_spans_add (
        wanted, (SomnoSpan){ segments[i].start + SOMNO_SECOND, segments[i].end - SOMNO_SECOND });
  recorded = somno_spans_overlap (wanted, whole);

  somno_derivations_put_central_first (sources);
  for (guint i = 0; i < sources->len && wanted->len > 0; i++)
    {
      const SomnoDerivation *source = &g_array_index (sources, SomnoDerivation, i);

      if (source->rate_hz < SOMNO_MIN_EEG_RATE_HZ)
        continue;
      if (!score_from (detection, sources, source, &wanted, &part, error))
        return FALSE;
      part = somno_progress_part (progress, 1, 1);
    }

  if (somno_spans_overlap (wanted, whole) < recorded)
    detection->scoring->scored_families |= SOMNO_FAMILY_AROUSALS | SOMNO_FAMILY_ARTIFACTS;
  else
    somno_warn (detection->notes, _ ("There is no EEG, so arousals and RERAs were not scored."));

  return TRUE;
}
