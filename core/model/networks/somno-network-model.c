#include "core/model/networks/somno-network-model.h"

#include <glib/gi18n.h>

#include "core/model/networks/somno-channel-list.h"

#define CHANNELS_KEY "network.channels"
#define STRIDED_KEY "network.strided"
#define DRAWN_KEY "network.drawn_ecg"

static const char *const ECG_IMAGES[] = {
  [SOMNO_ECG_IMAGE_FUSED] = "fused",
  [SOMNO_ECG_IMAGE_SCALOGRAM] = "scalogram",
  [SOMNO_ECG_IMAGE_SPECTROGRAM] = "spectrogram",
  [SOMNO_ECG_IMAGE_WIGNER_VILLE] = "wigner-ville",
};

/* Where there is no fallback, each architecture has its paper's. */
const SomnoSetting somno_architecture_settings[] = {
  { "channels", NULL, N_ ("Roles or labels, such as “eeg,eeg:2,eog” or “C4-M1”"),
    .flags = SOMNO_SETTING_SHAPES_MODEL },
  { "width", "1", N_ ("The number of filters, as a multiple of the paper’s"), 0.01, 4,
    .flags = SOMNO_SETTING_SHAPES_MODEL },
  { "image", NULL, N_ ("The image of the ECG, for fused-resnet"),
    .choices = "fused|scalogram|spectrogram|wigner-ville", .flags = SOMNO_SETTING_SHAPES_MODEL },
  { "variant", NULL, N_ ("A baseline of lsnet, or mssenet without one of its blocks"),
    .choices = "paper|time-series|plain|no-scales|no-excitation",
    .flags = SOMNO_SETTING_SHAPES_MODEL },
  { "neighbours", NULL, N_ ("The epochs on each side that scnet, lsnet and mssenet see too"), 0, 2,
    .flags = SOMNO_SETTING_WHOLE | SOMNO_SETTING_SHAPES_MODEL },
  { "rounds", NULL, N_ ("The most passes over the data, in each phase"), 1, 10000,
    .flags = SOMNO_SETTING_WHOLE },
  { "patience", "8", N_ ("Stop after this many rounds without a better validation loss"), 1, 10000,
    .flags = SOMNO_SETTING_WHOLE },
  { "batch-size", NULL, N_ ("The examples in a training step"), 2, 1024,
    .flags = SOMNO_SETTING_WHOLE },
  { "learning-rate", NULL, N_ ("Adam’s first learning rate"), 1e-7, 1 },
  { "l2", NULL, N_ ("The multiple of each weight that is added to its gradient"), 0, 1 },
  { "subsample", "1", N_ ("The share of the labelled epochs or minutes to use"), 0.001, 1 },
  { "imbalance", NULL, N_ ("What to do for rare classes"),
    .choices = "none|weight-ratio|weight-log|weight-n1|oversample|noise-signal|noise-image|"
               "noise-both|gan" },
  { "noise-snr-db", "1", N_ ("The signal-to-noise ratio of noisy copies"), -20, 60 },
  { "noise-variance", "0.1", N_ ("The variance of the noise that is added to images"), 0, 1 },
  { "gan-steps", "1500", N_ ("The steps for which the GAN learns"), 1, 1000000,
    .flags = SOMNO_SETTING_WHOLE },
  { "augment", "yes", N_ ("Move the images of the ECG at random while training"),
    .choices = "yes|no" },
  { "freeze", NULL, N_ ("The blocks to leave alone while fine-tuning, such as “branch”") },
  { "checkpoint", NULL, N_ ("A file from which an interrupted training resumes"),
    .flags = SOMNO_SETTING_UNRECORDED },
  { NULL },
};

static gboolean
check_image (const SomnoNetworkModel *self, const char *image, GError **error)
{
  if (self->architecture->input_kind == SOMNO_INPUT_KIND_ECG_IMAGE ? self->encoding.n_channels == 1
                                                                   : image == NULL)
    return TRUE;

  g_set_error_literal (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_BAD_SETTING,
                       self->architecture->input_kind == SOMNO_INPUT_KIND_ECG_IMAGE
                           ? _ ("This method takes exactly one channel")
                           : _ ("Only fused-resnet has a choice of images"));
  return FALSE;
}

