/* A frame is reduced when the breath-long window around it is. A run of such frames therefore
 * stands for all that their windows cover: it reaches half a window further at each end. */

#include "core/detect/somno-flow-drops.h"

#include "core/detect/somno-baseline.h"
#include "core/signal/somno-stats.h"

/* Flow that stays low for longer, and never stops, shows that the sensor or the patient moved. */
#define LONGEST_HYPOPNEA SOMNO_BREATH_FRAMES (120)
#define BASELINE_STEP SOMNO_BREATH_FRAMES (4)

/* One breath that is this much less reduced than the rule asks does not end a drop, or a pause. */
#define DROP_SLACK 0.1
#define PAUSE_SLACK 0.05

/* What the heartbeat leaves on a cannula, as a share of the baseline pressure. It matters, since a
 * tenth of the flow gives only a hundredth of the pressure. */
#define PRESSURE_RIPPLE 0.008f

/* A window holds a whole rise and a whole fall when it is a breath and a half long. */
#define MAX_SWING_REACH SOMNO_BREATH_FRAMES (5)

/* Breaths of this share of the baseline flow divide two apneas. */
#define DIVIDING_FLOW 0.25

/* A measured share may exceed a threshold by this much, which smoothing and rounding account for.
 */
#define TOLERANCE 1.005f

typedef struct
{
  int first;
  int after;
} Run;

typedef struct
{
  const SomnoBreathSignal *signal;
  SomnoBaseline *baseline;
  float level; /* of the baseline, at the start of the present drop */
  GArray *drops;
} Scan;

/* Follows values up to @limit from @first on, across stretches up to @slack_limit that are no
 * longer than a breath and a half. Returns: the index after the last one up to @limit */
static int
follow_run (const SomnoBreathSignal *signal, const float *values, int first, int n_values,
            float limit, float slack_limit)
{
  int after = first;

  for (int i = first; i < n_values && values[i] <= slack_limit && i - after <= 3 * signal->reach;
       i++)
    if (values[i] <= limit)
      after = i + 1;

  return after;
}

static float
get_limit (const Scan *scan, double depth)
{
  return TOLERANCE * scan->level * somno_breath_signal_from_flow (scan->signal, 1 - depth);
}

/* A window at the edge of a drop may hold half of a normal breath. This moves the @edge inward, by
 * @step, past whatever lies outside the band in which the drop's own breaths stay. */
static int
trim_edge (const Scan *scan, int edge, int step, int room)
{
  const SomnoBreathSignal *signal = scan->signal;
  int depth = MIN (signal->period * 3 / 4, room / 2);
  float margin = 0.08f * scan->level;
  float high = -INFINITY;
  float low = INFINITY;

  for (int i = depth; i <= MIN (depth + signal->period, MAX (room - depth, depth)); i++)
    {
      high = MAX (high, signal->smooth[edge + i * step]);
      low = MIN (low, signal->smooth[edge + i * step]);
    }

  for (int i = depth; i >= 0; i--)
    if (signal->smooth[edge + i * step] > high + margin
        || signal->smooth[edge + i * step] < low - margin)
      return edge + (i + 1) * step;

  return edge;
}

