#pragma once

#include "core/model/toolbox/somno-toolbox-meter.h"

G_BEGIN_DECLS

typedef struct
{
  char *name;  /* of its column, such as "eeg_delta_power" */
  char *title; /* translated: "EEG delta power" */
  SomnoModalities needs;
  gboolean is_magnitude; /* it varies by factors, so it is scaled as a logarithm */
  gsize offset;          /* in SomnoEpochFeatures */
  guint rank;            /* of its channel among those of the kind; 0 for the best */
} SomnoFeature;

/**
 * somno_feature_catalog_new:
 *
 * Lists the toolbox's features that need no more than @modalities: those of the 232 of Yan and
 * others 2019, and then the later additions.
 *
 * Returns: (transfer full) (element-type SomnoFeature): the features
 */
GArray *somno_feature_catalog_new (SomnoModalities modalities);

/* The feature of @catalog called @name, or %NULL. */
const SomnoFeature *somno_feature_catalog_find (const GArray *catalog, const char *name);

static inline double
somno_feature_read (const SomnoFeature *self, const SomnoEpochFeatures *measures)
{
  return G_STRUCT_MEMBER (double, measures, self->offset);
}

G_END_DECLS
