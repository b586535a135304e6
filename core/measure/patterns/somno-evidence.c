#include "core/measure/patterns/somno-evidence.h"

#include <glib/gi18n.h>

/* More patterns than this are counted rather than listed. */
#define MAX_LISTED 3

/* A smaller share is not worth a line, unless the stage is scored by it. */
#define NOTABLE_PCT 5

/* Of the night's lowest tone. */
#define LOWEST_TONE 1.3
#define RAISED_TONE 2
#define HIGH_TONE 3

/* Quiet sleep has several times the tone of R, so high is what stands out from the usual. */
#define HIGH_OVER_USUAL 1.8

/* Of the epoch, by the rules for W and N3. */
#define WAKE_ALPHA_PCT 50
#define N3_SLOW_WAVE_PCT 20

typedef enum
{
  TOPIC_SPINDLES,
  TOPIC_K_COMPLEXES,
  TOPIC_SLOW_WAVES,
  TOPIC_ALPHA,
  TOPIC_EYES,
  TOPIC_CHIN,
  N_TOPICS
} Topic;

/* What each stage is scored by, whether by its presence or its absence. */
static const guint STAGE_TOPICS[SOMNO_N_STAGES] = {
  [SOMNO_STAGE_W] = 1 << TOPIC_ALPHA | 1 << TOPIC_CHIN,
  [SOMNO_STAGE_N1] = 1 << TOPIC_ALPHA | 1 << TOPIC_SPINDLES,
  [SOMNO_STAGE_N2] = 1 << TOPIC_SPINDLES | 1 << TOPIC_K_COMPLEXES,
  [SOMNO_STAGE_N3] = 1 << TOPIC_SLOW_WAVES,
  [SOMNO_STAGE_R] = 1 << TOPIC_EYES | 1 << TOPIC_CHIN,
};

typedef struct
{
  SomnoEpochPatterns summary;
  int spindles_s[MAX_LISTED]; /* into the epoch */
  int k_complexes_s[MAX_LISTED];
} Findings;

static void
list_onsets (const GPtrArray *list, SomnoEventType type, SomnoSpan epoch, int *onsets_s)
{
  guint n_listed = 0;

  for (guint i = 0; i < list->len && n_listed < MAX_LISTED; i++)
    {
      const SomnoEvent *event = list->pdata[i];

      if (event->type == type
          && somno_span_contains (epoch, (event->span.start + event->span.end) / 2))
        onsets_s[n_listed++] = lround (MAX (somno_time_to_s (event->span.start - epoch.start), 0));
    }
}

static char *
describe_spindles (int count, const int *at_s)
{
  if (count == 1)
    return g_strdup_printf (_ ("A spindle at %d s"), at_s[0]);
  if (count == 2)
    return g_strdup_printf (_ ("Spindles at %d s and %d s"), at_s[0], at_s[1]);
  if (count == 3)
    return g_strdup_printf (_ ("Spindles at %d s, %d s and %d s"), at_s[0], at_s[1], at_s[2]);

  return g_strdup_printf (
      ngettext ("%d spindle, the first at %d s", "%d spindles, the first at %d s", count), count,
      at_s[0]);
}

static char *
describe_k_complexes (int count, const int *at_s)
{
  if (count == 1)
    return g_strdup_printf (_ ("A K-complex at %d s"), at_s[0]);
  if (count == 2)
    return g_strdup_printf (_ ("K-complexes at %d s and %d s"), at_s[0], at_s[1]);

  return g_strdup_printf (
      ngettext ("%d K-complex, the first at %d s", "%d K-complexes, the first at %d s", count),
      count, at_s[0]);
}

static char *
describe_chin (const SomnoEpochPatterns *summary)
{
  double ratio = summary->chin_tone_ratio;

  if (ratio <= LOWEST_TONE)
    return g_strdup (_ ("Chin tone is at the night’s lowest"));
  if (ratio < HIGH_TONE || summary->chin_tone_over_usual < HIGH_OVER_USUAL)
    return g_strdup_printf (_ ("Chin tone is %.1f times the night’s lowest"), ratio);

  return g_strdup_printf (_ ("Chin tone is high, %.0f times the night’s lowest"), ratio);
}

/* Shares are rounded down, so that 19.6% does not read as the 20% of a rule. */
static char *
describe_presence (const Findings *findings, Topic topic, gboolean decides)
{
  const SomnoEpochPatterns *summary = &findings->summary;
  int n_eyes = summary->n_rapid_eye_movements;
  double min_pct = decides ? 1 : NOTABLE_PCT;

  if (topic == TOPIC_SPINDLES && summary->n_spindles > 0)
    return describe_spindles (summary->n_spindles, findings->spindles_s);
  if (topic == TOPIC_K_COMPLEXES && summary->n_k_complexes > 0)
    return describe_k_complexes (summary->n_k_complexes, findings->k_complexes_s);
  if (topic == TOPIC_SLOW_WAVES && summary->slow_wave_pct >= min_pct)
    return g_strdup_printf (_ ("Slow waves fill %d%% of the epoch"), (int) summary->slow_wave_pct);
  if (topic == TOPIC_ALPHA && summary->alpha_pct >= min_pct)
    return g_strdup_printf (_ ("Alpha fills %d%% of the epoch"), (int) summary->alpha_pct);
  if (topic == TOPIC_EYES && n_eyes > 0)
    return g_strdup_printf (ngettext ("%d rapid eye movement", "%d rapid eye movements", n_eyes),
                            n_eyes);
  if (topic == TOPIC_CHIN && isfinite (summary->chin_tone_ratio))
    return describe_chin (summary);

  return NULL;
}

