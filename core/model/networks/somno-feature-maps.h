#pragma once

#include "core/learn/somno-network.h"
#include "core/model/somno-model.h"

G_BEGIN_DECLS

/* What each filter of one block of a network makes of one step. */
typedef struct
{
  char *block;
  SomnoShape shape;
  float *values; /* [height][length][channels] */
} SomnoFeatureMaps;

/**
 * somno_feature_maps_read:
 *
 * It is %SOMNO_MODEL_ERROR_UNSUPPORTED unless @model is a network on raw signal.
 *
 * Returns: (transfer full) (nullable) (element-type SomnoFeatureMaps): those of each block whose
 * output still runs along time, from first to last
 */
GArray *somno_feature_maps_read (SomnoModel *model, const SomnoNight *night, guint step,
                                 GError **error);

G_END_DECLS
