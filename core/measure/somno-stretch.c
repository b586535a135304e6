#include "core/measure/somno-stretch.h"

#include "core/signal/somno-filter.h"

static void
average_groups (float *values, gsize n_groups, guint group)
{
  float scale = 1.0f / group;

  for (gsize i = 0; i < n_groups; i++)
    {
      float sum = 0;

      for (guint j = 0; j < group; j++)
        sum += values[i * group + j];
      values[i] = sum * scale;
    }
}

gboolean
somno_stretch_read (SomnoStretch *self, SomnoRecording *recording,
                    const SomnoDerivation *derivation, SomnoSpan own, SomnoTime margin,
                    double min_rate_hz, GError **error)
{
  guint group = MAX (floor (derivation->rate_hz / min_rate_hz), 1);
  double rate_hz = derivation->rate_hz / group;
  gint64 first = floor (somno_time_to_s (own.start - margin) * rate_hz);
  gint64 end = ceil (somno_time_to_s (own.end + margin) * rate_hz);

  *self = (SomnoStretch){
    .values = g_new (float, (end - first) * group),
    .n_values = end - first,
    .rate_hz = rate_hz,
    .start_s = (first * group + (group - 1) / 2.0) / derivation->rate_hz,
    .own = own,
  };

  if (!somno_derivation_read (derivation, recording, first * group, self->n_values * group,
                              self->values, error))
    return FALSE;

  if (group > 1)
    average_groups (self->values, self->n_values, group);

  return TRUE;
}

void
somno_stretch_clear (SomnoStretch *self)
{
  g_clear_pointer (&self->values, g_free);
}

float *
somno_stretch_get_band (const SomnoStretch *self, guint order, double low_hz, double high_hz)
{
  float *band = g_memdup2 (self->values, self->n_values * sizeof (float));
  SomnoFilter filter = { 0 };

  somno_filter_add_band_pass (&filter, order, low_hz, high_hz, self->rate_hz);
  somno_filter_apply_zero_phase (&filter, band, self->n_values);
  return band;
}

static inline double
square_or_zero (float value)
{
  return isfinite (value) ? (double) value * value : 0;
}

float *
somno_stretch_get_envelope (const SomnoStretch *self, const float *values, double window_s)
{
  gsize n_values = self->n_values;
  gsize half = somno_stretch_count (self, window_s) / 2;
  double scale = 1.0 / (2 * half + 1);
  float *envelope = g_new (float, n_values);
  double sum = 0;

  for (gsize i = 0; i < MIN (half, n_values); i++)
    sum += square_or_zero (values[i]);

  for (gsize i = 0; i < n_values; i++)
    {
      double entering = i + half < n_values ? square_or_zero (values[i + half]) : 0;
      double leaving = i > half ? square_or_zero (values[i - half - 1]) : 0;

      sum += entering - leaving;
      envelope[i] = isfinite (values[i]) ? sqrtf (MAX (sum, 0) * scale) : NAN;
    }

  return envelope;
}
