/* When the heart stops, the lead goes on showing what it showed between the beats: the same level
 * and the same noise, perhaps with P waves. A lead that is lost changes one of them. */

#include "core/measure/somno-heart-pause.h"

#include <glib/gi18n.h>

#include "core/measure/somno-stretch.h"
#include "core/signal/somno-stats.h"

#define FLANK (10 * SOMNO_SECOND)
#define MIN_FLANK_BEATS 3
#define MOST_FLANK_BEATS 64
#define FULL_RATE_HZ 250

#define QRS_S 0.1
#define T_WAVE_S 0.6
#define P_WAVE_S 0.3

/* Of the complexes in the flanks. */
#define COMPLEX_HEIGHT 0.3
#define MOST_SWING 0.6
#define MOST_SHIFT 0.7

/* Of the noise between the beats in the flanks. */
#define LEAST_NOISE 0.3
#define MOST_NOISE 3

/* Noise under this share of a complex tells nothing by its absence, and hides nothing. */
#define NO_NOISE 0.001
#define HARMLESS_NOISE 0.01

/* A P wave has next to nothing above this; a complex has, however small it is. */
#define SHARP_HZ 16
#define SHARP_CONTRAST 4

typedef struct
{
  const SomnoStretch *ecg;
  float *complexes; /* the envelope in their band */
  float *sharp;     /* likewise, of their steepest part */
  float *noise;     /* of the change from one sample to the next */
  float *waves;     /* the signal without its drift */
} Views;

typedef struct
{
  gsize first, after;
} Range;

static double
quantile (const float *values, Range range, double fraction)
{
  return somno_quantile (values + range.first, range.after - range.first, fraction);
}

static double
swing (const float *values, Range range)
{
  return quantile (values, range, 1) - quantile (values, range, 0);
}

static float *
get_envelope (const SomnoStretch *ecg, double low_hz, double high_hz)
{
  g_autofree float *band =
      somno_stretch_get_band (ecg, 2, low_hz, MIN (high_hz, 0.45 * ecg->rate_hz));

  return somno_stretch_get_envelope (ecg, band, QRS_S);
}

static float *
get_noise (const SomnoStretch *ecg)
{
  g_autofree float *steps = g_new0 (float, ecg->n_values);

  for (gsize i = 1; i < ecg->n_values; i++)
    steps[i] = ecg->values[i] - ecg->values[i - 1];
  return somno_stretch_get_envelope (ecg, steps, QRS_S);
}

/* The usual complex beside @gap: its height in the envelope, and its swing. NaN without enough. */
static double
measure_complexes (const Views *views, const SomnoHeartbeats *heartbeats, SomnoSpan gap,
                   double *usual_swing)
{
  gsize reach = somno_stretch_count (views->ecg, QRS_S);
  float heights[MOST_FLANK_BEATS];
  float swings[MOST_FLANK_BEATS];
  guint n = 0;

  for (guint i = somno_heartbeats_find (heartbeats, somno_time_to_s (gap.start - FLANK / 2));
       i < heartbeats->n_beats && n < MOST_FLANK_BEATS; i++)
    {
      SomnoTime time = somno_time_from_s (heartbeats->beats[i].time_s);
      gsize at = somno_stretch_find (views->ecg, time);

      if (time > gap.end + FLANK / 2)
        break;
      if (time > gap.start && time < gap.end)
        continue;

      heights[n] = (float) quantile (views->complexes, (Range){ at - reach, at + reach }, 1);
      swings[n++] = (float) swing (views->waves, (Range){ at - reach, at + reach });
    }

  *usual_swing = somno_median (swings, n);
  return n >= MIN_FLANK_BEATS ? somno_median (heights, n) : NAN;
}

/* The beats at the edge of a long pause can be missed, for want of neighbours to judge them by. */
static Range
find_longest_quiet (const Views *views, Range gap, double limit)
{
  gsize reach = somno_stretch_count (views->ecg, 2 * QRS_S);
  Range longest = { gap.first, gap.first };
  gsize last = gap.first;

  for (gsize i = gap.first + reach; i <= gap.after; i++)
    {
      if (i < gap.after
          && (i + reach > gap.after || !(views->complexes[i] > limit)
              || somno_argmax (views->complexes + i - reach, 2 * reach) != reach))
        continue;

      if (i - last > longest.after - longest.first)
        longest = (Range){ last, i };
      last = i;
    }

  return longest;
}

/* Whether most seconds of @inside have a steep wave in them. */
static gboolean
has_faint_complexes (const Views *views, Range inside)
{
  gsize step = somno_stretch_count (views->ecg, 1.2);
  double limit = SHARP_CONTRAST * quantile (views->sharp, inside, 0.5);
  int votes = 0;

  for (gsize i = inside.first; i + step <= inside.after; i += step)
    {
      Range part = { i, i + step };
      double top = quantile (views->sharp, part, 1);

      votes += top > limit && top > 0.4 * quantile (views->complexes, part, 1) ? 1 : -1;
    }

  return votes > 0;
}

