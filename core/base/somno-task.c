#include "core/base/somno-task.h"

#define PROGRESS_INTERVAL_MS 100
#define PROGRESS_STEPS 1000

/* The thread runs a second GTask that owns nothing. GLib may drop a task's last reference on its
 * thread, and a caller's source and data must be let go of on the caller's. */
typedef struct
{
  SomnoTaskFuncs funcs;
  GTask *task;
  gpointer result;
  GError *error;
  GObject *resource; /* whose queue it is in, if any */
  GTask *worker;     /* until it is started */
  SomnoProgressFunc progressed;
  GAsyncReadyCallback callback;
  gpointer user_data;
  GSource *timer;
  int steps_done; /* atomic */
} Job;

static GQuark
queue_quark (void)
{
  return g_quark_from_static_string ("somno-task-queue");
}

static void
keep_progress (double fraction, gpointer user_data)
{
  Job *job = user_data;

  g_atomic_int_set (&job->steps_done, (int) (fraction * PROGRESS_STEPS));
}

static gboolean
deliver_progress (gpointer user_data)
{
  Job *job = user_data;

  if (!g_cancellable_is_cancelled (g_task_get_cancellable (job->task)))
    job->progressed ((double) g_atomic_int_get (&job->steps_done) / PROGRESS_STEPS, job->user_data);

  return G_SOURCE_CONTINUE;
}

static void
run_in_thread (GTask *worker, gpointer source, gpointer data, GCancellable *cancellable)
{
  Job *job = data;
  SomnoProgress progress = { g_task_get_cancellable (job->task), keep_progress, job };

  job->result = job->funcs.run (g_task_get_task_data (job->task), &progress, &job->error);
  g_task_return_boolean (worker, TRUE);
}

static void
start (Job *job)
{
  g_autoptr (GTask) worker = g_steal_pointer (&job->worker);

  g_task_run_in_thread (worker, run_in_thread);
}

/* The queue moves on only here. GLib delays the callback of a cancelled task, and the next one's
 * must not overtake it. */
static void
on_returned (GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autofree Job *job = user_data;
  g_autoptr (GObject) resource = job->resource;

  if (resource != NULL)
    {
      GQueue *queue = g_object_get_qdata (resource, queue_quark ());

      g_queue_pop_head (queue);
      if (!g_queue_is_empty (queue))
        start (g_queue_peek_head (queue));
    }

  if (job->callback != NULL)
    job->callback (source, result, job->user_data);
}

static void
on_worker_done (GObject *source, GAsyncResult *result, gpointer user_data)
{
  Job *job = user_data;
  g_autoptr (GTask) task = job->task;

  if (job->timer != NULL)
    {
      g_source_destroy (job->timer);
      g_source_unref (job->timer);
    }

  if (job->error != NULL)
    g_task_return_error (task, job->error);
  else
    g_task_return_pointer (task, job->result, job->result != NULL ? job->funcs.free_result : NULL);
}

static Job *
job_new (const SomnoTaskFuncs *funcs, gpointer source, gpointer data, GCancellable *cancellable,
         SomnoProgressFunc progressed, GAsyncReadyCallback callback, gpointer user_data)
{
  Job *job = g_new0 (Job, 1);

  job->funcs = *funcs;
  job->user_data = user_data;
  job->callback = callback;
  job->task = g_task_new (source, cancellable, on_returned, job);
  g_task_set_task_data (job->task, data, funcs->free_data);
  job->worker = g_task_new (NULL, NULL, on_worker_done, job);
  g_task_set_task_data (job->worker, job, NULL);
  if (progressed != NULL)
    {
      job->progressed = progressed;
      job->timer = g_timeout_source_new (PROGRESS_INTERVAL_MS);
      g_source_set_callback (job->timer, deliver_progress, job, NULL);
      g_source_attach (job->timer, g_task_get_context (job->task));
    }

  return job;
}

void
somno_task_run (const SomnoTaskFuncs *funcs, gpointer source, gpointer data,
                GCancellable *cancellable, GAsyncReadyCallback callback, gpointer user_data)
{
  start (job_new (funcs, source, data, cancellable, NULL, callback, user_data));
}

void
somno_task_run_with_progress (const SomnoTaskFuncs *funcs, gpointer source, gpointer data,
                              GCancellable *cancellable, SomnoProgressFunc progressed,
                              GAsyncReadyCallback callback, gpointer user_data)
{
  start (job_new (funcs, source, data, cancellable, progressed, callback, user_data));
}

void
somno_task_queue (gpointer resource, const SomnoTaskFuncs *funcs, gpointer source, gpointer data,
                  GCancellable *cancellable, GAsyncReadyCallback callback, gpointer user_data)
{
  somno_task_queue_with_progress (resource, funcs, source, data, cancellable, NULL, callback,
                                  user_data);
}

void
somno_task_queue_with_progress (gpointer resource, const SomnoTaskFuncs *funcs, gpointer source,
                                gpointer data, GCancellable *cancellable,
                                SomnoProgressFunc progressed, GAsyncReadyCallback callback,
                                gpointer user_data)
{
  GQueue *queue = g_object_get_qdata (resource, queue_quark ());
  Job *job = job_new (funcs, source, data, cancellable, progressed, callback, user_data);

  if (queue == NULL)
    {
      queue = g_queue_new ();
      g_object_set_qdata_full (resource, queue_quark (), queue, (GDestroyNotify) g_queue_free);
    }

  job->resource = g_object_ref (resource);
  g_queue_push_tail (queue, job);
  if (queue->length == 1)
    start (job);
}

static gpointer
do_nothing (gpointer data, const SomnoProgress *progress, GError **error)
{
  return NULL;
}

void
somno_task_queue_flush (gpointer resource, GCancellable *cancellable, GAsyncReadyCallback callback,
                        gpointer user_data)
{
  somno_task_queue (resource, &(SomnoTaskFuncs){ do_nothing }, resource, NULL, cancellable,
                    callback, user_data);
}

gboolean
somno_task_queue_is_busy (gpointer resource)
{
  GQueue *queue = g_object_get_qdata (resource, queue_quark ());

  return queue != NULL && !g_queue_is_empty (queue);
}

void
somno_task_queue_drain (gpointer resource)
{
  g_autoptr (GObject) kept = g_object_ref (resource);

  while (somno_task_queue_is_busy (kept))
    g_main_context_iteration (g_main_context_get_thread_default (), TRUE);
}

gpointer
somno_task_finish (GAsyncResult *result, GError **error)
{
  return g_task_propagate_pointer (G_TASK (result), error);
}

gboolean
somno_task_finish_boolean (GAsyncResult *result, GError **error)
{
  gboolean failed = g_task_had_error (G_TASK (result));

  if (failed)
    g_task_propagate_pointer (G_TASK (result), error);

  return !failed;
}

gpointer
somno_task_get_data (GAsyncResult *result)
{
  return g_task_get_task_data (G_TASK (result));
}

gboolean
somno_task_was_cancelled (GAsyncResult *result)
{
  return g_cancellable_is_cancelled (g_task_get_cancellable (G_TASK (result)));
}

void
somno_cancellable_clear (GCancellable **slot)
{
  g_autoptr (GCancellable) cancellable = g_steal_pointer (slot);

  g_cancellable_cancel (cancellable);
}

GCancellable *
somno_cancellable_renew (GCancellable **slot)
{
  somno_cancellable_clear (slot);

  return *slot = g_cancellable_new ();
}
