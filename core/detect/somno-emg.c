#include "core/detect/somno-emg.h"

#define HIGH_PASS_HZ 10
#define HIGH_PASS_ORDER 4
#define NOTCH_WIDTH_HZ 5

static void
measure_amplitude (const float *samples, gsize n_samples, float *frame, gpointer data)
{
  float sum = 0;

#pragma omp simd reduction(+ : sum)
  for (gsize i = 0; i < n_samples; i++)
    sum += samples[i] * samples[i];

  *frame = sqrtf (2 * sum / (float) n_samples);
}

GArray *
somno_emg_read (const SomnoDerivation *source, SomnoRecording *recording, SomnoSpan span,
                const SomnoProgress *progress, GError **error)
{
  SomnoFraming framing = { .rate_hz = SOMNO_EMG_RATE_HZ, .func = measure_amplitude, .span = span };

  somno_filter_add_high_pass (&framing.filter, HIGH_PASS_ORDER, HIGH_PASS_HZ, source->rate_hz);
  somno_filter_add_mains_notches (&framing.filter, NOTCH_WIDTH_HZ, source->rate_hz);
  return somno_frames_read (source, recording, &framing, progress, error);
}
