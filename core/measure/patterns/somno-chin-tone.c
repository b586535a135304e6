#include "core/measure/patterns/somno-chin-tone.h"

#include "core/measure/patterns/somno-pattern-rules.h"
#include "core/signal/somno-filter.h"
#include "core/signal/somno-stats.h"

#define STEP (SOMNO_SECOND / 2)
#define LOW_HZ 15
#define NOTCH_WIDTH_HZ 3

/* Below this, an amplifier's own noise is missing too: the lead is dead. */
#define MIN_LIVE_UV 0.05

#define SUSTAINED_QUANTILE 0.3
#define LOWEST_QUANTILE 0.05

void
somno_chin_tone_measure (GArray *tone, const SomnoStretch *emg)
{
  g_autofree float *muscle = g_memdup2 (emg->values, emg->n_values * sizeof (float));
  SomnoFilter filter = { 0 };
  const float unknown = NAN;

  somno_filter_add_high_pass (&filter, 4, LOW_HZ, emg->rate_hz);
  somno_filter_add_mains_notches (&filter, NOTCH_WIDTH_HZ, emg->rate_hz);
  somno_filter_apply (&filter, muscle, emg->n_values);

  while (tone->len < emg->own.start / STEP)
    g_array_append_val (tone, unknown);

  for (SomnoTime start = emg->own.start; start + STEP <= emg->own.end; start += STEP)
    {
      float rms_uv = somno_pattern_measure_rms (muscle, somno_stretch_find (emg, start),
                                                somno_stretch_find (emg, start + STEP));

      if (rms_uv < MIN_LIVE_UV)
        rms_uv = NAN;
      g_array_append_val (tone, rms_uv);
    }
}

double
somno_chin_tone_get_sustained_uv (const GArray *tone, SomnoSpan span)
{
  gint64 first = MAX (span.start / STEP, 0);
  gint64 end = MIN (span.end / STEP, (gint64) tone->len);

  if (first >= end)
    return NAN;

  return somno_quantile (&g_array_index (tone, float, first), end - first, SUSTAINED_QUANTILE);
}

void
somno_chin_tone_get_levels (const GArray *tone, double *lowest_uv, double *usual_uv)
{
  gsize n_epochs = tone->len * STEP / SOMNO_EPOCH;
  g_autofree float *levels_uv = g_new (float, n_epochs);

  for (gsize i = 0; i < n_epochs; i++)
    levels_uv[i] = somno_chin_tone_get_sustained_uv (
        tone, (SomnoSpan){ i * SOMNO_EPOCH, (i + 1) * SOMNO_EPOCH });

  *lowest_uv = somno_quantile (levels_uv, n_epochs, LOWEST_QUANTILE);
  *usual_uv = somno_median (levels_uv, n_epochs);
}
