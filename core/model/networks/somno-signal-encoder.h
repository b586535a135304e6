#pragma once

#include "core/model/networks/somno-architecture.h"

G_BEGIN_DECLS

typedef enum
{
  SOMNO_ECG_IMAGE_FUSED,
  SOMNO_ECG_IMAGE_SCALOGRAM,
  SOMNO_ECG_IMAGE_SPECTROGRAM,
  SOMNO_ECG_IMAGE_WIGNER_VILLE,
} SomnoEcgImage;

/* How a window of signal is shown to a network. */
typedef struct
{
  const SomnoArchitecture *architecture;
  SomnoEcgImage image;
  guint n_channels;
  gsize window_length; /* in samples */
} SomnoEncoding;

/* Turns a window of signal into a network's input. One thread at a time may use it. */
typedef struct _SomnoSignalEncoder SomnoSignalEncoder;

/* The input's shape. Images have frequency rising with the rows, and time along them. */
SomnoShape somno_encoding_get_shape (const SomnoEncoding *encoding);

/* The cells of the spectrogram before it is resized: its rows are the bins from @first_bin on. */
typedef struct
{
  guint first_bin;
  guint n_bins;
  guint n_frames; /* frame i is centred i + 1 hops into the window */
  double bin_hz;
  double hop_s;
} SomnoSpectrogramGrid;

SomnoSpectrogramGrid somno_encoding_get_grid (const SomnoEncoding *encoding);

SomnoSignalEncoder *somno_signal_encoder_new (const SomnoEncoding *encoding);
void somno_signal_encoder_free (SomnoSignalEncoder *self);

/* @window is [window_length][n_channels], as a signal reader gives it. */
void somno_signal_encoder_encode (SomnoSignalEncoder *self, const float *window, float *input);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoSignalEncoder, somno_signal_encoder_free)

G_END_DECLS
