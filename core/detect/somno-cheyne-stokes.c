#include <glib/gi18n.h>

#include "core/detect/somno-breathing.h"
#include "core/signal/somno-stats.h"

#define MIN_EVENTS_IN_A_ROW 3
#define MIN_CYCLE_S 40
#define MAX_CYCLE_S 150
#define MIN_EVENTS_AN_HOUR 5

/* A hypopnea is central when the effort falls about as far as the flow does. */
#define CENTRAL_EFFORT_EXCESS 0.1

/* Waxing and waning: the flow takes more than a breath to rise from the event to near its peak,
 * and as long to fall again. After an obstruction it is there with the first breath. */
#define NEAR_PEAK 0.85
#define MIN_RAMP_PERIODS 1.25

typedef SomnoBreathingFinding Finding;

static gboolean
is_central (const SomnoBreathing *breathing, const Finding *finding)
{
  if (finding->is_apnea)
    return finding->effort.kind == SOMNO_EFFORT_ABSENT;

  return somno_effort_get_share (breathing->belts, finding->drop.span)
         <= 1 - finding->drop.depth + CENTRAL_EFFORT_EXCESS;
}

static SomnoSpan
get_trough (const Finding *finding)
{
  return finding->is_apnea ? finding->drop.pause : finding->drop.span;
}

static gboolean
waxes_and_wanes (const Finding *before, const Finding *after)
{
  const SomnoBreathSignal *signal = after->drop.signal;
  int start = somno_breath_frame_at (get_trough (before).end);
  int end = somno_breath_frame_at (get_trough (after).start);
  double ramp = (before->is_apnea ? MIN_RAMP_PERIODS : MIN_RAMP_PERIODS / 2) * signal->period;
  float near_peak = somno_breath_signal_get_level (signal, start, end, 1)
                    * somno_breath_signal_from_flow (signal, NEAR_PEAK);
  int first = start;
  int last = end;

  while (first < end && signal->excursion[first] < near_peak)
    first++;
  while (last > first && signal->excursion[last] < near_peak)
    last--;

  return first - start >= ramp && end - last >= ramp;
}

static gboolean
continues_cycle (const SomnoBreathing *breathing, const Finding *before, const Finding *after)
{
  double cycle_s = somno_time_to_s (get_trough (after).start - get_trough (before).start);

  return cycle_s >= MIN_CYCLE_S && cycle_s <= MAX_CYCLE_S && is_central (breathing, before)
         && is_central (breathing, after) && waxes_and_wanes (before, after);
}

/* The hours of sleep, or of recording when there are no stages. */
static double
get_hours (const SomnoDetection *detection)
{
  const SomnoScoring *staged = detection->options.staged;
  SomnoTime asleep = 0;

  for (guint i = 0; i < staged->epochs->len; i++)
    asleep += somno_stage_is_sleep (somno_scoring_get_stage (staged, i)) ? SOMNO_EPOCH : 0;

  return (double) (asleep > 0 ? asleep : somno_recording_get_duration (detection->recording))
         / SOMNO_HOUR;
}

static void
propose_run (SomnoDetection *detection, const Finding **run, guint n_events, double an_hour)
{
  SomnoSpan span = { run[0]->drop.span.start, run[n_events - 1]->drop.span.end };
  double cycle_s =
      somno_time_to_s (run[n_events - 1]->drop.span.start - span.start) / (n_events - 1);
  double margin = fmin (somno_margin (n_events, 2, 6), somno_margin (cycle_s, MIN_CYCLE_S, 50));
  GString *reasons = g_string_new (NULL);
  SomnoEvent event =
      somno_event_make_proposal (SOMNO_EVENT_CHEYNE_STOKES, span, somno_confidence (margin));

  g_string_printf (reasons,
                   ngettext ("%u central event, waxing and waning in a cycle of %.0f s",
                             "%u central events in a row, waxing and waning in a cycle of %.0f s",
                             n_events),
                   n_events, cycle_s);
  if (an_hour < MIN_EVENTS_AN_HOUR)
    {
      event = somno_near_miss (SOMNO_EVENT_CHEYNE_STOKES, span);
      g_string_append_printf (reasons, "; %s",
                              _ ("the night has fewer than 5 central events an hour"));
    }

  somno_detection_propose (detection, event, run[0]->drop.signal->source.label,
                           g_string_free (reasons, FALSE));
}

gboolean
somno_detect_cheyne_stokes (SomnoDetection *detection, const SomnoProgress *progress,
                            GError **error)
{
  const SomnoBreathing *breathing = detection->breathing;
  g_autofree const Finding **events = NULL;
  guint n_events = 0;
  guint n_central = 0;

  if (breathing == NULL)
    return TRUE;

  events = g_new (const Finding *, breathing->findings->len + 1);
  for (guint i = 0; i < breathing->findings->len; i++)
    {
      const Finding *finding = &g_array_index (breathing->findings, Finding, i);

      if (finding->counts)
        events[n_events++] = finding;
      n_central += finding->counts && is_central (breathing, finding)
                   && !somno_detection_is_awake (detection, finding->drop.span);
    }

  for (guint first = 0, after; first < n_events; first = after)
    {
      gboolean has_apnea = events[first]->is_apnea;

      for (after = first + 1;
           after < n_events && continues_cycle (breathing, events[after - 1], events[after]);
           after++)
        has_apnea |= events[after]->is_apnea;

      /* Belts alone cannot show that a hypopnea is central; one central apnea among them does. */
      if (after - first >= MIN_EVENTS_IN_A_ROW && has_apnea)
        propose_run (detection, events + first, after - first, n_central / get_hours (detection));
    }

  return TRUE;
}
