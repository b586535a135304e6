#include "core/detect/somno-effort.h"

#include "core/detect/somno-detection.h"
#include "core/signal/somno-stats.h"

/* Below this share of its baseline, a belt shows only the heartbeat. */
#define MIN_EFFORT 0.12
#define CLEAR_EFFORT 0.3
#define CLEAR_ABSENCE 0.05

#define BASELINE_WINDOW (2 * SOMNO_MINUTE)
#define BASELINE_QUANTILE 0.75
#define RECOVERY (12 * SOMNO_SECOND)

/* Of the correlation of the two belts. */
#define IN_STEP 0.3
#define OUT_OF_STEP (-0.2)

/* A mixed apnea misses at least one breath's effort at its start. */
#define MIN_CENTRAL_PART SOMNO_BREATH_FRAMES (2)

/* After a long central apnea the two minutes before hold few breaths; the recovery has some. */
static float
get_baseline (const SomnoBreaths *belt, SomnoSpan span)
{
  SomnoSpan before = { span.start - BASELINE_WINDOW, span.start };
  SomnoSpan after = { span.end, span.end + RECOVERY };

  return fmaxf (somno_breaths_get_size (belt, before, BASELINE_QUANTILE),
                somno_breaths_get_size (belt, after, 0.5) / 2);
}

/* The lesser of the largest rise and the largest fall around @frame, so 0 for mere drift. */
static float
measure_swing (const SomnoBreaths *belt, int frame, int reach)
{
  int first = MAX (frame - reach, 0);
  float high = belt->smooth[first];
  float low = high;
  float rise = 0;
  float fall = 0;

  for (int i = first; i <= MIN (frame + reach, belt->n_frames - 1); i++)
    {
      high = MAX (high, belt->smooth[i]);
      low = MIN (low, belt->smooth[i]);
      rise = MAX (rise, belt->smooth[i] - low);
      fall = MAX (fall, high - belt->smooth[i]);
    }

  return MIN (rise, fall);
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
  int start = somno_breath_frame_at (pause.start);
  int length = somno_breath_frame_at (somno_span_length (pause));
  g_autofree float *shares = g_new0 (float, length + 1);
  int period = 0;
  int reach = 0;
  int inset = 0;

  for (guint i = 0; i < belts->len; i++)
    {
      const SomnoBreaths *belt = belts->pdata[i];
      const SomnoBreathBlock *block = somno_breaths_get_block (belt, start);
      float baseline = get_baseline (belt, pause);

      if (!somno_breaths_work (belt, pause) || !(baseline > 0))
        continue;

      if (period == 0)
        {
          period = block->period;
          reach = period * 4 / 7;
          inset = MIN (reach + period / 4, (length - 1) / 2);
        }
      for (int j = inset; j < length - inset; j++)
        shares[j] =
            fmaxf (shares[j], (measure_swing (belt, start + j, reach) - block->noise) / baseline);
    }

  return period > 0 ? classify_shares (shares + inset, length - 2 * inset, period)
                    : (SomnoEffort){ SOMNO_EFFORT_UNKNOWN, 1 };
}

/* Of the two belts' movements, which drift does not enter. */
static double
correlate (const SomnoBreaths *one, const SomnoBreaths *other, SomnoSpan span)
{
  double both = 0, first = 0, second = 0;

  for (int i = MAX (somno_breath_frame_at (span.start), 1);
       i < MIN (somno_breath_frame_at (span.end), one->n_frames); i++)
    {
      double a = one->smooth[i] - one->smooth[i - 1];
      double b = other->smooth[i] - other->smooth[i - 1];

      both += a * b;
      first += a * a;
      second += b * b;
    }

  return both / sqrt (first * second);
}

SomnoParadox
somno_effort_find_paradox (const GPtrArray *belts, SomnoSpan span)
{
  SomnoSpan before = { span.start - BASELINE_WINDOW, span.start };
  const SomnoBreaths *thorax = belts->len > 0 ? belts->pdata[0] : NULL;
  const SomnoBreaths *abdomen = belts->len > 0 ? belts->pdata[belts->len - 1] : NULL;
  double usual;

  if (thorax == NULL || thorax->source.role == abdomen->source.role
      || !somno_breaths_work (thorax, span) || !somno_breaths_work (abdomen, span))
    return SOMNO_PARADOX_UNKNOWN;

  usual = correlate (thorax, abdomen, before);
  if (!(fabs (usual) >= IN_STEP))
    return SOMNO_PARADOX_UNKNOWN;

  return correlate (thorax, abdomen, span) * copysign (1, usual) <= OUT_OF_STEP
             ? SOMNO_PARADOX_NEW
             : SOMNO_PARADOX_NONE;
}
