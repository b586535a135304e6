/* Apneas and hypopneas: which reductions of breathing meet the rules, and which nearly do. */

#include <glib/gi18n.h>

#include "core/detect/somno-findings.h"
#include "core/measure/somno-trends.h"

#define BRIEF_APNEA_MIN_DEPTH 0.85

/* With flow alone, a hypopnea is what a PAP device counts. One long breath, or two, makes none. */
#define FLOW_ONLY_MIN_DEPTH 0.5
#define FLOW_ONLY_MIN_BREATHS 2.5

/* A fall too small to be a desaturation is looked for until this long after an event. */
#define OXIMETER_LAG (25 * SOMNO_SECOND)
#define LEAST_FALL_PCT 1.5
#define DESATURATION_PCT 3

/* Nobody stops breathing for this long at no cost in oxygen. */
#define DOUBTFUL_WITHOUT_DESATURATION_S 60
#define IMPOSSIBLE_WITHOUT_DESATURATION_S 120

/* A child's central apnea counts by its length alone from here on; an infant's by a slow heart. */
#define CHILD_CENTRAL_S 20
static const struct
{
  float under_bpm;
  guint for_s;
} infant_bradycardias[] = { { 50, 5 }, { 60, 15 } };

/* Of the night without SpO2. */
#define NOTABLE_MISSING_SHARE 0.1

typedef struct
{
  SomnoDetection *detection;
  SomnoHypopneaRule rule;
  GArray *spo2;
  GArray *heart_rate; /* of an infant, or NULL */
} Judge;

/* The largest fall of SpO2 during and just after @span; NaN when the oximeter fails there. */
static double
measure_fall_pct (const Judge *judge, SomnoSpan span)
{
  gsize after = MIN ((span.end + OXIMETER_LAG) / SOMNO_SECOND, judge->spo2->len);
  float highest = 0;
  float fall = NAN;

  for (gsize t = span.start / SOMNO_SECOND; t < after; t++)
    {
      float reading = g_array_index (judge->spo2, float, t);

      if (isnan (reading))
        return NAN;
      highest = fmaxf (highest, reading);
      fall = fmaxf (fall, highest - reading);
    }

  return round (10 * fall) / 10;
}

static void
append_consequences (GString *reasons, const Judge *judge, const SomnoFinding *finding)
{
  double fall_pct = measure_fall_pct (judge, finding->drop.span);

  if (judge->rule == SOMNO_HYPOPNEA_RULE_FLOW_ONLY)
    return;

  g_string_append (reasons, ", ");
  if (isnan (finding->desaturation_pct))
    g_string_append (reasons, _ ("with a desaturation"));
  else if (finding->desaturation_pct > 0)
    g_string_append_printf (reasons, _ ("SpO2 down %g%%"), finding->desaturation_pct);
  else if (isnan (fall_pct))
    g_string_append (reasons, _ ("no SpO2 reading"));
  else if (fall_pct >= DESATURATION_PCT)
    g_string_append (reasons, _ ("no desaturation of its own"));
  else if (fall_pct >= LEAST_FALL_PCT)
    g_string_append_printf (reasons, _ ("SpO2 down %g%%"), fall_pct);
  else
    g_string_append (reasons, _ ("no desaturation"));

  if (finding->ends_in_arousal)
    g_string_append_printf (reasons, ", %s", _ ("ends in an arousal"));
}

/* Rounded down, so that 9.6 s or 29.7% never reads as if it met the rule. */
static GString *
describe_drop (const SomnoFlowDrop *drop, double depth, SomnoSpan span)
{
  GString *reasons = g_string_new (NULL);

  g_string_printf (reasons,
                   somno_breaths_show_air (drop->sensor) ? _ ("flow down %.0f%% for %.0f s")
                                                         : _ ("belt signal down %.0f%% for %.0f s"),
                   floor (100 * depth + 1e-6), floor (somno_span_length_s (span)));
  if (drop->against == SOMNO_BASELINE_LARGEST)
    g_string_append_printf (reasons, ", %s", _ ("against the largest breaths, as none are stable"));
  return reasons;
}

static void
propose (const Judge *judge, SomnoEvent event, const SomnoFinding *finding, GString *reasons,
         const char *failure)
{
  append_consequences (reasons, judge, finding);
  if (failure != NULL)
    g_string_append_printf (reasons, "; %s", failure);

  event.baseline = finding->drop.baseline;
  somno_detection_propose (judge->detection, event, finding->drop.sensor->source.label,
                           g_string_free (reasons, FALSE));
}

