#include "core/scoring/somno-marking.h"

#define DEFAULT_LENGTH_S 10
#define SHORTEST_MARK (SOMNO_SECOND / 2)

gboolean
somno_event_can_become (const SomnoEvent *event, SomnoEventType type)
{
  if (somno_event_type_has (type, SOMNO_TRAIT_IN_RDI))
    return somno_event_type_has (event->type, SOMNO_TRAIT_IN_RDI);

  return event->type == type && type != SOMNO_EVENT_CUSTOM && type != SOMNO_EVENT_ARTIFACT;
}

SomnoSpan
somno_event_type_place (SomnoEventType type, SomnoSpan around)
{
  double usual_s = somno_event_type_get_info (type)->usual_length_s;
  SomnoTime length = somno_time_from_s (usual_s > 0 ? usual_s : DEFAULT_LENGTH_S);
  SomnoTime start = MAX (around.start + (somno_span_length (around) - length) / 2, 0);

  return (SomnoSpan){ start, start + length };
}

SomnoSpan
somno_event_reshape (const SomnoEvent *event, SomnoTime start_by, SomnoTime end_by)
{
  SomnoTime least = MIN (somno_span_length (event->span), SHORTEST_MARK);
  SomnoTime start = event->span.start + start_by;

  if (somno_event_type_has (event->type, SOMNO_TRAIT_INSTANT))
    end_by = start_by;

  return (SomnoSpan){ start, MAX (event->span.end + end_by, start + least) };
}
