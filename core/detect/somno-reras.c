/* Respiratory effort-related arousals: each arousal that no apnea or hypopnea explains is traced
 * back, breath by breath, for flattened flow or rising effort. */

#include <glib/gi18n.h>

#include "core/detect/somno-breathing.h"
#include "core/signal/somno-stats.h"

/* Flatness is a half-breath's mean over its peak: about 0.75 for a round one, 1 for a square. */
#define MIN_FLATNESS 0.8
#define MIN_FLATTENING 0.05
#define CLEAR_FLATTENING 0.1
#define LOBE_EDGE 0.25

/* Effort rises when each breath is larger than the last, by this much in all, for no more flow. */
#define MIN_EFFORT_GAIN 1.3
#define MAX_FLOW_GAIN 1.1

#define MAX_BREATHS 30
#define LAST_BREATH_LEEWAY 2

/* A run of breaths that leads up to an arousal. */
typedef struct
{
  guint first;
  guint after;
  double margin;
} LeadUp;

static float
get_lightly_smoothed (const SomnoBreathSignal *signal, int frame)
{
  int middle = CLAMP (frame, 1, signal->n_frames - 2);

  return (signal->raw[middle - 1] + 2 * signal->raw[middle] + signal->raw[middle + 1]) / 4;
}

/* The flatness of the half of a breath that points the way of @sign. */
static float
measure_flatness (const SomnoBreathSignal *signal, guint breath, float sign)
{
  int peak = somno_breath_signal_get_breath (signal, breath)->peak;
  int first = MAX (peak - 2 * signal->period, 0);
  float zero = (float) somno_median (signal->raw + first,
                                     MIN (4 * signal->period, signal->n_frames - first));
  float top = 0;
  float sum = 0;
  int start, end;

  for (int i = peak; sign < 0 && i < MIN (peak + signal->period * 3 / 4, signal->n_frames); i++)
    if (signal->smooth[i] < signal->smooth[peak])
      peak = i;

  top = sign * (get_lightly_smoothed (signal, peak) - zero);
  for (start = peak; peak - start < signal->reach; start--)
    if (!(sign * (get_lightly_smoothed (signal, start - 1) - zero) > LOBE_EDGE * top))
      break;

  for (end = start; end - peak < signal->reach; end++)
    {
      float value = sign * (get_lightly_smoothed (signal, end) - zero);

      if (end > peak && !(value > LOBE_EDGE * top))
        break;
      sum += value;
      top = fmaxf (top, value);
    }

  return top > 0 ? sum / (float) (end - start) / top : NAN;
}

/* The shape of this patient's unhindered breaths: the rounder ones of the minutes before. */
static double
measure_usual_flatness (const SomnoBreathSignal *signal, guint after, float sign)
{
  float flatness[MAX_BREATHS + 3];
  guint first = after - MIN (after, MAX_BREATHS);
  guint n_breaths = MIN (after + 3, signal->breaths->len) - first;

  for (guint i = 0; i < n_breaths; i++)
    flatness[i] = measure_flatness (signal, first + i, sign);

  return somno_quantile (flatness, n_breaths, 0.3);
}

static LeadUp
trace_flattening (const SomnoBreathSignal *signal, guint after, float sign)
{
  double usual = measure_usual_flatness (signal, after, sign);
  double needed = fmax (usual + MIN_FLATTENING, MIN_FLATNESS);
  LeadUp run = { after, after };
  double sum = 0;

  while (run.first > 0 && after - run.first < MAX_BREATHS)
    {
      double flatness = measure_flatness (signal, run.first - 1, sign);

      if (flatness >= needed)
        sum += flatness - usual;
      else if (run.first == run.after && after - run.after < LAST_BREATH_LEEWAY)
        run.after--;
      else
        break;
      run.first--;
    }

  run.margin =
      somno_margin (sum / MAX (run.after - run.first, 1), MIN_FLATTENING, CLEAR_FLATTENING);
  return run;
}

static float
get_effort (const SomnoBreathSignal *belt, const SomnoBreathSignal *flow, guint breath)
{
  return belt->excursion[somno_breath_signal_get_breath (flow, breath)->peak];
}

static LeadUp
trace_effort (const SomnoBreathSignal *belt, const SomnoBreathSignal *flow, guint after)
{
  for (guint skipped = 0; skipped <= LAST_BREATH_LEEWAY && after > skipped + 1; skipped++)
    {
      guint last = after - 1 - skipped;
      guint first = last;
      float flow_gain;

      while (first > 0 && last - first < MAX_BREATHS
             && get_effort (belt, flow, first - 1) < 0.98f * get_effort (belt, flow, first))
        first--;

      flow_gain = somno_breath_signal_get_breath (flow, last)->size
                  / somno_breath_signal_get_breath (flow, first)->size;
      if (get_effort (belt, flow, last) >= MIN_EFFORT_GAIN * get_effort (belt, flow, first)
          && somno_breath_signal_to_flow (flow, flow_gain) <= MAX_FLOW_GAIN)
        return (LeadUp){ first + 1, last + 1, 0.3 };
    }

  return (LeadUp){ after, after };
}

