/* Apneas and hypopneas: which drops of flow meet the rules, and which nearly do. */

#include <glib/gi18n.h>

#include "core/detect/somno-breathing.h"
#include "core/scoring/somno-protocol.h"
#include "core/signal/somno-stats.h"

#define NEAR_MISS_MIN_DEPTH 0.2
#define BRIEF_APNEA_MIN_DEPTH 0.85

/* Blood takes a while to reach the finger, and the oximeter averages. */
#define USUAL_NADIR_LAG (15 * SOMNO_SECOND)
#define MAX_NADIR_LAG (40 * SOMNO_SECOND)

/* When several drops could have caused one fall, their claims are weighed against a hypopnea's, and
 * by how far their lag is from the usual one. */
#define APNEA_CLAIM 1.5
#define NEAR_MISS_CLAIM 0.3
#define CLAIM_LOST_A_SECOND 0.04

/* Nobody stops breathing for this long at no cost in oxygen. */
#define DOUBTFUL_WITHOUT_DESATURATION_S 60
#define IMPOSSIBLE_WITHOUT_DESATURATION_S 120

/* Another sensor contradicts an apnea when it keeps this share of its usual flow. */
#define CONTRADICTING_FLOW 0.75

/* Of the night without SpO2. */
#define NOTABLE_MISSING_SHARE 0.1

typedef SomnoBreathingFinding Finding;

static Finding *
get_finding (const SomnoBreathing *breathing, guint index)
{
  return &g_array_index (breathing->findings, Finding, index);
}

static gboolean
is_contradicted (const SomnoBreathing *breathing, const SomnoFlowDrop *drop)
{
  int first = somno_breath_frame_at (drop->pause.start);
  int after = somno_breath_frame_at (drop->pause.end);

  for (guint i = 0; i < breathing->flows->len; i++)
    {
      const SomnoBreathSignal *other = g_ptr_array_index (breathing->flows, i);
      float before =
          somno_breath_signal_get_level (other, first - SOMNO_BREATH_FRAMES (120), first, 0.85);
      float during = somno_breath_signal_get_level (other, first, after, 0.25);

      if (other != drop->signal
          && during > before * somno_breath_signal_from_flow (other, CONTRADICTING_FLOW))
        return TRUE;
    }

  return FALSE;
}

static void
add_apneas (SomnoBreathing *breathing, const GArray *drops, GArray *taken)
{
  for (guint i = 0; i < drops->len; i++)
    {
      Finding finding = { g_array_index (drops, SomnoFlowDrop, i), .is_apnea = TRUE };
      const SomnoFlowDrop *drop = &finding.drop;

      if (somno_span_length_s (drop->pause) < SOMNO_MIN_EVENT_S
          || somno_breathing_choose_for_apnea (breathing, drop->span) != drop->signal
          || somno_spans_overlap (taken, drop->pause) > 0)
        continue;

      finding.contradicted = is_contradicted (breathing, drop);
      finding.effort = somno_effort_classify (breathing->belts, drop->pause);
      g_array_append_val (breathing->findings, finding);
      somno_spans_add (taken, drop->span);
    }
}

static void
add_others (SomnoBreathing *breathing, const GArray *drops, gboolean too_shallow, GArray *taken)
{
  for (guint i = 0; i < drops->len; i++)
    {
      Finding finding = { g_array_index (drops, SomnoFlowDrop, i), .too_shallow = too_shallow };
      SomnoSpan span = finding.drop.span;

      if (somno_breathing_choose_for_hypopnea (breathing, span) != finding.drop.signal
          || somno_spans_overlap (taken, span) > 0)
        continue;

      g_array_append_val (breathing->findings, finding);
      somno_spans_add (taken, span);
    }
}

static int
compare_onsets (const void *a, const void *b)
{
  SomnoTime later = ((const Finding *) a)->drop.span.start - ((const Finding *) b)->drop.span.start;

  return (later > 0) - (later < 0);
}

/* Apneas come first: if any part of a drop is one, all of it is. */
static void
collect_findings (SomnoBreathing *breathing)
{
  g_autoptr (GPtrArray) drops = g_ptr_array_new_with_free_func ((GDestroyNotify) g_array_unref);
  g_autoptr (GArray) taken = somno_spans_new ();
  const GPtrArray *flows = breathing->flows;

  for (guint i = 0; i < flows->len; i++)
    {
      g_ptr_array_add (drops, somno_flow_drops_find (flows->pdata[i], SOMNO_HYPOPNEA_MIN_DEPTH));
      add_apneas (breathing, drops->pdata[i], taken);
    }

  for (guint i = 0; i < flows->len; i++)
    add_others (breathing, drops->pdata[i], FALSE, taken);

  for (guint i = 0; i < flows->len; i++)
    {
      g_autoptr (GArray) shallow = somno_flow_drops_find (flows->pdata[i], NEAR_MISS_MIN_DEPTH);

      add_others (breathing, shallow, TRUE, taken);
    }

  g_array_sort (breathing->findings, compare_onsets);
}

