/* The hypoxic burden, the time at a low saturation, and the PCO2. */

#include "core/base/somno-ratio.h"
#include "core/base/somno-spans.h"
#include "core/indices/somno-indices-private.h"
#include "core/measure/somno-co2.h"
#include "core/signal/somno-filter.h"

#define LOW_SPO2_PCT 88

/* Azarbarzin's measure, with the details of de Chazal's version. */
#define LOWEST_VALID_PCT 50
#define BASELINE_S 100
#define REACH_S 120
#define CURVE_LENGTH (2 * REACH_S + 1)
#define SMOOTHING_HZ 0.03
#define LONGEST_WINDOW_S 90
#define PEAK_SHARE 0.75
#define USUAL_WINDOW ((Window){ -5, 45 })

/* The average of fewer events shows their neighbours more than their own shape. */
#define LEAST_EVENTS_TO_AVERAGE 5

/* In seconds from an event's end, both included. */
typedef struct
{
  int first, last;
} Window;

static double
get_at (const GArray *trend, gint64 second)
{
  return trend != NULL && second >= 0 && second < trend->len ? g_array_index (trend, float, second)
                                                             : NAN;
}

static gint64
first_second (SomnoTime time)
{
  return (MAX (time, 0) + SOMNO_SECOND - 1) / SOMNO_SECOND;
}

double
somno_counting_get_spo2 (const SomnoCounting *self, gint64 second)
{
  SomnoSpan moment = { second * SOMNO_SECOND, second * SOMNO_SECOND + 1 };

  if (somno_spans_overlap (self->coverage->lost[SOMNO_SENSORS_OXIMETER], moment) > 0)
    return NAN;
  return get_at (self->trends->spo2_pct, second);
}

double
somno_counting_measure_fall (const SomnoCounting *self, const SomnoEvent *event)
{
  double peak = NAN;
  double fall = NAN;

  if (!isnan (event->value) || self->trends->spo2_pct == NULL)
    return event->value;

  for (gint64 second = event->span.start / SOMNO_SECOND;
       second <= MIN (event->span.end / SOMNO_SECOND, self->trends->spo2_pct->len); second++)
    {
      double spo2 = somno_counting_get_spo2 (self, second);

      peak = fmax (peak, spo2);
      fall = fmax (fall, peak - spo2);
    }

  return fall;
}

static double
get_valid_spo2 (const SomnoCounting *counting, gint64 second)
{
  double spo2 = somno_counting_get_spo2 (counting, second);

  return spo2 >= LOWEST_VALID_PCT ? spo2 : NAN;
}

/* From the @nadir towards @limit, the nearest peak that rises nearly as much as the highest; or the
 * nadir itself without one. */
static int
find_peak (const float *curve, int nadir, int limit)
{
  int step = limit > nadir ? 1 : -1;
  int found = nadir;
  float highest = curve[nadir];

  for (int i = nadir; i != limit; i += step)
    if (curve[i] > curve[i - step] && curve[i] >= curve[i + step])
      highest = fmaxf (highest, curve[i]);

  for (int i = nadir; i != limit && found == nadir; i += step)
    if (curve[i] > curve[i - step] && curve[i] >= curve[i + step]
        && curve[i] - curve[nadir] > PEAK_SHARE * (highest - curve[nadir]))
      found = i;

  return found;
}

/* @events holds the span of each. */
static Window
find_window (const SomnoCounting *counting, const GArray *events)
{
  const SomnoSpan *spans = (const SomnoSpan *) events->data;
  SomnoFilter smoothing = { 0 };
  float curve[CURVE_LENGTH];
  double length_s = 0;
  int first, last, nadir;

  if (events->len < LEAST_EVENTS_TO_AVERAGE)
    return USUAL_WINDOW;

  for (int lag = -REACH_S; lag <= REACH_S; lag++)
    {
      double sum = 0, n = 0;

      for (guint i = 0; i < events->len; i++)
        {
          double spo2 = get_valid_spo2 (counting, first_second (spans[i].end) + lag);

          sum += isnan (spo2) ? 0 : spo2;
          n += !isnan (spo2);
        }
      curve[lag + REACH_S] = (float) somno_ratio (sum, n);
    }

  somno_filter_add_low_pass (&smoothing, 4, SMOOTHING_HZ, 1);
  somno_filter_apply_zero_phase (&smoothing, curve, CURVE_LENGTH);

  for (guint i = 0; i < events->len; i++)
    length_s += somno_time_to_s (somno_span_length (spans[i])) / events->len;
  first = REACH_S - (int) MIN (ceil (length_s), REACH_S - 1);
  last = REACH_S
         + (int) MIN (ceil (somno_time_to_s (spans[events->len - 1].start - spans[0].start)
                            / (events->len - 1)),
                      LONGEST_WINDOW_S);

  nadir = first;
  for (int i = first; i <= last; i++)
    nadir = curve[i] < curve[nadir] ? i : nadir;
  first = find_peak (curve, nadir, first);
  last = find_peak (curve, nadir, last);
  return first != nadir && last != nadir ? (Window){ first - REACH_S, last - REACH_S }
                                         : USUAL_WINDOW;
}

