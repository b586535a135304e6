#pragma once

#include "core/model/networks/somno-setup.h"

G_BEGIN_DECLS

/* Turns a window of signal into a network's input. One thread at a time may use it. */
typedef struct _SomnoImager SomnoImager;

/* The input's shape. Images have frequency rising with the rows, and time along them. */
SomnoShape somno_imager_get_shape (const SomnoSetup *setup);

/* The cells of the spectrogram before it is resized: its rows are the bins from @first_bin on. */
typedef struct
{
  guint first_bin;
  guint n_bins;
  guint n_frames; /* frame i is centred i + 1 hops into the window */
  double bin_hz;
  double hop_s;
} SomnoSpectrogramGrid;

SomnoSpectrogramGrid somno_imager_get_grid (const SomnoSetup *setup);

SomnoImager *somno_imager_new (const SomnoSetup *setup);
void somno_imager_free (SomnoImager *self);

/* @window is [window_length][n_channels], as a feed gives it. */
void somno_imager_draw (SomnoImager *self, const float *window, float *input);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoImager, somno_imager_free)

G_END_DECLS
