#include "core/signal/somno-filter.h"

#include <math.h>

#include "core/base/somno-vectorised.h"
#include "core/signal/somno-filter-private.h"
#include "core/signal/somno-stats.h"

#define SETTLED 1e-3

static gboolean
is_below_nyquist (double frequency_hz, double rate_hz)
{
  return frequency_hz > 0 && frequency_hz < rate_hz / 2;
}

static gboolean
is_first_order (const SomnoBiquad *section)
{
  return section->b2 == 0 && section->a2 == 0;
}

static void
add_section (SomnoFilter *self, SomnoBiquad next)
{
  /* Two sections of the first order fit in one of the second, at half the cost. */
  for (guint i = 0; i < self->n_sections && is_first_order (&next); i++)
    {
      SomnoBiquad old = self->sections[i];

      if (is_first_order (&old))
        {
          self->sections[i] = (SomnoBiquad){ old.b0 * next.b0, old.b0 * next.b1 + old.b1 * next.b0,
                                             old.b1 * next.b1, old.a1 + next.a1, old.a1 * next.a1 };
          return;
        }
    }

  g_return_if_fail (self->n_sections < SOMNO_FILTER_MAX_SECTIONS);
  self->sections[self->n_sections++] = next;
}

/* The bilinear transform of the analog prototype, warped so that the cutoff stays in place. */
static void
add_butterworth (SomnoFilter *self, guint order, double cutoff_hz, double rate_hz, gboolean high)
{
  double k = tan (G_PI * cutoff_hz / rate_hz);
  double sign = high ? -1 : 1;

  if (!is_below_nyquist (cutoff_hz, rate_hz))
    return;

  for (guint pair = 0; pair < order / 2; pair++)
    {
      double damping = 2 * sin (G_PI * (2 * pair + 1) / (2 * order));
      double a0 = 1 + damping * k + k * k;
      double gain = (high ? 1 : k * k) / a0;

      add_section (self, (SomnoBiquad){ gain, 2 * sign * gain, gain, 2 * (k * k - 1) / a0,
                                        (1 - damping * k + k * k) / a0 });
    }

  if (order % 2 == 1)
    {
      double gain = (high ? 1 : k) / (1 + k);

      add_section (self, (SomnoBiquad){ .b0 = gain, .b1 = sign * gain, .a1 = (k - 1) / (k + 1) });
    }
}

void
somno_filter_add_low_pass (SomnoFilter *self, guint order, double cutoff_hz, double rate_hz)
{
  add_butterworth (self, order, cutoff_hz, rate_hz, FALSE);
}

void
somno_filter_add_high_pass (SomnoFilter *self, guint order, double cutoff_hz, double rate_hz)
{
  add_butterworth (self, order, cutoff_hz, rate_hz, TRUE);
}

void
somno_filter_add_band_pass (SomnoFilter *self, guint order, double low_hz, double high_hz,
                            double rate_hz)
{
  somno_filter_add_high_pass (self, order, low_hz, rate_hz);
  somno_filter_add_low_pass (self, order, high_hz, rate_hz);
}

void
somno_filter_add_notch (SomnoFilter *self, double centre_hz, double width_hz, double rate_hz)
{
  double gain = 1 / (1 + tan (G_PI * width_hz / rate_hz));
  double middle = -2 * gain * cos (2 * G_PI * centre_hz / rate_hz);

  if (is_below_nyquist (centre_hz, rate_hz))
    add_section (self, (SomnoBiquad){ gain, middle, gain, middle, 2 * gain - 1 });
}

void
somno_filter_add_mains_notches (SomnoFilter *self, double width_hz, double rate_hz)
{
  somno_filter_add_notch (self, 50, width_hz, rate_hz);
  somno_filter_add_notch (self, 60, width_hz, rate_hz);
}

static double
gain_at_zero (const SomnoBiquad *section)
{
  return (section->b0 + section->b1 + section->b2) / (1 + section->a1 + section->a2);
}

/* Runs two sections in one pass, so that each works while the other waits for its last output.
 * @step is 1, or -1 to run backward from @values. */
SOMNO_VECTORISED static void
run_two_sections (SomnoBiquad p, SomnoBiquad q, float *values, gssize n_values, gssize step)
{
  double x1 = values[0], x2 = x1;
  double y1 = x1 * gain_at_zero (&p), y2 = y1;
  double z1 = y1 * gain_at_zero (&q), z2 = z1;

  for (gssize i = 0; i < n_values; i++)
    {
      double x = values[i * step];
      double y = p.b0 * x + p.b1 * x1 + p.b2 * x2 + SOMNO_SUBNORMAL_GUARD - p.a2 * y2 - p.a1 * y1;
      double z = q.b0 * y + q.b1 * y1 + q.b2 * y2 + SOMNO_SUBNORMAL_GUARD - q.a2 * z2 - q.a1 * z1;

      x2 = x1, x1 = x;
      y2 = y1, y1 = y;
      z2 = z1, z1 = z;
      values[i * step] = (float) z;
    }
}

static void
run (const SomnoFilter *self, float *values, gsize n_values, gssize step)
{
  static const SomnoBiquad unchanged = { .b0 = 1 };

  if (somno_filter_run_lanes (self, values, n_values, step))
    return;

  for (guint i = 0; i < self->n_sections; i += 2)
    run_two_sections (self->sections[i],
                      i + 1 < self->n_sections ? self->sections[i + 1] : unchanged, values,
                      n_values, step);
}

/* The ends are mirrored, so that the transients of both passes die away outside the signal. */
static void
run_both_ways (const SomnoFilter *self, float *values, gsize n_values)
{
  gsize margin = MIN (somno_filter_get_settling_length (self), n_values - 1);
  gsize n_padded = n_values + 2 * margin;
  g_autofree float *padded = g_new (float, n_padded);

  memcpy (padded + margin, values, n_values * sizeof (float));
  for (gsize i = 1; i <= margin; i++)
    {
      padded[margin - i] = values[i];
      padded[margin + n_values - 1 + i] = values[n_values - 1 - i];
    }

  run (self, padded, n_padded, 1);
  run (self, padded + n_padded - 1, n_padded, -1);
  memcpy (values, padded + margin, n_values * sizeof (float));
}

static void
run_on_finite_stretches (const SomnoFilter *self, float *values, gsize n_values, gboolean both_ways)
{
  gsize end;

  for (gsize start = 0; start < n_values && self->n_sections > 0; start = end + 1)
    {
      end = start + somno_find_gap (values + start, n_values - start);
      if (end > start && both_ways)
        run_both_ways (self, values + start, end - start);
      else if (end > start)
        run (self, values + start, end - start, 1);
    }
}

void
somno_filter_apply (const SomnoFilter *self, float *values, gsize n_values)
{
  run_on_finite_stretches (self, values, n_values, FALSE);
}

void
somno_filter_apply_zero_phase (const SomnoFilter *self, float *values, gsize n_values)
{
  run_on_finite_stretches (self, values, n_values, TRUE);
}

static double
largest_pole (const SomnoBiquad *section)
{
  double discriminant = section->a1 * section->a1 - 4 * section->a2;

  return discriminant < 0 ? sqrt (section->a2) : (fabs (section->a1) + sqrt (discriminant)) / 2;
}

gsize
somno_filter_get_settling_length (const SomnoFilter *self)
{
  double radius = 0;

  for (guint i = 0; i < self->n_sections; i++)
    radius = fmax (radius, largest_pole (&self->sections[i]));

  if (radius >= 1)
    return G_MAXINT;

  return 2 * self->n_sections + (gsize) fmin (ceil (log (SETTLED) / log (radius)), G_MAXINT);
}
