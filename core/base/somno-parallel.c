#include "core/base/somno-parallel.h"

typedef struct
{
  SomnoWorkerFunc func;
  gpointer user_data;
  guint first;
  guint end;
} Crew;

typedef struct
{
  SomnoItemFunc func;
  gpointer user_data;
  const SomnoProgress *progress;
  guint n_items;
  gint next_item;
  GError *errors[SOMNO_MAX_WORKERS];
} Loop;

/* Hands the later half of the workers to a new thread, so that nothing need be allocated. */
static gpointer
run_crew (gpointer data)
{
  Crew own = *(Crew *) data, other = own;
  GThread *thread;

  if (own.end - own.first == 1)
    {
      own.func (own.first, own.user_data);
      return NULL;
    }

  own.end = other.first = (own.first + own.end) / 2;
  thread = g_thread_new ("worker", run_crew, &other);
  run_crew (&own);
  return g_thread_join (thread);
}

void
somno_parallel_run (guint n_workers, SomnoWorkerFunc func, gpointer user_data)
{
  g_return_if_fail (n_workers > 0);

  run_crew (&(Crew){ func, user_data, 0, n_workers });
}

static void
take_items (guint worker, gpointer user_data)
{
  Loop *loop = user_data;
  GError **error = &loop->errors[worker];

  for (guint item; (item = g_atomic_int_add (&loop->next_item, 1)) < loop->n_items;)
    if ((worker == 0 && !somno_progress_report (loop->progress, 1.0 * item / loop->n_items, error))
        || !loop->func (item, worker, loop->user_data, error))
      g_atomic_int_set (&loop->next_item, loop->n_items);
}

gboolean
somno_parallel_for (guint n_items, SomnoItemFunc func, gpointer user_data,
                    const SomnoProgress *progress, GError **error)
{
  Loop loop = { func, user_data, progress, n_items };
  guint n_workers = MIN (g_get_num_processors (), CLAMP (n_items, 1, SOMNO_MAX_WORKERS));
  gboolean ok = TRUE;

  somno_parallel_run (n_workers, take_items, &loop);
  for (guint worker = 0; worker < n_workers; worker++)
    if (loop.errors[worker] != NULL)
      {
        g_propagate_error (ok ? error : NULL, loop.errors[worker]);
        ok = FALSE;
      }

  /* The others may have left the first worker nothing to report on. */
  return ok && somno_progress_report (progress, 1, error);
}
