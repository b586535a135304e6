#include "core/model/networks/somno-example-pool.h"

#include <glib/gi18n.h>

#include "core/learn/somno-gan.h"
#include "core/learn/somno-imbalance.h"
#include "core/learn/somno-noise.h"
#include "core/model/networks/somno-signal-encoder.h"
#include "core/model/networks/somno-window-cache.h"
#include "core/scoring/somno-agreement.h"
#include "core/signal/somno-image.h"

/* How far Niroshana moves the images of the ECG. */
#define MAX_ROTATION_DEG 8
#define MAX_SHEAR_DEG 5
#define MAX_RIGHT_PIXELS 30
#define MAX_DOWN_PIXELS 10

/* What is done to an item's window. */
enum
{
  NOISY_SIGNAL = 1 << 0,
  NOISY_IMAGE = 1 << 1,
  GENERATED = 1 << 2,
};

typedef struct
{
  const char *name;
  gboolean weighs;
  SomnoWeighting weighting;
  gboolean oversamples;
  guint8 treatment; /* of a second copy of each example of the rare class */
} Remedy;

static const Remedy REMEDIES[] = {
  { "none" },
  { "weight-ratio", TRUE, SOMNO_WEIGHTING_RATIO },
  { "weight-log", TRUE, SOMNO_WEIGHTING_LOG_RATIO },
  { "weight-n1", TRUE, SOMNO_WEIGHTING_FAVOURED },
  { "oversample", .oversamples = TRUE },
  { "noise-signal", .treatment = NOISY_SIGNAL },
  { "noise-image", .treatment = NOISY_IMAGE },
  { "noise-both", .treatment = NOISY_SIGNAL | NOISY_IMAGE },
  { "gan", .treatment = GENERATED },
};

struct _SomnoExamplePool
{
  const SomnoNetworkModel *model;
  const SomnoSettings *settings;
  const Remedy *remedy;
  gboolean warps;
  SomnoWindowCache *training;
  SomnoWindowCache *validation;
  guint n_originals; /* the copies follow them among the training items */
  SomnoSignalEncoder *encoder;
  SomnoGan *gan;
  float *window;
  float *image;
  float weights[SOMNO_NETWORK_MAX_HEADS][SOMNO_MAX_CLASSES];
};

static SomnoCachedWindow
get_item (const SomnoWindowCache *cache, gsize index)
{
  return g_array_index (cache->items, SomnoCachedWindow, index);
}

static int
classify (const SomnoExamplePool *self, SomnoCachedWindow item, guint n_classes)
{
  if (item.is_stage_4 && n_classes > SOMNO_N_STAGES)
    return SOMNO_CLASS_S4;

  return self->model->task == SOMNO_TASK_STAGES ? somno_class_of_stage (item.label, n_classes)
                                                : item.label;
}

static guint
count_head_classes (const SomnoExamplePool *self, guint head)
{
  return somno_layer_get_shape (somno_network_get_head (self->model->network, head)).channels;
}

/* Counts each class, and returns the one to favour: N1, or the rarest where there is no N1. */
static guint
count_classes (const SomnoExamplePool *self, guint n_classes, guint counts[SOMNO_MAX_CLASSES])
{
  memset (counts, 0, SOMNO_MAX_CLASSES * sizeof *counts);
  for (guint i = 0; i < self->n_originals; i++)
    counts[classify (self, get_item (self->training, i), n_classes)]++;

  if (n_classes >= SOMNO_N_STAGES && counts[SOMNO_STAGE_N1] > 0)
    return SOMNO_STAGE_N1;

  return somno_imbalance_find_rarest (counts, n_classes);
}

const float *
somno_example_pool_weigh_classes (SomnoExamplePool *self, guint head)
{
  guint counts[SOMNO_MAX_CLASSES], n_classes = count_head_classes (self, head), favoured;

  if (!self->remedy->weighs)
    return NULL;

  favoured = count_classes (self, n_classes, counts);
  somno_imbalance_weigh (counts, n_classes, self->remedy->weighting, favoured, self->weights[head]);
  return self->weights[head];
}

static void
add_copies (SomnoExamplePool *self)
{
  guint counts[SOMNO_MAX_CLASSES], n_classes = self->model->n_classes, most = 0;
  guint rare = count_classes (self, n_classes, counts);
  gsize due[SOMNO_MAX_CLASSES] = { 0 };

  for (guint c = 0; c < n_classes; c++)
    most = MAX (most, counts[c]);

  for (guint i = 0; i < self->n_originals; i++)
    {
      SomnoCachedWindow copy = get_item (self->training, i);
      guint c = classify (self, copy, n_classes);

      /* Each example adds its class's part of the copies, which spreads them evenly. */
      if (self->remedy->oversamples)
        due[c] += most - counts[c];
      else if (self->remedy->treatment != 0 && c == rare)
        due[c] += counts[c];

      copy.treatment = self->remedy->treatment;
      for (; due[c] >= counts[c]; due[c] -= counts[c])
        g_array_append_val (self->training->items, copy);
    }
}

static gboolean
fill_rare_window (gsize index, const SomnoExample *example, GRand *rand, gpointer user_data,
                  GError **error)
{
  SomnoExamplePool *self = user_data;
  SomnoCachedWindow item = get_item (self->training, self->n_originals + index);

  return somno_window_cache_read (self->training, &item, example->inputs[0], error);
}

