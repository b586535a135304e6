/* The indices of each period, and the severity of an AHI. */

#include "core/indices/somno-indices-private.h"

#include <glib/gi18n.h>

#include "core/base/somno-spans.h"

static SomnoIndices
compute_period (SomnoCounting *counting, SomnoPeriod period, SomnoAdequacy *adequacy)
{
  const SomnoProtocol *protocol = counting->protocol;
  SomnoIndices self = { .period = period.kind, .span = period.span, .staged = protocol->staged };
  g_autoptr (GPtrArray) counted = counting->counted = g_ptr_array_new ();
  g_autoptr (GArray) time = counting->time = somno_spans_new ();

  somno_indices_measure_sleep (&self, counting->scoring);
  somno_indices_count_events (&self, counting);
  somno_indices_apply_rules (&self, counting);
  somno_indices_measure_gases (&self, counting);
  somno_indices_measure_states (&self, counting);

  self.severity = somno_indices_grade (&self, protocol, 0);
  somno_adequacy_judge_events (adequacy, &self, counting);
  if (somno_adequacy_get_inadequacy (adequacy) != NULL
      || (protocol->type->treats && protocol->headline == 0))
    self.severity = SOMNO_SEVERITY_NOT_APPLICABLE;
  return self;
}

/* A person's word gives the oximeter's time back to breathing, which can be scored by eye. It
 * brings back no readings, so the oxygen figures do without that time. Returns whether there is
 * any. */
static gboolean
keep_out_unread_oximetry (SomnoCoverage *coverage, const SomnoSensors *sensors)
{
  const SomnoSpan ever = { 0, SOMNO_MAX_DURATION };
  GArray *lost = coverage->lost[SOMNO_SENSORS_OXIMETER];
  SomnoTime before = somno_spans_overlap (lost, ever);

  for (guint i = 0; sensors != NULL && i < sensors->all->len; i++)
    {
      const SomnoUsable *usable = sensors->all->pdata[i];

      if (usable->source.role == SOMNO_ROLE_SPO2)
        somno_spans_add_all (lost, usable->lost);
    }

  return somno_spans_overlap (lost, ever) > before;
}

SomnoNightIndices
somno_indices_compute_night (const SomnoProtocol *protocol, const SomnoScoring *scoring,
                             SomnoRecording *recording, const SomnoTrends *trends)
{
  const SomnoTrends measured = trends != NULL ? *trends : (SomnoTrends){ 0 };
  g_autoptr (SomnoCoverage) coverage = somno_coverage_new (scoring, recording, measured.sensors);
  g_autoptr (SomnoValidEvents) valid = somno_valid_events_new (scoring, protocol->rules);
  SomnoCounting counting = { protocol, scoring, recording, &measured, coverage, valid };
  SomnoNightIndices night = { .protocol = *protocol };

  counting.oximeter_overruled = keep_out_unread_oximetry (coverage, measured.sensors);
  for (guint i = 0; i < protocol->n_periods; i++)
    {
      SomnoAdequacy adequacy = { 0 };

      night.periods[i] = compute_period (&counting, protocol->periods[i], &adequacy);
      if (i == protocol->headline)
        night.adequacy = adequacy;
    }

  somno_adequacy_judge_sleep (&night.adequacy, &night.periods[0], &counting);
  for (guint i = 0; i < protocol->n_periods; i++)
    if (somno_adequacy_get_inadequacy (&night.adequacy) != NULL && i <= protocol->headline)
      night.periods[i].severity = SOMNO_SEVERITY_NOT_APPLICABLE;
  return night;
}

SomnoIndices
somno_indices_compute (const SomnoScoring *scoring, SomnoRecording *recording,
                       const SomnoTrends *trends)
{
  SomnoProtocol protocol = somno_protocol_infer (recording, scoring, NULL);

  return somno_indices_compute_night (&protocol, scoring, recording, trends).periods[0];
}

GArray *
somno_counting_list_covered (const SomnoCounting *self, SomnoSensorGroup group)
{
  const GArray *lost = self->coverage->lost[group];
  GArray *covered = g_array_copy (self->time);

  for (guint i = 0; i < lost->len; i++)
    somno_spans_remove (covered, g_array_index (lost, SomnoSpan, i));
  return covered;
}

SomnoSeverity
somno_severity_from_index (double index)
{
  double printed = round (index * 10) / 10;

  if (isnan (index))
    return SOMNO_SEVERITY_NOT_APPLICABLE;
  if (printed >= SOMNO_AHI_SEVERE)
    return SOMNO_SEVERITY_SEVERE;
  if (printed >= SOMNO_AHI_MODERATE)
    return SOMNO_SEVERITY_MODERATE;
  return printed >= SOMNO_AHI_MILD ? SOMNO_SEVERITY_MILD : SOMNO_SEVERITY_NORMAL;
}

SomnoSeverity
somno_severity_grade (const SomnoProtocol *protocol, double index)
{
  return protocol->rules == SOMNO_RULES_CHILD ? SOMNO_SEVERITY_NOT_APPLICABLE
                                              : somno_severity_from_index (index);
}

SomnoSeverity
somno_indices_grade (const SomnoIndices *self, const SomnoProtocol *protocol, double more_per_h)
{
  double printed = round ((self->obstructive_ahi + more_per_h) * 10) / 10;

  if (protocol->rules != SOMNO_RULES_CHILD || isnan (printed))
    return somno_severity_grade (protocol, self->all.ahi + more_per_h);
  if (printed > SOMNO_CHILD_AHI_SEVERE)
    return SOMNO_SEVERITY_SEVERE;
  if (printed > SOMNO_CHILD_AHI_MODERATE)
    return SOMNO_SEVERITY_MODERATE;
  return printed >= SOMNO_CHILD_AHI_MILD ? SOMNO_SEVERITY_MILD : SOMNO_SEVERITY_NORMAL;
}

const char *
somno_severity_get_title (SomnoSeverity severity)
{
  static const char *const titles[] = {
    NC_ ("severity", "Not applicable"), NC_ ("severity", "Normal"), NC_ ("severity", "Mild"),
    NC_ ("severity", "Moderate"),       NC_ ("severity", "Severe"),
  };

  return g_dpgettext2 (NULL, "severity", titles[severity - SOMNO_SEVERITY_NOT_APPLICABLE]);
}