static gboolean
is_long_enough (const Finding *finding)
{
  return somno_span_length_s (finding->drop.span) >= SOMNO_MIN_EVENT_S;
}

/* The part of a fall of SpO2 that lies after the onset of @event; 0 if it cannot be the event's. */
static double
measure_fall (const SomnoDetection *detection, SomnoSpan fall, SomnoSpan event)
{
  const float *spo2 = (const float *) detection->spo2->data;
  gsize first = MAX (fall.start, event.start) / SOMNO_SECOND;
  gsize nadir = fall.end / SOMNO_SECOND - 1;

  if (first >= nadir || (SomnoTime) nadir * SOMNO_SECOND > event.end + MAX_NADIR_LAG)
    return 0;

  return round (10 * (spo2[first + somno_argmax (spo2 + first, nadir - first)] - spo2[nadir])) / 10;
}

/* How well a finding explains a fall, in points of SpO2. */
static double
rate_claim (const Finding *finding, SomnoSpan fall, double fall_pct)
{
  double lag_error_s =
      somno_time_to_s (llabs (fall.end - finding->drop.span.end - USUAL_NADIR_LAG));
  double strength = finding->is_apnea                                   ? APNEA_CLAIM
                    : is_long_enough (finding) && !finding->too_shallow ? 1
                                                                        : NEAR_MISS_CLAIM;

  return fall_pct * strength - lag_error_s * CLAIM_LOST_A_SECOND;
}

/* Each fall goes to one finding, so that a late nadir does not also count for the next drop. */
static void
assign_desaturations (const SomnoDetection *detection)
{
  const SomnoBreathing *breathing = detection->breathing;
  guint first = 0;

  for (guint i = 0; i < detection->spo2_falls->len; i++)
    {
      SomnoSpan fall = g_array_index (detection->spo2_falls, SomnoSpan, i);
      Finding *best = NULL;
      double best_claim = -INFINITY;
      double best_pct = 0;

      while (first < breathing->findings->len
             && get_finding (breathing, first)->drop.span.end + MAX_NADIR_LAG < fall.start)
        first++;

      for (guint j = first; j < breathing->findings->len; j++)
        {
          Finding *finding = get_finding (breathing, j);
          double fall_pct = measure_fall (detection, fall, finding->drop.span);
          double claim = rate_claim (finding, fall, fall_pct) - finding->desaturation_pct;

          if (finding->drop.span.start >= fall.end)
            break;
          if (fall_pct > finding->desaturation_pct && claim > best_claim)
            {
              best = finding;
              best_claim = claim;
              best_pct = fall_pct;
            }
        }

      if (best != NULL)
        best->desaturation_pct = best_pct;
    }
}

static void
assign_arousals (const SomnoDetection *detection)
{
  const SomnoBreathing *breathing = detection->breathing;
  const SomnoSpan *arousals = (const SomnoSpan *) detection->arousals->data;
  guint next = 0;

  for (guint i = 0; i < breathing->findings->len; i++)
    {
      Finding *finding = get_finding (breathing, i);
      SomnoSpan span = finding->drop.span;
      SomnoTime earliest = MAX (span.end - SOMNO_AROUSAL_LEAD, (span.start + span.end) / 2);

      while (next < detection->arousals->len && arousals[next].start < earliest)
        next++;

      finding->ends_in_arousal =
          next < detection->arousals->len && arousals[next].start <= span.end + SOMNO_AROUSAL_LAG;
    }
}

static double
get_needed_desaturation_pct (const SomnoDetection *detection)
{
  return somno_hypopnea_rule_get_desaturation_pct (detection->options.hypopnea_rule);
}

static gboolean
has_consequence (const SomnoDetection *detection, const Finding *finding)
{
  return finding->desaturation_pct >= get_needed_desaturation_pct (detection)
         || (finding->ends_in_arousal
             && somno_hypopnea_rule_accepts_arousal (detection->options.hypopnea_rule));
}

/* Whether the oximeter would have shown a desaturation from @span. */
static gboolean
oximeter_works (const SomnoDetection *detection, SomnoSpan span)
{
  gsize after = MIN ((span.end + USUAL_NADIR_LAG) / SOMNO_SECOND, detection->spo2->len);
  gsize first = span.start / SOMNO_SECOND;

  for (gsize t = first; t < after; t++)
    if (isnan (g_array_index (detection->spo2, float, t)))
      return FALSE;

  return first < after;
}

