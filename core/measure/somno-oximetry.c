/* Blood loses and regains oxygen only so fast, and a living reading never holds for long. */

#include "core/measure/somno-oximetry.h"

#include "core/signal/somno-stats.h"

/* An oximeter that reads outside these has lost its signal. */
#define LOWEST_PCT 20
#define HIGHEST_PCT 100.5

/* A reading under this is believed only at the end of a fall that could be followed. */
#define DOUBTFUL_PCT 45

/* Blood does not lose this much in a second, nor lose the smaller amounts and regain them within
 * so few seconds. */
#define IMPOSSIBLE_FALL_PCT 10
#define IMPOSSIBLE_FALL_LASTS_S 60
#define SPIKE_PCT 2.9
#define SPIKE_LASTS_S 3
#define STEEP_SPIKE_PCT 4.9
#define STEEP_SPIKE_LASTS_S 6

/* Some oximeters give a new reading only every ten seconds or so, and a true fall then comes in
 * stairs. That shows in many large steps down, each of which holds. */
#define STAIR_PCT 4.9
#define STAIR_HOLDS_S 5
#define MIN_STAIRS 20
#define IMPOSSIBLE_STAIR_PCT 25

#define LONGEST_BRIDGE_S 3

/* Beside a dropout, a reading that changes this much a second is the probe's doing. */
#define SLIDE_PCT 1.5
#define MIN_READING_S 10

/* In 82 real nights one reading held for 34 min at most. A shorter hold is frozen when it is all
 * there is, or many times the night's other long holds, of which the tenth longest is taken. */
#define ALWAYS_FROZEN_S (45 * 60)
#define WHOLLY_FROZEN_S (35 * 60)
#define LEAST_FROZEN_S (15 * 60)
#define FROZEN_FACTOR 16
#define LONG_HOLD_RANK 10
#define MIN_HOLDS 100
#define CEILING_SHARE 0.2

static void
forget (float *values, gsize first, gsize after)
{
  for (gsize i = first; i < after; i++)
    values[i] = NAN;
}

/* Where the reading at @first gives way to another; a moment without one does not end it. */
static gsize
find_end_of_hold (const float *spo2, gsize first, gsize n_seconds)
{
  gsize after = first + 1;

  for (gsize t = after;
       t < n_seconds && t <= after + LONGEST_BRIDGE_S && !(fabsf (spo2[t] - spo2[first]) > 0); t++)
    if (spo2[t] == spo2[first])
      after = t + 1;

  return after;
}

/* Whether the hold from @first is at a ceiling that the rest of the night keeps coming back to, as
 * it is on added oxygen. Nothing flickers there. */
static gboolean
is_at_ceiling (const float *spo2, gsize n_seconds, gsize first, gsize after)
{
  gsize n_others = 0, n_same = 0, n_returns = 0;

  for (gsize t = 0; t < n_seconds; t++)
    {
      if (spo2[t] > spo2[first])
        return FALSE;

      n_returns += t > 0 && spo2[t] == spo2[first] && spo2[t - 1] < spo2[t];
      n_others += (t < first || t >= after) && !isnan (spo2[t]);
      n_same += (t < first || t >= after) && spo2[t] == spo2[first];
    }

  return n_returns > 0 && n_same > CEILING_SHARE * n_others;
}

static void
forget_frozen (float *spo2, guint8 *faults, gsize n_seconds)
{
  g_autofree float *holds = g_new (float, n_seconds + 1);
  double limit_s = ALWAYS_FROZEN_S;
  gsize n_holds = 0;

  for (gsize first = 0, after; first < n_seconds; first = after)
    {
      after = find_end_of_hold (spo2, first, n_seconds);
      if (!isnan (spo2[first]))
        holds[n_holds++] = (float) (after - first);
    }

  if (n_holds == 1)
    limit_s = WHOLLY_FROZEN_S;
  else if (n_holds >= MIN_HOLDS)
    limit_s =
        FROZEN_FACTOR * somno_quantile (holds, n_holds, 1 - (double) LONG_HOLD_RANK / n_holds);
  limit_s = CLAMP (limit_s, LEAST_FROZEN_S, ALWAYS_FROZEN_S);

  for (gsize first = 0, after; first < n_seconds; first = after)
    {
      after = find_end_of_hold (spo2, first, n_seconds);
      if (after - first >= limit_s && !is_at_ceiling (spo2, n_seconds, first, after))
        {
          forget (spo2, first, after);
          memset (faults + first, SOMNO_FAULT_FROZEN, after - first);
        }
    }
}

