#pragma once

#include "core/detect/somno-detection.h"

G_BEGIN_DECLS

typedef enum
{
  SOMNO_SHIFT_THETA,
  SOMNO_SHIFT_ALPHA,
  SOMNO_SHIFT_FAST, /* over 16 Hz */
  SOMNO_N_SHIFT_BANDS
} SomnoShiftBand;

/* An abrupt rise of one band of the EEG over what came before. Spindles are not among them. */
typedef struct
{
  SomnoSpan span;
  SomnoShiftBand band;       /* the one that rose most clearly */
  double gain;               /* of its power */
  gboolean is_faint;         /* too weak to be an arousal without another sign */
  gboolean among_slow_waves; /* which grew about as much, so that the EEG is no faster */
  double margin;             /* as somno_margin() */
} SomnoEegShift;

/**
 * somno_eeg_shifts_find:
 * @span: the part to search, with 21 s of background at its start; empty for all
 * @lost: (nullable): a set of spans; gets those in which the signal is flat or missing
 *
 * Returns: (transfer full) (nullable) (element-type SomnoEegShift): the shifts of any length
 */
GArray *somno_eeg_shifts_find (const SomnoDerivation *source, SomnoRecording *recording,
                               SomnoSpan span, GArray *lost, const SomnoProgress *progress,
                               GError **error);

G_END_DECLS