static void
append_consequences (GString *reasons, const SomnoDetection *detection, const Finding *finding)
{
  g_string_append (reasons, ", ");
  if (finding->desaturation_pct > 0)
    g_string_append_printf (reasons, _ ("SpO2 down %g%%"), finding->desaturation_pct);
  else if (oximeter_works (detection, finding->drop.span))
    g_string_append (reasons, _ ("no desaturation"));
  else
    g_string_append (reasons, _ ("no SpO2 reading"));

  if (finding->ends_in_arousal)
    g_string_append_printf (reasons, ", %s", _ ("ends in an arousal"));
}

/* Rounded down, so that 9.6 s or 29.7% never reads as if it met the rule. */
static GString *
describe_drop (double depth, SomnoSpan span)
{
  GString *reasons = g_string_new (NULL);

  g_string_printf (reasons, _ ("flow down %.0f%% for %.0f s"), floor (100 * depth + 1e-6),
                   floor (somno_span_length_s (span)));
  return reasons;
}

static void
propose (SomnoDetection *detection, SomnoEvent event, const Finding *finding, GString *reasons,
         const char *failure)
{
  if (failure != NULL)
    g_string_append_printf (reasons, "; %s", failure);

  event.baseline = finding->drop.baseline;
  somno_detection_propose (detection, event, finding->drop.signal->source.label,
                           g_string_free (reasons, FALSE));
}

static void
judge_apnea (SomnoDetection *detection, Finding *finding)
{
  static const struct
  {
    SomnoEventType type;
    const char *words;
  } by_effort[] = {
    [SOMNO_EFFORT_UNKNOWN] = { SOMNO_EVENT_APNEA, N_ ("no belt to show effort") },
    [SOMNO_EFFORT_PRESENT] = { SOMNO_EVENT_OBSTRUCTIVE_APNEA, N_ ("effort present") },
    [SOMNO_EFFORT_ABSENT] = { SOMNO_EVENT_CENTRAL_APNEA, N_ ("no effort") },
    [SOMNO_EFFORT_RETURNS] = { SOMNO_EVENT_MIXED_APNEA, N_ ("no effort at first, then effort") },
  };
  const SomnoFlowDrop *drop = &finding->drop;
  SomnoEventType type = by_effort[finding->effort.kind].type;
  GString *reasons = describe_drop (drop->pause_depth, drop->pause);
  double pause_s = somno_span_length_s (drop->pause);
  gboolean harmless = finding->desaturation_pct == 0 && oximeter_works (detection, drop->span);
  double margin = fmin (somno_margin (pause_s, SOMNO_MIN_EVENT_S, 13), finding->effort.margin);
  const char *failure = NULL;

  margin = fmin (margin, somno_margin (drop->pause_depth, SOMNO_APNEA_MIN_DEPTH - 0.04, 0.96));
  if (harmless && pause_s > DOUBTFUL_WITHOUT_DESATURATION_S)
    margin = 0;

  if (finding->contradicted)
    failure = _ ("another flow sensor shows breathing");
  else if (harmless && pause_s > IMPOSSIBLE_WITHOUT_DESATURATION_S)
    failure = _ ("so long an apnea would lower the SpO2");

  g_string_append_printf (reasons, ", %s", _ (by_effort[finding->effort.kind].words));
  append_consequences (reasons, detection, finding);
  finding->counts = failure == NULL;
  propose (detection,
           finding->counts ? somno_event_make_proposal (type, drop->span, somno_confidence (margin))
                           : somno_near_miss (type, drop->span),
           finding, reasons, failure);
}

static const char *
explain_failure (const SomnoDetection *detection, const Finding *finding)
{
  if (finding->too_shallow)
    /* xgettext:no-c-format */
    return _ ("a hypopnea needs a fall of 30% for 10 s");
  if (!is_long_enough (finding))
    return _ ("an event must last 10 s");
  if (has_consequence (detection, finding))
    return NULL;

  return detection->options.hypopnea_rule == SOMNO_HYPOPNEA_RULE_1B
             /* xgettext:no-c-format */
             ? _ ("rule 1B needs a 4% desaturation")
             /* xgettext:no-c-format */
             : _ ("rule 1A needs a 3% desaturation or an arousal");
}

static double
get_hypopnea_margin (const SomnoDetection *detection, const Finding *finding)
{
  double length_s = somno_span_length_s (finding->drop.span);
  double needed_pct = get_needed_desaturation_pct (detection);
  double margin = finding->desaturation_pct >= needed_pct
                      ? somno_margin (finding->desaturation_pct, needed_pct - 1.5, needed_pct + 1)
                      : 0.5;

  margin = fmin (margin, somno_margin (finding->drop.depth, SOMNO_HYPOPNEA_MIN_DEPTH, 0.45));
  margin = fmin (margin, somno_margin (length_s, SOMNO_MIN_EVENT_S, 13));
  return fmin (margin, somno_margin (length_s, 110, 60));
}

