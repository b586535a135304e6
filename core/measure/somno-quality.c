/* An epoch has a fault when a third of its seconds do. A movement of a few seconds is therefore
 * none. */

#include "core/measure/somno-quality.h"

#include "core/measure/somno-measurement.h"
#include "core/measure/somno-sensors.h"

#define MIN_FAULTY_S 10

/* A signal with a fault in more of its epochs than this never worked. */
#define BROKEN_PCT 80

static void
assess_signal (const SomnoQuality *self, SomnoSignalQuality *signal, const SomnoUsable *usable)
{
  signal->label = g_strdup (usable->source.label);
  signal->role = usable->source.role;
  signal->faults = g_new (guint8, self->n_epochs);

  for (guint epoch = 0; epoch < self->n_epochs; epoch++)
    {
      SomnoTime start = self->origin + epoch * SOMNO_EPOCH;
      guint n_faulty;
      SomnoFault fault =
          somno_usable_get_fault (usable, (SomnoSpan){ start, start + SOMNO_EPOCH }, &n_faulty);

      signal->faults[epoch] = n_faulty >= MIN_FAULTY_S ? fault : SOMNO_FAULT_NONE;
      signal->share_pct[signal->faults[epoch]]++;
    }

  for (SomnoFault fault = 0; fault < SOMNO_N_FAULTS; fault++)
    signal->share_pct[fault] = 100 * signal->share_pct[fault] / self->n_epochs;
}

static gpointer
assess_night (SomnoRecording *recording, gconstpointer arguments, const SomnoProgress *progress,
              GError **error)
{
  SomnoTime origin = *(const SomnoTime *) arguments;
  g_autoptr (SomnoSensors) sensors = somno_sensors_measure (recording, progress, error);
  SomnoQuality *self;

  if (sensors == NULL)
    return NULL;

  self = g_atomic_rc_box_new0 (SomnoQuality);
  self->origin = origin;
  self->n_epochs = MAX (somno_recording_get_duration (recording) - origin, 0) / SOMNO_EPOCH;
  self->n_signals = self->n_epochs > 0 ? sensors->all->len : 0;
  self->signals = g_new0 (SomnoSignalQuality, self->n_signals);
  for (guint i = 0; i < self->n_signals; i++)
    assess_signal (self, &self->signals[i], sensors->all->pdata[i]);

  return self;
}

static void
clear (gpointer data)
{
  SomnoQuality *self = data;

  for (guint i = 0; i < self->n_signals; i++)
    {
      g_free (self->signals[i].label);
      g_free (self->signals[i].faults);
    }

  g_free (self->signals);
}

void
somno_quality_unref (SomnoQuality *self)
{
  g_atomic_rc_box_release_full (self, clear);
}

SomnoQuality *
somno_quality_assess (SomnoRecording *recording, SomnoTime origin, const SomnoProgress *progress,
                      GError **error)
{
  static const SomnoMeasurement kind = { "quality", assess_night, clear };
  g_autofree char *variant = g_strdup_printf ("%" G_GINT64_FORMAT, origin);

  return somno_measurement_obtain (&kind, recording, variant, &origin, progress, error);
}

/* A notch takes hum out, so it hides nothing from a scorer. */
static gboolean
is_readable (SomnoFault fault)
{
  return fault == SOMNO_FAULT_NONE || fault == SOMNO_FAULT_MAINS;
}

gboolean
somno_quality_is_poor (const SomnoQuality *self, guint epoch)
{
  guint n_eeg = 0, n_readable = 0, n_working = 0, n_failing = 0;

  for (guint i = 0; i < self->n_signals && epoch < self->n_epochs; i++)
    {
      const SomnoSignalQuality *signal = &self->signals[i];
      double readable_pct =
          signal->share_pct[SOMNO_FAULT_NONE] + signal->share_pct[SOMNO_FAULT_MAINS];

      if (signal->role != SOMNO_ROLE_EEG)
        continue;

      n_eeg++;
      n_readable += is_readable (signal->faults[epoch]);
      if (readable_pct >= 100 - BROKEN_PCT)
        {
          n_working++;
          n_failing += !is_readable (signal->faults[epoch]);
        }
    }

  return n_working > 0 ? 2 * n_failing >= n_working : n_eeg > 0 && n_readable == 0;
}
