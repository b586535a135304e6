/* Snoring: bursts of sound or vibration that come back with each breath. */

#include <glib/gi18n.h>

#include "core/detect/somno-detection.h"
#include "core/detect/somno-emg.h"
#include "core/signal/somno-stats.h"

#define RATE_HZ SOMNO_EMG_RATE_HZ
#define FRAMES(seconds) ((int) ((seconds) *RATE_HZ))

/* A slower channel holds the loudness, not the sound. A cannula must be faster to show any. */
#define MIN_SOUND_RATE_HZ 50
#define MIN_CANNULA_RATE_HZ 100
#define MIN_LOUDNESS_RATE_HZ 2

#define BLOCK FRAMES (30)
#define QUIET_QUANTILE 0.25

/* A snore rises above the quiet by this many times the quiet's own level; on a cannula, also by
 * this share of the breaths, whose turbulence is no snore. */
#define MIN_RISE 2.5f
#define MIN_CANNULA_SHARE 0.04f

#define LONGEST_DIP FRAMES (0.15)
#define SHORTEST_SNORE FRAMES (0.25)
#define LONGEST_SNORE FRAMES (3.5)
#define LONGEST_INTERVAL FRAMES (10)
#define SHORTEST_INTERVAL FRAMES (1.2)
#define MIN_SNORES 3

typedef struct
{
  int first;
  int last; /* the onset of its last snore */
  int after;
  guint n_snores;
} Run;

static void
end_run (SomnoDetection *detection, const char *label, Run *run)
{
  if (run->n_snores >= MIN_SNORES)
    somno_detection_propose (
        detection,
        somno_event_make_proposal (SOMNO_EVENT_SNORE,
                                   somno_frames_span (run->first, run->after, RATE_HZ),
                                   somno_confidence (somno_margin (run->n_snores, 2, 6))),
        label,
        g_strdup_printf (ngettext ("%u snore", "%u snores in a row", run->n_snores),
                         run->n_snores));
  run->n_snores = 0;
}

/* The level of a loudness says nothing, as it may be in dB. Its flicker when quiet stands in. */
static float
find_threshold (const float *levels, int n_levels, gboolean is_sound)
{
  float quiet = (float) somno_quantile (levels, n_levels, QUIET_QUANTILE);
  float flicker = is_sound ? 0 : 4 * (quiet - (float) somno_quantile (levels, n_levels, 0.02));
  float loudest = levels[somno_argmax (levels, n_levels)];

  return quiet + fmaxf (MIN_RISE * (is_sound ? quiet : flicker), 0.1f * (loudest - quiet));
}

static void
find_runs (SomnoDetection *detection, const char *label, const GArray *loudness, gboolean is_sound,
           const SomnoBreaths *cannula)
{
  const float *levels = (const float *) loudness->data;
  int n_frames = (int) loudness->len;
  int measured_until = 0;
  float threshold = 0;
  Run run = { 0 };

  for (int start = 0, end; start < n_frames; start = MAX (end, start + 1))
    {
      if (start >= measured_until)
        {
          measured_until = MIN (start + BLOCK, n_frames);
          threshold = find_threshold (levels + start, measured_until - start, is_sound);
          if (cannula != NULL)
            threshold = fmaxf (threshold, MIN_CANNULA_SHARE
                                              * somno_breaths_get_block (
                                                    cannula, start * SOMNO_BREATH_RATE_HZ / RATE_HZ)
                                                    ->level);
        }

      end = start;
      for (int i = start; i < n_frames && i <= end + (end > start ? LONGEST_DIP : 0); i++)
        end = levels[i] > threshold ? i + 1 : end;
      if (end - start < SHORTEST_SNORE || end - start > LONGEST_SNORE)
        continue;

      if (start - run.last > LONGEST_INTERVAL)
        end_run (detection, label, &run);
      if (run.n_snores == 0)
        run = (Run){ start, start, end, 1 };
      else if (start - run.last >= SHORTEST_INTERVAL)
        run = (Run){ run.first, start, end, run.n_snores + 1 };
    }

  end_run (detection, label, &run);
}

static const SomnoBreaths *
find_cannula (const SomnoBreathing *breathing)
{
  for (guint i = 0; breathing != NULL && i < breathing->flows->len; i++)
    {
      const SomnoBreaths *flow = breathing->flows->pdata[i];

      if (flow->source.role == SOMNO_ROLE_NASAL_PRESSURE && flow->breaths->len > 0
          && flow->source.rate_hz >= MIN_CANNULA_RATE_HZ)
        return flow;
    }

  return NULL;
}

gboolean
somno_detect_snoring (SomnoDetection *detection, const SomnoProgress *progress, GError **error)
{
  const SomnoFraming framing = { .rate_hz = RATE_HZ, .func = somno_frame_mean };
  g_autoptr (GArray) sources = somno_derivations_find (detection->recording, SOMNO_ROLE_SNORE);
  const SomnoBreaths *cannula = sources->len == 0 ? find_cannula (detection->breathing) : NULL;
  const SomnoDerivation *source =
      cannula != NULL ? &cannula->source : (const SomnoDerivation *) sources->data;
  g_autoptr (GArray) loudness = NULL;
  gboolean is_sound;

  if ((sources->len == 0 && cannula == NULL) || source->rate_hz < MIN_LOUDNESS_RATE_HZ)
    return TRUE;

  is_sound = source->rate_hz >= MIN_SOUND_RATE_HZ;
  loudness =
      is_sound ? somno_emg_read (source, detection->recording, (SomnoSpan){ 0, 0 }, progress, error)
               : somno_frames_read (source, detection->recording, &framing, progress, error);
  if (loudness == NULL)
    return FALSE;

  find_runs (detection, source->label, loudness, is_sound, cannula);
  if (somno_variance ((const float *) loudness->data, loudness->len) > 0)
    detection->scoring->scored_families |= SOMNO_FAMILY_SNORING;
  return TRUE;
}