/* A near miss fails one part of the rule, not several; and in wake it is of no interest. */
static void
judge_other (SomnoDetection *detection, Finding *finding)
{
  const SomnoFlowDrop *drop = &finding->drop;
  const char *failure = explain_failure (detection, finding);
  gboolean brief_apnea = !is_long_enough (finding) && drop->depth >= BRIEF_APNEA_MIN_DEPTH;
  int n_failed = finding->too_shallow + !is_long_enough (finding)
                 + !(brief_apnea || has_consequence (detection, finding));
  double depth = finding->too_shallow ? drop->depth : fmax (drop->depth, SOMNO_HYPOPNEA_MIN_DEPTH);
  SomnoEvent event =
      somno_near_miss (brief_apnea ? SOMNO_EVENT_APNEA : SOMNO_EVENT_HYPOPNEA, drop->span);
  GString *reasons;

  finding->counts = failure == NULL;
  if (finding->counts)
    event = somno_event_make_proposal (SOMNO_EVENT_HYPOPNEA, drop->span,
                                       somno_confidence (get_hypopnea_margin (detection, finding)));
  else if (n_failed > 1 || somno_detection_is_awake (detection, drop->span))
    return;

  reasons = describe_drop (depth, drop->span);
  append_consequences (reasons, detection, finding);
  propose (detection, event, finding, reasons, failure);
}

static void
note_sensors (SomnoDetection *detection)
{
  const SomnoBreathing *breathing = detection->breathing;
  SomnoSpan nowhere = { -SOMNO_HOUR, -SOMNO_HOUR };
  const SomnoBreathSignal *for_apneas = somno_breathing_choose_for_apnea (breathing, nowhere);
  const SomnoBreathSignal *for_hypopneas = somno_breathing_choose_for_hypopnea (breathing, nowhere);

  somno_warn (detection->notes, _ ("Apneas were scored from “%s”, and hypopneas from “%s”."),
              for_apneas->source.label, for_hypopneas->source.label);
  for (guint i = 0; i < breathing->findings->len; i++)
    {
      const Finding *finding = get_finding (breathing, i);
      const SomnoBreathSignal *first_choice = finding->is_apnea ? for_apneas : for_hypopneas;

      if (finding->counts && finding->drop.signal != first_choice)
        somno_warn (detection->notes, _ ("Where “%s” failed, “%s” was used in its place."),
                    first_choice->source.label, finding->drop.signal->source.label);
    }

  if (breathing->belts->len == 0)
    somno_warn (
        detection->notes,
        _ ("There is no effort belt, so apneas were not classed as obstructive or central."));
}

static void
note_missing_oxygen (SomnoDetection *detection)
{
  gboolean by_arousal = (detection->scoring->scored_families & SOMNO_FAMILY_AROUSALS)
                        && somno_hypopnea_rule_accepts_arousal (detection->options.hypopnea_rule);
  guint n_missing = 0;

  for (guint t = 0; t < detection->spo2->len; t++)
    n_missing += isnan (g_array_index (detection->spo2, float, t)) != 0;
  if (n_missing < NOTABLE_MISSING_SHARE * detection->spo2->len)
    return;

  somno_warn (
      detection->notes, "%s",
      by_arousal
          ? _ (
              "Where there is no SpO2, only hypopneas that end in an arousal were scored, so the AHI may be too low.")
          : _ (
              "Where there is no SpO2, hypopneas could not be scored, so the AHI may be too low."));
}

gboolean
somno_detect_apneas_and_hypopneas (SomnoDetection *detection, const SomnoProgress *progress,
                                   GError **error)
{
  SomnoBreathing *breathing = somno_breathing_read (detection, progress, error);

  if (breathing == NULL)
    return FALSE;

  if (breathing->flows->len == 0)
    {
      somno_warn (detection->notes,
                  _ ("There is no airflow signal, so apneas and hypopneas were not scored."));
      somno_breathing_free (breathing);
      return TRUE;
    }

  detection->breathing = breathing;
  collect_findings (breathing);
  assign_desaturations (detection);
  assign_arousals (detection);
  for (guint i = 0; i < breathing->findings->len; i++)
    {
      Finding *finding = get_finding (breathing, i);

      (finding->is_apnea ? judge_apnea : judge_other) (detection, finding);
    }

  note_sensors (detection);
  note_missing_oxygen (detection);
  detection->scoring->scored_families |= SOMNO_FAMILY_BREATHING | SOMNO_FAMILY_ARTIFACTS;
  detection->scoring->hypopnea_rule = detection->options.hypopnea_rule;
  return TRUE;
}
