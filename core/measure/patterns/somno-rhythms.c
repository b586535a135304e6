/* Spindles and alpha: trains of waves in a narrow band that dominate the EEG while they last. */

#include "core/measure/patterns/somno-pattern-rules.h"
#include "core/signal/somno-stats.h"

typedef struct
{
  SomnoEventType type;
  double low_hz, high_hz;   /* the mean frequency of a train */
  double from_hz, up_to_hz; /* the activity that it has to dominate */
  double window_s;
  double edge_share, peak_share; /* of that activity's power: throughout, and at its clearest */
  double edge_uv, peak_uv;       /* RMS, likewise */
  double edge_rise, peak_rise;   /* over the band's median RMS in the stretch, likewise */
  double edge_height; /* of the train's own peak: the window smears a strong one past its ends */
  double over_fast;   /* its power over that of the faster activity, at least */
  double max_break_s;
  double min_s, max_s;
} Rhythm;

static const Rhythm SPINDLE = {
  .type = SOMNO_EVENT_SPINDLE,
  .low_hz = 11,
  .high_hz = 16,
  .from_hz = 4,
  .up_to_hz = 30,
  .window_s = 0.25,
  .edge_share = 0.25,
  .peak_share = 0.55,
  .edge_uv = 2.5,
  .peak_uv = 5,
  .edge_rise = 1.4,
  .peak_rise = 2.3,
  .edge_height = 0.4,
  .over_fast = 3,
  .max_break_s = 0.1,
  .min_s = 0.5,
  .max_s = 3,
};

/* Alpha can fill a whole stretch, so it need not rise above anything. */
static const Rhythm ALPHA = {
  .type = SOMNO_EVENT_ALPHA,
  .low_hz = 8,
  .high_hz = 13,
  .from_hz = 2,
  .up_to_hz = 22,
  .window_s = 1,
  .edge_share = 0.35,
  .peak_share = 0.55,
  .edge_uv = 3,
  .peak_uv = 4,
  .max_break_s = 0.5,
  .min_s = 1,
  .max_s = INFINITY,
};

/* A filter's edges lie this far outside its rhythm's, which then passes almost whole. */
#define SKIRT_HZ 0.8

/* Muscle and arousals raise this activity along with a rhythm's band; the rhythm itself does not.
 */
#define FAST_LOW_HZ 18
#define FAST_HIGH_HZ 30

typedef struct
{
  const Rhythm *rhythm;
  const SomnoStretch *eeg;
  const float *band;
  const float *fast; /* NULL where the rhythm does not ask */
  const float *band_uv;
  const float *all_uv;
  double usual_uv;
} Search;

static double
measure_usual_uv (const SomnoStretch *eeg, const float *envelope)
{
  gsize step = somno_stretch_count (eeg, 0.5);
  gsize n_steps = eeg->n_values / step;
  g_autofree float *sparse = g_new (float, n_steps);

  for (gsize i = 0; i < n_steps; i++)
    sparse[i] = envelope[i * step];

  return somno_median (sparse, n_steps);
}

static inline gboolean
stands_out (const Search *search, gsize i, double share, double min_uv)
{
  float band_uv = search->band_uv[i];

  return band_uv > min_uv && band_uv * band_uv > share * search->all_uv[i] * search->all_uv[i];
}

/* For a sine of angular step w, the mean of x[i] (x[i-1] + x[i+1]) is 2 cos w times that of x². */
static double
measure_frequency_hz (const Search *search, gsize first, gsize end)
{
  const float *band = search->band;
  double lagged = 0, power = 0;

  for (gsize i = first + 1; i + 1 < end; i++)
    {
      lagged += band[i] * (band[i - 1] + band[i + 1]);
      power += band[i] * band[i];
    }

  return acos (lagged / (2 * power)) * search->eeg->rate_hz / (2 * G_PI);
}

static void
trim (const Search *search, gsize *first, gsize *end)
{
  const float *band_uv = search->band_uv;
  double edge_uv = search->rhythm->edge_height
                   * band_uv[*first + somno_argmax (band_uv + *first, *end - *first)];

  while (band_uv[*first] < edge_uv)
    ++*first;
  while (band_uv[*end - 1] < edge_uv)
    --*end;
}

