#include "core/detect/somno-effort.h"

#include "core/signal/somno-stats.h"

/* Below this share of its baseline, a belt shows only the heartbeat. */
#define MIN_EFFORT 0.12
#define CLEAR_EFFORT 0.3
#define CLEAR_ABSENCE 0.05

#define BASELINE_WINDOW SOMNO_BREATH_FRAMES (120)
#define BASELINE_QUANTILE 0.85

/* A mixed apnea misses at least one breath's effort at its start. */
#define MIN_CENTRAL_PART SOMNO_BREATH_FRAMES (2)

static float
get_baseline (const SomnoBreathSignal *belt, SomnoSpan span)
{
  int first = somno_breath_frame_at (span.start);
  int after = somno_breath_frame_at (span.end);

  /* After a long central apnea the two minutes before hold few breaths; the recovery has some. */
  return fmaxf (
      somno_breath_signal_get_level (belt, first - BASELINE_WINDOW, first, BASELINE_QUANTILE),
      somno_breath_signal_get_level (belt, after, after + 3 * belt->period, 0.5) / 2);
}

/* Raises @shares, one for each frame from @first on, to the swings of @belt. */
static void
measure_belt (const SomnoBreathSignal *belt, SomnoSpan pause, int first, int n_frames,
              float *shares)
{
  float baseline = get_baseline (belt, pause);
  float noise =
      somno_breath_signal_get_noise (belt, first - belt->reach, first + n_frames + belt->reach);

  for (int i = 0; i < n_frames && baseline > 0; i++)
    shares[i] =
        fmaxf (shares[i],
               (somno_breath_signal_get_swing (belt, first + i, belt->reach) - noise) / baseline);
}

static SomnoEffort
classify_shares (const float *shares, int n_frames, int period)
{
  int onset = 0;
  int n_active = 0;

  while (onset < n_frames && shares[onset] < MIN_EFFORT)
    onset++;
  for (int i = onset; i < n_frames; i++)
    n_active += shares[i] >= MIN_EFFORT;

  /* The effort of the first breath after the pause may begin a moment before its flow does. */
  if (n_active < MIN (period / 3, n_frames / 2 + 1))
    return (SomnoEffort){ SOMNO_EFFORT_ABSENT, somno_margin (somno_median (shares, n_frames),
                                                             MIN_EFFORT, CLEAR_ABSENCE) };

  if (onset >= MIN_CENTRAL_PART)
    return (SomnoEffort){ SOMNO_EFFORT_RETURNS, fmin (somno_margin (onset, 0, period),
                                                      somno_margin (n_active, 0, period)) };

  return (SomnoEffort){ SOMNO_EFFORT_PRESENT,
                        somno_margin (somno_median (shares, n_frames), MIN_EFFORT, CLEAR_EFFORT) };
}

SomnoEffort
somno_effort_classify (const GPtrArray *belts, SomnoSpan pause)
{
  g_autofree float *shares = NULL;
  int first = 0;
  int n_frames = 0;
  int period = 0;

  for (guint i = 0; i < belts->len; i++)
    {
      const SomnoBreathSignal *belt = g_ptr_array_index (belts, i);
      int length = somno_breath_frame_at (somno_span_length (pause));
      int inset = MIN (belt->reach + belt->period / 4, (length - 1) / 2);

      if (!somno_breath_signal_works (belt, pause))
        continue;

      if (shares == NULL)
        {
          first = somno_breath_frame_at (pause.start) + inset;
          n_frames = length - 2 * inset;
          period = belt->period;
          shares = g_new0 (float, n_frames);
        }
      measure_belt (belt, pause, first, n_frames, shares);
    }

  return shares != NULL ? classify_shares (shares, n_frames, period)
                        : (SomnoEffort){ SOMNO_EFFORT_UNKNOWN, 1 };
}

double
somno_effort_get_share (const GPtrArray *belts, SomnoSpan span)
{
  double share = NAN;

  for (guint i = 0; i < belts->len; i++)
    {
      const SomnoBreathSignal *belt = g_ptr_array_index (belts, i);

      if (somno_breath_signal_works (belt, span))
        share =
            fmax (share, somno_breath_signal_get_level (belt, somno_breath_frame_at (span.start),
                                                        somno_breath_frame_at (span.end), 0.5)
                             / get_baseline (belt, span));
    }

  return share;
}
