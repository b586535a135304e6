/* QRS complexes are the peaks of the signal's envelope in their band. Each is judged against the
 * height of the complexes around it, and then against the rhythm: a weak peak within one beat is
 * dropped, and a pause is searched again with a lower threshold (after Pan and Tompkins 1985). */

#include "core/measure/somno-r-peaks.h"

#include "core/signal/somno-stats.h"

#define QRS_LOW_HZ 8
#define QRS_HIGH_HZ 22
#define QRS_S 0.1
#define REFRACTORY_S 0.22

/* Above 40 beats a minute every window holds a complex. */
#define WINDOW_S 1.5
#define WINDOWS_AROUND 4
/* The envelope's peaks over its lower quartile. Noise alone gives about 2.2. */
#define MIN_CONTRAST 3.2
/* Of the stretch's typical complex: below it lies the last bit's flicker on a dead lead. */
#define MIN_LEVEL 0.03

/* Of the height of the complexes around. */
#define BEAT_HEIGHT 0.3
#define SEARCH_BACK_HEIGHT 0.15

/* A peak this near to a complex, and this much lower, is its P or T wave. */
#define WAVE_REACH_S 0.36
#define WAVE_HEIGHT 0.6

/* Of the typical interval around. */
#define INTERVALS_AROUND 7
#define ONE_INTERVAL 1.3
#define PAUSE 1.5
#define EARLIEST_IN_PAUSE 0.55

typedef struct
{
  gsize index;
  float height;
  float relative_height;
  float interval; /* typical around a beat, in samples */
  gboolean is_beat;
} Peak;

static double
median_around (const float *values, gsize n_values, gsize centre, gsize reach)
{
  gsize first = centre > reach ? centre - reach : 0;

  return somno_median (values + first, MIN (centre + reach + 1, n_values) - first);
}

static float
measure_floor (const float *envelope, gsize n_values)
{
  float sparse[24];

  for (gsize i = 0; i < G_N_ELEMENTS (sparse); i++)
    sparse[i] = envelope[i * n_values / G_N_ELEMENTS (sparse)];

  return somno_quantile (sparse, G_N_ELEMENTS (sparse), 0.25);
}

/* Returns: the height of the complexes around each window; NaN where none stand out */
static float *
measure_levels (const float *envelope, gsize window, gsize n_windows)
{
  g_autofree float *tops = g_new (float, n_windows);
  g_autofree float *floors = g_new (float, n_windows);
  float *levels = g_new (float, n_windows);
  double lowest;

  for (gsize i = 0; i < n_windows; i++)
    {
      const float *part = envelope + i * window;
      float top = 0;

      for (gsize j = 0; j < window; j++)
        top = part[j] > top ? part[j] : top;
      floors[i] = measure_floor (part, window);
      tops[i] = isnan (floors[i]) ? NAN : top;
    }

  lowest = MIN_LEVEL * somno_quantile (tops, n_windows, 0.75);
  for (gsize i = 0; i < n_windows; i++)
    {
      double level = median_around (tops, n_windows, i, WINDOWS_AROUND);
      double between = median_around (floors, n_windows, i, WINDOWS_AROUND);

      levels[i] = level > MIN_CONTRAST * between && level > lowest ? level : NAN;
    }

  return levels;
}

static gboolean
is_highest_within (const float *envelope, gsize index, gsize reach)
{
  for (gsize distance = 1; distance <= reach; distance++)
    if (envelope[index - distance] >= envelope[index]
        || envelope[index + distance] > envelope[index])
      return FALSE;

  return TRUE;
}

static GArray *
find_peaks (const SomnoStretch *ecg, const float *band)
{
  g_autofree float *envelope = somno_stretch_get_envelope (ecg, band, QRS_S);
  gsize window = somno_stretch_count (ecg, WINDOW_S);
  gsize n_windows = ecg->n_values / window;
  gsize reach = somno_stretch_count (ecg, REFRACTORY_S);
  g_autofree float *levels = measure_levels (envelope, window, n_windows);
  GArray *peaks = g_array_new (FALSE, FALSE, sizeof (Peak));

  for (gsize w = 0; w < n_windows; w++)
    for (gsize i = MAX (w * window, reach); i < (w + 1) * window && i + reach < ecg->n_values; i++)
      if (envelope[i] > SEARCH_BACK_HEIGHT * levels[w] && is_highest_within (envelope, i, reach))
        {
          Peak peak = { i, envelope[i], envelope[i] / levels[w] };

          g_array_append_val (peaks, peak);
        }

  return peaks;
}

static gboolean
is_wave_of (const Peak *peak, const Peak *complex, double rate_hz)
{
  return fabs ((double) peak->index - complex->index) < WAVE_REACH_S * rate_hz
         && peak->height < WAVE_HEIGHT * complex->height;
}

