#include "core/scoring/somno-validity.h"

#include <glib/gi18n.h>

/* Files round to whole seconds, and people mark by eye. */
#define LENGTH_TOLERANCE SOMNO_SECOND

/* A child's event lasts two breaths, which at 40 a minute take this long. */
#define CHILD_LEAST_LENGTH_S 3

#define BOTH_LEGS_WITHIN (5 * SOMNO_SECOND)

gboolean
somno_event_is_too_short (const SomnoEvent *event, SomnoRules rules)
{
  SomnoTime length = somno_span_length (event->span);
  double least_s = somno_event_type_get_info (event->type)->least_length_s;

  if (rules == SOMNO_RULES_CHILD && somno_event_type_has (event->type, SOMNO_TRAIT_IN_RDI))
    least_s = CHILD_LEAST_LENGTH_S;

  return somno_event_type_has (event->type, SOMNO_TRAIT_COUNTED) && length > 0
         && length < somno_time_from_s (least_s) - LENGTH_TOLERANCE;
}

/* One stretch of breathing is one event, whatever its marks call it. */
static SomnoEventType
get_kind (SomnoEventType type)
{
  return somno_event_type_has (type, SOMNO_TRAIT_IN_RDI) ? SOMNO_EVENT_APNEA : type;
}

/* If any part is an apnea, all of it is; and one of a known type says more than one without. */
static int
get_rank (SomnoEventType type)
{
  return somno_event_type_has (type, SOMNO_TRAIT_IN_AHI)
         + somno_event_type_has (type, SOMNO_TRAIT_IN_AI) * (type == SOMNO_EVENT_APNEA ? 1 : 2);
}

static gboolean
is_same_event (const SomnoEvent *earlier, const SomnoEvent *later)
{
  switch (later->type)
    {
    case SOMNO_EVENT_LEG_MOVEMENT:
      return later->span.start - earlier->span.start < BOTH_LEGS_WITHIN;

    /* Some systems mark a desaturation up to its recovery, in which the next may begin. */
    case SOMNO_EVENT_DESATURATION:
      return later->span.start == earlier->span.start;

    default:
      return later->span.start < MAX (earlier->span.end, earlier->span.start + 1);
    }
}

static void
join (SomnoEvent *earlier, const SomnoEvent *later)
{
  SomnoSpan both = { earlier->span.start, MAX (earlier->span.end, later->span.end) };

  if (get_rank (later->type) > get_rank (earlier->type))
    *earlier = *later;
  earlier->span = both;
}

SomnoValidEvents *
somno_valid_events_new (const SomnoScoring *scoring, SomnoRules rules)
{
  SomnoValidEvents *self = g_new0 (SomnoValidEvents, 1);
  guint after_last[SOMNO_N_EVENT_TYPES] = { 0 }; /* of each kind, in self->events */

  self->events = g_array_new (FALSE, FALSE, sizeof (SomnoEvent));
  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);
      guint *after = &after_last[get_kind (event->type)];
      SomnoEvent *last = *after > 0 ? &g_array_index (self->events, SomnoEvent, *after - 1) : NULL;

      if (!somno_event_type_has (event->type, SOMNO_TRAIT_COUNTED) || !somno_event_counts (event))
        continue;

      if (somno_event_is_too_short (event, rules))
        {
          self->n_too_short++;
          self->too_short_families |= somno_event_type_get_family (event->type);
        }
      else if (last != NULL && is_same_event (last, event))
        {
          self->n_repeated += event->type != SOMNO_EVENT_LEG_MOVEMENT;
          join (last, event);
        }
      else
        *after = g_array_append_vals (self->events, event, 1)->len;
    }

  return self;
}

void
somno_valid_events_free (SomnoValidEvents *self)
{
  g_array_unref (self->events);
  g_free (self);
}

char *
somno_valid_events_describe (const SomnoValidEvents *self)
{
  g_autoptr (GString) text = g_string_new (NULL);

  if (self->n_too_short > 0)
    g_string_append_printf (
        text,
        ngettext ("%u event is shorter than its rule allows, and does not count.",
                  "%u events are shorter than their rule allows, and do not count.",
                  self->n_too_short),
        self->n_too_short);
  if (self->n_too_short > 0 && self->n_repeated > 0)
    g_string_append_c (text, ' ');
  if (self->n_repeated > 0)
    g_string_append_printf (
        text,
        ngettext ("%u event overlaps or repeats another, and the two count once.",
                  "%u events overlap or repeat others, and are not counted again.",
                  self->n_repeated),
        self->n_repeated);

  return text->len > 0 ? g_strdup (text->str) : NULL;
}

static gboolean
is_lights (const SomnoEvent *event)
{
  return event->id != 0 && somno_event_counts (event)
         && (event->type == SOMNO_EVENT_LIGHTS_OFF || event->type == SOMNO_EVENT_LIGHTS_ON);
}

gboolean
somno_edit_reverses_lights (const SomnoEdit *edit, const SomnoScoring *scoring)
{
  for (guint i = 0; i < edit->events->len; i++)
    {
      const SomnoEvent *mark = &g_array_index (edit->events, SomnoEventChange, i).after;
      gboolean is_off = mark->type == SOMNO_EVENT_LIGHTS_OFF;
      guint n_others = 0, n_in_order = 0;

      for (guint j = 0; j < scoring->events->len && is_lights (mark); j++)
        {
          const SomnoEvent *other = somno_scoring_get_event (scoring, j);

          if (!is_lights (other) || other->type == mark->type || other->id == mark->id)
            continue;

          n_others++;
          n_in_order +=
              is_off ? mark->span.start < other->span.start : other->span.start < mark->span.start;
        }

      if (n_others > 0 && n_in_order == 0)
        return TRUE;
    }

  return FALSE;
}