static gboolean
is_part_of_broad_burst (const Search *search, gsize first, gsize end)
{
  return search->fast != NULL
         && somno_pattern_measure_rms (search->band, first, end)
                < sqrt (search->rhythm->over_fast)
                      * somno_pattern_measure_rms (search->fast, first, end);
}

static gboolean
is_train (const Search *search, gsize first, gsize end)
{
  const Rhythm *rhythm = search->rhythm;
  double duration_s = (end - first) / search->eeg->rate_hz;
  double peak_uv = MAX (rhythm->peak_uv, rhythm->peak_rise * search->usual_uv);
  gboolean is_clear = FALSE;
  double frequency_hz;

  if (duration_s < rhythm->min_s || duration_s > rhythm->max_s)
    return FALSE;

  for (gsize i = first; i < end && !is_clear; i++)
    is_clear = stands_out (search, i, rhythm->peak_share, peak_uv);
  if (!is_clear || is_part_of_broad_burst (search, first, end))
    return FALSE;

  frequency_hz = measure_frequency_hz (search, first, end);
  return frequency_hz >= rhythm->low_hz && frequency_hz <= rhythm->high_hz;
}

/* A train that may outlast the margins is cut at the stretch's ends, where the next goes on. */
static void
add_train (const Search *search, gsize first, gsize end, GArray *events)
{
  const SomnoStretch *eeg = search->eeg;
  float peak_uv = search->band_uv[first + somno_argmax (search->band_uv + first, end - first)];
  guint n_before = events->len;

  if (isinf (search->rhythm->max_s))
    {
      first = MAX (first, somno_stretch_find (eeg, eeg->own.start));
      end = MIN (end, somno_stretch_find (eeg, eeg->own.end));
    }

  if (first < end)
    somno_pattern_add (events, search->rhythm->type, eeg, first, end);
  if (events->len > n_before)
    g_array_index (events, SomnoEvent, n_before).value = peak_uv;
}

static void
find_trains (const Rhythm *rhythm, const SomnoStretch *eeg, GArray *events)
{
  g_autofree float *band =
      somno_stretch_get_band (eeg, 6, rhythm->low_hz - SKIRT_HZ, rhythm->high_hz + SKIRT_HZ);
  g_autofree float *all = somno_stretch_get_band (eeg, 2, rhythm->from_hz, rhythm->up_to_hz);
  g_autofree float *fast =
      rhythm->over_fast > 0 ? somno_stretch_get_band (eeg, 4, FAST_LOW_HZ, FAST_HIGH_HZ) : NULL;
  g_autofree float *band_uv = somno_stretch_get_envelope (eeg, band, rhythm->window_s);
  g_autofree float *all_uv = somno_stretch_get_envelope (eeg, all, rhythm->window_s);
  Search search = { rhythm, eeg, band, fast, band_uv, all_uv, measure_usual_uv (eeg, band_uv) };
  double edge_uv = MAX (rhythm->edge_uv, rhythm->edge_rise * search.usual_uv);
  gsize max_break = somno_stretch_count (eeg, rhythm->max_break_s);

  for (gsize first = 0; first < eeg->n_values; first++)
    if (stands_out (&search, first, rhythm->edge_share, edge_uv))
      {
        gsize end = first + 1;

        for (gsize i = end; i < MIN (end + max_break + 1, eeg->n_values) && isfinite (band[i]); i++)
          if (stands_out (&search, i, rhythm->edge_share, edge_uv))
            end = i + 1;

        trim (&search, &first, &end);
        if (is_train (&search, first, end))
          add_train (&search, first, end, events);
        first = end;
      }
}

void
somno_find_spindles (const SomnoStretch *eeg, GArray *events)
{
  find_trains (&SPINDLE, eeg, events);
}

void
somno_find_alpha (const SomnoStretch *eeg, GArray *events)
{
  find_trains (&ALPHA, eeg, events);
}
