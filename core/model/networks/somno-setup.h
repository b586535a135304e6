#pragma once

#include "core/model/networks/somno-architecture.h"

G_BEGIN_DECLS

typedef enum
{
  SOMNO_ECG_IMAGE_FUSED,
  SOMNO_ECG_IMAGE_SCALOGRAM,
  SOMNO_ECG_IMAGE_SPECTROGRAM,
  SOMNO_ECG_IMAGE_WIGNER_VILLE,
} SomnoEcgImage;

/* An architecture with the choices of one model: a loaded model's state. */
typedef struct
{
  const SomnoArchitecture *architecture;
  SomnoTask task;
  guint n_classes;
  double width;
  SomnoEcgImage image;
  GStrv channels;
  guint n_channels;
  gsize step_length; /* in samples */
  gsize window_length;
  gboolean knows_only_drawn_ecg;
  SomnoNetwork *network;
} SomnoSetup;

/* A setup without a network yet. */
SomnoSetup *somno_setup_new (const SomnoModelShape *shape, const char *channels, GError **error);

/* Likewise, with the channels that were asked for, those of the model to fine-tune, or else those
 * of the paper that every night of @request has. */
SomnoSetup *somno_setup_new_for_request (const SomnoTrainingRequest *request, GError **error);

void somno_setup_free (SomnoSetup *self);

/* Replaces the network with a new one for @phase. */
void somno_setup_build (SomnoSetup *self, guint phase, guint32 seed);

/* Adds what somno_architecture_load() needs to @file. */
void somno_setup_save (const SomnoSetup *self, SomnoSafetensors *file);

static inline guint
somno_setup_get_last_phase (const SomnoSetup *self)
{
  return MAX (self->architecture->n_phases, 1) - 1;
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoSetup, somno_setup_free)

G_END_DECLS
