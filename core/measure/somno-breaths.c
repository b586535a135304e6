/* A first, rough pass finds the local rate of breathing. That sets the smoothing for the second, in
 * which each fall from a peak to a trough is a breath. */

#include "core/measure/somno-breaths.h"

#include "core/base/somno-spans.h"
#include "core/signal/somno-filter.h"
#include "core/signal/somno-stats.h"

#define BLOCK SOMNO_BREATH_BLOCK
#define CELLS_A_BLOCK 5
#define CELL (BLOCK / CELLS_A_BLOCK)
#define NEIGHBOURS 3 /* blocks, to either side */

#define FIRST_GUESS_PERIOD SOMNO_BREATH_FRAMES (4)
#define SHORTEST_PERIOD SOMNO_BREATH_FRAMES (0.8)
#define LONGEST_PERIOD SOMNO_BREATH_FRAMES (20)
#define MIN_PERIODS 5

#define SMOOTHING_ORDER 3
#define SMOOTHING_MARGIN SOMNO_BREATH_FRAMES (15)
#define NOISE_SWING_SDS 4.5

/* The signal has turned when it has come back by this share of the local level. */
#define ROUGH_TURN 0.3f
#define FINE_TURN 0.015f
#define FINE_PRESSURE_TURN 0.004f

/* A swing that is this small beside its neighbour, and takes no breath's time, is a part of it. */
#define WIGGLE_SHARE 0.4f
#define WIGGLE_PERIODS 1.05

/* What is this brief and small is the heartbeat. */
#define RIPPLE_PERIODS 0.4
#define RIPPLE_SHARE 0.08f

/* A fall that takes longer than this has a pause in it. */
#define LONGEST_FALL_PERIODS 1.5

/* A breath begins and ends where the signal is this near to its rest. */
#define EDGE_SHARE 0.15f

/* It rests once it has come this far and moves by less than this in a period, both as shares of
 * the breath. A tip this far from the fall is only the highest point of a rest. */
#define RESTING_SHARE 0.25f
#define RESTING_SLOPE 0.5f
#define PLATEAU_PERIODS 0.7

#define LOBE_EDGE 0.25f

/* In ordinary breaths. Where the largest is more, most of the others are an apnea's remains. */
#define LARGEST_SIGH 3

/* The highest frequency that is kept, for periods from so many frames on. */
static const struct
{
  int period;
  double cutoff_hz;
} smoothings[] = { { 70, 0.45 }, { 30, 0.7 }, { 18, 1.2 }, { 0, 2.2 } };

#define LIGHTEST_SMOOTHING (G_N_ELEMENTS (smoothings) - 1)

static int
count_blocks (const SomnoBreaths *self)
{
  return self->n_frames / BLOCK + 1;
}

static guint
choose_smoothing (int period)
{
  guint choice = 0;

  while (period < smoothings[choice].period)
    choice++;
  return choice;
}

static void
smooth_part (SomnoBreaths *self, const float *raw, int first, int after, guint smoothing)
{
  int from = MAX (first - SMOOTHING_MARGIN, 0);
  gsize length = MIN (after + SMOOTHING_MARGIN, self->n_frames) - from;
  g_autofree float *part = g_memdup2 (raw + from, length * sizeof (float));
  SomnoFilter filter = { 0 };

  somno_filter_add_low_pass (&filter, SMOOTHING_ORDER, smoothings[smoothing].cutoff_hz,
                             SOMNO_BREATH_RATE_HZ);
  somno_filter_apply_zero_phase (&filter, part, length);
  memcpy (self->smooth + first, part + (first - from), (after - first) * sizeof (float));
}

static float
measure_range (const float *values, int n_values)
{
  float high = values[0];
  float low = high;

  for (int i = 1; i < n_values; i++)
    {
      high = MAX (high, values[i]);
      low = MIN (low, values[i]);
    }

  return high - low;
}

/* Fourth differences leave the hiss and next to nothing of the breathing. For white noise their
 * median size is 5.64 standard deviations. */
static float
measure_hiss (const float *raw, int n_frames)
{
  float steps[BLOCK];
  int n_steps = 0;

  for (const float *x = raw; x + 4 < raw + n_frames; x += 5)
    steps[n_steps++] = fabsf (x[0] - 4 * x[1] + 6 * x[2] - 4 * x[3] + x[4]);

  return (float) somno_median (steps, n_steps) / 5.64f;
}

