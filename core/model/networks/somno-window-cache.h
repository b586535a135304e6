#pragma once

#include "core/model/networks/somno-network-model.h"

G_BEGIN_DECLS

/* Where a labelled window lies in a cache. */
typedef struct
{
  gint64 offset;
  gint8 label; /* as in SomnoNight */
  guint8 is_stage_4;
  guint8 treatment; /* 0; the owner may mark copies with it */
} SomnoCachedWindow;

/* The cleaned signals of many nights, kept on disk so that memory does not grow with them. The file
 * has no name, so nothing of it outlasts the process. */
typedef struct
{
  const SomnoNetworkModel *model;
  GArray *items; /* SomnoCachedWindow */
  int fd;
  gint64 size;
} SomnoWindowCache;

/* Caches the @share of the steps of @dataset that have a label and signal. */
SomnoWindowCache *somno_window_cache_new (const SomnoNetworkModel *model,
                                          const SomnoDataset *dataset, double share,
                                          const SomnoProgress *progress, GError **error);
void somno_window_cache_free (SomnoWindowCache *self);

/* @window gets [window_length][n_channels]. */
gboolean somno_window_cache_read (const SomnoWindowCache *self, const SomnoCachedWindow *item,
                                  float *window, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoWindowCache, somno_window_cache_free)

G_END_DECLS
