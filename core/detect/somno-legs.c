#include <glib/gi18n.h>

#include "core/detect/somno-emg.h"
#include "core/scoring/somno-plm.h"
#include "core/signal/somno-stats.h"

#define ONSET_UV 8.0f
#define OFFSET_UV 2.0f
#define QUIET_FRAMES (SOMNO_EMG_RATE_HZ / 2)
#define MAX_LEGS 2

/* Where the resting EMG is noisy its own flicker would pass those thresholds, so they grow with it,
 * up to a level at which movements cannot be told from it. */
#define OFFSET_SHARE_OF_REST 0.25f
#define MAX_REST_UV 20
#define FLAT_UV 0.05f

/* A signal that only flips between two steps of its converter has up to this amplitude, in steps.
 */
#define FLIPPING_STEPS 0.75f
#define COARSEST_CONVERTER_STEPS 4095
#define N_PROBES 8
#define PROBE_LENGTH 4096

#define BLOCK (10 * SOMNO_EMG_RATE_HZ)
#define REST_BLOCKS 3
#define MIN_LOST (3 * SOMNO_MINUTE)

/* Movements up to this long are shown as near misses. */
#define NEAR_MISS_LONGEST (15 * SOMNO_SECOND)

typedef struct
{
  SomnoDetection *detection;
  const char *label;
  const GArray *respiratory_zones;
  const float *amplitude_uv;
  int n_frames;
  float step_uv;
  float *rest_uv; /* for each block; NaN where the leg cannot be scored */
} Leg;

/* The resting level is the typical one of the quieter blocks in the minute around. */
static void
measure_rest (Leg *leg, GArray *lost)
{
  int n_blocks = (leg->n_frames + BLOCK - 1) / BLOCK;
  g_autofree float *medians = g_new (float, n_blocks + 1);
  g_autoptr (GArray) unusable = somno_spans_new ();

  for (int block = 0; block < n_blocks; block++)
    medians[block] = (float) somno_median (leg->amplitude_uv + (gsize) block * BLOCK,
                                           MIN (BLOCK, leg->n_frames - block * BLOCK));

  leg->rest_uv = g_new (float, n_blocks + 1);
  for (int block = 0; block < n_blocks; block++)
    {
      const float *frames = leg->amplitude_uv + (gsize) block * BLOCK;
      int length = MIN (BLOCK, leg->n_frames - block * BLOCK);
      int first = MAX (block - REST_BLOCKS, 0);
      float rest =
          (float) somno_median (medians + first, MIN (block + REST_BLOCKS + 1, n_blocks) - first);

      leg->rest_uv[block] = rest <= MAX_REST_UV ? MAX (rest, FLIPPING_STEPS * leg->step_uv) : NAN;
      if (!(rest <= MAX_REST_UV) || !(somno_mean (frames, length) > FLAT_UV))
        somno_spans_add (
            unusable, somno_frames_span (block * BLOCK, block * BLOCK + length, SOMNO_EMG_RATE_HZ));
    }

  for (guint i = 0; i < unusable->len; i++)
    {
      SomnoSpan span = g_array_index (unusable, SomnoSpan, i);

      if (somno_span_length (span) >= MIN (MIN_LOST, somno_span_length (somno_frames_span (
                                                         0, leg->n_frames, SOMNO_EMG_RATE_HZ))))
        somno_spans_add (lost, span);
    }
}

/* A movement ends where half a second begins that is, but for one flicker, near rest. */
static int
find_end (const Leg *leg, int onset, float limit_uv)
{
  for (int frame = onset + 1; frame + QUIET_FRAMES <= leg->n_frames; frame++)
    {
      const float *quiet = leg->amplitude_uv + frame;
      int n_above = 0;

      for (int i = 0; i < QUIET_FRAMES; i++)
        n_above += quiet[i] > limit_uv;

      if (!(quiet[0] > limit_uv) && n_above <= 2 && !(somno_mean (quiet, QUIET_FRAMES) > limit_uv))
        return frame;
    }

  return leg->n_frames;
}

static const char *
explain_failure (SomnoSpan span, gboolean is_beside_event)
{
  if (somno_span_length (span) > SOMNO_LEG_MOVEMENT_LONGEST)
    return _ ("a leg movement lasts 10 s at most");
  if (is_beside_event)
    return _ ("within 0.5 s of a respiratory event");

  return NULL;
}

