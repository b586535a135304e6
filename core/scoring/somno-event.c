#include "core/scoring/somno-event.h"

#include <glib/gi18n.h>

static const struct
{
  const char *name;
  const char *title;
} positions[SOMNO_N_POSITIONS] = {
  [SOMNO_POSITION_UNKNOWN] = { "unknown", NC_ ("body position", "Unknown") },
  [SOMNO_POSITION_SUPINE] = { "supine", NC_ ("body position", "Supine") },
  [SOMNO_POSITION_LEFT] = { "left", NC_ ("body position", "Left") },
  [SOMNO_POSITION_RIGHT] = { "right", NC_ ("body position", "Right") },
  [SOMNO_POSITION_PRONE] = { "prone", NC_ ("body position", "Prone") },
  [SOMNO_POSITION_UPRIGHT] = { "upright", NC_ ("body position", "Upright") },
};

static const struct
{
  const char *name;
  const char *title;
} hypopnea_kinds[] = {
  [SOMNO_HYPOPNEA_OBSTRUCTIVE] = { "obstructive", N_ ("Obstructive hypopnea") },
  [SOMNO_HYPOPNEA_CENTRAL] = { "central", N_ ("Central hypopnea") },
};

SomnoEvent
somno_event_make (SomnoEventType type, SomnoSpan span)
{
  return (SomnoEvent){
    .type = type,
    .span = span,
    .state = SOMNO_LABEL_ACCEPTED,
    .confidence = NAN,
    .value = NAN,
    .baseline = NAN,
  };
}

SomnoEvent
somno_event_make_proposal (SomnoEventType type, SomnoSpan span, double confidence)
{
  SomnoEvent event = somno_event_make (type, span);

  event.state = SOMNO_LABEL_PROPOSED;
  event.confidence = confidence;
  event.was_proposed = TRUE;
  event.proposed_type = type;
  event.proposed_span = span;
  return event;
}

SomnoEvent
somno_event_copy (const SomnoEvent *event)
{
  SomnoEvent copy = *event;

  copy.channel = g_strdup (event->channel);
  copy.text = g_strdup (event->text);
  copy.reasons = g_strdup (event->reasons);
  return copy;
}

void
somno_event_clear (SomnoEvent *event)
{
  g_clear_pointer (&event->channel, g_free);
  g_clear_pointer (&event->text, g_free);
  g_clear_pointer (&event->reasons, g_free);
}

GArray *
somno_event_array_new (void)
{
  GArray *events = g_array_new (FALSE, FALSE, sizeof (SomnoEvent));

  g_array_set_clear_func (events, (GDestroyNotify) somno_event_clear);
  return events;
}

int
somno_event_compare (gconstpointer first, gconstpointer second)
{
  const SomnoEvent *a = first;
  const SomnoEvent *b = second;

  if (a->span.start != b->span.start)
    return a->span.start < b->span.start ? -1 : 1;
  return (a->id > b->id) - (a->id < b->id);
}

gboolean
somno_event_counts (const SomnoEvent *event)
{
  return event->state != SOMNO_LABEL_REJECTED && !event->near_miss;
}

const char *
somno_hypopnea_kind_to_string (SomnoHypopneaKind kind)
{
  return hypopnea_kinds[kind].name;
}

SomnoHypopneaKind
somno_hypopnea_kind_from_string (const char *text)
{
  for (guint kind = 0; kind < G_N_ELEMENTS (hypopnea_kinds); kind++)
    if (g_strcmp0 (text, hypopnea_kinds[kind].name) == 0)
      return kind;

  return SOMNO_HYPOPNEA_UNTYPED;
}

const char *
somno_event_get_title (const SomnoEvent *event)
{
  if (event->type == SOMNO_EVENT_CUSTOM && event->text != NULL)
    return event->text;

  return event->hypopnea_kind != SOMNO_HYPOPNEA_UNTYPED
             ? _ (hypopnea_kinds[event->hypopnea_kind].title)
             : somno_event_type_get_title (event->type);
}

const char *
somno_position_to_string (SomnoPosition position)
{
  return positions[position].name;
}

SomnoPosition
somno_position_from_string (const char *text)
{
  for (SomnoPosition position = 0; position < SOMNO_N_POSITIONS; position++)
    if (g_strcmp0 (text, positions[position].name) == 0)
      return position;

  return SOMNO_POSITION_UNKNOWN;
}

const char *
somno_position_get_title (SomnoPosition position)
{
  return g_dpgettext2 (NULL, "body position", positions[position].title);
}
