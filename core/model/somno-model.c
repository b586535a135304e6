#include "core/model/somno-model-private.h"

#include <glib/gi18n.h>

#include "core/base/somno-sort.h"
#include "data/models/somno-model-resources.h"

#define KIND "somnoscore-model"
#define FORMAT_VERSION 2
#define VERSION_DIGITS 8
#define SHIPPED_FOLDER "/org/somnoscore/Somnoscore/models/"
#define SUFFIX ".safetensors"

struct _SomnoModel
{
  SomnoSafetensors *file;
  SomnoSettings *settings;
  char *label;
  char *inputs;
  SomnoModelInfo info;
  SomnoTransitions transitions;
  gpointer state;
};

static void
write_number (SomnoSafetensors *file, const char *key, double value)
{
  char digits[G_ASCII_DTOSTR_BUF_SIZE];

  if (isfinite (value))
    somno_safetensors_set_metadata (
        file, key, g_ascii_formatd (digits, sizeof digits, value > 1 ? "%.0f" : "%.4g", value));
}

static double
read_number (const SomnoSafetensors *file, const char *key)
{
  const char *text = somno_safetensors_get_metadata (file, key);

  return text != NULL ? g_ascii_strtod (text, NULL) : NAN;
}

static guint
read_count (const SomnoSafetensors *file, const char *key)
{
  double value = read_number (file, key);

  return value >= 0 && value <= G_MAXINT ? (guint) value : 0;
}

static const char *
read_text (const SomnoSafetensors *file, const char *key, const char *fallback)
{
  const char *text = somno_safetensors_get_metadata (file, key);

  return text != NULL ? text : fallback;
}

static void
write_performance (const SomnoModelPerformance *performance, SomnoSafetensors *file)
{
  if (performance->n_steps == 0)
    return;

  write_number (file, "measured_folds", performance->n_folds);
  write_number (file, "measured_subjects", performance->n_subjects);
  write_number (file, "measured_labels", performance->n_steps);
  write_number (file, "accuracy", performance->accuracy);
  write_number (file, "kappa", performance->kappa);
  write_number (file, "macro_f1", performance->macro_f1);
}

static SomnoModelPerformance
read_performance (const SomnoSafetensors *file)
{
  return (SomnoModelPerformance){
    .n_folds = read_count (file, "measured_folds"),
    .n_subjects = read_count (file, "measured_subjects"),
    .n_steps = read_count (file, "measured_labels"),
    .accuracy = read_number (file, "accuracy"),
    .kappa = read_number (file, "kappa"),
    .macro_f1 = read_number (file, "macro_f1"),
  };
}

/* The version is a digest of all else in the file, so two models never share a label. */
static void
write_version (SomnoSafetensors *file)
{
  g_autoptr (GBytes) bytes = NULL;
  g_autofree char *digest = NULL;

  somno_safetensors_set_metadata (file, "version", NULL);
  bytes = somno_safetensors_to_bytes (file);
  digest = g_compute_checksum_for_bytes (G_CHECKSUM_SHA256, bytes);
  digest[VERSION_DIGITS] = '\0';
  somno_safetensors_set_metadata (file, "version", digest);
}

void
somno_model_info_write (const SomnoModelInfo *info, SomnoSafetensors *file)
{
  const SomnoMethod *method = info->shape.method;

  somno_safetensors_set_metadata (file, "kind", KIND);
  write_number (file, "format_version", FORMAT_VERSION);
  somno_safetensors_set_metadata (file, "method", method->name);
  somno_safetensors_set_metadata (file, "name", info->name);
  somno_safetensors_set_metadata (file, "data", info->data);
  somno_safetensors_set_metadata (file, "parent", info->parent);
  somno_safetensors_set_metadata (file, "correction",
                                  somno_correction_to_string (info->correction));
  somno_safetensors_set_metadata (file, "inputs", method->inputs);
  write_number (file, "classes", info->shape.n_classes);
  write_number (file, "nights", info->n_nights);
  write_number (file, "subjects", info->n_subjects);
  write_performance (&info->performance, file);

  for (const SomnoSetting *setting = method->settings; setting && setting->name; setting++)
    if (!(setting->flags & SOMNO_SETTING_UNRECORDED))
      {
        g_autofree char *key = g_strconcat ("setting.", setting->name, NULL);

        somno_safetensors_set_metadata (
            file, key, somno_settings_get_text (info->shape.settings, setting->name));
      }

  write_version (file);
}