SomnoEvent
somno_leg_movement_judge_again (const SomnoEvent *movement, gboolean is_beside)
{
  const char *failure = explain_failure (movement->span, is_beside);
  SomnoEvent judged = somno_event_copy (movement);
  g_autofree char *measured = g_steal_pointer (&judged.reasons);

  if (measured != NULL)
    {
      measured[strcspn (measured, ";")] = '\0';
      judged.reasons = g_strjoin ("; ", measured, failure, NULL);
    }
  judged.near_miss = failure != NULL;
  judged.confidence = judged.near_miss ? somno_near_miss (judged.type, judged.span).confidence
                                       : somno_confidence (0);
  return judged;
}

static void
judge_movement (const Leg *leg, int onset, int end, float rest_uv, float offset_uv)
{
  const float *frames = leg->amplitude_uv + onset;
  double typical_uv = somno_median (frames, end - onset) - rest_uv;
  double peak_uv = frames[somno_argmax (frames, end - onset)] - rest_uv;
  const char *failure;
  GString *reasons;
  SomnoSpan span;
  double margin;

  /* The filters ring for a moment after a strong burst. */
  while (end > onset + 1 && leg->amplitude_uv[end - 1] - rest_uv < 0.2 * typical_uv)
    end--;

  /* A train of spikes, such as the heartbeat, is at rest for most of its length. */
  span = somno_frames_span (onset, end, SOMNO_EMG_RATE_HZ);
  if (somno_span_length (span) < SOMNO_LEG_MOVEMENT_SHORTEST
      || somno_span_length (span) > NEAR_MISS_LONGEST || typical_uv < offset_uv)
    return;

  failure = explain_failure (span, somno_spans_overlap (leg->respiratory_zones, span) > 0);
  margin = fmin (somno_margin (peak_uv, ONSET_UV, 2.5 * ONSET_UV),
                 somno_margin (somno_span_length_s (span), 0.4, 0.9));
  reasons = g_string_new (NULL);
  g_string_printf (reasons, _ ("EMG up to %.0f µV above rest for %.1f s"), peak_uv,
                   somno_span_length_s (span));
  if (failure != NULL)
    g_string_append_printf (reasons, "; %s", failure);

  somno_detection_propose (
      leg->detection,
      failure != NULL
          ? somno_near_miss (SOMNO_EVENT_LEG_MOVEMENT, span)
          : somno_event_make_proposal (SOMNO_EVENT_LEG_MOVEMENT, span, somno_confidence (margin)),
      leg->label, g_string_free (reasons, FALSE));
}

static void
find_movements (const Leg *leg)
{
  for (int frame = QUIET_FRAMES; frame + 3 < leg->n_frames; frame++)
    {
      const float *uv = leg->amplitude_uv + frame;
      float rest_uv = leg->rest_uv[frame / BLOCK];
      float onset_uv = rest_uv + MAX (ONSET_UV, rest_uv);
      float offset_uv = MAX (OFFSET_UV, OFFSET_SHARE_OF_REST * rest_uv);
      int end;

      /* One frame holds too few samples to be trusted on its own. */
      if (!(uv[0] >= onset_uv && uv[0] + uv[1] + uv[2] + uv[3] >= 4 * onset_uv))
        continue;

      end = find_end (leg, frame, rest_uv + offset_uv);
      judge_movement (leg, frame, end, rest_uv, offset_uv);
      frame = end;
    }
}

/* The smallest step in the signal. Some exports spread so wide a range over their 16 bits that it
 * is larger than the threshold. */
static gboolean
measure_step (const SomnoDerivation *source, SomnoRecording *recording, float *step_uv,
              GError **error)
{
  const SomnoChannel *channel = somno_recording_get_channel (recording, source->channel);
  gint64 n_samples = somno_derivation_get_n_samples (source, recording);
  float samples[PROBE_LENGTH];
  float smallest = INFINITY;

  for (guint probe = 0; probe < N_PROBES; probe++)
    {
      if (!somno_derivation_read (source, recording, n_samples * probe / N_PROBES, PROBE_LENGTH,
                                  samples, error))
        return FALSE;

      for (guint i = 1; i < PROBE_LENGTH; i++)
        if (samples[i] != samples[i - 1])
          smallest = fminf (smallest, fabsf (samples[i] - samples[i - 1]));
    }

  *step_uv = isinf (smallest) ? 0
                              : fminf (smallest, (float) fabs (channel->maximum - channel->minimum)
                                                     / COARSEST_CONVERTER_STEPS);
  return TRUE;
}

