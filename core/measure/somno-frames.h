#pragma once

#include "core/base/somno-progress.h"
#include "core/recording/somno-derivation.h"
#include "core/signal/somno-filter.h"

G_BEGIN_DECLS

/* Sums up the samples of one frame, some of which may be NaN, in @frame. */
typedef void (*SomnoFrameFunc) (const float *samples, gsize n_samples, float *frame, gpointer data);

/* How to reduce a signal to a slower one. Frame i stands for the time from i / @rate_hz on. */
typedef struct
{
  double rate_hz;
  SomnoFrameFunc func;
  gpointer *tools;    /* for each of %SOMNO_MAX_WORKERS threads, the @data of @func; or %NULL */
  guint width;        /* the values in a frame; 0 for one */
  gsize window;       /* the samples that @func sees, around the frame's middle; 0 for its own */
  SomnoSpan span;     /* the part to read, from the frame that holds its start; empty for all */
  SomnoFilter filter; /* applied first, forward in time */
} SomnoFraming;

/**
 * somno_frames_read:
 *
 * Reads a signal a few minutes at a time, on every core, so that only the frames take up memory.
 *
 * Returns: (transfer full) (nullable) (element-type float): the frames, one after the other
 */
GArray *somno_frames_read (const SomnoDerivation *derivation, SomnoRecording *recording,
                           const SomnoFraming *framing, const SomnoProgress *progress,
                           GError **error);

/* The usual functions. */
void somno_frame_mean (const float *samples, gsize n_samples, float *frame, gpointer data);
void somno_frame_median (const float *samples, gsize n_samples, float *frame, gpointer data);

G_END_DECLS