/* The first second from @t on, within @longest_s, that has regained half of the fall into @t. */
static gsize
find_return (const float *spo2, gsize t, gsize n_seconds, gsize longest_s)
{
  float halfway = (spo2[t - 1] + spo2[t]) / 2;
  gsize after = t + 1;

  while (after < MIN (t + longest_s, n_seconds) && !(spo2[after] >= halfway))
    after++;
  return after;
}

/* Forgets a dip, and what is left of the way out of it. */
static void
forget_dip (float *spo2, gsize first, gsize after, gsize n_seconds)
{
  while (after + 1 < n_seconds && spo2[after + 1] - spo2[after] >= SPIKE_PCT)
    after++;
  forget (spo2, first, after);
}

static gboolean
falls_in_stairs (const float *spo2, gsize n_seconds)
{
  guint n_stairs = 0;

  for (gsize t = 1; t + STAIR_HOLDS_S < n_seconds; t++)
    n_stairs += spo2[t - 1] - spo2[t] >= STAIR_PCT && spo2[t - 1] - spo2[t] < IMPOSSIBLE_FALL_PCT
                && fabsf (spo2[t + STAIR_HOLDS_S] - spo2[t]) < SLIDE_PCT;

  return n_stairs >= MIN_STAIRS;
}

static void
forget_jumps (float *spo2, gsize n_seconds)
{
  float impossible = falls_in_stairs (spo2, n_seconds) ? IMPOSSIBLE_STAIR_PCT : IMPOSSIBLE_FALL_PCT;

  for (gsize t = 1; t < n_seconds; t++)
    {
      float fall = spo2[t - 1] - spo2[t];

      if (fall >= impossible)
        forget_dip (spo2, t, find_return (spo2, t, n_seconds, IMPOSSIBLE_FALL_LASTS_S), n_seconds);
      else if (fall >= SPIKE_PCT)
        {
          gsize after = find_return (spo2, t, n_seconds,
                                     fall >= STEEP_SPIKE_PCT ? STEEP_SPIKE_LASTS_S : SPIKE_LASTS_S);

          if (after < n_seconds && spo2[after] >= spo2[t] + fall / 2)
            forget_dip (spo2, t, after, n_seconds);
        }
      else if (isnan (spo2[t - 1]) && spo2[t] < DOUBTFUL_PCT)
        spo2[t] = NAN;
    }
}

static void
bridge_moments (float *spo2, gsize n_seconds)
{
  for (gsize last = 0, t = 1; t < n_seconds; t++)
    {
      if (isnan (spo2[t]))
        continue;

      if (t - last <= LONGEST_BRIDGE_S + 1 && fabsf (spo2[t] - spo2[last]) < IMPOSSIBLE_FALL_PCT)
        for (gsize i = last + 1; i < t; i++)
          spo2[i] = spo2[last] + roundf ((spo2[t] - spo2[last]) * (i - last) / (t - last));
      last = t;
    }
}

static void
forget_slides (float *spo2, gsize n_seconds)
{
  for (gsize start = 0, end; start < n_seconds; start = end + 1)
    {
      gsize first = start;
      gsize after;

      for (end = start; end < n_seconds && !isnan (spo2[end]);)
        end++;

      after = end;
      while (start > 0 && first + 1 < after && spo2[first + 1] - spo2[first] >= SLIDE_PCT)
        first++;
      while (end < n_seconds && first + 1 < after && spo2[after - 2] - spo2[after - 1] >= SLIDE_PCT)
        after--;
      if (after - first < MIN (MIN_READING_S, n_seconds))
        first = after;

      forget (spo2, start, first);
      forget (spo2, after, end);
    }
}

void
somno_oximetry_clean (float *spo2, guint8 *faults, gsize n_seconds)
{
  /* Some systems store a fraction. */
  float gain = somno_quantile (spo2, n_seconds, 0.99) < 1.01 ? 100 : 1;

  for (gsize t = 0; t < n_seconds; t++)
    {
      faults[t] = isnan (spo2[t]) ? SOMNO_FAULT_MISSING : SOMNO_FAULT_DISCONNECTED;
      spo2[t] *= gain;
      if (spo2[t] < (t > 0 ? LOWEST_PCT : DOUBTFUL_PCT) || spo2[t] > HIGHEST_PCT)
        spo2[t] = NAN;
    }

  forget_frozen (spo2, faults, n_seconds);
  bridge_moments (spo2, n_seconds);
  forget_jumps (spo2, n_seconds);
  bridge_moments (spo2, n_seconds);
  forget_slides (spo2, n_seconds);

  for (gsize t = 0; t < n_seconds; t++)
    if (!isnan (spo2[t]))
      faults[t] = SOMNO_FAULT_NONE;
}
