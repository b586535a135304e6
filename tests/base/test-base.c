#include <fcntl.h>
#include <glib/gstdio.h>

#include "core/base/somno-output.h"
#include "core/base/somno-parallel.h"
#include "core/base/somno-progress.h"
#include "core/base/somno-time.h"
#include "tests/support/somno-test.h"

static void
test_clock_wraps_at_midnight (void)
{
  SomnoTime start = 23 * SOMNO_HOUR + 58 * SOMNO_MINUTE;
  g_autofree char *clock = somno_time_format_clock (start, 150 * SOMNO_SECOND, TRUE);
  g_autofree char *elapsed = somno_time_format_clock (SOMNO_CLOCK_UNKNOWN, 25 * SOMNO_HOUR, FALSE);

  g_assert_cmpstr (clock, ==, "00:00:30");
  g_assert_cmpstr (elapsed, ==, "25:00");
}

static void
keep_fraction (double fraction, gpointer user_data)
{
  *(double *) user_data = fraction;
}

static void
test_progress_parts_nest (void)
{
  double seen = 0;
  SomnoProgress whole = { .func = keep_fraction, .user_data = &seen };
  SomnoProgress second_half = somno_progress_part (&whole, 0.5, 1);
  SomnoProgress third_quarter = somno_progress_part (&second_half, 0, 0.5);

  g_assert_true (somno_progress_report (&third_quarter, 0.5, NULL));
  g_assert_cmpfloat_with_epsilon (seen, 0.625, 1e-12);
}

static void
test_abandoned_output_leaves_old_file (void)
{
  g_autofree char *path = somno_test_scratch_path ("kept.txt");
  g_autofree char *temporary_path = NULL;
  g_autofree char *contents = NULL;
  SomnoOutput *output;

  g_assert_true (somno_output_save (path, "old", 3, NULL));
  output = somno_output_new (path, NULL);
  temporary_path = g_strdup (somno_output_get_temporary_path (output));
  g_assert_true (somno_output_write (output, "new", 3, NULL));
  somno_output_free (output);

  g_assert_true (g_file_get_contents (path, &contents, NULL, NULL));
  g_assert_cmpstr (contents, ==, "old");
  g_assert_false (g_file_test (temporary_path, G_FILE_TEST_EXISTS));
}

#define N_ITEMS 1000

typedef struct
{
  gint visits[N_ITEMS];
  guint failing_from;
} Tally;

static gboolean
visit (guint item, guint worker, gpointer user_data, GError **error)
{
  Tally *tally = user_data;

  g_assert_cmpuint (worker, <, SOMNO_MAX_WORKERS);
  g_atomic_int_inc (&tally->visits[item]);
  if (item >= tally->failing_from)
    g_set_error_literal (error, G_IO_ERROR, G_IO_ERROR_NO_SPACE, "full");

  return item < tally->failing_from;
}

static void
test_parallel_visits_each_item_once (void)
{
  Tally tally = { .failing_from = N_ITEMS };

  g_assert_true (somno_parallel_for (0, visit, &tally, NULL, NULL));
  g_assert_true (somno_parallel_for (N_ITEMS, visit, &tally, NULL, NULL));
  for (guint i = 0; i < N_ITEMS; i++)
    g_assert_cmpint (tally.visits[i], ==, 1);
}

static void
test_parallel_stops_with_one_error (void)
{
  g_autoptr (GCancellable) cancellable = g_cancellable_new ();
  g_autoptr (GError) error = NULL;
  Tally tally = { .failing_from = 10 };

  g_assert_false (somno_parallel_for (N_ITEMS, visit, &tally, NULL, &error));
  g_assert_error (error, G_IO_ERROR, G_IO_ERROR_NO_SPACE);
  g_assert_cmpint (tally.visits[10 + SOMNO_MAX_WORKERS], ==, 0);
  g_clear_error (&error);

  g_cancellable_cancel (cancellable);
  g_assert_false (somno_parallel_for (10, visit, &tally, &(SomnoProgress){ cancellable }, &error));
  g_assert_error (error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

/* What is in the folder now is what a killed program would leave there. */
static void
test_unfinished_output_has_no_name (void)
{
  g_autofree char *folder = somno_test_scratch_path ("out");
  g_autofree char *path = g_build_filename (folder, "report.pdf", NULL);
  g_autoptr (SomnoOutput) output = NULL;
  g_autoptr (GDir) listing = NULL;

  g_assert_no_errno (g_mkdir_with_parents (folder, 0700));
  if (close (g_open (folder, O_TMPFILE | O_RDWR, 0600)) != 0)
    {
      g_test_skip ("This file system has no files without a name");
      return;
    }

  output = somno_output_new (path, NULL);
  g_assert_true (somno_output_write (output, "Patient A", 9, NULL));
  listing = g_dir_open (folder, 0, NULL);
  g_assert_null (g_dir_read_name (listing));
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/time/clock-wraps-at-midnight", test_clock_wraps_at_midnight);
  g_test_add_func ("/progress/parts-nest", test_progress_parts_nest);
  g_test_add_func ("/output/abandoned-leaves-old-file", test_abandoned_output_leaves_old_file);
  g_test_add_func ("/parallel/visits-each-item-once", test_parallel_visits_each_item_once);
  g_test_add_func ("/parallel/stops-with-one-error", test_parallel_stops_with_one_error);
  g_test_add_func ("/output/unfinished-has-no-name", test_unfinished_output_has_no_name);
  return g_test_run ();
}
