#include "ui/study/somno-findings.h"

#include "core/base/somno-task.h"
#include "core/library/somno-lab-models.h"
#include "core/measure/somno-trends.h"

/* The first page and the stages get the processor first. */
#define START_DELAY_MS 400

/* In the order that they are found: what shows first comes first. */
typedef enum
{
  PART_SPECTROGRAM,
  PART_SPO2,
  PART_CO2,
  PART_SENSORS,
  PART_BREATHING,
  PART_EXPLAINER,
  PART_PATTERNS,
  PART_QUALITY,
  PART_HEARTBEATS,
  N_PARTS
} Part;

typedef struct
{
  SomnoLibrary *library;
  SomnoRecording *recording;
  SomnoTime origin;
  char *proposed_by;
} Source;

struct _SomnoFindings
{
  GObject parent_instance;

  Source source;
  gpointer parts[N_PARTS];
  guint wanted; /* a bit for each part */
  Part under_way;
  GCancellable *finding;
  guint start_timer;
};

G_DEFINE_FINAL_TYPE (SomnoFindings, somno_findings, G_TYPE_OBJECT)

static gpointer
find_spectrogram (gpointer data, const SomnoProgress *progress, GError **error)
{
  return somno_spectrogram_measure_night (((Source *) data)->recording, progress, error);
}

static gpointer
find_spo2 (gpointer data, const SomnoProgress *progress, GError **error)
{
  return somno_trends_read_spo2 (((Source *) data)->recording, error);
}

static gpointer
find_co2 (gpointer data, const SomnoProgress *progress, GError **error)
{
  return somno_co2_measure (((Source *) data)->recording, error);
}

static gpointer
find_sensors (gpointer data, const SomnoProgress *progress, GError **error)
{
  return somno_sensors_measure (((Source *) data)->recording, progress, error);
}

static gpointer
find_explainer (gpointer data, const SomnoProgress *progress, GError **error)
{
  const Source *source = data;
  g_autoptr (SomnoScoring) epochs = somno_scoring_new (SOMNO_AUTHOR_MODEL, NULL);
  g_autoptr (SomnoModel) model =
      source->proposed_by != NULL
          ? somno_library_find_stager (source->library, source->proposed_by, error)
          : somno_library_open_stager (source->library, error);
  g_autoptr (SomnoNight) night = NULL;

  if (model == NULL)
    return NULL;

  epochs->origin = source->origin;
  night = somno_night_new (source->recording, SOMNO_TASK_STAGES, epochs);
  return somno_explainer_new (model, night, error);
}

static gpointer
find_patterns (gpointer data, const SomnoProgress *progress, GError **error)
{
  return somno_patterns_detect (((Source *) data)->recording, progress, error);
}

static gpointer
find_quality (gpointer data, const SomnoProgress *progress, GError **error)
{
  const Source *source = data;

  return somno_quality_assess (source->recording, source->origin, progress, error);
}

static gpointer
find_heartbeats (gpointer data, const SomnoProgress *progress, GError **error)
{
  return somno_heartbeats_detect (((Source *) data)->recording, progress, error);
}

static gpointer
find_breathing (gpointer data, const SomnoProgress *progress, GError **error)
{
  return somno_breathing_measure (((Source *) data)->recording, progress, error);
}

static void
clear_source (Source *source)
{
  g_clear_object (&source->library);
  g_clear_object (&source->recording);
  g_clear_pointer (&source->proposed_by, g_free);
}

static void
free_source (gpointer source)
{
  clear_source (source);
  g_free (source);
}

static const struct
{
  const char *property;
  SomnoTaskFuncs task;
} PARTS[N_PARTS] = {
  { "spectrogram", { find_spectrogram, free_source, (GDestroyNotify) somno_spectrogram_unref } },
  { "spo2", { find_spo2, free_source, (GDestroyNotify) g_array_unref } },
  { "co2", { find_co2, free_source, (GDestroyNotify) somno_co2_unref } },
  { "sensors", { find_sensors, free_source, (GDestroyNotify) somno_sensors_unref } },
  { "breathing", { find_breathing, free_source, (GDestroyNotify) somno_breathing_unref } },
  { "explainer", { find_explainer, free_source, (GDestroyNotify) somno_explainer_unref } },
  { "patterns", { find_patterns, free_source, (GDestroyNotify) somno_patterns_unref } },
  { "quality", { find_quality, free_source, (GDestroyNotify) somno_quality_unref } },
  { "heartbeats", { find_heartbeats, free_source, (GDestroyNotify) somno_heartbeats_unref } },
};

static void on_found (GObject *source, GAsyncResult *result, gpointer user_data);

/* Goes round the parts, so that a recording that keeps growing starves none of them. */
static void
find_next (SomnoFindings *self)
{
  Source *source;

  if (self->wanted == 0 || self->finding != NULL || self->start_timer != 0)
    return;

  while (!(self->wanted & 1 << self->under_way))
    self->under_way = (self->under_way + 1) % N_PARTS;
  self->wanted &= ~(1U << self->under_way);

  source = g_new (Source, 1);
  *source = (Source){ g_object_ref (self->source.library), g_object_ref (self->source.recording),
                      self->source.origin, g_strdup (self->source.proposed_by) };
  somno_task_run (&PARTS[self->under_way].task, NULL, source,
                  somno_cancellable_renew (&self->finding), on_found, self);
}