static SomnoHeartPauseVerdict
judge (const Views *views, Range gap, Range inside, double usual_swing)
{
  gsize flank = somno_stretch_count (views->ecg, somno_time_to_s (FLANK / 2));
  Range before = { gap.first - flank, gap.first };
  Range after = { gap.after, gap.after + flank };
  double noises[] = { quantile (views->noise, before, 0.25), quantile (views->noise, after, 0.25) };
  double quietest = fmin (noises[0], noises[1]);
  double noise = quantile (views->noise, inside, 0.25);
  double level = quantile (views->ecg->values, inside, 0.5);

  /* An amplifier that a step has blocked shows no beats while it drifts back. */
  if (fmin (fabs (level - quantile (views->ecg->values, before, 0.5)),
            fabs (level - quantile (views->ecg->values, after, 0.5)))
          > MOST_SHIFT * usual_swing
      || swing (views->ecg->values, inside) > MOST_SHIFT * usual_swing)
    return SOMNO_HEART_PAUSE_SHIFTED;
  if (noise < LEAST_NOISE * quietest && quietest > NO_NOISE * usual_swing)
    return SOMNO_HEART_PAUSE_FLAT;
  if ((noise > MOST_NOISE * quietest && noise > HARMLESS_NOISE * usual_swing)
      || swing (views->waves, inside) > MOST_SWING * usual_swing)
    return SOMNO_HEART_PAUSE_NOISY;
  return has_faint_complexes (views, inside) ? SOMNO_HEART_PAUSE_FAINT : SOMNO_HEART_PAUSE_REAL;
}

static SomnoHeartPause
examine (const SomnoStretch *ecg, const SomnoHeartbeats *heartbeats, SomnoSpan span, Range gap)
{
  g_autofree float *complexes = get_envelope (ecg, 8, 22);
  g_autofree float *sharp = get_envelope (ecg, SHARP_HZ, 40);
  g_autofree float *noise = get_noise (ecg);
  g_autofree float *waves = somno_stretch_get_band (ecg, 2, 1, MIN (30, 0.45 * ecg->rate_hz));
  Views views = { ecg, complexes, sharp, noise, waves };
  double usual_swing;
  double height = measure_complexes (&views, heartbeats, span, &usual_swing);
  Range quiet = find_longest_quiet (&views, gap, COMPLEX_HEIGHT * height);
  Range inside = { quiet.first + somno_stretch_count (ecg, T_WAVE_S),
                   quiet.after - somno_stretch_count (ecg, P_WAVE_S) };

  if (isnan (height) || inside.after <= inside.first)
    return (SomnoHeartPause){ 0 };

  return (SomnoHeartPause){
    { quiet.first == gap.first ? span.start : somno_stretch_get_time (ecg, (double) quiet.first),
      quiet.after == gap.after ? span.end : somno_stretch_get_time (ecg, (double) quiet.after) },
    judge (&views, gap, inside, usual_swing),
  };
}

gboolean
somno_heart_pause_examine (SomnoRecording *recording, const SomnoHeartbeats *heartbeats,
                           SomnoSpan gap, SomnoHeartPause *pause, GError **error)
{
  g_auto (SomnoStretch) ecg = { 0 };
  Range range;

  *pause = (SomnoHeartPause){ 0 };
  if (!somno_stretch_read (&ecg, recording, &heartbeats->lead, gap, FLANK, FULL_RATE_HZ, error))
    return FALSE;

  range = (Range){ somno_stretch_find (&ecg, gap.start), somno_stretch_find (&ecg, gap.end) };
  if (somno_find_gap (ecg.values + range.first, range.after - range.first)
      == range.after - range.first)
    *pause = examine (&ecg, heartbeats, gap, range);
  return TRUE;
}

const char *
somno_heart_pause_describe_doubt (const SomnoHeartPause *self)
{
  static const char *const doubts[] = {
    [SOMNO_HEART_PAUSE_FLAT] = N_ ("the lead has lost its noise too, so it seems to be off"),
    [SOMNO_HEART_PAUSE_NOISY] = N_ ("noise could hide the beats"),
    [SOMNO_HEART_PAUSE_SHIFTED] = N_ ("the lead has left its level, so it seems to be off"),
    [SOMNO_HEART_PAUSE_FAINT] = N_ ("small complexes go on"),
  };

  return doubts[self->verdict] != NULL ? _ (doubts[self->verdict]) : NULL;
}
