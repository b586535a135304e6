#include "core/scoring/somno-recorded.h"

gboolean
somno_epoch_is_recorded (SomnoSpan epoch, SomnoRecording *recording)
{
  guint n_segments;
  const SomnoSpan *segments = somno_recording_get_segments (recording, &n_segments);
  SomnoTime recorded = 0;

  for (guint i = 0; i < n_segments; i++)
    recorded += somno_span_overlap (segments[i], epoch);

  return 2 * recorded > somno_span_length (epoch);
}
