/* Each run of reduced breaths is searched for its deepest part. The drop grows from there, until it
 * meets breaths that are near the baseline, that divide it from the next drop, or that go on for so
 * long that they are this patient's ordinary ones. What is left of the run is searched again. */

#include "core/measure/somno-flow-drops.h"

#include "core/base/somno-spans.h"
#include "core/measure/somno-breath-faults.h"
#include "core/measure/somno-breath-slots.h"
#include "core/signal/somno-stats.h"

#define CHILD_LEAST_BREATHS 1.9 /* two, less what their edges lose */
#define BRIEF_SHARE 0.7         /* of the least length, from which drops are reported */

/* These are shares of the baseline flow. One breath up to the slack does not end a run. */
#define REDUCED 0.82f
#define REDUCED_SLACK 0.9f
#define CLEARLY_REDUCED (1 - SOMNO_HYPOPNEA_MIN_DEPTH + TOLERANCE)
#define PAUSED (1 - SOMNO_APNEA_MIN_DEPTH + TOLERANCE)
#define PAUSED_SLACK 0.2
#define PAUSED_MEAN 0.15
#define NEVER_ORDINARY 0.4f
#define TOLERANCE 0.003 /* for smoothing and rounding */

/* The heartbeat and a device's probing stir the air in a pause. They pass up to the slack, while
 * they fill less of its time than breaths would. */
#define MOST_STIRRING 0.6

/* Breaths are a drop's shoulder when they are this large, both as a share and beside its core. */
#define SHOULDER_SHARE 0.25f
#define SHOULDER_GAIN 1.6f
#define LONGEST_SHOULDER SOMNO_BREATH_FRAMES (20)

#define RECOVERY SOMNO_BREATH_FRAMES (15)

/* Flow that stays low for longer, and never stops, shows that the sensor or the patient moved. */
#define LONGEST_HYPOPNEA SOMNO_BREATH_FRAMES (120)
#define LONGEST_AMONG_LARGEST (60 * SOMNO_SECOND)

/* What the heartbeat leaves on a cannula, as a share of the baseline pressure. It matters, since a
 * tenth of the flow gives only a hundredth of the pressure. */
#define PRESSURE_RIPPLE 0.008

/* A drop's ends are where the signal leaves the band of its breaths by this share of the baseline.
 */
#define BAND_MARGIN 0.08f

typedef struct
{
  int first;
  int after;
} Range;

typedef struct
{
  const SomnoBreaths *sensor;
  SomnoRules rules;
  SomnoBaselineKind against;
  GArray *slots;
  GArray *drops;

  /* In frames, at the present run. */
  int period;
  int least;
} Scan;

static SomnoSlot *
get_slot (const Scan *scan, int index)
{
  return somno_slots_get (scan->slots, index);
}

static float
get_share (const Scan *scan, int index)
{
  const SomnoSlot *slot = get_slot (scan, index);

  return slot->baseline > 0 ? slot->depth / slot->baseline : 1;
}

static int
get_length (const Scan *scan, Range range)
{
  return range.after > range.first
             ? get_slot (scan, range.after - 1)->end - get_slot (scan, range.first)->start
             : 0;
}

/* Each slot counts by its length. */
static float
get_mean_share (const Scan *scan, Range range)
{
  float sum = 0;

  for (int i = range.first; i < range.after; i++)
    sum += get_share (scan, i) * (float) (get_slot (scan, i)->end - get_slot (scan, i)->start);

  return sum / (float) get_length (scan, range);
}

/* The mean share of the deepest part of @range that lasts @length; infinite when it is shorter. */
static float
find_deepest (const Scan *scan, Range range, int length, Range *deepest)
{
  float lowest = INFINITY;

  for (Range part = { range.first, range.first }; part.first < range.after; part.first++)
    {
      float share;

      while (part.after < range.after && get_length (scan, part) < length)
        part.after++;
      if (get_length (scan, part) < length)
        break;

      share = get_mean_share (scan, part);
      if (share < lowest)
        {
          lowest = share;
          *deepest = part;
        }
    }

  return lowest;
}

