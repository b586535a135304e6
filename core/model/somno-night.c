#include "core/model/somno-night.h"

#include <glib/gi18n.h>

#include "core/model/somno-subject.h"
#include "core/scoring/somno-agreement.h"

/* Over a month of epochs. */
#define MAX_TABLE_STEPS 100000

G_DEFINE_QUARK (somno_model_error, somno_model_error)

static char *
stem_of (const char *path)
{
  char *stem = g_filename_display_basename (path);
  char *dot = strrchr (stem, '.');

  if (dot != NULL && dot != stem)
    *dot = '\0';

  return stem;
}

static guint
count_steps (SomnoRecording *recording, SomnoTask task, SomnoTime origin)
{
  return MAX (somno_recording_get_duration (recording) - origin, 0) / somno_task_get_step (task);
}

static void
set_unlabelled (SomnoNight *self, guint n_steps)
{
  g_clear_pointer (&self->stage_4, g_bytes_unref);
  self->n_steps = n_steps;
  self->labels = memset (g_realloc (self->labels, MAX (n_steps, 1)), -1, n_steps);
}

static SomnoNight *
night_new (const char *path, SomnoTask task, guint n_steps)
{
  SomnoNight *self = g_new0 (SomnoNight, 1);
  g_autofree char *absolute = g_canonicalize_filename (path, NULL);

  self->task = task;
  self->path = g_strdup (path);
  self->name = stem_of (path);
  self->subject = somno_subject_of_file (absolute, self->name, &self->cohort);
  set_unlabelled (self, n_steps);
  self->cache =
      g_hash_table_new_full (g_str_hash, g_str_equal, g_free, (GDestroyNotify) g_bytes_unref);

  return self;
}

static int
label_in_scoring (const SomnoScoring *scoring, SomnoTask task, guint step)
{
  if (task == SOMNO_TASK_STAGES)
    return somno_scoring_get_stage (scoring, step);

  return step < scoring->minutes->len ? somno_scoring_get_minute (scoring, step)->apnea : -1;
}

static GBytes *
find_stage_4 (const SomnoScoring *scoring, guint n_steps)
{
  g_autofree guint8 *flags = g_new0 (guint8, n_steps);
  gboolean any = FALSE;

  for (guint step = 0; step < MIN (n_steps, scoring->epochs->len); step++)
    any |= flags[step] = somno_scoring_get_epoch (scoring, step)->is_stage_4;

  return any ? g_bytes_new (flags, n_steps) : NULL;
}

SomnoNight *
somno_night_new (SomnoRecording *recording, SomnoTask task, const SomnoScoring *scoring)
{
  SomnoTime origin = scoring != NULL && task == SOMNO_TASK_STAGES ? scoring->origin : 0;
  SomnoNight *self =
      night_new (somno_recording_get_path (recording), task, count_steps (recording, task, origin));

  self->origin = origin;
  self->recording = g_object_ref (recording);
  for (guint step = 0; step < self->n_steps && scoring != NULL; step++)
    self->labels[step] = label_in_scoring (scoring, task, step);
  if (scoring != NULL && task == SOMNO_TASK_STAGES)
    self->stage_4 = find_stage_4 (scoring, self->n_steps);

  return self;
}

static gboolean
check_labels (const SomnoArray *labels, SomnoTask task, const char *path, GError **error)
{
  const gint8 *values = labels->data;
  int highest = task == SOMNO_TASK_STAGES ? SOMNO_N_STAGES - 1 : 1;

  if (labels->n_values > MAX_TABLE_STEPS)
    {
      g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_DAMAGED,
                   _ ("“%s” has more than %d labels"), path, MAX_TABLE_STEPS);
      return FALSE;
    }

  for (gsize i = 0; i < labels->n_values; i++)
    if (values[i] < -1 || values[i] > highest)
      {
        g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_DAMAGED,
                     _ ("“%s” holds the label %d, but labels run from -1 to %d"), path, values[i],
                     highest);
        return FALSE;
      }

  return TRUE;
}

static void
take_metadata (char **member, const SomnoSafetensors *file, const char *key)
{
  const char *value = somno_safetensors_get_metadata (file, key);

  if (value != NULL && *value != '\0')
    {
      g_free (*member);
      *member = g_strdup (value);
    }
}

