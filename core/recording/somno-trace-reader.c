#include "core/recording/somno-trace-reader.h"

#include "core/signal/somno-filter.h"
#include "core/signal/somno-stats.h"

/* As in an analog amplifier: one pole for the low filter, two for the high one. */
#define LOW_FILTER_ORDER 1
#define HIGH_FILTER_ORDER 2
#define NOTCH_WIDTH_HZ 3

#define ENVELOPE_PIECE (10 * SOMNO_MINUTE)

#define EEG_RANGE_UV 150
#define EMG_RANGE_UV 120
#define SPO2_SCALE ((SomnoTraceScale){ .middle = 90, .range = 20 })
#define N_PROBES 12
#define PROBE_S 12
#define ROW_PER_AMPLITUDE 1.35

struct _SomnoTraceReader
{
  SomnoRecording *recording;
  SomnoTrace trace;
  SomnoFilter filter;
  SomnoTraceScale scale; /* its range is 0 until it is fitted */

  float *kept; /* the samples from kept_start up to kept_end */
  gint64 kept_start;
  gint64 kept_end;
};

SomnoTraceReader *
somno_trace_reader_new (SomnoRecording *recording, const SomnoTrace *trace)
{
  SomnoTraceReader *self = g_new0 (SomnoTraceReader, 1);
  double rate_hz = trace->derivation.rate_hz;

  self->recording = g_object_ref (recording);
  self->trace = *trace;
  somno_filter_add_high_pass (&self->filter, LOW_FILTER_ORDER, trace->low_hz, rate_hz);
  somno_filter_add_low_pass (&self->filter, HIGH_FILTER_ORDER, trace->high_hz, rate_hz);
  somno_filter_add_notch (&self->filter, trace->notch_hz, NOTCH_WIDTH_HZ, rate_hz);
  return self;
}

void
somno_trace_reader_free (SomnoTraceReader *self)
{
  g_object_unref (self->recording);
  g_free (self->kept);
  g_free (self);
}

static gboolean
read_filtered (SomnoTraceReader *self, gint64 start, gint64 end, float *values, GError **error)
{
  gsize lead_in = somno_filter_get_settling_length (&self->filter);
  gsize n_values = end - start;
  g_autofree float *longer = NULL;

  if (start >= end)
    return TRUE;

  longer = g_new (float, lead_in + n_values);
  if (!somno_derivation_read (&self->trace.derivation, self->recording, start - (gint64) lead_in,
                              lead_in + n_values, longer, error))
    return FALSE;

  somno_filter_apply (&self->filter, longer, lead_in + n_values);
  memcpy (values, longer + lead_in, n_values * sizeof *values);
  return TRUE;
}

static gboolean
keep (SomnoTraceReader *self, gint64 start, gint64 end, GError **error)
{
  g_autofree float *values = g_new (float, end - start);
  gint64 shared_start = MAX (start, self->kept_start);
  gint64 shared_end = MIN (end, self->kept_end);

  if (shared_start < shared_end)
    memcpy (values + (shared_start - start), self->kept + (shared_start - self->kept_start),
            (shared_end - shared_start) * sizeof *values);
  else
    shared_start = shared_end = start;

  if (!read_filtered (self, start, shared_start, values, error)
      || !read_filtered (self, shared_end, end, values + (shared_end - start), error))
    return FALSE;

  g_free (self->kept);
  self->kept = g_steal_pointer (&values);
  self->kept_start = start;
  self->kept_end = end;
  return TRUE;
}

gboolean
somno_trace_reader_read (SomnoTraceReader *self, SomnoSpan span, SomnoTraceSamples *samples,
                         GError **error)
{
  double rate_hz = self->trace.derivation.rate_hz;
  gint64 start = (gint64) floor (somno_time_to_s (span.start) * rate_hz);
  gint64 end = (gint64) ceil (somno_time_to_s (span.end) * rate_hz) + 1;

  g_return_val_if_fail (span.start <= span.end, FALSE);

  if ((start < self->kept_start || end > self->kept_end) && !keep (self, start, end, error))
    return FALSE;

  *samples = (SomnoTraceSamples){ self->kept + (start - self->kept_start), end - start, start };
  return TRUE;
}