/* A quantile of @values, of which each block has @n_each, in the blocks within @reach. */
static float
survey (const SomnoBreaths *self, const float *values, int n_each, int block, int reach,
        double fraction)
{
  int first = MAX (block - reach, 0);
  int after = MIN (block + reach + 1, count_blocks (self));

  return (float) fmax (
      somno_quantile (values + (gsize) first * n_each, (gsize) (after - first) * n_each, fraction),
      0);
}

/* The noise is that which the lightest smoothing leaves. */
static void
measure_levels (SomnoBreaths *self, const float *raw)
{
  int n_blocks = count_blocks (self);
  g_autofree float *hiss = g_new (float, n_blocks);
  g_autofree float *ranges = g_new (float, (gsize) n_blocks *CELLS_A_BLOCK);
  double kept = sqrt (smoothings[LIGHTEST_SMOOTHING].cutoff_hz / (SOMNO_BREATH_RATE_HZ / 2.0));

  for (int block = 0; block < n_blocks; block++)
    hiss[block] =
        measure_hiss (raw + (gsize) block * BLOCK, MIN (BLOCK, self->n_frames - block * BLOCK));
  for (int cell = 0; cell < n_blocks * CELLS_A_BLOCK; cell++)
    ranges[cell] = (cell + 1) * CELL <= self->n_frames
                       ? measure_range (self->smooth + (gsize) cell * CELL, CELL)
                       : NAN;

  for (int block = 0; block < n_blocks; block++)
    {
      self->blocks[block].level = survey (self, ranges, CELLS_A_BLOCK, block, NEIGHBOURS, 0.88);
      self->blocks[block].noise =
          (float) (NOISE_SWING_SDS * kept * survey (self, hiss, 1, block, 2, 0.5))
          + 1e-5f * fabsf (raw[MIN (block * BLOCK, self->n_frames - 1)]);
    }
}

/* Returns: (transfer full) (element-type int): the frames of the peaks and troughs, by turns */
static GArray *
find_turns (const SomnoBreaths *self, float share)
{
  GArray *turns = g_array_new (FALSE, FALSE, sizeof (int));
  float direction = 1;
  float least = 0;
  int extreme = 0;

  for (int frame = 0; frame < self->n_frames; frame++)
    {
      float change = direction * (self->smooth[frame] - self->smooth[extreme]);

      if (frame % BLOCK == 0)
        least = MAX (self->blocks[frame / BLOCK].noise, share * self->blocks[frame / BLOCK].level);

      if (change > 0)
        extreme = frame;
      else if (-change > least)
        {
          g_array_append_val (turns, extreme);
          direction = -direction;
          extreme = frame;
        }
    }

  g_array_append_val (turns, extreme);
  return turns;
}

static void
measure_periods (SomnoBreaths *self, const GArray *turns)
{
  const int *frames = (const int *) turns->data;
  g_autofree float *periods = g_new (float, turns->len);
  int n_periods = (int) (turns->len - 1) / 2;
  double period;

  for (gsize i = 0; i < (gsize) n_periods; i++)
    {
      int length = frames[2 * i + 2] - frames[2 * i];

      periods[i] = length <= LONGEST_PERIOD ? (float) length : NAN;
    }

  period = somno_median (periods, n_periods);
  for (int block = 0, first = 0, after = 0; block < count_blocks (self); block++)
    {
      int n_known = 0;

      while (first < n_periods && frames[(gsize) 2 * first] < (block - 2) * BLOCK)
        first++;
      while (after < n_periods && frames[(gsize) 2 * after] < (block + 3) * BLOCK)
        after++;
      for (int i = first; i < after; i++)
        n_known += !isnan (periods[i]);

      if (n_known >= MIN_PERIODS)
        period = somno_median (periods + first, after - first);
      self->blocks[block].period =
          isnan (period) ? FIRST_GUESS_PERIOD : MAX ((int) period, SHORTEST_PERIOD);
    }
}

/* Flow swings quickly from breathing in to breathing out, and rests after that. A belt is quicker
 * in breathing in. Either way the quicker limb lies within one breath, and the other between two.
 */