SomnoNight *
somno_night_new_from_table (const char *path, GError **error)
{
  g_autoptr (SomnoSafetensors) file = somno_safetensors_load (path, error);
  const SomnoArray *labels, *stage_4;
  SomnoTask task;
  SomnoNight *self;

  if (file == NULL)
    return NULL;

  task = somno_safetensors_lookup (file, "apnea") != NULL ? SOMNO_TASK_APNEA : SOMNO_TASK_STAGES;
  labels = somno_safetensors_require (file, task == SOMNO_TASK_APNEA ? "apnea" : "stage",
                                      SOMNO_ARRAY_I8, 1, error);
  if (labels == NULL || !check_labels (labels, task, path, error))
    return NULL;

  self = night_new (path, task, labels->n_values);
  self->is_table = TRUE;
  memcpy (self->labels, labels->data, labels->n_values);
  stage_4 = somno_safetensors_require (file, "stage_4", SOMNO_ARRAY_I8, 1, NULL);
  if (stage_4 != NULL && stage_4->n_values == self->n_steps)
    self->stage_4 = g_bytes_new (stage_4->data, self->n_steps);
  take_metadata (&self->subject, file, "subject");
  take_metadata (&self->cohort, file, "cohort");

  return self;
}

SomnoNight *
somno_night_copy (const SomnoNight *self)
{
  SomnoNight *copy = g_memdup2 (self, sizeof *self);

  copy->name = g_strdup (self->name);
  copy->subject = g_strdup (self->subject);
  copy->cohort = g_strdup (self->cohort);
  copy->path = g_strdup (self->path);
  copy->labels = g_memdup2 (self->labels, MAX (self->n_steps, 1));
  copy->stage_4 = self->stage_4 != NULL ? g_bytes_ref (self->stage_4) : NULL;
  copy->overrides = self->overrides != NULL ? g_array_ref (self->overrides) : NULL;
  copy->recording = self->recording != NULL ? g_object_ref (self->recording) : NULL;
  copy->cache = g_hash_table_ref (self->cache);

  return copy;
}

void
somno_night_free (SomnoNight *self)
{
  g_free (self->name);
  g_free (self->subject);
  g_free (self->cohort);
  g_free (self->path);
  g_free (self->labels);
  g_clear_pointer (&self->stage_4, g_bytes_unref);
  g_clear_pointer (&self->overrides, g_array_unref);
  g_clear_object (&self->recording);
  g_hash_table_unref (self->cache);
  g_free (self);
}

GArray *
somno_overrides_copy (const SomnoChannelOverride *overrides, guint n_overrides)
{
  GArray *copy = g_array_new (FALSE, FALSE, sizeof (SomnoChannelOverride));

  for (guint i = 0; i < n_overrides; i++)
    {
      SomnoChannelOverride override = overrides[i];

      override.unit = g_intern_string (override.unit);
      g_array_append_val (copy, override);
    }

  return copy;
}

void
somno_night_close (SomnoNight *self, const SomnoChannelOverride *overrides, guint n_overrides)
{
  g_clear_object (&self->recording);
  g_clear_pointer (&self->overrides, g_array_unref);
  if (n_overrides > 0)
    self->overrides = somno_overrides_copy (overrides, n_overrides);
}

void
somno_night_grow (SomnoNight *self, SomnoRecording *recording)
{
  g_set_object (&self->recording, recording);
  set_unlabelled (self, count_steps (recording, self->task, self->origin));
}

SomnoRecording *
somno_night_open_recording (const SomnoNight *self, GError **error)
{
  g_autoptr (SomnoRecording) recording = NULL;

  if (self->is_table)
    {
      g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_MISSING_INPUT,
                   _ ("“%s” is a table, but this method needs the recording itself"), self->path);
      return NULL;
    }

  if (self->recording != NULL)
    return g_object_ref (self->recording);

  recording = somno_recording_open (self->path, error);
  if (recording == NULL || self->overrides == NULL)
    return g_steal_pointer (&recording);

  return somno_recording_with_overrides (
      recording, &g_array_index (self->overrides, SomnoChannelOverride, 0), self->overrides->len);
}

SomnoSafetensors *
somno_night_open_table (const SomnoNight *self, GError **error)
{
  if (self->is_table)
    return somno_safetensors_load (self->path, error);

  g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_MISSING_INPUT,
               _ ("“%s” is a recording, but this method needs a table"), self->path);
  return NULL;
}

int
somno_night_get_class (const SomnoNight *self, guint step, guint n_classes)
{
  int label = self->labels[step];

  if (n_classes > SOMNO_N_STAGES && label == SOMNO_STAGE_N3 && self->stage_4 != NULL
      && ((const guint8 *) g_bytes_get_data (self->stage_4, NULL))[step])
    return SOMNO_CLASS_S4;

  return self->task == SOMNO_TASK_STAGES ? somno_class_of_stage (label, n_classes) : label;
}

guint
somno_night_count_labels (const SomnoNight *self)
{
  guint count = 0;

  for (guint step = 0; step < self->n_steps; step++)
    count += self->labels[step] >= 0;

  return count;
}

void
somno_night_keep (const SomnoNight *self, const char *key, GBytes *bytes)
{
  g_hash_table_insert (self->cache, g_strdup (key), bytes);
}

GBytes *
somno_night_look_up (const SomnoNight *self, const char *key)
{
  return g_hash_table_lookup (self->cache, key);
}