static gboolean
slows_the_heart (const Judge *judge, SomnoSpan span)
{
  for (guint i = 0; judge->heart_rate != NULL && i < G_N_ELEMENTS (infant_bradycardias); i++)
    {
      gsize after =
          MIN (span.end / SOMNO_SECOND + infant_bradycardias[i].for_s, judge->heart_rate->len);
      guint slow_s = 0;

      for (gsize t = span.start / SOMNO_SECOND; t < after; t++)
        {
          slow_s = g_array_index (judge->heart_rate, float, t) < infant_bradycardias[i].under_bpm
                       ? slow_s + 1
                       : 0;
          if (slow_s >= infant_bradycardias[i].for_s)
            return TRUE;
        }
    }

  return FALSE;
}

static gboolean
is_harmless_in_a_child (const Judge *judge, const SomnoFinding *finding)
{
  return judge->detection->options.rules == SOMNO_RULES_CHILD
         && finding->effort.kind == SOMNO_EFFORT_ABSENT
         && somno_span_length_s (finding->drop.pause) < CHILD_CENTRAL_S && !finding->ends_in_arousal
         && finding->desaturation_pct < DESATURATION_PCT
         && !slows_the_heart (judge, finding->drop.span);
}

static double
get_length_margin (const SomnoFlowDrop *drop, SomnoSpan span)
{
  return somno_margin ((double) somno_span_length (span) / (double) drop->least, 1, 1.3);
}

static void
judge_apnea (const Judge *judge, SomnoFinding *finding)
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
  GString *reasons = describe_drop (drop, drop->pause_depth, drop->pause);
  double pause_s = somno_span_length_s (drop->pause);
  gboolean harmless =
      finding->desaturation_pct == 0 && measure_fall_pct (judge, drop->span) < LEAST_FALL_PCT;
  double margin = fmin (get_length_margin (drop, drop->pause), finding->effort.margin);
  const char *failure = NULL;

  margin = fmin (margin, somno_margin (drop->pause_depth, SOMNO_APNEA_MIN_DEPTH - 0.04, 0.96));
  if (harmless && pause_s > DOUBTFUL_WITHOUT_DESATURATION_S)
    margin = 0;

  if (finding->contradicted)
    failure = _ ("another flow sensor shows breathing");
  else if (harmless && pause_s > IMPOSSIBLE_WITHOUT_DESATURATION_S)
    failure = _ ("so long an apnea would lower the SpO2");
  else if (is_harmless_in_a_child (judge, finding))
    /* xgettext:no-c-format */
    failure = _ ("a child's central apnea needs 20 s, an arousal or a 3% desaturation");

  g_string_append_printf (reasons, ", %s", _ (by_effort[finding->effort.kind].words));
  finding->counts = failure == NULL;
  propose (judge,
           finding->counts ? somno_event_make_proposal (type, drop->span, somno_confidence (margin))
                           : somno_near_miss (type, drop->span),
           finding, reasons, failure);
}

static gboolean
would_a_device_count (const SomnoFlowDrop *drop)
{
  int period =
      somno_breaths_get_block (drop->sensor, somno_breath_frame_at (drop->span.start))->period;

  return drop->depth >= FLOW_ONLY_MIN_DEPTH && drop->against == SOMNO_BASELINE_STABLE
         && somno_breath_frame_at (somno_span_length (drop->span))
                >= FLOW_ONLY_MIN_BREATHS * period;
}

static const char *
explain_failure (const Judge *judge, const SomnoFinding *finding)
{
  if (!somno_flow_drop_is_deep_enough (&finding->drop))
    /* xgettext:no-c-format */
    return _ ("a hypopnea needs a fall of 30%");
  if (!somno_flow_drop_is_long_enough (&finding->drop))
    return judge->detection->options.rules == SOMNO_RULES_CHILD
               ? _ ("a child's event must last two breaths")
               : _ ("an event must last 10 s, and longer than a breath");
  if (judge->rule == SOMNO_HYPOPNEA_RULE_FLOW_ONLY)
    return would_a_device_count (&finding->drop)
               ? NULL
               : _ ("by flow alone, a hypopnea is a fall by half for more than two breaths");
  if (finding->confirmed)
    return NULL;

  return judge->rule == SOMNO_HYPOPNEA_RULE_1B
             /* xgettext:no-c-format */
             ? _ ("rule 1B needs a 4% desaturation")
             /* xgettext:no-c-format */
             : _ ("rule 1A needs a 3% desaturation or an arousal");
}

