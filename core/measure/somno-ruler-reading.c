#include "core/measure/somno-ruler-reading.h"

#include "core/recording/somno-trace-reader.h"
#include "core/signal/somno-spectrum.h"
#include "core/signal/somno-stats.h"

#define FEWEST_SAMPLES 8

/* Brain waves need a short window, so that several can be averaged; breaths need a long one. */
#define FAST_WINDOW_S 4
#define SLOW_WINDOW_S 60
#define PADDING 4

static void
measure_spectrum (SomnoRulerReading *self, const SomnoTrace *trace,
                  const SomnoTraceSamples *samples)
{
  double rate_hz = trace->derivation.rate_hz;
  double window_s = trace->derivation.role <= SOMNO_ROLE_SNORE ? FAST_WINDOW_S : SLOW_WINDOW_S;
  guint longest = MAX ((guint) (window_s * rate_hz), FEWEST_SAMPLES);
  SomnoSpectrumOptions options = {
    .rate_hz = rate_hz,
    .window_length = MIN (longest, samples->n_values),
    .fft_length = PADDING * longest,
    .remove_mean = TRUE,
  };
  g_autoptr (SomnoSpectrum) spectrum = somno_spectrum_new (&options);
  gsize peak;

  self->n_bins = somno_spectrum_get_n_bins (spectrum);
  self->bin_hz = somno_spectrum_get_bin_hz (spectrum);
  self->density = g_new (float, self->n_bins);
  somno_spectrum_welch (spectrum, samples->values, samples->n_values, self->density);

  peak = somno_argmax (self->density, self->n_bins);
  if (peak > 0 && self->density[peak] > 0)
    self->peak_hz = (double) peak * self->bin_hz;
}

SomnoRulerReading *
somno_ruler_reading_new (SomnoRecording *recording, const SomnoTrace *trace, SomnoSpan span,
                         GError **error)
{
  g_autoptr (SomnoTraceReader) reader = somno_trace_reader_new (recording, trace);
  SomnoRulerReading *self;
  SomnoTraceSamples samples;

  g_return_val_if_fail (somno_span_length (span) <= SOMNO_RULER_READING_LONGEST, NULL);

  if (!somno_trace_reader_read (reader, span, &samples, error))
    return NULL;

  self = g_new0 (SomnoRulerReading, 1);
  self->span = span;
  self->peak_hz = NAN;
  self->peak_to_peak = somno_quantile (samples.values, samples.n_values, 1)
                       - somno_quantile (samples.values, samples.n_values, 0);
  if (samples.n_values >= FEWEST_SAMPLES)
    measure_spectrum (self, trace, &samples);

  return self;
}

void
somno_ruler_reading_free (SomnoRulerReading *self)
{
  g_free (self->density);
  g_free (self);
}
