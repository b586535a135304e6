#include "core/model/networks/somno-signal-encoder.h"

#include "core/signal/somno-image.h"
#include "core/signal/somno-scalogram.h"
#include "core/signal/somno-spectrum.h"
#include "core/signal/somno-wigner.h"

#define FFT_LENGTH 256

/* Zhou's spectrogram of the EEG. */
#define EEG_HOP_S 1
#define EEG_LOW_HZ 0.5
#define EEG_HIGH_HZ 30
/* Of the density in a signal reader's unit: six decades about 2.5 µV²/Hz span the pixel values
 * ±0.5. */
#define EEG_MIDDLE_DENSITY 1e-3f
#define EEG_DECADES 6
#define EEG_LEAST_DENSITY 1e-7f

/* Niroshana's images of the ECG. */
#define ECG_WINDOW_LENGTH 64
#define ECG_HOP 4
#define ECG_LOW_HZ 0.5
#define ECG_HIGH_HZ 40
#define ECG_LEAST_DENSITY 1e-8f
#define ECG_GAIN 4 /* brings pixels from 0 to 1 to a deviation of about 1 */
#define FUSED_PLANES 3

struct _SomnoSignalEncoder
{
  const SomnoEncoding *encoding;
  SomnoShape shape;
  SomnoSpectrum *spectrum;
  SomnoScalogram *scalogram;
  SomnoWigner *wigner;
  float *signal;
  float *density;
  float *planes[2];
};

SomnoSpectrogramGrid
somno_encoding_get_grid (const SomnoEncoding *encoding)
{
  double rate_hz = encoding->architecture->rate_hz, bin_hz = rate_hz / FFT_LENGTH;
  guint first_bin = lround (EEG_LOW_HZ / bin_hz), last_bin = EEG_HIGH_HZ / bin_hz;

  return (SomnoSpectrogramGrid){ first_bin, last_bin - first_bin + 1,
                                 encoding->window_length / (EEG_HOP_S * rate_hz) - 1, bin_hz,
                                 EEG_HOP_S };
}

SomnoShape
somno_encoding_get_shape (const SomnoEncoding *encoding)
{
  SomnoSpectrogramGrid grid = somno_encoding_get_grid (encoding);
  guint size = encoding->architecture->image_size;

  if (encoding->architecture->input_kind == SOMNO_INPUT_KIND_SIGNAL)
    return (SomnoShape){ 1, encoding->window_length, encoding->n_channels };
  if (encoding->architecture->input_kind == SOMNO_INPUT_KIND_ECG_IMAGE)
    return (SomnoShape){ size, size, encoding->image == SOMNO_ECG_IMAGE_FUSED ? FUSED_PLANES : 1 };

  return size > 0 ? (SomnoShape){ size, size, encoding->n_channels }
                  : (SomnoShape){ grid.n_bins, grid.n_frames, encoding->n_channels };
}

SomnoSignalEncoder *
somno_signal_encoder_new (const SomnoEncoding *encoding)
{
  SomnoSignalEncoder *self = g_new0 (SomnoSignalEncoder, 1);
  const SomnoArchitecture *architecture = encoding->architecture;
  guint hop = EEG_HOP_S * architecture->rate_hz;
  SomnoSpectrumOptions options = { architecture->rate_hz, 2 * hop, hop, FFT_LENGTH,
                                   SOMNO_TAPER_HAMMING };
  gsize n_cells;

  self->encoding = encoding;
  self->shape = somno_encoding_get_shape (encoding);
  if (architecture->input_kind == SOMNO_INPUT_KIND_SIGNAL)
    return self;

  if (architecture->input_kind == SOMNO_INPUT_KIND_ECG_IMAGE)
    {
      options = (SomnoSpectrumOptions){ architecture->rate_hz, ECG_WINDOW_LENGTH, ECG_HOP,
                                        FFT_LENGTH, SOMNO_TAPER_BLACKMAN };
      self->scalogram = somno_scalogram_new (encoding->window_length, architecture->rate_hz,
                                             ECG_LOW_HZ, ECG_HIGH_HZ, architecture->image_size);
      self->wigner = somno_wigner_new (encoding->window_length, architecture->image_size);
    }

  self->spectrum = somno_spectrum_new (&options);
  n_cells = somno_spectrum_count_frames (self->spectrum, encoding->window_length)
            * somno_spectrum_get_n_bins (self->spectrum);
  self->signal = g_new (float, encoding->window_length);
  self->density = g_new (float, n_cells);
  for (guint i = 0; i < G_N_ELEMENTS (self->planes); i++)
    self->planes[i] = g_new (float, MAX (n_cells, somno_shape_size (self->shape)));

  return self;
}

void
somno_signal_encoder_free (SomnoSignalEncoder *self)
{
  g_clear_pointer (&self->spectrum, somno_spectrum_free);
  g_clear_pointer (&self->scalogram, somno_scalogram_free);
  g_clear_pointer (&self->wigner, somno_wigner_free);
  g_free (self->signal);
  g_free (self->density);
  g_free (self->planes[0]);
  g_free (self->planes[1]);
  g_free (self);
}