static gboolean
read_shape (SomnoModel *self, GError **error)
{
  const SomnoMethod *method = somno_method_find (read_text (self->file, "method", ""), error);
  guint n_classes = read_count (self->file, "classes");

  if (method == NULL)
    return FALSE;

  if (n_classes < SOMNO_MIN_CLASSES
      || n_classes > (method->task == SOMNO_TASK_STAGES ? SOMNO_MAX_CLASSES : 2))
    {
      g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_DAMAGED,
                   _ ("Its number of classes is impossible"));
      return FALSE;
    }

  self->settings = somno_settings_new (method->settings);
  self->info.shape = (SomnoModelShape){ method, self->settings, n_classes };
  for (const SomnoSetting *setting = method->settings; setting && setting->name; setting++)
    {
      g_autofree char *key = g_strconcat ("setting.", setting->name, NULL);
      const char *value = somno_safetensors_get_metadata (self->file, key);

      if (value != NULL && !somno_settings_set (self->settings, setting->name, value, error))
        return FALSE;
    }

  return TRUE;
}

static gboolean
read_info (SomnoModel *self, GError **error)
{
  const SomnoSafetensors *file = self->file;
  SomnoModelInfo *info = &self->info;
  guint format_version = read_count (file, "format_version");

  if (!g_str_equal (read_text (file, "kind", ""), KIND) || format_version == 0)
    {
      g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_DAMAGED,
                   _ ("It is not a Somnoscore model"));
      return FALSE;
    }

  if (format_version > FORMAT_VERSION)
    {
      g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_UNKNOWN,
                   _ ("It was made by a newer version of Somnoscore"));
      return FALSE;
    }

  if (!read_shape (self, error)
      || !somno_correction_from_string (read_text (file, "correction", "none"), &info->correction,
                                        error))
    return FALSE;

  info->name = read_text (file, "name", info->shape.method->name);
  info->version = read_text (file, "version", "0");
  info->label = self->label = g_strdup_printf ("%s %s", info->name, info->version);

  info->data = read_text (file, "data", "");
  info->parent = read_text (file, "parent", NULL);
  info->n_nights = read_count (file, "nights");
  info->n_subjects = read_count (file, "subjects");
  info->performance = read_performance (file);

  return info->shape.method->task != SOMNO_TASK_STAGES
         || somno_transitions_load (&self->transitions, file, error);
}

SomnoModel *
somno_model_new (SomnoSafetensors *file, GError **error)
{
  g_autoptr (SomnoModel) self = g_atomic_rc_box_new0 (SomnoModel);
  g_autoptr (GError) cause = NULL;
  const SomnoMethod *method;

  self->file = file;
  if (read_info (self, &cause))
    self->state = self->info.shape.method->load (&self->info.shape, file, &cause);

  if (self->state == NULL)
    {
      g_set_error (error, SOMNO_MODEL_ERROR,
                   cause->domain == SOMNO_MODEL_ERROR ? cause->code : SOMNO_MODEL_ERROR_DAMAGED,
                   _ ("Cannot use the model “%s”: %s"), somno_safetensors_get_name (file),
                   cause->message);
      return NULL;
    }

  method = self->info.shape.method;
  self->info.inputs = self->inputs = method->describe_inputs != NULL
                                         ? method->describe_inputs (self->state)
                                         : g_strdup (_ (method->inputs));
  return g_steal_pointer (&self);
}

SomnoModel *
somno_model_load (const char *path, GError **error)
{
  SomnoSafetensors *file = somno_safetensors_load (path, error);

  return file != NULL ? somno_model_new (file, error) : NULL;
}