static gboolean
train_gan (SomnoExamplePool *self, guint32 seed, const SomnoProgress *progress, GError **error)
{
  SomnoExamples rare = { self->training->items->len - self->n_originals,
                         self->model->encoding.window_length, fill_rare_window, self };

  if (rare.n_examples == 0)
    return TRUE;

  self->gan = somno_gan_train (&rare, self->model->encoding.n_channels,
                               somno_settings_get_number (self->settings, "gan-steps"), seed,
                               progress, error);
  return self->gan != NULL;
}

static void
warp_at_random (const float *from, float *to, SomnoShape shape, GRand *rand)
{
  SomnoWarp warp;

  warp.rotation_deg = g_rand_double_range (rand, -MAX_ROTATION_DEG, MAX_ROTATION_DEG);
  warp.shear_deg = g_rand_double_range (rand, -MAX_SHEAR_DEG, MAX_SHEAR_DEG);
  warp.right = g_rand_double_range (rand, -MAX_RIGHT_PIXELS, MAX_RIGHT_PIXELS);
  warp.down = g_rand_double_range (rand, -MAX_DOWN_PIXELS, MAX_DOWN_PIXELS);
  warp.mirrored = g_rand_boolean (rand);
  somno_image_warp (from, to, shape.height, shape.channels, &warp);
}

static gboolean
fill (gsize index, const SomnoExample *example, GRand *rand, gpointer user_data, GError **error)
{
  SomnoExamplePool *self = user_data;
  const SomnoNetworkModel *model = self->model;
  const SomnoWindowCache *cache = rand != NULL ? self->training : self->validation;
  SomnoCachedWindow item = get_item (cache, index);
  SomnoShape shape = somno_encoding_get_shape (&model->encoding);
  gboolean warps = self->warps && rand != NULL;

  if (item.treatment & GENERATED)
    somno_gan_generate (self->gan, rand, self->window);
  else if (!somno_window_cache_read (cache, &item, self->window, error))
    return FALSE;

  if (item.treatment & NOISY_SIGNAL)
    somno_noise_add_at_ratio (self->window, model->encoding.window_length,
                              model->encoding.n_channels,
                              somno_settings_get_number (self->settings, "noise-snr-db"), rand);
  somno_signal_encoder_encode (self->encoder, self->window,
                               warps ? self->image : example->inputs[0]);
  if (warps)
    warp_at_random (self->image, example->inputs[0], shape, rand);
  if (item.treatment & NOISY_IMAGE)
    somno_noise_add (example->inputs[0], somno_shape_size (shape), 1,
                     sqrt (somno_settings_get_number (self->settings, "noise-variance")), rand);

  for (guint head = 0; head < somno_network_get_n_heads (model->network); head++)
    example->labels[head][0] = classify (self, item, count_head_classes (self, head));

  return TRUE;
}

SomnoExamples
somno_example_pool_get_training (SomnoExamplePool *self)
{
  return (SomnoExamples){ self->training->items->len, 0, fill, self };
}

SomnoExamples
somno_example_pool_get_validation (SomnoExamplePool *self)
{
  return (SomnoExamples){ self->validation->items->len, 0, fill, self };
}

static gboolean
choose_remedy (SomnoExamplePool *self, GError **error)
{
  const SomnoArchitecture *architecture = self->model->architecture;
  const char *name = somno_settings_get_text (self->settings, "imbalance");

  self->remedy = REMEDIES;
  for (guint i = 0; i < G_N_ELEMENTS (REMEDIES); i++)
    if (g_strcmp0 (REMEDIES[i].name, name != NULL ? name : architecture->imbalance) == 0)
      self->remedy = &REMEDIES[i];

  if (!(self->remedy->treatment & NOISY_IMAGE)
      || architecture->input_kind != SOMNO_INPUT_KIND_SIGNAL)
    return TRUE;

  g_set_error_literal (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_BAD_SETTING,
                       _ ("This method makes no image to add noise to. Use “noise-signal”."));
  return FALSE;
}

SomnoExamplePool *
somno_example_pool_new (const SomnoNetworkModel *model, const SomnoTrainingRequest *request,
                        const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoExamplePool) self = g_new0 (SomnoExamplePool, 1);
  double share = somno_settings_get_number (request->shape.settings, "subsample");
  SomnoProgress parts[] = {
    somno_progress_part (progress, 0, 0.6),
    somno_progress_part (progress, 0.6, 0.8),
    somno_progress_part (progress, 0.8, 1),
  };

  self->model = model;
  self->settings = request->shape.settings;
  self->warps = model->architecture->input_kind == SOMNO_INPUT_KIND_ECG_IMAGE
                && g_str_equal (somno_settings_get_text (self->settings, "augment"), "yes");
  self->encoder = somno_signal_encoder_new (&model->encoding);
  self->window = g_new (float, model->encoding.window_length * model->encoding.n_channels);
  self->image = g_new (float, somno_shape_size (somno_encoding_get_shape (&model->encoding)));

  if (!choose_remedy (self, error)
      || !(self->training =
               somno_window_cache_new (model, request->training, share, &parts[0], error))
      || !(self->validation =
               somno_window_cache_new (model, request->validation, share, &parts[1], error)))
    return NULL;

  self->n_originals = self->training->items->len;
  add_copies (self);
  if (self->remedy->treatment & GENERATED && !train_gan (self, request->seed, &parts[2], error))
    return NULL;

  return g_steal_pointer (&self);
}

void
somno_example_pool_free (SomnoExamplePool *self)
{
  g_clear_pointer (&self->training, somno_window_cache_free);
  g_clear_pointer (&self->validation, somno_window_cache_free);
  somno_signal_encoder_free (self->encoder);
  somno_gan_free (self->gan);
  g_free (self->window);
  g_free (self->image);
  g_free (self);
}
