#pragma once

#include "core/model/networks/somno-setup.h"

G_BEGIN_DECLS

/* Where a labelled window lies on a shelf. */
typedef struct
{
  gint64 offset;
  gint8 label;      /* as in SomnoNight */
  guint8 treatment; /* 0; the owner may mark copies with it */
} SomnoShelfItem;

/* The cleaned signals of many nights, kept on disk so that memory does not grow with them. The file
 * has no name, so nothing of it outlasts the process. */
typedef struct
{
  const SomnoSetup *setup;
  GArray *items; /* SomnoShelfItem */
  int fd;
  gint64 size;
} SomnoShelf;

/* Shelves the @share of the steps of @dataset that have a label and signal. */
SomnoShelf *somno_shelf_new (const SomnoSetup *setup, const SomnoDataset *dataset, double share,
                             const SomnoProgress *progress, GError **error);
void somno_shelf_free (SomnoShelf *self);

/* @window gets [window_length][n_channels]. */
gboolean somno_shelf_read (const SomnoShelf *self, const SomnoShelfItem *item, float *window,
                           GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoShelf, somno_shelf_free)

G_END_DECLS
