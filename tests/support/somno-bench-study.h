#pragma once

#include "core/recording/somno-recording.h"

G_BEGIN_DECLS

/**
 * somno_bench_study_path:
 * @hours: 8 for the benchmark study; each hour takes 30 MB
 *
 * Makes, or finds from an earlier run, a demo night with 16 channels at 256 Hz. Its true scoring
 * lies beside it.
 *
 * Returns: (transfer full): the path of the EDF file
 */
char *somno_bench_study_path (guint hours);

/* Returns: (transfer full): the signals of @recording with none of its measurements, so that a
 *   second run times the work and not the cache */
static inline SomnoRecording *
somno_bench_unmeasured (SomnoRecording *recording)
{
  return somno_recording_new_excerpt (recording,
                                      (SomnoSpan){ 0, somno_recording_get_duration (recording) });
}

G_END_DECLS