/* From a quarter of a breath before the first peak, to the end of the last breath. */
static SomnoSpan
get_span (const SomnoBreathSignal *signal, LeadUp run)
{
  if (run.after == run.first)
    return (SomnoSpan){ 0, 0 };

  return somno_breath_span (
      MAX (somno_breath_signal_get_breath (signal, run.first)->peak - signal->period / 4, 0),
      somno_breath_signal_get_breath (signal, run.after - 1)->peak + signal->period * 3 / 4);
}

static LeadUp
longer (LeadUp a, LeadUp b)
{
  return b.after - b.first > a.after - a.first ? b : a;
}

/* The near misses that a RERA explains would count twice if they were promoted. */
static void
remove_near_misses (SomnoScoring *scoring, const GArray *reras)
{
  for (guint i = scoring->events->len; i > 0; i--)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i - 1);

      if (event->near_miss && somno_event_type_get_family (event->type) == SOMNO_FAMILY_BREATHING
          && somno_spans_overlap (reras, event->span) > 0)
        g_array_remove_index (scoring->events, i - 1);
    }
}

static void
examine_arousal (SomnoDetection *detection, SomnoTime onset, const GArray *scored, GArray *reras)
{
  const SomnoBreathing *breathing = detection->breathing;
  SomnoSpan before = { onset - SOMNO_MIN_EVENT_S * SOMNO_SECOND, onset };
  const SomnoBreathSignal *signal = somno_breathing_choose_for_hypopnea (breathing, before);
  LeadUp flattened = { 0 };
  LeadUp laboured = { 0 };
  gboolean is_flattened;
  SomnoSpan span;
  guint after;

  if (signal == NULL)
    return;

  after = somno_breath_signal_find (signal, somno_breath_frame_at (onset) + signal->period / 2);

  /* A thermistor does not show the shape of flow. Which way is inspiration is not known. */
  if (signal->source.role != SOMNO_ROLE_THERMAL_FLOW
      && signal->source.rate_hz >= SOMNO_BREATH_RATE_HZ)
    flattened = longer (trace_flattening (signal, after, 1), trace_flattening (signal, after, -1));
  for (guint i = 0; i < breathing->belts->len; i++)
    laboured =
        longer (laboured, trace_effort (g_ptr_array_index (breathing->belts, i), signal, after));

  is_flattened = somno_span_length_s (get_span (signal, flattened)) >= SOMNO_MIN_EVENT_S;
  span = get_span (signal, is_flattened ? flattened : laboured);
  if (somno_span_length_s (span) < SOMNO_MIN_EVENT_S || span.end < onset - SOMNO_AROUSAL_LAG
      || somno_spans_overlap (scored, (SomnoSpan){ span.start, onset + SOMNO_AROUSAL_LAG }) > 0
      || somno_spans_overlap (reras, span) > 0 || !somno_breath_signal_works (signal, span))
    return;

  somno_spans_add (reras, span);
  somno_detection_propose (
      detection,
      somno_event_make_proposal (
          SOMNO_EVENT_RERA, span,
          somno_confidence (is_flattened ? flattened.margin : laboured.margin)),
      signal->source.label,
      g_strdup_printf (is_flattened ? _ ("flow flattened for %.0f s, ends in an arousal")
                                    : _ ("effort rising for %.0f s, ends in an arousal"),
                       floor (somno_span_length_s (span))));
}

gboolean
somno_detect_reras (SomnoDetection *detection, const SomnoProgress *progress, GError **error)
{
  g_autoptr (GArray) scored = somno_spans_new ();
  g_autoptr (GArray) reras = somno_spans_new ();

  if (detection->breathing == NULL)
    return TRUE;

  for (guint i = 0; i < detection->breathing->findings->len; i++)
    {
      const SomnoBreathingFinding *finding =
          &g_array_index (detection->breathing->findings, SomnoBreathingFinding, i);

      if (finding->counts)
        somno_spans_add (scored, finding->drop.span);
    }

  for (guint i = 0; i < detection->arousals->len; i++)
    examine_arousal (detection, g_array_index (detection->arousals, SomnoSpan, i).start, scored,
                     reras);

  remove_near_misses (detection->scoring, reras);
  return TRUE;
}