SomnoModel *
somno_model_load_shipped (const char *name, GError **error)
{
  g_autofree char *path = g_strconcat (SHIPPED_FOLDER, name, SUFFIX, NULL);
  g_autoptr (GBytes) bytes = g_resource_lookup_data (somno_models_get_resource (), path, 0, NULL);
  SomnoSafetensors *file;

  if (bytes == NULL)
    {
      g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_UNKNOWN,
                   _ ("No model called “%s” comes with Somnoscore"), name);
      return NULL;
    }

  file = somno_safetensors_new_from_bytes (bytes, name, error);

  return file != NULL ? somno_model_new (file, error) : NULL;
}

GStrv
somno_model_list_shipped (void)
{
  GStrv names =
      g_resource_enumerate_children (somno_models_get_resource (), SHIPPED_FOLDER, 0, NULL);

  if (names == NULL)
    return g_new0 (char *, 1);

  for (char **name = names; *name != NULL; name++)
    (*name)[strlen (*name) - strlen (SUFFIX)] = '\0';
  qsort (names, g_strv_length (names), sizeof (char *), somno_compare_strings);

  return names;
}

SomnoModel *
somno_model_open (const char *name_or_path, GError **error)
{
  g_auto (GStrv) shipped = somno_model_list_shipped ();

  if (name_or_path == NULL)
    return somno_model_load_shipped (SOMNO_SHIPPED_STAGER, error);

  if (g_strv_contains ((const char *const *) shipped, name_or_path))
    return somno_model_load_shipped (name_or_path, error);

  return somno_model_load (name_or_path, error);
}

static SomnoModel *
revise (SomnoModel *self, SomnoCorrection correction, const SomnoModelPerformance *performance,
        GError **error)
{
  g_autoptr (GBytes) bytes = somno_safetensors_to_bytes (self->file);
  SomnoSafetensors *file =
      somno_safetensors_new_from_bytes (bytes, somno_safetensors_get_name (self->file), error);

  if (file == NULL)
    return NULL;

  somno_safetensors_set_metadata (file, "correction", somno_correction_to_string (correction));
  write_performance (performance, file);
  write_version (file);

  return somno_model_new (file, error);
}

SomnoModel *
somno_model_with_correction (SomnoModel *self, SomnoCorrection correction, GError **error)
{
  return revise (self, correction, &self->info.performance, error);
}

SomnoModel *
somno_model_with_performance (SomnoModel *self, const SomnoModelPerformance *performance,
                              GError **error)
{
  return revise (self, self->info.correction, performance, error);
}

SomnoModel *
somno_model_ref (SomnoModel *self)
{
  return g_atomic_rc_box_acquire (self);
}

static void
model_clear (gpointer data)
{
  SomnoModel *self = data;

  if (self->state != NULL)
    self->info.shape.method->free (self->state);
  g_clear_pointer (&self->settings, somno_settings_free);
  somno_safetensors_free (self->file);
  g_free (self->label);
  g_free (self->inputs);
}

void
somno_model_unref (SomnoModel *self)
{
  g_atomic_rc_box_release_full (self, model_clear);
}

gboolean
somno_model_save (SomnoModel *self, const char *path, GError **error)
{
  return somno_safetensors_save (self->file, path, error);
}

const SomnoModelInfo *
somno_model_get_info (SomnoModel *self)
{
  return &self->info;
}

const SomnoSafetensors *
somno_model_get_file (SomnoModel *self)
{
  return self->file;
}

gconstpointer
somno_model_get_state (SomnoModel *self)
{
  return self->state;
}

void
somno_model_correct (SomnoModel *self, SomnoCorrection correction, SomnoPrediction *prediction)
{
  if (self->info.shape.method->task != SOMNO_TASK_STAGES)
    correction = SOMNO_CORRECTION_NONE;

  somno_correct (correction, &self->transitions, prediction->probability, prediction->n_steps,
                 prediction->n_classes, prediction->classes);
}