static gboolean
rises_quicker (const SomnoBreaths *self, const GArray *turns)
{
  const int *frames = (const int *) turns->data;
  guint n_rising = 0;
  guint n_falling = 0;

  for (guint i = 0; i + 2 < turns->len; i += 2)
    {
      int fall = frames[i + 1] - frames[i];
      int rise = frames[i + 2] - frames[i + 1];

      n_falling += 5 * fall < 6 * rise;
      n_rising += 5 * fall >= 6 * rise;
    }

  return n_rising > n_falling;
}

static void
smooth_by_period (SomnoBreaths *self, const float *raw)
{
  for (int first = 0, after; first * BLOCK < self->n_frames; first = after)
    {
      guint smoothing = choose_smoothing (self->blocks[first].period);

      for (after = first; after < count_blocks (self)
                          && choose_smoothing (self->blocks[after].period) == smoothing;
           after++)
        self->blocks[after].noise *= (float) sqrt (smoothings[smoothing].cutoff_hz
                                                   / smoothings[LIGHTEST_SMOOTHING].cutoff_hz);

      smooth_part (self, raw, first * BLOCK, MIN (after * BLOCK, self->n_frames), smoothing);
    }
}

/* Whether the middle swing of the four @turns is a wiggle on the way from the first to the last. */
static gboolean
is_wiggle (const SomnoBreaths *self, const int *turns)
{
  float before = fabsf (self->smooth[turns[1]] - self->smooth[turns[0]]);
  float swing = fabsf (self->smooth[turns[2]] - self->smooth[turns[1]]);
  float after = fabsf (self->smooth[turns[3]] - self->smooth[turns[2]]);

  return swing <= MIN (before, after) && swing < WIGGLE_SHARE * MAX (before, after)
         && turns[3] - turns[0]
                <= WIGGLE_PERIODS * somno_breaths_get_block (self, turns[1])->period;
}

static void
drop_wiggles (const SomnoBreaths *self, GArray *turns)
{
  int *frames = (int *) turns->data;
  guint n_kept = 0;

  for (guint i = 0; i < turns->len; i++)
    for (frames[n_kept++] = frames[i]; n_kept >= 4 && is_wiggle (self, frames + n_kept - 4);
         n_kept -= 2)
      frames[n_kept - 3] = frames[n_kept - 1];

  g_array_set_size (turns, n_kept);
}

/* Goes from @frame by @step, no further than @limit, until the signal has passed @level. */
static int
walk (const float *smooth, int frame, int step, int limit, float level)
{
  gboolean is_above = smooth[frame] > level;

  while (frame != limit && (smooth[frame] > level) == is_above)
    frame += step;
  return frame;
}

/* Where the half-breath that has its tip at @tip begins (@step -1) or ends (@step 1): where it
 * reaches its rest, or at most @reach of the breath's @size away. @other is the other tip. */
static int
find_edge (const SomnoBreaths *self, int tip, int other, int step, int limit, float reach)
{
  const float *smooth = self->smooth;
  int period = somno_breaths_get_block (self, tip)->period;
  float size = fabsf (smooth[other] - smooth[tip]);
  int shoulder = walk (smooth, tip, -step, other, smooth[tip] + (float) step * EDGE_SHARE * size);
  int furthest = CLAMP (limit, MIN (shoulder - period, tip), MAX (shoulder + period, tip));
  float height = 0;
  int edge;

  for (int frame = shoulder; frame != furthest + step; frame += step)
    if ((frame - tip) * step > 0)
      height = MAX (height, (float) step * (smooth[frame] - smooth[tip]));

  /* Without such a half, the breath's edge is that of its fall. */
  if (height < EDGE_SHARE * size || reach == 0 || ABS (shoulder - tip) > PLATEAU_PERIODS * period)
    return shoulder;

  height = MIN ((1 - EDGE_SHARE) * height, reach * size);
  for (edge = tip; edge != furthest; edge += step)
    {
      float come = (float) step * (smooth[edge] - smooth[tip]);
      float ahead = (float) step * (smooth[edge + step] - smooth[edge]);

      if (come >= height
          || (come > RESTING_SHARE * size && ahead * (float) period < RESTING_SLOPE * size))
        break;
    }

  return edge;
}

static gboolean
shows_volume (const SomnoBreaths *self)
{
  return self->source.role == SOMNO_ROLE_THORAX || self->source.role == SOMNO_ROLE_ABDOMEN;
}

