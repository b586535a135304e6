#include "core/base/somno-task.h"

typedef struct
{
  GString *ran;
  GString *heard;
  GThread *caller;
  int progress_seen; /* atomic */
} Fixture;

typedef struct
{
  Fixture *fixture;
  char letter;
} Step;

/* The first is the slowest, so that the others would overtake it if they could. */
static gpointer
run_step (gpointer data, const SomnoProgress *progress, GError **error)
{
  Step *step = data;

  g_assert_true (g_thread_self () != step->fixture->caller);
  if (step->letter == 'a')
    g_usleep (20000);
  g_string_append_c (step->fixture->ran, step->letter);
  if (step->letter == 'b')
    g_set_error_literal (error, G_IO_ERROR, G_IO_ERROR_NO_SPACE, "full");

  return NULL;
}

static void
on_step_done (GObject *source, GAsyncResult *result, gpointer user_data)
{
  Step *step = somno_task_get_data (result);
  g_autoptr (GError) error = NULL;

  g_string_append_c (step->fixture->heard, step->letter);
  if (!somno_task_finish_boolean (result, &error))
    g_string_append_c (step->fixture->heard, error->code == G_IO_ERROR_CANCELLED ? '-' : '!');
}

static void
test_queue_keeps_order_and_loses_nothing (void)
{
  static const SomnoTaskFuncs funcs = { run_step };
  g_autoptr (GObject) resource = g_object_new (G_TYPE_OBJECT, NULL);
  g_autoptr (GString) ran = g_string_new (NULL);
  g_autoptr (GString) heard = g_string_new (NULL);
  Fixture fixture = { ran, heard, g_thread_self () };
  Step steps[] = { { &fixture, 'a' }, { &fixture, 'b' }, { &fixture, 'c' }, { &fixture, 'd' } };
  GCancellable *slot = NULL;

  for (guint i = 0; i < G_N_ELEMENTS (steps); i++)
    somno_task_queue (resource, &funcs, NULL, &steps[i],
                      i == 2 ? somno_cancellable_renew (&slot) : NULL, on_step_done, NULL);
  somno_cancellable_clear (&slot);
  somno_task_queue_drain (resource);

  g_assert_cmpstr (ran->str, ==, "abcd");
  g_assert_cmpstr (heard->str, ==, "ab!c-d");
}

static gpointer
run_until_heard (gpointer data, const SomnoProgress *progress, GError **error)
{
  Fixture *fixture = data;

  somno_progress_report (progress, 0.5, NULL);
  while (!g_atomic_int_get (&fixture->progress_seen))
    g_usleep (1000);

  return g_string_new ("result");
}

static void
on_progress (double fraction, gpointer user_data)
{
  Fixture *fixture = user_data;

  g_assert_true (g_thread_self () == fixture->caller);
  g_atomic_int_set (&fixture->progress_seen, fraction == 0.5);
}

static void
on_result (GObject *source, GAsyncResult *result, gpointer user_data)
{
  Fixture *fixture = user_data;

  fixture->heard = somno_task_finish (result, NULL);
}

static void
test_progress_comes_on_callers_thread (void)
{
  static const SomnoTaskFuncs funcs = { run_until_heard };
  Fixture fixture = { .caller = g_thread_self () };

  somno_task_run_with_progress (&funcs, NULL, &fixture, NULL, on_progress, on_result, &fixture);
  while (fixture.heard == NULL)
    g_main_context_iteration (NULL, TRUE);

  g_assert_cmpstr (fixture.heard->str, ==, "result");
  g_string_free (fixture.heard, TRUE);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/task/queue-keeps-order-and-loses-nothing",
                   test_queue_keeps_order_and_loses_nothing);
  g_test_add_func ("/task/progress-comes-on-callers-thread", test_progress_comes_on_callers_thread);

  return g_test_run ();
}