/* Returns: (transfer full): the pauses of flow in @run, of at least %SOMNO_MIN_DROP_S, as drops */
static GArray *
find_pauses (const Scan *scan, Run run)
{
  const SomnoBreathSignal *signal = scan->signal;
  GArray *pauses = g_array_new (FALSE, FALSE, sizeof (SomnoFlowDrop));
  int length = run.after - run.first;
  int reach = MIN (signal->period * 3 / 4, MAX_SWING_REACH);
  g_autofree float *swings = g_new (float, length);
  float noise = somno_breath_signal_get_noise (signal, run.first, run.after);
  float ripple = signal->exponent > 1 ? MAX (noise, PRESSURE_RIPPLE * scan->level) : noise;
  float limit = get_limit (scan, SOMNO_APNEA_MIN_DEPTH) + ripple;
  float slack_limit = get_limit (scan, SOMNO_APNEA_MIN_DEPTH - PAUSE_SLACK) + ripple;

  for (int i = 0; i < length; i++)
    swings[i] = somno_breath_signal_get_swing (signal, run.first + i, reach);

  for (int first = 0, after; first < length; first = MAX (after, first + 1))
    {
      SomnoFlowDrop drop = { signal };
      double left;

      after = follow_run (signal, swings, first, swings[first] <= limit ? length : first, limit,
                          slack_limit);
      if (after + 2 * reach - first < SOMNO_BREATH_FRAMES (SOMNO_MIN_DROP_S))
        continue;

      /* A swing is slow to see the first breath, so the pause ends a quarter of a breath sooner. */
      drop.pause = somno_breath_span (
          MAX (run.first + first - reach, 0),
          MIN (run.first + after + reach - signal->period / 4, signal->n_frames - 1));
      left = somno_quantile (swings + first, after - first, 0.75) - ripple / 2;
      drop.pause_depth = fmax (1 - somno_breath_signal_to_flow (signal, left / scan->level),
                               SOMNO_APNEA_MIN_DEPTH);
      if (after > first && somno_span_length_s (drop.pause) >= SOMNO_MIN_DROP_S)
        g_array_append_val (pauses, drop);
    }

  return pauses;
}

/* Smoothing takes the tips off the breaths; the baseline is drawn on the trace that has them. */
static double
get_drawn_baseline (const Scan *scan, int frame)
{
  const SomnoBreathSignal *signal = scan->signal;
  guint next = somno_breath_signal_find (signal, frame);
  float gains[9];
  guint n_gains = 0;

  for (; n_gains < G_N_ELEMENTS (gains) && n_gains < next; n_gains++)
    {
      const SomnoBreath *breath = somno_breath_signal_get_breath (signal, next - 1 - n_gains);
      int first = MAX (breath->peak - signal->reach, 0);
      gsize length = MIN (2 * signal->reach + 1, signal->n_frames - first);

      gains[n_gains] = (float) (somno_quantile (signal->raw + first, length, 0.99)
                                - somno_quantile (signal->raw + first, length, 0.01))
                       / breath->size;
    }

  return scan->level * fmax (somno_median (gains, n_gains), 1);
}

/* @drop has its pause, if any. @run is of reduced frames, and @bounds what they may cover. */
static void
add_drop (Scan *scan, SomnoFlowDrop drop, Run run, Run bounds)
{
  const SomnoBreathSignal *signal = scan->signal;
  int first = MAX (run.first - signal->reach, bounds.first);
  int last = MIN (run.after + signal->reach, bounds.after) - 1;
  int room = last - first;
  double level = somno_median (signal->excursion + run.first, run.after - run.first);

  if (room < SOMNO_BREATH_FRAMES (SOMNO_MIN_DROP_S) - 1)
    return;

  drop.signal = signal;
  drop.span =
      somno_breath_span (trim_edge (scan, first, 1, room), trim_edge (scan, last, -1, room) + 1);
  drop.depth = 1 - somno_breath_signal_to_flow (signal, level / scan->level);
  drop.pause = (SomnoSpan){ MAX (drop.pause.start, drop.span.start),
                            MAX (MIN (drop.pause.end, drop.span.end), drop.span.start) };
  drop.baseline = get_drawn_baseline (scan, first);

  if (scan->drops->len > 0)
    drop.span.start = MAX (
        drop.span.start, g_array_index (scan->drops, SomnoFlowDrop, scan->drops->len - 1).span.end);
  if (somno_span_length_s (drop.span) >= SOMNO_MIN_DROP_S)
    g_array_append_val (scan->drops, drop);
}

/* The frame of the largest breath between two pauses; -1 when it is too small to divide them. */
static int
find_divide (const Scan *scan, SomnoSpan before, SomnoSpan after)
{
  const SomnoBreathSignal *signal = scan->signal;
  int first = somno_breath_frame_at (MIN (before.end, after.start));
  int last = somno_breath_frame_at (MAX (before.end, after.start));
  int divide = first + (int) somno_argmax (signal->excursion + first, last + 1 - first);

  return signal->excursion[divide] >= get_limit (scan, 1 - DIVIDING_FLOW) ? divide : -1;
}

