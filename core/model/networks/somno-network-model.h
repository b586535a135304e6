#pragma once

#include "core/model/networks/somno-signal-encoder.h"

G_BEGIN_DECLS

/* An architecture with the choices of one model: a loaded model's state. */
typedef struct
{
  const SomnoArchitecture *architecture; /* points to the next */
  SomnoArchitecture varied;              /* the method's, as the settings change it */
  gboolean is_unstrided;
  SomnoTask task;
  guint n_classes;
  double width;
  GStrv channels;
  gsize step_length; /* in samples */
  SomnoEncoding encoding;
  gboolean knows_only_drawn_ecg;
  SomnoNetwork *network;
} SomnoNetworkModel;

/* A model without a network yet. */
SomnoNetworkModel *somno_network_model_new (const SomnoModelShape *shape, const char *channels,
                                            GError **error);

/* Likewise, with the channels that were asked for, those of the model to fine-tune, or else those
 * of the paper that every night of @request has. */
SomnoNetworkModel *somno_network_model_new_for_request (const SomnoTrainingRequest *request,
                                                        GError **error);

void somno_network_model_free (SomnoNetworkModel *self);

/* Replaces the network with a new one for @phase. */
void somno_network_model_build (SomnoNetworkModel *self, guint phase, guint32 seed);

/* Adds what somno_architecture_load() needs to @file. */
void somno_network_model_save (const SomnoNetworkModel *self, SomnoSafetensors *file);

static inline guint
somno_network_model_get_last_phase (const SomnoNetworkModel *self)
{
  return MAX (self->architecture->n_phases, 1) - 1;
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoNetworkModel, somno_network_model_free)

G_END_DECLS