static double
get_hypopnea_margin (const Judge *judge, const SomnoFinding *finding)
{
  const SomnoFlowDrop *drop = &finding->drop;
  double needed_pct = somno_hypopnea_rule_get_desaturation_pct (judge->rule);
  double margin = finding->desaturation_pct >= needed_pct
                      ? somno_margin (finding->desaturation_pct, needed_pct - 1.5, needed_pct + 1)
                      : 0.5;

  if (drop->against == SOMNO_BASELINE_LARGEST || !somno_breaths_show_air (drop->sensor))
    margin = fmin (margin, 0.3);
  margin = fmin (margin, somno_margin (drop->depth, SOMNO_HYPOPNEA_MIN_DEPTH, 0.45));
  margin = fmin (margin, get_length_margin (drop, drop->span));
  return fmin (margin, somno_margin (somno_span_length_s (drop->span), 110, 60));
}

/* A near miss fails one part of the rule, not several. In wake it is of no interest, and nor is
 * every ebb among large breaths or on a belt. */
static void
judge_other (const Judge *judge, SomnoFinding *finding)
{
  const SomnoFlowDrop *drop = &finding->drop;
  const char *failure = explain_failure (judge, finding);
  gboolean too_short = !somno_flow_drop_is_long_enough (drop);
  gboolean too_shallow = !somno_flow_drop_is_deep_enough (drop);
  gboolean brief_apnea = too_short && drop->depth >= BRIEF_APNEA_MIN_DEPTH;
  gboolean confirmed = finding->confirmed && judge->rule != SOMNO_HYPOPNEA_RULE_FLOW_ONLY;
  gboolean indirect =
      drop->against == SOMNO_BASELINE_LARGEST || !somno_breaths_show_air (drop->sensor);
  gboolean has_effect = finding->desaturation_pct != 0 || finding->ends_in_arousal;
  SomnoEvent event =
      somno_near_miss (brief_apnea ? SOMNO_EVENT_APNEA : SOMNO_EVENT_HYPOPNEA, drop->span);

  finding->counts = failure == NULL;
  event.unconfirmed = !too_short && !too_shallow;
  if (finding->counts)
    event = somno_event_make_proposal (SOMNO_EVENT_HYPOPNEA, drop->span,
                                       somno_confidence (get_hypopnea_margin (judge, finding)));
  else if (too_short + too_shallow + !(brief_apnea || confirmed) > 1 || (indirect && !has_effect)
           || somno_detection_is_awake (judge->detection, drop->span))
    return;

  if (event.type == SOMNO_EVENT_HYPOPNEA)
    event.hypopnea_kind = finding->hypopnea_kind;
  propose (judge, event, finding, describe_drop (drop, drop->depth, drop->span), failure);
}

static const SomnoBreaths *
get_first_choice (const SomnoDetection *detection, SomnoBreathingUse use)
{
  return somno_breathing_choose (detection->breathing, use,
                                 (SomnoSpan){ -SOMNO_HOUR, -SOMNO_HOUR });
}

static void
note_sensors (SomnoDetection *detection)
{
  const SomnoBreaths *for_apneas = get_first_choice (detection, SOMNO_BREATHING_FOR_APNEAS);
  const SomnoBreaths *for_hypopneas = get_first_choice (detection, SOMNO_BREATHING_FOR_HYPOPNEAS);
  guint n_belts = 0;

  somno_warn (detection->notes, _ ("Apneas were scored from “%s”, and hypopneas from “%s”."),
              for_apneas->source.label, for_hypopneas->source.label);
  for (guint i = 0; i < detection->findings->len; i++)
    {
      const SomnoFinding *finding = &g_array_index (detection->findings, SomnoFinding, i);
      const SomnoBreaths *used = finding->drop.sensor;
      const SomnoBreaths *first_choice =
          somno_flow_drop_is_apnea (&finding->drop) ? for_apneas : for_hypopneas;

      if (!finding->counts || used == first_choice)
        continue;

      if (g_ptr_array_find (detection->breathing->belts, used, NULL))
        somno_warn (detection->notes,
                    _ ("Some hypopneas were scored from “%s”, where the flow sensor showed only "
                       "a part of the fall."),
                    used->source.label);
      else
        somno_warn (detection->notes, _ ("Where “%s” failed, “%s” was used in its place."),
                    first_choice->source.label, used->source.label);
    }

  for (guint i = 0; i < detection->breathing->belts->len; i++)
    n_belts += ((SomnoBreaths *) detection->breathing->belts->pdata[i])->breaths->len > 0;
  if (n_belts == 0)
    somno_warn (
        detection->notes,
        _ ("There is no effort belt, so apneas were not classed as obstructive or central."));
}

