#pragma once

#include "core/base/somno-progress.h"
#include "core/recording/somno-recording.h"
#include "core/scoring/somno-event.h"

G_BEGIN_DECLS

/* The waveforms that stages are scored by, throughout a recording. They are found without regard
 * to any scoring, are never stored, and do not change once found. */
typedef struct _SomnoPatterns SomnoPatterns;

/* What one epoch holds. A count is -1, and a share NaN, where there was no signal to look in. */
typedef struct
{
  int n_spindles;
  int n_k_complexes;
  int n_rapid_eye_movements;
  double slow_wave_pct;
  double alpha_pct;
  double chin_tone_uv;         /* the sustained RMS, without twitches */
  double chin_tone_ratio;      /* that, over the night's lowest */
  double chin_tone_over_usual; /* and over that of the night's median epoch */
} SomnoEpochPatterns;

/**
 * somno_patterns_detect:
 *
 * A measurement: each pattern, from the derivation that shows it best. A missing channel is no
 * error.
 *
 * Returns: (transfer full) (nullable): the patterns
 */
SomnoPatterns *somno_patterns_detect (SomnoRecording *recording, const SomnoProgress *progress,
                                      GError **error);

void somno_patterns_unref (SomnoPatterns *self);

/**
 * somno_patterns_list:
 *
 * Returns: (transfer container) (element-type SomnoEvent): the patterns that overlap @span, by
 *   onset, each with the label of its derivation as the channel
 */
GPtrArray *somno_patterns_list (const SomnoPatterns *self, SomnoSpan span);

/* Counts the patterns whose middle lies in @epoch, and the share of it that the others fill. */
SomnoEpochPatterns somno_patterns_summarize (const SomnoPatterns *self, SomnoSpan epoch);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoPatterns, somno_patterns_unref)

G_END_DECLS
