/* The sensors of breathing, and the choice between them. */

#include "core/detect/somno-breathing.h"

#include <glib/gi18n.h>

#define N_FLOW_ROLES 4
#define MAX_SENSORS_A_ROLE 4

/* A sensor must have shown some breathing before and after what it is asked about. */
#define CHOICE_MARGIN (8 * SOMNO_SECOND)

static const SomnoRole apnea_roles[N_FLOW_ROLES] = {
  SOMNO_ROLE_PAP_FLOW,
  SOMNO_ROLE_THERMAL_FLOW,
  SOMNO_ROLE_FLOW,
  SOMNO_ROLE_NASAL_PRESSURE,
};

static const SomnoRole hypopnea_roles[N_FLOW_ROLES] = {
  SOMNO_ROLE_PAP_FLOW,
  SOMNO_ROLE_NASAL_PRESSURE,
  SOMNO_ROLE_FLOW,
  SOMNO_ROLE_THERMAL_FLOW,
};

static const SomnoRole belt_roles[] = { SOMNO_ROLE_THORAX, SOMNO_ROLE_ABDOMEN };

static gboolean
read_role (SomnoDetection *detection, SomnoRole role, GPtrArray *signals, SomnoProgress progress,
           GError **error)
{
  g_autoptr (GArray) sources = somno_derivations_find (detection->recording, role);
  guint n_sources = MIN (sources->len, MAX_SENSORS_A_ROLE);

  for (guint i = 0; i < n_sources; i++)
    {
      const SomnoDerivation *source = &g_array_index (sources, SomnoDerivation, i);
      SomnoProgress part =
          somno_progress_part (&progress, (double) i / n_sources, (i + 1.0) / n_sources);
      SomnoBreathSignal *signal;

      if (source->rate_hz < SOMNO_MIN_FLOW_RATE_HZ)
        {
          somno_warn (detection->notes,
                      _ ("“%s” has too few samples a second to score breathing from."),
                      source->label);
          continue;
        }

      signal = somno_breath_signal_read (source, detection->recording, &part, error);
      if (signal == NULL)
        return FALSE;

      somno_detection_mark_lost (detection, source->label, signal->lost);
      if (somno_breath_signal_ever_works (signal))
        g_ptr_array_add (signals, signal);
      else
        somno_breath_signal_free (signal);
    }

  return TRUE;
}

SomnoBreathing *
somno_breathing_read (SomnoDetection *detection, const SomnoProgress *progress, GError **error)
{
  const double n_roles = N_FLOW_ROLES + G_N_ELEMENTS (belt_roles);
  SomnoBreathing *self = g_new0 (SomnoBreathing, 1);
  gboolean ok = TRUE;

  self->flows = g_ptr_array_new_with_free_func ((GDestroyNotify) somno_breath_signal_free);
  self->belts = g_ptr_array_new_with_free_func ((GDestroyNotify) somno_breath_signal_free);
  self->findings = g_array_new (FALSE, FALSE, sizeof (SomnoBreathingFinding));

  for (guint i = 0; ok && i < n_roles; i++)
    {
      SomnoProgress part = somno_progress_part (progress, i / n_roles, (i + 1) / n_roles);

      if (i < N_FLOW_ROLES)
        ok = read_role (detection, hypopnea_roles[i], self->flows, part, error);
      else if (self->flows->len > 0)
        ok = read_role (detection, belt_roles[i - N_FLOW_ROLES], self->belts, part, error);
    }

  if (!ok)
    g_clear_pointer (&self, somno_breathing_free);
  return self;
}

void
somno_breathing_free (SomnoBreathing *self)
{
  g_ptr_array_unref (self->flows);
  g_ptr_array_unref (self->belts);
  g_array_unref (self->findings);
  g_free (self);
}

static const SomnoBreathSignal *
choose (const SomnoBreathing *self, const SomnoRole *roles, SomnoSpan span, SomnoTime margin)
{
  SomnoSpan around = { span.start - margin, span.end + margin };

  for (guint rank = 0; rank < N_FLOW_ROLES; rank++)
    for (guint i = 0; i < self->flows->len; i++)
      {
        const SomnoBreathSignal *signal = g_ptr_array_index (self->flows, i);

        if (signal->source.role == roles[rank] && somno_breath_signal_works (signal, around))
          return signal;
      }

  return margin > 0 ? choose (self, roles, span, 0) : NULL;
}

const SomnoBreathSignal *
somno_breathing_choose_for_apnea (const SomnoBreathing *self, SomnoSpan span)
{
  return choose (self, apnea_roles, span, CHOICE_MARGIN);
}

const SomnoBreathSignal *
somno_breathing_choose_for_hypopnea (const SomnoBreathing *self, SomnoSpan span)
{
  return choose (self, hypopnea_roles, span, CHOICE_MARGIN);
}
