#include "ui/common/somno-work.h"

#include <sys/resource.h>
#include <unistd.h>

#define NICENESS 10
#define PROGRESS_INTERVAL_MS 100
#define PROGRESS_STEPS 1000

typedef struct
{
  const SomnoWork *work;
  gpointer owner;
  gpointer data;
  GCancellable **running;
  GCancellable *cancellable;
  int steps_done; /* atomic */
  guint timer;
} Job;

static void
keep_progress (double fraction, gpointer user_data)
{
  Job *job = user_data;

  g_atomic_int_set (&job->steps_done, (int) (fraction * PROGRESS_STEPS));
}

static gboolean
show_progress (gpointer user_data)
{
  Job *job = user_data;

  if (!g_cancellable_is_cancelled (job->cancellable))
    job->work->progressed (job->owner,
                           (double) g_atomic_int_get (&job->steps_done) / PROGRESS_STEPS);

  return G_SOURCE_CONTINUE;
}

static void
run_in_thread (GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  Job *job = data;
  const SomnoWork *work = job->work;
  SomnoProgress progress = { cancellable, keep_progress, job };
  GError *error = NULL;
  gpointer result;

  /* Drawing and keys come first. On Linux this holds for the one thread and those it starts. */
  setpriority (PRIO_PROCESS, gettid (), NICENESS);
  result = work->run (job->data, &progress, &error);

  if (error != NULL)
    g_task_return_error (task, error);
  else
    g_task_return_pointer (task, result, work->free_result);
}

static void
on_returned (GObject *source, GAsyncResult *task, gpointer user_data)
{
  g_autofree Job *job = user_data;
  g_autoptr (GError) error = NULL;
  gpointer result = g_task_propagate_pointer (G_TASK (task), &error);

  g_clear_handle_id (&job->timer, g_source_remove);
  if (!g_cancellable_is_cancelled (job->cancellable))
    {
      g_clear_object (job->running);
      job->work->done (job->owner, result, error);
    }

  if (job->work->free_data != NULL)
    job->work->free_data (job->data);
}

void
somno_work_start (const SomnoWork *work, gpointer owner, gpointer data, GCancellable **running)
{
  Job *job = g_new (Job, 1);
  g_autoptr (GTask) task = NULL;

  somno_work_cancel (running);
  *running = g_cancellable_new ();
  *job = (Job){ work, owner, data, running, *running };
  if (work->progressed != NULL)
    job->timer = g_timeout_add (PROGRESS_INTERVAL_MS, show_progress, job);

  /* The task keeps the cancellable alive for the job. */
  task = g_task_new (NULL, *running, on_returned, job);
  g_task_set_task_data (task, job, NULL);
  g_task_run_in_thread (task, run_in_thread);
}

void
somno_work_cancel (GCancellable **running)
{
  g_cancellable_cancel (*running);
  g_clear_object (running);
}