SomnoEnvelope *
somno_trace_reader_read_envelope (SomnoTraceReader *self, SomnoSpan span, guint n_columns,
                                  GCancellable *cancellable, GError **error)
{
  g_autoptr (SomnoEnvelope) envelope = somno_envelope_new (span, n_columns);

  for (SomnoTime start = span.start; start < span.end; start += ENVELOPE_PIECE)
    {
      SomnoSpan piece = { start, MIN (start + ENVELOPE_PIECE, span.end) };
      SomnoTraceSamples samples;

      if (g_cancellable_set_error_if_cancelled (cancellable, error)
          || !somno_trace_reader_read (self, piece, &samples, error))
        return NULL;

      somno_envelope_add (envelope, samples.values, samples.n_values, samples.first,
                          self->trace.derivation.rate_hz);
    }

  return g_steal_pointer (&envelope);
}

/* The lowest and highest value in each probe; NaN for one that cannot be read. */
static void
probe_night (SomnoTraceReader *self, float *lows, float *highs)
{
  const SomnoDerivation *derivation = &self->trace.derivation;
  gint64 n_samples = somno_derivation_get_n_samples (derivation, self->recording);
  gint64 length = (gint64) (PROBE_S * derivation->rate_hz) + 1;
  g_autofree float *values = g_new (float, length);

  for (int i = 0; i < N_PROBES; i++)
    {
      gint64 start = MAX (n_samples - length, 0) * (2 * i + 1) / (2 * N_PROBES);

      lows[i] = highs[i] = NAN;
      if (!read_filtered (self, start, start + length, values, NULL))
        continue;

      for (gint64 j = 0; j < length; j++)
        {
          lows[i] = isnan (lows[i]) || values[j] < lows[i] ? values[j] : lows[i];
          highs[i] = isnan (highs[i]) || values[j] > highs[i] ? values[j] : highs[i];
        }
    }
}

static SomnoTraceScale
fit_scale (SomnoTraceReader *self)
{
  SomnoRole role = self->trace.derivation.role;
  float lows[N_PROBES], highs[N_PROBES];
  double outlying_share, low, high;

  /* A signal that swings about 0 is fitted to its usual swing, a level to all of its levels. Snore
   * is silent for much of the night. */
  outlying_share = self->trace.low_hz > 0 && role != SOMNO_ROLE_SNORE ? 0.3 : 0;
  probe_night (self, lows, highs);
  low = somno_quantile (lows, N_PROBES, outlying_share);
  high = somno_quantile (highs, N_PROBES, 1 - outlying_share);

  if (!isfinite (high - low))
    return (SomnoTraceScale){ 0, 1 };
  if (high == low)
    return (SomnoTraceScale){ low, MAX (fabs (low), 1) };

  return (SomnoTraceScale){ (low + high) / 2, ROW_PER_AMPLITUDE * (high - low) };
}

static SomnoTraceScale
choose_scale (SomnoTraceReader *self)
{
  const SomnoTrace *trace = &self->trace;
  SomnoRole role = trace->derivation.role;
  const SomnoChannel *channel =
      somno_recording_get_channel (self->recording, trace->derivation.channel);

  if (role == SOMNO_ROLE_SPO2)
    return SPO2_SCALE;

  if (role >= SOMNO_ROLE_EEG && role <= SOMNO_ROLE_LEG_EMG && g_str_equal (channel->unit, "µV"))
    return (SomnoTraceScale){ trace->low_hz > 0 ? 0 : fit_scale (self).middle,
                              role >= SOMNO_ROLE_CHIN_EMG ? EMG_RANGE_UV : EEG_RANGE_UV };

  return fit_scale (self);
}

SomnoTraceScale
somno_trace_reader_get_scale (SomnoTraceReader *self)
{
  if (self->scale.range == 0)
    self->scale = choose_scale (self);

  return self->scale;
}