/* Apneas may follow each other with no normal breath between them, so one run may hold several. */
static void
add_drops (Scan *scan, Run run, const GArray *pauses)
{
  Run bounds = { 0, scan->signal->n_frames };
  SomnoFlowDrop drop = { 0 };

  for (guint i = 0; i < pauses->len; i++)
    {
      SomnoFlowDrop next = g_array_index (pauses, SomnoFlowDrop, i);
      int divide = -1;

      if (somno_span_length_s (drop.pause) >= SOMNO_MIN_EVENT_S
          && somno_span_length_s (next.pause) >= SOMNO_MIN_EVENT_S)
        divide = find_divide (scan, drop.pause, next.pause);

      if (divide > run.first && divide < run.after)
        {
          add_drop (scan, drop, (Run){ run.first, divide },
                    (Run){ bounds.first, somno_breath_frame_at (drop.pause.end) });
          run.first = divide;
          bounds.first = somno_breath_frame_at (next.pause.start);
          drop = next;
        }
      else if (somno_span_length (next.pause) > somno_span_length (drop.pause))
        drop = next;
    }

  add_drop (scan, drop, run, bounds);
}

static gboolean
is_change_of_level (const SomnoBreathSignal *signal, Run run, const GArray *pauses)
{
  SomnoTime paused = 0;

  for (guint i = 0; i < pauses->len; i++)
    paused += somno_span_length (g_array_index (pauses, SomnoFlowDrop, i).pause);

  return run.after - run.first - somno_breath_frame_at (paused) > LONGEST_HYPOPNEA
         || run.after - run.first >= SOMNO_BREATH_FRAMES (SOMNO_LONGEST_APNEA_S) + signal->period;
}

/* A drop that runs into a dead stretch or an end of the recording may be the sensor coming off. */
static gboolean
has_breathing_around (const SomnoBreathSignal *signal, Run run)
{
  return run.first > signal->reach && run.after + signal->reach < signal->n_frames
         && somno_breath_signal_works (signal, somno_breath_span (run.first - 2 * signal->reach,
                                                                  run.after + 2 * signal->reach));
}

/* Returns: the frame from which to go on */
static int
examine_run (Scan *scan, Run run, int *restarted_at)
{
  const SomnoBreathSignal *signal = scan->signal;
  g_autoptr (GArray) pauses = NULL;

  if (run.after + 2 * signal->reach - run.first < SOMNO_BREATH_FRAMES (SOMNO_MIN_DROP_S))
    return run.after;

  pauses = find_pauses (scan, run);
  if (is_change_of_level (signal, run, pauses))
    {
      int from =
          run.first - *restarted_at > signal->period ? run.first : run.first + LONGEST_HYPOPNEA / 4;

      *restarted_at = from;
      somno_baseline_restart (scan->baseline, from + signal->reach);
      return from;
    }

  somno_baseline_exclude (scan->baseline, run.first, run.after);
  if (has_breathing_around (signal, run))
    add_drops (scan, run, pauses);
  return run.after;
}

GArray *
somno_flow_drops_find (const SomnoBreathSignal *signal, double min_depth)
{
  g_autoptr (SomnoBaseline) baseline = somno_baseline_new (signal);
  Scan scan = { signal, baseline, NAN, g_array_new (FALSE, FALSE, sizeof (SomnoFlowDrop)) };
  int longest = SOMNO_BREATH_FRAMES (SOMNO_LONGEST_APNEA_S) + signal->period;
  int restarted_at = -longest;
  int measured_until = 0;
  float limit = NAN;

  for (int frame = 0; frame < signal->n_frames;)
    {
      if (isnan (signal->excursion[frame]))
        {
          somno_baseline_restart (baseline, frame++);
          continue;
        }

      if (frame >= measured_until)
        {
          scan.level = somno_baseline_get (baseline, frame);
          limit = get_limit (&scan, min_depth);
          measured_until = frame + BASELINE_STEP;
        }

      if (signal->excursion[frame] <= limit)
        {
          int after =
              follow_run (signal, signal->excursion, frame, MIN (frame + longest, signal->n_frames),
                          limit, get_limit (&scan, min_depth - DROP_SLACK));

          frame = examine_run (&scan, (Run){ frame, after }, &restarted_at);
          measured_until = frame;
        }
      else
        frame++;
    }

  return scan.drops;
}
