#include <glib/gi18n.h>

#include "core/detect/somno-detection.h"
#include "core/measure/somno-trends.h"
#include "core/signal/somno-stats.h"

#define MIN_DESATURATION_PCT 3

/* A smaller change is the last digit flickering; it neither starts a fall nor ends one. */
#define TURN_PCT 1.6

/* A fall that takes longer is drift, and one that stays at its lowest this long is over. */
#define MAX_FALL_S 120
#define NADIR_HOLDS_S 30

/* A fall that runs into a dropout may be the probe coming off. */
#define MIN_S_BEFORE_DROPOUT 4

/* Oximeters report whole percentages, which some files store as 94.9, 96.1 and so on. */
static gboolean
moves_in_whole_steps (const float *spo2, gsize n_seconds)
{
  guint n_steps = 0;
  guint n_small = 0;

  for (gsize t = 1; t < n_seconds; t++)
    {
      float step = fabsf (spo2[t] - spo2[t - 1]);

      n_steps += step > 0;
      n_small += step > 0 && step < 0.6f;
    }

  return 20 * n_small < n_steps;
}

static void
round_readings (float *spo2, gsize n_seconds)
{
  float steps_per_pct = moves_in_whole_steps (spo2, n_seconds) ? 1 : 10;

  for (gsize t = 0; t < n_seconds; t++)
    spo2[t] = roundf (spo2[t] * steps_per_pct) / steps_per_pct;
}

/* The last of the highest readings from @first to @last. */
static gsize
find_peak (const float *spo2, gsize first, gsize last)
{
  gsize peak = first;

  for (gsize t = first; t <= last; t++)
    if (spo2[t] >= spo2[peak])
      peak = t;

  return peak;
}

static void
add_fall (SomnoDetection *detection, const char *channel, gsize peak, gsize nadir)
{
  const float *spo2 = (const float *) detection->spo2->data;
  double fall_pct = round (10 * (spo2[peak] - spo2[nadir])) / 10;
  SomnoSpan span = somno_frames_span (peak, nadir + 1, 1);
  double margin = fmin (somno_margin (fall_pct, 1.5, 4), somno_margin (nadir - peak, 2, 6));
  SomnoEvent event =
      somno_event_make_proposal (SOMNO_EVENT_DESATURATION, span, somno_confidence (margin));

  g_array_append_val (detection->spo2_falls, span);
  if (fall_pct < MIN_DESATURATION_PCT)
    return;

  event.value = fall_pct;
  event.baseline = spo2[peak];
  somno_detection_propose (detection, event, channel,
                           g_strdup_printf (_ ("SpO2 down %g%%, from %.0f%% to %.0f%% in %.0f s"),
                                            fall_pct, spo2[peak], spo2[nadir],
                                            (double) (nadir - peak)));
}

/* Follows a fall that is under way at @t. Returns: where it turns out to be over */
static gsize
follow_fall (const float *spo2, gsize t, gsize after, gsize *nadir)
{
  for (*nadir = t; t < after && t - *nadir <= NADIR_HOLDS_S; t++)
    {
      if (spo2[t] < spo2[*nadir])
        *nadir = t;
      else if (spo2[t] - spo2[*nadir] >= TURN_PCT)
        break;
    }

  return t;
}

static void
find_falls (SomnoDetection *detection, const char *channel, gsize first, gsize after)
{
  const float *spo2 = (const float *) detection->spo2->data;
  gsize peak = first;

  for (gsize t = first; t < after; t++)
    {
      gsize nadir;

      if (spo2[t] >= spo2[peak])
        peak = t;
      if (t - peak > MAX_FALL_S)
        peak = find_peak (spo2, peak + 1, t);
      if (spo2[peak] - spo2[t] < TURN_PCT)
        continue;

      t = follow_fall (spo2, t, after, &nadir);
      if (nadir - peak > MAX_FALL_S)
        peak = find_peak (spo2, nadir - MAX_FALL_S, nadir);
      if (t < after || after - nadir > MIN_S_BEFORE_DROPOUT)
        add_fall (detection, channel, peak, nadir);
      peak = t;
    }
}

gboolean
somno_detect_desaturations (SomnoDetection *detection, const SomnoProgress *progress,
                            GError **error)
{
  g_autoptr (GArray) lost = somno_spans_new ();
  g_autoptr (GArray) trend = NULL;
  SomnoDerivation source = { 0 };
  gsize n_seconds;
  float *spo2;

  trend = somno_trends_read_spo2_with_source (detection->recording, &source, error);
  if (trend == NULL)
    return FALSE;

  detection->spo2 = g_array_copy (trend);
  spo2 = (float *) detection->spo2->data;
  n_seconds = detection->spo2->len;
  round_readings (spo2, n_seconds);
  for (gsize start = 0, end; start < n_seconds; start = end + 1)
    {
      for (end = start; end < n_seconds && !isnan (spo2[end]);)
        end++;

      find_falls (detection, source.label, start, end);
      somno_spans_add (lost, somno_frames_span (end, MIN (end + 1, n_seconds), 1));
    }
  somno_detection_mark_lost (detection, source.label, lost);

  if (isnan (somno_mean (spo2, n_seconds)))
    somno_warn (detection->notes, _ ("There is no SpO2 signal, so desaturations were not scored."));
  else
    detection->scoring->scored_families |= SOMNO_FAMILY_OXYGEN | SOMNO_FAMILY_ARTIFACTS;

  return TRUE;
}
