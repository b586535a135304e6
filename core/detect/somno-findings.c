#include "core/detect/somno-findings.h"

#include "core/scoring/somno-links.h"
#include "core/signal/somno-stats.h"

/* Another sensor contradicts an apnea when it keeps this share of its usual flow. */
#define CONTRADICTING_FLOW 0.7

#define MIN_FLATNESS 0.8
#define MIN_FLATTENING 0.05
#define FLATNESS_WINDOW (2 * SOMNO_MINUTE)
#define ROUNDER_QUANTILE 0.3

/* Of a hypopnea; less may be only the snort that ends it. */
#define MIN_SNORING_SHARE 0.33

static double
get_flatness (const SomnoBreaths *sensor, SomnoSpan span, double fraction)
{
  guint first = somno_breaths_search (sensor, somno_breath_frame_at (span.start));
  guint after = somno_breaths_search (sensor, somno_breath_frame_at (span.end));
  g_autofree float *flatness = g_new (float, after - first + 1);

  for (guint i = first; i < after; i++)
    flatness[i - first] = somno_breaths_get (sensor, i)->flatness;

  return somno_quantile (flatness, after - first, fraction);
}

static double
get_usual_flatness (const SomnoBreaths *sensor, SomnoTime time)
{
  return get_flatness (sensor, (SomnoSpan){ time - FLATNESS_WINDOW, time }, ROUNDER_QUANTILE);
}

double
somno_flattening_measure (const SomnoBreaths *sensor, SomnoSpan span)
{
  return get_flatness (sensor, span, 0.5) - get_usual_flatness (sensor, span.start);
}

double
somno_flattening_get_threshold (const SomnoBreaths *sensor, SomnoTime time)
{
  return fmax (get_usual_flatness (sensor, time) + MIN_FLATTENING, MIN_FLATNESS);
}

/* Any one sign makes it obstructive. It is central only where flattening and paradox would show. */
static SomnoHypopneaKind
classify_hypopnea (const SomnoBreathing *breathing, const SomnoFlowDrop *drop,
                   const GArray *snoring)
{
  double flatness = get_flatness (drop->sensor, drop->span, 0.5);
  SomnoParadox paradox = somno_effort_find_paradox (breathing->belts, drop->span);

  if (paradox == SOMNO_PARADOX_NEW
      || flatness >= somno_flattening_get_threshold (drop->sensor, drop->span.start)
      || (double) somno_spans_overlap (snoring, drop->span)
             >= MIN_SNORING_SHARE * (double) somno_span_length (drop->span))
    return SOMNO_HYPOPNEA_OBSTRUCTIVE;

  return paradox == SOMNO_PARADOX_NONE && !isnan (flatness) ? SOMNO_HYPOPNEA_CENTRAL
                                                            : SOMNO_HYPOPNEA_UNTYPED;
}

/* The belts go on in an obstruction, so what is made of them contradicts nothing. */
static gboolean
is_contradicted (const SomnoBreathing *breathing, const SomnoFlowDrop *drop)
{
  for (guint i = 0; i < breathing->flows->len; i++)
    {
      const SomnoBreaths *other = breathing->flows->pdata[i];

      if (other != drop->sensor && somno_breaths_show_air (other)
          && somno_breaths_get_share (other, drop->pause) >= CONTRADICTING_FLOW)
        return TRUE;
    }

  return FALSE;
}

/* Every finding competes for the desaturations and arousals, with the events that a person has
 * decided. One that such an event stands in place of gets none. */
static void
link_findings (const SomnoDetection *detection, GArray *findings, SomnoHypopneaRule rule)
{
  g_autoptr (SomnoScoring) candidates = somno_scoring_copy (detection->scoring);
  g_autoptr (SomnoScoring) standing = NULL;
  g_autoptr (GArray) links = NULL;

  for (guint i = 0; i < findings->len; i++)
    {
      const SomnoFinding *finding = &g_array_index (findings, SomnoFinding, i);
      const SomnoFlowDrop *drop = &finding->drop;
      SomnoEvent event = somno_event_make_proposal (
          somno_flow_drop_is_apnea (drop) ? SOMNO_EVENT_APNEA : SOMNO_EVENT_HYPOPNEA, drop->span,
          NAN);

      event.near_miss = finding->contradicted || !somno_flow_drop_is_long_enough (drop)
                        || !somno_flow_drop_is_deep_enough (drop);
      somno_scoring_add_event (candidates, &event);
    }

  standing = somno_detection_apply_decisions (detection, candidates);
  links = somno_links_find (standing);
  for (guint i = 0, next = 0; i < findings->len; i++)
    {
      SomnoFinding *finding = &g_array_index (findings, SomnoFinding, i);

      for (; next < links->len; next++)
        {
          const SomnoLink *link = &g_array_index (links, SomnoLink, next);

          if (link->event->span.start > finding->drop.span.start)
            break;
          if (link->event->span.start < finding->drop.span.start)
            continue;

          /* Beside gasps even ordinary breaths look reduced, so there an arousal is not enough. */
          if (finding->drop.against == SOMNO_BASELINE_LARGEST && link->desaturation == NULL)
            continue;

          finding->desaturation_pct = somno_link_get_fall_pct (link);
          finding->ends_in_arousal = link->arousal != NULL;
          finding->confirmed = somno_link_meets_rule (link, rule);
        }
    }
}

GArray *
somno_findings_make (const SomnoDetection *detection, SomnoHypopneaRule rule)
{
  const SomnoBreathing *breathing = detection->breathing;
  GArray *findings = g_array_new (FALSE, FALSE, sizeof (SomnoFinding));
  g_autoptr (GArray) snoring = somno_spans_new ();

  for (guint i = 0; i < detection->scoring->events->len; i++)
    if (somno_scoring_get_event (detection->scoring, i)->type == SOMNO_EVENT_SNORE)
      somno_spans_add (snoring, somno_scoring_get_event (detection->scoring, i)->span);

  for (guint i = 0; i < detection->reductions->len; i++)
    {
      SomnoFinding finding = { g_array_index (detection->reductions, SomnoFlowDrop, i) };

      if (somno_flow_drop_is_apnea (&finding.drop))
        {
          finding.contradicted = is_contradicted (breathing, &finding.drop);
          finding.effort = somno_effort_classify (breathing->belts, finding.drop.pause);
        }
      else
        finding.hypopnea_kind = classify_hypopnea (breathing, &finding.drop, snoring);
      g_array_append_val (findings, finding);
    }

  link_findings (detection, findings, rule);
  return findings;
}
