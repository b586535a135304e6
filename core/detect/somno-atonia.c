/* R without atonia: an epoch of R in which half of the 3 s mini-epochs have any activity in the
 * chin or a burst in a limb. */

#include <glib/gi18n.h>

#include "core/detect/somno-emg.h"
#include "core/measure/somno-heartbeats.h"
#include "core/measure/somno-usable.h"
#include "core/scoring/somno-plm.h"
#include "core/signal/somno-stats.h"

#define FRAMES(seconds) ((int) lround ((seconds) *SOMNO_EMG_RATE_HZ))

#define N_MINI_EPOCHS 10
#define MINI_EPOCH (SOMNO_EPOCH / N_MINI_EPOCHS)
#define LEAST_ACTIVE_MINI_EPOCHS 5

#define ACTIVE_LEVEL 2 /* of the atonic one */
#define SHORTEST_ACTIVITY_S 0.1
#define LONGEST_GAP_S 0.25
#define LONGEST_BURST_S 5

/* The atonic level is that of the quietest sleep around, so that it follows an electrode's drift
 * and is known even where no R is atonic. */
#define LEVEL_REACH_EPOCHS 120
#define LEVEL_QUANTILE 0.1

/* The ECG reaches the EMG this long before and after an R peak, and looks like a burst. */
#define QRS_REACH_S 0.06

#define MOST_LIMBS 2

typedef struct
{
  guint16 chin, limbs; /* a bit for each mini-epoch with activity */
} Epoch;

typedef struct
{
  SomnoDetection *detection;
  const SomnoScoring *staged;
  const SomnoHeartbeats *heart;
  Epoch *epochs;
} Night;

/* One muscle over a part of the night. */
typedef struct
{
  float *uv; /* NaN where it tells nothing */
  int first_frame;
  int n_frames;
  gboolean is_chin;
  const GArray *left_out;
} Muscle;

static int
frame_at (const Muscle *muscle, SomnoTime time)
{
  gint64 frame = time / (SOMNO_SECOND / SOMNO_EMG_RATE_HZ) - muscle->first_frame;

  return (int) CLAMP (frame, 0, muscle->n_frames);
}

static void
blank (Muscle *muscle, SomnoSpan span)
{
  for (int i = frame_at (muscle, span.start);
       i < frame_at (muscle, span.end + SOMNO_SECOND / SOMNO_EMG_RATE_HZ - 1); i++)
    muscle->uv[i] = NAN;
}

static float
measure_epoch (const Night *night, const Muscle *muscle, guint epoch)
{
  SomnoSpan span = somno_scoring_get_epoch_span (night->staged, epoch);
  int first = frame_at (muscle, span.start);
  float level = (float) somno_median (muscle->uv + first, frame_at (muscle, span.end) - first);

  return somno_stage_is_sleep (somno_scoring_get_stage (night->staged, epoch)) && level > 0 ? level
                                                                                            : NAN;
}

static void
mark_activity (Night *night, const Muscle *muscle, int first, int after)
{
  SomnoSpan span = somno_frames_span (muscle->first_frame + first, muscle->first_frame + after,
                                      SOMNO_EMG_RATE_HZ);
  SomnoTime origin = night->staged->origin;

  if (!muscle->is_chin && after - first > FRAMES (LONGEST_BURST_S))
    return;

  for (gint64 mini = MAX (span.start - origin, 0) / MINI_EPOCH;
       origin + mini * MINI_EPOCH < span.end && mini / N_MINI_EPOCHS < night->staged->epochs->len;
       mini++)
    {
      Epoch *epoch = &night->epochs[mini / N_MINI_EPOCHS];
      SomnoTime start = origin + mini * MINI_EPOCH;

      if (somno_spans_overlap (muscle->left_out, (SomnoSpan){ start, start + MINI_EPOCH }) == 0)
        *(muscle->is_chin ? &epoch->chin : &epoch->limbs) |= 1u << (mini % N_MINI_EPOCHS);
    }
}