static int
get_core_length (const Scan *scan)
{
  return (int) (BRIEF_SHARE * scan->least);
}

static Range
between (int one, int other)
{
  return (Range){ MIN (one, other), MAX (one, other) + 1 };
}

/* Returns: the outermost slot of the drop, going from @edge by @step to just short of @limit */
static int
grow (const Scan *scan, int edge, int step, int limit, float core)
{
  float halfway = (core + 1) / 2;
  float reduced = fmaxf (halfway, CLEARLY_REDUCED);
  float shoulder = fmaxf (SHOULDER_SHARE, SHOULDER_GAIN * core);
  int origin = edge;

  while (edge + step != limit)
    {
      int last = edge;
      int beyond;
      float top = 0;

      while (last + step != limit && get_share (scan, last + step) >= fminf (shoulder, reduced))
        {
          if (get_share (scan, last + step) > reduced)
            break;
          last += step;
          top = fmaxf (top, get_share (scan, last));
        }

      if (last != edge && get_length (scan, between (edge + step, last)) > LONGEST_SHOULDER)
        break;

      for (beyond = last; beyond + step != limit && get_share (scan, beyond + step) <= reduced
                          && (top == 0 || SHOULDER_GAIN * get_share (scan, beyond + step) <= top);)
        {
          beyond += step;
          if (top == 0)
            break;
        }

      if (top > 0 && beyond != last
          && get_length (scan, between (last + step, beyond)) >= get_core_length (scan))
        break;

      /* One breath that is barely reduced does not end a shallow drop. */
      if (beyond == edge && get_share (scan, edge + step) < shoulder && edge + 2 * step != limit
          && get_share (scan, edge + 2 * step) <= CLEARLY_REDUCED)
        beyond = edge + 2 * step;
      if (beyond == edge)
        break;
      edge = beyond;
    }

  return edge != origin && get_share (scan, edge) > halfway ? edge - step : edge;
}

/* Slots hold whole breaths, and a drop may begin or end within one. This moves @frame outward, by
 * @step, for as long as the signal stays in the band of the drop's own breaths. */
static int
refine_edge (const Scan *scan, int frame, int step, int room, float baseline)
{
  const float *smooth = scan->sensor->smooth;
  float margin = BAND_MARGIN * (float) pow (baseline, scan->sensor->exponent);
  float high = -INFINITY;
  float low = INFINITY;
  int inset = MIN (scan->period / 2, room / 3);
  int limit = CLAMP (frame + step * scan->period, 0, scan->sensor->n_frames - 1);

  for (int i = inset; i <= MIN (inset + scan->period * 5 / 4, room - inset); i++)
    {
      high = MAX (high, smooth[frame - step * i]);
      low = MIN (low, smooth[frame - step * i]);
    }

  for (frame -= step * inset;
       frame != limit && smooth[frame] <= high + margin && smooth[frame] >= low - margin;)
    frame += step;
  return frame;
}

static double
get_pause_limit (const Scan *scan, double share)
{
  return scan->sensor->exponent > 1 ? sqrt (share * share + PRESSURE_RIPPLE) : share;
}

/* A pause runs from the trough of one breath to the start of the next. */
static void
find_pause (const Scan *scan, Range range, SomnoFlowDrop *drop)
{
  for (Range part = { range.first }; part.first < range.after; part.first = part.after + 1)
    {
      int stirring = 0;
      SomnoSpan span;

      for (part.after = part.first;
           part.after < range.after
           && get_share (scan, part.after) <= get_pause_limit (scan, PAUSED_SLACK);
           part.after++)
        if (get_share (scan, part.after) > get_pause_limit (scan, PAUSED))
          stirring += get_slot (scan, part.after)->trough - get_slot (scan, part.after)->start;

      if (part.after == part.first || stirring > MOST_STIRRING * get_length (scan, part)
          || get_mean_share (scan, part) > get_pause_limit (scan, PAUSED_MEAN))
        continue;

      span = somno_breath_span (get_slot (scan, part.first - 1)->trough,
                                get_slot (scan, part.after)->start);
      if (somno_span_length (span) > somno_span_length (drop->pause))
        {
          drop->pause = span;
          drop->pause_depth = fmax (1 - get_mean_share (scan, part), SOMNO_APNEA_MIN_DEPTH);
        }
    }
}

