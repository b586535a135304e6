#include <glib/gi18n.h>

#include "core/detect/somno-findings.h"

#define MIN_EVENTS_IN_A_ROW 3
#define MIN_CYCLE_S 40
#define MAX_CYCLE_S 150
#define MIN_EVENTS_AN_HOUR 5

/* Waxing and waning: the flow takes more than a breath to rise from the event to near its peak,
 * and as long to fall again. After an obstruction it is there with the first breath. */
#define NEAR_PEAK 0.85
#define MIN_RAMP_PERIODS 0.75

typedef SomnoFinding Finding;

static gboolean
is_apnea (const Finding *finding)
{
  return somno_flow_drop_is_apnea (&finding->drop);
}

/* A hypopnea passes unless it shows an obstruction. */
static gboolean
may_be_central (const Finding *finding)
{
  return is_apnea (finding) ? finding->effort.kind == SOMNO_EFFORT_ABSENT
                            : finding->hypopnea_kind != SOMNO_HYPOPNEA_OBSTRUCTIVE;
}

static SomnoSpan
get_trough (const Finding *finding)
{
  return is_apnea (finding) ? finding->drop.pause : finding->drop.span;
}

static gboolean
waxes_and_wanes (const Finding *before, const Finding *after)
{
  const SomnoBreaths *sensor = after->drop.sensor;
  SomnoSpan between = { get_trough (before).end, get_trough (after).start };
  int start = somno_breath_frame_at (between.start);
  int end = somno_breath_frame_at (between.end);
  double ramp = (is_apnea (before) ? MIN_RAMP_PERIODS : MIN_RAMP_PERIODS / 2)
                * somno_breaths_get_block (sensor, start)->period;
  double near_peak =
      somno_breaths_get_size (sensor, between, 1) * pow (NEAR_PEAK, sensor->exponent);
  guint until = somno_breaths_search (sensor, end);
  int first = end;
  int last = start;

  for (guint i = somno_breaths_search (sensor, start); i < until; i++)
    if (somno_breaths_get (sensor, i)->size >= near_peak)
      {
        first = MIN (first, somno_breaths_get (sensor, i)->start);
        last = somno_breaths_get (sensor, i)->end;
      }

  return first < last && first - start >= ramp && end - last >= ramp;
}

static gboolean
continues_cycle (const Finding *before, const Finding *after)
{
  double cycle_s = somno_time_to_s (get_trough (after).start - get_trough (before).start);

  return cycle_s >= MIN_CYCLE_S && cycle_s <= MAX_CYCLE_S && may_be_central (before)
         && may_be_central (after) && waxes_and_wanes (before, after);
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

  somno_detection_propose (detection, event, run[0]->drop.sensor->source.label,
                           g_string_free (reasons, FALSE));
}

gboolean
somno_detect_cheyne_stokes (SomnoDetection *detection, const SomnoProgress *progress,
                            GError **error)
{
  const GArray *findings = detection->findings;
  g_autofree const Finding **events = NULL;
  guint n_events = 0;
  guint n_central = 0;

  if (findings == NULL)
    return TRUE;

  events = g_new (const Finding *, findings->len + 1);
  for (guint i = 0; i < findings->len; i++)
    {
      const Finding *finding = &g_array_index (findings, Finding, i);

      if (finding->counts)
        events[n_events++] = finding;
      n_central += finding->counts && may_be_central (finding)
                   && !somno_detection_is_awake (detection, finding->drop.span);
    }

  for (guint first = 0, after; first < n_events; first = after)
    {
      gboolean has_apnea = is_apnea (events[first]);

      for (after = first + 1;
           after < n_events && continues_cycle (events[after - 1], events[after]); after++)
        has_apnea |= is_apnea (events[after]);

      /* Hypopneas that show no obstruction may still be one; a central apnea among them decides. */
      if (after - first >= MIN_EVENTS_IN_A_ROW && has_apnea)
        propose_run (detection, events + first, after - first, n_central / get_hours (detection));
    }

  return TRUE;
}
