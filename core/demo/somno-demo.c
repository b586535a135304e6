#include "core/demo/somno-demo.h"

#include "core/demo/somno-demo-signals.h"
#include "core/exchange/somno-edf-writer.h"
#include "core/exchange/somno-names.h"

#define START_CLOCK (22 * SOMNO_HOUR + 45 * SOMNO_MINUTE)

static SomnoEdfWriter *
open_writer (const char *path, guint32 seed, const SomnoDemoNight *night,
             const SomnoDemoBuffer *buffer, GError **error)
{
  g_autofree char *id = g_strdup_printf ("DEMO-%u", seed);
  SomnoEdfChannel channels[SOMNO_DEMO_N_CHANNELS];
  SomnoEdfPlan plan = {
    .channels = channels,
    .n_channels = SOMNO_DEMO_N_CHANNELS,
    .n_records = night->n_seconds,
    .start.clock = START_CLOCK,
    .patient_name = "Synthetic demo night",
    .patient_id = id,
    .synthetic = TRUE,
    .replaces_synthetic = TRUE,
  };

  g_date_set_dmy (&plan.start.date, 1, G_DATE_JANUARY, 2024);
  for (SomnoDemoChannel channel = 0; channel < SOMNO_DEMO_N_CHANNELS; channel++)
    {
      const SomnoDemoSensor *sensor = &somno_demo_sensors[channel];

      channels[channel] = (SomnoEdfChannel){ sensor->label, sensor->unit, buffer->rate_hz[channel],
                                             sensor->lowest, sensor->highest };
    }

  return somno_edf_writer_new (path, &plan, error);
}

static gboolean
write_signals (const char *path, const SomnoDemoOptions *options, const SomnoDemoNight *night,
               const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoDemoBuffer) buffer = somno_demo_buffer_new (options->seed, options->uniform_rate);
  g_autoptr (SomnoDemoBackground) background = somno_demo_background_new (buffer);
  g_autoptr (SomnoEdfWriter) writer = open_writer (path, options->seed, night, buffer, error);
  g_autofree SomnoDemoBody *body = somno_demo_body_new ();

  if (writer == NULL)
    return FALSE;

  for (; buffer->start_s < night->n_seconds; somno_demo_buffer_advance (buffer))
    {
      somno_demo_background_draw (background, buffer, night);
      somno_demo_body_draw (body, buffer, night);
      somno_demo_draw_head (buffer, night);
      somno_demo_draw_faults (options->faults, buffer, night);

      if (!somno_progress_report (progress, buffer->start_s / night->n_seconds, error)
          || !somno_edf_writer_write (writer, (const float *const *) buffer->values, SOMNO_EPOCH_S,
                                      error))
        return FALSE;
    }

  return somno_edf_writer_finish (writer, error);
}

SomnoScoring *
somno_demo_write (const char *path, const SomnoDemoOptions *options, const SomnoProgress *progress,
                  GError **error)
{
  g_autoptr (SomnoDemoNight) night = NULL;
  g_autofree char *stem = somno_name_replace_extension (path, "");

  g_return_val_if_fail (options->duration >= SOMNO_DEMO_SHORTEST, NULL);
  g_return_val_if_fail (options->duration <= SOMNO_DEMO_LONGEST, NULL);

  night = somno_demo_night_new (options->seed, (options->duration + SOMNO_EPOCH / 2) / SOMNO_EPOCH);
  if (!write_signals (path, options, night, progress, error)
      || !somno_scoring_write_csv (night->truth, stem, NULL, error))
    return NULL;

  return g_steal_pointer (&night->truth);
}
