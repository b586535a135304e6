/* Slow waves and K-complexes: single waves, each a negative half and the positive one after it. */

#include "core/measure/patterns/somno-pattern-rules.h"

/* Wide enough to keep nearly all the height of a 0.5-2 Hz wave, and to lose what rides on it. */
#define BAND_LOW_HZ 0.25
#define BAND_HIGH_HZ 4.5

#define SLOW_WAVE_MIN_S 0.5
#define SLOW_WAVE_MAX_S 2.0
#define SLOW_WAVE_MIN_UV 75

/* A K-complex is a sharp negative wave with a positive one after it, which stands out. */
#define K_MIN_S 0.4 /* between its zero crossings, which leave out the ends of the rule's 0.5 s */
#define K_MIN_NEGATIVE_UV 35
#define K_MIN_POSITIVE_UV 20
#define K_MAX_NEGATIVE_S 0.8
#define K_BACKGROUND_S 3
#define K_MIN_RISE 6 /* its height over the background's RMS; a sine has 2.8 */

/* Movement makes large slow deflections too, but with muscle activity on them. */
#define MAX_UV 600
#define MUSCLE_LOW_HZ 25
#define MUSCLE_HIGH_HZ 38
#define MAX_MUSCLE_UV 5
#define MAX_MUSCLE_SHARE 0.025 /* of the wave's height */

typedef struct
{
  gsize first, middle, end;
  float trough_uv, crest_uv;
} Wave;

/* Reads the first whole wave at or after @from. */
static gboolean
find_wave (const float *band, gsize n_values, gsize from, Wave *wave)
{
  gsize i = MAX (from, 1);

  while (i < n_values && !(band[i - 1] >= 0 && band[i] < 0))
    i++;

  *wave = (Wave){ .first = i };
  for (; i < n_values && band[i] < 0; i++)
    wave->trough_uv = MIN (wave->trough_uv, band[i]);

  wave->middle = i;
  for (; i < n_values && band[i] >= 0; i++)
    wave->crest_uv = MAX (wave->crest_uv, band[i]);

  wave->end = i;
  return i < n_values;
}

static gboolean
lasts (const Wave *wave, const SomnoStretch *eeg, double min_s, double max_s)
{
  double duration_s = (wave->end - wave->first) / eeg->rate_hz;

  return duration_s >= min_s && duration_s <= max_s;
}

/* Reading one sample past the wave drops one that a gap cuts short. */
static gboolean
is_large_brain_wave (const Wave *wave, const float *muscle)
{
  double height_uv = wave->crest_uv - wave->trough_uv;
  double muscle_uv = somno_pattern_measure_rms (muscle, wave->first, wave->end + 1);

  return height_uv > SLOW_WAVE_MIN_UV && height_uv < MAX_UV
         && muscle_uv < MIN (MAX_MUSCLE_UV, MAX_MUSCLE_SHARE * height_uv);
}

static gboolean
is_k_complex (const Wave *wave, const SomnoStretch *eeg, const float *band)
{
  gsize reach = somno_stretch_count (eeg, K_BACKGROUND_S);
  double height_uv = wave->crest_uv - wave->trough_uv;

  if (!lasts (wave, eeg, K_MIN_S, SLOW_WAVE_MAX_S) || wave->first < reach
      || wave->end + reach > eeg->n_values)
    return FALSE;

  return -wave->trough_uv >= K_MIN_NEGATIVE_UV && wave->crest_uv >= K_MIN_POSITIVE_UV
         && wave->middle - wave->first <= somno_stretch_count (eeg, K_MAX_NEGATIVE_S)
         && height_uv
                > K_MIN_RISE * somno_pattern_measure_rms (band, wave->first - reach, wave->first)
         && height_uv > K_MIN_RISE * somno_pattern_measure_rms (band, wave->end, wave->end + reach);
}

void
somno_find_slow_waves (const SomnoStretch *eeg, GArray *events)
{
  g_autofree float *band = somno_stretch_get_band (eeg, 4, BAND_LOW_HZ, BAND_HIGH_HZ);
  g_autofree float *muscle = somno_stretch_get_band (eeg, 4, MUSCLE_LOW_HZ, MUSCLE_HIGH_HZ);
  Wave wave = { 0 };

  while (find_wave (band, eeg->n_values, wave.end, &wave))
    if (is_large_brain_wave (&wave, muscle))
      {
        if (lasts (&wave, eeg, SLOW_WAVE_MIN_S, SLOW_WAVE_MAX_S))
          somno_pattern_add (events, SOMNO_EVENT_SLOW_WAVE, eeg, wave.first, wave.end);
        if (is_k_complex (&wave, eeg, band))
          somno_pattern_add (events, SOMNO_EVENT_K_COMPLEX, eeg, wave.first, wave.end);
      }
}
