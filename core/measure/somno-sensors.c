#include "core/measure/somno-sensors.h"

#include "core/base/somno-spans.h"
#include "core/measure/somno-breathing.h"
#include "core/measure/somno-measurement.h"

static const SomnoRole ROLES[] = {
  SOMNO_ROLE_EEG,      SOMNO_ROLE_EOG,          SOMNO_ROLE_CHIN_EMG,       SOMNO_ROLE_LEG_EMG,
  SOMNO_ROLE_ECG,      SOMNO_ROLE_THERMAL_FLOW, SOMNO_ROLE_NASAL_PRESSURE, SOMNO_ROLE_FLOW,
  SOMNO_ROLE_PAP_FLOW, SOMNO_ROLE_RIP_FLOW,     SOMNO_ROLE_THORAX,         SOMNO_ROLE_ABDOMEN,
  SOMNO_ROLE_SPO2,
};

GArray *
somno_sensors_list (SomnoRecording *recording)
{
  GArray *sources = g_array_new (FALSE, FALSE, sizeof (SomnoDerivation));

  for (gsize i = 0; i < G_N_ELEMENTS (ROLES); i++)
    {
      g_autoptr (GArray) found = somno_derivations_find (recording, ROLES[i]);

      g_array_append_vals (sources, found->data, found->len);
    }

  return sources;
}

/* A sensor of breathing is also lost where it moves but shows no breaths. */
static void
add_breathless (GArray *lost, const GPtrArray *sensors, const SomnoDerivation *source)
{
  for (guint i = 0; i < sensors->len; i++)
    {
      const SomnoBreaths *breaths = sensors->pdata[i];

      if (breaths->source.channel == source->channel
          && g_str_equal (breaths->source.label, source->label))
        somno_spans_add_all (lost, breaths->lost);
    }
}

static gpointer
measure (SomnoRecording *recording, gconstpointer arguments, const SomnoProgress *progress,
         GError **error)
{
  g_autoptr (GArray) sources = somno_sensors_list (recording);
  SomnoProgress first = somno_progress_part (progress, 0, 0);
  g_autoptr (SomnoBreathing) breathing = somno_breathing_measure (recording, &first, error);
  g_autoptr (SomnoSensors) self = g_atomic_rc_box_new0 (SomnoSensors);

  self->all = g_ptr_array_new_with_free_func ((GDestroyNotify) somno_usable_unref);
  self->lost = g_ptr_array_new_with_free_func ((GDestroyNotify) g_array_unref);
  if (breathing == NULL)
    return NULL;

  for (guint i = 0; i < sources->len; i++)
    {
      SomnoProgress part =
          somno_progress_part (progress, (double) i / sources->len, (i + 1.0) / sources->len);
      SomnoUsable *usable = somno_usable_measure (
          recording, &g_array_index (sources, SomnoDerivation, i), &part, error);

      if (usable == NULL)
        return NULL;
      g_ptr_array_add (self->all, usable);
      g_ptr_array_add (self->lost, g_array_copy (usable->lost));
      add_breathless (self->lost->pdata[i], breathing->flows, &usable->source);
      add_breathless (self->lost->pdata[i], breathing->belts, &usable->source);
    }

  return g_steal_pointer (&self);
}

static void
clear (gpointer data)
{
  g_ptr_array_unref (((SomnoSensors *) data)->all);
  g_ptr_array_unref (((SomnoSensors *) data)->lost);
}

void
somno_sensors_unref (SomnoSensors *self)
{
  g_atomic_rc_box_release_full (self, clear);
}

SomnoSensors *
somno_sensors_measure (SomnoRecording *recording, const SomnoProgress *progress, GError **error)
{
  static const SomnoMeasurement kind = { "sensors", measure, clear };

  return somno_measurement_obtain (&kind, recording, NULL, NULL, progress, error);
}

const GArray *
somno_sensors_find_lost (const SomnoSensors *self, const SomnoDerivation *source)
{
  for (guint i = 0; i < self->all->len; i++)
    {
      const SomnoUsable *usable = self->all->pdata[i];

      if (usable->source.channel == source->channel
          && usable->source.reference == source->reference)
        return self->lost->pdata[i];
    }

  return NULL;
}
