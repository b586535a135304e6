/* Respiratory effort-related arousals: each arousal that no apnea or hypopnea explains is traced
 * back, breath by breath, for flattened flow or rising effort. */

#include <glib/gi18n.h>

#include "core/detect/somno-findings.h"
#include "core/scoring/somno-links.h"

#define CLEAR_FLATTENING 0.1

/* Effort rises when each breath is larger than the last, by this much in all, for no more flow. */
#define MIN_EFFORT_GAIN 1.3
#define MIN_EFFORT_STEP 1.02f
#define MAX_FLOW_GAIN 1.1

#define MAX_BREATHS 30
#define LAST_BREATH_LEEWAY 2
#define CHILD_LEAST_BREATHS 2

/* A run of breaths that leads up to an arousal. */
typedef struct
{
  guint first;
  guint after;
} LeadUp;

static LeadUp
trace_flattening (const SomnoBreaths *flow, guint after, double threshold)
{
  LeadUp run = { after, after };

  for (; run.first > 0 && after - run.first < MAX_BREATHS; run.first--)
    {
      if (somno_breaths_get (flow, run.first - 1)->flatness >= threshold)
        continue;
      if (run.first < run.after || after - run.after >= LAST_BREATH_LEEWAY)
        break;
      run.after--;
    }

  return run;
}

/* The belt's largest breath within half a breath of the flow's. */
static float
get_effort (const SomnoBreaths *belt, const SomnoBreaths *flow, guint index)
{
  const SomnoBreath *breath = somno_breaths_get (flow, index);
  int period = somno_breaths_get_block (flow, breath->peak)->period;

  return somno_breaths_get_size (
      belt, somno_breath_span (breath->peak - period / 2, breath->peak + period / 2), 1);
}

static LeadUp
trace_effort (const SomnoBreaths *belt, const SomnoBreaths *flow, guint after)
{
  for (guint skipped = 0; skipped <= LAST_BREATH_LEEWAY && after > skipped + 1; skipped++)
    {
      guint last = after - 1 - skipped;
      guint first = last;

      while (first > 0 && last - first < MAX_BREATHS
             && MIN_EFFORT_STEP * get_effort (belt, flow, first - 1)
                    < get_effort (belt, flow, first))
        first--;

      if (get_effort (belt, flow, last) >= MIN_EFFORT_GAIN * get_effort (belt, flow, first)
          && somno_breaths_get (flow, last)->depth
                 <= MAX_FLOW_GAIN * somno_breaths_get (flow, first)->depth)
        return (LeadUp){ first + 1, last + 1 };
    }

  return (LeadUp){ after, after };
}

/* Empty when @run is too short for a RERA. */
static SomnoSpan
get_span (const SomnoDetection *detection, const SomnoBreaths *flow, LeadUp run)
{
  SomnoSpan span;

  if (run.after - run.first < CHILD_LEAST_BREATHS || run.after == flow->breaths->len)
    return (SomnoSpan){ 0, 0 };

  span = somno_breath_span (somno_breaths_get (flow, run.first)->start,
                            somno_breaths_get (flow, run.after)->start);
  return detection->options.rules == SOMNO_RULES_CHILD
                 || somno_span_length_s (span)
                        >= somno_event_type_get_info (SOMNO_EVENT_RERA)->least_length_s
             ? span
             : (SomnoSpan){ 0, 0 };
}

/* The near misses that a RERA explains would count twice if they were promoted. Those that are
 * hypopneas under the other rule stay, for its index. */
static void
remove_near_misses (SomnoScoring *scoring, const GArray *reras)
{
  for (guint i = scoring->events->len; i > 0; i--)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i - 1);

      if (event->near_miss && somno_event_type_has (event->type, SOMNO_TRAIT_IN_RDI)
          && !(event->unconfirmed && scoring->hypopnea_rule == SOMNO_HYPOPNEA_RULE_1B)
          && somno_spans_overlap (reras, event->span) > 0)
        g_array_remove_index (scoring->events, i - 1);
    }
}

static void
examine_arousal (SomnoDetection *detection, SomnoTime onset, const GArray *scored, GArray *reras)
{
  const SomnoBreathing *breathing = detection->breathing;
  const SomnoBreaths *flow = somno_breathing_choose (
      breathing, SOMNO_BREATHING_FOR_HYPOPNEAS, (SomnoSpan){ onset - SOMNO_AROUSAL_LAG, onset });
  int frame = somno_breath_frame_at (onset);
  gboolean is_flattened;
  SomnoSpan span;
  double margin;
  guint after;

  if (flow == NULL)
    return;

  after = somno_breaths_search (flow, frame + somno_breaths_get_block (flow, frame)->period / 2);
  span = get_span (detection, flow,
                   trace_flattening (flow, after, somno_flattening_get_threshold (flow, onset)));
  is_flattened = somno_span_length (span) > 0;
  for (guint i = 0; i < breathing->belts->len && somno_span_length (span) == 0; i++)
    span = get_span (detection, flow, trace_effort (breathing->belts->pdata[i], flow, after));

  if (somno_span_length (span) == 0 || span.end < onset - SOMNO_AROUSAL_LAG
      || somno_spans_overlap (scored, (SomnoSpan){ span.start, onset + SOMNO_AROUSAL_LAG }) > 0
      || somno_spans_overlap (reras, span) > 0 || !somno_breaths_work (flow, span))
    return;

  margin = is_flattened ? somno_margin (somno_flattening_measure (flow, span), CLEAR_FLATTENING / 2,
                                        CLEAR_FLATTENING)
                        : 0.3;
  somno_spans_add (reras, span);
  somno_detection_propose (
      detection, somno_event_make_proposal (SOMNO_EVENT_RERA, span, somno_confidence (margin)),
      flow->source.label,
      g_strdup_printf (is_flattened ? _ ("flow flattened for %.0f s, ends in an arousal")
                                    : _ ("effort rising for %.0f s, ends in an arousal"),
                       floor (somno_span_length_s (span))));
}

gboolean
somno_detect_reras (SomnoDetection *detection, const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoScoring) standing = NULL;
  g_autoptr (GArray) scored = somno_spans_new ();
  g_autoptr (GArray) reras = somno_spans_new ();

  if (detection->findings == NULL)
    return TRUE;

  standing = somno_detection_apply_decisions (detection, detection->scoring);
  for (guint i = 0; i < standing->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (standing, i);

      if (somno_event_counts (event) && somno_event_type_has (event->type, SOMNO_TRAIT_IN_RDI))
        somno_spans_add (scored, event->span);
    }

  for (guint i = 0; i < standing->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (standing, i);

      if (somno_event_counts (event) && event->type == SOMNO_EVENT_AROUSAL)
        examine_arousal (detection, event->span.start, scored, reras);
    }

  remove_near_misses (detection->scoring, reras);
  return TRUE;
}