/* Returns: (element-type Peak): the peaks that are high enough, with their typical interval set */
static GPtrArray *
mark_tall_peaks (Peak *peaks, guint n_peaks, double rate_hz)
{
  GPtrArray *tall = g_ptr_array_new ();
  g_autofree float *intervals = g_new (float, n_peaks);

  for (guint i = 0; i < n_peaks; i++)
    {
      const Peak *previous = tall->len > 0 ? tall->pdata[tall->len - 1] : NULL;

      peaks[i].is_beat = peaks[i].relative_height > BEAT_HEIGHT
                         && !(i > 0 && is_wave_of (&peaks[i], &peaks[i - 1], rate_hz))
                         && !(i + 1 < n_peaks && is_wave_of (&peaks[i], &peaks[i + 1], rate_hz));
      if (!peaks[i].is_beat)
        continue;

      intervals[tall->len] = previous != NULL ? peaks[i].index - previous->index : NAN;
      g_ptr_array_add (tall, &peaks[i]);
    }

  for (guint i = 0; i < tall->len; i++)
    ((Peak *) tall->pdata[i])->interval = median_around (intervals, tall->len, i, INTERVALS_AROUND);

  return tall;
}

/* Takes the highest peak of a pause as a beat, until what is left of it is no pause. */
static void
search_pause (Peak *before, Peak *after, float interval)
{
  Peak *best = NULL;

  if (!(after->index - before->index > PAUSE * interval))
    return;

  for (Peak *peak = before + 1; peak < after; peak++)
    if (MIN (peak->index - before->index, after->index - peak->index) > EARLIEST_IN_PAUSE * interval
        && (best == NULL || peak->height > best->height))
      best = peak;

  if (best == NULL)
    return;

  best->is_beat = TRUE;
  search_pause (before, best, interval);
  search_pause (best, after, interval);
}

static gboolean
is_extra (const Peak *peak, const Peak *previous, const Peak *next)
{
  return next->index - previous->index < ONE_INTERVAL * peak->interval
         && peak->height < MIN (previous->height, next->height);
}

static void
mark_beats (Peak *peaks, guint n_peaks, double rate_hz)
{
  g_autoptr (GPtrArray) tall = mark_tall_peaks (peaks, n_peaks, rate_hz);
  Peak *previous = NULL;

  for (guint i = 0; i < tall->len; i++)
    {
      Peak *peak = tall->pdata[i];

      if (previous != NULL && i + 1 < tall->len && is_extra (peak, previous, tall->pdata[i + 1]))
        {
          peak->is_beat = FALSE;
          continue;
        }

      if (previous != NULL)
        search_pause (previous, peak, previous->interval);
      previous = peak;
    }
}

static gsize
find_extreme (const float *band, gsize centre, gsize reach, float sign)
{
  gsize best = centre;

  for (gsize i = centre - reach; i <= centre + reach; i++)
    if (sign * band[i] > sign * band[best])
      best = i;

  return best;
}

/* 1 if most complexes point up, else -1. Timing every beat by the same wave keeps the intervals
 * from jumping between R and S. */
static float
find_polarity (const float *band, const Peak *peaks, guint n_peaks, gsize reach)
{
  int votes = 0;

  for (guint i = 0; i < n_peaks; i++)
    if (peaks[i].is_beat)
      {
        float top = band[find_extreme (band, peaks[i].index, reach, 1)];
        float bottom = band[find_extreme (band, peaks[i].index, reach, -1)];

        votes += top >= -bottom ? 1 : -1;
      }

  return votes >= 0 ? 1 : -1;
}

/* The vertex of the parabola through three samples: intervals are then finer than the rate. */
static double
refine (const float *band, gsize index)
{
  double curvature = band[index - 1] - 2.0 * band[index] + band[index + 1];
  double offset = (band[index - 1] - band[index + 1]) / (2 * curvature);

  return index + (fabs (offset) <= 1 ? offset : 0);
}

void
somno_r_peaks_find (const SomnoStretch *ecg, GArray *times_s, GArray *heights)
{
  g_autofree float *band = somno_stretch_get_band (ecg, 2, QRS_LOW_HZ, QRS_HIGH_HZ);
  g_autoptr (GArray) found = find_peaks (ecg, band);
  Peak *peaks = (Peak *) found->data;
  gsize reach = somno_stretch_count (ecg, QRS_S * 0.6);
  float polarity;

  mark_beats (peaks, found->len, ecg->rate_hz);
  polarity = find_polarity (band, peaks, found->len, reach);

  for (guint i = 0; i < found->len; i++)
    {
      gsize top;
      double time_s;

      /* By the envelope's peak, on which neighbouring stretches agree whatever their polarity. */
      if (!peaks[i].is_beat
          || !somno_span_contains (ecg->own, somno_stretch_get_time (ecg, peaks[i].index)))
        continue;

      top = find_extreme (band, peaks[i].index, reach, polarity);
      time_s = ecg->start_s + refine (band, top) / ecg->rate_hz;
      g_array_append_val (times_s, time_s);
      if (heights != NULL)
        g_array_append_val (heights, peaks[i].height);
    }
}