static void
note_missing_oxygen (const Judge *judge)
{
  gboolean by_arousal = (judge->detection->scoring->scored_families & SOMNO_FAMILY_AROUSALS)
                        && somno_hypopnea_rule_accepts_arousal (judge->rule);
  guint n_missing = 0;

  for (guint t = 0; t < judge->spo2->len; t++)
    n_missing += isnan (g_array_index (judge->spo2, float, t)) != 0;
  if (n_missing < NOTABLE_MISSING_SHARE * judge->spo2->len)
    return;

  somno_warn (
      judge->detection->notes, "%s",
      judge->rule == SOMNO_HYPOPNEA_RULE_FLOW_ONLY ? somno_hypopnea_rule_describe (judge->rule)
      : by_arousal
          ? _ (
              "Where there is no SpO2, only hypopneas that end in an arousal were scored, so the AHI may be too low.")
          : _ (
              "Where there is no SpO2, hypopneas could not be scored, so the AHI may be too low."));
}

static void
mark_lost (SomnoDetection *detection, const GPtrArray *sensors)
{
  for (guint i = 0; i < sensors->len; i++)
    {
      const SomnoBreaths *sensor = sensors->pdata[i];

      if (sensor != detection->breathing->belt_sum)
        somno_detection_mark_lost (detection, sensor->source.label, sensor->lost);
    }
}

gboolean
somno_detect_reductions (SomnoDetection *detection, const SomnoProgress *progress, GError **error)
{
  detection->breathing = somno_breathing_measure (detection->recording, progress, error);
  if (detection->breathing == NULL)
    return FALSE;

  for (guint i = 0; i < detection->breathing->too_slow->len; i++)
    somno_warn (detection->notes, _ ("“%s” has too few samples a second to score breathing from."),
                (const char *) detection->breathing->too_slow->pdata[i]);
  mark_lost (detection, detection->breathing->flows);
  mark_lost (detection, detection->breathing->belts);

  if (somno_breathing_ever_works (detection->breathing))
    detection->reductions = somno_reductions_find (detection->breathing, detection->options.rules);
  else
    somno_warn (detection->notes,
                _ ("There is no airflow signal, so apneas and hypopneas were not scored."));
  return TRUE;
}

gboolean
somno_detect_apneas_and_hypopneas (SomnoDetection *detection, const SomnoProgress *progress,
                                   GError **error)
{
  Judge judge = { detection, detection->options.hypopnea_rule };
  g_autoptr (GArray) spo2 = NULL;
  g_autoptr (GArray) heart_rate = NULL;

  if (detection->reductions == NULL)
    return TRUE;

  judge.spo2 = spo2 = somno_trends_read_spo2 (detection->recording, error);
  if (spo2 == NULL)
    return FALSE;
  if (detection->options.rules == SOMNO_RULES_CHILD && detection->options.age_years == 0)
    {
      judge.heart_rate = heart_rate =
          somno_trends_read_heart_rate (detection->recording, progress, error);
      if (heart_rate == NULL)
        return FALSE;
    }

  if (!(detection->scoring->scored_families & (SOMNO_FAMILY_OXYGEN | SOMNO_FAMILY_AROUSALS))
      && get_first_choice (detection, SOMNO_BREATHING_FOR_HYPOPNEAS)->source.role
             == SOMNO_ROLE_PAP_FLOW)
    judge.rule = SOMNO_HYPOPNEA_RULE_FLOW_ONLY;

  detection->findings = somno_findings_make (detection, judge.rule);
  for (guint i = 0; i < detection->findings->len; i++)
    {
      SomnoFinding *finding = &g_array_index (detection->findings, SomnoFinding, i);

      (somno_flow_drop_is_apnea (&finding->drop) ? judge_apnea : judge_other) (&judge, finding);
    }

  note_sensors (detection);
  note_missing_oxygen (&judge);
  detection->scoring->scored_families |= SOMNO_FAMILY_BREATHING | SOMNO_FAMILY_ARTIFACTS;
  detection->scoring->hypopnea_rule = judge.rule;
  return TRUE;
}