/* Nothing is said to be absent where there was no signal to look in. */
static const char *
describe_absence (const SomnoEpochPatterns *summary, Topic topic)
{
  if (topic == TOPIC_SPINDLES && summary->n_spindles == 0 && summary->n_k_complexes == 0)
    return _ ("No spindle or K-complex found");
  if (topic == TOPIC_SLOW_WAVES && isfinite (summary->slow_wave_pct))
    return _ ("No slow waves over 75 µV found");
  if (topic == TOPIC_ALPHA && isfinite (summary->alpha_pct))
    return _ ("No alpha rhythm found");
  if (topic == TOPIC_EYES && summary->n_rapid_eye_movements == 0)
    return _ ("No rapid eye movements found");

  return NULL;
}

static void
add_topics (GStrvBuilder *lines, const Findings *findings, guint topics, gboolean decide)
{
  for (Topic topic = 0; topic < N_TOPICS; topic++)
    if (topics & 1 << topic)
      {
        g_autofree char *presence = describe_presence (findings, topic, decide);
        const char *absence = decide ? describe_absence (&findings->summary, topic) : NULL;

        if (presence != NULL || absence != NULL)
          g_strv_builder_add (lines, presence != NULL ? presence : absence);
      }
}

GStrv
somno_evidence_describe (const SomnoPatterns *patterns, SomnoSpan epoch, SomnoStage stage)
{
  g_autoptr (GPtrArray) list = somno_patterns_list (patterns, epoch);
  g_autoptr (GStrvBuilder) lines = g_strv_builder_new ();
  Findings findings = { somno_patterns_summarize (patterns, epoch) };
  guint own_topics = stage != SOMNO_STAGE_UNSCORED ? STAGE_TOPICS[stage] : 0;

  list_onsets (list, SOMNO_EVENT_SPINDLE, epoch, findings.spindles_s);
  list_onsets (list, SOMNO_EVENT_K_COMPLEX, epoch, findings.k_complexes_s);
  add_topics (lines, &findings, own_topics, TRUE);
  add_topics (lines, &findings, ~own_topics, FALSE);
  return g_strv_builder_end (lines);
}

static gboolean
shows_stage (const SomnoEpochPatterns *found, SomnoStage stage)
{
  gboolean has_eyes = found->n_rapid_eye_movements > 0;

  if (stage == SOMNO_STAGE_W)
    return found->alpha_pct > WAKE_ALPHA_PCT || (has_eyes && found->chin_tone_ratio >= HIGH_TONE);
  if (stage == SOMNO_STAGE_N1)
    return found->alpha_pct <= WAKE_ALPHA_PCT;
  if (stage == SOMNO_STAGE_N2)
    return found->n_spindles > 0 || found->n_k_complexes > 0;
  if (stage == SOMNO_STAGE_N3)
    return found->slow_wave_pct >= N3_SLOW_WAVE_PCT;

  return stage == SOMNO_STAGE_R && has_eyes && found->chin_tone_ratio <= LOWEST_TONE;
}

/* A signal that is missing objects to nothing: no comparison with its NaN or -1 holds. */
static const char *
find_objection (const SomnoEpochPatterns *found, SomnoStage stage, SomnoStage before)
{
  gboolean marks_n2 = shows_stage (found, SOMNO_STAGE_N2);
  gboolean lacks_eyes = found->n_rapid_eye_movements == 0;

  if (stage == SOMNO_STAGE_W)
    return found->alpha_pct <= WAKE_ALPHA_PCT && (lacks_eyes || found->chin_tone_ratio < HIGH_TONE)
               ? _ (
                   "Neither alpha in over half the epoch nor eye movements with high chin tone were found.")
               : NULL;
  if (found->alpha_pct > WAKE_ALPHA_PCT)
    return _ ("Alpha was found in over half the epoch, as in W.");
  if (stage == SOMNO_STAGE_N3)
    return found->slow_wave_pct < N3_SLOW_WAVE_PCT
               ? _ ("Slow waves were found in less than a fifth of the epoch.")
               : NULL;
  if (found->slow_wave_pct >= N3_SLOW_WAVE_PCT)
    return _ ("Slow waves were found in a fifth of the epoch or more, as in N3.");
  if (stage == SOMNO_STAGE_N2)
    return !marks_n2 && found->n_spindles == 0 && before != SOMNO_STAGE_N2
                   && before != SOMNO_STAGE_N3
               ? _ (
                   "No spindle or K-complex was found, and there is no N2 before it to go on from.")
               : NULL;
  if (marks_n2 && (stage == SOMNO_STAGE_N1 || lacks_eyes))
    return _ ("A spindle or a K-complex was found, as in N2.");
  if (stage == SOMNO_STAGE_N1)
    return shows_stage (found, SOMNO_STAGE_R)
               ? _ ("Rapid eye movements were found with the lowest chin tone, as in R.")
               : NULL;
  if (found->chin_tone_ratio > LOWEST_TONE)
    return _ ("Chin tone is above the night’s lowest.");

  return lacks_eyes && before != SOMNO_STAGE_R
             ? _ ("No rapid eye movement was found, and there is no R before it to go on from.")
             : NULL;
}