/* That of the typical breath; but a drop is deep enough when a part that is long enough is. */
static double
measure_depth (const Scan *scan, Range range)
{
  g_autofree float *shares = g_new (float, get_length (scan, range));
  gsize n_shares = 0;
  Range deepest;
  double depth;

  for (int i = range.first; i < range.after; i++)
    for (int frame = get_slot (scan, i)->start; frame < get_slot (scan, i)->end; frame += 5)
      shares[n_shares++] = get_share (scan, i);

  depth = 1 - somno_median (shares, n_shares);
  return 1 - depth <= CLEARLY_REDUCED
                 || find_deepest (scan, range, scan->least, &deepest) <= CLEARLY_REDUCED
             ? fmax (depth, SOMNO_HYPOPNEA_MIN_DEPTH)
             : depth;
}

/* A drop that runs into a dead stretch or an end of the recording may be the sensor coming off. */
static void
add_drop (Scan *scan, Range range)
{
  const SomnoSlot *first = get_slot (scan, range.first);
  SomnoFlowDrop drop = { scan->sensor, scan->against };
  int room = get_length (scan, range);

  for (int i = range.first; i < range.after; i++)
    get_slot (scan, i)->kind = SOMNO_SLOT_REDUCED;
  for (int i = range.after;
       i < (int) scan->slots->len && get_length (scan, (Range){ range.after, i }) < RECOVERY; i++)
    get_slot (scan, i)->kind = SOMNO_SLOT_RECOVERING;
  if (range.first == 0 || range.after == (int) scan->slots->len)
    return;

  drop.span = somno_breath_span (refine_edge (scan, first->start, -1, room, first->baseline),
                                 refine_edge (scan, first->start + room, 1, room, first->baseline));
  drop.depth = measure_depth (scan, range);
  drop.baseline = pow (first->baseline, scan->sensor->exponent)
                  * somno_breaths_get_block (scan->sensor, first->start - SOMNO_BREATH_BLOCK)->tips;
  drop.least = somno_breath_span (0, scan->least).end;
  if (scan->against == SOMNO_BASELINE_STABLE)
    find_pause (scan, range, &drop);
  else if (somno_span_length (drop.span) > LONGEST_AMONG_LARGEST
           || somno_slots_are_stable (scan->slots, range.first))
    return;

  if (somno_flow_drop_is_apnea (&drop) && !somno_flow_drop_is_long_enough (&drop))
    drop.span =
        (SomnoSpan){ MIN (drop.span.start, drop.pause.start), MAX (drop.span.end, drop.pause.end) };
  if (scan->drops->len > 0)
    drop.span.start = MAX (
        drop.span.start, g_array_index (scan->drops, SomnoFlowDrop, scan->drops->len - 1).span.end);
  if (somno_span_length (drop.span) >= BRIEF_SHARE * (double) drop.least)
    g_array_append_val (scan->drops, drop);
}

/* Finds the drops in @range whose cores are no higher than @ceiling. */
static void
examine (Scan *scan, Range range, float ceiling)
{
  Range drop = { 0 };
  float core = find_deepest (scan, range, get_core_length (scan), &drop);
  float halfway = (core + 1) / 2;

  if (core > ceiling)
    return;

  while (drop.after - drop.first > 1 && get_share (scan, drop.first) > halfway)
    drop.first++;
  while (drop.after - drop.first > 1 && get_share (scan, drop.after - 1) > halfway)
    drop.after--;
  drop = between (grow (scan, drop.first, -1, range.first - 1, core),
                  grow (scan, drop.after - 1, 1, range.after, core));

  if (drop.first > range.first)
    examine (scan, (Range){ range.first, drop.first - 1 },
             fminf (ceiling, (float) CLEARLY_REDUCED * get_share (scan, drop.first - 1)));
  add_drop (scan, drop);
  if (drop.after < range.after)
    examine (scan, (Range){ drop.after + 1, range.after },
             fminf (ceiling, (float) CLEARLY_REDUCED * get_share (scan, drop.after)));
}

