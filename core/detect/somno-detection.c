#include "core/detect/somno-detection.h"

#include <glib/gi18n.h>

#include "core/scoring/somno-edit.h"

#define NEAR_MISS_CONFIDENCE 0.3
#define ARTIFACT_CONFIDENCE 0.9

void
somno_detection_propose (SomnoDetection *self, SomnoEvent event, const char *channel, char *reasons)
{
  event.channel = (char *) channel;
  event.reasons = reasons;
  somno_scoring_add_event (self->scoring, &event);
  g_free (reasons);
}

void
somno_detection_mark_lost (SomnoDetection *self, const char *channel, const GArray *spans)
{
  guint n_segments;
  const SomnoSpan *segments = somno_recording_get_segments (self->recording, &n_segments);

  for (guint i = 0, s = 0; i < spans->len && s < n_segments;)
    {
      SomnoSpan span = g_array_index (spans, SomnoSpan, i);
      SomnoSpan part = { MAX (span.start, segments[s].start), MIN (span.end, segments[s].end) };

      if (somno_span_length (part) >= SOMNO_SECOND)
        somno_detection_propose (
            self, somno_event_make_proposal (SOMNO_EVENT_ARTIFACT, part, ARTIFACT_CONFIDENCE),
            channel, g_strdup (_ ("the sensor gives no usable signal")));

      if (span.end < segments[s].end)
        i++;
      else
        s++;
    }
}

SomnoScoring *
somno_detection_apply_decisions (const SomnoDetection *self, const SomnoScoring *proposals)
{
  const SomnoScoring *decided = self->options.decided;
  SomnoScoring *standing = somno_scoring_copy (decided != NULL ? decided : proposals);

  if (decided != NULL)
    {
      g_autoptr (SomnoEdit) merge =
          somno_edit_merge (decided, proposals, (SomnoEditScope){ .families = SOMNO_ALL_FAMILIES });

      somno_edit_apply (merge, standing);
    }

  return standing;
}

gboolean
somno_detection_is_awake (const SomnoDetection *self, SomnoSpan span)
{
  return somno_scoring_get_stage_at (self->options.staged, span.start) == SOMNO_STAGE_W
         && somno_scoring_get_stage_at (self->options.staged, span.end) == SOMNO_STAGE_W;
}

SomnoEvent
somno_near_miss (SomnoEventType type, SomnoSpan span)
{
  SomnoEvent event = somno_event_make_proposal (type, span, NEAR_MISS_CONFIDENCE);

  event.near_miss = TRUE;
  return event;
}
