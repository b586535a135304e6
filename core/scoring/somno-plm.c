#include "core/scoring/somno-plm.h"

#include "core/base/somno-spans.h"

#define MIN_SERIES_MOVEMENTS 4
#define MIN_INTERVAL (5 * SOMNO_SECOND)
#define MAX_INTERVAL (90 * SOMNO_SECOND)

/* A movement belongs to a respiratory event or an arousal that lies closer than this. */
#define ASSOCIATION_GAP (SOMNO_SECOND / 2)

static GArray *
list_zones (const SomnoScoring *scoring, SomnoEventTypes types)
{
  GArray *zones = somno_spans_new ();

  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);

      if (somno_event_counts (event) && (types & SOMNO_TYPES (event->type)))
        somno_spans_add (zones, (SomnoSpan){ event->span.start - ASSOCIATION_GAP,
                                             event->span.end + ASSOCIATION_GAP });
    }

  return zones;
}

GArray *
somno_plm_list_respiratory_zones (const SomnoScoring *scoring)
{
  return list_zones (scoring, somno_event_types_with (SOMNO_TRAIT_IN_RDI));
}

static gboolean
takes_part (const SomnoScoring *scoring, const SomnoEvent *event, const GArray *respiratory_zones)
{
  SomnoTime length = somno_span_length (event->span);

  return event->type == SOMNO_EVENT_LEG_MOVEMENT && somno_event_counts (event)
         && length >= SOMNO_LEG_MOVEMENT_SHORTEST && length <= SOMNO_LEG_MOVEMENT_LONGEST
         && somno_scoring_get_stage_at (scoring, event->span.start) != SOMNO_STAGE_W
         && somno_spans_overlap (respiratory_zones, event->span) == 0;
}

/* Movements that start within 5 s of each other, as those of both legs do, count once. */
static GArray *
list_movements (const SomnoScoring *scoring)
{
  g_autoptr (GArray) respiratory_zones = somno_plm_list_respiratory_zones (scoring);
  GArray *movements = g_array_new (FALSE, FALSE, sizeof (SomnoSpan));

  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);
      SomnoSpan *last =
          movements->len > 0 ? &g_array_index (movements, SomnoSpan, movements->len - 1) : NULL;

      if (!takes_part (scoring, event, respiratory_zones))
        continue;

      if (last != NULL && event->span.start - last->start < MIN_INTERVAL)
        last->end = MAX (last->end, event->span.end);
      else
        g_array_append_val (movements, event->span);
    }

  return movements;
}

GArray *
somno_plm_find (const SomnoScoring *scoring)
{
  g_autoptr (GArray) movements = list_movements (scoring);
  g_autoptr (GArray) arousal_zones = list_zones (scoring, SOMNO_TYPES (SOMNO_EVENT_AROUSAL));
  const SomnoSpan *spans = (const SomnoSpan *) movements->data;
  GArray *found = g_array_new (FALSE, FALSE, sizeof (SomnoPlm));
  guint n_series = 0;

  for (guint first = 0, after; first < movements->len; first = after)
    {
      for (after = first + 1; after < movements->len; after++)
        if (spans[after].start - spans[after - 1].start > MAX_INTERVAL)
          break;

      if (after - first < MIN_SERIES_MOVEMENTS)
        continue;

      for (guint i = first; i < after; i++)
        {
          SomnoPlm plm = { spans[i], n_series, somno_spans_overlap (arousal_zones, spans[i]) > 0 };

          g_array_append_val (found, plm);
        }
      n_series++;
    }

  return found;
}