/* Follows the run that starts at @first, and gives its slots @baseline unless that is NaN.
 * Returns: whether it ends in time to be an event */
static gboolean
follow_run (Scan *scan, int first, float baseline, Range *run)
{
  int breathing = 0;
  int breathed = first;

  *run = (Range){ first, first };
  for (int i = first; i < (int) scan->slots->len && i <= run->after + 1; i++)
    {
      if (!isnan (baseline))
        get_slot (scan, i)->baseline = baseline;
      if (get_share (scan, i) > (i > first ? REDUCED_SLACK : REDUCED))
        break;

      run->after = get_share (scan, i) <= REDUCED ? i + 1 : run->after;
      if (get_share (scan, i) > PAUSED_SLACK)
        {
          breathing += get_length (scan, (Range){ i, i + 1 });
          breathed = i;
        }
      if (breathing > LONGEST_HYPOPNEA
          || get_length (scan, (Range){ breathed + 1, i })
                 > SOMNO_BREATH_FRAMES (SOMNO_LONGEST_APNEA_S))
        return FALSE;
    }

  return TRUE;
}

static void
set_lengths (Scan *scan, int frame)
{
  scan->period = somno_breaths_get_block (scan->sensor, frame - SOMNO_BREATH_BLOCK)->period;
  scan->least = scan->rules == SOMNO_RULES_CHILD
                    ? (int) (CHILD_LEAST_BREATHS * scan->period)
                    : MAX (SOMNO_BREATH_FRAMES (
                               somno_event_type_get_info (SOMNO_EVENT_APNEA)->least_length_s),
                           scan->period);
}

static void
scan_slots (Scan *scan)
{
  gboolean follows = scan->against == SOMNO_BASELINE_STABLE;
  SomnoBaseline baseline = { 0 };
  float level = NAN;
  int followed_until = 0;

  if (follows)
    somno_baseline_restart (&baseline, scan->slots, 0, INFINITY);
  else
    somno_slots_use_largest (scan->slots);

  for (int i = 0; i < (int) scan->slots->len;)
    {
      Range run;

      if (follows && i >= followed_until)
        {
          level = somno_baseline_follow (&baseline, scan->slots, i);
          followed_until = i + 3;
        }

      if (!follow_run (scan, i, level, &run) && follows && i > baseline.since)
        {
          somno_baseline_restart (&baseline, scan->slots, i, PAUSED_SLACK * level);
          followed_until = i;
          continue;
        }

      if (run.after > i)
        {
          set_lengths (scan, get_slot (scan, i)->start);
          examine (scan, run, REDUCED - 0.02f);
        }

      /* Nor do wiggles between breaths, and pauses too brief to report, belong in a baseline. */
      for (int j = i; j < run.after && get_length (scan, run) <= LONGEST_SHOULDER; j++)
        if (get_share (scan, j) < NEVER_ORDINARY)
          get_slot (scan, j)->kind = SOMNO_SLOT_REDUCED;
      i = MAX (run.after, i + 1);
    }
}

GArray *
somno_flow_drops_find (const SomnoBreaths *sensor, SomnoRules rules, SomnoBaselineKind against)
{
  Scan scan = { sensor, rules, against,
                .drops = g_array_new (FALSE, FALSE, sizeof (SomnoFlowDrop)) };

  for (guint i = 0, first = 0, after; i <= sensor->lost->len; i++, first = after)
    {
      after = i < sensor->lost->len ? somno_breaths_search (
                  sensor, somno_breath_frame_at (g_array_index (sensor->lost, SomnoSpan, i).end))
                                    : sensor->breaths->len;
      if (after == first)
        continue;

      scan.slots = somno_slots_make (sensor, first, after);
      scan_slots (&scan);
      g_array_unref (scan.slots);
    }

  return scan.drops;
}
