#pragma once

#include "core/base/somno-progress.h"

G_BEGIN_DECLS

/* The body of an _async and _finish pair. Only @run is called on another thread. */
typedef struct
{
  /* Returns the result, which may be %NULL, or sets @error. */
  gpointer (*run) (gpointer data, const SomnoProgress *progress, GError **error);
  GDestroyNotify free_data;   /* nullable; called after the callback */
  GDestroyNotify free_result; /* nullable */
} SomnoTaskFuncs;

/**
 * somno_task_run:
 * @source: (nullable): the GObject for @callback, which is kept until then
 * @data: (transfer full): for @funcs' run
 *
 * Runs @funcs on a thread, and then @callback on the caller's main context. If @cancellable is
 * cancelled by then, the outcome is %G_IO_ERROR_CANCELLED, whatever the thread returned.
 */
void somno_task_run (const SomnoTaskFuncs *funcs, gpointer source, gpointer data,
                     GCancellable *cancellable, GAsyncReadyCallback callback, gpointer user_data);

/* The same, calling @progressed with @user_data on the caller's main context ten times a second,
 * until the task ends or is cancelled. */
void somno_task_run_with_progress (const SomnoTaskFuncs *funcs, gpointer source, gpointer data,
                                   GCancellable *cancellable, SomnoProgressFunc progressed,
                                   GAsyncReadyCallback callback, gpointer user_data);

/**
 * somno_task_queue:
 * @resource: a GObject, such as a library, which is kept until the task has ended
 *
 * Like somno_task_run(), but the tasks of one @resource run one at a time, in the order in which
 * they were queued. A cancelled one is still run, so that closing a window loses no write.
 */
void somno_task_queue (gpointer resource, const SomnoTaskFuncs *funcs, gpointer source,
                       gpointer data, GCancellable *cancellable, GAsyncReadyCallback callback,
                       gpointer user_data);
void somno_task_queue_with_progress (gpointer resource, const SomnoTaskFuncs *funcs,
                                     gpointer source, gpointer data, GCancellable *cancellable,
                                     SomnoProgressFunc progressed, GAsyncReadyCallback callback,
                                     gpointer user_data);

/* Calls back when all that is now queued on @resource has ended. */
void somno_task_queue_flush (gpointer resource, GCancellable *cancellable,
                             GAsyncReadyCallback callback, gpointer user_data);

/* Whether a task queued on @resource has yet to call back. */
gboolean somno_task_queue_is_busy (gpointer resource);

/* Iterates the caller's main context until that is no longer so: for closing, and for tests. */
void somno_task_queue_drain (gpointer resource);

/* Returns: (transfer full): what the task's run returned */
gpointer somno_task_finish (GAsyncResult *result, GError **error);

/* For a task without a result. Returns: whether it set no error */
gboolean somno_task_finish_boolean (GAsyncResult *result, GError **error);

/* Returns: (transfer none): the task's data, which is valid during its callback */
gpointer somno_task_get_data (GAsyncResult *result);

/* A callback asks this first if its owner cancels when disposed, since the owner may be gone. */
gboolean somno_task_was_cancelled (GAsyncResult *result);

/* Cancels and drops the cancellable in @slot, if there is one. */
void somno_cancellable_clear (GCancellable **slot);

/* The same, then fills @slot anew. Returns: (transfer none): the new one */
GCancellable *somno_cancellable_renew (GCancellable **slot);

G_END_DECLS
