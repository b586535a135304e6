#pragma once

#include <math.h>

#include "core/learn/somno-layers.h"
#include "core/model/somno-method.h"

G_BEGIN_DECLS

/* What a paper does to the signals. All are in units of 50 µV unless scaled otherwise. */
typedef enum
{
  SOMNO_CLEANING_RAW,          /* nothing, but for the amplifier's high-pass */
  SOMNO_CLEANING_BAND,         /* notches, and a band that suits the kind of signal */
  SOMNO_CLEANING_STANDARDISED, /* likewise, and scaled to a deviation of 1 over the night */
  SOMNO_CLEANING_WAVELET,      /* each step denoised, and scaled to a peak of 1 */
} SomnoCleaning;

/* What the network is shown. */
typedef enum
{
  SOMNO_INPUT_KIND_SIGNAL,
  SOMNO_INPUT_KIND_SPECTROGRAM, /* log power from 0.5 to 30 Hz, a plane for each channel */
  SOMNO_INPUT_KIND_ECG_IMAGE,   /* the one that the setting "image" names */
} SomnoInputKind;

/* What a network's description is told. */
typedef struct
{
  guint n_classes;
  double width;          /* 1 for the paper's */
  guint phase;           /* the last one builds the whole network */
  gboolean is_unstrided; /* `fusion-cnn` as the files of format 1 have it, ten times the size */
} SomnoNetworkSpec;

/* A part of the training. Layers keep their weights from one phase to the next by name. */
typedef struct
{
  const char *frozen; /* the beginnings of blocks' names, with commas between; or NULL */
  double rate_share;  /* of the learning rate */
  double l2;
} SomnoTrainingPhase;

/* A published network on raw signal, with its paper's preprocessing and training. */
typedef struct SomnoArchitecture
{
  const char *channels; /* as in somno-channel-list.h; those that the nights lack are left out */
  guint n_inputs;       /* fewer channels are repeated up to this number */
  double rate_hz;
  SomnoCleaning cleaning;
  guint n_neighbours; /* the steps on each side that are shown too */
  SomnoInputKind input_kind;
  guint image_size; /* of a square image; 0 leaves a spectrogram as it is */

  void (*build) (SomnoNetwork *network, SomnoLayer *input, const SomnoNetworkSpec *spec);

  guint n_rounds;
  guint batch_size;
  double learning_rate;
  double l2;
  const char *imbalance;
  const SomnoTrainingPhase *phases; /* NULL to train all at once */
  guint n_phases;

  const struct SomnoArchitecture *variants; /* that the paper compares it with, or NULL */
  const char *variant;                      /* the name of one of those; NULL after the last */
} SomnoArchitecture;

/* The paper's number of filters or units at the chosen width. Fewer than four learn poorly. */
static inline guint
somno_network_spec_scale (const SomnoNetworkSpec *spec, guint n_units)
{
  return MAX (4 * lround (n_units * spec->width / 4), 4);
}

#define SOMNO_REFERENCE_NIROSHANA                                                                  \
  "Niroshana, Sleep Stage Classification and Obstructive Sleep Apnea Detection Using Deep "        \
  "Learning, 2021"

/* What every architecture's method has in common. */
extern const SomnoSetting somno_architecture_settings[];
gboolean somno_architecture_check (const SomnoModelShape *shape, const SomnoNight *night,
                                   GError **error);
gboolean somno_architecture_train (const SomnoTrainingRequest *request, SomnoSafetensors *file,
                                   const SomnoProgress *progress, GError **error);
gpointer somno_architecture_load (const SomnoModelShape *shape, const SomnoSafetensors *file,
                                  GError **error);
void somno_architecture_unload (gpointer state);
char *somno_architecture_describe_inputs (gconstpointer state);
gboolean somno_architecture_predict (gconstpointer state, const SomnoNight *night,
                                     SomnoPrediction *prediction, const SomnoProgress *progress,
                                     GError **error);
gpointer somno_architecture_begin_explaining (gconstpointer state, const SomnoNight *night,
                                              GError **error);
gboolean somno_architecture_explain (gpointer explaining, const float *class_weights,
                                     SomnoRelevanceRule rule, SomnoExplanation *explanation,
                                     GError **error);
void somno_architecture_end_explaining (gpointer explaining);
const char *const *somno_architecture_list_layers (gconstpointer state);
gboolean somno_architecture_read_layer (gconstpointer state, const SomnoNight *night,
                                        const char *name, SomnoLayerOutput *output,
                                        const SomnoProgress *progress, GError **error);

/* The members that make a SomnoMethod of @architecture. */
#define SOMNO_ARCHITECTURE_METHOD(architecture)                                                    \
  .data = &(architecture), .can_fine_tune = TRUE, .settings = somno_architecture_settings,         \
  .check = somno_architecture_check, .train = somno_architecture_train,                            \
  .load = somno_architecture_load, .free = somno_architecture_unload,                              \
  .describe_inputs = somno_architecture_describe_inputs, .predict = somno_architecture_predict,    \
  .begin_explaining = somno_architecture_begin_explaining, .explain = somno_architecture_explain,  \
  .end_explaining = somno_architecture_end_explaining,                                             \
  .list_layers = somno_architecture_list_layers, .read_layer = somno_architecture_read_layer

G_END_DECLS
