#include "core/signal/somno-envelope.h"

#include "core/base/somno-vectorised.h"

SomnoEnvelope *
somno_envelope_new (SomnoSpan span, guint n_columns)
{
  SomnoEnvelope *self = g_new (SomnoEnvelope, 1);

  *self = (SomnoEnvelope){ span, n_columns, g_new (float, n_columns), g_new (float, n_columns) };
  for (guint i = 0; i < n_columns; i++)
    {
      self->low[i] = INFINITY;
      self->high[i] = -INFINITY;
    }

  return self;
}

void
somno_envelope_free (SomnoEnvelope *self)
{
  g_free (self->low);
  g_free (self->high);
  g_free (self);
}

/* Comparisons with NaN are false, so it changes nothing. */
static inline void
widen (float *low, float *high, float value)
{
  *low = value < *low ? value : *low;
  *high = value > *high ? value : *high;
}

static inline float
interpolate (const float *values, gint64 last, double position)
{
  gint64 index = (gint64) position;

  if (index >= last)
    return values[last];

  return values[index] + (float) (position - (double) index) * (values[index + 1] - values[index]);
}

SOMNO_VECTORISED void
somno_envelope_add (SomnoEnvelope *self, const float *values, gsize n_values, gint64 first,
                    double rate_hz)
{
  /* Positions count samples from values[0]. */
  double origin = somno_time_to_s (self->span.start) * rate_hz - (double) first;
  double step = somno_time_to_s (somno_span_length (self->span)) * rate_hz / self->n_columns;
  gint64 last = (gint64) n_values - 1;
  double first_column = floor (-origin / step);
  double last_column = floor (((double) last - origin) / step);
  gint64 end = (gint64) CLAMP (last_column + 1, 0, self->n_columns);
  gint64 column = (gint64) CLAMP (first_column, 0, self->n_columns);
  double from = CLAMP (origin + (double) column * step, 0, (double) last);
  float edge;

  if (n_values == 0)
    return;

  edge = interpolate (values, last, from);
  for (; column < end; column++)
    {
      double to = CLAMP (origin + (double) (column + 1) * step, 0, (double) last);
      float low = self->low[column];
      float high = self->high[column];

      widen (&low, &high, edge);
      for (gint64 i = (gint64) from + 1, inside = (gint64) to; i <= inside; i++)
        widen (&low, &high, values[i]);
      edge = interpolate (values, last, to);
      widen (&low, &high, edge);

      self->low[column] = low;
      self->high[column] = high;
      from = to;
    }
}