static int
compare_ends (gconstpointer first, gconstpointer second)
{
  SomnoTime a = ((const SomnoSpan *) first)->end;
  SomnoTime b = ((const SomnoSpan *) second)->end;

  return (a > b) - (a < b);
}

/* In % × s. No second counts twice. */
static double
sum_desaturations (const SomnoCounting *counting)
{
  g_autoptr (GArray) events = g_array_new (FALSE, FALSE, sizeof (SomnoSpan));
  gint64 next = 0;
  double area = 0;
  Window window;

  for (guint i = 0; i < counting->counted->len; i++)
    {
      const SomnoEvent *event = counting->counted->pdata[i];

      if (somno_event_type_has (event->type, SOMNO_TRAIT_IN_AHI))
        g_array_append_val (events, event->span);
    }

  window = find_window (counting, events);
  g_array_sort (events, compare_ends);
  for (guint i = 0; i < events->len; i++)
    {
      gint64 end = first_second (g_array_index (events, SomnoSpan, i).end);
      double baseline = NAN;

      for (gint64 second = end - BASELINE_S; second <= end; second++)
        baseline = fmax (baseline, get_valid_spo2 (counting, second));
      for (next = MAX (next, end + window.first); next <= end + window.last; next++)
        area += fmax (baseline - get_valid_spo2 (counting, next), 0);
    }

  return area;
}

static void
measure_oxygen (SomnoIndices *self, const SomnoCounting *counting)
{
  g_autoptr (GArray) covered = somno_counting_list_covered (counting, SOMNO_SENSORS_OXIMETER);
  g_autoptr (GArray) scored = somno_counting_list_covered (counting, SOMNO_SENSORS_BREATHING);
  guint n_low = 0;
  guint n_valid = 0;

  self->spo2_at_or_below_88_min = self->hypoxic_burden = NAN;
  if (!(self->all.spo2_min > 0))
    return;

  for (guint i = 0; i < covered->len; i++)
    for (gint64 t = first_second (g_array_index (covered, SomnoSpan, i).start);
         t * SOMNO_SECOND < g_array_index (covered, SomnoSpan, i).end; t++)
      n_low += round (10 * get_at (counting->trends->spo2_pct, t)) <= 10 * LOW_SPO2_PCT;
  self->spo2_at_or_below_88_min = n_low / 60.0;

  /* Time in which no event could be found would thin the burden out. */
  for (guint i = 0; i < scored->len; i++)
    for (gint64 t = first_second (g_array_index (scored, SomnoSpan, i).start);
         t * SOMNO_SECOND < g_array_index (scored, SomnoSpan, i).end; t++)
      n_valid += !isnan (get_valid_spo2 (counting, t));
  if (!isnan (self->all.ahi))
    self->hypoxic_burden = somno_ratio (sum_desaturations (counting) / 60, n_valid / 3600.0);
}

static void
measure_co2 (SomnoIndices *self, const SomnoCounting *counting)
{
  const GArray *trend = counting->trends->co2 != NULL ? counting->trends->co2->mmhg : NULL;
  g_autoptr (GArray) time = g_array_copy (counting->time);
  double n = 0, sum = 0, n_raised = 0, n_high = 0, if_known;

  /* A person's artifact takes the sensor out. */
  for (guint i = 0; trend != NULL && trend->len > 0 && i < counting->scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (counting->scoring, i);

      if (event->type == SOMNO_EVENT_ARTIFACT && somno_event_counts (event)
          && (event->channel == NULL
              || g_str_equal (event->channel, counting->trends->co2->source.label)))
        somno_spans_remove (time, event->span);
    }

  self->co2_highest_mmhg = NAN;
  for (guint i = 0; trend != NULL && trend->len > 0 && i < time->len; i++)
    for (gint64 t = first_second (g_array_index (time, SomnoSpan, i).start);
         t * SOMNO_SECOND < g_array_index (time, SomnoSpan, i).end; t++)
      if (!isnan (get_at (trend, t)))
        {
          n++;
          sum += get_at (trend, t);
          n_raised += somno_co2_is_over (get_at (trend, t), SOMNO_CO2_RAISED);
          n_high += somno_co2_is_over (get_at (trend, t), SOMNO_CO2_HIGH);
          self->co2_highest_mmhg = fmax (self->co2_highest_mmhg, get_at (trend, t));
        }

  if_known = n > 0 ? 1 : NAN;
  self->co2_min = if_known * n / 60;
  self->co2_mean_mmhg = somno_ratio (sum, n);
  self->co2_over_50_min = if_known * n_raised / 60;
  self->co2_over_50_pct = somno_ratio (100 * n_raised, n);
  self->co2_over_55_min = if_known * n_high / 60;
  self->co2_awake_mmhg =
      n > 0 ? somno_co2_get_awake (trend, counting->scoring, counting->scoring) : NAN;
}

void
somno_indices_measure_gases (SomnoIndices *self, const SomnoCounting *counting)
{
  measure_oxygen (self, counting);
  measure_co2 (self, counting);
}
