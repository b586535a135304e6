#pragma once

#include "core/base/somno-progress.h"

G_BEGIN_DECLS

/* The most workers that somno_parallel_for() uses. */
#define SOMNO_MAX_WORKERS 8

typedef void (*SomnoWorkerFunc) (guint worker, gpointer user_data);

/* Calls @func for each worker from 0 to @n_workers - 1 at the same time, the first on this thread,
 * and returns when all have. */
void somno_parallel_run (guint n_workers, SomnoWorkerFunc func, gpointer user_data);

/* A worker does one item at a time, so it may keep its tools in an array indexed by @worker. */
typedef gboolean (*SomnoItemFunc) (guint item, guint worker, gpointer user_data, GError **error);

/**
 * somno_parallel_for:
 * @progress: reported on this thread only
 *
 * Calls @func once for each item from 0 to @n_items - 1, on a worker for each core.
 *
 * Returns: %FALSE, with items left undone, when one of them fails or the work is cancelled
 */
gboolean somno_parallel_for (guint n_items, SomnoItemFunc func, gpointer user_data,
                             const SomnoProgress *progress, GError **error);

G_END_DECLS
