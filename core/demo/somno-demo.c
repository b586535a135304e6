#include "core/demo/somno-demo.h"

#include "core/demo/somno-demo-signals.h"
#include "core/demo/somno-demo-types.h"
#include "core/exchange/somno-edf-writer.h"
#include "core/exchange/somno-names.h"

#define MAX_CHANNELS (SOMNO_DEMO_N_CHANNELS + SOMNO_DEMO_N_DEVICE_CHANNELS)

/* The channels that the night's type records, and where the present epoch of each is. */
typedef struct
{
  SomnoEdfChannel channels[MAX_CHANNELS];
  const float *values[MAX_CHANNELS];
  guint n_channels;
} Selection;

static Selection
select_channels (const SomnoDemoNight *night, const SomnoDemoBuffer *buffer)
{
  static const SomnoEdfChannel device[SOMNO_DEMO_N_DEVICE_CHANNELS] = {
    [SOMNO_DEMO_EPAP] = { "EPAP", "cmH2O", 1, 0, 655.35 },
    [SOMNO_DEMO_IPAP] = { "IPAP", "cmH2O", 1, 0, 655.35 },
    [SOMNO_DEMO_LEAK] = { "Leak", "L/min", 1, 0, 655.35 },
  };
  Selection self = { 0 };

  for (SomnoDemoChannel channel = 0; channel < SOMNO_DEMO_N_CHANNELS; channel++)
    {
      const SomnoDemoSensor *sensor = &somno_demo_sensors[channel];

      if (night->type->left_out & 1u << channel)
        continue;
      self.values[self.n_channels] = buffer->values[channel];
      self.channels[self.n_channels++] =
          (SomnoEdfChannel){ sensor->label, sensor->unit, buffer->rate_hz[channel], sensor->lowest,
                             sensor->highest };
    }

  for (guint i = 0; night->type->steps[0].pressure != NULL && i < G_N_ELEMENTS (device); i++)
    {
      self.values[self.n_channels] = night->device[i] + (gsize) buffer->start_s;
      self.channels[self.n_channels++] = device[i];
    }

  return self;
}

/* No signal shows where a trial starts and ends, so the file says it, as a lab's would. */
static GArray *
annotate_trials (const SomnoDemoNight *night)
{
  GArray *annotations = somno_annotation_array_new ();

  for (guint i = 0; night->type->trials[0].wake > 0 && i < night->truth->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (night->truth, i);
      SomnoAnnotation annotation = { event->span };

      if (event->type != SOMNO_EVENT_LIGHTS_OFF && event->type != SOMNO_EVENT_LIGHTS_ON)
        continue;
      annotation.text = g_strdup (somno_event_type_get_info (event->type)->title);
      g_array_append_val (annotations, annotation);
    }

  return annotations;
}

static SomnoEdfWriter *
open_writer (const char *path, guint32 seed, const SomnoDemoNight *night,
             const SomnoDemoBuffer *buffer, GError **error)
{
  g_autofree char *id = g_strdup_printf ("DEMO-%u", seed);
  g_autoptr (GArray) annotations = annotate_trials (night);
  Selection selection = select_channels (night, buffer);
  SomnoEdfPlan plan = {
    .channels = selection.channels,
    .n_channels = selection.n_channels,
    .n_records = night->n_seconds,
    .annotations = (const SomnoAnnotation *) annotations->data,
    .n_annotations = annotations->len,
    .start.clock = night->type->start_clock,
    .patient_name = night->type->patient_name,
    .patient_id = id,
    .synthetic = TRUE,
    .replaces_synthetic = TRUE,
  };

  g_date_set_dmy (&plan.start.date, 1, G_DATE_JANUARY, 2024);
  g_date_set_julian (&plan.start.date, g_date_get_julian (&plan.start.date) + night->type->day);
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
      Selection selection = select_channels (night, buffer);

      somno_demo_background_draw (background, buffer, night);
      somno_demo_body_draw (body, buffer, night);
      somno_demo_draw_head (buffer, night);
      somno_demo_draw_faults (options->faults, buffer, night);

      if (!somno_progress_report (progress, buffer->start_s / night->n_seconds, error)
          || !somno_edf_writer_write (writer, selection.values, SOMNO_EPOCH_S, error))
        return FALSE;
    }

  return somno_edf_writer_finish (writer, error);
}

SomnoDemoOptions
somno_demo_get_options (const SomnoStudyType *type)
{
  SomnoDemoOptions options = SOMNO_DEMO_OPTIONS_DEFAULT;

  options.type = type;
  options.duration = llround (somno_demo_type_find (type)->hours * SOMNO_HOUR);
  return options;
}

SomnoScoring *
somno_demo_write (const char *path, const SomnoDemoOptions *options, const SomnoProgress *progress,
                  GError **error)
{
  g_autoptr (SomnoDemoNight) night = NULL;
  g_autofree char *stem = somno_name_replace_extension (path, "");

  g_return_val_if_fail (options->duration >= SOMNO_DEMO_SHORTEST, NULL);
  g_return_val_if_fail (options->duration <= SOMNO_DEMO_LONGEST, NULL);

  night = somno_demo_night_new (somno_demo_type_find (options->type), options->seed,
                                (options->duration + SOMNO_EPOCH / 2) / SOMNO_EPOCH,
                                options->extra_runs);
  if (!write_signals (path, options, night, progress, error))
    return NULL;

  somno_demo_limit_truth (night);
  if (!somno_scoring_write_csv (night->truth, stem, NULL, error))
    return NULL;

  return g_steal_pointer (&night->truth);
}