/* @turns are the trough before, the peak, the trough and the next peak. */
static void
add_breath (SomnoBreaths *self, const int *turns, float drift)
{
  const SomnoBreathBlock *block = somno_breaths_get_block (self, turns[1]);
  SomnoBreath breath = { .size = self->smooth[turns[1]] - self->smooth[turns[2]] - drift,
                         .flatness = NAN };

  if (breath.size <= block->noise)
    return;

  breath.start = find_edge (self, turns[1], turns[2], -1, turns[0], shows_volume (self) ? 0 : 0.5f);
  breath.end = find_edge (self, turns[2], turns[1], 1, turns[3], shows_volume (self) ? 1 : 0.5f);
  breath.peak = MAX (turns[1], breath.start);
  breath.depth = self->exponent > 1 ? sqrtf (breath.size) : breath.size;
  if (breath.end - breath.start < RIPPLE_PERIODS * block->period
      && breath.size < RIPPLE_SHARE * block->level)
    return;

  if (self->breaths->len > 0)
    {
      SomnoBreath *last = &g_array_index (self->breaths, SomnoBreath, self->breaths->len - 1);

      breath.start = MAX (breath.start, last->peak + 1);
      last->end = MIN (last->end, breath.start);
    }

  breath.peak = MAX (breath.peak, breath.start);
  breath.end = MAX (breath.end, breath.peak + 1);
  breath.trough = CLAMP (turns[2], breath.peak, breath.end);
  g_array_append_val (self->breaths, breath);
}

/* A very long fall is what is left of a breath at each end of a pause, and drift in between. */
static void
add_fall (SomnoBreaths *self, const int *turns)
{
  int period = somno_breaths_get_block (self, turns[1])->period;
  int rests = turns[1] + period / 2;
  int resumes = turns[2] - period / 2;
  float drift;

  if (turns[2] - turns[1] <= LONGEST_FALL_PERIODS * period)
    {
      add_breath (self, turns, 0);
      return;
    }

  drift = (self->smooth[rests] - self->smooth[resumes]) / (float) (resumes - rests)
          * (float) (rests - turns[1]);
  add_breath (self, (int[]){ turns[0], turns[1], rests, rests }, MAX (drift, 0));
  add_breath (self, (int[]){ resumes, resumes, turns[2], turns[3] }, MAX (drift, 0));
}

static float
measure_flatness (const SomnoBreaths *self, const float *raw, const SomnoBreath *breath, float zero,
                  float sign)
{
  float flows[LONGEST_PERIOD];
  int first = MAX (breath->start, 1);
  int n_flows = MIN (MIN (breath->end, self->n_frames - 1) - first, LONGEST_PERIOD);
  float top = 0;
  float sum = 0;
  int n_summed = 0;

  for (int i = 0; i < n_flows; i++)
    {
      const float *x = raw + first + i;
      float value = MAX (sign * ((x[-1] + 2 * x[0] + x[1]) / 4 - zero), 0);

      flows[i] = self->exponent > 1 ? sqrtf (value) : value;
      top = MAX (top, flows[i]);
    }

  for (int i = 0; i < n_flows; i++)
    if (flows[i] > LOBE_EDGE * top)
      {
        sum += flows[i];
        n_summed++;
      }

  return n_summed > 2 ? sum / (float) n_summed / top : NAN;
}

/* The shape is taken before smoothing, which would round it. */
static void
measure_shapes (SomnoBreaths *self, const float *raw)
{
  gboolean shows_flow =
      self->source.rate_hz >= SOMNO_BREATH_RATE_HZ
      && (self->source.role == SOMNO_ROLE_NASAL_PRESSURE || self->source.role == SOMNO_ROLE_PAP_FLOW
          || self->source.role == SOMNO_ROLE_FLOW);

  for (guint block = 0, i = 0; block < (guint) count_blocks (self); block++)
    {
      int first = MAX (MIN ((int) block * BLOCK, self->n_frames - BLOCK), 0);
      float zero =
          shows_flow ? (float) somno_median (raw + first, MIN (BLOCK, self->n_frames)) : NAN;
      float raw_sum = 0;
      float sum = 0;

      for (; i < self->breaths->len && somno_breaths_get (self, i)->peak / BLOCK == (int) block;
           i++)
        {
          SomnoBreath *breath = &g_array_index (self->breaths, SomnoBreath, i);

          raw_sum += measure_range (raw + breath->start, breath->end - breath->start);
          sum += breath->size;
          if (shows_flow)
            breath->flatness = fmaxf (measure_flatness (self, raw, breath, zero, 1),
                                      measure_flatness (self, raw, breath, zero, -1));
        }

      self->blocks[block].tips = fmaxf (raw_sum / sum, 1);
    }
}

