/* A library on a PostgreSQL server on this computer, with every commit synced to the disk. Each
 * client is a process that stages its own 8 h night at random moments, two a second on average. */

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/exchange/somno-beside.h"
#include "core/library/somno-listing.h"
#include "core/library/somno-stored-scoring.h"
#include "tests/support/somno-bench-study.h"
#include "tests/support/somno-bench.h"
#include "tests/support/somno-test-library.h"
#include "tests/support/somno-test-server.h"

#define N_CLIENTS 20
#define N_EDITS 60
#define MEAN_PAUSE_US 500000

static void
require (gboolean succeeded)
{
  if (!succeeded)
    g_error ("The library failed");
}

static void
add_studies (const char *uri, SomnoRecording *recording)
{
  g_autoptr (SomnoLibrary) library = somno_library_open (uri, NULL);
  g_autoptr (SomnoScoring) truth = somno_scoring_read_beside (recording, NULL, NULL, NULL);

  for (guint i = 0; i < N_CLIENTS; i++)
    {
      g_autoptr (SomnoStudy) study =
          somno_library_add_study (library, SOMNO_TEST_ACTOR, recording, NULL, NULL);
      g_autoptr (SomnoStoredScoring) stored =
          somno_library_load_clinical (library, SOMNO_TEST_ACTOR, study->id, recording, NULL);

      require (somno_library_merge (library, SOMNO_TEST_ACTOR, stored, truth, SOMNO_EDIT_SCOPE_ALL,
                                    NULL));
      somno_test_server_ask (uri, "UPDATE studies SET fingerprint = id");
    }

  somno_test_server_ask (uri, "ANALYZE");
}

static G_NORETURN void
run_client (const char *uri, SomnoRecording *recording, guint study_id, int pipe_end)
{
  SomnoLibrary *library = somno_library_open (uri, NULL);
  SomnoStoredScoring *stored =
      somno_library_load_clinical (library, SOMNO_TEST_ACTOR, study_id, recording, NULL);
  GRand *rand = g_rand_new_with_seed (study_id);

  g_usleep (2 * G_USEC_PER_SEC);
  for (guint epoch = 0; epoch < N_EDITS; epoch++)
    {
      g_autoptr (SomnoEdit) edit = somno_edit_set_stage (stored->scoring, epoch, SOMNO_STAGE_R);
      gint64 start;
      double taken_ms;

      g_usleep ((gulong) (-MEAN_PAUSE_US * log (1 - g_rand_double (rand))));
      start = g_get_monotonic_time ();
      require (somno_library_commit (library, SOMNO_TEST_ACTOR, stored, edit, NULL));
      taken_ms = (double) (g_get_monotonic_time () - start) / 1000;
      require (write (pipe_end, &taken_ms, sizeof taken_ms) == sizeof taken_ms);
    }

  _exit (0);
}

static int
compare_times (gconstpointer a, gconstpointer b)
{
  return (*(const double *) a > *(const double *) b) - (*(const double *) a < *(const double *) b);
}

static void
measure_edits (const char *uri, SomnoRecording *recording)
{
  double times_ms[N_CLIENTS * N_EDITS];
  int ends[2];

  require (pipe (ends) == 0);
  for (guint i = 0; i < N_CLIENTS; i++)
    if (fork () == 0)
      run_client (uri, recording, i + 1, ends[1]);
  close (ends[1]);

  for (guint i = 0; i < G_N_ELEMENTS (times_ms); i++)
    require (read (ends[0], &times_ms[i], sizeof (double)) == sizeof (double));
  qsort (times_ms, G_N_ELEMENTS (times_ms), sizeof (double), compare_times);
  somno_bench_row ("Server: an edit among 20 clients, median",
                   times_ms[G_N_ELEMENTS (times_ms) / 2], "ms", NULL);
  somno_bench_row ("Server: an edit among 20 clients, 99th percentile",
                   times_ms[G_N_ELEMENTS (times_ms) * 99 / 100], "ms", "≤ 20 ms");
}

typedef struct
{
  SomnoLibrary *library;
  SomnoStudyQuery query;
} Worklist;

static void
list (gpointer data)
{
  Worklist *worklist = data;
  g_autoptr (SomnoListing) listing =
      somno_library_list_work (worklist->library, SOMNO_TEST_ACTOR, &worklist->query, NULL);

  require (listing != NULL && listing->studies->len > 0);
}

static void
measure_list (Worklist *worklist, const char *row)
{
  somno_bench_row (row, 1000 * somno_bench_time_s (list, worklist, 5), "ms", "≤ 200 ms");
}

static void
measure_worklist (const char *uri)
{
  g_autoptr (SomnoLibrary) library = somno_library_open (uri, NULL);
  Worklist worklist = { library, { .severity = SOMNO_SEVERITY_NOT_APPLICABLE, .limit = 50 } };

  somno_test_server_ask (
      uri, "INSERT INTO studies (path, fingerprint, layout, date, start_clock_us, duration_us,"
           " synthetic, patient_name, patient_code, birth_date, sex, ahi) SELECT path, n, layout,"
           " date, 0, duration_us, 1, 'Patient ' || n, n, '1970-01-01', 'F', n % 60"
           " FROM generate_series (21, 100000) AS n, studies WHERE id = 1; ANALYZE");
  somno_bench_row ("Server: index 100,000 new studies", somno_bench_time_s (list, &worklist, 1),
                   "s", NULL);
  somno_test_server_ask (uri, "VACUUM ANALYZE");

  measure_list (&worklist, "Server: worklist of 100,000 studies, mine first");
  worklist.query.order = SOMNO_ORDER_PATIENT;
  measure_list (&worklist, "Server: worklist of 100,000 studies, by patient");
  worklist.query.order = SOMNO_ORDER_MINE_FIRST;
  worklist.query.words = "patient 777";
  measure_list (&worklist, "Server: worklist of 100,000 studies, search");
  worklist.query.words = "p";
  measure_list (&worklist, "Server: worklist of 100,000 studies, search that all match");
}

int
main (void)
{
  g_autofree char *night_path = somno_bench_study_path (8);
  g_autoptr (SomnoRecording) recording = somno_recording_open (night_path, NULL);
  g_autofree char *uri = NULL;

  somno_test_server_start ("fsync=on");
  uri = somno_test_server_add_database ();
  add_studies (uri, recording);
  measure_edits (uri, recording);
  measure_worklist (uri);
  return 0;
}
