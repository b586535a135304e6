#include "ui/score/somno-event-text.h"

#include <glib/gi18n.h>

char *
somno_event_format_title (const SomnoEvent *event)
{
  const char *type = somno_event_type_get_title (event->type);

  if (event->type == SOMNO_EVENT_POSITION)
    return g_strdup_printf (_ ("%s: %s"), type,
                            somno_position_get_title (somno_position_from_string (event->text)));
  if (event->type == SOMNO_EVENT_DESATURATION && isfinite (event->value))
    return g_strdup_printf (_ ("Desaturation of %.0f%%"), floor (event->value));

  return g_strdup (type);
}

int
somno_confidence_get_percent (double probability)
{
  return (int) MIN (round (100 * probability), 99);
}

static char *
format_state (const SomnoEvent *event)
{
  if (event->near_miss)
    return g_strdup (_ ("Near miss"));
  if (event->bulk)
    return g_strdup (_ ("Bulk accepted"));
  if (event->state == SOMNO_LABEL_PROPOSED && isfinite (event->confidence))
    return g_strdup_printf (_ ("Proposed, %d%% sure"),
                            somno_confidence_get_percent (event->confidence));
  if (event->state == SOMNO_LABEL_ACCEPTED && !event->was_proposed)
    return g_strdup (_ ("Scored"));

  return g_strdup (somno_label_state_get_title (event->state));
}

char *
somno_event_format_facts (const SomnoEvent *event, SomnoTime start_clock)
{
  double duration_s = somno_time_to_s (somno_span_length (event->span));
  g_autofree char *clock = somno_time_format_clock (start_clock, event->span.start, TRUE);
  g_autofree char *duration = g_strdup_printf (_ ("%.1f s"), duration_s);
  g_autofree char *state = format_state (event);

  return duration_s > 0 && event->type != SOMNO_EVENT_POSITION
             ? g_strjoin (" · ", clock, duration, state, NULL)
             : g_strjoin (" · ", clock, state, NULL);
}
