#include "core/measure/somno-reductions.h"

#include "core/base/somno-spans.h"

/* A thermistor shows less of a fall than there is. Where no better sensor works, a belt that falls
 * this far shows a hypopnea, if the thermistor keeps no more than this share. */
#define BELT_MIN_DEPTH 0.35
#define THERMAL_MAX_SHARE 0.85

typedef gboolean (*Filter) (const SomnoBreathing *breathing, const SomnoFlowDrop *drop);

static gboolean
is_apnea (const SomnoBreathing *breathing, const SomnoFlowDrop *drop)
{
  return somno_flow_drop_is_apnea (drop)
         && somno_breathing_choose (breathing, SOMNO_BREATHING_FOR_APNEAS, drop->span)
                == drop->sensor;
}

static gboolean
is_on_hypopnea_sensor (const SomnoBreathing *breathing, const SomnoFlowDrop *drop)
{
  return somno_breathing_choose (breathing, SOMNO_BREATHING_FOR_HYPOPNEAS, drop->span)
         == drop->sensor;
}

static gboolean
is_hypopnea (const SomnoBreathing *breathing, const SomnoFlowDrop *drop)
{
  return somno_flow_drop_is_long_enough (drop) && somno_flow_drop_is_deep_enough (drop)
         && is_on_hypopnea_sensor (breathing, drop);
}

static gboolean
is_hypopnea_on_belt (const SomnoBreathing *breathing, const SomnoFlowDrop *drop)
{
  const SomnoBreaths *flow =
      somno_breathing_choose (breathing, SOMNO_BREATHING_FOR_HYPOPNEAS, drop->span);

  return somno_flow_drop_is_long_enough (drop) && drop->depth >= BELT_MIN_DEPTH && flow != NULL
         && (flow->source.role == SOMNO_ROLE_THERMAL_FLOW || flow->source.role == SOMNO_ROLE_FLOW)
         && somno_breaths_get_share (flow, drop->span) <= THERMAL_MAX_SHARE;
}

typedef enum
{
  FLOWS,
  FLOWS_AMONG_LARGEST,
  BELTS,
  N_SOURCES
} Source;

/* Each takes only time that those before it have left. Apneas come first: if any part of a drop is
 * one, all of it is. */
static const struct
{
  Source source;
  Filter accepts;
} passes[] = {
  { FLOWS, is_apnea },
  { FLOWS, is_hypopnea },
  { FLOWS_AMONG_LARGEST, is_hypopnea },
  { BELTS, is_hypopnea_on_belt },
  { FLOWS, is_on_hypopnea_sensor },
};

static GArray *
find_drops (const GPtrArray *sensors, SomnoRules rules, SomnoBaselineKind against)
{
  GArray *all = g_array_new (FALSE, FALSE, sizeof (SomnoFlowDrop));

  for (guint i = 0; i < sensors->len; i++)
    {
      g_autoptr (GArray) drops = somno_flow_drops_find (sensors->pdata[i], rules, against);

      g_array_append_vals (all, drops->data, drops->len);
    }

  return all;
}

static int
compare_onsets (gconstpointer first, gconstpointer second)
{
  SomnoTime a = ((const SomnoFlowDrop *) first)->span.start;
  SomnoTime b = ((const SomnoFlowDrop *) second)->span.start;

  return (a > b) - (a < b);
}

GArray *
somno_reductions_find (const SomnoBreathing *breathing, SomnoRules rules)
{
  GArray *reductions = g_array_new (FALSE, FALSE, sizeof (SomnoFlowDrop));
  g_autoptr (GArray) taken = somno_spans_new ();
  GArray *sources[N_SOURCES] = {
    [FLOWS] = find_drops (breathing->flows, rules, SOMNO_BASELINE_STABLE),
    [FLOWS_AMONG_LARGEST] = find_drops (breathing->flows, rules, SOMNO_BASELINE_LARGEST),
    [BELTS] = find_drops (breathing->belts, rules, SOMNO_BASELINE_STABLE),
  };

  for (guint pass = 0; pass < G_N_ELEMENTS (passes); pass++)
    for (guint i = 0; i < sources[passes[pass].source]->len; i++)
      {
        SomnoFlowDrop drop = g_array_index (sources[passes[pass].source], SomnoFlowDrop, i);

        if (somno_spans_overlap (taken, drop.span) > 0 || !passes[pass].accepts (breathing, &drop))
          continue;

        if (passes[pass].accepts != is_apnea && somno_flow_drop_is_apnea (&drop))
          drop.pause = (SomnoSpan){ 0, 0 };
        g_array_append_val (reductions, drop);
        somno_spans_add (taken, drop.span);
      }

  for (Source source = 0; source < N_SOURCES; source++)
    g_array_unref (sources[source]);
  g_array_sort (reductions, compare_onsets);
  return reductions;
}

gboolean
somno_reductions_find_at (const SomnoBreathing *breathing, SomnoRules rules, SomnoTime time,
                          SomnoSpan *span)
{
  g_autoptr (GArray) reductions = somno_reductions_find (breathing, rules);

  for (guint i = 0; i < reductions->len; i++)
    if (somno_span_contains (g_array_index (reductions, SomnoFlowDrop, i).span, time))
      {
        *span = g_array_index (reductions, SomnoFlowDrop, i).span;
        return TRUE;
      }

  return FALSE;
}