/* Looks at the epochs from @from to before @to, against the @levels of all epochs. */
static void
find_activity (Night *night, const Muscle *muscle, const float *levels, guint from, guint to)
{
  int first = 0, after = 0, n_in_a_row = 0;

  for (guint epoch = from; epoch < to; epoch++)
    {
      guint low = MAX (epoch, LEVEL_REACH_EPOCHS) - LEVEL_REACH_EPOCHS;
      guint high = MIN (epoch + LEVEL_REACH_EPOCHS, night->staged->epochs->len);
      double limit = ACTIVE_LEVEL * somno_quantile (levels + low, high - low, LEVEL_QUANTILE);
      SomnoSpan span = somno_scoring_get_epoch_span (night->staged, epoch);

      for (int i = frame_at (muscle, span.start); i < frame_at (muscle, span.end); i++)
        {
          n_in_a_row = muscle->uv[i] >= limit ? n_in_a_row + 1 : 0;
          if (n_in_a_row < FRAMES (SHORTEST_ACTIVITY_S))
            continue;

          if (after == 0 || i + 1 - n_in_a_row - after > FRAMES (LONGEST_GAP_S))
            {
              if (after > 0)
                mark_activity (night, muscle, first, after);
              first = i + 1 - n_in_a_row;
            }
          after = i + 1;
        }
    }

  if (after > 0)
    mark_activity (night, muscle, first, after);
}

/* The epoch after the run of R that starts at @epoch; @epoch itself if that is not R. */
static guint
skip_rem (const SomnoScoring *staged, guint epoch)
{
  while (somno_scoring_get_stage (staged, epoch) == SOMNO_STAGE_R)
    epoch++;
  return epoch;
}

/* Arousals, and in the legs periodic movements. */
static GArray *
list_left_out (const SomnoDetection *detection, const SomnoDerivation *source)
{
  gboolean is_leg = source->role == SOMNO_ROLE_LEG_EMG;
  g_autoptr (GArray) periodic = is_leg ? somno_plm_find (detection->scoring) : NULL;
  GArray *spans = somno_spans_new ();

  for (guint i = 0; is_leg && i < periodic->len; i++)
    somno_spans_add (spans, g_array_index (periodic, SomnoPlm, i).span);
  for (guint i = 0; i < detection->arousals->len; i++)
    somno_spans_add (spans, g_array_index (detection->arousals, SomnoSpan, i));
  return spans;
}

/* Goes through the epochs from @from to before @to. Returns the R epochs that have a signal, or -1
 * on failure. */
static int
follow_part (Night *night, const SomnoDerivation *source, const GArray *lost,
             const GArray *left_out, guint from, guint to, GError **error)
{
  const SomnoHeartbeats *heart = night->heart;
  SomnoSpan span = { MAX (somno_scoring_get_epoch_span (night->staged, from).start, 0),
                     somno_scoring_get_epoch_span (night->staged, to).start };
  g_autoptr (GArray) uv = somno_emg_read (source, night->detection->recording, span, NULL, error);
  g_autofree float *levels = g_new (float, night->staged->epochs->len);
  int n_known = 0;
  Muscle muscle;

  if (uv == NULL)
    return -1;

  muscle = (Muscle){ (float *) uv->data, (int) (span.start / (SOMNO_SECOND / SOMNO_EMG_RATE_HZ)),
                     (int) uv->len, source->role == SOMNO_ROLE_CHIN_EMG, left_out };
  for (guint i = 0; i < lost->len; i++)
    blank (&muscle, g_array_index (lost, SomnoSpan, i));
  for (guint i = somno_heartbeats_find (heart, somno_time_to_s (span.start));
       i < heart->n_beats && heart->beats[i].time_s < somno_time_to_s (span.end); i++)
    blank (&muscle, somno_frames_span (heart->beats[i].time_s - QRS_REACH_S,
                                       heart->beats[i].time_s + QRS_REACH_S, 1));

  for (guint epoch = 0; epoch < night->staged->epochs->len; epoch++)
    {
      levels[epoch] = epoch >= from && epoch < to ? measure_epoch (night, &muscle, epoch) : NAN;
      n_known +=
          !isnan (levels[epoch]) && somno_scoring_get_stage (night->staged, epoch) == SOMNO_STAGE_R;
    }

  for (guint epoch = from; epoch < to; epoch = skip_rem (night->staged, epoch) + 1)
    find_activity (night, &muscle, levels, epoch, skip_rem (night->staged, epoch));
  return n_known;
}

/* A limb rests between its bursts, so only its R is read. Returns as follow_part(). */
static int
follow_muscle (Night *night, const SomnoDerivation *source, GError **error)
{
  g_autoptr (SomnoUsable) usable =
      somno_usable_measure (night->detection->recording, source, NULL, error);
  g_autoptr (GArray) left_out = list_left_out (night->detection, source);
  guint n_epochs = night->staged->epochs->len;
  int n_known = 0;

  if (usable == NULL)
    return -1;
  if (source->role == SOMNO_ROLE_CHIN_EMG)
    return follow_part (night, source, usable->lost, left_out, 0, n_epochs, error);

  for (guint epoch = 0, after; epoch < n_epochs; epoch = after + 1)
    {
      int n = 0;

      after = skip_rem (night->staged, epoch);
      if (after > epoch
          && (n = follow_part (night, source, usable->lost, left_out, epoch, after, error)) < 0)
        return -1;
      n_known += n;
    }

  return n_known;
}