static gboolean
vary (const SomnoModelShape *shape, SomnoArchitecture *varied, GError **error)
{
  const SomnoArchitecture *architecture = shape->method->data;
  const char *name = somno_settings_get_text (shape->settings, "variant");

  if (name != NULL && !g_str_equal (name, "paper"))
    {
      architecture = architecture->variants;
      while (architecture != NULL && g_strcmp0 (architecture->variant, name) != 0)
        architecture = architecture->variant != NULL ? architecture + 1 : NULL;
    }

  if (architecture == NULL)
    g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_BAD_SETTING,
                 _ ("The method “%s” has no variant “%s”"), shape->method->name, name);
  else if (architecture->n_neighbours == 0
           && somno_settings_get_number_or (shape->settings, "neighbours", 0) > 0)
    g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_BAD_SETTING,
                 _ ("The method “%s” sees no neighbours"), shape->method->name);
  else
    {
      *varied = *architecture;
      varied->n_neighbours =
          somno_settings_get_number_or (shape->settings, "neighbours", architecture->n_neighbours);
      return TRUE;
    }

  return FALSE;
}

SomnoNetworkModel *
somno_network_model_new (const SomnoModelShape *shape, const char *channels, GError **error)
{
  g_autoptr (SomnoNetworkModel) self = g_new0 (SomnoNetworkModel, 1);
  const char *image = somno_settings_get_text (shape->settings, "image");

  if (!vary (shape, &self->varied, error))
    return NULL;

  self->architecture = self->encoding.architecture = &self->varied;
  self->task = shape->method->task;
  self->n_classes = shape->n_classes;
  self->width = somno_settings_get_number (shape->settings, "width");
  for (guint i = 0; i < G_N_ELEMENTS (ECG_IMAGES); i++)
    if (g_strcmp0 (image, ECG_IMAGES[i]) == 0)
      self->encoding.image = i;

  self->step_length =
      somno_time_to_s (somno_task_get_step (self->task)) * self->architecture->rate_hz;
  self->encoding.window_length = (2 * self->architecture->n_neighbours + 1) * self->step_length;
  self->channels = somno_channel_list_parse (channels, self->architecture->n_inputs, error);
  if (self->channels == NULL)
    return NULL;

  self->encoding.n_channels = g_strv_length (self->channels);
  return check_image (self, image, error) ? g_steal_pointer (&self) : NULL;
}

/* Keeps the first of @names in any case, so that a night without it is an error later. */
static gboolean
drop_missing (GPtrArray *names, const SomnoDataset *dataset, GError **error)
{
  for (guint n = 0; dataset != NULL && n < dataset->nights->len && names->len > 1; n++)
    {
      g_autoptr (SomnoRecording) recording =
          somno_night_open_recording (somno_dataset_get_night (dataset, n), error);
      SomnoDerivation derivation;

      if (recording == NULL)
        return FALSE;

      for (guint i = names->len; i-- > 1;)
        if (!somno_channel_list_find (recording, names->pdata[i], &derivation, NULL))
          g_ptr_array_remove_index (names, i);
    }

  return TRUE;
}

static char *
choose_channels (const SomnoTrainingRequest *request, GError **error)
{
  const SomnoArchitecture *architecture = request->shape.method->data;
  const char *chosen = somno_settings_get_text (request->shape.settings, "channels");
  g_auto (GStrv) wanted = g_strsplit (architecture->channels, ",", -1);
  g_autoptr (GPtrArray) names = g_ptr_array_new_null_terminated (0, NULL, TRUE);

  if (chosen == NULL && request->from != NULL)
    chosen = somno_safetensors_get_metadata (request->from, CHANNELS_KEY);
  if (chosen != NULL)
    return g_strdup (chosen);

  for (char **name = wanted; *name != NULL; name++)
    g_ptr_array_add (names, *name);
  if (!drop_missing (names, request->training, error)
      || !drop_missing (names, request->validation, error))
    return NULL;

  return g_strjoinv (",", (char **) names->pdata);
}