/* A part that fails is left out: the traces say so when the file cannot be read. */
static void
on_found (GObject *source, GAsyncResult *result, gpointer user_data)
{
  if (somno_task_was_cancelled (result))
    return;

  g_autoptr (SomnoFindings) self = g_object_ref (user_data);
  Part part = self->under_way;
  gpointer previous = self->parts[part];

  g_clear_object (&self->finding);
  self->parts[part] = somno_task_finish (result, NULL);
  self->under_way = (part + 1) % N_PARTS;
  find_next (self);
  g_object_notify (G_OBJECT (self), PARTS[part].property);
  if (previous != NULL)
    PARTS[part].task.free_result (previous);
}

static void
somno_findings_get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  g_value_set_pointer (value, SOMNO_FINDINGS (object)->parts[id - 1]);
}

static void
somno_findings_finalize (GObject *object)
{
  SomnoFindings *self = SOMNO_FINDINGS (object);

  somno_cancellable_clear (&self->finding);
  g_clear_handle_id (&self->start_timer, g_source_remove);
  for (Part part = 0; part < N_PARTS; part++)
    if (self->parts[part] != NULL)
      PARTS[part].task.free_result (self->parts[part]);
  clear_source (&self->source);

  G_OBJECT_CLASS (somno_findings_parent_class)->finalize (object);
}

static void
somno_findings_class_init (SomnoFindingsClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  object_class->finalize = somno_findings_finalize;
  object_class->get_property = somno_findings_get_property;
  for (Part part = 0; part < N_PARTS; part++)
    g_object_class_install_property (
        object_class, part + 1,
        g_param_spec_pointer (PARTS[part].property, NULL, NULL,
                              G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));
}

static void
somno_findings_init (SomnoFindings *self)
{
}

static gboolean
start (gpointer user_data)
{
  SomnoFindings *self = user_data;

  self->start_timer = 0;
  find_next (self);
  return G_SOURCE_REMOVE;
}

SomnoFindings *
somno_findings_new (SomnoLibrary *library)
{
  SomnoFindings *self = g_object_new (SOMNO_TYPE_FINDINGS, NULL);

  self->source.library = g_object_ref (library);
  self->start_timer = g_timeout_add (START_DELAY_MS, start, self);
  return self;
}

void
somno_findings_set_source (SomnoFindings *self, SomnoRecording *recording,
                           const SomnoScoring *scoring)
{
  SomnoTime before =
      self->source.recording != NULL ? somno_recording_get_duration (self->source.recording) : -1;
  SomnoTime now = somno_recording_get_duration (recording);

  /* A growing recording is looked at again only when it has gained an epoch. */
  if ((before < 0 || now == before || now / SOMNO_EPOCH != before / SOMNO_EPOCH)
      && g_set_object (&self->source.recording, recording))
    self->wanted = (1 << N_PARTS) - 1;

  if (scoring->origin != self->source.origin)
    self->wanted |= 1 << PART_EXPLAINER | 1 << PART_QUALITY;
  self->source.origin = scoring->origin;

  if (g_strcmp0 (scoring->proposed_by, self->source.proposed_by) != 0)
    {
      /* The first proposals come from the model that is being prepared anyway. */
      if (self->source.proposed_by != NULL)
        self->wanted |= 1 << PART_EXPLAINER;
      g_free (self->source.proposed_by);
      self->source.proposed_by = g_strdup (scoring->proposed_by);
    }

  find_next (self);
}

gboolean
somno_findings_is_complete (SomnoFindings *self)
{
  return self->finding == NULL && self->wanted == 0;
}

const SomnoSpectrogram *
somno_findings_get_spectrogram (SomnoFindings *self)
{
  return self->parts[PART_SPECTROGRAM];
}

const GArray *
somno_findings_get_spo2 (SomnoFindings *self)
{
  return self->parts[PART_SPO2];
}

SomnoCo2 *
somno_findings_get_co2 (SomnoFindings *self)
{
  return self->parts[PART_CO2];
}

SomnoSensors *
somno_findings_get_sensors (SomnoFindings *self)
{
  return self->parts[PART_SENSORS];
}

const SomnoPatterns *
somno_findings_get_patterns (SomnoFindings *self)
{
  return self->parts[PART_PATTERNS];
}

const SomnoQuality *
somno_findings_get_quality (SomnoFindings *self)
{
  return self->parts[PART_QUALITY];
}

const SomnoHeartbeats *
somno_findings_get_heartbeats (SomnoFindings *self)
{
  return self->parts[PART_HEARTBEATS];
}

SomnoExplainer *
somno_findings_get_explainer (SomnoFindings *self)
{
  return self->parts[PART_EXPLAINER];
}

const SomnoBreathing *
somno_findings_get_breathing (SomnoFindings *self)
{
  return self->parts[PART_BREATHING];
}