SomnoBreaths *
somno_breaths_find (const SomnoDerivation *source, float *frames, int n_frames)
{
  SomnoBreaths *self = g_new0 (SomnoBreaths, 1);
  g_autoptr (GArray) rough = NULL;
  g_autoptr (GArray) turns = NULL;
  const int *at;

  self->source = *source;
  self->exponent = source->role == SOMNO_ROLE_NASAL_PRESSURE ? 2 : 1;
  self->n_frames = n_frames;
  self->smooth = g_new0 (float, n_frames + 1);
  self->blocks = g_new0 (SomnoBreathBlock, count_blocks (self));
  self->breaths = g_array_new (FALSE, FALSE, sizeof (SomnoBreath));
  self->lost = somno_spans_new ();
  if (!somno_bridge_gaps (frames, n_frames))
    return self;

  smooth_part (self, frames, 0, n_frames, LIGHTEST_SMOOTHING);
  measure_levels (self, frames);
  rough = find_turns (self, ROUGH_TURN);
  measure_periods (self, rough);
  if (rises_quicker (self, rough))
    for (int frame = 0; frame < n_frames; frame++)
      frames[frame] = -frames[frame];

  smooth_by_period (self, frames);
  turns = find_turns (self, self->exponent > 1 ? FINE_PRESSURE_TURN : FINE_TURN);
  drop_wiggles (self, turns);
  at = (const int *) turns->data;
  for (guint i = 0; i + 1 < turns->len; i += 2)
    add_fall (self, (int[]){ i > 0 ? at[i - 1] : 0, at[i], at[i + 1],
                             i + 2 < turns->len ? at[i + 2] : n_frames - 1 });

  measure_shapes (self, frames);
  return self;
}

void
somno_breaths_free (SomnoBreaths *self)
{
  g_free (self->smooth);
  g_free (self->blocks);
  g_array_unref (self->breaths);
  g_array_unref (self->lost);
  g_free (self);
}

gboolean
somno_breaths_work (const SomnoBreaths *self, SomnoSpan span)
{
  return somno_spans_overlap (self->lost, span) == 0;
}

guint
somno_breaths_search (const SomnoBreaths *self, int frame)
{
  guint low = 0;
  guint high = self->breaths->len;

  while (low < high)
    {
      guint middle = (low + high) / 2;

      if (somno_breaths_get (self, middle)->peak < frame)
        low = middle + 1;
      else
        high = middle;
    }

  return low;
}

float
somno_breaths_get_size (const SomnoBreaths *self, SomnoSpan span, double fraction)
{
  guint first = somno_breaths_search (self, somno_breath_frame_at (span.start));
  guint after = MAX (somno_breaths_search (self, somno_breath_frame_at (span.end)), first);
  g_autofree float *sizes = g_new (float, after - first + 1);

  for (guint i = first; i < after; i++)
    sizes[i - first] = somno_breaths_get (self, i)->size;

  return (float) somno_quantile (sizes, after - first, fraction);
}

double
somno_breaths_get_share (const SomnoBreaths *self, SomnoSpan span)
{
  SomnoSpan before = { span.start - 2 * SOMNO_MINUTE, span.start };
  int first = somno_breath_frame_at (span.start);
  int after = somno_breath_frame_at (span.end);
  int period = somno_breaths_get_block (self, first)->period;
  guint from = somno_breaths_search (self, first);
  guint until = somno_breaths_search (self, after);
  double sum = 0;

  for (guint i = from; i < until; i++)
    sum += somno_breaths_get (self, i)->depth;

  return sum / fmax (MAX (until - from, 1), floor ((double) (after - first) / period - 0.5))
         / fmax (pow (somno_breaths_get_size (self, before, 0.75), 1 / self->exponent),
                 pow (somno_breaths_get_size (self, before, 1), 1 / self->exponent) / LARGEST_SIGH);
}
