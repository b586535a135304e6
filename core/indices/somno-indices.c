/* The indices of each period, and the severity of an AHI. */

#include "core/indices/somno-indices-private.h"

#include <glib/gi18n.h>

static SomnoIndices
compute_period (const SomnoProtocol *protocol, SomnoPeriod period, const SomnoScoring *scoring,
                SomnoRecording *recording, const SomnoTrends *trends)
{
  SomnoIndices self = { .period = period.kind, .span = period.span, .staged = protocol->staged };

  somno_indices_measure_sleep (&self, scoring);
  somno_indices_count_events (&self, scoring, recording, trends ?: &(SomnoTrends){ 0 });
  return self;
}

SomnoNightIndices
somno_indices_compute_night (const SomnoProtocol *protocol, const SomnoScoring *scoring,
                             SomnoRecording *recording, const SomnoTrends *trends)
{
  SomnoNightIndices night = { .protocol = *protocol };

  for (guint i = 0; i < protocol->n_periods; i++)
    night.periods[i] = compute_period (protocol, protocol->periods[i], scoring, recording, trends);
  return night;
}

SomnoIndices
somno_indices_compute (const SomnoScoring *scoring, SomnoRecording *recording,
                       const SomnoTrends *trends)
{
  SomnoProtocol protocol = somno_protocol_infer (recording, scoring, NULL);

  return compute_period (&protocol, protocol.periods[0], scoring, recording, trends);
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

const char *
somno_severity_get_title (SomnoSeverity severity)
{
  static const char *const titles[] = {
    NC_ ("severity", "Not applicable"), NC_ ("severity", "Normal"), NC_ ("severity", "Mild"),
    NC_ ("severity", "Moderate"),       NC_ ("severity", "Severe"),
  };

  return g_dpgettext2 (NULL, "severity", titles[severity - SOMNO_SEVERITY_NOT_APPLICABLE]);
}