SomnoNetworkModel *
somno_network_model_new_for_request (const SomnoTrainingRequest *request, GError **error)
{
  g_autofree char *channels = choose_channels (request, error);
  SomnoNetworkModel *self =
      channels != NULL ? somno_network_model_new (&request->shape, channels, error) : NULL;

  if (self == NULL)
    return NULL;

  self->is_unstrided =
      request->from != NULL && somno_safetensors_get_metadata (request->from, STRIDED_KEY) == NULL;
  self->knows_only_drawn_ecg = TRUE;
  for (guint i = 0; i < request->training->nights->len; i++)
    self->knows_only_drawn_ecg &= somno_dataset_get_night (request->training, i)->is_table;

  return self;
}

void
somno_network_model_free (SomnoNetworkModel *self)
{
  somno_network_free (self->network);
  g_strfreev (self->channels);
  g_free (self);
}

void
somno_network_model_build (SomnoNetworkModel *self, guint phase, guint32 seed)
{
  somno_network_free (self->network);
  self->network = somno_network_new (seed);
  self->architecture->build (
      self->network,
      somno_network_add_input (self->network, somno_encoding_get_shape (&self->encoding)),
      &(SomnoNetworkSpec){ self->n_classes, self->width, phase, self->is_unstrided });
}

void
somno_network_model_save (const SomnoNetworkModel *self, SomnoSafetensors *file)
{
  g_autofree char *channels = g_strjoinv (",", self->channels);

  somno_network_save (self->network, file, "");
  somno_safetensors_set_metadata (file, CHANNELS_KEY, channels);
  somno_safetensors_set_metadata (file, STRIDED_KEY, self->is_unstrided ? NULL : "true");
  somno_safetensors_set_metadata (file, DRAWN_KEY, self->knows_only_drawn_ecg ? "true" : NULL);
}

gboolean
somno_architecture_check (const SomnoModelShape *shape, const SomnoNight *night, GError **error)
{
  const SomnoArchitecture *architecture = shape->method->data;
  const char *chosen = somno_settings_get_text (shape->settings, "channels");
  g_auto (GStrv) names =
      somno_channel_list_parse (chosen != NULL ? chosen : architecture->channels, 0, error);
  g_autoptr (SomnoRecording) recording = NULL;
  SomnoDerivation derivation;

  if (names == NULL)
    return FALSE;
  if (night->is_table && night->task == SOMNO_TASK_APNEA)
    return TRUE;

  recording = somno_night_open_recording (night, error);
  if (recording == NULL)
    return FALSE;

  /* Of the paper's channels only the first is a must. */
  for (guint i = 0; names[i] != NULL && (i == 0 || chosen != NULL); i++)
    if (!somno_channel_list_find (recording, names[i], &derivation, error))
      return FALSE;

  return TRUE;
}

gpointer
somno_architecture_load (const SomnoModelShape *shape, const SomnoSafetensors *file, GError **error)
{
  const char *channels = somno_safetensors_get_metadata (file, CHANNELS_KEY);
  g_autoptr (SomnoNetworkModel) self =
      somno_network_model_new (shape, channels != NULL ? channels : "", NULL);

  if (self == NULL)
    {
      g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_DAMAGED,
                   _ ("“%s” is damaged: it does not say which inputs it takes"),
                   somno_safetensors_get_name (file));
      return NULL;
    }

  self->is_unstrided = somno_safetensors_get_metadata (file, STRIDED_KEY) == NULL;
  self->knows_only_drawn_ecg = somno_safetensors_get_metadata (file, DRAWN_KEY) != NULL;
  somno_network_model_build (self, somno_network_model_get_last_phase (self), 0);
  return somno_network_load (self->network, file, "", error) ? g_steal_pointer (&self) : NULL;
}

void
somno_architecture_unload (gpointer state)
{
  somno_network_model_free (state);
}

char *
somno_architecture_describe_inputs (gconstpointer state)
{
  const SomnoNetworkModel *self = state;

  return self->knows_only_drawn_ecg
             ? g_strdup (_ ("ECG, learned from one drawn at the times of heartbeats"))
             : somno_channel_list_describe ((const char *const *) self->channels);
}