SomnoEvidenceVerdict
somno_evidence_judge (const SomnoEpochPatterns *found, SomnoStage stage, SomnoStage before,
                      const char **objection)
{
  const char *sentence =
      stage != SOMNO_STAGE_UNSCORED ? find_objection (found, stage, before) : NULL;

  if (objection != NULL)
    *objection = sentence;
  if (sentence != NULL)
    return SOMNO_EVIDENCE_CONTRADICTS;
  return shows_stage (found, stage) ? SOMNO_EVIDENCE_SHOWS : SOMNO_EVIDENCE_ALLOWS;
}

gboolean
somno_evidence_chin_contradicts (const SomnoPatterns *patterns, SomnoSpan epoch, SomnoStage stage)
{
  SomnoEpochPatterns found;

  if (stage != SOMNO_STAGE_R && stage != SOMNO_STAGE_W && stage != SOMNO_STAGE_N1)
    return FALSE;

  found = somno_patterns_summarize (patterns, epoch);
  if (stage == SOMNO_STAGE_R)
    return found.chin_tone_ratio >= RAISED_TONE;

  /* A chin whose usual tone is its lowest tells nothing by being low. */
  return found.n_rapid_eye_movements > 0 && found.chin_tone_ratio <= LOWEST_TONE
         && found.chin_tone_over_usual < 1 / LOWEST_TONE;
}

const char *
somno_evidence_get_rule (SomnoStage stage)
{
  switch (stage)
    {
    case SOMNO_STAGE_W:
      return _ ("Score W when alpha (8–13 Hz) fills over half the epoch, or, without alpha, when "
                "there are blinks or eye movements with high chin tone.");
    case SOMNO_STAGE_N1:
      return _ ("Score N1 when alpha gives way to low, mixed 4–7 Hz activity for most of the "
                "epoch, often with slow eye movements or vertex waves, and nothing marks N2 or R.");
    case SOMNO_STAGE_N2:
      return _ ("Score N2 from a spindle (11–16 Hz, at least 0.5 s) or a K-complex without "
                "arousal. It goes on without them until an arousal or another stage ends it.");
    case SOMNO_STAGE_N3:
      /* xgettext: no-c-format */
      return _ ("Score N3 when waves of 0.5–2 Hz and over 75 µV peak to peak fill at least 20% of "
                "the epoch, even with spindles.");
    case SOMNO_STAGE_R:
      return _ ("Score R for low, mixed EEG with the night’s lowest chin tone and rapid eye "
                "movements. It goes on between the movements while the EEG and the tone stay so.");
    case SOMNO_STAGE_UNSCORED:
    default:
      return _ ("An epoch takes the stage that fills most of it, and stays unscored when the "
                "signal does not show one.");
    }
}

const char *
somno_evidence_get_event_rule (SomnoEventType type, SomnoHypopneaRule rule)
{
  switch (type)
    {
    case SOMNO_EVENT_OBSTRUCTIVE_APNEA:
      return _ (
          "Flow falls by 90% or more for at least 10 s, while the effort to breathe goes on.");
    case SOMNO_EVENT_CENTRAL_APNEA:
      return _ ("Flow falls by 90% or more for at least 10 s, with no effort to breathe.");
    case SOMNO_EVENT_MIXED_APNEA:
      return _ ("Flow falls by 90% or more for at least 10 s. Effort is absent at first, and "
                "returns before the flow does.");
    case SOMNO_EVENT_APNEA:
      return _ ("Flow falls by 90% or more for at least 10 s.");
    case SOMNO_EVENT_HYPOPNEA:
      return rule == SOMNO_HYPOPNEA_RULE_1B
                 ? _ ("Flow falls by 30% or more for at least 10 s, with a desaturation of 4%.")
                 : _ (
                     "Flow falls by 30% or more for at least 10 s, with a desaturation of 3% or an "
                     "arousal.");
    case SOMNO_EVENT_AROUSAL:
      return _ (
          "The EEG shifts abruptly to alpha, theta or over 16 Hz for at least 3 s, after 10 s "
          "of sleep. In R the chin tone must rise too.");
    default:
      return _ ("The leg EMG rises 8 µV above rest for 0.5 to 10 s, and not within 0.5 s of a "
                "respiratory event.");
    }
}
