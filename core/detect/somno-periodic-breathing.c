/* A child's periodic breathing: three or more central pauses with little breathing between. */

#include <glib/gi18n.h>

#include "core/detect/somno-detection.h"

#define PAUSE_S 3
#define MOST_BETWEEN_S 20
#define LEAST_PAUSES 3

/* With less between two pauses, the breathing is only slow. */
#define LEAST_BREATHS_BETWEEN 1.5

/* In a pause the signal moves less than this share of the larger breaths of the minutes around. */
#define STILL 0.15

static gboolean
is_still (const SomnoBreaths *signal, int first, int after, float level)
{
  float low = signal->smooth[first];
  float high = low;

  for (int i = first; i < after; i++)
    {
      low = MIN (low, signal->smooth[i]);
      high = MAX (high, signal->smooth[i]);
      if (!(high - low < STILL * level))
        return FALSE;
    }

  return TRUE;
}

/* Returns: the set of spans in which @signal is still for over 3 s, or is lost */
static GArray *
find_stillness (const SomnoBreaths *signal)
{
  int length = SOMNO_BREATH_FRAMES (PAUSE_S) + 1;
  GArray *spans = somno_spans_new ();

  for (int i = 0; i + length <= signal->n_frames; i++)
    {
      if (is_still (signal, i, i + length, somno_breaths_get_block (signal, i)->level))
        somno_spans_add (spans, somno_breath_span (i, i + length));
    }

  somno_spans_add_all (spans, signal->lost);
  return spans;
}

static gboolean
any_works (const GPtrArray *belts, SomnoSpan span)
{
  for (guint i = 0; i < belts->len; i++)
    if (somno_breaths_work (belts->pdata[i], span))
      return TRUE;

  return FALSE;
}

/* Returns: the set of spans in sleep in which every belt that works is still */
static GArray *
find_pauses (const SomnoDetection *detection)
{
  const GPtrArray *belts = detection->breathing->belts;
  g_autoptr (GArray) still = find_stillness (belts->pdata[0]);
  GArray *pauses = somno_spans_new ();

  for (guint i = 1; i < belts->len; i++)
    {
      g_autoptr (GArray) before = still;
      g_autoptr (GArray) own = find_stillness (belts->pdata[i]);

      still = somno_spans_intersect (before, own);
    }

  for (guint i = 0; i < still->len; i++)
    {
      SomnoSpan span = g_array_index (still, SomnoSpan, i);

      if (somno_span_length_s (span) > PAUSE_S && any_works (belts, span)
          && !somno_detection_is_awake (detection, span))
        somno_spans_add (pauses, span);
    }

  return pauses;
}

gboolean
somno_detect_periodic_breathing (SomnoDetection *detection, const SomnoProgress *progress,
                                 GError **error)
{
  g_autoptr (GArray) found = NULL;
  const SomnoBreaths *belt;
  const SomnoSpan *pauses;

  if (detection->options.rules != SOMNO_RULES_CHILD || detection->reductions == NULL)
    return TRUE;
  if (detection->breathing->belts->len == 0)
    {
      somno_warn (detection->notes, _ ("There is no belt, so periodic breathing was not scored."));
      return TRUE;
    }

  belt = detection->breathing->belts->pdata[0];
  found = find_pauses (detection);
  pauses = (const SomnoSpan *) found->data;
  for (guint first = 0, after; first < found->len; first = after)
    {
      for (after = first + 1; after < found->len; after++)
        {
          double between_s = somno_time_to_s (pauses[after].start - pauses[after - 1].end);
          int period =
              somno_breaths_get_block (belt, somno_breath_frame_at (pauses[after].start))->period;

          if (between_s > MOST_BETWEEN_S
              || between_s < LEAST_BREATHS_BETWEEN * period / SOMNO_BREATH_RATE_HZ)
            break;
        }

      if (after - first >= LEAST_PAUSES)
        somno_detection_propose (
            detection,
            somno_event_make_proposal (SOMNO_EVENT_PERIODIC_BREATHING,
                                       (SomnoSpan){ pauses[first].start, pauses[after - 1].end },
                                       somno_confidence (somno_margin (after - first, 2, 6))),
            belt->source.label,
            g_strdup_printf (ngettext ("%u central pause of over 3 s",
                                       "%u central pauses of over 3 s, at most 20 s apart",
                                       after - first),
                             after - first));
    }

  return TRUE;
}