/* Returns: whether any of the leg's signal could be scored */
static gboolean
score_leg (SomnoDetection *detection, const char *label, const GArray *amplitude_uv, float step_uv,
           const GArray *respiratory_zones)
{
  Leg leg = { detection,
              label,
              respiratory_zones,
              (const float *) amplitude_uv->data,
              (int) amplitude_uv->len,
              step_uv };
  SomnoSpan whole = somno_frames_span (0, leg.n_frames, SOMNO_EMG_RATE_HZ);
  g_autoptr (GArray) lost = somno_spans_new ();

  if (step_uv > ONSET_UV)
    somno_warn (detection->notes,
                _ ("“%s” is stored in steps of %.0f µV, so small leg movements were missed."),
                label, step_uv);

  measure_rest (&leg, lost);
  find_movements (&leg);
  somno_detection_mark_lost (detection, label, lost);
  g_free (leg.rest_uv);
  return somno_spans_overlap (lost, whole) < somno_span_length (whole);
}

/* Tells each movement of a periodic series so. */
static void
describe_series (SomnoDetection *detection)
{
  g_autoptr (SomnoScoring) staged = somno_scoring_copy (detection->scoring);
  g_autoptr (GArray) periodic = somno_spans_new ();
  g_autoptr (GArray) plms = NULL;

  staged->origin = detection->options.staged->origin;
  for (guint i = 0; i < detection->options.staged->epochs->len; i++)
    somno_scoring_set_stage (staged, i, somno_scoring_get_stage (detection->options.staged, i));

  plms = somno_plm_find (staged);
  for (guint i = 0; i < plms->len; i++)
    somno_spans_add (periodic, g_array_index (plms, SomnoPlm, i).span);

  for (guint i = 0; i < detection->scoring->events->len; i++)
    {
      SomnoEvent *event = somno_scoring_get_event (detection->scoring, i);
      g_autofree char *reasons = NULL;

      if (event->type != SOMNO_EVENT_LEG_MOVEMENT || event->near_miss
          || somno_spans_overlap (periodic, event->span) == 0)
        continue;

      reasons = event->reasons;
      event->reasons = g_strdup_printf ("%s; %s", reasons, _ ("one of a periodic series"));
    }
}

gboolean
somno_detect_leg_movements (SomnoDetection *detection, const SomnoProgress *progress,
                            GError **error)
{
  g_autoptr (GArray) sources = somno_derivations_find (detection->recording, SOMNO_ROLE_LEG_EMG);
  g_autoptr (SomnoScoring) standing =
      somno_detection_apply_decisions (detection, detection->scoring);
  g_autoptr (GArray) zones = somno_plm_list_respiratory_zones (standing);
  guint n_scored = 0;

  for (guint i = 0; i < sources->len && n_scored < MAX_LEGS; i++)
    {
      const SomnoDerivation *source = &g_array_index (sources, SomnoDerivation, i);
      SomnoProgress part =
          somno_progress_part (progress, (double) i / sources->len, (i + 1.0) / sources->len);
      g_autoptr (GArray) amplitude_uv = NULL;
      float step_uv;

      if (source->rate_hz < SOMNO_MIN_EMG_RATE_HZ)
        {
          somno_warn (detection->notes,
                      _ ("“%s” has too few samples a second to score leg movements from."),
                      source->label);
          continue;
        }

      amplitude_uv =
          somno_emg_read (source, detection->recording, (SomnoSpan){ 0, 0 }, &part, error);
      if (amplitude_uv == NULL || !measure_step (source, detection->recording, &step_uv, error))
        return FALSE;

      n_scored += score_leg (detection, source->label, amplitude_uv, step_uv, zones);
    }

  if (n_scored == 0)
    {
      somno_warn (detection->notes, _ ("There is no leg EMG, so leg movements were not scored."));
      return TRUE;
    }

  describe_series (detection);
  detection->scoring->scored_families |= SOMNO_FAMILY_LEGS | SOMNO_FAMILY_ARTIFACTS;
  return TRUE;
}
