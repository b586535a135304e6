#include "core/measure/somno-spectrogram.h"

#include <glib/gi18n.h>

#include "core/measure/somno-measurement.h"
#include "core/signal/somno-spectrum.h"

#define TOP_HZ 50

/* Short enough to show a spindle; frames that are longer anyway can afford finer bins. */
#define SHORT_WINDOW_S 1.5
#define LONG_WINDOW_S 4.0

/* A night has a frame for each epoch, within these. A screen has fewer columns than the second. */
#define MIN_NIGHT_FRAMES 200
#define MAX_NIGHT_FRAMES 2000

SomnoSpectrogram *
somno_spectrogram_measure (SomnoRecording *recording, const SomnoDerivation *derivation,
                           SomnoSpan span, guint n_frames, const SomnoProgress *progress,
                           GError **error)
{
  double rate_hz = derivation->rate_hz;
  double frame_s = somno_time_to_s (somno_span_length (span)) / n_frames;
  double window_s = frame_s >= LONG_WINDOW_S ? LONG_WINDOW_S : SHORT_WINDOW_S;
  SomnoSpectrumOptions options = {
    .rate_hz = rate_hz,
    .window_length = MAX ((guint) (window_s * rate_hz), 4),
    .fft_length = MAX ((guint) (LONG_WINDOW_S * rate_hz), 4),
    .remove_mean = TRUE,
  };
  gsize n_values = MAX ((gsize) (MIN (frame_s, SOMNO_EPOCH_S) * rate_hz), options.window_length);
  g_autoptr (SomnoSpectrum) spectrum = somno_spectrum_new (&options);
  g_autoptr (SomnoSpectrogram) self = g_atomic_rc_box_new0 (SomnoSpectrogram);
  g_autofree float *density = g_new (float, somno_spectrum_get_n_bins (spectrum));
  g_autofree float *values = g_new (float, n_values);

  self->span = span;
  self->n_frames = n_frames;
  self->bin_hz = somno_spectrum_get_bin_hz (spectrum);
  self->n_bins = MIN (somno_spectrum_get_n_bins (spectrum), (guint) (TOP_HZ / self->bin_hz) + 1);
  self->values = g_new (float, (gsize) n_frames * self->n_bins);

  for (guint frame = 0; frame < n_frames; frame++)
    {
      double middle_s = somno_time_to_s (span.start) + (frame + 0.5) * frame_s;
      gint64 first = llround (middle_s * rate_hz - (double) n_values / 2);

      if (!somno_progress_report (progress, (double) frame / n_frames, error)
          || !somno_derivation_read (derivation, recording, first, n_values, values, error))
        return NULL;

      somno_spectrum_welch (spectrum, values, n_values, density);
      memcpy (self->values + (gsize) frame * self->n_bins, density, self->n_bins * sizeof *density);
    }

  return g_steal_pointer (&self);
}

static void
clear (gpointer data)
{
  SomnoSpectrogram *self = data;

  g_free (self->values);
}

void
somno_spectrogram_unref (SomnoSpectrogram *self)
{
  g_atomic_rc_box_release_full (self, clear);
}

static gpointer
measure_night (SomnoRecording *recording, gconstpointer arguments, const SomnoProgress *progress,
               GError **error)
{
  SomnoSpan night = { 0, somno_recording_get_duration (recording) };
  guint n_frames = CLAMP (night.end / SOMNO_EPOCH, MIN_NIGHT_FRAMES, MAX_NIGHT_FRAMES);
  SomnoDerivation eeg;

  if (somno_spectrogram_choose_eeg (recording, &eeg))
    return somno_spectrogram_measure (recording, &eeg, night, n_frames, progress, error);

  g_set_error (error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND, _ ("“%s” has no EEG"),
               somno_recording_get_path (recording));
  return NULL;
}

SomnoSpectrogram *
somno_spectrogram_measure_night (SomnoRecording *recording, const SomnoProgress *progress,
                                 GError **error)
{
  static const SomnoMeasurement kind = { "spectrogram", measure_night, clear };

  return somno_measurement_obtain (&kind, recording, NULL, NULL, progress, error);
}

gboolean
somno_spectrogram_choose_eeg (SomnoRecording *recording, SomnoDerivation *derivation)
{
  g_autoptr (GArray) found = somno_derivations_find (recording, SOMNO_ROLE_EEG);

  somno_derivations_put_central_first (found);
  if (found->len > 0)
    *derivation = g_array_index (found, SomnoDerivation, 0);

  return found->len > 0;
}