/* Follows up to @most muscles of @role that have a signal in R, and returns how many, or -1. */
static int
follow_role (Night *night, SomnoRole role, int most, SomnoDerivation *last, GError **error)
{
  g_autoptr (GArray) sources = somno_derivations_find (night->detection->recording, role);
  int n_followed = 0;

  for (guint i = 0; i < sources->len && n_followed < most; i++)
    {
      const SomnoDerivation *source = &g_array_index (sources, SomnoDerivation, i);
      int n_known =
          source->rate_hz >= SOMNO_MIN_EMG_RATE_HZ ? follow_muscle (night, source, error) : 0;

      if (n_known < 0)
        return -1;
      n_followed += n_known > 0;
      *last = *source;
    }

  return n_followed;
}

static int
count_bits (guint bits)
{
  return __builtin_popcount (bits);
}

static void
propose_runs (const Night *night, const char *channel)
{
  for (guint first = 0, after; first < night->staged->epochs->len; first = after + 1)
    {
      const Epoch *epochs = night->epochs;
      int n_chin = 0, n_limbs = 0, n_any = 0;
      double n_mini_epochs;

      for (after = first;
           somno_scoring_get_stage (night->staged, after) == SOMNO_STAGE_R
           && count_bits (epochs[after].chin | epochs[after].limbs) >= LEAST_ACTIVE_MINI_EPOCHS;
           after++)
        {
          n_chin += count_bits (epochs[after].chin);
          n_limbs += count_bits (epochs[after].limbs);
          n_any += count_bits (epochs[after].chin | epochs[after].limbs);
        }
      if (after == first)
        continue;

      n_mini_epochs = N_MINI_EPOCHS * (after - first);
      somno_detection_propose (
          night->detection,
          somno_event_make_proposal (
              SOMNO_EVENT_REM_WITHOUT_ATONIA,
              (SomnoSpan){ somno_scoring_get_epoch_span (night->staged, first).start,
                           somno_scoring_get_epoch_span (night->staged, after).start },
              somno_confidence (somno_margin (n_any / n_mini_epochs, 0.5, 0.9))),
          channel,
          g_strdup_printf (
              n_chin < n_mini_epochs
                  ? _ ("activity in %d of %.0f mini-epochs: the chin in %d, a limb in %d")
                  : _ (
                      "activity in %d of %.0f mini-epochs: the chin in %d, a limb in %d; the chin never rests, so check the stage"),
              n_any, n_mini_epochs, n_chin, n_limbs));
    }
}

static gboolean
has_rem (const SomnoScoring *staged)
{
  for (guint epoch = 0; epoch < staged->epochs->len; epoch++)
    if (somno_scoring_get_stage (staged, epoch) == SOMNO_STAGE_R)
      return TRUE;

  return FALSE;
}

gboolean
somno_detect_rem_without_atonia (SomnoDetection *detection, const SomnoProgress *progress,
                                 GError **error)
{
  const SomnoScoring *staged = detection->options.staged;
  g_autoptr (SomnoHeartbeats) heart = NULL;
  g_autofree Epoch *epochs = g_new0 (Epoch, staged->epochs->len);
  SomnoDerivation chin, limb;
  Night night;
  int n;

  if (!has_rem (staged))
    return TRUE;
  if ((heart = somno_heartbeats_detect (detection->recording, progress, error)) == NULL)
    return FALSE;

  night = (Night){ detection, staged, heart, epochs };
  if ((n = follow_role (&night, SOMNO_ROLE_CHIN_EMG, 1, &chin, error)) <= 0)
    return n == 0;

  /* The forearms are the better witness: legs twitch in the R of healthy sleepers too. */
  if ((n = follow_role (&night, SOMNO_ROLE_ARM_EMG, MOST_LIMBS, &limb, error)) == 0)
    n = follow_role (&night, SOMNO_ROLE_LEG_EMG, MOST_LIMBS, &limb, error);
  if (n < 0)
    return FALSE;

  propose_runs (&night, chin.label);
  detection->scoring->scored_families |= SOMNO_FAMILY_ATONIA;
  return TRUE;
}