static void
draw_eeg_spectrogram (SomnoSignalEncoder *self, const float *window, guint channel, float *input)
{
  SomnoSpectrogramGrid grid = somno_encoding_get_grid (self->encoding);
  gsize n_bins = somno_spectrum_get_n_bins (self->spectrum), n_channels = self->shape.channels;
  float *pixel = self->planes[0];

  for (gsize i = 0; i < self->encoding->window_length; i++)
    self->signal[i] = window[i * n_channels + channel];
  somno_spectrum_stft (self->spectrum, self->signal, self->encoding->window_length, self->density);

  for (gsize bin = grid.first_bin; bin < grid.first_bin + grid.n_bins; bin++)
    for (gsize frame = 0; frame < grid.n_frames; frame++)
      *pixel++ =
          logf ((self->density[frame * n_bins + bin] + EEG_LEAST_DENSITY) / EEG_MIDDLE_DENSITY)
          / (float) (EEG_DECADES * G_LN10);

  somno_image_resize (self->planes[0], grid.n_bins, grid.n_frames, self->planes[1],
                      self->shape.height, self->shape.length);
  for (gsize i = 0; i < (gsize) self->shape.height * self->shape.length; i++)
    input[i * n_channels + channel] = self->planes[1][i];
}

static void
draw_ecg_spectrogram (SomnoSignalEncoder *self, const float *window, float *image)
{
  gsize n_values = self->encoding->window_length, size = self->shape.height;
  float *by_time = self->planes[0];

  somno_spectrum_stft (self->spectrum, window, n_values, self->density);
  somno_image_resize (self->density, somno_spectrum_count_frames (self->spectrum, n_values),
                      somno_spectrum_get_n_bins (self->spectrum), by_time, size, size);
  for (gsize row = 0; row < size; row++)
    for (gsize column = 0; column < size; column++)
      image[row * size + column] = logf (by_time[column * size + row] + ECG_LEAST_DENSITY);
}

static void
draw_ecg_scalogram (SomnoSignalEncoder *self, const float *window, float *image)
{
  somno_scalogram_compute (self->scalogram, window, image);
  for (gsize i = 0; i < (gsize) self->shape.height * self->shape.length; i++)
    image[i] *= image[i];
}

/* The fused image has the scalogram for red, the spectrogram for green, and their sum for blue. */
static void
draw_ecg_image (SomnoSignalEncoder *self, const float *window, float *input)
{
  gsize n_pixels = (gsize) self->shape.height * self->shape.length;
  float *red = self->planes[0], *green = self->planes[1];

  switch (self->encoding->image)
    {
    case SOMNO_ECG_IMAGE_FUSED:
      draw_ecg_spectrogram (self, window, green);
      draw_ecg_scalogram (self, window, red);
      somno_image_normalise (red, n_pixels);
      somno_image_normalise (green, n_pixels);
      for (gsize i = 0; i < n_pixels; i++, input += FUSED_PLANES)
        {
          input[0] = red[i];
          input[1] = green[i];
          input[2] = MIN (red[i] + green[i], 1);
        }
      return;
    case SOMNO_ECG_IMAGE_SCALOGRAM:
      draw_ecg_scalogram (self, window, input);
      break;
    case SOMNO_ECG_IMAGE_SPECTROGRAM:
      draw_ecg_spectrogram (self, window, input);
      break;
    case SOMNO_ECG_IMAGE_WIGNER_VILLE:
      somno_wigner_compute (self->wigner, window, input);
      break;
    }

  somno_image_normalise (input, n_pixels);
}

/* The network has no batch normalisation to do this, and learns slowly from uncentred pixels. */
static void
centre_planes (SomnoShape shape, float *input)
{
  gsize n_pixels = (gsize) shape.height * shape.length;

  for (guint plane = 0; plane < shape.channels; plane++)
    {
      float sum = 0;

      for (gsize i = 0; i < n_pixels; i++)
        sum += input[i * shape.channels + plane];
      for (gsize i = 0; i < n_pixels; i++)
        input[i * shape.channels + plane] =
            (input[i * shape.channels + plane] - sum / n_pixels) * ECG_GAIN;
    }
}

void
somno_signal_encoder_encode (SomnoSignalEncoder *self, const float *window, float *input)
{
  switch (self->encoding->architecture->input_kind)
    {
    case SOMNO_INPUT_KIND_SIGNAL:
      memcpy (input, window, somno_shape_size (self->shape) * sizeof (float));
      break;
    case SOMNO_INPUT_KIND_SPECTROGRAM:
      for (guint channel = 0; channel < self->shape.channels; channel++)
        draw_eeg_spectrogram (self, window, channel, input);
      break;
    case SOMNO_INPUT_KIND_ECG_IMAGE:
      draw_ecg_image (self, window, input);
      centre_planes (self->shape, input);
      break;
    }
}
